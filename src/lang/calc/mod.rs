//! calc: an expression on each line, whose value is printed as Python would print it.

mod parser;
mod rules;

use super::{ExitCodes, Language, Scoping};
use crate::syntax::kit::Parser;
use parser::{Calc, LEXICON};

pub static CALC: Language = Language {
    name: "calc",
    extensions: &["calc"],
    // Its programs read as trout too.
    recognises: |_| false,
    tokens: |source| LEXICON.describe(&source.text),
    parse: |source, options| Parser::new(&source.text, Calc::default()).program(options),
    keywords: LEXICON.keywords,
    has_statements: true,
    has_ints: false,
    scoping: Scoping { assignment_declares: false, functions_see_later_siblings: false },
    rules: &rules::RULES,
    builtins: &[],
    constants: &[],
    declaration_hint: "calc has no variables",
    exit_codes: ExitCodes::USUAL,
    plain_errors: None,
};
