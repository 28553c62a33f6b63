//! Hosts that call back: from functions and streams, through other engines, and while panicking.
//! None of it needs `unsafe`, so none of it may crash.

#![forbid(unsafe_code)]

mod sequences;

use std::cell::{Cell, OnceCell, RefCell};
use std::io::{self, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::{Rc, Weak};
use std::time::Duration;
use steelhead::{Builder, CapturedOutput, Engine, Error, ErrorKind, Language, Mode, Script, Value};

const MODES: [Mode; 3] = [Mode::Interp, Mode::Eager, Mode::Jit];

fn builders() -> impl Iterator<Item = Builder> {
    MODES.into_iter().map(|mode| Engine::builder().mode(mode))
}

/// A stream that runs a closure for each read or write.
struct Hook<F>(F);

impl<F: FnMut(&[u8]) -> io::Result<()>> Write for Hook<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl<F: FnMut() -> String> Read for Hook<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0().as_bytes().read(buffer)
    }
}

/// Lets a stream reach the engine that it belongs to.
#[derive(Clone, Default)]
struct Link(Rc<OnceCell<Weak<Engine>>>);

impl Link {
    fn build(&self, builder: Builder) -> Rc<Engine> {
        let engine = Rc::new(builder.build().unwrap());
        self.0.get_or_init(|| Rc::downgrade(&engine));
        engine
    }

    fn engine(&self) -> Rc<Engine> {
        self.0.get().unwrap().upgrade().unwrap()
    }
}

/// Engines whose function `next` calls `step` in the one after, round and round.
fn ring(mode: Mode, count: usize, source: &str) -> Vec<Rc<Engine>> {
    let build = |_| Rc::new(Engine::builder().mode(mode).build().unwrap());
    let engines: Vec<_> = (0..count).map(build).collect();
    for (index, engine) in engines.iter().enumerate() {
        let next = Rc::downgrade(&engines[(index + 1) % count]);
        let relay = move |_: &Engine, given: &[Value]| next.upgrade().unwrap().call("step", given);
        engine.register("next", relay).unwrap();
        engine.eval(source).unwrap();
    }
    engines
}

#[test]
fn engines_that_call_each_other_keep_what_their_frames_hold() {
    let source = r#"fn step(n) {
        var held = [f"level {n}", [n]]
        var garbage = sum(range(60000).map(fn (i) { [i, f"{i}"] }).map(fn (pair) { pair[0] }))
        var below = if n > 0 { next(n - 1) } else { 0 }
        assert(held == [f"level {n}", [n]] and garbage == 1799970000)
        below + held[1][0]
    }"#;
    for (mode, count) in MODES.into_iter().flat_map(|mode| [(mode, 2), (mode, 3)]) {
        for engine in &ring(mode, count, source) {
            assert_eq!(engine.call("step", &[6.into()]).unwrap(), Value::Int(21));
            assert!(engine.statistics().collections > 0);
        }
    }
}

#[test]
fn an_engine_that_is_called_again_has_the_promised_depth_and_no_more() {
    let source = "fn dive(n) { if n == 0 { 0 } else { 1 + [n - 1].map(dive)[0] } }
        fn step(n) { if n > 0 { next(n - 1) } else { (dive(199000), try { dive(-1) } catch e { e.kind }) } }";
    for mode in MODES {
        let expected = Value::Tuple(vec![199000.into(), "StackOverflow".into()]);
        assert_eq!(ring(mode, 2, source)[0].call("step", &[4.into()]).unwrap(), expected);
    }
}

#[test]
fn runaway_recursion_through_the_host_is_a_stack_overflow() {
    let plain = "fn step() { next() }";
    let retrying = "fn step() { try { throw 1 } catch e { for i = 0..2 { next() } } }";
    let diving = "fn dive(n) { if n == 0 { next() } else { [n - 1].map(dive) } }
        fn step() { dive(9000) }";
    for mode in MODES {
        for (count, source) in [(1, plain), (2, plain), (3, retrying), (1, diving), (2, diving)] {
            let engines = ring(mode, count, source);
            let caught = engines[0].eval("try { step() } catch e { e.kind }").unwrap();
            assert_eq!(caught, "StackOverflow".into(), "{mode:?}, {count} engines: {source}");
        }
    }
}

#[test]
fn a_running_engine_refuses_a_stack_of_the_hosts_own() {
    let on_new_stack = |engine: &Engine| {
        let stack = corosensei::stack::DefaultStack::default();
        corosensei::on_stack(stack, || engine.call("len", &["four".into()]))
    };
    for builder in builders() {
        let engine = builder.build().unwrap();
        let refusal = move |engine: &Engine, _: &[Value]| {
            Ok((on_new_stack(engine).unwrap_err().kind() == ErrorKind::Usage).into())
        };
        engine.register("is_refused", refusal).unwrap();
        assert_eq!(engine.eval("is_refused()").unwrap(), true.into());
        assert_eq!(on_new_stack(&engine).unwrap(), 4.into());
    }
}

#[test]
fn an_output_stream_cannot_use_its_engine() {
    for builder in builders() {
        let (link, output) = (Link::default(), CapturedOutput::default());
        let stream = || {
            let (link, mut output) = (link.clone(), output.clone());
            Hook(move |bytes: &[u8]| {
                let engine = link.engine();
                for result in [engine.call("log", &[]), engine.get("log"), engine.eval("1")] {
                    assert_eq!(result.unwrap_err().kind(), ErrorKind::Usage);
                }
                output.write_all(bytes)
            })
        };
        let engine = link.build(builder.stdout(stream()).stderr(stream()));
        engine.eval(r#"fn log() { print(0) }; print(1); eprint(2); write("3" * 40000)"#).unwrap();
        engine.call("log", &[]).unwrap();
        assert_eq!(output.take(), format!("1\n2\n{}0\n", "3".repeat(40000)));
    }
}

#[test]
fn an_input_stream_may_change_what_a_hot_loop_is_reading() {
    let trout = "var items = [1]
        fn change() { items.push(len(items) + 1); try { input() } catch e { e.kind } }
        fn main(rounds) {
            var (list, total) = (items, 0)
            for i = 0..rounds { var before = len(list); input(); total += list[-1] - before }
            total
        }";
    let lox = r#"class Box {} var box = Box(); box.n = 0;
        fun change() { box.n = box.n + 1; return "IOError"; }
        fun main(rounds) {
            var total = 0; var b = box;
            for (var i = 0; i < rounds; i = i + 1) { var before = b.n; getc(); total = total + b.n - before; }
            return total;
        }"#;
    for (name, source) in [("trout", trout), ("lox", lox)] {
        for builder in builders() {
            let link = Link::default();
            let own = link.clone();
            let stream = Hook(move || {
                assert_eq!(own.engine().call("change", &[]).unwrap(), "IOError".into());
                "\n".to_owned()
            });
            let engine = link.build(builder.language(Language::named(name).unwrap()).stdin(stream));
            engine.eval(source).unwrap();
            let total = engine.call("main", &[30000.into()]).unwrap();
            assert_eq!(total.to::<i64>().unwrap(), 30000, "{name}");
        }
    }
}

/// Panics when it is shown or dropped.
#[derive(Debug)]
struct Bomb;

impl Drop for Bomb {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            resume_unwind(Box::new(Bomb));
        }
    }
}

impl std::fmt::Display for Bomb {
    fn fmt(&self, _: &mut std::fmt::Formatter) -> std::fmt::Result {
        resume_unwind(Box::new(Bomb))
    }
}

impl std::error::Error for Bomb {}

#[test]
fn a_stream_may_panic_anywhere() {
    type Write = fn(&[u8]) -> io::Result<()>;
    let failures: [Write; 2] = [|_| resume_unwind(Box::new(Bomb)), |_| Err(io::Error::other(Bomb))];
    for failure in failures {
        for builder in builders() {
            let engine = builder.stdout(Hook(failure)).build().unwrap();
            let error = engine.eval(r#"fn f() { print("x" * 40000) }; f()"#).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::OutputFailed);
            assert_eq!(engine.eval("1").unwrap(), 1.into());
        }
    }
}

#[test]
fn the_first_panic_carries_on_whatever_the_closures_above_it_do() {
    let endings: [fn() -> Result<Value, Error>; 3] =
        [|| Ok(Value::Nil), || Err(Error::new("other")), || resume_unwind(Box::new(Bomb))];
    for ending in endings {
        for builder in builders() {
            let engine = builder.build().unwrap();
            engine.register("inner", |_, _| resume_unwind(Box::new(7))).unwrap();
            let outer = move |engine: &Engine, _: &[Value]| {
                assert_eq!(engine.call("inner", &[]).unwrap_err().kind(), ErrorKind::Interrupted);
                ending()
            };
            engine.register("outer", outer).unwrap();
            let source = "var caught = false; try { outer() } catch e { caught = true }";
            let panic = catch_unwind(AssertUnwindSafe(|| engine.eval(source))).unwrap_err();
            assert_eq!(panic.downcast_ref(), Some(&7));
            assert_eq!(engine.eval("caught").unwrap(), false.into());
        }
    }
}

#[test]
fn a_closure_cannot_make_a_time_limit_catchable() {
    for builder in builders() {
        let engine = builder.timeout(Duration::from_millis(200)).build().unwrap();
        let reword = |engine: &Engine, given: &[Value]| {
            engine.call_value(&given[0], &[]).map_err(|_| Error::new("it failed"))
        };
        engine.register("attempt", reword).unwrap();
        let result = engine.eval("try { attempt(fn () { while true {} }) } catch e { 1 }");
        assert_eq!(result.unwrap_err().kind(), ErrorKind::Timeout);
    }
}

#[test]
fn an_engine_may_be_dropped_in_a_callback() {
    for mode in MODES {
        let build = || Rc::new(Engine::builder().mode(mode).build().unwrap());
        let (own, other) = (build(), build());
        let orphan = other.eval("fn () { 1 }").unwrap();
        let owners = RefCell::new(vec![own.clone(), other]);
        let drop_all = move |engine: &Engine, _: &[Value]| {
            owners.take();
            assert_eq!(format!("{orphan:?}"), "Object(<object>)");
            engine.call_value(&orphan, &[])
        };
        own.register("drop_all", drop_all).unwrap();
        let caught = own.eval("try { drop_all() } catch e { e.message }").unwrap();
        assert_eq!(caught, "this object belongs to another engine".into());
        assert_eq!(Rc::strong_count(&own), 1);
    }
}

#[test]
fn a_value_of_any_depth_can_be_handed_over() {
    let nested = |depth| (0..depth).fold(Value::Nil, |inner, _| Value::List(vec![inner]));
    let (engine, depth) = (Engine::new().unwrap(), Rc::new(Cell::new(1000)));
    let wanted = depth.clone();
    engine.register("nested", move |_, _| Ok(nested(wanted.get()))).unwrap();
    let source = "try { len(nested()) } catch e { e.kind }";
    assert_eq!(engine.eval(source).unwrap(), 1.into());
    depth.set(12_000_000);
    assert_eq!(engine.eval(source).unwrap(), "StackOverflow".into());
    engine.set("deep", nested(200_000)).unwrap();
}

/// Its compiler relies on declared types, which a host is free to ignore.
#[test]
fn a_typed_language_checks_what_the_host_gives_it() {
    let source = "
        Int size(List[Int] items) { Int n = 0; while (n < 3000) { n = n + 1; } return items.size() + n; }
        Int whole(Double x) { Int n = x; return n + 1; }
        Double real(Int x) { Double y = x; return y + 1.0; }
        void grow(List[Int] items) { items.add(1); items.pop(); items.print(); }
        void show(Point p) { p.print(); }
        void join(Figure f, Section s) { f.add(s); f.print(); }
        Point point() { return Point(1, 2); }
        Section section() { return Section(point(), Point(3, 4)); }
        Figure figure() { Figure f = Figure(); f.add(section()); return f; }
        void main() {}";
    for builder in builders() {
        let builder = builder.language(Language::named("surface").unwrap()).stdout(io::sink());
        let engine = builder.build().unwrap();
        engine.load(&Script::new("a", source)).unwrap();
        // The last argument is the depth that calls may still reach.
        let call = |name, given: &[Value]| engine.call(name, &[given, &[9.into()]].concat());
        let mut values = vec![Value::Nil, 4096.into(), 0.5.into(), "text".into(), vec![1].into()];
        values.extend(["point", "section", "figure"].map(|name| call(name, &[]).unwrap()));
        for class in ["Point", "Section"] {
            values.push(engine.call(class, &["x".into(), 4096.into()]).unwrap());
        }
        values.push(Value::List(values.clone()));
        for _ in 0..30 {
            assert_eq!(call("size", &[vec![1, 2].into()]).unwrap(), 3002.into());
            assert_eq!(call("whole", &[2.5.into()]).unwrap(), 3.into());
        }
        for value in &values {
            let given = std::slice::from_ref(value);
            assert_eq!(call("size", given).is_ok(), matches!(value, Value::List(_)), "{value:?}");
            let is_number = matches!(value, Value::Int(_) | Value::Float(_));
            assert_eq!([call("whole", given).is_ok(), call("real", given).is_ok()], [is_number; 2]);
            let joined = values.iter().map(|other| call("join", &[value.clone(), other.clone()]));
            for result in joined.chain([call("grow", given), call("show", given)]) {
                assert!(result.err().is_none_or(|error| error.kind() == ErrorKind::Runtime));
            }
        }
    }
}

#[test]
fn a_small_thread_can_run_and_drop_deeply_nested_functions() {
    let work = || {
        let source = format!("var f = {}1{}; 7", "fn () { ".repeat(900), " }".repeat(900));
        assert_eq!(Engine::new().unwrap().eval(&source).unwrap(), 7.into());
    };
    std::thread::Builder::new().stack_size(64 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn an_interrupt_outlasts_a_call_that_fails_before_any_script_runs() {
    let engine = Engine::new().unwrap();
    engine.interrupt_handle().unwrap().interrupt();
    assert_eq!(engine.get("missing").unwrap_err().kind(), ErrorKind::Runtime);
    assert_eq!(engine.eval("1").unwrap_err().kind(), ErrorKind::Interrupted);
    assert_eq!(engine.eval("1").unwrap(), 1.into());
}

/// `exit` drops the thread's variables, and so the engine whose stack it is called on.
#[test]
fn a_stream_may_exit_the_process() {
    const IN_CHILD: &str = "STEELHEAD_TEST_EXITS";
    thread_local! {
        static ENGINE: Engine = {
            let quit = |_: &[u8]| -> io::Result<()> { std::process::exit(3) };
            Engine::builder().stdout(Hook(quit)).build().unwrap()
        };
    }
    if std::env::var_os(IN_CHILD).is_some() {
        ENGINE.with(|engine| engine.eval("print(1)")).unwrap();
        return;
    }
    let mut child = std::process::Command::new(std::env::current_exe().unwrap());
    let output = child.arg("a_stream_may_exit_the_process").env(IN_CHILD, "1").output().unwrap();
    assert_eq!(output.status.code(), Some(3));
}
