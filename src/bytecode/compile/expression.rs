//! Expressions.

use super::function::Role;
use super::*;
use crate::bytecode::{Arithmetic, Operand, PropertySite, primitives};
use crate::syntax::ast::{LogicalOp, Node};
use steelhead_runtime::{BinaryOp, Builtin, FRAME_HEADER_SLOTS, Kinds, List};

/// The most items of a literal that are held in registers at once. Even, for the pairs of a map.
const LITERAL_PART: usize = List::MOST_INLINE_ITEMS;
/// How far into an operand the compiler looks to see that it has no effects.
pub(super) const QUIET_DEPTH: u32 = 4;

impl Compiler<'_> {
    pub(super) fn evaluate(&mut self, node: NodeId, dst: Reg) {
        self.evaluate_if_wanted(node, Some(dst));
    }

    /// Evaluates into a new temporary.
    pub(super) fn push(&mut self, node: NodeId) -> Reg {
        let dst = self.temporary();
        self.evaluate(node, dst);
        dst
    }

    /// A register for partial results on the way to `dst`: itself, unless it is a variable.
    pub(super) fn scratch(&mut self, dst: Reg) -> Reg {
        if self.function.holds_variable[dst.index()] { self.temporary() } else { dst }
    }

    /// The register of a variable that is read in place.
    fn in_place(&mut self, node: NodeId) -> Option<Reg> {
        match self.ast[node] {
            Node::Variable(_) => {
                let reg = self.register_of(self.variable_of(node))?;
                self.check_assigned(self.variable_of(node), reg, node);
                Some(reg)
            }
            Node::Known(kinds, operand) => {
                self.in_place(operand).inspect(|&reg| self.promise(kinds, reg, node))
            }
            _ => None,
        }
    }

    /// Only a promise of one kind spares a guard, and is worth an instruction. No promise holds
    /// in a shared file, whose functions a host can call with anything.
    fn promise(&mut self, kinds: Kinds, reg: Reg, node: NodeId) {
        if kinds.names().count() == 1 && self.visibility == Visibility::Private {
            self.emit(Op::Known { kinds, reg }, node);
        }
    }

    pub(super) fn register(&mut self, node: NodeId) -> Reg {
        self.in_place(node).unwrap_or_else(|| self.push(node))
    }

    /// A register whose value stays put while the nodes in `later` are evaluated.
    pub(super) fn stable_register(&mut self, node: NodeId, later: &[NodeId]) -> Reg {
        if later.iter().any(|&later| self.names.assigns(later)) {
            self.push(node)
        } else {
            self.register(node)
        }
    }

    /// The first operand of an instruction that writes `dst`. Reusing `dst` keeps a long chain of
    /// operators in one register.
    fn first_operand(&mut self, node: NodeId, later: &[NodeId], dst: Reg) -> Reg {
        let is_stable = !later.iter().any(|&later| self.names.assigns(later));
        is_stable.then(|| self.in_place(node)).flatten().unwrap_or_else(|| {
            let scratch = self.scratch(dst);
            self.evaluate(node, scratch);
            scratch
        })
    }

    pub(super) fn variable_register(&mut self, id: VariableId, node: NodeId) -> Reg {
        self.register_of(id).unwrap_or_else(|| {
            let dst = self.temporary();
            self.read(id, dst, node);
            dst
        })
    }

    pub(super) fn operand(&mut self, node: NodeId) -> Operand {
        self.literal(node).map_or_else(|| self.register(node).into(), Operand::Constant)
    }

    pub(super) fn literal(&mut self, node: NodeId) -> Option<Value> {
        Some(match &self.ast[node] {
            Node::Nil => Value::NIL,
            &Node::Bool(truth) => Value::bool(truth),
            &Node::Float(number) => Value::float(number),
            Node::Int(number) => self.rt.keep(Value::big(self.rt, number.clone())),
            Node::LongInt(digits) => {
                let number = steelhead_runtime::ops::big::parse_digits(self.rt, digits);
                self.constant(number.map(|number| Value::big(self.rt, number)))
            }
            Node::String(text) => self.string_constant(text),
            _ => return None,
        })
    }

    pub(super) fn expression(&mut self, node: NodeId, dst: Reg) {
        match self.ast[node] {
            Node::Binary(op, left, right) => {
                if !self.multiply_reduce(op, left, right, dst, node) {
                    let (left, right) =
                        (self.first_operand(left, &[right], dst), self.operand(right));
                    self.emit(Op::binary(op, dst, left, right), node);
                }
            }
            Node::Call(callee, ref arguments) => {
                let call = self.prepare_call(callee, arguments, dst);
                self.emit(call, node);
            }
            Node::Logical(op, left, right) => {
                let (scratch, mut end) = (self.scratch(dst), Label::default());
                self.evaluate(left, scratch);
                let decided = Op::JumpIf { truth: op == LogicalOp::Or, src: scratch, to: Jump(0) };
                self.emit_jump(decided, &mut end, self.ast.span(node));
                self.evaluate(right, scratch);
                self.place(end);
                self.emit_move(dst, scratch, node);
            }
            _ => self.other_expression(node, dst),
        }
    }

    /// Apart from `expression`, so that the frames of a long chain stay small.
    #[inline(never)]
    fn other_expression(&mut self, node: NodeId, dst: Reg) {
        match self.ast[node] {
            Node::Variable(_) => self.read(self.variable_of(node), dst, node),
            Node::Known(kinds, operand) => {
                self.evaluate(operand, dst);
                self.promise(kinds, dst, node);
            }
            Node::Unary(op, operand) => {
                let src = self.first_operand(operand, &[], dst);
                self.emit(Op::Unary { op, dst, src }, node);
            }
            Node::Chain(..) => {
                let (mut fails, mut end) = (Label::default(), Label::default());
                self.branch(node, false, &mut fails);
                self.emit(Op::Constant { dst, value: Value::TRUE }, node);
                self.jump(&mut end, node);
                self.place(fails);
                self.emit(Op::Constant { dst, value: Value::FALSE }, node);
                self.place(end);
            }
            Node::Index(container, index) => {
                let left = self.first_operand(container, &[index], dst);
                let op = match self.operand(index) {
                    Operand::Reg(right) => Op::GetIndex(Arithmetic { dst, left, right }),
                    Operand::Constant(right) => Op::GetIndexK(Arithmetic { dst, left, right }),
                };
                self.emit(op, node);
            }
            Node::Property(receiver, ref name) => {
                let receiver = self.first_operand(receiver, &[], dst);
                self.emit(
                    Op::GetProperty {
                        dst,
                        receiver,
                        site: PropertySite::new(self.rt.symbol(name)),
                    },
                    node,
                );
            }
            Node::Slice { sequence, start, end } => {
                let first = self.push(sequence);
                for bound in [start, end] {
                    _ = bound
                        .map(|bound| self.push(bound))
                        .unwrap_or_else(|| self.push_constant(Value::NIL, node));
                }
                self.call_builtin(&primitives::SLICE, first, dst, node);
            }
            Node::Builtin(builtin, ref arguments) => {
                let first = self.push_all(arguments);
                self.call_builtin(builtin, first, dst, node);
            }
            Node::Super(ref name) => {
                let first = self.super_method(name, node);
                self.call_builtin(&primitives::BIND, first, dst, node);
            }
            Node::Function(ref function) => self.closure(function, Role::Plain, dst, node),
            Node::Tuple(ref items) if items.len() <= LITERAL_PART => {
                let first = self.push_all(items);
                self.emit(Op::NewTuple { dst, first, count: items.len() as u32 }, node);
            }
            Node::Tuple(ref items) => {
                let list = self.temporary();
                self.collection(items, None, list, node);
                self.call_builtin(&primitives::TO_TUPLE, list, dst, node);
            }
            Node::List(ref items) => self.collection(items, None, dst, node),
            Node::Interpolate(ref parts) => self.interpolate(parts, dst, node),
            Node::Map(ref pairs) => {
                let items: Vec<_> = pairs.iter().flat_map(|&(key, value)| [key, value]).collect();
                self.collection(&items, Some(&primitives::NEW_MAP), dst, node);
            }
            _ => {
                let value = self.literal(node).expect("every other node is a statement");
                self.emit(Op::Constant { dst, value }, node);
            }
        }
    }

    pub(super) fn push_all(&mut self, nodes: &[NodeId]) -> Reg {
        let first = self.next_free();
        nodes.iter().for_each(|&node| _ = self.push(node));
        first
    }

    /// Calls with the registers from `first` up as arguments, and frees them.
    pub(super) fn call_builtin(
        &mut self,
        builtin: &'static Builtin,
        first: Reg,
        dst: Reg,
        node: NodeId,
    ) {
        let count = self.next_free().0 - first.0;
        assert!(
            builtin.accepts(count as usize),
            "`{}` cannot take {count} arguments",
            builtin.name
        );
        self.emit(Op::Builtin { dst, first, count, builtin }, node);
        self.free_from(first);
    }

    /// A list, or what `start` makes of the first items.
    fn collection(
        &mut self,
        items: &[NodeId],
        start: Option<&'static Builtin>,
        dst: Reg,
        node: NodeId,
    ) {
        let (head, rest) = items.split_at(items.len().min(LITERAL_PART));
        let partial = if rest.is_empty() { dst } else { self.temporary() };
        let first = self.push_all(head);
        match start {
            Some(builtin) => self.call_builtin(builtin, first, partial, node),
            None => self.emit(Op::NewList { dst: partial, first, count: head.len() as u32 }, node),
        }
        self.free_from(first);
        for part in rest.chunks(LITERAL_PART) {
            self.push_all(part);
            self.call_builtin(&primitives::EXTEND_LITERAL, partial, partial, node);
            self.temporary();
        }
        self.emit_move(dst, partial, node);
        self.free_from(if rest.is_empty() { first } else { partial });
    }

    /// A part is turned into text before any later part that could change it is evaluated.
    fn interpolate(&mut self, parts: &[NodeId], dst: Reg, node: NodeId) {
        let first = self.next_free();
        let mut may_change = false;
        for &part in parts {
            if may_change && !self.is_quiet(part, QUIET_DEPTH)
                || self.next_free() == first.plus(LITERAL_PART as u32)
            {
                self.call_builtin(&primitives::INTERPOLATE, first, first, node);
                self.temporary();
                may_change = false;
            }
            self.push(part);
            may_change |= !matches!(self.ast[part], Node::String(_) | Node::Builtin(..));
        }
        self.call_builtin(&primitives::INTERPOLATE, first, dst, node);
    }

    /// Whether evaluating `node` surely changes nothing.
    pub(super) fn is_quiet(&self, node: NodeId, depth: u32) -> bool {
        let quiet = |&part: &NodeId| depth > 0 && self.is_quiet(part, depth - 1);
        match &self.ast[node] {
            Node::Nil
            | Node::Bool(_)
            | Node::Int(_)
            | Node::LongInt(_)
            | Node::Float(_)
            | Node::String(_)
            | Node::Variable(_) => true,
            Node::Unary(_, operand) | Node::Known(_, operand) | Node::Property(operand, _) => {
                quiet(operand)
            }
            Node::Binary(_, left, right) | Node::Index(left, right) => quiet(left) && quiet(right),
            Node::Builtin(builtin, arguments) => {
                builtin.effects == steelhead_runtime::Effects::None && arguments.iter().all(quiet)
            }
            _ => false,
        }
    }

    /// Compiles `value reduce modulus` if `value` is `a * b`, `a * b + c` or `c + a * b`. The
    /// multiplication moves after the operands that follow it, so those must have no effects.
    #[inline(never)]
    fn multiply_reduce(
        &mut self,
        reduce: BinaryOp,
        value: NodeId,
        modulus: NodeId,
        dst: Reg,
        node: NodeId,
    ) -> bool {
        if !matches!(reduce, BinaryOp::Mod | BinaryOp::BitAnd)
            || !self.is_quiet(modulus, QUIET_DEPTH)
        {
            return false;
        }
        let factors = |node: NodeId| {
            if let Node::Binary(BinaryOp::Mul, a, b) = self.ast[node] { Some((a, b)) } else { None }
        };
        let (product, before, after) = match self.ast[value] {
            _ if self.names.assigns(value) => return false,
            Node::Binary(BinaryOp::Add, product, c)
                if factors(product).is_some() && self.is_quiet(c, QUIET_DEPTH) =>
            {
                (product, None, Some(c))
            }
            Node::Binary(BinaryOp::Add, c, product) => (product, Some(c), None),
            _ => (value, None, None),
        };
        let Some((a, b)) = factors(product) else { return false };
        let before = before.map(|c| self.register(c));
        let (a, b) = (self.register(a), self.register(b));
        let after = after.map(|c| self.register(c));
        let (m, partial) = (self.register(modulus), self.temporary());
        let c = before.or(after);
        self.emit(
            Op::MultiplyReduce { reduce, adds: c.is_some(), dst, a, b, c: c.unwrap_or(a), m },
            product,
        );
        self.emit(Op::binary(BinaryOp::Mul, partial, a, b.into()), product);
        if c.is_some() {
            let (left, right) = (before.unwrap_or(partial), after.unwrap_or(partial));
            self.emit(Op::binary(BinaryOp::Add, partial, left, right.into()), value);
        }
        self.emit(Op::binary(reduce, dst, partial, m.into()), node);
        true
    }

    /// Pushes the method that `super.name` means, and then `this`.
    fn super_method(&mut self, name: &str, node: NodeId) -> Reg {
        let (dst, receiver) = (self.temporary(), self.temporary());
        self.read(self.variable_of(node), dst, node);
        self.read(self.names.second_bindings[&node], receiver, node);
        self.emit(
            Op::SuperMethod { dst, superclass: dst, receiver, name: self.rt.symbol(name) },
            node,
        );
        dst
    }

    /// Evaluates what a call needs, and gives the instruction that makes it.
    pub(super) fn prepare_call(&mut self, callee: NodeId, arguments: &[NodeId], dst: Reg) -> Op {
        let subject =
            if let Node::Property(receiver, _) = self.ast[callee] { receiver } else { callee };
        // In a chain of calls each result is moved into place, so that the frames do not pile up.
        let chained = matches!(self.ast[subject], Node::Call(..))
            .then(|| self.first_operand(subject, &[], dst));
        self.temporaries(FRAME_HEADER_SLOTS as u32);
        let base = self.next_free();
        if let Node::Super(name) = &self.ast[callee] {
            self.super_method(name, callee);
        } else {
            self.temporaries(u32::from(subject != callee));
            let reg = self.temporary();
            match chained {
                Some(result) => self.emit_move(reg, result, subject),
                None => self.evaluate(subject, reg),
            }
        }
        self.push_all(arguments);
        let count = self.next_free().0 - base.0 - 1;
        // Calling a class moves the arguments up by one, to make room for the new instance.
        self.temporary();
        match &self.ast[callee] {
            Node::Property(_, name) => {
                Op::Invoke { dst, base, count, site: PropertySite::new(self.rt.symbol(name)) }
            }
            other => Op::Call {
                receivers: matches!(other, Node::Super(_)).into(),
                dst,
                base,
                count,
                target: Box::default(),
            },
        }
    }
}
