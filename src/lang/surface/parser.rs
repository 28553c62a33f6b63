//! Parses surface into a tree without types, and a table of the types that the program writes.
//!
//! In that tree a constructor is a call of its type's name, `//` is `FloorDiv`, and an empty
//! condition is `Nil`.

use super::types::{Base, Type};
use crate::syntax::Span;
use crate::syntax::ast::{LogicalOp, Name, Node, NodeId};
use crate::syntax::kit::*;
use rustc_hash::{FxHashMap, FxHashSet};
use steelhead_runtime::{BinaryOp::*, UnaryOp};

pub const LEXICON: Lexicon = Lexicon {
    keywords: &[
        "Int", "Double", "String", "Bool", "Point", "Section", "Figure", "Scene", "List", "void",
        "True", "False", "while", "if", "elseif", "else", "return",
    ],
    symbols: &[
        "(", ")", "[", "]", "{", "}", ",", ".", ";", "=", "&&", "||", "!", "==", "!=", "<", "<=",
        ">", ">=", "+", "-", "*", "/", "//",
    ],
    line_comment: "#",
    block_comments: false,
    numbers: NumberForms::Exponents,
    strings: StringForms::with_escapes("ntr\\\""),
};

pub struct Program {
    pub functions: Vec<Definition>,
    /// The type of each declaration and of each empty list.
    pub types: FxHashMap<NodeId, Type>,
}

pub struct Definition {
    pub name: Name,
    pub span: Span,
    pub parameters: Vec<(Name, Type)>,
    pub result: Type,
    pub body: NodeId,
    pub closing_brace: Span,
}

#[derive(Default)]
pub struct Surface {
    types: FxHashMap<NodeId, Type>,
    function_names: FxHashSet<Name>,
}

impl Grammar for Surface {
    const LEXICON: &Lexicon = &LEXICON;
    const HAS_INTS: bool = true;
    const PREFIX: &[(&str, Precedence, UnaryOp)] =
        &[("-", 6, UnaryOp::Neg), ("!", 6, UnaryOp::Not)];
    const INFIX: &[(&str, Precedence, Infix)] = &[
        ("||", 1, Infix::Logical(LogicalOp::Or)),
        ("&&", 2, Infix::Logical(LogicalOp::And)),
        ("==", 3, Infix::Unchained(Eq)),
        ("!=", 3, Infix::Unchained(Ne)),
        ("<", 3, Infix::Unchained(Lt)),
        ("<=", 3, Infix::Unchained(Le)),
        (">", 3, Infix::Unchained(Gt)),
        (">=", 3, Infix::Unchained(Ge)),
        ("+", 4, Infix::Left(Add)),
        ("-", 4, Infix::Left(Sub)),
        ("*", 5, Infix::Left(Mul)),
        ("/", 5, Infix::Left(Div)),
        ("//", 5, Infix::Left(FloorDiv)),
    ];

    fn operand(parser: &mut Parser<Self>) -> Parse<NodeId> {
        let primary = parser.primary()?;
        parser.suffixes(primary)
    }

    fn hint(parser: &Parser<Self>) -> Option<String> {
        let hint = match (parser.text(parser.previous.span), parser.text(parser.token.span)) {
            ("else", "if") => "write `elseif`",
            (_, "//") => "comments start with `#`; `//` divides",
            (_, "%") => "there is no remainder operator; write `a - a // b * b`",
            (_, "'") => "strings stand in double quotes",
            ("[", _) => "a list starts empty, as `[Int]`, and grows by `add`",
            ("int" | "double" | "string" | "bool", _)
            | (_, "int" | "double" | "string" | "bool") => {
                "the names of types start with a capital letter"
            }
            _ => return None,
        };
        Some(hint.into())
    }
}

impl Parser<'_, Surface> {
    pub(super) fn program(&mut self) -> Program {
        let functions = self.items_until(None, Self::definition, Self::stray_block);
        Program { functions, types: std::mem::take(&mut self.state.types) }
    }

    fn definition(&mut self) -> Parse<Definition> {
        let result = if self.eat("void") {
            Type::VOID
        } else {
            self.written_type("a function, starting with the type of its result")?
        };
        let (name, span) = self.name("a function name")?;
        if !self.state.function_names.insert(name.clone()) {
            self.error(span, format!("there is already a function `{name}`"));
        }
        self.expect("(")?;
        let written = self.list_until(")", |parser| {
            Ok((parser.written_type("a parameter's type")?, parser.name("a parameter name")?))
        })?;
        let (types, names): (Vec<_>, Vec<_>) = written.into_iter().unzip();
        self.check_parameters(&names, span);
        let parameters = names.into_iter().map(|(name, _)| name).zip(types).collect();
        let body = self.block()?;
        Ok(Definition { name, span, parameters, result, body, closing_brace: self.previous.span })
    }

    fn written_type(&mut self, what: &str) -> Parse<Type> {
        if self.eat("List") {
            return self.list_type();
        }
        let Some(base) = Base::named(self.token.spelling()) else { return self.expected(what) };
        self.advance();
        Ok(Type::of(base))
    }

    /// `[Item]`.
    fn list_type(&mut self) -> Parse<Type> {
        self.expect("[")?;
        let item = self.written_type("the type of the list's items")?;
        self.expect("]").map(|_| item.list())
    }

    fn block(&mut self) -> Parse<NodeId> {
        self.braces(Self::statement, Self::stray_block)
    }

    fn stray_block(&mut self) {
        _ = self.block();
    }

    fn statement(&mut self) -> Parse<NodeId> {
        let first = self.token;
        let names_type = self.at("List") || Base::named(first.spelling()).is_some();
        let node = match first.spelling() {
            "{" => return self.block(),
            "if" => self.conditional()?,
            "while" => {
                let (condition, body) = self.condition_and_body()?;
                Node::While { condition, body, step: None }
            }
            "return" => {
                self.advance();
                let value = if self.at(";") { None } else { Some(self.expression()?) };
                self.semicolon()?;
                Node::Return(value)
            }
            _ if names_type && self.after(first).spelling() != "(" => return self.declaration(),
            _ => return self.call_or_assignment(),
        };
        Ok(self.add(node, first.span))
    }

    fn declaration(&mut self) -> Parse<NodeId> {
        let declared = self.written_type("a type")?;
        let pattern = self.variable("a variable name")?;
        self.expect("=")?;
        let value = Some(self.expression()?);
        self.semicolon()?;
        let declaration = self.add(Node::Declare { pattern, value }, self.ast.span(pattern));
        self.state.types.insert(declaration, declared);
        Ok(declaration)
    }

    fn call_or_assignment(&mut self) -> Parse<NodeId> {
        let first = self.expression()?;
        if self.at("=") {
            let operator = self.advance().span;
            if !matches!(self.ast[first], Node::Variable(_) | Node::Index(..)) {
                self.error(operator, "only a variable or an item of a list can be assigned to");
            }
            let value = self.expression()?;
            self.semicolon()?;
            return Ok(self.add(Node::Assign { target: first, value }, operator));
        }
        let ends_line = self.token.starts_line() && !self.at(";");
        if !(ends_line && matches!(self.ast[first], Node::Call(..))) {
            self.semicolon()?;
        }
        Ok(first)
    }

    /// At `if`, `elseif` or `while`.
    fn condition_and_body(&mut self) -> Parse<(NodeId, NodeId)> {
        self.advance();
        let open = self.expect("(")?.span;
        let condition = if self.at(")") {
            self.add(Node::Nil, open.to(self.token.span))
        } else {
            self.expression()?
        };
        self.expect(")")?;
        Ok((condition, self.block()?))
    }

    fn conditional(&mut self) -> Parse<Node> {
        let mut arms = vec![self.condition_and_body()?];
        while self.at("elseif") {
            arms.push(self.condition_and_body()?);
        }
        let otherwise = if self.eat("else") { Some(self.block()?) } else { None };
        Ok(Node::If { arms, otherwise })
    }

    fn primary(&mut self) -> Parse<NodeId> {
        let first = self.token;
        match first.spelling() {
            "True" => Ok(self.leaf(Node::Bool(true))),
            "False" => Ok(self.leaf(Node::Bool(false))),
            "[" => {
                let written = self.list_type()?;
                let list = self.add(Node::List(Vec::new()), first.span.to(self.previous.span));
                self.state.types.insert(list, written);
                Ok(list)
            }
            "Point" | "Section" | "Figure" | "Scene" => {
                let (name, span) = self.take_name();
                self.call(Node::Variable(name), span)
            }
            _ if first.kind == TokenKind::Name && self.after(first).spelling() == "(" => {
                let (name, span) = self.take_name();
                self.call(Node::Variable(name), span)
            }
            _ => self.plain_operand(),
        }
    }

    fn call(&mut self, callee: Node, span: Span) -> Parse<NodeId> {
        let callee = self.add(callee, span);
        self.expect("(")?;
        let arguments = self.list_until(")", Self::expression)?;
        self.check_count(arguments.len(), "arguments", span);
        Ok(self.add(Node::Call(callee, arguments), span))
    }

    fn suffixes(&mut self, mut operand: NodeId) -> Parse<NodeId> {
        loop {
            operand = if self.eat(".") {
                let (name, span) = self.name("the name of a method")?;
                self.call(Node::Property(operand, name), span)?
            } else if self.at("[") && !self.token.starts_line() {
                let open = self.advance().span;
                let index = self.expression()?;
                let close = self.expect("]")?.span;
                self.add(Node::Index(operand, index), open.to(close))
            } else {
                return Ok(operand);
            };
        }
    }
}
