//! Gives each caller of a higher-order function a copy of it.
//!
//! Feedback is kept in a function's instructions, so a function that many callers share has seen
//! all their callbacks and all their lists, and its code suits none of them:
//!
//! ```text
//! fn each(items, f) { for item in items { f(item) } }    // `f(item)` has seen two functions
//! each(prices, fn (price) { total += price })
//! each(names, fn (name) { print(name) })
//! ```
//!
//! So the first call that passes a function keeps `each` for itself, and the second gets a copy.
//! In either, `f(item)` sees one callback, which is inlined whether or not the caller is compiled.
//! The twin of a built-in such as `map` is copied for every call in the same way. So is a small
//! function such as `clamp`, for a call that passes ints where others have passed floats.
//!
//! A script cannot tell. A copy has the same instructions, errors name its original, and the
//! closure that runs it is never a value that the script can get hold of.

use super::Machine;
use crate::bytecode::{self, Function, Instr, Op, Origin, Reg};
use crate::lang::Language;
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;
use steelhead_runtime::{Closure, Kinds, Result, Runtime, Twin, Value};

/// In instructions. A larger function would spend little of its time on calling back.
const LARGEST_COPIED: usize = 200;
/// A larger one would not be inlined, so each copy would have to be compiled by itself.
const LARGEST_COPIED_FOR_NUMBERS: usize = 40;
/// All that one engine copies, which bounds the memory and the compile time that copies take.
const COPYING_BUDGET: usize = 50_000;
/// Copies made for calls in copies, which could otherwise multiply at each level.
const DEEPEST_COPY: usize = 3;

/// The runtime keeps this, so that native code's generic calls can reach it too.
#[derive(Default)]
pub(super) struct Copies {
    owner: Cell<Option<(*const Machine, &'static Language)>>,
    twins: RefCell<Vec<(&'static str, Rc<Function>)>>,
    /// By the address of their first instruction.
    lineages: RefCell<BTreeMap<*const Instr, Lineage>>,
    copied_instructions: Cell<usize>,
}

#[derive(Clone)]
struct Lineage {
    end: *const Instr,
    /// The copy that the instructions are in, after those whose calls it was made for.
    copies: Vec<Closure>,
}

impl Copies {
    pub fn serve(machine: &Machine, language: &'static Language) {
        machine.rt.state::<Copies>().owner.set(Some((machine, language)));
    }

    fn owner(&self) -> (&Machine, &'static Language) {
        let (machine, language) = self.owner.get().expect("a machine serves its runtime's copies");
        // SAFETY: the machine owns the runtime, which owns this, and it does not move.
        (unsafe { &*machine }, language)
    }

    fn copies_around(&self, call: *const Instr) -> Vec<Closure> {
        let lineages = self.lineages.borrow();
        let found = lineages.range(..=call).next_back().filter(|(_, lineage)| call < lineage.end);
        found.map_or(Vec::new(), |(_, lineage)| lineage.copies.clone())
    }

    /// The closure is kept alive for good.
    fn make(
        &self,
        function: &Function,
        origin: Origin,
        captures: &[Value],
        mut around: Vec<Closure>,
    ) -> Result<Closure> {
        let (machine, mut made) = (self.owner().0, Vec::new());
        let copy = function.copy(origin, &mut made);
        for function in &made {
            machine.load(function.clone());
        }
        // SAFETY: the machine keeps the copy, which expects the captures of its original.
        let closure =
            unsafe { Closure::new(&machine.rt, copy.info_pointer(), captures.iter().copied())? };
        machine.rt.keep(closure.into());
        around.push(closure);
        for function in made {
            let code = function.code.as_ptr_range();
            let lineage = Lineage { end: code.end, copies: around.clone() };
            self.lineages.borrow_mut().insert(code.start, lineage);
        }
        Ok(closure)
    }
}

/// What `call` should run in place of `callee` from now on, if it needs a copy.
#[cold]
#[inline(never)]
pub(super) fn copy_for(
    rt: &Runtime,
    call: *const Instr,
    callee: Closure,
    arguments: &[Value],
) -> Result<Option<Closure>> {
    let function = Function::of(&callee);
    let passes_function = arguments.iter().any(|argument| argument.is(Kinds::CLOSURE));
    let is_recursive = function.code.as_ptr_range().contains(&call);
    if is_recursive || !passes_function && !has_seen_other_numbers(function, arguments) {
        return Ok(None);
    }
    let copies = rt.state::<Copies>();
    let around = copies.copies_around(call);
    if let Some(&copy) = around.iter().find(|&&copy| stands_for(copy, callee)) {
        return Ok(Some(copy));
    } else if passes_function && [std::ptr::null(), call].contains(&function.first_caller.get()) {
        function.first_caller.set(call);
        return Ok(None);
    }
    let room = LARGEST_COPIED.min(COPYING_BUDGET - copies.copied_instructions.get());
    let can_be_copied =
        function.origin == Origin::Source && around.len() < DEEPEST_COPY && !names_itself(function);
    let Some(size) = function.size_within(room).filter(|_| can_be_copied) else { return Ok(None) };
    copies.copied_instructions.update(|copied| copied + size);
    copies.make(function, Origin::CopyOf(function), callee.captures(), around).map(Some)
}

/// Whether a small function has computed with floats where it now gets an int, or the reverse.
fn has_seen_other_numbers(function: &Function, arguments: &[Value]) -> bool {
    let numbers = Kinds::INLINE_INT | Kinds::FLOAT;
    let differs = |(position, argument): (usize, &Value)| {
        let seen = function.operand_kinds(position);
        argument.is(numbers) && seen.only(numbers) && seen != argument.kind()
    };
    function.code.len() <= LARGEST_COPIED_FOR_NUMBERS && arguments.iter().enumerate().any(differs)
}

/// Whether calling the copy is the same as calling the closure.
pub(super) fn stands_for(copy: Closure, closure: Closure) -> bool {
    Function::of(&copy).origin == Origin::CopyOf(Function::of(&closure))
        && copy.captures() == closure.captures()
}

/// Whether the function uses its own closure as a value, as a local one that recurses does.
fn names_itself(function: &Function) -> bool {
    function.code.iter().any(|instr| match &instr.op {
        Op::GetCapture { .. } => false,
        op => {
            let mut reads_closure = false;
            op.reads(|reg| reads_closure |= reg == Reg::CLOSURE);
            reads_closure
        }
    })
}

/// A new copy of a built-in's twin, or `None` if the stack is too deep to compile one.
#[cold]
#[inline(never)]
pub(super) fn twin_for(rt: &Runtime, call: *const Instr, twin: &Twin) -> Result<Option<Closure>> {
    if rt.stack_is_deep() {
        return Ok(None);
    }
    let copies = rt.state::<Copies>();
    let known = copies.twins.borrow().iter().find(|(source, _)| *source == twin.source).cloned();
    let function = match known {
        Some((_, function)) => function,
        None => {
            let function = bytecode::compile_twin(rt, copies.owner().1, twin)?;
            copies.twins.borrow_mut().push((twin.source, function.clone()));
            function
        }
    };
    copies.make(&function, Origin::TwinFor(call), &[], copies.copies_around(call)).map(Some)
}
