//! Things that can be called, and the cells in which closures share variables.

use super::*;
use crate::Builtin;
use std::rc::Rc;

/// What the runtime needs to know of a script function. The engine's record of it starts with this.
#[repr(C)]
pub struct FunctionInfo {
    pub entry: EntryPoint,
    /// The number of parameters, a method's receiver included.
    pub arity: u32,
    /// The number of interpreter registers.
    pub frame_size: u32,
    pub name: Rc<str>,
}

impl FunctionInfo {
    pub const REGISTER_ARGUMENTS: usize = 5;
    pub const ENTRY: usize = offset_of!(FunctionInfo, entry);
    pub const ARITY: usize = offset_of!(FunctionInfo, arity);
}

/// What runs a function, as native code or through the interpreter. It is an `extern "C"` function
/// of the closure's address and the first [`FunctionInfo::REGISTER_ARGUMENTS`] arguments, with the
/// rest in [`Runtime::extra_arguments`]. It returns a value or [`Value::THROWN`].
#[derive(Default)]
#[repr(transparent)]
pub struct EntryPoint(Cell<*const u8>);

impl EntryPoint {
    #[inline]
    pub fn get(&self) -> *const u8 {
        self.0.get()
    }

    /// # Safety
    /// `code` must be such a function, for this script function, until it is replaced.
    pub unsafe fn set(&self, code: *const u8) {
        self.0.set(code);
    }
}

handle!(
    /// A script function with the values and cells it captured, whose count is the header's word.
    Closure, Closure, *const FunctionInfo
);

impl Closure {
    pub const INFO: usize = BODY;

    /// # Safety
    /// `info` must live as long as the runtime, its entry point must have been set, and its code
    /// must expect these captures.
    #[inline]
    pub unsafe fn new(
        rt: &Runtime,
        info: *const FunctionInfo,
        captures: impl ExactSizeIterator<Item = Value>,
    ) -> Result<Closure> {
        let object = rt.allocate(
            ObjectKind::Closure,
            captures.len() as u32,
            Closure::FIXED_BYTES + captures.len() * 8,
        )?;
        for (index, capture) in captures.enumerate() {
            // SAFETY: the object has just been allocated with room for the captures.
            unsafe { object.at_offset::<Value>(Closure::FIXED_BYTES).add(index).write(capture) };
        }
        Ok(Closure::fill(object, info))
    }

    #[inline]
    pub fn info_pointer(self) -> *const FunctionInfo {
        *self.body()
    }

    #[inline]
    pub fn info(&self) -> &FunctionInfo {
        // SAFETY: `new` was promised that the info outlives the closure.
        unsafe { &*self.info_pointer() }
    }

    #[inline]
    pub fn captures(&self) -> &[Value] {
        // SAFETY: the captures follow the body and never change.
        unsafe {
            std::slice::from_raw_parts(
                self.0.at_offset(Closure::FIXED_BYTES),
                self.0.word() as usize,
            )
        }
    }
}

handle!(
    /// A variable that closures capture and that is assigned to.
    VariableCell, Cell, Cell<Value>
);

impl VariableCell {
    pub const VALUE: usize = BODY;

    #[inline]
    pub fn new(rt: &Runtime, value: Value) -> VariableCell {
        VariableCell::fill(
            rt.allocate_small(ObjectKind::Cell, 0, VariableCell::FIXED_BYTES),
            Cell::new(value),
        )
    }

    #[inline]
    pub fn get(self) -> Value {
        self.body().get()
    }

    #[inline]
    pub fn set(self, rt: &Runtime, value: Value) {
        self.body().set(value);
        rt.write_barrier(self.0, value);
    }
}

handle!(
    /// A built-in as a value.
    Native, Native, &'static Builtin
);

impl Native {
    pub fn new(rt: &Runtime, builtin: &'static Builtin) -> Native {
        Native::fill(rt.allocate_small(ObjectKind::Native, 0, Native::FIXED_BYTES), builtin)
    }

    #[inline]
    pub fn builtin(self) -> &'static Builtin {
        self.body()
    }
}

/// Dropped by the collector, so its `Drop` must not use the runtime.
pub type HostFn = dyn Fn(&Runtime, &[Value]) -> Result<Value>;

handle!(
    /// A Rust closure that the embedding program gave to scripts.
    HostFunction, Host, HostBody
);

pub(super) struct HostBody {
    name: Box<str>,
    function: Rc<HostFn>,
}

impl HostFunction {
    pub fn new(rt: &Runtime, name: &str, function: Rc<HostFn>) -> HostFunction {
        let object = rt.allocate_small(ObjectKind::Host, 0, HostFunction::FIXED_BYTES);
        let host = HostFunction::fill(object, HostBody { name: name.into(), function });
        rt.finalize_when_dead(object);
        host
    }

    pub fn name(&self) -> &str {
        &self.body().name
    }

    pub fn function(self) -> Rc<HostFn> {
        self.body().function.clone()
    }
}

handle!(
    /// A method, which is a closure or a built-in, together with its receiver.
    BoundMethod, Bound, [Value; 2]
);

impl BoundMethod {
    pub const RECEIVER: usize = BODY;
    pub const METHOD: usize = BODY + size_of::<Value>();

    pub fn new(rt: &Runtime, receiver: Value, method: Value) -> BoundMethod {
        BoundMethod::fill(
            rt.allocate_small(ObjectKind::Bound, 0, BoundMethod::FIXED_BYTES),
            [receiver, method],
        )
    }

    pub fn receiver(self) -> Value {
        self.body()[0]
    }

    pub fn method(self) -> Value {
        self.body()[1]
    }
}
