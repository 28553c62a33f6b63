//! The state that one script engine owns. Everything in it changes through `&Runtime`, because
//! native code and built-ins re-enter it freely.

use crate::error::ErrorLayout;
use crate::heap::Heap;
use crate::object::{MemberCache, RecentRecords, Shapes, Strings};
use crate::output::Output;
use crate::stack::MachineStack;
use crate::symbol::Symbols;
use crate::{
    Cause, Class, Failure, FrameStack, Global, Interrupt, Kinds, Result, Rules, Shape, Str, Value,
};
use std::any::Any;
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

pub struct Runtime {
    pub rules: &'static Rules,
    pub frames: FrameStack,
    /// Arguments of a native call that do not fit in registers. The callee takes them at once.
    pub extra_arguments: [Cell<Value>; Runtime::MOST_ARGUMENTS],
    /// Where a helper leaves a result that native code cannot take in a register.
    pub scratch: Cell<u64>,
    /// What a call gives that was to return an unboxed number and cannot. The caller takes it at
    /// once.
    pub odd_result: Cell<Option<Value>>,
    /// For a language's generator of random numbers, which is called too often to look for.
    pub random_state: Cell<[u64; 4]>,
    pub member_cache: MemberCache,
    pub(crate) machine_stack: MachineStack,
    pub(crate) heap: Heap,
    /// The items that [`crate::List::adapt`] may scan beyond each list's free scans.
    pub(crate) adapting_credit: Cell<usize>,
    pub(crate) recent_records: RecentRecords,
    pub(crate) strings: Strings,
    /// By kind, once asked for.
    pub(crate) type_strings: [Cell<Option<Str>>; Kinds::COUNT],
    pub(crate) shapes: RefCell<Shapes>,
    pub(crate) symbols: RefCell<Symbols>,
    pub(crate) globals: RefCell<Vec<Rc<Global>>>,
    pub(crate) failure: RefCell<Option<Failure>>,
    pub(crate) error_class: OnceCell<Class>,
    /// With the shape that it starts from.
    pub(crate) error_layout: Cell<Option<(Shape, ErrorLayout)>>,
    pub(crate) output: RefCell<Output>,
    /// An empty buffer to build strings in.
    pub(crate) spare_text: Cell<String>,
    interrupt: Arc<Interrupt>,
    activity: Cell<Activity>,
    states: RefCell<Vec<Rc<dyn Any>>>,
}

/// What the script's thread is doing, for the profiler's signal handler.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Activity {
    Script,
    Collector,
    Compiler,
}

impl Runtime {
    /// The most arguments that a script function can take, its receiver included.
    pub const MOST_ARGUMENTS: usize = 1024;

    /// Boxed, because native code embeds the addresses of its fields.
    ///
    /// # Safety
    /// Handles and values carry no lifetime, so this is where their user promises what the types
    /// cannot show:
    ///
    /// - The runtime stays in its box, and is used only through shared references.
    /// - A value, handle or shape is used only with the runtime that made it, and only while the
    ///   collector can see it, as the [crate's page](crate#holding-values-in-rust) describes.
    /// - Each [`crate::Builtin`] truly declares its effects and what it returns.
    pub unsafe fn new(rules: &'static Rules) -> std::io::Result<Box<Runtime>> {
        let machine_stack = MachineStack::new()?;
        let interrupt = Interrupt::new(machine_stack.deep);
        let rt = Box::new(Runtime {
            rules,
            frames: FrameStack::new()?,
            extra_arguments: [const { Cell::new(Value::small(0)) }; Runtime::MOST_ARGUMENTS],
            scratch: Cell::new(0),
            odd_result: Cell::default(),
            random_state: Cell::default(),
            member_cache: MemberCache::default(),
            machine_stack,
            heap: Heap::new()?,
            adapting_credit: Cell::new(0),
            recent_records: RecentRecords::default(),
            strings: Strings::default(),
            type_strings: Default::default(),
            shapes: RefCell::default(),
            symbols: RefCell::default(),
            globals: RefCell::default(),
            failure: RefCell::default(),
            error_class: OnceCell::new(),
            error_layout: Cell::default(),
            output: RefCell::default(),
            spare_text: Cell::default(),
            interrupt: Arc::new(interrupt),
            activity: Cell::new(Activity::Script),
            states: RefCell::default(),
        });
        rt.strings.fill(&rt);
        Ok(rt)
    }

    #[cfg(test)]
    pub(crate) fn for_test() -> Box<Runtime> {
        // SAFETY: each test keeps its values on the stack, and has one runtime.
        unsafe { Runtime::new(&Rules::PLAIN) }.unwrap()
    }

    #[inline]
    pub fn interrupt(&self) -> &Arc<Interrupt> {
        &self.interrupt
    }

    /// Fails if the script has been asked to stop. Long loops in built-ins call this.
    #[inline]
    pub fn poll(&self) -> Result<()> {
        match self.interrupt.requested() {
            None => Ok(()),
            Some(reason) => Err(self.fail(Cause::Stopped(reason))),
        }
    }

    pub fn activity(&self) -> &Cell<Activity> {
        &self.activity
    }

    /// This runtime's one `T`, made on first use: where built-ins keep what they must remember.
    /// Values in it must be [`Runtime::keep`]-ed or [`crate::Rooted`].
    pub fn state<T: Default + 'static>(&self) -> Rc<T> {
        let found = self.states.borrow().iter().find(|state| state.is::<T>()).cloned();
        found.and_then(|state| state.downcast().ok()).unwrap_or_else(|| {
            let state = Rc::new(T::default());
            self.states.borrow_mut().push(state.clone());
            state
        })
    }

    /// Roots that are neither on a stack nor known to the heap.
    pub(crate) fn for_each_root(&self, mut visit: impl FnMut(Value)) {
        self.globals.borrow().iter().for_each(|global| visit(global.value.get()));
        if let Some(result) = self.odd_result.get() {
            visit(result);
        }
        if let Some(Failure { cause: Cause::Thrown(value), .. }) = &*self.failure.borrow() {
            visit(*value);
        }
    }
}
