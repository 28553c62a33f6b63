//! Hashing, comparing and searching short strings: the machine's side of
//! `runtime/src/object/string/short.rs`. Their text is padded with zeros to whole words.

use super::emit::Emitter;
use crate::ir::{Access, Memory};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I8X16, I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use steelhead_runtime::{Header, Str, ops};

/// The bytes that a search looks at in one round.
const LANES: i64 = 16;

impl Emitter<'_> {
    fn byte_length(&mut self, string: Value) -> Value {
        self.read(Access::u32(Memory::Immutable, Str::BYTES), &[string])
    }

    /// In bytes. Goes to `is_long` unless the string is short.
    pub fn short_length(&mut self, string: Value, is_long: Block) -> Value {
        let bytes = self.byte_length(string);
        let long = self.compare_to(IntCC::UnsignedGreaterThan, bytes, Str::LONGEST_SHORT as u64);
        self.leave_if(long, is_long);
        bytes
    }

    /// Zero if it is not known yet.
    pub fn known_hash(&mut self, string: Value) -> Value {
        self.read(Access::u32(Memory::Immutable, Header::WORD), &[string])
    }

    /// Goes to `unknown` for a long string that has not been hashed yet.
    pub fn hash_string(&mut self, string: Value, unknown: Block) -> Value {
        self.first_of(|out, done| {
            let known = out.known_hash(string);
            out.case(known, done, |_| known);
            let (bytes, multiplier) =
                (out.short_length(string, unknown), out.word(ops::HASH_MULTIPLIER));
            let [mixed] = out.for_each_word(bytes, [bytes], |out, offset, [mixed]| {
                let word = out.word_at(string, Str::FIXED_BYTES, offset);
                let both = out.ins().bxor(mixed, word);
                let product = out.ins().imul(both, multiplier);
                [out.fold_halves(product)]
            });
            let hash = out.hash_word(mixed);
            let hash = out.ins().bor_imm_u(hash, 1);
            out.write(Access::u32(Memory::Immutable, Header::WORD), &[string], hash);
            hash
        })
    }

    /// Goes to `otherwise` unless both strings are short and have one text.
    pub fn require_same_short_text(&mut self, strings: [Value; 2], otherwise: Block) {
        let (bytes, other) =
            (self.short_length(strings[0], otherwise), self.byte_length(strings[1]));
        self.require_equal(bytes, other, otherwise);
        self.require_same_words(strings, bytes, otherwise);
    }

    /// Both strings are short, and have this many bytes.
    pub fn require_same_words(&mut self, strings: [Value; 2], bytes: Value, otherwise: Block) {
        self.for_each_word(bytes, [], |out, offset, []| {
            let [left, right] = strings.map(|string| out.word_at(string, Str::FIXED_BYTES, offset));
            out.require_equal(left, right, otherwise);
            []
        });
    }

    /// -1, 0 or 1. Goes to `is_long` unless both strings are short.
    pub fn order_of_strings(&mut self, strings: [Value; 2], is_long: Block) -> Value {
        let lengths = strings.map(|string| self.short_length(string, is_long));
        let common = self.ins().umin(lengths[0], lengths[1]);
        self.first_of(|out, done| {
            out.for_each_word(common, [], |out, offset, []| {
                let words = strings.map(|string| out.word_at(string, Str::FIXED_BYTES, offset));
                let differ = out.ins().icmp(IntCC::NotEqual, words[0], words[1]);
                out.case(differ, done, |out| {
                    let first_byte_highest = words.map(|word| out.ins().bswap(word));
                    out.order_of_ints(IntCC::UnsignedLessThan, first_byte_highest)
                });
                []
            });
            out.order_of_ints(IntCC::UnsignedLessThan, lengths)
        })
    }

    /// Tries 16 places at once, from the end of a short string. The last round reads up to 15 bytes
    /// before the text, which are the string's own fields, and ignores what it finds there.
    pub fn has_bytes(&mut self, string: Value, part: &[Value]) -> Value {
        let (round, done, count) = (self.block(), self.block(), part.len() as i64);
        let (end, found) = (
            self.builder.append_block_param(round, I64),
            self.builder.append_block_param(done, I8),
        );
        let splat = |&byte: &Value| {
            let byte = self.ins().ireduce(I8, byte);
            self.ins().splat(I8X16, byte)
        };
        let wanted: Vec<Value> = part.iter().map(splat).collect();
        let go_on_from = |out: &mut Self, end: Value| {
            let has_room = out.compare_to(IntCC::SignedGreaterThanOrEqual, end, count as u64);
            let no = out.ins().iconst(I8, 0);
            out.ins().brif(has_room, round, &[end.into()], done, &[no.into()]);
        };
        let bytes = self.byte_length(string);
        go_on_from(self, bytes);

        self.switch_to(round);
        let (base, reach) = (self.ins().iadd(string, end), LANES + count - 1);
        let mut matches = None;
        for (offset, wanted) in (Str::FIXED_BYTES as i64 - reach..).zip(wanted) {
            let flags = MemFlagsData::new().with_notrap();
            let text = self.ins().load(I8X16, flags, base, offset as i32);
            let same = self.ins().icmp(IntCC::Equal, text, wanted);
            matches = Some(matches.map_or(same, |earlier| self.ins().band(earlier, same)));
        }
        let places = self.ins().vhigh_bits(I32, matches.expect("the part is not empty"));
        let reach = self.word(reach as u64);
        let within = self.ins().umin(end, reach);
        let before_the_text = self.ins().isub(reach, within);
        let places = self.ins().ushr(places, before_the_text);
        let (earlier, yes) = (self.block(), self.ins().iconst(I8, 1));
        self.ins().brif(places, done, &[yes.into()], earlier, &[]);

        self.switch_to(earlier);
        let next = self.add_constant(end, -LANES);
        go_on_from(self, next);
        self.switch_to(done);
        found
    }
}
