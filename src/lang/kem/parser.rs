//! kem's tokens, expressions and statements.

use super::rules::{FAIL, INPUT, RUNTIME_ERROR};
use crate::lang::shared::PRINT;
use crate::lang::{ParseOptions, Parsed};
use crate::syntax::ast::{Name, Node, NodeId};
use crate::syntax::kit::*;
use crate::syntax::{Diagnostic, Severity};
use rustc_hash::FxHashSet;
use std::mem::{replace, take};
use steelhead_runtime::{BinaryOp::*, UnaryOp};

pub const LEXICON: Lexicon = Lexicon {
    keywords: &[
        "kem bhai",
        "aavjo bhai",
        "bhai bol",
        "bhai chhe",
        "bhai nathi",
        "bapu tame bolo",
        "nahi to",
        "jya sudhi",
        "tame jao",
        "aagal vado",
        "aa",
        "che",
        "jo",
        "farvu",
        "true",
        "false",
    ],
    symbols: &["(", ")", "{", "}", "+", "-", "*", "/", "%", "==", "!=", "<", "<=", ">", ">="],
    line_comment: "//",
    block_comments: false,
    numbers: NumberForms::Exponents,
    strings: StringForms { quotes: &['"', '\''], ..StringForms::with_escapes("nt\\\"'") },
};

#[derive(Default)]
pub struct Kem {
    in_loop: bool,
    is_fragment: bool,
    /// The names that the innermost scope has declared so far.
    declared: FxHashSet<Name>,
}

impl Grammar for Kem {
    const LEXICON: &Lexicon = &LEXICON;
    const HAS_INTS: bool = true;
    const ERROR_KINDS: Option<(&str, &str)> = Some(("LexerError", "ParseError"));
    const PREFIX: &[(&str, Precedence, UnaryOp)] = &[("-", 5, UnaryOp::Neg)];
    const INFIX: &[(&str, Precedence, Infix)] = &[
        ("==", 1, Infix::Left(Eq)),
        ("!=", 1, Infix::Left(Ne)),
        ("<", 2, Infix::Left(Lt)),
        ("<=", 2, Infix::Left(Le)),
        (">", 2, Infix::Left(Gt)),
        (">=", 2, Infix::Left(Ge)),
        ("+", 3, Infix::Left(Add)),
        ("-", 3, Infix::Left(Sub)),
        ("*", 4, Infix::Left(Mul)),
        ("/", 4, Infix::Left(Div)),
        ("%", 4, Infix::Left(Mod)),
    ];

    fn operand(parser: &mut Parser<Self>) -> Parse<NodeId> {
        Ok(match parser.token.spelling() {
            "bhai chhe" | "true" => parser.leaf(Node::Bool(true)),
            "bhai nathi" | "false" => parser.leaf(Node::Bool(false)),
            "bapu tame bolo" => parser.leaf(Node::Builtin(&INPUT, Vec::new())),
            _ => parser.plain_operand()?,
        })
    }

    fn hint(parser: &Parser<Self>) -> Option<String> {
        let hint = match (parser.text(parser.previous.span), parser.text(parser.token.span)) {
            (_, "=") => "assign with `che`, and compare with `==`",
            (_, ";") => "statements need no `;`",
            (_, "#") => "comments start with `//`",
            (_, "chhe") => "assignment is `che`, with one h",
            ("bhai", _) => "`bhai bol` prints; the bools are `bhai chhe` and `bhai nathi`",
            _ => return None,
        };
        Some(hint.into())
    }
}

impl Parser<'_, Kem> {
    pub(super) fn program(mut self, options: &ParseOptions) -> Parsed {
        self.state.is_fragment = options.fragment;
        let is_opened = self.eat("kem bhai");
        if !is_opened && !options.fragment {
            _ = self.expected::<()>("`kem bhai` to start the program");
        }
        let statements = self.items_until(Some("aavjo bhai"), Self::statement, Self::stray_block);
        if !self.eat("aavjo bhai") && is_opened {
            _ = self.expected::<()>("`aavjo bhai` to end the program");
        }
        if !self.at_end() {
            _ = self.expected::<()>("nothing after `aavjo bhai`");
        }
        self.finish(statements).into()
    }

    fn stray_block(&mut self) {
        _ = self.loop_body();
    }

    fn loop_body(&mut self) -> Parse<NodeId> {
        let outer = replace(&mut self.state.in_loop, true);
        let body = self.block();
        self.state.in_loop = outer;
        body
    }

    fn block(&mut self) -> Parse<NodeId> {
        let outer = take(&mut self.state.declared);
        let block = self.braces(Self::statement, Self::stray_block);
        self.state.declared = outer;
        block
    }

    fn statement(&mut self) -> Parse<NodeId> {
        let keyword = self.token;
        let node = match keyword.spelling() {
            "{" => return self.block(),
            "aa" => return self.declaration(),
            "jo" => self.conditional()?,
            "bhai bol" => {
                self.advance();
                Node::Builtin(&PRINT, vec![self.expression()?])
            }
            "farvu" => {
                self.advance();
                let body = self.loop_body()?;
                self.expect("jya sudhi")?;
                Node::DoWhile { body, condition: self.expression()? }
            }
            jump @ ("tame jao" | "aagal vado") => {
                self.advance();
                if !self.state.in_loop {
                    self.error(keyword.span, format!("`{jump}` stands outside a loop"));
                }
                if jump == "tame jao" { Node::Break } else { Node::Continue }
            }
            _ if self.state.is_fragment && self.after(keyword).spelling() != "che" => {
                return self.expression();
            }
            _ => {
                let target = self.variable("a statement")?;
                self.expect("che")?;
                Node::Assign { target, value: self.expression()? }
            }
        };
        Ok(self.add(node, keyword.span))
    }

    fn declaration(&mut self) -> Parse<NodeId> {
        self.advance();
        let (name, span) = self.name("a variable name")?;
        self.expect("che")?;
        let value = self.expression()?;
        if self.state.declared.insert(name.clone()) {
            let pattern = self.add(Node::Variable(name), span);
            return Ok(self.add(Node::Declare { pattern, value: Some(value) }, span));
        }
        let message = format!("variable `{name}` is already declared in this scope");
        let fault = Diagnostic::new(Severity::WouldFail, span, &message);
        self.note(Diagnostic { kind: Some(RUNTIME_ERROR), ..fault });
        let message = self.add(Node::String(message.into()), span);
        Ok(self.add(Node::Builtin(&FAIL, vec![value, message]), span))
    }

    fn conditional(&mut self) -> Parse<Node> {
        let mut arms = Vec::new();
        while self.eat("jo") {
            arms.push((self.expression()?, self.block()?));
            if !self.eat("nahi to") {
                return Ok(Node::If { arms, otherwise: None });
            }
        }
        Ok(Node::If { arms, otherwise: Some(self.block()?) })
    }
}
