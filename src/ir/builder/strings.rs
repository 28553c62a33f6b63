//! The bytes of strings, and reading the characters of one that is not all ASCII.

use super::*;
use crate::ir::helpers::Helper;
use steelhead_runtime::{BinaryOp, PIECE, Str};

impl Builder<'_> {
    pub(super) fn byte_length(&mut self, string: Id) -> Id {
        self.load(Access::u32(Memory::Immutable, Str::BYTES), &[string], Type::INLINE_INT)
    }

    /// The offset must be known to be in range. This checks that the string is not pending. Its
    /// text changes only from null, so a load of it that is out of date can only fail that check.
    pub(super) fn byte(&mut self, string: Id, offset: Id) -> Id {
        let text = self.load(Access::word(Memory::Immutable, Str::TEXT), &[string], Type::RAW);
        let null = self.address(std::ptr::null::<u8>());
        let has_text = self.compare(BinaryOp::Ne, text, null);
        let text = self.guard(text, has_text, ExitReason::Operand);
        let byte = Access { memory: Memory::Immutable, offset: 0, format: Format::U8 };
        self.load(byte, &[text, offset], Type::INLINE_INT)
    }

    /// Comparing or hashing a string cannot fail, and so cannot poll, however long it takes. In an
    /// engine that can be interrupted, this goes before such work on `value`.
    pub(super) fn poll_unless_short(&mut self, value: Id) {
        let is_short = !self.graph.kinds(value).intersects(Kinds::STRING | Kinds::TUPLE)
            || self.graph[value].op == Op::AsciiString
            || self
                .constant_value(value)
                .and_then(Value::cast::<Str>)
                .is_some_and(|text| text.byte_len() <= PIECE);
        if self.request.polls && !is_short {
            self.emit_stoppable(Op::Poll, &[], Type::NOTHING);
        }
    }

    pub(super) fn any_character(&mut self, string: Id, index: Id) -> Id {
        let string = self.object(string, Kinds::STRING);
        let args = [string, self.checked_index(string, index)];
        self.call_helper(Helper::Character, Writes::Nothing, &args, Kinds::STRING)
    }

    /// Runs `found` on the character at a byte offset if it is ASCII, as most are in most text, in
    /// an arm of its own. Carries on for any other, and at the end.
    pub(super) fn arm_for_ascii_character(
        &mut self,
        arms: &mut Vec<Path>,
        string: Id,
        offset: Id,
        found: impl FnOnce(&mut Self, Id) -> Option<Id>,
    ) {
        let string = self.object(string, Kinds::STRING);
        let bytes = self.byte_length(string);
        let has_more = self.compare(BinaryOp::Lt, offset, bytes);
        let mut others: Vec<Path> = self.branch(has_more, true).into_iter().collect();
        let offset = self.emit(Op::Refine, &[offset], Type::INLINE_INT);
        let code = self.byte(string, offset);
        let is_ascii = self.compare_to(BinaryOp::Lt, code, 128);
        self.arm(arms, is_ascii, |this| {
            let code = this.emit(Op::Refine, &[code], Type::INLINE_INT);
            let character = this.graph.ascii_string(code);
            found(this, character)
        });
        others.extend(self.path.take());
        self.merge(others, None);
    }
}
