//! SPL' values: its overloads of `+` and `-`, and how its numbers print.

use crate::lang::shared::write_bare_number;
use steelhead_runtime::*;

pub static RULES: Rules = Rules {
    false_when_empty: Kinds::NUMBER,
    division_by_zero: DivisionByZero::Ieee,
    mixed_binary,
    write_value,
    word_fault,
    ..Rules::PLAIN
};

fn mixed_binary(rt: &Runtime, op: BinaryOp, left: Value, right: Value) -> Result<Option<Value>> {
    let is_text = |value: Value| value.is(Kinds::STRING | Kinds::NUMBER);
    Ok(match (op, left.as_bool().zip(right.as_bool())) {
        (BinaryOp::Add, Some((a, b))) => Some(Value::float(f64::from(a) + f64::from(b))),
        (BinaryOp::Sub, Some((a, b))) => Some(Value::float(f64::from(a) - f64::from(b))),
        (BinaryOp::Add, None) if is_text(left) && is_text(right) => {
            Some(ops::concatenate(rt, &[left, right])?.into())
        }
        _ => None,
    })
}

fn write_value(_: &Runtime, value: Value, out: &mut String) -> bool {
    match value.as_float() {
        Some(number) if number.is_finite() => write_bare_number(number, out),
        Some(f64::INFINITY) => out.push_str("Infinity"),
        Some(f64::NEG_INFINITY) => out.push_str("-Infinity"),
        Some(_) => out.push_str("NaN"),
        None => return false,
    }
    true
}

fn word_fault(rt: &Runtime, fault: &Fault) -> Option<ErrorText> {
    let name = |value: Value| match value.kind() {
        Kinds::FLOAT => "number".to_owned(),
        _ => ops::type_name(rt, value),
    };
    let message = match *fault {
        Fault::Operands(op, left, right) => {
            format!("cannot apply `{}` to a {} and a {}", op.symbol(), name(left), name(right))
        }
        Fault::UnassignedVariable(variable) => format!("variable `{variable}` is uninitialized"),
        _ => return None,
    };
    Some(ErrorText { message, ..fault.default_text(rt) })
}
