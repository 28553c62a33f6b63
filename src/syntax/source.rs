//! Source text and places in it.

use std::cell::OnceCell;
use std::path::PathBuf;

/// A range of bytes in one [`Source`].
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

/// Decoded text whose lines all end in `\n`.
pub struct Source {
    /// As diagnostics show it.
    pub name: String,
    /// Where imports are looked up from, if the text came from a file.
    pub path: Option<PathBuf>,
    pub text: String,
    line_starts: OnceCell<Vec<u32>>,
}

impl Source {
    pub fn new(name: String, path: Option<PathBuf>, text: String) -> Source {
        Source { name, path, text, line_starts: OnceCell::new() }
    }

    fn line_starts(&self) -> &[u32] {
        let after_line_ends = || self.text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        self.line_starts.get_or_init(|| std::iter::once(0).chain(after_line_ends()).collect())
    }

    /// The line of a byte offset, counted from 1.
    pub fn line(&self, offset: u32) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    /// The column of a byte offset, counted in characters from 1.
    pub fn column(&self, offset: u32) -> usize {
        let start = self.line_starts()[self.line(offset) - 1];
        self.text[start as usize..offset as usize].chars().count() + 1
    }

    /// All the text from the start of a line on.
    pub fn text_from_line(&self, line: usize) -> &str {
        &self.text[self.line_starts()[line - 1] as usize..]
    }
}
