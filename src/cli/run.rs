//! `steelhead run`, and its short forms.

use super::options::{Options, Program};
use super::terminal::{self, format_duration};
use super::{Outcome, Stop, compare};
use std::ffi::OsString;
use std::mem::ManuallyDrop;
use steelhead::tools::{self, platform};
use steelhead::{Script, Statistics};

pub fn file(options: &Options, program: &Program) -> Outcome {
    run(options, &options.read(program.file())?, program.arguments())
}

pub fn code(options: &Options, code: &str, arguments: &[OsString]) -> Outcome {
    run(options, &Script::new("<command line>", code), arguments)
}

fn run(options: &Options, script: &Script, arguments: &[OsString]) -> Outcome {
    let language = options.language_of(script);
    // The process is about to end, which frees the heap faster than dropping would.
    let engine = ManuallyDrop::new(options.trusting(language, arguments).build()?);
    options.timeout.inspect(|&limit| platform::end_waiting_after(limit));
    tools::save_output_on_signals(&engine);
    let code =
        engine.run(script).map_or_else(|error| Stop::of_script(language, &error).show(), |()| 0);
    if options.stats {
        show_statistics(&engine.statistics());
    }
    if let Some(path) = &options.report_to {
        terminal::write_file(path, &compare::self_report(&engine.statistics()))?;
    }
    Ok(code)
}

pub fn show_statistics(statistics: &Statistics) {
    let reasons = statistics.deoptimisations_by_reason.iter();
    let reasons: String = reasons.map(|(reason, count)| format!("  {reason}: {count}\n")).collect();
    terminal::say(&format!(
        "-- statistics --\nfunctions compiled: {}\nloops compiled: {}\nnative entries: {}\n\
         compile time: {}\ndeoptimisations: {}\n{reasons}collections: {}\ncollection time: {}",
        statistics.functions_compiled,
        statistics.loops_compiled,
        statistics.native_entries,
        format_duration(statistics.compile_time),
        statistics.deoptimisations,
        statistics.collections,
        format_duration(statistics.collection_time),
    ));
}
