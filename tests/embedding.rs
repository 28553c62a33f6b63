//! The `Engine` API, as a host uses it. Whatever runs a script does so in every mode.

use serde::{Deserialize, Serialize};
use std::cell::Cell;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::mpsc;
use std::time::Duration;
use steelhead::{Builder, CapturedOutput, Encoding, Engine, Error, ErrorKind, Language};
use steelhead::{Mode, Permission, Script, Value};

const MODES: [Mode; 3] = [Mode::Interp, Mode::Eager, Mode::Jit];

fn builders() -> impl Iterator<Item = Builder> {
    MODES.into_iter().map(|mode| Engine::builder().mode(mode))
}

fn engines() -> impl Iterator<Item = Engine> {
    builders().map(|builder| builder.build().unwrap())
}

fn language(name: &str) -> Language {
    Language::named(name).unwrap()
}

#[track_caller]
fn gives(engine: &Engine, source: &str, expected: impl Into<Value>) {
    assert_eq!(engine.eval(source).unwrap(), expected.into(), "{source}");
}

#[track_caller]
fn fails(engine: &Engine, source: &str, kind: ErrorKind) -> Error {
    let error = engine.eval(source).unwrap_err();
    assert_eq!(error.kind(), kind, "{error}");
    error
}

#[test]
fn declarations_stay_between_calls() {
    for engine in engines() {
        gives(&engine, "var total = 0; fn add(n) { for i = 0..n { total += i }; total }", ());
        assert_eq!(engine.call("add", &[100_000.into()]).unwrap(), 4_999_950_000_i64.into());
        engine.set("total", 0.5).unwrap();
        gives(&engine, "add(3)", 3.5);
        assert_eq!(engine.get("total").unwrap(), 3.5.into());
        assert_eq!(engine.call("len", &["four".into()]).unwrap(), 4.into());
        assert_eq!(engine.get("missing").unwrap_err().name(), Some("NameError"));
        assert_eq!(engine.call("add", &[]).unwrap_err().name(), Some("TypeError"));
        assert_eq!(engine.call("total", &[]).unwrap_err().name(), Some("TypeError"));
    }
}

#[test]
fn run_sees_only_what_the_host_has_given() {
    for builder in builders() {
        let output = CapturedOutput::default();
        let engine = builder.stdout(output.clone()).build().unwrap();
        engine.set("given", 7).unwrap();
        engine.load(&Script::new("library", "var loaded = given + 1")).unwrap();
        engine.run(&Script::new("program", "var own = given * 2; print(own)")).unwrap();
        assert_eq!((output.take(), engine.get("loaded").unwrap()), ("14\n".into(), 8.into()));
        assert!(engine.get("own").is_err());
        let error = engine.run(&Script::new("program", "print(loaded)")).unwrap_err();
        assert_eq!(error.name(), Some("NameError"));
    }
}

#[test]
fn every_language_can_be_embedded() {
    let cases: [(_, _, Value); 5] = [
        ("trout", "given * 2", 42.into()),
        ("kem", "given * 2", 42.into()),
        ("spl", "given * 2", 42.0.into()),
        ("lox", "fun twice(n) { return n * 2; } twice(given)", 42.0.into()),
        ("calc", "21 * 2", 42.0.into()),
    ];
    for (name, source, expected) in cases {
        for builder in builders() {
            let engine = builder.language(language(name)).build().unwrap();
            engine.set("given", 21).unwrap();
            gives(&engine, source, expected.clone());
        }
    }
    for builder in builders() {
        let output = CapturedOutput::default();
        let engine = builder.language(language("surface")).stdout(output.clone()).build().unwrap();
        engine.run(&Script::new("a", "void main() { Int x = 21 * 2; x.print(); }")).unwrap();
        assert_eq!(output.take(), "42\n");
    }
}

#[test]
fn hot_code_sees_what_is_redefined() {
    for engine in engines() {
        engine.eval("fn step(n) { n + 1 }; var SCALE = 1").unwrap();
        engine
            .eval("fn walk() { var n = 0; for i = 0..300000 { n = step(n) }; n * SCALE }")
            .unwrap();
        gives(&engine, "walk()", 300_000);
        gives(&engine, "fn step(n) { n + 2 }; walk()", 600_000);
        engine.set("SCALE", 10).unwrap();
        gives(&engine, "walk()", 6_000_000);
        engine.register("step", |_, _| Ok(4.into())).unwrap();
        gives(&engine, "walk()", 40);
    }
}

#[test]
fn a_later_text_can_unset_what_an_earlier_function_assigns() {
    for engine in engines() {
        engine.eval("fn set() { y = 5 }").unwrap();
        engine.eval("fn get() { [y] }").unwrap();
        let error = engine.eval("set(); get(); var y; len(get())").unwrap_err();
        assert!(error.to_string().contains("`y` is read before it is assigned"), "{error}");
    }
}

#[test]
fn values_cross_both_ways() {
    let data = Value::Map(vec![
        ("list".into(), vec![Value::Nil, true.into(), i64::MIN.into(), i64::MAX.into()].into()),
        (Value::Tuple(vec![1.into(), "é🐟\0".into()]), f64::NEG_INFINITY.into()),
    ]);
    for engine in engines() {
        engine.eval("fn same(value) { value }").unwrap();
        assert_eq!(engine.call("same", std::slice::from_ref(&data)).unwrap(), data);
        gives(&engine, "\"\0\"", "\0");
        // No pattern of a NaN's bits may pass for another kind of value.
        for bits in [u64::MAX, 0xFFFC_0000_0000_1000, 0x7FF8_0000_0000_0001] {
            assert_eq!(
                engine.call("type", &[f64::from_bits(bits).into()]).unwrap(),
                "float".into()
            );
        }
        let unhashable = Value::Map(vec![(Value::List(vec![]), Value::Nil)]);
        assert_eq!(engine.set("map", unhashable).unwrap_err().name(), Some("TypeError"));
    }
}

#[test]
fn cyclic_deep_and_exploding_data_is_safe_to_take() {
    for builder in builders() {
        let engine = builder.max_memory(64 << 20).build().unwrap();
        let cycle = engine.eval("var a = [1]; a.push(a); a").unwrap();
        assert!(matches!(&cycle, Value::List(items) if matches!(items[1], Value::Object(_))));
        let deep = engine.eval("var d = []; for i = 0..100000 { d = [d] }; d").unwrap();
        engine.set("copy", deep).unwrap();
        gives(&engine, "copy == d", true);
        fails(&engine, "var e = [1]; for i = 0..60 { e = [e, e] }; e", ErrorKind::OutOfMemory);
    }
}

#[test]
fn objects_outlive_collections_and_stay_with_their_engine() {
    const COUNTER: &str = "class Counter { fn init() { this.n = 0 }; fn up(by) { this.n += by } }";
    for engine in engines() {
        engine.eval(COUNTER).unwrap();
        let counter = engine.call("Counter", &[]).unwrap();
        let up = engine.member(&counter, "up").unwrap();
        engine.eval("var last = nil; for i = 0..500000 { last = [i, Counter()] }").unwrap();
        assert!(engine.statistics().collections > 0);
        engine.call_value(&up, &[5.into()]).unwrap();
        assert_eq!(engine.member(&counter, "n").unwrap(), 5.into());
        assert!(engine.member(&counter, "missing").is_err());
        let Value::Object(object) = &counter else { panic!("{counter:?} is not an object") };
        assert_eq!(object.to_string(), "Counter(n: 5)");
        drop(engine);
        assert_eq!(object.to_string(), "<object>");
        let error = Engine::new().unwrap().set("stray", counter).unwrap_err();
        assert_eq!(error.message(), "this object belongs to another engine");
    }
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Order {
    id: u64,
    note: Option<String>,
    place: (f64, char),
    stock: BTreeMap<i32, bool>,
    steps: Vec<Step>,
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
enum Step {
    Wait,
    Pay(u8),
    Move(i8, i8),
    Ship { by: String },
}

#[test]
fn serde_types_convert() {
    let steps = vec![Step::Wait, Step::Pay(3), Step::Move(-1, 2), Step::Ship { by: "sea".into() }];
    let order = Order { id: 7, note: None, place: (0.5, 'é'), stock: [(1, true)].into(), steps };
    for engine in engines() {
        engine.set("order", Value::from_serde(&order).unwrap()).unwrap();
        let shown = r#"["Wait", {"Pay": 3}, {"Move": (-1, 2)}, {"Ship": {"by": "sea"}}]"#;
        gives(&engine, r#"str(order["steps"])"#, shown);
        assert_eq!(engine.get("order").unwrap().to::<Order>().unwrap(), order);
    }
    assert_eq!(Value::Float(3.0).to::<u8>().unwrap(), 3);
    for unfit in [Value::Float(3.5), Value::Int(256), Value::Int(-1), "3".into(), Value::Nil] {
        assert_eq!(unfit.to::<u8>().unwrap_err().kind(), ErrorKind::Conversion);
    }
    assert_eq!(Value::from_serde(&u64::MAX).unwrap_err().kind(), ErrorKind::Conversion);
}

/// Registers `apply(f, …)`, which calls `f` from Rust.
fn with_apply(engine: Engine) -> Engine {
    let apply = |engine: &Engine, all: &[Value]| engine.call_value(&all[0], &all[1..]);
    engine.register("apply", apply).unwrap();
    engine
}

#[test]
fn closures_keep_state_and_call_back_from_hot_loops() {
    for engine in engines().map(with_apply) {
        let calls = Rc::new(Cell::new(0));
        let counted = calls.clone();
        let count = move |_: &Engine, _: &[Value]| Ok(counted.replace(counted.get() + 1).into());
        engine.register("count", count).unwrap();
        let source =
            "var t = 0; for i = 0..20000 { t += apply(fn (n) { [n + count()] }, i)[0] }; t";
        gives(&engine, source, 19_999 * 20_000);
        assert_eq!(calls.get(), 20_000);
        drop(engine);
        assert_eq!(Rc::strong_count(&calls), 1);
    }
}

#[test]
fn errors_pass_through_closures_unchanged() {
    for engine in engines().map(with_apply) {
        engine.register("refuse", |_, _| Err(Error::new("no"))).unwrap();
        engine.register("byte", |_, all| all[0].to::<u8>().map(|_| Value::Nil)).unwrap();
        engine.register("nest", |engine, _| engine.eval("1")).unwrap();
        gives(&engine, "try { refuse() } catch e { [e.kind, e.message] }", vec!["Error", "no"]);
        gives(&engine, "try { byte(300) } catch e { e.kind }", "TypeError");
        gives(&engine, "try { apply(fn () { throw [1, 2] }) } catch e { e }", vec![1, 2]);
        gives(&engine, "try { apply(fn () { 1 / 0 }) } catch e { e.kind }", "ZeroDivisionError");
        let runaway = fails(&engine, "fn again() { apply(again) }; again()", ErrorKind::Runtime);
        assert_eq!(runaway.name(), Some("StackOverflow"));
        let nested = fails(&engine, "nest()", ErrorKind::Runtime);
        assert_eq!(nested.message(), "cannot evaluate source while a script is running");
    }
}

#[test]
fn a_panic_in_a_closure_reaches_the_host() {
    for engine in engines() {
        let check = |_: &Engine, all: &[Value]| match all {
            [Value::Int(50_000)] => std::panic::resume_unwind(Box::new("boom")),
            _ => Ok(Value::Nil),
        };
        engine.register("check", check).unwrap();
        let run = || engine.eval("for i = 0..100000 { try { check(i) } catch e {} }");
        let panic = catch_unwind(AssertUnwindSafe(run)).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&"boom"));
        gives(&engine, "1 + 1", 2);
    }
}

#[test]
fn errors_are_values() {
    fn crosses_threads<T: Send + Sync + 'static>(value: T) -> T {
        value
    }
    for engine in engines() {
        let script = Script::new("maths.trout", "var kept = 1\nfn half(n) {\n  n / 0\n}\nhalf(1)");
        let error = crosses_threads(engine.load(&script).unwrap_err());
        assert_eq!(
            (error.name(), error.message()),
            (Some("ZeroDivisionError"), "division by zero")
        );
        let place = error.location().unwrap();
        assert_eq!((&*place.file, place.line, place.column), ("maths.trout", 3, 5));
        assert!(error.to_string().contains("in half at maths.trout:3:5\n  at maths.trout:5:"));
        let syntax = fails(&engine, "kept = 2\nvar = 3", ErrorKind::Syntax);
        assert_eq!(syntax.location().unwrap().line, 2);
        gives(&engine, "kept", 1);
    }
    assert_eq!(Script::from_file("/", None).unwrap_err().kind(), ErrorKind::Unreadable);
}

#[test]
fn files_environment_and_exit_are_off_until_allowed() {
    let folder = tempfile::tempdir().unwrap();
    let (library, written) = (folder.path().join("library"), folder.path().join("written"));
    std::fs::write(&library, "var seven = 7").unwrap();
    let cases: [(_, _, Result<Value, _>); 6] = [
        (Permission::Files, format!("len(read_file({library:?}))"), Ok(13.into())),
        (Permission::Files, format!("len(read_lines({library:?}))"), Ok(1.into())),
        (Permission::Files, format!("import {library:?} as it\nit.seven"), Ok(7.into())),
        (Permission::Files, format!("write_file({written:?}, \"\")"), Ok(Value::Nil)),
        (Permission::Environment, "env(\"CARGO_PKG_NAME\")".into(), Ok("steelhead".into())),
        (Permission::Exit, "try { exit(3) } catch e { throw e }".into(), Err(ErrorKind::Exit(3))),
    ];
    for (needed, source, expected) in cases {
        for builder in builders() {
            let all = [Permission::Files, Permission::Environment, Permission::Exit].into_iter();
            let others = all.filter(|other| *other != needed).fold(builder, Builder::allow);
            let error = fails(&others.build().unwrap(), &source, ErrorKind::Runtime);
            assert!(error.message().contains("not allowed") && !written.exists(), "{error}");
        }
        for builder in builders() {
            let result = builder.allow(needed).build().unwrap().eval(&source);
            assert_eq!(result.map_err(|error| error.kind()), expected);
        }
        _ = std::fs::remove_file(&written);
    }
    for (name, source) in [("lox", "exit(0);"), ("surface", "void main() { Point(1, 1).draw(); }")]
    {
        let engine = Engine::builder().language(language(name)).build().unwrap();
        let error = engine.run(&Script::new("denied", source)).unwrap_err();
        assert!(error.message().contains("not allowed"), "{error}");
    }
}

#[test]
fn the_host_supplies_streams_arguments_and_seed() {
    let drawn = builders().map(|builder| {
        let (output, errors) = (CapturedOutput::default(), CapturedOutput::default());
        let builder =
            builder.stdin(&b"\xC4\xE0\r\n"[..]).encoding(Encoding::named("cp1251").unwrap());
        let builder = builder.stdout(output.clone()).stderr(errors.clone());
        let engine = builder.arguments(["a", "b"]).random_seed(5).build().unwrap();
        fails(&engine, "print(input(), input(), args); eprint(1); 1 / 0", ErrorKind::Runtime);
        assert_eq!((&*output.take(), &*errors.take()), ("Да nil [\"a\", \"b\"]\n", "1\n"));
        engine.eval("random()").unwrap()
    });
    let drawn: Vec<_> = drawn.collect();
    assert!(drawn.iter().all(|number| *number == drawn[0]));
}

#[test]
fn a_stream_that_fails_stops_the_script() {
    struct Failing(io::ErrorKind);
    impl Write for Failing {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(self.0.into())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let closed = (io::ErrorKind::BrokenPipe, ErrorKind::OutputClosed);
    for (cause, kind) in [closed, (io::ErrorKind::StorageFull, ErrorKind::OutputFailed)] {
        for builder in builders() {
            let engine = builder.stdout(Failing(cause)).build().unwrap();
            fails(&engine, "while true { try { print(1) } catch e {} }", kind);
        }
    }
}

#[test]
fn the_engine_carries_on_after_a_limit() {
    for builder in builders() {
        let engine = with_apply(builder.timeout(Duration::from_millis(200)).build().unwrap());
        fails(&engine, "while true { try { while true {} } catch e {} }", ErrorKind::Timeout);
        fails(&engine, "try { apply(fn () { while true {} }) } catch e {}", ErrorKind::Timeout);
        assert_eq!(engine.get("apply").map(drop).map_err(|error| error.kind()), Ok(()));
    }
    for builder in builders() {
        let engine = builder.max_memory(16 << 20).build().unwrap();
        engine.eval("fn hoard(n) { var all = nil; for i = 0..n { all = [all] }; n }").unwrap();
        fails(&engine, "try { hoard(10 ** 12) } catch e {}", ErrorKind::OutOfMemory);
        gives(&engine, "hoard(50000)", 50_000);
    }
}

#[test]
fn another_thread_can_interrupt() {
    let spinners = ["while true { n += 1 }", "fn f(n) { n > 0 and (f(n - 1) or f(n - 1)) }; f(99)"];
    for engine in engines() {
        // Code that was compiled before the handle existed must notice it too.
        engine.eval("var n = 0; fn spin(last) { var i = 0; while i != last { i += 1 } }").unwrap();
        engine.eval("for i = 0..3000 { spin(100) }").unwrap();
        let (started, wait) = mpsc::channel();
        let start =
            move |_: &Engine, _: &[Value]| started.send(()).map(Value::from).map_err(Error::new);
        engine.register("start", start).unwrap();
        let handle = engine.interrupt_handle().unwrap();
        let other = std::thread::spawn(move || {
            for () in wait {
                std::thread::sleep(Duration::from_millis(100));
                handle.interrupt();
            }
        });
        for spinner in spinners.into_iter().chain(["spin(-1)"]) {
            fails(
                &engine,
                &format!("start(); try {{ {spinner} }} catch e {{}}"),
                ErrorKind::Interrupted,
            );
            gives(&engine, "1 + 1", 2);
        }
        drop(engine);
        other.join().unwrap();
    }
}

#[test]
fn an_early_interrupt_stops_the_next_script_and_a_late_one_nothing() {
    for engine in engines() {
        let handle = engine.interrupt_handle().unwrap();
        handle.interrupt();
        engine.set("limit", 3).unwrap();
        fails(&engine, "while true {}", ErrorKind::Interrupted);
        gives(&engine, "limit", 3);
        drop(engine);
        handle.interrupt();
    }
}

#[test]
fn engines_on_separate_threads_share_nothing() {
    const WORK: &str = "class Box { fn init(n) { this.n = [n] } }
        var total = 0
        for i = 0..300000 { total += Box(own).n[0] }
        total";
    let work = |(own, mode): (i64, Mode)| {
        let thread = std::thread::Builder::new().stack_size(256 << 10);
        thread.spawn(move || {
            let engine = Engine::builder().mode(mode).build().unwrap();
            engine.set("own", own).unwrap();
            gives(&engine, WORK, own * 300_000);
        })
    };
    let threads: Vec<_> = (1..).zip(MODES.repeat(2)).map(work).collect();
    threads.into_iter().for_each(|thread| thread.unwrap().join().unwrap());
}

#[test]
fn one_engine_can_be_used_from_inside_another() {
    for (outer, inner) in engines().zip(engines()) {
        inner.eval("fn pair(n) { [n, str(n)] }").unwrap();
        outer.register("pair", move |_, all| inner.call("pair", all)).unwrap();
        gives(&outer, "var t = 0; for i = 0..100000 { t += len(pair(i)[1]) }; t", 488_890);
    }
}

#[test]
fn only_the_compiling_modes_compile() {
    for (mode, expected) in [(Mode::Interp, false), (Mode::Eager, true)] {
        let engine = Engine::builder().mode(mode).build().unwrap();
        gives(
            &engine,
            "fn fib(n) { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }; fib(20)",
            6765,
        );
        let statistics = engine.statistics();
        assert_eq!(
            [statistics.functions_compiled, statistics.native_entries].map(|n| n > 0),
            [expected; 2]
        );
    }
}
