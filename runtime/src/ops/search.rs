//! Finding one text in another, in a way that can be stopped.

use super::HASH_MULTIPLIER;
use crate::{PIECE, Result, Runtime, bytes};

/// A search starts by studying the part, which cannot be stopped. For more than this it takes long.
const LONGEST_STUDIED_PART: usize = if cfg!(test) { PIECE } else { 32 << 20 };

/// The byte offset of the first `part` in `text`.
#[inline]
pub fn find_text(rt: &Runtime, text: &str, part: &str) -> Result<Option<usize>> {
    let (text, part) = (text.as_bytes(), part.as_bytes());
    if text.len() <= PIECE { Ok(bytes::find(text, part)) } else { find_in_long(rt, text, part) }
}

/// The byte offsets of matches that do not overlap. An empty `part` is found before each
/// character, and at the end.
#[inline]
pub fn occurrences(rt: &Runtime, text: &str, part: &str) -> impl Iterator<Item = Result<usize>> {
    let mut next = Some(0);
    std::iter::from_fn(move || {
        let from = next.take()?;
        let found = rt.poll().and_then(|()| find_text(rt, &text[from..], part)).transpose()?;
        Some(found.map(|distance| {
            let at = from + distance;
            next = match part.len() {
                0 => text[at..].chars().next().map(|skipped| at + skipped.len_utf8()),
                length => Some(at + length),
            };
            at
        }))
    })
}

fn find_in_long(rt: &Runtime, text: &[u8], part: &[u8]) -> Result<Option<usize>> {
    let Some(last_start) = text.len().checked_sub(part.len()) else { return Ok(None) };
    if part.len() > LONGEST_STUDIED_PART {
        return find_by_hash(rt, text, part);
    }
    // Windows overlap by the part, so they are at least twice its length.
    let (mut start, stride) = (0, PIECE.max(part.len()));
    while start <= last_start {
        let window = &text[start..text.len().min(start + stride + part.len())];
        if let Some(at) = bytes::find(window, part) {
            return Ok(Some(start + at));
        }
        rt.poll()?;
        start += stride;
    }
    Ok(None)
}

/// Rabin and Karp's search, with a hash that rolls along the text.
fn find_by_hash(rt: &Runtime, text: &[u8], part: &[u8]) -> Result<Option<usize>> {
    let roll =
        |hash: u64, byte: &u8| hash.wrapping_mul(HASH_MULTIPLIER).wrapping_add((*byte).into());
    let hash_of =
        |bytes| rt.pieces(bytes).try_fold(0, |hash, piece| Ok(piece?.iter().fold(hash, roll)));
    let (wanted, mut hash) = (hash_of(part)?, hash_of(&text[..part.len()])?);
    // No string has more bytes than 32 bits count.
    let weight_of_leaving = HASH_MULTIPLIER.wrapping_pow(part.len() as u32);
    for span in rt.spans(text.len() - part.len() + 1) {
        for start in span? {
            if hash == wanted && rt.poll().map(|()| text[start..].starts_with(part))? {
                return Ok(Some(start));
            }
            let leaving = weight_of_leaving.wrapping_mul(text[start].into());
            hash = roll(hash, text.get(start + part.len()).unwrap_or(&0)).wrapping_sub(leaving);
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_match_is_found_wherever_the_pieces_end() {
        let rt = Runtime::for_test();
        for length in [1, 2, 100, PIECE, PIECE + 1] {
            let part = "a".repeat(length - 1) + "b";
            for at in [0, PIECE - 1, PIECE, PIECE + 1, 3 * PIECE - 1] {
                let text = "a".repeat(at) + &part;
                assert_eq!(find_text(&rt, &text, &part).unwrap(), Some(at));
                assert_eq!(find_text(&rt, &text.repeat(2), &part).unwrap(), Some(at));
                assert_eq!(find_text(&rt, &text[..text.len() - 1], &part).unwrap(), None);
            }
        }
    }
}
