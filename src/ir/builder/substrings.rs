//! Whether one string has another at its start, at its end or anywhere.
//!
//! A short part is compared with the text a word at a time. Each word is the one that *ends* where
//! the part does, so that nothing past the text is read:
//!
//! ```text
//! path.ends_with(".png")    ──▶    false if path has fewer than 4 bytes
//!                                  (the word that ends with path's last byte) >> 32 == ".png"
//! ```
//!
//! Such a word may start before the text, and a shift drops those bytes. They can be read, since
//! every text follows the fields of its string or buffer. Comparing bytes is enough, as no
//! character of UTF-8 starts inside another. A long part, and a text that is pending, go to the
//! runtime.

use super::*;
use steelhead_runtime::{BinaryOp, Builtin, Intrinsic, Str};

const WORD_BYTES: i64 = size_of::<u64>() as i64;
/// In bytes. The code grows with a constant part: by a word at one end, and by a byte elsewhere.
const LONGEST_PART_AT_ONE_END: usize = 32;
const LONGEST_PART_ANYWHERE: usize = 16;

impl Builder<'_> {
    pub(super) fn has_at_one_end(
        &mut self,
        end: Intrinsic,
        builtin: &'static Builtin,
        string: Id,
        part: Id,
    ) -> Id {
        let [string, part] = [string, part].map(|value| self.object(value, Kinds::STRING));
        let constant = self.constant_bytes(part, LONGEST_PART_AT_ONE_END);
        let count = match &constant {
            Some(bytes) => self.graph.int(bytes.len() as i64),
            None => self.byte_length(part),
        };
        let text = self.load(Access::word(Memory::Immutable, Str::TEXT), &[string], Type::RAW);
        let null = self.address(std::ptr::null::<u8>());
        let mut is_inline = self.compare(BinaryOp::Ne, text, null);
        if constant.is_none() {
            for (op, limit) in [(BinaryOp::Gt, 0), (BinaryOp::Le, WORD_BYTES)] {
                let fits = self.compare_to(op, count, limit);
                is_inline = self.logic(BinaryOp::BitAnd, is_inline, fits);
            }
        }
        let (bytes, mut arms) = (self.byte_length(string), Vec::new());
        let is_too_short = self.compare(BinaryOp::Lt, bytes, count);
        self.arm(&mut arms, is_too_short, |this| Some(this.graph.bool(false)));
        self.arm(&mut arms, is_inline, |this| {
            let text = this.emit(Op::Refine, &[text], Type::RAW);
            let end = if matches!(end, Intrinsic::StartsWith) { count } else { bytes };
            Some(match &constant {
                Some(part) => this.has_constant_before(text, end, part),
                None => {
                    let first_word = Access::word(Memory::Immutable, Str::FIXED_BYTES);
                    let wanted = this.load(first_word, &[part], Type::INT);
                    let found = this.bytes_before(text, end, count);
                    this.compare(BinaryOp::Eq, found, wanted)
                }
            })
        });
        self.last_arm(&mut arms, |this| {
            if constant.is_some() {
                this.mark_cold();
            }
            let found = this.run_builtin(builtin, &[string, part]);
            Some(this.unbox(found, Type::BOOL))
        });
        self.join(arms).expect("no arm ends its path")
    }

    /// `search` deals with a long string, and with a part that is neither constant nor one byte.
    pub(super) fn has_anywhere(
        &mut self,
        string: Id,
        part: Id,
        search: impl FnOnce(&mut Self) -> Id,
    ) -> Id {
        let [string, part] = [string, part].map(|value| self.object(value, Kinds::STRING));
        let bytes = self.byte_length(string);
        let mut is_inline = self.compare_to(BinaryOp::Le, bytes, Str::LONGEST_SHORT as i64);
        let wanted = match self.constant_bytes(part, LONGEST_PART_ANYWHERE) {
            Some(part) => part.into_iter().map(|byte| self.graph.int(byte.into())).collect(),
            None if self.graph[part].op == Op::AsciiString => vec![self.graph[part].args[0]],
            None => {
                let count = self.byte_length(part);
                let is_one_byte = self.compare_to(BinaryOp::Eq, count, 1);
                is_inline = self.logic(BinaryOp::BitAnd, is_inline, is_one_byte);
                let first_word = Access::word(Memory::Immutable, Str::FIXED_BYTES);
                vec![self.load(first_word, &[part], Type::INT)]
            }
        };
        let mut arms = Vec::new();
        self.arm(&mut arms, is_inline, |this| {
            let string = this.emit(Op::Refine, &[string], Type::object(Kinds::STRING));
            Some(this.emit(Op::HasBytes, &[&[string], &wanted[..]].concat(), Type::BOOL))
        });
        self.last_arm(&mut arms, |this| Some(search(this)));
        self.join(arms).expect("neither arm ends its path")
    }

    /// Of a constant string that is not empty, and has no more than `most`.
    fn constant_bytes(&self, string: Id, most: usize) -> Option<Vec<u8>> {
        let string = self.constant_value(string)?.cast::<Str>()?;
        (1..=most).contains(&string.byte_len()).then(|| string.as_str().into())
    }

    fn has_constant_before(&mut self, text: Id, end: Id, part: &[u8]) -> Id {
        let mut all_match = self.graph.bool(true);
        for (after, chunk) in (0..).step_by(size_of::<u64>()).zip(part.rchunks(size_of::<u64>())) {
            let wanted = chunk.iter().rev().fold(0, |word, &byte| word << 8 | i64::from(byte));
            let (after, count) = (self.graph.int(after), self.graph.int(chunk.len() as i64));
            let end = self.int_op(IntOp::Sub, end, after);
            let found = self.bytes_before(text, end, count);
            let matches = self.compare_to(BinaryOp::Eq, found, wanted);
            all_match = self.logic(BinaryOp::BitAnd, all_match, matches);
        }
        all_match
    }

    /// The 1 to 8 bytes before offset `end`, in the low bytes of a word.
    fn bytes_before(&mut self, text: Id, end: Id, count: Id) -> Id {
        let (word_bytes, byte_bits) = (self.graph.int(WORD_BYTES), self.graph.int(u8::BITS.into()));
        let start = self.int_op(IntOp::Sub, end, word_bytes);
        let address = self.emit(Op::Advance(1), &[text, start], Type::RAW);
        let word = self.load(Access::word(Memory::Immutable, 0), &[address], Type::INT);
        let others = self.int_op(IntOp::Sub, word_bytes, count);
        let dropped = self.int_op(IntOp::Mul, others, byte_bits);
        self.int_op(IntOp::WordShr, word, dropped)
    }
}
