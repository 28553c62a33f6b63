//! Generates programs aimed at the optimiser, and checks that every mode and stress switch gives
//! the interpreter's output, errors and exit code. A program that fails is shrunk and saved.
//!
//! | Variable | Meaning |
//! | --- | --- |
//! | `DIFFERENTIAL_SEEDS=A..B` | The programs to run, in place of the quick run's. |
//! | `DIFFERENTIAL_VARIANTS=N` | Compare only N of each program's five runs with the interpreter's. |
//! | `DIFFERENTIAL_KEEP=FOLDER` | Write every program there. |
//! | `DIFFERENTIAL_SCRIPT=FILE` | Check and shrink this script instead. |
//! | `STEELHEAD_TEST_BINARY=FILE` | The binary under test. |

#[path = "../common/mod.rs"]
pub mod common;

mod campaign;
mod case;
mod generate;
mod grammar;
mod run;
mod shrink;

use campaign::Campaign;
use case::{Case, Languages};
use generate::Generator;
use std::collections::HashSet;
use std::env::var;
use std::io::Write;
use std::ops::Range;
use std::path::Path;

const QUICK_SEEDS: Range<u64> = 0..200;
/// One fault fails many programs, and shrinking each takes seconds.
const MOST_FAILURES: usize = 10;
const PROGRAMS_PER_REPORT: u64 = 10_000;
/// Fewer programs than this say little about the generator.
const SMALLEST_SAMPLE: u64 = 200;

#[test]
fn every_mode_agrees_with_the_interpreter() {
    let mut campaign = Campaign::default();
    match var("DIFFERENTIAL_SCRIPT") {
        Ok(path) => campaign.check("shrunk", &script(Path::new(&path))),
        Err(_) => check_generated_programs(&mut campaign),
    }
    report(&campaign);
    assert!(campaign.failures.is_empty(), "\n{}", campaign.failures.join("\n"));
    if campaign.programs >= SMALLEST_SAMPLE {
        // Programs that stop early or stay interpreted would agree, and show nothing.
        assert_eq!(campaign.printed, campaign.programs, "a program was not valid");
        assert!(campaign.ran_to_the_end * 10 >= campaign.programs * 7, "too few ran to the end");
        assert!(campaign.ran_natively * 10 >= campaign.programs * 9, "too few ran native code");
        assert!(campaign.deoptimised * 2 >= campaign.programs, "too few deoptimised");
    }
}

#[test]
fn every_choice_in_the_grammars_can_be_made() {
    for (language, grammar) in Languages::load().grammars() {
        let mut unused: HashSet<usize> = grammar.all_choices().map(|choice| choice.line).collect();
        let all_used = (0..20_000).any(|seed| {
            let mut generator = Generator::new(grammar, seed, 100);
            generator.program("program");
            unused.retain(|line| !generator.chosen.contains(line));
            unused.is_empty()
        });
        assert!(all_used, "{language}.txt: no program uses lines {unused:?}");
    }
}

fn check_generated_programs(campaign: &mut Campaign) {
    let seeds = var("DIFFERENTIAL_SEEDS").map_or(QUICK_SEEDS, |text| {
        let bounds = text.split_once("..").and_then(|(a, b)| a.parse().ok().zip(b.parse().ok()));
        bounds.map(|(first, end)| first..end).expect("DIFFERENTIAL_SEEDS must be like 0..1000")
    });
    let variants = var("DIFFERENTIAL_VARIANTS")
        .map_or(usize::MAX, |text| text.parse().expect("DIFFERENTIAL_VARIANTS must be a number"));
    let languages = Languages::load();
    for seed in seeds {
        let mut case = languages.case(seed);
        case.variants.truncate(variants);
        if let Ok(folder) = var("DIFFERENTIAL_KEEP") {
            std::fs::create_dir_all(&folder).unwrap();
            std::fs::write(format!("{folder}/{seed}.{}", case.extension), &case.text).unwrap();
        }
        campaign.check(&seed.to_string(), &case);
        if campaign.failures.len() == MOST_FAILURES {
            break;
        } else if campaign.programs.is_multiple_of(PROGRAMS_PER_REPORT) {
            report(campaign);
        }
    }
}

fn script(path: &Path) -> Case {
    Case {
        extension: path.extension().unwrap_or_default().to_string_lossy().into_owned().leak(),
        text: std::fs::read_to_string(path).unwrap(),
        variants: case::variants(&mut fastrand::Rng::with_seed(0)),
    }
}

/// Writes past the test harness, which would hide `eprintln!`.
fn report(campaign: &Campaign) {
    _ = write!(std::io::stderr(), "\n{campaign}");
}
