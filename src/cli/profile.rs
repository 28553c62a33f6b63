//! `steelhead profile`.

use super::options::{Options, Program};
use super::terminal::{self, Palette, count, format_duration};
use super::{Outcome, Stop, run};
use serde_json::{Value, json};
use std::fmt::Write;
use std::path::PathBuf;
use std::time::Duration;
use steelhead::Statistics;
use steelhead::tools::platform;
use steelhead::tools::{self, Profile, Split, harmless};

/// In the order of a [`Split`].
pub const TIERS: [&str; 4] = ["interpreter", "native", "runtime", "collector"];
pub const TIER_TITLES: [&str; 4] = ["interpreter", "native code", "runtime helpers", "collector"];
const MOST_ROWS: usize = 12;
const BAR_WIDTH: usize = 30;
/// With fewer, the shares are mostly chance.
const ENOUGH_SAMPLES: u64 = 30;

#[derive(clap::Args)]
pub struct Arguments {
    /// Print the whole profile as JSON; the script's own output then goes to stderr
    #[arg(long)]
    json: bool,
    /// Also write call stacks to FILE, in the folded form that flame-graph tools read
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    folded: Option<PathBuf>,
    #[command(flatten)]
    program: Program,
}

pub fn main(options: &Options, arguments: &Arguments) -> Outcome {
    let program = &arguments.program;
    let script = options.read(program.file())?;
    arguments.folded.iter().try_for_each(|path| terminal::check_writable(path, program.file()))?;
    let language = options.language_of(&script);
    let builder = options.trusting(language, program.arguments());
    let builder = if arguments.json { builder.stdout(std::io::stderr()) } else { builder };
    let engine = builder.build()?;
    options.timeout.inspect(|&limit| platform::end_waiting_after(limit));
    tools::stop_script_on_signals(&engine);
    let profile =
        tools::profile(&engine, &script).map_err(|error| Stop::of_script(language, &error))?;
    let code = profile.error.as_ref().map_or(0, |error| Stop::of_script(language, error).show());
    // As a shell reports a process that a signal has ended.
    let code = platform::received_signal().map_or(code, |signal| 128 + signal as u8);
    let statistics = engine.statistics();
    if options.stats {
        run::show_statistics(&statistics);
    }
    if let Some(path) = &arguments.folded {
        terminal::write_file(path, &folded(&profile))?;
    }
    let json = || format!("{:#}\n", to_json(script.name(), code, &profile, &statistics));
    match &options.report_to {
        Some(path) => terminal::write_file(path, &json())?,
        None if arguments.json => terminal::print(&json())?,
        None => terminal::print(&to_text(script.name(), &profile, &statistics))?,
    }
    Ok(code)
}

/// A line for each stack, with its microseconds.
fn folded(profile: &Profile) -> String {
    let line = |(calls, time): (&Vec<String>, &Duration)| {
        let calls: Vec<_> = calls.iter().map(|call| call.replace([';', '\n'], "_")).collect();
        format!("{} {}\n", calls.join(";"), time.as_micros())
    };
    profile.stacks.iter().map(line).collect()
}

fn to_json(file: &str, code: u8, profile: &Profile, statistics: &Statistics) -> Value {
    let seconds = |time: Split| -> Value {
        let tiers = TIERS.into_iter().zip(time.0).chain([("total", time.sum())]);
        tiers.map(|(tier, time)| (tier, time.as_secs_f64())).collect()
    };
    let functions = profile.functions.iter().map(|function| {
        json!({
            "name": function.name, "file": function.file, "line": function.line,
            "seconds": seconds(function.time), "compilations": function.compilations,
        })
    });
    let lines = profile.lines.iter().map(|line| {
        json!({"file": line.file, "line": line.line, "text": line.text, "seconds": seconds(line.time)})
    });
    let notes = profile.notes.iter();
    let notes = notes.map(|note| json!({"file": note.file, "line": note.line, "text": note.text}));
    let compilations = profile.compilations.iter().map(|compiled| {
        json!({
            "function": compiled.function, "line": compiled.line, "is_loop": compiled.is_loop,
            "at_seconds": compiled.at.as_secs_f64(), "seconds": compiled.time.as_secs_f64(),
        })
    });
    json!({
        "file": file,
        "exit_code": code,
        "elapsed_seconds": profile.elapsed.as_secs_f64(),
        "samples": profile.samples,
        "seconds": seconds(profile.total),
        "deoptimisations": statistics.deoptimisations,
        "collections": statistics.collections,
        "functions": functions.collect::<Value>(),
        "lines": lines.collect::<Value>(),
        "notes": notes.collect::<Value>(),
        "compilations": compilations.collect::<Value>(),
        "timeline_step_seconds": profile.timeline_step.as_secs_f64(),
        "timeline": profile.timeline.iter().map(|&step| seconds(step)).collect::<Value>(),
    })
}

fn to_text(file: &str, profile: &Profile, statistics: &Statistics) -> String {
    let (palette, total) = (Palette::of_stdout(), profile.total.sum());
    let mut out = format!(
        "\n{}: ran for {}; {} over {} of processor time\nCompiled {} and {} in {}; {}; {}\n",
        palette.strong(&format!("Profile of {}", harmless(file))),
        format_duration(profile.elapsed),
        count(profile.samples as usize, "sample"),
        format_duration(total),
        count(statistics.functions_compiled as usize, "function"),
        count(statistics.loops_compiled as usize, "loop"),
        format_duration(statistics.compile_time),
        count(statistics.deoptimisations as usize, "deoptimisation"),
        count(statistics.collections as usize, "collection"),
    );
    if profile.samples < ENOUGH_SAMPLES {
        out += "The run was too short to say much: a sample is taken every millisecond.\n";
    }
    if total.is_zero() {
        return out;
    }
    let percent = |time: Duration| match time.is_zero() {
        true => "-".to_owned(),
        false => format!("{:.1}%", 100.0 * time.div_duration_f64(total)),
    };
    out.push('\n');
    for (title, time) in TIER_TITLES.into_iter().zip(profile.total.0) {
        let bar = terminal::bar(time.div_duration_f64(total), BAR_WIDTH);
        let bar = if time.is_zero() { String::new() } else { palette.accent(bar.trim_end()) };
        _ = writeln!(out, "{}", format!("  {title:<16}{:>7}  {bar}", percent(time)).trim_end());
    }
    let place = |other: &str, line: usize| match other == file {
        true => format!("line {line}"),
        false => format!("{}:{line}", harmless(other)),
    };
    let mut table = |title: &str, rows: Vec<(Split, String)>| {
        let heading = "     time   share  interp  native runtime collect";
        _ = writeln!(out, "\n{}\n{}", palette.strong(title), palette.faint(heading));
        for (time, label) in rows.iter().take(MOST_ROWS) {
            let shares = [time.sum()].into_iter().chain(time.0);
            let shares: String = shares.map(|time| format!("{:>8}", percent(time))).collect();
            _ = writeln!(out, "{:>9}{shares}  {}", format_duration(time.sum()), harmless(label));
        }
        if rows.len() > MOST_ROWS {
            _ = writeln!(out, "  ... and {} more; --json lists all", rows.len() - MOST_ROWS);
        }
    };
    let functions = profile.functions.iter().map(|function| {
        (function.time, format!("{} ({})", function.name, place(&function.file, function.line)))
    });
    table("Functions, by their own time", functions.collect());
    let lines = profile.lines.iter();
    let lines =
        lines.map(|line| (line.time, format!("{}: {}", place(&line.file, line.line), line.text)));
    table("Lines", lines.collect());
    _ = writeln!(out, "\n{}", palette.strong("What kept it slow"));
    for note in &profile.notes {
        _ = writeln!(out, "  {}: {}", place(&note.file, note.line), harmless(&note.text));
    }
    if profile.notes.is_empty() {
        out += "  nothing stands out\n";
    }
    out
}
