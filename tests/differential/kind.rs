//! The kinds of program, and the share of the seeds that each has.

pub struct Kind {
    /// A file in `grammars/`, whose name starts with the language's extension.
    pub grammar: &'static str,
    /// The rule that gives a whole program.
    pub rule: &'static str,
    /// Of every 200 seeds.
    pub share: u64,
    pub cost: Cost,
}

/// What makes a run slow, which settles how a program can be varied.
#[derive(Clone, Copy, PartialEq)]
pub enum Cost {
    /// Nothing does, so its hot loop may be long.
    Low,
    /// Each round may read a file or make hundreds of calls.
    PerRound,
    /// Every collection scans a deep stack.
    DeepStack,
    /// Every run fills a stack of hundreds of megabytes.
    FullStack,
}

pub const KINDS: [Kind; 17] = [
    kind("trout", "program", 40, Cost::Low),
    kind("trout", "with_imports", 6, Cost::PerRound),
    kind("trout", "with_files", 4, Cost::PerRound),
    kind("trout_loops", "loops", 62, Cost::Low),
    kind("trout_recursion", "shallow", 13, Cost::PerRound),
    kind("trout_recursion", "deep", 10, Cost::DeepStack),
    kind("trout_recursion", "runaway", 5, Cost::FullStack),
    kind("lox", "program", 16, Cost::Low),
    kind("lox_recursion", "shallow", 2, Cost::PerRound),
    kind("lox_recursion", "deep", 2, Cost::DeepStack),
    kind("lox_recursion", "runaway", 1, Cost::FullStack),
    kind("surface", "program", 12, Cost::Low),
    kind("surface_recursion", "deep", 2, Cost::DeepStack),
    kind("surface_recursion", "runaway", 2, Cost::DeepStack),
    kind("kem", "program", 9, Cost::Low),
    kind("spl", "program", 9, Cost::Low),
    kind("calc", "program", 5, Cost::Low),
];

/// Has no factor in common with the sum of the shares, so a few seeds in a row are of many kinds.
const STRIDE: u64 = 77;

const fn kind(grammar: &'static str, rule: &'static str, share: u64, cost: Cost) -> Kind {
    Kind { grammar, rule, share, cost }
}

impl Kind {
    pub fn of(seed: u64) -> &'static Kind {
        let turns: Vec<&Kind> =
            KINDS.iter().flat_map(|kind| (0..kind.share).map(move |_| kind)).collect();
        let count = turns.len() as u64;
        turns[(seed % count * STRIDE % count) as usize]
    }

    pub fn is_named(&self, word: &str) -> bool {
        self.grammar.contains(word) || self.rule.contains(word)
    }

    pub fn extension(&self) -> &'static str {
        self.grammar.split_once('_').map_or(self.grammar, |(language, _)| language)
    }
}

#[test]
fn the_quick_run_gives_each_kind_its_share() {
    for kind in &KINDS {
        let is_same = |other: &&Kind| (other.grammar, other.rule) == (kind.grammar, kind.rule);
        let count = crate::QUICK_SEEDS.map(Kind::of).filter(is_same).count();
        assert_eq!(count as u64, kind.share, "{} {}", kind.grammar, kind.rule);
    }
}
