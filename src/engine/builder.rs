//! The settings that an engine is made with.

use super::describe::Style;
use super::session::Session;
use super::streams::Guarded;
use super::{Encoding, Engine, Error, ErrorKind, Language};
use crate::jit::{self, Jit};
use std::io::{Read, Write};
use std::time::Duration;
use steelhead_runtime::{self as runtime, Host, Runtime, reason};

/// When code is compiled. The mode never changes a script's result.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
#[non_exhaustive]
pub enum Mode {
    /// Interpret cold code, and compile hot code on a second thread.
    #[default]
    Jit,
    /// Never compile.
    Interp,
    /// Compile as early as possible, on the calling thread. It is deterministic, for testing.
    Eager,
}

/// Something that scripts may do only if the host allows it.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Permission {
    /// Read, write and import any file that the process can.
    Files,
    /// Read environment variables.
    Environment,
    /// End the run with [`ErrorKind::Exit`]. The process carries on.
    Exit,
}

/// Settings for the command line's own options.
#[doc(hidden)]
#[derive(Default)]
pub struct Tuning {
    pub colour: bool,
    /// Ignore a language's own form of errors.
    pub rich_errors: bool,
    pub max_depth: Option<u32>,
    pub perf_map: bool,
    pub disabled_passes: Vec<String>,
    pub stress_gc: bool,
    pub stress_deopt: Option<u64>,
}

/// Sets up an [`Engine`].
///
/// By default it runs trout in [`Mode::Jit`] on the process's standard streams, with no
/// permissions and no time limit, and may use half of the machine's memory.
#[derive(Default)]
#[must_use]
pub struct Builder {
    language: Language,
    mode: Mode,
    timeout: Option<Duration>,
    max_memory: Option<usize>,
    permissions: Vec<Permission>,
    arguments: Vec<String>,
    encoding: Option<Encoding>,
    random_seed: Option<u64>,
    stdin: Option<Box<dyn Read>>,
    stdout: Option<Box<dyn Write>>,
    stderr: Option<Box<dyn Write>>,
    pub(crate) tuning: Tuning,
}

impl Builder {
    /// The language of everything that the engine runs.
    pub fn language(self, language: Language) -> Builder {
        Builder { language, ..self }
    }

    /// When code is compiled.
    pub fn mode(self, mode: Mode) -> Builder {
        Builder { mode, ..self }
    }

    /// The longest that each evaluation or call from the host may take.
    pub fn timeout(self, limit: Duration) -> Builder {
        Builder { timeout: Some(limit), ..self }
    }

    /// The most bytes that the heap may hold.
    pub fn max_memory(self, bytes: usize) -> Builder {
        Builder { max_memory: Some(bytes), ..self }
    }

    /// Gives scripts one more permission.
    pub fn allow(mut self, permission: Permission) -> Builder {
        self.permissions.push(permission);
        self
    }

    /// What scripts see as their command-line arguments.
    pub fn arguments(self, arguments: impl IntoIterator<Item = impl Into<String>>) -> Builder {
        Builder { arguments: arguments.into_iter().map(Into::into).collect(), ..self }
    }

    /// The encoding of the imports, files and input that scripts read, where they are not Unicode.
    pub fn encoding(self, encoding: Encoding) -> Builder {
        Builder { encoding: Some(encoding), ..self }
    }

    /// Makes random numbers the same on every run, in scripts that give no seed themselves.
    pub fn random_seed(self, seed: u64) -> Builder {
        Builder { random_seed: Some(seed), ..self }
    }

    /// Where scripts read their input.
    pub fn stdin(self, reader: impl Read + 'static) -> Builder {
        Builder { stdin: Some(Box::new(Guarded(reader))), ..self }
    }

    /// Where scripts print; see [`CapturedOutput`](crate::CapturedOutput). It is flushed before
    /// each call into the engine returns.
    pub fn stdout(self, writer: impl Write + 'static) -> Builder {
        Builder { stdout: Some(Box::new(Guarded(writer))), ..self }
    }

    /// Where warnings go, and what scripts print as errors.
    pub fn stderr(self, writer: impl Write + 'static) -> Builder {
        Builder { stderr: Some(Box::new(Guarded(writer))), ..self }
    }

    /// Fails if the system refuses the address space for the stacks and the heap.
    pub fn build(self) -> Result<Engine, Error> {
        // SAFETY: the engine keeps the box. A host gets only copies of values, or handles that root
        // them and know their engine.
        let rt = unsafe { Runtime::new(self.language.0.rules) }.map_err(|error| {
            let message =
                format!("cannot reserve the engine's stacks and heap: {}", reason(&error));
            Error::of_kind(ErrorKind::OutOfMemory, message)
        })?;
        let host = rt.state::<Host>();
        host.arguments.replace(self.arguments);
        host.encoding.set(self.encoding.map(|encoding| encoding.0));
        host.random_seed.set(self.random_seed);
        for permission in self.permissions {
            let permission = match permission {
                Permission::Files => runtime::Permission::Files,
                Permission::Environment => runtime::Permission::Environment,
                Permission::Exit => runtime::Permission::Exit,
            };
            host.set_allowed(permission, true);
        }
        self.max_memory.into_iter().for_each(|bytes| rt.set_memory_limit(bytes));
        self.stdin.into_iter().for_each(|reader| rt.set_stdin(reader));
        self.stdout.into_iter().for_each(|writer| rt.set_stdout(writer));
        self.stderr.into_iter().for_each(|writer| rt.set_stderr(writer));

        let tuning = self.tuning;
        if tuning.stress_gc {
            rt.stress_collector();
        }
        let jit = Jit::new(jit::Settings {
            mode: match self.mode {
                Mode::Jit => jit::Mode::Jit,
                Mode::Interp => jit::Mode::Interp,
                Mode::Eager => jit::Mode::Eager,
            },
            disabled_passes: tuning.disabled_passes,
            stress_deopt: tuning.stress_deopt,
            perf_map: tuning.perf_map,
        });
        let style = Style { colour: tuning.colour, rich: tuning.rich_errors };
        let session = Session::new(self.language.0, rt, jit, style, tuning.max_depth);
        // Boxing an int cannot fail, so past the limit it only asks the script to stop.
        if self.max_memory.is_some() {
            session.jit.make_interruptible(&session.machine);
        }
        if let Some(limit) = self.timeout {
            session.set_timeout(limit)?;
        }
        Ok(Engine { session })
    }
}
