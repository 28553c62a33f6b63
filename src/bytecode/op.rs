//! The instruction set, listed once.
//!
//! An instruction is 32 bytes, with its constant and its feedback inside it. That is large, but
//! the interpreter then needs no tables, and a function may have any number of registers and constants.

use super::{CallTarget, Feedback, Function, PropertySite};
use std::cell::Cell;
use std::cmp::Ordering;
use std::rc::Rc;
use steelhead_runtime::{BinaryOp, Builtin, Global, Kinds, Symbol, UnaryOp, Value};

/// Register 0 holds the running closure; the parameters follow.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Reg(pub u32);

/// A distance in instructions, from the one that jumps.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Jump(pub i32);

#[derive(Clone, Copy)]
pub enum Operand {
    Reg(Reg),
    Constant(Value),
}

#[repr(C)]
pub struct Instr {
    /// First, so that its address is the instruction's. That keeps the interpreter's dispatch within
    /// 16 bytes, where it cannot straddle two cache lines, which would cost a third of its speed.
    pub feedback: Feedback,
    pub op: Op,
}

const _: () = assert!(size_of::<Instr>() == 32);

#[derive(Clone, Copy)]
pub struct Arithmetic<Right> {
    pub dst: Reg,
    pub left: Reg,
    pub right: Right,
}

/// A comparison, and the outcome on which to jump.
#[derive(Clone, Copy)]
pub struct Test {
    pub op: BinaryOp,
    pub jump_when: bool,
    /// A bit for each of less, equal, greater and unordered, set if that order jumps.
    orders: u8,
}

/// A name ending in `K` takes a constant as its right operand. Instructions that take `count`
/// values find them in consecutive registers.
#[derive(Clone)]
#[repr(u8)]
pub enum Op {
    Move {
        dst: Reg,
        src: Reg,
    },
    Constant {
        dst: Reg,
        value: Value,
    },
    /// Fails if the variable in `reg` is unset.
    CheckAssigned {
        reg: Reg,
        name: Symbol,
    },
    /// Does nothing but pass a front end's promise on to the compiler.
    Known {
        kinds: Kinds,
        reg: Reg,
    },

    GetGlobal {
        dst: Reg,
        global: Rc<Global>,
    },
    /// Fails unless the global is declared.
    SetGlobal {
        src: Reg,
        global: Rc<Global>,
    },
    /// Declares and sets. If `last`, no other store to the global can follow.
    DefineGlobal {
        last: bool,
        src: Reg,
        global: Rc<Global>,
    },
    GetCapture {
        dst: Reg,
        index: u32,
    },
    NewCell {
        dst: Reg,
        src: Reg,
    },
    GetCell {
        dst: Reg,
        cell: Reg,
    },
    SetCell {
        cell: Reg,
        src: Reg,
    },

    Add(Arithmetic<Reg>),
    Sub(Arithmetic<Reg>),
    Mul(Arithmetic<Reg>),
    Div(Arithmetic<Reg>),
    Mod(Arithmetic<Reg>),
    AddK(Arithmetic<Value>),
    SubK(Arithmetic<Value>),
    MulK(Arithmetic<Value>),
    DivK(Arithmetic<Value>),
    ModK(Arithmetic<Value>),
    /// The operators that have no instruction of their own.
    Binary(BinaryOp, Arithmetic<Reg>),
    BinaryK(BinaryOp, Arithmetic<Value>),
    Unary {
        op: UnaryOp,
        dst: Reg,
        src: Reg,
    },
    /// A short cut past the instructions after it, which compute `(a * b + c) % m` or `… & m` step
    /// by step (`c` only if `adds`). On machine-size ints it does all that without allocating.
    MultiplyReduce {
        reduce: BinaryOp,
        adds: bool,
        dst: Reg,
        a: Reg,
        b: Reg,
        c: Reg,
        m: Reg,
    },

    Jump {
        to: Jump,
    },
    JumpIf {
        truth: bool,
        src: Reg,
        to: Jump,
    },
    /// For `<`, `<=`, `>` and `>=`.
    Compare {
        test: Test,
        left: Reg,
        to: Jump,
        right: Reg,
    },
    CompareK {
        test: Test,
        left: Reg,
        to: Jump,
        right: Value,
    },
    /// For `==` and `!=`.
    Equal {
        test: Test,
        left: Reg,
        to: Jump,
        right: Reg,
    },
    EqualK {
        test: Test,
        left: Reg,
        to: Jump,
        right: Value,
    },
    /// A loop's jump back. When `countdown` runs out, the loop is hot.
    Loop {
        to: Jump,
        countdown: Cell<i32>,
    },
    /// Adds `step` to `counter` and jumps back to a header that compares `counter` with `limit`.
    ForStep {
        counter: Reg,
        limit: Reg,
        step: Reg,
        to: Jump,
        countdown: Cell<i32>,
    },
    /// Puts the first cursor and the version of the sequence in `state` in the two registers after it.
    IterateStart {
        state: Reg,
    },
    /// Gives the next item and moves the cursor, or jumps at the end.
    IterateNext {
        dst: Reg,
        state: Reg,
        to: Jump,
    },

    NewList {
        dst: Reg,
        first: Reg,
        count: u32,
    },
    NewTuple {
        dst: Reg,
        first: Reg,
        count: u32,
    },
    NewClosure {
        dst: Reg,
        function: Rc<Function>,
    },
    /// Spreads a tuple or list of `count` items over the registers from `first`.
    Unpack {
        src: Reg,
        first: Reg,
        count: u32,
    },
    GetIndex(Arithmetic<Reg>),
    GetIndexK(Arithmetic<Value>),
    SetIndex {
        container: Reg,
        index: Reg,
        src: Reg,
    },
    GetProperty {
        dst: Reg,
        receiver: Reg,
        site: Box<PropertySite>,
    },
    SetProperty {
        receiver: Reg,
        src: Reg,
        site: Box<PropertySite>,
    },
    SuperMethod {
        dst: Reg,
        superclass: Reg,
        receiver: Reg,
        name: Symbol,
    },

    /// Calls the value in `base` with the `count` values after it, of which the first `receivers`
    /// (0 or 1) is a method's receiver. They become the callee's first registers, and the two
    /// registers below `base` its frame header.
    Call {
        receivers: u8,
        dst: Reg,
        base: Reg,
        count: u32,
        target: Box<Cell<CallTarget>>,
    },
    /// A method call, laid out as `Call` is. The receiver is the first of the `count` values, and
    /// the method is put in `base`.
    Invoke {
        dst: Reg,
        base: Reg,
        count: u32,
        site: Box<PropertySite>,
    },
    Builtin {
        dst: Reg,
        first: Reg,
        count: u32,
        builtin: &'static Builtin,
    },
    Return {
        src: Reg,
    },
}

impl Reg {
    pub const CLOSURE: Reg = Reg(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn plus(self, distance: u32) -> Reg {
        Reg(self.0 + distance)
    }

    /// This register and those after it, `count` in all.
    pub fn span(self, count: u32) -> impl ExactSizeIterator<Item = Reg> {
        (self.0..self.0 + count).map(Reg)
    }
}

impl Jump {
    pub fn target(self, from: u32) -> u32 {
        from.wrapping_add_signed(self.0)
    }
}

impl Test {
    pub fn new(op: BinaryOp, jump_when: bool) -> Test {
        let orders = [Some(Ordering::Less), Some(Ordering::Equal), Some(Ordering::Greater), None];
        let jumps = |(bit, order)| u8::from(op.holds(order) == jump_when) << bit;
        Test { op, jump_when, orders: orders.into_iter().enumerate().map(jumps).sum() }
    }

    #[inline(always)]
    pub fn jumps<T: PartialOrd>(self, left: T, right: T) -> bool {
        if left < right {
            self.orders & 1 != 0
        } else if left == right {
            self.orders & 2 != 0
        } else {
            self.orders & if left > right { 4 } else { 8 } != 0
        }
    }

    /// For `==` and `!=`.
    #[inline(always)]
    pub fn jumps_if_equal(self) -> bool {
        self.orders & 2 != 0
    }
}

impl Op {
    pub fn binary(op: BinaryOp, dst: Reg, left: Reg, right: Operand) -> Op {
        match right {
            Operand::Reg(right) => (match op {
                BinaryOp::Add => Op::Add,
                BinaryOp::Sub => Op::Sub,
                BinaryOp::Mul => Op::Mul,
                BinaryOp::Div => Op::Div,
                BinaryOp::Mod => Op::Mod,
                _ => return Op::Binary(op, Arithmetic { dst, left, right }),
            })(Arithmetic { dst, left, right }),
            Operand::Constant(right) => (match op {
                BinaryOp::Add => Op::AddK,
                BinaryOp::Sub => Op::SubK,
                BinaryOp::Mul => Op::MulK,
                BinaryOp::Div => Op::DivK,
                BinaryOp::Mod => Op::ModK,
                _ => return Op::BinaryK(op, Arithmetic { dst, left, right }),
            })(Arithmetic { dst, left, right }),
        }
    }

    /// The inverse of [`Op::binary`].
    pub fn as_binary(&self) -> Option<(BinaryOp, Arithmetic<Operand>)> {
        Some(match *self {
            Op::Add(operands) => (BinaryOp::Add, operands.general()),
            Op::Sub(operands) => (BinaryOp::Sub, operands.general()),
            Op::Mul(operands) => (BinaryOp::Mul, operands.general()),
            Op::Div(operands) => (BinaryOp::Div, operands.general()),
            Op::Mod(operands) => (BinaryOp::Mod, operands.general()),
            Op::AddK(operands) => (BinaryOp::Add, operands.general()),
            Op::SubK(operands) => (BinaryOp::Sub, operands.general()),
            Op::MulK(operands) => (BinaryOp::Mul, operands.general()),
            Op::DivK(operands) => (BinaryOp::Div, operands.general()),
            Op::ModK(operands) => (BinaryOp::Mod, operands.general()),
            Op::Binary(op, operands) => (op, operands.general()),
            Op::BinaryK(op, operands) => (op, operands.general()),
            _ => return None,
        })
    }

    pub fn as_get_index(&self) -> Option<Arithmetic<Operand>> {
        match *self {
            Op::GetIndex(operands) => Some(operands.general()),
            Op::GetIndexK(operands) => Some(operands.general()),
            _ => None,
        }
    }

    pub fn branch(test: Test, left: Reg, right: Operand) -> Op {
        let to = Jump(0);
        match (right, test.op.is_equality()) {
            (Operand::Reg(right), false) => Op::Compare { test, left, to, right },
            (Operand::Constant(right), false) => Op::CompareK { test, left, to, right },
            (Operand::Reg(right), true) => Op::Equal { test, left, to, right },
            (Operand::Constant(right), true) => Op::EqualK { test, left, to, right },
        }
    }

    /// The inverse of [`Op::branch`].
    pub fn as_branch(&self) -> Option<(Test, Reg, Operand, Jump)> {
        match *self {
            Op::Compare { test, left, to, right } | Op::Equal { test, left, to, right } => {
                Some((test, left, right.into(), to))
            }
            Op::CompareK { test, left, to, right } | Op::EqualK { test, left, to, right } => {
                Some((test, left, right.into(), to))
            }
            _ => None,
        }
    }

    pub fn countdown(&self) -> Option<&Cell<i32>> {
        match self {
            Op::Loop { countdown, .. } | Op::ForStep { countdown, .. } => Some(countdown),
            _ => None,
        }
    }

    pub fn falls_through(&self) -> bool {
        match self {
            Op::Builtin { builtin, .. } => !builtin.returns.is_empty(),
            _ => !matches!(
                self,
                Op::Jump { .. } | Op::Loop { .. } | Op::ForStep { .. } | Op::Return { .. }
            ),
        }
    }

    /// Visits the registers that this instruction reads.
    pub fn reads(&self, mut visit: impl FnMut(Reg)) {
        let pair = self.as_binary().map(|(_, operands)| operands).or(self.as_get_index());
        let pair = pair
            .map(|pair| (pair.left, pair.right))
            .or(self.as_branch().map(|(_, left, right, _)| (left, right)));
        if let Some((left, right)) = pair {
            visit(left);
            if let Operand::Reg(right) = right {
                visit(right);
            }
        }
        match *self {
            Op::CheckAssigned { reg, .. }
            | Op::Known { reg, .. }
            | Op::IterateStart { state: reg } => visit(reg),
            Op::GetCell { cell: reg, .. } | Op::GetProperty { receiver: reg, .. } => visit(reg),
            Op::Move { src, .. }
            | Op::SetGlobal { src, .. }
            | Op::DefineGlobal { src, .. }
            | Op::NewCell { src, .. } => visit(src),
            Op::Unary { src, .. }
            | Op::JumpIf { src, .. }
            | Op::Unpack { src, .. }
            | Op::Return { src } => visit(src),
            Op::GetCapture { .. } => visit(Reg::CLOSURE),
            Op::SetCell { cell: reg, src } | Op::SetProperty { receiver: reg, src, .. } => {
                [reg, src].into_iter().for_each(visit)
            }
            Op::SuperMethod { superclass, receiver, .. } => {
                [superclass, receiver].into_iter().for_each(visit)
            }
            Op::ForStep { counter, limit, step, .. } => {
                [counter, limit, step].into_iter().for_each(visit)
            }
            Op::SetIndex { container, index, src } => {
                [container, index, src].into_iter().for_each(visit)
            }
            Op::IterateNext { state, .. } => state.span(3).for_each(visit),
            Op::NewList { first, count, .. }
            | Op::NewTuple { first, count, .. }
            | Op::Builtin { first, count, .. } => first.span(count).for_each(visit),
            Op::Call { base, count, .. } => base.span(count + 1).for_each(visit),
            Op::Invoke { base, count, .. } => base.plus(1).span(count).for_each(visit),
            Op::NewClosure { ref function, .. } => {
                function.captures.iter().map(|capture| capture.register()).for_each(visit)
            }
            _ => {}
        }
    }

    /// Visits the registers that this instruction writes, unless it fails or leaves a loop.
    pub fn writes(&self, mut visit: impl FnMut(Reg)) {
        match *self {
            Op::Unpack { first, count, .. } => first.span(count).for_each(visit),
            Op::IterateNext { dst, state, .. } => [dst, state.plus(1)].into_iter().for_each(visit),
            Op::IterateStart { state } => state.plus(1).span(2).for_each(visit),
            Op::ForStep { counter, .. } => visit(counter),
            _ => self.destination().into_iter().for_each(visit),
        }
    }

    /// The register that gets this instruction's one result.
    pub fn destination(&self) -> Option<Reg> {
        match *self {
            Op::Move { dst, .. }
            | Op::Constant { dst, .. }
            | Op::GetGlobal { dst, .. }
            | Op::GetCapture { dst, .. } => Some(dst),
            Op::NewCell { dst, .. }
            | Op::GetCell { dst, .. }
            | Op::Unary { dst, .. }
            | Op::GetProperty { dst, .. } => Some(dst),
            Op::NewList { dst, .. }
            | Op::NewTuple { dst, .. }
            | Op::NewClosure { dst, .. }
            | Op::SuperMethod { dst, .. } => Some(dst),
            Op::Call { dst, .. } | Op::Invoke { dst, .. } | Op::Builtin { dst, .. } => Some(dst),
            _ => self
                .as_binary()
                .map(|(_, operands)| operands)
                .or(self.as_get_index())
                .map(|operands| operands.dst),
        }
    }
}

/// Defines the two ways to reach an instruction's jump from one list of the instructions with one.
macro_rules! jumping_instructions {
    ($($Op:ident)*) => {
        impl Op {
            pub fn jump(&self) -> Option<Jump> {
                match self { $(Op::$Op { to, .. })|* => Some(*to), _ => None }
            }

            pub(super) fn jump_mut(&mut self) -> Option<&mut Jump> {
                match self { $(Op::$Op { to, .. })|* => Some(to), _ => None }
            }
        }
    };
}
jumping_instructions!(Jump JumpIf Compare CompareK Equal EqualK Loop ForStep IterateNext);

impl<Right: Into<Operand>> Arithmetic<Right> {
    fn general(self) -> Arithmetic<Operand> {
        Arithmetic { dst: self.dst, left: self.left, right: self.right.into() }
    }
}

impl From<Reg> for Operand {
    fn from(reg: Reg) -> Operand {
        Operand::Reg(reg)
    }
}

impl From<Value> for Operand {
    fn from(value: Value) -> Operand {
        Operand::Constant(value)
    }
}
