//! Optimises graphs and compiles them, on a thread of its own or on the caller's.

use crate::codegen::{Backend, Code, Links, RuntimeLayout};
use crate::ir::Graph;
use crate::ir::passes::{self, Pass};
use std::cell::{Cell, RefCell};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

/// Parts of the compiler recurse as deep as a chain of values is long.
pub(super) const STACK_BYTES: usize = 32 << 20;

pub(super) struct Job {
    pub graph: Graph,
    pub links: Links,
}

pub(super) struct Outcome {
    pub job: u64,
    pub code: Result<Code, String>,
    pub time: Duration,
}

/// Dropping this does not wait for the thread, which ends after the job in hand.
pub(super) struct Compiler {
    place: Place,
    finished: Receiver<Outcome>,
    submitted: Cell<u64>,
    taken: Cell<u64>,
}

enum Place {
    Thread(Sender<(u64, Job)>),
    Here(Box<RefCell<Worker>>),
}

struct Worker {
    layout: RuntimeLayout,
    disabled: Vec<Pass>,
    backend: Option<Result<Backend, String>>,
    finished: Sender<Outcome>,
}

impl Compiler {
    /// If no thread can be started, it works on the caller's.
    pub fn new(layout: RuntimeLayout, disabled: Vec<Pass>, in_background: bool) -> Compiler {
        let (sender, finished) = mpsc::channel();
        let worker = || Worker {
            layout: layout.clone(),
            disabled: disabled.clone(),
            backend: None,
            finished: sender.clone(),
        };
        let thread = in_background.then(|| start_thread(worker())).flatten();
        let place =
            thread.map_or_else(|| Place::Here(Box::new(RefCell::new(worker()))), Place::Thread);
        Compiler { place, finished, submitted: Cell::new(0), taken: Cell::new(0) }
    }

    /// Gives the number that the job's outcome will have.
    pub fn submit(&self, job: Job) -> u64 {
        let number = self.submitted.replace(self.submitted.get() + 1);
        match &self.place {
            Place::Thread(jobs) => _ = jobs.send((number, job)),
            Place::Here(worker) => _ = worker.borrow_mut().run(number, job),
        }
        number
    }

    #[inline]
    pub fn take_finished(&self) -> Option<Outcome> {
        let outcome = (self.taken < self.submitted).then(|| self.finished.try_recv().ok())??;
        self.taken.update(|taken| taken + 1);
        Some(outcome)
    }
}

fn start_thread(mut worker: Worker) -> Option<Sender<(u64, Job)>> {
    let (sender, jobs) = mpsc::channel();
    let thread = std::thread::Builder::new().name("compiler".into()).stack_size(STACK_BYTES);
    let work = move || jobs.into_iter().all(|(number, job)| worker.run(number, job));
    thread.spawn(work).ok().map(|_| sender)
}

impl Worker {
    /// Says whether anything still waits for outcomes.
    fn run(&mut self, job: u64, Job { mut graph, links }: Job) -> bool {
        let started = Instant::now();
        passes::optimise(&mut graph, &self.disabled);
        let code = match self.backend.get_or_insert_with(|| Backend::new(self.layout.clone())) {
            Ok(backend) => backend.compile(&graph, links),
            Err(why) => Err(why.clone()),
        };
        self.finished.send(Outcome { job, code, time: started.elapsed() }).is_ok()
    }
}
