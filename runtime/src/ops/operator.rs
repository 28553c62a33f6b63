//! The operators that the engine knows.

use std::cmp::Ordering;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(u8)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    /// Always gives a float.
    Div,
    /// Rounds down, as does `Mod`.
    FloorDiv,
    Mod,
    /// Of ints only; rounds towards zero.
    TruncDiv,
    Pow,
    BitAnd,
    BitOr,
    BitXor,
    Shl,
    Shr,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    In,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(u8)]
pub enum UnaryOp {
    Neg,
    BitNot,
    /// The opposite of the operand's truth.
    Not,
}

impl BinaryOp {
    pub fn symbol(self) -> &'static str {
        use BinaryOp::*;
        match self {
            Add => "+",
            Sub => "-",
            Mul => "*",
            Div | TruncDiv => "/",
            FloorDiv => "~/",
            Mod => "%",
            Pow => "**",
            BitAnd => "&",
            BitOr => "|",
            BitXor => "^",
            Shl => "<<",
            Shr => ">>",
            Eq => "==",
            Ne => "!=",
            Lt => "<",
            Le => "<=",
            Gt => ">",
            Ge => ">=",
            In => "in",
        }
    }

    pub fn is_ordering(self) -> bool {
        matches!(self, BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge)
    }

    pub fn is_equality(self) -> bool {
        matches!(self, BinaryOp::Eq | BinaryOp::Ne)
    }

    pub fn is_comparison(self) -> bool {
        self.is_ordering() || self.is_equality()
    }

    /// Whether this comparison holds for operands in this order; `None` is unordered, as NaN is.
    #[inline]
    pub fn holds(self, order: Option<Ordering>) -> bool {
        match self {
            BinaryOp::Eq => order.is_some_and(Ordering::is_eq),
            BinaryOp::Lt => order.is_some_and(Ordering::is_lt),
            BinaryOp::Le => order.is_some_and(Ordering::is_le),
            BinaryOp::Gt => order.is_some_and(Ordering::is_gt),
            BinaryOp::Ge => order.is_some_and(Ordering::is_ge),
            _ => order.is_none_or(Ordering::is_ne),
        }
    }
}

impl UnaryOp {
    pub fn symbol(self) -> &'static str {
        match self {
            UnaryOp::Neg => "-",
            UnaryOp::BitNot => "~",
            UnaryOp::Not => "!",
        }
    }
}
