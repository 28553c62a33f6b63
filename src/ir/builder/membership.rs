//! The `in` operator, and tests of one character against a set.

use super::arithmetic::Expected;
use super::*;
use crate::ir::helpers::Helper;
use steelhead_runtime::{BinaryOp, Str, Tuple};

/// Up to this many constants are compared with one by one.
const LONGEST_INLINE_SEARCH: usize = 12;
/// A longer constant string is not made into a set, since compiling cannot be stopped.
const LONGEST_SET_TEXT: usize = 4000;

impl Builder<'_> {
    pub(super) fn contains(&mut self, (container, kinds): Expected, item: Expected) -> Id {
        if kinds == Kinds::MAP {
            return self.map_has(container, item);
        } else if let Some(found) =
            self.known_items(container).and_then(|items| self.is_among(item, &items))
        {
            return found;
        }
        let search = |this: &mut Self| {
            let args = this.all_boxed(&[item.0, container]);
            let found = this.call_helper(Helper::Contains, Writes::Nothing, &args, Kinds::BOOL);
            this.unbox(found, Type::BOOL)
        };
        match self
            .constant_value(container)
            .and_then(Value::cast::<Str>)
            .filter(|text| item.1 == Kinds::STRING && text.byte_len() <= LONGEST_SET_TEXT)
        {
            Some(text) => {
                let set =
                    text.as_str().bytes().filter(u8::is_ascii).fold(0, |set, code| set | 1 << code);
                self.is_in_ascii_set(item.0, set, search)
            }
            None if (kinds, item.1) == (Kinds::STRING, Kinds::STRING) => {
                self.has_anywhere(container, item.0, search)
            }
            None => search(self),
        }
    }

    /// Of a short tuple that is constant or made here, or a list that has only just been made.
    fn known_items(&mut self, container: Id) -> Option<Vec<Id>> {
        if let Some(tuple) = self.constant_value(container).and_then(Value::cast::<Tuple>) {
            let items = Some(tuple.items()).filter(|items| items.len() <= LONGEST_INLINE_SEARCH)?;
            return Some(items.iter().map(|&item| self.constant(item)).collect());
        }
        let (inst, is_latest) = (
            &self.graph[container],
            self.graph[self.path().block].insts.last() == Some(&container),
        );
        let is_known = inst.ty.kinds == Kinds::TUPLE || inst.ty.kinds == Kinds::LIST && is_latest;
        let is_known = is_known
            && matches!(inst.op, Op::Allocate(_))
            && inst.args.len() <= LONGEST_INLINE_SEARCH;
        is_known.then(|| inst.args.iter().map(|&item| self.graph.unboxed(item)).collect())
    }

    /// Emits nothing if it gives `None`.
    fn is_among(&mut self, (item, kinds): Expected, items: &[Id]) -> Option<Id> {
        let all_ints = kinds.only(Kinds::I64)
            && items.iter().all(|&other| self.graph[other].ty.rep == Rep::Int);
        let is_text = |&other: &Id| {
            self.constant_value(other).is_some_and(|value| value.is(Kinds::STRING | Kinds::NIL))
        };
        if !all_ints && !items.iter().all(is_text) {
            return None;
        }
        let (item, mut found) =
            (if all_ints { self.int(item, kinds) } else { item }, self.graph.bool(false));
        for &other in items {
            let equal = if all_ints {
                self.compare(BinaryOp::Eq, item, other)
            } else {
                self.equality_with_constant(BinaryOp::Eq, item, other)?
            };
            found = self.logic(BinaryOp::BitOr, found, equal);
        }
        Some(found)
    }

    /// For a string of one ASCII character, whether its bit is in `set`. `otherwise` deals with the rest.
    pub(super) fn is_in_ascii_set(
        &mut self,
        string: Id,
        set: u128,
        otherwise: impl FnOnce(&mut Self) -> Id,
    ) -> Id {
        let test = |this: &mut Self, character: Id| {
            let (code, low, high) = (
                this.graph[character].args[0],
                this.graph.int(set as i64),
                this.graph.int((set >> 64) as i64),
            );
            let (is_low, last_bit, one) =
                (this.compare_to(BinaryOp::Lt, code, 64), this.graph.int(63), this.graph.int(1));
            let (word, bit) =
                (this.select(is_low, low, high), this.int_op(IntOp::And, code, last_bit));
            let shifted = this.int_op(IntOp::Shr, word, bit);
            let member = this.int_op(IntOp::And, shifted, one);
            this.compare_to(BinaryOp::Ne, member, 0)
        };
        if self.graph[string].op == Op::AsciiString {
            return test(self, string);
        }
        let (string, mut arms) = (self.object(string, Kinds::STRING), Vec::new());
        let bytes = self.byte_length(string);
        let is_one_byte = self.compare_to(BinaryOp::Eq, bytes, 1);
        self.arm(&mut arms, is_one_byte, |this| {
            let (string, first) =
                (this.emit(Op::Refine, &[string], this.graph[string].ty), this.graph.int(0));
            let character = this.item(string, first);
            Some(test(this, character))
        });
        self.last_arm(&mut arms, |this| Some(otherwise(this)));
        self.join(arms).expect("neither arm ends its path")
    }
}
