//! Loops, and the second version that a loop with mixed feedback gets.
//!
//! A total that starts as `0`, or a table of floats whose border is still ints, makes a site see
//! ints for ever, though nearly every round has floats. So such a loop is translated twice. The
//! *general* version handles all that has been seen. The *guessing* version takes every mixed
//! operand for a float and every list for its likeliest form, and so is free of arms:
//!
//! ```text
//! loop {
//!     if a try is due {
//!         loop { the round, guessing; where a guess is wrong, give up }
//!     }
//!     the round, in general
//! }
//! ```
//!
//! The general version thus peels off just the rounds that are unusual, be they the first or the
//! last. Giving up is sound because it is the round's first checkpoint: nothing has had an effect
//! since the round began, so the general version can start it again. After an effect, a wrong guess
//! takes an ordinary exit, and its site is not guessed at again.
//!
//! A loop round a single inner one that only reads, as in a product of matrices, is versioned too.
//! Its guessing version peels off the inner loop's first round, in which a total becomes a float.

use super::*;
use crate::bytecode::CallTarget;
use steelhead_runtime::BinaryOp;

/// In bytecode instructions, those that are inlined included.
const LARGEST_VERSIONED_LOOP: usize = 300;
/// A loop is unrolled fully if it has this many rounds at most, and its copies this many instructions.
const MOST_UNROLLED_ROUNDS: usize = 9;
const LARGEST_UNROLLED_LOOP: usize = 160;
/// In IR instructions.
const LARGEST_GRAPH_TO_UNROLL_IN: usize = 3000;
/// Of every `GENERAL_ROUNDS` rounds of the general version, the first `TRIES` try the other first.
/// That bounds what guessing costs a loop in which it is always wrong.
const GENERAL_ROUNDS: i64 = 16;
const TRIES: i64 = 2;

pub(super) struct OpenLoop {
    pub region: Loop,
    info: LoopInfo,
    /// Of the header's parameters.
    registers: Vec<Reg>,
    /// As it was at the header.
    path: Path,
    /// How many blocks, loops and inlined instructions there were then.
    earlier_blocks: usize,
    earlier_loops: usize,
    earlier_inlined: usize,
    /// There was something to guess before it.
    could_guess: bool,
    /// The attempt that a check just before it would give up to.
    attempt: Option<StateId>,
}

pub(super) fn written_in(function: &Function, region: Loop) -> FxHashSet<Reg> {
    let mut written = FxHashSet::default();
    for index in region.instructions() {
        function.instr(index).op.writes(|reg| _ = written.insert(reg));
    }
    let handlers = function.handlers.iter();
    let inside = handlers.filter(|handler| region.instructions().contains(&handler.target));
    written.extend(inside.map(|handler| handler.dst));
    written
}

impl Builder<'_> {
    /// Whether to take the current instruction's mixed feedback for its likeliest case.
    pub(super) fn guess(&self) -> bool {
        if self.instr().feedback.has(Seen::STAYS_MIXED) {
            return false;
        }
        self.could_guess.set(true);
        self.is_guessing
    }

    pub(super) fn open_loop(&mut self, region: Loop) {
        self.private_objects.clear();
        self.prune(region.header);
        let entry_state = self.state_here();
        let attempt =
            self.path().checkpoint.filter(|&state| self.graph[state].gives_up_to.is_some());
        let (function, written) =
            (self.frame().function, written_in(self.frame().function, region));
        let live = self.frame().liveness.live_at(region.header);
        let registers: Vec<Reg> = live.filter(|reg| written.contains(reg)).collect();
        let mut info = self.start_rounds(&registers, entry_state);
        let (function, bad_guesses) = (FunctionRef::new(function), self.request.bad_guesses);
        info.guessable.retain(|&(_, reg)| !bad_guesses.contains(&(function, region.header, reg)));
        info.may_guess_memory = !bad_guesses.contains(&(function, region.header, LoopInfo::MEMORY));

        let open = OpenLoop {
            region,
            info,
            registers,
            path: self.path().clone(),
            earlier_blocks: self.graph.order.len(),
            earlier_loops: self.closed_loops,
            could_guess: self.could_guess.replace(false),
            attempt,
            earlier_inlined: self.inlined_instructions,
        };
        self.frame_mut().open_loops.push(open);
        self.count_warm_up();
    }

    /// Makes the current block a preheader, and carries on in a header with these parameters.
    fn start_rounds(&mut self, registers: &[Reg], entry_state: StateId) -> LoopInfo {
        let (preheader, header) = (self.path().block, self.graph.add_block());
        self.jump_with(header, registers);
        self.path_mut().block = header;
        self.path_mut().checkpoint = None;
        let guessable = self.add_params(header, registers);
        LoopInfo {
            preheader,
            header,
            entry_state,
            site: self.site,
            guessable,
            may_guess_memory: true,
        }
    }

    fn add_params(&mut self, block: BlockId, registers: &[Reg]) -> Vec<(Id, u32)> {
        let add = |&reg: &Reg| {
            let param = self.graph.add_param(block, Type::ANY);
            self.set(reg, param);
            (param, reg.0)
        };
        registers.iter().map(add).collect()
    }

    pub(super) fn close_loop(&mut self) {
        let Some(mut open) = self.frame_mut().open_loops.pop() else { return };
        let latch = self.go_round(open.info.header, &open.registers);
        let size =
            open.region.instructions().len() + self.inlined_instructions - open.earlier_inlined;
        let is_simple = match self.closed_loops - open.earlier_loops {
            0 => true,
            1 => self.only_reads(open.earlier_blocks..self.end_of_last_loop),
            _ => false,
        };
        let deserves_guessing = self.could_guess.get()
            && self.uses(Pass::Version)
            && self.request.unseen == Unseen::Exit
            && !self.is_guessing
            && is_simple
            && size <= LARGEST_VERSIONED_LOOP;
        if let Some(latch) = latch.filter(|_| deserves_guessing) {
            self.add_guessing_version(&mut open, latch);
        }
        if let Some(state) =
            open.attempt.filter(|_| self.only_reads(open.earlier_blocks..self.graph.order.len()))
        {
            self.give_up_throughout(&mut open, state);
        }
        self.could_guess.update(|could_guess| could_guess || open.could_guess);
        (self.closed_loops, self.end_of_last_loop) =
            (self.closed_loops + 1, self.graph.order.len());
        self.graph.loops.push(open.info);
    }

    /// Whether the blocks at these positions have no effect. A change of a list's form counts as
    /// none, since a guessing version gives up instead of making one.
    fn only_reads(&self, positions: Range<usize>) -> bool {
        let mut insts =
            self.graph.order[positions].iter().flat_map(|&block| &self.graph[block].insts);
        insts.all(|&id| match self.graph[id].op {
            Op::Call(Callee::Helper(helpers::Helper::Adapt, _)) => !self.is_guessing,
            op => op.writes() == Writes::Nothing,
        })
    }

    /// In a loop without effects, every check can give up to the attempt that came before it.
    fn give_up_throughout(&mut self, open: &mut OpenLoop, state: StateId) {
        open.info.entry_state = state;
        for position in open.earlier_blocks..self.graph.order.len() {
            let block = self.graph.order[position];
            for id in self.graph[block].insts.clone() {
                if let Some(exit) =
                    self.graph[id].exit.as_mut().filter(|exit| exit.reason.is_deoptimisation())
                {
                    exit.state = state;
                }
            }
        }
    }

    /// Translates the first round of a loop inside a guessing version, and guesses that there is one.
    pub(super) fn peel(&mut self, region: Loop) {
        let earlier = std::mem::take(&mut self.frame_mut().waiting);
        self.walk_round(region);
        let (rest, leaving) =
            (self.path.take(), std::mem::replace(&mut self.frame_mut().waiting, earlier));
        for (target, path) in leaving
            .into_iter()
            .flat_map(|(target, paths)| paths.into_iter().map(move |path| (target, path)))
        {
            match path.checkpoint.filter(|&state| self.graph[state].gives_up_to.is_some()) {
                Some(state) => {
                    self.path = Some(path);
                    self.terminate(Terminator::Exit(
                        Exit { state, reason: ExitReason::LoopEnd, hoisted: false },
                        self.site,
                    ));
                }
                None => self.frame_mut().waiting.entry(target).or_default().push(path),
            }
        }
        self.path = rest;
        self.frame_mut().instruction = region.header;
    }

    /// Ends the path with a jump back. Gives its block, if a round can get this far.
    fn go_round(&mut self, header: BlockId, registers: &[Reg]) -> Option<BlockId> {
        self.private_objects.clear();
        self.path.as_ref()?;
        if self.request.polls {
            self.emit_stoppable(Op::Poll, &[], Type::NOTHING);
        }
        self.jump_with(header, registers);
        self.path.take().map(|path| path.block)
    }

    /// The general version is finished, and its header becomes the place where a round of it starts.
    fn add_guessing_version(&mut self, open: &mut OpenLoop, latch: BlockId) {
        let (general, general_blocks) =
            (open.info.header, self.graph.order.len() - open.earlier_blocks);
        let header = self.graph.add_block();
        self.path = Some(open.path.clone());
        self.path_mut().block = header;
        (self.site, self.frame_mut().instruction) = (open.info.site, open.region.header);
        let is_guessable = |reg: u32| open.info.guessable.iter().any(|&(_, other)| other == reg);
        let mut guessable = self.add_params(header, &open.registers);
        guessable.retain(|&(_, reg)| is_guessable(reg));
        (open.info.header, open.info.guessable) = (header, guessable);

        let rounds = self.graph.add_param(header, Type::INT);
        let [zero, one, last] = [0, 1, GENERAL_ROUNDS - 1].map(|number| self.graph.int(number));
        let next =
            self.graph.append(latch, self.site, Op::Int(IntOp::Add), &[rounds, one], Type::INT);
        for (from, count) in [(open.info.preheader, zero), (latch, next)] {
            if let Terminator::Jump(target, args) = &mut self.graph[from].terminator {
                *target = header;
                args.push(count);
            }
        }
        let phase = self.int_op(IntOp::And, rounds, last);
        let is_due = self.compare_to(BinaryOp::Lt, phase, TRIES);
        let not_due = self.branch(is_due, true);
        let trying = std::mem::replace(&mut self.path, not_due);
        self.jump_with(general, &open.registers);
        self.path = trying;

        let entry_state = self.attempt(general, &open.registers);
        let info = self.start_rounds(&open.registers, entry_state);
        self.path_mut().checkpoint = Some(self.attempt(general, &open.registers));
        self.guess_through(open);
        self.go_round(info.header, &open.registers);
        self.graph.loops.push(info);
        self.graph.order[open.earlier_blocks..].rotate_left(general_blocks);
    }

    /// Gives the state with which a check gives up, and starts the round in the general version.
    fn attempt(&mut self, general: BlockId, registers: &[Reg]) -> StateId {
        let block = self.path().block;
        let (next, fallback, state) = self.graph.attempt(block);
        self.graph.order.push(block);
        self.path_mut().block = fallback;
        self.jump_with(general, registers);
        self.path_mut().block = next;
        state
    }

    fn guess_through(&mut self, open: &OpenLoop) {
        // The same calls are inlined again, and do not count twice.
        let inlined = std::mem::replace(&mut self.inlined_instructions, open.earlier_inlined);
        self.is_guessing = true;
        self.frame_mut().is_in_guessed_loop = true;
        self.walk_round(open.region);
        self.frame_mut().is_in_guessed_loop = false;
        self.is_guessing = false;
        self.inlined_instructions = inlined.max(self.inlined_instructions);
        // A path that has left the loop must not give up into it.
        let (graph, frame) =
            (&self.graph, self.frames.last_mut().expect("there is always the root"));
        for path in frame.waiting.values_mut().flatten().chain(&mut frame.returns) {
            path.checkpoint = path.checkpoint.filter(|&state| graph[state].gives_up_to.is_none());
        }
    }

    /// Translates one round, from its header to its back edge, as if it were no loop.
    fn walk_round(&mut self, region: Loop) {
        self.arrive_at(region.header);
        if self.path.is_some() {
            self.start_site();
            self.instruction(self.instr());
        }
        self.walk_through(region.header + 1..region.back_edge + 1);
    }

    /// Translates each round of a short `for` loop with constant bounds, such as one over the
    /// neighbours of a pixel. Says whether the loop is such a one.
    pub(super) fn unroll_fully(&mut self, region: Loop) -> bool {
        let Some(rounds) = self.few_rounds(region) else { return false };
        let outer = self.unrolled_copies;
        self.unrolled_copies *= rounds.max(1);
        // The last walk gets only as far as the test that ends the loop.
        for _ in 0..=rounds {
            self.walk_round(region);
        }
        debug_assert!(self.path.is_none());
        self.unrolled_copies = outer;
        true
    }

    fn few_rounds(&self, region: Loop) -> Option<usize> {
        let function = self.frame().function;
        let Bytecode::ForStep { counter, limit, step, .. } = function.instr(region.back_edge).op
        else {
            return None;
        };
        let [start, end, stride] = [counter, limit, step].map(|reg| {
            self.graph
                .const_int(self.get(reg))
                .and_then(|number| i32::try_from(number).ok())
                .map(i64::from)
        });
        let rounds = ((end? - start?).max(0) as usize)
            .div_ceil(usize::try_from(stride?).ok().filter(|&step| step > 0)?);
        let is_simple = |index: u32| {
            let (instr, mut keeps_counter) = (function.instr(index), true);
            instr.op.writes(|reg| keeps_counter &= reg != counter);
            // Each copy of a call would take its share of what may be inlined.
            keeps_counter
                && match &instr.op {
                    Bytecode::Call { target, .. } => {
                        matches!(target.get(), CallTarget::Value(callee) if callee.is(Kinds::OTHER))
                    }
                    Bytecode::Invoke { .. } | Bytecode::Loop { .. } => false,
                    _ => true,
                }
        };
        // Only with plain feedback do the test and the step fold to constants.
        let folds = [region.header, region.back_edge].into_iter().all(|index| {
            let feedback = &function.instr(index).feedback;
            feedback.number_kinds() == (Kinds::INLINE_INT, Kinds::INLINE_INT)
                && ![Seen::UNUSUAL, Seen::GUARD_FAILED, Seen::OVERFLOW]
                    .into_iter()
                    .any(|seen| feedback.has(seen))
        });
        let suits = self.uses(Pass::Unroll)
            && folds
            && rounds <= MOST_UNROLLED_ROUNDS
            && rounds * self.unrolled_copies * region.instructions().len() <= LARGEST_UNROLLED_LOOP
            && self.graph.insts.len() <= LARGEST_GRAPH_TO_UNROLL_IN
            && (region.header..region.back_edge).all(is_simple);
        suits.then_some(rounds)
    }

    /// At the start of a loop that is compiled by itself, makes constants of things that are
    /// constants in the whole function: a `for` loop's step, that it reads columns, and a local
    /// modulus such as `2 ** 64`.
    pub(super) fn guess_constants(&mut self, region: Loop, written: &FxHashSet<Reg>) {
        let function = self.frame().function;
        let mut guesses = Vec::new();
        if let Bytecode::ForStep { step, .. } = function.instr(region.back_edge).op {
            let mut before = (region.header.saturating_sub(2)..region.header).rev();
            guesses.extend(before.find_map(|index| match function.instr(index).op {
                Bytecode::Constant { dst, value } if dst == step => Some((step, value)),
                _ => None,
            }));
            if let Bytecode::JumpIf { src, to, .. } = function.instr(region.header + 1).op
                && let by_call = function.instr(to.target(region.header + 1))
                && matches!(by_call.op, Bytecode::IterateNext { .. })
                && !by_call.feedback.has_run()
            {
                guesses.push((src, Value::TRUE));
            }
        }
        for reg in self.frame().liveness.live_at(region.header) {
            if let Some(frame) = self.request.frame
                && reg < region.first_own
                && function.local(reg, region.header).is_some()
                // SAFETY: the loop is running in this frame, and the variable is in scope.
                && let value = unsafe { frame.get(reg) }
                && value.cast::<steelhead_runtime::BigInt>().is_some_and(|big| i128::try_from(big.get()) == Ok(1 << 64))
            {
                guesses.push((reg, self.rt.keep(value)));
            }
        }
        for (reg, value) in guesses {
            let key = (FunctionRef::new(function), region.header, reg.0);
            let is_input = matches!(self.graph[self.get(reg)].op, Op::Input(_));
            if is_input && !written.contains(&reg) && !self.request.bad_guesses.contains(&key) {
                self.assume_constant(reg, value);
            }
        }
    }

    fn assume_constant(&mut self, reg: Reg, value: Value) {
        let (found, constant) = (self.get(reg), self.constant(value));
        let reason = ExitReason::LoopEntry(reg.0);
        let is_same = if value.is(Kinds::BIG_INT) {
            let is_big = self.is_kind(found, Kinds::BIG_INT);
            self.guard(is_big, is_big, reason);
            let operands = self.all_boxed(&[found, constant]);
            let equal =
                self.call_helper(helpers::Helper::Equal, Writes::Nothing, &operands, Kinds::BOOL);
            self.unbox(equal, Type::BOOL)
        } else {
            self.compare_bits(BinaryOp::Eq, found, value)
        };
        self.guard(is_same, is_same, reason);
        self.set(reg, constant);
    }
}
