//! What one walk over a file finds: who uses each value, and which variable a name means at any
//! node. The compiler resolves only the names in the tree; a comment's names need this.

use crate::syntax::ast::{Ast, Node, NodeId};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Default)]
pub enum Usage {
    #[default]
    Dropped,
    /// The result of a function or of an entry at the prompt, which may be there for its effect.
    Offered,
    Needed,
}

#[derive(Clone, Copy, Default)]
pub struct Place {
    pub parent: Option<NodeId>,
    pub usage: Usage,
    pub in_function: bool,
    pub in_loop: bool,
    /// How many nodes the walk had reached before this one.
    time: u32,
}

#[derive(Clone, Copy)]
pub enum Origin {
    /// Its first value, or the declaration of its function, class or module.
    Node(NodeId),
    /// A parameter or a loop's variable.
    Given,
    Unknown,
}

pub struct Variable {
    pub origin: Origin,
    /// `=` gives it another value.
    pub is_replaced: bool,
    /// By `+=` or the like, or perhaps through an item or a method.
    pub is_changed: bool,
    /// It is called, indexed, measured or looped over, or has members: it is no number.
    pub has_parts: bool,
}

const INPUTS: [&str; 5] = ["args", "input", "read_file", "read_lines", "env"];

pub struct Facts<'a> {
    places: Vec<Place>,
    variables: Vec<Variable>,
    /// For each name, the times at which its meaning changes, and its variable from then on.
    meanings: FxHashMap<&'a str, Vec<(u32, Option<usize>)>>,
    file_level: FxHashMap<&'a str, usize>,
    /// The `Function` nodes of all classes, by name.
    pub methods: FxHashMap<&'a str, Vec<NodeId>>,
    /// The file mentions one of the [`INPUTS`], so its results differ from run to run.
    pub takes_input: bool,
}

impl<'a> Facts<'a> {
    pub fn gather(ast: &'a Ast, fragment: bool) -> Facts<'a> {
        let facts = Facts {
            places: vec![Place::default(); ast.node_count()],
            variables: Vec::new(),
            meanings: FxHashMap::default(),
            file_level: FxHashMap::default(),
            methods: FxHashMap::default(),
            takes_input: false,
        };
        let mut walk = Walk { ast, facts, steps: Vec::new(), scopes: Vec::new(), time: 0 };
        let usage = if fragment { Usage::Offered } else { Usage::Dropped };
        walk.plan_statements(&ast.statements, Place { usage, ..Place::default() });
        walk.run();
        for node in ast.ids() {
            walk.facts.note_mention(ast, node);
        }
        walk.facts
    }

    pub fn place(&self, node: NodeId) -> Place {
        self.places[node.index()]
    }

    /// The variable that `name` would mean in the place of `node`, if the file declares one.
    pub fn find(&self, name: &str, node: NodeId) -> Option<&Variable> {
        self.index_of(name, node).map(|index| &self.variables[index])
    }

    fn index_of(&self, name: &str, node: NodeId) -> Option<usize> {
        let (place, changes) = (self.place(node), self.meanings.get(name)?);
        let so_far = &changes[..changes.partition_point(|change| change.0 <= place.time)];
        let further_down = || self.file_level.get(name).copied().filter(|_| place.in_function);
        so_far.last().and_then(|change| change.1).or_else(further_down)
    }

    fn note_mention(&mut self, ast: &Ast, node: NodeId) {
        let Node::Variable(name) = &ast[node] else { return };
        let Some(index) = self.index_of(name, node) else {
            self.takes_input |= INPUTS.contains(&&**name);
            return;
        };
        let Some(parent) = self.place(node).parent else { return };
        let is_stored_to = match self.place(parent).parent.map(|outer| &ast[outer]) {
            Some(Node::Assign { target, .. } | Node::Update { target, .. }) => *target == parent,
            _ => false,
        };
        let variable = &mut self.variables[index];
        match &ast[parent] {
            Node::Assign { target, .. } if *target == node => variable.is_replaced = true,
            Node::Tuple(_) if is_stored_to => variable.is_replaced = true,
            Node::Update { target, .. } if *target == node => variable.is_changed = true,
            Node::Property(..) => (variable.has_parts, variable.is_changed) = (true, true),
            Node::Index(sequence, _)
            | Node::Slice { sequence, .. }
            | Node::ForEach { sequence, .. }
                if *sequence == node =>
            {
                variable.has_parts = true;
                variable.is_changed |= is_stored_to;
            }
            Node::Call(callee, _) => {
                let is_len = matches!(&ast[*callee], Node::Variable(name) if &**name == "len");
                variable.has_parts |= *callee == node || is_len;
            }
            _ => {}
        }
    }
}

/// The walk keeps a work list, because a chain may be too deep for recursion.
enum Step<'a> {
    Visit(NodeId, Place),
    Declare(&'a str, Origin),
    /// Outside functions, an assignment declares a name that is unknown.
    DeclareIfUnknown(&'a str, Origin),
    OpenScope,
    CloseScope,
}

struct Walk<'a> {
    ast: &'a Ast,
    facts: Facts<'a>,
    /// The next is last, once the steps for a node have been planned and turned round.
    steps: Vec<Step<'a>>,
    /// For each open scope, its names with what they meant before.
    scopes: Vec<Vec<(&'a str, Option<usize>)>>,
    time: u32,
}

impl<'a> Walk<'a> {
    fn run(&mut self) {
        self.steps.reverse();
        while let Some(step) = self.steps.pop() {
            match step {
                Step::Visit(node, place) => {
                    self.facts.places[node.index()] = Place { time: self.time, ..place };
                    self.time += 1;
                    let first = self.steps.len();
                    self.plan(node, Place { parent: Some(node), ..place });
                    self.steps[first..].reverse();
                }
                Step::Declare(name, origin) => {
                    let before = self.meaning(name);
                    let index = self.declare(name, origin);
                    match self.scopes.last_mut() {
                        Some(scope) => scope.push((name, before)),
                        None => _ = self.facts.file_level.entry(name).or_insert(index),
                    }
                }
                Step::DeclareIfUnknown(name, origin) if self.meaning(name).is_none() => {
                    let index = self.declare(name, origin);
                    self.facts.file_level.insert(name, index);
                }
                Step::DeclareIfUnknown(..) => {}
                Step::OpenScope => self.scopes.push(Vec::new()),
                Step::CloseScope => {
                    for (name, before) in self.scopes.pop().into_iter().flatten().rev() {
                        self.facts.meanings.entry(name).or_default().push((self.time, before));
                    }
                }
            }
        }
    }

    fn meaning(&self, name: &str) -> Option<usize> {
        self.facts.meanings.get(name)?.last()?.1
    }

    fn declare(&mut self, name: &'a str, origin: Origin) -> usize {
        let index = self.facts.variables.len();
        self.facts.variables.push(Variable {
            origin,
            is_replaced: false,
            is_changed: false,
            has_parts: false,
        });
        self.facts.meanings.entry(name).or_default().push((self.time, Some(index)));
        index
    }

    /// `inside` is the place of a child that gives the node's own value.
    fn plan(&mut self, node: NodeId, inside: Place) {
        let ast = self.ast;
        let operand = Place { usage: Usage::Needed, ..inside };
        let loop_body = Place { usage: Usage::Dropped, in_loop: true, ..inside };
        match &ast[node] {
            Node::Block(statements) => {
                self.steps.push(Step::OpenScope);
                for &statement in statements {
                    if let Node::DeclareFunction(function) = &ast[statement] {
                        self.steps.push(Step::Declare(&function.name, Origin::Node(statement)));
                    }
                }
                self.plan_statements(statements, inside);
                self.steps.push(Step::CloseScope);
            }
            Node::If { arms, otherwise } => {
                for &(condition, body) in arms {
                    self.steps.extend([Step::Visit(condition, operand), Step::Visit(body, inside)]);
                }
                self.steps.extend(otherwise.map(|body| Step::Visit(body, inside)));
            }
            Node::Try { body, variable, handler } => self.steps.extend([
                Step::Visit(*body, inside),
                Step::OpenScope,
                Step::Declare(variable, Origin::Unknown),
                Step::Visit(*handler, inside),
                Step::CloseScope,
            ]),
            Node::While { condition, body, .. } => self.steps.extend([
                Step::Visit(*condition, Place { in_loop: true, ..operand }),
                Step::Visit(*body, loop_body),
            ]),
            Node::ForRange { variable, start, end, step, body } => {
                for bound in [Some(*start), Some(*end), *step].into_iter().flatten() {
                    self.steps.push(Step::Visit(bound, operand));
                }
                self.steps.extend([Step::OpenScope, Step::Declare(variable, Origin::Given)]);
                self.steps.extend([Step::Visit(*body, loop_body), Step::CloseScope]);
            }
            Node::ForEach { pattern, sequence, body } => {
                self.steps.extend([Step::Visit(*sequence, operand), Step::OpenScope]);
                self.plan_pattern(*pattern, Origin::Given, Step::Declare);
                self.steps.extend([Step::Visit(*body, loop_body), Step::CloseScope]);
            }
            Node::Declare { pattern, value } => {
                self.steps.extend(value.map(|value| Step::Visit(value, operand)));
                let origin = value.map_or(Origin::Unknown, Origin::Node);
                self.plan_pattern(*pattern, origin, Step::Declare);
            }
            Node::Assign { target, value } => {
                self.steps.extend([Step::Visit(*target, operand), Step::Visit(*value, operand)]);
                if !inside.in_function {
                    self.plan_pattern(*target, Origin::Node(*value), Step::DeclareIfUnknown);
                }
            }
            Node::Function(function) | Node::DeclareFunction(function) => {
                if let Node::DeclareFunction(_) = ast[node] {
                    self.steps.push(Step::Declare(&function.name, Origin::Node(node)));
                }
                self.steps.push(Step::OpenScope);
                for parameter in &function.parameters {
                    self.steps.push(Step::Declare(parameter, Origin::Given));
                }
                let body = Place { usage: Usage::Offered, in_function: true, ..inside };
                self.steps.extend([Step::Visit(function.body, body), Step::CloseScope]);
            }
            Node::Class(class) => {
                self.steps.extend(class.superclass.map(|parent| Step::Visit(parent, operand)));
                self.steps.push(Step::Declare(&class.name, Origin::Node(node)));
                for &method in &class.methods {
                    if let Node::Function(function) = &ast[method] {
                        self.facts.methods.entry(&function.name).or_default().push(method);
                    }
                    self.steps.push(Step::Visit(method, operand));
                }
            }
            Node::Import { name, .. } => self.steps.push(Step::Declare(name, Origin::Node(node))),
            other => other.for_each_child(|child| self.steps.push(Step::Visit(child, operand))),
        }
    }

    fn plan_statements(&mut self, statements: &[NodeId], last: Place) {
        for (number, &statement) in (1..).zip(statements) {
            let usage = if number == statements.len() { last.usage } else { Usage::Dropped };
            self.steps.push(Step::Visit(statement, Place { usage, ..last }));
        }
    }

    fn plan_pattern(
        &mut self,
        pattern: NodeId,
        origin: Origin,
        declare: fn(&'a str, Origin) -> Step<'a>,
    ) {
        let ast = self.ast;
        match &ast[pattern] {
            Node::Variable(name) => self.steps.push(declare(name, origin)),
            Node::Tuple(parts) => {
                for (index, &part) in parts.iter().enumerate() {
                    let origin = match origin {
                        Origin::Node(value) => match &ast[value] {
                            Node::Tuple(items) if items.len() == parts.len() => {
                                Origin::Node(items[index])
                            }
                            _ => Origin::Unknown,
                        },
                        other => other,
                    };
                    self.plan_pattern(part, origin, declare);
                }
            }
            _ => {}
        }
    }
}
