//! `--scaling`: ten times the source, or the live data, should cost about ten times as much.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use serde_json::{Value, json};

use crate::measure::{Bench, Case, Row};
use crate::options::Options;
use crate::runners::{INTERP, JIT, Runner};
use crate::table::{self, Table};
use crate::{Result, about};

const GROWTH: u32 = 10;
const SOURCE_LINES: u32 = 10_000;
const LIVE_OBJECTS: u32 = 200_000;

/// A trout script of any size.
enum Workload {
    /// `line` stands `SOURCE_LINES` times between `head` and `tail`, with its number for each `#`.
    Source { head: &'static str, line: &'static str, tail: &'static str },
    /// A script that keeps `n` objects alive.
    Data(&'static str),
}

const WORKLOADS: [(&str, Workload); 10] = [
    (
        "file-level variables",
        Workload::Source {
            head: "var total = 0",
            line: "var v# = total % 7 + #; total += v#",
            tail: "print(total)",
        },
    ),
    (
        "functions",
        Workload::Source {
            head: "var total = 0",
            line: "fn f#(x) { x % 7 + # }; total += f#(total)",
            tail: "print(total)",
        },
    ),
    (
        "one long function",
        Workload::Source {
            head: "fn long(total) {",
            line: "var v# = total % 7; if v# > 2 { total += # } else { total += 1 }",
            tail: "total }\nprint(long(0))",
        },
    ),
    (
        "else-if chain",
        Workload::Source {
            head: "var x = -1\nif x == -2 { print(x) }",
            line: "else if x == # { print(#) }",
            tail: "else { print(x) }",
        },
    ),
    (
        "list literal",
        Workload::Source {
            head: "var rows = [",
            line: "(#, #.5, \"row #\"),",
            tail: "]\nprint(len(rows), rows[-1])",
        },
    ),
    (
        "comments that might be divisions",
        Workload::Source {
            head: "var total = 0",
            line: "total += total % 7 + # // seconds",
            tail: "print(total)",
        },
    ),
    (
        "appending after a trial",
        Workload::Data(
            "var text = \"\"
         for i = 0..n { if len(text + \"trial\") > 0 { text = text + f\"{i},\" } }
         print(len(text))",
        ),
    ),
    (
        "list of lists",
        Workload::Data(
            "var rows = []
         for i = 0..n { rows.push([i, i + 0.5]) }
         var total = 0
         for row in rows { total += row[0] }
         print(total)",
        ),
    ),
    (
        "linked instances",
        Workload::Data(
            "class Link { fn init(value, rest) { this.value = value; this.rest = rest } }
         var link = nil
         for i = 0..n { link = Link(i, link) }
         var total = 0
         while link != nil { total += link.value; link = link.rest }
         print(total)",
        ),
    ),
    (
        "map of strings",
        Workload::Data(
            "var numbers = {}
         for i = 0..n { numbers[f\"key {i}\"] = i }
         var total = 0
         for key in numbers { total += numbers[key] }
         print(total)",
        ),
    ),
];

pub fn run(bench: &mut Bench, options: &Options) -> Result<Value> {
    let runners = [Runner::in_mode(JIT, options)?, Runner::in_mode(INTERP, options)?];
    let mut cases = Vec::new();
    for (name, workload) in &WORKLOADS {
        for size in [workload.size(), workload.size() * GROWTH] {
            let path = bench.scratch.join(format!("scaling-{}.trout", cases.len()));
            workload.write(&path, size).map_err(|error| about(&path, error))?;
            let jobs = runners.iter().map(|runner| runner.job(&path, &bench.scratch));
            cases
                .push(Case { name: format!("{name}, {size}"), jobs: jobs.collect::<Result<_>>()? });
        }
    }
    let startup = bench.measure_startup(&runners, options.runs)?;
    let rows = bench.measure(&cases, options.runs);
    Ok(json!({
        "scaling": report(&rows, &startup),
        "startup": startup.to_json(),
        "programs": rows.iter().map(Row::to_json).collect::<Value>(),
    }))
}

/// Prints the costs of each workload's small and large row, and gives their ratios as JSON.
fn report(rows: &[Row], startup: &Row) -> Value {
    let mut costs = Table::new([
        "workload", "N", "mode", "ms at N", "at 10 N", "ratio", "MB at N", "at 10 N", "ratio",
    ]);
    let mut data = Vec::new();
    for ((name, workload), pair) in WORKLOADS.iter().zip(rows.chunks(2)) {
        for mode in [JIT, INTERP] {
            let seconds = |row: &Row| row.net_seconds(mode, startup);
            let bytes = |row: &Row| Some(row.peak_bytes(mode)? - startup.peak_bytes(mode)?);
            let growth = |cost: &dyn Fn(&Row) -> Option<f64>| {
                Some(cost(&pair[1])? / cost(&pair[0]).filter(|small| *small > 0.0)?)
            };
            let cells = [
                workload.size().to_string(),
                mode.to_owned(),
                table::milliseconds(seconds(&pair[0])),
                table::milliseconds(seconds(&pair[1])),
                table::ratio(growth(&seconds)),
                table::megabytes(bytes(&pair[0])),
                table::megabytes(bytes(&pair[1])),
                table::ratio(growth(&bytes)),
            ];
            costs.row(name, cells);
            data.push(json!({
                "name": name,
                "mode": mode,
                "size": workload.size(),
                "time_ratio": growth(&seconds),
                "memory_ratio": growth(&bytes),
            }));
        }
    }
    costs.print("N and 10 N lines of source or live objects, less an empty script's cost");
    data.into()
}

impl Workload {
    fn size(&self) -> u32 {
        match self {
            Self::Source { .. } => SOURCE_LINES,
            Self::Data(_) => LIVE_OBJECTS,
        }
    }

    /// Writes line by line: memory that the harness holds would count towards its children's peaks.
    fn write(&self, path: &Path, size: u32) -> io::Result<()> {
        let mut file = BufWriter::new(File::create(path)?);
        match self {
            Self::Source { head, line, tail } => {
                writeln!(file, "{head}")?;
                for number in 0..size {
                    writeln!(file, "{}", line.replace('#', &number.to_string()))?;
                }
                writeln!(file, "{tail}")?;
            }
            Self::Data(script) => writeln!(file, "var n = {size}\n{script}")?,
        }
        file.flush()
    }
}
