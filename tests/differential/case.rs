//! What a seed stands for: a program in some language, and the ways to run it.

use crate::common::repository;
use crate::generate::Generator;
use crate::grammar::Grammar;
use crate::kind::{Cost, KINDS, Kind};
use fastrand::Rng;
use std::collections::BTreeMap;
use std::ops::Range;

/// Enough for `eager` to specialise a loop, be proved wrong, and specialise it again.
const ROUNDS: Range<u32> = 80..200;
/// Enough for the background compiler of `jit` to finish while the loop runs.
const LONG_ROUNDS: Range<u32> = 20_000..40_000;
const SEEDS_PER_LONG_PROGRAM: u32 = 64;

pub struct Case {
    pub extension: &'static str,
    pub text: String,
    /// The options of each run to compare with the interpreter's. A campaign in a hurry takes only
    /// the first, which differs from seed to seed.
    pub variants: Vec<String>,
}

/// By the name of its file.
pub struct Grammars(pub BTreeMap<&'static str, Grammar>);

impl Grammars {
    pub fn load() -> Grammars {
        let folder = repository().join("tests/differential/grammars");
        let read = |name| std::fs::read_to_string(folder.join(format!("{name}.txt"))).unwrap();
        Grammars(KINDS.map(|kind| (kind.grammar, Grammar::parse(&read(kind.grammar)))).into())
    }

    pub fn case(&self, seed: u64) -> Case {
        let kind = Kind::of(seed);
        let mut random = Rng::with_seed(seed);
        let is_long = kind.cost == Cost::Low && random.u32(..SEEDS_PER_LONG_PROGRAM) == 0;
        let rounds = random.u32(if is_long { LONG_ROUNDS } else { ROUNDS });
        let text = Generator::new(&self.0[kind.grammar], random.u64(..), rounds).program(kind.rule);
        let is_deep = matches!(kind.cost, Cost::DeepStack | Cost::FullStack);
        let mut variants = variants(&mut random);
        if is_long || is_deep {
            variants.retain(|options| !options.contains("--stress-gc"));
        }
        let first = match random.u32(..10) {
            _ if is_long => "--mode jit",
            // A long descent gives the background compiler time to finish.
            0 | 4 | 5 if is_deep => "--mode jit",
            0 => "--stress-gc",
            1 => "--disable-pass",
            2 | 3 => "--stress-deopt",
            _ => "--mode eager",
        };
        variants.sort_by_key(|options| !options.contains(first));
        match kind.cost {
            Cost::Low | Cost::PerRound => {}
            Cost::DeepStack => variants.truncate(2),
            Cost::FullStack => variants.truncate(1),
        }
        Case { extension: kind.extension(), text, variants }
    }
}

pub fn variants(random: &mut Rng) -> Vec<String> {
    let without_a_pass = random.choice(steelhead::tools::pass_names());
    let mut variants = vec![
        "--mode eager".to_owned(),
        "--mode jit".to_owned(),
        "--mode eager --stress-gc".to_owned(),
        format!("--mode eager --stress-deopt {}", random.u32(1..1_000_000)),
    ];
    variants.extend(without_a_pass.map(|pass| format!("--mode eager --disable-pass {pass}")));
    variants
}
