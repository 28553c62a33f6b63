//! `--languages`: one numeric loop in five languages, to show that no front end is second class.
//!
//! kemlang-py would need many minutes for the whole grid. It runs the same kem source on a smaller
//! grid, where steelhead must print the same, and the two are compared by time per grid cell.

use std::path::Path;

use serde_json::{Value, json};

use crate::measure::{Bench, Case, Job, LEAST_SECONDS, Row};
use crate::options::Options;
use crate::runners::{JIT, Runner};
use crate::table::{self, Table};
use crate::{Result, about, benches_folder, read, write};

/// Each language and its extension. kemlang-py warns about any but `jsk`.
const LANGUAGES: [(&str, &str); 5] =
    [("trout", "trout"), ("kem", "jsk"), ("spl", "spl"), ("surface", "surface"), ("lox", "lox")];
const KEMLANG_PY: &str = "kemlang-py";
/// No language may take longer than this, against the fastest.
const TARGET: f64 = 1.5;
/// The side of the grid, as the sources state it.
const SIDE: u32 = 10_000;
const SMALL_SIDE: u32 = 200;

pub fn run(bench: &mut Bench, options: &Options) -> Result<Value> {
    let mut runners = vec![Runner::in_mode(JIT, options)?];
    runners.extend(Runner::peer(&["kem", "run-file"], "version", "jsk"));
    let source = benches_folder().join("languages/circle");
    let job = |(language, extension): &(&str, &str)| {
        let job = runners[0].job(&source.with_extension(extension), &bench.scratch)?;
        Ok(Job { runner: language.to_string(), ..job })
    };
    let jobs = LANGUAGES.iter().map(job).collect::<Result<_>>()?;
    let mut cases = vec![Case { name: "circle".to_owned(), jobs }];
    if runners.len() > 1 {
        cases.push(small_case(&source.with_extension("jsk"), &runners, &bench.scratch)?);
    }

    let startup = bench.measure_startup(&runners, options.runs)?;
    let rows = bench.measure(&cases, options.runs);
    let cells = |side: u32| f64::from(side).powi(2);
    let per_cell = |language: &str| {
        let seconds = rows[0].whole_seconds(language)? - startup.whole_seconds(JIT)?;
        Some(seconds.max(LEAST_SECONDS) / cells(SIDE))
    };
    let mut speeds: Vec<_> = LANGUAGES.map(|(language, _)| (language, per_cell(language))).into();
    if let Some(small) = rows.get(1) {
        let seconds = small.net_seconds("kem", &startup);
        speeds.push((KEMLANG_PY, seconds.map(|seconds| seconds / cells(SMALL_SIDE))));
    }
    Ok(json!({
        "languages": report(&speeds),
        "startup": startup.to_json(),
        "programs": rows.iter().map(Row::to_json).collect::<Value>(),
    }))
}

fn small_case(source: &Path, runners: &[Runner], scratch: &Path) -> Result<Case> {
    let text = read(source)?;
    let Some((before, after)) = text.split_once(&format!(" {SIDE}\n")) else {
        return Err(about(source, format!("the side of the grid must be {SIDE}")));
    };
    let path = scratch.join("small_circle.jsk");
    write(&path, &format!("{before} {SMALL_SIDE}\n{after}"))?;
    let jobs = runners.iter().map(|runner| runner.job(&path, scratch));
    Ok(Case { name: "small_circle".to_owned(), jobs: jobs.collect::<Result<_>>()? })
}

/// Prints each one's seconds per cell against the fastest, and gives the same as JSON.
fn report(speeds: &[(&str, Option<f64>)]) -> Value {
    let fastest = speeds.iter().filter_map(|speed| speed.1).fold(f64::INFINITY, f64::min);
    let target_heading = format!("target {TARGET}");
    let mut times = Table::new(["language", "ns per cell", "against the fastest", &target_heading]);
    let mut data = Vec::new();
    for &(name, seconds) in speeds {
        let nanoseconds = seconds.map(|seconds| seconds * 1e9);
        let ratio = seconds.map(|seconds| seconds / fastest);
        let is_met = ratio.filter(|_| name != KEMLANG_PY).map(|ratio| ratio <= TARGET);
        let verdict = is_met.map(table::verdict).unwrap_or_default();
        times.row(name, [table::ratio(nanoseconds), table::ratio(ratio), verdict]);
        data.push(json!({
            "name": name,
            "nanoseconds_per_cell": nanoseconds,
            "ratio": ratio,
            "met": is_met,
        }));
    }
    times.print("One loop in each language, less start-up");
    data.into()
}
