//! Random numbers, drawn in line from the runtime's own generator.
//!
//! ```text
//! random_int(1, 7)    ──▶    v0: i64 = draw 6
//!                            v1: i64 = add v0, 1
//! ```
//!
//! A draw is an effect: no pass moves, shares or drops it, and no later exit resumes before it. The
//! checks of the bounds come first, so an exit never repeats one. The first use seeds the
//! generator, which only the built-in does; so code that is compiled before then calls the
//! built-in.

use super::arithmetic::Expected;
use super::*;
use steelhead_runtime::BinaryOp;
use steelhead_runtime::ops::random::{RANDOM_FLOAT_BITS, is_seeded};

impl Builder<'_> {
    /// Emits nothing if it gives `None`.
    pub(super) fn random_float(&mut self) -> Option<Id> {
        if !is_seeded(self.rt) {
            return None;
        }
        let dropped = self.graph.int((u64::BITS - RANDOM_FLOAT_BITS).into());
        let drawn = self.emit(Op::Draw, &[], Type::INT);
        let kept = self.int_op(IntOp::WordShr, drawn, dropped);
        let whole = self.emit(Op::ToFloat, &[kept], Type::FLOAT);
        let scale = self.graph.float(((1_u64 << RANDOM_FLOAT_BITS) as f64).recip());
        Some(self.emit(Op::Float(BinaryOp::Mul), &[whole, scale], Type::FLOAT))
    }

    /// Emits nothing if it gives `None`.
    pub(super) fn random_int(&mut self, low: Expected, high: Expected) -> Option<Id> {
        if !is_seeded(self.rt) {
            return None;
        }
        let (low, high) = (self.int(low.0, low.1), self.int(high.0, high.1));
        let count =
            self.emit_checked(Op::Int(IntOp::Sub), &[high, low], Type::INT, ExitReason::Overflow);
        let has_choice = self.compare_to(BinaryOp::Gt, count, 0);
        let count = self.guard(count, has_choice, ExitReason::Operand);
        let offset = self.emit(Op::Draw, &[count], Type::INT);
        Some(self.int_op(IntOp::Add, offset, low))
    }
}
