//! A state as plain data that outlives the graph: where each value is when an exit is taken.

use super::*;
use rustc_hash::FxHashMap;
use steelhead_runtime::{BinaryOp, Column};

pub struct Snapshot {
    pub frames: Vec<FrameState<Source>>,
    pub unmade_stores: Vec<UnmadeStore<Source>>,
    /// Objects that escape analysis removed, each after those that it is made from.
    pub objects: Vec<(Recipe, Vec<Source>)>,
}

/// How an exit makes an object from its parts.
pub enum Recipe {
    Allocate(Allocation),
    Exact(BinaryOp),
    Column(Column),
}

#[derive(Clone, Copy)]
pub enum Source {
    /// One of the words that the exit saves.
    Saved(u32, Meaning),
    Constant(u64, Meaning),
    /// One of [`Snapshot::objects`].
    Object(u32),
}

/// What a word stands for.
#[derive(Clone, Copy)]
pub enum Meaning {
    /// Itself: it is tagged already, or is a raw part of an object.
    Bits,
    Int,
    Unsigned,
    Float,
    Bool,
    Object,
    Character,
}

impl Snapshot {
    /// Also gives the values that the exit must save, in order.
    pub fn of(graph: &Graph, state: StateId) -> (Snapshot, Vec<Id>) {
        let mut taker = Taker {
            graph,
            saved: Vec::new(),
            objects: Vec::new(),
            positions: FxHashMap::default(),
        };
        let frames = graph[state].frames.iter().map(|frame| FrameState {
            function: frame.function,
            instruction: frame.instruction,
            registers: frame.registers.iter().map(|&(reg, id)| (reg, taker.value(id))).collect(),
        });
        let frames = frames.collect();
        let stores = graph[state].unmade_stores.iter().map(|store| UnmadeStore {
            access: store.access,
            base: taker.value(store.base),
            value: match store.access {
                Access { memory: Memory::ListItem(_), format, .. }
                    if format != Format::Unrotated =>
                {
                    taker.word(store.value, Meaning::Bits)
                }
                _ => taker.value(store.value),
            },
        });
        (Snapshot { frames, unmade_stores: stores.collect(), objects: taker.objects }, taker.saved)
    }
}

struct Taker<'a> {
    graph: &'a Graph,
    saved: Vec<Id>,
    objects: Vec<(Recipe, Vec<Source>)>,
    /// In `saved`, or for a virtual object in `objects`.
    positions: FxHashMap<Id, u32>,
}

impl Taker<'_> {
    fn value(&mut self, value: Id) -> Source {
        let value = self.graph.unboxed(value);
        let inst = &self.graph[value];
        match (inst.op, inst.ty.rep) {
            _ if self.graph.virtual_objects.contains(&value) => self.object(value),
            (Op::AsciiString, _) => self.word(inst.args[0], Meaning::Character),
            (_, Rep::Int) => self.word(value, Meaning::Int),
            (_, Rep::Unsigned) => self.word(value, Meaning::Unsigned),
            (_, Rep::Float) => self.word(value, Meaning::Float),
            (_, Rep::Bool) => self.word(value, Meaning::Bool),
            (_, Rep::Object) => self.word(value, Meaning::Object),
            _ => self.word(value, Meaning::Bits),
        }
    }

    fn word(&mut self, value: Id, meaning: Meaning) -> Source {
        if let Some(bits) = self.graph.const_bits(value) {
            return Source::Constant(bits, meaning);
        }
        let position = self.positions.entry(value).or_insert_with(|| {
            self.saved.push(value);
            self.saved.len() as u32 - 1
        });
        Source::Saved(*position, meaning)
    }

    fn object(&mut self, object: Id) -> Source {
        if let Some(&position) = self.positions.get(&object) {
            return Source::Object(position);
        }
        let graph = self.graph;
        let contents = graph[object].args.iter().map(|&content| match graph[content].ty.rep {
            Rep::Tagged => self.value(content),
            _ => self.word(content, Meaning::Bits),
        });
        let (contents, position) = (contents.collect(), self.objects.len() as u32);
        let recipe = match graph[object].op {
            Op::Allocate(index) => Recipe::Allocate(graph.allocations[index as usize].clone()),
            Op::Exact(op) => Recipe::Exact(op),
            Op::Column(column) => Recipe::Column(column),
            op => unreachable!("{op:?} cannot be left to an exit"),
        };
        self.objects.push((recipe, contents));
        self.positions.insert(object, position);
        Source::Object(position)
    }
}
