//! Loops over built-ins that would make a list of tuples, such as `zip` and a map's `items`.
//!
//! Such a list is a table, and the loop reads its *columns* side by side instead:
//!
//! ```text
//! for (a, b) in zip(p, q) { … }     left, right = column(p), column(q)
//!                                   for row = 0..min(len(left), len(right)) {
//!                                       a, b = left[row], right[row]
//!                                       …
//!                                   }
//! ```
//!
//! A column is a flat copy, so the loop sees the items as they were when it began. Native code leaves
//! out even that where it can: see `ir/builder/columns.rs`.
//!
//! Only a run can tell that `zip` is still the built-in, or that `p` is a sequence. If not, the call
//! is made after all, and the same body gets its values from whatever that gives.

use super::*;
use crate::bytecode::{Arithmetic, Operand, Test, primitives};
use crate::syntax::ast::Node;
use std::cell::Cell;
use steelhead_runtime::{BinaryOp, Column, Intrinsic, Kinds, Native, Rows};

/// Each takes a register and several instructions.
const MOST_COLUMNS: usize = 8;

pub(super) struct Table {
    call: NodeId,
    /// What the callee has to be, unless it is a method.
    builtin: Option<Value>,
    /// Each with the position of the argument that it is made from. `None` is the row's own number.
    columns: Vec<Option<(Column, u32)>>,
    has_tuples: bool,
}

/// The first of each group.
#[derive(Clone, Copy)]
struct Registers {
    /// For iterating over the call's result.
    state: Reg,
    columns: Reg,
    has_columns: Reg,
    limit: Reg,
}

impl Compiler<'_> {
    pub(super) fn table_of(&self, call: NodeId) -> Option<Table> {
        let Node::Call(callee, ref arguments) = self.ast[call] else { return None };
        let (builtin, value) = match &self.ast[callee] {
            Node::Property(_, name) => (self.rt.rules.method(Kinds::MAP, name)?, None),
            Node::Variable(_) => match &self.homes[self.variable_of(callee).0 as usize] {
                Home::Global { global, .. } => {
                    let native = global.value.get().cast::<Native>()?;
                    (native.builtin(), Some(self.rt.keep(native.into())))
                }
                _ => return None,
            },
            _ => return None,
        };
        let Some(Intrinsic::Rows(rows)) = builtin.intrinsic else { return None };
        let (keys, values) = (Some((Column::Keys, 0)), Some((Column::Values, 0)));
        let items = |position| Some((Column::Items, position));
        let columns = match (rows, value, arguments.len()) {
            (Rows::Numbered, Some(_), 1) => vec![None, items(0)],
            (Rows::Numbered, Some(_), 2) => vec![Some((Column::Start, 1)), items(0)],
            (Rows::Zipped, Some(_), count @ 1..=MOST_COLUMNS) => {
                (0..count as u32).map(items).collect()
            }
            (Rows::Keys, None, 0) => vec![keys],
            (Rows::Values, None, 0) => vec![values],
            (Rows::Entries, None, 0) => vec![keys, values],
            _ => return None,
        };
        let has_tuples = !matches!(rows, Rows::Keys | Rows::Values);
        Some(Table { call, builtin: value, columns, has_tuples })
    }

    #[inline(never)]
    pub(super) fn for_rows(&mut self, node: NodeId, table: &Table, pattern: NodeId, body: NodeId) {
        let registers = Registers {
            state: self.temporaries(3),
            columns: self.temporaries(table.columns.len() as u32),
            has_columns: self.temporary(),
            limit: self.temporary(),
        };
        self.scoped(|this| this.start_rows(table, registers));
        let (counter, limit) = (self.push_constant(Value::small(0), node), registers.limit);
        let (step, span) = (self.push_constant(Value::small(1), node), self.ast.span(table.call));
        let back_edge = |to| Op::ForStep { counter, limit, step, to, countdown: Cell::new(0) };
        self.repeat(node, back_edge, |this, exit| {
            let has_row = Op::branch(Test::new(BinaryOp::Lt, false), counter, limit.into());
            this.emit_jump(has_row, exit, span);
            match &this.ast[pattern] {
                Node::Tuple(parts) if table.has_tuples && parts.len() == table.columns.len() => {
                    let first = this.temporaries(parts.len() as u32);
                    this.read_row(table, registers, [counter, first], Some(pattern), exit);
                    this.bind_parts(parts, first);
                }
                _ => this.bind_pattern(pattern, |this, dst| {
                    this.temporaries(table.columns.len() as u32 - 1);
                    this.read_row(table, registers, [counter, dst], None, exit);
                }),
            }
            this.loop_body(body, exit);
        });
    }

    /// Either way it sets every register, since the loop may read any.
    fn start_rows(&mut self, table: &Table, registers: Registers) {
        let (Registers { state, columns, has_columns, limit }, node) = (registers, table.call);
        let Node::Call(callee, ref arguments) = self.ast[node] else { return };
        let call = self.prepare_call(callee, arguments, state);
        let (Op::Call { base, .. } | Op::Invoke { base, .. }) = call else { return };
        let (mut by_call, mut ready, span) =
            (Label::default(), Label::default(), self.ast.span(node));
        let is = |truth, reg, value| {
            Op::branch(Test::new(BinaryOp::Eq, truth), reg, Operand::Constant(value))
        };
        if let Some(builtin) = table.builtin {
            self.emit_jump(is(false, base, builtin), &mut by_call, span);
        }
        let (length, mut has_limit) = (self.temporary(), false);
        for (dst, &part) in columns.span(table.columns.len() as u32).zip(&table.columns) {
            let Some((column, position)) = part else { continue };
            let (first, builtin) = (base.plus(1 + position), primitives::column(column));
            self.emit(Op::Builtin { dst, first, count: 1, builtin }, node);
            self.emit_jump(is(true, dst, Value::NIL), &mut by_call, span);
            let count = |into| Op::Builtin {
                dst: into,
                first: dst,
                count: 1,
                builtin: &primitives::ROW_COUNT,
            };
            match column {
                Column::Start => {}
                _ if !std::mem::replace(&mut has_limit, true) => self.emit(count(limit), node),
                Column::Items => {
                    self.emit(count(length), node);
                    let test = Test::new(BinaryOp::Lt, false);
                    let mut is_longer = Label::default();
                    self.emit_jump(Op::branch(test, length, limit.into()), &mut is_longer, span);
                    self.emit_move(limit, length, node);
                    self.place(is_longer);
                }
                _ => {}
            }
        }
        let set = |this: &mut Self, dst, value| this.emit(Op::Constant { dst, value }, node);
        for reg in state.span(3) {
            set(self, reg, Value::small(0));
        }
        set(self, has_columns, Value::TRUE);
        self.jump(&mut ready, node);

        self.place(by_call);
        self.emit(call, node);
        self.emit(Op::IterateStart { state }, node);
        for reg in columns.span(table.columns.len() as u32) {
            set(self, reg, Value::NIL);
        }
        set(self, limit, Value::count(Value::INLINE_MAX as usize));
        set(self, has_columns, Value::FALSE);
        self.place(ready);
    }

    /// Puts the row in `first`, or with a `pattern` spreads it over the registers from there.
    fn read_row(
        &mut self,
        table: &Table,
        Registers { state, columns, has_columns, .. }: Registers,
        [row, first]: [Reg; 2],
        pattern: Option<NodeId>,
        exit: &mut Label,
    ) {
        let (node, count) = (table.call, table.columns.len() as u32);
        let (mut by_call, mut ready, span) =
            (Label::default(), Label::default(), self.ast.span(node));
        self.emit_jump(
            Op::JumpIf { truth: false, src: has_columns, to: Jump(0) },
            &mut by_call,
            span,
        );
        for (position, part) in (0..).zip(&table.columns) {
            let operands =
                Arithmetic { dst: first.plus(position), left: columns.plus(position), right: row };
            let op = match part {
                None => Op::Move { dst: operands.dst, src: row },
                Some((Column::Start, _)) => Op::Add(operands),
                Some(_) => Op::GetIndex(operands),
            };
            self.emit(op, node);
        }
        if table.has_tuples && pattern.is_none() {
            self.emit(Op::NewTuple { dst: first, first, count }, node);
        }
        self.jump(&mut ready, node);
        self.place(by_call);
        self.emit_jump(Op::IterateNext { dst: first, state, to: Jump(0) }, exit, span);
        if let Some(pattern) = pattern {
            self.emit(Op::Unpack { src: first, first, count }, pattern);
        }
        self.place(ready);
    }
}
