//! What moves by equal steps in a loop, and the test that ends it.

use crate::ir::cfg::Cfg;
use crate::ir::passes::ranges::{mirrored, opposite};
use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};
use steelhead_runtime::BinaryOp;

/// A float counter's step is a whole number up to this, so that its values are exact.
const LARGEST_FLOAT_STEP: f64 = 1024.0;

#[derive(Clone)]
pub struct Counted {
    pub info: LoopInfo,
    /// In order, from the header.
    pub body: Vec<BlockId>,
    pub latch: BlockId,
    /// In the body. What a block that leaves the loop defines is not among them.
    pub defined: FxHashSet<Id>,
    pub variables: Vec<Variable>,
    pub test: Test,
    /// The blocks through which every round goes that does not leave the loop.
    always_run: FxHashSet<BlockId>,
    trends: FxHashMap<Id, Trend>,
    /// Selections that are taken to move along with one of their operands.
    pub selections: FxHashMap<Id, Id>,
}

/// A parameter of the header.
#[derive(Clone, Copy)]
pub struct Variable {
    pub param: Id,
    pub first: Id,
    /// What the latch passes on.
    pub next: Id,
    /// For an *induction variable*, to which every round adds the same.
    pub step: Option<Step>,
}

#[derive(Clone, Copy)]
pub enum Step {
    /// An invariant int, times 1 or -1.
    Int(Id, i64),
    Float(f64),
}

/// The loop goes on while `left op right`.
#[derive(Clone, Copy)]
pub struct Test {
    pub block: BlockId,
    pub op: BinaryOp,
    pub left: Id,
    pub right: Id,
}

/// How an int changes from round to round. Each of these is also all the later ones.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Trend {
    Fixed,
    Affine,
    /// It never turns round, as `i >> 1` does not.
    Monotone,
}

impl Counted {
    pub fn find(graph: &Graph, cfg: &Cfg, info: LoopInfo, body: Vec<BlockId>) -> Option<Counted> {
        let &[_, latch] = cfg.predecessors(info.header) else { return None };
        let defined = graph.defined_in(&body);
        let edges =
            graph[info.preheader].terminator.args().iter().zip(graph[latch].terminator.args());
        let variables =
            graph[info.header].params.iter().zip(edges).map(|(&param, (&first, &next))| Variable {
                param,
                first,
                next,
                step: step_of(graph, &defined, param, next),
            });
        let variables: Vec<Variable> = variables.collect();
        let always_run =
            body.iter().copied().filter(|&block| cfg.dominates(block, latch)).collect();
        let trends = FxHashMap::default();
        let test = Test { block: latch, op: BinaryOp::Lt, left: Id(0), right: Id(0) };
        let mut this = Counted {
            info,
            body,
            latch,
            defined,
            variables,
            test,
            always_run,
            trends,
            selections: FxHashMap::default(),
        };
        this.find_trends(graph);
        this.test = this.body.iter().find_map(|&block| this.test_in(graph, block))?;
        // Only the test shows that a float counter stays small enough to be exact.
        for variable in &mut this.variables {
            if matches!(variable.step, Some(Step::Float(_))) && variable.param != this.test.left {
                variable.step = None;
            }
        }
        Some(this)
    }

    /// The loop as it would be if only these of its values changed.
    pub fn with_only(&self, graph: &Graph, defined: FxHashSet<Id>) -> Counted {
        let mut other = Counted { defined, ..self.clone() };
        other.find_trends(graph);
        other
    }

    pub fn take_for_affine(&mut self, graph: &Graph, selection: Id, operand: Id) {
        self.selections.insert(selection, operand);
        self.find_trends(graph);
    }

    fn find_trends(&mut self, graph: &Graph) {
        let counters =
            self.variables.iter().filter(|variable| matches!(variable.step, Some(Step::Int(..))));
        self.trends = counters.map(|variable| (variable.param, Trend::Affine)).collect();
        for id in self.insts(graph).map(|(_, id)| id).collect::<Vec<_>>() {
            let selected = self.selections.get(&id).map(|_| Trend::Affine);
            if let Some(trend) = selected.or_else(|| self.trend_of_result(graph, &graph[id])) {
                self.trends.insert(id, trend);
            }
        }
    }

    pub fn insts<'a>(&'a self, graph: &'a Graph) -> impl Iterator<Item = (BlockId, Id)> {
        self.body.iter().flat_map(|&block| graph[block].insts.iter().map(move |&id| (block, id)))
    }

    pub fn is_always_run(&self, block: BlockId) -> bool {
        self.always_run.contains(&block)
    }

    /// Whether a round may skip the block because of where its counter is. Such a test is mostly
    /// there to keep an index in range, so a check behind it would fail at one end.
    pub fn is_behind_a_counter_test(&self, graph: &Graph, block: BlockId) -> bool {
        let tests_counter = |&earlier: &BlockId| match graph[earlier].terminator {
            Terminator::Branch(condition, targets)
                if targets.iter().all(|target| self.body.contains(target)) =>
            {
                let sides = &graph[condition].args;
                matches!(graph[condition].op, Op::Compare(_))
                    && graph[sides[0]].ty.rep == Rep::Int
                    && sides.iter().all(|&side| self.trend(side).is_some())
            }
            _ => false,
        };
        !self.is_always_run(block)
            && self.body.iter().take_while(|&&earlier| earlier != block).any(tests_counter)
    }

    pub fn variable(&self, param: Id) -> Option<Variable> {
        self.variables.iter().copied().find(|variable| variable.param == param)
    }

    /// Of an int that the prelude can compute for any round.
    pub fn trend(&self, value: Id) -> Option<Trend> {
        if self.defined.contains(&value) {
            self.trends.get(&value).copied()
        } else {
            Some(Trend::Fixed)
        }
    }

    pub fn is_affine(&self, value: Id) -> bool {
        self.trend(value).is_some_and(|trend| trend <= Trend::Affine)
    }

    /// Whether the instruction makes a check that holds throughout if it holds at both ends.
    pub fn is_settled_by_ends(&self, graph: &Graph, id: Id) -> bool {
        let inst = &graph[id];
        match inst.op {
            _ if inst.exit.is_none() => false,
            Op::Guard => self.changes_at_most_once(graph, inst.args[1]),
            _ => self.trends.contains_key(&id),
        }
    }

    /// Whether a condition compares ints whose difference never turns round.
    pub fn changes_at_most_once(&self, graph: &Graph, condition: Id) -> bool {
        let (Op::Compare(op), &[left, right]) = (graph[condition].op, &graph[condition].args[..])
        else {
            return false;
        };
        let difference = self.trend(left).zip(self.trend(right)).and_then(sum_of);
        graph[left].ty.rep == Rep::Int
            && difference.is_some_and(|trend| op.is_ordering() || trend == Trend::Fixed)
    }

    fn trend_of_result(&self, graph: &Graph, inst: &Inst) -> Option<Trend> {
        if inst.ty.rep != Rep::Int || graph[*inst.args.first()?].ty.rep != Rep::Int {
            return None;
        }
        let left = self.trend(inst.args[0])?;
        let right = || self.trend(inst.args[1]);
        let by_constant = || graph.const_int(inst.args[1]).is_some_and(|number| number > 0);
        match inst.op {
            Op::Refine | Op::CheckFits(_) => Some(left),
            Op::Guard if self.changes_at_most_once(graph, inst.args[1]) => Some(left),
            Op::CheckBounds => sum_of((left, right()?)).map(|_| left),
            Op::Int(IntOp::Add | IntOp::Sub) => sum_of((left, right()?)),
            Op::Int(IntOp::Mul) if left == Trend::Fixed => right(),
            Op::Int(IntOp::Mul) if right()? == Trend::Fixed => Some(left),
            Op::Int(IntOp::Shl) if by_constant() => Some(left),
            Op::Int(IntOp::Shr | IntOp::FloorDiv | IntOp::UnsignedDiv) if by_constant() => {
                Some(if left == Trend::Fixed { left } else { Trend::Monotone })
            }
            _ => None,
        }
    }

    fn test_in(&self, graph: &Graph, block: BlockId) -> Option<Test> {
        let Terminator::Branch(condition, targets) = graph[block].terminator else { return None };
        let (Op::Compare(op), &[left, right]) = (graph[condition].op, &graph[condition].args[..])
        else {
            return None;
        };
        let goes_on_if = match targets.map(|target| self.body.contains(&target)) {
            [stays, other] if stays != other && self.is_always_run(block) => stays,
            _ => return None,
        };
        // NaN would tell a comparison of floats from its opposite, but the prelude gives up on that.
        let op = if goes_on_if { op } else { opposite(op) };
        let test = match self.defined.contains(&left) {
            true => Test { block, op, left, right },
            false => Test { block, op: mirrored(op), left: right, right: left },
        };
        let is_counted = match graph[left].ty.rep {
            Rep::Int => op != BinaryOp::Eq && self.is_affine(left) && self.is_affine(right),
            Rep::Float => {
                let Some(Step::Float(step)) = self.variable(test.left)?.step else { return None };
                let goes_up = matches!(test.op, BinaryOp::Lt | BinaryOp::Le);
                op.is_ordering() && goes_up == (step > 0.0) && !self.defined.contains(&test.right)
            }
            _ => false,
        };
        is_counted.then_some(test)
    }
}

fn sum_of(trends: (Trend, Trend)) -> Option<Trend> {
    match trends {
        (Trend::Fixed, other) | (other, Trend::Fixed) => Some(other),
        (Trend::Affine, Trend::Affine) => Some(Trend::Affine),
        _ => None,
    }
}

fn step_of(graph: &Graph, defined: &FxHashSet<Id>, param: Id, next: Id) -> Option<Step> {
    let next = graph.origin(next);
    let &[left, right] = &graph[next].args[..] else { return None };
    let is_sum = matches!(graph[next].op, Op::Int(IntOp::Add) | Op::Float(BinaryOp::Add));
    let (variable, step) =
        if is_sum && graph.origin(right) == param { (right, left) } else { (left, right) };
    if graph.origin(variable) != param
        || defined.contains(&step)
        || graph[param].ty.rep != graph[next].ty.rep
    {
        return None;
    }
    let sign = if is_sum { 1 } else { -1 };
    match graph[next].op {
        Op::Int(IntOp::Add | IntOp::Sub) => Some(Step::Int(step, sign)),
        Op::Float(BinaryOp::Add | BinaryOp::Sub) => {
            let is_exact = |step: &f64| {
                step.fract() == 0.0 && (1.0..=LARGEST_FLOAT_STEP).contains(&step.abs())
            };
            graph.const_float(step).filter(is_exact).map(|step| Step::Float(step * sign as f64))
        }
        _ => None,
    }
}
