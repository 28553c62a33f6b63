//! A state as plain data that outlives the graph: where each value is when an exit is taken.

use super::*;
use rustc_hash::FxHashMap;

pub struct Snapshot {
    pub frames: Vec<FrameState<Source>>,
    /// Objects that escape analysis removed, each after those that it holds.
    pub objects: Vec<(Allocation, Vec<Source>)>,
}

#[derive(Clone, Copy)]
pub enum Source {
    /// One of the words that the exit saves.
    Saved(u32, Form),
    Constant(u64, Form),
    /// One of [`Snapshot::objects`].
    Object(u32),
}

/// What a word stands for.
#[derive(Clone, Copy)]
pub enum Form {
    /// Itself: it is tagged already, or is a raw part of an object.
    Bits,
    Int,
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
        (Snapshot { frames: frames.collect(), objects: taker.objects }, taker.saved)
    }
}

struct Taker<'a> {
    graph: &'a Graph,
    saved: Vec<Id>,
    objects: Vec<(Allocation, Vec<Source>)>,
    /// In `saved`, or for a virtual object in `objects`.
    positions: FxHashMap<Id, u32>,
}

impl Taker<'_> {
    fn value(&mut self, value: Id) -> Source {
        let value = self.graph.unboxed(value);
        let inst = &self.graph[value];
        match (inst.op, inst.ty.rep) {
            (Op::Allocate(allocation), _) if self.graph.virtual_objects.contains(&value) => {
                self.object(value, allocation)
            }
            (Op::AsciiString, _) => self.word(inst.args[0], Form::Character),
            (_, Rep::Int) => self.word(value, Form::Int),
            (_, Rep::Float) => self.word(value, Form::Float),
            (_, Rep::Bool) => self.word(value, Form::Bool),
            (_, Rep::Object) => self.word(value, Form::Object),
            _ => self.word(value, Form::Bits),
        }
    }

    fn word(&mut self, value: Id, form: Form) -> Source {
        if let Some(bits) = self.graph.const_bits(value) {
            return Source::Constant(bits, form);
        }
        let position = self.positions.entry(value).or_insert_with(|| {
            self.saved.push(value);
            self.saved.len() as u32 - 1
        });
        Source::Saved(*position, form)
    }

    fn object(&mut self, object: Id, allocation: u32) -> Source {
        if let Some(&position) = self.positions.get(&object) {
            return Source::Object(position);
        }
        let graph = self.graph;
        let contents = graph[object].args.iter().map(|&content| match graph[content].ty.rep {
            Rep::Tagged => self.value(content),
            _ => self.word(content, Form::Bits),
        });
        let (contents, position) = (contents.collect(), self.objects.len() as u32);
        self.objects.push((graph.allocations[allocation as usize].clone(), contents));
        self.positions.insert(object, position);
        Source::Object(position)
    }
}
