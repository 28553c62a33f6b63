//! Lets a loop read a list or a map in place, where the bytecode asks for a copy.
//!
//! A loop over `enumerate(v)` reads a *column*, a copy of `v` (see `bytecode/compile/rows.rs`).
//! Here the copy is an instruction, but every read of it goes to `v` itself. Only exits then need
//! the copy, and so only an exit that is taken makes it.
//!
//! ```text
//! v1 = column.items v0                loop:
//! loop:                                   v2 = load.item v0, row
//!     v2 = load.item v1, row    ──▶       guard out != v0  else exit with column(v0)
//!     store.item out, row, v2             store.item out, row, v2
//! ```
//!
//! That is sound for as long as `v` has not changed. So while a register holds the column, a change
//! to a list or map is first checked to be to another one. Anything that might change one unseen,
//! such as a call, marks the site to make its copy from now on, and the graph is built again.

use super::arithmetic::Expected;
use super::*;
use crate::ir::helpers::Helper;
use steelhead_runtime::{BinaryOp, Column, Form, Map};

impl Builder<'_> {
    /// Emits nothing if it gives `None`.
    pub(super) fn column(&mut self, column: Column, (value, kinds): Expected) -> Option<Id> {
        let may_defer = !self.instr().feedback.has(Seen::HOISTED_GUARD_FAILED);
        let (column, source) = match (column, kinds) {
            (Column::Start, _) if kinds.only(Kinds::I64) => return Some(self.int(value, kinds)),
            (Column::Items, Kinds::TUPLE | Kinds::RANGE | Kinds::STRING) => {
                return Some(self.sequence(value, kinds));
            }
            (Column::Items, Kinds::LIST) if may_defer => (column, self.object(value, kinds)),
            (Column::Items | Column::Keys, Kinds::MAP) if may_defer => {
                (Column::Keys, self.map_without_holes(value))
            }
            (Column::Values, Kinds::MAP) if may_defer => (column, self.map_without_holes(value)),
            _ => return None,
        };
        let source = self.boxed(source);
        let copy = self.emit_stoppable(Op::Column(column), &[source], Type::object(Kinds::LIST));
        self.deferred_columns.push(copy);
        Some(copy)
    }

    /// A row's number is then its entry's position.
    fn map_without_holes(&mut self, map: Id) -> Id {
        let map = self.object(map, Kinds::MAP);
        let used = self.load(Access::u32(Memory::Map, Map::USED), &[map], Type::INLINE_INT);
        let length = self.length(map);
        let is_dense = self.compare(BinaryOp::Eq, used, length);
        self.guard(map, is_dense, ExitReason::Operand)
    }

    /// What a column is a copy of, or else the value itself.
    pub(super) fn column_source(&self, value: Id) -> Id {
        match self.graph[value].op {
            Op::Column(_) => self.graph.unboxed(self.graph[value].args[0]),
            _ => value,
        }
    }

    /// Emits nothing, and gives `None`, unless it is a column of a map.
    pub(super) fn item_of_map_column(&mut self, column: Id, row: Id) -> Option<Id> {
        let access = match self.graph[column].op {
            Op::Column(Column::Keys) => Access::word(Memory::Map, Map::ENTRY_KEY),
            Op::Column(Column::Values) => Access::word(Memory::MapValue, Map::ENTRY_VALUE),
            _ => return None,
        };
        let map = self.column_source(column);
        let row = self.checked_index(map, row);
        let entry = self.map_entry(map, row);
        Some(self.load_value(access, &entry))
    }

    fn held_columns(&self) -> Vec<Id> {
        self.deferred_columns.iter().copied().filter(|&column| self.path().holds(column)).collect()
    }

    /// Must come before the current instruction changes a list or a map, whose kind is known.
    pub(super) fn check_not_a_column(&mut self, changed: Id) {
        let site = self.site;
        for column in self.held_columns() {
            let (source, origin) = (self.column_source(column), self.graph.origin(changed));
            let is_newer = matches!(self.graph[origin].op, Op::Allocate(_)) && origin > column;
            if origin == self.graph.origin(source) {
                self.stop_deferring(column);
            } else if self.graph.kinds(changed) == self.graph.kinds(source) && !is_newer {
                // If this fails, it is the column's site that has to learn from it.
                self.site = self.graph[column].site;
                let differs = self.compare(BinaryOp::Ne, changed, source);
                self.guard(differs, differs, ExitReason::Alias);
                self.site = site;
            }
        }
        self.site_of_checked_change = Some(site);
    }

    /// Every instruction comes here, so that no way to change a list or map can be overlooked.
    pub(super) fn watch_columns(&mut self, op: Op) {
        let is_checked = self.site_of_checked_change == Some(self.site);
        let is_harmless = match (op, op.writes()) {
            // A list's form does not show.
            (Op::Call(Callee::Helper(Helper::Adapt, _)), _) => true,
            (_, Writes::Only(Memory::ListHeader | Memory::ListItem(_))) => is_checked,
            (_, Writes::Only(Memory::Map | Memory::MapValue)) => is_checked,
            (_, writes) => !writes.clobbers(Memory::ListItem(Form::Boxed)),
        };
        if !is_harmless {
            for column in self.held_columns() {
                self.stop_deferring(column);
            }
        }
    }

    fn stop_deferring(&mut self, column: Id) {
        let site = self.graph[self.graph[column].site];
        // SAFETY: graphs are built on the engine's thread.
        let function = unsafe { site.function.get() };
        function.instr(site.instruction).feedback.note(Seen::HOISTED_GUARD_FAILED);
        self.is_outdated = true;
    }
}
