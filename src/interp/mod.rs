//! The interpreter. It runs cold code, records what it sees, and tells a [`Tiering`] what is hot.
//!
//! Calls between interpreted functions stay inside one dispatch loop. Native code and built-ins
//! call in through [`enter_from_native`], which starts a new one.

pub mod calls;
mod copies;
mod dispatch;
mod frame;
pub mod lists;
mod numbers;
pub mod operations;
pub mod typed_calls;

pub use frame::Frame;

use crate::bytecode::{Function, Instr, Reg};
use crate::lang::Language;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use steelhead_runtime::{
    Closure, FRAME_HEADER_SLOTS, Fault, FunctionInfo, Result, Runtime, Thrown, Value, ops,
};

/// Decides what becomes of hot code.
pub trait Tiering {
    /// Sets the countdowns of a function that has just been loaded.
    fn arm(&self, function: &Function);

    /// A function's countdown has run out. This sets it again, or gives the function native code.
    fn function_is_hot(&self, machine: &Machine, function: &Function);

    /// What the countdown of a new typed entry point starts at.
    fn hot_typed_calls(&self) -> i32;

    /// The same as `function_is_hot`, for the typed entry point with this index.
    fn typed_entry_is_hot(&self, machine: &Machine, function: &Function, index: usize);

    /// The countdown of the loop that `back_edge` closes has run out, and the frame is ready for the
    /// loop's header. If native code took over for a while, this says where it stopped.
    fn loop_is_hot(&self, machine: &Machine, frame: Frame, back_edge: &Instr) -> Option<Resume>;
}

/// A place to carry on from, in the innermost of the interpreter's frames.
pub struct Resume {
    pub frame: Frame,
    pub instr: *const Instr,
    /// The instruction has failed, and is not to be run.
    pub failure: Option<Thrown>,
}

/// Must not move once it has loaded a function.
pub struct Machine {
    pub tiering: Rc<dyn Tiering>,
    pub rt: Box<Runtime>,
    functions: RefCell<Loaded>,
    /// While set, the interpreter keeps `position` up to date, which slows it a little.
    pub is_sampled: Cell<bool>,
    /// The instruction that is running.
    pub position: Cell<*const Instr>,
    /// How often the interpreter has handed over to native code.
    pub native_entries: Cell<u64>,
}

/// Each function comes after those that are nested in it.
#[derive(Default)]
struct Loaded(Vec<Rc<Function>>);

impl Drop for Loaded {
    /// Outer functions go first. Else they would drop their inner ones, by a recursion as deep as
    /// the script's nesting, on the host's stack.
    fn drop(&mut self) {
        while self.0.pop().is_some() {}
    }
}

impl Machine {
    pub fn new(
        rt: Box<Runtime>,
        tiering: Rc<dyn Tiering>,
        language: &'static Language,
    ) -> Box<Machine> {
        let position = Cell::new(std::ptr::null());
        let machine = Box::new(Machine {
            tiering,
            rt,
            functions: RefCell::default(),
            is_sampled: Cell::new(false),
            position,
            native_entries: Cell::new(0),
        });
        copies::Copies::serve(&machine, language);
        machine
    }

    pub fn load(&self, function: Rc<Function>) {
        function.machine.set(std::ptr::from_ref(self).cast());
        self.interpret_from_now_on(&function);
        self.functions.borrow_mut().0.push(function);
    }

    /// Forgets a function's native code, and starts its countdowns afresh.
    pub fn interpret_from_now_on(&self, function: &Function) {
        forget_native_code(function);
        self.tiering.arm(function);
    }

    pub fn functions(&self) -> Vec<Rc<Function>> {
        self.functions.borrow().0.clone()
    }

    /// Runs the top level of a file that has been loaded.
    pub fn run_file(&self, function: &Function) -> Result<Value> {
        assert!(
            function.is_file_level
                && std::ptr::eq(function.machine.get(), std::ptr::from_ref(self).cast())
        );
        // SAFETY: the machine keeps the function, and a top level captures nothing.
        let closure =
            unsafe { Closure::new(&self.rt, function.info_pointer(), std::iter::empty())? };
        ops::call_closure(&self.rt, closure, &[], 0)
    }

    /// Interprets until a frame that has no caller in the interpreter returns or fails.
    ///
    /// # Safety
    /// The frame must be current, and hold what the instruction's function expects there.
    pub unsafe fn resume(&self, place: Resume) -> Result<Value> {
        // SAFETY: this passes on the caller's promise.
        unsafe {
            if self.is_sampled.get() {
                let outer = self.position.get();
                let result = self.dispatch::<true>(place);
                self.position.set(outer);
                result
            } else {
                self.dispatch::<false>(place)
            }
        }
    }

    /// The address of the dispatch loop that runs while sampling, for the profiler to know it by.
    pub fn sampled_dispatch_address() -> usize {
        Machine::dispatch::<true> as *const () as usize
    }

    /// Counts a call, and says whether it should go to native code.
    #[inline(always)]
    fn count_call(&self, function: &Function) -> Result<bool> {
        let left = function.countdown.get();
        if left > 0 {
            function.countdown.set(left - 1);
            return Ok(false);
        }
        self.call_is_hot(function)
    }

    #[inline(never)]
    fn call_is_hot(&self, function: &Function) -> Result<bool> {
        if !has_native_code(function) {
            self.rt.poll()?;
            self.tiering.function_is_hot(self, function);
        }
        let is_native = has_native_code(function);
        self.native_entries.update(|entries| entries + u64::from(is_native));
        Ok(is_native)
    }

    #[inline(always)]
    fn check_room(&self, frame: Frame, function: &Function) -> Result<()> {
        let fits = frame.address(Reg(function.info.frame_size)) <= self.rt.frames.limit();
        if fits { Ok(()) } else { Err(self.rt.fault(Fault::StackOverflow)) }
    }

    /// Where a frame can start that is not called from the interpreter.
    pub fn free_frame(&self) -> Frame {
        Frame::at(self.rt.frames.top().wrapping_add(FRAME_HEADER_SLOTS))
    }
}

/// Leaves its typed entry points as they are.
pub fn enter_through_interpreter(function: &Function) {
    // SAFETY: this has the signature of an entry point, and runs any function.
    unsafe { function.info.entry.set(enter_from_native as *const u8) };
}

fn forget_native_code(function: &Function) {
    enter_through_interpreter(function);
    for entry in function.typed.iter() {
        entry.code.set(entry.adapter);
    }
}

pub fn has_native_code(function: &Function) -> bool {
    function.info.entry.get() != enter_from_native as *const u8
}

/// Has a function's next calls interpreted, because a stack is short of room. When they have been
/// counted down, [`Tiering::function_is_hot`] may give it its native code back.
pub fn set_native_code_aside(function: &Function) {
    /// Enough that the native frames in between add next to nothing.
    const CALLS: i32 = 200;
    forget_native_code(function);
    function.countdown.set(CALLS);
    for entry in function.typed.iter() {
        entry.countdown.set(CALLS);
    }
}

/// The entry point of every function that has no native code. Its caller has checked the stack.
extern "C" fn enter_from_native(closure: Closure, a: u64, b: u64, c: u64, d: u64, e: u64) -> Value {
    let function = Function::of(&closure);
    let machine = machine_of(function);
    let (rt, outer) = (&*machine.rt, machine.rt.frames.current());
    // SAFETY: the caller has passed the function's arguments. The new frame holds all that the
    // first instruction expects, and afterwards the outer one is as it was left.
    unsafe {
        let result = push_frame(machine, closure, &[a, b, c, d, e]).and_then(|frame| {
            if machine.count_call(function)? {
                return ops::call_closure(rt, closure, frame.slice(Reg(1), function.info.arity), 0);
            }
            machine.resume(Resume { frame, instr: function.code.as_ptr(), failure: None })
        });
        rt.frames.set_current(outer);
        Value::from_result(result)
    }
}

/// Makes a call's frame, and makes it current. It is a function of its own so that its locals are
/// off the machine stack by the time the call runs.
///
/// # Safety
/// The words, and then the runtime's extra arguments, must hold the closure's arguments.
#[inline(never)]
unsafe fn push_frame(
    machine: &Machine,
    closure: Closure,
    in_registers: &[u64; FunctionInfo::REGISTER_ARGUMENTS],
) -> Result<Frame> {
    let (rt, function, frame) = (&*machine.rt, Function::of(&closure), machine.free_frame());
    machine.check_room(frame, function)?;
    let extra = rt.extra_arguments.iter().map(|extra| extra.get().bits());
    let arguments = in_registers.iter().copied().chain(extra);
    // SAFETY: the frame has room, and the caller vouches for the arguments.
    unsafe {
        frame.set(Reg::CLOSURE, closure.into());
        for (reg, bits) in Reg(1).span(function.info.arity).zip(arguments) {
            frame.set(reg, Value::from_bits(bits));
        }
        frame.set_outer(rt);
        frame.make_current(rt);
    }
    Ok(frame)
}

/// Takes a call that a function's native code has turned down: the script must stop, or the stack
/// is full, or too deep for so large a frame.
pub extern "C" fn enter_instead(closure: Closure, a: u64, b: u64, c: u64, d: u64, e: u64) -> Value {
    let function = Function::of(&closure);
    if machine_of(function).rt.check_stack().is_err() {
        return Value::THROWN;
    }
    set_native_code_aside(function);
    enter_from_native(closure, a, b, c, d, e)
}

fn machine_of(function: &Function) -> &Machine {
    // SAFETY: a function gets an entry point only from the machine that loaded and keeps it.
    unsafe { &*function.machine.get().cast::<Machine>() }
}
