//! A comparison in words, for the terminal and for the page, and as JSON.

use super::difference::Difference;
use super::{Comparison, Tier};
use crate::cli::terminal::{self, Palette, count, format_duration};
use serde_json::{Value, json};
use std::fmt::Write;
use steelhead::tools::{format_bytes, harmless};

const BAR_WIDTH: usize = 28;
/// Times closer than this ratio are within the noise of starting a process.
const LEAST_NOTABLE_RATIO: f64 = 1.05;
/// Medians this far apart differ, even if one run was disturbed.
const SURE_RATIO: f64 = 1.5;

impl Comparison {
    pub(super) fn subtitle(&self) -> String {
        format!("{}, {} of each tier", self.language.name(), count(self.tiers[0].runs.len(), "run"))
    }

    pub(super) fn speed_verdict(&self) -> String {
        let ratio = self.speed_up();
        let [interpreter, jit] = self.tiers.each_ref().map(Tier::spread);
        let gap = ratio.max(1.0 / ratio);
        let runs_overlap = interpreter.0 <= jit.1 && jit.0 <= interpreter.1;
        if gap < LEAST_NOTABLE_RATIO || (runs_overlap && gap < SURE_RATIO) {
            return "The tiers are about as fast as each other.".into();
        }
        format!("The {} is {gap:.1}× as fast.", self.tiers[usize::from(ratio > 1.0)].title)
    }

    pub(super) fn compiler_work(&self) -> String {
        let jit = &self.tiers[1];
        format!(
            "The JIT compiled {} and {} in {}, with {}.",
            count(jit.median(|run| run.functions_compiled) as usize, "function"),
            count(jit.median(|run| run.loops_compiled) as usize, "loop"),
            format_duration(jit.median(|run| run.compile_time)),
            count(jit.median(|run| run.deoptimisations) as usize, "deoptimisation"),
        )
    }

    pub(super) fn agreement(&self) -> String {
        match &self.difference {
            Some(Difference { place, line: Some(line), .. }) => {
                format!("The output differs, first at line {line} of {place}:")
            }
            Some(_) => "The exit codes differ:".into(),
            None if self.ignores_output => "The exit codes agree; the output is ignored.".into(),
            None => "The output and exit code agree.".into(),
        }
    }

    /// What stands below the agreement: the two sides of a difference, or the script's failure.
    pub(super) fn evidence(&self) -> String {
        let Some(difference) = &self.difference else {
            let code =
                self.tiers[0].runs[0].exit_code.map_or("none".into(), |code| code.to_string());
            let failure = self.failure.as_deref().map(str::trim_end);
            let said =
                |text| format!("But the script failed in both, with exit code {code}.\n{text}");
            return failure.map(said).unwrap_or_default().trim_end().to_owned();
        };
        let other = if difference.is_erratic { "and again:" } else { "JIT:" };
        let sides = ["interpreter:", other].into_iter().zip(&difference.sides);
        let sides = sides.map(|(title, text)| {
            format!("  {title:<13}{}", text.as_deref().unwrap_or("(the output has ended)"))
        });
        let hint = match (difference.line, difference.is_erratic) {
            (Some(_), true) => {
                "The interpreter's own runs differ. If the script prints timings, add --ignore-output."
            }
            (Some(_), false) => "If the script prints timings, add --ignore-output.",
            (None, true) => "The interpreter's own runs differ.",
            (None, false) => "Unless a time or memory limit struck, this is a fault in steelhead.",
        };
        sides.chain([hint.to_owned()]).collect::<Vec<_>>().join("\n")
    }
}

pub fn to_text(comparison: &Comparison) -> String {
    let palette = Palette::of_stdout();
    let name = palette.strong(&harmless(comparison.script.name()));
    let mut out = format!("{name} ({})\n\n", comparison.subtitle());
    let heading = format!(
        "{:1$}{2:>9}  {3:<20}{4:>11}",
        "",
        BAR_WIDTH + 15,
        "median",
        "spread",
        "peak memory"
    );
    _ = writeln!(out, "{}", palette.faint(&heading));
    let longest = comparison.tiers.iter().map(Tier::time).max().unwrap_or_default();
    for tier in &comparison.tiers {
        let (fastest, slowest) = tier.spread();
        _ = writeln!(
            out,
            "  {:<13}{}{:>9}  {:<20}{:>11}",
            tier.title,
            palette.accent(&terminal::bar(tier.time().div_duration_f64(longest), BAR_WIDTH)),
            format_duration(tier.time()),
            format!("{} to {}", format_duration(fastest), format_duration(slowest)),
            format_bytes(tier.median(|run| run.peak_bytes)),
        );
    }
    let paint = if comparison.difference.is_some() { Palette::bad } else { Palette::good };
    let (verdict, work) = (palette.strong(&comparison.speed_verdict()), comparison.compiler_work());
    _ = writeln!(out, "\n{verdict}\n{work}\n{}", paint(palette, &comparison.agreement()));
    comparison.evidence().lines().for_each(|line| _ = writeln!(out, "{}", harmless(line)));
    out
}

pub fn to_json(comparison: &Comparison) -> Value {
    let tier = |tier: &Tier| {
        let (fastest, slowest) = tier.spread();
        json!({
            "mode": tier.mode,
            "exit_code": tier.runs[0].exit_code,
            "median_seconds": tier.time().as_secs_f64(),
            "min_seconds": fastest.as_secs_f64(),
            "max_seconds": slowest.as_secs_f64(),
            "seconds": tier.runs.iter().map(|run| run.time.as_secs_f64()).collect::<Value>(),
            "compile_seconds": tier.median(|run| run.compile_time).as_secs_f64(),
            "peak_memory_bytes": tier.median(|run| run.peak_bytes),
            "functions_compiled": tier.median(|run| run.functions_compiled),
            "loops_compiled": tier.median(|run| run.loops_compiled),
            "deoptimisations": tier.median(|run| run.deoptimisations),
        })
    };
    let difference = comparison.difference.as_ref().map(|difference| {
        json!({
            "in": difference.place,
            "line": difference.line,
            "expected": difference.sides[0],
            "found": difference.sides[1],
            "found_by": if difference.is_erratic { "interpreter" } else { "jit" },
        })
    });
    json!({
        "file": comparison.script.name(),
        "language": comparison.language.name(),
        "runs": comparison.tiers[0].runs.len(),
        "agree": comparison.difference.is_none(),
        "output_ignored": comparison.ignores_output,
        "difference": difference,
        "speed_up": comparison.speed_up(),
        "interpreter": tier(&comparison.tiers[0]),
        "jit": tier(&comparison.tiers[1]),
    })
}
