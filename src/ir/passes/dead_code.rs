//! Removes what nothing needs, allocations included.
//!
//! Earlier passes have replaced loads from new objects by the values put in them. If then only
//! exits mention an object, it does not escape: it becomes *virtual*, and an exit that is taken
//! makes it from its contents.
//!
//! Each exit describes every virtual object that it can reach. After `t = (t, x)` on each of a
//! thousand lines, that is half a million descriptions. So where they would outgrow the code, the
//! objects are allocated after all.

use super::params::remove_param;
use crate::ir::cfg::Cfg;
use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// The words of virtual objects that a unit's exits may describe: this many in any unit, and more
/// for each instruction.
const VIRTUAL_WORDS: usize = 10_000;
const VIRTUAL_WORDS_PER_INSTRUCTION: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Objects {
    Keep,
    MakeVirtual,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Need {
    None,
    ByExits,
    Really,
}

fn has_effect(inst: &Inst) -> bool {
    match inst.op {
        Op::Allocate(_) | Op::Column(_) => false,
        Op::WriteBarrier => true,
        // A check stays though its result is unused: what it proved may have folded those uses.
        op => inst.exit.is_some() || op.writes() != Writes::Nothing,
    }
}

pub fn run(graph: &mut Graph, objects: Objects) {
    let cfg = Cfg::new(graph);
    let mut needs = find_needs(graph, objects);
    if !can_describe(graph, &needs) {
        needs = find_needs(graph, Objects::Keep);
    }
    graph.virtual_objects =
        graph.placed().filter(|id| needs[id.index()] == Need::ByExits).collect();
    for block in graph.order.clone() {
        graph[block].insts.retain(|id| needs[id.index()] == Need::Really);
        for position in (0..graph[block].params.len()).rev() {
            if needs[graph[block].params[position].index()] == Need::None {
                remove_param(graph, &cfg, block, position);
            }
        }
    }
}

/// By value.
fn find_needs(graph: &Graph, objects: Objects) -> Vec<Need> {
    let mut inputs: FxHashMap<Id, Vec<Id>> = FxHashMap::default();
    let mut pending: Vec<(Id, Need)> =
        graph.placed().filter(|&id| has_effect(&graph[id])).map(|id| (id, Need::Really)).collect();
    let needed_by = |exit: Option<Exit>| {
        exit.into_iter()
            .flat_map(|exit| graph[exit.state].values())
            .map(|value| (value, Need::ByExits))
    };
    for &block in &graph.order {
        match &graph[block].terminator {
            Terminator::Jump(target, args) => graph[*target]
                .params
                .iter()
                .zip(args)
                .for_each(|(&param, &arg)| inputs.entry(param).or_default().push(arg)),
            other => pending.extend(
                other.args().iter().map(|&arg| (arg, Need::Really)).chain(needed_by(other.exit())),
            ),
        }
    }

    let mut needs = vec![Need::None; graph.insts.len()];
    while let Some((value, need)) = pending.pop() {
        let inst = &graph[value];
        let can_wait = matches!(inst.op, Op::Box | Op::Exact(_))
            || objects == Objects::MakeVirtual
                && matches!(inst.op, Op::Allocate(_) | Op::Column(_));
        let need = if can_wait { need } else { Need::Really };
        if needs[value.index()] < need {
            needs[value.index()] = need;
            // An exit copies a column before it makes any other object.
            let need = if matches!(inst.op, Op::Column(_)) { Need::Really } else { need };
            pending.extend(
                inst.args
                    .iter()
                    .chain(inputs.get(&value).into_iter().flatten())
                    .map(|&arg| (arg, need)),
            );
            pending.extend(needed_by(inst.exit));
        }
    }

    needs
}

/// Whether the exits can describe the virtual objects in room that is linear in the code.
fn can_describe(graph: &Graph, needs: &[Need]) -> bool {
    let instructions = graph.placed().count();
    let mut words_left = VIRTUAL_WORDS + VIRTUAL_WORDS_PER_INSTRUCTION * instructions;
    let checks = graph.placed().filter(|id| needs[id.index()] == Need::Really);
    let ends = graph.order.iter().map(|&block| graph[block].terminator.exit());
    let exits = checks.map(|id| graph[id].exit).chain(ends).flatten();
    let states: FxHashSet<StateId> = exits.map(|exit| exit.state).collect();
    let mut last_described_by = vec![None; graph.insts.len()];
    for state in states {
        let mut pending: Vec<Id> = graph[state].values().collect();
        while let Some(value) = pending.pop().map(|value| graph.unboxed(value)) {
            if needs[value.index()] == Need::ByExits
                && last_described_by[value.index()].replace(state) != Some(state)
            {
                let contents = &graph[value].args;
                let Some(left) = words_left.checked_sub(1 + contents.len()) else { return false };
                words_left = left;
                pending.extend(contents);
            }
        }
    }
    true
}

/// Removes arithmetic that a mask has found a way round, although it is checked for overflow. That
/// is sound only before other passes have drawn anything from the check.
pub fn remove_bypassed(graph: &mut Graph) {
    remove_unused(graph, |op| matches!(op, Op::Int(_) | Op::Exact(_)));
}

/// Removes the objects that not even an exit needs, since they would keep a loop from being
/// unrolled.
pub fn remove_unused_objects(graph: &mut Graph) {
    remove_unused(graph, |op| matches!(op, Op::Allocate(_)));
}

fn remove_unused(graph: &mut Graph, may_go: fn(Op) -> bool) {
    let mut uses = vec![0_u32; graph.insts.len()];
    let exits = graph.placed().filter_map(|id| graph[id].exit);
    let ends = graph.order.iter().filter_map(|&block| graph[block].terminator.exit());
    let entries = graph.loops.iter().map(|found| found.entry_state);
    let states: FxHashSet<StateId> =
        exits.chain(ends).map(|exit| exit.state).chain(entries).collect();
    let in_states = states.into_iter().flat_map(|state| graph[state].values());
    let in_blocks = graph.placed().flat_map(|id| graph[id].args.iter().copied());
    let in_ends =
        graph.order.iter().flat_map(|&block| graph[block].terminator.args().iter().copied());
    for mut value in in_states.chain(in_blocks).chain(in_ends) {
        while let (true, Some(&inner)) = (graph[value].op.is_floating(), graph[value].args.first())
        {
            value = inner;
        }
        uses[value.index()] += 1;
    }
    for block in graph.order.clone().into_iter().rev() {
        let mut insts = std::mem::take(&mut graph[block].insts);
        insts.reverse();
        insts.retain(|&id| {
            let is_unused = uses[id.index()] == 0 && may_go(graph[id].op);
            for &arg in graph[id].args.iter().filter(|_| is_unused) {
                let count = &mut uses[graph.unboxed(arg).index()];
                *count = count.saturating_sub(1);
            }
            !is_unused
        });
        insts.reverse();
        graph[block].insts = insts;
    }
}
