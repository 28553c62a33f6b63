//! Short strings, a word at a time.
//!
//! A string of up to [`Str::LONGEST_SHORT`] bytes always holds its own text, padded with zeros to a
//! whole number of words, and has at least one word. So it can be hashed, compared and copied with
//! no loop over bytes. Native code relies on that, and hashes in the same way.

use super::*;
use crate::ops::{HASH_MULTIPLIER, hash_word};

const WORD: usize = size_of::<u64>();
const MOST_WORDS: usize = Str::LONGEST_SHORT / WORD;
/// The first number with more digits than a word has bytes.
const NINE_DIGITS: u64 = 100_000_000;
const ZERO_DIGITS: u64 = u64::from_le_bytes([b'0'; WORD]);

const _: () = assert!(cfg!(target_endian = "little"), "a word's low byte is taken to be its first");

impl Str {
    /// The padded text, if the string is short.
    #[inline(always)]
    pub fn words(&self) -> Option<&[u64]> {
        let (start, count) = (self.0.at_offset(Str::FIXED_BYTES), word_count(self.byte_len()));
        // SAFETY: the words of a short string follow its body, and never change.
        self.is_short().then(|| unsafe { std::slice::from_raw_parts(start, count) })
    }

    #[inline(always)]
    pub fn is_short(self) -> bool {
        self.byte_len() <= Str::LONGEST_SHORT
    }

    /// A short string whose words the caller must write at the address that comes with it.
    #[inline(always)]
    pub(super) fn unwritten(rt: &Runtime, bytes: usize, chars: usize) -> (Str, *mut u64) {
        let object =
            rt.allocate_small(ObjectKind::String, 0, Str::FIXED_BYTES + word_count(bytes) * WORD);
        let words = object.at_offset::<u64>(Str::FIXED_BYTES);
        (Str::fill(object, StrBody::new(words.cast(), bytes, chars)), words)
    }

    /// Of 2 to 16 bytes, with zeros above them. Which of one and two words it takes is hard to
    /// predict, so this does not branch on that.
    #[inline(always)]
    pub(super) fn of_two_words(rt: &Runtime, text: u128, bytes: usize, chars: usize) -> Str {
        let (string, words) = Str::unwritten(rt, bytes, chars);
        // SAFETY: the string has a second word if it has more bytes than the first holds.
        unsafe {
            words.add(usize::from(bytes > WORD)).write((text >> u64::BITS) as u64);
            words.write(text as u64);
        }
        string
    }

    /// The string must have no more than 16 bytes.
    #[inline(always)]
    fn two_words(self) -> u128 {
        debug_assert!(self.byte_len() <= 2 * WORD);
        let (words, has_second) =
            (self.0.at_offset::<u64>(Str::FIXED_BYTES), self.byte_len() > WORD);
        // SAFETY: a short string has a first word, and a second if its bytes need one.
        let (first, last) = unsafe { (words.read(), words.add(has_second.into()).read()) };
        u128::from(first) | u128::from(last & u64::from(has_second).wrapping_neg()) << u64::BITS
    }

    /// `None` unless neither string is empty, and together they fit two words.
    #[inline(always)]
    pub(super) fn concat_in_two_words(self, rt: &Runtime, other: Str) -> Option<Str> {
        let bytes = self.byte_len() + other.byte_len();
        (bytes <= 2 * WORD && !self.is_empty() && !other.is_empty()).then(|| {
            let text = self.two_words() | other.two_words() << (8 * self.byte_len());
            Str::of_two_words(rt, text, bytes, self.len() + other.len())
        })
    }

    /// `None` unless the string is ASCII and in one piece, and the slice has 2 to 16 characters.
    #[inline(always)]
    pub(super) fn slice_in_two_words(self, rt: &Runtime, start: usize, end: usize) -> Option<Str> {
        let bytes = end.wrapping_sub(start);
        let is_inside = start < end && end <= self.byte_len();
        if !(is_inside && (2..=2 * WORD).contains(&bytes) && self.is_ascii()) || self.is_pending() {
            return None;
        }
        // SAFETY: the slice ends within the text. Before any text, in a string or in a buffer, its
        // object has more than two words of header and fields.
        let ending_there = unsafe {
            self.body().text.get().add(end).sub(2 * WORD).cast::<u128>().read_unaligned()
        };
        Some(Str::of_two_words(rt, ending_there >> (8 * (2 * WORD - bytes)), bytes, bytes))
    }
}

#[inline(always)]
pub(super) fn word_count(bytes: usize) -> usize {
    bytes.div_ceil(WORD).max(1)
}

/// It is never zero, which stands for a hash that is not known yet.
#[inline(always)]
pub(super) fn hash_words(words: &[u64], bytes: usize) -> u32 {
    let mixed = words.iter().fold(bytes as u64, |mixed, word| {
        let product = (mixed ^ word).wrapping_mul(HASH_MULTIPLIER);
        product ^ product >> 32
    });
    hash_word(mixed) | 1
}

/// Strings whose common words agree order by their lengths, since the padding is the least byte.
#[inline(always)]
pub(super) fn compare_words(left: &[u64], right: &[u64]) -> Option<Ordering> {
    let (left, right) = left.iter().zip(right).find(|(left, right)| left != right)?;
    Some(left.swap_bytes().cmp(&right.swap_bytes()))
}

/// Builds a short string. Each method gives `None` if the text would be too long.
pub struct ShortText<'a> {
    /// Kept apart so that the other fields can stay in registers. Text that ends with a word leaves
    /// an empty one after it.
    words: &'a mut [u64; MOST_WORDS + 1],
    /// The word that is not full yet. Only that is newer here than in `words`.
    last: u64,
    bytes: usize,
    /// The bytes that do not start a character.
    continuations: usize,
}

impl ShortText<'_> {
    pub const MOST_PADDED_DIGITS: usize = WORD;

    /// The string that `write` writes, unless it gives `None`.
    #[inline(always)]
    pub fn build(rt: &Runtime, write: impl FnOnce(&mut ShortText) -> Option<()>) -> Option<Str> {
        let mut text = ShortText { words: &mut [0; _], last: 0, bytes: 0, continuations: 0 };
        write(&mut text)?;
        Some(text.finish(rt))
    }

    /// The word has zeros above its `bytes`.
    #[inline(always)]
    fn push_word(&mut self, word: u64, bytes: usize) -> Option<()> {
        let total = Some(self.bytes + bytes).filter(|&total| total <= Str::LONGEST_SHORT)?;
        let (index, filled) = (self.bytes / WORD, self.bytes % WORD);
        let shifted = u128::from(word) << (8 * filled);
        let (joined, spilt) = (self.last | shifted as u64, (shifted >> u64::BITS) as u64);
        *self.words.get_mut(index)? = joined;
        self.last = std::hint::select_unpredictable(filled + bytes < WORD, joined, spilt);
        self.bytes = total;
        Some(())
    }

    #[inline(always)]
    pub fn push_str(&mut self, text: Str) -> Option<()> {
        let (mut words, mut left) = (text.words()?, text.byte_len());
        while left > WORD {
            self.push_word(*words.split_off_first()?, WORD)?;
            left -= WORD;
        }
        self.continuations += text.byte_len() - text.len();
        self.push_word(*words.first()?, left)
    }

    /// `None` also for a byte that is not ASCII.
    #[inline(always)]
    pub fn push_repeated(&mut self, byte: u8, times: usize) -> Option<()> {
        byte.is_ascii().then_some(())?;
        (0..times).try_for_each(|_| self.push_word(byte.into(), 1))
    }

    /// `None` also for more than 16 digits.
    #[inline(always)]
    pub fn push_int(&mut self, number: i64) -> Option<()> {
        if number < 0 {
            self.push_word(b'-'.into(), 1)?;
        }
        self.push_digits(number.unsigned_abs(), 1)
    }

    /// With zeros in front until there are `fewest`, up to [`Self::MOST_PADDED_DIGITS`]. `None`
    /// also for more than 16 digits.
    #[inline(always)]
    pub fn push_digits(&mut self, number: u64, fewest: usize) -> Option<()> {
        if number < NINE_DIGITS {
            return self.push_last_digits(number, fewest);
        }
        let upper = Some(number / NINE_DIGITS).filter(|&upper| upper < NINE_DIGITS)?;
        self.push_last_digits(upper, 1)?;
        self.push_last_digits(number % NINE_DIGITS, WORD)
    }

    #[inline(always)]
    fn push_last_digits(&mut self, number: u64, fewest: usize) -> Option<()> {
        let digits = eight_digits(number);
        let dropped = (digits.trailing_zeros() as usize / 8).min(WORD - fewest.clamp(1, WORD));
        self.push_word((digits | ZERO_DIGITS) >> (8 * dropped), WORD - dropped)
    }

    #[inline(always)]
    fn finish(self, rt: &Runtime) -> Str {
        let (bytes, chars) = (self.bytes, self.bytes - self.continuations);
        self.words[bytes / WORD] = self.last;
        match bytes {
            0 => rt.empty_string(),
            1 => rt.strings.get(self.words[0] as usize),
            2..=16 => {
                let text = u128::from(self.words[0]) | u128::from(self.words[1]) << u64::BITS;
                Str::of_two_words(rt, text, bytes, chars)
            }
            _ => {
                let (string, words) = Str::unwritten(rt, bytes, chars);
                // SAFETY: both places have this many words.
                unsafe { words.copy_from_nonoverlapping(self.words.as_ptr(), word_count(bytes)) };
                string
            }
        }
    }
}

/// The digits of a number below [`NINE_DIGITS`], one to a byte, the first in the lowest.
#[inline(always)]
fn eight_digits(number: u64) -> u64 {
    /// What follows a number waits for its length, and a table gives that sooner than dividing
    /// does.
    static FOUR_DIGITS: [u32; 10_000] = {
        let (mut table, mut n) = ([0; 10_000], 0);
        while n < table.len() {
            let digits =
                [(n / 1000) as u8, (n / 100 % 10) as u8, (n / 10 % 10) as u8, (n % 10) as u8];
            table[n] = u32::from_le_bytes(digits);
            n += 1;
        }
        table
    };
    let [upper, lower] = [number / 10_000, number % 10_000].map(|four| FOUR_DIGITS[four as usize]);
    u64::from(upper) | u64::from(lower) << u32::BITS
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ints_have_the_digits_that_the_standard_library_writes() {
        let rt = Runtime::for_test();
        let near_powers = (0..16).flat_map(|power| [10_i64.pow(power) - 1, 10_i64.pow(power)]);
        for number in (0..10_000).map(|four| four * 10_001).chain(near_powers) {
            for number in [number, -number] {
                let text = ShortText::build(&rt, |text| text.push_int(number)).unwrap();
                assert_eq!(text.as_str(), number.to_string());
            }
        }
        assert!(ShortText::build(&rt, |text| text.push_int(i64::MIN)).is_none());
    }

    #[test]
    fn every_way_to_make_a_string_gives_the_same_words() {
        let (rt, letters) = (Runtime::for_test(), "abc\0efghijk".repeat(8));
        let whole = Str::new(&rt, &letters).unwrap();
        for length in 0..=Str::LONGEST_SHORT + 1 {
            let plain = Str::new(&rt, &letters[..length]).unwrap();
            for cut in 0..=length {
                let [head, tail] = [(0, cut), (cut, length)]
                    .map(|(start, end)| whole.slice(&rt, start, end).unwrap());
                let built = ShortText::build(&rt, |text| {
                    text.push_str(head).and_then(|()| text.push_str(tail))
                });
                assert_eq!(built.as_ref().and_then(Str::words), plain.words());
                assert_eq!(head.concat(&rt, tail).unwrap().words(), plain.words());
                assert_eq!(head.compare(plain), cut.cmp(&length));
                assert_eq!(tail.compare(plain), tail.as_str().cmp(plain.as_str()));
            }
        }
    }
}
