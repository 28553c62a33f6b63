//! A fast loop whose rounds run side by side, in the lanes of vectors.
//!
//! A group does in this order: all its loads and arithmetic, then all its checks, then all its
//! stores. So a check that fails in any lane gives up before the group has changed anything.
//!
//! ```text
//! for j = 0..n {                          x = load a[j..j+2];  y = load b[j..j+2]
//!     if b[j] > a[j] { a[j] = b[j] }  ──▶  m = y > x
//! }                                       store a[j..j+2], select(m, y, x)
//! ```
//!
//! Each lane does just what its round would have, so the results have the same bits:
//!
//! - `streams` shows that no round reads what an earlier round of its group stores.
//! - `masks` turns branches into selections.
//! - `ints` shows that no lane overflows, given a check that what goes in is small enough.
//! - `reductions` folds ints in any order, since that is exact, and floats one by one.
//!
//! A value of the loop becomes several vectors, its *parts*, each made when it is first asked for.

mod ints;
mod masks;
mod reductions;
mod streams;
mod values;

use super::cost;
use super::counted::{Counted, Variable};
use super::linear::Linear;
use super::prelude::{Cursor, FastLoop};
use crate::ir::cfg::Cfg;
use crate::ir::*;
use ints::IntPlan;
use masks::Mask;
use reductions::Reduction;
use rustc_hash::FxHashMap;
use steelhead_runtime::{BinaryOp, Kinds};
use streams::Streams;

type Outcome<T> = Result<T, Obstacle>;

/// A vector holds four small ints. Longer groups would leave the scalar loop too many rounds.
const FEWEST_ROUNDS: usize = 4;
const MOST_ROUNDS: usize = 8;
/// Between those, a group has as many rounds as keep it near this cost.
const COST_OF_A_GROUP: usize = 56;
/// Vectors must promise to take at most this many hundredths of the time.
const MOST_PERCENT: usize = 85;
/// What a branch on data costs in scalar code, its wrong predictions included.
const COST_OF_A_BRANCH: usize = 4;

struct Vectoriser<'a> {
    fast: FastLoop<'a>,
    cfg: &'a Cfg,
    at: Cursor,
    /// Rounds in a group.
    group: usize,
    /// The rounds before this group, negated if the streams go down.
    position: Id,
    streams: Streams,
    ints: IntPlan,
    /// The block of each parameter and instruction.
    homes: FxHashMap<Id, BlockId>,
    parts: FxHashMap<(Id, usize), Id>,
    masks: FxHashMap<(Id, Lanes, usize), Mask>,
    block_masks: FxHashMap<(BlockId, Lanes, usize), Option<Mask>>,
    /// By a buffer and an index: the address of that item in the first round.
    bases: FxHashMap<(Id, Linear), Id>,
    /// Instructions that have been emitted, so that none is emitted twice.
    emitted: FxHashMap<(Op, Vec<Id>, Type), Id>,
    /// Lanes, bits, and a vector in which any of those bits means that a check has failed.
    failures: Vec<(Lanes, u64, Id)>,
}

pub fn run(graph: &mut Graph, cfg: &Cfg, counted: &Counted) -> Outcome<()> {
    let streams = Streams::find(graph, counted)?;
    let reductions = reductions::find(graph, cfg, counted)?;
    let ints = IntPlan::new(graph, cfg, counted, &reductions)?;
    let is_free = |id: Id| {
        counted.is_settled_by_ends(graph, id)
            || graph[id].ty.rep == Rep::Int && counted.is_affine(id)
    };
    let work: usize =
        counted.insts(graph).filter(|&(_, id)| !is_free(id)).map(|(_, id)| cost(&graph[id])).sum();
    let merges =
        counted.body[1..].iter().filter(|&&block| cfg.predecessors(block).len() > 1).count();
    let lanes = if streams.has_floats() { 2 } else { ints.lanes.count() };
    let group = (COST_OF_A_GROUP * lanes / work.max(1))
        .next_power_of_two()
        .clamp(FEWEST_ROUNDS, MOST_ROUNDS);

    let homes = counted
        .body
        .iter()
        .flat_map(|&block| {
            graph[block].params.iter().chain(&graph[block].insts).map(move |&id| (id, block))
        })
        .collect();
    let fast = FastLoop::new(graph, counted, group, None).ok_or(Obstacle::Uncounted)?;
    let (at, position) = (fast.prelude, fast.graph.add_param(fast.header, Type::INT));
    let (parts, masks, block_masks, bases, emitted, failures) = Default::default();
    let mut this = Vectoriser {
        fast,
        cfg,
        at,
        group,
        position,
        streams,
        ints,
        homes,
        parts,
        masks,
        block_masks,
        bases,
        emitted,
        failures,
    };
    let first = this.emit_loop(&reductions)?;

    let body = this.fast.blocks[2..].iter().filter(|&&block| !this.fast.graph[block].cold);
    let vector_work: usize = body
        .flat_map(|&block| &this.fast.graph[block].insts)
        .map(|&id| cost(&this.fast.graph[id]))
        .sum();
    let waiting = reductions.iter().map(Reduction::latency).max().unwrap_or(0) * group;
    let scalar_work = (work + merges * COST_OF_A_BRANCH) * group;
    if vector_work.max(waiting) * 100 > scalar_work.max(waiting) * MOST_PERCENT {
        return Err(if waiting >= vector_work {
            Obstacle::FloatSum
        } else {
            Obstacle::Unprofitable
        });
    }
    this.fast.install(first);
    Ok(())
}

impl Vectoriser<'_> {
    /// Gives the fast loop's first arguments.
    fn emit_loop(&mut self, reductions: &[Reduction]) -> Outcome<Vec<Id>> {
        let (header, position, direction) =
            (self.fast.header, self.position, self.streams.direction);
        let add_param = |reduction: &Reduction| {
            self.fast.graph.add_param(header, self.fast.graph[reduction.variable.param].ty)
        };
        let totals: Vec<Id> = reductions.iter().map(add_param).collect();
        self.check_streams()?;
        self.at =
            self.fast.attempt(header, |fast, at| variables(fast, at, position, direction, &totals));

        let stores = self.stored_vectors()?;
        let mut next = Vec::new();
        for (reduction, &total) in reductions.iter().zip(&totals) {
            next.push(self.reduce(reduction, total)?);
        }
        self.check_lanes(reductions)?;
        self.check_fixed_items(&stores);
        for store in stores {
            self.fast.site = store.site;
            self.fast.emit(
                self.at,
                Op::Store(store.access),
                &[store.base, position, store.value],
                Type::NOTHING,
            );
        }
        self.poll();

        let (at, prelude) = (self.at, self.fast.prelude);
        let further =
            self.fast.by_constant(at, IntOp::Add, position, self.group as i64 * direction);
        let end = self.fast.by_constant(prelude, IntOp::Mul, self.fast.rounds, direction);
        let again = self.fast.emit(at, Op::Compare(BinaryOp::Ne), &[further, end], Type::BOOL);
        let args = [&[further][..], &next].concat();
        self.fast.go_round(at, again, args, |fast, at| variables(fast, at, end, direction, &next));
        let firsts = reductions.iter().map(|reduction| reduction.variable.first);
        Ok([self.fast.graph.int(0)].into_iter().chain(firsts).collect())
    }

    /// Gives up if any round would fail a check, or leave the loop.
    fn check_lanes(&mut self, reductions: &[Reduction]) -> Outcome<()> {
        let counted = self.fast.counted;
        let mut maybe_not_floats = Vec::new();
        for (block, id) in counted.insts(self.fast.graph).collect::<Vec<_>>() {
            let inst = self.fast.graph[id].clone();
            self.fast.site = inst.site;
            match inst.op {
                Op::Unbox(Kinds::FLOAT) | Op::ToFloat
                    if self.fast.graph[inst.args[0]].ty.rep == Rep::Tagged =>
                {
                    maybe_not_floats.push(id)
                }
                _ if inst.exit.is_none() || inst.op == Op::Poll => {}
                _ if counted.is_settled_by_ends(self.fast.graph, id) => self.fast.check_ends(id),
                Op::Guard => self.fail_where(block, (inst.args[1], false))?,

                // A reduction checks its own total.
                Op::Int(_) if reductions.iter().any(|reduction| reduction.chain.contains(&id)) => {}
                Op::CheckBounds => self.check_bounds(block, id)?,
                Op::CheckFits(fit) => self.check_fit(block, id, fit)?,
                // Making the vectors checks what goes into them.
                Op::Int(_) | Op::FloatToInt => self.all_parts(id)?,
                _ => return Err(Obstacle::Operation),
            }
        }
        for &block in counted.body.iter().filter(|&&block| block != counted.test.block) {
            if let Terminator::Branch(condition, targets) = self.fast.graph[block].terminator
                && let Some(leaving) =
                    targets.iter().position(|target| !counted.body.contains(target))
            {
                self.fail_where(block, (condition, leaving == 0))?;
            }
        }
        self.fail_where_nan(maybe_not_floats)?;
        for (lanes, bits, vector) in std::mem::take(&mut self.failures) {
            let vector = match bits {
                u64::MAX => vector,
                _ => self.with_constant(IntOp::And, vector, bits as i64, lanes),
            };
            self.fast.require_no_bits(self.at, vector);
        }
        Ok(())
    }

    /// The group is to give up if any of `bits` is set in any lane of the vector.
    fn fail_on_bits(&mut self, vector: Id, bits: u64) {
        let lanes = self.lanes_of(vector);
        match self.failures.iter().position(|&(known, wanted, _)| (known, wanted) == (lanes, bits))
        {
            Some(index) => {
                self.failures[index].2 =
                    self.vector(VectorOp::Int(IntOp::Or), &[self.failures[index].2, vector], lanes)
            }
            None => self.failures.push((lanes, bits, vector)),
        }
    }

    fn poll(&mut self) {
        let (graph, counted) = (&*self.fast.graph, self.fast.counted);
        let Some((_, poll)) = counted.insts(graph).find(|&(_, id)| graph[id].op == Op::Poll) else {
            return;
        };
        let poll = graph[poll].clone();
        self.fast.add(self.at, poll);
    }
}

/// The loop's variables once the group at `position` is next. `totals` are those of the reductions.
fn variables(
    fast: &mut FastLoop,
    at: Cursor,
    position: Id,
    direction: i64,
    totals: &[Id],
) -> Vec<Id> {
    let (counted, mut totals) = (fast.counted, totals.iter());
    let rounds = fast.by_constant(at, IntOp::Mul, position, direction);
    let value = |&variable: &Variable| match variable.step {
        Some(_) => fast.advanced(at, variable, variable.first, rounds),
        None => *totals.next().expect("every other variable is a reduction"),
    };
    counted.variables.iter().map(value).collect()
}
