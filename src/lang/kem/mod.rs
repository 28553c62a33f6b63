//! KemLang, whose keywords are Gujarati and whose values are Python's.

mod parser;
mod rules;

use super::{ExitCodes, Language, Scoping};
use crate::syntax::kit::Parser;
use parser::{Kem, LEXICON};

pub static KEM: Language = Language {
    name: "kem",
    extensions: &["jsk", "kem"],
    recognises: |text| LEXICON.token_from(text, 0).spelling() == "kem bhai",
    tokens: |source| LEXICON.describe(&source.text),
    parse: |source, options| Parser::new(&source.text, Kem::default()).program(options),
    keywords: LEXICON.keywords,
    has_statements: true,
    has_ints: true,
    scoping: Scoping { assignment_declares: false, functions_see_later_siblings: false },
    rules: &rules::RULES,
    builtins: &[],
    constants: &[],
    declaration_hint: "declare it with `aa {} che …`",
    exit_codes: ExitCodes::USUAL,
    plain_errors: None,
};
