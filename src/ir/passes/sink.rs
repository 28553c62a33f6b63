//! Builds a tuple only in the arm that needs it.
//!
//! A key is needed only if it is inserted, and a candidate for a minimum only if it wins. This puts
//! a copy of the allocation where the paths to all its uses part. Exits keep the original, which
//! nothing else uses then, so it becomes virtual.
//!
//! ```text
//! v0 = allocate x, y                     v1 = map_find_tuple m, x, y
//! v1 = map_find_tuple m, x, y     ──▶    if v1 is missing:
//! if v1 is missing:                          v2 = allocate x, y
//!     map_insert m, v0                       map_insert m, v2
//! ```
//!
//! After an exit there may thus be two tuples for one. A script could tell only by ordering them,
//! as that skips an inner tuple that is the very same, and only if it holds a map that does not
//! equal itself. So a tuple is moved only if it can hold no map: by its items' kinds, or as it is a
//! key.

use crate::ir::cfg::Cfg;
use crate::ir::*;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use steelhead_runtime::Kinds;

/// Uses that are more blocks apart than this keep their tuple where it is, so the pass is linear.
const LONGEST_CLIMB: usize = 64;
const CONTAINERS: Kinds = Kinds::LIST.or(Kinds::TUPLE).or(Kinds::MAP);

struct NewTuple {
    home: BlockId,
    /// The last block that dominates all its uses, if it has any.
    needed_in: Option<BlockId>,
}

pub fn run(graph: &mut Graph) {
    if graph.placed().all(|id| !is_new_tuple(graph, id)) {
        return;
    }
    let cfg = Cfg::new(graph);
    let (loops, look_ups) = (innermost_headers(graph, &cfg), look_ups(graph));
    let mut copies = FxHashMap::default();
    for (tuple, NewTuple { home, needed_in }) in new_tuples(graph, &cfg) {
        let Some(arm) = needed_in.filter(|arm| *arm != home && loops.get(arm) == loops.get(&home))
        else {
            continue;
        };
        let items = &graph[tuple].args;
        let is_key = || {
            let mut places = look_ups.get(&origins(graph, items)).into_iter().flatten();
            places.any(|&place| place != arm && cfg.dominates(place, arm))
        };
        if items.iter().all(|&item| !graph.kinds(item).intersects(CONTAINERS)) || is_key() {
            let copy = graph.add(graph[tuple].clone());
            graph[arm].insts.insert(0, copy);
            copies.insert(tuple, copy);
        }
    }
    use_copies(graph, &copies);
}

fn is_new_tuple(graph: &Graph, id: Id) -> bool {
    matches!(graph[id].op, Op::Allocate(_))
        && items_of_new_tuple(graph, id).is_some()
        && !graph.gives_up(graph[id].exit)
}

fn new_tuples(graph: &Graph, cfg: &Cfg) -> BTreeMap<Id, NewTuple> {
    let mut tuples = BTreeMap::new();
    for &block in &graph.order {
        for &id in graph[block].insts.iter().filter(|&&id| is_new_tuple(graph, id)) {
            tuples.insert(id, NewTuple { home: block, needed_in: None });
        }
        let operands = graph[block].insts.iter().flat_map(|&id| &graph[id].args);
        for &operand in operands.chain(graph[block].terminator.args()) {
            if let Some(tuple) = tuples.get_mut(&graph.unboxed(operand)) {
                let common = common_dominator(cfg, tuple.needed_in.unwrap_or(block), block);
                tuple.needed_in = common.or(Some(tuple.home));
            }
        }
    }
    tuples
}

/// Every way back from a block passes through all its dominators, the nearest first.
fn common_dominator(cfg: &Cfg, one: BlockId, other: BlockId) -> Option<BlockId> {
    std::iter::successors(Some(one), |&block| cfg.predecessors(block).first().copied())
        .take(LONGEST_CLIMB)
        .find(|&block| cfg.dominates(block, one) && cfg.dominates(block, other))
}

/// By block, for those that are in a loop.
fn innermost_headers(graph: &Graph, cfg: &Cfg) -> FxHashMap<BlockId, BlockId> {
    let mut headers = FxHashMap::default();
    for found in &graph.loops {
        for block in cfg.body(found) {
            headers.entry(block).or_insert(found.header);
        }
    }
    headers
}

/// The blocks in which each row of items is looked up as a tuple.
fn look_ups(graph: &Graph) -> FxHashMap<Vec<Id>, Vec<BlockId>> {
    let mut places: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for &block in &graph.order {
        for &id in graph[block].insts.iter().filter(|&&id| graph[id].op == Op::MapFindTuple) {
            places.entry(origins(graph, &graph[id].args[1..])).or_default().push(block);
        }
    }
    places
}

fn origins(graph: &Graph, items: &[Id]) -> Vec<Id> {
    items.iter().map(|&item| graph.origin(item)).collect()
}

/// Leaves the states of exits as they are.
fn use_copies(graph: &mut Graph, copies: &FxHashMap<Id, Id>) {
    let mut replacements = Replacements::default();
    for (&tuple, &copy) in copies {
        replacements.insert(tuple, copy);
    }
    for block in graph.order.clone() {
        for id in graph[block].insts.clone() {
            replacements.apply(graph, id);
        }
        let mut terminator = std::mem::take(&mut graph[block].terminator);
        for arg in terminator.args_mut() {
            *arg = replacements.resolve(graph, *arg);
        }
        graph[block].terminator = terminator;
    }
}
