//! Sends a path that gives a constant bool straight to where the test of that bool would.
//!
//! An inlined predicate with several `return true` and `return false` leaves such paths.

use crate::ir::cfg::{Cfg, remove_unreachable};
use crate::ir::*;

pub fn run(graph: &mut Graph) {
    let mut uses = vec![0_u32; graph.insts.len()];
    let in_blocks = graph.placed().flat_map(|id| graph[id].args.iter().copied());
    let in_terminators =
        graph.order.iter().flat_map(|&block| graph[block].terminator.args().iter().copied());
    let exits = graph
        .placed()
        .filter_map(|id| graph[id].exit)
        .chain(graph.order.iter().filter_map(|&block| graph[block].terminator.exit()));
    let in_states = exits.flat_map(|exit| graph[exit.state].values());
    in_blocks
        .chain(in_terminators)
        .chain(in_states)
        .for_each(|value| uses[graph.unboxed(value).index()] += 1);

    let cfg = Cfg::new(graph);
    for block in graph.order.clone() {
        let Terminator::Branch(condition, targets) = graph[block].terminator else { continue };
        let only_tests_its_parameter = graph[block].params == [condition]
            && graph[block].insts.is_empty()
            && uses[condition.index()] == 1;
        if !only_tests_its_parameter || cfg.latches(block).next().is_some() {
            continue;
        }
        for &from in cfg.predecessors(block) {
            if let Some(truth) = graph.const_bits(graph[from].terminator.args()[0]) {
                graph[from].terminator =
                    Terminator::Jump(targets[usize::from(truth == 0)], Vec::new());
            }
        }
    }
    remove_unreachable(graph);
}
