//! The errors that the engine itself raises, and their default wording. A language rewords them in
//! its [`crate::Rules`].

use super::{ErrorText, NameSpace};
use crate::{BinaryOp, Builtin, Runtime, UnaryOp, Unpacked, Value, ops};

pub enum Fault<'a> {
    UndefinedVariable(&'a str),
    /// Declared, but read before any assignment.
    UnassignedVariable(&'a str),
    AssignmentToUndeclared(&'a str),
    Operands(BinaryOp, Value, Value),
    Operand(UnaryOp, Value),
    DivisionByZero(BinaryOp),
    IntTooLargeForFloat,
    NotCallable(Value),
    /// The counts leave out a method's receiver.
    ArgumentCount {
        function: &'a str,
        fewest: usize,
        most: usize,
        given: usize,
    },
    MissingProperty {
        receiver: Value,
        name: &'a str,
    },
    CannotSetProperty {
        receiver: Value,
        name: &'a str,
    },
    SuperclassNotAClass(Value),
    NotIndexable(Value),
    IndexNotAnInt {
        sequence: Value,
        index: Value,
    },
    IndexOutOfRange {
        sequence: Value,
        /// As text, since writing out a huge one may fail.
        index: &'a str,
        length: usize,
    },
    StackOverflow,
}

impl Fault<'_> {
    pub fn default_text(&self, rt: &Runtime) -> ErrorText {
        let a = |value| ops::type_with_article(rt, value);
        let name_of = |value| ops::type_name(rt, value);
        let type_error = |message: String| ErrorText::new("TypeError", message);
        let unknown = |name: &str, space, text| ErrorText {
            unknown_name: Some((name.to_owned(), space)),
            ..text
        };
        match *self {
            Fault::UndefinedVariable(name) => unknown(
                name,
                NameSpace::Variables,
                ErrorText::new("NameError", format!("undefined variable `{name}`")),
            ),
            Fault::UnassignedVariable(name) => ErrorText::new(
                "NameError",
                format!("variable `{name}` is read before it is assigned"),
            ),
            Fault::AssignmentToUndeclared(name) => {
                let text = ErrorText::new(
                    "NameError",
                    format!("assignment to undeclared variable `{name}`"),
                );
                unknown(name, NameSpace::Variables, text)
            }
            Fault::Operands(op, left, right) => type_error(format!(
                "cannot apply `{}` to {} and {}",
                op.symbol(),
                name_of(left),
                name_of(right)
            )),
            Fault::Operand(op, operand) => {
                type_error(format!("cannot apply `{}` to {}", op.symbol(), a(operand)))
            }
            Fault::DivisionByZero(_) => ErrorText::new("ZeroDivisionError", "division by zero"),
            Fault::IntTooLargeForFloat => {
                ErrorText::new("ValueError", "int too large to convert to float")
            }
            Fault::NotCallable(value) => type_error(format!("cannot call {}", a(value))),
            Fault::ArgumentCount { function, fewest, most, given } => {
                let (wanted, last) = match most {
                    _ if most == fewest => (fewest.to_string(), fewest),
                    _ if most >= Builtin::VARIADIC - 1 => (format!("at least {fewest}"), fewest),
                    _ => (format!("{fewest} to {most}"), most),
                };
                let plural = if last == 1 { "" } else { "s" };
                type_error(format!("`{function}` takes {wanted} argument{plural}, but got {given}"))
            }
            Fault::MissingProperty { receiver, name } => {
                let (kind, message) = match receiver.unpack() {
                    Unpacked::Module(module) => {
                        ("NameError", format!("module {} has no `{name}`", module.name()))
                    }
                    Unpacked::Instance(_) => (
                        "NameError",
                        format!("{} has no field or method `{name}`", name_of(receiver)),
                    ),
                    _ => ("TypeError", format!("{} has no field or method `{name}`", a(receiver))),
                };
                unknown(
                    name,
                    NameSpace::Members(ops::member_names(rt, receiver)),
                    ErrorText::new(kind, message),
                )
            }
            Fault::CannotSetProperty { receiver, name } => type_error(format!(
                "cannot set `{name}` on {}: only instances have fields",
                a(receiver)
            )),
            Fault::SuperclassNotAClass(value) => {
                type_error(format!("a superclass must be a class, not {}", a(value)))
            }
            Fault::NotIndexable(value) => type_error(format!("cannot index {}", a(value))),
            Fault::IndexNotAnInt { sequence, index } => type_error(format!(
                "a {} index must be an int, not {}",
                name_of(sequence),
                a(index)
            )),
            Fault::IndexOutOfRange { sequence, index, length } => {
                let message =
                    format!("index {index} is out of range for {} of length {length}", a(sequence));
                ErrorText::new("IndexError", message)
            }
            Fault::StackOverflow => ErrorText::new("StackOverflow", "stack overflow"),
        }
    }
}
