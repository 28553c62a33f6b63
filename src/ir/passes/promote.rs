//! Keeps a variable or a field that a loop updates in a register, for as long as the loop runs.
//!
//! The state of a random generator is typical. Each round loads it, unboxes it, and boxes and stores
//! the next one, which for 64 bits means a new object.
//!
//! ```text
//! loop:                             v0 = load.global
//!     v1 = load.global              loop(v1 = v0):
//!     v2 = …(v1)             ──▶        v2 = …(v1)
//!     store.global v2                   jump loop(v2)
//!                                   after: store.global v1
//! ```
//!
//! It is sound if nothing else can look at that memory meanwhile: the loop makes no call, and all
//! its accesses of the alias class are to this one place. Every way out puts the value back. An edge
//! that leaves the loop gets the store, and an exit gets it as part of its state.

use crate::ir::cfg::{Cfg, innermost_loops};
use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};
use steelhead_runtime::Kinds;

/// More would not fit in registers.
const MOST_PROMOTED: usize = 8;
/// In instructions. Each exit of the loop gets a state of its own.
const LARGEST_LOOP: usize = 600;

#[derive(Clone, Copy)]
struct Place {
    access: Access,
    base: Id,
}

/// Says whether anything changed.
pub fn run(graph: &mut Graph) -> bool {
    let cfg = Cfg::new(graph);
    let mut has_changed = false;
    for (index, body) in innermost_loops(graph, &cfg) {
        for place in places(graph, &graph.loops[index], &body) {
            promote(graph, &cfg, index, &body, place);
            has_changed = true;
        }
    }
    has_changed
}

fn places(graph: &Graph, found: &LoopInfo, body: &[BlockId]) -> Vec<Place> {
    let defined = graph.defined_in(body);
    let insts = || body.iter().flat_map(|&block| &graph[block].insts).map(|&id| &graph[id]);
    let hides_memory = |inst: &Inst| {
        matches!(inst.op, Op::Call(_)) || inst.op.writes() == Writes::Only(Memory::Shape)
    };
    if !found.may_guess_memory || defined.len() > LARGEST_LOOP || insts().any(hides_memory) {
        return Vec::new();
    }
    let mut places: Vec<Place> = Vec::new();
    for store in insts() {
        let (Op::Store(access), &[base, _]) = (store.op, &store.args[..]) else { continue };
        let has_owner = match access.memory {
            Memory::Global(_) => true,
            Memory::Field(_) | Memory::Cell => graph[base].ty.rep == Rep::Object,
            _ => false,
        };
        let is_alone = |inst: &Inst| match (inst.op, &inst.args[..]) {
            (Op::Load(other) | Op::Store(other), _) if other.memory != access.memory => true,
            (Op::Load(other), &[owner]) => {
                other == access && graph.origin(owner) == graph.origin(base)
            }
            (Op::Store(other), &[owner, value]) => {
                other == access
                    && graph.origin(owner) == graph.origin(base)
                    && graph.kinds(value).only(Kinds::NUMBER | Kinds::BOOL)
            }
            (op, _) => !matches!(op, Op::Load(_) | Op::Store(_)),
        };
        let is_new = places.iter().all(|place| place.access.memory != access.memory);
        if has_owner
            && is_new
            && places.len() < MOST_PROMOTED
            && !defined.contains(&base)
            && insts().all(is_alone)
        {
            places.push(Place { access, base });
        }
    }
    places
}

fn promote(graph: &mut Graph, cfg: &Cfg, index: usize, body: &[BlockId], place: Place) {
    let LoopInfo { preheader, header, site, .. } = graph.loops[index];
    let first = graph.append(preheader, site, Op::Load(place.access), &[place.base], Type::ANY);
    let mut at_end = FxHashMap::from_iter([(preheader, first)]);
    let (mut replacements, mut states) = (Replacements::default(), FxHashMap::default());
    let in_body: FxHashSet<BlockId> = body.iter().copied().collect();
    for &block in body {
        let mut value = match *cfg.predecessors(block) {
            [only] => at_end[&only],
            _ => graph.add_param(block, Type::ANY),
        };
        if block == header {
            graph.loops[index].guessable.push((value, LoopInfo::MEMORY));
        }
        let mut follows_store = false;
        for id in std::mem::take(&mut graph[block].insts) {
            let is_barrier = std::mem::take(&mut follows_store) && graph[id].op == Op::WriteBarrier;
            match graph[id].op {
                Op::Load(access) if access == place.access => replacements.insert(id, value),
                Op::Store(access) if access == place.access => {
                    (value, follows_store) = (graph[id].args[1], true)
                }
                _ if is_barrier => {}
                _ => {
                    if let Some(exit) = graph[id].exit.filter(|&exit| !graph.gives_up(Some(exit))) {
                        let state = *states
                            .entry((exit.state, value))
                            .or_insert_with(|| with_store(graph, exit.state, place, value));
                        graph[id].exit = Some(Exit { state, ..exit });
                    }
                    graph[block].insts.push(id);
                }
            }
        }
        at_end.insert(block, value);
        for outside in graph[block]
            .terminator
            .successors()
            .to_vec()
            .into_iter()
            .filter(|next| !in_body.contains(next))
        {
            write_back(graph, outside, site, place, value);
        }
    }
    for &block in body.iter().filter(|&&block| cfg.predecessors(block).len() > 1) {
        for from in cfg.predecessors(block) {
            if let Terminator::Jump(_, args) = &mut graph[*from].terminator {
                args.push(at_end[from]);
            }
        }
    }
    graph.substitute(&replacements);
}

fn with_store(
    graph: &mut Graph,
    state: StateId,
    Place { access, base }: Place,
    value: Id,
) -> StateId {
    let mut state = graph[state].clone();
    state.unmade_stores.push(UnmadeStore { access, base, value });
    graph.add_state(state)
}

/// At the start of a block that only the loop leads to.
fn write_back(graph: &mut Graph, block: BlockId, site: SiteId, place: Place, value: Id) {
    let rest = std::mem::take(&mut graph[block].insts);
    let args = [place.base, value];
    let store = graph.append(block, site, Op::Store(place.access), &args, Type::NOTHING);
    graph.write_backs.insert(store);
    if graph[place.base].ty.rep == Rep::Object {
        graph.append(block, site, Op::WriteBarrier, &args, Type::NOTHING);
    }
    graph[block].insts.extend(rest);
}
