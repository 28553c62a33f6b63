//! Appending, in time that depends on what is added and not on what is there.
//!
//! Usually the new text goes in the buffer right after the old, or is found to be there already.
//! That fails where a text *forks*, as in `len(s + "x")` and then `s = s + "y"`: the first result
//! has taken the place, and whether it is still in use is not known. A copy at each fork would make
//! such a loop quadratic.
//!
//! So once a long text has forked, appending to it gives a *pending* string: a long head and a short
//! tail, both ordinary strings. Each branch has its own tail, and only a tail's older part moves on
//! to the head. By then the branches that were thrown away are gone, or agree on that part.
//!
//! Its length, a character or a slice can be read from the two parts. Whatever wants the text in one
//! piece *settles* the string, which then becomes an ordinary one, in place if it can. Native code
//! tells a pending string by its null text, and leaves it to the runtime.

use super::*;

/// A shorter text is copied at a fork, which costs no more than keeping two parts.
const SHORTEST_HEAD: usize = 4096;
/// So is a text that is not this many times as long as what is added.
const HEAD_PER_ADDED: usize = 8;
/// What stays in a tail. Branches that differ further back than this still need a copy.
const KEPT_IN_TAIL: usize = 512;
/// A string that is read this often is being scanned, which is faster in one piece.
const READS_BEFORE_SETTLING: u32 = 200;

/// What follows the body of a pending string.
#[repr(C)]
pub(super) struct Pending {
    pub head: Str,
    pub tail: Str,
    /// Settling allocates, and [`Str::as_str`] is not given the runtime.
    rt: *const Runtime,
    reads: Cell<u32>,
}

const _: () = assert!(size_of::<Pending>() >= size_of::<SharedText>());

/// Where a string and more text can stand side by side.
enum Place<'a> {
    /// In its buffer, once these bytes have been added to that.
    Shared(SharedText, &'a [u8]),
    /// In a new buffer of this capacity.
    New(usize),
    /// Other text follows the string.
    Taken,
}

impl Str {
    pub fn concat(self, rt: &Runtime, other: Str) -> Result<Str> {
        if self.is_empty() {
            return Ok(other);
        }
        self.append(rt, other.as_str(), other.len())
    }

    /// This string followed by `more`, which has `more_chars` characters.
    #[inline]
    pub(crate) fn append(self, rt: &Runtime, more: &str, more_chars: usize) -> Result<Str> {
        if more.is_empty() {
            Ok(self)
        } else if self.is_empty() {
            Str::with_char_count(rt, more, more_chars)
        } else if self.byte_len() + more.len() <= LONGEST_INLINE {
            Ok(Str::inline(rt, self.as_str().as_bytes(), more.as_bytes(), self.len() + more_chars))
        } else {
            self.append_long(rt, more, more_chars)
        }
    }

    #[inline]
    fn append_long(self, rt: &Runtime, more: &str, more_chars: usize) -> Result<Str> {
        if self.0.has_flag(Header::FORKED) && self.may_be_head(rt, more.len()) {
            return self.append_to_tail(rt, more, more_chars);
        }
        match self.place_for(more) {
            Place::Taken if self.may_be_head(rt, more.len()) => {
                self.append_to_tail(rt, more, more_chars)
            }
            place => self.append_at(rt, place, more, more_chars),
        }
    }

    #[inline(always)]
    fn place_for(self, more: &str) -> Place<'_> {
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

    #[cold]
    fn may_be_head(self, rt: &Runtime, added: usize) -> bool {
        let bytes = self.byte_len();
        bytes >= SHORTEST_HEAD.max(added * HEAD_PER_ADDED)
            && bytes + added <= Buffer::MOST_BYTES
            && rt.promise(bytes + added)
    }

    #[inline(never)]
    fn append_to_tail(self, rt: &Runtime, more: &str, more_chars: usize) -> Result<Str> {
        let Some(&Pending { mut head, mut tail, .. }) = self.pending() else {
            return Ok(Str::of_parts(rt, self, Str::with_char_count(rt, more, more_chars)?));
        };
        if tail.byte_len() > 2 * KEPT_IN_TAIL {
            let text = tail.as_str();
            let (older, newer) = text.split_at(text.floor_char_boundary(text.len() - KEPT_IN_TAIL));
            let newer = Str::new(rt, newer)?;
            head = head.append_at(rt, head.place_for(older), older, tail.len() - newer.len())?;
            tail = newer;
        }
        tail = tail.append_at(rt, tail.place_for(more), more, more_chars)?;
        Ok(Str::of_parts(rt, head, tail))
    }

    /// Neither part is pending, and the room for both has been promised.
    fn of_parts(rt: &Runtime, head: Str, tail: Str) -> Str {
        let object =
            rt.allocate_small(ObjectKind::String, 0, Str::FIXED_BYTES + size_of::<Pending>());
        object.set_flag(Header::FORKED);
        let pending = Pending { head, tail, rt, reads: Cell::new(0) };
        // SAFETY: the object has just been allocated with room for this.
        unsafe { object.at_offset::<Pending>(Str::FIXED_BYTES).write(pending) };
        let (bytes, chars) = (head.byte_len() + tail.byte_len(), head.len() + tail.len());
        Str::fill(object, StrBody::new(std::ptr::null(), bytes, chars))
    }

    #[inline]
    pub fn is_pending(self) -> bool {
        self.body().text.get().is_null()
    }

    /// The string must not be settled while this is in use.
    #[inline]
    pub(super) fn pending(&self) -> Option<&Pending> {
        // SAFETY: this is what follows the body of a string without text.
        self.is_pending().then(|| unsafe { &*self.0.at_offset(Str::FIXED_BYTES) })
    }

    /// [`Str::slice`] for a string that is pending.
    #[cold]
    pub(super) fn slice_parts(self, rt: &Runtime, start: usize, end: usize) -> Result<Str> {
        let pending = self.pending().expect("the caller has checked");
        let (head, tail, split) = (pending.head, pending.tail, pending.head.len());
        pending.reads.update(|reads| reads + 1);
        if pending.reads.get() == READS_BEFORE_SETTLING {
            self.settle();
            return self.slice(rt, start, end);
        } else if end <= split {
            return head.slice(rt, start, end);
        } else if start >= split {
            return tail.slice(rt, start - split, end - split);
        }
        let (head, tail) = (head.slice(rt, start, split)?, tail.slice(rt, 0, end - split)?);
        if head.may_be_head(rt, tail.byte_len()) {
            return Ok(Str::of_parts(rt, head, tail));
        }
        head.concat(rt, tail)
    }

    /// Gives a pending string its text in one piece, and returns where that is.
    #[cold]
    #[inline(never)]
    pub(super) fn settle(self) -> *const u8 {
        let &Pending { head, tail, rt, .. } = self.pending().expect("the caller has checked");
        // SAFETY: the runtime is boxed, and outlives its objects.
        let rt = unsafe { &*rt };
        let copy = |capacity| {
            let buffer = Buffer::promised(rt, self.byte_len(), capacity);
            buffer.push(head.as_str().as_bytes());
            buffer.push(tail.as_str().as_bytes());
            (SharedText { buffer, first_char: 0 }, buffer.start().cast_const())
        };
        let (shared, text) = match head.place_for(tail.as_str()) {
            Place::Shared(shared, missing) => {
                shared.buffer.push(missing);
                (shared, head.as_str().as_ptr())
            }
            Place::New(capacity) => copy(capacity),
            Place::Taken => copy(self.byte_len()),
        };
        rt.write_barrier(self.0, shared.buffer.object().to_value());
        // SAFETY: there is room where the parts were, and the buffer holds the text.
        unsafe { self.0.at_offset::<SharedText>(Str::FIXED_BYTES).write(shared) };
        self.0.set_flag(Header::SHARED_TEXT);
        self.body().text.set(text);
        text
    }
}
