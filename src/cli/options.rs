//! The command line's grammar and help, and the engine that its options describe.

use super::terminal::Palette;
use super::{Stop, check, compare, completions, dump, profile};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum, ValueHint};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;
use steelhead::tools::{self, Tuning};
use steelhead::{Builder, Encoding, Engine, Language, Mode, Permission, Script};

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

#[derive(Args)]
pub struct Program {
    /// The script (`-` for standard input); everything after it belongs to the script
    #[arg(value_names = ["FILE", "ARGS"], num_args = 1.., required = true, trailing_var_arg = true)]
    #[arg(value_hint = ValueHint::FilePath)]
    pub words: Vec<OsString>,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Engine options (before FILE)")]
pub struct Options {
    /// When to compile; it never changes the result
    #[arg(long, global = true, value_enum, default_value_t)]
    pub mode: ModeName,
    /// The language [default: by extension, else by how the text starts, else trout]
    #[arg(long, global = true, value_name = "NAME", ignore_case = true, value_parser = language())]
    pub lang: Option<Language>,
    /// After a run, a profile or the prompt, show what was compiled and collected, on stderr
    #[arg(long, global = true)]
    pub stats: bool,
    /// Stop the script after this long
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    #[arg(allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// Stop the script if its heap grows past SIZE, such as 512M [default: half of the memory]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<usize>,
    /// The encoding of sources and input that are not Unicode, such as latin2 or shift_jis
    #[arg(long, global = true, value_name = "NAME", value_parser = encoding_label)]
    pub encoding: Option<String>,
    /// The form of error messages
    #[arg(long, global = true, value_name = "FORM", value_enum, default_value_t)]
    pub errors: ErrorForm,
    /// The deepest that calls may nest in surface [default: 1000]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub max_depth: Option<u32>,
    /// Start random numbers from N, in a script that gives no seed
    #[arg(long, global = true, value_name = "N")]
    pub seed: Option<u64>,
    /// Name compiled code for Linux `perf`, in /tmp/perf-PID.map
    #[arg(long, global = true)]
    pub perf_map: bool,
    /// Leave out an optimisation pass, to track down a fault; may be repeated
    #[arg(long, global = true, value_name = "NAME")]
    #[arg(value_parser = PossibleValuesParser::new(tools::pass_names()))]
    pub disable_pass: Vec<String>,
    /// Collect garbage at every allocation
    #[arg(long, global = true, hide = true)]
    pub stress_gc: bool,
    /// Make guards fail at random
    #[arg(long, global = true, hide = true, value_name = "SEED")]
    pub stress_deopt: Option<u64>,
    /// Where `compare` has its runs leave their measurements
    #[arg(long, global = true, hide = true, value_name = "FILE")]
    pub report_to: Option<PathBuf>,
    /// Where `compare` keeps the text of a script that came through a pipe
    #[arg(long, global = true, hide = true, value_name = "FILE")]
    pub read_from: Option<PathBuf>,
}

#[derive(ValueEnum, Clone, Copy, Default, PartialEq)]
pub enum ModeName {
    /// Interpret cold code, and compile hot code in the background
    #[default]
    Jit,
    /// Never compile
    Interp,
    /// Compile as early as possible, on the calling thread; deterministic, for testing
    Eager,
}

#[derive(ValueEnum, Clone, Copy, Default, PartialEq)]
pub enum ErrorForm {
    /// The language's own form where it has one (Lox), else rich
    #[default]
    Native,
    /// With the source line, a hint and the call stack
    Rich,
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

impl Program {
    pub fn file(&self) -> &Path {
        Path::new(&self.words[0])
    }

    pub fn arguments(&self) -> &[OsString] {
        &self.words[1..]
    }
}

impl Options {
    pub fn read(&self, file: &Path) -> Result<Script, Stop> {
        let name = if file == "-" { "<stdin>".into() } else { file.to_string_lossy() };
        if let Some(copy) = &self.read_from {
            return Ok(Script::new(&name, Script::from_file(copy, None)?.text()));
        } else if file == "-" {
            return Ok(Script::from_reader(&name, std::io::stdin(), self.encoding())?);
        }
        Ok(Script::from_file(file, self.encoding())?)
    }

    pub fn language_of(&self, script: &Script) -> Language {
        self.lang.unwrap_or_else(|| script.language())
    }

    /// The engine for a script that the user has asked to run, and so trusts.
    pub fn trusting(&self, language: Language, arguments: &[OsString]) -> Builder {
        let builder = self
            .builder(language)
            .arguments(arguments.iter().map(|argument| argument.to_string_lossy()))
            .allow(Permission::Files)
            .allow(Permission::Environment)
            .allow(Permission::Exit);
        self.timeout.into_iter().fold(builder, Builder::timeout)
    }

    /// The words that give another process the same limits and switches.
    pub fn to_words(&self) -> Vec<String> {
        let valued = [
            ("timeout", self.timeout.map(|limit| limit.as_secs_f64().to_string())),
            ("max-memory", self.max_memory.map(|bytes| bytes.to_string())),
            ("encoding", self.encoding.clone()),
            ("errors", (self.errors == ErrorForm::Rich).then(|| "rich".to_owned())),
            ("max-depth", self.max_depth.map(|depth| depth.to_string())),
            ("stress-deopt", self.stress_deopt.map(|seed| seed.to_string())),
        ];
        let passes = self.disable_pass.iter().map(|pass| ("disable-pass", Some(pass.clone())));
        let valued = valued.into_iter().chain(passes);
        let flags = [("--perf-map", self.perf_map), ("--stress-gc", self.stress_gc)];
        let flags = flags.into_iter().filter(|(_, is_set)| *is_set).map(|(flag, _)| flag.into());
        valued
            .filter_map(|(name, value)| Some(format!("--{name}={}", value?)))
            .chain(flags)
            .collect()
    }

    pub fn builder(&self, language: Language) -> Builder {
        let mut builder = Engine::builder().language(language).mode(match self.mode {
            ModeName::Jit => Mode::Jit,
            ModeName::Interp => Mode::Interp,
            ModeName::Eager => Mode::Eager,
        });
        if let Some(bytes) = self.max_memory {
            builder = builder.max_memory(bytes);
        }
        if let Some(encoding) = self.encoding() {
            builder = builder.encoding(encoding);
        }
        if let Some(seed) = self.seed {
            builder = builder.random_seed(seed);
        }
        let tuning = Tuning {
            colour: Palette::of_stderr().has_colour(),
            rich_errors: self.errors == ErrorForm::Rich,
            max_depth: self.max_depth,
            perf_map: self.perf_map,
            disabled_passes: self.disable_pass.clone(),
            stress_gc: self.stress_gc,
            stress_deopt: self.stress_deopt,
        };
        tools::tune(builder, tuning)
    }

    fn encoding(&self) -> Option<Encoding> {
        self.encoding.as_deref().and_then(Encoding::named)
    }
}

fn language() -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new(Language::all().map(Language::name))
        .map(|name| Language::named(&name).unwrap_or_default())
}

fn encoding_label(label: &str) -> Result<String, &'static str> {
    let known = Encoding::named(label).map(|_| label.to_owned());
    known.ok_or("expected an encoding such as latin1, windows-1250, shift_jis or gbk")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.strip_suffix('s').unwrap_or(text).trim().parse().ok();
    number
        .and_then(|number| Duration::try_from_secs_f64(number).ok())
        .filter(|duration| !duration.is_zero())
        .ok_or("expected a positive number of seconds, such as 10 or 0.5")
}

fn size(text: &str) -> Result<usize, &'static str> {
    const SMALLEST: f64 = (1 << 20) as f64;
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_lowercase().as_str() {
        "" | "b" => Some(0),
        "k" | "kb" | "kib" => Some(10),
        "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        "t" | "tb" | "tib" => Some(40),
        _ => None,
    };
    match number.trim().parse::<f64>().ok().zip(shift) {
        Some((number, shift)) => Some(number * (1u64 << shift) as f64)
            .filter(|&bytes| bytes >= SMALLEST)
            .map(|bytes| bytes as usize)
            .ok_or("the limit must be at least 1M; a number without K, M or G is in bytes"),
        None => Err("expected a size such as 512M or 2G"),
    }
}
