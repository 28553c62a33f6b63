//! Runs the inner loops of several rounds of an outer loop side by side.
//!
//! A sum of floats must keep its order, so each addition waits for the one before. But the sums of
//! different rounds of an outer loop have nothing to do with each other. If their inner loops run
//! equally long, one loop can do them all, each in a lane:
//!
//! ```text
//! for j = 0..n {                          for j = 0..n..8 {
//!     total = 0.0                             totals = [0.0; 8]
//!     for k = 0..n {                          for k = 0..n {
//!         total += a[k] * b[k][j]    ──▶          totals += a[k] * b[k][j..j + 8]
//!     }                                       }
//!     c[j] = total                            c[j] = totals[0];  c[j + 1] = totals[1];  …
//! }                                       }
//! ```
//!
//! A round's *head* runs to the end of its inner loop, and its *tail* is the rest. A group runs all
//! the heads together, and then each tail in turn. What is the same in all the heads, such as the
//! row `b[k]` and its checks, is done once. Floats are in vectors, and all else is done for each lane.
//!
//! It is sound because a head has no effect, so any check in it can give up; because its counters
//! are within the ranges by which other checks were removed; and because it reads
//! nothing that a tail changes: each list that it reads is checked not to be one that the tails write.

use super::counted::Counted;
use super::linear::Linear;
use super::prelude::{Cursor, End, FastLoop, moved};
use super::unroll::{copy_of, variables};
use crate::ir::cfg::Cfg;
use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};
use steelhead_runtime::{BinaryOp, Form, Kinds};

const FLOATS: Type = Type::vector(Lanes::F64x2);
/// In instructions: the longest tail that is copied for each lane.
const LONGEST_TAIL: usize = 40;
/// A group has eight rounds if at most this many floats go round the inner loop, and nothing in it
/// is done for each lane. Otherwise it has four.
const MOST_TOTALS_FOR_EIGHT: usize = 2;

pub struct Nest {
    pub group: usize,
    /// A straight line: the blocks before the inner loop, and then its own.
    head: Vec<BlockId>,
    pub tail: Vec<BlockId>,
    inner: LoopInfo,
    /// The one block of the inner loop that leads on to the tail.
    inner_test: BlockId,
    /// The outer loop, with only the values that differ between the lanes as its own.
    across_lanes: Counted,
    /// The lists that the tails change, and in what.
    written: Vec<(Memory, Id)>,
}

/// The list that an access of a header or an item is to.
fn list_of(graph: &Graph, inst: &Inst, memory: Memory) -> Option<Id> {
    let base = *inst.args.first()?;
    match (memory, graph[base].op) {
        (Memory::ListHeader, _) => Some(base),
        (Memory::ListItem(_), Op::Load(Access { memory: Memory::ListHeader, .. })) => {
            Some(graph[base].args[0])
        }
        _ => None,
    }
}

impl Nest {
    pub fn find(
        graph: &Graph,
        cfg: &Cfg,
        outer: &Counted,
        inner: &LoopInfo,
        inner_body: &[BlockId],
    ) -> Option<Nest> {
        let (head, inner_test, start_of_tail) = straight_head(graph, outer, inner, inner_body)?;
        let tail: Vec<BlockId> =
            outer.body.iter().copied().filter(|block| !head.contains(block)).collect();
        let in_blocks = |blocks: &[BlockId]| {
            blocks.iter().flat_map(|&block| graph[block].insts.clone()).collect::<Vec<_>>()
        };
        let (head_insts, tail_insts) = (in_blocks(&head), in_blocks(&tail));
        let is_apart =
            tail.first() == Some(&start_of_tail) && cfg.predecessors(start_of_tail).len() == 1;
        // A request to stop cannot give up, so its exit must need nothing from the lanes.
        let needs_values = |exit: Exit| {
            !exit.reason.is_deoptimisation() && graph[exit.state].values().next().is_some()
        };
        let only_reads = |&id: &Id| {
            graph[id].op.writes() == Writes::Nothing
                && graph[id].op != Op::WriteBarrier
                && !graph[id].exit.is_some_and(needs_values)
        };
        if !is_apart || tail_insts.len() > LONGEST_TAIL || !head_insts.iter().all(only_reads) {
            return None;
        }

        let written = written_lists(graph, outer, &head_insts, &tail_insts)?;
        let counters = outer
            .variables
            .iter()
            .filter(|variable| variable.step.is_some())
            .map(|variable| variable.param);
        let carried = outer
            .variables
            .iter()
            .filter(|variable| variable.step.is_none())
            .map(|variable| variable.param);
        let varying = dependents(graph, cfg, &head, inner, counters.collect());
        let waits = dependents(graph, cfg, &head, inner, carried.collect());
        let Terminator::Branch(goes_on, _) = graph[inner_test].terminator else { return None };
        let mut conditions = head.iter().filter_map(|&block| match graph[block].terminator {
            Terminator::Branch(condition, _) => Some(condition),
            _ => None,
        });
        let waits_for_a_tail =
            head_insts.iter().chain(&graph[inner.header].params).any(|id| waits.contains(id))
                || conditions.any(|condition| waits.contains(&condition));
        let totals = graph[inner.header].params.iter().filter(|param| varying.contains(param));
        let floats = totals.clone().filter(|&&param| graph[param].ty.rep == Rep::Float).count();
        if varying.contains(&goes_on) || waits_for_a_tail {
            return None;
        }

        let across_lanes = outer.with_only(graph, varying.clone());
        let mut nest =
            Nest { group: 4, head, tail, inner: inner.clone(), inner_test, across_lanes, written };
        let inner_insts = in_blocks(inner_body);
        let is_by_lane = |&id: &Id| varying.contains(&id) && !nest.is_shared_work(graph, id);
        let shares_rows = inner_insts
            .iter()
            .any(|&id| graph[id].op == Op::Unbox(Kinds::LIST) && !varying.contains(&id));
        if floats == totals.count()
            && floats <= MOST_TOTALS_FOR_EIGHT
            && !inner_insts.iter().any(is_by_lane)
        {
            nest.group = 8;
        }
        (floats > 0 || shares_rows).then_some(nest)
    }

    /// Whether an instruction whose result differs between the lanes still needs no copy for each.
    fn is_shared_work(&self, graph: &Graph, id: Id) -> bool {
        is_float_arithmetic(graph[id].op)
            || self.is_stream(graph, id)
            || graph[id].op == Op::Unbox(Kinds::FLOAT) && self.is_stream(graph, graph[id].args[0])
            || graph[id].ty.rep == Rep::Int && self.moves_by_one(graph, id)
    }

    /// Whether it loads floats that lie side by side.
    fn is_stream(&self, graph: &Graph, load: Id) -> bool {
        matches!(graph[load].op, Op::Load(access) if access.memory == Memory::ListItem(Form::Float))
            && self.across_lanes.defined.contains(&load)
            && !self.across_lanes.defined.contains(&graph[load].args[0])
            && self.moves_by_one(graph, graph[load].args[1])
    }

    fn moves_by_one(&self, graph: &Graph, int: Id) -> bool {
        let stride =
            || Linear::of(graph, &self.across_lanes, int).stride(graph, &self.across_lanes);
        self.across_lanes.is_affine(int)
            && stride().and_then(|stride| stride.as_constant()) == Some(1)
    }

    /// Whether a check holds in every lane if it holds in the first and the last. Operands that move
    /// by one could get round that only by wrapping, which takes arithmetic that has no check.
    fn is_checked_by_outer_lanes(&self, graph: &Graph, id: Id) -> bool {
        let cannot_wrap = |&arg: &Id| {
            let inst = &graph[arg];
            !self.across_lanes.defined.contains(&arg)
                || inst.op == Op::Param
                || inst.exit.is_some()
                || inst.ty == Type::INLINE_INT
        };
        let is_length_shared = graph[id].op == Op::CheckBounds
            && !self.across_lanes.defined.contains(&graph[id].args[1]);
        let is_sum = matches!(graph[id].op, Op::Int(IntOp::Add | IntOp::Sub))
            && graph[id].args.iter().all(cannot_wrap);
        (is_length_shared || is_sum) && self.moves_by_one(graph, id)
    }
}

fn is_float_arithmetic(op: Op) -> bool {
    matches!(
        op,
        Op::Float(BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul | BinaryOp::Div)
            | Op::FloatUnary(_)
    )
}

/// The head's blocks, the inner loop's test, and the block after it. `None` if the head has a branch
/// whose sides both stay in the outer loop, other than that test.
fn straight_head(
    graph: &Graph,
    outer: &Counted,
    inner: &LoopInfo,
    inner_body: &[BlockId],
) -> Option<(Vec<BlockId>, BlockId, BlockId)> {
    let (mut head, mut way_on) = (vec![outer.info.header], None);
    loop {
        let block = head[head.len() - 1];
        let mut onwards: Vec<BlockId> = graph[block]
            .terminator
            .successors()
            .iter()
            .copied()
            .filter(|next| outer.body.contains(next))
            .collect();
        if inner_body.contains(&block) && onwards.len() == 2 && way_on.is_none() {
            way_on = Some((
                block,
                onwards.remove(onwards.iter().position(|next| !inner_body.contains(next))?),
            ));
        }
        match onwards[..] {
            [next] if next == inner.header && inner_body.contains(&block) => {
                return way_on.map(|(test, tail)| (head, test, tail));
            }
            [next]
                if !head.contains(&next)
                    && (next == inner.header || graph[next].params.is_empty()) =>
            {
                head.push(next)
            }
            _ => return None,
        }
    }
}

/// `None` if a tail changes something that the heads read, and that cannot be told apart by its list.
fn written_lists(
    graph: &Graph,
    outer: &Counted,
    head: &[Id],
    tail: &[Id],
) -> Option<Vec<(Memory, Id)>> {
    let mut written = Vec::new();
    for inst in tail.iter().map(|&id| &graph[id]) {
        let memory = match inst.op.writes() {
            Writes::Nothing => continue,
            Writes::Only(memory) => memory,
            _ => return None,
        };
        let mut reads = head
            .iter()
            .map(|&id| &graph[id])
            .filter(|read| read.op.reads() == Some(memory))
            .peekable();
        if reads.peek().is_some() {
            let mut list = list_of(graph, inst, memory)?;
            while outer.defined.contains(&list)
                && matches!(graph[list].op, Op::CheckForm(_) | Op::Guard | Op::Refine)
            {
                list = graph[list].args[0];
            }
            let is_another = |read: &Inst| {
                list_of(graph, read, memory)
                    .is_some_and(|other| graph.origin(other) != graph.origin(list))
            };
            // Each round may read the very item that it stores, if that is its own.
            let is_own_item = |read: &Inst| {
                let stride =
                    || Linear::of(graph, outer, read.args[1]).stride(graph, outer)?.as_constant();
                memory != Memory::ListHeader
                    && read.args[..] == inst.args[..2]
                    && !outer.defined.contains(&read.args[0])
                    && matches!(stride(), Some(1 | -1))
            };
            (!outer.defined.contains(&list)
                && reads.all(|read| is_another(read) || is_own_item(read)))
            .then_some(())?;
            written.extend(Some((memory, list)).filter(|entry| !written.contains(entry)));
        }
    }
    Some(written)
}

/// These values, and those of the head that depend on them.
fn dependents(
    graph: &Graph,
    cfg: &Cfg,
    head: &[BlockId],
    inner: &LoopInfo,
    mut found: FxHashSet<Id>,
) -> FxHashSet<Id> {
    loop {
        let count = found.len();
        for &id in head.iter().flat_map(|&block| &graph[block].insts) {
            if graph[id].args.iter().any(|&arg| graph.comes_from(&found, arg)) {
                found.insert(id);
            }
        }
        for &from in cfg.predecessors(inner.header) {
            for (&param, &arg) in
                graph[inner.header].params.iter().zip(graph[from].terminator.args())
            {
                if graph.comes_from(&found, arg) {
                    found.insert(param);
                }
            }
        }
        if found.len() == count {
            return found;
        }
    }
}

/// A head runs before the earlier rounds have passed their checks, from which the range of a counter
/// may have been worked out.
fn require_known_ranges(fast: &mut FastLoop) {
    for variable in fast.counted.variables.iter().filter(|variable| variable.step.is_some()) {
        let Some(&limits) = fast.graph.ranges_of_variables.get(&variable.param) else { continue };
        let last = fast.at(variable.param, End::Last);
        for (op, limit) in [BinaryOp::Ge, BinaryOp::Le].into_iter().zip(limits) {
            let limit = fast.graph.int(limit);
            fast.require(fast.prelude, op, last, limit);
        }
    }
}

/// Makes the heads of a group.
pub struct Head<'a, 'b> {
    fast: &'a mut FastLoop<'b>,
    nest: &'a Nest,
    settled: &'a FxHashSet<Id>,
    at: Cursor,
    /// For each lane, its copy of each value. A copy that nothing uses is removed later.
    lanes: Vec<FxHashMap<Id, Id>>,
    vectors: FxHashMap<Id, Vec<Id>>,
    /// The lists that have been checked against those that the tails write.
    checked: FxHashSet<(Id, Id)>,
}

impl<'a, 'b> Head<'a, 'b> {
    /// Gives the block in which the heads end, and each lane's values.
    pub fn run(
        fast: &'a mut FastLoop<'b>,
        nest: &'a Nest,
        params: &[Id],
        settled: &'a FxHashSet<Id>,
    ) -> (BlockId, Vec<FxHashMap<Id, Id>>) {
        require_known_ranges(fast);
        let at = fast.attempt(fast.header, |_, _| params.to_vec());
        let counters = |lane: usize| {
            let values = variables(fast, at, params, params, lane);
            let all = fast.counted.variables.iter().zip(values);
            all.filter(|(variable, _)| variable.step.is_some())
                .map(|(variable, value)| (variable.param, value))
                .collect()
        };
        let lanes = (0..nest.group).map(counters).collect();
        let mut this = Head {
            fast,
            nest,
            settled,
            at,
            lanes,
            vectors: FxHashMap::default(),
            checked: FxHashSet::default(),
        };
        let end = this.copy_blocks();
        (end, this.lanes)
    }

    fn copy_blocks(&mut self) -> BlockId {
        let (nest, after) = (self.nest, self.fast.graph.add_block());
        let mut header = None;
        for &block in &nest.head {
            for id in self.fast.graph[block].insts.clone() {
                self.copy_instruction(id);
            }
            match self.fast.graph[block].terminator.clone() {
                Terminator::Jump(target, args) if target == nest.inner.header => {
                    let (from, args) = (self.at.block, self.arguments(&args));
                    let target = *header.get_or_insert_with(|| self.start_inner_loop());
                    self.fast.graph[from].terminator = Terminator::Jump(target, args);
                }
                Terminator::Branch(condition, targets) if block == nest.inner_test => {
                    let next = self.fast.add_block();
                    let targets = targets
                        .map(|target| if nest.head.contains(&target) { next } else { after });
                    self.fast.graph[self.at.block].terminator =
                        Terminator::Branch(self.copy(condition, 0), targets);
                    self.at.block = next;
                }
                Terminator::Branch(condition, targets) if block != self.fast.counted.test.block => {
                    for lane in 0..self.lane_count(condition) {
                        let args = [
                            self.copy(condition, lane),
                            self.fast.graph.bool(!nest.head.contains(&targets[0])),
                        ];
                        let stays =
                            self.fast.emit(self.at, Op::Logic(BinaryOp::BitXor), &args, Type::BOOL);
                        self.fast.guard(self.at, stays);
                    }
                }
                _ => {}
            }
        }
        self.fast.blocks.push(after);
        after
    }

    /// For the inner loop's header: a value, a vector for each two lanes, or a value for each lane.
    fn arguments(&mut self, args: &[Id]) -> Vec<Id> {
        let mut all = Vec::new();
        for (param, &arg) in
            self.fast.graph[self.nest.inner.header].params.clone().into_iter().zip(args)
        {
            match self.lane_count(param) {
                2.. if self.fast.graph[param].ty.rep == Rep::Float => {
                    all.extend(self.vectors_of(arg))
                }
                lanes => all.extend((0..lanes).map(|lane| self.copy(arg, lane))),
            }
        }
        all
    }

    fn start_inner_loop(&mut self) -> BlockId {
        let (preheader, header) = (self.at.block, self.fast.add_block());
        self.at.block = header;
        let mut totals = Vec::new();
        for param in self.fast.graph[self.nest.inner.header].params.clone() {
            let (ty, lanes) = (self.fast.graph[param].ty, self.lane_count(param));
            let is_vector = lanes > 1 && ty.rep == Rep::Float;
            let (ty, count) = if is_vector { (FLOATS, lanes / 2) } else { (ty, lanes) };
            let params: Vec<Id> =
                (0..count).map(|_| self.fast.graph.add_param(header, ty)).collect();
            if is_vector { totals.push((param, params)) } else { self.define(param, &params) }
        }
        for (param, vectors) in totals {
            self.define_vectors(param, vectors);
        }
        let entry_state = self.at.give_up;
        self.fast.inner_loop = Some(LoopInfo {
            preheader,
            header,
            entry_state,
            guessable: Vec::new(),
            ..self.nest.inner.clone()
        });
        header
    }

    fn copy_instruction(&mut self, id: Id) {
        let (nest, inst) = (self.nest, self.fast.graph[id].clone());
        self.fast.site = inst.site;
        self.check_list(&inst);
        let lanes = self.lane_count(id);
        if lanes > 1 && is_float_arithmetic(inst.op) {
            let op = match inst.op {
                Op::FloatUnary(op) => VectorOp::FloatUnary(op),
                Op::Float(op) => VectorOp::Float(op),
                _ => unreachable!("it is arithmetic on floats"),
            };
            let operands: Vec<Vec<Id>> =
                inst.args.iter().map(|&arg| self.vectors_of(arg)).collect();
            let part = |part: usize| {
                let args: Vec<Id> = operands.iter().map(|parts| parts[part]).collect();
                self.fast.emit(self.at, Op::Vector(op), &args, FLOATS)
            };
            let vectors = (0..lanes / 2).map(part).collect();
            return self.define_vectors(id, vectors);
        } else if inst.ty == Type::FLOAT && nest.is_stream(self.fast.graph, id) {
            let vectors = self.load_stream(id);
            return self.define_vectors(id, vectors);
        } else if inst.op == Op::Unbox(Kinds::FLOAT)
            && nest.is_stream(self.fast.graph, inst.args[0])
        {
            let vectors = self.load_stream(inst.args[0]);
            self.require_no_nan(&vectors);
            return self.define_vectors(id, vectors);
        }
        let skips_middle =
            lanes > 1 && inst.exit.is_some() && nest.is_checked_by_outer_lanes(self.fast.graph, id);
        let copy = |lane: usize| {
            let args = inst.args.iter().map(|&arg| self.copy(arg, lane)).collect();
            let mut copy = Inst { args, ..inst.clone() };
            if self.settled.contains(&id) || skips_middle && (1..lanes - 1).contains(&lane) {
                if inst.op.is_alias() {
                    return copy.args[0];
                }
                copy.exit = None;
            }
            if let Some(exit) = copy.exit.as_mut().filter(|exit| exit.reason.is_deoptimisation()) {
                exit.state = self.at.give_up;
            }
            self.fast.add(self.at, copy)
        };
        let copies: Vec<Id> = (0..lanes).map(copy).collect();
        self.define(id, &copies);
    }

    /// Gives up if an instruction reads a list that the tails change.
    fn check_list(&mut self, inst: &Inst) {
        for &(memory, written) in
            self.nest.written.iter().filter(|(memory, _)| inst.op.reads() == Some(*memory))
        {
            let list = list_of(self.fast.graph, inst, memory)
                .expect("the nest was found to read only lists");
            let (read, changed) = (self.fast.graph.origin(list), self.fast.graph.origin(written));
            if read != changed && self.checked.insert((read, changed)) {
                let at = if self.fast.counted.defined.contains(&list) {
                    self.at
                } else {
                    self.fast.prelude
                };
                for lane in 0..self.lane_count(list) {
                    let read = self.copy(list, lane);
                    self.fast.require(at, BinaryOp::Ne, read, written);
                }
            }
        }
    }

    fn load_stream(&mut self, load: Id) -> Vec<Id> {
        let address = [0, 1].map(|position| self.copy(self.fast.graph[load].args[position], 0));
        let part = |first: i64| {
            let access = moved(Access::item(Form::Float), first).expect("a group is short");
            self.fast.emit(self.at, Op::Load(access), &address, FLOATS)
        };
        (0..self.nest.group as i64).step_by(2).map(part).collect()
    }

    /// A NaN in a list of mixed numbers may be an int.
    fn require_no_nan(&mut self, vectors: &[Id]) {
        let (at, mask) = (self.at, Type::vector(Lanes::I64x2));
        let masks: Vec<Id> = vectors
            .chunks(2)
            .map(|pair| self.fast.emit(at, Op::Vector(VectorOp::Unordered), pair, mask))
            .collect();
        let either = |some, &others| {
            self.fast.emit(at, Op::Vector(VectorOp::Int(IntOp::Or)), &[some, others], mask)
        };
        let any = masks[1..].iter().fold(masks[0], either);
        self.fast.require_no_bits(at, any);
    }

    fn lane_count(&self, value: Id) -> usize {
        if self.fast.graph.comes_from(&self.nest.across_lanes.defined, value) {
            self.nest.group
        } else {
            1
        }
    }

    fn copy(&mut self, value: Id, lane: usize) -> Id {
        copy_of(self.fast.graph, &self.lanes[lane], value)
    }

    /// There is a copy for each lane, or one for all.
    fn define(&mut self, value: Id, copies: &[Id]) {
        for (lane, &copy) in self.lanes.iter_mut().zip(copies.iter().cycle()) {
            lane.insert(value, copy);
        }
    }

    fn define_vectors(&mut self, value: Id, vectors: Vec<Id>) {
        let lane = |lane: usize| {
            self.fast.emit(
                self.at,
                Op::Vector(VectorOp::Lane(lane as u8 % 2)),
                &[vectors[lane / 2]],
                Type::FLOAT,
            )
        };
        let scalars: Vec<Id> = (0..self.nest.group).map(lane).collect();
        self.define(value, &scalars);
        self.vectors.insert(value, vectors);
    }

    fn vectors_of(&mut self, float: Id) -> Vec<Id> {
        if let Some(known) = self.vectors.get(&float) {
            return known.clone();
        }
        let scalars: Vec<Id> =
            (0..self.lane_count(float)).map(|lane| self.copy(float, lane)).collect();
        let at =
            if self.fast.counted.defined.contains(&float) { self.at } else { self.fast.prelude };
        let packed: Vec<Id> = scalars
            .chunks(2)
            .map(|pair| self.fast.emit(at, Op::Vector(VectorOp::Pack), pair, FLOATS))
            .collect();
        let vectors: Vec<Id> = packed.into_iter().cycle().take(self.nest.group / 2).collect();
        self.vectors.insert(float, vectors.clone());
        vectors
    }
}
