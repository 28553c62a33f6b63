//! AST to bytecode.
//!
//! Registers are handed out as a stack: variables for their scope, temporaries for one expression.
//! So everything above a call's arguments is free for the callee's frame.

mod assign;
mod control;
mod expression;
mod function;
mod rows;
mod variables;

use super::resolve::{Resolution, TooDeep, VariableId, resolve};
use super::{FileScope, Function, Instr, Jump, Op, Reg, Unit, Visibility};
use crate::lang::Language;
use crate::syntax::ast::{Ast, NodeId};
use crate::syntax::{Diagnostic, Severity, Source, Span};
use function::FunctionState;
use std::rc::Rc;
use steelhead_runtime::{Fault, Result, Runtime, Thrown, Value};
use variables::Home;

pub struct Compiled {
    /// Every function of the file; the last is its top level.
    pub functions: Vec<Rc<Function>>,
    pub diagnostics: Vec<Diagnostic>,
    /// The file can change a global that existing native code may take for constant or assigned.
    pub outdates_native_code: bool,
}

/// Fails only if memory runs out, time does, or the script that imports the file has used up the stack.
pub fn compile(
    rt: &Runtime,
    language: &Language,
    source: Rc<Source>,
    ast: &Ast,
    scope: &mut FileScope,
    visibility: Visibility,
) -> Result<Compiled> {
    let confirmed = ast.doubts.iter().filter(|doubt| scope.confirms(doubt));
    let diagnostics = confirmed.map(|doubt| doubt.warning.clone()).collect();
    let mut out = Compiled { functions: Vec::new(), diagnostics, outdates_native_code: false };
    let names = match resolve(rt, ast, language.scoping) {
        Ok(names) => names,
        Err(TooDeep(_)) if rt.stack_is_deep() => return Err(rt.fault(Fault::StackOverflow)),
        Err(TooDeep(span)) => {
            out.diagnostics.push(too_deep(span));
            return Ok(out);
        }
    };
    let declared =
        names.variables.iter().filter(|variable| !variable.is_file_level || variable.file.declared);
    let unit =
        Rc::new(Unit { source, names: declared.map(|variable| variable.name.clone()).collect() });
    let homes = vec![Home::Undeclared; names.variables.len()];
    let (function, enclosing) = (FunctionState::default(), Vec::new());
    let mut compiler = Compiler {
        rt,
        language,
        ast,
        visibility,
        names: &names,
        unit,
        homes,
        function,
        enclosing,
        out,
        failure: None,
        began_deep: rt.stack_is_deep(),
    };
    compiler.file(scope)?;
    compiler.failure.map_or(Ok(compiler.out), Err)
}

fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(span, "this expression is too long").hint("split it into several statements")
}

struct Compiler<'a> {
    rt: &'a Runtime,
    language: &'a Language,
    ast: &'a Ast,
    visibility: Visibility,
    names: &'a Resolution,
    unit: Rc<Unit>,
    /// By variable.
    homes: Vec<Home>,
    function: FunctionState,
    enclosing: Vec<FunctionState>,
    out: Compiled,
    failure: Option<Thrown>,
    /// A full stack is then the fault of the calls under way, and not of the file.
    began_deep: bool,
}

/// Forward jumps that wait for their common target.
#[derive(Default)]
struct Label(Vec<u32>);

impl Compiler<'_> {
    fn here(&self) -> u32 {
        self.function.code.len() as u32
    }

    fn emit(&mut self, op: Op, node: NodeId) {
        self.emit_at(op, self.ast.span(node));
    }

    fn emit_at(&mut self, op: Op, span: Span) {
        self.function.code.push(Instr { op, feedback: Default::default() });
        self.function.spans.push(span);
    }

    fn emit_move(&mut self, dst: Reg, src: Reg, node: NodeId) {
        if dst != src {
            self.emit(Op::Move { dst, src }, node);
        }
    }

    fn emit_jump(&mut self, op: Op, label: &mut Label, span: Span) {
        label.0.push(self.here());
        self.emit_at(op, span);
    }

    fn jump(&mut self, label: &mut Label, node: NodeId) {
        self.emit_jump(Op::Jump { to: Jump(0) }, label, self.ast.span(node));
    }

    fn place(&mut self, label: Label) {
        let here = self.here();
        for from in label.0 {
            *self.function.code[from as usize].op.jump_mut().expect("labels hold jumps") =
                Jump((here - from) as i32);
        }
    }

    fn next_free(&self) -> Reg {
        Reg(self.function.holds_variable.len() as u32)
    }

    fn temporaries(&mut self, count: u32) -> Reg {
        let first = self.next_free();
        self.function.holds_variable.resize(first.plus(count).index(), false);
        self.function.frame_size = self.function.frame_size.max(first.0 + count);
        first
    }

    fn temporary(&mut self) -> Reg {
        self.temporaries(1)
    }

    /// Frees `first` and every register above it, which ends the scope of variables in them.
    fn free_from(&mut self, first: Reg) {
        let here = self.here();
        let FunctionState { holds_variable, open_locals, locals, .. } = &mut self.function;
        holds_variable.truncate(first.index());
        while let Some(mut local) = open_locals.pop_if(|local| local.reg >= first) {
            local.scope.end = here;
            locals.push(local);
        }
    }

    /// Runs `inside`, and frees the registers that it took.
    #[inline]
    fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let first = self.next_free();
        let result = inside(self);
        self.free_from(first);
        result
    }

    /// Whether the stack is too full to go into `node`, which is then reported.
    fn too_deep(&mut self, node: NodeId) -> bool {
        let full = self.rt.stack_is_full();
        if full && self.began_deep {
            self.failure.get_or_insert_with(|| self.rt.fault(Fault::StackOverflow));
        } else if full
            && self.out.diagnostics.iter().all(|diagnostic| diagnostic.severity != Severity::Error)
        {
            self.out.diagnostics.push(too_deep(self.ast.span(node)));
        }
        full
    }

    /// A constant that could be made, or nil with the failure put by.
    fn constant(&mut self, made: Result<Value>) -> Value {
        made.map(|value| self.rt.keep(value)).unwrap_or_else(|thrown| {
            self.failure = Some(thrown);
            Value::NIL
        })
    }

    fn string_constant(&mut self, text: &str) -> Value {
        self.constant(steelhead_runtime::Str::literal(self.rt, text).map(Value::from))
    }

    /// Puts a constant in a new temporary.
    fn push_constant(&mut self, value: Value, node: NodeId) -> Reg {
        let dst = self.temporary();
        self.emit(Op::Constant { dst, value }, node);
        dst
    }

    fn variable_of(&self, node: NodeId) -> VariableId {
        self.names.binding(node)
    }
}
