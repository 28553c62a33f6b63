//! Says in the script's own terms what kept its hot code slow.

use super::sampler::Tier;
use super::{Costs, Note};
use crate::bytecode::{CallTarget, Function, Instr, Op, Operand, PropertySite, Reg};
use crate::ir::ExitReason;
use crate::jit::{Event, EventKind};
use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;
use steelhead_runtime::{BinaryOp, Builtin, Intrinsic, Kinds, Native};

/// Code is worth a note if it takes at least one part in this many of the run.
const HOT_SHARE: u32 = 50;
/// A line's own costs are worth a note from one part in this many.
const COSTLY_SHARE: u32 = 20;
/// How far back to look for the instruction that filled a temporary register.
const LOOK_BACK: u32 = 8;

const KIND_WORDS: &[(Kinds, &str)] = &[
    (Kinds::I64, "an int"),
    (Kinds::BIG_INT, "an int beyond 64 bits"),
    (Kinds::FLOAT, "a float"),
    (Kinds::STRING, "a string"),
    (Kinds::BOOL, "a bool"),
    (Kinds::LIST, "a list"),
    (Kinds::TUPLE, "a tuple"),
    (Kinds::MAP, "a map"),
    (Kinds::NIL, "nil"),
];

/// Reaching code that had not run yet is left out: it happens to every script, and only once.
const EXIT_WORDS: &[(ExitReason, &str)] = &[
    (ExitReason::Type, "a value here changed its type"),
    (ExitReason::LoopEntry(0), "a variable of this loop changed its type"),
    (ExitReason::Overflow, "an int here outgrew its usual size"),
    (ExitReason::Bounds, "an index here was negative or out of range"),
    (ExitReason::Shape, "an object here had a new class or set of fields"),
    (ExitReason::Form, "a list here held another type of item"),
    (ExitReason::CallTarget, "this call went to a new function"),
    (ExitReason::Argument, "an argument here changed its type"),
    (ExitReason::Result, "this call gave another type of result"),
    (ExitReason::Operand, "an operand here was unusual, as a zero divisor is"),
];

const NEW_OBJECTS: &str = "memory for new objects";
const UNUSUAL_OPERANDS: &str = "operations that have no fast path for these types";

pub(super) fn explain(
    function: &Function,
    events: &[Event],
    costs: &Costs,
    run: Duration,
) -> Vec<Note> {
    if costs.whole.sum() < run / HOT_SHARE {
        return Vec::new();
    }
    let mut by_line = BTreeMap::<usize, Vec<String>>::new();
    let mut say = |instruction: u32, text: String| {
        let said = by_line.entry(function.line(instruction)).or_default();
        if !said.contains(&text) {
            said.push(text);
        }
    };
    let mut exits = BTreeMap::<u32, Vec<&str>>::new();
    for event in events {
        match event.kind {
            EventKind::Exit { reason, .. } => {
                exits.entry(event.instruction).or_default().push(reason)
            }
            EventKind::TooLarge => say(event.instruction, too_large(function)),
            EventKind::Compiled { .. } | EventKind::NotVectorised(_) => {}
        }
    }
    let mut work = BTreeMap::<usize, Vec<String>>::new();
    for (index, instr) in (0..).zip(&function.code) {
        let (site, line) = (Site { function, index, instr }, function.line(index));
        let is_hot = costs.by_line.get(&line).is_some_and(|time| time.sum() >= run / HOT_SHARE);
        let reasons = exits.get(&index).map_or(&[][..], Vec::as_slice);
        let finding = site.mixed_types().or_else(|| site.many_targets());
        let finding = finding.or_else(|| reasons.iter().find_map(|reason| exit_words(reason)));
        if let Some(finding) = finding.filter(|_| is_hot || !reasons.is_empty()) {
            say(index, finding + &recompiled(events, reasons.len()));
        }
        let known = work.entry(line).or_default();
        for found in [site.helper_work(), site.growth()] {
            known.extend(found.filter(|more| is_hot && !known.contains(more)));
        }
    }
    for (line, time) in &costs.by_line {
        let is_costly = |tier: Tier| time.0[tier as usize] >= run / COSTLY_SHARE;
        let said = by_line.entry(*line).or_default();
        let work = work.remove(line).unwrap_or_default();
        if is_costly(Tier::Runtime) && said.is_empty() {
            let work = if work.is_empty() { UNUSUAL_OPERANDS.into() } else { work.join(", ") };
            said.push(format!("the runtime spends its time on {work}"));
        }
        if is_costly(Tier::Collector) {
            said.push("what is allocated here keeps the collector busy".into());
        }
    }
    // These come last, since anything else that was found costs more.
    for event in events {
        if let EventKind::NotVectorised(obstacle) = event.kind
            && is_hot_loop(function, event.instruction, costs, run)
        {
            let text = format!("this loop is not vectorised, because {}", obstacle.words());
            let said = by_line.entry(function.line(event.instruction)).or_default();
            said.extend(Some(text).filter(|text| !said.contains(text)));
        }
    }
    let file = &function.unit.source.name;
    let notes = by_line.into_iter().flat_map(|(line, texts)| {
        texts.into_iter().map(move |text| Note { file: file.clone(), line, text })
    });
    notes.collect()
}

fn is_hot_loop(function: &Function, header: u32, costs: &Costs, run: Duration) -> bool {
    let Some(found) = function.loop_at(header) else { return false };
    let lines: BTreeSet<usize> = found.instructions().map(|index| function.line(index)).collect();
    let times = lines.iter().filter_map(|line| costs.by_line.get(line));
    times.map(|time| time.0[Tier::Native as usize]).sum::<Duration>() >= run / COSTLY_SHARE
}

fn exit_words(reason: &str) -> Option<String> {
    let known = EXIT_WORDS.iter().find(|(known, _)| known.name() == reason);
    known.map(|(_, words)| (*words).to_owned())
}

fn too_large(function: &Function) -> String {
    format!("`{}` is too large to compile whole, so only its hot loops are", function.name())
}

fn recompiled(events: &[Event], exits: usize) -> String {
    let compilations =
        events.iter().filter(|event| matches!(event.kind, EventKind::Compiled { .. })).count();
    // A function with no compilations of its own was inlined in others.
    match if compilations == 0 { exits } else { exits.min(compilations - 1) } {
        0 => String::new(),
        1 => "; recompiled once".to_owned(),
        times => format!("; recompiled {times} times"),
    }
}

struct Site<'a> {
    function: &'a Function,
    index: u32,
    instr: &'a Instr,
}

impl Site<'_> {
    fn mixed_types(&self) -> Option<String> {
        let (op, feedback) = (&self.instr.op, &self.instr.feedback);
        let arithmetic = op.as_binary().map(|(op, operands)| (op, operands.left, operands.right));
        let comparison = op.as_branch().map(|(test, left, right, _)| (test.op, left, right));
        let (operator, left, right) =
            arithmetic.or(comparison).filter(|(operator, ..)| !operator.is_equality())?;
        let (left_kinds, right_kinds) = feedback.number_kinds();
        let sides = [("left", Operand::Reg(left), left_kinds), ("right", right, right_kinds)];
        sides.into_iter().find_map(|(side, operand, kinds)| {
            let Operand::Reg(reg) = operand else { return None };
            let name = self.name_of(reg).map(|name| format!("`{name}`"));
            let name = name.unwrap_or_else(|| format!("the {side} of `{}`", operator.symbol()));
            let seen = KIND_WORDS.iter().filter(|(kind, _)| kinds.intersects(*kind));
            match seen.map(|(_, word)| *word).collect::<Vec<_>>()[..] {
                _ if kinds.intersects(Kinds::BIG_INT) => {
                    Some(format!("{name} grew beyond 64 bits, and big ints are slow"))
                }
                [ref others @ .., last] if !others.is_empty() => {
                    Some(format!("{name} was sometimes {} and sometimes {last}", others.join(", ")))
                }
                _ => None,
            }
        })
    }

    fn many_targets(&self) -> Option<String> {
        let classes = |what: String, site: &PropertySite| {
            let (count, mut members) = (site.shape_count(), Vec::new());
            for case in site.cases() {
                if !members.contains(&case.member) {
                    members.push(case.member);
                }
            }
            let text =
                format!("{what} sees {count} classes or sets of fields, and must tell them apart");
            (members.len() > PropertySite::MOST_SHAPES).then_some(text)
        };
        match &self.instr.op {
            Op::Invoke { site, .. } => classes("this call".into(), site),
            Op::GetProperty { site, .. } | Op::SetProperty { site, .. } => {
                classes("this field access".into(), site)
            }
            Op::Call { target, .. } if target.get() == CallTarget::Many => {
                Some("this call goes to several functions, so none is inlined".into())
            }
            _ => None,
        }
    }

    /// What this instruction has left to the runtime's helpers.
    fn helper_work(&self) -> Option<String> {
        const LOOKUPS: &str = "looking up a map's keys";
        const STRINGS: &str = "building strings";
        let (op, feedback) = (&self.instr.op, &self.instr.feedback);
        let (left, right) = feedback.kinds((Kinds::NONE, Kinds::NONE));
        let of_builtin = |builtin: &Builtin| match builtin.intrinsic {
            Some(Intrinsic::MapGet) => Some(LOOKUPS.into()),
            Some(Intrinsic::Column(_)) => Some("copying what a loop may change".into()),
            Some(Intrinsic::ListPush) => Some("growing a list".into()),
            Some(
                Intrinsic::Float1(_) | Intrinsic::Float2(_) | Intrinsic::Power | Intrinsic::Rows(_),
            )
            | None => Some(format!("the built-in `{}`", builtin.name)),
            Some(_) => None,
        };
        let work = match op {
            Op::Call { target, .. } => match target.get() {
                CallTarget::Value(callee) => match callee.cast::<Native>() {
                    Some(native) => return of_builtin(native.builtin()),
                    None if callee.is(Kinds::CLASS) => NEW_OBJECTS,
                    None => return None,
                },
                _ => return None,
            },
            Op::Invoke { site, .. } => return of_builtin(site.builtin.get()?.1),
            Op::Builtin { builtin, .. } => match builtin.name {
                "interpolate" => STRINGS,
                "slice" => "copying slices",
                "new_map" => NEW_OBJECTS,
                _ => return of_builtin(builtin),
            },
            Op::NewList { .. } | Op::NewTuple { .. } | Op::NewClosure { .. } => NEW_OBJECTS,
            Op::GetIndex(_) | Op::GetIndexK(_) | Op::SetIndex { .. }
                if left.intersects(Kinds::MAP) =>
            {
                LOOKUPS
            }
            _ => match op.as_binary()?.0 {
                BinaryOp::In if right.intersects(Kinds::MAP) => LOOKUPS,
                BinaryOp::In => "searching with `in`",
                BinaryOp::Add | BinaryOp::Mul if left.intersects(Kinds::STRING) => STRINGS,
                BinaryOp::Add | BinaryOp::Mul if left.intersects(Kinds::LIST | Kinds::TUPLE) => {
                    "building sequences"
                }
                _ => return None,
            },
        };
        Some(work.into())
    }

    /// A store in a map also leaves it to the runtime to make room for new keys.
    fn growth(&self) -> Option<String> {
        let (target, _) = self.instr.feedback.kinds((Kinds::NONE, Kinds::NONE));
        let is_store = matches!(self.instr.op, Op::SetIndex { .. });
        (is_store && target.intersects(Kinds::MAP)).then(|| "growing a map".into())
    }

    /// The variable whose value is in `reg`.
    fn name_of(&self, reg: Reg) -> Option<&str> {
        let earlier = self.index.saturating_sub(LOOK_BACK)..self.index;
        let mut ops = earlier.rev().map(|index| &self.function.instr(index).op);
        let name = match self.function.local(reg, self.index) {
            Some(local) => &local.name,
            None => match ops.find(|op| op.destination() == Some(reg))? {
                Op::GetGlobal { global, .. } => &global.name,
                Op::Move { src, .. } | Op::GetCell { cell: src, .. } => {
                    &self.function.local(*src, self.index)?.name
                }
                _ => return None,
            },
        };
        // A front end may mark its names to keep them apart from its own.
        Some(name.trim_start_matches('$'))
    }
}
