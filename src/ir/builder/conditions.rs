//! Truth and equality.

use super::arithmetic::Expected;
use super::*;
use crate::bytecode::Jump;
use steelhead_runtime::{BinaryOp, Native, Str, ops};

/// Kinds whose values equal only themselves, and that a tag alone tells apart.
const BY_IDENTITY: Kinds = Kinds::NIL.or(Kinds::INSTANCE).or(Kinds::CLOSURE);

impl Builder<'_> {
    /// Where one side is a value that equals only itself, the bits decide, whatever the other is.
    pub(super) fn equality_with_constant(
        &mut self,
        op: BinaryOp,
        left: Id,
        right: Id,
    ) -> Option<Id> {
        let bools = if self.rt.rules.bools_equal_numbers { Kinds::NONE } else { Kinds::BOOL };
        let is_unique = |value: Id| {
            self.graph.kinds(value).only(BY_IDENTITY | Kinds::CLASS | bools)
                || self.graph[value].op == Op::AsciiString
        };
        let is_same_builtin = left == right
            && self.constant_value(left).is_some_and(|value| value.cast::<Native>().is_some());
        if is_unique(left) || is_unique(right) || is_same_builtin {
            let (left, right) = (self.boxed(left), self.boxed(right));
            return Some(self.compare(op, left, right));
        }
        let is_literal = |value| self.constant_value(value).and_then(Value::cast::<Str>).is_some();
        let (any, string) = if is_literal(right) {
            (left, right)
        } else {
            is_literal(left).then_some((right, left))?
        };
        Some(self.equals_string(op, any, string))
    }

    fn equals_string(&mut self, op: BinaryOp, any: Id, string: Id) -> Id {
        self.poll_unless_short(string);
        let any = self.boxed(any);
        let equal = self.emit(Op::EqualsString, &[any, string], Type::BOOL);
        if op == BinaryOp::Eq { equal } else { self.not(equal) }
    }

    pub(super) fn equality(&mut self, op: BinaryOp, left: Expected, right: Expected) -> Option<Id> {
        if (left.1, right.1) == (Kinds::TUPLE, Kinds::TUPLE) {
            let equal = self.tuples_equal(left.0, right.0);
            return Some(if op == BinaryOp::Eq { equal } else { self.not(equal) });
        }
        for ((value, kinds), (other, _)) in [(right, left), (left, right)] {
            if kinds == Kinds::STRING {
                let string = self.object(value, Kinds::STRING);
                return Some(self.equals_string(op, other, string));
            } else if kinds.only(BY_IDENTITY)
                || kinds == Kinds::BOOL && !self.rt.rules.bools_equal_numbers
            {
                let as_expected = self.is_kind(value, kinds);
                self.guard(as_expected, as_expected, ExitReason::Type);
                let (value, other) = (self.boxed(value), self.boxed(other));
                return Some(self.compare(op, value, other));
            }
        }
        None
    }

    /// Emits nothing if it gives `None`.
    pub(super) fn truth(&mut self, (value, kinds): Expected) -> Option<Id> {
        let can_be_empty = self.rt.rules.false_when_empty;
        if let Some(constant) =
            self.constant_value(value).filter(|constant| !constant.is(Kinds::LIST))
        {
            return Some(self.graph.bool(ops::truthy(self.rt, constant)));
        } else if kinds == Kinds::BOOL {
            return Some(self.unbox(value, Type::BOOL));
        } else if kinds.only(can_be_empty) && self.graph[value].ty.rep == Rep::Unsigned {
            let bits = self.low_word(value);
            return Some(self.compare_to(BinaryOp::Ne, bits, 0));
        } else if kinds.only(Kinds::I64 & can_be_empty) {
            let number = self.int(value, kinds);
            return Some(self.compare_to(BinaryOp::Ne, number, 0));
        } else if kinds.only(Kinds::FLOAT & can_be_empty) {
            let (number, zero) = (self.unbox(value, Type::FLOAT), self.graph.float(0.0));
            return Some(self.compare(BinaryOp::Ne, number, zero));
        }
        let possible = self.graph.kinds(value);
        if (possible & can_be_empty).intersects(Kinds::STRING | Kinds::LIST | Kinds::TUPLE) {
            return None;
        }
        // Only a few values are false, and each has bits of its own.
        let zeros = [Value::small(0), Value::float(0.0), Value::float(-0.0)]
            .into_iter()
            .filter(|zero| zero.is(can_be_empty));
        let mut truth = self.graph.bool(true);
        for falsy in [Value::NIL, Value::FALSE].into_iter().chain(zeros) {
            let differs = self.compare_bits(BinaryOp::Ne, value, falsy);
            truth = self.logic(BinaryOp::BitAnd, truth, differs);
        }
        Some(truth)
    }

    pub(super) fn jump_on_truth(&mut self, value: Id, when: bool, to: Jump) {
        let is_known = self.graph[value].ty.rep != Rep::Tagged;
        let Some(specialise) = (if is_known { Some(true) } else { self.may_specialise() }) else {
            return;
        };
        let kinds = self.expected(value, self.instr().feedback.kinds((Kinds::BOOL, Kinds::NONE)).0);
        let object = kinds - Kinds::NIL;
        let always_true =
            (Kinds::INSTANCE | Kinds::CLOSURE | Kinds::LIST | Kinds::MAP | Kinds::TUPLE)
                - self.rt.rules.false_when_empty;
        if specialise && object.only(always_true) && object.names().count() == 1 {
            // A link that may be nil: the check of its kind also serves the code that follows it.
            let is_nil = self.compare_bits(BinaryOp::Eq, value, Value::NIL);
            let mut if_nil = self.branch(is_nil, false);
            if self.path.is_some() {
                self.object(value, object);
            }
            if !when {
                std::mem::swap(&mut self.path, &mut if_nil);
            }
            self.jump(to);
            self.path = if_nil;
            return;
        }
        let truth = specialise.then(|| self.truth((value, kinds))).flatten();
        let truth = truth.unwrap_or_else(|| self.generic(&[value], Writes::Nothing, Kinds::BOOL));
        self.jump_if(truth, when, to);
    }
}
