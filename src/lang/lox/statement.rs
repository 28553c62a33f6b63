//! Lox's declarations and statements. Recovery is the book's, so that the same errors are found.

use super::grammar::{InClass, InFunction, Lox};
use crate::lang::Parsed;
use crate::lang::shared::PRINT;
use crate::syntax::Span;
use crate::syntax::ast::{Class, Function, Node, NodeId, THIS};
use crate::syntax::kit::{Parse, Parser};
use std::mem::{replace, take};

const STATEMENT_KEYWORDS: &[&str] =
    &["class", "fun", "var", "for", "if", "while", "print", "return"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Callable {
    Function,
    Method,
}

impl Parser<'_, Lox> {
    pub(super) fn program(mut self) -> Parsed {
        let mut statements = Vec::new();
        while !self.at_end() {
            statements.extend(self.declaration());
        }
        if !self.has_errors() {
            for error in take(&mut self.state.resolution_errors) {
                self.report(error);
            }
        }
        self.finish(statements).into()
    }

    fn declaration(&mut self) -> Option<NodeId> {
        let depth = self.open_brackets();
        let result = match self.token.spelling() {
            "class" => self.class(),
            "var" => self.variable_declaration(),
            "fun" => {
                self.advance();
                self.function(Callable::Function).map(|function| {
                    let span = function.span;
                    self.add(Node::DeclareFunction(function), span)
                })
            }
            _ => self.statement(),
        };
        if result.is_err() {
            while self.advance().spelling() != ";"
                && !self.at_end()
                && !STATEMENT_KEYWORDS.contains(&self.token.spelling())
            {}
            self.abandon_brackets(depth);
        }
        result.ok()
    }

    fn in_scope<T>(&mut self, parse: impl FnOnce(&mut Self) -> T) -> T {
        self.state.scopes.push(Default::default());
        let result = parse(self);
        self.state.scopes.pop();
        result
    }

    /// After `{`.
    fn block_contents(&mut self) -> Parse<Vec<NodeId>> {
        let mut statements = Vec::new();
        while !self.at("}") && !self.at_end() {
            statements.extend(self.declaration());
        }
        self.consume("}", "after block").map(|_| statements)
    }

    fn variable_declaration(&mut self) -> Parse<NodeId> {
        self.advance();
        let (name, span) = self.identifier("variable name")?;
        self.state.declare(&name, span);
        self.state.initializing = (!self.state.scopes.is_empty()).then(|| name.clone());
        let value = if self.eat("=") { self.expression() } else { Ok(self.add(Node::Nil, span)) };
        self.state.initializing = None;
        let value = Some(value?);
        self.consume(";", "after variable declaration")?;
        let pattern = self.add(Node::Variable(name), span);
        Ok(self.add(Node::Declare { pattern, value }, span))
    }

    fn class(&mut self) -> Parse<NodeId> {
        self.advance();
        let (name, span) = self.identifier("class name")?;
        self.state.declare(&name, span);
        let mut superclass = None;
        if self.eat("<") {
            let (parent, span) = self.identifier("superclass name")?;
            if parent == name {
                self.state.refuse(span, "A class can't inherit from itself.");
            }
            superclass = Some(self.add(Node::Variable(parent), span));
        }
        self.consume("{", "before class body")?;
        let inside = if superclass.is_some() { InClass::Subclass } else { InClass::Base };
        let outer = replace(&mut self.state.class, inside);
        let methods = self.methods();
        self.state.class = outer;
        Ok(self.add(Node::Class(Box::new(Class { name, superclass, methods: methods? })), span))
    }

    fn methods(&mut self) -> Parse<Vec<NodeId>> {
        let mut methods = Vec::new();
        while !self.at("}") && !self.at_end() {
            let method = self.function(Callable::Method)?;
            let span = method.span;
            methods.push(self.add(Node::Function(method), span));
        }
        self.consume("}", "after class body").map(|_| methods)
    }

    fn function(&mut self, callable: Callable) -> Parse<Box<Function>> {
        let is_method = callable == Callable::Method;
        let what = if is_method { "method" } else { "function" };
        let (name, span) = self.identifier(&format!("{what} name"))?;
        if !is_method {
            self.state.declare(&name, span);
        }
        self.consume("(", &format!("after {what} name"))?;
        let written = self.parenthesized("parameters", |it| it.identifier("parameter name"))?;
        let open = self.consume("{", &format!("before {what} body"))?.span;

        let is_initializer = is_method && &*name == "init";
        let inside = if is_initializer { InFunction::Initializer } else { InFunction::Ordinary };
        let outer = replace(&mut self.state.function, inside);
        let statements = self.in_scope(|parser| {
            written.iter().for_each(|(name, span)| parser.state.declare(name, *span));
            parser.block_contents()
        });
        self.state.function = outer;

        // A function's value would otherwise be that of its last statement.
        let mut statements = statements?;
        statements.push(self.add(Node::Nil, self.previous.span));
        let body = self.add(Node::Block(statements), open);
        let receiver = is_method.then(|| self.intern(THIS));
        let parameters = receiver.into_iter().chain(written.into_iter().map(|it| it.0)).collect();
        Ok(Box::new(Function { name, span, parameters, body }))
    }

    fn statement(&mut self) -> Parse<NodeId> {
        let keyword = self.token;
        let parse = match keyword.spelling() {
            "{" => |it: &mut Self, _| it.in_scope(Self::block_contents).map(Node::Block),
            "if" => Self::conditional,
            "while" => Self::while_loop,
            "for" => |it: &mut Self, span| it.in_scope(|it| it.for_loop(span)),
            "print" => Self::print,
            "return" => Self::return_statement,
            _ => return self.expression_statement(),
        };
        self.advance();
        let node = parse(self, keyword.span)?;
        Ok(self.add(node, keyword.span))
    }

    fn expression_statement(&mut self) -> Parse<NodeId> {
        let value = self.expression()?;
        if !(self.state.is_fragment && self.at_end()) {
            self.consume(";", "after expression")?;
        }
        Ok(value)
    }

    /// The statement under an `if` or a loop.
    fn body(&mut self) -> Parse<NodeId> {
        if self.at("{") { self.statement() } else { self.nested(Self::statement) }
    }

    fn print(&mut self, _: Span) -> Parse<Node> {
        let value = self.expression()?;
        if !(self.state.is_fragment && self.at_end()) {
            self.consume(";", "after value")?;
        }
        Ok(Node::Builtin(&PRINT, vec![value]))
    }

    fn return_statement(&mut self, keyword: Span) -> Parse<Node> {
        let value = if self.at(";") { None } else { Some(self.expression()?) };
        match self.state.function {
            InFunction::No => self.state.refuse(keyword, "Can't return from top-level code."),
            InFunction::Initializer if value.is_some() => {
                self.state.refuse(keyword, "Can't return a value from an initializer.");
            }
            _ => {}
        }
        self.consume(";", "after return value").map(|_| Node::Return(value))
    }

    fn conditional(&mut self, _: Span) -> Parse<Node> {
        let mut arms = Vec::new();
        loop {
            self.consume("(", "after 'if'")?;
            let condition = self.expression()?;
            self.consume(")", "after if condition")?;
            arms.push((condition, self.body()?));
            if !self.eat("else") {
                return Ok(Node::If { arms, otherwise: None });
            }
            if !self.eat("if") {
                return Ok(Node::If { arms, otherwise: Some(self.body()?) });
            }
        }
    }

    fn while_loop(&mut self, _: Span) -> Parse<Node> {
        self.consume("(", "after 'while'")?;
        let condition = self.expression()?;
        self.consume(")", "after condition")?;
        Ok(Node::While { condition, body: self.body()?, step: None })
    }

    fn for_loop(&mut self, keyword: Span) -> Parse<Node> {
        self.consume("(", "after 'for'")?;
        let mut statements = Vec::new();
        if self.at("var") {
            statements.push(self.variable_declaration()?);
        } else if !self.eat(";") {
            statements.push(self.expression_statement()?);
        }
        let condition =
            if self.at(";") { self.add(Node::Bool(true), keyword) } else { self.expression()? };
        self.consume(";", "after loop condition")?;
        let step = if self.at(")") { None } else { Some(self.expression()?) };
        self.consume(")", "after for clauses")?;
        let body = self.body()?;
        statements.push(self.add(Node::While { condition, body, step }, keyword));
        Ok(Node::Block(statements))
    }
}
