//! Bytecode as text, with its source lines.

use super::{Arithmetic, Capture, Function, Op, Operand, Reg};
use std::fmt::{self, Display, Formatter};
use steelhead_runtime::Runtime;

pub struct Listing<'a>(pub &'a Runtime, pub &'a Function);

impl Display for Reg {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "r{}", self.0)
    }
}

impl Display for Operand {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Operand::Reg(reg) => reg.fmt(f),
            Operand::Constant(value) => write!(f, "{value:?}"),
        }
    }
}

impl Display for Listing<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Listing(_, function) = *self;
        writeln!(
            f,
            "function {} ({} parameters, {} registers)",
            function.name(),
            function.info.arity,
            function.info.frame_size
        )?;
        let mut last_line = 0;
        for (index, instr) in (0..).zip(&function.code) {
            let line = function.line(index);
            if std::mem::replace(&mut last_line, line) != line {
                writeln!(f, "      ; {}", function.unit.quote_line(line))?;
            }
            write!(f, "{index:5}   ")?;
            if let Some(dst) = instr.op.destination() {
                write!(f, "{dst} = ")?;
            }
            self.write_op(f, &instr.op)?;
            match instr.op.jump() {
                Some(to) => writeln!(f, " -> {}", to.target(index))?,
                None => writeln!(f)?,
            }
        }
        for handler in &function.handlers {
            writeln!(f, "  catch {:?} in {} -> {}", handler.covers, handler.dst, handler.target)?;
        }
        Ok(())
    }
}

fn list(items: impl Iterator<Item = impl Display>) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

impl Listing<'_> {
    fn write_op(&self, f: &mut Formatter, op: &Op) -> fmt::Result {
        if let Some((op, Arithmetic { left, right, .. })) = op.as_binary() {
            return write!(f, "{left} {} {right}", op.symbol());
        } else if let Some(Arithmetic { left, right, .. }) = op.as_get_index() {
            return write!(f, "{left}[{right}]");
        } else if let Some((test, left, right, _)) = op.as_branch() {
            return write!(
                f,
                "{} {left} {} {right}",
                if test.jump_when { "if" } else { "unless" },
                test.op.symbol()
            );
        }
        let name = |symbol| self.0.symbol_name(symbol);
        match op {
            Op::Move { src, .. } => write!(f, "{src}"),
            Op::Constant { value, .. } => write!(f, "{value:?}"),
            Op::CheckAssigned { reg, name: symbol } => {
                write!(f, "check_assigned {reg} `{}`", name(*symbol))
            }
            Op::Known { kinds, reg } => write!(f, "known {reg}: {kinds:?}"),
            Op::GetGlobal { global, .. } => write!(f, "global {}", global.name),
            Op::SetGlobal { src, global } => write!(f, "global {} = {src}", global.name),
            Op::DefineGlobal { last, src, global } => {
                write!(
                    f,
                    "define {} {} = {src}",
                    if *last { "constant" } else { "global" },
                    global.name
                )
            }
            Op::GetCapture { index, .. } => write!(f, "capture {index}"),
            Op::NewCell { src, .. } => write!(f, "new_cell {src}"),
            Op::GetCell { cell, .. } => write!(f, "*{cell}"),
            Op::SetCell { cell, src } => write!(f, "*{cell} = {src}"),
            Op::Unary { op, src, .. } => write!(f, "{}{src}", op.symbol()),
            Op::MultiplyReduce { reduce, adds, dst, a, b, c, m } => {
                let addend = if *adds { format!(" + {c}") } else { String::new() };
                write!(f, "short_cut {dst} = ({a} * {b}{addend}) {} {m}", reduce.symbol())
            }
            Op::JumpIf { truth, src, .. } => {
                write!(f, "{} {src}", if *truth { "if" } else { "unless" })
            }
            Op::Loop { .. } => write!(f, "loop"),
            Op::ForStep { counter, step, .. } => write!(f, "loop {counter} += {step}"),
            Op::IterateStart { state } => write!(f, "iterate {state}"),
            Op::IterateNext { dst, state, .. } => write!(f, "{dst} = next {state}, at the end"),
            Op::NewList { first, count, .. } => write!(f, "[{}]", list(first.span(*count))),
            Op::NewTuple { first, count, .. } => write!(f, "({})", list(first.span(*count))),
            Op::NewClosure { function, .. } => {
                let captures = function.captures.iter().map(|capture| match capture {
                    Capture::Register(reg) => reg.to_string(),
                    Capture::Inherited(index) => format!("capture {index}"),
                });
                write!(f, "closure {} [{}]", function.name(), list(captures))
            }
            Op::Unpack { src, first, count } => write!(f, "({}) = {src}", list(first.span(*count))),
            Op::SetIndex { container, index, src } => write!(f, "{container}[{index}] = {src}"),
            Op::GetProperty { receiver, site, .. } => write!(f, "{receiver}.{}", name(site.name)),
            Op::SetProperty { receiver, src, site } => {
                write!(f, "{receiver}.{} = {src}", name(site.name))
            }
            Op::SuperMethod { superclass, name: symbol, .. } => {
                write!(f, "method {} of {superclass}", name(*symbol))
            }
            Op::Call { base, count, .. } => {
                write!(f, "{base}({})", list(base.plus(1).span(*count)))
            }
            Op::Invoke { base, count, site, .. } => {
                write!(
                    f,
                    "{}.{}({})",
                    base.plus(1),
                    name(site.name),
                    list(base.plus(2).span(count - 1))
                )
            }
            Op::Builtin { first, count, builtin, .. } => {
                write!(f, "builtin {}({})", builtin.name, list(first.span(*count)))
            }
            Op::Return { src } => write!(f, "return {src}"),
            _ => write!(f, "jump"),
        }
    }
}
