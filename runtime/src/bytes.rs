//! Copying, comparing and searching text. Most is so short that calling the C library would be most of the cost.
//! A length between two sizes of word is covered by two words that overlap.

/// # Safety
/// `to` must have room for `from`, and not overlap it.
#[inline(always)]
pub(crate) unsafe fn copy(from: &[u8], to: *mut u8) {
    #[inline(always)]
    unsafe fn ends<Word>(from: &[u8], to: *mut u8) {
        for at in [0, from.len() - size_of::<Word>()] {
            // SAFETY: both places hold at least one word, and `from.len()` bytes.
            unsafe {
                to.add(at)
                    .cast::<Word>()
                    .write_unaligned(from.as_ptr().add(at).cast::<Word>().read_unaligned())
            };
        }
    }
    // SAFETY: the caller vouches for the room, and each word fits the length.
    unsafe {
        match from.len() {
            0 => {}
            length @ 1..4 => {
                [0, length / 2, length - 1].into_iter().for_each(|at| to.add(at).write(from[at]))
            }
            4..8 => ends::<u32>(from, to),
            8..16 => ends::<u64>(from, to),
            16..=32 => ends::<u128>(from, to),
            length => to.copy_from_nonoverlapping(from.as_ptr(), length),
        }
    }
}

#[inline(always)]
pub fn same_bytes(left: &[u8], right: &[u8]) -> bool {
    #[inline(always)]
    fn ends<const WIDTH: usize>(left: &[u8], right: &[u8]) -> bool {
        (left.first_chunk::<WIDTH>() == right.first_chunk())
            & (left.last_chunk::<WIDTH>() == right.last_chunk())
    }
    match left.len() {
        length if length != right.len() => false,
        0 => true,
        length @ 1..4 => ends::<1>(left, right) & (left[length / 2] == right[length / 2]),
        4..8 => ends::<4>(left, right),
        8..=16 => ends::<8>(left, right),
        _ => left == right,
    }
}

/// The byte offset of the first `part` in `text`.
#[inline]
pub fn find_text(text: &str, part: &str) -> Option<usize> {
    match *part.as_bytes() {
        [byte] => memchr::memchr(byte, text.as_bytes()),
        _ => memchr::memmem::find(text.as_bytes(), part.as_bytes()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_counts_at_every_length() {
        for length in 0..40_u8 {
            let text: Vec<u8> = (1..=length).collect();
            let mut copied = vec![0; text.len() + 1];
            // SAFETY: there is room, in another vector.
            unsafe { copy(&text, copied.as_mut_ptr()) };
            assert!(!same_bytes(&text, &copied));
            assert_eq!(copied.pop(), Some(0));
            assert!(copied == text && same_bytes(&text, &copied));
            for at in 0..text.len() {
                let mut changed = text.clone();
                changed[at] = 0;
                assert!(!same_bytes(&text, &changed));
            }
        }
    }
}
