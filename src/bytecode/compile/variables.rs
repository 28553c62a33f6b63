//! Where each variable lives, and how it is read, written and declared.
//!
//! A local is a register. If closures capture it, they copy it when it never changes, and share a
//! cell with it otherwise. A file-level variable is a register if loops use it and no function does.

use super::*;
use crate::bytecode::resolve::Variable;
use crate::bytecode::{Capture, Local};
use steelhead_runtime::Global;

#[derive(Clone)]
pub(super) enum Home {
    Undeclared,
    /// In the function that has `depth` others around it. It may hold the variable's cell.
    Register {
        reg: Reg,
        depth: usize,
    },
    Global {
        global: Rc<Global>,
        final_store: Option<NodeId>,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Store {
    Declaration,
    Assignment,
}

fn needs_cell(variable: &Variable) -> bool {
    !variable.is_file_level && variable.captured && (variable.reassigned || variable.captured_early)
}

impl Compiler<'_> {
    pub(super) fn place_file_variables(&mut self, scope: &mut FileScope) -> Result<()> {
        let names = self.names;
        for (index, variable) in
            names.variables.iter().enumerate().filter(|(_, variable)| variable.is_file_level)
        {
            let (name, facts) = (&variable.name, &variable.file);
            let known = scope
                .find(name)
                .is_some_and(|global| global.value.get() != Value::UNSET || global.declared.get())
                || self.language.predefines(name);
            let fits_register =
                facts.mentioned_in_loop && facts.first_mention_declares && !variable.captured;
            if fits_register
                && self.visibility == Visibility::Private
                && !(known && variable.may_be_unset)
            {
                let dst = self.temporary();
                self.settle(VariableId(index as u32), dst);
                if variable.may_be_unset {
                    self.emit_at(Op::Constant { dst, value: Value::UNSET }, facts.first_mention);
                }
                continue;
            }
            let global = scope.global(self.rt, self.language, name)?;
            let assignable = facts.declared || global.declared.get();
            if !assignable && (!known || facts.stores > 0) {
                self.out.diagnostics.push(self.undeclared(variable));
            }
            if facts.declared {
                scope.declared.insert(name.clone());
                global
                    .declared
                    .update(|declared| declared || self.language.scoping.assignment_declares);
            }
            if facts.assigned_in_function {
                scope.assigned_in_functions.insert(name.clone());
            }
            if facts.stores > 0 {
                self.out.outdates_native_code |= global.constant.replace(false);
            }
            let may_be_set =
                known || facts.stores > 1 || scope.assigned_in_functions.contains(name);
            if facts.declared_without_value && may_be_set {
                self.out.outdates_native_code |= !global.can_be_unset_again.replace(true);
            }
            let final_store =
                facts.final_store.filter(|_| !scope.assigned_in_functions.contains(name));
            self.homes[index] = Home::Global { global, final_store };
        }
        Ok(())
    }

    fn undeclared(&self, variable: &Variable) -> Diagnostic {
        let (name, assigned) = (&variable.name, variable.file.stores > 0);
        let fault = if assigned { "assignment to undeclared" } else { "undefined" };
        let hint = self.unit.hint_for_unknown(self.language, name, assigned, &[]);
        let message = format!("{fault} variable `{name}`");
        Diagnostic {
            hint,
            ..Diagnostic::new(Severity::WouldFail, variable.file.first_mention, message)
        }
    }

    /// Makes `reg` the home of a variable.
    pub(super) fn settle(&mut self, id: VariableId, reg: Reg) {
        self.homes[id.0 as usize] = Home::Register { reg, depth: self.enclosing.len() };
        self.function.holds_variable[reg.index()] = true;
        let (name, here) = (self.names[id].name.clone(), self.here());
        self.function.open_locals.push(Local { name, reg, scope: here..here, settled_from: None });
    }

    /// Makes `reg`, which holds a local's first value, its home.
    pub(super) fn adopt(&mut self, id: VariableId, reg: Reg, span: Span) {
        if needs_cell(&self.names[id]) {
            self.emit_at(Op::NewCell { dst: reg, src: reg }, span);
        }
        self.settle(id, reg);
    }

    pub(super) fn is_in_cell(&self, id: VariableId) -> bool {
        needs_cell(&self.names[id])
    }

    /// The register of this function that holds the variable's value, if there is one.
    pub(super) fn register_of(&self, id: VariableId) -> Option<Reg> {
        match self.homes[id.0 as usize] {
            _ if self.is_in_cell(id) => None,
            _ if self.function.own_name == Some(id) => Some(Reg::CLOSURE),
            Home::Register { reg, depth } if depth == self.enclosing.len() => Some(reg),
            _ => None,
        }
    }

    /// Where the function with `depth` others around it finds a local's value or cell.
    fn locate(&mut self, id: VariableId, depth: usize) -> Capture {
        if self.state_at(depth).own_name == Some(id) {
            return Capture::Register(Reg::CLOSURE);
        } else if let Home::Register { reg, depth: home } = self.homes[id.0 as usize]
            && home == depth
        {
            return Capture::Register(reg);
        } else if let Some(&index) = self.state_at(depth).capture_indices.get(&id) {
            return Capture::Inherited(index);
        }
        let source = self.locate(id, depth - 1);
        let state = self.state_at(depth);
        state.capture_indices.insert(id, state.captures.len() as u32);
        state.captures.push(source);
        Capture::Inherited(state.captures.len() as u32 - 1)
    }

    fn state_at(&mut self, depth: usize) -> &mut FunctionState {
        self.enclosing.get_mut(depth).unwrap_or(&mut self.function)
    }

    /// A register with the local's value or cell; `spare` is used if it must be fetched.
    fn fetch(&mut self, id: VariableId, spare: Reg, node: NodeId) -> Reg {
        match self.locate(id, self.enclosing.len()) {
            Capture::Register(reg) => reg,
            Capture::Inherited(index) => {
                self.emit(Op::GetCapture { dst: spare, index }, node);
                spare
            }
        }
    }

    pub(super) fn check_assigned(&mut self, id: VariableId, reg: Reg, node: NodeId) {
        if self.names[id].may_be_unset {
            self.emit(Op::CheckAssigned { reg, name: self.rt.symbol(&self.names[id].name) }, node);
        }
    }

    pub(super) fn read(&mut self, id: VariableId, dst: Reg, node: NodeId) {
        if let Home::Global { global, .. } = &self.homes[id.0 as usize] {
            return self.emit(Op::GetGlobal { dst, global: global.clone() }, node);
        }
        self.scoped(|this| {
            let spare = if this.is_in_cell(id) || this.names[id].may_be_unset {
                this.scratch(dst)
            } else {
                dst
            };
            let mut src = this.fetch(id, spare, node);
            if this.is_in_cell(id) {
                let dst = if this.names[id].may_be_unset { spare } else { dst };
                this.emit(Op::GetCell { dst, cell: src }, node);
                src = dst;
            }
            this.check_assigned(id, src, node);
            this.emit_move(dst, src, node);
        });
    }

    /// Stores to a variable that already has its home. `node` is the one that names it.
    pub(super) fn write(&mut self, id: VariableId, src: Reg, node: NodeId, store: Store) {
        if let Home::Global { global, final_store } = self.homes[id.0 as usize].clone() {
            let declares = self.language.scoping.assignment_declares && self.enclosing.is_empty();
            let op = match store == Store::Declaration || declares {
                true => Op::DefineGlobal { last: final_store == Some(node), src, global },
                false => Op::SetGlobal { src, global },
            };
            return self.emit(op, node);
        }
        self.scoped(|this| {
            let spare = this.temporary();
            let reg = this.fetch(id, spare, node);
            if this.is_in_cell(id) {
                this.emit(Op::SetCell { cell: reg, src }, node);
            } else {
                this.emit_move(reg, src, node);
            }
        });
        if self.names[id].is_file_level && self.names[id].file.final_store == Some(node) {
            let (reg, here) = (self.register_of(id), self.here());
            let locals = &mut self.function.open_locals;
            if let Ok(index) = locals.binary_search_by_key(&reg, |local| Some(local.reg)) {
                locals[index].settled_from = Some(here);
            }
        }
    }

    /// Declares the variable that `node` names, with the value that `fill` puts in a register.
    pub(super) fn declare(&mut self, node: NodeId, fill: impl FnOnce(&mut Self, Reg)) {
        let (id, reg) = (self.variable_of(node), self.temporary());
        fill(self, reg);
        self.free_from(reg.plus(1));
        if self.names[id].is_file_level || self.names[id].captured_early {
            self.write(id, reg, node, Store::Declaration);
            self.free_from(reg);
        } else {
            self.adopt(id, reg, self.ast.span(node));
        }
    }
}
