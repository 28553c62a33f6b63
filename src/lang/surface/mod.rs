//! surface, a statically typed language for drawing points and line sections.
//!
//! The parser builds a tree without types. The lowering then checks it and builds the engine's
//! tree, in which conversions are explicit and faulty code raises its error when it runs.

mod builtins;
mod errors;
mod lower;
mod parser;
mod shapes;
mod svg;
mod types;

use super::{ExitCodes, Language, ParseOptions, Parsed, Scoping};
use crate::syntax::kit::{Parser, TokenKind};
use crate::syntax::{Severity, Source};
use parser::{LEXICON, Surface};
use steelhead_runtime::Rules;
use types::Base;

pub static SURFACE: Language = Language {
    name: "surface",
    extensions: &["surface"],
    recognises: |text| {
        let tokens: Vec<_> = LEXICON.tokens(text).take(3).collect();
        matches!(tokens[..], [result, name, open]
            if (result.spelling() == "void" || Base::named(result.spelling()).is_some())
                && name.kind == TokenKind::Name
                && open.spelling() == "(")
    },
    tokens: |source| LEXICON.describe(&source.text),
    parse,
    keywords: LEXICON.keywords,
    has_statements: false,
    has_ints: true,
    scoping: Scoping { assignment_declares: false, functions_see_later_siblings: false },
    rules: &RULES,
    builtins: &[],
    constants: &[],
    declaration_hint: "declare it with its type: `Int {} = …;`",
    exit_codes: ExitCodes::USUAL,
    plain_errors: None,
};

static RULES: Rules = Rules { word_fault: errors::word_fault, ..Rules::PLAIN };

fn parse(source: &Source, options: &ParseOptions) -> Parsed {
    let mut parser = Parser::new(&source.text, Surface::default());
    let program = parser.program();
    let untyped = Parsed::from(parser.finish(Vec::new()));
    if untyped.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
        return untyped;
    }
    lower::program(&program, &untyped.ast, source, options)
}
