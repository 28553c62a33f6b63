//! `steelhead completions`.

use super::{Outcome, grammar, terminal};
use clap::CommandFactory;
use clap_complete::Shell;

#[derive(clap::Args)]
pub struct Arguments {
    /// The shell
    shell: Shell,
}

pub fn main(arguments: &Arguments) -> Outcome {
    let (mut script, is_zsh) = (Vec::new(), arguments.shell == Shell::Zsh);
    // The generators offer hidden options too, and zsh's wants a FILE before every command.
    let is_wanted =
        |option: &&clap::Arg| !(option.is_hide_set() || is_zsh && option.is_positional());
    let whole = grammar::Arguments::command();
    let mut grammar = clap::Command::new("steelhead")
        .version(env!("CARGO_PKG_VERSION"))
        .args(whole.get_arguments().filter(is_wanted))
        .subcommands(whole.get_subcommands());
    clap_complete::generate(arguments.shell, &mut grammar, "steelhead", &mut script);
    let script = String::from_utf8_lossy(&script)
        .replace("\":: :_steelhead_commands\"", "\":: :{_steelhead_commands || _files}\"")
        .replace(
            "case $line[1] in\n            (run)",
            "case $line[1] in\n            (*[./]*) _files && ret=0 ;;\n            (run)",
        );
    terminal::print(&script).map(|()| 0)
}
