//! Checks the IR's invariants, after each pass in debug builds:
//!
//! - a value is defined before each use, in a block that dominates it, exits' states included;
//! - each operand has the representation that its operation takes;
//! - a jump passes one value of the right representation for each parameter;
//! - a block comes after its predecessors, except for a loop's latch, which it dominates;
//! - a check gives up only to an attempt that it comes after, with no effect on the way;
//! - an operation that is nothing without its check has an exit, and floating values are in no block.

use super::cfg::Cfg;
use super::*;

pub fn verify(graph: &Graph) -> Result<(), String> {
    let mut verifier = Verifier {
        graph,
        cfg: Cfg::new(graph),
        homes: vec![None; graph.insts.len()],
        attempts: vec![Vec::new(); graph.blocks.len()],
        block: graph.order[0],
    };
    let mut seen = vec![false; graph.blocks.len()];
    for &block in &graph.order {
        verifier.block = block;
        seen[block.index()] = true;
        verifier.attempts[block.index()] = verifier.open_attempts(&seen);
        graph[block].params.iter().for_each(|param| verifier.homes[param.index()] = Some(block));
        for &id in &graph[block].insts {
            verifier.instruction(&graph[id]).map_err(|fault| format!("{id}: {fault}"))?;
            verifier.homes[id.index()] = Some(block);
            if graph[id].op.writes() != Writes::Nothing && !graph.write_backs.contains(&id) {
                verifier.attempts[block.index()].clear();
            }
        }
        let terminator = &graph[block].terminator;
        verifier.terminator(terminator).map_err(|fault| format!("end of {block}: {fault}"))?;
        if let Some(next) = terminator
            .successors()
            .iter()
            .find(|&&next| seen[next.index()] && !verifier.cfg.dominates(next, block))
        {
            return Err(format!("{block} jumps back to {next}, which does not dominate it"));
        }
    }
    Ok(())
}

struct Verifier<'a> {
    graph: &'a Graph,
    cfg: Cfg,
    homes: Vec<Option<BlockId>>,
    /// By block: where a check may give up to, as far as the block has been looked at.
    attempts: Vec<Vec<BlockId>>,
    block: BlockId,
}

impl Verifier<'_> {
    fn available(&self, value: Id, in_state: bool) -> Result<(), String> {
        if self.graph[value].op.is_floating()
            || in_state && self.graph.virtual_objects.contains(&value)
        {
            return self.graph[value]
                .args
                .iter()
                .try_for_each(|&arg| self.available(arg, in_state));
        }
        let is_defined =
            self.homes[value.index()].is_some_and(|home| self.cfg.dominates(home, self.block));
        if is_defined {
            Ok(())
        } else {
            Err(format!("{value} is not defined on every path to here"))
        }
    }

    fn uses(&self, args: &[Id], exit: Option<Exit>) -> Result<(), String> {
        args.iter().try_for_each(|&arg| self.available(arg, false))?;
        if let Some(fallback) = exit.and_then(|exit| self.graph[exit.state].gives_up_to) {
            self.may_give_up(fallback)?;
        }
        exit.into_iter()
            .flat_map(|exit| self.graph[exit.state].values())
            .try_for_each(|value| self.available(value, true))
    }

    /// Where a check at the start of the block may give up to.
    fn open_attempts(&self, seen: &[bool]) -> Vec<BlockId> {
        let (graph, block) = (self.graph, self.block);
        let has_effect =
            |&id: &Id| graph[id].op.writes() != Writes::Nothing && !graph.write_backs.contains(&id);
        let earlier = self
            .cfg
            .predecessors(block)
            .iter()
            .filter(|&&from| seen[from.index()] && from != block);
        let on_edges = earlier.map(|&from| {
            let mut open = self.attempts[from.index()].clone();
            if let Terminator::Attempt([next, fallback]) = graph[from].terminator {
                open.extend((next == block).then_some(fallback));
            }
            open
        });
        let common = on_edges
            .reduce(|some, others| some.into_iter().filter(|one| others.contains(one)).collect());
        let rounds = graph
            .loops
            .iter()
            .filter(|found| found.header == block)
            .flat_map(|found| self.cfg.body(found));
        common
            .filter(|open| {
                open.is_empty() || !rounds.flat_map(|block| &graph[block].insts).any(has_effect)
            })
            .unwrap_or_default()
    }

    fn may_give_up(&self, fallback: BlockId) -> Result<(), String> {
        let is_allowed = self.attempts[self.block.index()].contains(&fallback);
        if is_allowed { Ok(()) } else { Err(format!("cannot give up to {fallback} from here")) }
    }

    fn expect(&self, args: &[Id], expected: &[Rep]) -> Result<(), String> {
        let found: Vec<Rep> = args.iter().map(|&arg| self.graph[arg].ty.rep).collect();
        if found == expected {
            Ok(())
        } else {
            Err(format!("takes {expected:?}, but got {found:?}"))
        }
    }

    fn instruction(&self, inst: &Inst) -> Result<(), String> {
        use Rep::*;
        self.uses(&inst.args, inst.exit)?;
        let needs_exit = matches!(
            inst.op,
            Op::Guard
                | Op::CheckBounds
                | Op::CheckForm(_)
                | Op::FloatToInt
                | Op::CountDown(_)
                | Op::Poll
                | Op::Allocate(_)
                | Op::ListWithRoom
                | Op::Repeat(_)
                | Op::Column(_)
                | Op::GrowList
        );
        if needs_exit && inst.exit.is_none() {
            return Err("has no exit".into());
        }
        let (own, first) =
            (inst.ty.rep, inst.args.first().map_or(Nothing, |&arg| self.graph[arg].ty.rep));
        let base = if first == Raw { Raw } else { Object };
        let expected = match inst.op {
            Op::Const(_) | Op::Box | Op::AsciiString | Op::Param => {
                return Err("cannot be in a block".into());
            }
            Op::Input(_) | Op::CountDown(_) | Op::Poll => vec![],
            Op::Unbox(_) | Op::IsKind(_) | Op::IsBound | Op::Suits(_) => vec![Tagged],
            Op::ToFloat => vec![if matches!(first, Int | Unsigned) { first } else { Tagged }],
            Op::CheckFits(_) => vec![if first == Int { Int } else { Unsigned }],
            Op::Reinterpret => vec![if own == Int { Unsigned } else { Int }],
            Op::Exact(_) => vec![Tagged; 2],
            Op::Advance(_) => vec![Raw, Int],
            Op::Vector(op) => vector_operands(op, own, first, inst.args.len()),
            Op::FloatToInt | Op::FloatUnary(_) => vec![Float],
            Op::Refine | Op::Copy => vec![own],
            Op::Guard => vec![own, Bool],
            Op::CheckBounds | Op::Int(_) => vec![Int; 2],
            Op::MultiplyMod => vec![Int; 5],
            Op::WideReciprocal | Op::ListWithRoom => vec![Int],
            Op::CheckShape { .. } | Op::CheckForm(_) => vec![Object],
            Op::Float(_) => vec![Float; 2],
            Op::FloatCall(_) => vec![Float; inst.args.len()],
            Op::Compare(_) => vec![first; 2],
            Op::Logic(_) => vec![Bool; 2],
            Op::Select => vec![Bool, own, own],
            Op::EqualsString => vec![Tagged, Object],
            Op::WriteBarrier | Op::MapFind => vec![Object, Tagged],
            Op::MapFindTuple => [vec![Object], vec![Tagged; inst.args.len() - 1]].concat(),
            Op::HasBytes => [vec![Object], vec![Int; inst.args.len() - 1]].concat(),
            Op::Order => vec![Tagged; 2],
            Op::Draw => vec![Int; inst.args.len().min(1)],
            Op::Column(_) => vec![Tagged],
            Op::Repeat(_) => vec![first, Int],
            Op::Call(Callee::Typed) => return self.expect(&inst.args[..2], &[Raw, Object]),
            Op::GrowList => vec![Object, Int],
            Op::Load(_) => [base, Int][..inst.args.len()].to_vec(),
            Op::Store(_) => {
                return self.expect(
                    &inst.args[..inst.args.len() - 1],
                    &[base, Int][..inst.args.len() - 1],
                );
            }
            Op::Call(Callee::Script) => [Raw, Object]
                .into_iter()
                .chain(std::iter::repeat(Tagged))
                .take(inst.args.len())
                .collect(),
            Op::Allocate(_) if inst.ty.kinds == steelhead_runtime::Kinds::LIST => {
                vec![first; inst.args.len()]
            }
            Op::Allocate(_) | Op::Call(Callee::Helper(..)) => {
                let is_word =
                    |&arg: &Id| matches!(self.graph[arg].ty.rep, Tagged | Object | Raw | Int);
                return if inst.args.iter().all(is_word) {
                    Ok(())
                } else {
                    Err("takes only words".into())
                };
            }
        };
        self.expect(&inst.args, &expected)
    }

    fn terminator(&self, terminator: &Terminator) -> Result<(), String> {
        self.uses(terminator.args(), terminator.exit())?;
        let expected = match terminator {
            Terminator::Jump(target, _) => {
                self.graph[*target].params.iter().map(|&param| self.graph[param].ty.rep).collect()
            }
            Terminator::Branch(..) => vec![Rep::Bool],
            Terminator::Return(_) => vec![self.graph.result_type().rep],
            _ => vec![],
        };
        self.expect(terminator.args(), &expected)
    }
}

fn vector_operands(op: VectorOp, own: Rep, first: Rep, count: usize) -> Vec<Rep> {
    let floats = Rep::Vector(Lanes::F64x2);
    match (op, own) {
        (VectorOp::Pack, _) => vec![if own == floats { Rep::Float } else { Rep::Int }; count],
        (VectorOp::Int(IntOp::Shl | IntOp::Shr | IntOp::WordShr), _) => vec![own, Rep::Int],
        (VectorOp::Int(_) | VectorOp::Min | VectorOp::Max, _) => vec![own; 2],
        (VectorOp::Float(_) | VectorOp::Unordered, _) => vec![floats; 2],
        (VectorOp::FloatUnary(_), _) => vec![floats],
        (VectorOp::Compare(_), _) => vec![first; 2],
        (VectorOp::Select, Rep::Vector(lanes)) => vec![Rep::Vector(lanes.mask()), own, own],
        (VectorOp::Widen { .. }, _) => vec![Rep::Vector(Lanes::I32x4)],
        (VectorOp::Narrow, _) => vec![Rep::Vector(Lanes::I64x2); 2],
        _ => vec![if matches!(first, Rep::Vector(_)) { first } else { floats }],
    }
}
