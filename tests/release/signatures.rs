//! The crate's signatures and trait implementations. A change to one stops this from compiling.

use serde::Serialize;
use serde::de::Deserialize;
use std::fmt::{Debug, Display};
use std::io::{Read, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::time::Duration;
use steelhead::{
    Builder, CapturedOutput, Encoding, Engine, Error, ErrorKind, InterruptHandle, Language,
    Location, Mode, Object, Permission, Script, Statistics, Value,
};

type Result<T> = std::result::Result<T, Error>;

macro_rules! implements {
    ($($type:ty),+: $($bounds:tt)+) => {
        const _: () = {
            const fn has<T: $($bounds)+>() {}
            $(has::<$type>();)+
        };
    };
}

implements!(Mode, Permission, ErrorKind, Encoding, Language: Copy + Eq);
implements!(Location: Eq);
implements!(Value, Object: PartialEq);
implements!(Builder, CapturedOutput, Language, Mode, Value: Default);
implements!(Error, Object: Display);
implements!(Engine: Debug);
implements!(CapturedOutput, Object, Value: Clone + Debug);
implements!(Builder, CapturedOutput, Engine, Object, Value: Unpin + 'static);
implements!(
    Encoding, Error, ErrorKind, InterruptHandle, Language, Location, Mode, Permission, Script,
    Statistics: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static
);
implements!(CapturedOutput: Write);
implements!(Error: std::error::Error + serde::ser::Error + serde::de::Error);
implements!(Value: Serialize + From<()> + From<bool> + From<i32> + From<u32> + From<i64> + From<f64>);
implements!(Value: for<'a> From<&'a str> + From<String> + From<Object>);

const _: fn() -> Result<Engine> = Engine::new;
const _: fn() -> Builder = Engine::builder;
const _: fn(&Engine, &str) -> Result<Value> = Engine::eval;
const _: fn(&Engine, &Script) -> Result<()> = Engine::load;
const _: fn(&Engine, &Script) -> Result<()> = Engine::run;
const _: fn(&Engine, &str) -> Result<Value> = Engine::get;
const _: fn(&Engine, &str, &[Value]) -> Result<Value> = Engine::call;
const _: fn(&Engine, &Value, &[Value]) -> Result<Value> = Engine::call_value;
const _: fn(&Engine, &Value, &str) -> Result<Value> = Engine::member;
const _: fn(&Engine) -> Result<InterruptHandle> = Engine::interrupt_handle;
const _: fn(&Engine) -> Statistics = Engine::statistics;

const _: fn(Builder, Language) -> Builder = Builder::language;
const _: fn(Builder, Mode) -> Builder = Builder::mode;
const _: fn(Builder, Duration) -> Builder = Builder::timeout;
const _: fn(Builder, usize) -> Builder = Builder::max_memory;
const _: fn(Builder, Permission) -> Builder = Builder::allow;
const _: fn(Builder, Encoding) -> Builder = Builder::encoding;
const _: fn(Builder, u64) -> Builder = Builder::random_seed;
const _: fn(Builder) -> Result<Engine> = Builder::build;

const _: fn(&Error) -> ErrorKind = Error::kind;
const _: fn(&Error) -> Option<&str> = Error::name;
const _: fn(&Error) -> &str = Error::message;
const _: fn(&Error) -> Option<&Location> = Error::location;
const _: fn(u8) -> ErrorKind = ErrorKind::Exit;

const _: fn(&str, &str) -> Script = Script::new;
const _: fn(&Script) -> &str = Script::name;
const _: fn(&Script) -> &str = Script::text;
const _: fn(&Script) -> Language = Script::language;
const _: fn(&str) -> Option<Encoding> = Encoding::named;
const _: fn(&str) -> Option<Language> = Language::named;
const _: fn(Language) -> &'static str = Language::name;
const _: fn(&CapturedOutput) -> String = CapturedOutput::take;
const _: fn(&InterruptHandle) = InterruptHandle::interrupt;

const _: fn(bool) -> Value = Value::Bool;
const _: fn(i64) -> Value = Value::Int;
const _: fn(f64) -> Value = Value::Float;
const _: fn(String) -> Value = Value::String;
const _: fn(Vec<Value>) -> Value = Value::List;
const _: fn(Vec<Value>) -> Value = Value::Tuple;
const _: fn(Vec<(Value, Value)>) -> Value = Value::Map;
const _: fn(Object) -> Value = Value::Object;

fn _fields(location: Location, statistics: Statistics) {
    let _: (String, usize, usize) = (location.file, location.line, location.column);
    let _: [u64; 5] = [
        statistics.functions_compiled,
        statistics.loops_compiled,
        statistics.native_entries,
        statistics.deoptimisations,
        statistics.collections,
    ];
    let _: [Duration; 2] = [statistics.compile_time, statistics.collection_time];
    let _: Vec<(&'static str, u64)> = statistics.deoptimisations_by_reason;
}

// Each of these passes on an argument of which it knows only the released bounds, so a new bound,
// such as `Send`, fails.

fn _set(engine: &Engine, value: impl Into<Value>) -> Result<()> {
    engine.set("name", value)
}

fn _register(
    engine: &Engine,
    function: impl Fn(&Engine, &[Value]) -> Result<Value> + 'static,
) -> Result<()> {
    engine.register("name", function)
}

fn _arguments(arguments: impl IntoIterator<Item = impl Into<String>>) -> Builder {
    Engine::builder().arguments(arguments)
}

fn _streams<W: Write + 'static>(stdin: impl Read + 'static, stdout: W, stderr: W) -> Builder {
    Engine::builder().stdin(stdin).stdout(stdout).stderr(stderr)
}

fn _error(message: impl Display) -> Error {
    Error::new(message)
}

fn _scripts(
    path: impl AsRef<Path>,
    reader: impl Read,
    how: Option<Encoding>,
) -> [Result<Script>; 2] {
    [Script::from_file(path, how), Script::from_reader("name", reader, how)]
}

fn _languages() -> impl Iterator<Item = Language> + Send + Sync + Unpin + 'static {
    Language::all()
}

fn _collections<T: Into<Value>>(some: Option<T>, many: Vec<T>) -> [Value; 2] {
    [Value::from(some), Value::from(many)]
}

fn _from_serde<T: Serialize + ?Sized>(data: &T) -> Result<Value> {
    Value::from_serde::<T>(data)
}

fn _to<'a, T: Deserialize<'a>>(value: &'a Value) -> Result<T> {
    value.to::<T>()
}
