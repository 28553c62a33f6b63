//! Predecessors, dominators and loop bodies.

use super::{BlockId, Graph, LoopInfo, Writes};

pub struct Cfg {
    predecessors: Vec<Vec<BlockId>>,
    /// Each block's interval in a walk of the dominator tree.
    intervals: Vec<(u32, u32)>,
    /// In `Graph::order`; `usize::MAX` for a block that is not in it.
    positions: Vec<usize>,
}

impl Cfg {
    pub fn new(graph: &Graph) -> Cfg {
        let count = graph.blocks.len();
        let (mut predecessors, mut positions) = (vec![Vec::new(); count], vec![usize::MAX; count]);
        for (position, &block) in graph.order.iter().enumerate() {
            positions[block.index()] = position;
            graph[block]
                .terminator
                .successors()
                .iter()
                .for_each(|next| predecessors[next.index()].push(block));
        }
        // The graph is reducible and in order, so one pass that ignores back edges is enough.
        let mut parents = vec![0; graph.order.len()];
        for (position, block) in graph.order.iter().enumerate().skip(1) {
            let earlier = predecessors[block.index()]
                .iter()
                .map(|from| positions[from.index()])
                .filter(|&from| from < position);
            // From the latest, so that a long chain of tests is climbed once and not once for each.
            let common = earlier.rev().reduce(|mut a, mut b| {
                while a != b {
                    if a > b { a = parents[a] } else { b = parents[b] }
                }
                a
            });
            parents[position] = common.unwrap_or(0);
        }
        let mut sizes = vec![1; parents.len()];
        (1..parents.len()).rev().for_each(|position| sizes[parents[position]] += sizes[position]);
        let (mut intervals, mut next_free) = (vec![(u32::MAX, 0); count], vec![0; parents.len()]);
        for (position, block) in graph.order.iter().enumerate() {
            let start = next_free[parents[position]];
            next_free[parents[position]] += sizes[position];
            next_free[position] = start + 1;
            intervals[block.index()] = (start, start + sizes[position]);
        }
        Cfg { predecessors, intervals, positions }
    }

    /// In order, so a loop's preheader comes first.
    pub fn predecessors(&self, block: BlockId) -> &[BlockId] {
        &self.predecessors[block.index()]
    }

    pub fn dominates(&self, above: BlockId, below: BlockId) -> bool {
        let (start, end) = self.intervals[above.index()];
        (start..end).contains(&self.intervals[below.index()].0)
    }

    /// The blocks that jump back to `block`, if it is a loop's header.
    pub fn latches(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        self.predecessors(block).iter().copied().filter(move |&from| self.dominates(block, from))
    }

    /// The blocks from which the loop can go round again, in order.
    pub fn body(&self, found: &LoopInfo) -> Vec<BlockId> {
        let mut pending: Vec<BlockId> = self.latches(found.header).collect();
        let mut body = rustc_hash::FxHashSet::default();
        while let Some(block) = pending.pop() {
            if body.insert(block) && block != found.header {
                pending.extend(self.predecessors(block));
            }
        }
        let mut body: Vec<BlockId> = body.into_iter().collect();
        body.sort_by_key(|block| self.positions[block.index()]);
        body
    }
}

/// The loops that go round and have no other inside them, by their positions, with their bodies.
pub fn innermost_loops(graph: &Graph, cfg: &Cfg) -> Vec<(usize, Vec<BlockId>)> {
    let headers: rustc_hash::FxHashSet<BlockId> =
        graph.loops.iter().map(|found| found.header).collect();
    let bodies = graph.loops.iter().map(|found| cfg.body(found)).enumerate();
    bodies
        .filter(|(_, body)| body.iter().filter(|block| headers.contains(block)).count() == 1)
        .collect()
}

/// All that the blocks may change, each thing once.
pub fn writes_in(graph: &Graph, blocks: &[BlockId]) -> Vec<Writes> {
    let all = blocks.iter().flat_map(|&block| &graph[block].insts).map(|&id| graph[id].op.writes());
    all.collect::<rustc_hash::FxHashSet<_>>().into_iter().collect()
}

/// Drops the blocks that nothing leads to from the order, and the loops among them.
pub fn remove_unreachable(graph: &mut Graph) {
    let mut reached = vec![false; graph.blocks.len()];
    reached[graph.order[0].index()] = true;
    for &block in &graph.order {
        if reached[block.index()] {
            graph[block]
                .terminator
                .successors()
                .iter()
                .for_each(|next| reached[next.index()] = true);
        }
    }
    graph.order.retain(|block| reached[block.index()]);
    graph.loops.retain(|found| reached[found.header.index()]);
}
