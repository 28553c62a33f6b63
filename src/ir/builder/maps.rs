//! Maps. A look-up gives the address of the key's value, so that a later read or write of the same
//! key, as in `counts[word] += 1`, needs no second one.

use super::arithmetic::Expected;
use super::*;
use crate::ir::helpers::Helper;
use steelhead_runtime::{BinaryOp, Map};

const MAP_VALUE: Access = Access::word(Memory::MapValue, 0);

impl Builder<'_> {
    /// Gives the checked map and key too.
    fn look_up(&mut self, map: Id, (key, kinds): Expected) -> [Id; 3] {
        // A key of one of these kinds needs no test of its kind in the look-up.
        let key = match kinds {
            Kinds::STRING | Kinds::TUPLE => self.object(key, kinds),
            Kinds::FLOAT => self.unbox(key, Type::FLOAT),
            _ if kinds.only(Kinds::I64) => self.int(key, kinds),
            _ => key,
        };
        self.poll_unless_short(key);
        let (map, key) = (self.object(map, Kinds::MAP), self.boxed(key));
        [map, key, self.emit_checked(Op::MapFind, &[map, key], Type::RAW, ExitReason::Operand)]
    }

    /// Gives unset if the key is missing.
    pub(super) fn map_get(&mut self, map: Id, key: Expected) -> Id {
        let [.., place] = self.look_up(map, key);
        self.load(MAP_VALUE, &[place], Type::ANY)
    }

    pub(super) fn map_has(&mut self, map: Id, key: Expected) -> Id {
        let ([.., place], missing) = (self.look_up(map, key), self.address(Map::missing()));
        self.compare(BinaryOp::Ne, place, missing)
    }

    pub(super) fn map_version(&mut self, map: Id) -> Id {
        let map = self.object(map, Kinds::MAP);
        self.load(Access::word(Memory::Map, Map::VERSION), &[map], Type::INT)
    }

    /// As a base and an index of words. The position must be known to be in range.
    pub(super) fn map_entry(&mut self, map: Id, position: Id) -> [Id; 2] {
        let words = self.graph.int((Map::ENTRY_BYTES / size_of::<Value>()) as i64);
        let entries = self.load(Access::word(Memory::Map, Map::ENTRIES), &[map], Type::RAW);
        [entries, self.int_op(IntOp::Mul, position, words)]
    }

    /// Checks that the map still has this version, and runs `found` on the key at the position, in
    /// an arm of its own. Carries on where there is a hole or the end.
    pub(super) fn arm_for_map_key(
        &mut self,
        arms: &mut Vec<Path>,
        map: Id,
        [position, version]: [Id; 2],
        found: impl FnOnce(&mut Self, Id) -> Option<Id>,
    ) {
        let map = self.object(map, Kinds::MAP);
        let (then, now) = (self.int(version, Kinds::I64), self.map_version(map));
        let is_unchanged = self.compare(BinaryOp::Eq, then, now);
        self.guard(is_unchanged, is_unchanged, ExitReason::Operand);
        let used = self.load(Access::u32(Memory::Map, Map::USED), &[map], Type::INLINE_INT);
        let has_entry = self.compare(BinaryOp::Lt, position, used);
        let mut others: Vec<Path> = self.branch(has_entry, true).into_iter().collect();
        let position = self.emit(Op::Refine, &[position], Type::INLINE_INT);
        let entry = self.map_entry(map, position);
        let key = self.load(Access::word(Memory::Map, Map::ENTRY_KEY), &entry, Type::ANY);
        let is_key = self.compare_bits(BinaryOp::Ne, key, Value::UNSET);
        self.arm(arms, is_key, |this| {
            let key = this.refine(key, Kinds::ANY - Kinds::UNSET);
            found(this, key)
        });
        others.extend(self.path.take());
        self.merge(others, None);
    }

    pub(super) fn map_set(&mut self, map: Id, key: Expected, value: Id) {
        let ([map, key, place], missing) = (self.look_up(map, key), self.address(Map::missing()));
        let (is_present, mut arms) = (self.compare(BinaryOp::Ne, place, missing), Vec::new());
        self.arm(&mut arms, is_present, |this| {
            this.store_value(MAP_VALUE, &[place], map, value);
            Some(map)
        });
        self.last_arm(&mut arms, |this| {
            let args = [map, key, this.boxed(value)];
            this.call_helper(Helper::MapInsert, Writes::Only(Memory::Map), &args, Kinds::NIL);
            Some(map)
        });
        self.join(arms);
    }
}
