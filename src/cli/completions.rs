//! `steelhead completions`.

use super::{Outcome, options, terminal};
use clap::CommandFactory;
use clap_complete::Shell;

#[derive(clap::Args)]
pub struct Arguments {
    /// The shell
    shell: Shell,
}

pub fn main(arguments: &Arguments) -> Outcome {
    let mut script = Vec::new();
    let mut grammar = options::Arguments::command();
    clap_complete::generate(arguments.shell, &mut grammar, "steelhead", &mut script);
    terminal::print(&String::from_utf8_lossy(&script)).map(|()| 0)
}
