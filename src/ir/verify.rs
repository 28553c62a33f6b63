//! Checks the IR's invariants, after each pass in debug builds:
//!
//! - a value is defined before each use, in a block that dominates it, exits' states included;
//! - each operand has the representation that its operation takes;
//! - a jump passes one value of the right representation for each parameter;
//! - a block comes after its predecessors, except for a loop's latch, which it dominates;
//! - an operation that is nothing without its check has an exit, and floating values are in no block.

use super::cfg::Cfg;
use super::*;

pub fn verify(graph: &Graph) -> Result<(), String> {
    let mut verifier = Verifier {
        graph,
        cfg: Cfg::new(graph),
        homes: vec![None; graph.insts.len()],
        block: graph.order[0],
    };
    let mut seen = vec![false; graph.blocks.len()];
    for &block in &graph.order {
        verifier.block = block;
        seen[block.index()] = true;
        graph[block].params.iter().for_each(|param| verifier.homes[param.index()] = Some(block));
        for &id in &graph[block].insts {
            verifier.instruction(&graph[id]).map_err(|fault| format!("{id}: {fault}"))?;
            verifier.homes[id.index()] = Some(block);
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
        exit.into_iter()
            .flat_map(|exit| self.graph[exit.state].values())
            .try_for_each(|value| self.available(value, true))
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
                | Op::FloatToInt
                | Op::CountDown(_)
                | Op::Poll
                | Op::Allocate(_)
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
            Op::Unbox(_) | Op::IsKind(_) => vec![Tagged],
            Op::ToFloat => vec![if first == Int { Int } else { Tagged }],
            Op::FloatToInt | Op::FloatUnary(_) => vec![Float],
            Op::Refine => vec![own],
            Op::Guard => vec![own, Bool],
            Op::CheckBounds | Op::Int(_) => vec![Int; 2],
            Op::MultiplyMod | Op::NarrowMultiplyMod => vec![Int; 4],
            Op::CheckShape { .. } => vec![Object],
            Op::Float(_) => vec![Float; 2],
            Op::FloatCall(_) => vec![Float; inst.args.len()],
            Op::Compare(_) => vec![first; 2],
            Op::Logic(_) => vec![Bool; 2],
            Op::Select => vec![Bool, own, own],
            Op::EqualsString => vec![Tagged, Object],
            Op::WriteBarrier | Op::MapFind => vec![Object, Tagged],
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
            Terminator::Return(_) => vec![Rep::Tagged],
            _ => vec![],
        };
        self.expect(terminator.args(), &expected)
    }
}
