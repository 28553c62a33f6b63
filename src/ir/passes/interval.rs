//! Intervals of ints, and what arithmetic makes of them.

use crate::ir::{Fit, IntOp};
use steelhead_runtime::Value;

/// Inclusive. It may reach beyond 64 bits while it stands for an exact result.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Interval(pub i128, pub i128);

pub const FULL: Interval = Interval(i64::MIN as i128, i64::MAX as i128);
pub const INLINE: Interval = Interval(Value::INLINE_MIN as i128, Value::INLINE_MAX as i128);
/// Lengths of everything but ranges fit 32 bits.
pub const LENGTH: Interval = Interval(0, u32::MAX as i128);

impl Interval {
    pub fn of(fit: Fit) -> Interval {
        Interval((*fit.range().start()).into(), (*fit.range().end()).into())
    }

    pub fn within(self, other: Interval) -> bool {
        other.0 <= self.0 && self.1 <= other.1
    }

    pub fn union(self, other: Interval) -> Interval {
        Interval(self.0.min(other.0), self.1.max(other.1))
    }

    /// Where they do not overlap the code is unreachable, and any answer will do.
    pub fn intersect(self, other: Interval) -> Interval {
        let low = self.0.max(other.0).min(self.1);
        Interval(low, self.1.min(other.1).max(low))
    }

    fn corners(self, other: Interval, apply: impl Fn(i128, i128) -> i128) -> Interval {
        let corners = [
            apply(self.0, other.0),
            apply(self.0, other.1),
            apply(self.1, other.0),
            apply(self.1, other.1),
        ];
        corners.into_iter().fold(Interval(corners[0], corners[0]), |all, corner| {
            all.union(Interval(corner, corner))
        })
    }

    pub fn widened_to(self, grown: Interval) -> Interval {
        let low = [self.0, 0, -1, -LENGTH.1, INLINE.0 - 1]
            .into_iter()
            .find(|&low| low <= grown.0)
            .unwrap_or(FULL.0);
        let high = [self.1, LENGTH.1 + 1, INLINE.1, INLINE.1 + 1]
            .into_iter()
            .find(|&high| high >= grown.1)
            .unwrap_or(FULL.1);
        Interval(low, high)
    }
}

/// The interval of the exact result, whether or not that fits.
pub fn exact(op: IntOp, left: Interval, right: Interval) -> Interval {
    let (count, divisor) =
        (right.intersect(Interval(0, 63)), Interval(right.0.max(1), right.1.max(1)));
    let bits = |largest: i128| (largest as u128 + 1).next_power_of_two() as i128;
    match op {
        IntOp::Add => Interval(left.0 + right.0, left.1 + right.1),
        IntOp::Sub => Interval(left.0 - right.1, left.1 - right.0),
        IntOp::Mul => left.corners(right, |a, b| a * b),
        IntOp::Shl => left.corners(count, |a, b| a << b.clamp(0, 63)),
        IntOp::Shr => left.corners(count, |a, b| a >> b.clamp(0, 63)),
        IntOp::FloorDiv | IntOp::UnsignedDiv => left.corners(divisor, i128::div_euclid),
        IntOp::TruncDiv => left.corners(divisor, |a, b| a / b),
        IntOp::FloorMod | IntOp::UnsignedMod => {
            Interval(0, if left.0 >= 0 { left.1.min(divisor.1 - 1) } else { divisor.1 - 1 })
        }
        IntOp::WordShr if left.0 >= 0 => exact(IntOp::Shr, left, count),
        IntOp::WordShr if count.0 > 0 => Interval(0, i128::from(u64::MAX) >> count.0),
        IntOp::WordMod if right.0 >= 0 => Interval(0, divisor.1 - 1),
        IntOp::WordShr | IntOp::WordDiv | IntOp::WordMod | IntOp::WordMulHigh => FULL,
        IntOp::And if left.0 >= 0 || right.0 >= 0 => Interval(
            0,
            [left, right]
                .into_iter()
                .filter(|side| side.0 >= 0)
                .map(|side| side.1)
                .min()
                .unwrap_or(FULL.1),
        ),
        IntOp::And | IntOp::Or | IntOp::Xor => {
            let both = left.union(right);
            let limit = bits(both.1.max(-both.0 - 1));
            Interval(if both.0 >= 0 { 0 } else { -limit }, limit - 1)
        }
    }
}
