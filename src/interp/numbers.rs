//! The interpreter's inline cases for numbers. Each gives `None` to leave the rest to the runtime.

use crate::bytecode::{Feedback, Seen, Test};
use steelhead_runtime::{BinaryOp, Kinds, Value, ops};

/// Two numbers as floats, unless both are ints or either is on the heap.
#[inline(always)]
fn floats(feedback: &Feedback, left: Value, right: Value) -> Option<(f64, f64)> {
    match (left.as_float(), right.as_float()) {
        (Some(left), Some(right)) => {
            feedback.saw_floats();
            Some((left, right))
        }
        (Some(left), None) => {
            let right = right.as_inline_int()?;
            feedback.saw_kinds(Kinds::FLOAT, Kinds::INLINE_INT);
            Some((left, right as f64))
        }
        (None, right) => {
            let (left, right) = (left.as_inline_int()?, right?);
            feedback.saw_kinds(Kinds::INLINE_INT, Kinds::FLOAT);
            Some((left as f64, right))
        }
    }
}

#[inline(always)]
pub fn binary(op: BinaryOp, feedback: &Feedback, left: Value, right: Value) -> Option<Value> {
    if left.both_inline_ints(right) {
        feedback.saw_usual();
        let unboxed = |bits: i64| bits >> Value::TAG_BITS;
        // SAFETY: both tags are zero, and none of these operations sets a bit there.
        unsafe {
            match op {
                BinaryOp::Add => return left.combine_inline(right, i64::checked_add),
                BinaryOp::Sub => return left.combine_inline(right, i64::checked_sub),
                BinaryOp::Mul => {
                    return left.combine_inline(right, |a, b| a.checked_mul(unboxed(b)));
                }
                BinaryOp::BitAnd => return left.combine_inline(right, |a, b| Some(a & b)),
                BinaryOp::BitOr => return left.combine_inline(right, |a, b| Some(a | b)),
                BinaryOp::BitXor => return left.combine_inline(right, |a, b| Some(a ^ b)),
                _ => {}
            }
        }
        let (left, right) = (unboxed(left.bits() as i64), unboxed(right.bits() as i64));
        if matches!(op, BinaryOp::Mod | BinaryOp::FloorDiv) && left < 0 {
            feedback.note(Seen::NEGATIVE);
        }
        if op == BinaryOp::Mod && !(-right..2 * right).contains(&left) {
            feedback.note(Seen::FAR_DIVIDEND);
        }
        return match op {
            BinaryOp::Div => (right != 0).then(|| Value::float(left as f64 / right as f64)),
            _ if op.is_comparison() => Some(Value::bool(op.holds(left.partial_cmp(&right)))),
            _ => Value::inline_int(ops::int_binary(op, left, right)?),
        };
    }
    let (left, right) = floats(feedback, left, right)?;
    let result = match op {
        BinaryOp::Add => left + right,
        BinaryOp::Sub => left - right,
        BinaryOp::Mul => left * right,
        BinaryOp::Div if right != 0.0 => left / right,
        _ => return None,
    };
    // SAFETY: this is arithmetic on the floats of values.
    Some(unsafe { Value::float_unchecked(result) })
}

/// Whether a comparison jumps.
#[inline(always)]
pub fn compare(test: Test, feedback: &Feedback, left: Value, right: Value) -> Option<bool> {
    if left.both_inline_ints(right) {
        feedback.saw_usual();
        return Some(test.jumps(left.bits() as i64, right.bits() as i64));
    }
    floats(feedback, left, right).map(|(left, right)| test.jumps(left, right))
}
