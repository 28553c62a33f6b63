//! SPL' tokens, expressions and statements.

use crate::lang::Parsed;
use crate::lang::shared::PRINT;
use crate::syntax::Span;
use crate::syntax::ast::{LogicalOp, Node, NodeId};
use crate::syntax::kit::*;
use steelhead_runtime::{BinaryOp::*, UnaryOp};

pub const LEXICON: Lexicon = Lexicon {
    keywords: &["and", "else", "false", "if", "or", "print", "true", "var", "while"],
    symbols: &[
        "(", ")", "{", "}", ";", "-", "+", "/", "*", "!", "!=", "=", "==", ">", ">=", "<", "<=",
    ],
    line_comment: "//",
    block_comments: false,
    numbers: NumberForms::Exponents,
    strings: StringForms::with_escapes("btnfr\"'\\"),
};

pub struct Spl {
    pub is_fragment: bool,
}

impl Grammar for Spl {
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
        match parser.token.spelling() {
            "true" => Ok(parser.leaf(Node::Bool(true))),
            "false" => Ok(parser.leaf(Node::Bool(false))),
            _ => parser.plain_operand(),
        }
    }

    /// `and` and `or` give a bool, not an operand.
    fn logical(parser: &mut Parser<Self>, op: LogicalOp, span: Span, a: NodeId, b: NodeId) -> Node {
        Node::Logical(op, parser.truth_of(a, span), parser.truth_of(b, span))
    }

    fn hint(parser: &Parser<Self>) -> Option<String> {
        let hint = match (parser.text(parser.previous.span), parser.text(parser.token.span)) {
            (_, "&" | "|") => "write `and` and `or`",
            (_, "#") => "comments start with `//`",
            (_, "'") => "strings stand in double quotes",
            ("for", "(") => "the only loop is `while`",
            ("fun", _) => "SPL' has no functions",
            _ => return None,
        };
        Some(hint.into())
    }
}

impl Parser<'_, Spl> {
    pub(super) fn program(mut self) -> Parsed {
        let statements = self.items_until(None, Self::declaration, Self::stray_block);
        self.finish(statements).into()
    }

    fn truth_of(&mut self, value: NodeId, span: Span) -> NodeId {
        match self.ast[value] {
            Node::Bool(_) | Node::Logical(..) | Node::Unary(UnaryOp::Not, _) => value,
            Node::Binary(op, ..) if op.is_comparison() => value,
            _ => {
                let opposite = self.add(Node::Unary(UnaryOp::Not, value), span);
                self.add(Node::Unary(UnaryOp::Not, opposite), span)
            }
        }
    }

    fn stray_block(&mut self) {
        _ = self.statement();
    }

    fn terminator(&mut self) -> Parse<()> {
        if self.state.is_fragment && self.at_end() { Ok(()) } else { self.semicolon() }
    }

    fn declaration(&mut self) -> Parse<NodeId> {
        if !self.eat("var") {
            return self.statement();
        }
        let pattern = self.variable("a variable name")?;
        let value = if self.eat("=") { Some(self.expression()?) } else { None };
        self.terminator()?;
        Ok(self.add(Node::Declare { pattern, value }, self.ast.span(pattern)))
    }

    fn statement(&mut self) -> Parse<NodeId> {
        let keyword = self.token;
        let node = match keyword.spelling() {
            "{" => return self.braces(Self::declaration, Self::stray_block),
            "if" => self.conditional()?,
            "while" => {
                let (condition, body) = self.condition_and_body()?;
                Node::While { condition, body, step: None }
            }
            "print" => {
                self.advance();
                let value = self.expression()?;
                self.terminator()?;
                Node::Builtin(&PRINT, vec![value])
            }
            _ => {
                let value = self.expression()?;
                return self.terminator().map(|()| value);
            }
        };
        Ok(self.add(node, keyword.span))
    }

    fn body(&mut self) -> Parse<NodeId> {
        if self.at("{") { self.statement() } else { self.nested(Self::statement) }
    }

    /// At `if` or `while`.
    fn condition_and_body(&mut self) -> Parse<(NodeId, NodeId)> {
        self.advance();
        Ok((self.parenthesized_expression()?, self.body()?))
    }

    fn conditional(&mut self) -> Parse<Node> {
        let mut arms = Vec::new();
        while self.at("if") {
            arms.push(self.condition_and_body()?);
            if !self.eat("else") {
                return Ok(Node::If { arms, otherwise: None });
            }
        }
        Ok(Node::If { arms, otherwise: Some(self.body()?) })
    }
}
