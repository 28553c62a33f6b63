//! Lox's tokens and operators, and the scopes that its parser follows to find the book's
//! resolution errors.

use crate::syntax::ast::{LogicalOp, Name, Node, NodeId, THIS};
use crate::syntax::kit::*;
use crate::syntax::{Diagnostic, Span};
use rustc_hash::FxHashSet;
use steelhead_runtime::{BinaryOp::*, UnaryOp};

pub const LEXICON: Lexicon = Lexicon {
    keywords: &[
        "and", "class", "else", "false", "for", "fun", "if", "nil", "or", "print", "return",
        "super", "this", "true", "var", "while",
    ],
    symbols: &[
        "(", ")", "{", "}", ",", ".", ";", "-", "+", "/", "*", "!", "!=", "=", "==", ">", ">=",
        "<", "<=",
    ],
    line_comment: "//",
    block_comments: false,
    numbers: NumberForms::Plain,
    strings: StringForms { span_lines: true, ..StringForms::with_escapes("") },
};

pub const UNEXPECTED_CHARACTER: &str = "Unexpected character.";
pub const UNTERMINATED_STRING: &str = "Unterminated string.";
/// The most parameters or arguments, which the book makes part of the language.
pub const MOST_ARGUMENTS: usize = 255;

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum InFunction {
    #[default]
    No,
    Ordinary,
    Initializer,
}

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum InClass {
    #[default]
    No,
    Base,
    Subclass,
}

#[derive(Default)]
pub struct Lox {
    pub is_fragment: bool,
    pub function: InFunction,
    pub class: InClass,
    /// The names in each local scope, innermost last.
    pub scopes: Vec<FxHashSet<Name>>,
    /// The local variable whose first value is being parsed.
    pub initializing: Option<Name>,
    /// Variables and properties that stood in parentheses, and so cannot be assigned to.
    pub groups: FxHashSet<NodeId>,
    /// The book looks for these only in a program that parses.
    pub resolution_errors: Vec<Diagnostic>,
}

impl Lox {
    pub fn new(is_fragment: bool) -> Lox {
        Lox { is_fragment, ..Lox::default() }
    }

    pub fn refuse(&mut self, span: Span, message: &str) {
        self.resolution_errors.push(Diagnostic::error(span, message));
    }

    pub fn declare(&mut self, name: &Name, span: Span) {
        if self.scopes.last_mut().is_some_and(|scope| !scope.insert(name.clone())) {
            self.refuse(span, "Already a variable with this name in this scope.");
        }
    }
}

impl Grammar for Lox {
    const LEXICON: &Lexicon = &LEXICON;
    const HAS_INTS: bool = false;
    const PREFIX: &[(&str, Precedence, UnaryOp)] =
        &[("-", 8, UnaryOp::Neg), ("!", 8, UnaryOp::Not)];
    const INFIX: &[(&str, Precedence, Infix)] = &[
        ("=", 1, Infix::Assign),
        ("or", 2, Infix::Logical(LogicalOp::Or)),
        ("and", 3, Infix::Logical(LogicalOp::And)),
        ("==", 4, Infix::Left(Eq)),
        ("!=", 4, Infix::Left(Ne)),
        ("<", 5, Infix::Left(Lt)),
        ("<=", 5, Infix::Left(Le)),
        (">", 5, Infix::Left(Gt)),
        (">=", 5, Infix::Left(Ge)),
        ("+", 6, Infix::Left(Add)),
        ("-", 6, Infix::Left(Sub)),
        ("*", 7, Infix::Left(Mul)),
        ("/", 7, Infix::Left(Div)),
    ];

    fn operand(parser: &mut Parser<Self>) -> Parse<NodeId> {
        let primary = parser.primary()?;
        parser.suffixes(primary)
    }

    fn replace_invalid(flaw: Flaw, text: &str, span: Span) -> Option<Diagnostic> {
        let detail = flaw.diagnostic(text, span).message;
        Some(match flaw {
            Flaw::UnterminatedString => Diagnostic::error(span, UNTERMINATED_STRING),
            // It looks like the plain character, so the book's words alone would be a riddle.
            _ if Flaw::is_typographic(text) => {
                Diagnostic::error(span, format!("{UNEXPECTED_CHARACTER} Found a {detail}."))
            }
            _ => Diagnostic::error(span, UNEXPECTED_CHARACTER),
        })
    }

    fn check_target(parser: &mut Parser<Self>, target: NodeId, operator: Token) {
        let is_place = match &parser.ast[target] {
            Node::Variable(name) => &**name != THIS,
            node => matches!(node, Node::Property(..)),
        };
        if !is_place || parser.state.groups.contains(&target) {
            parser.error(operator.span, "Invalid assignment target.");
        }
    }
}

impl Parser<'_, Lox> {
    /// Fails with the book's "Expect …" at the current token.
    pub(super) fn fail<T>(&mut self, what: &str) -> Parse<T> {
        Err(self.report_here(Diagnostic::error(self.token.span, format!("Expect {what}."))))
    }

    pub(super) fn consume(&mut self, symbol: &str, place: &str) -> Parse<Token> {
        if self.at(symbol) { Ok(self.advance()) } else { self.fail(&format!("'{symbol}' {place}")) }
    }

    pub(super) fn identifier(&mut self, what: &str) -> Parse<(Name, Span)> {
        if self.token.kind == TokenKind::Name { Ok(self.take_name()) } else { self.fail(what) }
    }

    /// Parameters or arguments, after `(` and up to and including `)`.
    pub(super) fn parenthesized<T>(
        &mut self,
        what: &str,
        item: fn(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        let mut items = Vec::new();
        while if items.is_empty() { !self.at(")") } else { self.eat(",") } {
            if items.len() == MOST_ARGUMENTS {
                self.error(
                    self.token.span,
                    format!("Can't have more than {MOST_ARGUMENTS} {what}."),
                );
            }
            items.push(item(self)?);
        }
        if self.eat(")") { Ok(items) } else { self.fail(&format!("')' after {what}")) }
    }
}
