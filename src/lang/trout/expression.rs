//! trout's operands: literals, f-strings, calls, indices and properties.

use super::grammar::Trout;
use crate::library::{FORMAT, check_format_spec};
use crate::syntax::ast::{Name, Node, NodeId};
use crate::syntax::kit::{Parse, Parser, TokenKind};
use crate::syntax::{Diagnostic, Span};

/// What stack traces call a function that has no name.
const ANONYMOUS: &str = "anonymous";

impl Parser<'_, Trout> {
    pub(super) fn primary(&mut self) -> Parse<NodeId> {
        if let Some(literal) = self.literal() {
            return Ok(literal);
        }
        let start = self.token.span;
        let node = match self.token.spelling() {
            "nil" => return Ok(self.leaf(Node::Nil)),
            "true" => return Ok(self.leaf(Node::Bool(true))),
            "false" => return Ok(self.leaf(Node::Bool(false))),
            "(" => return self.group_or_tuple(Self::expression),
            "if" => return self.conditional(),
            "try" => return self.try_catch(),
            "super" => return self.super_method(),
            "this" => {
                if !self.state.context.has_this {
                    self.error(start, "`this` stands outside a method");
                }
                Node::Variable(self.take_name().0)
            }
            "fn" => {
                self.advance();
                let name = self.intern(ANONYMOUS);
                let function = self.function(name, start)?;
                return Ok(self.add(Node::Function(function), start));
            }
            "[" => {
                self.advance();
                Node::List(self.list_until("]", Self::expression)?)
            }
            "{" => {
                self.advance();
                Node::Map(self.list_until("}", |parser| {
                    let key = parser.expression()?;
                    parser.expect(":")?;
                    Ok((key, parser.expression()?))
                })?)
            }
            _ if self.token.kind == TokenKind::FormatString => self.format_string()?,
            _ => return self.variable("an expression"),
        };
        Ok(self.add(node, start.to(self.previous.span)))
    }

    fn super_method(&mut self) -> Parse<NodeId> {
        let keyword = self.advance().span;
        if !self.state.context.has_super {
            self.error(keyword, "`super` stands outside a method of a class that has a superclass");
        }
        self.expect(".")?;
        let (name, span) = self.member_name()?;
        Ok(self.add(Node::Super(name), span))
    }

    /// The name of a field or method, which may be a keyword.
    pub(super) fn member_name(&mut self) -> Parse<(Name, Span)> {
        match self.token.kind {
            TokenKind::Keyword(_) if !self.token.starts_line() => Ok(self.take_name()),
            _ => self.name("the name of a field or method"),
        }
    }

    /// `start` is the first token of the operand.
    pub(super) fn suffixes(&mut self, mut operand: NodeId, start: Span) -> Parse<NodeId> {
        loop {
            let (node, span) = match self.token.spelling() {
                "." => {
                    self.advance();
                    let (name, span) = self.member_name()?;
                    (Node::Property(operand, name), span)
                }
                "(" if self.may_continue() => {
                    let callee = start.to(self.previous.span);
                    let open = self.advance().span;
                    let arguments = self.arguments(operand, callee)?;
                    self.check_count(arguments.len(), "arguments", open);
                    let span = match self.ast[operand] {
                        Node::Variable(_) | Node::Property(..) | Node::Super(_) => {
                            self.ast.span(operand)
                        }
                        _ => open,
                    };
                    (Node::Call(operand, arguments), span)
                }
                "[" if self.may_continue() => {
                    let open = self.advance().span;
                    let node = self.with_lines(false, |parser| parser.subscript(operand))?;
                    (node, open.to(self.expect("]")?.span))
                }
                "+" | "-" => return self.refuse_increment().map(|()| operand),
                _ => return Ok(operand),
            };
            operand = self.add(node, span);
        }
    }

    /// `i--` at a line end would otherwise subtract the negated next line.
    fn refuse_increment(&mut self) -> Parse<()> {
        let (first, second) = (self.token, self.after(self.token));
        if second.kind != first.kind || second.span.start != first.span.end || first.starts_line() {
            return Ok(());
        }
        let next = self.after(second);
        let ends = next.starts_line() || next.kind == TokenKind::End;
        if !ends && !matches!(next.spelling(), ";" | "}" | ")" | "]" | ",") {
            return Ok(());
        }
        let sign = first.spelling();
        let message = format!("there is no `{sign}{sign}` operator");
        let error = Diagnostic::error(first.span.to(second.span), message);
        Err(self.report(error.hint(format!("write `{sign}= 1`"))))
    }

    fn subscript(&mut self, sequence: NodeId) -> Parse<Node> {
        let start = if self.at("..") { None } else { Some(self.expression()?) };
        if let Some(index) = start.filter(|_| !self.at("..")) {
            return Ok(Node::Index(sequence, index));
        }
        self.advance();
        let end = if self.at("]") { None } else { Some(self.expression()?) };
        Ok(Node::Slice { sequence, start, end })
    }

    fn format_string(&mut self) -> Parse<Node> {
        let whole = self.token.span;
        let mut rest = Span { start: whole.start + 2, end: whole.end - 1 };
        let (mut parts, mut text) = (Vec::new(), String::new());
        while rest.start < rest.end {
            match self.text(rest).as_bytes() {
                [brace @ (b'{' | b'}'), next, ..] if brace == next => {
                    text.push(char::from(*brace));
                    rest.start += 2;
                }
                [b'}', ..] => {
                    let span = Span { end: rest.start + 1, ..rest };
                    let error = Diagnostic::error(span, "this `}` closes no field of the f-string");
                    return Err(self.report(error.hint("write `}}` for a brace")));
                }
                [b'{', ..] => {
                    parts.extend(self.text_part(&mut text, whole));
                    let (field, end) = self.inside_token(rest, |parser| parser.field(rest.end))?;
                    parts.push(field);
                    rest.start = end;
                }
                _ => text.push(self.string_character(&mut rest)),
            }
        }
        self.advance();
        if parts.is_empty() {
            return Ok(Node::String(text.into()));
        }
        parts.extend(self.text_part(&mut text, whole));
        Ok(Node::Interpolate(parts))
    }

    fn text_part(&mut self, text: &mut String, span: Span) -> Option<NodeId> {
        (!text.is_empty()).then(|| self.add(Node::String(std::mem::take(text).into()), span))
    }

    /// `{value}` or `{value:spec}`, and the offset after it.
    fn field(&mut self, limit: u32) -> Parse<(NodeId, u32)> {
        self.advance();
        let value = self.expression()?;
        if self.at("}") {
            return Ok((value, self.token.span.end));
        }
        if !self.at(":") {
            return self.expected("`}` to close the f-string's field");
        }
        let start = self.token.span.end;
        let rest = self.text(Span { start, end: limit });
        let Some(length) = rest.find('}') else {
            return Err(self.error(self.token.span, "expected `}` after the format spec"));
        };
        let (spec, span) = (&rest[..length], Span { start, end: start + length as u32 });
        if spec.contains('{') {
            return Err(self.error(span, "a format spec cannot hold a field"));
        }
        if let Err(message) = check_format_spec(spec) {
            self.error(span, message);
        }
        let spec = self.add(Node::String(spec.into()), span);
        Ok((self.add(Node::Builtin(&FORMAT, vec![value, spec]), span), span.end + 1))
    }
}
