//! Adding instructions, and the small vocabulary that the rest of the builder is written in.

use super::*;
use crate::ir::fold::fold;
use crate::ir::helpers::Helper;
use steelhead_runtime::{BinaryOp, ObjectKind, Unpacked};

type MakeState<Builder> = fn(&mut Builder) -> StateId;

impl Builder<'_> {
    pub(super) fn add(
        &mut self,
        op: Op,
        args: &[Id],
        ty: Type,
        exit: Option<(ExitReason, MakeState<Self>)>,
    ) -> Id {
        // The state is made only if the check survives folding.
        let placeholder =
            exit.map(|(reason, _)| Exit { state: StateId(0), reason, hoisted: false });
        let mut inst = Inst { op, args: args.into(), ty, exit: placeholder, site: self.site };
        if let Some(simpler) = fold(&mut self.graph, &mut inst) {
            return simpler;
        }
        if let (Some(kept), Some((_, make_state))) = (&mut inst.exit, exit) {
            kept.state = make_state(self);
        }
        args.iter().for_each(|&arg| self.observe(arg));
        if op.writes() != Writes::Nothing {
            self.path_mut().checkpoint = None;
            self.watch_columns(op);
        }
        let (id, block) = (self.graph.add(inst), self.path().block);
        self.graph[block].insts.push(id);
        id
    }

    pub(super) fn emit(&mut self, op: Op, args: &[Id], ty: Type) -> Id {
        self.add(op, args, ty, None)
    }

    /// An instruction that makes a check. It must come before any effect of its bytecode.
    pub(super) fn emit_checked(&mut self, op: Op, args: &[Id], ty: Type, reason: ExitReason) -> Id {
        self.add(op, args, ty, Some((reason, Self::checkpoint)))
    }

    /// An instruction that fails only in ways that cannot be caught, and so keeps nothing alive.
    pub(super) fn emit_stoppable(&mut self, op: Op, args: &[Id], ty: Type) -> Id {
        self.add(op, args, ty, Some((ExitReason::Failure, |this| this.state(|_, _| Vec::new()))))
    }

    /// Notes that something other than a register now holds `value`.
    pub(super) fn observe(&mut self, value: Id) {
        self.private_objects.remove(&self.graph.unboxed(value));
    }

    /// The value must stay alive for as long as the code can run.
    pub(super) fn constant(&mut self, value: Value) -> Id {
        match (value.unpack(), value.as_object()) {
            (Unpacked::Int(number), _) => self.graph.int(number),
            (Unpacked::BigInt(_), _) if let Some(word) = value.as_unsigned() => {
                self.graph.constant(word, Type::UNSIGNED)
            }
            (Unpacked::Float(number), _) => self.graph.float(number),
            (Unpacked::Bool(truth), _) => self.graph.bool(truth),
            (Unpacked::String(text), _) if text.byte_len() == 1 => {
                let code = self.graph.int(text.as_str().as_bytes()[0].into());
                self.graph.ascii_string(code)
            }
            (_, Some(object)) => {
                self.graph.constant(object.address() as u64, Type::object(value.kind()))
            }
            (_, None) => self.graph.constant(value.bits(), Type::tagged(value.kind())),
        }
    }

    pub(super) fn address<T>(&mut self, pointer: *const T) -> Id {
        self.graph.constant(pointer as u64, Type::RAW)
    }

    pub(super) fn boxed(&mut self, value: Id) -> Id {
        self.graph.boxed(value)
    }

    pub(super) fn all_boxed(&mut self, values: &[Id]) -> Vec<Id> {
        values.iter().map(|&value| self.boxed(value)).collect()
    }

    /// What to expect of an operand: what is known of it, narrowed by what its site has seen.
    pub(super) fn expected(&self, value: Id, seen: Kinds) -> Kinds {
        let known = self.graph.kinds(value);
        let is_open =
            matches!(self.graph[self.graph.unboxed(value)].ty.rep, Rep::Tagged | Rep::Unsigned);
        let kinds = if is_open && known.intersects(seen) { known & seen } else { known };
        let is_mixed = kinds.only(Kinds::I64 | Kinds::FLOAT)
            && kinds.intersects(Kinds::I64)
            && kinds.intersects(Kinds::FLOAT);
        // A guess at such an item would be wrong every few rounds, and cost more than it saves.
        let source = &self.graph[self.graph.origin(value)];
        let alternates = matches!(source.op, Op::Load(_)) && self.graph[source.site].alternates;
        if is_mixed && !alternates && self.guess() { Kinds::FLOAT } else { kinds }
    }

    pub(super) fn unbox(&mut self, value: Id, ty: Type) -> Id {
        let boxed = self.boxed(value);
        let result = if ty.rep == Rep::Int { Type::INT } else { ty };
        let unboxed = self.emit_checked(Op::Unbox(ty.kinds), &[boxed], result, ExitReason::Type);
        // A check that is sure to fail teaches nothing, and must not disguise the value.
        if self.graph[value].ty.rep == Rep::Tagged { self.replace(value, unboxed) } else { unboxed }
    }

    pub(super) fn object(&mut self, value: Id, kind: Kinds) -> Id {
        self.unbox(value, Type::object(kind))
    }

    pub(super) fn int(&mut self, value: Id, seen: Kinds) -> Id {
        self.unbox(
            value,
            if seen.intersects(Kinds::WIDE_INT) { Type::INT } else { Type::INLINE_INT },
        )
    }

    /// A number as a float.
    pub(super) fn float(&mut self, value: Id, seen: Kinds) -> Id {
        let number = match seen {
            Kinds::FLOAT => return self.unbox(value, Type::FLOAT),
            _ if seen.only(Kinds::I64) => self.int(value, seen),
            _ => self.boxed(value),
        };
        self.emit_checked(Op::ToFloat, &[number], Type::FLOAT, ExitReason::Type)
    }

    /// Says more about a value than its type does, on this path.
    pub(super) fn refine(&mut self, value: Id, kinds: Kinds) -> Id {
        let ty = self.graph[value].ty;
        if ty.rep != Rep::Tagged || !ty.kinds.intersects(kinds) {
            return value;
        }
        let refined = self.emit(Op::Refine, &[value], Type::tagged(ty.kinds & kinds));
        self.replace(value, refined)
    }

    pub(super) fn is_kind(&mut self, value: Id, kinds: Kinds) -> Id {
        let value = self.boxed(value);
        self.emit(Op::IsKind(kinds), &[value], Type::BOOL)
    }

    pub(super) fn compare(&mut self, op: BinaryOp, left: Id, right: Id) -> Id {
        self.emit(Op::Compare(op), &[left, right], Type::BOOL)
    }

    pub(super) fn compare_to(&mut self, op: BinaryOp, left: Id, right: i64) -> Id {
        let right = self.graph.int(right);
        self.compare(op, left, right)
    }

    /// Compares the bits of a value with those of `nil`, unset or the like.
    pub(super) fn compare_bits(&mut self, op: BinaryOp, value: Id, other: Value) -> Id {
        let other = self.constant(other);
        let (value, other) = (self.boxed(value), self.boxed(other));
        self.compare(op, value, other)
    }

    pub(super) fn logic(&mut self, op: BinaryOp, left: Id, right: Id) -> Id {
        self.emit(Op::Logic(op), &[left, right], Type::BOOL)
    }

    pub(super) fn not(&mut self, truth: Id) -> Id {
        let one = self.graph.bool(true);
        self.logic(BinaryOp::BitXor, truth, one)
    }

    pub(super) fn select(&mut self, condition: Id, if_true: Id, if_false: Id) -> Id {
        let ty = Type {
            kinds: self.graph.kinds(if_true) | self.graph.kinds(if_false),
            ..self.graph[if_true].ty
        };
        self.emit(Op::Select, &[condition, if_true, if_false], ty)
    }

    /// Arithmetic that cannot overflow, or may wrap.
    pub(super) fn int_op(&mut self, op: IntOp, left: Id, right: Id) -> Id {
        self.emit(Op::Int(op), &[left, right], Type::INT)
    }

    /// Gives `value` back, for use by whatever relies on the condition.
    pub(super) fn guard(&mut self, value: Id, condition: Id, reason: ExitReason) -> Id {
        self.emit_checked(Op::Guard, &[value, condition], self.graph[value].ty, reason)
    }

    /// Checks that a tagged value is not unset.
    pub(super) fn guard_set(&mut self, value: Id, reason: ExitReason) -> Id {
        let is_set = self.compare_bits(BinaryOp::Ne, value, Value::UNSET);
        let ty = self.graph[value].ty;
        let kinds = if ty.kinds == Kinds::UNSET { Kinds::ANY } else { ty.kinds } - Kinds::UNSET;
        self.emit_checked(Op::Guard, &[value, is_set], Type { kinds, ..ty }, reason)
    }

    pub(super) fn load(&mut self, access: Access, address: &[Id], ty: Type) -> Id {
        self.emit(Op::Load(access), address, ty)
    }

    /// Loads what a script has stored.
    pub(super) fn load_value(&mut self, access: Access, address: &[Id]) -> Id {
        self.load(access, address, Type::tagged(Kinds::ANY - Kinds::UNSET))
    }

    /// Stores a value in `owner`, at an address within it or its buffer.
    pub(super) fn store_value(&mut self, access: Access, address: &[Id], owner: Id, value: Id) {
        let value = self.boxed(value);
        self.emit(Op::Store(access), &[address, &[value]].concat(), Type::NOTHING);
        // Boxing an int cannot fail, so past the memory limit it only asks the script to stop. In a
        // loop that does not poll, the barrier is what notices.
        if !self.request.polls && self.graph.kinds(value).intersects(Kinds::WIDE_INT) {
            self.emit_stoppable(Op::WriteBarrier, &[owner, value], Type::NOTHING);
        } else {
            self.emit(Op::WriteBarrier, &[owner, value], Type::NOTHING);
        }
    }

    pub(super) fn allocate(&mut self, allocation: Allocation, contents: &[Id]) -> Id {
        let ty = Type::object(allocation.kind.kinds());
        self.graph.allocations.push(allocation);
        self.emit_stoppable(Op::Allocate(self.graph.allocations.len() as u32 - 1), contents, ty)
    }

    /// An object that is its header, and then `contents` from `first_offset` to its end.
    pub(super) fn allocate_plain(
        &mut self,
        kind: ObjectKind,
        word: usize,
        first_offset: usize,
        contents: &[Id],
    ) -> Id {
        let bytes = first_offset + contents.len() * size_of::<Value>();
        self.allocate(
            Allocation {
                kind,
                bytes,
                form: None,
                word: word as u32,
                shape: None,
                fields: Vec::new(),
                first_offset,
            },
            contents,
        )
    }

    pub(super) fn call_helper(
        &mut self,
        helper: Helper,
        writes: Writes,
        args: &[Id],
        kinds: Kinds,
    ) -> Id {
        self.emit_fallible(Op::Call(Callee::Helper(helper, writes)), args, Type::tagged(kinds))
    }

    /// The current instruction's generic form.
    pub(super) fn generic(&mut self, operands: &[Id], writes: Writes, kinds: Kinds) -> Id {
        let mut args = vec![self.address(self.instr())];
        args.extend(self.all_boxed(operands));
        self.call_helper(Helper::Generic, writes, &args, kinds)
    }

    pub(super) fn generic_value(&mut self, operands: &[Id], writes: Writes) -> Option<Id> {
        Some(self.generic(operands, writes, Kinds::ANY - Kinds::UNSET))
    }
}
