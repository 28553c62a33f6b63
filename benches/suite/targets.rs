//! The project's speed and memory targets, and how a set of results stands against them.

use serde_json::{Value, json};

use crate::measure::Row;
use crate::options::Group;
use crate::report::Results;
use crate::runners::{INTERP, JIT};
use crate::table::{self, Table};

/// An upper limit on `subject`'s cost over that of the best of `peers`.
struct Target {
    subject: &'static str,
    peers: &'static [&'static str],
    cost: Cost,
    summary: Summary,
    limit: f64,
}

#[derive(Clone, Copy)]
enum Cost {
    /// Each program's time less start-up.
    Time,
    /// The time with start-up of every script, short and empty ones too.
    WholeTime,
    Startup,
    Memory,
}

#[derive(Clone, Copy)]
enum Summary {
    Mean,
    Worst,
}

/// Warming up takes few exits, so more than this suggests a guard that keeps failing.
const MOST_EXITS: u64 = 1000;

/// For the idioms too.
#[rustfmt::skip]
const PROGRAM_TARGETS: [Target; 8] = {
    use {Cost::*, Summary::*};
    const FAST_PEERS: &[&str] = &["bun", "node", "luajit", "pypy3"];
    [
        Target { subject: JIT,    peers: FAST_PEERS,  cost: Time,      summary: Mean,  limit: 0.65 },
        Target { subject: JIT,    peers: FAST_PEERS,  cost: Time,      summary: Worst, limit: 1.1 },
        Target { subject: JIT,    peers: &["gcc"],    cost: Time,      summary: Mean,  limit: 2.0 },
        Target { subject: JIT,    peers: &[INTERP],   cost: Time,      summary: Mean,  limit: 0.2 },
        Target { subject: JIT,    peers: &[INTERP],   cost: WholeTime, summary: Worst, limit: 1.1 },
        Target { subject: INTERP, peers: &["lua5.4"], cost: Time,      summary: Mean,  limit: 1.15 },
        Target { subject: JIT,    peers: &["lua5.4"], cost: Startup,   summary: Mean,  limit: 1.5 },
        Target { subject: JIT,    peers: &["node"],   cost: Memory,    summary: Mean,  limit: 0.5 },
    ]
};

#[rustfmt::skip]
const KERNEL_TARGETS: [Target; 5] = {
    use {Cost::*, Summary::*};
    [
        Target { subject: JIT, peers: &["gcc"],         cost: Time, summary: Mean,  limit: 1.0 },
        Target { subject: JIT, peers: &["gcc"],         cost: Time, summary: Worst, limit: 2.0 },
        Target { subject: JIT, peers: &["gcc-native"],  cost: Time, summary: Mean,  limit: 1.5 },
        Target { subject: JIT, peers: &["bun", "node"], cost: Time, summary: Mean,  limit: 0.6 },
        Target { subject: JIT, peers: &["bun", "node"], cost: Time, summary: Worst, limit: 1.0 },
    ]
};

enum Figure {
    Ratio { ratio: f64, limit: f64 },
    Count { count: u64, limit: u64 },
}

pub struct Outcome {
    measure: String,
    figure: Figure,
    /// How many programs the figure covers: those that ran and have the twins.
    programs: usize,
    worst: String,
}

/// The outcome of each target whose runners all took part.
pub fn assess(results: &Results) -> Vec<Outcome> {
    let took_part = |peer: &&str| results.names().any(|name| name == *peer);
    let targets: &[Target] = match results.group {
        Group::Programs | Group::Idioms => &PROGRAM_TARGETS,
        Group::Kernels => &KERNEL_TARGETS,
    };
    let measurable = targets.iter().filter(|target| target.peers.iter().all(took_part));
    measurable
        .filter_map(|target| target.assess(results))
        .chain(most_exits(&results.programs))
        .collect()
}

fn exits(programs: &[Row]) -> impl Iterator<Item = (&str, u64)> {
    programs.iter().filter_map(|row| Some((row.name.as_str(), row.exits?)))
}

fn most_exits(programs: &[Row]) -> Option<Outcome> {
    let (worst, count) = exits(programs).max_by_key(|&(_, count)| count)?;
    Some(Outcome {
        measure: "most exits".to_owned(),
        figure: Figure::Count { count, limit: MOST_EXITS },
        programs: exits(programs).count(),
        worst: worst.to_owned(),
    })
}

/// The table of targets has room for the worst program only, so this names them all.
pub fn print_frequent_exits(programs: &[Row]) {
    let frequent = exits(programs).filter(|&(_, count)| count > MOST_EXITS);
    let names: Vec<String> = frequent.map(|(name, count)| format!("{name} ({count})")).collect();
    if !names.is_empty() {
        let names = names.join(", ");
        table::show(&format!("\nMore than {MOST_EXITS} exits by failed guards: {names}\n"));
    }
}

pub fn print(outcomes: &[Outcome]) {
    let mut targets = Table::new(["measure", "figure", "target", "", "programs", "worst"]);
    for outcome in outcomes {
        let [figure, limit] = match outcome.figure {
            Figure::Ratio { ratio, limit } => [Some(ratio), Some(limit)].map(table::ratio),
            Figure::Count { count, limit } => [Some(count), Some(limit)].map(table::count),
        };
        let cells = [
            figure,
            limit,
            table::verdict(outcome.is_met()),
            outcome.programs.to_string(),
            outcome.worst.clone(),
        ];
        targets.row(&outcome.measure, cells);
    }
    targets.print("Targets");
}

pub fn geometric_mean(ratios: impl Iterator<Item = f64>) -> Option<f64> {
    let logarithms: Vec<f64> = ratios.map(f64::ln).collect();
    let count = logarithms.len();
    (count > 0).then(|| (logarithms.iter().sum::<f64>() / count as f64).exp())
}

impl Target {
    fn assess(&self, results: &Results) -> Option<Outcome> {
        let Results { startup, programs, short, .. } = results;
        let rows: Vec<&Row> = match self.cost {
            Cost::Time | Cost::Memory => programs.iter().collect(),
            Cost::WholeTime => programs.iter().chain(short).chain([startup]).collect(),
            Cost::Startup => vec![startup],
        };
        let ratios: Vec<(&Row, f64)> =
            rows.into_iter().filter_map(|row| Some((row, self.ratio(row, startup)?))).collect();
        let &(worst, worst_ratio) = ratios.iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
        let ratio = match self.summary {
            Summary::Mean => geometric_mean(ratios.iter().map(|&(_, ratio)| ratio))?,
            Summary::Worst => worst_ratio,
        };
        Some(Outcome {
            measure: self.describe(),
            figure: Figure::Ratio { ratio, limit: self.limit },
            programs: ratios.len(),
            worst: worst.name.clone(),
        })
    }

    fn ratio(&self, row: &Row, startup: &Row) -> Option<f64> {
        let cost = |runner: &str| match self.cost {
            Cost::Time => row.net_seconds(runner, startup),
            Cost::WholeTime | Cost::Startup => row.whole_seconds(runner),
            Cost::Memory => row.peak_bytes(runner),
        };
        let best = self.peers.iter().filter_map(|peer| cost(peer)).reduce(f64::min)?;
        Some(cost(self.subject)? / best)
    }

    fn describe(&self) -> String {
        let best = if self.peers.len() > 1 { "best of " } else { "" };
        let what = match (self.cost, self.summary) {
            (Cost::Startup, _) => "empty script",
            (Cost::Memory, Summary::Mean) => "peak memory, geometric mean",
            (Cost::Memory, Summary::Worst) => "peak memory, worst program",
            (Cost::WholeTime, Summary::Worst) => "worst script, short ones too",
            (Cost::Time, Summary::Worst) => "worst program",
            (Cost::Time | Cost::WholeTime, Summary::Mean) => "geometric mean",
        };
        format!("{} / {best}{}: {what}", self.subject, self.peers.join(", "))
    }
}

impl Outcome {
    fn is_met(&self) -> bool {
        match self.figure {
            Figure::Ratio { ratio, limit } => ratio <= limit,
            Figure::Count { count, limit } => count <= limit,
        }
    }

    pub fn to_json(&self) -> Value {
        let (kind, figure, limit) = match self.figure {
            Figure::Ratio { ratio, limit } => ("ratio", json!(ratio), json!(limit)),
            Figure::Count { count, limit } => ("count", json!(count), json!(limit)),
        };
        json!({
            "measure": self.measure,
            kind: figure,
            "target": limit,
            "met": self.is_met(),
            "programs": self.programs,
            "worst": self.worst,
        })
    }
}
