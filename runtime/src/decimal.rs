//! Decimal text to the nearest float, for sources and for scripts.
//!
//! The standard library stops counting an exponent at about 65,000, which is wrong where as many
//! zeros make up for it. So long text is first cut down to a short one that rounds alike.

use crate::pieces::run_length;
use crate::{Result, Runtime};
use std::convert::Infallible;

/// No point halfway between two floats has more than 768 significant digits. Of those after them it
/// only matters whether they are all zeros.
const KEPT_DIGITS: usize = 800;
/// With a first digit that is not zero, this far out is zero or infinite.
const FARTHEST_EXPONENT: i64 = 1000;
/// An exponent of more digits is farther out than any text is long.
const MOST_EXPONENT_DIGITS: usize = 15;

/// Takes what [`str::parse`] takes.
pub fn parse_float(text: &str) -> Option<f64> {
    let Ok(number) = parse::<Infallible>(text, || Ok(()));
    number
}

impl Runtime {
    /// [`parse_float`], in a way that can be stopped.
    #[inline]
    pub fn parse_float(&self, text: &str) -> Result<Option<f64>> {
        parse(text, || self.poll())
    }
}

#[inline]
fn parse<E>(
    text: &str,
    poll: impl Fn() -> std::result::Result<(), E>,
) -> std::result::Result<Option<f64>, E> {
    if text.len() <= KEPT_DIGITS {
        return Ok(text.parse().ok());
    }
    Ok(shorten(text, poll)?.and_then(|short| short.parse().ok()))
}

/// `None` if the text is not a decimal number.
#[cold]
fn shorten<E>(
    text: &str,
    poll: impl Fn() -> std::result::Result<(), E>,
) -> std::result::Result<Option<String>, E> {
    let zeros = |text: &str| run_length(text.as_bytes(), |byte| byte == b'0', &poll);
    let digits = |text: &str| run_length(text.as_bytes(), |byte| byte.is_ascii_digit(), &poll);

    let (sign, rest) = split_sign(text);
    let (whole, rest) = rest.split_at(digits(rest)?);
    let (fraction, rest) = match rest.strip_prefix('.') {
        Some(rest) => rest.split_at(digits(rest)?),
        None => ("", rest),
    };
    let (exponent_sign, exponent) = rest.strip_prefix(['e', 'E']).map_or(("", "0"), split_sign);
    let ends_well = rest.is_empty() || rest.starts_with(['e', 'E']);
    let has_digits = whole.len() + fraction.len() > 0 && !exponent.is_empty();
    if !(ends_well && has_digits && digits(exponent)? == exponent.len()) {
        return Ok(None);
    }

    let exponent = match &exponent[zeros(exponent)?..] {
        long if long.len() > MOST_EXPONENT_DIGITS => i64::MAX / 2,
        short => short.parse().unwrap_or(0),
    };
    let whole = &whole[zeros(whole)?..];
    let skipped = if whole.is_empty() { zeros(fraction)? } else { 0 };
    let point = whole.len() as i64 - skipped as i64;
    let exponent = point + if exponent_sign == "-" { -exponent } else { exponent };

    let (mut kept, mut is_exact) = (String::new(), true);
    for part in [whole, &fraction[skipped..]] {
        let (taken, dropped) = part.split_at(part.len().min(KEPT_DIGITS - kept.len()));
        kept.push_str(taken);
        is_exact &= zeros(dropped)? == dropped.len();
    }
    let (last, exponent) =
        (u8::from(!is_exact), exponent.clamp(-FARTHEST_EXPONENT, FARTHEST_EXPONENT));
    Ok(Some(format!("{sign}0.{kept}{last}e{exponent}")))
}

fn split_sign(text: &str) -> (&str, &str) {
    text.split_at(usize::from(text.starts_with(['+', '-'])))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `Z` stands for so many zeros.
    fn with_zeros(pattern: &str, count: usize) -> String {
        pattern.replace('Z', &"0".repeat(count))
    }

    #[test]
    fn zeros_make_up_for_any_exponent() {
        let cases = [
            ("0.Z25e700001", 2.5),
            ("-25Ze-700001", -2.5),
            ("+Z25Z.ZE-Z700001", 2.5),
            (".Z5e699677", 5e-324),
            ("1Ze-699692", 1e308),
            ("1Ze-699691", f64::INFINITY),
            ("-0.Z1e-99999999999999999999", -0.0),
            ("Z.Ze99999999999999999999", 0.0),
            ("9007199254740993Ze-700000", 9007199254740992.0),
            ("9007199254740993Z1e-700001", 9007199254740994.0),
        ];
        for (pattern, expected) in cases {
            let found = parse_float(&with_zeros(pattern, 700_000)).map(f64::to_bits);
            assert_eq!(found, Some(expected.to_bits()), "{pattern}");
        }
    }

    #[test]
    fn long_text_is_taken_or_refused_as_short_text_is() {
        let patterns =
            "Z Z. .Z 1Z.e-900 Z1.5 1.Z1 Ze Ze+ .eZ eZ +-Z Z..Z Z.Z. Ze1.0 Ze1e1 Zx Z_1 Zé";
        for text in patterns.split(' ').map(|pattern| with_zeros(pattern, 900)) {
            assert_eq!(parse_float(&text), text.parse().ok(), "{}", text.replace("00", ""));
        }
    }
}
