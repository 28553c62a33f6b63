//! Globals, captures and cells.

use super::*;
use crate::bytecode::Capture;
use crate::ir::helpers::Helper;
use steelhead_runtime::{Closure, Global, ObjectKind, VariableCell};

const CELL_VALUE: Access = Access::word(Memory::Cell, VariableCell::VALUE);

fn global_access(global: &Global) -> Access {
    Access::word(Memory::Global(global.value.as_ptr() as usize), 0)
}

impl<'a> Builder<'a> {
    pub(super) fn known(&mut self, reg: Reg, kinds: Kinds) {
        self.refine(self.get(reg), kinds);
    }

    pub(super) fn check_assigned(&mut self, reg: Reg) {
        let (value, feedback) = (self.get(reg), &self.instr().feedback);
        if !self.graph.kinds(value).intersects(Kinds::UNSET) {
            return;
        }
        let checked = match feedback.has(Seen::UNUSUAL) {
            true => self.generic(&[value], Writes::Nothing, Kinds::ANY - Kinds::UNSET),
            false => self.guard_set(value, ExitReason::Unset),
        };
        self.set(reg, checked);
    }

    pub(super) fn get_global(&mut self, global: &Global) -> Option<Id> {
        if global.constant.get() {
            return Some(self.constant(global.value.get()));
        } else if self.instr().feedback.has(Seen::UNUSUAL) {
            return self.generic_value(&[], Writes::Nothing);
        }
        Some(self.load_global(global))
    }

    pub(super) fn load_global(&mut self, global: &Global) -> Id {
        let address = self.address(global.value.as_ptr());
        if global.value.get() != Value::UNSET && !global.can_be_unset_again.get() {
            return self.load_value(global_access(global), &[address]);
        }
        let value = self.load(global_access(global), &[address], Type::ANY);
        self.guard_set(value, ExitReason::Unset)
    }

    /// `defines` has whether this is the last store, for a definition. Globals are always roots,
    /// so there is no barrier.
    pub(super) fn set_global(&mut self, global: &Global, src: Reg, defines: Option<bool>) {
        let (access, value) = (global_access(global), self.get(src));
        if !global.declared.get() || defines == Some(true) {
            self.generic(&[value], Writes::Only(access.memory), Kinds::NIL);
            return;
        }
        let args = [self.address(global.value.as_ptr()), self.boxed(value)];
        self.emit(Op::Store(access), &args, Type::NOTHING);
    }

    /// An object of a kind that the bytecode guarantees.
    pub(super) fn trusted_object(&mut self, value: Id, kind: Kinds) -> Id {
        let boxed = self.boxed(value);
        self.emit(Op::Unbox(kind), &[boxed], Type::object(kind))
    }

    pub(super) fn capture(&mut self, index: u32) -> Id {
        let closure = self.trusted_object(self.get(Reg::CLOSURE), Kinds::CLOSURE);
        match self.constant_value(closure).and_then(Value::cast::<Closure>) {
            Some(closure) => self.constant(closure.captures()[index as usize]),
            None => self.load(
                Access::word(Memory::Immutable, Closure::FIXED_BYTES + index as usize * 8),
                &[closure],
                Type::ANY,
            ),
        }
    }

    pub(super) fn new_cell(&mut self, src: Reg) -> Id {
        let value = self.boxed(self.get(src));
        self.allocate_plain(ObjectKind::Cell, 0, VariableCell::VALUE, &[value])
    }

    pub(super) fn get_cell(&mut self, cell: Reg) -> Id {
        let cell = self.trusted_object(self.get(cell), Kinds::OTHER);
        self.load(CELL_VALUE, &[cell], Type::ANY)
    }

    pub(super) fn set_cell(&mut self, cell: Reg, src: Reg) {
        let cell = self.trusted_object(self.get(cell), Kinds::OTHER);
        self.store_value(CELL_VALUE, &[cell], cell, self.get(src));
    }

    pub(super) fn new_closure(&mut self, function: &'a Function) -> Id {
        let mut contents = vec![self.address(function.info_pointer())];
        for capture in &function.captures {
            let value = match *capture {
                Capture::Register(reg) => self.get(reg),
                Capture::Inherited(index) => self.capture(index),
            };
            contents.push(self.boxed(value));
        }
        if Closure::INFO + contents.len() * 8 > Runtime::LARGEST_SMALL_OBJECT {
            return self.call_helper(
                Helper::NewClosure,
                Writes::Nothing,
                &contents,
                Kinds::CLOSURE,
            );
        }
        self.allocate_plain(ObjectKind::Closure, function.captures.len(), Closure::INFO, &contents)
    }
}
