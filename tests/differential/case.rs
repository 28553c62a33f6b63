//! What a seed stands for: a program in some language, and the ways to run it.

use crate::common::repository;
use crate::generate::Generator;
use crate::grammar::Grammar;
use fastrand::Rng;
use std::ops::Range;

/// Each language's extension, and its share of the seeds.
const LANGUAGES: [(&str, u64); 6] =
    [("trout", 28), ("lox", 4), ("surface", 3), ("kem", 2), ("spl", 2), ("calc", 1)];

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

pub struct Languages(Vec<(&'static str, Grammar)>);

impl Languages {
    pub fn load() -> Languages {
        let folder = repository().join("tests/differential/grammars");
        let read = |name| std::fs::read_to_string(folder.join(format!("{name}.txt"))).unwrap();
        Languages(LANGUAGES.map(|(name, _)| (name, Grammar::parse(&read(name)))).into())
    }

    pub fn grammars(&self) -> &[(&'static str, Grammar)] {
        &self.0
    }

    pub fn case(&self, seed: u64) -> Case {
        let turns = LANGUAGES.iter().zip(&self.0);
        let turns: Vec<_> =
            turns.flat_map(|((_, share), it)| (0..*share).map(move |_| it)).collect();
        let (extension, grammar) = turns[(seed % turns.len() as u64) as usize];
        let mut random = Rng::with_seed(seed);
        let is_long = random.u32(..SEEDS_PER_LONG_PROGRAM) == 0;
        let rounds = random.u32(if is_long { LONG_ROUNDS } else { ROUNDS });
        let text = Generator::new(grammar, random.u64(..), rounds).program("program");
        let mut variants = variants(&mut random);
        if is_long {
            variants.retain(|options| !options.contains("--stress-gc"));
        }
        let first = match random.u32(..10) {
            _ if is_long => "--mode jit",
            0 => "--stress-gc",
            1 => "--disable-pass",
            2 | 3 => "--stress-deopt",
            _ => "--mode eager",
        };
        variants.sort_by_key(|options| !options.contains(first));
        Case { extension, text, variants }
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
