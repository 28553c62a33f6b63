//! Telling apart the shapes that a site has seen.
//!
//! Shapes on which a name means the same form a *group*, as the subclasses that inherit a field or
//! a method do. A group is tested for with one bit mask, since a branch for each of its shapes
//! would be mispredicted whenever they alternate.

use super::*;
use crate::bytecode::ShapeCase;
use steelhead_runtime::{BinaryOp, Header};

pub(super) const SHAPE: Access = Access::u32(Memory::Shape, Header::WORD);

pub(super) struct ShapePlan {
    pub groups: Vec<Vec<ShapeCase>>,
    /// As for `Op::CheckShape`.
    pub exact: bool,
    /// Other shapes are to be expected, and must not take an exit.
    pub is_open: bool,
}

pub(super) fn group(
    cases: &[ShapeCase],
    same: impl Fn(&ShapeCase, &ShapeCase) -> bool,
) -> Vec<Vec<ShapeCase>> {
    let (mut groups, mut rest) = (Vec::new(), cases.to_vec());
    while let Some(&first) = rest.first() {
        groups.push(rest.extract_if(.., |other| same(&first, other)).collect());
    }
    groups
}

impl ShapePlan {
    /// With more groups than that, it tests for none.
    pub fn at_most(self, groups: usize) -> ShapePlan {
        if self.groups.len() <= groups {
            return self;
        }
        ShapePlan { groups: Vec::new(), is_open: true, ..self }
    }
}

impl Builder<'_> {
    /// An arm for each group, whose `case` gets the checked instance. An open plan also gets one
    /// for `any_shape`.
    pub(super) fn by_shape(
        &mut self,
        receiver: Id,
        ShapePlan { groups, exact, is_open }: ShapePlan,
        mut case: impl FnMut(&mut Self, Id, ShapeCase) -> Option<Id>,
        any_shape: impl FnOnce(&mut Self) -> Option<Id>,
    ) -> Option<Id> {
        let instance = self.object(receiver, Kinds::INSTANCE);
        let ty = self.graph[instance].ty;
        if let ([group], false) = (&groups[..], is_open)
            && let [only] = group[..]
        {
            let check = Op::CheckShape { shape: only.shape, exact };
            let checked = self.emit_checked(check, &[instance], ty, ExitReason::Shape);
            self.replace(instance, checked);
            return case(self, checked, only);
        }
        let (shape, mut arms) = (self.load(SHAPE, &[instance], Type::INLINE_INT), Vec::new());
        for (position, group) in groups.iter().enumerate() {
            if self.path.is_none() {
                break;
            }
            let matches = self.is_in_group(shape, group);
            let mut run = |this: &mut Self, mut checked: Id| {
                if let [only] = group[..] {
                    let known = Op::CheckShape { shape: only.shape, exact: false };
                    checked = this.emit(known, &[checked], ty);
                }
                this.replace(instance, checked);
                case(this, checked, group[0])
            };
            if position + 1 == groups.len() && !is_open {
                let checked = self.guard(instance, matches, ExitReason::Shape);
                self.last_arm(&mut arms, |this| run(this, checked));
            } else {
                self.arm(&mut arms, matches, |this| {
                    let checked = this.emit(Op::Refine, &[instance], ty);
                    run(this, checked)
                });
            }
        }
        self.last_arm(&mut arms, |this| {
            if !groups.is_empty() {
                this.mark_cold();
            }
            any_shape(this)
        });
        self.join(arms)
    }

    fn is_in_group(&mut self, shape: Id, group: &[ShapeCase]) -> Id {
        let mut ids: Vec<i64> = group.iter().map(|case| case.shape.id().into()).collect();
        ids.sort_unstable();
        let mut matches = self.graph.bool(false);
        for near in ids.chunk_by(|a, b| a / 64 == b / 64) {
            let is_among = match *near {
                [only] => self.compare_to(BinaryOp::Eq, shape, only),
                _ => self.is_in_mask(shape, near),
            };
            matches = self.logic(BinaryOp::BitOr, matches, is_among);
        }
        matches
    }

    /// The ids must differ only in their low six bits.
    fn is_in_mask(&mut self, shape: Id, ids: &[i64]) -> Id {
        let mask = ids.iter().fold(0, |mask, id| mask | 1 << (id % 64));
        let [mask, first, one, last] =
            [mask, ids[0] & !63, 1, 63].map(|number| self.graph.int(number));
        let position = self.int_op(IntOp::Xor, shape, first);
        let is_near = self.compare(BinaryOp::Le, position, last);
        let position = self.int_op(IntOp::And, position, last);
        let shifted = self.int_op(IntOp::Shr, mask, position);
        let bit = self.int_op(IntOp::And, shifted, one);
        let is_set = self.compare_to(BinaryOp::Ne, bit, 0);
        self.logic(BinaryOp::BitAnd, is_near, is_set)
    }
}
