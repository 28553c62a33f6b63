//! Reads a comment's text as the code that would follow a division sign.

use crate::lang::trout::grammar::{COMPARISON, Context, LEXICON, PRODUCT, Trout};
use crate::syntax::ast::{Ast, Node, NodeId};
use crate::syntax::kit::{Parser, Token, TokenKind};

pub struct Code<'a> {
    /// Up to a further comment, without space at its end.
    pub text: &'a str,
    pub ast: Ast,
    /// The first operand.
    pub divisor: NodeId,
    /// The expression that starts with it.
    pub whole: NodeId,
    /// It goes on to compare, as in `2 == 0`.
    pub compares: bool,
    /// A `-` or `/` is written against the divisor, as in `10-20` and `km/h`.
    pub is_hyphenated: bool,
    /// What follows the expression belongs to a bracket or a statement round it: `,`, `)`, `{`.
    pub leaves_expression: bool,
}

impl Code<'_> {
    /// `None` for prose. `comment` is what follows the slashes.
    pub fn read(comment: &str) -> Option<Code<'_>> {
        let text = comment.split("//").next()?.split('#').next()?.trim_end();
        let context = Context { has_this: true, has_super: true, ..Context::default() };
        let mut parser = Parser::new(text, Trout { context, ..Trout::default() });
        if parser.at_end() || parser.token.kind == TokenKind::Name && is_prose(&parser) {
            return None;
        }
        let divisor = parser.expression_above(PRODUCT).ok()?;
        let is_hyphenated = matches!(parser.token.spelling(), "-" | "/")
            && parser.token.span.start == parser.previous.span.end;
        let arithmetic = parser.operators_after(divisor, COMPARISON).ok()?;
        let compares = matches!(parser.token.spelling(), "==" | "!=" | "<" | "<=" | ">" | ">=");
        let whole = if compares { parser.operators_after(arithmetic, 0).ok()? } else { arithmetic };
        let leaves_expression =
            matches!(parser.token.spelling(), "," | ")" | "]" | "}" | "{" | ".." | ":");
        if parser.has_errors() || !(leaves_expression || parser.at_end() || parser.at(";")) {
            return None;
        }
        let rest = &text[parser.token.span.start as usize..];
        if has_words(rest) || parser.at(":") && !rest.contains('}') {
            return None;
        }
        let (ast, ..) = parser.finish(Vec::new());
        let is_statement = |node| matches!(ast[node], Node::Block(_) | Node::Assign { .. });
        if ast.ids().any(is_statement) {
            return None;
        }
        Some(Code { text, ast, divisor, whole, compares, is_hyphenated, leaves_expression })
    }
}

/// Most comments show by their second token what they are, which saves parsing them.
fn is_prose(parser: &Parser<Trout>) -> bool {
    parser.after(parser.token).kind == TokenKind::Name
}

/// Whether a word follows another with nothing between, as in no code.
fn has_words(text: &str) -> bool {
    let is_word = |token: Token| matches!(token.kind, TokenKind::Name | TokenKind::Int);
    let mut follows_word = false;
    LEXICON
        .tokens(text)
        .any(|token| std::mem::replace(&mut follows_word, is_word(token)) && is_word(token))
}
