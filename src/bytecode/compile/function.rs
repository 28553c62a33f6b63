//! Functions, classes and the file as a whole.

use super::*;
use crate::bytecode::{Capture, Handler, Local, Loop, Origin, primitives};
use crate::syntax::ast::{self, Name, Node};
use rustc_hash::FxHashMap;
use std::cell::Cell;
use steelhead_runtime::{Class, EntryPoint, FunctionInfo};

/// The function being compiled.
#[derive(Default)]
pub(super) struct FunctionState {
    pub code: Vec<Instr>,
    pub spans: Vec<Span>,
    /// One for each register in use.
    pub holds_variable: Vec<bool>,
    pub frame_size: u32,
    /// In the order of their registers.
    pub open_locals: Vec<Local>,
    pub locals: Vec<Local>,
    pub captures: Vec<Capture>,
    pub capture_indices: FxHashMap<VariableId, u32>,
    pub handlers: Vec<Handler>,
    pub loops: Vec<Loop>,
    pub last_header: Option<u32>,
    /// The targets of `break` and `continue` in each enclosing loop.
    pub open_loops: Vec<(Label, Label)>,
    /// A local that can only ever be this function, and so needs no capture.
    pub own_name: Option<VariableId>,
    /// What an initializer returns.
    pub receiver: Option<VariableId>,
}

#[derive(Clone, Copy)]
pub(super) enum Role {
    Plain,
    Declared(VariableId),
    Initializer,
}

impl Compiler<'_> {
    pub(super) fn file(&mut self, scope: &mut FileScope) -> Result<()> {
        self.temporary();
        self.place_file_variables(scope)?;
        let result = self.temporary();
        self.emit_at(Op::Constant { dst: result, value: Value::NIL }, Span::default());
        self.statements(&self.ast.statements, Some(result));
        let end = self.function.spans.last().copied().unwrap_or_default();
        self.emit_at(Op::Return { src: result }, end);
        self.finish("<script>".into(), 0, Span::default());
        Ok(())
    }

    fn finish(&mut self, name: Name, arity: usize, span: Span) -> Rc<Function> {
        self.free_from(Reg(0));
        let outer = self.enclosing.pop();
        let is_file_level = outer.is_none();
        let mut state = std::mem::replace(&mut self.function, outer.unwrap_or_default());
        state.loops.sort_by_key(|found| found.header);
        let entry = EntryPoint::default();
        let function = Rc::new(Function {
            info: FunctionInfo { entry, arity: arity as u32, frame_size: state.frame_size, name },
            countdown: Cell::new(0),
            machine: Cell::new(std::ptr::null()),
            code: state.code.into(),
            spans: state.spans.into(),
            span,
            unit: self.unit.clone(),
            is_file_level,
            captures: state.captures.into(),
            handlers: state.handlers.into(),
            loops: state.loops.into(),
            locals: state.locals.into(),
            typed: Default::default(),
            origin: Origin::Source,
            first_caller: Cell::default(),
        });
        self.out.functions.push(function.clone());
        function
    }

    pub(super) fn closure(&mut self, function: &ast::Function, role: Role, dst: Reg, node: NodeId) {
        self.enclosing.push(std::mem::take(&mut self.function));
        let first = self.names.first_parameters[&function.body];
        match role {
            Role::Declared(id)
                if !self.names[id].is_file_level
                    && !self.names[id].reassigned
                    && !self.is_in_cell(id) =>
            {
                self.function.own_name = Some(id);
            }
            Role::Initializer => self.function.receiver = Some(first),
            _ => {}
        }
        let count = function.parameters.len() as u32;
        if count as usize > Runtime::MOST_ARGUMENTS {
            let message =
                format!("a function can have at most {} parameters", Runtime::MOST_ARGUMENTS - 1);
            self.out.diagnostics.push(Diagnostic::error(function.span, message));
        }
        self.temporaries(1 + count);
        self.function.holds_variable[Reg::CLOSURE.index()] = true;
        for index in 0..count {
            self.adopt(VariableId(first.0 + index), Reg(1 + index), function.span);
        }
        self.return_value(Some(function.body), node);
        let function = self.finish(function.name.clone(), count as usize, function.span);
        self.emit(Op::NewClosure { dst, function }, node);
    }

    /// Returns the value of `value`, or nil. Each branch of an `if` returns for itself.
    pub(super) fn return_value(&mut self, value: Option<NodeId>, node: NodeId) {
        let first = self.next_free();
        let src = match (self.function.receiver, value.map(|value| (value, &self.ast[value]))) {
            (_, Some((_, &Node::Return(inner)))) => return self.return_value(inner, node),
            (Some(receiver), _) => {
                value.into_iter().for_each(|value| self.effect(value));
                self.variable_register(receiver, node)
            }
            (_, Some((block, Node::Block(statements)))) if !self.too_deep(block) => {
                let (last, rest) = statements.split_last().unzip();
                self.prepare_early_captures(statements);
                self.statements(rest.unwrap_or_default(), None);
                self.return_value(last.copied(), node);
                return self.free_from(first);
            }
            (_, Some((_, Node::If { arms, otherwise }))) => {
                for &(condition, body) in arms {
                    let mut next = Label::default();
                    self.branch(condition, false, &mut next);
                    self.return_value(Some(body), node);
                    self.place(next);
                }
                return self.return_value(*otherwise, node);
            }
            (_, Some((value, _))) => self.register(value),
            (_, None) => self.push_constant(Value::NIL, node),
        };
        self.emit(Op::Return { src }, value.unwrap_or(node));
        self.free_from(first);
    }

    /// Makes the cells of functions that earlier functions in the block capture.
    pub(super) fn prepare_early_captures(&mut self, statements: &[NodeId]) {
        for &statement in statements {
            if matches!(self.ast[statement], Node::DeclareFunction(_))
                && self.names[self.variable_of(statement)].captured_early
            {
                let reg = self.push_constant(Value::UNSET, statement);
                self.adopt(self.variable_of(statement), reg, self.ast.span(statement));
            }
        }
    }

    pub(super) fn declare_function(&mut self, function: &ast::Function, node: NodeId) {
        let id = self.variable_of(node);
        if !self.is_in_cell(id) || self.names[id].captured_early {
            return self
                .declare(node, |this, dst| this.closure(function, Role::Declared(id), dst, node));
        }
        // The function captures its own cell, which must therefore come first.
        self.declare(node, |this, dst| this.emit(Op::Constant { dst, value: Value::NIL }, node));
        self.scoped(|this| {
            let closure = this.temporary();
            this.closure(function, Role::Plain, closure, node);
            this.write(id, closure, node, variables::Store::Declaration);
        });
    }

    pub(super) fn class(&mut self, class: &ast::Class, node: NodeId) {
        let id = self.variable_of(node);
        let home = self.temporary();
        let superclass = self.temporary();
        let (name, fields) =
            (self.string_constant(&class.name), Value::count(self.names.field_counts[&node]));
        let first = self.push_constant(name, node);
        self.push_constant(fields, node);
        if let Some(value) = class.superclass {
            self.evaluate(value, superclass);
            let argument = self.temporary();
            self.emit_move(argument, superclass, node);
        }
        self.call_builtin(&primitives::NEW_CLASS, first, home, class.superclass.unwrap_or(node));

        let made = self.temporary();
        self.emit_move(made, home, node);
        if self.names[id].is_file_level {
            self.write(id, home, node, variables::Store::Declaration);
        } else {
            self.adopt(id, home, self.ast.span(node));
        }
        self.settle(self.names.second_bindings[&node], superclass);
        for &method in &class.methods {
            let Node::Function(function) = &self.ast[method] else { continue };
            let first = self.temporary();
            self.emit_move(first, made, method);
            let name = self.string_constant(&function.name);
            self.push_constant(name, method);
            let role =
                if *function.name == *Class::INITIALIZER { Role::Initializer } else { Role::Plain };
            let dst = self.temporary();
            self.closure(function, role, dst, method);
            self.call_builtin(&primitives::ADD_METHOD, first, first, method);
        }
        self.free_from(if self.names[id].is_file_level { home } else { superclass });
    }

    pub(super) fn import(&mut self, path: &str, node: NodeId) {
        self.declare(node, |this, dst| {
            let importer =
                this.unit.source.path.as_ref().map(|path| path.to_string_lossy().into_owned());
            let importer = importer.map_or(Value::NIL, |path| this.string_constant(&path));
            let first = this.push_constant(importer, node);
            let path = this.string_constant(path);
            this.push_constant(path, node);
            this.call_builtin(&primitives::IMPORT, first, dst, node);
        });
    }
}
