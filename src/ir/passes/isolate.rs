//! Gives an innermost loop its own copies of the values that go into it and come out of it.
//!
//! The register allocator takes a variable as one piece, from wherever it is first set to wherever it
//! is last used. If that piece reaches across a call or a crowded loop, it is cut up blindly, and a
//! total may end up going through memory in every round. A copy on each side of the loop makes the
//! cuts where they cost nothing:
//!
//! ```text
//! v1 = copy v0;  v2 = copy 0.5
//! loop(v3 = v1):
//!     v4 = float.mul v3, v2
//! after: v5 = copy v3
//! ```
//!
//! A float constant gets a copy too, since it would take two instructions to make at each use.

use crate::ir::cfg::{Cfg, innermost_loops};
use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// Of invariants, in each kind of register. More would be spilled again at once.
const MOST_COPIES: usize = 10;

pub fn run(graph: &mut Graph) {
    let cfg = Cfg::new(graph);
    // For each value that a loop carries round, the blocks by which the loop is left.
    let mut ways_out: FxHashMap<Id, Vec<BlockId>> = FxHashMap::default();
    for (index, body) in innermost_loops(graph, &cfg) {
        let mut insts =
            body.iter().filter(|&&block| !graph[block].cold).flat_map(|&block| &graph[block].insts);
        if insts.any(|&id| matches!(graph[id].op, Op::Call(_) | Op::FloatCall(_))) {
            continue;
        }
        let found = graph.loops[index].clone();
        let defined = graph.defined_in(&body);
        copy_inputs(graph, &cfg, &found, &body, &defined);
        let successors = body.iter().flat_map(|&block| graph[block].terminator.successors());
        let leaving =
            successors.filter(|&&next| !body.contains(&next) && cfg.predecessors(next).len() == 1);
        let leaving: Vec<BlockId> =
            leaving.copied().filter(|&next| graph[next].terminator.exit().is_none()).collect();
        let passed_on = cfg.latches(found.header).flat_map(|latch| graph[latch].terminator.args());
        let carried = graph[found.header].params.iter().chain(passed_on);
        ways_out.extend(
            carried
                .filter(|&&value| defined.contains(&value) && can_copy(graph, value))
                .map(|&value| (value, leaving.clone())),
        );
    }
    let mut copies = FxHashMap::default();
    if !ways_out.is_empty() {
        graph.rename_uses(|graph, block, value| {
            let &way_out =
                ways_out.get(&value)?.iter().find(|&&way_out| cfg.dominates(way_out, block))?;
            let copy =
                Inst { op: Op::Copy, args: [value][..].into(), exit: None, ..graph[value].clone() };
            Some(*copies.entry((way_out, value)).or_insert_with(|| graph.add(copy)))
        });
    }
    let mut copies: Vec<((BlockId, Id), Id)> = copies.into_iter().collect();
    copies.sort_by_key(|&(_, copy)| copy);
    for ((block, _), copy) in copies {
        graph[block].insts.insert(0, copy);
    }
}

/// The others are made where they are used, or are looked at in the form that they were loaded in.
fn can_copy(graph: &Graph, value: Id) -> bool {
    let is_computed = !graph[value].op.is_floating() || graph.const_float(value).is_some();
    is_computed
        && matches!(
            graph[value].ty.rep,
            Rep::Int | Rep::Unsigned | Rep::Float | Rep::Raw | Rep::Object
        )
}

fn copy_inputs(
    graph: &mut Graph,
    cfg: &Cfg,
    found: &LoopInfo,
    body: &[BlockId],
    defined: &FxHashSet<Id>,
) {
    // The loop that follows a fast one has several ways in, and runs only a few rounds.
    let &[preheader, _] = cfg.predecessors(found.header) else { return };
    let copy = |graph: &mut Graph, value: Id| {
        graph.append(preheader, found.site, Op::Copy, &[value], graph[value].ty)
    };
    for position in 0..graph[found.header].params.len() {
        let first = graph[preheader].terminator.args()[position];
        if can_copy(graph, first) && graph.const_bits(first).is_none() {
            graph[preheader].terminator.args_mut()[position] = copy(graph, first);
        }
    }
    let (mut copies, mut counts) = (FxHashMap::default(), [0, 0]);
    let warm = body.iter().filter(|&&block| !graph[block].cold);
    for id in warm.flat_map(|&block| graph[block].insts.clone()).collect::<Vec<_>>() {
        // A test for zero is made without the zero.
        let is_equality = matches!(graph[id].op, Op::Compare(op) if op.is_equality());
        for position in 0..graph[id].args.len() {
            let value = graph[id].args[position];
            if defined.contains(&value)
                || !can_copy(graph, value)
                || is_equality && graph.const_float(value) == Some(0.0)
            {
                continue;
            }
            let count = &mut counts[usize::from(graph[value].ty.rep == Rep::Float)];
            if !copies.contains_key(&value) && *count < MOST_COPIES {
                *count += 1;
                copies.insert(value, copy(graph, value));
            }
            graph[id].args[position] = copies.get(&value).copied().unwrap_or(value);
        }
    }
}
