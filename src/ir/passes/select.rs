//! Turns a branch that only chooses between cheap values into a selection, which the processor
//! cannot mispredict.

use crate::ir::cfg::{Cfg, remove_unreachable};
use crate::ir::*;
use steelhead_runtime::BinaryOp;

/// Instructions and selections that run either way. More would cost what a misprediction does.
const MOST_WORK: usize = 3;

pub fn run(graph: &mut Graph) {
    let cfg = Cfg::new(graph);
    for block in graph.order.clone() {
        let Terminator::Branch(condition, arms) = graph[block].terminator else { continue };
        let (Terminator::Jump(target, if_true), Terminator::Jump(other, if_false)) =
            (&graph[arms[0]].terminator, &graph[arms[1]].terminator)
        else {
            continue;
        };
        let work: Vec<Id> = arms.iter().flat_map(|&arm| graph[arm].insts.clone()).collect();
        let pairs: Vec<(Id, Id)> = if_true.iter().copied().zip(if_false.iter().copied()).collect();
        let differing: Vec<_> = pairs.iter().filter(|(a, b)| a != b).collect();
        // Of floats, only a minimum or a maximum needs no branch.
        let is_extreme = |a: Id, b: Id| {
            matches!(graph[condition].op, Op::Compare(BinaryOp::Lt | BinaryOp::Gt))
                && graph[condition].args[..] == [a, b]
        };
        let is_plain = |&&(a, b): &&(Id, Id)| match graph[a].ty.rep {
            Rep::Float => is_extreme(a, b),
            rep => matches!(rep, Rep::Int | Rep::Unsigned | Rep::Bool),
        };
        let suits = target == other
            && matches!(graph[condition].op, Op::Compare(_))
            && arms.iter().all(|&arm| cfg.predecessors(arm).len() == 1 && !graph[arm].cold)
            && work.iter().filter(|&&id| matches!(graph[id].op, Op::Int(_))).count()
                + differing.len()
                <= MOST_WORK
            && work.iter().all(|&id| is_cheap_and_harmless(&graph[id]))
            && differing.iter().all(is_plain);
        if !suits {
            continue;
        }
        let target = *target;
        graph[block].insts.extend(work);
        let select = |(a, b): (Id, Id)| {
            if a == b {
                return a;
            }
            let ty = Type { kinds: graph.kinds(a) | graph.kinds(b), ..graph[a].ty };
            let (args, site) = ([condition, a, b].into(), graph[condition].site);
            let selected = graph.add(Inst { op: Op::Select, args, ty, exit: None, site });
            graph[block].insts.push(selected);
            selected
        };
        let args = pairs.into_iter().map(select).collect();
        graph[block].terminator = Terminator::Jump(target, args);
    }
    remove_unreachable(graph);
}

fn is_cheap_and_harmless(inst: &Inst) -> bool {
    use IntOp::*;
    let is_cheap = matches!(
        inst.op,
        Op::Int(Add | Sub | And | Or | Xor | Shl | Shr | WordShr) | Op::Reinterpret
    );
    inst.exit.is_none() && is_cheap
}
