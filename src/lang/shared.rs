//! Pieces of meaning that several languages have in common.

use std::fmt::Write;
use steelhead_runtime::{Builtin, Effects, Kinds, Result, Runtime, Value, ops};

/// Prints one value on a line of its own.
pub static PRINT: Builtin =
    Builtin::new("print", 1, 1, print_line).effects(Effects::Outside).returns(Kinds::NIL);

fn print_line(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    let mut line = ops::to_string(rt, arguments[0])?;
    line.push('\n');
    rt.print(&line).map(|()| Value::NIL)
}

/// Writes the shortest digits that read back as a finite `number`, with no `.0` after a whole one.
pub fn write_bare_number(number: f64, out: &mut String) {
    let is_moderate = number == 0.0 || (1e-7..1e21).contains(&number.abs());
    _ = if is_moderate { write!(out, "{number}") } else { write!(out, "{number:e}") };
}
