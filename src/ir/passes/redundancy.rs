//! Removes what has been computed, checked or loaded already, and folds what that makes constant.
//!
//! An instruction that reads no mutable memory is replaced by an equal one that dominates it. For
//! the rest, each block has a table of what is known to be in memory, from earlier loads, stores
//! and allocations; a write removes the entries of its alias class.

use crate::ir::cfg::{Cfg, remove_unreachable, writes_in};
use crate::ir::fold::fold;
use crate::ir::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cell::Cell;
use steelhead_runtime::Header;

/// Older entries are forgotten, which keeps the pass linear.
const MOST_KNOWN: usize = 96;
/// A result is used again only within this many instructions of its last use. That bounds how many
/// are kept live at once, each of which costs the register allocator time at every instruction.
const LONGEST_REUSE: usize = 1500;

type Key = (Op, SmallVec<[Id; 3]>);

#[derive(Clone, Default)]
struct Known(Vec<(Memory, Key, Id)>);

impl Known {
    fn find(&self, key: &Key) -> Option<Id> {
        self.0.iter().rev().find(|(_, known, _)| known == key).map(|(.., value)| *value)
    }

    fn add(&mut self, memory: Memory, key: Key, value: Id) {
        if self.0.len() == MOST_KNOWN {
            self.0.remove(0);
        }
        self.0.push((memory, key, value));
    }

    /// A store leaves alone what lies at another offset from the very same address.
    fn forget_at(&mut self, graph: &Graph, stored: Access, address: &[Id]) {
        let address = memory_key(graph, Op::Load(stored), address).1;
        self.0.retain(|(memory, (op, args), _)| {
            let is_apart = |loaded: &Access| {
                loaded.offset.abs_diff(stored.offset) as usize >= stored.format.bytes()
            };
            let is_item = matches!(memory, Memory::ListItem(_));
            *memory != stored.memory
                || is_item && *args == address && matches!(op, Op::Load(loaded) if is_apart(loaded))
        });
    }

    fn forget(&mut self, writes: Writes) {
        self.0.retain(|(memory, ..)| !writes.clobbers(*memory));
    }
}

pub fn run(graph: &mut Graph) {
    let cfg = Cfg::new(graph);
    let loop_writes: FxHashMap<BlockId, Vec<Writes>> = graph
        .loops
        .iter()
        .map(|found| (found.header, writes_in(graph, &cfg.body(found))))
        .collect();
    let mut pass = Redundancy {
        replacements: Replacements::default(),
        computed: FxHashMap::default(),
        known: Known::default(),
        cfg: &cfg,
        position: 0,
    };
    let mut known_at_end: Vec<Option<Known>> = vec![None; graph.blocks.len()];
    for block in graph.order.clone() {
        let mut incoming =
            cfg.predecessors(block).iter().filter_map(|from| known_at_end[from.index()].as_ref());
        pass.known = incoming.next().cloned().unwrap_or_default();
        incoming.for_each(|other| {
            pass.known.0.retain(|(_, key, value)| other.find(key) == Some(*value))
        });
        loop_writes.get(&block).into_iter().flatten().for_each(|&writes| pass.known.forget(writes));

        let mut insts = std::mem::take(&mut graph[block].insts);
        insts.retain(|&id| match pass.simplify(graph, block, id) {
            Some(same) => {
                pass.replacements.insert(id, same);
                false
            }
            None => true,
        });
        graph[block].insts = insts;
        if let Terminator::Branch(condition, targets) = graph[block].terminator {
            let condition = pass.replacements.resolve(graph, condition);
            if let Some(truth) = graph.const_bits(condition) {
                graph[block].terminator =
                    Terminator::Jump(targets[usize::from(truth == 0)], Vec::new());
            }
        }
        known_at_end[block.index()] = Some(std::mem::take(&mut pass.known));
    }
    graph.substitute(&pass.replacements);
    remove_unreachable(graph);
}

struct Redundancy<'a> {
    cfg: &'a Cfg,
    replacements: Replacements,
    computed: FxHashMap<Key, Vec<Computed>>,
    known: Known,
    /// How many instructions have been looked at.
    position: usize,
}

struct Computed {
    block: BlockId,
    value: Id,
    /// The position at which it was made, or last used again.
    last_use: Cell<usize>,
}

/// Memory is the same however its address has been checked or boxed.
fn memory_key(graph: &Graph, op: Op, args: &[Id]) -> Key {
    (op, args.iter().map(|&arg| graph.origin(arg)).collect())
}

/// Whether the value has come through a guard of this condition, and so needs no other.
fn has_passed(graph: &Graph, value: Id, condition: Id, ty: Type) -> bool {
    /// Each check adds a link, and looking at all would be quadratic.
    const MOST_LINKS: usize = 8;
    let forms = std::iter::successors(Some(&graph[value]), |form| {
        form.op.is_alias().then(|| &graph[form.args[0]])
    });
    graph[value].ty == ty
        && forms.take(MOST_LINKS).any(|form| form.op == Op::Guard && form.args[1] == condition)
}

impl Redundancy<'_> {
    /// A value that makes the instruction needless.
    fn simplify(&mut self, graph: &mut Graph, block: BlockId, id: Id) -> Option<Id> {
        self.position += 1;
        let here = Computed { block, value: id, last_use: Cell::new(self.position) };
        if matches!(graph[id].ty.rep, Rep::Vector(_))
            || graph[id].args.iter().any(|&arg| matches!(graph[arg].ty.rep, Rep::Vector(_)))
        {
            // Vectors overlap each other's items, and the vectoriser has shared what it can.
            self.known.forget(graph[id].op.writes());
            return None;
        }
        self.replacements.apply(graph, id);
        let mut inst = graph[id].clone();
        if let Some(simpler) = fold(graph, &mut inst) {
            return Some(simpler);
        }
        if inst.op == Op::Guard && has_passed(graph, inst.args[0], inst.args[1], inst.ty) {
            return Some(inst.args[0]);
        }
        graph[id] = inst.clone();
        match (inst.op, inst.args.split_last()) {
            (Op::Store(access), Some((_, address))) => self.known.forget_at(graph, access, address),
            _ => self.known.forget(inst.op.writes()),
        }
        match (inst.op, inst.op.reads()) {
            (Op::Store(access), _) => {
                let (&value, address) = inst.args.split_last()?;
                self.known.add(access.memory, memory_key(graph, Op::Load(access), address), value);
            }
            (Op::Allocate(allocation), _) => self.note_contents(graph, id, allocation),
            (_, Some(Memory::Immutable)) => {
                // An unchecked operation may wrap, and a narrower unboxing will do for a wider.
                let mut alike = vec![inst.op];
                if inst.op == Op::Unbox(steelhead_runtime::Kinds::I64) {
                    alike.push(Op::Unbox(steelhead_runtime::Kinds::INLINE_INT));
                }
                let serves = |other: &&Computed| {
                    self.cfg.dominates(other.block, block)
                        && graph[other.value].ty.rep == inst.ty.rep
                        && self.position - other.last_use.get() <= LONGEST_REUSE
                        && (graph[other.value].exit.is_some()
                            || inst.exit.is_none()
                            || !matches!(inst.op, Op::Int(_)))
                };
                let earlier = alike.into_iter().find_map(|op| {
                    self.computed.get(&(op, inst.args.clone()))?.iter().rev().take(8).find(serves)
                });
                if let Some(same) = earlier {
                    same.last_use.set(self.position);
                    return Some(same.value);
                }
                self.computed.entry((inst.op, inst.args)).or_default().push(here);
            }
            (_, Some(memory)) => {
                // Loads through a buffer's address rely on the checks of the object that it came from.
                let is_buffer = matches!(inst.op, Op::CheckForm(_))
                    || matches!(inst.op, Op::Load(_)) && inst.ty.rep == Rep::Raw;
                let key = if is_buffer {
                    (inst.op, inst.args.clone())
                } else {
                    memory_key(graph, inst.op, &inst.args)
                };
                if let Some(same) = self.known.find(&key) {
                    return Some(same);
                }
                self.known.add(memory, key, id);
                if let Op::CheckShape { shape, .. } = inst.op {
                    self.computed
                        .entry((Op::CheckShape { shape, exact: false }, inst.args))
                        .or_default()
                        .push(here);
                }
            }
            _ => {}
        }
        None
    }

    fn note_contents(&mut self, graph: &mut Graph, object: Id, allocation: u32) {
        let at_object = |op: Op| (op, [object].into_iter().collect());
        let allocation = &graph.allocations[allocation as usize];
        let Some(shape) = allocation.shape else { return };
        for (position, &value) in graph[object].args.iter().enumerate() {
            let access = allocation.content(position);
            self.known.add(access.memory, at_object(Op::Load(access)), value);
        }
        self.known.add(Memory::Shape, at_object(Op::CheckShape { shape, exact: true }), object);
        self.known.add(
            Memory::Shape,
            at_object(Op::Load(Access::u32(Memory::Shape, Header::WORD))),
            graph.int(shape.id().into()),
        );
    }
}
