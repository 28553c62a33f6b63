//! The optimiser: one file for each pass, and the order in which they run.

mod dead_code;
mod fast_loops;
mod hoist;
mod interval;
mod isolate;
mod params;
mod promote;
mod ranges;
mod reciprocal;
mod redundancy;
mod rotate;
mod select;
mod sink;
mod thread_jumps;

use super::{Graph, verify};

/// What can be switched off at run time. The code is right with any of them off.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Pass {
    /// Done while the graph is built, as are `Version`, and parts of `Words` and `Unroll`.
    Inline,
    Unbox,
    Redundancy,
    Hoist,
    Ranges,
    ThreadJumps,
    Select,
    Escape,
    /// Done to the feedback, before the graph is built.
    Fade,
    Version,
    Words,
    Promote,
    Reciprocal,
    Split,
    Induction,
    Unroll,
    Vectorise,
    Interleave,
    Rotate,
    Isolate,
    /// These three are done while the graph is built too.
    TypedCalls,
    Catch,
    Fallback,
}

impl Pass {
    pub const ALL: [(Pass, &str); 23] = [
        (Pass::Inline, "inline"),
        (Pass::Unbox, "unbox"),
        (Pass::Redundancy, "redundancy"),
        (Pass::Hoist, "hoist"),
        (Pass::Ranges, "ranges"),
        (Pass::ThreadJumps, "thread-jumps"),
        (Pass::Select, "select"),
        (Pass::Escape, "escape"),
        (Pass::Fade, "fade"),
        (Pass::Version, "version"),
        (Pass::Words, "words"),
        (Pass::Promote, "promote"),
        (Pass::Reciprocal, "reciprocal"),
        (Pass::Split, "split"),
        (Pass::Induction, "induction"),
        (Pass::Unroll, "unroll"),
        (Pass::Vectorise, "vectorise"),
        (Pass::Interleave, "interleave"),
        (Pass::Rotate, "rotate"),
        (Pass::Isolate, "isolate"),
        (Pass::TypedCalls, "typed-calls"),
        (Pass::Catch, "catch"),
        (Pass::Fallback, "fallback"),
    ];
}

type Run = fn(&mut Graph);

pub fn optimise(graph: &mut Graph, disabled: &[Pass]) {
    let is_on = |pass: Pass| !disabled.contains(&pass);
    let run_all = |graph: &mut Graph, passes: &[(Pass, Run)]| {
        for &(pass, run) in passes.iter().filter(|(pass, _)| is_on(*pass)) {
            run(graph);
            check(graph, pass);
        }
    };
    let (unbox, redundancy): ((Pass, Run), (Pass, Run)) =
        ((Pass::Unbox, params::run), (Pass::Redundancy, redundancy::run));
    check(graph, "building");
    // Forwarding a stored value to a load can reveal a parameter's type, and hoisting puts equal
    // instructions side by side, so those passes run again.
    run_all(
        graph,
        &[(Pass::Words, dead_code::remove_bypassed), unbox, redundancy, unbox, redundancy],
    );
    run_all(graph, &[(Pass::Escape, sink::run)]);
    let has_loops = !graph.loops.is_empty();
    if has_loops {
        let unused_objects: (Pass, Run) = (Pass::Escape, dead_code::remove_unused_objects);
        run_all(graph, &[unused_objects, (Pass::Hoist, hoist::run), redundancy]);
    }
    if has_loops && is_on(Pass::Promote) && promote::run(graph) {
        check(graph, Pass::Promote);
        run_all(graph, &[unbox, redundancy]);
    }
    run_all(
        graph,
        &[
            (Pass::Ranges, ranges::run),
            (Pass::ThreadJumps, thread_jumps::run),
            (Pass::Select, select::run),
            (Pass::Reciprocal, reciprocal::run),
        ],
    );
    if has_loops && is_on(Pass::Split) && fast_loops::split(graph) {
        run_all(graph, &[(Pass::Split, params::tidy), redundancy]);
    }
    let choices = fast_loops::Choices {
        unrolls: is_on(Pass::Unroll),
        vectorises: is_on(Pass::Vectorise),
        interleaves: is_on(Pass::Interleave),
    };
    if has_loops && is_on(Pass::Induction) && fast_loops::run(graph, choices) {
        check(graph, Pass::Induction);
        run_all(graph, &[redundancy]);
    }
    if has_loops {
        run_all(graph, &[(Pass::Rotate, rotate::run)]);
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
    if has_loops {
        run_all(graph, &[(Pass::Isolate, isolate::run)]);
    }
}

fn check(graph: &Graph, after: impl std::fmt::Debug) {
    if cfg!(debug_assertions)
        && let Err(fault) = verify(graph)
    {
        panic!("invalid IR after {after:?}: {fault}\n{graph}");
    }
}
