//! Ints in lanes of 32 or 64 bits, which have no flag for overflow.
//!
//! Checking each operation would cost more than doing it. So the *inputs* are checked instead: the
//! items, counters and invariants that go into arithmetic must lie from -2ᵏ to below 2ᵏ. The plan
//! takes the largest `k` for which intervals show that nothing can then overflow its lane. For
//! `a[j] + b[j]` in 32 bits that is 30, and for `a[j] * b[j]` it is 15. In a loop that wraps its sums
//! round a modulus, the inputs must lie from 0 instead, which leaves room for a modulus near 2³⁰.

use super::super::counted::Counted;
use super::super::prelude::End;
use super::reductions::{Reduction, inputs};
use super::{Outcome, Vectoriser};
use crate::ir::cfg::Cfg;
use crate::ir::passes::interval::{FULL, Interval, exact};
use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};
use steelhead_runtime::{BinaryOp, Form};

/// Inputs must be allowed this many bits, or few loops would pass the check.
const FEWEST_NARROW_BITS: u32 = 9;
const FEWEST_WIDE_BITS: u32 = 20;
/// The most rounds in a group, whose terms are added up before the total is checked.
const MOST_TERMS: i128 = super::MOST_ROUNDS as i128;
/// What converts between floats and 64-bit lanes exactly, with room to divide.
const CONVERTIBLE_BITS: u32 = 48;
/// Lanes make ints of floats up to this, which are surely inline.
const TRUNCATED_BITS: u32 = 46;
/// A larger divisor goes with dividends that the check of the inputs would seldom pass.
const LARGEST_DIVISOR: i64 = 1 << 16;

pub struct IntPlan {
    pub lanes: Lanes,
    bits: u32,
    allows_negatives: bool,
    /// The inputs that are checked against `bits`.
    bounded: FxHashSet<Id>,
    intervals: FxHashMap<Id, Interval>,
}

fn of_bits(bits: u32) -> Interval {
    Interval(-(1 << bits), (1 << bits) - 1)
}

fn is_division(op: IntOp) -> bool {
    matches!(op, IntOp::FloorDiv | IntOp::FloorMod | IntOp::UnsignedDiv | IntOp::UnsignedMod)
}

impl IntPlan {
    pub fn new(
        graph: &Graph,
        cfg: &Cfg,
        counted: &Counted,
        reductions: &[Reduction],
    ) -> Outcome<IntPlan> {
        let is_wide = |value: Id| {
            graph[value].ty.rep == Rep::Unsigned
                || graph.const_int(value).is_some_and(|number| i32::try_from(number).is_err())
                || matches!(graph[value].op, Op::Load(access) | Op::Store(access) if access.memory == Memory::ListItem(Form::Int64))
        };
        let needs_wide = counted
            .insts(graph)
            .any(|(_, id)| is_wide(id) || graph[id].args.iter().any(|&arg| is_wide(arg)));
        let narrow = (FEWEST_NARROW_BITS..=31)
            .rev()
            .map(|bits| (Lanes::I32x4, bits))
            .filter(|_| !needs_wide);
        let wide = (FEWEST_WIDE_BITS..=63).rev().map(|bits| (Lanes::I64x2, bits));
        let chain = reductions.iter().flat_map(|reduction| &reduction.chain).copied().collect();
        let homes = counted.body[1..]
            .iter()
            .flat_map(|&block| graph[block].params.iter().map(move |&param| (param, block)))
            .collect();
        let allows_negatives = !counted
            .insts(graph)
            .any(|(_, id)| graph[id].op == Op::CheckBounds && counted.trend(id).is_none());
        let survey = Survey { graph, cfg, counted, chain, homes };
        let mut plans = narrow.chain(wide).map(|(lanes, bits)| IntPlan {
            lanes,
            bits,
            allows_negatives,
            bounded: FxHashSet::default(),
            intervals: FxHashMap::default(),
        });
        plans
            .find_map(|mut plan| survey.fits(&mut plan, reductions).then_some(plan))
            .ok_or(Obstacle::Operation)
    }

    fn inputs(&self) -> Interval {
        let Interval(low, high) = of_bits(self.bits);
        Interval(if self.allows_negatives { low } else { 0 }, high)
    }

    fn lane(&self) -> Interval {
        if self.lanes == Lanes::I32x4 { Interval::of(Fit::Int32) } else { FULL }
    }
}

struct Survey<'a> {
    graph: &'a Graph,
    cfg: &'a Cfg,
    counted: &'a Counted,
    /// What the reductions pass through, which is not computed in lanes.
    chain: FxHashSet<Id>,
    /// The block of each parameter that is not the header's.
    homes: FxHashMap<Id, BlockId>,
}

impl Survey<'_> {
    fn fits(&self, plan: &mut IntPlan, reductions: &[Reduction]) -> bool {
        let (graph, is_narrow) = (self.graph, plan.lanes == Lanes::I32x4);
        let all_fit = self.counted.insts(graph).all(|(_, id)| {
            let inst = &graph[id];
            match inst.op {
                _ if self.chain.contains(&id)
                    || inst.ty.rep == Rep::Int && self.counted.is_affine(id) =>
                {
                    true
                }
                Op::Int(IntOp::Add | IntOp::Sub | IntOp::Mul | IntOp::Shl)
                    if is_narrow || inst.exit.is_some() =>
                {
                    self.exact(plan, inst).within(plan.lane())
                }
                Op::Int(IntOp::WordShr) => !is_narrow,
                Op::Int(op) if is_division(op) && !is_narrow => {
                    self.interval(plan, inst.args[0]).within(of_bits(CONVERTIBLE_BITS))
                }
                Op::ToFloat if !is_narrow && graph[inst.args[0]].ty.rep == Rep::Int => {
                    self.interval(plan, inst.args[0]).within(of_bits(CONVERTIBLE_BITS))
                }
                _ => true,
            }
        });
        let mut terms = reductions.iter().flat_map(Reduction::added_ints).filter(|_| !is_narrow);
        all_fit
            && terms.all(|term| {
                exact(IntOp::Mul, self.interval(plan, term), Interval(-MOST_TERMS, MOST_TERMS))
                    .within(FULL)
            })
    }

    /// Of an operation, before it wraps.
    fn exact(&self, plan: &mut IntPlan, inst: &Inst) -> Interval {
        let Op::Int(op) = inst.op else { return FULL };
        // These bound their result whatever goes in, so they ask nothing of their inputs.
        let (left, op) = match (op, self.graph.const_int(inst.args[1])) {
            (IntOp::And, Some(0..)) => (FULL, op),
            (IntOp::FloorMod | IntOp::UnsignedMod, _) => (FULL, IntOp::FloorMod),
            _ => (self.interval(plan, inst.args[0]), op),
        };
        exact(op, left, self.interval(plan, inst.args[1]))
    }

    /// Of a value in any lane, whether or not its round would have computed it. Marks the inputs that
    /// this relies on.
    fn interval(&self, plan: &mut IntPlan, value: Id) -> Interval {
        if let Some(number) = self.graph.const_int(value) {
            return Interval(number.into(), number.into());
        } else if let Some(&known) = plan.intervals.get(&value) {
            return known;
        }
        let inst = &self.graph[value];
        let is_input = !self.counted.defined.contains(&value)
            || inst.ty.rep == Rep::Int && self.counted.is_affine(value)
            || matches!(inst.op, Op::Load(_) | Op::FloatToInt);
        let own = match inst.op {
            Op::Load(Access { format: Format::I32, .. }) => Interval::of(Fit::Int32),
            Op::FloatToInt if self.counted.defined.contains(&value) => of_bits(TRUNCATED_BITS),
            _ => FULL,
        };
        let interval = match inst.op {
            _ if is_input && own.within(of_bits(plan.bits)) => own,
            _ if is_input => {
                plan.bounded.insert(value);
                if inst.op == Op::FloatToInt { of_bits(plan.bits) } else { plan.inputs() }
            }
            Op::Int(_) => {
                Some(self.exact(plan, inst)).filter(|exact| exact.within(FULL)).unwrap_or(FULL)
            }
            Op::Refine | Op::Guard | Op::CheckBounds | Op::CheckFits(_) | Op::Reinterpret => {
                self.interval(plan, inst.args[0])
            }
            Op::Select => {
                self.interval(plan, inst.args[1]).union(self.interval(plan, inst.args[2]))
            }
            Op::Param if let Some(&block) = self.homes.get(&value) => {
                let all = inputs(self.graph, self.cfg, block, value)
                    .into_iter()
                    .map(|(_, input)| self.interval(plan, input));
                all.reduce(Interval::union).unwrap_or(FULL)
            }
            _ => FULL,
        };
        plan.intervals.insert(value, interval);
        interval
    }
}

impl Vectoriser<'_> {
    /// How many bits an input may have, if that has to be checked.
    fn bits_of(&self, input: Id) -> Option<u32> {
        let of_lane = (self.ints.lanes == Lanes::I32x4).then_some(31);
        self.ints.bounded.contains(&input).then_some(self.ints.bits).or(of_lane)
    }

    /// Has the prelude check the value of a counter or an invariant.
    fn require_small(&mut self, scalar: Id, input: Id) {
        let Interval(low, high) = match self.ints.lanes {
            _ if self.ints.bounded.contains(&input) => self.ints.inputs(),
            Lanes::I32x4 => self.ints.lane(),
            _ => return,
        };
        for (op, limit) in [(BinaryOp::Ge, low), (BinaryOp::Le, high)] {
            let limit = self.fast.graph.int(limit as i64);
            self.fast.require(self.fast.prelude, op, scalar, limit);
        }
    }

    pub(super) fn invariant_int(&mut self, value: Id) -> Id {
        let bits = match self.fast.graph[value].ty.rep {
            Rep::Unsigned => self.once(self.fast.prelude, Op::Reinterpret, &[value], Type::INT),
            _ => value,
        };
        self.require_small(bits, value);
        self.splat(bits, self.ints.lanes)
    }

    pub(super) fn affine_int(&mut self, value: Id, part: usize) -> Id {
        let (prelude, lanes) = (self.fast.prelude, self.ints.lanes);
        let [first, last] = [End::First, End::Last].map(|end| self.fast.at(value, end));
        for end in [first, last] {
            self.require_small(end, value);
        }
        let known = super::Linear::of(self.fast.graph, self.fast.counted, value)
            .stride(self.fast.graph, self.fast.counted);
        let stride = match known {
            Some(stride) => self.fast.sum(prelude, &stride, |_, term| term),
            None => {
                let second = self.fast.at(value, End::Second);
                self.once(prelude, Op::Int(IntOp::Sub), &[second, first], Type::INT)
            }
        };
        let stride = *self.emitted.entry((Op::Param, vec![value], Type::INT)).or_insert(stride);
        let offsets: Vec<Id> = self
            .rounds_in(lanes, part)
            .map(|round| self.fast.by_constant(prelude, IntOp::Mul, stride, round))
            .collect();
        let offsets = self.once(prelude, Op::Vector(VectorOp::Pack), &offsets, Type::vector(lanes));
        let rounds = self.rounds_before();
        let distance = self.once(self.at, Op::Int(IntOp::Mul), &[rounds, stride], Type::INT);
        let now = self.once(self.at, Op::Int(IntOp::Add), &[first, distance], Type::INT);
        let all = self.vector(VectorOp::Pack, &[now], lanes);
        self.vector(VectorOp::Int(IntOp::Add), &[all, offsets], lanes)
    }

    pub(super) fn int_part(&mut self, value: Id, inst: &Inst, part: usize) -> Outcome<Id> {
        let lanes = self.ints.lanes;
        let right = inst.args.get(1).and_then(|&right| self.fast.graph.const_int(right));
        Ok(match inst.op {
            Op::Load(_) if let Some(scalar) = self.fixed_item(value) => {
                self.require_small(scalar, value);
                self.splat(scalar, lanes)
            }
            Op::Load(access) => {
                let vector = if access.format == Format::I32 && lanes == Lanes::I64x2 {
                    let narrow = self.loaded(value, part / 2)?;
                    self.vector(VectorOp::Widen { upper: part % 2 == 1 }, &[narrow], lanes)
                } else {
                    self.loaded(value, part)?
                };
                match (self.ints.bounded.contains(&value), self.ints.allows_negatives) {
                    (true, true) => self.fail_beyond(vector, self.ints.bits),
                    (true, false) => self.fail_on_bits(vector, u64::MAX << self.ints.bits),
                    (false, _) => {}
                }
                vector
            }
            Op::Int(IntOp::Mul)
                if let Some(power) =
                    right.filter(|&factor| factor > 0 && factor.count_ones() == 1) =>
            {
                self.shift(IntOp::Shl, inst.args[0], power.ilog2().into(), part)?
            }
            Op::Int(op @ (IntOp::Shl | IntOp::Shr | IntOp::WordShr)) => {
                self.shift(op, inst.args[0], right.ok_or(Obstacle::Operation)?, part)?
            }
            Op::Int(
                op @ (IntOp::Add | IntOp::Sub | IntOp::Mul | IntOp::And | IntOp::Or | IntOp::Xor),
            ) => self.lane_wise(VectorOp::Int(op), &inst.args, part)?,
            Op::Int(op) if is_division(op) => {
                let divisor = right
                    .filter(|divisor| (1..=LARGEST_DIVISOR).contains(divisor))
                    .ok_or(Obstacle::Operation)?;
                let quotient = self.floats_as_ints(part, |this, part| {
                    this.quotient(inst.args[0], divisor, part)
                })?;
                if matches!(op, IntOp::FloorDiv | IntOp::UnsignedDiv) {
                    return Ok(quotient);
                }
                let args = [
                    self.part(inst.args[0], part)?,
                    self.with_constant(IntOp::Mul, quotient, divisor, lanes),
                ];
                self.vector(VectorOp::Int(IntOp::Sub), &args, lanes)
            }
            Op::FloatToInt => {
                self.floats_as_ints(part, |this, part| this.truncated(value, inst.args[0], part))?
            }
            _ => return Err(Obstacle::Operation),
        })
    }

    /// A vector's shift takes its count modulo the width of a lane.
    fn shift(&mut self, op: IntOp, value: Id, count: i64, part: usize) -> Outcome<Id> {
        let last_bit = if self.ints.lanes == Lanes::I32x4 { 31 } else { 63 };
        if count < 0 || count > last_bit && op != IntOp::Shr {
            return Err(Obstacle::Operation);
        }
        let args = [self.part(value, part)?, self.fast.graph.int(count.min(last_bit))];
        Ok(self.vector(VectorOp::Int(op), &args, self.ints.lanes))
    }

    /// Half a step keeps the true ratio further from a whole number than rounding can move it.
    fn quotient(&mut self, dividend: Id, divisor: i64, part: usize) -> Outcome<Id> {
        let mut floats = self.int_as_floats(dividend, part)?;
        for (op, number) in [(BinaryOp::Add, 0.5), (BinaryOp::Mul, 1.0 / divisor as f64)] {
            let args = [floats, self.constant_floats(number)];
            floats = self.vector(VectorOp::Float(op), &args, Lanes::F64x2);
        }
        Ok(self.vector(VectorOp::FloatUnary(FloatUnary::Floor), &[floats], Lanes::F64x2))
    }

    fn truncated(&mut self, conversion: Id, number: Id, part: usize) -> Outcome<Id> {
        let floats = self.part(number, part)?;
        let limit =
            self.constant_floats(2_f64.powi(
                self.bits_of(conversion).unwrap_or(TRUNCATED_BITS).min(TRUNCATED_BITS) as i32,
            ));
        let magnitude = self.vector(VectorOp::FloatUnary(FloatUnary::Abs), &[floats], Lanes::F64x2);
        let fits = self.vector(VectorOp::Compare(BinaryOp::Lt), &[magnitude, limit], Lanes::I64x2);
        let does_not_fit = self.with_constant(IntOp::Xor, fits, -1, Lanes::I64x2);
        self.fail_on_bits(does_not_fit, u64::MAX);
        Ok(self.vector(VectorOp::FloatUnary(FloatUnary::Truncate), &[floats], Lanes::F64x2))
    }

    /// A part of ints, from the parts of whole floats that `floats` gives.
    fn floats_as_ints(
        &mut self,
        part: usize,
        mut floats: impl FnMut(&mut Self, usize) -> Outcome<Id>,
    ) -> Outcome<Id> {
        let lanes = self.ints.lanes;
        let mut bits = |part: usize| {
            let args = [floats(self, part)?, self.constant_floats(ROUNDER)];
            let sum = self.vector(VectorOp::Float(BinaryOp::Add), &args, Lanes::F64x2);
            Ok(self.vector(VectorOp::Cast, &[sum], Lanes::I64x2))
        };
        if lanes == Lanes::I32x4 {
            let halves = [bits(2 * part)?, bits(2 * part + 1)?];
            return Ok(self.vector(VectorOp::Narrow, &halves, lanes));
        }
        let bits = bits(part)?;
        Ok(self.with_constant(IntOp::Sub, bits, ROUNDER.to_bits() as i64, lanes))
    }

    pub(super) fn int_as_floats(&mut self, value: Id, part: usize) -> Outcome<Id> {
        if self.ints.lanes == Lanes::I32x4 {
            let ints = self.part(value, part / 2)?;
            return Ok(self.vector(
                VectorOp::Widen { upper: part % 2 == 1 },
                &[ints],
                Lanes::F64x2,
            ));
        }
        let ints = self.part(value, part)?;
        let bits = self.with_constant(IntOp::Add, ints, ROUNDER.to_bits() as i64, Lanes::I64x2);
        let args =
            [self.vector(VectorOp::Cast, &[bits], Lanes::F64x2), self.constant_floats(ROUNDER)];
        Ok(self.vector(VectorOp::Float(BinaryOp::Sub), &args, Lanes::F64x2))
    }

    /// The group is to give up unless every lane is from -2^bits to below 2^bits.
    fn fail_beyond(&mut self, vector: Id, bits: u32) {
        let biased = self.with_constant(IntOp::Add, vector, 1 << bits, self.lanes_of(vector));
        self.fail_on_bits(biased, u64::MAX << (bits + 1));
    }

    /// A number is from 0 to below a length if neither it nor `length - 1 - number` is negative.
    pub(super) fn check_bounds(&mut self, block: BlockId, check: Id) -> Outcome<()> {
        let (args, lanes) = (self.fast.graph[check].args.clone(), self.ints.lanes);
        for part in 0..self.part_count(lanes) {
            let (number, length) = (self.part(args[0], part)?, self.part(args[1], part)?);
            let last = self.with_constant(IntOp::Sub, length, 1, lanes);
            let room = self.vector(VectorOp::Int(IntOp::Sub), &[last, number], lanes);
            let signs = self.vector(VectorOp::Int(IntOp::Or), &[number, room], lanes);
            let signs = self.where_run(block, signs, part)?;
            self.fail_where_negative(signs);
        }
        Ok(())
    }

    /// With zeros in the lanes whose rounds do not run the block.
    fn where_run(&mut self, block: BlockId, vector: Id, part: usize) -> Outcome<Id> {
        let Some(mask) = self.block_mask(block, self.ints.lanes, part)? else { return Ok(vector) };
        let zeros = self.constant_ints(0, self.ints.lanes);
        Ok(self.select(mask, vector, zeros))
    }

    fn fail_where_negative(&mut self, vector: Id) {
        self.fail_on_bits(
            vector,
            u64::MAX << if self.ints.lanes == Lanes::I32x4 { 31 } else { 63 },
        );
    }

    pub(super) fn check_fit(&mut self, block: BlockId, check: Id, fit: Fit) -> Outcome<()> {
        let (value, lanes) = (self.fast.graph[check].args[0], self.ints.lanes);
        let known =
            self.ints.intervals.get(&value).copied().filter(|known| known.within(self.ints.lane()));
        // Even so, the checks of the inputs must be made.
        self.all_parts(value)?;
        if known.unwrap_or(self.ints.lane()).within(Interval::of(fit)) {
            return Ok(());
        }
        for part in 0..self.part_count(lanes) {
            let vector = self.part(value, part)?;
            let vector = self.where_run(block, vector, part)?;
            match fit {
                Fit::Int32 => self.fail_beyond(vector, 31),
                Fit::NotNegative => self.fail_where_negative(vector),
            }
        }
        Ok(())
    }

    /// Whether the terms of a group can be added up in their own lanes.
    pub(super) fn can_add_in_lanes(&self, term: Id) -> bool {
        let constant =
            self.fast.graph.const_int(term).map(|number| Interval(number.into(), number.into()));
        let known =
            constant.or(self.ints.intervals.get(&term).copied()).unwrap_or(self.ints.lane());
        exact(IntOp::Mul, known, Interval(-MOST_TERMS, MOST_TERMS)).within(self.ints.lane())
    }
}
