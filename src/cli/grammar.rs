//! The command line's grammar and help.

use super::options::{Options, Program};
use super::{check, compare, completions, dump, profile};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand, ValueHint};
use std::ffi::OsString;

const USAGE: &str = "steelhead [OPTIONS] [FILE [ARGS]...]
       steelhead [OPTIONS] -e <CODE> [ARGS]...
       steelhead <COMMAND> [OPTIONS] ...";

const EXAMPLES: &str = "Examples:
  steelhead primes.trout 1000        run a script, with one argument
  steelhead -e 'print(2 ** 100)'     run one line
  steelhead --lang lox               try Lox at a prompt
  steelhead --timeout 5 slow.lox     stop it after five seconds
  steelhead compare primes.trout     see what the JIT gains
  steelhead profile primes.trout     see where the time goes

Exit codes:
  0 success; 1 the script failed; 2 wrong usage or an unreadable file;
  3 `compare` found a difference. Lox fails with 65 (syntax) and 70 (runtime).";

/// A JIT compiler for small dynamic languages: trout, kem, spl, calc, surface and Lox
///
/// With no FILE it starts a prompt on a terminal, and otherwise runs standard input.
#[derive(Parser)]
#[command(name = "steelhead", version, override_usage = USAGE, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// Run CODE instead of a file
    #[arg(short = 'e', long = "eval", value_name = "CODE", allow_hyphen_values = true)]
    pub code: Option<String>,
    /// The script (`-` for standard input); everything after it belongs to the script
    #[arg(value_names = ["FILE", "ARGS"], num_args = 1.., trailing_var_arg = true)]
    #[arg(value_hint = ValueHint::FilePath)]
    pub words: Vec<OsString>,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a script; the same as `steelhead FILE`
    #[command(after_help = "Examples:
  steelhead run --stats primes.trout 1000
  echo 'print 1 + 2;' | steelhead run --lang lox -")]
    Run(Program),
    /// Run a script interpreted and compiled: is the output the same, and how much faster?
    ///
    /// Each run is a fresh process with the same arguments, standard input and random numbers.
    /// What the script does to files, it does on every run.
    #[command(
        verbatim_doc_comment,
        after_help = "Examples:
  steelhead compare primes.trout 20000000
  steelhead compare --runs 10 --html report.html solve.lox < input.txt"
    )]
    Compare(compare::Arguments),
    /// Show where a script's time goes, what was compiled, and what kept it slow
    #[command(after_help = "Examples:
  steelhead profile primes.trout 20000000
  steelhead profile --folded stacks.txt solve.lox")]
    Profile(profile::Arguments),
    /// Report errors and warnings without running anything
    #[command(after_help = "Example:
  steelhead check *.trout")]
    Check(check::Arguments),
    /// Show one stage of compilation
    ///
    /// The compiler works from the types that it has seen, so for ir, clif and asm the script is
    /// first interpreted for up to a second, with no input, no output and no access to files.
    #[command(
        verbatim_doc_comment,
        after_help = "Examples:
  steelhead dump bytecode primes.trout
  steelhead dump asm --function fib --target aarch64 fib.lox"
    )]
    Dump(dump::Arguments),
    /// Print a script that completes this command line in a shell
    #[command(after_help = "Examples:
  steelhead completions bash > ~/.local/share/bash-completion/completions/steelhead
  steelhead completions zsh > ~/.zfunc/_steelhead
  steelhead completions fish > ~/.config/fish/completions/steelhead.fish")]
    Completions(completions::Arguments),
}

impl Arguments {
    pub fn read() -> Result<Arguments, clap::Error> {
        // After `-e CODE`, even a command's name is an argument for the script.
        let without_commands = |_: &OsString| {
            let grammar = Arguments::command().args_conflicts_with_subcommands(true);
            let arguments = Arguments::from_arg_matches(&grammar.try_get_matches().ok()?).ok()?;
            arguments.code.is_some().then_some(arguments)
        };
        let is_eval = |word: &OsString| {
            ["-e", "--eval"].iter().any(|flag| word.as_encoded_bytes().starts_with(flag.as_bytes()))
        };
        let inline = std::env::args_os().find(is_eval).as_ref().and_then(without_commands);
        inline.map_or_else(Arguments::try_parse, Ok)
    }
}
