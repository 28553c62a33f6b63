//! Strings: immutable UTF-8, indexed by code point. The header's word caches the hash.
//!
//! A short string holds its text inline. A long one points into a buffer that other strings may
//! share: appending to the string that ends where the buffer's text ends extends the buffer in
//! place, so `s = s + x` in a loop is linear without ropes. A long string that is not ASCII gets a
//! table of byte offsets when it is first indexed.
//!
//! There is only one empty string, and one of each ASCII character, so those compare by address.

use super::*;
use crate::bytes;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::cell::RefCell;
use std::hash::BuildHasher;

const LONGEST_INLINE: usize = 72;
/// A long slice shares its buffer, unless that would keep more than this many times its size alive.
const MOST_KEPT_PER_SLICED: usize = 4;
/// Characters for each entry of the offset table.
const INDEX_STRIDE: usize = 4;
/// This close to either end, walking is quicker than building the table.
const SHORT_WALK: usize = 32;

handle!(Str, String, StrBody);

#[repr(C)]
struct StrBody {
    bytes: u32,
    chars: u32,
    text: *const u8,
}

/// What follows the body of a long string.
#[repr(C)]
struct SharedText {
    buffer: *mut TextBuffer,
    offsets: Cell<*mut u32>,
}

/// Followed by `capacity` bytes.
#[repr(C)]
struct TextBuffer {
    used: usize,
    capacity: usize,
}

pub(crate) struct Strings {
    /// One for each ASCII character, then the empty string.
    tiny: [Cell<Option<Str>>; 129],
    literals: RefCell<FxHashMap<Box<str>, Str>>,
}

impl Default for Strings {
    fn default() -> Strings {
        Strings { tiny: [const { Cell::new(None) }; 129], literals: RefCell::default() }
    }
}

impl Strings {
    pub fn fill(&self, rt: &Runtime) {
        for (code, slot) in self.tiny.iter().enumerate() {
            let text = &[code as u8][..usize::from(code < 128)];
            slot.set(Some(Str::inline(rt, text, &[], text.len()).intern(rt)));
        }
    }

    #[inline]
    fn get(&self, index: usize) -> Str {
        self.tiny[index].get().expect("filled when the runtime was made")
    }
}

impl Runtime {
    #[inline]
    pub fn string(&self, text: &str) -> Result<Value> {
        Str::new(self, text).map(Value::from)
    }

    pub fn empty_string(&self) -> Str {
        self.strings.get(128)
    }

    /// The address of the table of one-character strings, indexed by ASCII code.
    pub fn ascii_strings_address(&self) -> usize {
        self.strings.tiny.as_ptr() as usize
    }
}

impl Str {
    pub const BYTES: usize = BODY + offset_of!(StrBody, bytes);
    pub const CHARS: usize = BODY + offset_of!(StrBody, chars);
    pub const TEXT: usize = BODY + offset_of!(StrBody, text);

    #[inline]
    pub fn new(rt: &Runtime, text: &str) -> Result<Str> {
        Str::with_char_count(rt, text, rt.count_characters(text)?)
    }

    #[inline]
    fn with_char_count(rt: &Runtime, text: &str, chars: usize) -> Result<Str> {
        match *text.as_bytes() {
            [] => Ok(rt.empty_string()),
            [byte] => Ok(rt.strings.get(byte as usize)),
            _ if text.len() <= LONGEST_INLINE => Ok(Str::inline(rt, text.as_bytes(), &[], chars)),
            _ => Str::in_new_buffer(rt, [text, ""], chars, text.len()),
        }
    }

    #[inline]
    pub fn from_char(rt: &Runtime, character: char) -> Str {
        match character.is_ascii() {
            true => rt.strings.get(character as usize),
            false => Str::inline(rt, character.encode_utf8(&mut [0; 4]).as_bytes(), &[], 1),
        }
    }

    /// The one string for a literal of this text. It lives as long as the runtime.
    pub fn literal(rt: &Runtime, text: &str) -> Result<Str> {
        if let Some(&string) = rt.strings.literals.borrow().get(text) {
            return Ok(string);
        }
        let string = Str::new(rt, text)?.intern(rt);
        rt.strings.literals.borrow_mut().insert(text.into(), string);
        Ok(string)
    }

    fn intern(self, rt: &Runtime) -> Str {
        self.0.set_flag(Header::INTERNED);
        rt.keep(self.into());
        self
    }

    #[inline(always)]
    fn inline(rt: &Runtime, first: &[u8], second: &[u8], chars: usize) -> Str {
        let bytes = first.len() + second.len();
        let object = rt.allocate_small(ObjectKind::String, 0, Str::FIXED_BYTES + bytes);
        let text = object.at_offset::<u8>(Str::FIXED_BYTES);
        // SAFETY: the object has just been allocated with room for both parts.
        unsafe {
            bytes::copy(first, text);
            bytes::copy(second, text.add(first.len()));
        }
        Str::fill(object, StrBody { bytes: bytes as u32, chars: chars as u32, text })
    }

    fn in_new_buffer(rt: &Runtime, parts: [&str; 2], chars: usize, capacity: usize) -> Result<Str> {
        if parts[0].len() + parts[1].len() > u32::MAX as usize {
            return Err(rt.error("ValueError", "a string cannot be longer than 4 GiB"));
        }
        let capacity = capacity.min(u32::MAX as usize);
        let buffer =
            allocate_buffer::<u8>(rt, ObjectKind::Bytes, size_of::<TextBuffer>() + capacity)?
                .cast::<TextBuffer>();
        // SAFETY: the buffer has just been allocated, and callers ask for room for both parts.
        unsafe {
            buffer.write(TextBuffer { used: 0, capacity });
            parts.into_iter().for_each(|part| append(buffer, part));
            Ok(Str::in_buffer(rt, buffer, buffer.add(1).cast(), (*buffer).used, chars))
        }
    }

    /// # Safety
    /// `buffer` must be alive and hold the text, which has `chars` characters.
    #[inline]
    unsafe fn in_buffer(
        rt: &Runtime,
        buffer: *mut TextBuffer,
        text: *const u8,
        bytes: usize,
        chars: usize,
    ) -> Str {
        let object =
            rt.allocate_small(ObjectKind::String, 0, Str::FIXED_BYTES + size_of::<SharedText>());
        object.set_flag(Header::SHARED_TEXT);
        let shared = SharedText { buffer, offsets: Cell::new(std::ptr::null_mut()) };
        // SAFETY: the object has just been allocated with room for this, and the buffer is alive.
        unsafe {
            object.at_offset::<SharedText>(Str::FIXED_BYTES).write(shared);
            Str::fill(object, StrBody { bytes: bytes as u32, chars: chars as u32, text })
        }
    }

    #[inline]
    fn shared(&self) -> Option<&SharedText> {
        // SAFETY: the flag says that this is what follows the body.
        self.0
            .has_flag(Header::SHARED_TEXT)
            .then(|| unsafe { &*self.0.at_offset(Str::FIXED_BYTES) })
    }

    pub fn concat(self, rt: &Runtime, other: Str) -> Result<Str> {
        if self.is_empty() {
            return Ok(other);
        }
        self.append(rt, other.as_str(), other.len())
    }

    /// This string followed by `more`, which has `more_chars` characters.
    #[inline]
    pub(crate) fn append(self, rt: &Runtime, more: &str, more_chars: usize) -> Result<Str> {
        let text = self.as_str();
        let (bytes, chars) = (text.len() + more.len(), self.len() + more_chars);
        if more.is_empty() {
            return Ok(self);
        } else if text.is_empty() {
            return Str::with_char_count(rt, more, chars);
        } else if bytes <= LONGEST_INLINE {
            return Ok(Str::inline(rt, text.as_bytes(), more.as_bytes(), chars));
        }
        let Some(&SharedText { buffer, .. }) = self.shared() else {
            return Str::in_new_buffer(rt, [text, more], chars, bytes);
        };
        // SAFETY: this string keeps its buffer alive. Bytes beyond `used` belong to no string.
        unsafe {
            if end_of(buffer).cast_const() != text.as_bytes().as_ptr_range().end {
                return Str::in_new_buffer(rt, [text, more], chars, bytes);
            } else if (*buffer).used + more.len() > (*buffer).capacity {
                return Str::in_new_buffer(rt, [text, more], chars, bytes + text.len());
            }
            append(buffer, more);
            Ok(Str::in_buffer(rt, buffer, text.as_ptr(), bytes, chars))
        }
    }

    #[inline]
    pub fn as_str(&self) -> &str {
        let body = self.body();
        // SAFETY: the text is valid UTF-8 that never changes, and the string keeps it alive.
        unsafe {
            std::str::from_utf8_unchecked(std::slice::from_raw_parts(
                body.text,
                body.bytes as usize,
            ))
        }
    }

    /// In characters.
    #[inline]
    pub fn len(self) -> usize {
        self.body().chars as usize
    }

    /// In bytes.
    #[inline]
    pub fn byte_len(self) -> usize {
        self.body().bytes as usize
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn is_ascii(self) -> bool {
        self.body().bytes == self.body().chars
    }

    #[inline]
    pub fn equals(self, other: Str) -> bool {
        self == other || self.byte_len() == other.byte_len() && self.has_same_bytes(other)
    }

    /// For a loop that compares many strings.
    #[inline]
    pub(crate) fn equals_or_stop(self, rt: &Runtime, other: Str) -> Result<bool> {
        if self == other || self.byte_len() != other.byte_len() {
            return Ok(self == other);
        }
        rt.poll_if_long(self.byte_len()).map(|()| self.has_same_bytes(other))
    }

    #[inline(always)]
    fn has_same_bytes(self, other: Str) -> bool {
        bytes::same_bytes(self.as_str().as_bytes(), other.as_str().as_bytes())
    }

    #[inline]
    pub fn starts_with(self, _: &Runtime, part: Str) -> Result<bool> {
        let (text, part) = (self.as_str().as_bytes(), part.as_str().as_bytes());
        Ok(text.get(..part.len()).is_some_and(|start| bytes::same_bytes(start, part)))
    }

    #[inline]
    pub fn ends_with(self, _: &Runtime, part: Str) -> Result<bool> {
        let (text, part) = (self.as_str().as_bytes(), part.as_str().as_bytes());
        let at = text.len().checked_sub(part.len());
        Ok(at.is_some_and(|at| bytes::same_bytes(&text[at..], part)))
    }

    pub fn repeat(self, rt: &Runtime, times: usize) -> Result<Str> {
        // Once as it is built, and once on the heap.
        rt.reserve(self.byte_len().saturating_mul(times).saturating_mul(2))?;
        Str::new(rt, &self.as_str().repeat(if self.is_empty() { 0 } else { times }))
    }

    #[inline]
    pub(crate) fn known_hash(self) -> Option<u32> {
        Some(self.0.word()).filter(|&hash| hash != 0)
    }

    #[inline]
    pub(crate) fn hash(self) -> u32 {
        if self.0.word() == 0 {
            let hash = FxBuildHasher.hash_one(self.as_str().as_bytes());
            self.0.set_word(crate::ops::mix_hash(hash).max(1));
        }
        self.0.word()
    }

    /// Where character `index` starts; the end if `index` is the length.
    #[inline]
    pub fn byte_offset(self, rt: &Runtime, index: usize) -> Result<usize> {
        let text = self.as_str();
        let width = |at: usize| text.as_bytes()[at].leading_ones().max(1) as usize;
        let walk = |from: usize, chars| (0..chars).fold(from, |at, _| at + width(at));
        if self.is_ascii() {
            return Ok(index);
        } else if index >= self.len() {
            return Ok(text.len());
        }
        let Some(shared) = self.shared().filter(|_| index > INDEX_STRIDE) else {
            return Ok(walk(0, index));
        };
        if shared.offsets.get().is_null() {
            let from_end = self.len() - 1 - index;
            if index < SHORT_WALK {
                return Ok(walk(0, index));
            } else if from_end < SHORT_WALK {
                return Ok(text.char_indices().nth_back(from_end).map_or(0, |(at, _)| at));
            }
            shared.offsets.set(self.offset_table(rt)?);
        }
        // SAFETY: the table has an entry for each stride of characters, and `index` is in range.
        let start = unsafe { shared.offsets.get().add(index / INDEX_STRIDE).read() };
        Ok(walk(start as usize, index % INDEX_STRIDE))
    }

    fn offset_table(self, rt: &Runtime) -> Result<*mut u32> {
        let table =
            allocate_buffer::<u32>(rt, ObjectKind::Bytes, self.len().div_ceil(INDEX_STRIDE))?;
        for (entry, (offset, _)) in self.as_str().char_indices().step_by(INDEX_STRIDE).enumerate() {
            // SAFETY: the table has an entry for each stride of characters.
            unsafe { table.add(entry).write(offset as u32) };
        }
        // SAFETY: the table has just been allocated.
        rt.adopt_buffer(self.0, unsafe { buffer_of(table) });
        Ok(table)
    }

    /// `index` is less than the length.
    #[inline]
    pub fn character(self, rt: &Runtime, index: usize) -> Result<Str> {
        let first = self.as_str()[self.byte_offset(rt, index)?..].chars().next();
        Ok(first.map_or(rt.empty_string(), |character| Str::from_char(rt, character)))
    }

    /// Characters `start` to `end`, where `start <= end <= len`.
    #[inline]
    pub fn slice(self, rt: &Runtime, start: usize, end: usize) -> Result<Str> {
        let bytes = if self.is_ascii() {
            start..end
        } else if end == start + 1 {
            return self.character(rt, start);
        } else {
            self.byte_offset(rt, start)?..self.byte_offset(rt, end)?
        };
        let (text, chars) = (&self.as_str()[bytes], end - start);
        // SAFETY: this string keeps its buffer alive, and the text is part of its own.
        unsafe {
            match self.shared().filter(|_| text.len() > LONGEST_INLINE) {
                Some(&SharedText { buffer, .. })
                    if text.len() >= (*buffer).used / MOST_KEPT_PER_SLICED =>
                {
                    Ok(Str::in_buffer(rt, buffer, text.as_ptr(), text.len(), chars))
                }
                _ => Str::with_char_count(rt, text, chars),
            }
        }
    }

    #[inline]
    pub(super) fn trace(self, visitor: &mut impl Visitor) {
        let Some(shared) = self.shared() else { return };
        // SAFETY: both pointers came from `allocate_buffer`, and this string kept them alive.
        unsafe {
            visitor.object(buffer_of(shared.buffer));
            if !shared.offsets.get().is_null() {
                visitor.object(buffer_of(shared.offsets.get()));
            }
        }
    }
}

/// # Safety
/// `buffer` must be alive.
#[inline]
unsafe fn end_of(buffer: *mut TextBuffer) -> *mut u8 {
    // SAFETY: the text follows the buffer's fields, and `used` is within it.
    unsafe { buffer.add(1).cast::<u8>().add((*buffer).used) }
}

/// # Safety
/// `buffer` must be alive and have room for `text`.
#[inline]
unsafe fn append(buffer: *mut TextBuffer, text: &str) {
    // SAFETY: the caller vouches for the room, and no string covers bytes beyond `used`.
    unsafe {
        bytes::copy(text.as_bytes(), end_of(buffer));
        (*buffer).used += text.len();
    }
}
