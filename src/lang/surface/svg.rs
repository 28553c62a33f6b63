//! `draw()`: a shape as an SVG file.

use super::errors::Error;
use super::shapes::Shape;
use super::types::Base;
use std::cell::Cell;
use std::fmt::Write;
use steelhead_runtime::{Builtin, Effects, Kinds, Permission, Result, Runtime, Value, ops, reason};

/// `(shape, the file's name without number or extension)`.
pub static DRAW: Builtin =
    Builtin::new("draw", 2, 2, draw).effects(Effects::Outside).returns(Kinds::NIL);

const START: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="800" height="600" viewBox="0 0 800 600" stroke-width="2" stroke-linecap="round">
  <rect width="800" height="600" fill="white"/>
"#;

#[derive(Default)]
struct Drawings(Cell<u64>);

fn draw(rt: &Runtime, arguments: &[Value]) -> Result<Value> {
    rt.require(Permission::Files)?;
    let mut svg = START.to_owned();
    write_shape(rt, Shape::new(rt, arguments[0])?, &mut svg)?;
    svg.push_str("</svg>\n");

    let Drawings(count) = &*rt.state();
    count.set(count.get() + 1);
    let stem = ops::to_string(rt, arguments[1])?;
    let name = match count.get() {
        1 => format!("{stem}.svg"),
        number => format!("{stem}-{number}.svg"),
    };
    std::fs::write(&name, svg)
        .map_err(|error| rt.error("IOError", format!("cannot write {name}: {}", reason(&error))))?;
    rt.print_error(&format!("wrote {name}\n")).map(|()| Value::NIL)
}

fn write_shape(rt: &Runtime, shape: Shape, svg: &mut String) -> Result<()> {
    /// Four coordinates, which are written without an exponent, and the words round them.
    const LONGEST_LINE: usize = 1500;
    rt.check_stack()?;
    rt.make_room_for_text(svg, LONGEST_LINE)?;
    let color =
        || shape.color().map(|[red, green, blue]| format!("#{red:02x}{green:02x}{blue:02x}"));
    let finite = |position: [f64; 2]| match position {
        [x, y] if x.is_finite() && y.is_finite() => Ok([x, y]),
        _ => Err(rt.error(Error::MethodArgument.name(), "cannot draw a point that is not finite")),
    };
    match shape.base {
        Base::Point => {
            let [x, y] = finite(shape.position()?)?;
            _ = writeln!(svg, r#"  <circle cx="{x}" cy="{y}" r="3" fill="{}"/>"#, color()?);
        }
        Base::Section => {
            let [first, second] = shape.ends()?;
            let ([x1, y1], [x2, y2], color) = (finite(first)?, finite(second)?, color()?);
            _ = writeln!(
                svg,
                r#"  <line x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}" stroke="{color}"/>"#
            );
        }
        _ => {
            for item in shape.items()?.iter(rt) {
                write_shape(rt, Shape::new(rt, item)?, svg)?;
            }
        }
    }
    Ok(())
}
