//! The one place where bytes become text: for sources, for files that scripts read, and for
//! standard input.
//!
//! Unicode is recognised by itself: UTF-8 or UTF-16, with or without a byte-order mark. Anything
//! else is read in the encoding that the user named, or as Windows-1252 with a warning. Every line
//! of the result ends in `\n`.

use crate::{PIECE, Runtime};
use encoding_rs::{Decoder, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use std::convert::Infallible;

/// How much of the start is looked at to tell UTF-16, or a binary file.
const SAMPLE_BYTES: usize = 4096;
const LONGEST_BYTE_ORDER_MARK: usize = 3;
/// In UTF-8, for one byte of any encoding.
const MOST_BYTES_PER_BYTE: usize = 3;

type Charset = &'static encoding_rs::Encoding;

/// The encoding of text that is not Unicode.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Encoding(Charset);

impl Encoding {
    /// Takes the labels of the WHATWG Encoding Standard, such as `latin1` and `shift_jis`.
    pub fn for_label(label: &str) -> Option<Encoding> {
        let find = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        find(label).or_else(|| find(&label.replace(['-', '_'], ""))).map(Encoding)
    }
}

pub struct Decoded {
    pub text: String,
    pub doubt: Option<Doubt>,
}

/// Why the text may not be what its author wrote.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Doubt {
    /// It is not Unicode, and no encoding was named.
    Guessed,
    /// Some bytes mean nothing in this encoding, and became U+FFFD.
    Malformed(Encoding),
}

impl Doubt {
    /// One line, without `warning: ` or a line end, about the input called `name`.
    pub fn warning(self, name: &str) -> String {
        match self {
            Doubt::Guessed => format!(
                "{name} is not Unicode, so it is read as Windows-1252; \
                 name its encoding with --encoding"
            ),
            Doubt::Malformed(Encoding(charset)) => format!(
                "{name} has bytes that are not valid {}; name its encoding with --encoding",
                charset.name()
            ),
        }
    }
}

/// `named` is the encoding to use if the bytes are not Unicode.
pub fn decode(bytes: Vec<u8>, named: Option<Encoding>) -> Decoded {
    let Ok(decoded) = decode_in_pieces::<Infallible>(bytes, named, |out, more| {
        out.reserve(more);
        Ok(())
    });
    decoded
}

impl Runtime {
    /// [`decode`], within the limits on time and memory.
    pub fn decode(&self, bytes: Vec<u8>, named: Option<Encoding>) -> crate::Result<Decoded> {
        decode_in_pieces(bytes, named, |out, more| {
            self.poll()?;
            self.make_room_for_text(out, more)
        })
    }
}

/// `before_piece` makes room for so many more bytes of text, or ends the work.
fn decode_in_pieces<E>(
    mut bytes: Vec<u8>,
    named: Option<Encoding>,
    before_piece: impl Fn(&mut String, usize) -> Result<(), E>,
) -> Result<Decoded, E> {
    let (charset, mark_bytes) = sniff(&bytes, named);
    bytes.drain(..mark_bytes);
    let mut text = String::new();
    let is_unicode = charset.is_none() && is_utf8(&bytes, || before_piece(&mut text, 0))?;
    if is_unicode && memchr::memchr(b'\r', &bytes).is_none() {
        // SAFETY: the bytes have just been checked.
        return Ok(Decoded { text: unsafe { String::from_utf8_unchecked(bytes) }, doubt: None });
    }
    let known = charset.or(is_unicode.then_some(UTF_8)).or(named.map(|Encoding(charset)| charset));
    let decoder = known.unwrap_or(WINDOWS_1252).new_decoder_without_bom_handling();
    let doubt = known.is_none().then_some(Doubt::Guessed);
    let mut stream =
        StreamDecoder { started: true, decoder: Some(decoder), doubt, ..StreamDecoder::default() };
    for piece in bytes.chunks(PIECE).chain([&[][..]]) {
        before_piece(&mut text, MOST_BYTES_PER_BYTE * piece.len())?;
        stream.feed(piece, named, &mut text);
    }
    Ok(Decoded { text, doubt: stream.doubt })
}

fn is_utf8<E>(mut bytes: &[u8], mut poll: impl FnMut() -> Result<(), E>) -> Result<bool, E> {
    while bytes.len() > PIECE {
        poll()?;
        bytes = match std::str::from_utf8(&bytes[..PIECE]) {
            Ok(_) => &bytes[PIECE..],
            // The piece ends inside a character.
            Err(error) if error.error_len().is_none() => &bytes[error.valid_up_to()..],
            Err(_) => return Ok(false),
        };
    }
    Ok(std::str::from_utf8(bytes).is_ok())
}

/// Text that needs no decoding, without its byte-order mark and with `\n` for every line end.
pub fn tidy(text: &str) -> String {
    unify_line_ends(text.strip_prefix('\u{FEFF}').unwrap_or(text)).into_owned()
}

impl Decoded {
    /// Whether this is surely not text: a program, an image or an archive.
    pub fn is_binary(&self) -> bool {
        let sample = || self.text.chars().take(SAMPLE_BYTES);
        let odd = sample().filter(|&character| is_odd_control(character.into())).count();
        // A stray control character in real text deserves an error that points at it.
        let has_nul = self.doubt.is_some() && sample().any(|character| character == '\0');
        has_nul || (odd > 2 && odd * 20 > sample().count())
    }
}

/// A control character that text files do not have.
fn is_odd_control(code: u32) -> bool {
    code < 0x20 && !matches!(code as u8, b'\t' | b'\n' | b'\r' | b'\x0C' | b'\x1B')
}

/// The encoding, where the start of the bytes settles that it is not UTF-8, and the length of the
/// byte-order mark.
fn sniff(bytes: &[u8], named: Option<Encoding>) -> (Option<Charset>, usize) {
    if let Some((charset, mark_bytes)) = encoding_rs::Encoding::for_bom(bytes) {
        return ((charset != UTF_8).then_some(charset), mark_bytes);
    }
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let is_plain_text = || {
        !sample.iter().any(|&byte| is_odd_control(byte.into()))
            && std::str::from_utf8(sample).err().is_none_or(|error| error.error_len().is_none())
    };
    // These encodings can pass for UTF-8, so the user's word counts for more.
    let insisted = named.map(|Encoding(charset)| charset).filter(|&charset| {
        charset == ISO_2022_JP || ([UTF_16LE, UTF_16BE].contains(&charset) && !is_plain_text())
    });
    (insisted.or_else(|| unmarked_utf16(sample)), 0)
}

/// UTF-16 gives itself away by the zero bytes of its ASCII characters.
fn unmarked_utf16(sample: &[u8]) -> Option<Charset> {
    if !sample.contains(&0) {
        return None;
    }
    let ascii_units = |unit: fn([u8; 2]) -> u16| {
        let units = || sample.as_chunks().0.iter().map(|&pair| unit(pair));
        let ascii = units().filter(|&unit| unit < 0x80).count();
        let has_spaces = || units().any(|unit| matches!(unit, 0x20 | 0x0A | 0x0D));
        let is_text = !units().any(|unit| is_odd_control(unit.into()));
        // One NUL in a long UTF-8 text is not enough.
        let enough = ascii * 8 >= sample.len() || (has_spaces() && ascii * 200 >= sample.len());
        if is_text && enough { ascii } else { 0 }
    };
    match (ascii_units(u16::from_le_bytes), ascii_units(u16::from_be_bytes)) {
        (little, big) if little > 2 * big => Some(UTF_16LE),
        (little, big) if big > 2 * little => Some(UTF_16BE),
        _ => None,
    }
}

fn unify_line_ends(text: &str) -> Cow<'_, str> {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}

/// Decodes bytes as they arrive, and gives out each line as soon as it is whole. It cannot look
/// ahead, so it takes text as UTF-8 up to the first line that is not.
#[derive(Default)]
pub(crate) struct StreamDecoder {
    undecoded: Vec<u8>,
    started: bool,
    /// `None` while the text is UTF-8.
    decoder: Option<Decoder>,
    after_carriage_return: bool,
    pub doubt: Option<Doubt>,
}

impl StreamDecoder {
    pub fn waiting_bytes(&self) -> usize {
        self.undecoded.len()
    }

    /// An empty `chunk` is the end of the input.
    pub fn feed(&mut self, chunk: &[u8], named: Option<Encoding>, out: &mut String) {
        let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let (ended, last_line_end) = (chunk.is_empty(), chunk.iter().rposition(is_line_end));
        let mut bytes = std::mem::take(&mut self.undecoded);
        bytes.extend_from_slice(chunk);
        let unfinished = last_line_end.map_or(bytes.len(), |at| chunk.len() - at - 1);
        if !self.started {
            if bytes.len() < LONGEST_BYTE_ORDER_MARK && last_line_end.is_none() && !ended {
                return self.undecoded = bytes;
            }
            let (charset, mark_bytes) = sniff(&bytes, named);
            bytes.drain(..mark_bytes);
            self.decoder = charset.map(|charset| charset.new_decoder_without_bom_handling());
            self.started = true;
        }
        if self.decoder.is_none() {
            let whole = if ended { bytes.len() } else { bytes.len().saturating_sub(unfinished) };
            let first = bytes[..whole].utf8_chunks().next();
            let mut valid = first.map_or("", |chunk| chunk.valid());
            if valid.len() < whole {
                valid = &valid[..valid.rfind(['\n', '\r']).map_or(0, |at| at + 1)];
                let charset = named.map_or(WINDOWS_1252, |Encoding(charset)| charset);
                self.decoder = Some(charset.new_decoder_without_bom_handling());
                self.doubt = named.is_none().then_some(Doubt::Guessed);
            }
            self.emit(valid, out);
            bytes.drain(..valid.len());
        }
        let Some(decoder) = &mut self.decoder else { return self.undecoded = bytes };
        let room = decoder.max_utf8_buffer_length(bytes.len());
        let mut text = String::with_capacity(room.expect("the bytes are in memory"));
        let (_, _, malformed) = decoder.decode_to_string(&bytes, &mut text, ended);
        if malformed {
            self.doubt = Some(Doubt::Malformed(Encoding(decoder.encoding())));
        }
        self.emit(&text, out);
    }

    fn emit(&mut self, text: &str, out: &mut String) {
        if !text.is_empty() {
            let rest = text.strip_prefix('\n').filter(|_| self.after_carriage_return);
            out.push_str(&unify_line_ends(rest.unwrap_or(text)));
            self.after_carriage_return = text.ends_with('\r');
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn streamed(bytes: &[u8], chunk_bytes: usize) -> String {
        let (mut decoder, mut out) = (StreamDecoder::default(), String::new());
        bytes.chunks(chunk_bytes).chain([&[][..]]).for_each(|c| decoder.feed(c, None, &mut out));
        out
    }

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let text = "print(\"é 魚 🐟\")\n\nПривет\nend";
        for line_end in ["\n", "\r\n", "\r"] {
            for mark in ["", "\u{FEFF}"] {
                let saved = format!("{mark}{}", text.replace('\n', line_end));
                let utf16 =
                    |bytes: fn(u16) -> [u8; 2]| saved.encode_utf16().flat_map(bytes).collect();
                for bytes in
                    [saved.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]
                {
                    for chunk_bytes in [1, 2, 3, 7, 1000] {
                        assert_eq!(streamed(&bytes, chunk_bytes), text);
                    }
                    let decoded = decode(bytes, None);
                    assert_eq!((decoded.text.as_str(), decoded.doubt), (text, None));
                    assert!(!decoded.is_binary());
                }
            }
        }
    }

    #[test]
    fn other_bytes_are_windows_1252_unless_named() {
        let bytes = b"a\r\n\x84gro\xDF\x93 \x80";
        let guessed = decode(bytes.to_vec(), None);
        assert_eq!((guessed.text.as_str(), guessed.doubt), ("a\n„groß“ €", Some(Doubt::Guessed)));
        assert_eq!(streamed(bytes, 2), guessed.text);
        let named = decode(b"\xC4\xE0".to_vec(), Encoding::for_label("CP-1251"));
        assert_eq!((named.text.as_str(), named.doubt), ("Да", None));
        assert_eq!(decode("Да".into(), Encoding::for_label("latin-1")).text, "Да");
        assert!(Encoding::for_label("klingon").is_none());
    }

    #[test]
    fn a_character_or_a_line_end_may_straddle_two_pieces() {
        for before in PIECE - 5..=PIECE {
            let text = "a".repeat(before) + "🐟\n\nend";
            for saved in [text.clone(), text.replace('\n', "\r\n")] {
                let decoded = decode(saved.into_bytes(), None);
                assert!(decoded.text == text && decoded.doubt.is_none());
            }
        }
        let late = decode([&b"\xC3\xA9".repeat(PIECE)[..], b"\xE9"].concat(), None);
        assert!(late.text == "Ã©".repeat(PIECE) + "é" && late.doubt == Some(Doubt::Guessed));
    }

    #[test]
    fn programs_and_images_are_binary() {
        for bytes in
            [&b"\x7FELF\x02\x01\x01\0\0\0\0\0\0\0\0\0"[..], b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR"]
        {
            assert!(decode(bytes.to_vec(), None).is_binary());
        }
        assert!(!decode(b"print(1)\0\nprint(2)\n".to_vec(), None).is_binary());
    }
}
