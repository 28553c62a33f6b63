//! `Op::Order`: comparing numbers, short strings and tuples of those, with no call of the runtime.
//!
//! Ints and floats are compared in line, and other items by a stub. NaN, wide ints, long strings,
//! lists, deep tuples and values that have no order all give `UNKNOWN_ORDER`.

use super::emit::Emitter;
use super::keys::Known;
use super::lower::Lowering;
use crate::ir::{Inst, Rep, UNKNOWN_ORDER};
use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use steelhead_runtime::{Kinds, Tag, Tuple};

impl Lowering<'_> {
    pub(super) fn order(&mut self, inst: &Inst, args: &[Value]) -> Value {
        let keys = [0, 1].map(|side| self.key(inst.args[side], args[side]));
        let (unboxed, out) = (keys.map(|key| key.unboxed), &mut self.out);
        let unknown = UNKNOWN_ORDER as u64;
        match keys.map(|key| key.known) {
            [Known::InlineInt | Known::Int, Known::InlineInt | Known::Int] => {
                out.order_of_ints(IntCC::SignedLessThan, unboxed)
            }
            [Known::Float, Known::Float] => {
                out.or_else(unknown, |out, unsure| out.order_of_floats(unboxed, unsure))
            }
            [Known::String, Known::String] => {
                out.or_else(unknown, |out, unsure| out.order_of_strings(unboxed, unsure))
            }
            [Known::Tuple, Known::Tuple] => out.or_else(unknown, |out, unsure| {
                out.order_of_tuples(unboxed, unsure, Emitter::order_of_items)
            }),
            _ => out.order_of_items([args[0], args[1]]),
        }
    }
}

impl Emitter<'_> {
    /// -1, 0 or 1, with no branch. `less` says whether they are signed.
    pub fn order_of_ints(&mut self, less: IntCC, [left, right]: [Value; 2]) -> Value {
        let below = self.ins().icmp(less, left, right);
        let above = self.ins().icmp(less.swap_args(), left, right);
        self.sign(above, below)
    }

    fn order_of_floats(&mut self, [left, right]: [Value; 2], has_nan: Block) -> Value {
        let is_unordered = self.ins().fcmp(FloatCC::Unordered, left, right);
        self.leave_if(is_unordered, has_nan);
        let below = self.ins().fcmp(FloatCC::GreaterThan, right, left);
        let above = self.ins().fcmp(FloatCC::GreaterThan, left, right);
        self.sign(above, below)
    }

    fn sign(&mut self, above: Value, below: Value) -> Value {
        let difference = self.ins().isub(above, below);
        self.ins().sextend(I64, difference)
    }

    fn order_of_tuples(
        &mut self,
        tuples: [Value; 2],
        unsure: Block,
        order_of_items: impl FnOnce(&mut Self, [Value; 2]) -> Value,
    ) -> Value {
        let lengths = tuples.map(|tuple| self.tuple_length(tuple));
        let common = self.ins().umin(lengths[0], lengths[1]);
        self.require_quick(common, unsure);
        let bytes = self.item_bytes(common);
        self.first_of(|out, done| {
            out.for_each_word(bytes, [], |out, offset, []| {
                let items = tuples.map(|tuple| out.word_at(tuple, Tuple::FIXED_BYTES, offset));
                let order = order_of_items(out, items);
                out.case(order, done, |_| order);
                []
            });
            out.order_of_ints(IntCC::SignedLessThan, lengths)
        })
    }

    fn both_inline_ints(&mut self, [left, right]: [Value; 2]) -> Value {
        let both = self.ins().bor(left, right);
        self.has_tag(both, Tag::Int)
    }

    fn order_of_items(&mut self, items: [Value; 2]) -> Value {
        let floats = |out: &mut Self, other| {
            let floats = items.map(|item| {
                out.require_kinds(item, Kinds::FLOAT, other);
                out.unboxed(item, Rep::Float, Kinds::FLOAT)
            });
            out.order_of_floats(floats, other)
        };
        self.first_of(|out, done| {
            let are_ints = out.both_inline_ints(items);
            out.case(are_ints, done, |out| out.order_of_ints(IntCC::SignedLessThan, items));
            out.usually(floats, |out| out.call_stub(out.target.stubs.order, &items))
        })
    }

    /// Of two values that are not tuples. An inline int is a float exactly.
    fn order_of_simple_items(&mut self, items: [Value; 2], unsure: Block) -> Value {
        self.first_of(|out, done| {
            let are_ints = out.both_inline_ints(items);
            out.case(are_ints, done, |out| out.order_of_ints(IntCC::SignedLessThan, items));
            let is_string = out.has_tag(items[0], Tag::String);
            out.case(is_string, done, |out| {
                let strings = items.map(|item| out.object_of_kind(item, Kinds::STRING, unsure));
                out.order_of_strings(strings, unsure)
            });
            let is_identical = out.ins().icmp(IntCC::Equal, items[0], items[1]);
            let equals_itself = out.has_payload_word(items[0]);
            let is_equal = out.ins().band(is_identical, equals_itself);
            out.case(is_equal, done, |out| out.word(0));
            let floats = items.map(|item| {
                let float = |out: &mut Self, int| {
                    out.require_kinds(item, Kinds::FLOAT, int);
                    out.unboxed(item, Rep::Float, Kinds::FLOAT)
                };
                out.usually(float, |out| {
                    out.require_kinds(item, Kinds::INLINE_INT, unsure);
                    let number = out.unboxed(item, Rep::Int, Kinds::INLINE_INT);
                    out.ins().fcvt_from_sint(F64, number)
                })
            });
            out.order_of_floats(floats, unsure)
        })
    }
}

pub(super) fn order_stub(out: &mut Emitter, params: &[Value]) -> Value {
    let both = [params[0], params[1]];
    out.or_else(UNKNOWN_ORDER as u64, |out, unsure| {
        out.first_of(|out, done| {
            let may_be_tuple = out.has_tag(both[0], Tag::OtherObject);
            out.case(may_be_tuple, done, |out| {
                let tuples = both.map(|tagged| out.object_of_kind(tagged, Kinds::TUPLE, unsure));
                out.order_of_tuples(tuples, unsure, |out, items| {
                    out.order_of_simple_items(items, unsure)
                })
            });
            out.order_of_simple_items(both, unsure)
        })
    })
}
