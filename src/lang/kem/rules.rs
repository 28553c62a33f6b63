//! kem's values: Python's numbers, with bools among them, and a `+` that turns anything into text.

use steelhead_runtime::*;

pub const RUNTIME_ERROR: &str = "RuntimeError";

pub static RULES: Rules = Rules {
    false_when_empty: Kinds::NUMBER.or(Kinds::STRING),
    bools_equal_numbers: true,
    mixed_numbers: MixedNumbers::Exact,
    mixed_binary,
    mixed_unary: |rt, op, operand| as_number(operand).map(|it| ops::unary(rt, op, it)).transpose(),
    write_value,
    word_fault,
    ..Rules::PLAIN
};

/// It may change anything, since the host's stream may call the script.
pub static INPUT: Builtin = Builtin::new("bapu tame bolo", 0, 0, |rt, _| {
    rt.read_line()?.map_or(Ok(Value::NIL), |line| rt.string(&line))
})
.returns(Kinds::STRING.or(Kinds::NIL));

/// `(value, message)`: fails once the value has been evaluated.
pub static FAIL: Builtin = Builtin::new("fail", 2, 2, |rt, arguments| {
    Err(rt.error(RUNTIME_ERROR, ops::to_string(rt, arguments[1])?))
});

fn as_number(value: Value) -> Option<Value> {
    match value.as_bool() {
        Some(truth) => Some(Value::small(truth.into())),
        None => value.is(Kinds::NUMBER).then_some(value),
    }
}

fn mixed_binary(rt: &Runtime, op: BinaryOp, left: Value, right: Value) -> Result<Option<Value>> {
    match (left.cast::<Str>(), right.cast::<Str>()) {
        (None, None) => {
            let numbers = as_number(left).zip(as_number(right));
            numbers.map(|(left, right)| ops::binary(rt, op, left, right)).transpose()
        }
        _ if op == BinaryOp::Add => Ok(Some(ops::concatenate(rt, &[left, right])?.into())),
        (Some(left), Some(right)) if op.is_ordering() => {
            Ok(Some(op.holds(Some(left.compare(right))).into()))
        }
        _ => Ok(None),
    }
}

fn write_value(_: &Runtime, value: Value, out: &mut String) -> bool {
    out.push_str(match value {
        Value::TRUE => "bhai chhe",
        Value::FALSE => "bhai nathi",
        Value::NIL => "none",
        _ => return false,
    });
    true
}

fn word_fault(rt: &Runtime, fault: &Fault) -> Option<ErrorText> {
    let type_name = |value: Value| match value.kind() {
        Kinds::NIL => "none".to_owned(),
        Kinds::STRING => "str".to_owned(),
        _ => ops::type_name(rt, value),
    };
    let default = fault.default_text(rt);
    let message = match *fault {
        Fault::Operands(op, left, right) => {
            format!(
                "cannot apply `{}` to {} and {}",
                op.symbol(),
                type_name(left),
                type_name(right)
            )
        }
        Fault::Operand(_, operand) => format!("cannot apply `-` to {}", type_name(operand)),
        Fault::DivisionByZero(BinaryOp::Mod) => "modulo by zero".to_owned(),
        _ => default.message,
    };
    Some(ErrorText { kind: RUNTIME_ERROR, message, ..default })
}
