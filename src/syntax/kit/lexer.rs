//! Finds the next token. It keeps no state, so a parser can look ahead, or start inside an f-string.

use super::{Flaw, Token, TokenKind};
use crate::syntax::Span;

pub struct Lexicon {
    /// A space in a keyword matches any run of blanks. The first that matches wins.
    pub keywords: &'static [&'static str],
    /// The longest that matches wins.
    pub symbols: &'static [&'static str],
    pub line_comment: &'static str,
    /// Whether `/* … */` is a comment.
    pub block_comments: bool,
    pub numbers: NumberForms,
    pub strings: StringForms,
}

/// Each form includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum NumberForms {
    /// `12` and `1.5`.
    Plain,
    /// `2.5e-3`.
    Exponents,
    /// `0xff`, `0b101` and `1_000`.
    All,
}

pub struct StringForms {
    pub quotes: &'static [char],
    /// The letters that may follow a backslash; `u` is `\u{…}`. With none, a backslash is ordinary.
    pub escapes: &'static str,
    pub span_lines: bool,
    /// Whether `f"…"` interpolates.
    pub interpolate: bool,
}

impl StringForms {
    /// One line in double quotes.
    pub const fn with_escapes(escapes: &'static str) -> StringForms {
        StringForms { quotes: &['"'], escapes, span_lines: false, interpolate: false }
    }
}

/// White space within a line. Zero-width spaces and byte-order marks come with pasted text.
fn is_blank(character: char) -> bool {
    character != '\n' && (character.is_whitespace() || matches!(character, '\u{200B}' | '\u{FEFF}'))
}

fn continues_name(character: char) -> bool {
    unicode_ident::is_xid_continue(character)
}

fn length_while(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.len() - text.trim_start_matches(test).len()
}

impl Lexicon {
    /// Every token of a text, without the end.
    pub fn tokens<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Token> + 'a {
        let next = |last: &Token| Some(self.token_from(text, last.span.end as usize));
        std::iter::successors(Some(self.token_from(text, 0)), next)
            .take_while(|token| token.kind != TokenKind::End)
    }

    /// Each token's sort and place, for `dump tokens`.
    pub fn describe(&self, text: &str) -> Vec<(String, Span)> {
        self.tokens(text).map(|token| (token.kind.sort().to_owned(), token.span)).collect()
    }

    /// The first token at or after `offset`.
    pub fn token_from(&self, text: &str, mut offset: usize) -> Token {
        let mut line_start = (offset == 0).then_some(0);
        if offset == 0 && text.starts_with("#!") {
            offset = length_while(text, |character| character != '\n');
        }
        let (kind, length) = loop {
            offset += length_while(&text[offset..], is_blank);
            let rest = &text[offset..];
            if rest.starts_with('\n') {
                offset += 1;
                line_start = Some(offset);
            } else if rest.starts_with(self.line_comment) {
                offset += rest.find('\n').unwrap_or(rest.len());
            } else if self.block_comments && rest.starts_with("/*") {
                let Some(length) = rest[2..].find("*/") else {
                    break (TokenKind::Invalid(Flaw::UnterminatedComment), rest.len());
                };
                let last_line = rest[..length + 2].rfind('\n').map(|end| offset + end + 1);
                line_start = last_line.or(line_start);
                offset += length + 4;
            } else {
                break self.token_at_start(rest);
            }
        };
        Token {
            kind,
            span: Span { start: offset as u32, end: (offset + length) as u32 },
            indent: line_start.map(|start| text[start..offset].chars().count() as u32),
        }
    }

    fn token_at_start(&self, text: &str) -> (TokenKind, usize) {
        let Some(first) = text.chars().next() else { return (TokenKind::End, 0) };
        if first.is_ascii_digit() {
            return self.number(text);
        }
        if self.strings.quotes.contains(&first) {
            return self.string(text, first);
        }
        if self.strings.interpolate && text.starts_with("f\"") {
            return match format_string_length(text) {
                Some(length) => (TokenKind::FormatString, length),
                None => (
                    TokenKind::Invalid(Flaw::UnterminatedFormatString),
                    text.find('\n').unwrap_or(text.len()),
                ),
            };
        }
        if first == '_' || unicode_ident::is_xid_start(first) {
            let keyword = self.keywords.iter().find_map(|&keyword| {
                keyword_length(text, keyword).map(|length| (TokenKind::Keyword(keyword), length))
            });
            return keyword
                .unwrap_or_else(|| (TokenKind::Name, length_while(text, continues_name)));
        }
        let matches = |symbol: &&&str| symbol.starts_with(first) && text.starts_with(**symbol);
        match self.symbols.iter().filter(matches).max_by_key(|symbol| symbol.len()) {
            Some(symbol) => (TokenKind::Symbol(symbol), symbol.len()),
            None => (TokenKind::Invalid(Flaw::Character), first.len_utf8()),
        }
    }

    fn number(&self, text: &str) -> (TokenKind, usize) {
        let bytes = text.as_bytes();
        let is_digit =
            |at: usize, radix| bytes.get(at).is_some_and(|&b| char::from(b).is_digit(radix));
        let digits_end = |mut at: usize, radix| {
            let separates = |at: usize| {
                self.numbers == NumberForms::All
                    && bytes.get(at) == Some(&b'_')
                    && is_digit(at + 1, radix)
            };
            while is_digit(at, radix) || separates(at) {
                at += 1;
            }
            at
        };
        let radix = if self.numbers == NumberForms::All { radix_of(text) } else { 10 };
        let mut kind = TokenKind::Int;
        let mut end = digits_end(0, 10);
        if radix != 10 && is_digit(2, radix) {
            end = digits_end(2, radix);
        } else {
            if bytes.get(end) == Some(&b'.') && is_digit(end + 1, 10) {
                (kind, end) = (TokenKind::Float, digits_end(end + 1, 10));
            }
            let exponent = end + 1 + usize::from(matches!(bytes.get(end + 1), Some(b'+' | b'-')));
            if self.numbers >= NumberForms::Exponents
                && matches!(bytes.get(end), Some(b'e' | b'E'))
                && is_digit(exponent, 10)
            {
                (kind, end) = (TokenKind::Float, digits_end(exponent, 10));
            }
        }
        match length_while(&text[end..], continues_name) {
            excess if excess > 0 && self.numbers > NumberForms::Plain => {
                (TokenKind::Invalid(Flaw::Number), end + excess)
            }
            _ => (kind, end),
        }
    }

    fn string(&self, text: &str, quote: char) -> (TokenKind, usize) {
        let mut escaped = false;
        for (at, character) in text.char_indices().skip(1) {
            if character == '\n' && !self.strings.span_lines {
                return (TokenKind::Invalid(Flaw::UnterminatedString), at);
            }
            if character == quote && !escaped {
                return (TokenKind::String, at + 1);
            }
            escaped = character == '\\' && !escaped && !self.strings.escapes.is_empty();
        }
        (TokenKind::Invalid(Flaw::UnterminatedString), text.len())
    }
}

pub(super) fn radix_of(number: &str) -> u32 {
    match number.as_bytes() {
        [b'0', b'x' | b'X', ..] => 16,
        [b'0', b'b' | b'B', ..] => 2,
        _ => 10,
    }
}

fn keyword_length(text: &str, keyword: &str) -> Option<usize> {
    if text.as_bytes().first() != keyword.as_bytes().first() {
        return None;
    }
    let mut rest = text;
    for word in keyword.split(' ') {
        rest = rest.trim_start_matches(is_blank).strip_prefix(word)?;
        if rest.starts_with(continues_name) {
            return None;
        }
    }
    Some(text.len() - rest.len())
}

/// The length of an f-string whose fields may hold strings and other f-strings, if it is balanced.
fn format_string_length(text: &str) -> Option<usize> {
    #[derive(Clone, Copy, PartialEq)]
    enum Inside {
        Format,
        Field,
        String,
    }
    let bytes = text.as_bytes();
    let mut open = vec![Inside::Format];
    let mut at = 2;
    while let Some(&inside) = open.last() {
        match (inside, &bytes[at..]) {
            (_, [] | [b'\n', ..] | [b'\\', b'\n', ..]) => return None,
            (_, [b'\\', b'u', b'{', ..]) => at += 2,
            (_, [b'\\', _, ..]) | (Inside::Format, [b'{', b'{', ..]) => at += 1,
            (Inside::Format | Inside::Field, [b'{', ..]) => open.push(Inside::Field),
            (Inside::Field, [b'"', ..]) if bytes[at - 1] == b'f' => open.push(Inside::Format),
            (Inside::Field, [b'"', ..]) => open.push(Inside::String),
            (Inside::Field, [b'}', ..]) | (_, [b'"', ..]) => _ = open.pop(),
            _ => {}
        }
        at += 1;
    }
    Some(at)
}
