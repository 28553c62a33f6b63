//! Arithmetic on unboxed floats.

use super::emit::Emitter;
use crate::ir::FloatUnary;
use crate::ir::helpers::Helper;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use steelhead_runtime::{BinaryOp, ops};

impl Emitter<'_> {
    pub fn float(&mut self, op: BinaryOp, left: Value, right: Value) -> Value {
        match op {
            BinaryOp::Add => self.ins().fadd(left, right),
            BinaryOp::Sub => self.ins().fsub(left, right),
            BinaryOp::Mul => self.ins().fmul(left, right),
            BinaryOp::Div => self.ins().fdiv(left, right),
            BinaryOp::Mod | BinaryOp::FloorDiv => self.divide_rounding_down(op, left, right),
            _ => unreachable!("{op:?} is not arithmetic on floats"),
        }
    }

    pub fn float_unary(&mut self, op: FloatUnary, operand: Value) -> Value {
        match op {
            FloatUnary::Neg => self.ins().fneg(operand),
            FloatUnary::Abs => self.ins().fabs(operand),
            FloatUnary::Sqrt => self.ins().sqrt(operand),
            FloatUnary::Floor => self.ins().floor(operand),
            FloatUnary::Ceil => self.ins().ceil(operand),
            FloatUnary::Truncate => self.ins().trunc(operand),
            FloatUnary::Nearest => self.ins().nearest(operand),
        }
    }

    /// Tests all bits but the sign. Comparing as floats would take a second branch, for NaN.
    pub fn compare_float_to_zero(&mut self, condition: IntCC, number: Value) -> Value {
        let bits = self.float_bits(number);
        let magnitude = self.ins().iadd(bits, bits);
        self.compare_to(condition, magnitude, 0)
    }

    /// Each half converts exactly, so their sum is rounded once, and no branch tests the top bit.
    pub fn unsigned_as_float(&mut self, number: Value) -> Value {
        let (high, low) =
            (self.ins().ushr_imm_u(number, 32), self.ins().band_imm_u(number, i64::from(u32::MAX)));
        let [high, low] = [high, low].map(|half| self.ins().fcvt_from_sint(F64, half));
        let scale = self.ins().f64const(2_f64.powi(32));
        let high = self.ins().fmul(high, scale);
        self.ins().fadd(high, low)
    }

    pub fn float_bits(&mut self, number: Value) -> Value {
        self.ins().bitcast(I64, MemFlagsData::new(), number)
    }

    pub fn float_from_bits(&mut self, bits: Value) -> Value {
        self.ins().bitcast(F64, MemFlagsData::new(), bits)
    }

    /// A fused multiply-add rounds only once. So if the remainder that it gives is from zero to
    /// below the divisor, the quotient was the true one.
    fn divide_rounding_down(&mut self, op: BinaryOp, left: Value, right: Value) -> Value {
        let inline = |out: &mut Self, otherwise| {
            let ratio = out.ins().fdiv(left, right);
            let quotient = out.ins().floor(ratio);
            let negated = out.ins().fneg(quotient);
            let remainder = out.ins().fma(negated, right, left);
            let zero = out.ins().f64const(0.0);
            let require = |out: &mut Self, condition, left, right| {
                let holds = out.ins().fcmp(condition, left, right);
                out.leave_unless(holds, otherwise);
            };
            require(out, FloatCC::GreaterThanOrEqual, remainder, zero);
            require(out, FloatCC::LessThan, remainder, right);
            if op == BinaryOp::Mod {
                return remainder;
            }
            let (magnitude, limit) =
                (out.ins().fabs(quotient), out.ins().f64const(ops::LARGEST_EXACT_QUOTIENT));
            require(out, FloatCC::LessThan, magnitude, limit);
            quotient
        };
        self.usually(inline, |out| {
            let helper = if op == BinaryOp::Mod { Helper::FloatMod } else { Helper::FloatFloorDiv };
            let operands = [left, right].map(|operand| out.float_bits(operand));
            let bits = out.call_rarely(helper, &operands);
            out.float_from_bits(bits)
        })
    }
}
