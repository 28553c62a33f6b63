//! Checks surface's types while building the engine's tree: here, functions and statements.
//!
//! Every function gets a last, hidden parameter that says how many more calls may nest. Variables
//! are renamed, because they live apart from functions in surface and not in the engine.

mod call;
mod expression;

use super::errors::{Error, RAISE};
use super::parser::{Definition, Program};
use super::shapes::{CHANNELS, ITEMS, LAYOUTS};
use super::types::{Base, Type};
use crate::lang::{ParseOptions, Parsed};
use crate::syntax::ast::{Ast, Class, Function, Name, Node, NodeId, THIS};
use crate::syntax::{Diagnostic, Severity, Source, Span};
use rustc_hash::FxHashMap;

const DEFAULT_MAX_DEPTH: u32 = 1_000;
const CALLS_LEFT: &str = "calls left";
/// The name of drawings when the program is not in a file.
const DEFAULT_DRAWING: &str = "drawing";

/// A lowered expression.
#[derive(Clone, Copy)]
struct Typed {
    node: NodeId,
    of: Type,
}

struct Lowering<'p> {
    untyped: &'p Ast,
    written_types: &'p FxHashMap<NodeId, Type>,
    functions: FxHashMap<&'p str, &'p Definition>,
    drawing_name: String,
    max_depth: u32,
    /// The function being lowered, and whether a `return` has been met in it.
    current: Option<&'p Definition>,
    has_return: bool,
    scopes: Vec<FxHashMap<&'p str, Type>>,
    /// The shapes that the program makes, whose classes it needs.
    constructed: Vec<Base>,
    ast: Ast,
    diagnostics: Vec<Diagnostic>,
}

pub fn program(
    program: &Program,
    untyped: &Ast,
    source: &Source,
    options: &ParseOptions,
) -> Parsed {
    let stem = source.path.as_ref().and_then(|path| path.file_stem());
    let mut lowering = Lowering {
        untyped,
        written_types: &program.types,
        functions: program.functions.iter().map(|function| (&*function.name, function)).collect(),
        drawing_name: stem.map_or(DEFAULT_DRAWING.into(), |stem| stem.to_string_lossy().into()),
        max_depth: options.max_depth.unwrap_or(DEFAULT_MAX_DEPTH),
        current: None,
        has_return: false,
        scopes: Vec::new(),
        constructed: Vec::new(),
        ast: Ast::default(),
        diagnostics: Vec::new(),
    };
    let mut statements: Vec<_> = program.functions.iter().map(|it| lowering.function(it)).collect();
    for (base, fields) in LAYOUTS {
        if lowering.constructed.contains(&base) {
            statements.push(lowering.class(base, fields));
        }
    }
    statements.push(lowering.call_main());
    let Lowering { mut ast, mut diagnostics, .. } = lowering;
    ast.statements = statements;
    diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    Parsed { ast, diagnostics, incomplete: false }
}

fn engine_name(variable: &str) -> Name {
    format!("${variable}").into()
}

impl<'p> Lowering<'p> {
    fn add(&mut self, node: Node, span: Span) -> NodeId {
        self.ast.add(node, span)
    }

    fn variable(&mut self, name: impl Into<Name>, span: Span) -> NodeId {
        self.add(Node::Variable(name.into()), span)
    }

    fn int(&mut self, number: u32, span: Span) -> NodeId {
        self.add(Node::Int(number.into()), span)
    }

    fn string(&mut self, text: &str, span: Span) -> NodeId {
        self.add(Node::String(text.into()), span)
    }

    /// Code that raises an error whose message is the value of `message`.
    fn raise_with(&mut self, error: Error, message: NodeId, span: Span) -> NodeId {
        let error = self.int(error as u32, span);
        self.add(Node::Builtin(&RAISE, vec![error, message]), span)
    }

    fn raise(&mut self, error: Error, message: &str, span: Span) -> NodeId {
        let message = self.string(message, span);
        self.raise_with(error, message, span)
    }

    fn would_fail(&mut self, error: Error, message: &str, span: Span) {
        let diagnostic = Diagnostic::new(Severity::WouldFail, span, message);
        self.diagnostics.push(Diagnostic { kind: Some(error.name()), ..diagnostic });
    }

    /// Code that is sure to fail: it evaluates `before`, and then raises the error. If one of those
    /// is faulty itself, that is the error, and no other is reported.
    fn fault(&mut self, before: &[Typed], error: Error, message: &str, span: Span) -> Typed {
        let mut steps: Vec<_> = before.iter().map(|operand| operand.node).collect();
        if before.iter().all(|operand| operand.of != Type::FAULTY) {
            self.would_fail(error, message, span);
            steps.push(self.raise(error, message, span));
        }
        let node = if let [only] = steps[..] { only } else { self.add(Node::Block(steps), span) };
        Typed { node, of: Type::FAULTY }
    }

    fn class(&mut self, base: Base, fields: &[&str]) -> NodeId {
        let span = Span::default();
        let mut values: Vec<_> = fields.iter().map(|&it| (it, Node::Variable(it.into()))).collect();
        if fields.is_empty() {
            values.push((ITEMS, Node::List(Vec::new())));
        } else {
            values.extend(CHANNELS.map(|channel| (channel, Node::Int(0.into()))));
        }
        let assignments = values.into_iter().map(|(field, value)| {
            let this = self.variable(THIS, span);
            let target = self.add(Node::Property(this, field.into()), span);
            let value = self.add(value, span);
            self.add(Node::Assign { target, value }, span)
        });
        let body = Node::Block(assignments.collect());
        let initializer = Function {
            name: steelhead_runtime::Class::INITIALIZER.into(),
            span,
            parameters: [THIS].iter().chain(fields).map(|&name| name.into()).collect(),
            body: self.add(body, span),
        };
        let methods = vec![self.add(Node::Function(Box::new(initializer)), span)];
        let class = Class { name: base.name().into(), superclass: None, methods };
        self.add(Node::Class(Box::new(class)), span)
    }

    fn call_main(&mut self) -> NodeId {
        self.current = None;
        match self.functions.get("main") {
            Some(&main) => self.function_call(main, Vec::new(), main.span).node,
            None => {
                let message = "there is no function `main`";
                self.fault(&[], Error::MissingMain, message, Span::default()).node
            }
        }
    }

    fn function(&mut self, definition: &'p Definition) -> NodeId {
        let &Definition { ref name, span, ref parameters, result, closing_brace, .. } = definition;
        (self.current, self.has_return) = (Some(definition), false);
        self.scopes = vec![parameters.iter().map(|(name, of)| (&**name, *of)).collect()];
        let body = self.statement(definition.body);
        let ending = if result == Type::VOID {
            self.add(Node::Nil, closing_brace)
        } else {
            let message = format!("`{name}` ended without returning its {result}");
            if !self.has_return {
                self.would_fail(Error::MissingReturn, &message, closing_brace);
            }
            self.raise(Error::MissingReturn, &message, closing_brace)
        };
        let parameters = parameters.iter().map(|(name, _)| engine_name(name));
        let function = Function {
            name: name.clone(),
            span,
            parameters: parameters.chain([CALLS_LEFT.into()]).collect(),
            body: self.add(Node::Block(vec![body, ending]), span),
        };
        self.add(Node::DeclareFunction(Box::new(function)), span)
    }

    fn type_of(&self, variable: &str) -> Option<Type> {
        self.scopes.iter().rev().find_map(|scope| scope.get(variable).copied())
    }

    fn statement(&mut self, id: NodeId) -> NodeId {
        let (untyped, span) = (self.untyped, self.untyped.span(id));
        let node = match untyped[id] {
            Node::Block(ref statements) => {
                self.scopes.push(FxHashMap::default());
                let statements = statements.iter().map(|&it| self.statement(it)).collect();
                self.scopes.pop();
                Node::Block(statements)
            }
            Node::If { ref arms, otherwise } => {
                let arm = |&(test, body): &_| (self.condition(test), self.statement(body));
                let arms = arms.iter().map(arm).collect();
                Node::If { arms, otherwise: otherwise.map(|body| self.statement(body)) }
            }
            Node::While { condition, body, .. } => {
                let condition = self.condition(condition);
                Node::While { condition, body: self.statement(body), step: None }
            }
            Node::Declare { pattern, value: Some(value) } => {
                let Node::Variable(name) = &untyped[pattern] else { unreachable!("as parsed") };
                let declared = self.written_types[&id];
                let value = Some(self.converted(value, declared, span));
                self.scopes.last_mut().expect("inside a block").insert(name, declared);
                Node::Declare { pattern: self.variable(engine_name(name), span), value }
            }
            Node::Assign { target, value } => return self.assignment(target, value, span),
            Node::Return(value) => return self.return_statement(value, span),
            _ => return self.expression(id).node,
        };
        self.add(node, span)
    }

    fn assignment(&mut self, target: NodeId, value: NodeId, span: Span) -> NodeId {
        let target_span = self.untyped.span(target);
        let place = match self.untyped[target] {
            Node::Index(list, index) => self.item(list, index, target_span),
            Node::Variable(ref name) => {
                let Some(of) = self.type_of(name) else {
                    let value = self.value(value);
                    let message = format!("assignment to undeclared variable `{name}`");
                    return self
                        .fault(&[value], Error::UndeclaredTarget, &message, target_span)
                        .node;
                };
                Typed { node: self.variable(engine_name(name), target_span), of }
            }
            _ => unreachable!("the parser allows no other target"),
        };
        if place.of == Type::FAULTY {
            return place.node;
        }
        let value = self.converted(value, place.of, span);
        self.add(Node::Assign { target: place.node, value }, span)
    }

    fn return_statement(&mut self, value: Option<NodeId>, span: Span) -> NodeId {
        let Definition { name, result, .. } = self.current.expect("inside a function");
        self.has_return = true;
        let value = match value {
            None if *result != Type::VOID => {
                let message = format!("`{name}` returned without its {result}");
                return self.fault(&[], Error::MissingReturn, &message, span).node;
            }
            value => value.map(|value| self.converted(value, *result, span)),
        };
        self.add(Node::Return(value), span)
    }
}
