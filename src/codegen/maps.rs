//! Finding a key in a map: the probing of `runtime/src/object/map.rs`, inline.
//!
//! Inline code settles only that an equal key is there, or that nothing with its hash is. Where it
//! cannot hash a key, or an entry with that hash is not plainly equal, the runtime does the look-up.

use super::emit::Emitter;
use super::keys::{Key, Known};
use super::lower::Lowering;
use crate::ir::helpers::Helper;
use crate::ir::{Access, Graph, Inst, Memory, Op};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use steelhead_runtime::{Kinds, Map, Tag, Value as Boxed};

/// Whether the instruction is a look-up whose code calls the stubs for keys.
pub(super) fn needs_stubs(graph: &Graph, inst: &Inst) -> bool {
    let known = |&key| Known::of(graph, key);
    match inst.op {
        Op::MapFind => matches!(known(&inst.args[1]), Known::Tuple | Known::Nothing),
        Op::MapFindTuple => !inst.args[1..].iter().map(known).all(Known::goes_by_bits),
        _ => false,
    }
}

impl Lowering<'_> {
    pub(super) fn map_find(&mut self, inst: &Inst, args: &[Value], exit: Option<Block>) -> Value {
        let (key, buffer) = (self.key(inst.args[1], args[1]), self.buffer);
        let inline = |out: &mut Emitter, unsure| {
            let hash = out.hash_key(key, unsure);
            out.probe(args[0], hash, |out, found| out.require_key(found, key, unsure))
        };
        self.out.usually(inline, |out| {
            // Keys of several kinds may well include some that only the runtime deals with.
            let place = match key.known {
                Known::Nothing => out.call_helper(Helper::MapFind, args, buffer),
                _ => out.call_rarely(Helper::MapFind, args),
            };
            out.unless_thrown(place, exit)
        })
    }

    pub(super) fn map_find_tuple(&mut self, inst: &Inst, args: &[Value], exit: Block) -> Value {
        let items = inst.args.iter().zip(args).skip(1);
        let items: Vec<Key> = items.map(|(&item, &tagged)| self.key(item, tagged)).collect();
        let buffer = self.buffer;
        let inline = |out: &mut Emitter, unsure| {
            let hash = out.hash_items(&items, unsure);
            out.probe(args[0], hash, |out, found| out.require_same_items(found, &items, unsure))
        };
        self.out.usually(inline, |out| {
            let place = out.call_helper_rarely(Helper::MapFindTuple, args, buffer);
            out.unless_thrown(place, Some(exit))
        })
    }
}

impl Emitter<'_> {
    fn unless_thrown(&mut self, place: Value, exit: Option<Block>) -> Value {
        if let Some(exit) = exit {
            let failed = self.is_exactly(place, Boxed::THROWN);
            self.leave_if(failed, exit);
        }
        place
    }

    fn hash_key(&mut self, key: Key, unsure: Block) -> Value {
        match key.known {
            Known::String => self.hash_string(key.unboxed, unsure),
            Known::Tuple => self.hash_tuple(key.unboxed, unsure),
            Known::Nothing => {
                // A tuple's word is for when it is an item, and does not give its hash.
                let may_be_tuple = self.has_tag(key.tagged, Tag::OtherObject);
                self.leave_if(may_be_tuple, unsure);
                let word = self.key_word(key, unsure);
                let (hash, is_string) =
                    (self.hash_word(word), self.has_tag(key.tagged, Tag::String));
                self.ins().select(is_string, word, hash)
            }
            _ => {
                let word = self.key_word(key, unsure);
                self.hash_word(word)
            }
        }
    }

    /// Equal strings and equal tuples are often different objects, so those are compared in line.
    fn require_key(&mut self, found: Value, key: Key, unsure: Block) {
        if !matches!(key.known, Known::String | Known::Tuple) {
            return self.require_same_key(found, key, unsure);
        }
        let by_contents = self.block();
        self.unless_identical([found, key.tagged], by_contents, |out| {
            if key.known == Known::String {
                let string = out.object_of_kind(found, Kinds::STRING, unsure);
                return out.require_same_short_text([key.unboxed, string], unsure);
            }
            out.require_same_tuple(found, key.unboxed, unsure, |out, [found, item]| {
                out.require_same_key(found, Key::any(item), unsure)
            });
        });
    }

    /// The address of the key's value or of [`Map::missing`]. `require_key` gets the first key that
    /// has the hash's tag, and must leave unless it is the one.
    fn probe(
        &mut self,
        map: Value,
        hash: Value,
        require_key: impl FnOnce(&mut Self, Value),
    ) -> Value {
        let [mask, used] = [Map::MASK, Map::USED]
            .map(|offset| self.read(Access::u32(Memory::Map, offset), &[map]));
        let (slots, size) = (self.load(I64, map, Map::SLOTS), self.add_constant(mask, 1));
        let scaled = self.ins().imul(hash, size);
        let (home, tag) = (self.ins().ushr_imm_u(scaled, 32), self.ins().ireduce(I32, scaled));
        let (tag, [round, other, missing, done]) =
            (self.ins().uextend(I64, tag), [(); 4].map(|()| self.block()));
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
        require_key(self, found);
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
        self.switch_to(done);
        self.builder.append_block_param(done, I64)
    }
}
