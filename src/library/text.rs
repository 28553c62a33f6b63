//! What the standard library does to text, done a piece at a time so that it can be stopped.

use steelhead_runtime::{List, PIECE, Result, Runtime, Value, ops};

#[inline]
pub fn all(rt: &Runtime, text: &str, test: impl Fn(char) -> bool) -> Result<bool> {
    for piece in rt.text_pieces(text) {
        if !piece?.chars().all(&test) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Without the characters at either end that pass `test`.
#[inline]
pub fn trim<'a>(rt: &Runtime, mut text: &'a str, test: impl Fn(char) -> bool) -> Result<&'a str> {
    while text.len() > 2 * PIECE {
        let front = &text[..text.floor_char_boundary(PIECE)];
        let back = &text[text.ceil_char_boundary(text.len() - PIECE)..];
        let start = front.len() - front.trim_start_matches(&test).len();
        let end = text.len() - back.len() + back.trim_end_matches(&test).len();
        if end - start == text.len() {
            return Ok(text);
        }
        text = &text[start..end];
        rt.poll()?;
    }
    Ok(text.trim_matches(test))
}

/// The first `count` characters, or all if there are fewer.
pub fn first_characters<'a>(rt: &Runtime, text: &'a str, mut count: usize) -> Result<&'a str> {
    let mut passed = 0;
    for piece in rt.text_pieces(text) {
        let piece = piece?;
        if let Some((end, _)) = piece.char_indices().nth(count) {
            return Ok(&text[..passed + end]);
        }
        count -= piece.chars().count();
        passed += piece.len();
    }
    Ok(text)
}

/// A list of the parts between the characters that pass `is_separator`, if they pass `is_kept`.
#[inline]
pub fn split_where(
    rt: &Runtime,
    text: &str,
    is_separator: impl Fn(char) -> bool,
    is_kept: impl Fn(&str) -> bool,
) -> Result<Value> {
    let list = List::new(rt);
    let add = |part: &str| if is_kept(part) { list.push(rt, rt.string(part)?) } else { Ok(()) };
    let (mut start, mut passed) = (0, 0);
    for piece in rt.text_pieces(text) {
        let piece = piece?;
        for (at, separator) in piece.match_indices(&is_separator) {
            add(&text[start..passed + at])?;
            start = passed + at + separator.len();
        }
        passed += piece.len();
    }
    add(&text[start..]).map(|()| list.into())
}

/// A list of the parts between each `separator`, which is not empty.
pub fn split_at_each(rt: &Runtime, text: &str, separator: &str) -> Result<Value> {
    let (list, mut start) = (List::new(rt), 0);
    for at in ops::occurrences(rt, text, separator) {
        let at = at?;
        list.push(rt, rt.string(&text[start..at])?)?;
        start = at + separator.len();
    }
    list.push(rt, rt.string(&text[start..])?).map(|()| list.into())
}

pub fn write_upper(rt: &Runtime, text: &str, out: &mut String) -> Result<()> {
    rt.make_room_for_text(out, text.len())?;
    rt.text_pieces(text).try_for_each(|piece| rt.write_text(out, &piece?.to_uppercase()))
}

/// Only `Σ` depends on its neighbours: it becomes `ς` at the end of a word. A piece that has one is
/// converted between two characters that stand for the text on either side.
pub fn write_lower(rt: &Runtime, text: &str, out: &mut String) -> Result<()> {
    rt.make_room_for_text(out, text.len())?;
    let mut start = 0;
    for piece in rt.text_pieces(text) {
        let piece = piece?;
        let end = start + piece.len();
        if piece.contains('Σ') {
            let before = stand_in(rt, text[..start].chars().rev())?;
            let after = stand_in(rt, text[end..].chars())?;
            let lower = format!("{before}{piece}{after}").to_lowercase();
            rt.write_text(out, &lower[1..lower.len() - 1])?;
        } else {
            rt.write_text(out, &piece.to_lowercase())?;
        }
        start = end;
    }
    Ok(())
}

/// A letter if the first of `neighbours` that counts has a case, and otherwise a space. Accents and
/// the like do not count. The standard library tells which is which only by how it converts `Σ`.
fn stand_in(rt: &Runtime, neighbours: impl Iterator<Item = char>) -> Result<char> {
    let ends_a_word = |before: String| (before + "Σ").to_lowercase().ends_with('ς');
    for neighbour in neighbours {
        rt.poll()?;
        if ends_a_word(neighbour.to_string()) {
            return Ok('a');
        } else if !ends_a_word(format!("a{neighbour}")) {
            break;
        }
    }
    Ok(' ')
}

#[cfg(test)]
mod tests {
    use super::*;
    use steelhead_runtime::Rules;

    #[test]
    fn a_final_sigma_is_known_across_pieces() {
        // SAFETY: the test makes no values.
        let rt = unsafe { Runtime::new(&Rules::PLAIN) }.unwrap();
        for middle in ["aΣ b", "aΣb", " Σ ", "Σ'.Σ'Σ", "a\u{301}'Σ\u{301}'b", "İΣ''1"] {
            for lead in PIECE - middle.len()..=PIECE {
                let (text, mut lower) = (" ".repeat(lead) + middle, String::new());
                write_lower(&rt, &text, &mut lower).unwrap();
                assert_eq!(lower[lead..], text.to_lowercase()[lead..]);
            }
        }
    }
}
