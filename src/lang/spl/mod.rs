//! SPL', a language of statements and floats whose `+` and `-` also take bools.

mod parser;
mod rules;

use super::{ExitCodes, Language, Scoping};
use crate::syntax::kit::Parser;
use parser::{LEXICON, Spl};

pub static SPL: Language = Language {
    name: "spl",
    extensions: &["spl"],
    // Its programs read as Lox too.
    recognises: |_| false,
    tokens: |source| LEXICON.describe(&source.text),
    parse: |source, options| {
        Parser::new(&source.text, Spl { is_fragment: options.fragment }).program()
    },
    keywords: LEXICON.keywords,
    has_statements: true,
    has_ints: false,
    scoping: Scoping { assignment_declares: true, functions_see_later_siblings: false },
    rules: &rules::RULES,
    builtins: &[],
    constants: &[],
    declaration_hint: "declare it with `var {} = …;`",
    exit_codes: ExitCodes::USUAL,
    plain_errors: None,
};
