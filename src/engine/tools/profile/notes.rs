//! Says in the script's own terms what kept its hot code slow.

use super::sampler::Tier;
use super::{Costs, Note, Split};
use crate::bytecode::{CallTarget, Function, Instr, Op, Operand, PropertySite, Reg};
use crate::jit::{Event, EventKind};
use std::collections::BTreeMap;
use std::time::Duration;
use steelhead_runtime::{Kinds, Native};

/// Code is worth a note if it takes at least one part in this many of the run.
const HOT_SHARE: u32 = 50;
/// A line's own costs are worth a note from one part in this many.
const COSTLY_SHARE: u32 = 10;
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
            EventKind::Compiled { .. } => {}
        }
    }
    for (index, instr) in (0..).zip(&function.code) {
        let site = Site { function, index, instr };
        let time = costs.by_line.get(&function.line(index)).copied().unwrap_or_default();
        let exit = exits.get(&index);
        let is_hot = time.sum() >= run / HOT_SHARE;
        let finding = site.mixed_types().or_else(|| site.many_targets());
        match (finding, exit) {
            (Some(finding), Some(exits)) => say(index, finding + &recompiled(events, exits.len())),
            (Some(finding), None) if is_hot => say(index, finding),
            (None, Some(reasons)) if is_hot => {
                let suffix = recompiled(events, reasons.len());
                say(index, format!("native code gave up here ({}){suffix}", reasons[0]));
            }
            _ => site.own_cost(time, run).into_iter().for_each(|text| say(index, text)),
        }
    }
    let file = &function.unit.source.name;
    let notes = by_line.into_iter().flat_map(|(line, texts)| {
        texts.into_iter().map(move |text| Note { file: file.clone(), line, text })
    });
    notes.collect()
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
            let (count, most) = (site.shape_count(), PropertySite::MOST_SHAPES);
            let text =
                format!("{what} sees {count} classes or sets of fields; up to {most} are fast");
            site.is_megamorphic().then_some(text)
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

    /// What the line itself spends outside the script's code.
    fn own_cost(&self, line: Split, run: Duration) -> Option<String> {
        let is_costly = |tier: Tier| line.0[tier as usize] >= run / COSTLY_SHARE;
        if is_costly(Tier::Collector) {
            return Some("what is allocated here keeps the collector busy".into());
        }
        let builtin = match &self.instr.op {
            Op::Call { target, .. } => match target.get() {
                CallTarget::Value(callee) => callee.cast::<Native>().map(Native::builtin),
                _ => None,
            },
            Op::Invoke { site, .. } => site.builtin.get().map(|(_, builtin)| builtin),
            _ => None,
        };
        let builtin = builtin.filter(|builtin| builtin.intrinsic.is_none())?;
        is_costly(Tier::Runtime).then(|| {
            format!("this calls the built-in `{}`, which compiling cannot speed up", builtin.name)
        })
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
