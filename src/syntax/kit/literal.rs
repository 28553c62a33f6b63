//! The values of number and string tokens.

use super::lexer::radix_of;
use super::{Grammar, Parser, Token, TokenKind};
use crate::syntax::ast::{Node, NodeId};
use crate::syntax::{Diagnostic, Span};
use steelhead_runtime::{IBig, parse_float};

/// A source that is full of decimal ints of this length is still parsed in a moment.
const MOST_QUICK_DIGITS: usize = 4000;

impl<G: Grammar> Parser<'_, G> {
    /// Takes a number or a plain string, if one is next.
    pub fn literal(&mut self) -> Option<NodeId> {
        let token = self.token;
        let digits = || self.text(token.span).replace('_', "");
        let node = match token.kind {
            TokenKind::Int if G::HAS_INTS => {
                let digits = digits();
                let radix = radix_of(&digits);
                let digits = if radix == 10 { &digits } else { &digits[2..] };
                match digits.trim_start_matches('0') {
                    long if radix == 10 && long.len() > MOST_QUICK_DIGITS => {
                        Node::LongInt(long.into())
                    }
                    "" => Node::Int(IBig::ZERO),
                    digits => Node::Int(IBig::from_str_radix(digits, radix).ok()?),
                }
            }
            TokenKind::Int | TokenKind::Float => Node::Float(parse_float(&digits())?),
            TokenKind::String => Node::String(self.string_value(token).into()),
            _ => return None,
        };
        self.advance();
        Some(self.add(node, token.span))
    }

    pub fn string_value(&mut self, token: Token) -> String {
        let mut value = String::new();
        let mut rest = Span { start: token.span.start + 1, end: token.span.end - 1 };
        while rest.start < rest.end {
            value.push(self.string_character(&mut rest));
        }
        value
    }

    /// Takes a character or an escape from the start of `rest`, which is not empty.
    pub fn string_character(&mut self, rest: &mut Span) -> char {
        let escapes = G::LEXICON.strings.escapes;
        let (text, start) = (self.text(*rest), rest.start);
        let mut characters = text.chars();
        let first = characters.next().unwrap_or_default();
        if first != '\\' || escapes.is_empty() {
            rest.start += first.len_utf8() as u32;
            return first;
        }
        let letter = characters.next().unwrap_or_default();
        let mut length = text.len() - characters.as_str().len();
        let value = match letter {
            _ if !escapes.contains(letter) => None,
            'u' => unicode_escape(characters.as_str()).and_then(|(code, more)| {
                length += more;
                char::from_u32(code)
            }),
            'n' => Some('\n'),
            't' => Some('\t'),
            'r' => Some('\r'),
            '0' => Some('\0'),
            'b' => Some('\u{8}'),
            'f' => Some('\u{C}'),
            itself => Some(itself),
        };
        rest.start += length as u32;
        value.unwrap_or_else(|| {
            let form =
                |letter| if letter == 'u' { "\\u{1F41F}".into() } else { format!("\\{letter}") };
            let known: Vec<String> = escapes.chars().map(form).collect();
            let message = format!("invalid escape `{}`", &text[..length]);
            let error = Diagnostic::error(Span { start, end: rest.start }, message);
            self.report_lexical(error.hint(format!("the escapes are {}", known.join(" "))));
            char::REPLACEMENT_CHARACTER
        })
    }
}

/// The number in a leading `{1F41F}`, and the length of that text.
fn unicode_escape(text: &str) -> Option<(u32, usize)> {
    let inside = text.strip_prefix('{')?;
    let digits = inside.bytes().take_while(u8::is_ascii_hexdigit).count();
    inside[digits..].strip_prefix('}')?;
    Some((u32::from_str_radix(&inside[..digits], 16).ok()?, digits + 2))
}
