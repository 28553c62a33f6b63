//! The one syntax tree that every front end builds.
//!
//! Nodes live in an arena, so no tree is too deep to drop. A node has one parent: to use a value
//! twice, a front end declares a variable with a name that scripts cannot write. There is no divide
//! between statements and expressions: every node has a value, which is nil where none is stated.
//!
//! What a language does that has no node here, its front end lowers to a [`Node::Builtin`].

use super::{Doubt, Span};
use std::rc::Rc;
use steelhead_runtime::{BinaryOp, Builtin, IBig, Kinds, UnaryOp};

pub type Name = Rc<str>;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct NodeId(u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Default)]
pub struct Ast {
    nodes: Vec<(Node, Span)>,
    /// The file's statements. The last one's value is what `eval` gives and the REPL shows.
    pub statements: Vec<NodeId>,
    /// For the compiler to settle, since it knows the variables from outside.
    pub doubts: Vec<Doubt>,
}

impl Ast {
    /// `span` is what a runtime error in this node marks, and its start gives the error's line:
    /// the operator of a binary operation, the name of a property or of the function in a call.
    pub fn add(&mut self, node: Node, span: Span) -> NodeId {
        self.nodes.push((node, span));
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn replace(&mut self, id: NodeId, node: Node, span: Span) {
        self.nodes[id.index()] = (node, span);
    }

    pub fn ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    pub fn span(&self, id: NodeId) -> Span {
        self.nodes[id.index()].1
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }
}

impl std::ops::Index<NodeId> for Ast {
    type Output = Node;
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()].0
    }
}

impl std::ops::IndexMut<NodeId> for Ast {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id.index()].0
    }
}

#[derive(Debug)]
pub enum Node {
    Nil,
    Bool(bool),
    Int(IBig),
    /// The decimal digits of an int that takes so long to convert that the limits must apply.
    LongInt(Box<str>),
    Float(f64),
    String(Box<str>),
    /// A variable. `this` is one too: the first parameter of a method.
    Variable(Name),
    List(Vec<NodeId>),
    Tuple(Vec<NodeId>),
    Map(Vec<(NodeId, NodeId)>),
    /// The parts as `print` shows them, joined into a string.
    Interpolate(Vec<NodeId>),

    Unary(UnaryOp, NodeId),
    Binary(BinaryOp, NodeId, NodeId),
    /// `a < b < c`: two or more links, each operand evaluated at most once.
    Chain(NodeId, Vec<(BinaryOp, Span, NodeId)>),
    /// Short-circuits, and gives an operand.
    Logical(LogicalOp, NodeId, NodeId),
    /// The front end's promise that the operand is of these kinds, which native code relies on.
    Known(Kinds, NodeId),

    /// A callee that is a `Property` or a `Super` makes this a method call.
    Call(NodeId, Vec<NodeId>),
    /// A call of a built-in that scripts cannot shadow, with a number of arguments that it accepts.
    Builtin(&'static Builtin, Vec<NodeId>),
    Index(NodeId, NodeId),
    Slice {
        sequence: NodeId,
        start: Option<NodeId>,
        end: Option<NodeId>,
    },
    Property(NodeId, Name),
    /// `super.name`, only inside a method of a class that has a superclass.
    Super(Name),

    /// Gives the value. The target is a `Variable`, `Index` or `Property`, whose parts are evaluated
    /// before the value, or a `Tuple` of targets, whose parts are evaluated after it.
    Assign {
        target: NodeId,
        value: NodeId,
    },
    /// `target op= value`. The target is not a `Tuple`.
    Update {
        op: BinaryOp,
        target: NodeId,
        value: NodeId,
    },
    /// The pattern is a `Variable` or a `Tuple` of patterns, in scope only after the value. Without
    /// a value, reading the variable is an error until it is assigned.
    Declare {
        pattern: NodeId,
        value: Option<NodeId>,
    },
    /// A function as a value.
    Function(Box<Function>),
    /// Declares a variable of the function's name, which its body can see.
    DeclareFunction(Box<Function>),
    /// Declares a variable of the class's name, which its methods can see.
    Class(Box<Class>),
    Import {
        path: Box<str>,
        name: Name,
    },

    /// A scope. Gives the value of its last statement.
    Block(Vec<NodeId>),
    /// Conditions with their bodies. Gives the value of the body that ran.
    If {
        arms: Vec<(NodeId, NodeId)>,
        otherwise: Option<NodeId>,
    },
    /// `step` runs after the body, and after `Continue`.
    While {
        condition: NodeId,
        body: NodeId,
        step: Option<NodeId>,
    },
    /// `Continue` goes to the condition.
    DoWhile {
        body: NodeId,
        condition: NodeId,
    },
    /// Runs while `variable < end`, adding `step` or 1. Each round has its own variable for closures.
    ForRange {
        variable: Name,
        start: NodeId,
        end: NodeId,
        step: Option<NodeId>,
        body: NodeId,
    },
    ForEach {
        pattern: NodeId,
        sequence: NodeId,
        body: NodeId,
    },
    /// These two stand only in the body of a loop of the same function; the front end sees to that.
    Break,
    Continue,
    /// Only inside a function; the front end sees to that.
    Return(Option<NodeId>),
    Throw(NodeId),
    /// Gives the value of the body, or of the handler if that ran.
    Try {
        body: NodeId,
        variable: Name,
        handler: NodeId,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum LogicalOp {
    And,
    Or,
}

#[derive(Debug)]
pub struct Function {
    pub name: Name,
    pub span: Span,
    /// A method's first parameter is [`THIS`], which its front end puts there.
    pub parameters: Vec<Name>,
    /// The function returns this node's value, unless it is a class's `init`, which returns `this`.
    pub body: NodeId,
}

pub const THIS: &str = "this";

#[derive(Debug)]
pub struct Class {
    pub name: Name,
    pub superclass: Option<NodeId>,
    /// `Function` nodes.
    pub methods: Vec<NodeId>,
}

impl Node {
    /// Visits the nodes directly under this one, in source order.
    pub fn for_each_child(&self, mut visit: impl FnMut(NodeId)) {
        let mut all = |ids: &[Option<NodeId>]| ids.iter().flatten().copied().for_each(&mut visit);
        match self {
            Node::Nil
            | Node::Bool(_)
            | Node::Int(_)
            | Node::LongInt(_)
            | Node::Float(_)
            | Node::String(_) => {}
            Node::Variable(_)
            | Node::Super(_)
            | Node::Import { .. }
            | Node::Break
            | Node::Continue => {}
            Node::List(items)
            | Node::Tuple(items)
            | Node::Interpolate(items)
            | Node::Builtin(_, items)
            | Node::Block(items) => items.iter().copied().for_each(visit),
            Node::Map(pairs) => pairs.iter().flat_map(|&(key, value)| [key, value]).for_each(visit),
            &(Node::Unary(_, only)
            | Node::Known(_, only)
            | Node::Property(only, _)
            | Node::Throw(only)) => visit(only),
            &(Node::Binary(_, first, second)
            | Node::Logical(_, first, second)
            | Node::Index(first, second)
            | Node::Assign { target: first, value: second }
            | Node::Update { target: first, value: second, .. }
            | Node::DoWhile { body: first, condition: second }
            | Node::Try { body: first, handler: second, .. }) => all(&[Some(first), Some(second)]),
            Node::Chain(first, links) => {
                [*first].into_iter().chain(links.iter().map(|link| link.2)).for_each(visit)
            }
            Node::Call(callee, arguments) => {
                [callee].into_iter().chain(arguments).copied().for_each(visit)
            }
            &Node::Slice { sequence, start, end } => all(&[Some(sequence), start, end]),
            &Node::Declare { pattern, value } => all(&[Some(pattern), value]),
            Node::Function(function) | Node::DeclareFunction(function) => visit(function.body),
            Node::Class(class) => {
                class.superclass.iter().chain(&class.methods).copied().for_each(visit)
            }
            Node::If { arms, otherwise } => {
                arms.iter().flat_map(|&(test, body)| [test, body]).chain(*otherwise).for_each(visit)
            }
            &Node::While { condition, body, step } => all(&[Some(condition), Some(body), step]),
            &Node::ForRange { start, end, step, body, .. } => {
                all(&[Some(start), Some(end), step, Some(body)])
            }
            &Node::ForEach { pattern, sequence, body } => {
                all(&[Some(pattern), Some(sequence), Some(body)])
            }
            &Node::Return(value) => all(&[value]),
        }
    }
}
