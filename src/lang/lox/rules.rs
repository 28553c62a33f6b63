//! How Lox prints its values, and the book's words for runtime errors.

use crate::lang::shared::write_bare_number;
use steelhead_runtime::{
    BinaryOp, DivisionByZero, ErrorText, Fault, Kinds, Rules, Runtime, Unpacked, Value,
};

pub static RULES: Rules =
    Rules { division_by_zero: DivisionByZero::Ieee, write_value, word_fault, ..Rules::PLAIN };

fn write_value(rt: &Runtime, value: Value, out: &mut String) -> bool {
    match value.unpack() {
        Unpacked::Float(number) if number.is_finite() => write_bare_number(number, out),
        Unpacked::Class(class) => out.push_str(class.name()),
        Unpacked::Instance(instance) => out.extend([instance.class(rt).name(), " instance"]),
        Unpacked::Native(_) | Unpacked::Host(_) => out.push_str("<native fn>"),
        _ => return false,
    }
    true
}

fn word_fault(rt: &Runtime, fault: &Fault) -> Option<ErrorText> {
    let message = match *fault {
        Fault::UndefinedVariable(name)
        | Fault::UnassignedVariable(name)
        | Fault::AssignmentToUndeclared(name) => format!("Undefined variable '{name}'."),
        Fault::Operands(BinaryOp::Add, ..) => "Operands must be two numbers or two strings.".into(),
        Fault::Operands(..) => "Operands must be numbers.".into(),
        Fault::Operand(..) => "Operand must be a number.".into(),
        Fault::NotCallable(_) => "Can only call functions and classes.".into(),
        Fault::ArgumentCount { fewest, given, .. } => {
            format!("Expected {fewest} arguments but got {given}.")
        }
        Fault::MissingProperty { receiver, name } if receiver.is(Kinds::INSTANCE) => {
            format!("Undefined property '{name}'.")
        }
        Fault::MissingProperty { .. } => "Only instances have properties.".into(),
        Fault::CannotSetProperty { .. } => "Only instances have fields.".into(),
        Fault::SuperclassNotAClass(_) => "Superclass must be a class.".into(),
        Fault::StackOverflow => "Stack overflow.".into(),
        _ => return None,
    };
    Some(ErrorText { message, ..fault.default_text(rt) })
}
