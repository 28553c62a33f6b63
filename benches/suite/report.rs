//! The suite's results, as tables and as JSON. A ratio is steelhead's time over the other's.

use serde_json::{Value, json};

use crate::measure::Row;
use crate::options::Group;
use crate::runners::{JIT, Runner};
use crate::table::{self, Table};
use crate::targets::{self, geometric_mean};

pub struct Results {
    pub group: Group,
    /// The JIT first, then what it is compared with.
    pub runners: Vec<Runner>,
    pub startup: Row,
    pub programs: Vec<Row>,
    pub short: Vec<Row>,
}

impl Results {
    pub fn print(&self) {
        self.print_versions();
        if !self.programs.is_empty() {
            self.print_times();
            self.print_memory();
        }
        self.print_short();
        targets::print(&targets::assess(self));
        targets::print_frequent_exits(&self.programs);
    }

    pub fn to_json(&self) -> Value {
        let program = |row: &Row| {
            let mut data = row.to_json();
            data["ratios"] = self.per_peer(|peer| self.ratio(row, peer));
            data["exits"] = json!(row.exits);
            data
        };
        let versions = self.runners.iter().map(|runner| (&*runner.name, &*runner.version));
        json!({
            "versions": versions.collect::<Value>(),
            "geometric_means": self.per_peer(|peer| self.mean_ratio(peer)),
            "targets": targets::assess(self).iter().map(targets::Outcome::to_json).collect::<Value>(),
            "startup": self.startup.to_json(),
            "programs": self.programs.iter().map(program).collect::<Value>(),
            "short": self.short.iter().map(Row::to_json).collect::<Value>(),
        })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.runners.iter().map(|runner| runner.name.as_str())
    }

    fn peers(&self) -> impl Iterator<Item = &str> {
        self.names().skip(1)
    }

    fn per_peer(&self, figure: impl Fn(&str) -> Option<f64>) -> Value {
        self.peers().filter_map(|peer| Some((peer, figure(peer)?))).collect()
    }

    fn ratio(&self, row: &Row, peer: &str) -> Option<f64> {
        Some(row.net_seconds(JIT, &self.startup)? / row.net_seconds(peer, &self.startup)?)
    }

    fn mean_ratio(&self, peer: &str) -> Option<f64> {
        geometric_mean(self.programs.iter().filter_map(|row| self.ratio(row, peer)))
    }

    fn print_versions(&self) {
        let mut versions = Table::new(["runner", "version"]);
        for runner in &self.runners {
            versions.row(&runner.name, [runner.version.clone()]);
        }
        versions.print("Versions");
    }

    fn print_times(&self) {
        let headings = ["program", "ms", "spread", "exits"];
        let mut times = Table::new(headings.into_iter().chain(self.peers()));
        for row in &self.programs {
            let own = [
                table::milliseconds(row.net_seconds(JIT, &self.startup)),
                table::percent(row.timings.get(JIT).map(|timing| timing.spread())),
                table::count(row.exits),
            ];
            let ratios = self.peers().map(|peer| table::ratio(self.ratio(row, peer)));
            times.row(&row.name, own.into_iter().chain(ratios));
        }
        let means = self.peers().map(|peer| table::ratio(self.mean_ratio(peer)));
        times.row(
            "geometric mean",
            vec![String::new(); headings.len() - 1].into_iter().chain(means),
        );
        times.print("The JIT's time less start-up, and its ratio to each peer's (lower is better)");
    }

    fn print_memory(&self) {
        let mut memory = Table::new(["program"].into_iter().chain(self.names()));
        for row in &self.programs {
            memory.row(&row.name, self.names().map(|name| table::megabytes(row.peak_bytes(name))));
        }
        memory.print("Peak memory, in MB");
    }

    fn print_short(&self) {
        let mut short = Table::new(["script"].into_iter().chain(self.names()));
        for row in [&self.startup].into_iter().chain(&self.short) {
            let times = self.names().map(|name| table::milliseconds(row.whole_seconds(name)));
            short.row(&row.name, times);
        }
        short.print("Short scripts, in ms with start-up");
    }
}
