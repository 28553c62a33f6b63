//! A line that was meant to go on with the one above, and is a statement of its own.
//!
//! Only `-`, `(` and `[` can both start an expression and continue one; any other binary operator
//! at the start of a line is a syntax error. Such a line may rightly stand alone, as a last line
//! `-x` or `(a, b)` does, so a warning needs a sign that it was a continuation:
//!
//! - It is indented further than the statement above, or follows a `return`.
//! - For `-`: it is spaced as a subtraction, or its value or the one above is dropped.

use super::facts::Usage;
use super::{File, line_from, warning};
use crate::lang::trout::grammar::{LEXICON, Trout};
use crate::syntax::ast::{Node, NodeId};
use crate::syntax::kit::{Parse, Parser, Token, TokenKind};
use crate::syntax::{Diagnostic, Span};
use steelhead_runtime::Kinds;

/// A statement that starts a line, and the one before it in its block.
pub struct Line {
    node: NodeId,
    first: Token,
    above: NodeId,
    above_start: u32,
    above_last: Token,
}

/// A statement and where it starts.
pub type Above = Option<(NodeId, u32)>;

impl Parser<'_, Trout> {
    /// Parses a statement. `above` is the one before it, and then becomes this one.
    pub(in crate::lang::trout) fn statement_below(
        &mut self,
        above: &mut Above,
    ) -> Parse<Option<NodeId>> {
        let (above_last, first) = (self.previous, self.token);
        let Some(node) = self.statement()? else { return Ok(None) };
        if let Some((above, above_start)) = above.replace((node, first.span.start))
            && first.starts_line()
            && (matches!(first.spelling(), "-" | "(" | "[" | "!" | "~" | "not")
                && !matches!(self.ast[node], Node::Assign { .. } | Node::Update { .. })
                || above_last.spelling() == "return")
        {
            self.state.suspects.lines.push(Line { node, first, above, above_start, above_last });
        }
        Ok(Some(node))
    }
}

pub fn judge(file: &File, line: &Line) -> Option<Diagnostic> {
    let (span, opener) = (line.first.span, line.first.spelling());
    let end_above = file.line_before(line.above_last.span.end).unwrap_or("…").trim_start();
    if let Node::Return(None) = file.ast[line.above]
        && line.above_last.spelling() == "return"
    {
        let is_worked_out = matches!(file.ast[line.node], Node::Binary(..) | Node::Chain(..));
        let is_value = is_indented(file, line)
            || is_worked_out
            || matches!(line.first.kind, TokenKind::Symbol(_));
        let value = line_from(file.text, span.start).split("//").next()?.trim_end();
        let hint = format!("start the value on the line of its `return`: write `return {value}`");
        return is_value
            .then(|| warning(span, "the `return` above does not give this value", hint));
    }
    let is_dropped = file.facts().place(line.node).usage == Usage::Dropped;
    let is_useless = is_dropped && has_no_effect(&file.ast[line.node]);
    if !could_continue(file, line) {
        let hint = "assign it or return it; to continue a line, put the operator at its end";
        return (is_useless && !matches!(opener, "(" | "["))
            .then(|| warning(span, "the value of this line is dropped", hint));
    }
    let above = &file.ast[line.above];
    let is_subtraction = || match is_spaced(file, span) {
        true => is_useless || !reads_assignment_above(file, line),
        false => (is_useless || has_no_effect(above)) && !is_outdented(file, line),
    };
    let is_continuation = is_indented(file, line)
        || matches!(above, Node::Return(_) | Node::Throw(_))
        || opener == "-" && is_subtraction();
    let space = if opener == "-" { " " } else { "" };
    let hint =
        format!("move the `{opener}` to the end of that line: write `{end_above}{space}{opener}`");
    let message = "this line is a statement of its own, and does not continue the one above";
    is_continuation.then(|| warning(span, message, hint))
}

/// Whether the two lines would make sense as one.
fn could_continue(file: &File, line: &Line) -> bool {
    let value = match file.ast[line.above] {
        _ if line.above_last.spelling() == ";" => return false,
        Node::Declare { value, .. } | Node::Return(value) => value,
        Node::Assign { value, .. } | Node::Update { value, .. } | Node::Throw(value) => Some(value),
        // Such statements mostly run for their effect, and the line below them stands alone.
        Node::If { .. } | Node::Try { .. } => {
            return line.first.spelling() == "-" && gives_values(file, line.above);
        }
        Node::Block(_) | Node::While { .. } | Node::ForRange { .. } | Node::ForEach { .. } => None,
        Node::DeclareFunction(_) | Node::Class(_) | Node::Import { .. } => None,
        Node::Break | Node::Continue => None,
        _ => Some(line.above),
    };
    let Some(kinds) = value.map(|value| file.expression(value).kinds()) else { return false };
    let ends_in_number = matches!(line.above_last.kind, TokenKind::Int | TokenKind::Float);
    match line.first.spelling() {
        "-" => kinds.intersects(Kinds::NUMBER | Kinds::BOOL),
        "(" | "[" => kinds != Kinds::NIL && !ends_in_number,
        _ => false,
    }
}

/// Whether an `if` or a `try` ends its last block with what may be a number.
fn gives_values(file: &File, node: NodeId) -> bool {
    let (Node::If { otherwise: Some(block), .. } | Node::Try { handler: block, .. }) =
        file.ast[node]
    else {
        return false;
    };
    let Node::Block(statements) = &file.ast[block] else { return false };
    statements.last().is_some_and(|&last| {
        (has_no_effect(&file.ast[last]) || matches!(file.ast[last], Node::Call(..)))
            && file.expression(last).may_be_number()
    })
}

/// Whether the node's own operation only gives a value, whatever its operands do.
fn has_no_effect(node: &Node) -> bool {
    matches!(
        node,
        Node::Int(_)
            | Node::Float(_)
            | Node::String(_)
            | Node::Variable(_)
            | Node::List(_)
            | Node::Tuple(_)
            | Node::Unary(..)
            | Node::Binary(..)
            | Node::Chain(..)
            | Node::Index(..)
            | Node::Slice { .. }
            | Node::Property(..)
    )
}

fn is_indented(file: &File, line: &Line) -> bool {
    let column = file.line_before(line.above_start).map(|before| before.chars().count() as u32);
    column.is_some() && line.first.indent > column
}

/// A line that leaves the indentation of a statement's later lines is meant to start a new one.
fn is_outdented(file: &File, line: &Line) -> bool {
    let above = file.line_before(line.above_last.span.start).unwrap_or_default();
    line.first.indent < Some(above.chars().take_while(|it| it.is_whitespace()).count() as u32)
}

/// `- b` is how a subtraction is written, and `-b` a negation.
fn is_spaced(file: &File, sign: Span) -> bool {
    file.text[sign.end as usize..].starts_with(' ')
}

/// Whether the line above sets a variable that this one mentions.
fn reads_assignment_above(file: &File, line: &Line) -> bool {
    let (Node::Declare { pattern: target, .. }
    | Node::Assign { target, .. }
    | Node::Update { target, .. }) = file.ast[line.above]
    else {
        return false;
    };
    let (name, text) =
        (file.text(file.ast.span(target)), line_from(file.text, line.first.span.end));
    LEXICON.tokens(text).any(|it| text[it.span.start as usize..it.span.end as usize] == *name)
}
