//! Statements, conditions and loops.

use super::*;
use crate::bytecode::{Handler, Loop, Operand, Test, primitives};
use crate::syntax::ast::{LogicalOp, Node};
use std::cell::Cell;
use steelhead_runtime::{BinaryOp, UnaryOp, ops};

impl Compiler<'_> {
    /// The last statement's value goes to `dst`. Variables stay in scope for the caller to free.
    pub(super) fn statements(&mut self, statements: &[NodeId], dst: Option<Reg>) {
        for (index, &statement) in statements.iter().enumerate() {
            let dst = dst.filter(|_| index + 1 == statements.len());
            if self.declaration(statement) {
                self.give_nil(dst, statement);
            } else {
                self.evaluate_if_wanted(statement, dst);
            }
        }
    }

    /// Compiles `node` if it is a declaration.
    fn declaration(&mut self, node: NodeId) -> bool {
        match &self.ast[node] {
            &Node::Declare { pattern, value } => self.declare_pattern(pattern, value),
            Node::DeclareFunction(function) => self.declare_function(function, node),
            Node::Class(class) => self.class(class, node),
            Node::Import { path, .. } => self.import(path, node),
            _ => return false,
        }
        true
    }

    fn give_nil(&mut self, dst: Option<Reg>, node: NodeId) {
        if let Some(dst) = dst {
            self.emit(Op::Constant { dst, value: Value::NIL }, node);
        }
    }

    pub(super) fn effect(&mut self, node: NodeId) {
        self.evaluate_if_wanted(node, None);
    }

    /// Compiles any node. Its value goes to `dst`, which is written only once all else is done.
    pub(super) fn evaluate_if_wanted(&mut self, node: NodeId, dst: Option<Reg>) {
        if self.too_deep(node) {
            return;
        }
        let first = self.next_free();
        if !self.statement(node, dst) {
            let dst = dst.unwrap_or_else(|| self.temporary());
            self.expression(node, dst);
        }
        self.free_from(first);
    }

    /// Compiles `node` if it is of a sort whose value is usually not wanted.
    #[inline(never)]
    fn statement(&mut self, node: NodeId, dst: Option<Reg>) -> bool {
        match self.ast[node] {
            Node::Nil => self.give_nil(dst, node),
            Node::Block(ref statements) if statements.is_empty() => self.give_nil(dst, node),
            Node::Block(ref statements) => {
                self.prepare_early_captures(statements);
                self.statements(statements, dst);
            }
            Node::If { ref arms, otherwise } => self.conditional(arms, otherwise, dst, node),
            Node::Assign { target, value } => self.assign(target, value, dst),
            Node::Update { op, target, value } => self.update(op, target, value, dst, node),
            Node::Try { body, handler, .. } => self.try_catch(body, handler, dst, node),
            Node::Return(value) => self.return_value(value, node),
            Node::Throw(value) => {
                let first = self.push(value);
                self.call_builtin(&primitives::THROW, first, first, node);
            }
            Node::Break | Node::Continue => {
                let here = self.here();
                let (exit, next_round) =
                    self.function.open_loops.last_mut().expect("the front end checks for a loop");
                (if matches!(self.ast[node], Node::Break) { exit } else { next_round })
                    .0
                    .push(here);
                self.emit(Op::Jump { to: Jump(0) }, node);
            }
            _ if self.declaration(node) || self.repetition(node) => self.give_nil(dst, node),
            _ => return false,
        }
        true
    }

    fn conditional(
        &mut self,
        arms: &[(NodeId, NodeId)],
        otherwise: Option<NodeId>,
        dst: Option<Reg>,
        node: NodeId,
    ) {
        let mut end = Label::default();
        for (index, &(condition, body)) in arms.iter().enumerate() {
            let mut next = Label::default();
            self.branch(condition, false, &mut next);
            self.evaluate_if_wanted(body, dst);
            if index + 1 < arms.len() || otherwise.is_some() || dst.is_some() {
                self.jump(&mut end, node);
            }
            self.place(next);
        }
        match otherwise {
            Some(body) => self.evaluate_if_wanted(body, dst),
            None => self.give_nil(dst, node),
        }
        self.place(end);
    }

    /// Jumps to `label` if the truth of `condition` is `when`.
    pub(super) fn branch(&mut self, condition: NodeId, when: bool, label: &mut Label) {
        if self.too_deep(condition) {
            return;
        }
        let (first, span) = (self.next_free(), self.ast.span(condition));
        let mut past = Label::default();
        match self.ast[condition] {
            Node::Unary(UnaryOp::Not, operand) => self.branch(operand, !when, label),
            Node::Logical(op, left, right) => {
                let decides = op == LogicalOp::Or;
                self.branch(left, decides, if decides == when { label } else { &mut past });
                self.branch(right, when, label);
            }
            Node::Binary(op, left, right) if op.is_comparison() => {
                let (left, right) = (self.stable_register(left, &[right]), self.operand(right));
                self.emit_jump(Op::branch(Test::new(op, when), left, right), label, span);
            }
            Node::Chain(start, ref links) => {
                let (left, right) = (self.push(start), self.temporary());
                for (index, &(op, span, operand)) in links.iter().enumerate() {
                    let (left, right) = if index % 2 == 0 { (left, right) } else { (right, left) };
                    let is_last = index + 1 == links.len();
                    self.evaluate(operand, right);
                    let label = if is_last || !when { &mut *label } else { &mut past };
                    self.branch_on_operator(op, [left, right], is_last && when, label, span);
                }
            }
            _ => match self.literal(condition) {
                Some(value) if ops::truthy(self.rt, value) == when => self.jump(label, condition),
                Some(_) => {}
                None => {
                    let src = self.register(condition);
                    self.emit_jump(Op::JumpIf { truth: when, src, to: Jump(0) }, label, span);
                }
            },
        }
        self.place(past);
        self.free_from(first);
    }

    fn branch_on_operator(
        &mut self,
        op: BinaryOp,
        [left, right]: [Reg; 2],
        when: bool,
        label: &mut Label,
        span: Span,
    ) {
        if op.is_comparison() {
            return self.emit_jump(
                Op::branch(Test::new(op, when), left, right.into()),
                label,
                span,
            );
        }
        self.emit_at(Op::binary(op, left, left, right.into()), span);
        self.emit_jump(Op::JumpIf { truth: when, src: left, to: Jump(0) }, label, span);
    }

    /// Compiles `node` if it is a loop.
    fn repetition(&mut self, node: NodeId) -> bool {
        let plain_back_edge = |to| Op::Loop { to, countdown: Cell::new(0) };
        match self.ast[node] {
            Node::While { condition, body, step } => {
                self.repeat(node, plain_back_edge, |this, exit| {
                    this.branch(condition, false, exit);
                    this.loop_body(body, exit);
                    step.into_iter().for_each(|step| this.effect(step));
                })
            }
            Node::DoWhile { body, condition } => {
                self.repeat(node, plain_back_edge, |this, exit| {
                    this.loop_body(body, exit);
                    this.branch(condition, false, exit);
                })
            }
            Node::ForEach { pattern, sequence, body }
                if let Some(table) = self.table_of(sequence) =>
            {
                self.for_rows(node, &table, pattern, body)
            }
            Node::ForEach { pattern, sequence, body } => {
                let state = self.push(sequence);
                self.temporaries(2);
                self.emit(Op::IterateStart { state }, sequence);
                self.repeat(node, plain_back_edge, |this, exit| {
                    let span = this.ast.span(sequence);
                    this.bind_pattern(pattern, |this, dst| {
                        this.emit_jump(Op::IterateNext { dst, state, to: Jump(0) }, exit, span)
                    });
                    this.loop_body(body, exit);
                });
            }
            Node::ForRange { start, end, step, body, .. } => {
                self.for_range(node, [start, end], step, body)
            }
            _ => return false,
        }
        true
    }

    fn for_range(
        &mut self,
        node: NodeId,
        [start, end]: [NodeId; 2],
        step: Option<NodeId>,
        body: NodeId,
    ) {
        let (counter, limit) = (self.push(start), self.push(end));
        let step = match step {
            Some(step) => self.push(step),
            None => self.push_constant(Value::small(1), node),
        };
        let (id, span) = (self.variable_of(node), self.ast.span(node));
        if !self.is_in_cell(id) {
            self.settle(id, counter);
        }
        let back_edge = |to| Op::ForStep { counter, limit, step, to, countdown: Cell::new(0) };
        self.repeat(node, back_edge, |this, exit| {
            this.emit_jump(
                Op::branch(Test::new(BinaryOp::Lt, false), counter, Operand::Reg(limit)),
                exit,
                span,
            );
            if !this.is_in_cell(id) {
                return this.loop_body(body, exit);
            }
            this.declare(node, |this, dst| this.emit_move(dst, counter, node));
            this.loop_body(body, exit);
            this.read(id, counter, node);
        });
    }

    pub(super) fn repeat(
        &mut self,
        node: NodeId,
        back_edge: impl FnOnce(Jump) -> Op,
        inside: impl FnOnce(&mut Self, &mut Label),
    ) {
        // No two loops may share a header, as they would if one began with the other.
        if self.function.last_header == Some(self.here()) {
            self.emit(Op::Jump { to: Jump(1) }, node);
        }
        let (header, first_own) = (self.here(), self.next_free());
        self.function.last_header = Some(header);
        let mut exit = Label::default();
        self.scoped(|this| inside(this, &mut exit));
        self.function.loops.push(Loop { header, back_edge: self.here(), first_own });
        self.emit(back_edge(Jump(header as i32 - self.here() as i32)), node);
        self.place(exit);
    }

    pub(super) fn loop_body(&mut self, body: NodeId, exit: &mut Label) {
        self.function.open_loops.push(Default::default());
        self.effect(body);
        let (breaks, continues) = self.function.open_loops.pop().unwrap_or_default();
        exit.0.extend(breaks.0);
        self.place(continues);
    }

    fn try_catch(&mut self, body: NodeId, handler: NodeId, dst: Option<Reg>, node: NodeId) {
        let start = self.here();
        self.evaluate_if_wanted(body, dst);
        let covers = start..self.here();
        let mut end = Label::default();
        self.jump(&mut end, node);
        self.declare(node, |this, dst| {
            let target = this.here();
            this.function.handlers.push(Handler {
                covers,
                target,
                dst,
                has_caught: Cell::new(false),
            });
        });
        self.evaluate_if_wanted(handler, dst);
        self.place(end);
    }
}
