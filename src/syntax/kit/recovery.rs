//! Lists of statements, and finding the next statement after a syntax error.
//!
//! Brackets cannot be trusted after an error, so layout decides: a broken statement reaches to
//! the next line that is not indented further. Blocks on the way are parsed for errors of their own.

use super::{Grammar, Parse, Parser, TokenKind};

/// Words and symbols that go on with a statement, though they start a line.
const CONTINUATIONS: &[&str] =
    &[")", "]", "}", "{", ".", "else", "elseif", "catch", "nahi to", "jya sudhi"];

impl<G: Grammar> Parser<'_, G> {
    /// Items up to `close` or the end of the text, neither of which is taken. `stray_block` parses a
    /// block that belongs to a broken item.
    pub fn items_until<T>(
        &mut self,
        close: Option<&str>,
        mut item: impl FnMut(&mut Self) -> Parse<T>,
        stray_block: fn(&mut Self),
    ) -> Vec<T> {
        let mut items = Vec::new();
        let closes = |parser: &Self| parser.at_end() || close.is_some_and(|it| parser.at(it));
        while !closes(self) {
            let (start, indent, depth) = (self.token.span.start, self.line_indent, self.open.len());
            match item(self) {
                Ok(parsed) => items.push(parsed),
                Err(_) => {
                    while !self.at_end() {
                        let in_braces =
                            || self.open.iter().skip(depth).any(|it| it.spelling() == "{");
                        let has_moved = self.token.span.start > start;
                        let starts_item = self.token.indent.is_some_and(|it| it <= indent)
                            && !CONTINUATIONS.contains(&self.token.spelling());
                        let ended = self.previous.spelling() == ";" && self.open.len() <= depth;
                        if closes(self) && !in_braces() || has_moved && (starts_item || ended) {
                            break;
                        }
                        self.skip(depth, stray_block);
                    }
                    self.open.truncate(depth);
                }
            }
        }
        items
    }

    /// Passes a token of a broken item, or a whole block.
    fn skip(&mut self, depth: usize, stray_block: fn(&mut Self)) {
        // After an operator, a brace opens a map.
        let follows_operator = matches!(self.previous.kind, TokenKind::Symbol(symbol)
            if !matches!(symbol, ")" | "]" | "}"));
        if self.at("{") && !follows_operator && self.after(self.token).starts_line() {
            return stray_block(self);
        }
        if self.at("}") {
            while self.open.len() > depth && self.open.last().is_some_and(|it| it.spelling() != "{")
            {
                self.open.pop();
            }
        }
        self.advance();
    }
}
