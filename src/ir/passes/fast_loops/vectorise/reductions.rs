//! Variables that gather a value from every round: totals, counts, minima and maxima.
//!
//! Such a variable goes through a chain of *steps*, each of which combines it with a term that does
//! not depend on it, perhaps only under a condition. The terms are computed in lanes. Those of ints
//! are then folded into one, and the variable takes a single step. Those of floats are taken one by
//! one, in the order of the rounds, because any other order would round differently.

use super::super::counted::{Counted, Variable};
use super::values::extreme;
use super::{Outcome, Vectoriser};
use crate::ir::cfg::Cfg;
use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};
use steelhead_runtime::BinaryOp;

const MOST_STEPS: usize = 12;
/// In the units of `cost`: how long an addition waits for the one before.
const FLOAT_LATENCY: usize = 12;

pub struct Reduction {
    pub variable: Variable,
    /// The values that depend on it.
    pub chain: FxHashSet<Id>,
    steps: Vec<Step>,
}

#[derive(Clone, PartialEq)]
struct Step {
    id: Id,
    op: VectorOp,
    term: Id,
    /// The term is the first operand, which matters to the minimum of floats.
    is_term_first: bool,
    /// It is taken only if all of these hold.
    conditions: Vec<Condition>,
}

#[derive(Clone, Copy, PartialEq)]
enum Condition {
    Runs(BlockId),
    Is(Id, bool),
}

/// Each predecessor of a block, with what it passes for a parameter.
pub fn inputs(graph: &Graph, cfg: &Cfg, block: BlockId, param: Id) -> Vec<(BlockId, Id)> {
    let position =
        graph[block].params.iter().position(|&other| other == param).expect("it is the block's");
    cfg.predecessors(block)
        .iter()
        .map(|&from| (from, graph[from].terminator.args()[position]))
        .collect()
}

/// Fails unless every variable is an induction variable or a reduction.
pub fn find(graph: &Graph, cfg: &Cfg, counted: &Counted) -> Outcome<Vec<Reduction>> {
    let reduction = |&variable: &Variable| {
        let mut chains = FxHashMap::from_iter([(variable.param, Some(Vec::new()))]);
        for &block in &counted.body {
            for &param in graph[block].params.iter().filter(|_| block != counted.info.header) {
                let inputs = inputs(graph, cfg, block, param);
                if inputs.iter().any(|(_, input)| chains.contains_key(input)) {
                    let arms =
                        inputs.into_iter().map(|(from, input)| (Condition::Runs(from), input));
                    chains.insert(param, merge(&chains, arms.collect()));
                }
            }
            for &id in &graph[block].insts {
                if graph[id].args.iter().any(|&arg| chains.contains_key(&graph.unboxed(arg))) {
                    chains.insert(id, follow(graph, &chains, id));
                }
            }
        }
        let steps =
            chains.get(&variable.next).cloned().flatten().filter(|steps| steps.len() <= MOST_STEPS);
        let (steps, rep) = (steps.ok_or(Obstacle::Carried)?, graph[variable.param].ty.rep);
        let is_one_fold =
            steps.iter().all(|step| step.fold().is_some() && step.fold() == steps[0].fold());
        // An overflow matters only if it is the variable that has it.
        let is_step = |id: &Id| steps.iter().any(|step| step.id == *id);
        let has_other_checks = chains.keys().any(|id| graph[*id].exit.is_some() && !is_step(id));
        let is_reduction =
            (rep == Rep::Float || rep == Rep::Int && is_one_fold) && !has_other_checks;
        is_reduction
            .then(|| Reduction { variable, chain: chains.keys().copied().collect(), steps })
            .ok_or(Obstacle::Carried)
    };
    counted.variables.iter().filter(|variable| variable.step.is_none()).map(reduction).collect()
}

/// For each value that depends on the variable, the steps that lead to it, if there are such.
type Chains = FxHashMap<Id, Option<Vec<Step>>>;

fn follow(graph: &Graph, chains: &Chains, id: Id) -> Option<Vec<Step>> {
    let inst = &graph[id];
    let (op, [first, second]) = match (inst.op, &inst.args[..]) {
        _ if let Some(extreme) = extreme(graph, inst) => extreme,
        (Op::Refine, &[value]) => return chains[&value].clone(),
        (Op::Select, &[condition, if_true, if_false]) if !chains.contains_key(&condition) => {
            return merge(
                chains,
                vec![
                    (Condition::Is(condition, true), if_true),
                    (Condition::Is(condition, false), if_false),
                ],
            );
        }
        (Op::Int(op), &[first, second]) => (VectorOp::Int(op), [first, second]),
        (Op::Float(op @ (BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul)), &[first, second]) => {
            (VectorOp::Float(op), [first, second])
        }
        _ => return None,
    };
    let is_term_first = !chains.contains_key(&first);
    let (total, term) = if is_term_first { (second, first) } else { (first, second) };
    let subtracts = matches!(op, VectorOp::Int(IntOp::Sub) | VectorOp::Float(BinaryOp::Sub));
    if chains.contains_key(&term) || is_term_first && subtracts {
        return None;
    }
    let mut steps = chains.get(&total)?.clone().filter(|steps| steps.len() <= MOST_STEPS)?;
    steps.push(Step { id, op, term, is_term_first, conditions: Vec::new() });
    Some(steps)
}

/// The steps that all arms share, and then each arm's own under its condition.
fn merge(chains: &Chains, arms: Vec<(Condition, Id)>) -> Option<Vec<Step>> {
    let all: Vec<&Vec<Step>> =
        arms.iter().map(|(_, value)| chains.get(value)?.as_ref()).collect::<Option<_>>()?;
    let is_shared =
        |&position: &usize| all.iter().all(|steps| steps.get(position) == all[0].get(position));
    let shared = (0..all[0].len()).take_while(is_shared).count();
    let mut merged = all[0][..shared].to_vec();
    for (&(condition, _), steps) in arms.iter().zip(all) {
        for step in &steps[shared..] {
            merged.push(Step {
                conditions: [&step.conditions[..], &[condition]].concat(),
                ..step.clone()
            });
        }
    }
    (merged.len() <= MOST_STEPS).then_some(merged)
}

impl Step {
    fn fold(&self) -> Option<Fold> {
        Some(match self.op {
            VectorOp::Int(IntOp::Add | IntOp::Sub) => Fold::Sum,
            VectorOp::Int(IntOp::Or) => Fold::Or,
            VectorOp::Int(IntOp::Xor) => Fold::Xor,
            VectorOp::Min => Fold::Min,
            VectorOp::Max => Fold::Max,
            _ => return None,
        })
    }
}

impl Reduction {
    pub fn added_ints(&self) -> impl Iterator<Item = Id> {
        self.steps.iter().filter(|step| step.fold() == Some(Fold::Sum)).map(|step| step.term)
    }

    /// For each round, in scalar code as in vectors.
    pub fn latency(&self) -> usize {
        self.steps.iter().filter(|step| matches!(step.op, VectorOp::Float(_))).count()
            * FLOAT_LATENCY
    }
}

impl Vectoriser<'_> {
    /// The variable after this group.
    pub(super) fn reduce(&mut self, reduction: &Reduction, mut total: Id) -> Outcome<Id> {
        if self.fast.graph[total].ty.rep == Rep::Float {
            return self.reduce_in_order(reduction, total);
        }
        for step in &reduction.steps {
            let fold = step.fold().ok_or(Obstacle::Carried)?;
            let (folded, at) = (self.fold_terms(step, fold)?, self.at);
            total = match step.op {
                VectorOp::Int(op) if fold == Fold::Sum => {
                    self.fast.check(at, Op::Int(op), &[total, folded], Type::INT)
                }
                VectorOp::Int(op) => self.fast.int(at, op, total, folded),
                op => self.scalar_extreme(op, [folded, total]),
            };
        }
        Ok(total)
    }

    fn fold_terms(&mut self, step: &Step, fold: Fold) -> Outcome<Id> {
        let lanes = self.ints.lanes;
        let (lowest, highest) = if lanes == Lanes::I32x4 {
            (i32::MIN.into(), i32::MAX.into())
        } else {
            (i64::MIN, i64::MAX)
        };
        let neutral = match fold {
            // A lane's own limit would not leave a wider variable as it is.
            Fold::Min | Fold::Max if !step.conditions.is_empty() && lanes == Lanes::I32x4 => {
                return self.fold_wide_extremes(step, fold);
            }
            Fold::Min => highest,
            Fold::Max => lowest,
            _ => 0,
        };
        let mut terms = Vec::new();
        for part in 0..self.part_count(lanes) {
            let term = self.part(step.term, part)?;
            let term =
                self.where_taken(step, term, part, |this| this.constant_ints(neutral, lanes))?;
            if fold == Fold::Sum && !self.can_add_in_lanes(step.term) {
                terms
                    .extend([false, true].map(|upper| {
                        self.vector(VectorOp::Widen { upper }, &[term], Lanes::I64x2)
                    }));
            } else {
                terms.push(term);
            }
        }
        Ok(self.fold_all(terms, fold))
    }

    fn fold_wide_extremes(&mut self, step: &Step, fold: Fold) -> Outcome<Id> {
        let neutral = if fold == Fold::Min { i64::MAX } else { i64::MIN };
        let mut terms = Vec::new();
        for part in 0..self.part_count(Lanes::I64x2) {
            let narrow = self.part(step.term, part / 2)?;
            let term =
                self.vector(VectorOp::Widen { upper: part % 2 == 1 }, &[narrow], Lanes::I64x2);
            terms.push(
                self.where_taken(step, term, part, |this| {
                    this.constant_ints(neutral, Lanes::I64x2)
                })?,
            );
        }
        Ok(self.fold_all(terms, fold))
    }

    fn fold_all(&mut self, terms: Vec<Id>, fold: Fold) -> Id {
        let lanes = self.lanes_of(terms[0]);
        let all = terms[1..]
            .iter()
            .fold(terms[0], |so_far, &term| self.vector(fold.op(), &[so_far, term], lanes));
        self.fast.emit(self.at, Op::Vector(VectorOp::Fold(fold)), &[all], Type::INT)
    }

    fn reduce_in_order(&mut self, reduction: &Reduction, mut total: Id) -> Outcome<Id> {
        for round in 0..self.group {
            let place = if self.streams.direction > 0 { round } else { self.group - 1 - round };
            for step in &reduction.steps {
                // What leaves every float as it is, the sign of a zero included.
                let neutral = match step.op {
                    VectorOp::Float(BinaryOp::Add) => -0.0,
                    VectorOp::Float(BinaryOp::Sub) => 0.0,
                    VectorOp::Float(_) => 1.0,
                    _ if step.is_term_first || step.conditions.is_empty() => f64::NAN,
                    _ => return Err(Obstacle::Carried),
                };
                let terms = self.part(step.term, place / 2)?;
                let terms =
                    self.where_taken(step, terms, place / 2, |this| this.constant_floats(neutral))?;
                let term = self.once(
                    self.at,
                    Op::Vector(VectorOp::Lane((place % 2) as u8)),
                    &[terms],
                    Type::FLOAT,
                );
                let operands = if step.is_term_first { [term, total] } else { [total, term] };
                total = match step.op {
                    VectorOp::Float(op) => {
                        self.fast.emit(self.at, Op::Float(op), &operands, Type::FLOAT)
                    }
                    op => self.scalar_extreme(op, operands),
                };
            }
        }
        Ok(total)
    }

    fn scalar_extreme(&mut self, op: VectorOp, [first, second]: [Id; 2]) -> Id {
        let beyond = if op == VectorOp::Min { BinaryOp::Lt } else { BinaryOp::Gt };
        let is_beyond = self.fast.emit(self.at, Op::Compare(beyond), &[first, second], Type::BOOL);
        let ty = if self.fast.graph[first].ty.rep == Rep::Float { Type::FLOAT } else { Type::INT };
        self.fast.emit(self.at, Op::Select, &[is_beyond, first, second], ty)
    }

    /// The terms, with a neutral one in the lanes whose rounds do not take the step.
    fn where_taken(
        &mut self,
        step: &Step,
        terms: Id,
        part: usize,
        neutral: impl FnOnce(&mut Self) -> Id,
    ) -> Outcome<Id> {
        let (lanes, mut all) = (self.lanes_of(terms).mask(), None);
        for &condition in &step.conditions {
            let mask = match condition {
                Condition::Runs(block) => self.block_mask(block, lanes, part)?,
                Condition::Is(value, truth) => Some(self.mask_when((value, truth), lanes, part)?),
            };
            all = match (all, mask) {
                (Some(others), Some(mask)) => Some(self.combine(BinaryOp::BitAnd, others, mask)),
                _ => all.or(mask),
            };
        }
        let Some(mask) = all else { return Ok(terms) };
        let neutral = neutral(self);
        Ok(self.select(mask, terms, neutral))
    }
}
