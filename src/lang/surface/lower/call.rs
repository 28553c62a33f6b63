//! Calls of functions, constructors and methods.

use super::{CALLS_LEFT, Lowering, Typed};
use crate::lang::surface::builtins::*;
use crate::lang::surface::errors::Error;
use crate::lang::surface::parser::Definition;
use crate::lang::surface::shapes::{CHANNELS, ITEMS};
use crate::lang::surface::svg::DRAW;
use crate::lang::surface::types::{Base, Type};
use crate::syntax::Span;
use crate::syntax::ast::{Node, NodeId};
use steelhead_runtime::{BinaryOp, Kinds};

#[derive(Clone, Copy)]
enum Method {
    Print,
    Draw,
    Read(&'static str, Type),
    SetColor(&'static str),
    Add(Type),
    Get(Type),
    Pop(Type),
    Size,
}

impl Method {
    fn find(receiver: Type, name: &str) -> Option<Method> {
        let color_method = |verb| {
            let letter = name.strip_prefix(verb)?.strip_suffix("Color")?;
            Some(CHANNELS[["R", "G", "B"].iter().position(|it| *it == letter)?])
        };
        let item = match receiver {
            Type::FIGURE => Some(Type::SECTION),
            Type::SCENE => Some(Type::SHAPE),
            other => other.item(),
        };
        match (receiver, name) {
            (_, "print") => Some(Method::Print),
            (_, "draw") => (receiver.kinds() == Kinds::INSTANCE).then_some(Method::Draw),
            (Type::POINT, "x") => Some(Method::Read("x", Type::DOUBLE)),
            (Type::POINT, "y") => Some(Method::Read("y", Type::DOUBLE)),
            (Type::SECTION, "first") => Some(Method::Read("first", Type::POINT)),
            (Type::SECTION, "second") => Some(Method::Read("second", Type::POINT)),
            (Type::POINT | Type::SECTION, _) => color_method("set")
                .map(Method::SetColor)
                .or_else(|| color_method("get").map(|channel| Method::Read(channel, Type::INT))),
            (_, "add") => item.map(Method::Add),
            (_, "get") => item.map(Method::Get),
            (_, "size") => item.map(|_| Method::Size),
            (_, "pop") => receiver.item().map(Method::Pop),
            _ => None,
        }
    }

    fn parameter(self) -> Option<Type> {
        match self {
            Method::SetColor(_) | Method::Get(_) => Some(Type::INT),
            Method::Add(item) => Some(item),
            _ => None,
        }
    }
}

impl Lowering<'_> {
    fn values(&mut self, arguments: &[NodeId]) -> Vec<Typed> {
        arguments.iter().map(|&argument| self.value(argument)).collect()
    }

    /// The arguments, if they match the parameters exactly; else the code that fails.
    fn check_arguments(
        &mut self,
        name: &str,
        receiver: Option<Typed>,
        arguments: Vec<Typed>,
        parameters: &[Type],
        span: Span,
    ) -> Result<Vec<NodeId>, Typed> {
        let evaluated: Vec<_> = receiver.iter().chain(&arguments).copied().collect();
        if arguments.len() != parameters.len() {
            let (wanted, given) = (parameters.len(), arguments.len());
            let plural = if wanted == 1 { "" } else { "s" };
            let message = format!("`{name}` takes {wanted} argument{plural}, but got {given}");
            return Err(self.fault(&evaluated, Error::ArgumentCount, &message, span));
        }
        let check = |(index, (argument, &wanted)): (usize, (Typed, &Type))| {
            let checked = self.exactly(argument, wanted, Error::ArgumentType, span);
            checked.map(|argument| argument.node).ok_or_else(|| {
                let (place, given) = (index + 1, argument.of);
                let message = format!("argument {place} of `{name}` must be {wanted}, not {given}");
                self.fault(&evaluated, Error::ArgumentType, &message, span)
            })
        };
        arguments.into_iter().zip(parameters).enumerate().map(check).collect()
    }

    #[inline(never)]
    pub(super) fn call(&mut self, name: &str, arguments: &[NodeId], span: Span) -> Typed {
        let arguments = self.values(arguments);
        match (Base::named(name), self.functions.get(name)) {
            (Some(base), _) => self.construction(base, arguments, span),
            (None, Some(function)) => self.function_call(function, arguments, span),
            (None, None) => self.fault(
                &[],
                Error::UnknownFunction,
                &format!("undefined function `{name}`"),
                span,
            ),
        }
    }

    fn construction(&mut self, base: Base, mut arguments: Vec<Typed>, span: Span) -> Typed {
        let parameters: &[Type] = match base {
            Base::Point => &[Type::DOUBLE; 2],
            Base::Section => &[Type::POINT; 2],
            _ => &[],
        };
        if base == Base::Point {
            for coordinate in arguments.iter_mut().filter(|it| it.of == Type::INT) {
                *coordinate = self.convert(*coordinate, Type::DOUBLE, span);
            }
        }
        if !self.constructed.contains(&base) {
            self.constructed.push(base);
        }
        match self.check_arguments(base.name(), None, arguments, parameters, span) {
            Ok(arguments) => self.engine_call(base.name(), arguments, Type::of(base), span),
            Err(fault) => fault,
        }
    }

    pub(super) fn function_call(
        &mut self,
        callee: &Definition,
        arguments: Vec<Typed>,
        span: Span,
    ) -> Typed {
        let parameters: Vec<_> = callee.parameters.iter().map(|(_, of)| *of).collect();
        match self.check_arguments(&callee.name, None, arguments, &parameters, span) {
            Ok(mut arguments) => {
                arguments.push(self.calls_left_for(callee, span));
                self.engine_call(&callee.name, arguments, callee.result, span)
            }
            Err(fault) => fault,
        }
    }

    fn engine_call(&mut self, name: &str, arguments: Vec<NodeId>, of: Type, span: Span) -> Typed {
        let callee = self.variable(name, span);
        let call = self.typed(Node::Call(callee, arguments), of, span);
        self.known(call)
    }

    /// The hidden argument, which fails instead if this call would be one too deep.
    fn calls_left_for(&mut self, callee: &Definition, span: Span) -> NodeId {
        let calls_left = |this: &mut Self, op, number| {
            let left = if this.current.is_some() {
                let parameter = this.variable(CALLS_LEFT, span);
                this.add(Node::Known(Kinds::INLINE_INT, parameter), span)
            } else {
                this.int(this.max_depth, span)
            };
            let right = this.int(number, span);
            this.add(Node::Binary(op, left, right), span)
        };
        let arms = vec![(calls_left(self, BinaryOp::Gt, 0), calls_left(self, BinaryOp::Sub, 1))];
        let is_recursion = self.current.is_some_and(|caller| caller.name == callee.name);
        let error = if is_recursion { Error::RecursionDepth } else { Error::CallStackSize };
        let message = format!("calls nest more than {} deep", self.max_depth);
        let otherwise = Some(self.raise(error, &message, span));
        self.add(Node::If { arms, otherwise }, span)
    }

    #[inline(never)]
    pub(super) fn method_call(
        &mut self,
        mut receiver: Typed,
        name: &str,
        arguments: &[NodeId],
        span: Span,
    ) -> Typed {
        let complaint = format!(" has no method `{name}`");
        if receiver.of == Type::SHAPE && Method::find(Type::SHAPE, name).is_none() {
            let mut owners = vec![Type::POINT, Type::SECTION, Type::FIGURE];
            owners.retain(|&owner| Method::find(owner, name).is_some());
            if !owners.is_empty() {
                receiver = self.narrow(receiver, &owners, Error::UnknownMethod, &complaint, span);
            }
        }
        let mut arguments = self.values(arguments);
        let Some(method) = Method::find(receiver.of, name).filter(|_| receiver.of != Type::FAULTY)
        else {
            let message = format!("{}{complaint}", receiver.of);
            return self.fault(&[receiver], Error::UnknownMethod, &message, span);
        };
        if let (Method::Add(item), [only]) = (method, &mut arguments[..]) {
            *only = self.convert(*only, item, span);
        }
        let parameter = method.parameter();
        match self.check_arguments(name, Some(receiver), arguments, parameter.as_slice(), span) {
            Ok(arguments) => self.apply(method, receiver, arguments, span),
            Err(fault) => fault,
        }
    }

    fn apply(&mut self, method: Method, receiver: Typed, given: Vec<NodeId>, span: Span) -> Typed {
        let list = |this: &mut Self| match receiver.of.item() {
            Some(_) => receiver.node,
            None => {
                let items = this.add(Node::Property(receiver.node, ITEMS.into()), span);
                this.add(Node::Known(Kinds::LIST, items), span)
            }
        };
        let (node, of) = match method {
            Method::Print => (Node::Builtin(&PRINT, vec![receiver.node]), Type::VOID),
            Method::Draw => {
                let name = self.string(&self.drawing_name.clone(), span);
                (Node::Builtin(&DRAW, vec![receiver.node, name]), Type::VOID)
            }
            Method::SetColor(channel) => {
                if let Node::Int(level) = &self.ast[given[0]]
                    && u8::try_from(level).is_err()
                {
                    let message = color_out_of_range(format_args!("{level}"));
                    self.would_fail(Error::MethodArgument, &message, span);
                }
                let target = self.add(Node::Property(receiver.node, channel.into()), span);
                let value = self.add(Node::Builtin(&CHECK_COLOR, given), span);
                (Node::Assign { target, value }, Type::VOID)
            }
            Method::Add(_) => {
                let add = if receiver.of == Type::FIGURE { &ADD_SECTION } else { &ADD };
                (Node::Builtin(add, vec![list(self), given[0]]), Type::VOID)
            }
            Method::Size => (Node::Builtin(&SIZE, vec![list(self)]), Type::INT),
            Method::Read(field, of) => (Node::Property(receiver.node, field.into()), of),
            Method::Get(item) => (Node::Index(list(self), given[0]), item),
            Method::Pop(item) => (Node::Builtin(&POP, vec![receiver.node]), item),
        };
        let result = self.typed(node, of, span);
        if of == Type::VOID { result } else { self.known(result) }
    }
}
