//! What both kinds of fast loop share: counting the rounds, checking the ends, and handing over.
//!
//! The new blocks are in no order until [`FastLoop::install`], so one that is dropped leaves no trace.

use super::counted::{Counted, Step, Variable};
use super::linear::Linear;
use super::split::Splits;
use crate::ir::fold::fold;
use crate::ir::passes::ranges::mirrored;
use crate::ir::*;
use rustc_hash::FxHashMap;
use steelhead_runtime::BinaryOp;

/// With fewer rounds than this, the prelude costs more than it saves.
const FEWEST_ROUNDS: i64 = 8;

/// Where instructions go, and how their checks give up.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub block: BlockId,
    pub give_up: StateId,
}

/// A round that the fast loop runs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum End {
    First,
    /// For finding a stride.
    Second,
    Last,
}

pub struct FastLoop<'a> {
    pub graph: &'a mut Graph,
    pub counted: &'a Counted,
    /// That new instructions are for.
    pub site: SiteId,
    pub prelude: Cursor,
    pub header: BlockId,
    /// That the fast loop runs: a whole number of groups, and at least one.
    pub rounds: Id,
    /// In order.
    pub blocks: Vec<BlockId>,
    /// If it has one.
    pub inner_loop: Option<LoopInfo>,
    start: BlockId,
    at_ends: FxHashMap<(Id, End), Id>,
}

impl<'a> FastLoop<'a> {
    /// `group` is a power of two. `None` if the rounds cannot be counted, or are sure to be few.
    pub fn new(
        graph: &'a mut Graph,
        counted: &'a Counted,
        group: usize,
        splits: Option<&Splits>,
    ) -> Option<FastLoop<'a>> {
        let (start, header) = (graph.add_block(), graph.add_block());
        let (block, fallback, give_up) = graph.attempt(start);
        let first = counted.variables.iter().map(|variable| variable.first).collect();
        graph[fallback].terminator = Terminator::Jump(counted.info.header, first);
        // Short loops come this way.
        graph[fallback].cold = false;
        let (site, prelude, rounds) = (counted.info.site, Cursor { block, give_up }, graph.int(0));
        let (blocks, at_ends) = (vec![start, block, header], FxHashMap::default());
        let mut this = FastLoop {
            graph,
            counted,
            site,
            prelude,
            header,
            rounds,
            blocks,
            inner_loop: None,
            start,
            at_ends,
        };
        let fewest = FEWEST_ROUNDS.max(group as i64);
        let is_float = this.graph[counted.test.left].ty.rep == Rep::Float;
        let mut rounds =
            if is_float { this.count_floats(fewest) } else { this.count_ints(fewest) }?;
        if let Some(splits) = splits {
            rounds = splits.limit(&mut this, rounds);
            let fewest = this.graph.int(fewest);
            this.require(prelude, BinaryOp::Ge, rounds, fewest);
        }
        this.rounds = this.by_constant(prelude, IntOp::And, rounds, -(group as i64));
        if !is_float {
            this.check_test()?;
        }
        Some(this)
    }

    /// Only a guess, since its arithmetic may wrap. `check_test` is what makes it safe.
    fn count_ints(&mut self, fewest: i64) -> Option<Id> {
        let (test, at) = (self.counted.test, self.prelude);
        let [left, right] =
            [test.left, test.right].map(|side| Linear::of(self.graph, self.counted, side));
        let (smaller, larger) = match self.ordering()? {
            BinaryOp::Lt | BinaryOp::Le => (left, right),
            _ => (right, left),
        };
        let closing = smaller.clone().minus(&larger).stride(self.graph, self.counted)?;
        let mut gap = larger.minus(&smaller);
        gap.constant =
            gap.constant.wrapping_add(matches!(test.op, BinaryOp::Le | BinaryOp::Ge).into());
        let gap = self.sum(at, &gap, |this, term| {
            this.counted.variable(term).map_or(term, |variable| variable.first)
        });
        let closing = self.sum(at, &closing, |_, term| term);
        self.divide_up(gap, closing, fewest)
    }

    /// The test as an ordering that implies it.
    fn ordering(&self) -> Option<BinaryOp> {
        let test = self.counted.test;
        if test.op != BinaryOp::Ne {
            return Some(test.op);
        }
        let [left, right] =
            [test.left, test.right].map(|side| Linear::of(self.graph, self.counted, side));
        let gain = left.minus(&right).stride(self.graph, self.counted)?.as_constant()?;
        Some(if gain > 0 { BinaryOp::Lt } else { BinaryOp::Gt })
    }

    fn check_test(&mut self) -> Option<()> {
        let (test, op) = (self.counted.test, self.ordering()?);
        for end in [End::First, End::Last] {
            let (left, right) = (self.at(test.left, end), self.at(test.right, end));
            self.require(self.prelude, op, left, right);
        }
        Some(())
    }

    /// The counter must start at a whole number, and both ends must be inline ints. All its values
    /// are then exact, and so is this count.
    fn count_floats(&mut self, fewest: i64) -> Option<Id> {
        let (test, at) = (self.counted.test, self.prelude);
        let Variable { first, step: Some(Step::Float(step)), .. } =
            self.counted.variable(test.left)?
        else {
            return None;
        };
        let start = self.check(at, Op::FloatToInt, &[first], Type::INLINE_INT);
        let whole = self.emit(at, Op::ToFloat, &[start], Type::FLOAT);
        // The reciprocals differ for a fraction, and for `-0.0` too.
        let one = self.graph.float(1.0);
        let [exact, found] = [whole, first]
            .map(|number| self.emit(at, Op::Float(BinaryOp::Div), &[one, number], Type::FLOAT));
        self.require(at, BinaryOp::Eq, whole, first);
        self.require(at, BinaryOp::Eq, exact, found);
        let op = if step > 0.0 { test.op } else { mirrored(test.op) };
        let rounding =
            if (op == BinaryOp::Lt) == (step > 0.0) { FloatUnary::Ceil } else { FloatUnary::Floor };
        let limit = self.emit(at, Op::FloatUnary(rounding), &[test.right], Type::FLOAT);
        let limit = self.check(at, Op::FloatToInt, &[limit], Type::INLINE_INT);
        let gap = if step > 0.0 {
            self.int(at, IntOp::Sub, limit, start)
        } else {
            self.int(at, IntOp::Sub, start, limit)
        };
        let gap = self.by_constant(at, IntOp::Add, gap, (op == BinaryOp::Le).into());
        let closing = self.graph.int(step.abs() as i64);
        self.divide_up(gap, closing, fewest)
    }

    /// How many steps of `closing` start within `gap`. Gives up if those are fewer than `fewest`.
    fn divide_up(&mut self, gap: Id, closing: Id, fewest: i64) -> Option<Id> {
        let (at, zero) = (self.prelude, self.graph.int(0));
        let last = self.by_constant(at, IntOp::Sub, gap, 1);
        let shortest = self.emit_checked_int(IntOp::Mul, closing, fewest - 1);
        for (op, left, right) in [(BinaryOp::Ge, last, shortest), (BinaryOp::Gt, closing, zero)] {
            let holds = self.emit(at, Op::Compare(op), &[left, right], Type::BOOL);
            if self.graph.const_bits(holds) == Some(0) {
                return None;
            }
            self.guard(at, holds);
        }
        let steps = if self.graph.const_int(closing) == Some(1) {
            last
        } else {
            self.int(at, IntOp::UnsignedDiv, last, closing)
        };
        Some(self.emit_checked_int(IntOp::Add, steps, 1))
    }

    fn emit_checked_int(&mut self, op: IntOp, left: Id, right: i64) -> Id {
        let args = [left, self.graph.int(right)];
        self.check(self.prelude, Op::Int(op), &args, Type::INT)
    }

    /// Makes an instruction's check in the prelude, for both ends.
    pub fn check_ends(&mut self, id: Id) {
        for end in [End::First, End::Last] {
            match self.graph[id].op {
                Op::Guard => self.guard_at(self.graph[id].args[1], end),
                _ => _ = self.at(id, end),
            }
        }
    }

    fn guard_at(&mut self, condition: Id, end: End) {
        let holds = self.at(condition, end);
        self.guard(self.prelude, holds);
    }

    /// An int that has a trend, or a comparison of two, as it is in one round. Gives up if the
    /// arithmetic on the way overflows, even where it is meant to wrap, or if a check there fails.
    pub fn at(&mut self, value: Id, end: End) -> Id {
        if !self.counted.defined.contains(&value) {
            return value;
        } else if let Some(&known) = self.at_ends.get(&(value, end)) {
            return known;
        }
        let (inst, at) = (self.graph[value].clone(), self.prelude);
        let result = match (inst.op, self.counted.variable(value)) {
            (_, Some(Variable { first, step: Some(Step::Int(step, sign)), .. }))
                if end != End::First =>
            {
                let before = match end {
                    End::Last => self.by_constant(at, IntOp::Sub, self.rounds, 1),
                    _ => self.graph.int(1),
                };
                let distance = self.check(at, Op::Int(IntOp::Mul), &[before, step], Type::INT);
                self.check(
                    at,
                    Op::Int(if sign > 0 { IntOp::Add } else { IntOp::Sub }),
                    &[first, distance],
                    Type::INT,
                )
            }
            (_, Some(variable)) => variable.first,
            (Op::Guard, _) => {
                self.guard_at(inst.args[1], end);
                self.at(inst.args[0], end)
            }
            (Op::Refine, _) => self.at(inst.args[0], end),
            (op, _) => {
                let args: Vec<Id> = inst.args.iter().map(|&arg| self.at(arg, end)).collect();
                match op {
                    Op::Compare(_) => self.emit(at, op, &args, Type::BOOL),
                    Op::Int(IntOp::UnsignedDiv) => {
                        self.emit(at, Op::Int(IntOp::FloorDiv), &args, Type::INT)
                    }
                    Op::Int(IntOp::Shr | IntOp::FloorDiv) | Op::Select => {
                        self.emit(at, op, &args, Type::INT)
                    }
                    _ => self.check(at, op, &args, Type::INT),
                }
            }
        };
        self.at_ends.insert((value, end), result);
        result
    }

    /// An induction variable after some rounds, from the value that it had before them.
    pub fn advanced(&mut self, at: Cursor, variable: Variable, from: Id, rounds: Id) -> Id {
        match variable.step {
            _ if self.graph.const_int(rounds) == Some(0) => from,
            Some(Step::Int(step, sign)) => {
                // What is the same in every group is computed once.
                let place = if self.graph.const_int(rounds).is_some() { self.prelude } else { at };
                let distance = self.int(place, IntOp::Mul, rounds, step);
                let op = Op::Int(if sign > 0 { IntOp::Add } else { IntOp::Sub });
                self.emit(at, op, &[from, distance], self.graph[variable.param].ty)
            }
            Some(Step::Float(step)) => {
                let (rounds, step) =
                    (self.emit(at, Op::ToFloat, &[rounds], Type::FLOAT), self.graph.float(step));
                let distance =
                    self.emit(at, Op::Float(BinaryOp::Mul), &[rounds, step], Type::FLOAT);
                self.emit(at, Op::Float(BinaryOp::Add), &[from, distance], Type::FLOAT)
            }
            None => from,
        }
    }

    /// Ends a block with an attempt. Giving up hands over what `variables` computes.
    pub fn attempt(
        &mut self,
        block: BlockId,
        variables: impl FnOnce(&mut Self, Cursor) -> Vec<Id>,
    ) -> Cursor {
        let (next, fallback, give_up) = self.graph.attempt(block);
        let variables = variables(self, Cursor { block: fallback, give_up });
        self.graph[fallback].terminator = Terminator::Jump(self.counted.info.header, variables);
        self.blocks.extend([fallback, next]);
        Cursor { block: next, give_up }
    }

    pub fn add_block(&mut self) -> BlockId {
        self.blocks.push(self.graph.add_block());
        self.blocks[self.blocks.len() - 1]
    }

    /// Ends a group: goes round with `next` while `again` holds, and then hands over.
    pub fn go_round(
        &mut self,
        at: Cursor,
        again: Id,
        next: Vec<Id>,
        variables: impl FnOnce(&mut Self, Cursor) -> Vec<Id>,
    ) {
        let (back, done) = (self.add_block(), self.add_block());
        self.graph[at.block].terminator = Terminator::Branch(again, [back, done]);
        self.graph[back].terminator = Terminator::Jump(self.header, next);
        let variables = variables(self, Cursor { block: done, ..at });
        self.graph[done].terminator = Terminator::Jump(self.counted.info.header, variables);
    }

    /// Puts the fast loop between the original one and its preheader.
    pub fn install(mut self, first: Vec<Id>) {
        let (graph, info) = (self.graph, &self.counted.info);
        graph[self.prelude.block].terminator = Terminator::Jump(self.header, first);
        graph[info.preheader].terminator = Terminator::Jump(self.start, Vec::new());
        self.blocks.push(graph[self.start].terminator.successors()[1]);
        let position =
            graph.order.iter().position(|&block| block == info.header).expect("the loop is in use");
        graph.order.splice(position..position, self.blocks);
        let (preheader, header, entry_state) =
            (self.prelude.block, self.header, self.prelude.give_up);
        graph.loops.extend(self.inner_loop);
        graph.loops.push(LoopInfo {
            preheader,
            header,
            entry_state,
            guessable: Vec::new(),
            ..info.clone()
        });
    }

    pub fn add(&mut self, at: Cursor, mut inst: Inst) -> Id {
        fold(self.graph, &mut inst).unwrap_or_else(|| {
            let id = self.graph.add(inst);
            self.graph[at.block].insts.push(id);
            id
        })
    }

    pub fn emit(&mut self, at: Cursor, op: Op, args: &[Id], ty: Type) -> Id {
        self.add(at, Inst { op, args: args.into(), ty, exit: None, site: self.site })
    }

    pub fn check(&mut self, at: Cursor, op: Op, args: &[Id], ty: Type) -> Id {
        let exit = Some(Exit { state: at.give_up, reason: ExitReason::Operand, hoisted: false });
        self.add(at, Inst { op, args: args.into(), ty, exit, site: self.site })
    }

    pub fn guard(&mut self, at: Cursor, condition: Id) {
        self.check(at, Op::Guard, &[condition; 2], Type::BOOL);
    }

    /// Gives up if any bit of a vector of ints is set.
    pub fn require_no_bits(&mut self, at: Cursor, vector: Id) {
        let args = [
            self.emit(at, Op::Vector(VectorOp::Any), &[vector], Type::BOOL),
            self.graph.bool(true),
        ];
        let is_clear = self.emit(at, Op::Logic(BinaryOp::BitXor), &args, Type::BOOL);
        self.guard(at, is_clear);
    }

    pub fn require(&mut self, at: Cursor, op: BinaryOp, left: Id, right: Id) {
        let holds = self.emit(at, Op::Compare(op), &[left, right], Type::BOOL);
        self.guard(at, holds);
    }

    /// Wraps.
    pub fn int(&mut self, at: Cursor, op: IntOp, left: Id, right: Id) -> Id {
        self.emit(at, Op::Int(op), &[left, right], Type::INT)
    }

    pub fn by_constant(&mut self, at: Cursor, op: IntOp, left: Id, right: i64) -> Id {
        let right = self.graph.int(right);
        self.int(at, op, left, right)
    }

    /// Computes a sum, with what `value_of` gives for each term.
    pub fn sum(
        &mut self,
        at: Cursor,
        sum: &Linear,
        mut value_of: impl FnMut(&mut Self, Id) -> Id,
    ) -> Id {
        let mut total = self.graph.int(0);
        let (added, subtracted): (Vec<_>, Vec<_>) =
            sum.terms.iter().partition(|(_, factor)| *factor > 0);
        for &(term, factor) in added.into_iter().chain(subtracted) {
            let value = value_of(self, term);
            let multiple = self.by_constant(at, IntOp::Mul, value, factor.wrapping_abs());
            total = self.int(at, if factor > 0 { IntOp::Add } else { IntOp::Sub }, total, multiple);
        }
        self.by_constant(at, IntOp::Add, total, sum.constant)
    }

    /// The address of the item at `index` in a buffer that the loop does not change.
    pub fn address_of(&mut self, items: Id, index: Id, access: Access) -> Id {
        match self.graph.const_int(index) {
            Some(0) => items,
            _ => self.emit(
                self.prelude,
                Op::Advance(access.format.bytes() as u8),
                &[items, index],
                Type::RAW,
            ),
        }
    }
}

/// The access moved on by some items, if an instruction's offset can say that.
pub fn moved(access: Access, items: i64) -> Option<Access> {
    const FARTHEST: i64 = 1 << 20;
    let bytes = items
        .checked_mul(access.format.bytes() as i64)
        .filter(|bytes| bytes.unsigned_abs() <= FARTHEST as u64)?;
    Some(Access { offset: access.offset + bytes as i32, ..access })
}
