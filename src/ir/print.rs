//! The IR as text. Addresses are left out, so the text is the same in every run.

use super::helpers::Helper;
use super::*;
use rustc_hash::FxHashMap;
use std::fmt::{self, Display, Formatter, Write};
use steelhead_runtime::{Builtin, Kinds, Runtime, Value};

impl Display for Id {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "v{}", self.0)
    }
}

impl Display for BlockId {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "b{}", self.0)
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self.rep {
            Rep::Int => f.write_str(if self.kinds == Kinds::INLINE_INT { "i48" } else { "i64" }),
            Rep::Unsigned => f.write_str("u64"),
            Rep::Vector(lanes) => f.write_str(&format!("{lanes:?}").to_lowercase()),
            Rep::Float => f.write_str("f64"),
            Rep::Bool => f.write_str("bool"),
            Rep::Object => write!(f, "&{:?}", self.kinds),
            Rep::Raw => f.write_str("address"),
            _ => write!(f, "[{:?}]", self.kinds),
        }
    }
}

/// With the numbers that the graph uses, and without source lines, so any thread may do it.
impl Display for Graph {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        Printer { graph: self, rt: None, numbers: FxHashMap::default(), last_line: None }.graph(f)
    }
}

impl Graph {
    /// With source lines, and values numbered in order. `rt` is that of the graph's functions.
    pub fn listing(&self, rt: &Runtime) -> String {
        let defined = self
            .order
            .iter()
            .flat_map(|&block| self[block].params.iter().chain(&self[block].insts));
        let numbers = defined
            .filter(|&&id| has_result(&self[id]))
            .zip(0..)
            .map(|(&id, number)| (id, Id(number)))
            .collect();
        let mut text = String::new();
        _ = Printer { graph: self, rt: Some(rt), numbers, last_line: None }.graph(&mut text);
        text
    }
}

struct Printer<'a> {
    graph: &'a Graph,
    rt: Option<&'a Runtime>,
    numbers: FxHashMap<Id, Id>,
    last_line: Option<String>,
}

fn has_result(inst: &Inst) -> bool {
    inst.ty.rep != Rep::Nothing && !(inst.op == Op::Guard && inst.args[0] == inst.args[1])
}

/// `FloorDiv` as `floor_div`.
fn words(name: impl fmt::Debug) -> String {
    let name = format!("{name:?}");
    let name =
        name.split(|character: char| !character.is_alphanumeric()).next().unwrap_or_default();
    let spaced = name.chars().enumerate().flat_map(|(at, letter)| {
        (at > 0 && letter.is_uppercase()).then_some('_').into_iter().chain([letter])
    });
    spaced.collect::<String>().to_lowercase()
}

impl Printer<'_> {
    fn graph(&mut self, out: &mut impl Write) -> fmt::Result {
        let graph = self.graph;
        for &block in &graph.order {
            let params: Vec<_> = graph[block]
                .params
                .iter()
                .map(|&param| format!("{}: {}", self.value(param), graph[param].ty))
                .collect();
            let note =
                if graph.loops.iter().any(|found| found.header == block) { "  ; loop" } else { "" };
            writeln!(out, "{block}({}):{note}", params.join(", "))?;
            for &id in &graph[block].insts {
                self.source_line(out, graph[id].site)?;
                self.instruction(out, id)?;
            }
            match &graph[block].terminator {
                Terminator::Jump(target, args) => {
                    writeln!(out, "    jump {target}({})", self.values(args))
                }
                Terminator::Branch(condition, [yes, no]) => {
                    writeln!(out, "    if {} then {yes} else {no}", self.value(*condition))
                }
                Terminator::Attempt([next, fallback]) => {
                    writeln!(out, "    attempt {next} or else {fallback}")
                }
                Terminator::Exit(exit, _) if graph.gives_up(Some(*exit)) => {
                    writeln!(out, "    give up")
                }
                Terminator::Return(value) => writeln!(out, "    return {}", self.value(*value)),
                Terminator::Exit(exit, _) => {
                    let values: Vec<Id> = graph[exit.state].values().collect();
                    writeln!(
                        out,
                        "    exit ({}) with [{}]",
                        exit.reason.name(),
                        self.values(&values)
                    )
                }
                Terminator::Unreachable => writeln!(out, "    unreachable"),
            }?;
        }
        Ok(())
    }

    fn instruction(&self, out: &mut impl Write, id: Id) -> fmt::Result {
        let inst = &self.graph[id];
        let (name, args) = match (inst.op, &inst.args[..]) {
            (Op::Guard, [_, condition]) if !has_result(inst) => {
                (self.op(inst.op), std::slice::from_ref(condition))
            }
            (Op::Call(Callee::Helper(Helper::Builtin, _)), [builtin, args @ ..]) => {
                let address = self.graph.const_bits(*builtin).unwrap_or_default() as *const Builtin;
                // SAFETY: this operand is the address of a built-in, and those are static.
                let builtin = unsafe { address.as_ref() };
                (format!("call.{}", builtin.map_or("builtin", |builtin| builtin.name)), args)
            }
            (
                Op::Call(
                    Callee::Script
                    | Callee::Typed
                    | Callee::Helper(Helper::Generic | Helper::Binary, _),
                ),
                [_, args @ ..],
            ) => (self.op(inst.op), args),
            (op, args) => (self.op(op), args),
        };
        let result = if has_result(inst) {
            format!("{}: {} = ", self.value(id), inst.ty)
        } else {
            String::new()
        };
        let check = inst.exit.filter(|exit| !exit.reason.is_failure());
        let check = match check {
            Some(_) if self.graph.gives_up(check) => "  else give up".into(),
            Some(exit) => format!("  else exit ({})", exit.reason.name()),
            None => String::new(),
        };
        writeln!(out, "    {result}{}{check}", format!("{name} {}", self.values(args)).trim_end())
    }

    fn source_line(&mut self, out: &mut impl Write, site: SiteId) -> fmt::Result {
        let Some(_) = self.rt else { return Ok(()) };
        // SAFETY: a runtime cannot leave its thread, and the caller gave that of these functions.
        let line = unsafe { self.graph[site].quote_line() };
        if self.last_line.as_ref() != Some(&line) {
            writeln!(out, "  ; {line}")?;
        }
        self.last_line = Some(line);
        Ok(())
    }

    fn values(&self, values: &[Id]) -> String {
        values.iter().map(|&value| self.value(value)).collect::<Vec<_>>().join(", ")
    }

    fn value(&self, value: Id) -> String {
        let inst = &self.graph[value];
        match (inst.op, inst.ty.rep) {
            (Op::Const(bits), Rep::Int) => (bits as i64).to_string(),
            (Op::Const(bits), Rep::Unsigned) => format!("{bits:#x}"),
            (Op::Const(bits), Rep::Float) => format!("{:?}", f64::from_bits(bits)),
            (Op::Const(bits), Rep::Bool) => (bits != 0).to_string(),
            (Op::Const(_), Rep::Raw) => "<address>".into(),
            (Op::Const(_), Rep::Object) => format!("<{:?}>", inst.ty.kinds),
            (Op::Const(bits), _) if bits == Value::THROWN.bits() => "thrown".into(),
            (Op::Const(_), _) => format!("{:?}", inst.ty.kinds),
            (op, _) if op.is_floating() => format!("{}({})", words(op), self.values(&inst.args)),
            (Op::Exact(_) | Op::Column(_), _) if self.graph.virtual_objects.contains(&value) => {
                format!("virtual {}({})", self.op(inst.op), self.values(&inst.args))
            }
            _ if self.graph.virtual_objects.contains(&value) => {
                format!("virtual {:?}({})", inst.ty.kinds, self.values(&inst.args))
            }
            _ => self.numbers.get(&value).unwrap_or(&value).to_string(),
        }
    }

    fn op(&self, op: Op) -> String {
        let detail = match op {
            Op::Int(op) => return words(op),
            Op::Call(Callee::Helper(helper, _)) => words(helper),
            Op::Float(op) | Op::Compare(op) | Op::Logic(op) | Op::Exact(op) => words(op),
            Op::CheckFits(fit) => words(fit),
            Op::CheckForm(forms) => format!("{forms:?}"),
            Op::Suits(form) | Op::Repeat(form) => words(form),
            Op::Column(column) => words(column),
            Op::Call(Callee::Typed) => "typed".into(),
            Op::Vector(VectorOp::Int(op)) => words(op),
            Op::Vector(VectorOp::Float(op)) => words(op),
            Op::Vector(VectorOp::FloatUnary(op)) => words(op),
            Op::Vector(VectorOp::Compare(op)) => format!("compare.{}", words(op)),
            Op::Vector(VectorOp::Lane(lane)) => format!("lane.{lane}"),
            Op::Vector(VectorOp::Fold(fold)) => format!("fold.{}", words(fold)),
            Op::Vector(VectorOp::Widen { upper }) => {
                format!("widen.{}", if upper { "upper" } else { "lower" })
            }
            Op::Vector(op) => words(op),
            Op::FloatUnary(op) => return format!("float.{}", words(op)),
            Op::Input(index) => index.to_string(),
            Op::IsKind(kinds) => format!("{kinds:?}"),
            Op::CheckShape { shape, exact } => {
                format!("{}{}", if exact { "exactly_" } else { "" }, shape.id())
            }
            Op::Load(access) | Op::Store(access) => match (access.memory, self.rt) {
                (Memory::Field(name), Some(rt)) => format!("field.{}", rt.symbol_name(name)),
                (Memory::ListItem(form), _) if access.offset == 0 => {
                    format!("item.{}", words(form))
                }
                (Memory::ListItem(form), _) => format!("item.{}{:+}", words(form), access.offset),
                (memory, _) if access.offset == 0 => words(memory),
                (memory, _) => format!("{}{:+}", words(memory), access.offset),
            },
            _ => return words(op),
        };
        format!("{}.{detail}", words(op))
    }
}
