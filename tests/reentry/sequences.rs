//! Random sequences of calls on two engines, made from the top and from inside every kind of
//! callback. A model says what each call must give. `EMBEDDING_SEEDS=0..1000` runs other seeds.

use super::{Hook, MODES};
use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::{Rc, Weak};
use steelhead::tools::{Tuning, tune};
use steelhead::{Engine, Error, ErrorKind, Value};

const STEPS: u32 = 300;

const SOURCE: &str = r#"
var factor = 1
fn scaled(n) { var total = 0; for i = 0..n { total += [factor, f"{i}"][0] }; total }
fn relay(depth) {
    var held = [f"at {depth}", (depth,)]
    var result = nil
    for i = 0..2 {
        if i == 0 { continue }
        result = if depth > 0 { [depth - 1].map(relay)[0] } else { try { host() } catch e { e.message } }
    }
    assert(held == [f"at {depth}", (depth,)])
    result
}
fn say(n) { print(n) }
fn ask() { input() }
fn counter() { var calls = [0]; fn () { calls[0] += 1 } }
fn apply(f) { f() }
fn forever(n) { try { throw n } catch e { forever(e + 1) } }
"#;

/// What a call comes to. An error is known by its name, or else by its kind.
#[derive(PartialEq, Debug)]
enum Outcome {
    Gives(Value),
    Fails(String),
    Panics,
}

struct PlannedPanic;

/// An engine, and what the model knows of it.
struct Party {
    engine: Engine,
    is_stressed: bool,
    state: Rc<State>,
}

#[derive(Default)]
struct State {
    calls: Cell<u32>,
    is_writing: Cell<bool>,
    is_reading: Cell<bool>,
    is_panicking: Cell<bool>,
    factor: Cell<i64>,
    /// What the latest `host()` to end has given its script.
    answer: RefCell<Value>,
    output: RefCell<String>,
}

struct Counter {
    function: Value,
    owner: Rc<State>,
    calls: Cell<i64>,
}

struct World {
    random: RefCell<fastrand::Rng>,
    steps_left: Cell<u32>,
    parties: [RefCell<Option<Rc<Party>>>; 2],
    counters: RefCell<Vec<Rc<Counter>>>,
    /// A panic inside a callback would be taken for one of the planned ones.
    mistakes: RefCell<Vec<String>>,
    seen: RefCell<BTreeSet<String>>,
}

fn refused() -> Outcome {
    fails(ErrorKind::Usage)
}

fn fails(kind: ErrorKind) -> Outcome {
    Outcome::Fails(format!("{kind:?}"))
}

impl World {
    fn below(&self, limit: u32) -> u32 {
        self.random.borrow_mut().u32(..limit)
    }

    fn new_party(self: &Rc<Self>) -> Rc<Party> {
        let state = Rc::new(State { factor: 1.into(), ..State::default() });
        let links = || (Rc::downgrade(self), state.clone());
        let (world, own) = links();
        let stdout = Hook(move |bytes: &[u8]| {
            own.output.borrow_mut().push_str(&String::from_utf8_lossy(bytes));
            World::steps_within(&world, &own.is_writing);
            Ok(())
        });
        let (world, own) = links();
        let stdin = Hook(move || {
            World::steps_within(&world, &own.is_reading);
            "line\n".to_owned()
        });
        let is_stressed = self.below(3) == 0;
        let builder = Engine::builder().mode(MODES[self.below(3) as usize]);
        let builder = tune(builder, Tuning { stress_gc: is_stressed, ..Tuning::default() });
        let engine = builder.stdout(stdout).stdin(stdin).build().unwrap();
        let (world, own) = links();
        let host = move |_: &Engine, _: &[Value]| {
            World::steps_within(&world, &Cell::default());
            let number = world.upgrade().unwrap().below(100);
            own.answer.replace(number.to_string().into());
            match number {
                0..10 => {
                    own.is_panicking.set(true);
                    resume_unwind(Box::new(PlannedPanic))
                }
                10..30 => Err(Error::new(number)),
                _ => Ok(number.to_string().into()),
            }
        };
        engine.register("host", host).unwrap();
        engine.eval(SOURCE).unwrap();
        Rc::new(Party { engine, is_stressed, state })
    }

    fn steps_within(world: &Weak<World>, is_inside: &Cell<bool>) {
        let world = world.upgrade().unwrap();
        is_inside.set(true);
        for _ in 0..world.below(5) {
            world.step();
        }
        is_inside.set(false);
    }

    /// Makes a request. `expected` is asked afterwards, and only if nothing stands in its way.
    fn check(
        &self,
        (party, name): (&Party, &str),
        request: impl FnOnce(&Engine) -> Result<Value, Error>,
        expected: impl FnOnce() -> Outcome,
    ) {
        let state = &party.state;
        let outer_calls = state.calls.replace(state.calls.get() + 1);
        let actual = match catch_unwind(AssertUnwindSafe(|| request(&party.engine))) {
            Ok(Ok(value)) => Outcome::Gives(value),
            Ok(Err(error)) => {
                error.name().map_or(fails(error.kind()), |name| Outcome::Fails(name.into()))
            }
            Err(panic) if panic.is::<PlannedPanic>() => Outcome::Panics,
            Err(_) => Outcome::Fails("an unplanned panic".into()),
        };
        state.calls.set(outer_calls);
        let needs_idle_engine = ["set", "eval", "interrupt"].contains(&name);
        let expected = if state.is_writing.get() || needs_idle_engine && outer_calls > 0 {
            refused()
        } else if state.is_panicking.get() && outer_calls > 0 {
            fails(ErrorKind::Interrupted)
        } else if state.is_panicking.take() {
            Outcome::Panics
        } else {
            expected()
        };
        if actual != expected {
            self.mistakes.borrow_mut().push(format!("{name}: {actual:?}, not {expected:?}"));
        }
        let sort =
            if let Outcome::Gives(_) = actual { "Gives".into() } else { format!("{actual:?}") };
        let place = if outer_calls > 0 { "inside" } else { "outside" };
        self.seen.borrow_mut().insert(format!("{name} {place} {sort}"));
    }

    fn step(self: &Rc<Self>) {
        let Some(left) = self.steps_left.get().checked_sub(1) else { return };
        self.steps_left.set(left);
        let slot = &self.parties[self.below(2) as usize];
        let party = slot.borrow_mut().get_or_insert_with(|| self.new_party()).clone();
        match self.below(100) {
            0..2 => drop(slot.take()),
            2..25 => self.use_an_object(&party),
            25..40 => self.change_the_engine(&party),
            _ => self.call_a_function(&party),
        }
    }

    fn call_a_function(&self, party: &Party) {
        let state = &party.state;
        let size = i64::from(self.below(if party.is_stressed { 30 } else { 3000 }));
        let call = |name, given: &[Value], expected: &dyn Fn() -> Outcome| {
            self.check((party, name), |engine| engine.call(name, given), expected)
        };
        match self.below(200) {
            0 if !party.is_stressed => {
                call("forever", &[0.into()], &|| Outcome::Fails("StackOverflow".into()))
            }
            0..50 => call("scaled", &[size.into()], &|| {
                Outcome::Gives((size * state.factor.get()).into())
            }),
            50..80 => call("say", &[size.into()], &|| match state.output.take() {
                text if text == format!("{size}\n") => Outcome::Gives(Value::Nil),
                text => Outcome::Fails(format!("the output {text:?}")),
            }),
            80..110 => call("ask", &[], &|| match state.is_reading.get() {
                true => Outcome::Fails("IOError".into()),
                false => Outcome::Gives("line".into()),
            }),
            _ => call("relay", &[(size / 20).into()], &|| Outcome::Gives(state.answer.take())),
        }
    }

    fn use_an_object(&self, party: &Party) {
        let index = self.below(6) as usize;
        let Some(counter) = self.counters.borrow().get(index).cloned() else {
            if let Ok(function) = party.engine.call("counter", &[]) {
                let counter = Counter { function, owner: party.state.clone(), calls: 0.into() };
                self.counters.borrow_mut().push(Rc::new(counter));
            }
            return;
        };
        // A foreign object is refused before the script would notice the panic.
        if self.below(6) == 0 || party.state.is_panicking.get() {
            return drop(self.counters.borrow_mut().remove(index));
        }
        let request = |engine: &Engine| match self.below(2) {
            0 => engine.call_value(&counter.function, &[]),
            _ => engine.call("apply", std::slice::from_ref(&counter.function)),
        };
        self.check((party, "object"), request, || {
            if !Rc::ptr_eq(&counter.owner, &party.state) {
                return Outcome::Fails("TypeError".into());
            }
            counter.calls.update(|calls| calls + 1);
            Outcome::Gives(counter.calls.get().into())
        });
    }

    fn change_the_engine(&self, party: &Party) {
        let factor = i64::from(self.below(1000));
        let changed = || {
            party.state.factor.set(factor);
            Outcome::Gives(Value::Nil)
        };
        let interrupt = |engine: &Engine| {
            engine.interrupt_handle()?.interrupt();
            engine.call("counter", &[])
        };
        match self.below(3) {
            0 => self.check(
                (party, "set"),
                |engine| engine.set("factor", factor).map(Value::from),
                changed,
            ),
            1 => self.check(
                (party, "eval"),
                |engine| engine.eval(&format!("var factor = {factor}")),
                changed,
            ),
            _ => self.check((party, "interrupt"), interrupt, || fails(ErrorKind::Interrupted)),
        }
    }
}

#[test]
fn random_calls_on_two_engines_do_as_the_model_says() {
    let seeds = std::env::var("EMBEDDING_SEEDS").unwrap_or("0..24".into());
    let (first, end) = seeds.split_once("..").expect("the seeds are a range, such as 0..100");
    let mut seen = BTreeSet::new();
    for seed in first.parse::<u64>().unwrap()..end.parse().unwrap() {
        let world = Rc::new(World {
            random: fastrand::Rng::with_seed(seed).into(),
            steps_left: STEPS.into(),
            parties: Default::default(),
            counters: Default::default(),
            mistakes: Default::default(),
            seen: Default::default(),
        });
        while world.steps_left.get() > 0 {
            world.step();
        }
        assert_eq!(world.mistakes.take(), [""; 0], "seed {seed}");
        seen.extend(world.seen.take());
    }
    let wanted = [
        "relay inside Gives",
        "relay outside Panics",
        r#"relay inside Fails("Interrupted")"#,
        r#"say inside Fails("Usage")"#,
        r#"ask inside Fails("IOError")"#,
        r#"eval inside Fails("Usage")"#,
        r#"object inside Fails("TypeError")"#,
        "object inside Gives",
    ];
    let missing: Vec<_> = wanted.iter().filter(|&&sort| !seen.contains(sort)).collect();
    assert!(missing.is_empty(), "these seeds never came to {missing:?}");
}
