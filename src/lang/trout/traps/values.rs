//! Guesses at what an expression gives. They only decide on warnings, so they need not be sound.

use super::File;
use super::facts::{Origin, Variable};
use crate::lang::trout::TROUT;
use crate::library;
use crate::syntax::ast::{Ast, Node, NodeId, THIS};
use steelhead_runtime::{BinaryOp, Builtin, Kinds, UnaryOp};

/// How many operators, variables and calls a guess follows, which keeps its cost constant.
const DEEPEST: u32 = 6;
/// The longest list whose items a guess reads.
const MOST_ITEMS: usize = 16;

/// An expression of the file, or of a comment in it.
#[derive(Clone, Copy)]
pub struct Expression<'f, 'a> {
    file: &'f File<'a>,
    ast: &'f Ast,
    node: NodeId,
    /// For a comment's expression, the node of the file whose scope it has.
    beside: Option<NodeId>,
    depth: u32,
}

impl<'a> File<'a> {
    pub fn expression<'f>(&'f self, node: NodeId) -> Expression<'f, 'a> {
        Expression { file: self, ast: self.ast, node, beside: None, depth: 0 }
    }
}

pub fn builtin_method(name: &str) -> Option<&'static Builtin> {
    library::METHODS.iter().flat_map(|table| table.1).find(|method| method.name == name)
}

impl<'f, 'a> Expression<'f, 'a> {
    /// A node of another tree, as if it stood in this one's place.
    pub fn replaced_by(self, ast: &'f Ast, node: NodeId) -> Self {
        Expression { ast, node, beside: Some(self.node), ..self }
    }

    pub fn node(self) -> &'f Node {
        &self.ast[self.node]
    }

    pub fn name(self) -> Option<&'f str> {
        if let Node::Variable(name) = self.node() { Some(name) } else { None }
    }

    pub fn variable(self) -> Option<&'f Variable> {
        self.file.facts().find(self.name()?, self.beside.unwrap_or(self.node))
    }

    /// The built-in function that this names, unless the file hides it.
    pub fn builtin(self) -> Option<&'static Builtin> {
        TROUT.builtin(self.name().filter(|_| self.variable().is_none())?)
    }

    pub fn part(self, node: NodeId) -> Self {
        Expression { node, depth: self.depth + 1, ..self }
    }

    /// What a variable was declared with, if `=` never gives it anything else.
    pub fn origin(self) -> Option<Self> {
        match self.variable().filter(|_| self.depth < DEEPEST)? {
            Variable { origin: Origin::Node(node), is_replaced: false, .. } => {
                Some(Expression { depth: self.depth + 1, ..self.file.expression(*node) })
            }
            _ => None,
        }
    }

    pub fn may_be_number(self) -> bool {
        self.kinds().intersects(Kinds::NUMBER)
    }

    pub fn kinds(self) -> Kinds {
        if self.depth > DEEPEST {
            return Kinds::ANY;
        }
        match *self.node() {
            Node::Int(_) | Node::Float(_) => Kinds::NUMBER,
            Node::Bool(_) | Node::Chain(..) | Node::Unary(UnaryOp::Not, _) => Kinds::BOOL,
            Node::String(_) | Node::Interpolate(_) => Kinds::STRING,
            Node::List(_) => Kinds::LIST,
            Node::Tuple(_) => Kinds::TUPLE,
            Node::Map(_) => Kinds::MAP,
            Node::Slice { .. } => Kinds::STRING | Kinds::LIST | Kinds::TUPLE,
            Node::Function(_) | Node::DeclareFunction(_) => Kinds::CLOSURE,
            Node::Class(_) => Kinds::CLASS,
            Node::Import { .. } => Kinds::OTHER,
            Node::Nil | Node::Declare { .. } | Node::Return(None) => Kinds::NIL,
            Node::Unary(..) => Kinds::NUMBER,
            Node::Binary(op, left, right) => self.kinds_of_binary(op, left, right),
            Node::Return(Some(value)) => self.part(value).kinds(),
            Node::Block(ref statements) => {
                statements.last().map_or(Kinds::NIL, |&last| self.part(last).kinds())
            }
            Node::Call(callee, _) => self.part(callee).kinds_returned(),
            Node::Variable(ref name) if &**name == THIS => Kinds::INSTANCE,
            Node::Variable(_) => {
                let kinds = self.origin().map_or(Kinds::ANY, Self::kinds);
                let has_parts = self.variable().is_some_and(|variable| variable.has_parts);
                if has_parts { kinds - Kinds::NUMBER } else { kinds }
            }
            _ => Kinds::ANY,
        }
    }

    fn kinds_of_binary(self, op: BinaryOp, left: NodeId, right: NodeId) -> Kinds {
        if op.is_ordering() || matches!(op, BinaryOp::Eq | BinaryOp::Ne | BinaryOp::In) {
            return Kinds::BOOL;
        } else if !matches!(op, BinaryOp::Add | BinaryOp::Mul) {
            return Kinds::NUMBER;
        }
        let sides = [left, right].map(|side| self.part(side).kinds());
        sides.into_iter().find(|side| !side.intersects(Kinds::NUMBER)).unwrap_or(Kinds::NUMBER)
    }

    fn kinds_returned(self) -> Kinds {
        if let Some(builtin) = self.builtin() {
            return builtin.returns;
        }
        let callee = self.origin().unwrap_or(self);
        match callee.node() {
            Node::Function(function) | Node::DeclareFunction(function) => {
                callee.part(function.body).kinds()
            }
            Node::Class(_) => Kinds::INSTANCE,
            Node::Property(_, name) => match self.file.facts().methods.get(&**name) {
                Some(methods) if methods.len() == 1 => {
                    Expression { depth: self.depth + 1, ..self.file.expression(methods[0]) }
                        .kinds_returned()
                }
                Some(_) => Kinds::ANY,
                None => builtin_method(name).map_or(Kinds::ANY, |method| method.returns),
            },
            _ => Kinds::ANY,
        }
    }

    /// Whether it is only numbers and operators.
    pub fn is_literal(self) -> bool {
        match *self.node() {
            _ if self.depth > DEEPEST => false,
            Node::Int(_) | Node::Float(_) => true,
            Node::Unary(_, only) => self.part(only).is_literal(),
            Node::Binary(_, left, right) => {
                self.part(left).is_literal() && self.part(right).is_literal()
            }
            _ => false,
        }
    }

    /// Its value, if that follows from literals and from variables that never change.
    pub fn number(self) -> Option<f64> {
        match *self.node() {
            _ if self.depth > DEEPEST => None,
            Node::Int(ref number) => Some(number.to_f64().value()),
            Node::Float(number) => Some(number),
            Node::Variable(_) => self.constant()?.number(),
            Node::Unary(UnaryOp::Neg, only) => Some(-self.part(only).number()?),
            Node::Binary(op, left, right) => {
                apply(op, self.part(left).number()?, self.part(right).number()?)
            }
            Node::Index(sequence, index) => {
                let (items, index) = (self.part(sequence).items()?, self.part(index).number()?);
                let index = if index < 0.0 { index + items.len() as f64 } else { index };
                items.get(index as usize).copied()
            }
            Node::Call(callee, ref arguments) => {
                let name = self.part(callee).builtin()?.name;
                let &[only] = &arguments[..] else { return None };
                let items = self.part(only).items()?.into_iter();
                match name {
                    "len" => Some(items.len() as f64),
                    "sum" => Some(items.sum()),
                    "min" => items.reduce(f64::min),
                    "max" => items.reduce(f64::max),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn constant(self) -> Option<Self> {
        self.origin().filter(|_| self.variable().is_some_and(|variable| !variable.is_changed))
    }

    /// The items of a short list or tuple of literal numbers.
    fn items(self) -> Option<Vec<f64>> {
        let list = self.constant().unwrap_or(self);
        match list.node() {
            Node::List(items) | Node::Tuple(items) if items.len() <= MOST_ITEMS => {
                let number = |&node| Expression { node, depth: DEEPEST, ..list }.number();
                items.iter().map(number).collect()
            }
            _ => None,
        }
    }
}

fn apply(op: BinaryOp, left: f64, right: f64) -> Option<f64> {
    Some(match op {
        BinaryOp::Add => left + right,
        BinaryOp::Sub => left - right,
        BinaryOp::Mul => left * right,
        BinaryOp::Div => left / right,
        BinaryOp::FloorDiv => (left / right).floor(),
        BinaryOp::Mod => left - right * (left / right).floor(),
        BinaryOp::Pow => left.powf(right),
        BinaryOp::Shl => left * right.exp2(),
        BinaryOp::Shr => (left / right.exp2()).floor(),
        BinaryOp::BitAnd => (left as i64 & right as i64) as f64,
        BinaryOp::BitOr => (left as i64 | right as i64) as f64,
        BinaryOp::BitXor => (left as i64 ^ right as i64) as f64,
        _ => return None,
    })
}
