//! Checks programs one after another, keeps count, and saves each failure in its shrunk form.

use crate::case::Case;
use crate::run::{Bench, REFERENCE, Run, Symptom, flags};
use crate::shrink::shrink;
use crate::sources;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::Path;

/// Only there to end a hang: far more than any generated program needs, even under emulation.
const PROCESSOR_SECONDS: libc::rlim_t = 60;
const WIDEST_COMMENT: usize = 160;

/// Each count is of programs.
#[derive(Default)]
pub struct Campaign {
    pub shrinks: bool,
    pub programs: u64,
    pub printed: u64,
    pub ran_to_the_end: u64,
    pub ran_natively: u64,
    pub deoptimised: u64,
    pub met_a_limit: u64,
    pub by_exit_reason: BTreeMap<String, u64>,
    pub failures: Vec<String>,
}

impl Campaign {
    pub fn check(&mut self, name: &str, case: &Case) {
        let bench = Bench::new(case.extension, &case.text);
        let reference = bench.run(REFERENCE, PROCESSOR_SECONDS);
        self.programs += 1;
        self.printed += u64::from(!reference.outcome.stdout.is_empty());
        self.ran_to_the_end += u64::from(reference.outcome.code == Some(0));
        self.met_a_limit += u64::from(reference.met_a_limit());
        if let Some(fault) = reference.fault() {
            return self.fail(name, case, &reference, REFERENCE, fault);
        }
        let runs = case.variants.iter().map(|options| bench.run(options, PROCESSOR_SECONDS));
        let runs: Vec<Run> = runs.collect();
        let any = |figure| u64::from(runs.iter().any(|run| run.figure(figure) > 0));
        self.ran_natively += any("native entries");
        self.deoptimised += any("deoptimisations");
        let unstressed = case.variants.iter().zip(&runs).filter(|(it, _)| !it.contains("deopt"));
        for reason in unstressed.flat_map(|(_, run)| run.exit_reasons()).collect::<BTreeSet<_>>() {
            *self.by_exit_reason.entry(reason.into()).or_default() += 1;
        }
        let mut verdicts = case.variants.iter().zip(&runs);
        let failure = verdicts.find_map(|(it, run)| Some((it, run.fault_against(&reference)?)));
        if let Some((options, fault)) = failure {
            self.fail(name, case, &reference, options, fault);
        }
    }

    fn fail(
        &mut self,
        name: &str,
        case: &Case,
        reference: &Run,
        options: &str,
        fault: (Symptom, String),
    ) {
        let (symptom, mut fault) = fault;
        // Any endless loop hangs the interpreter, and any broken program misses its expectation.
        let can_shrink = options != REFERENCE || symptom == Symptom::Crash;
        let mut text = case.text.clone();
        if self.shrinks && can_shrink {
            text = shrink(&text, |text| {
                if flags(text) != flags(&case.text) {
                    return false;
                }
                let found =
                    fault_of(&Bench::new(case.extension, text), reference, options, symptom);
                found.map(|found| fault = found).is_some()
            });
        }
        self.save(name, case, &text, &format!("{options}: {fault}"));
    }

    fn save(&mut self, name: &str, case: &Case, text: &str, fault: &str) {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("differential");
        let marker = if matches!(case.extension, "calc" | "surface") { "#" } else { "//" };
        let comment = |line| format!("{marker} {line:.WIDEST_COMMENT$}\n");
        // The comment goes last, as the fault may name line numbers.
        let script: String = [text.into()].into_iter().chain(fault.lines().map(comment)).collect();
        let path = sources::save(&folder, name, case.extension, &script);
        self.failures.push(format!("{}:\n{script}", path.display()));
    }
}

/// How a smaller program fails, if it has the same symptom. `original` is the interpreter's run of
/// the whole one.
fn fault_of(bench: &Bench, original: &Run, options: &str, symptom: Symptom) -> Option<String> {
    // Shrinking makes endless loops, so it cannot wait long.
    let seconds = 1 + (2 * original.time).as_secs();
    let found = if symptom == Symptom::Crash {
        bench.run(options, 4 * seconds).fault()
    } else {
        let reference = bench.run(REFERENCE, seconds);
        // Where a limit strikes depends on the mode, and only a program made for that hides it.
        if reference.fault().is_some() || reference.met_a_limit() != original.met_a_limit() {
            return None;
        }
        bench.run(options, 4 * seconds).fault_against(&reference)
    };
    found.filter(|found| found.0 == symptom).map(|found| found.1)
}

impl fmt::Display for Campaign {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{} programs, {} failures", self.programs, self.failures.len())?;
        let totals = [
            ("ran to the end", self.ran_to_the_end),
            ("met a limit", self.met_a_limit),
            ("ran native code", self.ran_natively),
            ("deoptimised", self.deoptimised),
        ];
        let totals = totals.map(|(name, count)| (name.to_owned(), count));
        let reasons = self.by_exit_reason.iter().map(|(name, &count)| (format!("  {name}"), count));
        totals.into_iter().chain(reasons).try_for_each(|(name, count)| {
            writeln!(out, "  {name}: {count} ({:.1}%)", 100.0 * count as f64 / self.programs as f64)
        })
    }
}
