//! Works out an interval for every int, and removes the checks that it makes needless.
//!
//! Intervals narrow below branches and guards. Around a loop they widen in a few large steps, so
//! the analysis ends quickly. A removed check no longer holds its users in place. So a later pass
//! that runs an instruction where it did not run before must show anew that this is safe.

use super::interval::{FULL, INLINE, Interval, LENGTH, exact};
use crate::ir::cfg::Cfg;
use crate::ir::fold::fold;
use crate::ir::*;
use rustc_hash::FxHashMap;
use steelhead_runtime::{BinaryOp, Kinds};

/// After this many rounds a loop's growing bounds go straight to the extremes.
const PATIENT_ROUNDS: usize = 8;
/// Only the latest facts about a value are consulted.
const MOST_FACTS: usize = 12;

struct Ranges {
    cfg: Cfg,
    intervals: Vec<Option<Interval>>,
    /// By a value's origin: what holds of it in a block and all that the block dominates.
    facts: FxHashMap<Id, Vec<Fact>>,
    block: BlockId,
}

struct Fact {
    block: BlockId,
    interval: Interval,
    /// The origin of a value that this one is less than.
    below: Option<Id>,
}

pub fn run(graph: &mut Graph) {
    let mut ranges = Ranges {
        cfg: Cfg::new(graph),
        intervals: Vec::new(),
        facts: FxHashMap::default(),
        block: graph.order[0],
    };
    let mut round = 0;
    while ranges.walk(graph, round, |_, _, _| true) {
        round += 1;
    }
    for (inst, interval) in graph.insts.iter_mut().zip(&ranges.intervals) {
        if inst.ty.rep == Rep::Int && interval.is_some_and(|interval| interval.within(INLINE)) {
            inst.ty = Type::INLINE_INT;
        }
    }
    let headers = graph.loops.iter().flat_map(|found| &graph[found.header].params);
    let bounded = headers.filter_map(|&param| {
        ranges.intervals[param.index()]
            .map(|Interval(low, high)| (param, [low as i64, high as i64]))
    });
    graph.ranges_of_variables = bounded.collect();
    let mut replacements = Replacements::default();
    ranges.walk(graph, round, |ranges, graph, id| {
        let needless = ranges.simplify(graph, id, &replacements);
        needless.map(|same| replacements.insert(id, same)).is_none()
    });
    graph.substitute(&replacements);
}

impl Ranges {
    /// One round over the graph; `keep` may change or drop each instruction. Says whether any
    /// loop's intervals grew.
    fn walk(
        &mut self,
        graph: &mut Graph,
        round: usize,
        mut keep: impl FnMut(&Self, &mut Graph, Id) -> bool,
    ) -> bool {
        self.facts.clear();
        self.intervals.resize(graph.insts.len(), None);
        let mut grew = false;
        for block in graph.order.clone() {
            self.block = block;
            if let &[from] = self.cfg.predecessors(block)
                && let Terminator::Branch(condition, [if_true, _]) = graph[from].terminator
            {
                self.assume(graph, condition, block == if_true);
            }
            let mut insts = std::mem::take(&mut graph[block].insts);
            insts.retain(|&id| {
                let original = graph[id].clone();
                // An unsigned int has the interval of its bits, taken as signed.
                self.intervals[id.index()] = matches!(original.ty.rep, Rep::Int | Rep::Unsigned)
                    .then(|| self.result(graph, &original));
                let kept = keep(self, graph, id);
                match (original.op, &original.args[..]) {
                    (Op::Guard, &[.., condition]) => self.assume(graph, condition, true),
                    (Op::CheckFits(fit), &[value]) if original.exit.is_some() => {
                        self.learn(graph, value, Interval::of(fit), None)
                    }
                    (Op::CheckBounds, &[index, length]) => {
                        self.learn(graph, index, Interval(0, FULL.1), None);
                        self.relate(graph, BinaryOp::Lt, index, length);
                    }
                    _ => {}
                }
                kept
            });
            graph[block].insts = insts;
            let Terminator::Jump(target, args) = &graph[block].terminator else { continue };
            for (&param, &arg) in graph[*target]
                .params
                .iter()
                .zip(args)
                .filter(|(param, _)| graph[**param].ty.rep == Rep::Int)
            {
                let incoming = self.interval(graph, arg);
                let old = self.intervals[param.index()].unwrap_or(incoming);
                let goes_round = self.cfg.dominates(*target, block) && !incoming.within(old);
                grew |= goes_round;
                self.intervals[param.index()] = Some(match goes_round {
                    true if round >= PATIENT_ROUNDS => FULL,
                    true => old.widened_to(incoming),
                    false => old.union(incoming),
                });
            }
        }
        grew
    }

    fn facts_about(&self, graph: &Graph, value: Id) -> impl Iterator<Item = &Fact> {
        let all = self.facts.get(&graph.origin(value)).into_iter().flatten();
        all.rev().take(MOST_FACTS).filter(|fact| self.cfg.dominates(fact.block, self.block))
    }

    /// In the current block.
    fn interval(&self, graph: &Graph, value: Id) -> Interval {
        let own = match graph.const_int(value) {
            Some(number) => return Interval(number.into(), number.into()),
            None => self.intervals.get(value.index()).copied().flatten().unwrap_or(FULL),
        };
        self.facts_about(graph, value).fold(own, |interval, fact| interval.intersect(fact.interval))
    }

    fn result(&self, graph: &Graph, inst: &Inst) -> Interval {
        let of = |position: usize| self.interval(graph, inst.args[position]);
        let declared = if inst.ty.kinds == Kinds::INLINE_INT { INLINE } else { FULL };
        let found = match inst.op {
            Op::Int(op) if inst.exit.is_some() || exact(op, of(0), of(1)).within(FULL) => {
                FULL.intersect(exact(op, of(0), of(1)))
            }
            Op::MultiplyMod => Interval(0, (of(3).1 - 1).max(0)),
            Op::Draw if !inst.args.is_empty() => Interval(0, (of(0).1 - 1).max(0)),
            Op::Unbox(Kinds::INLINE_INT) => INLINE,
            Op::Guard | Op::Refine | Op::Reinterpret => of(0),
            Op::CheckFits(fit) => Interval::of(fit).intersect(of(0)),
            Op::CheckBounds => of(0).intersect(Interval(0, of(1).1 - 1)),
            Op::Select => self.selected(graph, inst),
            Op::Load(Access { format: Format::U8, .. }) => Interval(0, 255),
            Op::Load(Access { format: Format::I32, .. }) => Interval::of(Fit::Int32),
            Op::Load(
                Access { format: Format::U32, .. } | Access { memory: Memory::ListHeader, .. },
            ) => LENGTH,
            _ => FULL,
        };
        declared.intersect(found)
    }

    /// A minimum, maximum or magnitude is tighter than the union of its operands.
    fn selected(&self, graph: &Graph, select: &Inst) -> Interval {
        let condition = &graph[select.args[0]];
        let side = |value: Id, truth: bool| match (condition.op, &condition.args[..]) {
            (Op::Compare(op), &[left, right])
                if graph[left].ty.rep == Rep::Int && (value == left || value == right) =>
            {
                let op = if truth { op } else { opposite(op) };
                let (op, other) = if value == left { (op, right) } else { (mirrored(op), left) };
                self.interval(graph, value).intersect(allowed_by(op, self.interval(graph, other)))
            }
            _ => self.interval(graph, value),
        };
        side(select.args[1], true).union(side(select.args[2], false))
    }

    fn assume(&mut self, graph: &Graph, condition: Id, truth: bool) {
        match (graph[condition].op, &graph[condition].args[..]) {
            (Op::Compare(op), &[left, right]) if graph[left].ty.rep == Rep::Int => {
                let op = if truth { op } else { opposite(op) };
                self.relate(graph, op, left, right);
                self.relate(graph, mirrored(op), right, left);
            }
            (Op::IsKind(Kinds::INLINE_INT), &[value]) if truth => {
                self.learn(graph, value, INLINE, None)
            }
            _ => {}
        }
    }

    fn relate(&mut self, graph: &Graph, op: BinaryOp, value: Id, other: Id) {
        let below = (op == BinaryOp::Lt).then(|| graph.origin(other));
        self.learn(graph, value, allowed_by(op, self.interval(graph, other)), below);
    }

    fn learn(&mut self, graph: &Graph, value: Id, interval: Interval, below: Option<Id>) {
        self.facts.entry(graph.origin(value)).or_default().push(Fact {
            block: self.block,
            interval,
            below,
        });
    }

    /// A value that makes the instruction needless.
    fn simplify(&self, graph: &mut Graph, id: Id, replacements: &Replacements) -> Option<Id> {
        let mut inst = graph[id].clone();
        let of = |position: usize| self.interval(graph, inst.args[position]);
        match inst.op {
            Op::Int(op) => {
                let (left, right) = (of(0), of(1));
                if exact(op, left, right).within(FULL) {
                    inst.exit = None;
                }
                inst.op = Op::Int(match op {
                    IntOp::FloorDiv | IntOp::TruncDiv if left.0 >= 0 => IntOp::UnsignedDiv,
                    IntOp::FloorMod if left.0 >= 0 => IntOp::UnsignedMod,
                    IntOp::WordMod if left.0 >= 0 && right.0 >= 0 => IntOp::UnsignedMod,
                    _ => op,
                });
            }
            Op::CheckFits(fit) if of(0).within(Interval::of(fit)) => inst.exit = None,
            Op::CheckBounds => {
                let length = Some(graph.origin(inst.args[1]));
                let is_below = of(0).1 < of(1).0
                    || self.facts_about(graph, inst.args[0]).any(|fact| fact.below == length);
                if of(0).0 >= 0 && is_below {
                    inst.op = Op::Refine;
                    inst.exit = None;
                    inst.args.truncate(1);
                }
            }
            Op::Compare(op) if graph[inst.args[0]].ty.rep == Rep::Int && op.is_ordering() => {
                let always = |op| of(0).within(allowed_for_all(op, of(1)));
                if always(op) || always(opposite(op)) {
                    let truth = always(op);
                    return Some(graph.bool(truth));
                }
            }
            _ => {}
        }
        graph[id] = inst;
        // Guards and barriers may have become needless.
        let mut folded = graph[id].clone();
        folded.args.iter_mut().for_each(|arg| *arg = replacements.resolve(graph, *arg));
        matches!(folded.op, Op::Guard | Op::WriteBarrier | Op::IsKind(_) | Op::Select)
            .then(|| fold(graph, &mut folded))
            .flatten()
    }
}

/// The values that stand in relation `op` to some value of `other`.
fn allowed_by(op: BinaryOp, other: Interval) -> Interval {
    match op {
        BinaryOp::Lt => Interval(FULL.0, other.1 - 1),
        BinaryOp::Le => Interval(FULL.0, other.1),
        BinaryOp::Gt => Interval(other.0 + 1, FULL.1),
        BinaryOp::Ge => Interval(other.0, FULL.1),
        BinaryOp::Eq => other,
        _ => FULL,
    }
}

/// The values that stand in an ordering relation to every value of `other`.
fn allowed_for_all(op: BinaryOp, other: Interval) -> Interval {
    allowed_by(op, Interval(other.1, other.0))
}

pub(super) fn opposite(op: BinaryOp) -> BinaryOp {
    match op {
        BinaryOp::Lt => BinaryOp::Ge,
        BinaryOp::Le => BinaryOp::Gt,
        BinaryOp::Gt => BinaryOp::Le,
        BinaryOp::Ge => BinaryOp::Lt,
        BinaryOp::Eq => BinaryOp::Ne,
        _ => BinaryOp::Eq,
    }
}

/// The same relation with its operands swapped.
pub(super) fn mirrored(op: BinaryOp) -> BinaryOp {
    match op {
        BinaryOp::Lt => BinaryOp::Gt,
        BinaryOp::Le => BinaryOp::Ge,
        BinaryOp::Gt => BinaryOp::Lt,
        BinaryOp::Ge => BinaryOp::Le,
        _ => op,
    }
}
