//! Assignment and declaration, with their patterns.

use super::variables::Store;
use super::*;
use crate::bytecode::{Arithmetic, PropertySite};
use crate::syntax::ast::Node;
use steelhead_runtime::BinaryOp;

impl Compiler<'_> {
    pub(super) fn declare_pattern(&mut self, pattern: NodeId, value: Option<NodeId>) {
        match (&self.ast[pattern], value.map(|value| &self.ast[value])) {
            (Node::Tuple(parts), Some(Node::Tuple(values))) if parts.len() == values.len() => {
                let first = self.push_all(values);
                self.bind_parts(parts, first);
            }
            (Node::Tuple(parts), None) => {
                parts.iter().for_each(|&part| self.declare_pattern(part, None))
            }
            _ => self.bind_pattern(pattern, |this, dst| match value {
                Some(value) => this.evaluate(value, dst),
                None => this.emit(Op::Constant { dst, value: Value::UNSET }, pattern),
            }),
        }
    }

    /// Declares a pattern's variables from the value that `fill` puts in a register.
    pub(super) fn bind_pattern(&mut self, pattern: NodeId, fill: impl FnOnce(&mut Self, Reg)) {
        let Node::Tuple(parts) = &self.ast[pattern] else { return self.declare(pattern, fill) };
        let src = self.temporary();
        fill(self, src);
        self.free_from(src);
        let first = self.unpack(src, parts, pattern);
        self.bind_parts(parts, first);
    }

    fn unpack(&mut self, src: Reg, parts: &[NodeId], node: NodeId) -> Reg {
        let count = parts.len() as u32;
        let first = self.temporaries(count);
        self.emit(Op::Unpack { src, first, count }, node);
        first
    }

    /// Declares each part from the topmost registers, which start at `first`.
    pub(super) fn bind_parts(&mut self, parts: &[NodeId], first: Reg) {
        let mut any_local = false;
        for (&part, reg) in parts.iter().zip(first.span(parts.len() as u32)) {
            match &self.ast[part] {
                Node::Tuple(inner) => {
                    let inner_first = self.unpack(reg, inner, part);
                    self.bind_parts(inner, inner_first);
                    any_local |= self.next_free() != inner_first;
                }
                _ if self.names[self.variable_of(part)].is_file_level => {
                    self.write(self.variable_of(part), reg, part, Store::Declaration)
                }
                _ => {
                    self.adopt(self.variable_of(part), reg, self.ast.span(part));
                    any_local = true;
                }
            }
        }
        if !any_local {
            self.free_from(first);
        }
    }

    pub(super) fn assign(&mut self, target: NodeId, value: NodeId, dst: Option<Reg>) {
        let src = match (&self.ast[target], &self.ast[value]) {
            (Node::Tuple(targets), Node::Tuple(values))
                if targets.len() == values.len() && dst.is_none() =>
            {
                let first = self.push_all(values);
                return self.store_parts(targets, first);
            }
            (Node::Variable(_), _) => {
                let home = self.register_of(self.variable_of(target));
                let src = home
                    .inspect(|&home| self.evaluate(value, home))
                    .unwrap_or_else(|| self.register(value));
                self.store(target, src);
                src
            }
            (&Node::Index(container, index), _) => {
                let container = self.stable_register(container, &[index, value]);
                let (index, src) = (self.stable_register(index, &[value]), self.register(value));
                self.emit(Op::SetIndex { container, index, src }, target);
                src
            }
            (&Node::Property(receiver, ref name), _) => {
                let (receiver, src) =
                    (self.stable_register(receiver, &[value]), self.register(value));
                self.emit(
                    Op::SetProperty {
                        receiver,
                        src,
                        site: PropertySite::new(self.rt.symbol(name)),
                    },
                    target,
                );
                src
            }
            _ => {
                let src = self.push(value);
                self.store(target, src);
                src
            }
        };
        dst.into_iter().for_each(|dst| self.emit_move(dst, src, target));
    }

    fn store_parts(&mut self, targets: &[NodeId], first: Reg) {
        for (&target, src) in targets.iter().zip(first.span(targets.len() as u32)) {
            self.scoped(|this| this.store(target, src));
        }
    }

    /// Assigns a value that has been evaluated already.
    fn store(&mut self, target: NodeId, src: Reg) {
        match self.ast[target] {
            Node::Tuple(ref targets) => {
                let first = self.unpack(src, targets, target);
                self.store_parts(targets, first);
            }
            Node::Index(container, index) => {
                let (container, index) =
                    (self.stable_register(container, &[index]), self.register(index));
                self.emit(Op::SetIndex { container, index, src }, target);
            }
            Node::Property(receiver, ref name) => {
                let receiver = self.register(receiver);
                self.emit(
                    Op::SetProperty {
                        receiver,
                        src,
                        site: PropertySite::new(self.rt.symbol(name)),
                    },
                    target,
                );
            }
            _ => self.write(self.variable_of(target), src, target, Store::Assignment),
        }
    }

    pub(super) fn update(
        &mut self,
        op: BinaryOp,
        target: NodeId,
        value: NodeId,
        dst: Option<Reg>,
        node: NodeId,
    ) {
        let combine = |this: &mut Self, result: Reg, old: Reg| {
            let right = this.operand(value);
            this.emit(Op::binary(op, result, old, right), node);
            result
        };
        let src = match self.ast[target] {
            Node::Index(container, index) => {
                let container = self.stable_register(container, &[index, value]);
                let (index, item) = (self.stable_register(index, &[value]), self.temporary());
                self.emit(
                    Op::GetIndex(Arithmetic { dst: item, left: container, right: index }),
                    target,
                );
                let src = combine(self, item, item);
                self.emit(Op::SetIndex { container, index, src }, target);
                src
            }
            Node::Property(receiver, ref name) => {
                let (receiver, field) =
                    (self.stable_register(receiver, &[value]), self.temporary());
                let name = self.rt.symbol(name);
                self.emit(
                    Op::GetProperty { dst: field, receiver, site: PropertySite::new(name) },
                    target,
                );
                let src = combine(self, field, field);
                self.emit(Op::SetProperty { receiver, src, site: PropertySite::new(name) }, target);
                src
            }
            _ => {
                let old = self.stable_register(target, &[value]);
                let src =
                    combine(self, self.register_of(self.variable_of(target)).unwrap_or(old), old);
                self.store(target, src);
                src
            }
        };
        dst.into_iter().for_each(|dst| self.emit_move(dst, src, target));
    }
}
