//! The optimiser: one file for each pass, and the order in which they run.

mod dead_code;
mod hoist;
mod params;
mod ranges;
mod redundancy;
mod select;
mod thread_jumps;

use super::{Graph, verify};

/// What can be switched off at run time. The code is right with any of them off.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Pass {
    /// Done while the graph is built.
    Inline,
    Unbox,
    Redundancy,
    Hoist,
    Ranges,
    ThreadJumps,
    Select,
    Escape,
}

impl Pass {
    pub const ALL: [(Pass, &str); 8] = [
        (Pass::Inline, "inline"),
        (Pass::Unbox, "unbox"),
        (Pass::Redundancy, "redundancy"),
        (Pass::Hoist, "hoist"),
        (Pass::Ranges, "ranges"),
        (Pass::ThreadJumps, "thread-jumps"),
        (Pass::Select, "select"),
        (Pass::Escape, "escape"),
    ];
}

type Run = fn(&mut Graph);

pub fn optimise(graph: &mut Graph, disabled: &[Pass]) {
    // Forwarding a stored value to a load can reveal a parameter's type, and hoisting puts equal
    // instructions side by side, so those passes run again.
    let pipeline: [(Pass, Run); 9] = [
        (Pass::Unbox, params::run),
        (Pass::Redundancy, redundancy::run),
        (Pass::Unbox, params::run),
        (Pass::Redundancy, redundancy::run),
        (Pass::Hoist, hoist::run),
        (Pass::Redundancy, redundancy::run),
        (Pass::Ranges, ranges::run),
        (Pass::ThreadJumps, thread_jumps::run),
        (Pass::Select, select::run),
    ];
    check(graph, "building");
    for (pass, run) in pipeline.into_iter().filter(|(pass, _)| !disabled.contains(pass)) {
        run(graph);
        check(graph, pass);
    }
    dead_code::run(
        graph,
        if disabled.contains(&Pass::Escape) {
            dead_code::Objects::Keep
        } else {
            dead_code::Objects::MakeVirtual
        },
    );
    check(graph, "removing dead code");
}

fn check(graph: &Graph, after: impl std::fmt::Debug) {
    if cfg!(debug_assertions)
        && let Err(fault) = verify(graph)
    {
        panic!("invalid IR after {after:?}: {fault}\n{graph}");
    }
}
