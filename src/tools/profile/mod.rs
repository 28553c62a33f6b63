//! Where a run's time went, by function and by line.

mod notes;
mod sampler;

use super::reason;
use crate::bytecode::{Function, Instr, Origin};
use crate::engine::session::{Extent, Session};
use crate::engine::{Engine, Error, ErrorKind, Script};
use crate::jit::{Event, EventKind};
use rustc_hash::FxHashMap;
use sampler::{Recording, Sample};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::{Duration, Instant};

/// Time in the interpreter, in native code, in the runtime's helpers and in the collector.
#[derive(Clone, Copy, Default)]
pub struct Split(pub [Duration; 4]);

/// Lists are sorted with the costliest first.
#[derive(Default)]
pub struct Profile {
    /// How the script ended, if not well.
    pub error: Option<Error>,
    pub elapsed: Duration,
    pub samples: u64,
    pub total: Split,
    pub functions: Vec<FunctionCost>,
    pub lines: Vec<LineCost>,
    pub notes: Vec<Note>,
    /// Calls from the outermost, as `name (file:line)`.
    pub stacks: BTreeMap<Vec<String>, Duration>,
    pub timeline: Vec<Split>,
    pub timeline_step: Duration,
    /// In the order that they happened.
    pub compilations: Vec<Compilation>,
}

pub struct FunctionCost {
    pub name: String,
    pub file: String,
    pub line: usize,
    /// Its own, without what it calls.
    pub time: Split,
    /// Of the function and of its loops.
    pub compilations: usize,
}

pub struct LineCost {
    pub file: String,
    pub line: usize,
    pub text: String,
    pub time: Split,
}

pub struct Note {
    pub file: String,
    pub line: usize,
    pub text: String,
}

pub struct Compilation {
    pub at: Duration,
    pub time: Duration,
    pub function: String,
    pub line: usize,
    pub is_loop: bool,
}

impl Split {
    pub fn sum(self) -> Duration {
        self.0.iter().sum()
    }

    fn add(&mut self, other: Split) {
        self.0.iter_mut().zip(other.0).for_each(|(time, more)| *time += more);
    }
}

/// Fails only if the script cannot start.
pub fn profile(engine: &Engine, script: &Script) -> Result<Profile, Error> {
    let session = &engine.session;
    let top_level = session
        .perform(|| session.accept(script, &session.translate_as(script, Extent::Program)?))??;
    let start = Instant::now();
    let run = || (session.perform(|| session.run_file(&top_level).map(drop)), start.elapsed());
    let recorded =
        session.enter(|| sampler::record(&session.machine, session.jit.code_hull(), run))?;
    let ((result, elapsed), recording) = recorded.map_err(|error| {
        let message = format!("cannot start the profiler's thread: {}", reason(&error));
        Error::of_kind(ErrorKind::OutOfMemory, message)
    })?;
    let profile = session.enter(|| Code::of(session).summarise(recording, start))?;
    Ok(Profile { error: result.err(), elapsed, ..profile })
}

/// An index into [`Code::functions`].
type FunctionId = usize;

/// Gives addresses their meaning.
struct Code<'a> {
    session: &'a Session,
    /// Sorted by the address of their instructions.
    functions: Vec<Rc<Function>>,
    by_address: FxHashMap<usize, FunctionId>,
    events: FxHashMap<FunctionId, Vec<Event>>,
}

#[derive(Default)]
struct Costs {
    whole: Split,
    by_line: BTreeMap<usize, Split>,
}

impl Code<'_> {
    fn of(session: &Session) -> Code<'_> {
        let mut functions = session.machine.functions();
        functions.sort_by_key(|function| function.code.as_ptr());
        let addresses = functions.iter().map(|function| Rc::as_ptr(function) as usize);
        let by_address: FxHashMap<_, _> = addresses.zip(0..).collect();
        let mut code = Code { session, functions, by_address, events: FxHashMap::default() };
        for mut event in session.jit.events() {
            let id = code.by_address[&(event.function as usize)];
            let (seen, instruction) = code.as_seen((id, event.instruction));
            let is_twin = matches!(code.functions[id].origin, Origin::TwinFor(_));
            match &mut event.kind {
                EventKind::Compiled { is_loop, .. } => *is_loop |= is_twin,
                EventKind::NotVectorised(_) if is_twin => continue,
                _ => {}
            }
            code.events.entry(seen).or_default().push(Event { instruction, ..event });
        }
        code
    }

    fn events_of(&self, id: FunctionId) -> &[Event] {
        self.events.get(&id).map_or(&[], Vec::as_slice)
    }

    fn at_native(&self, address: usize) -> Option<(FunctionId, u32)> {
        let (function, instruction) = self.session.jit.locate(address)?;
        Some((*self.by_address.get(&(function as usize))?, instruction))
    }

    fn at_position(&self, address: usize) -> Option<(FunctionId, u32)> {
        let instr = address as *const Instr;
        let after = self.functions.partition_point(|function| function.code.as_ptr() <= instr);
        let (id, function) = after.checked_sub(1).map(|id| (id, &self.functions[id]))?;
        function.code.as_ptr_range().contains(&instr).then(|| (id, function.index_of(instr)))
    }

    /// A copy counts as its original, and a built-in's twin as the call of it.
    fn as_seen(&self, (id, instruction): (FunctionId, u32)) -> (FunctionId, u32) {
        let seen = match self.functions[id].origin {
            Origin::Source => None,
            Origin::CopyOf(original) => {
                self.by_address.get(&(original as usize)).map(|&id| (id, instruction))
            }
            Origin::TwinFor(call) => self.at_position(call as usize).map(|call| self.as_seen(call)),
        };
        seen.unwrap_or((id, instruction))
    }

    /// The calls from the outermost, and the innermost one's instruction if that is known.
    fn resolve(&self, sample: &Sample) -> (Vec<FunctionId>, Option<u32>) {
        let interpreted = sample.interpreted.iter().rev();
        let mut calls: Vec<_> =
            interpreted.filter_map(|address| self.by_address.get(address).copied()).collect();
        let native = sample.native.iter().rev().filter_map(|&address| self.at_native(address));
        let places = native.chain(self.at_position(sample.position));
        let places: Vec<_> = places.map(|place| self.as_seen(place)).collect();
        calls.extend(places.iter().map(|(id, _)| id));
        for id in &mut calls {
            *id = self.as_seen((*id, 0)).0;
        }
        // One call can have a frame in each tier, which looks like recursion; both become one.
        calls.dedup();
        (calls, places.last().map(|&(_, instruction)| instruction))
    }

    fn summarise(&self, recording: Recording, start: Instant) -> Profile {
        let mut profile = Profile {
            samples: recording.count,
            timeline: recording.timeline.into_iter().map(Split).collect(),
            timeline_step: recording.step,
            compilations: self.compilations(start),
            ..Profile::default()
        };
        let mut costs = BTreeMap::<FunctionId, Costs>::new();
        for (sample, weight) in recording.samples {
            let (calls, instruction) = self.resolve(&sample);
            let Some(&id) = calls.last() else { continue };
            let (mut time, cost) = (Split::default(), costs.entry(id).or_default());
            time.0[sample.tier as usize] = weight;
            profile.total.add(time);
            cost.whole.add(time);
            if let Some(instruction) = instruction {
                cost.by_line.entry(self.functions[id].line(instruction)).or_default().add(time);
            }
            let stack = calls.iter().map(|&id| label(&self.functions[id])).collect();
            *profile.stacks.entry(stack).or_default() += weight;
        }
        let mut costs: Vec<_> = costs.into_iter().collect();
        costs.sort_by_key(|(_, cost)| Reverse(cost.whole.sum()));
        let mut lines = BTreeMap::<_, LineCost>::new();
        for (id, cost) in costs {
            let (function, events) = (&self.functions[id], self.events_of(id));
            let file = &function.unit.source.name;
            profile.notes.extend(notes::explain(function, events, &cost, profile.total.sum()));
            for (line, time) in cost.by_line {
                let quoted = function.unit.quote_line(line);
                let text = quoted.split_once(' ').map_or("", |(_, text)| text).to_owned();
                let fresh = LineCost { file: file.clone(), line, text, time: Split::default() };
                lines.entry((file, line)).or_insert(fresh).time.add(time);
            }
            let is_compilation = |event: &&Event| matches!(event.kind, EventKind::Compiled { .. });
            profile.functions.push(FunctionCost {
                name: function.name().to_owned(),
                file: file.clone(),
                line: first_line(function),
                time: cost.whole,
                compilations: events.iter().filter(is_compilation).count(),
            });
        }
        profile.lines = lines.into_values().collect();
        profile.lines.sort_by_key(|line| Reverse(line.time.sum()));
        profile
    }

    fn compilations(&self, start: Instant) -> Vec<Compilation> {
        let all = self.events.iter().flat_map(|(&id, events)| events.iter().map(move |e| (id, e)));
        let compilation = |(id, event): (FunctionId, &Event)| {
            let EventKind::Compiled { is_loop, at, time } = event.kind else { return None };
            let function = &self.functions[id];
            let line =
                if is_loop { function.line(event.instruction) } else { first_line(function) };
            let at = at.saturating_duration_since(start);
            Some(Compilation { at, time, function: function.name().to_owned(), line, is_loop })
        };
        let mut compilations: Vec<_> = all.filter_map(compilation).collect();
        compilations.sort_by_key(|compilation| compilation.at);
        compilations
    }
}

fn first_line(function: &Function) -> usize {
    function.unit.source.line(function.span.start)
}

fn label(function: &Function) -> String {
    format!("{} ({}:{})", function.name(), function.unit.source.name, first_line(function))
}
