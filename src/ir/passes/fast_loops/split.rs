//! Gives a loop a copy for the rounds that are away from its edges.
//!
//! Code for a grid tests its counter at the borders, clamps an index, or wraps it round. Each such
//! test comes out the same way for long runs of rounds. So a copy of the loop, without the tests,
//! does those runs:
//!
//! ```text
//! for x = 0..n {                              for x = 0..n {
//!     b[x] = a[(x - 1) % n] + a[x]    ──▶         now and then attempt {
//! }                                                   shift = (x - 1) % n - (x - 1)
//!                                                     while no test would turn { b[x] = a[x - 1 + shift] + a[x]; x += 1 }
//!                                                 }
//!                                                 b[x] = a[(x - 1) % n] + a[x]
//!                                             }
//! ```
//!
//! The copy's indices are affine, so it can get a fast loop in its turn. A test compares two affine
//! ints, whose difference changes its sign at most once. The prelude works out when, ends the run
//! before that, and checks that each test is the same in the first round and in the last.

use super::cost;
use super::counted::Counted;
use super::linear::Linear;
use super::prelude::{End, FastLoop};
use super::unroll::{Style, copy_rounds};
use crate::ir::cfg::Cfg;
use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};
use steelhead_runtime::BinaryOp;

/// The prelude takes a dozen instructions for each.
const MOST_TESTS: usize = 12;
/// Of every `ROUNDS` rounds of the original loop, the first `TRIES` try the copy first.
const ROUNDS: i64 = 16;
const TRIES: i64 = 3;

#[derive(Default)]
pub struct Splits {
    tests: Vec<CounterTest>,
    /// For each block that ends in such a test, the block that the copy goes on to.
    pub branches: FxHashMap<BlockId, BlockId>,
    /// For each selection by such a test, the operand that it moves along with.
    pub selections: FxHashMap<Id, Id>,
}

struct CounterTest {
    condition: Id,
    /// What each round adds to its left side less its right.
    stride: i64,
    /// What the copy is made for. `None` if it can do with either.
    truth: Option<bool>,
}

/// `index` is the loop's position in the graph.
pub fn run(graph: &mut Graph, cfg: &Cfg, index: usize, mut counted: Counted) -> Option<()> {
    let splits = Splits::find(graph, cfg, &counted)?;
    let LoopInfo { preheader, header, site, .. } = counted.info;
    let [gate, skip, attempt] = [(); 3].map(|()| graph.add_block());
    for variable in &mut counted.variables {
        variable.first = graph.add_param(gate, graph[variable.param].ty);
    }
    let params = graph[gate].params.clone();
    counted.info.preheader = attempt;
    let position = graph.order.iter().position(|&block| block == header)?;
    copy_rounds(graph, cfg, &counted, Style::Split(&splits))?;

    let rounds = graph.add_param(gate, Type::INT);
    let [zero, one, last, tries] = [0, 1, ROUNDS - 1, TRIES].map(|number| graph.int(number));
    let phase = graph.append(gate, site, Op::Int(IntOp::And), &[rounds, last], Type::INT);
    let is_due = graph.append(gate, site, Op::Compare(BinaryOp::Lt), &[phase, tries], Type::BOOL);
    graph[gate].terminator = Terminator::Branch(is_due, [attempt, skip]);
    graph[skip].terminator = Terminator::Jump(header, params);
    let next = graph.append(counted.latch, site, Op::Int(IntOp::Add), &[rounds, one], Type::INT);
    for (from, count) in [(preheader, zero), (counted.latch, next)] {
        let args = [graph[from].terminator.args(), &[count]].concat();
        graph[from].terminator = Terminator::Jump(gate, args);
    }
    graph.order.splice(position..position, [gate, skip, attempt]);
    graph.loops[index].header = gate;
    Some(())
}

impl Splits {
    fn find(graph: &Graph, cfg: &Cfg, counted: &Counted) -> Option<Splits> {
        let (mut splits, mut view) = (Splits::default(), counted.clone());
        let mut reached = FxHashSet::from_iter([counted.info.header]);
        for &block in &counted.body {
            if !reached.contains(&block) {
                continue;
            }
            for &id in graph[block].insts.iter().filter(|&&id| graph[id].op == Op::Select) {
                if let Some(operand) = splits.add_selection(graph, &view, id) {
                    view.take_for_affine(graph, id, operand);
                }
            }
            match splits.add_branch(graph, cfg, &view, block) {
                Some(next) => _ = reached.insert(next),
                None => reached.extend(graph[block].terminator.successors()),
            }
        }
        let counts_ints = graph[counted.test.left].ty.rep == Rep::Int;
        (counts_ints
            && reached.contains(&counted.latch)
            && (1..=MOST_TESTS).contains(&splits.tests.len()))
        .then_some(splits)
    }

    fn add_selection(&mut self, graph: &Graph, view: &Counted, select: Id) -> Option<Id> {
        let &[condition, if_true, if_false] = &graph[select].args[..] else { return None };
        let stride =
            stride_of_test(graph, view, condition).filter(|_| graph[select].ty.rep == Rep::Int)?;
        let sums = [if_true, if_false]
            .map(|operand| view.is_affine(operand).then(|| Linear::of(graph, view, operand)));
        let [Some(first), Some(second)] = sums else { return None };
        let (first_stride, second_stride) =
            (first.stride(graph, view)?, second.stride(graph, view)?);
        let (operand, truth) = match (first_stride.as_constant(), second_stride.as_constant()) {
            _ if first_stride == second_stride => (if_false, None),
            // An index that is clamped moves in nearly every round.
            (_, Some(0)) => (if_true, Some(true)),
            (Some(0), _) => (if_false, Some(false)),
            _ => return None,
        };
        self.tests.push(CounterTest { condition, stride, truth });
        self.selections.insert(select, operand);
        Some(operand)
    }

    fn add_branch(
        &mut self,
        graph: &Graph,
        cfg: &Cfg,
        view: &Counted,
        block: BlockId,
    ) -> Option<BlockId> {
        let Terminator::Branch(condition, targets) = graph[block].terminator else { return None };
        let stride = stride_of_test(graph, view, condition)
            .filter(|_| targets.iter().all(|next| view.body.contains(next)))?;
        let work_behind = |target: BlockId| -> usize {
            view.insts(graph)
                .filter(|&(block, _)| cfg.dominates(target, block))
                .map(|(_, id)| cost(&graph[id]))
                .sum()
        };
        // A border has less to do than the middle.
        let truth = match graph[condition].op {
            Op::Compare(BinaryOp::Eq) => false,
            Op::Compare(BinaryOp::Ne) => true,
            _ => work_behind(targets[0]) >= work_behind(targets[1]),
        };
        self.tests.push(CounterTest { condition, stride, truth: Some(truth) });
        self.branches.insert(block, targets[usize::from(!truth)]);
        Some(self.branches[&block])
    }

    /// The rounds before any test turns, or `rounds` if that is fewer. Only a guess, since its
    /// arithmetic may wrap; `check_ends` is what makes it safe.
    pub fn limit(&self, fast: &mut FastLoop, mut rounds: Id) -> Id {
        let at = fast.prelude;
        for test in &self.tests {
            let Inst { op: Op::Compare(op), ref args, .. } = fast.graph[test.condition] else {
                continue;
            };
            let [left, right] = [args[0], args[1]].map(|side| fast.at(side, End::First));
            let (behind, ahead) = if test.stride > 0 { (left, right) } else { (right, left) };
            // Whether the test is still as it was when its sides have become equal.
            let lasts_until_equal = matches!(
                (op, test.stride > 0),
                (BinaryOp::Le | BinaryOp::Gt, true) | (BinaryOp::Ge | BinaryOp::Lt, false)
            );
            let gap = fast.int(at, IntOp::Sub, ahead, behind);
            let gap = fast.by_constant(at, IntOp::Sub, gap, (!lasts_until_equal).into());
            let steps = fast.by_constant(at, IntOp::FloorDiv, gap, test.stride.abs());
            let last = fast.by_constant(at, IntOp::Sub, rounds, 1);
            // As an unsigned int, a turn that lies behind is very far ahead.
            let words =
                [steps, last].map(|bits| fast.emit(at, Op::Reinterpret, &[bits], Type::UNSIGNED));
            let turns_sooner = fast.emit(at, Op::Compare(BinaryOp::Lt), &words, Type::BOOL);
            let before_turn = fast.by_constant(at, IntOp::Add, steps, 1);
            rounds = fast.emit(at, Op::Select, &[turns_sooner, before_turn, rounds], Type::INT);
        }
        rounds
    }

    pub fn check_ends(&self, fast: &mut FastLoop) {
        let at = fast.prelude;
        for test in &self.tests {
            let [first, last] = [End::First, End::Last].map(|end| fast.at(test.condition, end));
            fast.require(at, BinaryOp::Eq, first, last);
            if let Some(truth) = test.truth {
                let expected = fast.graph.bool(truth);
                fast.require(at, BinaryOp::Eq, first, expected);
            }
            // Sides that differ at both ends might have passed each other.
            if let Inst { op: Op::Compare(BinaryOp::Eq | BinaryOp::Ne), ref args, .. } =
                fast.graph[test.condition]
            {
                let sides = [args[0], args[1]];
                let [first, last] = [End::First, End::Last].map(|end| {
                    let sides = sides.map(|side| fast.at(side, end));
                    fast.emit(at, Op::Compare(BinaryOp::Lt), &sides, Type::BOOL)
                });
                fast.require(at, BinaryOp::Eq, first, last);
            }
        }
    }
}

/// Of a comparison of affine ints, if it is a constant other than zero.
fn stride_of_test(graph: &Graph, view: &Counted, condition: Id) -> Option<i64> {
    let (Op::Compare(_), &[left, right]) = (graph[condition].op, &graph[condition].args[..]) else {
        return None;
    };
    if graph[left].ty.rep != Rep::Int || !view.is_affine(left) || !view.is_affine(right) {
        return None;
    }
    let difference = Linear::of(graph, view, left).minus(&Linear::of(graph, view, right));
    difference
        .stride(graph, view)?
        .as_constant()
        .filter(|&stride| stride != 0 && stride != i64::MIN)
}
