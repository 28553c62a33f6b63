//! Makes the float constants of an innermost loop once, before it.
//!
//! A constant is made anew wherever it is used. For a float that takes two instructions, so this
//! pins a copy in the preheader and has the loop use that. A call would spill it, so a loop that
//! makes one is left alone.

use crate::ir::cfg::{Cfg, innermost_loops};
use crate::ir::*;
use rustc_hash::FxHashMap;

/// More would crowd the loop's own values out of the registers.
const MOST_CONSTANTS: usize = 8;

pub fn run(graph: &mut Graph) {
    for (index, body) in innermost_loops(graph, &Cfg::new(graph)) {
        let LoopInfo { preheader, site, .. } = graph.loops[index];
        let warm = body.iter().filter(|&&block| !graph[block].cold);
        let insts: Vec<Id> = warm.flat_map(|&block| graph[block].insts.clone()).collect();
        if insts.iter().any(|&id| matches!(graph[id].op, Op::Call(_) | Op::FloatCall(_))) {
            continue;
        }
        let mut pinned = FxHashMap::default();
        for id in insts {
            // A test for zero is made without the zero.
            let is_equality = matches!(graph[id].op, Op::Compare(op) if op.is_equality());
            for position in (0..graph[id].args.len()).filter(|_| !is_equality) {
                let constant = graph[id].args[position];
                if graph.const_float(constant).is_some()
                    && (pinned.len() < MOST_CONSTANTS || pinned.contains_key(&constant))
                {
                    let pin =
                        || graph.append(preheader, site, Op::Refine, &[constant], Type::FLOAT);
                    graph[id].args[position] = *pinned.entry(constant).or_insert_with(pin);
                }
            }
        }
    }
}
