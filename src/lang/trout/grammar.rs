//! trout's tokens and operators, and what its parser remembers.

use super::traps::Suspects;
use crate::syntax::Diagnostic;
use crate::syntax::ast::{LogicalOp, Node, NodeId, THIS};
use crate::syntax::kit::*;
use steelhead_runtime::{BinaryOp::*, UnaryOp};

pub const LEXICON: Lexicon = Lexicon {
    keywords: &[
        "and", "break", "catch", "class", "continue", "else", "false", "fn", "for", "if", "import",
        "in", "let", "nil", "not", "or", "return", "super", "this", "throw", "true", "try", "var",
        "while",
    ],
    symbols: &[
        "(", ")", "[", "]", "{", "}", ",", ";", ":", ".", "..", "=", "+=", "-=", "*=", "/=", "~/=",
        "%=", "&=", "|=", "^=", "<<=", ">>=", "||", "&&", "==", "!=", "<", "<=", ">", ">=", "|",
        "^", "&", "<<", ">>", "+", "-", "*", "/", "~/", "%", "!", "~", "**",
    ],
    line_comment: "//",
    block_comments: true,
    numbers: NumberForms::All,
    strings: StringForms { interpolate: true, ..StringForms::with_escapes("ntr0\\\"u") },
};

/// The precedence of `<`, and that of `*`.
pub const COMPARISON: Precedence = 6;
pub const PRODUCT: Precedence = 12;

#[derive(Default)]
pub struct Trout {
    pub context: Context,
    pub suspects: Suspects,
}

/// What encloses the current token.
#[derive(Clone, Copy, Default)]
pub struct Context {
    pub in_loop: bool,
    pub in_function: bool,
    pub in_initializer: bool,
    pub has_this: bool,
    pub has_super: bool,
    /// Where the innermost statement starts.
    pub statement_start: u32,
}

impl Grammar for Trout {
    const LEXICON: &Lexicon = &LEXICON;
    const HAS_INTS: bool = true;
    const PREFIX: &[(&str, Precedence, UnaryOp)] = &[
        ("not", 4, UnaryOp::Not),
        ("-", 13, UnaryOp::Neg),
        ("!", 13, UnaryOp::Not),
        ("~", 13, UnaryOp::BitNot),
    ];
    const INFIX: &[(&str, Precedence, Infix)] = &[
        ("=", 1, Infix::Assign),
        ("+=", 1, Infix::Update(Add)),
        ("-=", 1, Infix::Update(Sub)),
        ("*=", 1, Infix::Update(Mul)),
        ("/=", 1, Infix::Update(Div)),
        ("~/=", 1, Infix::Update(FloorDiv)),
        ("%=", 1, Infix::Update(Mod)),
        ("&=", 1, Infix::Update(BitAnd)),
        ("|=", 1, Infix::Update(BitOr)),
        ("^=", 1, Infix::Update(BitXor)),
        ("<<=", 1, Infix::Update(Shl)),
        (">>=", 1, Infix::Update(Shr)),
        ("or", 2, Infix::Logical(LogicalOp::Or)),
        ("||", 2, Infix::Logical(LogicalOp::Or)),
        ("and", 3, Infix::Logical(LogicalOp::And)),
        ("&&", 3, Infix::Logical(LogicalOp::And)),
        ("==", 5, Infix::Left(Eq)),
        ("!=", 5, Infix::Left(Ne)),
        ("<", COMPARISON, Infix::Chained(Lt)),
        ("<=", COMPARISON, Infix::Chained(Le)),
        (">", COMPARISON, Infix::Chained(Gt)),
        (">=", COMPARISON, Infix::Chained(Ge)),
        ("in", COMPARISON, Infix::Chained(In)),
        ("|", 7, Infix::Left(BitOr)),
        ("^", 8, Infix::Left(BitXor)),
        ("&", 9, Infix::Left(BitAnd)),
        ("<<", 10, Infix::Left(Shl)),
        (">>", 10, Infix::Left(Shr)),
        ("+", 11, Infix::Left(Add)),
        ("-", 11, Infix::Left(Sub)),
        ("*", PRODUCT, Infix::Left(Mul)),
        ("/", PRODUCT, Infix::Left(Div)),
        ("~/", PRODUCT, Infix::Left(FloorDiv)),
        ("%", PRODUCT, Infix::Left(Mod)),
        ("**", 14, Infix::Right(Pow)),
    ];

    fn operand(parser: &mut Parser<Self>) -> Parse<NodeId> {
        let start = parser.token.span;
        let primary = parser.primary()?;
        let operand = parser.suffixes(primary, start)?;
        parser.suspect_comment(operand);
        Ok(operand)
    }

    fn hint(parser: &Parser<Self>) -> Option<String> {
        super::hints::for_syntax_error(parser).map(String::from)
    }

    fn check_target(parser: &mut Parser<Self>, target: NodeId, operator: Token) {
        let mut targets = vec![target];
        while let Some(target) = targets.pop() {
            let hint = match &parser.ast[target] {
                Node::Variable(name) if &**name == THIS => "assign to a field: `this.name = …`",
                Node::Variable(_) | Node::Index(..) | Node::Property(..) => continue,
                Node::Tuple(items) if operator.spelling() == "=" => {
                    targets.extend(items);
                    continue;
                }
                Node::Tuple(_) => "only `=` assigns to several targets",
                Node::List(_) => "several targets stand in parentheses: `(a, b) = …`",
                Node::Slice { .. } => "a slice is a copy",
                _ => "a target is a variable, an item or a field; `==` compares",
            };
            let error = Diagnostic::error(operator.span, "cannot assign to this expression");
            parser.report(error.hint(hint));
            return;
        }
    }
}
