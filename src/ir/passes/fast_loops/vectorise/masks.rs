//! Conditions as masks. Every lane computes both sides of a branch, and a mask picks its result.

use super::{Outcome, Vectoriser};
use crate::ir::passes::ranges::{mirrored, opposite};
use crate::ir::*;
use steelhead_runtime::BinaryOp;

#[derive(Clone, Copy)]
pub struct Mask {
    vector: Id,
    /// It stands for the lanes that are clear, which a selection can take as they are.
    is_inverted: bool,
}

impl Mask {
    fn when(self, truth: bool) -> Mask {
        Mask { is_inverted: self.is_inverted == truth, ..self }
    }
}

impl Vectoriser<'_> {
    /// The lanes in which a bool is true.
    pub(super) fn mask(&mut self, condition: Id, lanes: Lanes, part: usize) -> Outcome<Mask> {
        if let Some(&known) = self.masks.get(&(condition, lanes, part)) {
            return Ok(known);
        }
        let inst = self.fast.graph[condition].clone();
        let mask = match (inst.op, &inst.args[..]) {
            _ if !self.homes.contains_key(&condition) => {
                let args = [condition, self.fast.graph.int(-1), self.fast.graph.int(0)];
                let bits = self.once(self.fast.prelude, Op::Select, &args, Type::INT);
                Mask { vector: self.splat(bits, lanes), is_inverted: false }
            }
            (Op::Compare(op), &[left, right]) => self.compare(op, [left, right], lanes, part)?,
            (Op::Logic(BinaryOp::BitXor), &[left, right])
                if self.fast.graph.const_bits(right) == Some(1) =>
            {
                self.mask(left, lanes, part)?.when(false)
            }
            (Op::Logic(op), &[left, right]) => {
                let (left, right) = (self.mask(left, lanes, part)?, self.mask(right, lanes, part)?);
                self.combine(op, left, right)
            }
            (Op::Param, _) if self.homes[&condition] == self.fast.counted.info.header => {
                return Err(Obstacle::Carried);
            }
            _ => return Err(Obstacle::Operation),
        };
        self.masks.insert((condition, lanes, part), mask);
        Ok(mask)
    }

    fn compare(
        &mut self,
        op: BinaryOp,
        operands: [Id; 2],
        lanes: Lanes,
        part: usize,
    ) -> Outcome<Mask> {
        let rep = self.fast.graph[operands[0]].ty.rep;
        if !matches!(rep, Rep::Float | Rep::Int) {
            return Err(Obstacle::Operation);
        }
        // Processors compare ints only for being equal or greater, and invert that for the rest.
        let (op, is_inverted) = match (op, rep) {
            (BinaryOp::Ne | BinaryOp::Le | BinaryOp::Ge, Rep::Int) => (opposite(op), true),
            _ => (op, false),
        };
        let own = self.lanes_for(operands[0])?.mask();
        let mut compared = |part: usize| {
            let vectors = [self.part(operands[0], part)?, self.part(operands[1], part)?];
            Ok(self.vector(VectorOp::Compare(op), &vectors, own))
        };
        let vector = match (own, lanes) {
            _ if own == lanes => compared(part)?,
            (Lanes::I32x4, _) => {
                let narrow = compared(part / 2)?;
                self.vector(VectorOp::Widen { upper: part % 2 == 1 }, &[narrow], lanes)
            }
            _ => {
                let halves = [compared(2 * part)?, compared(2 * part + 1)?];
                self.vector(VectorOp::Narrow, &halves, lanes)
            }
        };
        Ok(Mask { vector, is_inverted })
    }

    pub(super) fn combine(&mut self, op: BinaryOp, left: Mask, right: Mask) -> Mask {
        let op = match op {
            BinaryOp::BitAnd => IntOp::And,
            BinaryOp::BitOr => IntOp::Or,
            _ => IntOp::Xor,
        };
        let vectors = [self.set_lanes(left), self.set_lanes(right)];
        Mask {
            vector: self.vector(VectorOp::Int(op), &vectors, self.lanes_of(left.vector)),
            is_inverted: false,
        }
    }

    fn set_lanes(&mut self, mask: Mask) -> Id {
        if mask.is_inverted {
            self.with_constant(IntOp::Xor, mask.vector, -1, self.lanes_of(mask.vector))
        } else {
            mask.vector
        }
    }

    pub(super) fn select(&mut self, mask: Mask, if_true: Id, if_false: Id) -> Id {
        let (if_set, if_clear) =
            if mask.is_inverted { (if_false, if_true) } else { (if_true, if_false) };
        let (lanes, test) = (self.lanes_of(if_true), &self.fast.graph[mask.vector]);
        let beyond = match (test.op, &test.args[..]) {
            (Op::Vector(VectorOp::Compare(op)), &[a, b]) if (a, b) == (if_set, if_clear) => op,
            (Op::Vector(VectorOp::Compare(op)), &[a, b]) if (b, a) == (if_set, if_clear) => {
                mirrored(op)
            }
            _ => BinaryOp::Eq,
        };
        if let BinaryOp::Lt | BinaryOp::Gt = beyond {
            let op = if beyond == BinaryOp::Lt { VectorOp::Min } else { VectorOp::Max };
            return self.vector(op, &[if_set, if_clear], lanes);
        }
        self.vector(VectorOp::Select, &[mask.vector, if_set, if_clear], lanes)
    }

    pub(super) fn mask_when(
        &mut self,
        (condition, truth): (Id, bool),
        lanes: Lanes,
        part: usize,
    ) -> Outcome<Mask> {
        Ok(self.mask(condition, lanes, part)?.when(truth))
    }

    /// The lanes whose rounds run a block. `None` stands for all of them.
    pub(super) fn block_mask(
        &mut self,
        block: BlockId,
        lanes: Lanes,
        part: usize,
    ) -> Outcome<Option<Mask>> {
        if self.fast.counted.is_always_run(block) {
            return Ok(None);
        } else if let Some(&known) = self.block_masks.get(&(block, lanes, part)) {
            return Ok(known);
        }
        let mut any = None;
        for &from in self.cfg.predecessors(block) {
            let Some(edge) = self.edge_mask(from, block, lanes, part)? else { return Ok(None) };
            any = Some(any.map_or(edge, |others| self.combine(BinaryOp::BitOr, others, edge)));
        }
        self.block_masks.insert((block, lanes, part), any);
        Ok(any)
    }

    fn edge_mask(
        &mut self,
        from: BlockId,
        to: BlockId,
        lanes: Lanes,
        part: usize,
    ) -> Outcome<Option<Mask>> {
        let stays = |targets: [BlockId; 2]| {
            targets.iter().all(|target| self.fast.counted.body.contains(target))
        };
        // If a lane takes an edge that leaves the loop, the whole group gives up.
        let condition = match self.fast.graph[from].terminator {
            Terminator::Branch(condition, targets) if stays(targets) => {
                Some((condition, targets[0] == to))
            }
            _ => None,
        };
        self.mask_within(from, condition, lanes, part)
    }

    fn mask_within(
        &mut self,
        block: BlockId,
        condition: Option<(Id, bool)>,
        lanes: Lanes,
        part: usize,
    ) -> Outcome<Option<Mask>> {
        let outer = self.block_mask(block, lanes, part)?;
        let Some(condition) = condition else { return Ok(outer) };
        let own = self.mask_when(condition, lanes, part)?;
        Ok(Some(outer.map_or(own, |outer| self.combine(BinaryOp::BitAnd, outer, own))))
    }

    /// A parameter of a block in which paths meet.
    pub(super) fn merged(
        &mut self,
        block: BlockId,
        param: Id,
        lanes: Lanes,
        part: usize,
    ) -> Outcome<Id> {
        let mut result = None;
        for (from, input) in super::reductions::inputs(self.fast.graph, self.cfg, block, param) {
            let value = self.part(input, part)?;
            let mask =
                if result.is_some() { self.block_mask(from, lanes.mask(), part)? } else { None };
            result = Some(
                mask.zip(result).map_or(value, |(mask, others)| self.select(mask, value, others)),
            );
        }
        result.ok_or(Obstacle::Operation)
    }

    /// The group is to give up if a round runs the block, and finds the condition so there.
    pub(super) fn fail_where(&mut self, block: BlockId, condition: (Id, bool)) -> Outcome<()> {
        let operand = self.fast.graph[condition.0].args.first().copied();
        let lanes = operand
            .and_then(|operand| self.lanes_for(operand).ok())
            .map_or(self.ints.lanes, Lanes::mask);
        for part in 0..self.part_count(lanes) {
            if let Some(mask) = self.mask_within(block, Some(condition), lanes, part)? {
                let vector = self.set_lanes(mask);
                self.fail_on_bits(vector, u64::MAX);
            }
        }
        Ok(())
    }
}
