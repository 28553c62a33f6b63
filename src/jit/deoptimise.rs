//! Taking an exit: from native code's saved words to the interpreter's frames.
//!
//! A function's frames are built above the interpreter's stack and run from here to their end, and
//! the native code then returns their result. A loop has a frame already: its exit updates that,
//! adds those of inlined calls, and returns to the dispatch loop that entered it.

use super::version::Version;
use crate::bytecode::{Function, Op, Reg};
use crate::interp::{Frame, Machine, Resume, set_native_code_aside};
use crate::ir::helpers::exact_arithmetic;
use crate::ir::{ExitReason, Format, FrameState, Meaning, Memory, Recipe, Snapshot, Source};
use smallvec::SmallVec;
use steelhead_runtime::{Closure, Fault, Object, Result, Rooted, Runtime, Str, Value, ops};

/// # Safety
/// Only a version's own code may call this, with the words that the exit's snapshot describes.
pub(super) unsafe extern "C" fn on_exit(version: usize, point: usize, saved: *const u64) -> Value {
    // SAFETY: a version outlives its running code, and the engine outlives both.
    let (version, jit, machine) = unsafe {
        let version = &*(version as *const Version);
        (version, &*version.jit, &*version.machine)
    };
    let (rt, exits) = (&*machine.rt, &version.code().exits);
    let (exit, outer) = (&exits.points[point], rt.frames.current());
    let loop_frame = version.unit.header.map(|_| Frame::at(outer));
    jit.note_exit(machine, version, point, loop_frame);

    let snapshot = &exits.snapshots[exit.snapshot];
    let mut failure = Value::THROWN.into_result().err().filter(|_| exit.reason.is_failure());
    let frames = match failure {
        Some(_) => without_doomed_frames(rt, &snapshot.frames, usize::from(loop_frame.is_some())),
        None => &snapshot.frames,
    };
    if frames.is_empty() && snapshot.unmade_stores.is_empty() {
        return Value::THROWN;
    }
    let unfinished = version.unit.header.filter(|_| exit.reason != ExitReason::LoopEnd);
    let first_to_clear = unfinished
        .and_then(|header| version.function().loop_at(header))
        .map(|found| found.first_own);
    let mut rebuilder =
        Rebuilder { machine, saved, columns: Vec::new(), objects: SmallVec::new(), first_to_clear };
    // SAFETY: the snapshot is this exit's.
    failure = unsafe { rebuilder.copy_columns(snapshot) }.err().or(failure);
    // SAFETY: the snapshot is this exit's, and a loop runs in the current frame.
    let Some(place) = (unsafe { rebuilder.rebuild(snapshot, frames, loop_frame) }) else {
        let thrown = failure.filter(|_| frames.is_empty());
        return Value::from_result(Err(thrown.unwrap_or_else(|| rt.fault(Fault::StackOverflow))));
    };
    if loop_frame.is_some() {
        jit.resume.set(Some(Resume { failure, ..place }));
        return Value::NIL;
    }
    // The native frame stays below the interpreter's, so recursion from here piles up both.
    if rt.stack_is_deep() || rt.frames.is_overdrawn() {
        set_native_code_aside(version.function());
    }
    // SAFETY: the frames hold every live register, and the innermost is current. The outer frame is
    // as it was left.
    unsafe {
        let result = machine.resume(Resume { failure, ..place });
        rt.frames.set_current(outer);
        Value::from_result(result)
    }
}

fn function_of<'a>(frame: &FrameState<Source>) -> &'a Function {
    // SAFETY: exits are taken on the engine's thread.
    unsafe { frame.function.get() }
}

/// Frames that the pending failure only passes through go in its trace without being built.
fn without_doomed_frames<'a>(
    rt: &Runtime,
    mut frames: &'a [FrameState<Source>],
    fewest: usize,
) -> &'a [FrameState<Source>] {
    while let Some((frame, outer)) = frames.split_last().filter(|_| frames.len() > fewest) {
        let function = function_of(frame);
        if function.handler(frame.instruction).is_some() && rt.failure_can_be_caught() {
            break;
        }
        function.extend_trace(rt, frame.instruction);
        frames = outer;
    }
    frames
}

/// An exit restores only live registers. But a loop's liveness is an overestimate, so its code
/// may look at the others, and must find values there.
///
/// # Safety
/// The frame must be the function's.
unsafe fn clear(frame: Frame, function: &Function, first: Option<Reg>) {
    let registers = first.map_or(0..0, |first| first.0..function.info.frame_size);
    // SAFETY: the registers are within the frame.
    registers.for_each(|reg| unsafe { frame.set(Reg(reg), Value::NIL) });
}

/// # Safety
/// For `Format::Unrotated`, the word must be a value's bits.
unsafe fn in_memory(format: Format, word: u64) -> u64 {
    if format == Format::Unrotated {
        // SAFETY: this passes on the caller's promise.
        unsafe { Value::from_bits(word) }.to_unrotated()
    } else {
        word
    }
}

struct Rebuilder<'a> {
    machine: &'a Machine,
    saved: *const u64,
    /// Those of the snapshot's objects, last first.
    columns: Vec<Rooted>,
    objects: SmallVec<[Value; 4]>,
    /// In a loop's frame, the first of the registers that its code may have left as they were.
    first_to_clear: Option<Reg>,
}

impl Rebuilder<'_> {
    /// A column can be of any size, so this may collect, and may fail in a way that cannot be
    /// caught.
    ///
    /// # Safety
    /// The snapshot must describe the saved words.
    unsafe fn copy_columns(&mut self, snapshot: &Snapshot) -> Result<()> {
        let rt = &*self.machine.rt;
        for (recipe, contents) in snapshot.objects.iter().rev() {
            if let Recipe::Column(column) = *recipe {
                // SAFETY: this passes on the caller's promise, and a column's source is not
                // virtual.
                let source = unsafe { Value::from_bits(self.bits(contents[0])) };
                self.columns.push(rt.root(ops::column(rt, column, source)?));
            }
        }
        Ok(())
    }

    /// Makes the innermost frame current. `None` if there are no frames, or a function's find no room.
    ///
    /// # Safety
    /// `frames` must be the outer ones of `snapshot`, which must describe the saved words.
    unsafe fn rebuild(
        mut self,
        snapshot: &Snapshot,
        frames: &[FrameState<Source>],
        loop_frame: Option<Frame>,
    ) -> Option<Resume> {
        let rt = &*self.machine.rt;
        let slots = frames.iter().map(|frame| function_of(frame).info.frame_size as usize).sum();
        // A loop is entered only below the limit, and the margin has room for all that it inlines.
        let has_room = loop_frame.is_some() || rt.frames.has_room_to_deoptimise(slots);
        rt.collect_if_due();
        // SAFETY: there is room, and each frame goes where the interpreter would have put it.
        rt.without_collecting(|| unsafe {
            self.make_objects(snapshot);
            self.make_stores(snapshot);
            if !has_room {
                return None;
            }
            let mut place = None::<Resume>;
            for state in frames {
                let function = function_of(state);
                let frame = match (&place, loop_frame) {
                    (None, Some(frame)) => {
                        clear(frame, function, self.first_to_clear);
                        frame
                    }
                    (caller, _) => self.new_frame(state, caller.as_ref())?,
                };
                state
                    .registers
                    .iter()
                    .for_each(|&(reg, source)| frame.set(reg, Value::from_bits(self.bits(source))));
                place =
                    Some(Resume { frame, instr: function.instr(state.instruction), failure: None });
            }
            place.inspect(|place| place.frame.make_current(rt))
        })
    }

    /// # Safety
    /// The snapshot must describe the saved words, and the collector must be paused.
    unsafe fn make_objects(&mut self, snapshot: &Snapshot) {
        let rt = &*self.machine.rt;
        for (recipe, contents) in &snapshot.objects {
            // SAFETY: this passes on the caller's promise, and the builder made valid objects.
            let object = unsafe {
                let mut words: SmallVec<[u64; 8]> =
                    contents.iter().map(|&part| self.bits(part)).collect();
                match *recipe {
                    Recipe::Column(_) => self.columns.pop().map_or(Value::NIL, |copy| copy.get()),
                    Recipe::Exact(op) => exact_arithmetic(
                        rt,
                        op,
                        Value::from_bits(words[0]),
                        Value::from_bits(words[1]),
                    ),
                    Recipe::Allocate(ref made) => {
                        for (position, word) in words.iter_mut().enumerate() {
                            *word = in_memory(made.content(position).format, *word);
                        }
                        let form = made.form.map_or(0, |form| form as u8);
                        rt.assemble(
                            made.kind,
                            made.word,
                            form,
                            made.bytes,
                            made.first_offset,
                            &words,
                        )
                        .to_value()
                    }
                }
            };
            self.objects.push(object);
        }
    }

    /// # Safety
    /// As for `make_objects`, which must have run.
    unsafe fn make_stores(&self, snapshot: &Snapshot) {
        for store in &snapshot.unmade_stores {
            // SAFETY: the base is an address or an object, and the access was made for it.
            unsafe {
                let (base, value) = (self.bits(store.base), self.bits(store.value));
                let owner = match store.access.memory {
                    Memory::Global(_) | Memory::ListItem(_) => None,
                    _ => Value::from_bits(base).as_object(),
                };
                let address =
                    owner.map_or(base as usize, Object::address) + store.access.offset as usize;
                match store.access.format {
                    Format::U8 => (address as *mut u8).write(value as u8),
                    Format::U32 | Format::I32 => (address as *mut u32).write(value as u32),
                    format => (address as *mut u64).write(in_memory(format, value)),
                }
                if let Some(owner) = owner {
                    self.machine.rt.write_barrier(owner, Value::from_bits(value));
                }
            }
        }
    }

    /// # Safety
    /// There must be room for the frame, and `caller` must be at the call that was inlined.
    unsafe fn new_frame(
        &self,
        state: &FrameState<Source>,
        caller: Option<&Resume>,
    ) -> Option<Frame> {
        let rt = &*self.machine.rt;
        // SAFETY: this passes on the caller's promise.
        unsafe {
            let frame = match caller.map(|caller| (caller, &(*caller.instr).op)) {
                Some((caller, &Op::Call { base, dst, .. } | &Op::Invoke { base, dst, .. })) => {
                    caller.frame.callee(base).set_caller(caller.instr, base, dst);
                    caller.frame.callee(base)
                }
                _ => {
                    self.machine.free_frame().set_outer(rt);
                    self.machine.free_frame()
                }
            };
            clear(frame, function_of(state), Some(Reg(1)));
            // A frame is known by its closure. If no capture will be read again, any will do.
            if state.registers.first().is_none_or(|&(reg, _)| reg != Reg::CLOSURE) {
                let stand_in =
                    Closure::new(rt, function_of(state).info_pointer(), std::iter::empty());
                frame.set(Reg::CLOSURE, stand_in.ok()?.into());
            }
            Some(frame)
        }
    }

    /// # Safety
    /// The source must be from the snapshot that describes the saved words.
    unsafe fn bits(&self, source: Source) -> u64 {
        let (word, meaning) = match source {
            Source::Saved(position, meaning) => {
                // SAFETY: the exit has saved a word at each position that its snapshot names.
                (unsafe { self.saved.add(position as usize).read() }, meaning)
            }
            Source::Constant(word, meaning) => (word, meaning),
            Source::Object(position) => return self.objects[position as usize].bits(),
        };
        let rt = &*self.machine.rt;
        let value = match meaning {
            Meaning::Bits => return word,
            Meaning::Int => Value::int(rt, word as i64),
            Meaning::Unsigned => Value::unsigned(rt, word),
            Meaning::Float => Value::float(f64::from_bits(word)),
            Meaning::Bool => Value::bool(word != 0),
            // SAFETY: the word is the address of an object, which being saved has kept alive.
            Meaning::Object => unsafe { Object::at(word as usize) }.to_value(),
            Meaning::Character => Str::from_char(rt, char::from(word as u8)).into(),
        };
        value.bits()
    }
}
