//! What a front end gives the engine.

use crate::syntax::ast::Ast;
use crate::syntax::{Diagnostic, Source, Span};
use steelhead_runtime::{Builtin, MakeValue, Rules};

pub struct Language {
    pub name: &'static str,
    /// In lower case, without the dot.
    pub extensions: &'static [&'static str],
    /// Whether a text unmistakably starts as this language does.
    pub recognises: fn(&str) -> bool,
    /// Each token's sort and place, for `dump tokens`.
    pub tokens: fn(&Source) -> Vec<(String, Span)>,
    pub parse: fn(&Source, &ParseOptions) -> Parsed,
    /// For completion in the REPL.
    pub keywords: &'static [&'static str],
    /// Whether a file is a list of statements, as a REPL needs.
    pub has_statements: bool,
    /// Whether it has ints as well as floats, for numbers that the host passes in.
    pub has_ints: bool,
    pub scoping: Scoping,
    pub rules: &'static Rules,
    /// Functions that scripts see as file-level names, and may shadow.
    pub builtins: &'static [&'static [Builtin]],
    /// Other predefined names. Each value is made when a script first mentions it.
    pub constants: &'static [(&'static str, MakeValue)],
    /// Added to the error for assigning to an undeclared variable, with `{}` for the name.
    pub declaration_hint: &'static str,
    pub exit_codes: ExitCodes,
    /// The language's own form of error messages, where it has one that its users rely on.
    pub plain_errors: Option<PlainErrors>,
}

impl Language {
    pub fn builtin(&self, name: &str) -> Option<&'static Builtin> {
        self.builtins.iter().copied().flatten().find(|builtin| builtin.name == name)
    }

    pub fn predefined_names(&self) -> impl Iterator<Item = &'static str> {
        let functions = self.builtins.iter().copied().flatten().map(|builtin| builtin.name);
        functions.chain(self.constants.iter().map(|(name, _)| *name))
    }

    pub fn predefines(&self, name: &str) -> bool {
        self.predefined_names().any(|predefined| predefined == name)
    }
}

#[derive(Clone, Copy, Default)]
pub struct ParseOptions {
    /// The text is one entry at a prompt, or an `eval`: a last expression needs no terminator and
    /// is the result, and what must frame a whole program may be left out.
    pub fragment: bool,
    /// The deepest that calls may nest, in a language that counts them, if not its default.
    pub max_depth: Option<u32>,
}

pub struct Parsed {
    /// Of no use if a diagnostic is an error.
    pub ast: Ast,
    pub diagnostics: Vec<Diagnostic>,
    /// The only fault is that the text stops early, so a REPL should ask for more.
    pub incomplete: bool,
}

impl From<(Ast, Vec<Diagnostic>, bool)> for Parsed {
    fn from((ast, diagnostics, incomplete): (Ast, Vec<Diagnostic>, bool)) -> Parsed {
        Parsed { ast, diagnostics, incomplete }
    }
}

#[derive(Clone, Copy)]
pub struct Scoping {
    /// Outside functions, assigning to a name that is not in scope declares it at file level. And
    /// a function may assign to any name that the file declares, even before that declaration has run.
    pub assignment_declares: bool,
    /// A function declared in a block can be called by functions declared before it in that block.
    pub functions_see_later_siblings: bool,
}

#[derive(Clone, Copy)]
pub struct ExitCodes {
    pub syntax_error: u8,
    pub runtime_error: u8,
}

impl ExitCodes {
    pub const USUAL: ExitCodes = ExitCodes { syntax_error: 1, runtime_error: 1 };
}

/// Each function gives one line, without its end.
pub struct PlainErrors {
    pub syntax_error: fn(&Source, &Diagnostic) -> String,
    /// A frame of a runtime error's call stack, which follows the bare message. The function is
    /// `None` at file level.
    pub frame: fn(function: Option<&str>, line: usize) -> String,
}
