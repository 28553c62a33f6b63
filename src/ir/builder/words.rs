//! Arithmetic on ints beyond 64 signed bits, in machine words.
//!
//! Hashes and generators keep 64 unsigned bits, and pass through wider values on the way:
//!
//! ```text
//! hash = (hash * 0x100000001b3) & 0xffffffffffffffff
//! ```
//!
//! An int that has always been from 0 to 2⁶⁴ - 1 is *unsigned*. Any other result is an `Exact`
//! instruction, which would make a big int. But the low 64 bits of a sum, a difference, a product,
//! a left shift or a bitwise operation depend only on the low 64 bits of its operands. So a mask
//! asks its operand for just its *low word*, and gets that by wrapping arithmetic. In the same way
//! `%` asks only for a *residue*. The `Exact` instruction is then left unused, or is needed only by
//! an exit, which computes it.

use super::arithmetic::Expected;
use super::*;
use steelhead_runtime::{BigInt, BinaryOp, IBig};

/// The operands, counted with their repeats, of one tree of `Exact` instructions. It bounds the
/// size of the result too, so that computing that cannot fail.
const LARGEST_EXACT_TREE: usize = 24;
/// How far into arithmetic that is checked for overflow a mask looks.
const DEEPEST_WRAPPING: usize = 4;

fn wrapping(op: BinaryOp) -> Option<IntOp> {
    Some(match op {
        BinaryOp::Add => IntOp::Add,
        BinaryOp::Sub => IntOp::Sub,
        BinaryOp::Mul => IntOp::Mul,
        BinaryOp::Shl => IntOp::Shl,
        BinaryOp::BitAnd => IntOp::And,
        BinaryOp::BitOr => IntOp::Or,
        BinaryOp::BitXor => IntOp::Xor,
        _ => return None,
    })
}

impl Builder<'_> {
    /// Whether signed 64-bit arithmetic will not do, or would waste what is known of an operand.
    pub(super) fn needs_words(&self, op: BinaryOp, operands: [Expected; 2]) -> bool {
        let is_bitwise = op.is_comparison()
            || matches!(op, BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor | BinaryOp::Shr);
        let is_wide = |&(value, kinds): &Expected| {
            kinds.intersects(Kinds::BIG_INT)
                || self.is_exact(value)
                || is_bitwise && self.graph[value].ty.rep == Rep::Unsigned
        };
        self.instr().feedback.has(Seen::OVERFLOW) || operands.iter().any(is_wide)
    }

    /// `None` calls for the generic form. Only checks of the operands have then been emitted.
    pub(super) fn word_binary(
        &mut self,
        op: BinaryOp,
        left: Expected,
        right: Expected,
    ) -> Option<Id> {
        if !self.uses(Pass::Words) {
            return None;
        } else if let Some(folded) = self.fold_constants(op, left.0, right.0) {
            return Some(folded);
        } else if left.1 == Kinds::FLOAT || right.1 == Kinds::FLOAT {
            return self.word_with_float(op, left, right);
        } else if !self.can_be_word(left, Seen::HUGE_LEFT)
            || !self.can_be_word(right, Seen::HUGE_RIGHT)
        {
            return None;
        }
        let (left, right) = (self.word_operand(left), self.word_operand(right));
        let are_words = self.is_word(left) && self.is_word(right);
        match op {
            BinaryOp::BitAnd => self.mask(left, right),
            BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul | BinaryOp::BitOr | BinaryOp::BitXor => {
                self.unsigned_or_exact(op, left, right)
            }
            BinaryOp::Shl if self.is_word(right) => {
                let count = self.shift_count(right);
                self.unsigned_or_exact(op, left, count)
            }
            BinaryOp::Shr if self.is_word(right) => self.shift_right(left, right),
            BinaryOp::Mod => self.modulo(left, right),
            BinaryOp::FloorDiv if are_words => self.divide(IntOp::WordDiv, left, right),
            BinaryOp::Div if self.is_word(left) => {
                // Dividing by a power of two only moves the point, so the rounding is the same.
                let divisor =
                    self.constant_i128(right).filter(|&d| d > 0 && d.count_ones() == 1)?;
                let (left, scale) =
                    (self.emit(Op::ToFloat, &[left], Type::FLOAT), 1.0 / divisor as f64);
                let scale = self.graph.float(scale);
                Some(self.emit(Op::Float(BinaryOp::Mul), &[left, scale], Type::FLOAT))
            }
            _ if op.is_comparison() && are_words && self.is_never_negative() => {
                let (left, right) = (self.unsigned(left), self.unsigned(right));
                Some(self.compare(op, left, right))
            }
            _ => None,
        }
    }

    /// The low 64 bits of an int that is in a register or exact.
    pub(super) fn low_word(&mut self, value: Id) -> Id {
        self.low_word_within(value, if self.uses(Pass::Words) { DEEPEST_WRAPPING } else { 0 })
    }

    fn low_word_within(&mut self, value: Id, depth: usize) -> Id {
        let value = self.graph.unboxed(value);
        let Inst { op, ref args, ty, exit, .. } = self.graph[value];
        let (op, depth) = match op {
            Op::Exact(op) => (wrapping(op).expect("exact operations wrap"), depth),
            Op::Int(op @ (IntOp::Add | IntOp::Sub | IntOp::Mul | IntOp::Shl))
                if depth > 0 && exit.is_some() =>
            {
                (op, depth - 1)
            }
            Op::Int(op @ (IntOp::Or | IntOp::Xor)) if depth > 0 => (op, depth - 1),
            _ if ty.rep == Rep::Unsigned => return self.emit(Op::Reinterpret, &[value], Type::INT),
            _ => {
                let constant = self.constant_i128(value);
                return constant.map_or(value, |number| self.graph.int(number as i64));
            }
        };
        let (left, right) = (args[0], args[1]);
        let low_left = self.low_word_within(left, depth);
        let low_right = self.low_word_within(right, if op == IntOp::Shl { 0 } else { depth });
        if exit.is_none() && ty.rep == Rep::Int && (low_left, low_right) == (left, right) {
            return value;
        }
        self.int_op(op, low_left, low_right)
    }

    fn is_exact(&self, value: Id) -> bool {
        matches!(self.graph[value].op, Op::Exact(_))
    }

    fn is_word(&self, value: Id) -> bool {
        matches!(self.graph[value].ty.rep, Rep::Int | Rep::Unsigned)
    }

    fn is_never_negative(&self) -> bool {
        !self.instr().feedback.has(Seen::NEGATIVE)
    }

    pub(super) fn constant_i128(&self, value: Id) -> Option<i128> {
        let bits = self.graph.const_bits(value)?;
        match self.graph[value].ty.rep {
            Rep::Int => Some((bits as i64).into()),
            Rep::Unsigned => Some(bits.into()),
            _ => i128::try_from(self.constant_value(value)?.cast::<BigInt>()?.get()).ok(),
        }
    }

    /// Such as `2 ** 64` and `(1 << 64) - 1`.
    pub(super) fn fold_constants(&mut self, op: BinaryOp, left: Id, right: Id) -> Option<Id> {
        let (left, right) = (self.constant_i128(left)?, self.constant_i128(right)?);
        let result = match op {
            BinaryOp::Add => left.checked_add(right),
            BinaryOp::Sub => left.checked_sub(right),
            BinaryOp::Mul => left.checked_mul(right),
            BinaryOp::Pow => left.checked_pow(right.try_into().ok()?),
            BinaryOp::Shl => left.checked_mul(2_i128.checked_pow(right.try_into().ok()?)?),
            _ => None,
        };
        let (rt, result) = (self.rt, IBig::from(result?));
        Some(self.constant(rt.without_collecting(|| rt.keep(Value::big(rt, result)))))
    }

    fn can_be_word(&self, (value, kinds): Expected, huge: Seen) -> bool {
        let is_known =
            self.is_word(value) || self.is_exact(value) || self.constant_i128(value).is_some();
        let is_tagged = self.graph[value].ty.rep == Rep::Tagged;
        is_known || is_tagged && kinds.only(Kinds::INT) && !self.instr().feedback.has(huge)
    }

    /// Gives an int in a register, an exact one or a constant.
    fn word_operand(&mut self, (value, kinds): Expected) -> Id {
        match self.graph[value].ty.rep {
            Rep::Tagged if self.is_exact(value) => value,
            Rep::Tagged if kinds.intersects(Kinds::BIG_INT) => self.unsigned(value),
            Rep::Tagged => self.int(value, kinds),
            _ => value,
        }
    }

    fn unsigned(&mut self, value: Id) -> Id {
        self.unbox(value, Type::UNSIGNED)
    }

    /// The bits of an int that is checked not to be negative.
    fn unsigned_bits(&mut self, value: Id) -> Id {
        if self.graph[value].ty.rep == Rep::Int {
            self.not_negative(value)
        } else {
            self.low_word(value)
        }
    }

    pub(super) fn not_negative(&mut self, number: Id) -> Id {
        let ty = self.graph[number].ty;
        self.emit_checked(Op::CheckFits(Fit::NotNegative), &[number], ty, ExitReason::Operand)
    }

    fn bits_as_unsigned(&mut self, bits: Id) -> Id {
        self.emit(Op::Reinterpret, &[bits], Type::UNSIGNED)
    }

    fn word_with_float(&mut self, op: BinaryOp, left: Expected, right: Expected) -> Option<Id> {
        let is_plain = matches!(op, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul | BinaryOp::Div);
        let mut floats = Vec::new();
        for (operand, huge) in [(left, Seen::HUGE_LEFT), (right, Seen::HUGE_RIGHT)] {
            floats.push(match self.constant_i128(operand.0) {
                _ if !is_plain || self.is_exact(operand.0) => return None,
                _ if operand.1 == Kinds::FLOAT => operand.0,
                Some(number) => self.graph.float(number as f64),
                None if self.can_be_word(operand, huge) => {
                    let number = self.word_operand(operand);
                    self.emit(Op::ToFloat, &[number], Type::FLOAT)
                }
                None => return None,
            });
        }
        self.number_binary(op, (floats[0], Kinds::FLOAT), (floats[1], Kinds::FLOAT))
    }

    fn mask(&mut self, left: Id, right: Id) -> Option<Id> {
        let is_signed = |value: Id| self.graph[value].ty.rep == Rep::Int;
        let is_unsigned = |value: Id| self.graph[value].ty.rep == Rep::Unsigned;
        let is_plain = |value: Id| self.graph.is_plainly_not_negative(value);
        // The result is no greater than an operand that is not negative, so it fits what that does.
        let (value, mask) = if is_plain(right) || is_plain(left) {
            if is_plain(right) { (left, right) } else { (right, left) }
        } else if is_unsigned(left) || is_unsigned(right) {
            let (left, right) = (self.low_word(left), self.low_word(right));
            let bits = self.int_op(IntOp::And, left, right);
            return Some(self.bits_as_unsigned(bits));
        } else if is_signed(left) && is_signed(right) {
            return Some(self.int_op(IntOp::And, left, right));
        } else if (is_signed(left) || is_signed(right))
            && !self.instr().feedback.has(Seen::OVERFLOW)
        {
            let (value, mask) = if is_signed(right) { (left, right) } else { (right, left) };
            (value, self.not_negative(mask))
        } else {
            return self.exact(BinaryOp::BitAnd, left, right);
        };
        let low = self.low_word(value);
        Some(self.int_op(IntOp::And, low, mask))
    }

    fn unsigned_or_exact(&mut self, op: BinaryOp, left: Id, right: Id) -> Option<Id> {
        let stays_unsigned =
            self.is_never_negative() && !self.instr().feedback.has(Seen::HUGE_RESULT);
        if !(stays_unsigned && self.is_word(left) && self.is_word(right)) {
            return self.exact(op, left, right);
        }
        let (left, right) = (self.unsigned_bits(left), self.unsigned_bits(right));
        let bits = self.int_op(wrapping(op)?, left, right);
        let [result, left_word, right_word] =
            [bits, left, right].map(|bits| self.bits_as_unsigned(bits));
        let fits = match op {
            BinaryOp::Add => self.compare(BinaryOp::Ge, result, left_word),
            BinaryOp::Sub => self.compare(BinaryOp::Ge, left_word, right_word),
            BinaryOp::Mul => {
                let high = self.int_op(IntOp::WordMulHigh, left, right);
                self.compare_to(BinaryOp::Eq, high, 0)
            }
            BinaryOp::Shl => {
                let back = self.int_op(IntOp::WordShr, bits, right);
                self.compare(BinaryOp::Eq, back, left)
            }
            _ => return Some(result),
        };
        self.guard(fits, fits, ExitReason::Overflow);
        Some(result)
    }

    fn exact(&mut self, op: BinaryOp, left: Id, right: Id) -> Option<Id> {
        let (mut pending, mut leaves) = (vec![left, right], 0);
        while let Some(operand) = pending.pop() {
            match self.is_exact(operand) {
                true => pending.extend(&self.graph[operand].args),
                false => leaves += 1,
            }
        }
        let operands = self.all_boxed(&[left, right]);
        (leaves <= LARGEST_EXACT_TREE)
            .then(|| self.emit(Op::Exact(op), &operands, Type::tagged(Kinds::INT)))
    }

    pub(super) fn shift_count(&mut self, count: Id) -> Id {
        let args = [self.int(count, Kinds::INLINE_INT), self.graph.int(i64::BITS.into())];
        self.emit_checked(Op::CheckBounds, &args, Type::INLINE_INT, ExitReason::Operand)
    }

    fn shift_right(&mut self, value: Id, count: Id) -> Option<Id> {
        let (bits, count) = match (self.graph[value].op, self.graph.const_int(count)) {
            _ if self.graph[value].ty.rep == Rep::Int => {
                let count = self.shift_count(count);
                return Some(self.int_op(IntOp::Shr, value, count));
            }
            _ if self.is_word(value) => (self.low_word(value), self.shift_count(count)),
            (Op::Exact(BinaryOp::Mul), Some(count @ 64..128)) if self.is_never_negative() => {
                let [a, b] =
                    [0, 1].map(|position| self.graph.unboxed(self.graph[value].args[position]));
                if !self.is_word(a) || !self.is_word(b) {
                    return None;
                }
                let (a, b) = (self.unsigned_bits(a), self.unsigned_bits(b));
                (self.int_op(IntOp::WordMulHigh, a, b), self.graph.int(count - 64))
            }
            _ => return None,
        };
        let shifted = self.int_op(IntOp::WordShr, bits, count);
        Some(self.bits_as_unsigned(shifted))
    }

    fn divide(&mut self, op: IntOp, left: Id, right: Id) -> Option<Id> {
        if !self.is_never_negative() {
            return None;
        }
        let (left, right) = (self.unsigned_bits(left), self.unsigned_bits(right));
        let is_not_zero = self.compare_to(BinaryOp::Ne, right, 0);
        let right = self.guard(right, is_not_zero, ExitReason::Operand);
        let result = self.int_op(op, left, right);
        Some(self.bits_as_unsigned(result))
    }

    fn modulo(&mut self, left: Id, right: Id) -> Option<Id> {
        let is_mask =
            |&modulus: &i128| (1..=1 << 64).contains(&modulus) && modulus.count_ones() == 1;
        if let Some(modulus) = self.constant_i128(right).filter(is_mask) {
            let mask = match i64::try_from(modulus - 1) {
                Ok(mask) => self.graph.int(mask),
                Err(_) => self.graph.constant(u64::MAX, Type::UNSIGNED),
            };
            return self.mask(left, mask);
        } else if self.graph[right].ty.rep != Rep::Int {
            return (self.is_word(left) && self.is_word(right))
                .then(|| self.divide(IntOp::WordMod, left, right))?;
        }
        let modulus = self.positive(right);
        let residue = self.residue(left, modulus)?;
        let is_reduced = self.graph[left].ty.rep != Rep::Int;
        Some(if is_reduced { residue } else { self.int_op(IntOp::FloorMod, residue, modulus) })
    }

    /// A signed int that is congruent to `value`, and less than the modulus unless it is `value`.
    fn residue(&mut self, value: Id, modulus: Id) -> Option<Id> {
        let value = self.graph.unboxed(value);
        let Op::Exact(op) = self.graph[value].op else {
            return match self.graph[value].ty.rep {
                Rep::Int => Some(value),
                Rep::Unsigned => {
                    let bits = self.low_word(value);
                    Some(self.int_op(IntOp::WordMod, bits, modulus))
                }
                _ => None,
            };
        };
        let [left, right] = [0, 1].map(|position| self.graph[value].args[position]);
        let (left, right) = (self.residue(left, modulus)?, self.residue(right, modulus)?);
        let [zero, one, minus_one] = [0, 1, -1].map(|number| self.graph.int(number));
        let parts = match op {
            BinaryOp::Mul => [left, right, zero],
            BinaryOp::Add => [left, one, right],
            BinaryOp::Sub => [right, minus_one, left],
            _ => return None,
        };
        Some(self.wide_multiply_mod(parts, modulus))
    }

    /// `(a * b + c) % modulus`, through 128 bits. The modulus has been checked.
    pub(super) fn wide_multiply_mod(&mut self, [a, b, c]: [Id; 3], modulus: Id) -> Id {
        let reciprocal = self.emit(Op::WideReciprocal, &[modulus], Type::INT);
        self.emit(Op::MultiplyMod, &[a, b, c, modulus, reciprocal], Type::INT)
    }
}
