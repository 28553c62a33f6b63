//! Turns diagnostics and failures into [`Error`]s, with the text that users read.

use super::session::{Session, Translation};
use super::{Error, ErrorKind, Location};
use crate::bytecode::{Function, Op};
use crate::lang::PlainErrors;
use crate::syntax::report::{self, Frame, Omitted};
use crate::syntax::{Diagnostic, Severity, Source, Span};
use steelhead_runtime::{Cause, ErrorText, Failure, NameSpace, StopReason, Trace, Value, ops};

/// Past this many, diagnostics are only counted, except the last: it may say that the parser gave up.
const MOST_DIAGNOSTICS: usize = 100;
/// Bytes of a message that a report shows. A thrown value can be any size.
const LONGEST_MESSAGE: usize = 4000;

#[derive(Clone, Copy)]
pub(crate) struct Style {
    pub colour: bool,
    /// Ignore a language's own form of errors.
    pub rich: bool,
}

/// What went wrong, apart from where.
struct Summary {
    kind: ErrorKind,
    name: Option<&'static str>,
    is_overflow: bool,
    message: String,
    hint: Option<String>,
}

impl Session {
    pub(crate) fn plain_errors(&self) -> Option<&'static PlainErrors> {
        self.language.plain_errors.as_ref().filter(|_| !self.style.rich)
    }

    pub(crate) fn render<'a>(
        &self,
        source: &Source,
        mut diagnostics: impl Iterator<Item = &'a Diagnostic>,
    ) -> String {
        let render = |diagnostic: &Diagnostic| match self.plain_errors() {
            Some(plain) if diagnostic.severity == Severity::Error => {
                report::harmless(&(plain.syntax_error)(source, diagnostic)) + "\n"
            }
            _ => report::render_diagnostic(source, diagnostic, self.style.colour),
        };
        let mut shown: Vec<_> = diagnostics.by_ref().take(MOST_DIAGNOSTICS).map(render).collect();
        let rest: Vec<_> = diagnostics.collect();
        if let [left_out @ .., last] = &rest[..] {
            if !left_out.is_empty() {
                shown.push(format!("... and {} more, and then:\n", left_out.len()));
            }
            shown.push(render(last));
        }
        shown.join(if self.plain_errors().is_some() { "" } else { "\n" })
    }

    pub(crate) fn syntax_error(&self, translation: &Translation) -> Error {
        let (source, errors) = (&translation.source, || translation.of_severity(Severity::Error));
        let first = errors().next().expect("a text without errors has a top level");
        let mut error = Error::of_kind(ErrorKind::Syntax, first.message.clone());
        error.0.name = first.kind.map(str::to_owned);
        error.0.location = Some(locate(source, first.span));
        error.0.report = Some(self.render(source, errors()));
        error
    }

    pub(crate) fn describe(&self, failure: &Failure) -> Error {
        let mut summary = self.summarise(failure);
        // The message may be as large as the heap, so only the error gets all of it.
        let shown = start_of_message(&summary.message).to_owned();
        let message = std::mem::replace(&mut summary.message, shown);
        let is_thrown = matches!(failure.cause, Cause::Thrown(_));
        let behind = self.imports.errors_behind(&message).filter(|_| !is_thrown);
        let mut error = Error::of_kind(summary.kind, message);
        error.0.name = summary.name.map(str::to_owned);
        let frames = frames_of(&failure.trace);
        let omitted = Omitted { before: failure.trace.inner.len(), calls: failure.trace.omitted };
        error.0.is_stack_overflow = summary.is_overflow;
        let blamed = if summary.is_overflow {
            report::overflow_frame(&frames, omitted)
        } else {
            frames.first()
        };
        error.0.location = blamed.map(|frame| locate(&frame.source, frame.span));
        if let Cause::Thrown(value) = failure.cause {
            error.0.name = self.error_field(value, "kind");
            let name = error.0.name.as_deref().map_or("exception", start_of_message);
            summary.message = format!("uncaught {name}: {}", summary.message);
        }
        let is_about_script = !matches!(
            summary.kind,
            ErrorKind::Exit(_) | ErrorKind::OutputClosed | ErrorKind::OutputFailed
        );
        let behind = behind.map(|errors| format!("{errors}\n\n")).unwrap_or_default();
        error.0.report = blamed
            .filter(|_| is_about_script)
            .map(|blamed| behind + &self.report(summary, blamed, &frames, omitted));
        error
    }

    fn report(&self, summary: Summary, at: &Frame, frames: &[Frame], omitted: Omitted) -> String {
        let Summary { name, is_overflow, mut message, hint, .. } = summary;
        if message.len() > LONGEST_MESSAGE {
            message.replace_range(message.floor_char_boundary(LONGEST_MESSAGE).., "...");
        }
        // How deep an overflow gets depends on the mode, so its report must not tell.
        if let Some(plain) = self.plain_errors() {
            let once = [Frame { repeats: 1, ..at.clone() }];
            let shown = if is_overflow { &once } else { frames };
            return report::harmless(&message) + "\n" + &plain_call_stack(plain, shown);
        }
        let diagnostic = Diagnostic { kind: name, hint, ..Diagnostic::error(at.span, message) };
        let text = report::render_diagnostic(&at.source, &diagnostic, self.style.colour);
        match frames {
            [Frame { function: None, .. }] => text,
            _ => text + &report::render_call_stack(frames, omitted, !is_overflow),
        }
    }

    fn summarise(&self, failure: &Failure) -> Summary {
        let plainly =
            |kind, message| Summary { kind, name: None, is_overflow: false, message, hint: None };
        match &failure.cause {
            Cause::Error(text) => Summary {
                kind: ErrorKind::Runtime,
                name: Some(text.kind),
                is_overflow: text.is_stack_overflow,
                message: text.message.clone(),
                hint: text.hint.clone().or_else(|| self.hint(text, &failure.trace)),
            },
            Cause::Thrown(value) => {
                let message = self.error_field(*value, "message");
                plainly(ErrorKind::Runtime, message.unwrap_or_else(|| self.show(*value)))
            }
            Cause::Stopped(StopReason::Interrupted) => {
                plainly(ErrorKind::Interrupted, "interrupted".into())
            }
            Cause::Stopped(StopReason::Timeout) => {
                let limit = self.watchdog.get().map_or(0.0, |watch| watch.limit.as_secs_f64());
                let message = format!("timeout: the script ran past its time limit of {limit} s");
                plainly(ErrorKind::Timeout, message)
            }
            Cause::Stopped(StopReason::OutOfMemory) => {
                let limit = format_bytes(self.rt().memory_limit() as u64);
                let message = format!("out of memory: the script's memory limit is {limit}");
                plainly(ErrorKind::OutOfMemory, message)
            }
            Cause::Exit(code) => {
                plainly(ErrorKind::Exit(*code as u8), format!("the script exited with code {code}"))
            }
            Cause::OutputClosed => plainly(ErrorKind::OutputClosed, "the output is closed".into()),
            Cause::OutputFailed(why) => {
                let message = format!("cannot write the output: {why}");
                plainly(ErrorKind::OutputFailed, message)
            }
        }
    }

    fn hint(&self, text: &ErrorText, trace: &Trace) -> Option<String> {
        match &text.unknown_name {
            Some((name, NameSpace::Members(names))) => {
                let near = report::near_miss(name, names.iter().map(String::as_str))?;
                Some(format!("did you mean `{near}`?"))
            }
            Some((name, NameSpace::Variables)) => {
                let entry = trace.innermost()?;
                let function = Function::of_entry(entry);
                let assigned = matches!(function.instr(entry.instruction).op, Op::SetGlobal { .. });
                let scope = self.scope.borrow();
                let shared: Vec<_> = scope.declared().map(|global| global.name.clone()).collect();
                function.unit.hint_for_unknown(self.language, name, assigned, &shared)
            }
            None => text.is_stack_overflow.then(|| {
                "calls nest deeper than the limit; look for recursion that never ends".to_owned()
            }),
        }
    }

    /// A field of a thrown `Error`, as text.
    fn error_field(&self, thrown: Value, name: &str) -> Option<String> {
        let rt = self.rt();
        rt.as_error(thrown)?.field(rt, rt.symbol(name)).map(|field| self.show(field))
    }

    fn show(&self, value: Value) -> String {
        let rt = self.rt();
        ops::to_string(rt, value).unwrap_or_else(|thrown| {
            rt.take_failure(thrown);
            ops::type_with_article(rt, value)
        })
    }
}

/// Enough for a report, which cuts a long message and marks the cut.
fn start_of_message(message: &str) -> &str {
    &message[..message.ceil_char_boundary(LONGEST_MESSAGE + 1)]
}

fn frames_of(trace: &Trace) -> Vec<Frame> {
    let frame = |&(entry, repeats)| {
        let function = Function::of_entry(entry);
        Frame {
            function: (!function.is_file_level).then(|| function.name().to_owned()),
            source: function.unit.source.clone(),
            span: function.spans[entry.instruction as usize],
            repeats,
        }
    };
    trace.inner.iter().chain(&trace.outer).map(frame).collect()
}

fn plain_call_stack(plain: &PlainErrors, frames: &[Frame]) -> String {
    /// A frame that repeats more often than this is shown once, with a count.
    const MOST_REPEATS: usize = 10;
    let lines = frames.iter().map(|frame| {
        let line = (plain.frame)(frame.function.as_deref(), frame.source.line(frame.span.start));
        match frame.repeats {
            ..=MOST_REPEATS => (line + "\n").repeat(frame.repeats),
            repeats => format!("{line}, {repeats} times\n"),
        }
    });
    lines.collect()
}

fn locate(source: &Source, span: Span) -> Location {
    let start = source.text.floor_char_boundary(span.start as usize) as u32;
    Location { file: source.name.clone(), line: source.line(start), column: source.column(start) }
}

/// A size as people read it, such as `1.5 MiB`.
pub fn format_bytes(bytes: u64) -> String {
    let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
    match units.into_iter().find(|(shift, _)| bytes >> shift > 0) {
        Some((shift, unit)) => {
            let number = format!("{:.1}", bytes as f64 / (1u64 << shift) as f64);
            format!("{} {unit}", number.strip_suffix(".0").unwrap_or(&number))
        }
        None => format!("{bytes} bytes"),
    }
}
