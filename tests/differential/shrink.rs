//! Makes a failing program small, by trying smaller texts until none of them fails.
//!
//! It knows only lines, braces and brackets, so it serves every language. A candidate that is not
//! valid gives the same error in every mode, and so is turned down like any other that agrees.

use crate::generate::indented;
use std::ops::Range;

/// Gives the smaller texts that an edit at one position can make, or `None` past the last position.
type Edit = fn(&str, usize) -> Option<Vec<String>>;

pub fn shrink(text: &str, mut still_fails: impl FnMut(&str) -> bool) -> String {
    let mut best = text.to_owned();
    loop {
        let size = best.len();
        for edit in [without_statement as Edit, with_simpler_term] {
            let mut position = 0;
            while let Some(candidates) = edit(&best, position) {
                match candidates.into_iter().find(|it| it.len() < best.len() && still_fails(it)) {
                    Some(smaller) => best = smaller,
                    None => position += 1,
                }
            }
        }
        if best.len() == size {
            return best;
        }
    }
}

/// Drops a line, or the statement that it opens, or all of that statement but one block's contents.
/// Positions count from the end, so that a use goes before its declaration is tried.
fn without_statement(text: &str, position: usize) -> Option<Vec<String>> {
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    let first = lines.len().checked_sub(position + 1)?;
    if lines[first].starts_with('}') {
        return Some(Vec::new());
    }
    // The lines at the statement's own depth: `if … {`, `} else {` and `}`.
    let (mut borders, mut depth) = (Vec::new(), 0);
    for (index, line) in lines.iter().enumerate().skip(first) {
        depth -= i32::from(line.starts_with('}'));
        borders.extend((depth == 0).then_some(index));
        depth += i32::from(line.ends_with('{'));
        if depth == 0 {
            break;
        }
    }
    let (before, after) = (&lines[..first], &lines[borders.last()? + 1..]);
    let blocks = borders.windows(2).map(|pair| &lines[pair[0] + 1..pair[1]]);
    let kept = std::iter::once(&lines[..0]).chain(blocks);
    Some(kept.map(|kept| indented(&[before, kept, after].concat().join("\n"))).collect())
}

/// Replaces a term that has brackets with `1`, or with a term within it.
fn with_simpler_term(text: &str, position: usize) -> Option<Vec<String>> {
    let terms = terms(text);
    let outer =
        terms.iter().filter(|&term| text[term.clone()].contains(['(', '['])).nth(position)?;
    let inner = terms.iter().filter(|term| outer.start < term.start && term.end < outer.end);
    let has_value = |term: &&str| term.contains(char::is_alphanumeric);
    let simpler = ["1"].into_iter().chain(inner.map(|term| &text[term.clone()]).filter(has_value));
    Some(simpler.map(|term| [&text[..outer.start], term, &text[outer.end..]].concat()).collect())
}

/// The runs of text with no space or comma outside their brackets, outermost first.
fn terms(text: &str) -> Vec<Range<usize>> {
    let (mut terms, mut starts) = (Vec::new(), vec![0]);
    for (at, character) in text.char_indices() {
        match character {
            '(' | '[' => starts.push(at + 1),
            ')' | ']' if starts.len() > 1 => terms.extend(starts.pop().map(|start| start..at)),
            ' ' | ',' | ';' | '\n' => {
                terms.extend(starts.last_mut().map(|start| std::mem::replace(start, at + 1)..at));
            }
            _ => {}
        }
    }
    terms.sort_by_key(|term| term.start);
    terms
}

#[test]
fn only_what_the_failure_needs_is_left() {
    let program = "var a = 5\nfor i = 0..9 {\n    if (a < i) {\n        print(a)\n    } else {\n        \
                   a = max((a + 2), (f(a, [i]) ~/ (i - 7)))\n    }\n}\nprint(a)\n";
    let is_balanced = |text: &str| text.matches('{').count() == text.matches('}').count();
    let fails = |text: &str| is_balanced(text) && text.contains("for") && text.contains("~/");
    assert_eq!(shrink(program, fails), "for i = 0..9 {\n    a = (1 ~/ 1)\n}\n");
}
