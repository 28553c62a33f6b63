//! trout's statements, functions and classes.

use super::grammar::{Context, Trout};
use crate::syntax::ast::{Class, Function, Name, Node, NodeId, THIS};
use crate::syntax::kit::{Parse, Parser, TokenKind};
use crate::syntax::{Diagnostic, Span};
use steelhead_runtime::IBig;

impl Parser<'_, Trout> {
    pub(super) fn statements(&mut self, close: Option<&str>) -> Vec<NodeId> {
        let outer_start = self.state.context.statement_start;
        let mut above = None;
        let statements = self.with_lines(true, |parser| {
            parser.items_until(close, |it| it.statement_below(&mut above), Self::stray_block)
        });
        self.state.context.statement_start = outer_start;
        statements.into_iter().flatten().collect()
    }

    /// Nothing is known of what the block belongs to, so everything is allowed in it.
    fn stray_block(&mut self) {
        let anywhere = Context {
            in_loop: true,
            in_function: true,
            in_initializer: false,
            has_this: true,
            has_super: true,
            ..self.state.context
        };
        _ = self.in_context(anywhere, Self::block);
    }

    fn in_context<T>(&mut self, context: Context, parse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.state.context, context);
        let result = parse(self);
        self.state.context = outer;
        result
    }

    fn block(&mut self) -> Parse<NodeId> {
        let open = self.expect("{")?.span;
        let statements = self.statements(Some("}"));
        self.expect("}")?;
        Ok(self.add(Node::Block(statements), open))
    }

    /// `None` for a lone `;`.
    pub(super) fn statement(&mut self) -> Parse<Option<NodeId>> {
        self.state.context.statement_start = self.token.span.start;
        if self.eat(";") {
            return Ok(None);
        }
        // One that ends with a block needs no terminator.
        Ok(Some(match self.token.spelling() {
            "{" => self.block()?,
            "while" => self.while_loop()?,
            "for" => self.for_loop()?,
            "class" => self.class()?,
            "fn" if self.after(self.token).spelling() != "(" => {
                self.advance();
                let (name, span) = self.name("a function name")?;
                let function = self.function(name, span)?;
                self.add(Node::DeclareFunction(function), span)
            }
            "if" | "try" => {
                let start = self.token.span;
                let first = self.primary()?;
                let lacks_value = matches!(self.ast[first], Node::If { otherwise: None, .. });
                if lacks_value || self.infix().is_none() && !self.at(".") {
                    return Ok(Some(first));
                }
                let operand = self.suffixes(first, start)?;
                let whole = self.operators_after(operand, 0)?;
                self.terminated(whole)?
            }
            _ => {
                let simple = self.simple_statement()?;
                self.terminated(simple)?
            }
        }))
    }

    fn at_statement_end(&self) -> bool {
        self.at(";") || self.at("}") || self.at_end() || self.token.starts_line()
    }

    fn terminated(&mut self, statement: NodeId) -> Parse<NodeId> {
        if !self.at_statement_end() {
            return self.expected("`;` or a new line");
        }
        self.eat(";");
        Ok(statement)
    }

    fn simple_statement(&mut self) -> Parse<NodeId> {
        let keyword = self.token;
        let node = match keyword.spelling() {
            "var" | "let" => {
                self.advance();
                let pattern = self.pattern()?;
                let has_value = self.may_continue() && self.at("=");
                let value = if has_value || matches!(self.ast[pattern], Node::Tuple(_)) {
                    self.expect("=")?;
                    Some(self.expression()?)
                } else {
                    None
                };
                return Ok(self.add(Node::Declare { pattern, value }, self.ast.span(pattern)));
            }
            jump @ ("break" | "continue") => {
                self.advance();
                if !self.state.context.in_loop {
                    self.error(keyword.span, format!("`{jump}` stands outside the body of a loop"));
                }
                if jump == "break" { Node::Break } else { Node::Continue }
            }
            "return" => self.return_statement()?,
            "throw" => {
                self.advance();
                Node::Throw(self.expression()?)
            }
            "import" => return self.import(),
            _ => return self.expression(),
        };
        Ok(self.add(node, keyword.span))
    }

    fn return_statement(&mut self) -> Parse<Node> {
        let keyword = self.advance().span;
        if !self.state.context.in_function {
            let error = Diagnostic::error(keyword, "`return` stands outside a function");
            self.report(error.hint("`exit(0)` ends the script"));
        }
        if self.at_statement_end() {
            return Ok(Node::Return(None));
        }
        let value = self.expression()?;
        let is_this = matches!(&self.ast[value], Node::Variable(name) if &**name == THIS);
        if self.state.context.in_initializer && !is_this {
            let error = Diagnostic::error(keyword, "`init` cannot return a value");
            self.report(error.hint("calling a class always gives the new instance"));
        }
        Ok(Node::Return(Some(value)))
    }

    fn import(&mut self) -> Parse<NodeId> {
        self.advance();
        if self.token.kind != TokenKind::String {
            return self.expected("a path in quotes");
        }
        let token = self.advance();
        let path = self.string_value(token).into();
        if self.text(self.token.span) != "as" {
            return self.expected("`as` and a name for the module");
        }
        self.advance();
        let (name, _) = self.name("a name for the module")?;
        Ok(self.add(Node::Import { path, name }, token.span))
    }

    fn pattern(&mut self) -> Parse<NodeId> {
        if self.at("(") {
            self.group_or_tuple(Self::pattern)
        } else {
            self.variable("a variable name")
        }
    }

    /// An expression before a body, which may start with another `if` and so nest without brackets.
    fn head(&mut self) -> Parse<NodeId> {
        self.nested(Self::expression)
    }

    pub(super) fn conditional(&mut self) -> Parse<NodeId> {
        let keyword = self.token.span;
        let mut arms = Vec::new();
        let otherwise = loop {
            self.advance();
            arms.push((self.head()?, self.block()?));
            if !self.eat("else") {
                break None;
            }
            if !self.at("if") {
                break Some(self.block()?);
            }
        };
        Ok(self.add(Node::If { arms, otherwise }, keyword))
    }

    pub(super) fn try_catch(&mut self) -> Parse<NodeId> {
        let keyword = self.advance().span;
        let body = self.block()?;
        self.expect("catch")?;
        let (variable, _) = self.name("a name for what is caught")?;
        let handler = self.block()?;
        Ok(self.add(Node::Try { body, variable, handler }, keyword))
    }

    fn loop_head(&mut self) -> Parse<NodeId> {
        self.in_context(Context { in_loop: false, ..self.state.context }, Self::head)
    }

    fn loop_body(&mut self) -> Parse<NodeId> {
        self.in_context(Context { in_loop: true, ..self.state.context }, Self::block)
    }

    fn while_loop(&mut self) -> Parse<NodeId> {
        let keyword = self.advance().span;
        let (condition, body) = (self.loop_head()?, self.loop_body()?);
        Ok(self.add(Node::While { condition, body, step: None }, keyword))
    }

    fn for_loop(&mut self) -> Parse<NodeId> {
        let keyword = self.advance().span;
        if self.token.kind == TokenKind::Name && self.after(self.token).spelling() == "=" {
            let (variable, _) = self.take_name();
            self.advance();
            let from = self.token.span.start;
            let start = self.loop_head()?;
            let dots = self.expect("..")?.span;
            let end = self.loop_head()?;
            let step = if self.eat("..") { Some(self.step(&variable, from)?) } else { None };
            let body = self.loop_body()?;
            return Ok(self.add(Node::ForRange { variable, start, end, step, body }, dots));
        }
        let pattern = self.pattern()?;
        if !self.eat("in") {
            return self.expected("`in` or `=`");
        }
        let (sequence, body) = (self.loop_head()?, self.loop_body()?);
        Ok(self.add(Node::ForEach { pattern, sequence, body }, keyword))
    }

    /// Warns of a step that is not positive. The loop's bounds start at `from`.
    fn step(&mut self, variable: &str, from: u32) -> Parse<NodeId> {
        let step = self.loop_head()?;
        let goes_nowhere = match &self.ast[step] {
            Node::Int(number) => *number <= IBig::ZERO,
            Node::Float(number) => *number <= 0.0,
            _ => false,
        };
        if goes_nowhere {
            let bounds = self.text(Span { start: from, end: self.previous.span.end });
            let bounds = match bounds.split("..").map(str::trim).collect::<Vec<_>>() {
                three if three.len() == 3 && three[2].starts_with('-') => three.join(", "),
                _ => "10, 0, -1".to_owned(),
            };
            self.warn(
                self.ast.span(step),
                "this step is not positive, and the loop runs while its variable is below the end",
                &format!("to count down, use `range`: write `for {variable} in range({bounds})`"),
            );
        }
        Ok(step)
    }

    /// The parameters and body of a function that is not a method.
    pub(super) fn function(&mut self, name: Name, span: Span) -> Parse<Box<Function>> {
        self.callable(name, span, None, Context { in_initializer: false, ..self.state.context })
    }

    fn callable(
        &mut self,
        name: Name,
        span: Span,
        receiver: Option<Name>,
        context: Context,
    ) -> Parse<Box<Function>> {
        self.expect("(")?;
        let written = self.list_until(")", |parser| parser.name("a parameter name"))?;
        self.check_parameters(&written, span);
        let parameters = receiver.into_iter().chain(written.into_iter().map(|it| it.0)).collect();
        let body =
            self.in_context(Context { in_loop: false, in_function: true, ..context }, Self::block)?;
        Ok(Box::new(Function { name, span, parameters, body }))
    }

    fn class(&mut self) -> Parse<NodeId> {
        self.advance();
        let (name, span) = self.name("a class name")?;
        let superclass = if self.eat("<") { Some(self.loop_head()?) } else { None };
        self.expect("{")?;
        let context =
            Context { has_this: true, has_super: superclass.is_some(), ..self.state.context };
        let methods =
            self.items_until(Some("}"), |parser| parser.method(context), Self::stray_block);
        self.expect("}")?;
        Ok(self.add(Node::Class(Box::new(Class { name, superclass, methods })), span))
    }

    fn method(&mut self, context: Context) -> Parse<NodeId> {
        self.state.context.statement_start = self.token.span.start;
        if !self.eat("fn") {
            return self.expected("a method (`fn name() { … }`) or `}`");
        }
        let (name, span) = self.member_name()?;
        let context = Context { in_initializer: &*name == "init", ..context };
        let receiver = self.intern(THIS);
        let function = self.callable(name, span, Some(receiver), context)?;
        while self.eat(";") {}
        Ok(self.add(Node::Function(function), span))
    }
}
