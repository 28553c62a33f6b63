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
pub(crate) fn push(out: &mut String, text: &str) {
    out.reserve(text.len());
    // SAFETY: there is room, and whole characters are added.
    unsafe {
        let (bytes, length) = (out.as_mut_vec(), text.len());
        copy(text.as_bytes(), bytes.as_mut_ptr().add(bytes.len()));
        bytes.set_len(bytes.len() + length);
    }
}

#[inline(always)]
pub(crate) fn same_bytes(left: &[u8], right: &[u8]) -> bool {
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
pub(crate) fn find(text: &[u8], part: &[u8]) -> Option<usize> {
    /// A search of less than this is over before a clever one is set up.
    const SHORT: usize = 16;
    match *part {
        [byte] if text.len() < SHORT => find_in_short(text, byte),
        [byte] => memchr::memchr(byte, text),
        [first, ..] if text.len() < 4 * SHORT => {
            text.windows(part.len()).position(|here| here[0] == first && same_bytes(here, part))
        }
        _ => find_in_long(text, part),
    }
}

/// Where matches are frequent, as they are for `replace` and `split`, one of the first few places
/// that have the part's first byte tends to be one. Setting up a clever search costs more than
/// that.
fn find_in_long(text: &[u8], part: &[u8]) -> Option<usize> {
    const GUESSES: usize = 4;
    let Some(&first) = part.first() else { return Some(0) };
    let mut from = 0;
    for _ in 0..GUESSES {
        let at = from + memchr::memchr(first, &text[from..])?;
        if same_bytes(text[at..].get(..part.len())?, part) {
            return Some(at);
        }
        from = at + 1;
    }
    memchr::memmem::find(&text[from..], part).map(|distance| from + distance)
}

/// Looks at all of the fewer than 16 bytes at once, since where a loop would end is hard to predict.
#[inline]
fn find_in_short(text: &[u8], byte: u8) -> Option<usize> {
    const ONES: u128 = u128::MAX / 255;
    let length = text.len();
    let word =
        |bytes: &[u8]| bytes.iter().rev().fold(0, |word, &byte| word << 8 | u128::from(byte));
    let ends = |width: usize| {
        word(&text[..width]) | word(&text[length - width..]) << (8 * (length - width))
    };
    let all = match length {
        0 => 0,
        1..4 => ends(1) | u128::from(text[length / 2]) << (8 * (length / 2)),
        4..8 => ends(4),
        _ => ends(8),
    };
    // The lowest byte that is zero is the lowest to borrow.
    let differences = all ^ (ONES * u128::from(byte));
    let zeros = differences.wrapping_sub(ONES) & !differences & (ONES << 7);
    Some(zeros.trailing_zeros() as usize / 8).filter(|&at| at < length)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn searching_agrees_with_the_standard_library() {
        let long = "añb\0cdé abcabd ".repeat(5);
        for text in long.char_indices().map(|(end, _)| &long[..end]) {
            for part in ["", "a", "b", "d", " ", "\0", "\u{1}", "é", "abd", "abd a", "z", "zz"] {
                assert_eq!(
                    find(text.as_bytes(), part.as_bytes()),
                    text.find(part),
                    "{part:?} in {text:?}"
                );
            }
        }
    }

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
