//! What names have meant on shapes, shared by the sites that see too many shapes to cache their own.
//! Native code reads it too.

use super::*;
use crate::Symbol;

/// Each entry is a key and a [`Member::to_value`]. No key is zero.
pub struct MemberCache(Box<[[Cell<u64>; 2]]>);

impl Default for MemberCache {
    fn default() -> MemberCache {
        // SAFETY: zero is a valid integer.
        MemberCache(unsafe { Box::new_zeroed_slice(MemberCache::ENTRIES as usize).assume_init() })
    }
}

impl MemberCache {
    pub const ENTRIES: u32 = 512;
    /// An entry's position is `shape * SPREAD ^ name`, modulo the number of entries.
    pub const SPREAD: u32 = 97;

    /// The shape goes in the high half.
    pub fn low_half_of_key(name: Symbol) -> u64 {
        u64::from(name.index()) + 1
    }

    #[inline]
    pub(super) fn get_or_insert(
        &self,
        shape: Shape,
        name: Symbol,
        find: impl FnOnce() -> Member,
    ) -> Member {
        let wanted = u64::from(shape.0) << u32::BITS | MemberCache::low_half_of_key(name);
        let position =
            (shape.0.wrapping_mul(MemberCache::SPREAD) ^ name.index()) % MemberCache::ENTRIES;
        let [key, member] = &self.0[position as usize];
        if key.replace(wanted) != wanted {
            member.set(find().to_value().bits());
        }
        // SAFETY: a method is alive while its class is, and the cache is cleared when a class dies.
        Member::from_value(unsafe { Value::from_bits(member.get()) })
    }

    pub(crate) fn clear(&self) {
        self.0.iter().for_each(|[key, _]| key.set(0));
    }

    pub fn address(&self) -> *const u64 {
        self.0.as_ptr().cast()
    }
}

impl Member {
    /// Added to the place of an unrotated field by [`Member::to_value`].
    pub const UNROTATED: i32 = 1 << 16;

    /// A method as itself, nothing as nil, and a field as an int: its place in the instance in
    /// words, or the complement of its place among the overflow fields.
    #[inline]
    pub fn to_value(self) -> Value {
        match self {
            Member::Field(FieldSlot::Inline(offset)) => Value::small(offset as i32 / 8),
            Member::Field(FieldSlot::Overflow(offset)) => Value::small(!(offset as i32 / 8)),
            Member::Field(FieldSlot::UnrotatedInline(offset)) => {
                Value::small(offset as i32 / 8 + Member::UNROTATED)
            }
            Member::Method(method) => method,
            Member::Missing => Value::NIL,
        }
    }

    #[inline]
    fn from_value(value: Value) -> Member {
        match value.as_inline_int().map(|words| words as i32) {
            Some(words @ Member::UNROTATED..) => {
                Member::Field(FieldSlot::UnrotatedInline((words - Member::UNROTATED) as u32 * 8))
            }
            Some(words @ 0..) => Member::Field(FieldSlot::Inline(words as u32 * 8)),
            Some(words) => Member::Field(FieldSlot::Overflow(!words as u32 * 8)),
            None if value == Value::NIL => Member::Missing,
            None => Member::Method(value),
        }
    }
}
