//! Moves what does not change in a loop to before it, checks included.
//!
//! A hoisted check may fail where the loop would never have reached it. That is safe, since it
//! exits to the state before the loop; its site is then marked, and stays put the next time.

use crate::ir::cfg::{Cfg, writes_in};
use crate::ir::*;
use rustc_hash::FxHashSet;

/// In a loop with more instructions than this, only what runs in every round is hoisted: the rest
/// would crowd out the registers for little gain.
const LARGEST_EAGER_LOOP: usize = 250;

pub fn run(graph: &mut Graph) {
    let cfg = Cfg::new(graph);
    for index in 0..graph.loops.len() {
        let LoopInfo { preheader, header, entry_state, .. } = graph.loops[index];
        let body = cfg.body(&graph.loops[index]);
        let writes = writes_in(graph, &body);
        let mut varying: FxHashSet<Id> = body
            .iter()
            .flat_map(|&block| graph[block].params.iter().chain(&graph[block].insts))
            .copied()
            .collect();
        let is_small = varying.len() <= LARGEST_EAGER_LOOP;
        for &block in &body {
            if graph[block].cold
                || !(is_small || cfg.latches(header).all(|latch| cfg.dominates(block, latch)))
            {
                continue;
            }
            let mut insts = std::mem::take(&mut graph[block].insts);
            insts.retain(|&id| {
                let inst = &graph[id];
                let is_stable = inst
                    .op
                    .reads()
                    .is_some_and(|memory| writes.iter().all(|writes| !writes.clobbers(memory)));
                let may_move = inst.exit.is_none() || graph[inst.site].may_hoist;
                if !is_stable
                    || !may_move
                    || inst.args.iter().any(|&arg| varies(graph, &varying, arg))
                {
                    return true;
                }
                if let Some(exit) = &mut graph[id].exit {
                    (exit.state, exit.hoisted) = (entry_state, true);
                }
                varying.remove(&id);
                graph[preheader].insts.push(id);
                false
            });
            graph[block].insts = insts;
        }
    }
}

fn varies(graph: &Graph, varying: &FxHashSet<Id>, value: Id) -> bool {
    if graph[value].op.is_floating() {
        graph[value].args.iter().any(|&arg| varies(graph, varying, arg))
    } else {
        varying.contains(&value)
    }
}
