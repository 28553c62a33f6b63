//! A compiled function. Functions live as long as their engine, so code may point to them freely.

use super::{Instr, Reg, TypedEntries};
use crate::lang::Language;
use crate::syntax::ast::Name;
use crate::syntax::report::near_miss;
use crate::syntax::{Source, Span};
use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;
use steelhead_runtime::{Closure, FunctionInfo, Runtime, TraceEntry};

#[repr(C)]
pub struct Function {
    /// First, so that the runtime's pointer to it is a pointer to the function.
    pub info: FunctionInfo,
    /// Calls left until the function is hot. It stays at zero while there is native code.
    pub countdown: Cell<i32>,
    /// The machine that runs this function, for entry from native code.
    pub machine: Cell<*const ()>,
    pub code: Box<[Instr]>,
    /// One for each instruction.
    pub spans: Box<[Span]>,
    /// Of the function's name.
    pub span: Span,
    pub unit: Rc<Unit>,
    pub is_file_level: bool,
    pub captures: Box<[Capture]>,
    /// Inner ones first.
    pub handlers: Box<[Handler]>,
    /// In the order of their headers.
    pub loops: Box<[Loop]>,
    pub locals: Box<[Local]>,
    pub typed: TypedEntries,
    pub origin: Origin,
    /// The first call that passed it a function. Later ones get copies.
    pub first_caller: Cell<*const Instr>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Source,
    /// It has the instructions of this function, and feedback of its own.
    CopyOf(*const Function),
    /// It stands in for the built-in that this instruction calls.
    TwinFor(*const Instr),
}

/// What the functions of one file share.
pub struct Unit {
    pub source: Rc<Source>,
    /// Every name that the file declares, for suggesting a near miss.
    pub names: Vec<Name>,
}

/// Where a new closure gets a value or cell from, in the frame that makes it.
#[derive(Clone, Copy)]
pub enum Capture {
    Register(Reg),
    /// One of the running closure's own captures.
    Inherited(u32),
}

#[derive(Clone)]
pub struct Handler {
    pub covers: Range<u32>,
    pub target: u32,
    /// Gets what was caught.
    pub dst: Reg,
    pub has_caught: Cell<bool>,
}

#[derive(Clone, Copy)]
pub struct Loop {
    pub header: u32,
    /// The instruction that jumps back, which is the loop's last.
    pub back_edge: u32,
    /// Registers from here up are the loop's own, and dead outside it.
    pub first_own: Reg,
}

/// A variable that lives in a register.
#[derive(Clone)]
pub struct Local {
    pub name: Name,
    pub reg: Reg,
    pub scope: Range<u32>,
    /// From this instruction on it never changes again, in a function that runs only once.
    pub settled_from: Option<u32>,
}

impl Capture {
    pub fn register(self) -> Reg {
        match self {
            Capture::Register(reg) => reg,
            Capture::Inherited(_) => Reg::CLOSURE,
        }
    }
}

impl Loop {
    pub fn instructions(self) -> Range<u32> {
        self.header..self.back_edge + 1
    }
}

impl Function {
    #[inline(always)]
    pub fn of<'a>(closure: &Closure) -> &'a Function {
        // SAFETY: every closure is made from the `info` that starts a `Function`.
        unsafe { Function::at(closure.info_pointer().cast()) }
    }

    /// # Safety
    /// The pointer must be to a function of an engine that outlives the result.
    #[inline(always)]
    pub unsafe fn at<'a>(pointer: *const Function) -> &'a Function {
        // SAFETY: an engine keeps every function that it has loaded.
        unsafe { &*pointer }
    }

    pub fn of_entry<'a>(entry: TraceEntry) -> &'a Function {
        // SAFETY: every entry is made by `trace_entry`.
        unsafe { Function::at(entry.function().cast()) }
    }

    pub fn info_pointer(&self) -> *const FunctionInfo {
        std::ptr::from_ref(self).cast()
    }

    /// The function that this is a copy of, or else itself.
    #[inline]
    pub fn original(&self) -> &Function {
        match self.origin {
            // SAFETY: an engine keeps every function that it has loaded.
            Origin::CopyOf(original) => unsafe { Function::at(original) },
            _ => self,
        }
    }

    /// `None` in a built-in's twin, which scripts do not see.
    pub fn trace_entry(&self, instruction: u32) -> Option<TraceEntry> {
        let is_seen = !matches!(self.origin, Origin::TwinFor(_));
        // SAFETY: an engine keeps every function that it has loaded.
        is_seen.then(|| unsafe { TraceEntry::new(self.original().info_pointer(), instruction) })
    }

    /// Records that the pending failure has reached an instruction.
    pub fn extend_trace(&self, rt: &Runtime, instruction: u32) {
        if let Some(entry) = self.trace_entry(instruction) {
            rt.extend_trace(entry);
        }
    }

    pub fn name(&self) -> &str {
        &self.info.name
    }

    pub fn instr(&self, index: u32) -> &Instr {
        &self.code[index as usize]
    }

    pub fn index_of(&self, instr: *const Instr) -> u32 {
        ((instr as usize - self.code.as_ptr() as usize) / size_of::<Instr>()) as u32
    }

    pub fn line(&self, instruction: u32) -> usize {
        self.unit.source.line(self.spans[instruction as usize].start)
    }

    pub fn handler(&self, instruction: u32) -> Option<&Handler> {
        self.handlers.iter().find(|handler| handler.covers.contains(&instruction))
    }

    /// The loop whose header is this instruction.
    pub fn loop_at(&self, header: u32) -> Option<Loop> {
        self.loops
            .binary_search_by_key(&header, |found| found.header)
            .ok()
            .map(|index| self.loops[index])
    }

    /// The instructions of the loop with this header, or else all.
    pub fn region(&self, header: Option<u32>) -> Range<u32> {
        header
            .and_then(|header| self.loop_at(header))
            .map_or(0..self.code.len() as u32, Loop::instructions)
    }

    pub fn loops_in(&self, region: Range<u32>) -> &[Loop] {
        let before = |instruction| self.loops.partition_point(|found| found.header < instruction);
        &self.loops[before(region.start)..before(region.end)]
    }

    pub fn local(&self, reg: Reg, instruction: u32) -> Option<&Local> {
        self.locals.iter().find(|local| local.reg == reg && local.scope.contains(&instruction))
    }
}

impl Unit {
    /// A line's number and text, short enough to stand beside a listing.
    pub fn quote_line(&self, line: usize) -> String {
        const LONGEST: usize = 100;
        let text =
            self.source.text_from_line(line).chars().take_while(|&character| character != '\n');
        let text = text.skip_while(|character| character.is_whitespace()).take(LONGEST);
        format!(
            "{line}: {}",
            text.map(|character| if character.is_control() { ' ' } else { character })
                .collect::<String>()
        )
    }

    /// What to suggest for a variable that is not declared. `others` are names from outside the file.
    pub fn hint_for_unknown(
        &self,
        language: &Language,
        name: &str,
        assigned: bool,
        others: &[Name],
    ) -> Option<String> {
        let declared =
            self.names.iter().chain(others).map(|name| &**name).filter(|other| *other != name);
        let candidates = declared
            .chain(language.predefined_names().filter(|_| !assigned).map(|name| name as &str));
        let near = near_miss(name, candidates).map(|near| format!("did you mean `{near}`?"));
        let declare = (assigned && !language.declaration_hint.is_empty())
            .then(|| language.declaration_hint.replace("{}", name));
        match (near, declare) {
            (Some(near), Some(declare)) => Some(format!("{declare}; or {near}")),
            (near, declare) => near.or(declare),
        }
    }
}
