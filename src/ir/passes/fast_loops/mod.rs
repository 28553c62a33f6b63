//! Puts a fast loop in front of each innermost loop whose number of rounds is known when it starts.
//!
//! An index that is *affine* in the counter, as `i * n + j` is in `j`, moves by equal steps. If it is
//! in range in the first round and in the last, it is in range in all of them. The same goes for
//! overflow, and for the loop's own test. So a *prelude* makes those checks at both ends, and the
//! fast loop makes none of them. It runs a *group* of rounds at a time, one after another or in the
//! lanes of vectors, and has its test at the bottom:
//!
//! ```text
//!                                   attempt {
//!                                       rounds = n - i, rounded down to groups
//! while i < n {                         check rounds >= 8, and i and i + rounds - 1 < len(a)
//!     check i < len(a)       ──▶        do { a[i] *= 2; a[i + 1] *= 2; i += 2 } until done
//!     a[i] *= 2                     }
//!     i += 1                        while i < n { as before }
//! }
//! ```
//!
//! The original loop stays as it is, and whatever the fast one cannot do, it hands over to that: the
//! last few rounds, all of them if the prelude fails, and the rest of them if a check gives up. It
//! hands over only at the start of a round whose effects have not begun. So every error is raised by
//! the original loop, in its place and after exactly the stores that come before it.

mod counted;
mod interleave;
mod linear;
mod prelude;
mod split;
mod unroll;
mod vectorise;

use crate::ir::cfg::{Cfg, innermost_loops, remove_unreachable};
use crate::ir::*;
use counted::Counted;
use interleave::Nest;
use steelhead_runtime::BinaryOp;

/// In instructions: the largest loop that gets a fast one, and all that is added to one unit.
const LARGEST_LOOP: usize = 300;
const BUDGET: usize = 4000;

#[derive(Clone, Copy)]
pub struct Choices {
    pub unrolls: bool,
    pub vectorises: bool,
    pub interleaves: bool,
}

/// Gives loops that test their counters a copy without those tests. Says whether there were any.
pub fn split(graph: &mut Graph) -> bool {
    let (cfg, earlier_insts, earlier_loops) =
        (Cfg::new(graph), graph.insts.len(), graph.loops.len());
    for (index, body) in innermost_loops(graph, &cfg) {
        if graph.insts.len() <= earlier_insts + BUDGET
            && let Ok(counted) = count(graph, &cfg, graph.loops[index].clone(), body)
        {
            split::run(graph, &cfg, index, counted);
        }
    }
    remove_unreachable(graph);
    graph.loops.len() > earlier_loops
}

/// Says whether anything changed.
pub fn run(graph: &mut Graph, choices: Choices) -> bool {
    let (cfg, earlier_insts, earlier_loops) =
        (Cfg::new(graph), graph.insts.len(), graph.loops.len());
    for (index, body) in innermost_loops(graph, &cfg) {
        let info = graph.loops[index].clone();
        let site = info.site;
        let counted = match graph.insts.len() > earlier_insts + BUDGET {
            true => Err(Obstacle::TooLarge),
            false => count(graph, &cfg, info, body),
        };
        // The loop round this one comes next, unless it has more inside it.
        let around = graph.loops[..earlier_loops].get(index + 1).cloned();
        let outcome = counted.and_then(|counted| speed_up(graph, &cfg, &counted, around, choices));
        graph.obstacles.extend(outcome.err().map(|obstacle| (site, obstacle)));
    }
    graph.loops.len() > earlier_loops
}

fn count(
    graph: &Graph,
    cfg: &Cfg,
    info: LoopInfo,
    body: Vec<BlockId>,
) -> Result<Counted, Obstacle> {
    let size: usize = body.iter().map(|&block| graph[block].insts.len()).sum();
    match obstacle_in(graph, &body) {
        Some(obstacle) => Err(obstacle),
        None if size > LARGEST_LOOP => Err(Obstacle::TooLarge),
        None => Counted::find(graph, cfg, info, body).ok_or(Obstacle::Uncounted),
    }
}

/// Fails unless the loop is vectorised, or that is switched off.
fn speed_up(
    graph: &mut Graph,
    cfg: &Cfg,
    counted: &Counted,
    around: Option<LoopInfo>,
    choices: Choices,
) -> Result<(), Obstacle> {
    let mut outcome = Ok(());
    if choices.vectorises {
        outcome = vectorise::run(graph, cfg, counted);
        if outcome.is_ok() {
            return outcome;
        } else if choices.interleaves
            && around.and_then(|outer| interleave(graph, cfg, outer, counted)).is_some()
        {
            outcome = Ok(());
        }
    }
    unroll::run(graph, cfg, counted, choices);
    outcome
}

fn interleave(graph: &mut Graph, cfg: &Cfg, outer: LoopInfo, inner: &Counted) -> Option<()> {
    let body = Some(cfg.body(&outer)).filter(|body| body.contains(&inner.info.header))?;
    let headers = graph.loops.iter().filter(|found| body.contains(&found.header)).count();
    let outer = count(graph, cfg, outer, body).ok().filter(|_| headers == 2)?;
    let nest = Nest::find(graph, cfg, &outer, &inner.info, &inner.body)?;
    unroll::copy_rounds(graph, cfg, &outer, unroll::Style::Interleaved(&nest))
}

/// What takes so long that a loop's checks do not matter beside it.
fn obstacle_in(graph: &Graph, body: &[BlockId]) -> Option<Obstacle> {
    let mut insts = body.iter().flat_map(|&block| &graph[block].insts);
    insts.find_map(|&id| match graph[id].op {
        Op::Call(_) | Op::FloatCall(_) | Op::WideReciprocal | Op::CountDown(_) => {
            Some(Obstacle::Call)
        }
        op if op.allocates() && graph[id].ty.kinds != steelhead_runtime::Kinds::RANGE => {
            Some(Obstacle::Allocation)
        }
        Op::Draw => Some(Obstacle::Call),
        Op::MapFind | Op::MapFindTuple | Op::EqualsString | Op::HasBytes | Op::Order => {
            Some(Obstacle::Objects)
        }
        _ => None,
    })
}

/// Roughly in quarters of a cycle, when there is other work to overlap with.
fn cost(inst: &Inst) -> usize {
    let work = match inst.op {
        Op::Refine
        | Op::Reinterpret
        | Op::Guard
        | Op::CheckFits(_)
        | Op::Vector(VectorOp::Cast) => 0,
        Op::Exact(_) | Op::Poll => 0,
        Op::Float(BinaryOp::Div) | Op::Vector(VectorOp::Float(BinaryOp::Div)) => 18,
        Op::FloatUnary(FloatUnary::Sqrt) | Op::Vector(VectorOp::FloatUnary(FloatUnary::Sqrt)) => 32,
        Op::Float(BinaryOp::Mod | BinaryOp::FloorDiv) | Op::MultiplyMod => 30,
        Op::Int(IntOp::FloorDiv | IntOp::FloorMod | IntOp::TruncDiv) => 10,
        Op::Int(IntOp::UnsignedDiv | IntOp::UnsignedMod | IntOp::WordDiv | IntOp::WordMod) => 6,
        Op::Vector(VectorOp::Int(IntOp::Mul | IntOp::Shr))
            if inst.ty.rep == Rep::Vector(Lanes::I64x2) =>
        {
            8
        }
        Op::Vector(VectorOp::Fold(_)) => 5,
        Op::Store(_) | Op::ToFloat | Op::FloatToInt | Op::Int(IntOp::Mul | IntOp::WordMulHigh) => 2,
        _ => 1,
    };
    work + usize::from(inst.exit.is_some())
}
