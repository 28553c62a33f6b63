//! The tree as text, for `dump ast`: a node on each line, with its children indented below it.

use super::ast::{Ast, Function, Node};
use std::fmt::{self, Write};

/// Deeper lines give their depth as a number, which keeps a long chain's dump linear.
const MOST_INDENTS: usize = 40;

impl fmt::Display for Ast {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut waiting: Vec<_> = self.statements.iter().rev().map(|&id| (id, 0)).collect();
        while let Some((id, depth)) = waiting.pop() {
            write!(out, "{:1$}", "", 2 * depth.min(MOST_INDENTS))?;
            if depth > MOST_INDENTS {
                write!(out, "[{depth}] ")?;
            }
            write_label(&self[id], out)?;
            out.write_char('\n')?;
            let first_child = waiting.len();
            self[id].for_each_child(|child| waiting.push((child, depth + 1)));
            waiting[first_child..].reverse();
        }
        Ok(())
    }
}

fn write_label(node: &Node, out: &mut fmt::Formatter) -> fmt::Result {
    let signature =
        |function: &Function| format!("{}({})", function.name, function.parameters.join(", "));
    let mark = |present: bool, text| if present { text } else { "" };
    match node {
        Node::Nil => write!(out, "nil"),
        Node::Bool(truth) => write!(out, "{truth}"),
        Node::Int(number) => write!(out, "int {number}"),
        Node::LongInt(digits) => write!(out, "int {digits}"),
        Node::Float(number) => write!(out, "float {number:?}"),
        Node::String(text) => write!(out, "string {text:?}"),
        Node::Variable(name) => write!(out, "variable {name}"),
        Node::List(_) => write!(out, "list"),
        Node::Tuple(_) => write!(out, "tuple"),
        Node::Map(_) => write!(out, "map"),
        Node::Interpolate(_) => write!(out, "interpolate"),
        Node::Unary(op, _) => write!(out, "unary {}", op.symbol()),
        Node::Binary(op, ..) => write!(out, "binary {}", op.symbol()),
        Node::Chain(_, links) => {
            write!(out, "chain")?;
            links.iter().try_for_each(|link| write!(out, " {}", link.0.symbol()))
        }
        Node::Logical(op, ..) => write!(out, "{}", format!("{op:?}").to_lowercase()),
        Node::Known(kinds, _) => write!(out, "known {kinds:?}"),
        Node::Call(..) => write!(out, "call"),
        Node::Builtin(builtin, _) => write!(out, "builtin {}", builtin.name),
        Node::Index(..) => write!(out, "index"),
        Node::Slice { start, end, .. } => {
            write!(out, "slice {}..{}", mark(start.is_some(), "start"), mark(end.is_some(), "end"))
        }
        Node::Property(_, name) => write!(out, "property {name}"),
        Node::Super(name) => write!(out, "super {name}"),
        Node::Assign { .. } => write!(out, "assign"),
        Node::Update { op, .. } => write!(out, "update {}=", op.symbol()),
        Node::Declare { .. } => write!(out, "declare"),
        Node::Function(function) => write!(out, "function {}", signature(function)),
        Node::DeclareFunction(function) => write!(out, "declare function {}", signature(function)),
        Node::Class(class) => {
            write!(out, "class {}{}", class.name, mark(class.superclass.is_some(), " <"))
        }
        Node::Import { path, name } => write!(out, "import {path:?} as {name}"),
        Node::Block(_) => write!(out, "block"),
        Node::If { .. } => write!(out, "if"),
        Node::While { .. } => write!(out, "while"),
        Node::DoWhile { .. } => write!(out, "do while"),
        Node::ForRange { variable, .. } => write!(out, "for range {variable}"),
        Node::ForEach { .. } => write!(out, "for each"),
        Node::Break => write!(out, "break"),
        Node::Continue => write!(out, "continue"),
        Node::Return(_) => write!(out, "return"),
        Node::Throw(_) => write!(out, "throw"),
        Node::Try { variable, .. } => write!(out, "try catch {variable}"),
    }
}
