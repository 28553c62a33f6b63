//! `steelhead dump`.

use super::options::Options;
use super::{Outcome, Stop, terminal};
use clap::ValueEnum;
use std::io;
use std::path::PathBuf;
use steelhead::Mode;
use steelhead::tools::{self, Stage};

#[derive(clap::Args)]
pub struct Arguments {
    /// What to show
    stage: StageName,
    /// The script (`-` for standard input)
    #[arg(value_hint = clap::ValueHint::FilePath)]
    file: PathBuf,
    /// Show only the functions with this name; the top level is `<script>`
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
    /// The processor to compile for [default: this one]
    #[arg(long, value_name = "NAME", value_parser = ["x86_64", "aarch64"])]
    target: Option<String>,
    /// Arguments for the script's trial run
    #[arg(value_name = "ARGS", last = true)]
    words: Vec<String>,
}

#[derive(ValueEnum, Clone, Copy)]
enum StageName {
    /// The words and symbols, with their places
    Tokens,
    /// The syntax tree
    Ast,
    /// What the interpreter runs
    Bytecode,
    /// The typed IR, after optimisation
    Ir,
    /// What Cranelift is given
    Clif,
    /// The machine code
    Asm,
}

pub fn main(options: &Options, arguments: &Arguments) -> Outcome {
    let stage = match arguments.stage {
        StageName::Tokens => Stage::Tokens,
        StageName::Ast => Stage::Ast,
        StageName::Bytecode => Stage::Bytecode,
        StageName::Ir => Stage::Ir,
        StageName::Clif => Stage::Clif,
        StageName::Asm => Stage::Asm,
    };
    let (function, target) = (arguments.function.as_deref(), arguments.target.as_deref());
    if target.is_some() && !matches!(stage, Stage::Clif | Stage::Asm) {
        return Err(Stop::usage("--target applies only to clif and asm"));
    }
    let script = options.read(&arguments.file)?;
    let language = options.language_of(&script);
    let builder = options.builder(language).mode(Mode::Interp).arguments(&arguments.words);
    let engine = builder.stdin(io::empty()).stdout(io::sink()).stderr(io::sink()).build()?;
    let text = tools::dump(&engine, &script, stage, function, target);
    terminal::print(&text.map_err(|error| Stop::of_script(language, &error))?).map(|()| 0)
}
