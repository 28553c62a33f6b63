//! Name resolution: which variable each name means, and the facts that decide where it lives.

use crate::lang::Scoping;
use crate::syntax::Span;
use crate::syntax::ast::{Ast, Class, Function, Name, Node, NodeId, THIS};
use rustc_hash::{FxHashMap, FxHashSet};
use steelhead_runtime::Runtime;

/// The hidden variable through which methods reach their superclass.
const SUPER: &str = "<super>";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct VariableId(pub u32);

#[derive(Default)]
pub struct Variable {
    pub name: Name,
    /// How many functions enclose its declaration.
    function_depth: u32,
    scope_depth: u32,
    pub is_file_level: bool,
    /// A function other than its own mentions it.
    pub captured: bool,
    /// Assigned to, apart from its declarations.
    pub reassigned: bool,
    /// A function that can run before the declaration mentions it.
    pub captured_early: bool,
    /// Reading it may find it unassigned.
    pub may_be_unset: bool,
    pub file: FileLevelFacts,
}

#[derive(Default)]
pub struct FileLevelFacts {
    pub declared: bool,
    pub declared_without_value: bool,
    pub first_mention: Span,
    pub first_mention_declares: bool,
    pub assigned_in_function: bool,
    pub mentioned_in_loop: bool,
    pub stores: u32,
    /// The last store in the file, unless that is in a loop.
    pub final_store: Option<NodeId>,
}

#[derive(Default)]
pub struct Resolution {
    pub variables: Vec<Variable>,
    /// What each node that names or declares a variable means.
    bindings: FxHashMap<NodeId, VariableId>,
    /// By a function's body. The other parameters have the ids that follow.
    pub first_parameters: FxHashMap<NodeId, VariableId>,
    /// The hidden superclass variable of a `Class` node; the `this` of a `Super` node.
    pub second_bindings: FxHashMap<NodeId, VariableId>,
    /// How many different fields the methods of a class assign.
    pub field_counts: FxHashMap<NodeId, usize>,
    /// By node: whether evaluating it assigns to a variable.
    assigns: Vec<bool>,
}

/// The tree is too deep for the stack at this place.
pub struct TooDeep(pub Span);

impl Resolution {
    pub fn binding(&self, node: NodeId) -> VariableId {
        self.bindings[&node]
    }

    pub fn assigns(&self, node: NodeId) -> bool {
        self.assigns[node.index()]
    }
}

impl std::ops::Index<VariableId> for Resolution {
    type Output = Variable;
    fn index(&self, id: VariableId) -> &Variable {
        &self.variables[id.0 as usize]
    }
}

pub fn resolve(rt: &Runtime, ast: &Ast, scoping: Scoping) -> Result<Resolution, TooDeep> {
    let mut resolver = Resolver {
        rt,
        ast,
        scoping,
        out: Resolution { assigns: vec![false; ast.node_count()], ..Resolution::default() },
        file_level: FxHashMap::default(),
        in_scope: FxHashMap::default(),
        upcoming: FxHashMap::default(),
        scopes: Vec::new(),
        functions: Vec::new(),
        fields: Vec::new(),
        place: Place::default(),
        assignments: 0,
        too_deep: None,
    };
    ast.statements.iter().for_each(|&statement| resolver.visit(statement));
    resolver.too_deep.map_or(Ok(resolver.out), |span| Err(TooDeep(span)))
}

struct Resolver<'a> {
    rt: &'a Runtime,
    ast: &'a Ast,
    scoping: Scoping,
    out: Resolution,
    file_level: FxHashMap<Name, VariableId>,
    /// By name, innermost last.
    in_scope: FxHashMap<Name, Vec<VariableId>>,
    /// Functions that open blocks have yet to declare, by name, the next one last.
    upcoming: FxHashMap<Name, Vec<VariableId>>,
    scopes: Vec<Vec<Name>>,
    /// For each enclosing function, the variable that its declaration declares.
    functions: Vec<Option<VariableId>>,
    /// For each enclosing class, the fields assigned so far.
    fields: Vec<FxHashSet<Name>>,
    place: Place,
    assignments: usize,
    too_deep: Option<Span>,
}

#[derive(Clone, Copy, Default)]
struct Place {
    in_loop: bool,
    /// The code may be skipped while code after it runs.
    conditional: bool,
}

impl Resolver<'_> {
    fn visit(&mut self, id: NodeId) {
        if self.too_deep.is_some() || self.rt.stack_is_full() {
            self.too_deep.get_or_insert(self.ast.span(id));
            return;
        }
        let (assignments, place) = (self.assignments, self.place);
        self.visit_node(id);
        self.place = place;
        self.out.assigns[id.index()] = self.assignments != assignments;
    }

    fn visit_node(&mut self, id: NodeId) {
        let ast = self.ast;
        match &ast[id] {
            Node::Variable(name) => {
                let variable = self.mention(name, id);
                self.out.bindings.insert(id, variable);
            }
            Node::Super(_) => {
                let (superclass, this) =
                    (self.mention(&SUPER.into(), id), self.mention(&THIS.into(), id));
                self.out.bindings.insert(id, superclass);
                self.out.second_bindings.insert(id, this);
            }
            // Facts about first and last stores rely on visiting in the order of evaluation.
            &Node::Assign { target, value }
                if matches!(ast[target], Node::Index(..) | Node::Property(..)) =>
            {
                self.assign(target);
                self.visit(value);
            }
            &Node::Assign { target, value } => {
                self.visit(value);
                self.assign(target);
            }
            &Node::Update { target, value, .. } => {
                self.visit(target);
                self.visit(value);
                if let Node::Variable(_) = ast[target] {
                    self.store(self.out.binding(target), target);
                    self.variable(self.out.binding(target)).reassigned = true;
                }
            }
            &Node::Declare { pattern, value } => {
                value.into_iter().for_each(|value| self.visit(value));
                self.declare_pattern(pattern, value.is_some());
            }
            Node::Function(function) => self.function(function, None),
            Node::DeclareFunction(function) => {
                let variable = match self.out.bindings.get(&id) {
                    Some(&upcoming) => {
                        self.upcoming.get_mut(&function.name).and_then(Vec::pop);
                        self.bring_into_scope(upcoming)
                    }
                    None => self.declare(&function.name, id),
                };
                self.function(function, Some(variable));
            }
            Node::Class(class) => self.class(id, class),
            Node::Import { name, .. } => _ = self.declare(name, id),
            Node::Block(statements) => self.scope(|this| {
                this.announce_functions(statements);
                statements.iter().for_each(|&statement| this.visit(statement));
            }),
            &Node::ForRange { ref variable, start, end, step, body } => {
                [Some(start), Some(end), step]
                    .into_iter()
                    .flatten()
                    .for_each(|bound| self.visit(bound));
                self.place = Place { in_loop: true, conditional: true };
                self.scope(|this| {
                    this.declare(variable, id);
                    this.visit(body);
                });
            }
            &Node::ForEach { pattern, sequence, body } => {
                self.visit(sequence);
                self.place = Place { in_loop: true, conditional: true };
                self.scope(|this| {
                    this.declare_pattern(pattern, true);
                    this.visit(body);
                });
            }
            &Node::Try { body, ref variable, handler } => {
                self.place.conditional = true;
                self.scope(|this| this.visit(body));
                self.scope(|this| {
                    this.declare(variable, id);
                    this.visit(handler);
                });
            }
            node @ (Node::If { .. } | Node::While { .. } | Node::DoWhile { .. }) => {
                self.place.conditional = true;
                self.place.in_loop |= !matches!(node, Node::If { .. });
                node.for_each_child(|child| self.scope(|this| this.visit(child)));
            }
            node => {
                self.place.conditional |= matches!(node, Node::Logical(..) | Node::Chain(..));
                node.for_each_child(|child| self.visit(child));
            }
        }
    }

    fn variable(&mut self, id: VariableId) -> &mut Variable {
        &mut self.out.variables[id.0 as usize]
    }

    fn scope(&mut self, inside: impl FnOnce(&mut Self)) {
        self.scopes.push(Vec::new());
        inside(self);
        for name in self.scopes.pop().unwrap_or_default() {
            self.in_scope.get_mut(&name).and_then(Vec::pop);
        }
    }

    fn new_variable(&mut self, name: &Name) -> VariableId {
        let (function_depth, scope_depth) = (self.functions.len() as u32, self.scopes.len() as u32);
        self.out.variables.push(Variable {
            name: name.clone(),
            function_depth,
            scope_depth,
            ..Variable::default()
        });
        VariableId(self.out.variables.len() as u32 - 1)
    }

    fn bring_into_scope(&mut self, id: VariableId) -> VariableId {
        let name = self.out[id].name.clone();
        self.in_scope.entry(name.clone()).or_default().push(id);
        self.scopes.last_mut().expect("locals are declared in a scope").push(name);
        id
    }

    fn declare_local(&mut self, name: &Name) -> VariableId {
        let id = self.new_variable(name);
        self.bring_into_scope(id)
    }

    fn announce_functions(&mut self, statements: &[NodeId]) {
        if !self.scoping.functions_see_later_siblings {
            return;
        }
        for &statement in statements.iter().rev() {
            if let Node::DeclareFunction(function) = &self.ast[statement] {
                let variable = self.new_variable(&function.name);
                self.upcoming.entry(function.name.clone()).or_default().push(variable);
                self.out.bindings.insert(statement, variable);
            }
        }
    }

    fn declare(&mut self, name: &Name, node: NodeId) -> VariableId {
        let id = if self.scopes.is_empty() {
            self.declare_at_file_level(name, node)
        } else {
            self.declare_local(name)
        };
        self.out.bindings.insert(node, id);
        id
    }

    fn declare_pattern(&mut self, pattern: NodeId, has_value: bool) {
        match &self.ast[pattern] {
            Node::Variable(name) => {
                let id = self.declare(name, pattern);
                self.variable(id).may_be_unset |= !has_value;
                self.variable(id).file.declared_without_value |= !has_value;
            }
            node => node.for_each_child(|part| self.declare_pattern(part, has_value)),
        }
    }

    fn declare_at_file_level(&mut self, name: &Name, node: NodeId) -> VariableId {
        let is_first = !self.file_level.contains_key(name);
        let (id, conditional) = (self.file_variable(name, node), self.place.conditional);
        let variable = self.variable(id);
        variable.file.declared = true;
        variable.file.first_mention_declares |= is_first;
        variable.may_be_unset |= is_first && conditional;
        self.store(id, node);
        id
    }

    fn file_variable(&mut self, name: &Name, node: NodeId) -> VariableId {
        let id = self.file_level.get(name).copied().unwrap_or_else(|| {
            let (id, first_mention) = (self.new_variable(name), self.ast.span(node));
            self.file_level.insert(name.clone(), id);
            let variable = self.variable(id);
            (variable.is_file_level, variable.function_depth, variable.file.first_mention) =
                (true, 0, first_mention);
            id
        });
        let (in_function, in_loop) = (!self.functions.is_empty(), self.place.in_loop);
        self.variable(id).captured |= in_function;
        self.variable(id).file.mentioned_in_loop |= in_loop;
        id
    }

    fn store(&mut self, id: VariableId, node: NodeId) {
        self.assignments += 1;
        let (in_function, in_loop) = (!self.functions.is_empty(), self.place.in_loop);
        let facts = &mut self.variable(id).file;
        facts.stores += 1;
        facts.assigned_in_function |= in_function;
        facts.final_store = (!in_loop).then_some(node);
    }

    fn find_local(&mut self, name: &Name) -> Option<VariableId> {
        let depth = self.functions.len() as u32;
        let innermost = |table: &FxHashMap<Name, Vec<VariableId>>| table.get(name)?.last().copied();
        let declared = innermost(&self.in_scope);
        let sibling = innermost(&self.upcoming).filter(|&later| {
            let later = &self.out[later];
            let Some(asking_function) = self.functions.get(later.function_depth as usize) else {
                return false;
            };
            declared.is_none_or(|earlier| {
                asking_function.is_some() && self.out[earlier].scope_depth < later.scope_depth
            })
        });
        let id = sibling.or(declared)?;
        let variable = self.variable(id);
        variable.captured |= variable.function_depth != depth;
        variable.captured_early |= sibling.is_some();
        variable.may_be_unset |= sibling.is_some();
        Some(id)
    }

    fn mention(&mut self, name: &Name, node: NodeId) -> VariableId {
        self.find_local(name).unwrap_or_else(|| self.file_variable(name, node))
    }

    fn assign(&mut self, target: NodeId) {
        match &self.ast[target] {
            Node::Variable(name) => {
                let id = match self.find_local(name) {
                    None if self.scoping.assignment_declares && self.functions.is_empty() => {
                        self.declare_at_file_level(name, target)
                    }
                    local => {
                        let id = local.unwrap_or_else(|| self.file_variable(name, target));
                        self.store(id, target);
                        id
                    }
                };
                self.variable(id).reassigned = true;
                self.out.bindings.insert(target, id);
                self.out.assigns[target.index()] = true;
            }
            Node::Tuple(targets) => targets.iter().for_each(|&target| self.assign(target)),
            node => {
                if let (Node::Property(receiver, field), Some(fields)) =
                    (node, self.fields.last_mut())
                    && matches!(&self.ast[*receiver], Node::Variable(name) if &**name == THIS)
                {
                    fields.insert(field.clone());
                }
                self.visit(target);
            }
        }
    }

    fn function(&mut self, function: &Function, declares: Option<VariableId>) {
        let assignments = self.assignments;
        self.functions.push(declares);
        self.scope(|this| {
            this.out
                .first_parameters
                .insert(function.body, VariableId(this.out.variables.len() as u32));
            function.parameters.iter().for_each(|parameter| _ = this.declare_local(parameter));
            this.visit(function.body);
        });
        self.functions.pop();
        // What a function assigns is in a cell or a global, never in its maker's registers.
        self.assignments = assignments;
    }

    fn class(&mut self, id: NodeId, class: &Class) {
        class.superclass.into_iter().for_each(|superclass| self.visit(superclass));
        self.declare(&class.name, id);
        self.fields.push(FxHashSet::default());
        self.scope(|this| {
            let superclass = this.declare_local(&SUPER.into());
            this.out.second_bindings.insert(id, superclass);
            class.methods.iter().for_each(|&method| this.visit(method));
        });
        self.out.field_counts.insert(id, self.fields.pop().map_or(0, |fields| fields.len()));
    }
}
