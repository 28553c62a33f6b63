//! Arithmetic on unboxed ints.

use super::emit::Emitter;
use crate::ir::helpers::Helper;
use crate::ir::{Fit, IntOp};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};

/// A positive int, with its value if that is known.
#[derive(Clone, Copy)]
struct Divisor(Value, Option<i64>);

impl Emitter<'_> {
    pub fn checked_int(&mut self, op: IntOp, left: Value, right: Value, overflow: Block) -> Value {
        let (result, overflows) = match op {
            IntOp::Add => self.ins().sadd_overflow(left, right),
            IntOp::Sub => self.ins().ssub_overflow(left, right),
            IntOp::Mul => self.ins().smul_overflow(left, right),
            IntOp::Shl => {
                let shifted = self.ins().ishl(left, right);
                let back = self.ins().sshr(shifted, right);
                (shifted, self.ins().icmp(IntCC::NotEqual, back, left))
            }
            _ => unreachable!("{op:?} cannot overflow"),
        };
        self.leave_if(overflows, overflow);
        result
    }

    /// Adding or subtracting a constant has overflowed if the result moved the wrong way. That takes
    /// fewer instructions than the overflow flag, which Cranelift copies to a register to test it.
    pub fn checked_step(&mut self, op: IntOp, from: Value, step: i64, overflow: Block) -> Value {
        let amount = self.word(step as u64);
        let result = self.int(op, from, amount, Some(step));
        let goes_up = (op == IntOp::Add) == (step > 0);
        let wrong_way = if goes_up { IntCC::SignedLessThan } else { IntCC::SignedGreaterThan };
        let overflows = self.ins().icmp(wrong_way, result, from);
        self.leave_if(overflows, overflow);
        result
    }

    pub fn require_fit(&mut self, number: Value, fit: Fit, otherwise: Block) {
        let fits = match fit {
            Fit::NotNegative => self.compare_to(IntCC::SignedGreaterThanOrEqual, number, 0),
            Fit::Int32 => {
                let low = self.ins().ireduce(I32, number);
                let extended = self.ins().sextend(I64, low);
                self.ins().icmp(IntCC::Equal, extended, number)
            }
        };
        self.leave_unless(fits, otherwise);
    }

    pub fn int(&mut self, op: IntOp, left: Value, right: Value, known_right: Option<i64>) -> Value {
        let divisor = Divisor(right, known_right);
        match op {
            IntOp::Add => self.ins().iadd(left, right),
            IntOp::Sub => self.ins().isub(left, right),
            IntOp::Mul => match known_right.filter(|factor| factor.count_ones() == 1) {
                Some(power) => self.ins().ishl_imm_u(left, i64::from(power.trailing_zeros())),
                None => self.ins().imul(left, right),
            },
            // A 32-bit move, which takes no time where the processor can rename it.
            IntOp::And if known_right == Some(u32::MAX.into()) => {
                let low = self.ins().ireduce(I32, left);
                self.ins().uextend(I64, low)
            }
            IntOp::And => self.ins().band(left, right),
            IntOp::Or => self.ins().bor(left, right),
            IntOp::Xor => self.ins().bxor(left, right),
            IntOp::Shl => self.ins().ishl(left, right),
            IntOp::Shr => self.ins().sshr(left, right),
            IntOp::WordShr => self.ins().ushr(left, right),
            IntOp::WordDiv => self.ins().udiv(left, right),
            IntOp::WordMod => self.ins().urem(left, right),
            IntOp::WordMulHigh => self.ins().umulhi(left, right),
            IntOp::TruncDiv => self.ins().sdiv(left, right),
            IntOp::UnsignedDiv => self.quotient(left, divisor),
            IntOp::UnsignedMod => self.remainder(left, divisor),
            IntOp::FloorMod => self.floor_mod(left, divisor),
            // For a negative `n`, `n // d` is `!(!n / d)`.
            IntOp::FloorDiv => {
                let sign = self.ins().sshr_imm_u(left, 63);
                let magnitude = self.ins().bxor(left, sign);
                let quotient = self.quotient(magnitude, divisor);
                self.ins().bxor(quotient, sign)
            }
        }
    }

    /// The dividend is not negative. With its 63 bits, a constant divisor's reciprocal fits a word
    /// (Granlund and Montgomery), which spares the correction that 64 bits would need.
    fn quotient(&mut self, dividend: Value, Divisor(divisor, known): Divisor) -> Value {
        let Some(known) = known.filter(|&known| known > 1) else {
            return self.ins().udiv(dividend, divisor);
        };
        let bits = (known - 1).ilog2() + 1;
        let reciprocal = self.word((1_u128 << (63 + bits)).div_ceil(known as u128) as u64);
        let high = self.ins().umulhi(dividend, reciprocal);
        self.ins().ushr_imm_u(high, i64::from(bits - 1))
    }

    fn remainder(&mut self, dividend: Value, divisor: Divisor) -> Value {
        if divisor.1.is_none() {
            return self.ins().urem(dividend, divisor.0);
        }
        let quotient = self.quotient(dividend, divisor);
        let multiple = self.ins().imul(quotient, divisor.0);
        self.ins().isub(dividend, multiple)
    }

    /// For a negative `n`, `n % d` is `d + !(!n % d)`.
    fn floor_mod(&mut self, dividend: Value, divisor: Divisor) -> Value {
        let sign = self.ins().sshr_imm_u(dividend, 63);
        let magnitude = self.ins().bxor(dividend, sign);
        let remainder = self.remainder(magnitude, divisor);
        let (signed, correction) =
            (self.ins().bxor(remainder, sign), self.ins().band(divisor.0, sign));
        self.ins().iadd(signed, correction)
    }

    /// Möller and Granlund's division of two words by one, which multiplies by a reciprocal. It needs
    /// a total that is not negative and a quotient that fits a word.
    pub fn multiply_mod(&mut self, [a, b, c, modulus, reciprocal]: [Value; 5]) -> Value {
        let inline = |out: &mut Self, otherwise| {
            let (product, product_high) = (out.ins().imul(a, b), out.ins().smulhi(a, b));
            let sign = out.ins().sshr_imm_u(c, 63);
            let (low, high) = out.add_double_words((product, product_high), (c, sign));
            let fits = out.ins().icmp(IntCC::UnsignedLessThan, high, modulus);
            out.leave_unless(fits, otherwise);

            // The modulus is positive, so the shift is from 1 to 63, and counts wrap at 64.
            let shift = out.ins().clz(modulus);
            let (divisor, rest) = (out.ins().ishl(modulus, shift), out.ins().ineg(shift));
            let (raised, carried) = (out.ins().ishl(high, shift), out.ins().ushr(low, rest));
            let (low, high) = (out.ins().ishl(low, shift), out.ins().bor(raised, carried));
            let estimate = (out.ins().imul(reciprocal, high), out.ins().umulhi(reciprocal, high));
            let (fraction, quotient) = out.add_double_words(estimate, (low, high));
            let quotient = out.add_constant(quotient, 1);
            let multiple = out.ins().imul(quotient, divisor);
            let remainder = out.ins().isub(low, multiple);
            let more = out.ins().iadd(remainder, divisor);
            let is_too_small = out.ins().icmp(IntCC::UnsignedGreaterThan, remainder, fraction);
            let remainder = out.ins().select(is_too_small, more, remainder);
            let less = out.ins().isub(remainder, divisor);
            let remainder = out.ins().umin(remainder, less);
            out.ins().ushr(remainder, shift)
        };
        self.usually(inline, |out| out.call_rarely(Helper::WideMultiplyMod, &[a, b, c, modulus]))
    }

    /// Each is its low word and its high one.
    fn add_double_words(&mut self, left: (Value, Value), right: (Value, Value)) -> (Value, Value) {
        let [left, right] = [left, right].map(|(low, high)| self.ins().iconcat(low, high));
        let sum = self.ins().iadd(left, right);
        self.ins().isplit(sum)
    }
}
