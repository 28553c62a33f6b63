//! The graph: instructions, the blocks that order them, and their types.
//!
//! Constants, boxings and one-character strings *float*: they are in no block, and code generation makes each where it is
//! used. So a value is boxed only on the paths that need it boxed.

use super::{Allocation, Exit, Fit, IntOp, Lanes, Op, Site, SiteId, State, StateId};
use crate::bytecode::{Passing, Signature};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use steelhead_runtime::{Kinds, Value};

/// An instruction, and the value that it gives.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Id(pub u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct BlockId(pub u32);

/// How a value is held in a register.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Rep {
    /// A boxed [`Value`].
    Tagged,
    Int,
    /// An int from 0 to 2⁶⁴ - 1.
    Unsigned,
    Float,
    Bool,
    Vector(Lanes),
    /// The address of a heap object of one kind.
    Object,
    /// Any other address.
    Raw,
    Nothing,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Type {
    pub rep: Rep,
    /// What the value may be. An int that is surely `INLINE_INT` boxes without a check.
    pub kinds: Kinds,
}

#[derive(Clone)]
pub struct Inst {
    pub op: Op,
    pub args: SmallVec<[Id; 3]>,
    pub ty: Type,
    /// Where to go if this instruction's check fails. Without one, it makes no check.
    pub exit: Option<Exit>,
    pub site: SiteId,
}

#[derive(Clone, Default)]
pub struct Block {
    pub params: Vec<Id>,
    pub insts: Vec<Id>,
    pub terminator: Terminator,
    /// Seldom reached, so laid out of the way.
    pub cold: bool,
}

#[derive(Clone, Default)]
pub enum Terminator {
    #[default]
    Unreachable,
    Jump(BlockId, Vec<Id>),
    /// To the first block if the condition holds. Neither has parameters or another predecessor.
    Branch(Id, [BlockId; 2]),
    /// To the first block. Until anything has had an effect, a check there or after it may *give up*
    /// and go to the second, as if this had. Neither has parameters or another predecessor.
    Attempt([BlockId; 2]),
    Return(Id),
    Exit(Exit, SiteId),
}

#[derive(Clone)]
pub struct LoopInfo {
    /// Runs once before the loop, and only jumps to the header.
    pub preheader: BlockId,
    pub header: BlockId,
    /// The interpreter's state at the end of the preheader.
    pub entry_state: StateId,
    pub site: SiteId,
    /// The header's parameters whose type on entry may be guessed, with their registers.
    pub guessable: Vec<(Id, u32)>,
    /// Whether the same goes for the variables and fields that it may keep in registers.
    pub may_guess_memory: bool,
}

impl LoopInfo {
    /// Stands for all those variables and fields, where a register's number would.
    pub const MEMORY: u32 = u32::MAX;
}

#[derive(Default)]
pub struct Graph {
    pub insts: Vec<Inst>,
    pub blocks: Vec<Block>,
    /// The blocks in use, each after all its predecessors but a loop's own latch.
    pub order: Vec<BlockId>,
    /// Inner loops first.
    pub loops: Vec<LoopInfo>,
    pub states: Vec<State>,
    pub sites: Vec<Site>,
    pub allocations: Vec<Allocation>,
    /// `None` for a loop, which is entered with the interpreter's frame.
    pub arity: Option<u32>,
    /// For a function's typed entry point.
    pub signature: Option<Signature>,
    /// Allocations, columns and exact arithmetic that are in no block: the exits that need them
    /// make them.
    pub virtual_objects: rustc_hash::FxHashSet<Id>,
    /// Stores that put back what a loop has kept in a register. They are no effect of their own.
    pub write_backs: rustc_hash::FxHashSet<Id>,
    /// The least and the greatest value of each loop's ints, where checks were removed by those.
    pub ranges_of_variables: FxHashMap<Id, [i64; 2]>,
    /// Why each innermost loop that is not vectorised is not.
    pub obstacles: Vec<(SiteId, super::Obstacle)>,
    floating: FxHashMap<(Op, Option<Id>, Type), Id>,
}

impl Type {
    pub const ANY: Type = Type::tagged(Kinds::ANY);
    pub const INT: Type = Type { rep: Rep::Int, kinds: Kinds::I64 };
    pub const INLINE_INT: Type = Type { rep: Rep::Int, kinds: Kinds::INLINE_INT };
    pub const UNSIGNED: Type = Type { rep: Rep::Unsigned, kinds: Kinds::INT };
    pub const FLOAT: Type = Type { rep: Rep::Float, kinds: Kinds::FLOAT };
    pub const BOOL: Type = Type { rep: Rep::Bool, kinds: Kinds::BOOL };
    pub const RAW: Type = Type { rep: Rep::Raw, kinds: Kinds::NONE };
    pub const NOTHING: Type = Type { rep: Rep::Nothing, kinds: Kinds::NONE };

    pub const fn tagged(kinds: Kinds) -> Type {
        Type { rep: Rep::Tagged, kinds }
    }

    pub const fn vector(lanes: Lanes) -> Type {
        Type { rep: Rep::Vector(lanes), kinds: Kinds::NONE }
    }

    pub const fn object(kind: Kinds) -> Type {
        Type { rep: Rep::Object, kinds: kind }
    }
}

impl From<Passing> for Type {
    fn from(passing: Passing) -> Type {
        match passing {
            Passing::Boxed => Type::tagged(Kinds::ANY - Kinds::UNSET),
            Passing::Int => Type::INT,
            Passing::Float => Type::FLOAT,
        }
    }
}

impl Id {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl BlockId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Terminator {
    pub fn successors(&self) -> &[BlockId] {
        match self {
            Terminator::Jump(target, _) => std::slice::from_ref(target),
            Terminator::Branch(_, targets) | Terminator::Attempt(targets) => targets,
            _ => &[],
        }
    }

    pub fn successors_mut(&mut self) -> &mut [BlockId] {
        match self {
            Terminator::Jump(target, _) => std::slice::from_mut(target),
            Terminator::Branch(_, targets) | Terminator::Attempt(targets) => targets,
            _ => &mut [],
        }
    }

    pub fn args(&self) -> &[Id] {
        match self {
            Terminator::Jump(_, args) => args,
            Terminator::Branch(value, _) | Terminator::Return(value) => std::slice::from_ref(value),
            _ => &[],
        }
    }

    pub fn args_mut(&mut self) -> &mut [Id] {
        match self {
            Terminator::Jump(_, args) => args,
            Terminator::Branch(value, _) | Terminator::Return(value) => std::slice::from_mut(value),
            _ => &mut [],
        }
    }

    pub fn exit(&self) -> Option<Exit> {
        if let Terminator::Exit(exit, _) = self { Some(*exit) } else { None }
    }
}

impl Graph {
    /// Of a function's closure (0) or one of its arguments.
    pub fn input_type(&self, index: usize) -> Type {
        match (index.checked_sub(1), self.signature) {
            (None, _) => Type::object(Kinds::CLOSURE),
            (Some(position), Some(signature)) => signature.parameters[position].into(),
            _ => Passing::Boxed.into(),
        }
    }

    pub fn result_type(&self) -> Type {
        self.signature.map_or(Passing::Boxed, |signature| signature.result).into()
    }

    pub fn add(&mut self, inst: Inst) -> Id {
        self.insts.push(inst);
        Id(self.insts.len() as u32 - 1)
    }

    /// Adds an instruction that makes no check to the end of a block.
    pub fn append(&mut self, block: BlockId, site: SiteId, op: Op, args: &[Id], ty: Type) -> Id {
        let id = self.add(Inst { op, args: args.into(), ty, exit: None, site });
        self[block].insts.push(id);
        id
    }

    pub fn add_state(&mut self, state: State) -> StateId {
        self.states.push(state);
        StateId(self.states.len() as u32 - 1)
    }

    /// Ends `block` with an attempt. Gives the block that it goes on to, the one that it gives up
    /// to, and the state with which a check does that.
    pub fn attempt(&mut self, block: BlockId) -> (BlockId, BlockId, StateId) {
        let (next, fallback) = (self.add_block(), self.add_block());
        self[block].terminator = Terminator::Attempt([next, fallback]);
        self[fallback].cold = true;
        (next, fallback, self.add_state(State { gives_up_to: Some(fallback), ..State::default() }))
    }

    pub fn gives_up(&self, exit: Option<Exit>) -> bool {
        exit.is_some_and(|exit| self[exit.state].gives_up_to.is_some())
    }

    pub fn add_block(&mut self) -> BlockId {
        self.blocks.push(Block::default());
        BlockId(self.blocks.len() as u32 - 1)
    }

    pub fn add_param(&mut self, block: BlockId, ty: Type) -> Id {
        let param = self.add(Inst {
            op: Op::Param,
            args: SmallVec::new(),
            ty,
            exit: None,
            site: SiteId(0),
        });
        self[block].params.push(param);
        param
    }

    fn add_floating(&mut self, op: Op, arg: Option<Id>, ty: Type) -> Id {
        self.floating.get(&(op, arg, ty)).copied().unwrap_or_else(|| {
            let id = self.add(Inst {
                op,
                args: arg.into_iter().collect(),
                ty,
                exit: None,
                site: SiteId(0),
            });
            self.floating.insert((op, arg, ty), id);
            id
        })
    }

    pub fn constant(&mut self, bits: u64, ty: Type) -> Id {
        self.add_floating(Op::Const(bits), None, ty)
    }

    pub fn int(&mut self, number: i64) -> Id {
        self.constant(
            number as u64,
            if Value::inline_int(number).is_some() { Type::INLINE_INT } else { Type::INT },
        )
    }

    pub fn float(&mut self, number: f64) -> Id {
        self.constant(number.to_bits(), Type::FLOAT)
    }

    pub fn bool(&mut self, truth: bool) -> Id {
        self.constant(truth.into(), Type::BOOL)
    }

    /// `value` as a tagged value.
    pub fn boxed(&mut self, value: Id) -> Id {
        match self[value].ty {
            Type { rep: Rep::Tagged, .. } => value,
            Type { kinds, .. } => self.add_floating(Op::Box, Some(value), Type::tagged(kinds)),
        }
    }

    pub fn ascii_string(&mut self, code: Id) -> Id {
        self.add_floating(Op::AsciiString, Some(code), Type::object(Kinds::STRING))
    }

    /// What `value` is a boxing of, or else itself.
    pub fn unboxed(&self, value: Id) -> Id {
        if self[value].op == Op::Box { self[value].args[0] } else { value }
    }

    /// The value that `value` is another form of: the same thing boxed, unboxed or checked.
    pub fn origin(&self, mut value: Id) -> Id {
        while self[value].op.is_alias() && !self[value].args.is_empty() {
            value = self[value].args[0];
        }
        value
    }

    pub fn const_bits(&self, value: Id) -> Option<u64> {
        if let Op::Const(bits) = self[value].op { Some(bits) } else { None }
    }

    pub fn const_int(&self, value: Id) -> Option<i64> {
        self.const_bits(value).filter(|_| self[value].ty.rep == Rep::Int).map(|bits| bits as i64)
    }

    /// Whether it is an int whose own instruction shows that it is not negative.
    pub fn is_plainly_not_negative(&self, value: Id) -> bool {
        let inst = &self[value];
        let right = || self.const_int(inst.args[1]);
        match inst.op {
            _ if inst.ty.rep != Rep::Int => false,
            Op::Const(bits) => bits as i64 >= 0,
            Op::Int(IntOp::And) => right().is_some_and(|mask| mask >= 0),
            Op::Int(IntOp::WordShr) => right().is_some_and(|count| count > 0),
            Op::Int(op) => matches!(op, IntOp::FloorMod | IntOp::UnsignedMod | IntOp::UnsignedDiv),
            op => matches!(op, Op::CheckBounds | Op::CheckFits(Fit::NotNegative) | Op::MultiplyMod),
        }
    }

    pub fn const_float(&self, value: Id) -> Option<f64> {
        self.const_bits(value).filter(|_| self[value].ty.rep == Rep::Float).map(f64::from_bits)
    }

    /// The kinds of a value, which for a boxing are those of what it boxes.
    pub fn kinds(&self, value: Id) -> Kinds {
        self[self.unboxed(value)].ty.kinds
    }

    /// The instructions that are in blocks, in order.
    pub fn placed(&self) -> impl Iterator<Item = Id> {
        self.order.iter().flat_map(|&block| self[block].insts.iter().copied())
    }

    /// The values that the blocks define.
    pub fn defined_in(&self, blocks: &[BlockId]) -> rustc_hash::FxHashSet<Id> {
        blocks
            .iter()
            .flat_map(|&block| self[block].params.iter().chain(&self[block].insts))
            .copied()
            .collect()
    }

    /// Whether the value is one of these, or is made from one wherever it is used.
    pub fn comes_from(&self, values: &rustc_hash::FxHashSet<Id>, value: Id) -> bool {
        match self[value].op.is_floating() {
            true => self[value].args.iter().any(|&arg| self.comes_from(values, arg)),
            false => values.contains(&value),
        }
    }

    /// Makes every use of a value a use of what `replacements` has for it.
    pub fn substitute(&mut self, replacements: &Replacements) {
        for index in 0..self.insts.len() {
            if !self.insts[index].op.is_floating() {
                replacements.apply(self, Id(index as u32));
            }
        }
        for block in 0..self.blocks.len() {
            let mut terminator = std::mem::take(&mut self.blocks[block].terminator);
            terminator
                .args_mut()
                .iter_mut()
                .for_each(|arg| *arg = replacements.resolve(self, *arg));
            self.blocks[block].terminator = terminator;
        }
        let mut states = std::mem::take(&mut self.states);
        for value in states.iter_mut().flat_map(State::values_mut) {
            let resolved = replacements.resolve(self, *value);
            *value = self.unboxed(resolved);
        }
        self.states = states;
    }
}

/// Values that a pass has found to equal others of the same representation.
#[derive(Default)]
pub struct Replacements(Vec<Option<Id>>);

impl Replacements {
    pub fn insert(&mut self, old: Id, new: Id) {
        self.0.resize(self.0.len().max(old.index() + 1), None);
        self.0[old.index()] = Some(new);
    }

    pub fn resolve(&self, graph: &mut Graph, mut value: Id) -> Id {
        while let Some(&Some(next)) = self.0.get(value.index()) {
            value = next;
        }
        let Some(&old) = graph[value].args.first().filter(|_| graph[value].op.is_floating()) else {
            return value;
        };
        match self.resolve(graph, old) {
            inner if inner == old => value,
            inner if graph[value].op == Op::Box => graph.boxed(inner),
            code => graph.ascii_string(code),
        }
    }

    /// Resolves the arguments of one instruction.
    pub fn apply(&self, graph: &mut Graph, id: Id) {
        for position in 0..graph[id].args.len() {
            graph[id].args[position] = self.resolve(graph, graph[id].args[position]);
        }
    }
}

macro_rules! index_by {
    ($($Key:ty => $field:ident: $Output:ty),*) => {$(
        impl std::ops::Index<$Key> for Graph {
            type Output = $Output;
            fn index(&self, key: $Key) -> &$Output {
                &self.$field[key.0 as usize]
            }
        }

        impl std::ops::IndexMut<$Key> for Graph {
            fn index_mut(&mut self, key: $Key) -> &mut $Output {
                &mut self.$field[key.0 as usize]
            }
        }
    )*};
}
index_by!(Id => insts: Inst, BlockId => blocks: Block, StateId => states: State, SiteId => sites: Site);
