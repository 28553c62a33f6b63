//! Tokens, and what to tell the user about text that is not one.

use crate::syntax::{Diagnostic, Span};

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
    /// How many characters stand before the token, if it is the first on its line.
    pub indent: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum TokenKind {
    Name,
    Keyword(&'static str),
    Symbol(&'static str),
    Int,
    Float,
    String,
    /// A whole `f"…"`.
    FormatString,
    Invalid(Flaw),
    End,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Flaw {
    Character,
    Number,
    UnterminatedString,
    UnterminatedFormatString,
    UnterminatedComment,
}

impl Token {
    /// The spelling of a keyword or symbol; empty for other tokens.
    pub fn spelling(self) -> &'static str {
        match self.kind {
            TokenKind::Keyword(spelling) | TokenKind::Symbol(spelling) => spelling,
            _ => "",
        }
    }

    pub fn starts_line(self) -> bool {
        self.indent.is_some()
    }
}

impl TokenKind {
    pub fn sort(self) -> &'static str {
        match self {
            TokenKind::Name => "name",
            TokenKind::Keyword(_) => "keyword",
            TokenKind::Symbol(_) => "symbol",
            TokenKind::Int => "int",
            TokenKind::Float => "float",
            TokenKind::String => "string",
            TokenKind::FormatString => "f-string",
            TokenKind::Invalid(_) => "invalid",
            TokenKind::End => "end",
        }
    }
}

/// What word processors and web pages put in place of plain characters: each with its name.
const TYPOGRAPHIC: &[(char, &str, &str)] = &[
    ('“', "left double quotation mark", "\""),
    ('”', "right double quotation mark", "\""),
    ('„', "low double quotation mark", "\""),
    ('‟', "reversed double quotation mark", "\""),
    ('«', "left angle quotation mark", "\""),
    ('»', "right angle quotation mark", "\""),
    ('″', "double prime", "\""),
    ('‘', "left single quotation mark", "'"),
    ('’', "right single quotation mark", "'"),
    ('‚', "low single quotation mark", "'"),
    ('′', "prime", "'"),
    ('‐', "hyphen", "-"),
    ('‑', "non-breaking hyphen", "-"),
    ('‒', "figure dash", "-"),
    ('–', "en dash", "-"),
    ('—', "em dash", "-"),
    ('―', "horizontal bar", "-"),
    ('−', "minus sign", "-"),
    ('×', "multiplication sign", "*"),
    ('÷', "division sign", "/"),
    ('≤', "less-than-or-equal sign", "<="),
    ('≥', "greater-than-or-equal sign", ">="),
    ('≠', "not-equal sign", "!="),
];

impl Flaw {
    /// The error for an invalid token of this text.
    pub fn diagnostic(self, text: &str, span: Span) -> Diagnostic {
        match self {
            Flaw::Number => Diagnostic::error(span, format!("{} is not a number", quote(text))),
            Flaw::UnterminatedComment => {
                Diagnostic::error(Span { end: span.start + 2, ..span }, "unterminated comment")
                    .hint("close it with `*/`")
            }
            Flaw::UnterminatedFormatString => Diagnostic::error(span, "unterminated f-string")
                .hint("each `{` needs its `}` and each `\"` its partner; `{{` is a brace"),
            Flaw::UnterminatedString => {
                let is_quote = |entry: &&(char, &str, &str)| matches!(entry.2, "\"" | "'");
                let error = Diagnostic::error(span, "unterminated string");
                match TYPOGRAPHIC.iter().filter(is_quote).rev().find(|it| text.contains(it.0)) {
                    Some((character, name, plain)) => error.hint(format!(
                        "`{character}` ({name}) does not end a string; the plain form is `{plain}`"
                    )),
                    None => error.hint("a string ends on the line where it starts"),
                }
            }
            Flaw::Character => {
                let character = text.chars().next().unwrap_or_default();
                let code = format!("U+{:04X}", character as u32);
                let message = match TYPOGRAPHIC.iter().find(|entry| entry.0 == character) {
                    Some((_, name, plain)) => format!(
                        "typographic `{character}` ({name}, {code}) in place of a plain `{plain}`"
                    ),
                    None if character.is_ascii_graphic() => {
                        format!("unexpected character `{character}`")
                    }
                    None if character.escape_debug().len() > 1 => {
                        format!("unexpected character {code}")
                    }
                    None => format!("unexpected character `{character}` ({code})"),
                };
                Diagnostic::error(span, message)
            }
        }
    }

    pub fn is_typographic(text: &str) -> bool {
        TYPOGRAPHIC.iter().any(|entry| text.starts_with(entry.0))
    }
}

/// Source text in backquotes, cut to a length that suits a message.
pub(super) fn quote(text: &str) -> String {
    const MOST_CHARACTERS: usize = 40;
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((cut, _)) => format!("`{}…`", &text[..cut]),
        None => format!("`{text}`"),
    }
}
