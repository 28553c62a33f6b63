//! Puts the stages together: source in, result or error text out.

use crate::bytecode::{self, FileScope, Function, Importer, Visibility};
use crate::interp::Machine;
use crate::jit::Jit;
use crate::lang::{Language, ParseOptions};
use crate::syntax::report::{self, Frame, Omitted};
use crate::syntax::{Diagnostic, Severity, Source};
use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use steelhead_runtime::{Cause, Failure, Module, NameSpace, Result, Runtime, Value, ops};

pub struct Core {
    pub language: &'static Language,
    pub machine: Box<Machine>,
    modules: RefCell<HashMap<PathBuf, Value>>,
}

impl Core {
    pub fn new(language: &'static Language) -> std::io::Result<Rc<Core>> {
        let machine = Machine::new(Runtime::new(language.rules)?, Rc::new(Jit));
        let core = Rc::new(Core { language, machine, modules: RefCell::default() });
        let weak = Rc::downgrade(&core);
        let import = move |from: Option<&str>, path: &str| {
            weak.upgrade().expect("the engine is running").import(from, path)
        };
        core.machine.rt.state::<Importer>().0.replace(Some(Rc::new(import)));
        Ok(core)
    }

    /// The top level, or the text of the syntax errors.
    pub fn load(
        &self,
        source: Source,
        scope: &mut FileScope,
        visibility: Visibility,
    ) -> Result<std::result::Result<Rc<Function>, String>> {
        let (rt, source) = (&*self.machine.rt, Rc::new(source));
        let parsed = (self.language.parse)(&source, &ParseOptions::default());
        let render = |diagnostics: &[Diagnostic], severity| -> String {
            let of_severity =
                diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity);
            of_severity
                .map(|diagnostic| match &self.language.plain_errors {
                    Some(plain) => (plain.syntax_error)(&source, diagnostic) + "\n",
                    None => report::render_diagnostic(&source, diagnostic, false),
                })
                .collect()
        };
        let errors = render(&parsed.diagnostics, Severity::Error);
        if !errors.is_empty() {
            return Ok(Err(errors));
        }
        rt.print_error(&render(&parsed.diagnostics, Severity::Warning))?;
        let compiled =
            bytecode::compile(rt, self.language, source.clone(), &parsed.ast, scope, visibility)?;
        let errors = render(&compiled.diagnostics, Severity::Error);
        compiled.functions.iter().for_each(|function| self.machine.load(function.clone()));
        Ok(compiled.functions.last().cloned().filter(|_| errors.is_empty()).ok_or(errors))
    }

    fn import(&self, from: Option<&str>, path: &str) -> Result<Value> {
        let rt = &*self.machine.rt;
        let path =
            from.and_then(|from| Path::new(from).parent()).unwrap_or(Path::new("")).join(path);
        if let Some(&module) = self.modules.borrow().get(&path) {
            return Ok(module);
        }
        let bytes = std::fs::read(&path).map_err(|error| rt.error("IOError", error.to_string()))?;
        let name = path.display().to_string();
        let source = Source::new(
            name.clone(),
            Some(path.clone()),
            steelhead_runtime::decode(bytes, None).text,
        );
        let mut scope = FileScope::default();
        let top_level = self
            .load(source, &mut scope, Visibility::Shared)?
            .map_err(|text| rt.error("ValueError", text))?;
        self.machine.run_file(&top_level)?;
        let module = rt.keep(Module::new(rt, &name, scope.declared()).into());
        self.modules.borrow_mut().insert(path, module);
        Ok(module)
    }

    /// The text for standard error, and the exit code.
    pub fn describe(&self, failure: Failure) -> (String, u8) {
        let rt = &*self.machine.rt;
        let runs = failure.trace.inner.iter().chain(&failure.trace.outer);
        let frames: Vec<Frame> = runs
            .map(|&(entry, repeats)| {
                let function = Function::of_entry(entry);
                let name = (!function.is_file_level).then(|| function.name().to_owned());
                Frame {
                    function: name,
                    source: function.unit.source.clone(),
                    span: function.spans[entry.instruction as usize],
                    repeats,
                }
            })
            .collect();
        let omitted = Omitted { before: failure.trace.inner.len(), calls: failure.trace.omitted };
        let (kind, message, hint) = match failure.cause {
            Cause::Exit(code) => return (String::new(), code as u8),
            Cause::OutputClosed => return (String::new(), 0),
            Cause::OutputFailed(why) => (None, why, None),
            Cause::Stopped(reason) => (None, format!("{reason:?}"), None),
            Cause::Thrown(value) => (None, ops::to_string(rt, value).unwrap_or_default(), None),
            Cause::Error(text) => {
                let unit = failure.trace.innermost().map(|entry| &Function::of_entry(entry).unit);
                let suggestion = match (&text.unknown_name, unit) {
                    (Some((name, NameSpace::Variables)), Some(unit)) => unit.hint_for_unknown(
                        self.language,
                        name,
                        text.message.starts_with("assignment"),
                        &[],
                    ),
                    (Some((name, NameSpace::Members(names))), _) => {
                        report::near_miss(name, names.iter().map(String::as_str))
                            .map(|near| format!("did you mean `{near}`?"))
                    }
                    _ => None,
                };
                (Some(text.kind), text.message, text.hint.or(suggestion))
            }
        };
        let overflow = kind == Some("StackOverflow");
        let blamed =
            if overflow { report::overflow_frame(&frames, omitted) } else { frames.first() };
        let text = match (&self.language.plain_errors, blamed) {
            (Some(plain), _) => frames.iter().take(if overflow { 1 } else { usize::MAX }).fold(
                message + "\n",
                |text, frame| {
                    text + &(plain.frame)(
                        frame.function.as_deref(),
                        frame.source.line(frame.span.start),
                    ) + "\n"
                },
            ),
            (None, Some(frame)) => {
                let diagnostic =
                    Diagnostic { kind, hint, ..Diagnostic::error(frame.span, message) };
                report::render_diagnostic(&frame.source, &diagnostic, false)
                    + &report::render_call_stack(&frames, omitted, !overflow)
            }
            (None, None) => format!("error: {message}\n"),
        };
        (text, self.language.exit_codes.runtime_error)
    }
}
