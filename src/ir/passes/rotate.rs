//! Moves the test of an innermost loop to its bottom, which saves each round a jump.
//!
//! ```text
//! header(i):                              header(i):
//!     if i < n then body else after           if i < n then body(i) else after(i)
//! body:                            ──▶    body(j):
//!     …                                       …
//!     jump header(i + 1)                      if j + 1 < n then body(j + 1) else after(j + 1)
//! ```
//!
//! The header stays, for the first test. The latch gets a copy of that test, and both of its targets
//! get parameters in place of the header's. So every use of those must lie behind one of the two. A
//! loop whose `break` and whose test lead to a shared use is left as it is.

use crate::ir::cfg::{Cfg, innermost_loops};
use crate::ir::*;
use rustc_hash::FxHashMap;

struct Rotation {
    /// Among the graph's loops.
    index: usize,
    latch: BlockId,
    test: Id,
    targets: [BlockId; 2],
    /// Which of those is the body.
    inside: usize,
    is_possible: bool,
}

pub fn run(graph: &mut Graph) {
    let cfg = Cfg::new(graph);
    let loops = innermost_loops(graph, &cfg).into_iter();
    let mut rotations: Vec<Rotation> =
        loops.filter_map(|(index, body)| plan(graph, &cfg, index, &body)).collect();
    if rotations.is_empty() {
        return;
    }
    // For each value of a header, its rotation and its position among the parameters.
    let mut owners = FxHashMap::default();
    for (number, rotation) in rotations.iter().enumerate() {
        let params = graph[graph.loops[rotation.index].header].params.iter().enumerate();
        owners.extend(params.map(|(position, &param)| (param, (number, Some(position)))));
        owners.insert(rotation.test, (number, None));
    }
    let behind = |rotation: &Rotation, block| {
        rotation.targets.into_iter().find(|&target| cfg.dominates(target, block))
    };
    graph.rename_uses(|graph, block, value| {
        let &(number, position) = owners.get(&value)?;
        let rotation = &mut rotations[number];
        let is_in_header = block == graph.loops[rotation.index].header;
        rotation.is_possible &=
            is_in_header || position.is_some() && behind(rotation, block).is_some();
        None
    });
    for rotation in rotations.iter().filter(|rotation| rotation.is_possible) {
        for param in graph[graph.loops[rotation.index].header].params.clone() {
            for target in rotation.targets {
                graph.add_param(target, graph[param].ty);
            }
        }
    }
    graph.rename_uses(|graph, block, value| {
        let &(number, position) = owners.get(&value)?;
        let target = behind(&rotations[number], block).filter(|_| rotations[number].is_possible)?;
        Some(graph[target].params[position?])
    });
    let mut followers = FxHashMap::default();
    for rotation in rotations.iter().filter(|rotation| rotation.is_possible) {
        rewire(graph, rotation, &mut followers);
    }
    let order = std::mem::take(&mut graph.order).into_iter();
    graph.order = order
        .flat_map(|block| [block].into_iter().chain(followers.remove(&block).into_iter().flatten()))
        .collect();
}

fn plan(graph: &Graph, cfg: &Cfg, index: usize, body: &[BlockId]) -> Option<Rotation> {
    let header = graph.loops[index].header;
    let (&[test], &Terminator::Branch(condition, targets)) =
        (&graph[header].insts[..], &graph[header].terminator)
    else {
        return None;
    };
    let &[latch] = &cfg.latches(header).collect::<Vec<_>>()[..] else { return None };
    let inside = targets.iter().position(|target| body.contains(target))?;
    let comes_later = graph.order.iter().position(|&block| block == targets[1 - inside])
        > graph.order.iter().position(|&block| block == latch);
    let suits = test == condition
        && matches!(graph[test].op, Op::Compare(_))
        && !body.contains(&targets[1 - inside])
        && comes_later
        && targets.iter().all(|&target| cfg.predecessors(target).len() == 1);
    suits.then_some(Rotation { index, latch, test, targets, inside, is_possible: true })
}

/// Adds to `followers` the new blocks, by the one that they come after.
fn rewire(
    graph: &mut Graph,
    rotation: &Rotation,
    followers: &mut FxHashMap<BlockId, [BlockId; 2]>,
) {
    let header = graph.loops[rotation.index].header;
    let (params, next) =
        (graph[header].params.clone(), graph[rotation.latch].terminator.args().to_vec());
    let mut again = graph[rotation.test].clone();
    for arg in &mut again.args {
        *arg = graph.renamed(*arg, &mut |_, value| {
            params.iter().position(|&param| param == value).map(|position| next[position])
        });
    }
    let again = graph.append(rotation.latch, again.site, again.op, &again.args, Type::BOOL);
    for (block, test, args) in [(header, rotation.test, params), (rotation.latch, again, next)] {
        let edges = rotation.targets.map(|target| {
            let edge = graph.add_block();
            graph[edge].terminator = Terminator::Jump(target, args.clone());
            edge
        });
        graph[block].terminator = Terminator::Branch(test, edges);
        followers.insert(block, [edges[rotation.inside], edges[1 - rotation.inside]]);
    }
    let found = &mut graph.loops[rotation.index];
    (found.preheader, found.header) = (followers[&header][0], rotation.targets[rotation.inside]);
}
