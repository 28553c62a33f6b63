//! The harness's command line: what follows `cargo bench --`.

use std::path::PathBuf;

use clap::Parser;

/// A set of programs, with its own peers and targets.
#[derive(Clone, Copy)]
pub enum Group {
    Programs,
    Idioms,
    Kernels,
}

impl Group {
    fn default_peers(self) -> &'static [&'static str] {
        match self {
            Self::Programs => &["interp", "luajit", "node", "bun", "pypy3", "lua5.4", "gcc"],
            Self::Idioms => &["interp", "luajit", "node", "bun", "pypy3", "lua5.4"],
            Self::Kernels => &["node", "bun", "gcc", "gcc-native"],
        }
    }
}

/// Times steelhead beside other runtimes, and checks that all print the same.
#[derive(Parser)]
#[command(bin_name = "cargo bench --")]
pub struct Options {
    /// Programs to run, from benches/programs and benches/short, or from benches/idioms or
    /// benches/kernels [default: all]
    #[arg(conflicts_with_all = ["languages", "scaling", "from_json"])]
    pub programs: Vec<String>,

    /// Run the everyday idioms in benches/idioms instead of the programs
    #[arg(long, conflicts_with_all = ["kernels", "languages", "scaling", "from_json"])]
    pub idioms: bool,

    /// Run the numeric kernels in benches/kernels instead of the programs
    #[arg(long, conflicts_with_all = ["languages", "scaling", "from_json"])]
    pub kernels: bool,

    /// How often to run each; the fastest run counts
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    pub runs: u32,

    /// What to compare with [default: all but gcc-native; for --idioms no gcc either; for
    /// --kernels node, bun, gcc and gcc-native; none beside --baseline and --without]
    #[arg(
        long,
        value_name = "A,B",
        value_delimiter = ',',
        value_parser = ["interp", "luajit", "node", "bun", "pypy3", "lua5.4", "gcc", "gcc-native", "none"],
        conflicts_with_all = ["languages", "scaling"],
    )]
    pub peers: Option<Vec<String>>,

    /// Time this executable instead of the one that Cargo built
    #[arg(long, value_name = "PATH")]
    pub steelhead: Option<PathBuf>,

    /// Compare with another build of steelhead
    #[arg(long, value_name = "PATH", conflicts_with_all = ["languages", "scaling"])]
    pub baseline: Option<PathBuf>,

    /// Compare with each of these optimiser passes switched off in turn
    #[arg(long, value_name = "PASS", value_delimiter = ',', conflicts_with_all = ["languages", "scaling"])]
    pub without: Vec<String>,

    /// Count processor time on all threads, which is steadier than elapsed time on a busy machine
    #[arg(long)]
    pub cpu_time: bool,

    /// Fail a run that takes longer than this
    #[arg(long, value_name = "SECONDS", default_value_t = 120, value_parser = clap::value_parser!(u32).range(1..))]
    pub timeout: u32,

    /// Save the results as JSON
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,

    /// Draw the ratios against LuaJIT and node
    #[arg(long, value_name = "FILE.svg", conflicts_with_all = ["languages", "scaling"])]
    pub chart: Option<PathBuf>,

    /// Draw the chart from saved results, without running anything
    #[arg(long, value_name = "FILE", requires = "chart", conflicts_with_all = ["languages", "scaling"])]
    pub from_json: Option<PathBuf>,

    /// Instead of the suite, time one loop in five languages, and in kemlang-py
    #[arg(long, conflicts_with = "scaling")]
    pub languages: bool,

    /// Instead of the suite, show what ten times the source or the live data costs
    #[arg(long)]
    pub scaling: bool,

    /// Cargo passes this to every benchmark.
    #[arg(long = "bench", hide = true)]
    _bench: bool,
}

impl Options {
    pub fn group(&self) -> Group {
        if self.idioms {
            Group::Idioms
        } else if self.kernels {
            Group::Kernels
        } else {
            Group::Programs
        }
    }

    pub fn wants_peer(&self, name: &str) -> bool {
        match &self.peers {
            Some(peers) => peers.iter().any(|peer| peer == name),
            None if self.baseline.is_some() || !self.without.is_empty() => false,
            None => self.group().default_peers().contains(&name),
        }
    }
}
