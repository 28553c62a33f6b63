//! `steelhead compare`: runs a script in both tiers, and sets the results side by side.

mod difference;
mod input;
mod page;
mod report;
mod runner;

pub use runner::self_report;

use super::options::{ModeName, Options, Program};
use super::{Outcome, Stop, terminal};
use difference::Difference;
use indicatif::{ProgressBar, ProgressStyle};
use runner::{Run, Runner};
use std::path::PathBuf;
use std::time::Duration;
use steelhead::tools::platform;
use steelhead::{Language, Script, tools};

const FOUND_A_DIFFERENCE: u8 = 3;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);

#[derive(clap::Args)]
pub struct Arguments {
    /// How many times to run each tier
    #[arg(long, value_name = "N", default_value_t = 3)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=10_000))]
    runs: u32,
    /// Compare only exit codes, for scripts that print timings
    #[arg(long)]
    ignore_output: bool,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    /// Also write one self-contained page, with charts of the comparison and of warm-up
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    html: Option<PathBuf>,
    #[command(flatten)]
    program: Program,
}

struct Comparison {
    script: Script,
    language: Language,
    /// The interpreter, then the compiler.
    tiers: [Tier; 2],
    ignores_output: bool,
    difference: Option<Difference>,
    /// The start of what the script wrote to stderr, if it failed.
    failure: Option<String>,
}

struct Tier {
    title: &'static str,
    mode: &'static str,
    runs: Vec<Run>,
}

pub fn main(options: &Options, arguments: &Arguments) -> Outcome {
    let program = &arguments.program;
    let script = options.read(program.file())?;
    let language = options.language_of(&script);
    arguments.html.iter().try_for_each(|path| terminal::check_writable(path, program.file()))?;
    let compiled_mode = match options.mode {
        ModeName::Jit => "jit",
        ModeName::Eager => "eager",
        ModeName::Interp => {
            return Err(Stop::usage(
                "`compare` always runs the interpreter; --mode picks the other side, jit or eager",
            ));
        }
    };
    let engine = options.builder(language).build()?;
    tools::check_syntax(&engine, &script).map_err(|error| Stop::of_script(language, &error))?;
    tools::save_output_on_signals(&engine);
    drop(engine);

    let tiers = [("interpreter", "interp"), ("JIT", compiled_mode)];
    let tiers = tiers.map(|(title, mode)| Tier { title, mode, runs: Vec::new() });
    let (ignores_output, difference, failure) = (arguments.ignore_output, None, None);
    let mut comparison =
        Comparison { script, language, tiers, ignores_output, difference, failure };
    // A signal ends the run that is under way, and this process once it has cleared up.
    platform::postponing_signals(|| {
        let mut runner = Runner::new(options, program, &comparison.script, language)?;
        let progress = progress_bar(2 * arguments.runs + u32::from(arguments.html.is_some()));
        comparison.measure(&mut runner, arguments.runs, &progress)?;
        if let Some(path) = &arguments.html {
            progress.set_message("warm-up");
            let profile = runner.profile(compiled_mode)?;
            terminal::write_file(path, &page::render(&comparison, &profile))?;
        }
        progress.finish_and_clear();
        Ok::<_, Stop>(())
    })?;
    terminal::print(&match arguments.json {
        true => format!("{:#}\n", report::to_json(&comparison)),
        false => report::to_text(&comparison),
    })?;
    Ok(if comparison.difference.is_some() { FOUND_A_DIFFERENCE } else { 0 })
}

/// It draws only on a terminal, and clears itself when dropped.
fn progress_bar(steps: u32) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {elapsed} {msg}");
    let progress = ProgressBar::new(steps.into()).with_style(style.expect("the template is valid"));
    progress.enable_steady_tick(PROGRESS_INTERVAL);
    progress
}

impl Comparison {
    /// The tiers take turns, so that a busy moment on the machine slows both.
    fn measure(
        &mut self,
        runner: &mut Runner,
        runs: u32,
        progress: &ProgressBar,
    ) -> Result<(), Stop> {
        let mut first = None;
        for _ in 0..runs {
            for (index, tier) in self.tiers.iter_mut().enumerate() {
                progress.set_message(tier.title);
                let (run, ending) = runner.run(tier.mode)?;
                tier.runs.push(run);
                progress.inc(1);
                let Some(first) = &first else {
                    self.failure = ending.failure();
                    first = Some(ending);
                    continue;
                };
                // That the interpreter differs from itself says more than any other difference.
                let is_interpreter = index == 0;
                if self.difference.as_ref().is_none_or(|known| is_interpreter && !known.is_erratic)
                {
                    let found = difference::find(first, &ending, self.ignores_output)?;
                    let found =
                        found.map(|found| Difference { is_erratic: is_interpreter, ..found });
                    self.difference = found.or(self.difference.take());
                }
            }
        }
        Ok(())
    }

    fn speed_up(&self) -> f64 {
        self.tiers[0].time().div_duration_f64(self.tiers[1].time())
    }
}

impl Tier {
    fn time(&self) -> Duration {
        self.median(|run| run.time)
    }

    fn median<T: Ord + Copy>(&self, measure: impl Fn(&Run) -> T) -> T {
        let mut values: Vec<_> = self.runs.iter().map(measure).collect();
        values.sort();
        values[(values.len() - 1) / 2]
    }

    fn spread(&self) -> (Duration, Duration) {
        let times = || self.runs.iter().map(|run| run.time);
        (times().min().unwrap_or_default(), times().max().unwrap_or_default())
    }
}
