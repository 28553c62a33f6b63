//! Diagnostics and call stacks as the user reads them. Each result ends in a line end, and is
//! short however long the line or deep the stack.

use super::{Diagnostic, Severity, Source, Span};
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use std::fmt::Write;
use std::rc::Rc;

/// Characters of a long line that are shown before the marked place, and from there on.
const SHOWN_BEFORE: usize = 80;
const SHOWN_FROM: usize = 100;
/// A character that [`harmless`] leaves in no text.
const END_OF_NAME: char = '\u{2028}';
/// The most frames in a cycle that is folded.
const LONGEST_CYCLE: usize = 16;
/// Folded frames that are shown at each end of a long call stack.
const SHOWN_AT_EACH_END: usize = 12;
/// Every stack overflow gets deeper than this, in calls or else in entries of a trace.
const SURE_DEPTH: usize = 20_000;
const SURE_ENTRIES: usize = 900;
/// No one mistypes a longer name, and comparing long ones is slow.
const LONGEST_NEAR_MISS: usize = 64;

pub fn render_diagnostic(source: &Source, diagnostic: &Diagnostic, colour: bool) -> String {
    let level = match diagnostic.severity {
        Severity::Warning => Level::WARNING,
        Severity::Error | Severity::WouldFail => Level::ERROR,
    };
    let level = diagnostic.kind.map_or(level.clone(), |kind| level.with_name(kind));
    let start = start_of(source, diagnostic.span);
    let line = source.line(start as u32);
    let (text, marked) = window(&source.text, start, diagnostic.span.end as usize);
    // The renderer counts the column within the window, so the true one is put in afterwards.
    let place = |column: usize| format!(":{line}:{column}");
    let counted = format!("{END_OF_NAME}{}", place(text[..marked.start].chars().count() + 1));
    let name = format!("{}{END_OF_NAME}", harmless(&source.name));
    let snippet = Snippet::source(text).path(name).line_start(line).fold(false);
    let group = level
        .primary_title(harmless(&diagnostic.message))
        .element(snippet.annotation(AnnotationKind::Primary.span(marked)))
        .elements(diagnostic.hint.as_deref().map(|hint| Level::HELP.message(harmless(hint))));
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    // The line has been cut already, so the renderer need not.
    let rendered = renderer.term_width(8 * (SHOWN_BEFORE + SHOWN_FROM)).render(&[group]);
    rendered.replacen(&counted, &place(source.column(start as u32)), 1) + "\n"
}

/// Where a span starts; for one at the very end, the end of the last line.
fn start_of(source: &Source, span: Span) -> usize {
    let text = source.text.strip_suffix('\n').unwrap_or(&source.text);
    text.floor_char_boundary(span.start as usize)
}

/// The part of the line round `start`, and the bytes of it to mark.
fn window(text: &str, start: usize, end: usize) -> (String, std::ops::Range<usize>) {
    let in_line = |character: &char| *character != '\n';
    let before = text[..start].chars().rev().take_while(in_line).take(SHOWN_BEFORE);
    let first = start - before.map(char::len_utf8).sum::<usize>();
    let after = text[start..].chars().take_while(in_line).take(SHOWN_FROM);
    let last = start + after.map(char::len_utf8).sum::<usize>();
    let end = text.floor_char_boundary(end.clamp(start, last));
    let cut_mark = |next: Option<char>| if next.as_ref().is_some_and(in_line) { "..." } else { "" };

    let mut shown = cut_mark(text[..first].chars().next_back()).to_owned();
    shown += &harmless(&text[first..start]);
    let marked_start = shown.len();
    shown += &harmless(&text[start..end]);
    let marked = marked_start..shown.len();
    shown += &harmless(&text[end..last]);
    (shown + cut_mark(text[last..].chars().next()), marked)
}

/// Replaces the characters that would steer a terminal or reorder the line with visible ones.
pub fn harmless(text: &str) -> String {
    const CONTROL_PICTURES: u32 = 0x2400;
    let visible = |character: char| match character {
        '\n' | '\t' => character,
        '\0'..' ' => char::from_u32(CONTROL_PICTURES + character as u32).unwrap_or('\u{FFFD}'),
        '\x7F'..='\u{9F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => '\u{FFFD}',
        _ => character,
    };
    text.chars().map(visible).collect()
}

/// One or more calls in a row that stand at the same place.
#[derive(Clone)]
pub struct Frame {
    /// `None` at file level.
    pub function: Option<String>,
    pub source: Rc<Source>,
    pub span: Span,
    /// At least 1.
    pub repeats: usize,
}

/// Calls that were too many to keep. They stood just before the frame with index `before`.
#[derive(Clone, Copy, Default)]
pub struct Omitted {
    pub before: usize,
    pub calls: usize,
}

/// Frames that follow each other `times` over.
struct Fold<'a> {
    frames: &'a [Frame],
    times: usize,
}

impl Fold<'_> {
    fn calls(&self) -> usize {
        self.times * self.frames.iter().map(|frame| frame.repeats).sum::<usize>()
    }
}

/// `frames` has the innermost first. Without `show_counts`, which is for a stack overflow, the text
/// is the same whatever depth was reached.
pub fn render_call_stack(frames: &[Frame], omitted: Omitted, show_counts: bool) -> String {
    let mut out = "call stack, innermost first:\n".to_owned();
    let (inner, outer) = frames.split_at(if omitted.calls > 0 { omitted.before } else { 0 });
    let mut folds = if show_counts { fold(inner, true) } else { Vec::new() };
    let gap = folds.len();
    folds.extend(if show_counts { fold(outer, true) } else { fold_overflow(outer) });

    let hidden = match (omitted.calls > 0 && show_counts, folds.len() > 2 * SHOWN_AT_EACH_END + 1) {
        (true, _) => {
            gap.min(SHOWN_AT_EACH_END)..gap.max(folds.len().saturating_sub(SHOWN_AT_EACH_END))
        }
        (false, true) => SHOWN_AT_EACH_END..folds.len() - SHOWN_AT_EACH_END,
        (false, false) => folds.len()..folds.len(),
    };
    folds[..hidden.start].iter().for_each(|fold| write_fold(fold, show_counts, &mut out));
    match omitted.calls + folds[hidden.clone()].iter().map(Fold::calls).sum::<usize>() {
        count @ 1.. if show_counts => _ = writeln!(out, "  ... {count} more calls"),
        _ if !hidden.is_empty() => out.push_str("  ... more calls\n"),
        _ => {}
    }
    folds[hidden.end..].iter().for_each(|fold| write_fold(fold, show_counts, &mut out));
    out
}

/// The frame to blame for a stack overflow: a call in the recursion, whatever depth was reached.
pub fn overflow_frame(frames: &[Frame], omitted: Omitted) -> Option<&Frame> {
    let outer = &frames[if omitted.calls > 0 { omitted.before } else { 0 }..];
    fold_overflow(outer).first().and_then(|fold| fold.frames.first())
}

/// Folds from the outermost frame, so that a cycle starts at the same frame at any depth.
fn fold(mut frames: &[Frame], by_count: bool) -> Vec<Fold<'_>> {
    let alike = |a: &[Frame], b: &[Frame]| {
        a.iter().zip(b).all(|(a, b)| same_place(a, b) && (!by_count || a.repeats == b.repeats))
    };
    let mut folds = Vec::new();
    while !frames.is_empty() {
        let cycle = |length: usize| {
            let last = &frames[frames.len() - length..];
            let times = frames.rchunks_exact(length).take_while(|run| alike(run, last)).count();
            Fold { frames: last, times }
        };
        let cycles = (1..=LONGEST_CYCLE.min(frames.len() / 2)).rev().map(cycle);
        let best =
            cycles.filter(|fold| fold.times > 1).max_by_key(|fold| fold.times * fold.frames.len());
        let best = best.unwrap_or(Fold { frames: &frames[frames.len() - 1..], times: 1 });
        frames = &frames[..frames.len() - best.times * best.frames.len()];
        folds.push(best);
    }
    folds.reverse();
    folds
}

/// The outer part of the stack, which every mode reaches, down to the recursion that fills most of it.
fn fold_overflow(frames: &[Frame]) -> Vec<Fold<'_>> {
    let mut depth = 0;
    let sure = frames.iter().rev().take(SURE_ENTRIES).take_while(|frame| {
        let above = depth;
        depth += frame.repeats;
        above < SURE_DEPTH
    });
    let mut folds = fold(&frames[frames.len() - sure.count()..], false);
    let largest = folds.iter().map(Fold::calls).max().unwrap_or(0);
    folds.split_off(folds.iter().position(|fold| fold.calls() == largest).unwrap_or(0))
}

fn same_place(a: &Frame, b: &Frame) -> bool {
    a.span == b.span && Rc::ptr_eq(&a.source, &b.source)
}

fn write_fold(fold: &Fold, show_counts: bool, out: &mut String) {
    let times =
        |count: usize| if show_counts { format!("{count} times") } else { "repeatedly".into() };
    for frame in fold.frames {
        let (source, start) = (&frame.source, start_of(&frame.source, frame.span) as u32);
        let (name, line, column) =
            (harmless(&source.name), source.line(start), source.column(start));
        _ = match &frame.function {
            Some(function) => write!(out, "  in {} at {name}:{line}:{column}", harmless(function)),
            None => write!(out, "  at {name}:{line}:{column}"),
        };
        _ = if frame.repeats > 1 {
            writeln!(out, ", {}", times(frame.repeats))
        } else {
            writeln!(out)
        };
    }
    if fold.times > 1 {
        _ = writeln!(out, "  ... the {} calls above, {}", fold.frames.len(), times(fold.times));
    }
}

/// The candidate that `name` is most likely a slip for, if any is close.
pub fn near_miss<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = Some(name.chars().count()).filter(|&length| length <= LONGEST_NEAR_MISS)?;
    let (most_edits, lower) = (length / 3, name.to_lowercase());
    candidates
        .into_iter()
        .filter(|&other| other != name && other.chars().count().abs_diff(length) <= most_edits)
        .map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other))
        .filter(|&(edits, _)| edits <= most_edits)
        .min()
        .map(|(_, other)| other)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn source(text: &str) -> Rc<Source> {
        Rc::new(Source::new("a.trout".into(), None, text.into()))
    }

    fn render(text: &str, start: u32, end: u32) -> String {
        render_diagnostic(&source(text), &Diagnostic::error(Span { start, end }, "bad"), false)
    }

    /// Each pair is a line and its repeats, innermost first.
    fn frames(calls: impl IntoIterator<Item = (u32, usize)>) -> Vec<Frame> {
        let source = source(&"x\n".repeat(2000));
        let frame = |(line, repeats): (u32, usize)| Frame {
            function: (line > 1).then(|| format!("f{line}")),
            source: source.clone(),
            span: Span { start: 2 * (line - 1), end: 2 * line - 1 },
            repeats,
        };
        calls.into_iter().map(frame).collect()
    }

    #[test]
    fn a_diagnostic_marks_its_place() {
        let error = Diagnostic::error(Span { start: 9, end: 13 }, "no `oops`").hint("try `oop`");
        let error = Diagnostic { kind: Some("NameError"), ..error };
        assert_eq!(
            render_diagnostic(&source("one\né = oops\nthree\n"), &error, false),
            "NameError: no `oops`\n --> a.trout:2:5\n  |\n2 | é = oops\n  |     ^^^^\n  |\n  = help: try `oop`\n"
        );
    }

    #[test]
    fn a_long_line_is_cut_and_keeps_its_column() {
        let text = render(&format!("{0}@{0}", "é".repeat(100_000)), 200_000, 200_001);
        assert!(text.contains("a.trout:1:100001") && text.contains("é@é") && text.len() < 700);
    }

    #[test]
    fn any_span_renders_without_control_characters() {
        for text in ["", "\n", "a\n\n", "\t魚\x1B[2J\u{202E}\0\u{9B}\u{301}\nb"] {
            for (start, end) in (0..20).flat_map(|start| (0..20).map(move |end| (start, end))) {
                let shown = render(text, start, end);
                assert!(shown.starts_with("error: bad\n --> a.trout:"), "{shown}");
                assert!(
                    !shown.contains([END_OF_NAME, '\x1B', '\u{202E}', '\0', '\u{9B}']),
                    "{shown}"
                );
            }
        }
    }

    #[test]
    fn repeats_and_cycles_are_folded() {
        let calls = [(5, 7)].into_iter().chain([(3, 1), (2, 1)].repeat(40)).chain([(1, 1)]);
        assert_eq!(
            render_call_stack(&frames(calls), Omitted::default(), true),
            "call stack, innermost first:\n  in f5 at a.trout:5:1, 7 times\n  in f3 at a.trout:3:1\n  \
             in f2 at a.trout:2:1\n  ... the 2 calls above, 40 times\n  at a.trout:1:1\n"
        );
    }

    #[test]
    fn the_middle_of_a_long_stack_is_counted() {
        let frames = frames((1..=100).map(|line| (line, 1)));
        let text = render_call_stack(&frames, Omitted { before: 50, calls: 1000 }, true);
        assert!(text.contains("  ... 1076 more calls\n") && text.lines().count() == 26, "{text}");
    }

    #[test]
    fn an_overflow_reads_the_same_at_any_depth() {
        let show =
            |calls: Vec<(u32, usize)>| render_call_stack(&frames(calls), Omitted::default(), false);
        let direct = show(vec![(2, 200_000), (1, 1)]);
        assert_eq!(
            direct,
            "call stack, innermost first:\n  in f2 at a.trout:2:1, repeatedly\n  at a.trout:1:1\n"
        );
        assert_eq!(direct, show(vec![(4, 1), (3, 1), (2, 999_999), (1, 1)]));
        let mutual =
            |depth: u32| show((0..depth).rev().map(|at| (2 + at % 3, 1)).chain([(1, 1)]).collect());
        assert_eq!(mutual(1500).lines().count(), 6);
        assert!((1501..1505).all(|depth| mutual(depth) == mutual(1500)));
    }

    #[test]
    fn only_close_names_are_suggested() {
        let names = ["print", "count", "x", "len"];
        assert_eq!(near_miss("pirnt", names), Some("print"));
        assert_eq!(near_miss("X", names), Some("x"));
        assert_eq!((near_miss("y", names), near_miss("banana", names)), (None, None));
    }
}
