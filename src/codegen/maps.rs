//! Finding a key in a map: for ints and strings, the probing of `runtime/src/object/map.rs`, inline.
//!
//! Inline code settles only that the very same value is there, or that nothing with its hash is.
//! Telling whether two different values are equal keys is left to the runtime.

use super::emit::Emitter;
use crate::ir::{Access, Memory};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use steelhead_runtime::{Header, Map, ops};

impl Emitter<'_> {
    pub fn hash_int(&mut self, number: Value) -> Value {
        let multiplier = self.word(ops::HASH_MULTIPLIER);
        let product = self.ins().imul(number, multiplier);
        self.ins().ushr_imm_u(product, 32)
    }

    /// Goes to `unknown` if the string has not been hashed yet.
    pub fn hash_string(&mut self, string: Value, unknown: Block) -> Value {
        let hash = self.read(Access::u32(Memory::Immutable, Header::WORD), &[string]);
        self.leave_unless(hash, unknown);
        hash
    }

    /// Goes to `done` with the address of the key's value or of [`Map::missing`], or else to `unsure`.
    pub fn probe(&mut self, map: Value, (key, hash): (Value, Value), done: Block, unsure: Block) {
        let [mask, used] = [Map::MASK, Map::USED]
            .map(|offset| self.read(Access::u32(Memory::Map, offset), &[map]));
        let (slots, size) = (self.load(I64, map, Map::SLOTS), self.add_constant(mask, 1));
        let scaled = self.ins().imul(hash, size);
        let (home, tag) = (self.ins().ushr_imm_u(scaled, 32), self.ins().ireduce(I32, scaled));
        let (tag, [round, other, missing]) =
            (self.ins().uextend(I64, tag), [(); 3].map(|()| self.block()));
        self.jump(round, &[home]);

        self.switch_to(round);
        let index = self.builder.append_block_param(round, I64);
        let slot = self.read(Access::u32(Memory::Map, 0), &[slots, index]);
        let untagged = self.ins().bxor(slot, tag);
        let position = self.add_constant(untagged, -1);
        let is_another = self.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, position, used);
        self.leave_if(is_another, other);
        let entries = self.load(I64, map, Map::ENTRIES);
        let distance = self.ins().ishl_imm_u(position, i64::from(Map::ENTRY_BYTES.ilog2()));
        let entry = self.ins().iadd(entries, distance);
        let found = self.load(I64, entry, Map::ENTRY_KEY);
        let differs = self.ins().icmp(IntCC::NotEqual, found, key);
        self.leave_if(differs, unsure);
        let value = self.add_constant(entry, Map::ENTRY_VALUE as i64);
        self.jump(done, &[value]);

        self.switch_to(other);
        self.leave_unless(slot, missing);
        let step = self.ins().bor_imm_u(hash, 1);
        let next = self.ins().iadd(index, step);
        let next = self.ins().band(next, mask);
        self.jump(round, &[next]);

        self.switch_to(missing);
        let nowhere = self.address(Map::missing() as usize);
        self.jump(done, &[nowhere]);
    }
}
