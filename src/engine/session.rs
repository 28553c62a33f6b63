//! What an [`Engine`](super::Engine) owns, and the one way in to it: [`Session::perform`].

use super::callback::Crossing;
use super::describe::Style;
use super::import::Imports;
use super::interrupt::{InterruptHandle, Watchdog};
use super::script::{LARGEST_SOURCE, TOO_LARGE, unreadable};
use super::{Error, ErrorKind, Script};
use crate::bytecode::{self, FileScope, Function, Visibility};
use crate::interp::Machine;
use crate::jit::Jit;
use crate::lang::{Language, ParseOptions};
use crate::syntax::ast::Name;
use crate::syntax::kit::within_stack_limit;
use crate::syntax::{Diagnostic, Severity, Source};
use rustc_hash::FxHashMap;
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use std::time::Duration;
use steelhead_runtime::{
    self as runtime, Fault, ForeignStack, Rooted, Runtime, StopReason, Value, reason,
};

/// Calls from the host that may be under way at once. Each describes an error that passes through
/// it, so runaway recursion must end well before the stack does.
const MOST_NESTED_CALLS: u32 = 200;

pub(crate) struct Session {
    pub language: &'static Language,
    pub jit: Rc<Jit>,
    pub machine: Box<Machine>,
    pub style: Style,
    pub imports: Imports,
    pub crossing: Crossing,
    /// What `eval`, `load` and the host share.
    pub scope: RefCell<FileScope>,
    pub watchdog: OnceCell<Watchdog>,
    /// What the host has set, for programs that have a scope of their own.
    provided: RefCell<FxHashMap<Name, Rooted>>,
    max_depth: Option<u32>,
    nested_calls: Cell<u32>,
}

/// What a text is, and who sees its variables.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    Fragment,
    Library,
    Program,
}

/// A text after every stage before running.
pub(crate) struct Translation {
    pub source: Rc<Source>,
    pub diagnostics: Vec<Diagnostic>,
    /// The last is the top level. They are loaded.
    pub functions: Vec<Rc<Function>>,
    outdates_native_code: bool,
}

impl Session {
    pub fn new(
        language: &'static Language,
        rt: Box<Runtime>,
        jit: Rc<Jit>,
        style: Style,
        max_depth: Option<u32>,
    ) -> Rc<Session> {
        let session = Rc::new(Session {
            language,
            machine: Machine::new(rt, jit.clone(), language),
            jit,
            style,
            imports: Imports::default(),
            crossing: Crossing::default(),
            scope: RefCell::default(),
            watchdog: OnceCell::new(),
            provided: RefCell::default(),
            max_depth,
            nested_calls: Cell::new(0),
        });
        session.serve_imports();
        session
    }

    pub fn rt(&self) -> &Runtime {
        &self.machine.rt
    }

    pub fn interrupt_handle(&self) -> InterruptHandle {
        self.jit.make_interruptible(&self.machine);
        InterruptHandle(self.rt().interrupt().clone())
    }

    pub fn set_timeout(&self, limit: Duration) -> Result<(), Error> {
        let watchdog = Watchdog::new(limit, self.interrupt_handle().0).map_err(|error| {
            let message = format!("cannot start a thread for the time limit: {}", reason(&error));
            Error::of_kind(ErrorKind::OutOfMemory, message)
        })?;
        self.watchdog.get_or_init(|| watchdog);
        Ok(())
    }

    /// Native code can be discarded only while none is running.
    pub fn require_idle(&self, action: &str) -> Result<(), Error> {
        if self.nested_calls.get() == 0 {
            return Ok(());
        }
        Err(Error::of_kind(ErrorKind::Usage, format!("cannot {action} while a script is running")))
    }

    pub fn is_nested_too_deeply(&self) -> bool {
        self.nested_calls.get() > MOST_NESTED_CALLS
    }

    /// Does `work` on the script stack.
    pub fn enter<T>(self: &Rc<Self>, work: impl FnOnce() -> T) -> Result<T, Error> {
        let refusal = |why: &str| Error::of_kind(ErrorKind::Usage, why.to_owned());
        // Compiled code takes it that printing changes no object, and the stream is in use.
        if self.rt().is_writing() {
            return Err(refusal("cannot use an engine from inside its own output stream"));
        }
        // If the host exits from a stream, a thread-local engine is dropped while on its own stack.
        let _in_use = self.clone();
        self.rt().enter(work).map_err(|ForeignStack| {
            refusal("cannot use a running engine from a stack that the host has switched to")
        })
    }

    /// Does `work` on the script stack and under the time limit, flushes the output, and turns a
    /// failure into an error.
    pub fn perform<T>(
        self: &Rc<Self>,
        work: impl FnOnce() -> runtime::Result<T>,
    ) -> Result<T, Error> {
        let was_waiting = self.rt().interrupt().requested() == Some(StopReason::Interrupted);
        let result = self.enter(|| {
            let outer_calls = self.nested_calls.replace(self.nested_calls.get() + 1);
            let watchdog = self.watchdog.get().filter(|_| outer_calls == 0);
            watchdog.inspect(|watchdog| watchdog.start());
            let result = self.flush_after(work().map_err(|thrown| self.error_from(thrown)));
            watchdog.inspect(|watchdog| watchdog.stop());
            self.nested_calls.set(outer_calls);
            result
        })?;
        if self.nested_calls.get() == 0 {
            let interrupt = self.rt().interrupt();
            interrupt.withdraw(StopReason::Timeout);
            interrupt.withdraw(StopReason::OutOfMemory);
            // The host's request waits for a script that it can stop.
            let is_spent = |error: &Error| !was_waiting || error.kind() == ErrorKind::Interrupted;
            if result.as_ref().is_err_and(is_spent) || self.crossing.has_panicked() {
                interrupt.withdraw(StopReason::Interrupted);
            }
            self.crossing.finish();
        }
        result
    }

    fn flush_after<T>(&self, result: Result<T, Error>) -> Result<T, Error> {
        let rt = self.rt();
        let flushed = match self.jit.take_warning() {
            Some(warning) => rt.print_error(&format!("warning: {warning}\n")),
            None => rt.flush(),
        };
        match (result, flushed.map_err(|thrown| self.describe(&rt.take_failure(thrown)))) {
            // An exit would pass for success although output was lost.
            (Err(error), Err(lost)) if matches!(error.kind(), ErrorKind::Exit(_)) => Err(lost),
            (result, flushed) => result.and_then(|value| flushed.map(|()| value)),
        }
    }

    /// Translates and runs a text, and hands its value to `finish`.
    pub fn evaluate<T>(
        self: &Rc<Self>,
        script: &Script,
        extent: Extent,
        finish: impl FnOnce(Value) -> runtime::Result<T>,
    ) -> Result<T, Error> {
        self.require_idle("evaluate source")?;
        if script.text().len() > 3 * LARGEST_SOURCE {
            return Err(unreadable(script.name(), TOO_LARGE));
        }
        self.perform(|| {
            let translation = self.translate_as(script, extent)?;
            match self.accept(script, &translation)? {
                Ok(top_level) => {
                    let result = self.run_file(&top_level);
                    self.jit.discard_top_level(&self.machine, &top_level);
                    finish(result?).map(Ok)
                }
                Err(error) => Ok(Err(error)),
            }
        })?
    }

    pub fn translate_as(&self, script: &Script, extent: Extent) -> runtime::Result<Translation> {
        if extent != Extent::Program {
            let scope = &mut self.scope.borrow_mut();
            let translation = self.translate(script, extent, scope);
            // A failure may come after the compiler has changed what is constant.
            if translation.as_ref().map_or(true, |done| done.outdates_native_code) {
                self.jit.discard_all(&self.machine);
            }
            return translation;
        }
        self.translate(script, extent, &mut self.fresh_scope()?)
    }

    /// A scope that holds only what the host has set.
    pub fn fresh_scope(&self) -> runtime::Result<FileScope> {
        let mut scope = FileScope::default();
        for (name, value) in &*self.provided.borrow() {
            let global = scope.declare(self.rt(), self.language, name)?;
            global.constant.set(false);
            global.value.set(value.get());
        }
        Ok(scope)
    }

    pub fn parse_options(&self, extent: Extent) -> ParseOptions {
        ParseOptions { fragment: extent == Extent::Fragment, max_depth: self.max_depth }
    }

    pub fn translate(
        &self,
        script: &Script,
        extent: Extent,
        scope: &mut FileScope,
    ) -> runtime::Result<Translation> {
        let (rt, source) = (self.rt(), Rc::new(script.source()));
        let parse = || (self.language.parse)(&source, &self.parse_options(extent));
        let parsed = within_stack_limit(rt.stack_limit(), parse)
            .ok_or_else(|| rt.fault(Fault::StackOverflow))?;
        let (diagnostics, functions) = (parsed.diagnostics, Vec::new());
        let mut out = Translation { source, diagnostics, functions, outdates_native_code: false };
        if out.of_severity(Severity::Error).next().is_some() {
            return Ok(out);
        }
        let visibility =
            if extent == Extent::Program { Visibility::Private } else { Visibility::Shared };
        let source = out.source.clone();
        let compiled =
            bytecode::compile(rt, self.language, source, &parsed.ast, scope, visibility)?;
        out.diagnostics.extend(compiled.diagnostics);
        out.outdates_native_code = compiled.outdates_native_code;
        if out.of_severity(Severity::Error).next().is_none() {
            compiled.functions.iter().for_each(|function| self.machine.load(function.clone()));
            out.functions = compiled.functions;
        }
        Ok(out)
    }

    /// Prints the warnings, and gives the top level or the syntax errors.
    pub fn accept(
        &self,
        script: &Script,
        translation: &Translation,
    ) -> runtime::Result<Result<Rc<Function>, Error>> {
        if let Some(warning) = script.warning() {
            self.rt().print_error(&warning)?;
        }
        let Some(top_level) = translation.functions.last() else {
            return Ok(Err(self.syntax_error(translation)));
        };
        let warnings = self.render(&translation.source, translation.of_severity(Severity::Warning));
        if !warnings.is_empty() {
            self.rt().print_error(&warnings)?;
        }
        Ok(Ok(top_level.clone()))
    }

    pub fn variable(&self, name: &str) -> runtime::Result<Value> {
        let (rt, mut scope) = (self.rt(), self.scope.borrow_mut());
        if self.language.predefines(name) {
            scope.global(rt, self.language, &name.into())?;
        }
        let value = scope.find(name).map(|global| global.value.get());
        value
            .filter(|&value| value != Value::UNSET)
            .ok_or_else(|| rt.fault(Fault::UndefinedVariable(name)))
    }

    pub fn define(
        self: &Rc<Self>,
        name: &str,
        make: impl FnOnce() -> runtime::Result<Value>,
    ) -> Result<(), Error> {
        self.require_idle("set a variable")?;
        self.perform(|| {
            let (rt, name) = (self.rt(), Name::from(name));
            let value = rt.root(make()?);
            let global = self.scope.borrow_mut().declare(rt, self.language, &name)?;
            if global.constant.replace(false) {
                self.jit.discard_all(&self.machine);
            }
            global.value.set(value.get());
            self.provided.borrow_mut().insert(name, value);
            Ok(())
        })
    }
}

impl Translation {
    pub fn of_severity(&self, severity: Severity) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(move |diagnostic| diagnostic.severity == severity)
    }
}
