//! Pieces of syntax that several languages write alike.

use super::{Grammar, MOST_PARAMETERS, Parse, Parser, TokenKind};
use crate::syntax::ast::{Name, Node, NodeId};
use crate::syntax::{Diagnostic, Span};
use rustc_hash::FxHashSet;

impl<G: Grammar> Parser<'_, G> {
    /// Items between commas, up to and including `close`. A trailing comma is allowed.
    pub fn list_until<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        self.with_lines(false, |parser| {
            let mut items = Vec::new();
            while !parser.eat(close) {
                items.push(item(parser)?);
                if !parser.eat(",") && !parser.at(close) {
                    return parser.expected(&format!("`,` or `{close}`"));
                }
            }
            Ok(items)
        })
    }

    /// At `(`: one item in parentheses, or else a tuple.
    pub fn group_or_tuple(&mut self, item: fn(&mut Self) -> Parse<NodeId>) -> Parse<NodeId> {
        let open = self.advance().span;
        let mut ends_with_comma = false;
        let items = self
            .list_until(")", |parser| item(parser).inspect(|_| ends_with_comma = parser.at(",")))?;
        match items[..] {
            [only] if !ends_with_comma => Ok(only),
            _ => Ok(self.add(Node::Tuple(items), open.to(self.previous.span))),
        }
    }

    pub fn parenthesized_expression(&mut self) -> Parse<NodeId> {
        self.expect("(")?;
        let value = self.expression()?;
        self.expect(")").map(|_| value)
    }

    /// A number, a string, a variable, or an expression in parentheses.
    pub fn plain_operand(&mut self) -> Parse<NodeId> {
        match self.literal() {
            Some(literal) => Ok(literal),
            None if self.at("(") => self.parenthesized_expression(),
            None => self.variable("an expression"),
        }
    }

    /// A block of statements in braces.
    pub fn braces(
        &mut self,
        statement: fn(&mut Self) -> Parse<NodeId>,
        stray_block: fn(&mut Self),
    ) -> Parse<NodeId> {
        let open = self.expect("{")?.span;
        let statements = self.items_until(Some("}"), statement, stray_block);
        self.expect("}")?;
        Ok(self.add(Node::Block(statements), open))
    }

    /// Takes `;`. One that is missing at a line end is reported there, and parsing goes on.
    pub fn semicolon(&mut self) -> Parse<()> {
        let is_valid = !matches!(self.token.kind, TokenKind::Invalid(_) | TokenKind::End);
        if self.at(";") || !self.token.starts_line() || !is_valid {
            return self.expect(";").map(drop);
        }
        self.report(Diagnostic::error(self.previous.span, "expected `;` after this"));
        Ok(())
    }

    /// Reports more parameters or arguments than a call can pass.
    pub fn check_count(&mut self, count: usize, what: &str, span: Span) {
        if count > MOST_PARAMETERS {
            self.error(span, format!("too many {what}: the limit is {MOST_PARAMETERS}"));
        }
    }

    /// Reports too many parameters, and repeated ones other than `_`.
    pub fn check_parameters(&mut self, parameters: &[(Name, Span)], function: Span) {
        self.check_count(parameters.len(), "parameters", function);
        let mut seen = FxHashSet::default();
        for (name, span) in parameters {
            if !seen.insert(name) && &**name != "_" {
                self.error(*span, format!("there is already a parameter `{name}`"));
            }
        }
    }
}
