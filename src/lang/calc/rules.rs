//! calc's values, which print and compare as Python's do, and its errors.

use std::fmt::Write;
use steelhead_runtime::*;

const RUNTIME_ERROR: &str = "RuntimeError";

pub static RULES: Rules = Rules {
    false_when_empty: Kinds::NUMBER.or(Kinds::STRING).or(Kinds::LIST).or(Kinds::TUPLE),
    bools_equal_numbers: true,
    write_value,
    write_quoted,
    word_fault,
    ..Rules::PLAIN
};

/// These two operators parse, and have no meaning for any operands.
pub static UNARY_PLUS: Builtin =
    Builtin::new("+", 1, 1, |rt, _| Err(rt.error(RUNTIME_ERROR, "unsupported unary operator `+`")));
pub static REMAINDER: Builtin = Builtin::new("%", 2, 2, |rt, operands| {
    Err(rt.fault(Fault::Operands(BinaryOp::Mod, operands[0], operands[1])))
});

fn type_name(value: Value) -> &'static str {
    match value.kind() {
        Kinds::STRING => "str",
        Kinds::BOOL => "bool",
        Kinds::NIL => "NoneType",
        Kinds::LIST => "list",
        Kinds::TUPLE => "tuple",
        _ => "float",
    }
}

fn write_value(_: &Runtime, value: Value, out: &mut String) -> bool {
    out.push_str(match value {
        Value::TRUE => "True",
        Value::FALSE => "False",
        Value::NIL => "None",
        _ => return false,
    });
    true
}

fn write_quoted(rt: &Runtime, text: &str, out: &mut String) -> Result<()> {
    let quote = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    write_between(rt, quote, text, out, |character, out| {
        let is_invisible = character.is_control() || character.is_whitespace() && character != ' ';
        match character {
            '\n' | '\t' | '\r' | '\\' => out.extend(character.escape_default()),
            _ if character == quote => out.extend(['\\', quote]),
            ..='\u{FF}' if is_invisible => _ = write!(out, "\\x{:02x}", character as u32),
            _ if is_invisible => _ = write!(out, "\\u{:04x}", character as u32),
            _ => out.push(character),
        }
    })
}

fn word_fault(rt: &Runtime, fault: &Fault) -> Option<ErrorText> {
    let message = match *fault {
        Fault::Operands(op, left, right) => match (type_name(left), type_name(right)) {
            (name @ ("str" | "float"), other) if name == other => {
                format!("unsupported operator `{}` between two {name} values", op.symbol())
            }
            (left, right) => {
                format!("unsupported binary operation between {left} and {right} types")
            }
        },
        Fault::Operand(_, operand) => {
            format!("unary `-` needs a float, not {}", type_name(operand))
        }
        _ => fault.default_text(rt).message,
    };
    Some(ErrorText::new(RUNTIME_ERROR, message))
}
