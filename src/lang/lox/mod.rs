//! Lox, the language of Robert Nystrom's book *Crafting Interpreters*, with the book's errors.

mod expression;
mod grammar;
mod natives;
mod rules;
mod statement;

use super::{ExitCodes, Language, PlainErrors, Scoping};
use crate::syntax::kit::{Parser, TokenKind};
use crate::syntax::{Diagnostic, Source};
use grammar::{LEXICON, Lox, UNEXPECTED_CHARACTER, UNTERMINATED_STRING};

pub static LOX: Language = Language {
    name: "lox",
    extensions: &["lox"],
    recognises: |text| {
        let kinds: Vec<_> = LEXICON.tokens(text).take(3).map(|token| token.kind).collect();
        kinds == [TokenKind::Keyword("fun"), TokenKind::Name, TokenKind::Symbol("(")]
    },
    tokens: |source| LEXICON.describe(&source.text),
    parse: |source, options| Parser::new(&source.text, Lox::new(options.fragment)).program(),
    keywords: LEXICON.keywords,
    has_statements: true,
    has_ints: false,
    scoping: Scoping { assignment_declares: false, functions_see_later_siblings: false },
    rules: &rules::RULES,
    builtins: &[natives::NATIVES],
    constants: &[],
    declaration_hint: "declare it with `var {} = …;`",
    exit_codes: ExitCodes { syntax_error: 65, runtime_error: 70 },
    plain_errors: Some(PlainErrors {
        syntax_error,
        frame: |function, line| match function {
            Some(name) => format!("[line {line}] in {name}()"),
            None => format!("[line {line}] in script"),
        },
    }),
};

fn syntax_error(source: &Source, error: &Diagnostic) -> String {
    let (span, message) = (error.span, error.message.as_str());
    let place = match &source.text[span.start as usize..span.end as usize] {
        _ if message.starts_with(UNEXPECTED_CHARACTER) || message == UNTERMINATED_STRING => {
            String::new()
        }
        "" => " at end".to_owned(),
        token => format!(" at '{token}'"),
    };
    format!("[line {}] Error{place}: {message}", source.line(span.end))
}
