//! `{}` where a map was meant, and an empty block is read, whose value is nil.

use super::facts::Usage;
use super::{File, warning};
use crate::syntax::Diagnostic;
use crate::syntax::ast::{Node, NodeId};
use steelhead_runtime::Kinds;

/// How many other branches are searched for a map, which keeps a long `else if` chain linear.
const MOST_BRANCHES: usize = 16;

pub fn judge(file: &File, node: NodeId) -> Option<Diagnostic> {
    if !matches!(&file.ast[node], Node::Block(statements) if statements.is_empty()) {
        return None;
    }
    let place = file.facts().place(node);
    let is_map = |&branch: &NodeId| file.expression(branch).kinds() == Kinds::MAP;
    let hint = match place.parent.map(|parent| &file.ast[parent]) {
        _ if place.usage == Usage::Dropped => return None,
        None | Some(Node::Block(_)) => "put an empty map in parentheses here: write `({})`",
        // An empty body is the usual way to do nothing, unless another branch gives a map.
        Some(choice) if branches(choice).iter().any(is_map) => {
            "a body that gives an empty map needs braces of its own: write `{ ({}) }`"
        }
        Some(_) => return None,
    };
    let message = "this `{}` is an empty block, whose value is nil, and not a map";
    Some(warning(file.ast.span(node), message, hint))
}

fn branches(choice: &Node) -> Vec<NodeId> {
    match choice {
        Node::If { arms, otherwise } => {
            arms.iter().map(|arm| arm.1).take(MOST_BRANCHES).chain(*otherwise).collect()
        }
        Node::Try { body, handler, .. } => vec![*body, *handler],
        _ => Vec::new(),
    }
}
