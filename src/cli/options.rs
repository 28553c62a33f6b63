//! The options that the commands share, and the engine that they describe.

use super::Stop;
use super::terminal::Palette;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum, ValueHint};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;
use steelhead::tools::{self, Tuning};
use steelhead::{Builder, Encoding, Engine, Language, Mode, Permission, Script};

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
