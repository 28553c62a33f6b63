//! Makes the functions that no file of the script declares: copies, and the twins of built-ins.

use super::{FileScope, Function, Instr, Op, Origin, Visibility, compile};
use crate::lang::{Language, ParseOptions};
use crate::syntax::Source;
use std::cell::Cell;
use std::rc::Rc;
use steelhead_runtime::{EntryPoint, FunctionInfo, Result, Runtime, Twin};

/// The result is only to be copied. The caller must have left room on the stack for a small parse.
pub fn compile_twin(rt: &Runtime, language: &Language, twin: &Twin) -> Result<Rc<Function>> {
    let source = Rc::new(Source::new("<built-in>".into(), None, twin.source.into()));
    let (parsed, mut scope) =
        ((language.parse)(&source, &ParseOptions::default()), FileScope::default());
    for builtin in twin.private {
        scope.add_builtin(rt, builtin);
    }
    let mut compiled = compile(rt, language, source, &parsed.ast, &mut scope, Visibility::Private)?;
    debug_assert!(parsed.diagnostics.is_empty() && compiled.diagnostics.is_empty());
    Ok(compiled.functions.swap_remove(0))
}

impl Function {
    /// A function with the same instructions and no feedback. The functions inside it are copied
    /// too. Each is added to `made` after those inside it.
    pub fn copy(&self, origin: Origin, made: &mut Vec<Rc<Function>>) -> Rc<Function> {
        let fresh = |instr: &Instr| {
            let mut op = instr.op.clone();
            match &mut op {
                Op::Call { target, .. } => _ = target.take(),
                Op::NewClosure { function, .. } => {
                    *function = function.copy(Origin::CopyOf(function.original()), made)
                }
                _ => {}
            }
            Instr { op, feedback: Default::default() }
        };
        let copy = Rc::new(Function {
            info: FunctionInfo {
                entry: EntryPoint::default(),
                name: self.info.name.clone(),
                ..self.info
            },
            countdown: Cell::new(0),
            machine: Cell::default(),
            code: self.code.iter().map(fresh).collect(),
            spans: self.spans.clone(),
            unit: self.unit.clone(),
            captures: self.captures.clone(),
            handlers: self.handlers.clone(),
            loops: self.loops.clone(),
            locals: self.locals.clone(),
            typed: Default::default(),
            origin,
            first_caller: Cell::default(),
            ..*self
        });
        made.push(copy.clone());
        copy
    }

    /// In instructions, with the functions inside it. `None` if that is more than `most`.
    pub fn size_within(&self, most: usize) -> Option<usize> {
        let mut left = most.checked_sub(self.code.len())?;
        for instr in &self.code {
            if let Op::NewClosure { function, .. } = &instr.op {
                left -= function.size_within(left)?;
            }
        }
        Some(most - left)
    }
}
