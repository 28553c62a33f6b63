//! Sorting by keys that have been packed into ints.
//!
//! Keys that are all alike, such as tuples of an int and a string, form *columns*: the first items,
//! the second items, and so on. A column becomes one or more *digits*, each a word that orders as
//! its items do. Of each digit only the bits that differ between keys are kept. Those are joined
//! into a *rank*, with the key's position below them:
//!
//! ```text
//! (1802, 45) at position 7, among (1800..3600, 18..68)    ──▶    2 │ 27 │ 7
//! ```
//!
//! No two ranks are equal, and equal keys keep their order, so any sort of the ranks is a stable
//! sort of the keys. Columns that could fail to compare, or whose order is not total, get no ranks.
//! So which pairs are compared cannot be observed.

use steelhead_runtime::{Result, Runtime, Str, Tuple, Value};

/// Each column takes a few passes over the keys, even if no comparison would get that far.
const MOST_COLUMNS: usize = 12;
/// Of a string, this many words go into its rank.
const RANKED_WORDS: usize = 2;

pub struct Ranks {
    /// Without the positions, until they are finished.
    ranks: Vec<u128>,
    position_bits: u32,
    used_bits: u32,
    columns: usize,
    /// Whether keys that differ always get ranks that differ above their positions.
    is_exact: bool,
}

/// Ranks with their positions, in the narrowest form that holds them.
pub enum Packed {
    Narrow(Vec<u64>),
    Wide(Vec<u128>),
}

impl Ranks {
    /// `None` unless the keys are alike. There must be at least two.
    pub fn of(rt: &Runtime, keys: &[Value]) -> Result<Option<Ranks>> {
        let position_bits = (keys.len() - 1).ilog2() + 1;
        let ranks = gather(rt, keys, |_| Some(0))?.unwrap_or_default();
        let mut ranks =
            Ranks { ranks, position_bits, used_bits: position_bits, columns: 0, is_exact: true };
        Ok(ranks.add_column(rt, keys)?.then_some(ranks))
    }

    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    pub fn position_bits(&self) -> u32 {
        self.position_bits
    }

    pub fn finish(mut self, rt: &Runtime) -> Result<Packed> {
        for span in rt.spans(self.ranks.len()) {
            let span = span?;
            for (rank, position) in self.ranks[span.clone()].iter_mut().zip(span) {
                *rank = *rank << self.position_bits | position as u128;
            }
        }
        if self.used_bits > u64::BITS {
            return Ok(Packed::Wide(self.ranks));
        }
        Ok(Packed::Narrow(gather(rt, &self.ranks, |rank| Some(rank as u64))?.unwrap_or_default()))
    }

    /// Says whether the items are alike.
    fn add_column(&mut self, rt: &Runtime, items: &[Value]) -> Result<bool> {
        self.columns += 1;
        if self.columns > MOST_COLUMNS {
            return Ok(false);
        } else if let Some(first) = items[0].cast::<Tuple>() {
            return self.add_tuples(rt, items, first.items().len());
        } else if items[0].cast::<Str>().is_some() {
            return self.add_strings(rt, items);
        }
        let digits = match gather(rt, items, |item| item.as_int().map(unsigned_rank))? {
            Some(ints) => Some(ints),
            // An inline int is a float exactly, but a wider one may not be.
            None => gather(rt, items, |item| {
                let number = item.as_float().or(item.as_inline_int().map(|int| int as f64))?;
                Some(unsigned_rank(float_rank(number)))
            })?,
        };
        digits.map_or(Ok(false), |digits| self.add_digit(rt, &digits).map(|()| true))
    }

    fn add_tuples(&mut self, rt: &Runtime, tuples: &[Value], length: usize) -> Result<bool> {
        for position in 0..length {
            let item = |tuple: Value| {
                let tuple = tuple.cast::<Tuple>()?;
                (tuple.items().len() == length).then(|| tuple.items()[position])
            };
            match gather(rt, tuples, item)? {
                Some(column) if self.add_column(rt, &column)? => {}
                _ => return Ok(false),
            }
        }
        Ok(length > 0)
    }

    fn add_strings(&mut self, rt: &Runtime, items: &[Value]) -> Result<bool> {
        let length = |item: Value| {
            Some(item.cast::<Str>().filter(|text| text.is_short())?.byte_len() as u64)
        };
        let Some(lengths) = gather(rt, items, length)? else { return Ok(false) };
        let words =
            (lengths.iter().copied().max().unwrap_or(0) as usize).div_ceil(size_of::<u64>());
        for index in 0..words.min(RANKED_WORDS) {
            let word = |item: Value| {
                Some(item.cast::<Str>()?.words()?.get(index).map_or(0, |word| word.swap_bytes()))
            };
            self.add_digit(rt, &gather(rt, items, word)?.unwrap_or_default())?;
        }
        self.is_exact &= words <= RANKED_WORDS;
        // The zeros that pad a string look like characters of a longer one.
        self.add_digit(rt, &lengths).map(|()| true)
    }

    /// Once something has been left out, nothing after it may count.
    fn add_digit(&mut self, rt: &Runtime, digits: &[u64]) -> Result<()> {
        if !self.is_exact {
            return Ok(());
        }
        let (mut least, mut most, mut differing) = (u64::MAX, 0, 0);
        for piece in rt.pieces(digits) {
            for &digit in piece? {
                (least, most) = (least.min(digit), most.max(digit));
                differing |= digit ^ digits[0];
            }
        }
        let Some(top_bit) = (most - least).checked_ilog2() else { return Ok(()) };
        let wanted = top_bit + 1 - differing.trailing_zeros();
        let kept = wanted.min(u128::BITS - self.used_bits);
        self.used_bits += kept;
        self.is_exact = kept == wanted;
        for span in rt.spans(if kept > 0 { digits.len() } else { 0 }) {
            let span = span?;
            for (rank, digit) in self.ranks[span.clone()].iter_mut().zip(&digits[span]) {
                *rank = *rank << kept | u128::from((digit - least) >> (top_bit + 1 - kept));
            }
        }
        Ok(())
    }
}

/// What `part` gives for each item, unless it gives `None` for one.
#[inline]
fn gather<Item: Copy, Part>(
    rt: &Runtime,
    items: &[Item],
    part: impl Fn(Item) -> Option<Part>,
) -> Result<Option<Vec<Part>>> {
    let mut parts = rt.vector(items.len())?;
    for piece in rt.pieces(items) {
        for &item in piece? {
            let Some(part) = part(item) else { return Ok(None) };
            parts.push(part);
        }
    }
    Ok(Some(parts))
}

fn unsigned_rank(number: i64) -> u64 {
    number.abs_diff(i64::MIN)
}

/// An int that orders as the float does, with both zeros alike and NaN last.
pub fn float_rank(number: f64) -> i64 {
    let magnitude = number.abs().to_bits() as i64;
    if number.is_nan() {
        i64::MAX
    } else if number < 0.0 {
        -magnitude
    } else {
        magnitude
    }
}
