//! The embedding API. It puts the stages together, and lets no runtime value, raw pointer or
//! panic cross between the host and a script.

mod builder;
mod callback;
mod convert;
mod describe;
mod deserialize;
mod error;
mod import;
pub(crate) mod interrupt;
mod language;
mod script;
mod serialize;
pub(crate) mod session;
mod statistics;
mod streams;
mod value;

pub use builder::{Builder, Mode, Permission, Tuning};
pub use describe::format_bytes;
pub use error::{Error, ErrorKind, Location};
pub use interrupt::InterruptHandle;
pub use language::Language;
pub use script::{Encoding, Script};
pub use statistics::Statistics;
pub use streams::CapturedOutput;
pub use value::{Object, Value};

use session::{Extent, Session};
use std::rc::Rc;
use steelhead_runtime::{self as runtime, Fault, ops};
use value::Owned;

/// Runs scripts of one language, with a heap and compiled code of its own.
///
/// An engine stays on the thread that made it, and engines on separate threads share nothing.
/// Dropping one frees its heap and code. It can still be used after any error.
pub struct Engine {
    pub(crate) session: Rc<Session>,
}

impl Engine {
    /// An engine for trout, with the defaults of [`Builder`].
    pub fn new() -> Result<Engine, Error> {
        Engine::builder().build()
    }

    /// Starts to set up an engine.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// Runs some statements, and gives the value of the last if it is an expression. What they
    /// declare stays for later calls.
    pub fn eval(&self, source: &str) -> Result<Value, Error> {
        let session = &self.session;
        session.evaluate(&Script::new("<eval>", source), Extent::Fragment, |value| {
            session.export(value)
        })
    }

    /// Runs a whole program, and keeps what it declares for later calls.
    pub fn load(&self, script: &Script) -> Result<(), Error> {
        self.session.evaluate(script, Extent::Library, |_| Ok(()))
    }

    /// Runs a whole program in a scope of its own, which makes its file-level loops faster than
    /// [`load`](Engine::load) does. It sees what the host has set and registered, and nothing else.
    pub fn run(&self, script: &Script) -> Result<(), Error> {
        self.session.evaluate(script, Extent::Program, |_| Ok(()))
    }

    /// The value of a file-level variable.
    pub fn get(&self, name: &str) -> Result<Value, Error> {
        let session = &self.session;
        session.perform(|| session.export(session.variable(name)?))
    }

    /// Declares a file-level variable, or changes its value.
    pub fn set(&self, name: &str, value: impl Into<Value>) -> Result<(), Error> {
        let (session, value) = (&self.session, Owned(value.into()));
        session.define(name, || session.import_value(&value.0))
    }

    /// Gives scripts a function written in Rust.
    ///
    /// The function may call back into the engine that it is handed, but not evaluate source or
    /// set variables. Scripts can catch an [`Error::new`] that it returns. If it panics, the script
    /// stops and the panic carries on from the call that started the script.
    pub fn register(
        &self,
        name: &str,
        function: impl Fn(&Engine, &[Value]) -> Result<Value, Error> + 'static,
    ) -> Result<(), Error> {
        self.session.define(name, || Ok(callback::wrap(&self.session, name, function)))
    }

    /// Calls the function or class that has this file-level name.
    pub fn call(&self, name: &str, arguments: &[Value]) -> Result<Value, Error> {
        self.call_found(arguments, || self.session.variable(name))
    }

    /// Calls a function or class that came from this engine.
    pub fn call_value(&self, callee: &Value, arguments: &[Value]) -> Result<Value, Error> {
        self.call_found(arguments, || self.session.import_value(callee))
    }

    /// A field of an instance, a variable of a module, or a method bound to `owner`.
    pub fn member(&self, owner: &Value, name: &str) -> Result<Value, Error> {
        let (session, rt) = (&self.session, self.session.rt());
        session.perform(|| {
            let owner = session.import_value(owner)?;
            session.export(ops::find_method(rt, owner, rt.symbol(name))?.bind(rt, owner))
        })
    }

    /// A handle with which another thread can stop this engine's scripts. From now on compiled
    /// loops check for that, which slows the tightest of them a little.
    pub fn interrupt_handle(&self) -> Result<InterruptHandle, Error> {
        self.session.require_idle("take an interrupt handle")?;
        Ok(self.session.interrupt_handle())
    }

    /// What the compiler and the collector have done so far.
    pub fn statistics(&self) -> Statistics {
        Statistics::of(&self.session)
    }

    fn call_found(
        &self,
        arguments: &[Value],
        find: impl FnOnce() -> runtime::Result<runtime::Value>,
    ) -> Result<Value, Error> {
        let (session, rt) = (&self.session, self.session.rt());
        session.perform(|| {
            if session.is_nested_too_deeply() {
                return Err(rt.fault(Fault::StackOverflow));
            }
            let callee = find()?;
            let list = session.import_list(arguments)?;
            // Wide ints need boxes that the collector sees during the call.
            let list = list.boxed_copy(rt)?;
            let result = ops::call(rt, callee, &list.iter(rt).collect::<Vec<_>>());
            // The collector cannot see into the vector.
            std::hint::black_box(list);
            session.export(result?)
        })
    }
}

impl std::fmt::Debug for Engine {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Engine").field("language", &self.session.language.name).finish()
    }
}
