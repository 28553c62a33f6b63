//! A fast loop whose groups are copies of the round, without the checks that the prelude has made.
//!
//! An address is split three ways: what the loop does not change moves into the buffer's address,
//! constants into the instruction's offset, and the rest is an index that the copies share. So
//! `a[i * n + j + 1]` is one instruction, and a load of what the copy before has stored is found to
//! be redundant.

use super::counted::{Counted, Step, Variable};
use super::interleave::{Head, Nest};
use super::linear::Linear;
use super::prelude::{Cursor, End, FastLoop, moved};
use super::split::Splits;
use super::{Choices, cost};
use crate::ir::cfg::Cfg;
use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};
use steelhead_runtime::BinaryOp;

/// The most that a round may cost, without its settled checks, to be copied four times, and twice.
const COST_FOR_FOUR: usize = 14;
const COST_FOR_TWO: usize = 32;
/// A single copy must save at least one part in this many.
const LEAST_SAVING: usize = 12;

pub fn run(graph: &mut Graph, cfg: &Cfg, counted: &Counted, choices: Choices) {
    let settled = settled_checks(graph, counted);
    let is_free =
        |id: Id| settled.contains(&id) || graph[id].ty.rep == Rep::Int && counted.is_affine(id);
    let work: usize =
        counted.insts(graph).filter(|&(_, id)| !is_free(id)).map(|(_, id)| cost(&graph[id])).sum();
    let group = match work {
        _ if !choices.unrolls => 1,
        work if work <= COST_FOR_FOUR => 4,
        work if work <= COST_FOR_TWO => 2,
        _ => 1,
    };

    if group > 1 || 2 * settled.len() * LEAST_SAVING >= work {
        copy_rounds(graph, cfg, counted, Style::Unrolled(group));
    }
}

fn settled_checks(graph: &Graph, counted: &Counted) -> Vec<Id> {
    // A check that some rounds skip is settled too, unless that is likely to fail.
    let is_likely_to_pass = |block: BlockId, id: Id| {
        let is_of_the_counter =
            graph[id].op == Op::CheckBounds && counted.variable(graph[id].args[0]).is_some();
        counted.is_always_run(block)
            || !graph[block].cold
                && (is_of_the_counter || !counted.is_behind_a_counter_test(graph, block))
    };
    let is_settled = |&(block, id): &(BlockId, Id)| {
        counted.is_settled_by_ends(graph, id) && is_likely_to_pass(block, id)
    };
    counted.insts(graph).filter(is_settled).map(|(_, id)| id).collect()
}

/// What a group of copies is for.
#[derive(Clone, Copy)]
pub enum Style<'a> {
    /// This many whole rounds.
    Unrolled(usize),
    /// The tails of a nest's rounds, after their heads have run together.
    Interleaved(&'a Nest),
    /// One round, with all its checks but without its tests of the counter.
    Split(&'a Splits),
}

/// Makes the loop of copies, unless that cannot be done.
pub fn copy_rounds(graph: &mut Graph, cfg: &Cfg, counted: &Counted, style: Style) -> Option<()> {
    let (group, nest, splits) = match style {
        Style::Unrolled(group) => (group, None, None),
        Style::Interleaved(nest) => (nest.group, Some(nest), None),
        Style::Split(splits) => (1, None, Some(splits)),
    };
    let settled = if splits.is_some() { Vec::new() } else { settled_checks(graph, counted) };
    let clean_at_end = clean_blocks(graph, cfg, counted, nest)?;
    let mut fast = FastLoop::new(graph, counted, group, splits)?;
    for &id in &settled {
        fast.check_ends(id);
    }
    if let Some(splits) = splits {
        splits.check_ends(&mut fast);
    }
    let (settled, blocks) =
        (settled.into_iter().collect(), nest.map_or(&counted.body, |nest| &nest.tail));
    let (values, bases, params) = Default::default();
    Unroller { fast, cfg, blocks, splits, settled, clean_at_end, values, bases, params, round: 0 }
        .run(group, nest);
    Some(())
}

/// The blocks by whose end a round has had no effect. `None` if the loop can be left after an
/// effect, other than by its test or an exit: the round could then neither be handed over nor ended.
fn clean_blocks(
    graph: &Graph,
    cfg: &Cfg,
    counted: &Counted,
    nest: Option<&Nest>,
) -> Option<FxHashSet<BlockId>> {
    let (mut clean, blocks) = (FxHashSet::default(), nest.map_or(&counted.body, |nest| &nest.tail));
    for &block in blocks {
        let starts_clean =
            block == blocks[0] || cfg.predecessors(block).iter().all(|from| clean.contains(from));
        if starts_clean
            && graph[block].insts.iter().all(|&id| graph[id].op.writes() == Writes::Nothing)
        {
            clean.insert(block);
        } else if block != counted.test.block {
            let can_follow = |next: &BlockId| {
                counted.body.contains(next)
                    || matches!(graph[*next].terminator, Terminator::Exit(..))
            };
            graph[block].terminator.successors().iter().all(can_follow).then_some(())?;
        }
    }
    Some(clean)
}

struct Unroller<'a> {
    fast: FastLoop<'a>,
    cfg: &'a Cfg,
    /// Those that each round gets a copy of.
    blocks: &'a [BlockId],
    splits: Option<&'a Splits>,
    settled: FxHashSet<Id>,
    clean_at_end: FxHashSet<BlockId>,
    /// The current round's copy of each of the loop's values.
    values: FxHashMap<Id, Id>,
    /// By a buffer and the invariant part of an index: the address that takes both in.
    bases: FxHashMap<(Id, Linear), Id>,
    /// Each variable at the start of the group.
    params: Vec<Id>,
    /// Within the group.
    round: i64,
}

impl Unroller<'_> {
    fn run(mut self, group: usize, nest: Option<&Nest>) {
        let (counted, header) = (self.fast.counted, self.fast.header);
        let add_param = |variable: &Variable| {
            self.fast.graph.add_param(header, self.fast.graph[variable.param].ty)
        };
        self.params = counted.variables.iter().map(add_param).collect();
        let (mut block, mut carried) = (header, self.params.clone());
        let mut at = self.fast.prelude;
        let mut heads = Vec::new();
        if let Some(nest) = nest {
            (block, heads) = Head::run(&mut self.fast, nest, &self.params, &self.settled);
        }
        for round in 0..group {
            self.round = round as i64;
            let params = self.params.clone();
            at = self.fast.attempt(block, |fast, at| variables(fast, at, &params, &carried, round));
            let now = variables(&mut self.fast, at, &params, &carried, round);
            self.values =
                counted.variables.iter().map(|variable| variable.param).zip(now).collect();
            if let Some(head) = heads.get_mut(round) {
                self.values.extend(head.drain());
            }
            block = self.copy_round(at, round + 1 == group);
            carried =
                counted.variables.iter().map(|variable| self.copy_of(variable.next)).collect();
        }
        at.block = block;
        let mut next = variables(&mut self.fast, at, &self.params, &carried, group);
        let (mut first, handed_over): (Vec<Id>, _) =
            (counted.variables.iter().map(|variable| variable.first).collect(), next.clone());

        // A counter that moves by one can end the loop itself.
        let is_plain = |variable: &Variable| {
            let Some(Step::Int(step, _)) = variable.step else { return false };
            self.fast.graph.const_int(step).is_some_and(|step| step.unsigned_abs() == 1)
        };
        let (counter, end) = match counted.variables.iter().position(is_plain) {
            Some(position) => {
                let (variable, prelude, rounds) =
                    (counted.variables[position], self.fast.prelude, self.fast.rounds);
                (next[position], self.fast.advanced(prelude, variable, variable.first, rounds))
            }
            None => {
                let left = self.fast.graph.add_param(header, Type::INT);
                first.push(self.fast.rounds);
                next.push(self.fast.by_constant(at, IntOp::Sub, left, group as i64));
                (next[next.len() - 1], self.fast.graph.int(0))
            }
        };
        let again = self.fast.emit(at, Op::Compare(BinaryOp::Ne), &[counter, end], Type::BOOL);
        self.fast.go_round(at, again, next, |_, _| handed_over);
        self.fast.install(first);
    }

    /// Gives the block in which the round ends.
    fn copy_round(&mut self, start: Cursor, is_last: bool) -> BlockId {
        let counted = self.fast.counted;
        let mut copies = FxHashMap::from_iter([(self.blocks[0], start.block)]);
        for &block in &self.blocks[1..] {
            let copy = self.fast.add_block();
            self.fast.graph[copy].cold = self.fast.graph[block].cold;
            copies.insert(block, copy);
        }
        for &block in self.blocks {
            let at = Cursor { block: copies[&block], ..start };
            let mut is_clean = true;
            if block != self.blocks[0] {
                is_clean = self
                    .cfg
                    .predecessors(block)
                    .iter()
                    .all(|from| self.clean_at_end.contains(from));
                for param in self.fast.graph[block].params.clone() {
                    self.values.insert(
                        param,
                        self.fast.graph.add_param(at.block, self.fast.graph[param].ty),
                    );
                }
            }
            for id in self.fast.graph[block].insts.clone() {
                // One look for a request to stop does for the whole group.
                if self.fast.graph[id].op != Op::Poll || is_last {
                    self.copy_instruction(at, id, is_clean);
                }
                is_clean &= self.fast.graph[id].op.writes() == Writes::Nothing;
            }
            if block != counted.latch {
                self.fast.graph[at.block].terminator = self.copy_terminator(at, block, &copies);
            }
        }
        copies[&counted.latch]
    }

    fn copy_terminator(
        &mut self,
        at: Cursor,
        block: BlockId,
        copies: &FxHashMap<BlockId, BlockId>,
    ) -> Terminator {
        let mut terminator = self.fast.graph[block].terminator.clone();
        if let Some(next) = self.splits.and_then(|splits| splits.branches.get(&block)) {
            return Terminator::Jump(copies[next], Vec::new());
        }
        if block == self.fast.counted.test.block || matches!(terminator, Terminator::Attempt(_)) {
            let next = terminator.successors().iter().find_map(|next| copies.get(next));
            return Terminator::Jump(
                *next.expect("every block of a loop leads on in it"),
                Vec::new(),
            );
        }
        for arg in terminator.args_mut() {
            *arg = self.copy_of(*arg);
        }
        for next in terminator.successors_mut() {
            *next = copies.get(next).copied().unwrap_or_else(|| self.way_out(at, block, *next));
        }
        terminator
    }

    /// Stands for a block outside the loop that `from` leads to.
    fn way_out(&mut self, at: Cursor, from: BlockId, outside: BlockId) -> BlockId {
        let (block, site) = (self.fast.add_block(), self.fast.site);
        self.fast.graph[block].terminator = match self.fast.graph[outside].terminator {
            Terminator::Exit(exit, site) if !self.clean_at_end.contains(&from) => {
                for id in self.fast.graph[outside].insts.clone() {
                    self.copy_instruction(Cursor { block, ..at }, id, false);
                }
                Terminator::Exit(self.copy_exit(exit), site)
            }
            _ => Terminator::Exit(
                Exit { state: at.give_up, reason: ExitReason::LoopEnd, hoisted: false },
                site,
            ),
        };
        block
    }

    fn copy_instruction(&mut self, at: Cursor, id: Id, is_clean: bool) {
        if let Some(&operand) = self.splits.and_then(|splits| splits.selections.get(&id)) {
            let [selected, moving] = [id, operand].map(|value| self.fast.at(value, End::First));
            let args = [
                self.copy_of(operand),
                self.fast.int(self.fast.prelude, IntOp::Sub, selected, moving),
            ];
            self.values.insert(id, self.fast.emit(at, Op::Int(IntOp::Add), &args, Type::INT));
            return;
        }
        let original = self.fast.graph[id].clone();
        let mut inst = original.clone();
        self.fast.site = inst.site;
        for arg in &mut inst.args {
            *arg = self.copy_of(*arg);
        }
        inst.exit = match inst.exit {
            _ if self.settled.contains(&id) && inst.op.is_alias() => {
                self.values.insert(id, inst.args[0]);
                return;
            }
            _ if self.settled.contains(&id) => None,
            Some(exit) if is_clean && exit.reason.is_deoptimisation() => {
                Some(Exit { state: at.give_up, ..exit })
            }
            exit => exit.map(|exit| self.copy_exit(exit)),
        };
        if let Op::Load(access) | Op::Store(access) = &mut inst.op
            && matches!(access.memory, Memory::ListItem(_))
            && self.splits.is_none()
            && self.fast.counted.defined.contains(&id)
            && let Some(split) = self.split_address(at, *access, original.args[0], original.args[1])
        {
            (*access, inst.args[0], inst.args[1]) = split;
        }
        let copy = self.fast.add(at, inst);
        self.values.insert(id, copy);
    }

    /// Gives the access, the base and the index.
    fn split_address(
        &mut self,
        at: Cursor,
        access: Access,
        items: Id,
        index: Id,
    ) -> Option<(Access, Id, Id)> {
        let counted = self.fast.counted;
        if counted.defined.contains(&items) || !counted.is_affine(index) {
            return None;
        }
        let index = Linear::of(self.fast.graph, counted, index);
        let (fixed, moving) = (
            index.only(|term| !counted.defined.contains(&term)),
            index.only(|term| counted.defined.contains(&term)),
        );
        let stride =
            moving.stride(self.fast.graph, counted).and_then(|stride| stride.as_constant());
        let ahead = stride.map_or(Some(0), |stride| stride.checked_mul(self.round))?;
        let access = moved(access, index.constant.checked_add(ahead)?)?;
        let (params, values) = (&self.params, &self.values);
        let index = self.fast.sum(at, &moving, |_, term| {
            match counted.variables.iter().position(|variable| variable.param == term) {
                Some(position) if stride.is_some() => params[position],
                _ => values[&term],
            }
        });
        let fast = &mut self.fast;
        let base = self.bases.entry((items, fixed)).or_insert_with_key(|(_, fixed)| {
            let distance = fast.sum(fast.prelude, fixed, |_, term| term);
            fast.address_of(items, distance, access)
        });
        Some((access, *base, index))
    }

    fn copy_of(&mut self, value: Id) -> Id {
        copy_of(self.fast.graph, &self.values, value)
    }
    fn copy_exit(&mut self, exit: Exit) -> Exit {
        let mut state = self.fast.graph[exit.state].clone();
        for value in state.values_mut() {
            *value = self.copy_of(*value);
        }
        Exit { state: self.fast.graph.add_state(state), ..exit }
    }
}

/// The variables after some rounds of a group. Induction variables come straight from `params`, so
/// that the rounds do not wait for each other.
pub fn variables(
    fast: &mut FastLoop,
    at: Cursor,
    params: &[Id],
    carried: &[Id],
    rounds: usize,
) -> Vec<Id> {
    let (counted, rounds) = (fast.counted, fast.graph.int(rounds as i64));
    let values = counted.variables.iter().zip(params.iter().zip(carried));
    values
        .map(|(&variable, (&param, &carried))| match variable.step {
            Some(_) => fast.advanced(at, variable, param, rounds),
            None => carried,
        })
        .collect()
}

/// What stands for a value, given the copies that have been made.
pub fn copy_of(graph: &mut Graph, copies: &FxHashMap<Id, Id>, value: Id) -> Id {
    graph.renamed(value, &mut |_, value| copies.get(&value).copied())
}
