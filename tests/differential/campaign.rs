//! Checks programs one after another, keeps count, and saves each failure in its shrunk form.

use crate::case::Case;
use crate::run::{Bench, REFERENCE, Run, Symptom, compare, has_crashed};
use crate::shrink::shrink;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::Path;

/// Only there to end a hang: far more than any generated program needs, even under emulation.
const PROCESSOR_SECONDS: libc::rlim_t = 60;
/// Shrinking makes endless loops, so it cannot wait as long.
const SECONDS_WHILE_SHRINKING: libc::rlim_t = 1;
const WIDEST_COMMENT: usize = 160;

/// Each count is of programs.
#[derive(Default)]
pub struct Campaign {
    pub programs: u64,
    pub printed: u64,
    pub ran_to_the_end: u64,
    pub ran_natively: u64,
    pub deoptimised: u64,
    pub by_exit_reason: BTreeMap<String, u64>,
    pub failures: Vec<String>,
}

impl Campaign {
    pub fn check(&mut self, name: &str, case: &Case) {
        let bench = Bench::new(case.extension, &case.text);
        let reference = bench.run(REFERENCE, PROCESSOR_SECONDS).outcome;
        self.programs += 1;
        self.printed += u64::from(!reference.stdout.is_empty());
        self.ran_to_the_end += u64::from(reference.code == Some(0));
        if let Some((_, fault)) = compare(&reference, &reference) {
            return self.save(name, case, &case.text, &format!("{REFERENCE}: {fault}"));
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
        let failure = verdicts.find_map(|(it, run)| Some((it, compare(&reference, &run.outcome)?)));
        if let Some((options, (symptom, mut fault))) = failure {
            let small = shrink(&case.text, |text| {
                let found = fault_of(&Bench::new(case.extension, text), options, symptom);
                found.map(|found| fault = found).is_some()
            });
            self.save(name, case, &small, &format!("{options}: {fault}"));
        }
    }

    fn save(&mut self, name: &str, case: &Case, text: &str, fault: &str) {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("differential");
        let path = folder.join(format!("{name}.{}", case.extension));
        let marker = if matches!(case.extension, "calc" | "surface") { "#" } else { "//" };
        let comment = |line| format!("{marker} {line:.WIDEST_COMMENT$}\n");
        // The comment goes last, as the fault may name line numbers.
        let script: String = [text.into()].into_iter().chain(fault.lines().map(comment)).collect();
        std::fs::create_dir_all(&folder).and_then(|()| std::fs::write(&path, &script)).unwrap();
        self.failures.push(format!("{}:\n{script}", path.display()));
    }
}

fn fault_of(bench: &Bench, options: &str, symptom: Symptom) -> Option<String> {
    let reference = bench.run(REFERENCE, SECONDS_WHILE_SHRINKING).outcome;
    // Where these strike depends on the mode.
    let met_a_limit = ["memory", "overflow"].iter().any(|word| reference.stderr.contains(word));
    if has_crashed(&reference) || met_a_limit {
        return None;
    }
    let other = bench.run(options, 4 * SECONDS_WHILE_SHRINKING).outcome;
    compare(&reference, &other).filter(|found| found.0 == symptom).map(|found| found.1)
}

impl fmt::Display for Campaign {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{} programs, {} failures", self.programs, self.failures.len())?;
        let totals = [
            ("ran to the end", self.ran_to_the_end),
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
