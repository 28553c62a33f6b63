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
        // Keys of these kinds are looked up inline.
        let key = match kinds {
            Kinds::STRING => self.object(key, kinds),
            Kinds::INLINE_INT => self.int(key, kinds),
            _ => key,
        };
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
