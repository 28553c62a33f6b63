//! Keeps a variable, a field or a list's item that a loop updates in a register while the loop runs.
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
//!
//! A loop that updates an item, as in `c[i][j] += a[i][k] * b[k][j]`, does read other items. Each of
//! those loads gets a check that it is from another list, or at another index.

use crate::ir::cfg::{Cfg, innermost_loops};
use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};
use steelhead_runtime::{BinaryOp, Form, Kinds};

/// More would not fit in registers.
const MOST_PROMOTED: usize = 8;
/// In instructions. Each exit of the loop gets a state of its own.
const LARGEST_LOOP: usize = 600;

#[derive(Clone)]
struct Place {
    access: Access,
    /// The operands of a load from it.
    address: Vec<Id>,
    /// Of what that load gives.
    ty: Type,
}

impl Place {
    fn is_accessed_by(&self, graph: &Graph, inst: &Inst) -> bool {
        let (access, address) = match inst.op {
            Op::Load(access) => (access, &inst.args[..]),
            Op::Store(access) => (access, &inst.args[..inst.args.len() - 1]),
            _ => return false,
        };
        let origins = |ids: &[Id]| ids.iter().map(|&id| graph.origin(id)).collect::<Vec<_>>();
        access == self.access && origins(address) == origins(&self.address)
    }

    fn is_item(&self) -> bool {
        matches!(self.access.memory, Memory::ListItem(_))
    }
}

/// Says whether anything changed.
pub fn run(graph: &mut Graph) -> bool {
    let cfg = Cfg::new(graph);
    let mut has_changed = false;
    for (index, body) in innermost_loops(graph, &cfg) {
        for place in places(graph, &graph.loops[index], &body) {
            check_other_items(graph, index, &body, &place);
            promote(graph, &cfg, index, &body, &place);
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
        let (Op::Store(access), Some((&value, address))) = (store.op, store.args.split_last())
        else {
            continue;
        };
        let ty = match (access.memory, address) {
            (Memory::Global(_), _) => Type::ANY,
            (Memory::Field(_) | Memory::Cell, &[owner]) if graph[owner].ty.rep == Rep::Object => {
                Type::ANY
            }
            (Memory::ListItem(_), _) if access.format == Format::Unrotated => {
                Type::tagged(Kinds::INLINE_INT | Kinds::FLOAT)
            }
            (Memory::ListItem(form), _)
                if form != Form::Boxed && graph[value].ty.rep == Rep::Int =>
            {
                Type::INT
            }
            (Memory::ListItem(form), _) if form != Form::Boxed => graph[value].ty,
            _ => continue,
        };
        let place = Place { access, address: address.to_vec(), ty };
        let is_new = places.iter().all(|other| other.access.memory != access.memory);
        let stays_put = address.iter().all(|id| !defined.contains(id));
        if is_new
            && stays_put
            && places.len() < MOST_PROMOTED
            && is_alone(graph, body, &defined, &place)
        {
            places.push(place);
        }
    }
    places
}

/// Whether the loop stores only numbers there, and its other accesses can be told from the place.
fn is_alone(graph: &Graph, body: &[BlockId], defined: &FxHashSet<Id>, place: &Place) -> bool {
    body.iter().all(|&block| {
        let insts = &graph[block].insts;
        insts.iter().map(|&id| &graph[id]).enumerate().all(|(position, inst)| match inst.op {
            Op::Load(other) | Op::Store(other) if other.memory != place.access.memory => true,
            Op::Store(_) => {
                let is_number =
                    graph.kinds(inst.args[inst.args.len() - 1]).only(Kinds::NUMBER | Kinds::BOOL);
                is_number && place.is_accessed_by(graph, inst)
            }
            Op::Load(_) if place.is_accessed_by(graph, inst) => true,
            Op::Load(_) => {
                let is_checked_before =
                    !defined.contains(&inst.args[0]) && inst.args[0] != place.address[0];
                place.is_item()
                    && graph[inst.site].may_hoist
                    && (is_checked_before || last_exit(graph, &insts[..position]).is_some())
            }
            // A list that grows may move its items.
            op => !(place.is_item() && op.writes().clobbers(Memory::ListHeader)),
        })
    })
}

/// An exit that a check after these instructions can take too.
fn last_exit(graph: &Graph, insts: &[Id]) -> Option<Exit> {
    let since_effect =
        insts.iter().rev().take_while(|&&id| graph[id].op.writes() == Writes::Nothing);
    since_effect.filter_map(|&id| graph[id].exit).find(|exit| exit.reason.is_deoptimisation())
}

/// If such a check fails, its site is marked as one whose hoisting has, which keeps the item in memory.
fn check_other_items(graph: &mut Graph, index: usize, body: &[BlockId], place: &Place) {
    let (defined, LoopInfo { preheader, entry_state, .. }) =
        (graph.defined_in(body), graph.loops[index].clone());
    for &block in body {
        for id in std::mem::take(&mut graph[block].insts) {
            let inst = graph[id].clone();
            if inst.op.reads() == Some(place.access.memory) && !place.is_accessed_by(graph, &inst) {
                let differing = usize::from(inst.args[0] == place.address[0]);
                let (at, state) = match last_exit(graph, &graph[block].insts) {
                    Some(exit) if differing == 1 || defined.contains(&inst.args[0]) => {
                        (block, exit.state)
                    }
                    _ => (preheader, entry_state),
                };
                let operands = [inst.args[differing], place.address[differing]];
                let differs =
                    graph.append(at, inst.site, Op::Compare(BinaryOp::Ne), &operands, Type::BOOL);
                let guard = graph.append(at, inst.site, Op::Guard, &[differs; 2], Type::BOOL);
                graph[guard].exit = Some(Exit { state, reason: ExitReason::Alias, hoisted: true });
            }
            graph[block].insts.push(id);
        }
    }
}

fn promote(graph: &mut Graph, cfg: &Cfg, index: usize, body: &[BlockId], place: &Place) {
    let LoopInfo { preheader, header, site, .. } = graph.loops[index];
    let first = graph.append(preheader, site, Op::Load(place.access), &place.address, place.ty);
    let base = match place.address[..] {
        [owner] => owner,
        _ => graph.append(
            preheader,
            site,
            Op::Advance(place.access.format.bytes() as u8),
            &place.address,
            Type::RAW,
        ),
    };
    let mut at_end = FxHashMap::from_iter([(preheader, first)]);
    let (mut replacements, mut states) = (Replacements::default(), FxHashMap::default());
    let in_body: FxHashSet<BlockId> = body.iter().copied().collect();
    for &block in body {
        let mut value = match *cfg.predecessors(block) {
            [only] => at_end[&only],
            _ => graph.add_param(block, place.ty),
        };
        if block == header {
            graph.loops[index].guessable.push((value, LoopInfo::MEMORY));
        }
        let mut follows_store = false;
        for id in std::mem::take(&mut graph[block].insts) {
            let is_barrier = std::mem::take(&mut follows_store) && graph[id].op == Op::WriteBarrier;
            match graph[id].op {
                Op::Load(_) if place.is_accessed_by(graph, &graph[id]) => {
                    replacements.insert(id, value)
                }
                Op::Store(_) if place.is_accessed_by(graph, &graph[id]) => {
                    (value, follows_store) = (graph[id].args[place.address.len()], !place.is_item())
                }
                _ if is_barrier => {}
                _ => {
                    if let Some(exit) = graph[id].exit.filter(|&exit| !graph.gives_up(Some(exit))) {
                        let state = *states.entry((exit.state, value)).or_insert_with(|| {
                            with_store(
                                graph,
                                exit.state,
                                UnmadeStore { access: place.access, base, value },
                            )
                        });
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

fn with_store(graph: &mut Graph, state: StateId, store: UnmadeStore) -> StateId {
    let mut state = graph[state].clone();
    state.unmade_stores.push(store);
    graph.add_state(state)
}

/// At the start of a block that only the loop leads to.
fn write_back(graph: &mut Graph, block: BlockId, site: SiteId, place: &Place, value: Id) {
    let rest = std::mem::take(&mut graph[block].insts);
    let args = [&place.address[..], &[value]].concat();
    let store = graph.append(block, site, Op::Store(place.access), &args, Type::NOTHING);
    graph.write_backs.insert(store);
    if graph[place.address[0]].ty.rep == Rep::Object {
        graph.append(block, site, Op::WriteBarrier, &args, Type::NOTHING);
    }
    graph[block].insts.extend(rest);
}
