//! Strings: immutable UTF-8, indexed by code point. The header's word caches the hash.
//!
//! A [short] string holds its text inline. A long one points into a [`Buffer`] that other strings
//! may share, which makes long slices free and [appending](append) linear.
//!
//! There is only one empty string, and one of each ASCII character, so those compare by address.

mod append;
mod buffer;
mod pending;
mod short;

use super::*;
use crate::bytes;
pub(super) use buffer::Buffer;
use buffer::INDEX_STRIDE;
use pending::{Parts, SHORTEST_HEAD};
use rustc_hash::{FxBuildHasher, FxHashMap};
pub use short::ShortText;
use std::cell::RefCell;
use std::cmp::Ordering;
use std::hash::BuildHasher;

/// A long slice shares its buffer, unless that would keep more than this many times its size alive.
const MOST_KEPT_PER_SLICED: usize = 4;
/// This close to either end, walking is quicker than building the table of offsets.
const SHORT_WALK: usize = 32;

handle!(Str, String, StrBody);

#[repr(C)]
struct StrBody {
    bytes: u32,
    chars: u32,
    /// Null while the string is [pending]. After that it never changes.
    text: Cell<*const u8>,
}

impl StrBody {
    #[inline]
    fn new(text: *const u8, bytes: usize, chars: usize) -> StrBody {
        StrBody { bytes: bytes as u32, chars: chars as u32, text: Cell::new(text) }
    }
}

/// What follows the body of a long string.
#[derive(Clone, Copy)]
#[repr(C)]
struct SharedText {
    buffer: Buffer,
    /// How many of the buffer's characters come before the string.
    first_char: usize,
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
    /// In bytes.
    pub const LONGEST_SHORT: usize = 72;
    pub const BYTES: usize = BODY + offset_of!(StrBody, bytes);
    pub const CHARS: usize = BODY + offset_of!(StrBody, chars);
    pub const TEXT: usize = BODY + offset_of!(StrBody, text);

    #[inline]
    pub fn new(rt: &Runtime, text: &str) -> Result<Str> {
        Str::with_char_count(rt, text, rt.count_characters(text)?)
    }

    #[inline(always)]
    fn with_char_count(rt: &Runtime, text: &str, chars: usize) -> Result<Str> {
        match *text.as_bytes() {
            [] => Ok(rt.empty_string()),
            [byte] => Ok(rt.strings.get(byte as usize)),
            _ if text.len() <= Str::LONGEST_SHORT => {
                Ok(Str::inline(rt, text.as_bytes(), &[], chars))
            }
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
        let (string, words) = Str::unwritten(rt, bytes, chars);
        // SAFETY: the string has just been allocated with whole words for both parts.
        unsafe {
            words.add(short::word_count(bytes) - 1).write(0);
            bytes::copy(first, words.cast());
            bytes::copy(second, words.cast::<u8>().add(first.len()));
        }
        string
    }

    fn in_new_buffer(rt: &Runtime, parts: [&str; 2], chars: usize, capacity: usize) -> Result<Str> {
        check_length(rt, parts[0].len() + parts[1].len())?;
        let buffer = Buffer::new(rt, capacity)?;
        for part in parts {
            buffer.push_or_stop(rt, part.as_bytes())?;
        }
        Ok(Str::of_whole_buffer(rt, buffer, chars))
    }

    fn of_whole_buffer(rt: &Runtime, buffer: Buffer, chars: usize) -> Str {
        let shared = SharedText { buffer, first_char: 0 };
        // SAFETY: that is the buffer's text.
        unsafe { Str::in_buffer(rt, shared, buffer.start(), buffer.text().len(), chars) }
    }

    /// # Safety
    /// The buffer must hold the text, which has `chars` characters.
    #[inline]
    unsafe fn in_buffer(
        rt: &Runtime,
        shared: SharedText,
        text: *const u8,
        bytes: usize,
        chars: usize,
    ) -> Str {
        let object =
            rt.allocate_small(ObjectKind::String, 0, Str::FIXED_BYTES + size_of::<SharedText>());
        object.set_flag(Header::SHARED_TEXT);
        // SAFETY: the object has just been allocated with room for this.
        unsafe { object.at_offset::<SharedText>(Str::FIXED_BYTES).write(shared) };
        Str::fill(object, StrBody::new(text, bytes, chars))
    }

    #[inline]
    fn shared(self) -> Option<SharedText> {
        // SAFETY: the flag says that this is what follows the body.
        let read = || unsafe { self.0.at_offset::<SharedText>(Str::FIXED_BYTES).read() };
        self.0.has_flag(Header::SHARED_TEXT).then(read)
    }

    pub fn repeat(self, rt: &Runtime, times: usize) -> Result<Str> {
        let bytes = self.byte_len().saturating_mul(times);
        if bytes == 0 {
            return Ok(rt.empty_string());
        } else if bytes <= Str::LONGEST_SHORT {
            return Str::with_char_count(rt, &self.as_str().repeat(times), self.len() * times);
        } else if bytes > Buffer::MOST_BYTES {
            // Past both limits, it is the one on memory that is named.
            rt.reserve(bytes)?;
        }
        check_length(rt, bytes)?;
        let pattern = self.text(rt)?;
        let buffer = Buffer::new(rt, bytes)?;
        buffer.fill_with(rt, pattern.as_bytes())?;
        Ok(Str::of_whole_buffer(rt, buffer, self.len() * times))
    }

    /// This allocates, and so may collect or fail, if the string [is pending](Str::is_pending).
    #[inline]
    pub fn text(&self, rt: &Runtime) -> Result<&str> {
        if self.is_pending() {
            self.settle_or_stop(rt)?;
        }
        Ok(self.as_str())
    }

    /// [`Str::text`] where nothing can fail. A pending string takes its memory even past the
    /// limit, so a poll must come between one that may be pending and the next.
    #[inline]
    pub fn as_str(&self) -> &str {
        if self.is_pending() {
            self.settle();
        }
        let text = self.body().text.get();
        // SAFETY: the text is valid UTF-8 that never changes, and the string keeps it alive.
        unsafe { std::str::from_utf8_unchecked(std::slice::from_raw_parts(text, self.byte_len())) }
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
        if self.is_pending() || other.is_pending() {
            return self.compare_stretches(other).is_eq();
        }
        bytes::same_bytes(self.as_str().as_bytes(), other.as_str().as_bytes())
    }

    /// By code point. Like equality and the hash, this never allocates.
    #[inline]
    pub fn compare(self, other: Str) -> Ordering {
        if let (Some(left), Some(right)) = (self.words(), other.words()) {
            return short::compare_words(left, right)
                .unwrap_or_else(|| self.byte_len().cmp(&other.byte_len()));
        } else if self.is_pending() || other.is_pending() {
            return self.compare_stretches(other);
        }
        self.as_str().cmp(other.as_str())
    }

    #[inline]
    pub fn starts_with(self, rt: &Runtime, part: Str) -> Result<bool> {
        if self.is_pending() {
            return Ok(self.slice_parts(rt, 0, part.len().min(self.len()))?.equals(part));
        }
        let (text, part) = (self.as_str().as_bytes(), part.text(rt)?.as_bytes());
        Ok(text.get(..part.len()).is_some_and(|start| bytes::same_bytes(start, part)))
    }

    #[inline]
    pub fn ends_with(self, rt: &Runtime, part: Str) -> Result<bool> {
        if self.is_pending() {
            let start = self.len().saturating_sub(part.len());
            return Ok(self.slice_parts(rt, start, self.len())?.equals(part));
        }
        let (text, part) = (self.as_str().as_bytes(), part.text(rt)?.as_bytes());
        let at = text.len().checked_sub(part.len());
        Ok(at.is_some_and(|at| bytes::same_bytes(&text[at..], part)))
    }

    #[inline]
    pub(crate) fn known_hash(self) -> Option<u32> {
        Some(self.0.word()).filter(|&hash| hash != 0)
    }

    #[inline(always)]
    pub(crate) fn hash(self) -> u32 {
        if self.0.word() == 0 {
            self.0.set_word(match self.words() {
                Some(words) => short::hash_words(words, self.byte_len()),
                None => self.hash_long(),
            });
        }
        self.0.word()
    }

    #[inline(never)]
    fn hash_long(self) -> u32 {
        let hash = match self.byte_len() {
            ..SHORTEST_HEAD => FxBuildHasher.hash_one(self.as_str().as_bytes()),
            _ => self.hash_stretches(),
        };
        crate::ops::mix_hash(hash).max(1)
    }

    /// Where character `index` starts; the end if `index` is the length.
    #[inline]
    pub fn byte_offset(self, rt: &Runtime, index: usize) -> Result<usize> {
        if self.is_ascii() {
            return Ok(index);
        } else if index >= self.len() {
            return Ok(self.byte_len());
        }
        let text = self.text(rt)?;
        let width = |at: usize| text.as_bytes()[at].leading_ones().max(1) as usize;
        let walk = |from: usize, chars| (0..chars).fold(from, |at, _| at + width(at));
        let Some(SharedText { buffer, first_char }) =
            self.shared().filter(|_| index > INDEX_STRIDE)
        else {
            return Ok(walk(0, index));
        };
        let (first_byte, wanted) =
            (text.as_ptr() as usize - buffer.start() as usize, first_char + index);
        loop {
            let from_end = self.len() - 1 - index;
            if let Some(start) = buffer.stride_start(wanted) {
                return Ok(walk(start - first_byte, wanted % INDEX_STRIDE));
            } else if index < SHORT_WALK {
                return Ok(walk(0, index));
            } else if from_end < SHORT_WALK {
                return Ok(text.char_indices().nth_back(from_end).map_or(0, |(at, _)| at));
            }
            buffer.index(rt, first_char + self.len(), first_byte + text.len())?;
        }
    }

    /// `index` is less than the length.
    #[inline]
    pub fn character(self, rt: &Runtime, index: usize) -> Result<Str> {
        if self.is_pending() {
            return self.slice_parts(rt, index, index + 1);
        }
        let first = self.as_str()[self.byte_offset(rt, index)?..].chars().next();
        Ok(first.map_or(rt.empty_string(), |character| Str::from_char(rt, character)))
    }

    /// Characters `start` to `end`, where `start <= end <= len`.
    #[inline]
    pub fn slice(self, rt: &Runtime, start: usize, end: usize) -> Result<Str> {
        self.slice_in_two_words(rt, start, end).map_or_else(|| self.any_slice(rt, start, end), Ok)
    }

    fn any_slice(self, rt: &Runtime, start: usize, end: usize) -> Result<Str> {
        let bytes = if self.is_pending() {
            return self.slice_parts(rt, start, end);
        } else if self.is_ascii() {
            start..end
        } else if end == start + 1 {
            return self.character(rt, start);
        } else {
            self.byte_offset(rt, start)?..self.byte_offset(rt, end)?
        };
        let (text, chars) = (&self.as_str()[bytes], end - start);
        match self.shared().filter(|_| text.len() > Str::LONGEST_SHORT) {
            Some(SharedText { buffer, first_char })
                if text.len() >= buffer.text().len() / MOST_KEPT_PER_SLICED =>
            {
                let shared = SharedText { buffer, first_char: first_char + start };
                // SAFETY: the text is part of this string's own.
                Ok(unsafe { Str::in_buffer(rt, shared, text.as_ptr(), text.len(), chars) })
            }
            _ => Str::with_char_count(rt, text, chars),
        }
    }

    #[inline]
    pub(super) fn trace(self, visitor: &mut impl Visitor) {
        if let Some(shared) = self.shared() {
            visitor.object(shared.buffer.object());
        } else if let Some(Parts { head, tail, .. }) = self.parts() {
            visitor.pending_text(self.byte_len());
            visitor.object(head.0);
            visitor.object(tail.0);
        }
    }
}

fn check_length(rt: &Runtime, bytes: usize) -> Result<()> {
    if bytes > Buffer::MOST_BYTES {
        return Err(rt.error("ValueError", "a string cannot be longer than 4 GiB"));
    }
    Ok(())
}

#[cfg(test)]
mod tests;
