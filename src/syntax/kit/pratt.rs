//! Expressions, by precedence climbing over a language's operator tables.

use super::{Grammar, MOST_PENDING_OPERATORS, Parse, Parser, stack};
use crate::syntax::Span;
use crate::syntax::ast::{LogicalOp, Node, NodeId};
use steelhead_runtime::{BinaryOp, UnaryOp};

/// From 1; a higher one binds tighter.
pub type Precedence = u8;

#[derive(Clone, Copy)]
pub enum Infix {
    Left(BinaryOp),
    Right(BinaryOp),
    /// `a < b < c` means `a < b and b < c`.
    Chained(BinaryOp),
    /// `a < b < c` is an error.
    Unchained(BinaryOp),
    Logical(LogicalOp),
    Assign,
    Update(BinaryOp),
}

impl<G: Grammar> Parser<'_, G> {
    pub fn expression(&mut self) -> Parse<NodeId> {
        self.expression_above(0)
    }

    /// An expression whose operators all bind tighter than `floor`.
    pub fn expression_above(&mut self, floor: Precedence) -> Parse<NodeId> {
        if self.pending_operators > MOST_PENDING_OPERATORS || stack::is_at_limit() {
            return Err(self.chain_too_long(self.token.span));
        }
        self.pending_operators += 1;
        let result = self.prefixed().and_then(|left| self.operators_after(left, floor));
        self.pending_operators -= 1;
        result
    }

    fn prefixed(&mut self) -> Parse<NodeId> {
        G::before_operand(self)?;
        let Some(&(_, precedence, op)) = G::PREFIX.iter().find(|entry| self.at(entry.0)) else {
            return G::operand(self);
        };
        let span = self.advance().span;
        let operand = self.expression_above(precedence)?;
        Ok(self.unary(op, operand, span))
    }

    #[inline(never)]
    fn unary(&mut self, op: UnaryOp, operand: NodeId, span: Span) -> NodeId {
        let literal = match (op, &mut self.ast[operand]) {
            (UnaryOp::Neg, Node::Int(number)) => Node::Int(-std::mem::take(number)),
            (UnaryOp::Neg, Node::Float(number)) => Node::Float(-*number),
            _ => return self.add(Node::Unary(op, operand), span),
        };
        // In place, because a front end may have noted the operand's id.
        self.ast.replace(operand, literal, span.to(self.ast.span(operand)));
        operand
    }

    /// The operator that continues the expression here, if one does.
    pub fn infix(&self) -> Option<(Precedence, Infix)> {
        let entry = G::INFIX.iter().find(|entry| self.at(entry.0))?;
        self.may_continue().then_some((entry.1, entry.2))
    }

    /// The rest of an expression that starts with `left`.
    pub fn operators_after(&mut self, mut left: NodeId, floor: Precedence) -> Parse<NodeId> {
        while let Some((precedence, infix)) = self.infix().filter(|found| found.0 > floor) {
            let operator = self.advance();
            let groups_right = matches!(infix, Infix::Right(_) | Infix::Assign | Infix::Update(_));
            let right = self.expression_above(precedence - u8::from(groups_right))?;
            if matches!(infix, Infix::Assign | Infix::Update(_)) {
                G::check_target(self, left, operator);
            }
            left = self.combine(precedence, infix, operator.span, left, right)?;
        }
        Ok(left)
    }

    // Not inlined, to keep the recursive frames small.
    #[inline(never)]
    fn combine(
        &mut self,
        precedence: Precedence,
        infix: Infix,
        span: Span,
        left: NodeId,
        right: NodeId,
    ) -> Parse<NodeId> {
        let next_link = |parser: &Self| parser.infix().filter(|next| next.0 == precedence);
        let node = match infix {
            Infix::Chained(op) if next_link(self).is_some() => {
                let mut links = vec![(op, span, right)];
                while let Some((_, Infix::Chained(op))) = next_link(self) {
                    let span = self.advance().span;
                    links.push((op, span, self.expression_above(precedence)?));
                }
                Node::Chain(left, links)
            }
            Infix::Unchained(_) if next_link(self).is_some() => {
                return Err(self.error(self.token.span, "comparisons cannot be chained"));
            }
            Infix::Left(op) | Infix::Right(op) | Infix::Chained(op) | Infix::Unchained(op) => {
                G::binary(op, left, right)
            }
            Infix::Logical(op) => G::logical(self, op, span, left, right),
            Infix::Assign => Node::Assign { target: left, value: right },
            Infix::Update(op) => Node::Update { op, target: left, value: right },
        };
        Ok(self.add(node, span))
    }
}
