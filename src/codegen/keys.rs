//! Hashing and comparing the common keys: the machine's side of `runtime/src/ops/key.rs`.
//!
//! The hashes are the runtime's, bit for bit. A comparison shows only that two keys are equal,
//! never that they are not. Whatever is rare goes to a block called `unsure`, which asks the
//! runtime.

use super::emit::Emitter;
use super::lower::Lowering;
use crate::ir::{Access, Graph, Id, Memory, ROUNDER, Rep};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use steelhead_runtime::{Header, Kinds, Tag, Tuple, WideInt, ops};

/// What the stub gives for a key that it cannot deal with. A key that does have this word only
/// takes the slow path.
const NO_WORD: u64 = i64::MIN as u64;
/// Below this, adding `ROUNDER` rounds a float to a whole number.
const LARGEST_ROUNDED: f64 = (1_u64 << 51) as f64;

/// What is known of a key, or of an item, before the code runs.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Known {
    InlineInt,
    Int,
    Float,
    String,
    Tuple,
    /// An inline int, nil, a bool or an instance, whose word follows from its bits.
    Payload,
    Nothing,
}

#[derive(Clone, Copy)]
pub(super) struct Key {
    pub known: Known,
    pub tagged: Value,
    /// The tagged value again, unless it is known to be an int, a float, a string or a tuple.
    pub unboxed: Value,
}

impl Known {
    pub fn of(graph: &Graph, value: Id) -> Known {
        let ty = graph[graph.unboxed(value)].ty;
        match (ty.rep, ty.kinds) {
            (Rep::Int, Kinds::INLINE_INT) => Known::InlineInt,
            (Rep::Int, _) => Known::Int,
            (Rep::Float, _) => Known::Float,
            (Rep::Object, Kinds::STRING) => Known::String,
            (Rep::Object, Kinds::TUPLE) => Known::Tuple,
            (_, kinds)
                if kinds.only(Kinds::INLINE_INT | Kinds::NIL | Kinds::BOOL | Kinds::INSTANCE) =>
            {
                Known::Payload
            }
            _ => Known::Nothing,
        }
    }

    /// Whether an item like this is hashed and compared with no stub.
    pub fn is_simple(self) -> bool {
        !matches!(self, Known::String | Known::Tuple | Known::Nothing)
    }
}

impl Key {
    pub fn any(tagged: Value) -> Key {
        Key { known: Known::Nothing, tagged, unboxed: tagged }
    }
}

impl Lowering<'_> {
    pub(super) fn key(&mut self, value: Id, tagged: Value) -> Key {
        match Known::of(self.graph, value) {
            known @ (Known::Payload | Known::Nothing) => Key { known, ..Key::any(tagged) },
            known => Key { known, tagged, unboxed: self.value(self.graph.unboxed(value)) },
        }
    }
}

impl Emitter<'_> {
    pub fn hash_word(&mut self, word: Value) -> Value {
        let product = self.times(word, ops::HASH_MULTIPLIER);
        self.ins().ushr_imm_u(product, 32)
    }

    pub fn fold_halves(&mut self, word: Value) -> Value {
        let upper = self.ins().ushr_imm_u(word, 32);
        self.ins().bxor(word, upper)
    }

    fn times(&mut self, word: Value, multiplier: u64) -> Value {
        let multiplier = self.word(multiplier);
        self.ins().imul(word, multiplier)
    }

    pub fn has_payload_word(&mut self, tagged: Value) -> Value {
        let tag = self.tag(tagged);
        self.compare_to(IntCC::UnsignedLessThanOrEqual, tag, Tag::Instance as u64)
    }

    fn payload_word(&mut self, tagged: Value) -> Value {
        let (payload, tag) = (self.unboxed(tagged, Rep::Int, Kinds::INLINE_INT), self.tag(tagged));
        let tag = self.ins().uextend(I64, tag);
        let distance = self.times(tag, ops::TAG_MULTIPLIER);
        self.ins().iadd(payload, distance)
    }

    /// What an item adds to its tuple's sum.
    fn term(&mut self, word: Value, multiplier: Value) -> Value {
        let upper = self.ins().sshr_imm_u(word, 32);
        let word = self.ins().iadd(word, upper);
        self.ins().imul(word, multiplier)
    }

    /// Whether a float is whole is hard to predict, so this does not branch on that.
    fn float_word(&mut self, number: Value, unsure: Block) -> Value {
        let (magnitude, largest) = (self.ins().fabs(number), self.ins().f64const(LARGEST_ROUNDED));
        let can_round = self.ins().fcmp(FloatCC::GreaterThan, largest, magnitude);
        self.leave_unless(can_round, unsure);
        let rounder = self.ins().f64const(ROUNDER);
        let sum = self.ins().fadd(number, rounder);
        let rounded = self.ins().fsub(sum, rounder);
        let [bits, sum_bits, rounded_bits] =
            [number, sum, rounded].map(|float| self.float_bits(float));
        let whole = self.add_constant(sum_bits, -(ROUNDER.to_bits() as i64));
        let not_whole = self.fold_halves(bits);
        // The signs are left out, as they differ for -0.0.
        let difference = self.ins().bxor(bits, rounded_bits);
        let difference = self.ins().ishl_imm_u(difference, 1);
        self.ins().select(difference, not_whole, whole)
    }

    /// Of a key that is not a tuple, or of an item.
    pub fn key_word(&mut self, key: Key, unsure: Block) -> Value {
        let by_stub = |out: &mut Self| {
            let word = out.call_stub(out.target.stubs.key_word, &[key.tagged]);
            let has_none = out.compare_to(IntCC::Equal, word, NO_WORD);
            out.leave_if(has_none, unsure);
            word
        };
        let known_hash = |out: &mut Self, string, unhashed| {
            let hash = out.known_hash(string);
            out.leave_unless(hash, unhashed);
            hash
        };
        match key.known {
            Known::InlineInt | Known::Int => key.unboxed,
            Known::Float => self.float_word(key.unboxed, unsure),
            Known::Payload => self.payload_word(key.tagged),
            Known::String => self.usually(|out, rare| known_hash(out, key.unboxed, rare), by_stub),
            Known::Tuple => by_stub(self),
            Known::Nothing => {
                let payload = |out: &mut Self, rare| {
                    let has_payload = out.has_payload_word(key.tagged);
                    out.leave_unless(has_payload, rare);
                    out.payload_word(key.tagged)
                };
                let hashed_string = |out: &mut Self, rare| {
                    let string = out.object_of_kind(key.tagged, Kinds::STRING, rare);
                    known_hash(out, string, rare)
                };
                self.usually(payload, |out| out.usually(hashed_string, by_stub))
            }
        }
    }

    pub fn hash_items(&mut self, items: &[Key], unsure: Block) -> Value {
        let mut sum = self.word((items.len() as u64).wrapping_mul(ops::HASH_MULTIPLIER));
        for (&item, &multiplier) in items.iter().zip(&ops::ITEM_MULTIPLIERS) {
            let word = self.key_word(item, unsure);
            let multiplier = self.word(multiplier);
            let term = self.term(word, multiplier);
            sum = self.ins().iadd(sum, term);
        }
        self.ins().ushr_imm_u(sum, 32)
    }

    pub fn hash_tuple(&mut self, tuple: Value, unsure: Block) -> Value {
        let sum =
            self.sum_of_words(tuple, unsure, |out, item| out.key_word(Key::any(item), unsure));
        self.ins().ushr_imm_u(sum, 32)
    }

    fn sum_of_words(
        &mut self,
        tuple: Value,
        unsure: Block,
        word: impl FnOnce(&mut Self, Value) -> Value,
    ) -> Value {
        let length = self.quick_length(tuple, unsure);
        let (start, bytes) = (self.times(length, ops::HASH_MULTIPLIER), self.item_bytes(length));
        let [sum] = self.for_each_word(bytes, [start], |out, offset, [sum]| {
            let item = out.word_at(tuple, Tuple::FIXED_BYTES, offset);
            let word = word(out, item);
            let multipliers = out.address(ops::ITEM_MULTIPLIERS.as_ptr() as usize);
            let multiplier = out.word_at(multipliers, 0, offset);
            let term = out.term(word, multiplier);
            [out.ins().iadd(sum, term)]
        });
        sum
    }

    pub fn tuple_length(&mut self, tuple: Value) -> Value {
        self.read(Access::u32(Memory::Immutable, Header::WORD), &[tuple])
    }

    /// Goes to `unsure` for a tuple that is empty, or so long that work on it must be stoppable.
    fn quick_length(&mut self, tuple: Value, unsure: Block) -> Value {
        let length = self.tuple_length(tuple);
        self.require_quick(length, unsure);
        length
    }

    pub fn require_quick(&mut self, length: Value, unsure: Block) {
        let (last, most) = (self.add_constant(length, -1), ops::ITEM_MULTIPLIERS.len() as u64);
        let is_quick = self.compare_to(IntCC::UnsignedLessThan, last, most);
        self.leave_unless(is_quick, unsure);
    }

    pub fn item_bytes(&mut self, length: Value) -> Value {
        self.ins().ishl_imm_u(length, i64::from(size_of::<u64>().ilog2()))
    }

    /// Goes to `otherwise` unless the value is an object of this kind.
    pub fn object_of_kind(&mut self, tagged: Value, kind: Kinds, otherwise: Block) -> Value {
        self.require_kinds(tagged, kind, otherwise);
        self.object_address(tagged)
    }

    /// Carries on if the bits are equal, or else if `otherwise` does. That runs in `block`.
    pub fn unless_identical(
        &mut self,
        [left, right]: [Value; 2],
        block: Block,
        otherwise: impl FnOnce(&mut Self),
    ) {
        let (same, differ) = (self.block(), self.ins().icmp(IntCC::NotEqual, left, right));
        self.branch(differ, block, same);
        self.switch_to(block);
        otherwise(self);
        self.jump(same, &[]);
        self.switch_to(same);
    }

    pub fn require_same_key(&mut self, found: Value, key: Key, unsure: Block) {
        if matches!(key.known, Known::InlineInt | Known::Payload) {
            return self.require_equal(found, key.tagged, unsure);
        }
        let other_bits = self.cold_block();
        self.unless_identical([found, key.tagged], other_bits, |out| match key.known {
            Known::Int => {
                let wide = out.object_of_kind(found, Kinds::WIDE_INT, unsure);
                let number = out.load(I64, wide, WideInt::VALUE);
                out.require_equal(number, key.unboxed, unsure);
            }
            Known::Float => {
                out.require_kinds(found, Kinds::INLINE_INT, unsure);
                let whole = out.unboxed(found, Rep::Int, Kinds::INLINE_INT);
                let number = out.ins().fcvt_from_sint(F64, whole);
                let is_same = out.ins().fcmp(FloatCC::Equal, number, key.unboxed);
                out.leave_unless(is_same, unsure);
            }
            _ => {
                let is_same = out.call_stub(out.target.stubs.same_key, &[found, key.tagged]);
                out.leave_unless(is_same, unsure);
            }
        });
    }

    pub fn require_same_items(&mut self, found: Value, items: &[Key], unsure: Block) {
        let tuple = self.object_of_kind(found, Kinds::TUPLE, unsure);
        let (length, wanted) = (self.tuple_length(tuple), self.address(items.len()));
        self.require_equal(length, wanted, unsure);
        for (offset, &item) in (Tuple::FIXED_BYTES..).step_by(size_of::<u64>()).zip(items) {
            let found = self.load(I64, tuple, offset);
            self.require_same_key(found, item, unsure);
        }
    }

    /// The length of `tuple` must be known to be quick.
    pub fn require_same_tuple(
        &mut self,
        found: Value,
        tuple: Value,
        unsure: Block,
        require_same: impl FnOnce(&mut Self, [Value; 2]),
    ) {
        let tuples = [self.object_of_kind(found, Kinds::TUPLE, unsure), tuple];
        let lengths = tuples.map(|tuple| self.tuple_length(tuple));
        self.require_equal(lengths[0], lengths[1], unsure);
        let bytes = self.item_bytes(lengths[0]);
        self.for_each_word(bytes, [], |out, offset, []| {
            let items = tuples.map(|tuple| out.word_at(tuple, Tuple::FIXED_BYTES, offset));
            require_same(out, items);
            []
        });
    }

    /// What `answer` gives, or `fallback` if it goes to the block that it is given.
    pub fn or_else(
        &mut self,
        fallback: u64,
        answer: impl FnOnce(&mut Self, Block) -> Value,
    ) -> Value {
        self.usually(answer, |out| out.word(fallback))
    }
}

/// The word of a float, a string, or a tuple with no tuple in it.
pub(super) fn key_word_stub(out: &mut Emitter, params: &[Value]) -> Value {
    let float_or_string = |out: &mut Emitter, tagged, unsure| {
        out.first_of(|out, done| {
            let is_float = out.is_float(tagged);
            out.case(is_float, done, |out| {
                let number = out.unboxed(tagged, Rep::Float, Kinds::FLOAT);
                out.float_word(number, unsure)
            });
            let string = out.object_of_kind(tagged, Kinds::STRING, unsure);
            out.hash_string(string, unsure)
        })
    };
    out.or_else(NO_WORD, |out, unsure| {
        out.first_of(|out, done| {
            let other = out.block();
            let tuple = out.object_of_kind(params[0], Kinds::TUPLE, other);
            let sum = out.sum_of_words(tuple, unsure, |out, item| {
                out.first_of(|out, done| {
                    let has_payload = out.has_payload_word(item);
                    out.case(has_payload, done, |out| out.payload_word(item));
                    float_or_string(out, item, unsure)
                })
            });
            let word = out.ins().rotl_imm_u(sum, 32);
            out.jump(done, &[word]);
            out.switch_to(other);
            float_or_string(out, params[0], unsure)
        })
    })
}

/// One if the two are short strings with one text, or tuples whose items are that or identical.
pub(super) fn same_key_stub(out: &mut Emitter, params: &[Value]) -> Value {
    let same_strings = |out: &mut Emitter, both: [Value; 2], unsure| {
        let strings = both.map(|tagged| out.object_of_kind(tagged, Kinds::STRING, unsure));
        out.require_same_short_text(strings, unsure);
    };
    out.or_else(0, |out, unsure| {
        out.first_of(|out, done| {
            let is_string = out.has_tag(params[1], Tag::String);
            out.case(is_string, done, |out| {
                same_strings(out, [params[0], params[1]], unsure);
                out.word(1)
            });
            let tuple = out.object_of_kind(params[1], Kinds::TUPLE, unsure);
            out.quick_length(tuple, unsure);
            out.require_same_tuple(params[0], tuple, unsure, |out, items| {
                let differ = out.block();
                out.unless_identical(items, differ, |out| same_strings(out, items, unsure));
            });
            out.word(1)
        })
    })
}
