//! A seed's sequence, however the seed is given.

use crate::check_script;
use crate::common::folder::Folder;
use steelhead::{CapturedOutput, Engine};

const DRAWS: &str = "print(random(), random_int(0, 1000), random_int(0, 10 ** 25))";
const SEQUENCES: [(u64, &str); 3] = [
    (0, "0.6012629994179048 747 8058004677723311080318456\n"),
    (42, "0.08386297105988216 378 5622525622153308425349971\n"),
    (u64::MAX, "0.5598927040505212 767 848617771947407436946673\n"),
];

#[test]
fn from_the_script() {
    check_script("random.trout");
}

#[test]
fn from_the_command_line() {
    let folder = Folder::with(&[]);
    for (seed, drawn) in SEQUENCES {
        folder.run_in_every_mode(&["--seed", &seed.to_string(), "-e", DRAWS], b"").prints(drawn);
    }
    let (seed, drawn) = SEQUENCES[1];
    folder.run(&["--seed", "5", "-e", &format!("seed({seed}); {DRAWS}")]).prints(drawn);
}

#[test]
fn from_the_host() {
    for (seed, drawn) in SEQUENCES {
        let output = CapturedOutput::default();
        let engine = Engine::builder().random_seed(seed).stdout(output.clone()).build().unwrap();
        engine.eval(DRAWS).unwrap();
        assert_eq!(output.take(), drawn);
    }
}
