//! Operators.

use super::*;
use crate::bytecode::Jump;
use crate::ir::helpers::Helper;
use steelhead_runtime::{BinaryOp, DivisionByZero, MixedNumbers, UnaryOp, ops};

/// The numbers that native code computes with.
pub(super) const MACHINE_NUMBER: Kinds = Kinds::I64.or(Kinds::FLOAT);

/// An operand with the kinds that it is expected to have.
pub(super) type Expected = (Id, Kinds);

/// Whole powers up to this are multiplied out.
const LARGEST_INLINE_POWER: i64 = 4;

impl Builder<'_> {
    pub(super) fn binary(&mut self, op: BinaryOp, left: Id, right: Id) -> Option<Id> {
        if op.is_equality()
            && let Some(result) = self.equality_with_constant(op, left, right)
        {
            return Some(result);
        }
        let (specialise, feedback) = (self.may_specialise()?, &self.instr().feedback);
        let (left_seen, right_seen) = feedback.number_kinds();
        let (left, right) =
            ((left, self.expected(left, left_seen)), (right, self.expected(right, right_seen)));
        let result = match op {
            _ if !specialise => None,
            BinaryOp::Pow if let Some(power) = self.fold_constants(op, left.0, right.0) => {
                Some(power)
            }
            BinaryOp::Mul if left.1 == Kinds::LIST => self.repeat_literal(left.0, right),
            BinaryOp::Mul if right.1 == Kinds::LIST => self.repeat_literal(right.0, left),
            BinaryOp::In => Some(self.contains(right, left)),
            _ if self.needs_words(op, [left, right]) && (left.1 | right.1).only(Kinds::NUMBER) => {
                self.word_binary(op, left, right)
            }
            _ => self.specialised_binary(op, left, right),
        };
        if result.is_some() {
            return result;
        }
        // Some kinds need the runtime, but the others need not wait for it.
        let mut arms = Vec::new();
        let cannot_fail = op.is_comparison() || matches!(op, BinaryOp::Add | BinaryOp::Sub);
        for kind in [Kinds::INLINE_INT, Kinds::FLOAT] {
            let likely = left_seen.intersects(kind)
                && right_seen.intersects(kind)
                && left.1.intersects(kind)
                && right.1.intersects(kind);
            if likely
                && self.path.is_some()
                && (cannot_fail || kind == Kinds::FLOAT && op == BinaryOp::Mul)
            {
                self.arm_for_kind(&mut arms, kind, op, left.0, right.0);
            }
        }
        self.last_arm(&mut arms, |this| Some(this.generic_binary(op, left.0, right.0, specialise)));
        self.join(arms)
    }

    pub(super) fn generic_binary(
        &mut self,
        op: BinaryOp,
        left: Id,
        right: Id,
        has_feedback: bool,
    ) -> Id {
        if op.is_equality() && has_feedback {
            let operands = self.all_boxed(&[left, right]);
            let equal = self.call_helper(Helper::Equal, Writes::Nothing, &operands, Kinds::BOOL);
            let equal = self.unbox(equal, Type::BOOL);
            return if op == BinaryOp::Eq { equal } else { self.not(equal) };
        }
        let kinds = if op.is_comparison() || op == BinaryOp::In {
            Kinds::BOOL
        } else {
            Kinds::ANY - Kinds::UNSET
        };
        if !self.instr().feedback.has_run() {
            return self.generic(&[left, right], Writes::Nothing, kinds);
        }
        let args = [self.graph.int(op as i64), self.boxed(left), self.boxed(right)];
        self.call_helper(Helper::Binary, Writes::Nothing, &args, kinds)
    }

    /// An arm for when both operands are inline ints, or both floats.
    fn arm_for_kind(
        &mut self,
        arms: &mut Vec<Path>,
        kind: Kinds,
        op: BinaryOp,
        left: Id,
        right: Id,
    ) {
        let (left_is, right_is) = (self.is_kind(left, kind), self.is_kind(right, kind));
        let both = self.logic(BinaryOp::BitAnd, left_is, right_is);
        self.arm(arms, both, |this| {
            let (left, right) = ((this.refine(left, kind), kind), (this.refine(right, kind), kind));
            let inline = if kind == Kinds::FLOAT {
                this.float_binary(op, left, right)
            } else {
                this.int_binary(op, left, right)
            };
            inline.or_else(|| Some(this.generic_binary(op, left.0, right.0, false)))
        });
    }

    fn specialised_binary(&mut self, op: BinaryOp, left: Expected, right: Expected) -> Option<Id> {
        if left.1.only(MACHINE_NUMBER) && right.1.only(MACHINE_NUMBER) {
            return self.number_binary(op, left, right);
        } else if op.is_equality() {
            return self.equality(op, left, right);
        } else if op != BinaryOp::Add || left.1 != Kinds::STRING || right.1 != Kinds::STRING {
            return None;
        }
        let strings = [self.object(left.0, Kinds::STRING), self.object(right.0, Kinds::STRING)];
        Some(self.call_helper(Helper::Concat, Writes::Nothing, &strings, Kinds::STRING))
    }

    pub(super) fn number_binary(
        &mut self,
        op: BinaryOp,
        left: Expected,
        right: Expected,
    ) -> Option<Id> {
        if left.1.only(Kinds::I64) && right.1.only(Kinds::I64) {
            return self.int_binary(op, left, right);
        } else if left.1 == Kinds::FLOAT
            || right.1 == Kinds::FLOAT
            || op == BinaryOp::Div && self.rt.rules.mixed_numbers == MixedNumbers::Round
        {
            return self.float_binary(op, left, right);
        } else if !(op.is_comparison()
            || matches!(op, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul))
        {
            return None;
        }
        // Two ints give an int, and anything else a float.
        let (left_is_int, right_is_int) =
            (self.is_kind(left.0, Kinds::I64), self.is_kind(right.0, Kinds::I64));
        let both_ints = self.logic(BinaryOp::BitAnd, left_is_int, right_is_int);
        let feedback = &self.instr().feedback;
        let mut arms = Vec::new();
        if feedback.has_seen_usual() || feedback.has(Seen::INT_PAIR) {
            self.arm(&mut arms, both_ints, |this| {
                let (left, right) =
                    (this.refine(left.0, Kinds::I64), this.refine(right.0, Kinds::I64));
                this.int_binary(op, (left, Kinds::I64), (right, Kinds::I64))
            });
        } else {
            let some_float = self.not(both_ints);
            self.guard(some_float, some_float, ExitReason::Type);
        }
        self.last_arm(&mut arms, |this| {
            this.float_binary(op, left, right)
                .or_else(|| Some(this.generic_binary(op, left.0, right.0, false)))
        });
        self.join(arms)
    }

    /// Emits nothing if it gives `None`.
    fn int_binary(&mut self, op: BinaryOp, left: Expected, right: Expected) -> Option<Id> {
        let exponent = self
            .graph
            .const_int(right.0)
            .filter(|exponent| (1..=LARGEST_INLINE_POWER).contains(exponent));
        match op {
            BinaryOp::Div => return self.float_binary(op, left, right),
            BinaryOp::Pow if exponent.is_none() => return None,
            _ => {}
        }
        let (left, right) = (self.int(left.0, left.1), self.int(right.0, right.1));
        let checked = |this: &mut Self, op, left, right| {
            this.emit_checked(Op::Int(op), &[left, right], Type::INT, ExitReason::Overflow)
        };
        Some(match op {
            BinaryOp::Add => checked(self, IntOp::Add, left, right),
            BinaryOp::Sub => checked(self, IntOp::Sub, left, right),
            BinaryOp::Mul => checked(self, IntOp::Mul, left, right),
            BinaryOp::Pow => {
                (1..exponent?).fold(left, |power, _| checked(self, IntOp::Mul, power, left))
            }
            // No overflow within the operand can show through a mask that is not negative.
            BinaryOp::BitAnd if self.graph.is_plainly_not_negative(right) => {
                let low = self.low_word(left);
                self.int_op(IntOp::And, low, right)
            }
            BinaryOp::BitAnd => self.int_op(IntOp::And, left, right),
            BinaryOp::BitOr => self.int_op(IntOp::Or, left, right),
            BinaryOp::BitXor => self.int_op(IntOp::Xor, left, right),
            BinaryOp::Shl | BinaryOp::Shr => {
                let count = self.shift_count(right);
                if op == BinaryOp::Shl {
                    checked(self, IntOp::Shl, left, count)
                } else {
                    self.int_op(IntOp::Shr, left, count)
                }
            }
            BinaryOp::TruncDiv => {
                let divisor = self.positive(right);
                self.int_op(IntOp::TruncDiv, left, divisor)
            }
            BinaryOp::FloorDiv => {
                self.divide_down([IntOp::FloorDiv, IntOp::UnsignedDiv], left, right)
            }
            BinaryOp::Mod if self.only_wraps(left, right) => self.wrap_round(left, right),
            BinaryOp::Mod => self.divide_down([IntOp::FloorMod, IntOp::UnsignedMod], left, right),
            _ => self.compare(op, left, right),
        })
    }

    /// Whether `%` looks like that in `(i + 1) % n` or `(a + b) % m`, which need no division.
    fn only_wraps(&self, dividend: Id, modulus: Id) -> bool {
        matches!(self.graph[dividend].op, Op::Int(IntOp::Add | IntOp::Sub))
            && self.graph.const_int(modulus).is_none_or(|modulus| modulus.count_ones() > 1)
            && !self.instr().feedback.has(Seen::FAR_DIVIDEND)
            && self.instr().op.as_binary().is_some()
    }

    /// Adds or subtracts the modulus once, and checks that this was enough.
    fn wrap_round(&mut self, mut number: Id, modulus: Id) -> Id {
        let modulus = self.positive(modulus);
        if self.instr().feedback.has(Seen::NEGATIVE) {
            let (is_negative, more) = (
                self.compare_to(BinaryOp::Lt, number, 0),
                self.int_op(IntOp::Add, number, modulus),
            );
            number = self.select(is_negative, more, number);
        }
        let (is_beyond, less) =
            (self.compare(BinaryOp::Ge, number, modulus), self.int_op(IntOp::Sub, number, modulus));
        let number = self.select(is_beyond, less, number);
        self.emit_checked(Op::CheckBounds, &[number, modulus], Type::INT, ExitReason::Operand)
    }

    /// Dividing takes fewer steps if the dividend has never been negative.
    fn divide_down(&mut self, [signed, unsigned]: [IntOp; 2], dividend: Id, divisor: Id) -> Id {
        let divisor = self.positive(divisor);
        if self.graph.const_int(divisor).is_some_and(|divisor| divisor.count_ones() == 1) {
            let dividend =
                if signed == IntOp::FloorMod { self.low_word(dividend) } else { dividend };
            return self.int_op(signed, dividend, divisor);
        } else if self.instr().feedback.has(Seen::NEGATIVE) {
            return self.int_op(signed, dividend, divisor);
        }
        let dividend = self.not_negative(dividend);
        self.int_op(unsigned, dividend, divisor)
    }

    pub(super) fn positive(&mut self, number: Id) -> Id {
        let is_positive = self.compare_to(BinaryOp::Gt, number, 0);
        self.guard(number, is_positive, ExitReason::Operand)
    }

    /// Emits nothing if it gives `None`.
    fn float_binary(&mut self, op: BinaryOp, left: Expected, right: Expected) -> Option<Id> {
        let divides = matches!(op, BinaryOp::Div | BinaryOp::Mod | BinaryOp::FloorDiv);
        let is_arithmetic = divides || matches!(op, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul);
        if !(is_arithmetic || op.is_comparison() || op == BinaryOp::Pow) {
            return None;
        }
        // Only the ratio of two ints is exact, and dividing by a power of two does not round.
        let is_ratio = op == BinaryOp::Div
            && left.1 != Kinds::FLOAT
            && right.1 != Kinds::FLOAT
            && self.graph.const_int(right.0).is_none_or(|divisor| divisor.count_ones() != 1);
        let must_be_exact =
            self.rt.rules.mixed_numbers == MixedNumbers::Exact && (op.is_comparison() || is_ratio);
        let [left, right] = [left, right].map(|(value, kinds)| {
            if !must_be_exact || kinds == Kinds::FLOAT {
                return self.float(value, kinds);
            }
            let converts_exactly = self.is_kind(value, Kinds::INLINE_INT | Kinds::FLOAT);
            self.guard(converts_exactly, converts_exactly, ExitReason::Operand);
            self.float(value, kinds)
        });
        let zero = self.graph.float(0.0);
        let may_divide_by_zero =
            op == BinaryOp::Div && self.rt.rules.division_by_zero == DivisionByZero::Ieee;
        let is_safe = match op {
            _ if divides && !may_divide_by_zero => self.compare(BinaryOp::Ne, right, zero),
            BinaryOp::Pow => {
                let (base, exponent) = (
                    self.compare(BinaryOp::Ne, left, zero),
                    self.compare(BinaryOp::Ge, right, zero),
                );
                self.logic(BinaryOp::BitOr, base, exponent)
            }
            _ => self.graph.bool(true),
        };
        self.guard(is_safe, is_safe, ExitReason::Operand);
        Some(match op {
            _ if is_arithmetic => self.emit(Op::Float(op), &[left, right], Type::FLOAT),
            BinaryOp::Pow if self.graph.const_float(right) == Some(2.0) => {
                self.emit(Op::Float(BinaryOp::Mul), &[left, left], Type::FLOAT)
            }
            BinaryOp::Pow => {
                let address = ops::float_pow as *const () as usize;
                self.emit(Op::FloatCall(address), &[left, right], Type::FLOAT)
            }
            _ => self.compare(op, left, right),
        })
    }

    pub(super) fn unary(&mut self, op: UnaryOp, operand: Id) -> Option<Id> {
        let specialise = self.may_specialise()?;
        let kinds = self.expected(operand, self.instr().feedback.number_kinds().0);
        if op == UnaryOp::Not {
            let truth = specialise.then(|| self.truth((operand, kinds))).flatten();
            return Some(
                truth
                    .map(|truth| self.not(truth))
                    .unwrap_or_else(|| self.generic(&[operand], Writes::Nothing, Kinds::BOOL)),
            );
        }
        let from = self.graph.int(if op == UnaryOp::Neg { 0 } else { -1 });
        let on_int = |this: &mut Self, operand| {
            this.int_binary(BinaryOp::Sub, (from, Kinds::INLINE_INT), (operand, kinds & Kinds::I64))
        };
        let operands = [(from, Kinds::INLINE_INT), (operand, kinds)];
        if specialise && kinds.only(Kinds::INT) && self.needs_words(BinaryOp::Sub, operands) {
            let result = self.word_binary(BinaryOp::Sub, operands[0], operands[1]);
            return result.or_else(|| self.generic_value(&[operand], Writes::Nothing));
        } else if specialise && kinds.only(Kinds::I64) {
            return on_int(self, operand);
        } else if !specialise || op != UnaryOp::Neg || !kinds.only(MACHINE_NUMBER) {
            return self.generic_value(&[operand], Writes::Nothing);
        }
        let mut arms = Vec::new();
        if kinds != Kinds::FLOAT {
            let is_int = self.is_kind(operand, Kinds::I64);
            self.arm(&mut arms, is_int, |this| {
                let operand = this.refine(operand, Kinds::I64);
                on_int(this, operand)
            });
        }
        self.last_arm(&mut arms, |this| {
            let operand = this.unbox(operand, Type::FLOAT);
            Some(this.emit(Op::FloatUnary(FloatUnary::Neg), &[operand], Type::FLOAT))
        });
        self.join(arms)
    }

    pub(super) fn multiply_reduce(
        &mut self,
        reduce: BinaryOp,
        dst: Reg,
        [a, b, m]: [Reg; 3],
        addend: Option<Reg>,
    ) {
        let c = addend.map(|c| self.get(c)).unwrap_or_else(|| self.graph.int(0));
        let operands = [self.get(a), self.get(b), c, self.get(m)];
        match self.may_specialise() {
            Some(true) => {}
            Some(false) if !self.instr().feedback.has_run() => {
                self.generic(&operands, Writes::Nothing, Kinds::NIL);
                return;
            }
            // The instructions that follow do the same a step at a time.
            _ => return,
        }
        let seen = self.instr().feedback.number_kinds().0;
        let [a, b, c, m] = operands.map(|operand| self.int(operand, seen));
        let m = self.positive(m);
        let mask = match self.graph.const_int(m).filter(|m| m.count_ones() == 1) {
            _ if reduce == BinaryOp::BitAnd => Some(m),
            power_of_two => power_of_two.map(|m| self.graph.int(m - 1)),
        };
        let result = match mask {
            Some(mask) => {
                let [a, b, c] = [a, b, c].map(|operand| self.low_word(operand));
                let product = self.int_op(IntOp::Mul, a, b);
                let sum = self.int_op(IntOp::Add, product, c);
                self.int_op(IntOp::And, sum, mask)
            }
            None if self.instr().feedback.has(Seen::OVERFLOW) => {
                self.wide_multiply_mod([a, b, c], m)
            }
            None => {
                let mut checked = |op, left, right| {
                    self.emit_checked(Op::Int(op), &[left, right], Type::INT, ExitReason::Overflow)
                };
                let product = checked(IntOp::Mul, a, b);
                let sum = checked(IntOp::Add, product, c);
                self.divide_down([IntOp::FloorMod, IntOp::UnsignedMod], sum, m)
            }
        };
        self.set(dst, result);
        self.jump(Jump(3 + i32::from(addend.is_some())));
    }
}
