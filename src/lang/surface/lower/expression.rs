//! The types of operators, and the conversions between types.

use super::{Lowering, Typed, engine_name};
use crate::lang::surface::builtins::{TO_DOUBLE, TO_INT, TYPE_OF};
use crate::lang::surface::errors::{DIVISION_BY_ZERO, Error};
use crate::lang::surface::types::Type;
use crate::syntax::Span;
use crate::syntax::ast::{LogicalOp, Node, NodeId};
use steelhead_runtime::{BinaryOp, IBig, UnaryOp};

/// Holds a scene's item while its type is tested.
const ITEM: &str = "scene item";

impl Lowering<'_> {
    pub(super) fn typed(&mut self, node: Node, of: Type, span: Span) -> Typed {
        Typed { node: self.add(node, span), of }
    }

    /// Tells the engine the type of a value that it could not work out.
    pub(super) fn known(&mut self, value: Typed) -> Typed {
        if value.of == Type::FAULTY {
            return value;
        }
        self.typed(Node::Known(value.of.kinds(), value.node), value.of, self.ast.span(value.node))
    }

    /// Long chains recurse through here, so the work is in functions that are not inlined.
    pub(super) fn expression(&mut self, id: NodeId) -> Typed {
        let span = self.untyped.span(id);
        match self.untyped[id] {
            Node::Unary(op, operand) => {
                let operand = self.value(operand);
                self.unary(op, operand, span)
            }
            Node::Binary(op, left, right) => {
                let operands = [self.value(left), self.value(right)];
                self.binary(op, operands, span)
            }
            Node::Logical(op, left, right) => {
                let (left, right) = (self.condition(left), self.condition(right));
                self.typed(Node::Logical(op, left, right), Type::BOOL, span)
            }
            Node::Index(list, index) => {
                let item = self.item(list, index, span);
                self.known(item)
            }
            Node::Call(callee, ref arguments) => match self.untyped[callee] {
                Node::Property(receiver, ref name) => {
                    let receiver = self.value(receiver);
                    self.method_call(receiver, name, arguments, span)
                }
                Node::Variable(ref name) => self.call(name, arguments, span),
                _ => unreachable!("the parser allows no other callee"),
            },
            _ => self.leaf(id, span),
        }
    }

    #[inline(never)]
    fn leaf(&mut self, id: NodeId, span: Span) -> Typed {
        let (node, of) = match self.untyped[id] {
            Node::Bool(truth) => (Node::Bool(truth), Type::BOOL),
            Node::Int(ref number) => (Node::Int(number.clone()), Type::INT),
            Node::LongInt(ref digits) => (Node::LongInt(digits.clone()), Type::INT),
            Node::Float(number) => (Node::Float(number), Type::DOUBLE),
            Node::String(ref text) => (Node::String(text.clone()), Type::STRING),
            Node::List(_) => (Node::List(Vec::new()), self.written_types[&id]),
            Node::Variable(ref name) => {
                let Some(of) = self.type_of(name) else {
                    let message = format!("undefined variable `{name}`");
                    return self.fault(&[], Error::UnknownVariable, &message, span);
                };
                let read = self.typed(Node::Variable(engine_name(name)), of, span);
                return self.known(read);
            }
            _ => return self.fault(&[], Error::NullExpression, "the condition is empty", span),
        };
        self.typed(node, of, span)
    }

    /// An expression whose value is used.
    pub(super) fn value(&mut self, id: NodeId) -> Typed {
        let value = self.expression(id);
        if value.of != Type::VOID {
            return value;
        }
        self.fault(
            &[value],
            Error::NullExpression,
            "this call gives no value",
            self.untyped.span(id),
        )
    }

    pub(super) fn condition(&mut self, id: NodeId) -> NodeId {
        let value = self.value(id);
        self.truth(value, self.untyped.span(id))
    }

    /// A number is true if it is above zero.
    #[inline(never)]
    fn truth(&mut self, value: Typed, span: Span) -> NodeId {
        let zero = match value.of {
            Type::BOOL => return value.node,
            Type::INT => self.int(0, span),
            Type::DOUBLE => self.add(Node::Float(0.0), span),
            other => {
                let message = format!("a condition must be a Bool or a number, not {other}");
                return self.fault(&[value], Error::DataType, &message, span).node;
            }
        };
        self.add(Node::Binary(BinaryOp::Gt, value.node, zero), span)
    }

    #[inline(never)]
    fn unary(&mut self, op: UnaryOp, operand: Typed, span: Span) -> Typed {
        if op == UnaryOp::Not {
            let truth = self.truth(operand, span);
            self.typed(Node::Unary(op, truth), Type::BOOL, span)
        } else if operand.of.is_number() {
            self.typed(Node::Unary(op, operand.node), operand.of, span)
        } else {
            let message = format!("cannot apply `-` to {}", operand.of);
            self.fault(&[operand], Error::DataType, &message, span)
        }
    }

    #[inline(never)]
    fn binary(&mut self, op: BinaryOp, operands: [Typed; 2], span: Span) -> Typed {
        let [left, right] = operands;
        let are_numbers = left.of.is_number() && right.of.is_number();
        let symbol = if op == BinaryOp::FloorDiv { "//" } else { op.symbol() };
        if op.is_comparison() {
            let are_alike = left.of == right.of && matches!(left.of, Type::STRING | Type::BOOL);
            if are_numbers || are_alike && op.is_equality() {
                return self.typed(Node::Binary(op, left.node, right.node), Type::BOOL, span);
            }
            let message = format!("cannot compare {} and {} with `{symbol}`", left.of, right.of);
            return self.fault(&operands, Error::Comparison, &message, span);
        }
        if !are_numbers {
            let message = format!("cannot apply `{symbol}` to {} and {}", left.of, right.of);
            return self.fault(&operands, Error::DataType, &message, span);
        }
        let is_whole = op == BinaryOp::FloorDiv || left.of == Type::INT && right.of == Type::INT;
        let divides = matches!(op, BinaryOp::Div | BinaryOp::FloorDiv);
        let [left, right] = if is_whole {
            operands.map(|operand| self.convert(operand, Type::INT, span).node)
        } else {
            // The engine makes a float of an int that meets one.
            operands.map(|operand| operand.node)
        };
        let is_zero = match &self.ast[right] {
            Node::Int(number) => number.is_zero(),
            node => matches!(node, Node::Float(0.0)),
        };
        if divides && is_zero {
            self.would_fail(Error::ZeroDivision, DIVISION_BY_ZERO, span);
        }
        let op = if divides && is_whole { BinaryOp::TruncDiv } else { op };
        let result = if is_whole { Type::INT } else { Type::DOUBLE };
        self.typed(Node::Binary(op, left, right), result, span)
    }

    /// `list[index]`, as a value or as a target.
    #[inline(never)]
    pub(super) fn item(&mut self, list: NodeId, index: NodeId, span: Span) -> Typed {
        let (list, index) = (self.value(list), self.value(index));
        let (error, message) = match list.of.item() {
            Some(item) if index.of == Type::INT => {
                return self.typed(Node::Index(list.node, index.node), item, span);
            }
            Some(_) => (Error::ArgumentType, format!("an index must be an Int, not {}", index.of)),
            None => (Error::DataType, format!("only a List has indices, not {}", list.of)),
        };
        self.fault(&[list, index], error, &message, span)
    }

    pub(super) fn converted(&mut self, id: NodeId, wanted: Type, span: Span) -> NodeId {
        let value = self.value(id);
        self.convert(value, wanted, span).node
    }

    /// Converts as assignment, `return` and `add` do.
    pub(super) fn convert(&mut self, value: Typed, wanted: Type, span: Span) -> Typed {
        let node = match (value.of, wanted, &self.ast[value.node]) {
            (Type::INT, Type::DOUBLE, Node::Int(number)) if number.to_f64().value().is_finite() => {
                Node::Float(number.to_f64().value())
            }
            (Type::DOUBLE, Type::INT, &Node::Float(number)) if number.abs() < i64::MAX as f64 => {
                Node::Int(IBig::from(number as i64))
            }
            (Type::INT, Type::DOUBLE, _) => Node::Builtin(&TO_DOUBLE, vec![value.node]),
            (Type::DOUBLE, Type::INT, _) => Node::Builtin(&TO_INT, vec![value.node]),
            _ => {
                return self.exactly(value, wanted, Error::DataType, span).unwrap_or_else(|| {
                    let message = format!("{} does not convert to {wanted}", value.of);
                    self.fault(&[value], Error::DataType, &message, span)
                });
            }
        };
        self.typed(node, wanted, span)
    }

    /// The value, if it is of the wanted type or may turn out to be.
    pub(super) fn exactly(
        &mut self,
        value: Typed,
        wanted: Type,
        error: Error,
        span: Span,
    ) -> Option<Typed> {
        if value.of == wanted || wanted == Type::SHAPE && value.of.fits_scene() {
            return Some(value);
        }
        (value.of == Type::SHAPE && wanted.fits_scene()).then(|| {
            self.narrow(value, &[wanted], error, &format!(" does not convert to {wanted}"), span)
        })
    }

    /// Tests at run time that a scene's item is one of `allowed`, and gives it the first of those
    /// types. The error's message is the item's type and then `complaint`.
    pub(super) fn narrow(
        &mut self,
        item: Typed,
        allowed: &[Type],
        error: Error,
        complaint: &str,
        span: Span,
    ) -> Typed {
        let type_of_item = |this: &mut Self| {
            let item = this.variable(ITEM, span);
            this.add(Node::Builtin(&TYPE_OF, vec![item]), span)
        };
        let mut fits = self.add(Node::Bool(false), span);
        for candidate in allowed {
            let (actual, name) = (type_of_item(self), self.string(&candidate.to_string(), span));
            let matches = self.add(Node::Binary(BinaryOp::Eq, actual, name), span);
            fits = self.add(Node::Logical(LogicalOp::Or, matches, fits), span);
        }
        let message = Node::Interpolate(vec![type_of_item(self), self.string(complaint, span)]);
        let message = self.add(message, span);
        let otherwise = Some(self.raise_with(error, message, span));
        let (pattern, result) = (self.variable(ITEM, span), self.variable(ITEM, span));
        let steps = vec![
            self.add(Node::Declare { pattern, value: Some(item.node) }, span),
            self.add(Node::If { arms: vec![(fits, result)], otherwise }, span),
        ];
        self.typed(Node::Block(steps), allowed[0], span)
    }
}
