//! Long work, a piece at a time, with a look for a request to stop between the pieces.
//!
//! Two rules keep every operation stoppable:
//!
//! - A loop over as many items or bytes as a script chooses takes them from [`Runtime::pieces`],
//!   [`Runtime::text_pieces`] or [`Runtime::spans`], or polls for each item.
//! - Work on one item that grows with that item, such as comparing a string, starts with
//!   [`Runtime::poll_if_long`]. So a piece is quick even if each of its items is one huge value.
//!
//! Only a single pass at the speed of memory, such as a `memcmp`, may be done whole.

use crate::{Result, Runtime, bytes};
use std::ops::Range;

/// Items or bytes. A piece takes milliseconds at most, and most work is a single piece.
pub const PIECE: usize = 1 << 16;
/// A whole piece of items of this many bytes is still quick.
const LONGEST_UNPOLLED_ITEM: usize = 1 << 10;

impl Runtime {
    /// Polls before work on an item of `bytes`, unless that is too short to matter.
    #[inline]
    pub fn poll_if_long(&self, bytes: usize) -> Result<()> {
        if bytes > LONGEST_UNPOLLED_ITEM { self.poll() } else { Ok(()) }
    }

    /// The positions `0..count`, in pieces.
    #[inline]
    pub fn spans(&self, count: usize) -> impl Iterator<Item = Result<Range<usize>>> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let start = next;
            next = count.min(start + PIECE);
            (start < count).then(|| self.poll_if_long(start).map(|()| start..next))
        })
    }

    #[inline]
    pub fn pieces<'a, T>(&self, items: &'a [T]) -> impl Iterator<Item = Result<&'a [T]>> {
        self.spans(items.len()).map(|span| Ok(&items[span?]))
    }

    /// No piece is empty, or ends inside a character.
    #[inline]
    pub fn text_pieces<'a>(&self, mut text: &'a str) -> impl Iterator<Item = Result<&'a str>> {
        std::iter::from_fn(move || {
            if text.len() <= PIECE {
                return Some(std::mem::take(&mut text)).filter(|last| !last.is_empty()).map(Ok);
            }
            let piece;
            (piece, text) = text.split_at(text.floor_char_boundary(PIECE));
            Some(self.poll().map(|()| piece))
        })
    }

    /// The number of characters.
    #[inline(always)]
    pub fn count_characters(&self, text: &str) -> Result<usize> {
        if text.len() <= PIECE { Ok(count_characters(text)) } else { self.count_in_pieces(text) }
    }

    #[cold]
    fn count_in_pieces(&self, text: &str) -> Result<usize> {
        self.text_pieces(text).map(|piece| piece.map(count_characters)).sum()
    }

    /// How many of the first bytes pass `test`.
    #[inline]
    pub fn run_length(&self, bytes: &[u8], test: impl Fn(u8) -> bool) -> Result<usize> {
        run_length(bytes, test, || self.poll())
    }

    /// Adds `text` to what is being built outside the heap.
    #[inline(always)]
    pub fn write_text(&self, out: &mut String, text: &str) -> Result<()> {
        self.make_room_for_text(out, text.len())?;
        if text.len() > PIECE {
            return self.write_long_text(out, text);
        }
        bytes::push(out, text);
        Ok(())
    }

    #[cold]
    fn write_long_text(&self, out: &mut String, text: &str) -> Result<()> {
        self.text_pieces(text).try_for_each(|piece| piece.map(|piece| out.push_str(piece)))
    }

    #[inline]
    pub fn write_repeated(&self, out: &mut String, character: char, times: usize) -> Result<()> {
        self.make_room_for_text(out, times.saturating_mul(character.len_utf8()))?;
        for span in self.spans(times) {
            out.extend(std::iter::repeat_n(character, span?.len()));
        }
        Ok(())
    }

    /// Fresh memory is slow to fill, since the system hands it over a page at a time.
    ///
    /// # Safety
    /// `to` must have room for `from`, and not overlap it.
    #[inline]
    pub(crate) unsafe fn copy<T: Copy>(&self, from: &[T], to: *mut T) -> Result<()> {
        #[cold]
        unsafe fn in_pieces<T: Copy>(rt: &Runtime, from: &[T], to: *mut T) -> Result<()> {
            for span in rt.spans(from.len()) {
                let span = span?;
                // SAFETY: the span is within both places.
                unsafe { to.add(span.start).copy_from(from[span.start..].as_ptr(), span.len()) };
            }
            Ok(())
        }
        // SAFETY: this passes on the caller's promise.
        unsafe {
            if from.len() > PIECE {
                return in_pieces(self, from, to);
            }
            to.copy_from_nonoverlapping(from.as_ptr(), from.len());
        }
        Ok(())
    }

    /// Fills `count` places with `pattern` over and over.
    ///
    /// # Safety
    /// `to` must have room for `count` items, a multiple of the pattern, and not overlap that.
    pub(crate) unsafe fn fill<T: Copy>(
        &self,
        pattern: &[T],
        count: usize,
        to: *mut T,
    ) -> Result<()> {
        let mut filled = pattern.len().min(count);
        // SAFETY: each copy is from what has been filled to the places after it.
        unsafe {
            self.copy(&pattern[..filled], to)?;
            // What is copied doubles for as long as it stays in the cache.
            let mut source = filled;
            while filled < count {
                let more = source.min(count - filled);
                self.copy(std::slice::from_raw_parts(to, more), to.add(filled))?;
                filled += more;
                if filled <= PIECE / size_of::<T>() {
                    source = filled;
                } else {
                    self.poll()?;
                }
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn count_characters(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.chars().count() }
}

/// [`Runtime::run_length`], for code that may have no runtime to poll.
#[inline]
pub(crate) fn run_length<E>(
    bytes: &[u8],
    test: impl Fn(u8) -> bool,
    poll: impl Fn() -> std::result::Result<(), E>,
) -> std::result::Result<usize, E> {
    let mut start = 0;
    loop {
        let end = bytes.len().min(start + PIECE);
        match bytes[start..end].iter().position(|&byte| !test(byte)) {
            Some(at) => return Ok(start + at),
            None if end == bytes.len() => return Ok(end),
            None => poll()?,
        }
        start = end;
    }
}
