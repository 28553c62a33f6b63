//! Strings in two parts, a long head and a shorter tail, which [appending](super::append) makes.
//!
//! Such a *pending* string is measured, sliced, compared and hashed as it is. Whatever wants the
//! text in one piece *settles* the string, which then becomes an ordinary one, in place if it can.
//! Native code tells a pending string by its null text, and leaves it to the runtime.

use super::append::Place;
use super::*;
use std::convert::Infallible;
use std::hash::Hasher;

/// A shorter text is copied at a fork, which costs no more than keeping two parts.
pub(super) const SHORTEST_HEAD: usize = 4096;
/// So is a text that is not this many times as long as its tail would be.
pub(super) const HEAD_PER_TAIL: usize = 8;
/// A string that is read this often is being scanned, which is faster in one piece.
const FEWEST_READS_TO_SETTLE: usize = 200;
/// Settling may copy, so a long string needs enough reads to pay for that at this rate.
const BYTES_COPIED_PER_READ: usize = 1024;

#[derive(Clone, Copy)]
pub(super) struct Parts {
    /// Never pending.
    pub head: Str,
    /// Never empty.
    pub tail: Str,
    /// Other text has been found after the head in its buffer. Only then may the tail be pending.
    pub is_blocked: bool,
}

/// What follows the body of a pending string.
#[repr(C)]
struct Pending {
    head: Str,
    tail: Str,
    /// Settling allocates, and [`Str::as_str`] is not given the runtime.
    rt: *const Runtime,
    reads: Cell<u32>,
    is_blocked: bool,
}

const _: () = assert!(size_of::<Pending>() >= size_of::<SharedText>());

impl Str {
    #[inline]
    pub fn is_pending(self) -> bool {
        self.body().text.get().is_null()
    }

    #[cold]
    pub(super) fn may_be_head(self, rt: &Runtime, tail_bytes: usize) -> bool {
        let bytes = self.byte_len();
        bytes >= SHORTEST_HEAD.max(tail_bytes * HEAD_PER_TAIL)
            && bytes + tail_bytes <= Buffer::MOST_BYTES
            && rt.promise(bytes + tail_bytes)
    }

    /// [`Str::may_be_head`] has agreed to a text of this size.
    pub(super) fn of_parts(rt: &Runtime, Parts { head, tail, is_blocked }: Parts) -> Str {
        let object =
            rt.allocate_small(ObjectKind::String, 0, Str::FIXED_BYTES + size_of::<Pending>());
        object.set_flag(Header::FORKED);
        let pending = Pending { head, tail, rt, reads: Cell::new(0), is_blocked };
        // SAFETY: the object has just been allocated with room for this.
        unsafe { object.at_offset::<Pending>(Str::FIXED_BYTES).write(pending) };
        let (bytes, chars) = (head.byte_len() + tail.byte_len(), head.len() + tail.len());
        // A collection on the way here found no string that needed the promise.
        rt.renew_promise(bytes);
        Str::fill(object, StrBody::new(std::ptr::null(), bytes, chars))
    }

    /// The string must not be settled while this is in use.
    #[inline]
    fn pending(&self) -> Option<&Pending> {
        // SAFETY: this is what follows the body of a string without text.
        self.is_pending().then(|| unsafe { &*self.0.at_offset(Str::FIXED_BYTES) })
    }

    #[inline]
    pub(super) fn parts(self) -> Option<Parts> {
        self.pending().map(|&Pending { head, tail, is_blocked, .. }| Parts {
            head,
            tail,
            is_blocked,
        })
    }

    /// The text of any string, in order. Nothing may be settled while these are in use.
    fn stretches(&self) -> impl Iterator<Item = &[u8]> {
        std::iter::successors(Some(self), |rest| Some(&rest.pending()?.tail))
            .map(|rest| rest.pending().map_or(rest, |pending| &pending.head).as_str().as_bytes())
    }

    #[cold]
    pub(super) fn compare_stretches(self, other: Str) -> Ordering {
        let (mut these, mut those) = (self.stretches(), other.stretches());
        let (mut left, mut right): (&[u8], &[u8]) = (&[], &[]);
        loop {
            if left.is_empty() {
                left = these.next().unwrap_or_default();
            }
            if right.is_empty() {
                right = those.next().unwrap_or_default();
            }
            let common = left.len().min(right.len());
            if common == 0 {
                return left.len().cmp(&right.len());
            }
            // The branches of a fork share their head.
            if left.as_ptr() != right.as_ptr() {
                let order = left[..common].cmp(&right[..common]);
                if order.is_ne() {
                    return order;
                }
            }
            (left, right) = (&left[common..], &right[common..]);
        }
    }

    /// The same for equal texts, wherever their stretches end.
    #[inline(never)]
    pub(super) fn hash_stretches(self) -> u64 {
        const BLOCK: usize = 1024;
        let (mut hasher, mut block, mut filled) = (FxBuildHasher.build_hasher(), [0; BLOCK], 0);
        for mut rest in self.stretches() {
            while !rest.is_empty() {
                let taken;
                (taken, rest) = rest.split_at(rest.len().min(BLOCK - filled));
                if taken.len() == BLOCK {
                    hasher.write(taken);
                    continue;
                }
                block[filled..][..taken.len()].copy_from_slice(taken);
                filled = (filled + taken.len()) % BLOCK;
                if filled == 0 {
                    hasher.write(&block);
                }
            }
        }
        hasher.write(&block[..filled]);
        hasher.finish()
    }

    /// [`Str::slice`] for a string that is pending.
    #[cold]
    pub(super) fn slice_parts(self, rt: &Runtime, start: usize, end: usize) -> Result<Str> {
        let pending = self.pending().expect("the caller has checked");
        let &Pending { head, tail, is_blocked, .. } = pending;
        pending.reads.update(|reads| reads.saturating_add(1));
        let most_reads = FEWEST_READS_TO_SETTLE.max(self.byte_len() / BYTES_COPIED_PER_READ);
        if (pending.reads.get() as usize) < most_reads {
            let split = head.len();
            if end <= split {
                return head.slice(rt, start, end);
            } else if start >= split {
                return tail.slice(rt, start - split, end - split);
            }
            let (head, tail) = (head.slice(rt, start, split)?, tail.slice(rt, 0, end - split)?);
            if head.may_be_head(rt, tail.byte_len()) {
                return Ok(Str::of_parts(rt, Parts { head, tail, is_blocked }));
            } else if end - start < self.len() / MOST_KEPT_PER_SLICED {
                return head.concat(rt, tail);
            }
        }
        self.settle_or_stop(rt)?;
        self.slice(rt, start, end)
    }

    #[cold]
    #[inline(never)]
    pub(super) fn settle_or_stop(self, rt: &Runtime) -> Result<()> {
        self.settle_with(
            rt,
            |capacity| Buffer::new(rt, capacity),
            |buffer, bytes| buffer.push_or_stop(rt, bytes),
        )
    }

    /// Past the memory limit this asks the script to stop, and takes the memory all the same.
    #[cold]
    #[inline(never)]
    pub(super) fn settle(self) {
        // SAFETY: the runtime is boxed, and outlives its objects.
        let rt = unsafe { &*self.pending().expect("the caller has checked").rt };
        let Ok(()) = self.settle_with::<Infallible>(
            rt,
            |capacity| Ok(Buffer::promised(rt, self.byte_len(), capacity)),
            |buffer, bytes| {
                buffer.push(bytes);
                Ok(())
            },
        );
    }

    /// If this fails, the string stays pending.
    fn settle_with<E>(
        self,
        rt: &Runtime,
        new_buffer: impl Fn(usize) -> std::result::Result<Buffer, E>,
        push: impl Fn(Buffer, &[u8]) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let Parts { head, tail, is_blocked } = self.parts().expect("the caller has checked");
        let copy = |capacity| {
            let buffer = new_buffer(capacity)?;
            self.stretches().try_for_each(|stretch| push(buffer, stretch))?;
            Ok((SharedText { buffer, first_char: 0 }, buffer.start().cast_const()))
        };
        let place = if is_blocked { Place::Taken } else { head.place_for(tail.as_str()) };
        let (shared, text) = match place {
            Place::Shared(shared, missing) => {
                push(shared.buffer, missing)?;
                (shared, head.as_str().as_ptr())
            }
            Place::New(capacity) => copy(capacity)?,
            Place::Taken => copy(self.byte_len())?,
        };
        // SAFETY: there is room where the parts were, and the buffer holds the text.
        unsafe { self.0.at_offset::<SharedText>(Str::FIXED_BYTES).write(shared) };
        self.0.set_flag(Header::SHARED_TEXT);
        self.body().text.set(text);
        rt.write_barrier(self.0, shared.buffer.object().to_value());
        Ok(())
    }
}
