//! Appending, in time that depends on what is added and not on what is there.
//!
//! Usually the new text goes in the buffer right after the old, or is found to be there already.
//! That fails where a text *forks*, as in `len(s + "x")` and then `s = s + "y"`: the first result
//! has taken the place, and whether it is still in use is not known. A copy at each fork would make
//! such a loop quadratic.
//!
//! So once a long text has forked, appending to it gives a [pending](super::pending) string. Each
//! branch has its own tail, and only a tail's older part moves on to the head. By then the branches
//! that were thrown away have mostly gone, or agree on that part.
//!
//! If one of them has taken that place too, the head is *blocked*. The tail then grows as a string
//! in its own right, until it is long enough to pay for a copy of the head. It may fork in its turn,
//! but each tail is a fraction of its head, so they nest only a few deep.

use super::pending::{HEAD_PER_TAIL, Parts};
use super::*;

/// What stays in a tail. Branches that differ further back than this block the head.
const KEPT_IN_TAIL: usize = 512;

/// Where a string and more text can stand side by side.
pub(super) enum Place<'a> {
    /// In its buffer, once these bytes have been added to that.
    Shared(SharedText, &'a [u8]),
    /// In a new buffer of this capacity.
    New(usize),
    /// Other text follows the string.
    Taken,
}

impl Str {
    #[inline]
    pub fn concat(self, rt: &Runtime, other: Str) -> Result<Str> {
        self.concat_in_two_words(rt, other).map_or_else(|| self.any_concat(rt, other), Ok)
    }

    fn any_concat(self, rt: &Runtime, other: Str) -> Result<Str> {
        if self.is_empty() {
            return Ok(other);
        }
        self.append(rt, other.text(rt)?, other.len())
    }

    /// This string followed by `more`, which has `more_chars` characters.
    #[inline(always)]
    pub(crate) fn append(self, rt: &Runtime, more: &str, more_chars: usize) -> Result<Str> {
        if more.is_empty() {
            Ok(self)
        } else if self.is_empty() {
            Str::with_char_count(rt, more, more_chars)
        } else if self.byte_len() + more.len() <= Str::LONGEST_SHORT {
            Ok(Str::inline(rt, self.as_str().as_bytes(), more.as_bytes(), self.len() + more_chars))
        } else {
            self.append_long(rt, more, more_chars)
        }
    }

    #[inline(never)]
    fn append_long(self, rt: &Runtime, more: &str, more_chars: usize) -> Result<Str> {
        if self.0.has_flag(Header::FORKED) {
            if self.may_be_head(rt, more.len()) {
                return self.append_to_tail(rt, more, more_chars);
            }
            self.text(rt)?;
        }
        match self.place_for(more) {
            Place::Taken if self.may_be_head(rt, more.len()) => {
                self.append_to_tail(rt, more, more_chars)
            }
            place => self.append_at(rt, place, more, more_chars),
        }
    }

    /// The string is not pending.
    #[inline(always)]
    pub(super) fn place_for(self, more: &str) -> Place<'_> {
        let (text, more) = (self.as_str().as_bytes(), more.as_bytes());
        let Some(shared) = self.shared() else { return Place::New(text.len() + more.len()) };
        let end = text.as_ptr_range().end as usize - shared.buffer.start() as usize;
        let following = &shared.buffer.text()[end..];
        let (there, missing) = more.split_at(more.len().min(following.len()));
        if !there.is_empty() && !following.starts_with(there) {
            Place::Taken
        } else if missing.len() > shared.buffer.room() {
            Place::New(2 * text.len() + more.len())
        } else {
            Place::Shared(shared, missing)
        }
    }

    #[inline(always)]
    fn append_at(self, rt: &Runtime, place: Place, more: &str, more_chars: usize) -> Result<Str> {
        let (text, chars) = (self.as_str(), self.len() + more_chars);
        let bytes = text.len() + more.len();
        match place {
            Place::Shared(shared, missing) => {
                shared.buffer.push_or_stop(rt, missing)?;
                // SAFETY: the buffer now holds both parts, one after the other.
                Ok(unsafe { Str::in_buffer(rt, shared, text.as_ptr(), bytes, chars) })
            }
            Place::New(capacity) => Str::in_new_buffer(rt, [text, more], chars, capacity),
            Place::Taken => Str::in_new_buffer(rt, [text, more], chars, bytes),
        }
    }

    #[inline(never)]
    fn append_to_tail(self, rt: &Runtime, more: &str, more_chars: usize) -> Result<Str> {
        let parts = match self.parts() {
            Some(parts) => {
                let parts = parts.with_short_tail(rt)?;
                Parts { tail: parts.tail.append(rt, more, more_chars)?, ..parts }
            }
            None => {
                let tail = Str::with_char_count(rt, more, more_chars)?;
                Parts { head: self, tail, is_blocked: false }
            }
        };
        Ok(Str::of_parts(rt, parts))
    }
}

impl Parts {
    /// The same text. The tail is too short to be a head itself, unless the head is blocked.
    fn with_short_tail(self, rt: &Runtime) -> Result<Parts> {
        let Parts { head, tail, is_blocked } = self;
        let pays_for_a_copy = tail.byte_len() * HEAD_PER_TAIL >= head.byte_len();
        let may_stay =
            if is_blocked { !pays_for_a_copy } else { tail.byte_len() <= 2 * KEPT_IN_TAIL };
        if may_stay {
            return Ok(self);
        }
        let text = tail.text(rt)?;
        let (older, newer) =
            text.split_at(text.floor_char_boundary(text.len().saturating_sub(KEPT_IN_TAIL)));
        let place = head.place_for(older);
        if matches!(place, Place::Taken) && !pays_for_a_copy {
            return Ok(Parts { is_blocked: true, ..self });
        }
        let newer = Str::new(rt, newer)?;
        let head = head.append_at(rt, place, older, tail.len() - newer.len())?;
        Ok(Parts { head, tail: newer, is_blocked: false })
    }
}
