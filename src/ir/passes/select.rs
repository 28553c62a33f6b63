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
        if arms.iter().all(|&arm| cfg.predecessors(arm).len() == 1)
            && add_either_way(graph, block, condition, arms)
        {
            continue;
        }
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
            && is_in_a_register(graph, condition)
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
        graph[block].insts.extend(&work);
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
        // What an arm's condition showed about its results need not hold any more.
        for id in work {
            if graph[id].ty.rep == Rep::Int {
                graph[id].ty = Type::INT;
            }
        }
    }
    remove_unreachable(graph);
}

/// `if c { n += x }` becomes `n += if c { x } else { 0 }`. That can overflow only if `c` holds, so
/// the addition keeps its exit, whose state may be from within the arm. Says whether it did that.
fn add_either_way(graph: &mut Graph, block: BlockId, condition: Id, arms: [BlockId; 2]) -> bool {
    let (adding, other) =
        if graph[arms[0]].insts.is_empty() { (arms[1], arms[0]) } else { (arms[0], arms[1]) };
    let (&[sum], [], Terminator::Jump(target, with), Terminator::Jump(same, without)) = (
        &graph[adding].insts[..],
        &graph[other].insts[..],
        &graph[adding].terminator,
        &graph[other].terminator,
    ) else {
        return false;
    };
    let (Op::Int(IntOp::Add | IntOp::Sub), Some(exit), &[total, term]) =
        (graph[sum].op, graph[sum].exit, &graph[sum].args[..])
    else {
        return false;
    };
    let is_the_only_difference = with
        .iter()
        .zip(without)
        .all(|(&a, &b)| if a == sum { b == total } else { a == b && graph.unboxed(a) != sum });
    if target != same
        || !is_the_only_difference
        || !is_in_a_register(graph, condition)
        || graph[adding].cold
    {
        return false;
    }
    let (jump, zero) = (graph[adding].terminator.clone(), graph.int(0));
    let args = if adding == arms[0] { [condition, term, zero] } else { [condition, zero, term] };
    graph[sum].args[1] = graph.append(block, graph[sum].site, Op::Select, &args, graph[term].ty);
    // What the arm's condition showed about the sum need not hold any more.
    graph[sum].ty = Type::INT;
    graph[sum].exit = Some(Exit { reason: ExitReason::OverflowInArm, ..exit });
    graph[block].insts.push(sum);
    graph[block].terminator = jump;
    true
}

/// The other conditions are made of branches.
fn is_in_a_register(graph: &Graph, condition: Id) -> bool {
    matches!(graph[condition].op, Op::Compare(_) | Op::Load(_))
}

fn is_cheap_and_harmless(inst: &Inst) -> bool {
    use IntOp::*;
    let is_cheap = matches!(
        inst.op,
        Op::Int(Add | Sub | And | Or | Xor | Shl | Shr | WordShr) | Op::Reinterpret
    );
    inst.exit.is_none() && is_cheap
}
