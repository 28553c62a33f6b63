//! calc's tokens and expressions.

use super::rules::{REMAINDER, UNARY_PLUS};
use crate::lang::shared::PRINT;
use crate::lang::{ParseOptions, Parsed};
use crate::syntax::ast::{Node, NodeId};
use crate::syntax::kit::*;
use steelhead_runtime::BinaryOp::{self, *};
use steelhead_runtime::UnaryOp;

pub const LEXICON: Lexicon = Lexicon {
    keywords: &["true", "True", "false", "False", "null", "None"],
    symbols: &[
        "(", ")", "[", "]", ",", "+", "-", "*", "/", "%", "!", "==", "!=", "<", "<=", ">", ">=",
    ],
    line_comment: "#",
    block_comments: false,
    numbers: NumberForms::Exponents,
    strings: StringForms { quotes: &['"', '\''], ..StringForms::with_escapes("ntr\\\"'") },
};

const UNARY: Precedence = 5;

#[derive(Default)]
pub struct Calc {
    /// Where the current line's expression starts.
    line_start: u32,
}

impl Grammar for Calc {
    const LEXICON: &Lexicon = &LEXICON;
    const HAS_INTS: bool = false;
    const PREFIX: &[(&str, Precedence, UnaryOp)] =
        &[("-", UNARY, UnaryOp::Neg), ("!", UNARY, UnaryOp::Not)];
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

    fn before_operand(parser: &mut Parser<Self>) -> Parse<()> {
        if parser.may_continue() || parser.token.span.start == parser.state.line_start {
            return Ok(());
        }
        Err(parser.error(parser.previous.span, "expected an expression, found the end of the line"))
    }

    fn operand(parser: &mut Parser<Self>) -> Parse<NodeId> {
        let span = parser.token.span;
        let node = match parser.token.spelling() {
            "true" | "True" => return Ok(parser.leaf(Node::Bool(true))),
            "false" | "False" => return Ok(parser.leaf(Node::Bool(false))),
            "null" | "None" => return Ok(parser.leaf(Node::Nil)),
            "(" => return parser.group_or_tuple(Parser::expression),
            "[" => {
                parser.advance();
                Node::List(parser.list_until("]", Parser::expression)?)
            }
            "+" => {
                parser.advance();
                Node::Builtin(&UNARY_PLUS, vec![parser.expression_above(UNARY)?])
            }
            _ => return parser.literal().map_or_else(|| parser.expected("an expression"), Ok),
        };
        Ok(parser.add(node, span))
    }

    fn binary(op: BinaryOp, left: NodeId, right: NodeId) -> Node {
        match op {
            Mod => Node::Builtin(&REMAINDER, vec![left, right]),
            _ => Node::Binary(op, left, right),
        }
    }

    fn hint(parser: &Parser<Self>) -> Option<String> {
        (parser.token.kind == TokenKind::Name).then(|| "calc has no variables or functions".into())
    }
}

impl Parser<'_, Calc> {
    pub(super) fn program(mut self, options: &ParseOptions) -> Parsed {
        self.lines_matter = true;
        let lines = self.items_until(None, |parser| parser.line(options), |it| _ = it.advance());
        self.finish(lines).into()
    }

    fn line(&mut self, options: &ParseOptions) -> Parse<NodeId> {
        let start = self.token.span;
        self.state.line_start = start.start;
        let value = self.expression()?;
        if self.at_end() && options.fragment {
            return Ok(value);
        }
        if !self.at_end() && !self.token.starts_line() {
            return self.expected("an operator or a new line");
        }
        Ok(self.add(Node::Builtin(&PRINT, vec![value]), start))
    }
}
