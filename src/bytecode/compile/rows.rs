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
//! A column is a flat copy, so the loop sees the items as they were when it began. Native code
//! leaves out even that where it can: see `ir/builder/columns.rs`.
//!
//! Only a run can tell that `zip` is still the built-in, or that `p` is a sequence. If not, the
//! call is made after all, and the same body gets its values from whatever that gives.
//!
//! Tables nest, as in `enumerate(zip(p, q))`, if their operands have no effects. Those are then
//! simply evaluated again where the calls have to be made.

use super::expression::QUIET_DEPTH;
use super::*;
use crate::bytecode::{Arithmetic, Operand, Test, primitives};
use crate::syntax::ast::Node;
use std::cell::Cell;
use steelhead_runtime::{BinaryOp, Builtin, Column, Intrinsic, Kinds, Native, Rows};

/// Each takes a register and several instructions.
const MOST_COLUMNS: u32 = 8;
const DEEPEST_TABLE: u32 = 3;

pub(super) struct Table {
    call: NodeId,
    /// In the order in which the operands are evaluated.
    steps: Vec<Step>,
    columns: u32,
    is_nested: bool,
    row: Part,
}

#[derive(Clone, Copy)]
enum Step {
    /// Checks that the callee is this built-in.
    Callee(NodeId, Value),
    /// Makes the next column.
    Column(Column, NodeId),
}

/// A row, or an item of one. Columns are known by their numbers.
enum Part {
    RowNumber { start: Option<u32> },
    Item { column: u32 },
    Tuple(Vec<Part>),
}

impl Table {
    fn add_column(&mut self, column: Column, operand: NodeId) -> u32 {
        self.steps.push(Step::Column(column, operand));
        self.columns += 1;
        self.columns - 1
    }

    fn add_items(&mut self, column: Column, operand: NodeId) -> Part {
        Part::Item { column: self.add_column(column, operand) }
    }
}

/// The first of each group.
#[derive(Clone, Copy)]
struct Registers {
    /// For iterating over the call's result.
    state: Reg,
    columns: Reg,
    has_columns: Reg,
    limit: Reg,
    row: Reg,
}

impl Compiler<'_> {
    pub(super) fn table_of(&self, call: NodeId) -> Option<Table> {
        let is_quiet = |&step: &Step| {
            let (Step::Callee(operand, _) | Step::Column(_, operand)) = step;
            self.is_quiet(operand, QUIET_DEPTH)
        };
        let with_depth = |depth| {
            let row = Part::Tuple(Vec::new());
            let mut table = Table { call, steps: Vec::new(), columns: 0, is_nested: false, row };
            table.row = self.add_rows(&mut table, call, depth)?;
            let is_possible = !table.is_nested || table.steps.iter().all(is_quiet);
            (is_possible && table.columns <= MOST_COLUMNS).then_some(table)
        };
        with_depth(DEEPEST_TABLE).or_else(|| with_depth(1))
    }

    /// Adds nothing if it gives `None`.
    fn add_rows(&self, table: &mut Table, call: NodeId, depth: u32) -> Option<Part> {
        let Node::Call(callee, ref arguments) = self.ast[call] else { return None };
        let rows_of = |builtin: &Builtin| match builtin.intrinsic {
            Some(Intrinsic::Rows(rows)) if depth > 0 => Some(rows),
            _ => None,
        };
        if let (&Node::Property(map, ref name), []) = (&self.ast[callee], &arguments[..]) {
            let columns: &[Column] = match rows_of(self.rt.rules.method(Kinds::MAP, name)?)? {
                Rows::Keys => return Some(table.add_items(Column::Keys, map)),
                Rows::Values => return Some(table.add_items(Column::Values, map)),
                _ => &[Column::Keys, Column::Values],
            };
            return Some(Part::Tuple(
                columns.iter().map(|&part| table.add_items(part, map)).collect(),
            ));
        }
        let Node::Variable(_) = self.ast[callee] else { return None };
        let Home::Global { global, .. } = &self.homes[self.variable_of(callee).0 as usize] else {
            return None;
        };
        let native = global.value.get().cast::<Native>()?;
        let rows = rows_of(native.builtin()).filter(|rows| {
            matches!(rows, Rows::Numbered | Rows::Zipped)
                && native.builtin().accepts(arguments.len())
        })?;
        table.steps.push(Step::Callee(callee, self.rt.keep(native.into())));
        let mut part_for = |sequence: NodeId| {
            let inner = self.add_rows(table, sequence, depth - 1);
            table.is_nested |= inner.is_some();
            inner.unwrap_or_else(|| table.add_items(Column::Items, sequence))
        };
        Some(Part::Tuple(match rows {
            Rows::Numbered => {
                let item = part_for(arguments[0]);
                let start = arguments.get(1).map(|&start| table.add_column(Column::Start, start));
                vec![Part::RowNumber { start }, item]
            }
            _ => arguments.iter().copied().map(part_for).collect(),
        }))
    }

    #[inline(never)]
    pub(super) fn for_rows(&mut self, node: NodeId, table: &Table, pattern: NodeId, body: NodeId) {
        let state = self.temporaries(3);
        let columns = self.temporaries(table.columns);
        let [has_columns, limit, row] = [(); 3].map(|()| self.temporary());
        let registers = Registers { state, columns, has_columns, limit, row };
        self.scoped(|this| this.start_rows(table, registers));
        self.emit(Op::Constant { dst: row, value: Value::small(0) }, node);
        let (step, span) = (self.push_constant(Value::small(1), node), self.ast.span(table.call));
        let back_edge = |to| Op::ForStep { counter: row, limit, step, to, countdown: Cell::new(0) };
        self.repeat(node, back_edge, |this, exit| {
            this.emit_jump(
                Op::branch(Test::new(BinaryOp::Lt, false), row, limit.into()),
                exit,
                span,
            );
            match (&this.ast[pattern], &table.row) {
                (Node::Tuple(names), Part::Tuple(parts)) if names.len() == parts.len() => {
                    let first = this.temporaries(parts.len() as u32);
                    this.read_row(table, registers, first, Some(pattern), exit);
                    this.bind_parts(names, first);
                }
                _ => this.bind_pattern(pattern, |this, dst| {
                    this.read_row(table, registers, dst, None, exit)
                }),
            }
            this.loop_body(body, exit);
        });
    }

    /// Either way it sets every register, since the loop may read any.
    fn start_rows(&mut self, table: &Table, registers: Registers) {
        let (Registers { state, columns, has_columns, limit, .. }, node) = (registers, table.call);
        let Node::Call(callee, ref arguments) = self.ast[node] else { return };
        let call = (!table.is_nested).then(|| self.prepare_call(callee, arguments, state));
        let operand = |this: &mut Self, operand: NodeId| match call {
            Some(Op::Invoke { base, .. }) => base.plus(1),
            Some(Op::Call { base, .. }) => {
                let position = arguments.iter().position(|&argument| argument == operand);
                base.plus(position.map_or(0, |position| position as u32 + 1))
            }
            _ => this.register(operand),
        };
        let (mut by_call, mut ready) = (Label::default(), Label::default());
        let mut give_up_if = |this: &mut Self, truth, reg, value| {
            let test = Op::branch(Test::new(BinaryOp::Eq, truth), reg, Operand::Constant(value));
            this.emit_jump(test, &mut by_call, this.ast.span(node));
        };
        let (mut dst, mut sequences) = (columns, Vec::new());
        for &step in &table.steps {
            self.scoped(|this| match step {
                Step::Callee(callee, builtin) => {
                    let callee = operand(this, callee);
                    give_up_if(this, false, callee, builtin);
                }
                Step::Column(column, source) => {
                    let (first, builtin) = (operand(this, source), primitives::column(column));
                    this.emit(Op::Builtin { dst, first, count: 1, builtin }, node);
                    give_up_if(this, true, dst, Value::NIL);
                    if column != Column::Start
                        && sequences.iter().all(|&(other, _)| other != source)
                    {
                        sequences.push((source, dst));
                    }
                    dst = dst.plus(1);
                }
            });
        }
        self.scoped(|this| {
            this.count_rows(sequences.iter().map(|&(_, column)| column), limit, node)
        });
        let set = |this: &mut Self, dst, value| this.emit(Op::Constant { dst, value }, node);
        for reg in state.span(3) {
            set(self, reg, Value::small(0));
        }
        set(self, has_columns, Value::TRUE);
        self.jump(&mut ready, node);

        self.place(by_call);
        match call {
            Some(call) => self.emit(call, node),
            None => self.evaluate(node, state),
        }
        self.emit(Op::IterateStart { state }, node);
        for reg in columns.span(table.columns) {
            set(self, reg, Value::NIL);
        }
        set(self, limit, Value::count(Value::INLINE_MAX as usize));
        set(self, has_columns, Value::FALSE);
        self.place(ready);
    }

    /// Puts the length of the shortest column in `limit`.
    fn count_rows(&mut self, columns: impl Iterator<Item = Reg>, limit: Reg, node: NodeId) {
        let length = self.temporary();
        for (position, first) in columns.enumerate() {
            let dst = if position == 0 { limit } else { length };
            self.emit(Op::Builtin { dst, first, count: 1, builtin: &primitives::ROW_COUNT }, node);
            if position > 0 {
                let (test, mut is_longer) = (Test::new(BinaryOp::Lt, false), Label::default());
                self.emit_jump(
                    Op::branch(test, length, limit.into()),
                    &mut is_longer,
                    self.ast.span(node),
                );
                self.emit_move(limit, length, node);
                self.place(is_longer);
            }
        }
    }

    /// Puts the row in `first`, or with a `pattern` spreads it over the registers from there.
    fn read_row(
        &mut self,
        table: &Table,
        registers: Registers,
        first: Reg,
        pattern: Option<NodeId>,
        exit: &mut Label,
    ) {
        let (Registers { state, has_columns, .. }, node) = (registers, table.call);
        let (mut by_call, mut ready, span) =
            (Label::default(), Label::default(), self.ast.span(node));
        self.emit_jump(
            Op::JumpIf { truth: false, src: has_columns, to: Jump(0) },
            &mut by_call,
            span,
        );
        let parts = match &table.row {
            Part::Tuple(parts) if pattern.is_some() => parts,
            whole => std::slice::from_ref(whole),
        };
        self.read_parts(parts, registers, first, node);
        self.jump(&mut ready, node);
        self.place(by_call);
        self.emit_jump(Op::IterateNext { dst: first, state, to: Jump(0) }, exit, span);
        if let Some(pattern) = pattern {
            self.emit(Op::Unpack { src: first, first, count: parts.len() as u32 }, pattern);
        }
        self.place(ready);
    }

    fn read_parts(&mut self, parts: &[Part], registers: Registers, first: Reg, node: NodeId) {
        let Registers { columns, row, .. } = registers;
        for (part, dst) in parts.iter().zip(first.span(parts.len() as u32)) {
            let with_row = |column| Arithmetic { dst, left: columns.plus(column), right: row };
            let op = match *part {
                Part::RowNumber { start: None } => Op::Move { dst, src: row },
                Part::RowNumber { start: Some(column) } => Op::Add(with_row(column)),
                Part::Item { column } => Op::GetIndex(with_row(column)),
                Part::Tuple(ref items) => self.scoped(|this| {
                    let (count, first) = (items.len() as u32, this.temporaries(items.len() as u32));
                    this.read_parts(items, registers, first, node);
                    Op::NewTuple { dst, first, count }
                }),
            };
            self.emit(op, node);
        }
    }
}
