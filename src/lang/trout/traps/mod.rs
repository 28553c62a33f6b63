//! Warnings about code that is valid, and does something other than its writer meant.
//!
//! The parser notes the places whose layout the tree does not keep, as [`Suspects`]. Once the file
//! is parsed, each is judged by what the whole file shows: whether a value is used, what a name
//! means, and what a variable holds. A file with no suspect is not walked at all.
//!
//! A warning never changes the tree, and its hint gives the spelling that was meant.

mod arguments;
mod braces;
mod comment;
mod division;
mod facts;
mod lines;
mod values;

use crate::lang::{ParseOptions, Parsed};
use crate::syntax::ast::Ast;
use crate::syntax::{Diagnostic, Doubt, Severity, Span};
use facts::Facts;
use std::cell::OnceCell;

/// The most bytes of source that are read round a suspect, or quoted in a hint. It keeps the work
/// for each suspect constant, however long its line is.
const LONGEST_QUOTE: usize = 160;

#[derive(Default)]
pub struct Suspects {
    comments: Vec<division::TrailingComment>,
    calls: Vec<arguments::Call>,
    lines: Vec<lines::Line>,
    /// The arguments so far of the calls that are being parsed, innermost last.
    open_arguments: Vec<arguments::Argument>,
}

/// Adds the warnings to a parsed file, or else the hints that its errors call for.
pub fn judge(text: &str, suspects: &Suspects, options: &ParseOptions, parsed: &mut Parsed) {
    if parsed.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
        return division::explain_errors(text, &suspects.comments, &mut parsed.diagnostics);
    }
    let file = File { text, ast: &parsed.ast, fragment: options.fragment, facts: OnceCell::new() };
    let divisions = suspects.comments.iter().filter_map(|comment| division::judge(&file, comment));
    let (sure, doubts): (Vec<Doubt>, _) = divisions.partition(|doubt| doubt.provided.is_empty());
    let warnings = &mut parsed.diagnostics;
    warnings.extend(sure.into_iter().map(|doubt| doubt.warning));
    warnings.extend(suspects.calls.iter().filter_map(|call| arguments::judge(&file, call)));
    warnings.extend(suspects.lines.iter().filter_map(|line| lines::judge(&file, line)));
    warnings.extend(file.ast.ids().filter_map(|node| braces::judge(&file, node)));
    warnings.sort_by_key(|warning| warning.span.start);
    warnings.dedup_by_key(|warning| warning.span.start);
    parsed.ast.doubts = doubts;
}

struct File<'a> {
    text: &'a str,
    ast: &'a Ast,
    /// Its last statement gives a value, as at the prompt.
    fragment: bool,
    facts: OnceCell<Facts<'a>>,
}

impl<'a> File<'a> {
    fn facts(&self) -> &Facts<'a> {
        self.facts.get_or_init(|| Facts::gather(self.ast, self.fragment))
    }

    fn text(&self, span: Span) -> &'a str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// What stands before `offset` in its line, unless that is too long to quote.
    fn line_before(&self, offset: u32) -> Option<&'a str> {
        let first = self.text.floor_char_boundary((offset as usize).saturating_sub(LONGEST_QUOTE));
        let before = &self.text[first..offset as usize];
        match before.rsplit_once('\n') {
            Some((_, line)) => Some(line),
            None => (first == 0).then_some(before),
        }
    }
}

/// The rest of the line from `offset`, cut to [`LONGEST_QUOTE`].
fn line_from(text: &str, offset: u32) -> &str {
    let rest = &text[offset as usize..];
    rest[..rest.floor_char_boundary(LONGEST_QUOTE)].lines().next().unwrap_or_default()
}

fn warning(span: Span, message: impl Into<String>, hint: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Severity::Warning, span, message).hint(hint)
}
