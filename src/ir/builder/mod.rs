//! Bytecode and feedback to IR.
//!
//! The builder walks the bytecode once, in order, keeping the SSA value of each live register.
//! Forward jumps wait at their target to be merged, and a loop's header gets a parameter for each
//! register that the loop writes. An inlined call is the same walk over the callee, with its
//! registers where the interpreter would put them.
//!
//! Every instruction has a *generic* form, a call of the runtime that checks nothing and assumes
//! nothing. The other files here choose something better where the feedback allows.
//!
//! A method that gives `None` for a value has ended the current path, as code that never ran does,
//! unless it says that it "emits nothing": then its caller is to use the generic form.

mod arithmetic;
mod calls;
mod collections;
mod columns;
mod conditions;
mod emit;
mod failures;
mod inlining;
mod intrinsics;
mod lists;
mod loops;
mod maps;
mod membership;
mod objects;
mod order;
mod paths;
mod random;
mod shapes;
mod strings;
mod substrings;
mod typed_calls;
mod variables;
mod words;

use super::*;
use crate::bytecode::{Function, Instr, Liveness, Loop, Op as Bytecode, Reg, Seen, Signature};
use crate::interp::Frame;
use crate::ir::passes::Pass;
use loops::{OpenLoop, written_in};
use paths::Path;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;
use steelhead_runtime::{Kinds, Runtime, Value};

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub rt: &'a Runtime,
    pub function: &'a Function,
    /// A loop to compile instead of the whole function.
    pub region: Option<Loop>,
    /// The frame in which the loop is running, if it is.
    pub frame: Option<Frame>,
    pub unseen: Unseen,
    /// Of the typed entry point that is to be compiled instead of the boxed one.
    pub signature: Option<Signature>,
    pub disabled: &'a [Pass],
    pub polls: bool,
    /// Loop headers and registers whose type on entry has been guessed wrongly.
    pub bad_guesses: &'a FxHashSet<(FunctionRef, u32, u32)>,
}

/// What to do with instructions that have never run.
#[derive(Clone, Copy, PartialEq)]
pub enum Unseen {
    /// Leave them to the interpreter.
    Exit,
    Generic,
    /// Run their generic form, which records feedback, until the count at this address runs out.
    WarmUp(usize),
}

/// `liveness` is that of what is to be compiled.
pub fn build(request: Request, liveness: Liveness) -> Graph {
    let liveness = Rc::new(liveness);
    // Each try that fails has marked a site, which cannot then fail the next.
    loop {
        if let Some(graph) = try_to_build(request, liveness.clone()) {
            return graph;
        }
    }
}

fn try_to_build(request: Request, liveness: Rc<Liveness>) -> Option<Graph> {
    let (function, region) = (request.function, request.region);
    let mut graph = Graph::default();
    let entry = graph.add_block();
    let mut builder = Builder {
        rt: request.rt,
        request,
        graph,
        path: Some(Path::new(entry)),
        frames: Vec::new(),
        site: SiteId(0),
        liveness: FxHashMap::default(),
        private_objects: FxHashSet::default(),
        weights: FxHashMap::default(),
        inlined_instructions: 0,
        unrolled_copies: 1,
        closed_loops: 0,
        end_of_last_loop: 0,
        is_guessing: false,
        could_guess: Cell::new(false),
        has_fallback: false,
        deferred_columns: Vec::new(),
        site_of_checked_change: None,
        is_outdated: false,
    };
    match region {
        Some(region) => builder.enter_loop(function, region, liveness),
        None => builder.enter_function(function, liveness),
    }
    builder.walk();
    builder.leave_region();
    (!builder.is_outdated).then_some(builder.graph)
}

struct Builder<'a> {
    rt: &'a Runtime,
    request: Request<'a>,
    graph: Graph,
    /// Where instructions go; `None` after a jump or an exit.
    path: Option<Path>,
    /// The function being compiled, then those being inlined into it.
    frames: Vec<Activation<'a>>,
    site: SiteId,
    liveness: FxHashMap<FunctionRef, Rc<Liveness>>,
    /// Instances and lists that only registers have held since they were made, with no loop header
    /// between.
    private_objects: FxHashSet<Id>,
    /// Of the functions that have been considered for inlining.
    weights: FxHashMap<FunctionRef, usize>,
    inlined_instructions: usize,
    /// How often the current instruction is being translated, by the loops that are unrolled round it.
    unrolled_copies: usize,
    /// How many loops are finished, and how many blocks were when the last of them was.
    closed_loops: usize,
    end_of_last_loop: usize,
    /// A loop's guessing version is being built.
    is_guessing: bool,
    /// Since the last loop was opened, there has been an instruction with something to guess.
    could_guess: Cell<bool>,
    /// The current instruction's checks give up to its generic form.
    has_fallback: bool,
    deferred_columns: Vec<Id>,
    /// Where it was last checked that what is about to change is the source of none of those.
    site_of_checked_change: Option<SiteId>,
    /// Something that the graph already relies on has turned out to be false.
    is_outdated: bool,
}

struct Activation<'a> {
    function: &'a Function,
    region: Range<u32>,
    liveness: Rc<Liveness>,
    /// The number that register 0 has in `Path::registers`.
    base: u32,
    instruction: u32,
    /// Paths that have jumped ahead, by their target.
    waiting: BTreeMap<u32, Vec<Path>>,
    open_loops: Vec<OpenLoop>,
    is_in_guessed_loop: bool,
    /// Paths that have returned from an inlined call, with the result in register 0.
    returns: Vec<Path>,
    /// For the root of a compiled loop, the registers that differ from the interpreter's frame.
    written: Option<FxHashSet<Reg>>,
}

impl<'a> Builder<'a> {
    fn push_activation(
        &mut self,
        function: &'a Function,
        region: Range<u32>,
        liveness: Rc<Liveness>,
        base: u32,
    ) {
        let (instruction, waiting) = (region.start, BTreeMap::new());
        let (open_loops, returns) = (Vec::new(), Vec::new());
        self.frames.push(Activation {
            function,
            region,
            liveness,
            base,
            instruction,
            waiting,
            open_loops,
            is_in_guessed_loop: false,
            returns,
            written: None,
        });
        self.start_site();
    }

    fn push_function(&mut self, function: &'a Function, base: u32) {
        let liveness = self
            .liveness
            .entry(FunctionRef::new(function))
            .or_insert_with(|| Liveness::of_function(function).into());
        let liveness = liveness.clone();
        self.push_activation(function, 0..function.code.len() as u32, liveness, base);
    }

    fn enter_function(&mut self, function: &'a Function, liveness: Rc<Liveness>) {
        self.liveness.insert(FunctionRef::new(function), liveness);
        (self.graph.arity, self.graph.signature) =
            (Some(function.info.arity), self.request.signature);
        self.push_function(function, 0);
        for reg in Reg::CLOSURE.span(function.info.arity + 1) {
            let input = self.emit(Op::Input(reg.0), &[], self.graph.input_type(reg.index()));
            self.set(reg, input);
        }
        self.count_warm_up();
    }

    fn enter_loop(&mut self, function: &'a Function, region: Loop, liveness: Rc<Liveness>) {
        let live: Vec<Reg> = liveness.live_at(region.header).collect();
        self.push_activation(function, region.instructions(), liveness, 0);
        let written = written_in(function, region);
        self.frame_mut().written = Some(written.clone());
        let settled = function
            .locals
            .iter()
            .filter(|local| local.settled_from.is_some_and(|from| from <= region.header));
        let settled: FxHashSet<Reg> = settled.map(|local| local.reg).collect();
        for reg in live {
            let value = match self.request.frame.filter(|_| settled.contains(&reg)) {
                // SAFETY: a file-level variable's register is written before any code that can read it.
                Some(frame) => self.constant(unsafe { frame.get(reg) }),
                None => self.emit(Op::Input(reg.0), &[], Type::ANY),
            };
            self.set(reg, value);
        }
        self.guess_constants(region, &written);
    }

    /// Ends the paths that have left a compiled loop.
    fn leave_region(&mut self) {
        for (target, paths) in std::mem::take(&mut self.frame_mut().waiting) {
            self.frame_mut().instruction = target;
            self.merge(paths, Some(target));
            self.exit_here(ExitReason::LoopEnd);
        }
    }

    fn uses(&self, pass: Pass) -> bool {
        !self.request.disabled.contains(&pass)
    }

    fn frame(&self) -> &Activation<'a> {
        self.frames.last().expect("there is always the root")
    }

    fn frame_mut(&mut self) -> &mut Activation<'a> {
        self.frames.last_mut().expect("there is always the root")
    }

    fn instr(&self) -> &'a Instr {
        self.frame().function.instr(self.frame().instruction)
    }

    fn start_site(&mut self) {
        let (function, instruction, instr) =
            (FunctionRef::new(self.frame().function), self.frame().instruction, self.instr());
        let may_hoist = !instr.feedback.has(Seen::HOISTED_GUARD_FAILED);
        self.site = SiteId(self.graph.sites.len() as u32);
        self.graph.sites.push(Site {
            function,
            instruction,
            fingerprint: instr.fingerprint(),
            may_hoist,
            is_guess: self.is_guessing && !instr.feedback.has(Seen::STAYS_MIXED),
            alternates: instr.reads_alternating_list(),
        });
    }

    /// Translates the innermost activation's instructions.
    fn walk(&mut self) {
        self.walk_through(self.frame().region.clone());
    }

    fn walk_through(&mut self, mut instructions: Range<u32>) {
        let function = self.frame().function;
        while let Some(index) = instructions.next() {
            self.arrive_at(index);
            if self.path.is_some() {
                self.start_site();
                match function.loop_at(index) {
                    Some(region) if self.unroll_fully(region) => {
                        instructions.start = region.back_edge + 1;
                        continue;
                    }
                    Some(region) => {
                        if self.is_guessing {
                            self.peel(region);
                            if self.path.is_none() {
                                instructions.start = region.back_edge + 1;
                                continue;
                            }
                            self.start_site();
                        }
                        self.open_loop(region);
                    }
                    None => {}
                }
                self.instruction(function.instr(index));
            }
            if self.frame().open_loops.last().is_some_and(|open| open.region.back_edge == index) {
                self.close_loop();
            }
        }
    }

    /// Moves on to an instruction, and merges the paths that lead to it.
    fn arrive_at(&mut self, index: u32) {
        self.frame_mut().instruction = index;
        if let Some(mut paths) = self.frame_mut().waiting.remove(&index) {
            paths.extend(self.path.take());
            self.merge(paths, Some(index));
        }
    }

    fn instruction(&mut self, instr: &'a Instr) {
        if self.deserves_fallback(instr) {
            self.with_fallback(instr);
        } else {
            self.translate(instr);
        }
    }

    fn translate(&mut self, instr: &'a Instr) {
        if let Some((op, operands)) = instr.op.as_binary() {
            let (left, right) = (self.get(operands.left), self.operand(operands.right));
            let result = self.binary(op, left, right);
            return self.set_if_reached(operands.dst, result);
        } else if let Some((test, left, right, to)) = instr.op.as_branch() {
            let (left, right) = (self.get(left), self.operand(right));
            let holds = self.binary(test.op, left, right);
            return holds.into_iter().for_each(|holds| self.jump_if(holds, test.jump_when, to));
        } else if let Some(operands) = instr.op.as_get_index() {
            let (container, index) = (self.get(operands.left), self.operand(operands.right));
            let item = self.get_index(container, index);
            return self.set_if_reached(operands.dst, item);
        }
        let result = match instr.op {
            Bytecode::Move { src, .. } => Some(self.get(src)),
            Bytecode::Constant { value, .. } => Some(self.constant(value)),
            Bytecode::Known { kinds, reg } => return self.known(reg, kinds),
            Bytecode::CheckAssigned { reg, .. } => return self.check_assigned(reg),
            Bytecode::GetGlobal { ref global, .. } => self.get_global(global),
            Bytecode::SetGlobal { src, ref global } => return self.set_global(global, src, None),
            Bytecode::DefineGlobal { last, src, ref global } => {
                return self.set_global(global, src, Some(last));
            }
            Bytecode::GetCapture { index, .. } => Some(self.capture(index)),
            Bytecode::NewCell { src, .. } => Some(self.new_cell(src)),
            Bytecode::GetCell { cell, .. } => Some(self.get_cell(cell)),
            Bytecode::SetCell { cell, src } => return self.set_cell(cell, src),
            Bytecode::NewClosure { ref function, .. } => Some(self.new_closure(function)),
            Bytecode::Unary { op, src, .. } => self.unary(op, self.get(src)),
            Bytecode::MultiplyReduce { reduce, adds, dst, a, b, c, m } => {
                return self.multiply_reduce(reduce, dst, [a, b, m], adds.then_some(c));
            }
            Bytecode::Jump { to } => return self.jump(to),
            Bytecode::JumpIf { truth, src, to } => {
                return self.jump_on_truth(self.get(src), truth, to);
            }
            Bytecode::Loop { .. } => return,
            Bytecode::ForStep { counter, step, .. } => {
                let next = self.binary(
                    steelhead_runtime::BinaryOp::Add,
                    self.get(counter),
                    self.get(step),
                );
                return self.set_if_reached(counter, next);
            }
            Bytecode::IterateStart { state } => return self.iterate_start(state),
            Bytecode::IterateNext { dst, state, to } => return self.iterate_next(dst, state, to),
            Bytecode::NewList { first, count, .. } => self.new_list(&self.get_all(first, count)),
            Bytecode::NewTuple { first, count, .. } => {
                Some(self.new_tuple(&self.get_all(first, count)))
            }
            Bytecode::Unpack { src, first, count } => {
                return self.unpack(self.get(src), first, count);
            }
            Bytecode::SetIndex { container, index, src } => {
                return self.set_index(self.get(container), self.get(index), self.get(src));
            }
            Bytecode::GetProperty { receiver, ref site, .. } => {
                self.get_property(self.get(receiver), site)
            }
            Bytecode::SetProperty { receiver, src, ref site } => {
                return self.set_property(self.get(receiver), self.get(src), site);
            }
            Bytecode::SuperMethod { superclass, receiver, name, .. } => {
                Some(self.super_method(superclass, receiver, name))
            }
            Bytecode::Call { receivers, base, count, ref target, .. } => {
                self.call_instruction(base, count, receivers.into(), target.get())
            }
            Bytecode::Invoke { base, count, ref site, .. } => self.invoke(base, count, site),
            Bytecode::Builtin { first, count, builtin, .. } => {
                self.builtin_instruction(builtin, &self.get_all(first, count))
            }
            Bytecode::Return { src } => return self.return_value(src),
            _ => unreachable!("operators, comparisons and indexing are dealt with above"),
        };
        instr.op.destination().into_iter().for_each(|dst| self.set_if_reached(dst, result));
    }

    fn count_warm_up(&mut self) {
        if let Unseen::WarmUp(address) = self.request.unseen {
            self.emit_checked(Op::CountDown(address), &[], Type::NOTHING, ExitReason::Warm);
        }
    }

    fn return_value(&mut self, src: Reg) {
        let value = self.get(src);
        if matches!(self.request.unseen, Unseen::WarmUp(_)) {
            self.generic(&[value], Writes::Nothing, Kinds::NIL);
        }
        if self.frames.len() > 1 {
            self.set(Reg::CLOSURE, value);
            let path = self.path.take();
            self.frame_mut().returns.extend(path);
        } else if self.graph.arity.is_some() {
            self.return_from_unit(value);
        } else {
            self.exit_here(ExitReason::LoopEnd);
        }
    }

    /// Whether the current instruction may be specialised: `Some(false)` calls for its generic
    /// form, and `None` means that it has been made an exit.
    fn may_specialise(&mut self) -> Option<bool> {
        let feedback = &self.instr().feedback;
        if !feedback.has_run() {
            return self.unseen().map(|()| false);
        }
        Some(self.has_fallback || !feedback.has_failed())
    }

    /// Ends the path, if that is what becomes of code that has never run.
    fn unseen(&mut self) -> Option<()> {
        if self.request.unseen != Unseen::Exit {
            return Some(());
        }
        let exit = Exit { state: self.checkpoint(), reason: ExitReason::Unseen, hoisted: false };
        self.terminate(Terminator::Exit(exit, self.site));
        self.path = None;
        None
    }

    /// The value, if it is a constant.
    fn constant_value(&self, value: Id) -> Option<Value> {
        let value = self.graph.unboxed(value);
        if self.graph[value].op == Op::AsciiString {
            let code = u8::try_from(self.graph.const_int(self.graph[value].args[0])?).ok()?;
            return Some(steelhead_runtime::Str::from_char(self.rt, code.into()).into());
        }
        let bits = self.graph.const_bits(value)?;
        // SAFETY: `constant` made these from values that the script still holds.
        Some(unsafe {
            match self.graph[value].ty.rep {
                Rep::Int => Value::inline_int(bits as i64)?,
                Rep::Unsigned => Value::inline_int(bits.try_into().ok()?)?,
                Rep::Float => Value::float(f64::from_bits(bits)),
                Rep::Bool => Value::bool(bits != 0),
                Rep::Object => steelhead_runtime::Object::at(bits as usize).to_value(),
                _ => Value::from_bits(bits),
            }
        })
    }
}
