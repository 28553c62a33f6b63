//! Control flow: paths through the code, their registers, and the states that exits restore.

use super::*;
use crate::bytecode::{Jump, Operand};

/// A block that is not finished yet, and what the registers hold at its end.
#[derive(Clone)]
pub(super) struct Path {
    pub block: BlockId,
    /// Of all the activations, numbered as on the interpreter's stack.
    registers: BTreeMap<u32, Id>,
    /// A state since which nothing has had an effect.
    pub checkpoint: Option<StateId>,
}

/// Holds the result of each arm of a choice within one instruction.
const ARM_RESULT: u32 = u32::MAX;

impl Path {
    pub fn new(block: BlockId) -> Path {
        Path { block, registers: BTreeMap::new(), checkpoint: None }
    }

    pub fn holds(&self, value: Id) -> bool {
        self.registers.values().any(|&held| held == value)
    }

    /// Leaves the frames above `slot`, and puts a value there.
    pub fn unwind_to(&mut self, slot: u32, value: Id) {
        self.registers.split_off(&slot);
        self.registers.insert(slot, value);
        self.checkpoint = None;
    }
}

impl Builder<'_> {
    pub(super) fn path(&self) -> &Path {
        self.path.as_ref().expect("only reachable code is translated")
    }

    pub(super) fn path_mut(&mut self) -> &mut Path {
        self.path.as_mut().expect("only reachable code is translated")
    }

    pub(super) fn get(&self, reg: Reg) -> Id {
        self.path().registers[&(self.frame().base + reg.0)]
    }

    pub(super) fn get_all(&self, first: Reg, count: u32) -> Vec<Id> {
        first.span(count).map(|reg| self.get(reg)).collect()
    }

    pub(super) fn operand(&mut self, operand: Operand) -> Id {
        match operand {
            Operand::Reg(reg) => self.get(reg),
            Operand::Constant(value) => self.constant(value),
        }
    }

    pub(super) fn set(&mut self, reg: Reg, value: Id) {
        let (slot, value) = (self.frame().base + reg.0, self.graph.unboxed(value));
        self.path_mut().registers.insert(slot, value);
    }

    pub(super) fn set_if_reached(&mut self, reg: Reg, value: Option<Id>) {
        value.filter(|_| self.path.is_some()).into_iter().for_each(|value| self.set(reg, value));
    }

    /// Puts a better form of a value in every register that holds it.
    pub(super) fn replace(&mut self, old: Id, new: Id) -> Id {
        if self.graph.const_bits(old).is_none() {
            self.path_mut()
                .registers
                .values_mut()
                .filter(|value| **value == old)
                .for_each(|value| *value = new);
        }
        new
    }

    /// Forgets the innermost activation's registers that are dead before an instruction.
    pub(super) fn prune(&mut self, instruction: u32) {
        let live: Vec<Reg> = self.frame().liveness.live_at(instruction).collect();
        self.keep_only(&live);
    }

    pub(super) fn keep_only(&mut self, kept: &[Reg]) {
        let base = self.frame().base;
        self.path_mut()
            .registers
            .retain(|&slot, _| slot < base || kept.binary_search(&Reg(slot - base)).is_ok());
    }

    pub(super) fn terminate(&mut self, terminator: Terminator) {
        let block = self.path().block;
        self.graph[block].terminator = terminator;
        self.graph.order.push(block);
    }

    /// Ends the block with a jump that passes these registers.
    pub(super) fn jump_with(&mut self, target: BlockId, registers: &[Reg]) {
        let slots: Vec<u32> = registers.iter().map(|reg| self.frame().base + reg.0).collect();
        self.jump_with_slots(target, &slots);
    }

    fn jump_with_slots(&mut self, target: BlockId, slots: &[u32]) {
        let mut args = Vec::new();
        for slot in slots {
            let value = self
                .path()
                .registers
                .get(slot)
                .copied()
                .unwrap_or_else(|| self.constant(Value::UNSET));
            self.observe(value);
            args.push(self.boxed(value));
        }
        self.terminate(Terminator::Jump(target, args));
    }

    /// Sends the current path ahead, to wait for the walk to reach its target.
    pub(super) fn jump(&mut self, to: Jump) {
        let (target, path) = (to.target(self.frame().instruction), self.path.take());
        if let Some(path) = path {
            self.frame_mut().waiting.entry(target).or_default().push(path);
        }
    }

    /// Carries on where `condition` is `truth`, and gives the other path. Either may be impossible.
    pub(super) fn branch(&mut self, condition: Id, truth: bool) -> Option<Path> {
        let inst = &self.graph[condition];
        if let Some(bits) = self.graph.const_bits(condition) {
            return if (bits != 0) == truth { None } else { self.path.take() };
        } else if inst.op == Op::Logic(steelhead_runtime::BinaryOp::BitXor)
            && self.graph.const_bits(inst.args[1]) == Some(1)
        {
            return self.branch(inst.args[0], !truth);
        }
        let targets = [self.graph.add_block(), self.graph.add_block()];
        self.terminate(Terminator::Branch(condition, targets));
        let other = Path { block: targets[usize::from(truth)], ..self.path().clone() };
        self.path_mut().block = targets[usize::from(!truth)];
        Some(other)
    }

    pub(super) fn jump_if(&mut self, condition: Id, truth: bool, to: Jump) {
        let condition = self.unbox(condition, Type::BOOL);
        let other = self.branch(condition, truth);
        self.jump(to);
        self.path = other;
    }

    /// Joins paths. With an instruction, only the registers that are live before it are kept.
    pub(super) fn merge(&mut self, mut paths: Vec<Path>, before: Option<u32>) {
        if let Some(instruction) = before {
            for path in &mut paths {
                self.path = Some(std::mem::replace(path, Path::new(path.block)));
                self.prune(instruction);
                *path = self.path.take().expect("just set");
            }
        }
        if paths.len() <= 1 {
            self.path = paths.pop();
            return;
        }
        let mut merged = Path::new(self.graph.add_block());
        merged.checkpoint = paths[0]
            .checkpoint
            .filter(|&state| paths.iter().all(|path| path.checkpoint == Some(state)));
        let mut differing = Vec::new();
        for &slot in paths[0].registers.keys() {
            let Some(values) = paths
                .iter()
                .map(|path| path.registers.get(&slot).copied())
                .collect::<Option<Vec<Id>>>()
            else {
                continue;
            };
            let value = self.common_form(&values).unwrap_or_else(|| {
                differing.push(slot);
                let kinds = values
                    .iter()
                    .fold(Kinds::NONE, |kinds, &value| kinds | self.graph.kinds(value));
                self.graph.add_param(merged.block, Type::tagged(kinds))
            });
            merged.registers.insert(slot, value);
        }
        for path in paths {
            self.path = Some(path);
            self.jump_with_slots(merged.block, &differing);
        }
        self.path = Some(merged);
    }

    /// The best-known value of which all these are forms.
    fn common_form(&self, values: &[Id]) -> Option<Id> {
        let forms = |value: Id| {
            std::iter::successors(Some(value), |&form| {
                self.graph[form].op.is_alias().then(|| self.graph[form].args[0])
            })
        };
        let common = forms(values[0])
            .find(|&form| values[1..].iter().all(|&other| forms(other).any(|same| same == form)));
        common.map(|form| self.graph.unboxed(form))
    }

    /// Within one instruction: runs `arm` where `condition` holds, adding its path to `arms`, and
    /// carries on where it does not. Says whether there is such a place.
    pub(super) fn arm(
        &mut self,
        arms: &mut Vec<Path>,
        condition: Id,
        arm: impl FnOnce(&mut Self) -> Option<Id>,
    ) -> bool {
        let other = self.branch(condition, true);
        if self.path.is_some() {
            self.last_arm(arms, arm);
        }
        self.path = other;
        self.path.is_some()
    }

    pub(super) fn last_arm(
        &mut self,
        arms: &mut Vec<Path>,
        arm: impl FnOnce(&mut Self) -> Option<Id>,
    ) {
        let result = self.path.is_some().then(|| arm(self)).flatten();
        if let (Some(mut path), Some(result)) = (self.path.take(), result) {
            path.registers.insert(ARM_RESULT, self.graph.unboxed(result));
            arms.push(path);
        }
    }

    /// Joins the arms, and gives their result.
    pub(super) fn join(&mut self, arms: Vec<Path>) -> Option<Id> {
        self.merge(arms, None);
        self.path.as_mut()?.registers.remove(&ARM_RESULT)
    }

    pub(super) fn mark_cold(&mut self) {
        let block = self.path().block;
        self.graph[block].cold = true;
    }

    /// The state before the current instruction, or an earlier one that will do as well.
    pub(super) fn checkpoint(&mut self) -> StateId {
        let state = self.path().checkpoint.unwrap_or_else(|| self.state_here());
        self.path_mut().checkpoint = Some(state);
        state
    }

    pub(super) fn state_here(&mut self) -> StateId {
        let innermost = self.frames.len() - 1;
        self.state(|depth, frame| {
            if depth == innermost {
                frame.liveness.live_at(frame.instruction).collect()
            } else {
                frame.live_across_call()
            }
        })
    }

    /// The state for a failure of the current instruction. Only what a handler needs is kept.
    pub(super) fn failure_state(&mut self) -> StateId {
        let catcher = self.catcher().map(|(depth, _)| depth);
        self.state(|depth, frame| match catcher {
            Some(catcher) if depth < catcher => frame.live_across_call(),
            Some(catcher) if depth == catcher => frame.live_in_handler(),
            _ => Vec::new(),
        })
    }

    pub(super) fn state(&mut self, wanted: impl Fn(usize, &Activation) -> Vec<Reg>) -> StateId {
        let frames = self.frames.iter().enumerate().map(|(depth, frame)| {
            let changed =
                |reg: &Reg| frame.written.as_ref().is_none_or(|written| written.contains(reg));
            let value = |reg: Reg| Some((reg, *self.path().registers.get(&(frame.base + reg.0))?));
            let registers =
                wanted(depth, frame).into_iter().filter(changed).filter_map(value).collect();
            FrameState {
                function: FunctionRef::new(frame.function),
                instruction: frame.instruction,
                registers,
            }
        });
        let state = State { frames: frames.collect(), ..State::default() };
        self.graph.add_state(state)
    }

    /// Ends the path by handing the current instruction to the interpreter.
    pub(super) fn exit_here(&mut self, reason: ExitReason) {
        let exit = Exit { state: self.state_here(), reason, hoisted: false };
        self.terminate(Terminator::Exit(exit, self.site));
        self.path = None;
    }
}

impl Activation<'_> {
    fn live_in_handler(&self) -> Vec<Reg> {
        let Some(handler) = self.function.handler(self.instruction) else { return Vec::new() };
        self.liveness.live_at(handler.target).filter(|&reg| reg < handler.dst).collect()
    }

    /// The registers that matter once the call that this activation is making has returned or failed.
    pub(super) fn live_across_call(&self) -> Vec<Reg> {
        let dst = self.function.instr(self.instruction).op.destination();
        let mut live = self.live_in_handler();
        live.extend(self.liveness.live_at(self.instruction + 1).filter(|&reg| Some(reg) != dst));
        live.sort_unstable();
        live.dedup();
        live
    }
}
