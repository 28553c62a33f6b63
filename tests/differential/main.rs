//! Generates programs aimed at the optimiser, and checks that every mode and stress switch gives
//! the interpreter's output, errors and exit code. A program that fails is shrunk and saved.
//!
//! | Variable | Meaning |
//! | --- | --- |
//! | `DIFFERENTIAL_SEEDS=A..B` | The programs to run, in place of the quick run's. |
//! | `DIFFERENTIAL_KIND=WORD` | Of those, only the kinds whose grammar or rule has this in its name. |
//! | `DIFFERENTIAL_VARIANTS=N` | Compare at most N of each program's runs with the interpreter's. |
//! | `DIFFERENTIAL_KEEP=FOLDER` | Write every program there. |
//! | `DIFFERENTIAL_SHRINK=no` | Save failures as they are, and go on however many there are. |
//! | `DIFFERENTIAL_SCRIPT=PATH` | Check and shrink this script, or this saved folder, instead. |
//! | `STEELHEAD_TEST_BINARY=FILE` | The binary under test. |

#[path = "../common/mod.rs"]
pub mod common;

mod campaign;
mod case;
mod generate;
mod grammar;
mod kind;
mod run;
mod shrink;
mod sources;

use campaign::Campaign;
use case::{Case, Grammars};
use generate::Generator;
use kind::{KINDS, Kind};
use std::collections::HashSet;
use std::env::var;
use std::io::Write;
use std::ops::Range;
use std::path::Path;

const QUICK_SEEDS: Range<u64> = 0..200;
/// One fault fails many programs, and shrinking each takes seconds, or minutes if it fills a stack.
const MOST_FAILURES: usize = 10;
const PROGRAMS_PER_REPORT: u64 = 10_000;
/// Fewer programs than this say little about the generator.
const SMALLEST_SAMPLE: u64 = 200;

#[test]
fn every_mode_agrees_with_the_interpreter() {
    let shrinks = !var("DIFFERENTIAL_SHRINK").is_ok_and(|text| text == "no");
    let mut campaign = Campaign { shrinks, ..Campaign::default() };
    match var("DIFFERENTIAL_SCRIPT") {
        Ok(path) => campaign.check("shrunk", &script(Path::new(&path))),
        Err(_) => check_generated_programs(&mut campaign),
    }
    report(&campaign);
    assert!(campaign.failures.is_empty(), "\n{}", campaign.failures.join("\n"));
    if campaign.programs >= SMALLEST_SAMPLE {
        // Programs that stop early or stay interpreted would agree, and show nothing.
        assert_eq!(campaign.printed, campaign.programs, "a program was not valid");
    }
    // These shares hold for the whole mix of kinds.
    if campaign.programs >= SMALLEST_SAMPLE && var("DIFFERENTIAL_KIND").is_err() {
        assert!(campaign.ran_to_the_end * 10 >= campaign.programs * 7, "too few ran to the end");
        assert!(campaign.ran_natively * 10 >= campaign.programs * 9, "too few ran native code");
        assert!(campaign.deoptimised * 2 >= campaign.programs, "too few deoptimised");
    }
}

#[test]
fn every_choice_in_the_grammars_can_be_made() {
    for (name, grammar) in &Grammars::load().0 {
        let kinds: Vec<_> = KINDS.iter().filter(|kind| kind.grammar == *name).collect();
        let mut unused: HashSet<usize> = grammar.all_choices().map(|choice| choice.line).collect();
        let all_used = (0..20_000).any(|seed| {
            let mut generator = Generator::new(grammar, seed, 100);
            generator.program(kinds[seed as usize % kinds.len()].rule);
            unused.retain(|line| !generator.chosen.contains(line));
            unused.is_empty()
        });
        assert!(all_used, "{name}.txt: no program uses lines {unused:?}");
    }
}

fn check_generated_programs(campaign: &mut Campaign) {
    let seeds = var("DIFFERENTIAL_SEEDS").map_or(QUICK_SEEDS, |text| {
        let bounds = text.split_once("..").and_then(|(a, b)| a.parse().ok().zip(b.parse().ok()));
        bounds.map(|(first, end)| first..end).expect("DIFFERENTIAL_SEEDS must be like 0..1000")
    });
    let variants = var("DIFFERENTIAL_VARIANTS")
        .map_or(usize::MAX, |text| text.parse().expect("DIFFERENTIAL_VARIANTS must be a number"));
    let grammars = Grammars::load();
    let word = var("DIFFERENTIAL_KIND").unwrap_or_default();
    for seed in seeds.filter(|&seed| Kind::of(seed).is_named(&word)) {
        let mut case = grammars.case(seed);
        case.variants.truncate(variants);
        if let Ok(folder) = var("DIFFERENTIAL_KEEP") {
            sources::save(Path::new(&folder), &seed.to_string(), case.extension, &case.text);
        }
        campaign.check(&seed.to_string(), &case);
        if campaign.shrinks && campaign.failures.len() == MOST_FAILURES {
            break;
        } else if campaign.programs.is_multiple_of(PROGRAMS_PER_REPORT) {
            report(campaign);
        }
    }
}

fn script(path: &Path) -> Case {
    let (extension, text) = sources::load(path);
    let mut variants = case::variants(&mut fastrand::Rng::with_seed(0));
    // A saved failure ends by naming its variant, which may be the only one that it can afford.
    let named =
        text.lines().find_map(|line| line.trim_start_matches(['/', '#']).strip_prefix(" --mode "));
    if let Some((options, _)) = named.and_then(|rest| rest.split_once(": ")) {
        variants = vec![format!("--mode {options}")];
    }
    Case { extension: extension.leak(), text, variants }
}

/// Writes past the test harness, which would hide `eprintln!`.
fn report(campaign: &Campaign) {
    _ = write!(std::io::stderr(), "\n{campaign}");
}
