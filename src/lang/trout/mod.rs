//! trout, the main language.

mod expression;
mod grammar;
mod hints;
mod rules;
mod statement;
mod traps;

use super::{ExitCodes, Language, Scoping};
use crate::library;
use crate::syntax::kit::Parser;
use grammar::{LEXICON, Trout};

pub static TROUT: Language = Language {
    name: "trout",
    extensions: &["trout"],
    // It is what remains when no other language is recognised.
    recognises: |_| false,
    tokens: |source| LEXICON.describe(&source.text),
    parse: |source, options| {
        let mut parser = Parser::new(&source.text, Trout::default());
        let statements = parser.statements(None);
        let suspects = std::mem::take(&mut parser.state.suspects);
        let mut parsed = parser.finish(statements).into();
        traps::judge(&source.text, &suspects, options, &mut parsed);
        parsed
    },
    keywords: LEXICON.keywords,
    has_statements: true,
    has_ints: true,
    scoping: Scoping { assignment_declares: true, functions_see_later_siblings: true },
    rules: &rules::RULES,
    builtins: library::FUNCTIONS,
    constants: library::CONSTANTS,
    declaration_hint: "declare it with `var {} = …`",
    exit_codes: ExitCodes::USUAL,
    plain_errors: None,
};
