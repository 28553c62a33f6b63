//! Lox's operands: literals, variables, calls and properties.

use super::grammar::{InClass, Lox};
use crate::syntax::ast::{Node, NodeId};
use crate::syntax::kit::{Parse, Parser};

impl Parser<'_, Lox> {
    pub(super) fn primary(&mut self) -> Parse<NodeId> {
        if let Some(literal) = self.literal() {
            return Ok(literal);
        }
        match self.token.spelling() {
            "nil" => Ok(self.leaf(Node::Nil)),
            "true" => Ok(self.leaf(Node::Bool(true))),
            "false" => Ok(self.leaf(Node::Bool(false))),
            "super" => self.super_method(),
            "this" => {
                let (this, span) = self.take_name();
                if self.state.class == InClass::No {
                    self.state.refuse(span, "Can't use 'this' outside of a class.");
                }
                Ok(self.add(Node::Variable(this), span))
            }
            "(" => {
                self.advance();
                let inner = self.expression()?;
                self.consume(")", "after expression")?;
                if matches!(self.ast[inner], Node::Variable(_) | Node::Property(..)) {
                    self.state.groups.insert(inner);
                }
                Ok(inner)
            }
            _ => {
                let (name, span) = self.identifier("expression")?;
                if self.state.initializing.as_ref() == Some(&name) && !self.at("=") {
                    self.state.refuse(span, "Can't read local variable in its own initializer.");
                }
                Ok(self.add(Node::Variable(name), span))
            }
        }
    }

    fn super_method(&mut self) -> Parse<NodeId> {
        let keyword = self.advance().span;
        match self.state.class {
            InClass::No => self.state.refuse(keyword, "Can't use 'super' outside of a class."),
            InClass::Base => {
                self.state.refuse(keyword, "Can't use 'super' in a class with no superclass.");
            }
            InClass::Subclass => {}
        }
        self.consume(".", "after 'super'")?;
        let (name, span) = self.identifier("superclass method name")?;
        Ok(self.add(Node::Super(name), span))
    }

    pub(super) fn suffixes(&mut self, mut operand: NodeId) -> Parse<NodeId> {
        loop {
            let last = self.previous.span;
            let (node, span) = if self.eat(".") {
                let (name, span) = self.identifier("property name after '.'")?;
                (Node::Property(operand, name), span)
            } else if self.eat("(") {
                let arguments = self.parenthesized("arguments", Self::expression)?;
                // The book gives the line of the closing parenthesis.
                let close = self.previous.span;
                let spans_lines = self.text(last.to(close)).contains('\n');
                (Node::Call(operand, arguments), if spans_lines { close } else { last })
            } else {
                return Ok(operand);
            };
            operand = self.add(node, span);
        }
    }
}
