//! Finding a key in a map, and adding one: the probing of `runtime/src/object/map/`, inline.
//!
//! Inline code settles only that an equal key is there, or that nothing with its hash is. Where it
//! cannot hash a key, or an entry with that hash is not plainly equal, the runtime does the
//! look-up. It also adds a key that the table has no room for.

use super::emit::Emitter;
use super::keys::{Key, Known};
use super::lower::Lowering;
use crate::ir::helpers::Helper;
use crate::ir::{Access, Callee, Graph, Id, Inst, Memory, Op, items_of_new_tuple};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use steelhead_runtime::{Header, Kinds, Map, Tag, Value as Boxed};

/// A map's table, and where a hash starts in it.
#[derive(Clone, Copy)]
struct Table {
    slots: Value,
    mask: Value,
    used: Value,
    home: Value,
    tag: Value,
}

/// Whether the instruction is one whose code calls the stubs for keys.
pub(super) fn needs_stubs(graph: &Graph, inst: &Inst) -> bool {
    let known = |&key: &Id| Known::of(graph, key);
    let are_simple = |items: &[Id]| items.iter().map(known).all(Known::is_simple);
    match inst.op {
        Op::MapFind => matches!(known(&inst.args[1]), Known::Tuple | Known::Nothing),
        Op::MapFindTuple => !are_simple(&inst.args[1..]),
        Op::Call(Callee::Helper(Helper::MapInsert, _)) if known(&inst.args[1]) == Known::Tuple => {
            !items_of_new_tuple(graph, inst.args[1]).is_some_and(are_simple)
        }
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

    /// `Helper::MapInsert`, inline while the table has room. With no `failure`, the IR looks at the
    /// result.
    pub(super) fn map_insert(
        &mut self,
        inst: &Inst,
        args: &[Value],
        failure: Option<Block>,
    ) -> Value {
        let (graph, buffer, key) = (self.graph, self.buffer, self.key(inst.args[1], args[1]));
        let types = [1, 2].map(|position| graph[graph.unboxed(inst.args[position])].ty);
        // Boxing an int cannot fail, so past the memory limit it only asks the script to stop.
        let must_poll = (types[0].kinds | types[1].kinds).intersects(Kinds::WIDE_INT);
        if key.known == Known::Nothing || must_poll && failure.is_none() {
            let outcome = self.out.call_helper(Helper::MapInsert, args, buffer);
            return self.out.unless_thrown(outcome, failure);
        }
        let items = items_of_new_tuple(graph, inst.args[1]).filter(|_| key.known == Known::Tuple);
        let items: Option<Vec<Key>> = items.map(|items| {
            let tagged = self.values(items);
            items.iter().zip(tagged).map(|(&item, tagged)| self.key(item, tagged)).collect()
        });
        let inline = |out: &mut Emitter, by_runtime| {
            let hash = match &items {
                Some(items) => out.hash_items(items, by_runtime),
                None => out.hash_key(key, by_runtime),
            };
            out.append(args[0], hash, [args[1], args[2]], by_runtime);
            for (ty, &tagged) in types.into_iter().zip(&args[1..]) {
                if !ty.kinds.only(Kinds::IMMEDIATE) {
                    out.write_barrier(args[0], tagged, ty, None);
                }
            }
            if let Some(failure) = failure.filter(|_| must_poll) {
                out.poll(failure);
            }
            out.word(Boxed::NIL.bits())
        };
        self.out.usually(inline, |out| {
            let outcome = out.call_rarely(Helper::MapInsert, args);
            out.unless_thrown(outcome, failure)
        })
    }
}

impl Emitter<'_> {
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

    fn table(&mut self, map: Value, hash: Value) -> Table {
        let [mask, used] = [Map::MASK, Map::USED]
            .map(|offset| self.read(Access::u32(Memory::Map, offset), &[map]));
        let (slots, size) = (self.load(I64, map, Map::SLOTS), self.add_constant(mask, 1));
        let scaled = self.ins().imul(hash, size);
        let (home, tag) = (self.ins().ushr_imm_u(scaled, 32), self.ins().ireduce(I32, scaled));
        Table { slots, mask, used, home, tag: self.ins().uextend(I64, tag) }
    }

    fn next_slot(&mut self, table: Table, hash: Value, index: Value) -> Value {
        let step = self.ins().bor_imm_u(hash, 1);
        let next = self.ins().iadd(index, step);
        self.ins().band(next, table.mask)
    }

    fn entry(&mut self, map: Value, position: Value) -> Value {
        let entries = self.load(I64, map, Map::ENTRIES);
        self.advance(entries, position, Map::ENTRY_BYTES)
    }

    /// Adds a key that is not there, with no write barrier.
    fn append(&mut self, map: Value, hash: Value, [key, value]: [Value; 2], is_full: Block) {
        const _: () = assert!(Map::REMOVED_SLOT == u32::MAX);
        let (table, round, taken) = (self.table(map, hash), self.block(), self.block());
        let room = self.read(Access::u32(Memory::Map, Map::ROOM), &[map]);
        let has_room = self.ins().icmp(IntCC::UnsignedLessThan, table.used, room);
        self.leave_unless(has_room, is_full);
        self.jump(round, &[table.home]);

        self.switch_to(round);
        let index = self.builder.append_block_param(round, I64);
        let place = self.advance(table.slots, index, size_of::<u32>());
        // An empty slot becomes one, and a removed one zero.
        let slot = self.load(I32, place, 0);
        let slot = self.add_constant(slot, 1);
        let (is_taken, free) = (self.compare_to(IntCC::UnsignedGreaterThan, slot, 1), self.block());
        self.branch(is_taken, taken, free);
        self.switch_to(taken);
        let next = self.next_slot(table, hash, index);
        self.jump(round, &[next]);

        self.switch_to(free);
        let (entry, used) = (self.entry(map, table.used), self.add_constant(table.used, 1));
        let slot = self.ins().bor(table.tag, used);
        self.write(Access::u32(Memory::Map, 0), &[place], slot);
        self.write(Access::u32(Memory::Map, Map::USED), &[map], used);
        self.store(key, entry, Map::ENTRY_KEY);
        self.store(value, entry, Map::ENTRY_VALUE);
        for (ty, offset) in [(I32, Header::WORD), (I64, Map::VERSION)] {
            let count = self.load(ty, map, offset);
            let count = self.add_constant(count, 1);
            self.store(count, map, offset);
        }
    }

    /// The address of the key's value or of [`Map::missing`]. `require_key` gets the first key that
    /// has the hash's tag, and must leave unless it is the one.
    fn probe(
        &mut self,
        map: Value,
        hash: Value,
        require_key: impl FnOnce(&mut Self, Value),
    ) -> Value {
        let table = self.table(map, hash);
        let Table { slots, used, home, tag, .. } = table;
        let [round, other, missing, done] = [(); 4].map(|()| self.block());
        self.jump(round, &[home]);

        self.switch_to(round);
        let index = self.builder.append_block_param(round, I64);
        let slot = self.read(Access::u32(Memory::Map, 0), &[slots, index]);
        let untagged = self.ins().bxor(slot, tag);
        let position = self.add_constant(untagged, -1);
        let is_another = self.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, position, used);
        self.leave_if(is_another, other);
        let entry = self.entry(map, position);
        let found = self.load(I64, entry, Map::ENTRY_KEY);
        require_key(self, found);
        let value = self.add_constant(entry, Map::ENTRY_VALUE as i64);
        self.jump(done, &[value]);

        self.switch_to(other);
        self.leave_unless(slot, missing);
        let next = self.next_slot(table, hash, index);
        self.jump(round, &[next]);

        self.switch_to(missing);
        let nowhere = self.address(Map::missing() as usize);
        self.jump(done, &[nowhere]);
        self.switch_to(done);
        self.builder.append_block_param(done, I64)
    }
}
