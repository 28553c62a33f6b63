//! The command line: one file for each command. It reaches the engine only through the library.

mod allocator;
mod check;
mod compare;
mod completions;
mod dump;
mod grammar;
mod options;
mod profile;
mod repl;
mod run;
mod terminal;

use clap::CommandFactory;
use grammar::{Arguments, Command};
use options::{Options, Program};
use std::io::IsTerminal;
use steelhead::tools::platform;
use steelhead::{Error, ErrorKind, Language, tools};
use terminal::Palette;

const WRONG_USAGE: u8 = 2;

/// A command that ends early, with what it has to say.
pub struct Stop {
    code: u8,
    message: Option<String>,
}

/// The exit code of a command that ran to its end.
type Outcome = Result<u8, Stop>;

impl Stop {
    fn new(code: u8, message: impl AsRef<str>) -> Stop {
        let label = Palette::of_stderr().bad("error");
        Stop { code, message: Some(format!("{label}: {}", tools::harmless(message.as_ref()))) }
    }

    fn usage(message: impl AsRef<str>) -> Stop {
        Stop::new(WRONG_USAGE, message)
    }

    fn of_script(language: Language, error: &Error) -> Stop {
        let code = tools::exit_code(language, error);
        match error.kind() {
            ErrorKind::Exit(_) | ErrorKind::OutputClosed => Stop { code, message: None },
            _ if tools::has_report(error) => Stop { code, message: Some(error.to_string()) },
            _ => Stop::new(code, error.message()),
        }
    }

    /// Shows the message, and gives the exit code.
    fn show(self) -> u8 {
        self.message.inspect(|message| terminal::say(message));
        self.code
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::of_script(Language::default(), &error)
    }
}

pub fn main() -> u8 {
    platform::survive_file_size_limit();
    platform::keep_freed_memory();
    let words: Vec<_> = std::env::args_os().skip(1).collect();
    // Setting up the parser takes as long as running a short script, and a path is no command.
    let is_path = |word: &[u8]| !word.starts_with(b"-") && word.iter().any(|b| b"./".contains(b));
    let outcome = match words.first() {
        Some(first) if is_path(first.as_encoded_bytes()) => {
            run_short_form(&Options::default(), &Program { words })
        }
        _ => match Arguments::read() {
            Ok(arguments) => dispatch(arguments),
            Err(error) => explain(&error),
        },
    };
    let code = outcome.unwrap_or_else(Stop::show);
    platform::end_if_signalled();
    code
}

/// Shows the help or the version, or what is wrong with the command line.
fn explain(error: &clap::Error) -> Outcome {
    let text = error.render();
    let shown = |palette: Palette| match palette.has_colour() {
        true => text.ansi().to_string(),
        false => text.to_string(),
    };
    if error.use_stderr() {
        let message = shown(Palette::of_stderr()).trim_end().to_owned();
        return Err(Stop { code: WRONG_USAGE, message: Some(message) });
    }
    terminal::print(&shown(Palette::of_stdout())).map(|()| 0)
}

/// `steelhead FILE`, where a file that is not there may be a misspelt command.
fn run_short_form(options: &Options, program: &Program) -> Outcome {
    run::file(options, program).map_err(|stop| {
        let (file, grammar) = (program.file(), Arguments::command());
        let commands = grammar.get_subcommands().map(|command| command.get_name());
        match tools::near_miss(&file.to_string_lossy(), commands).filter(|_| !file.exists()) {
            Some(near) => {
                let suggest = |message| format!("{message}; did you mean `steelhead {near}`?");
                Stop { message: stop.message.map(suggest), ..stop }
            }
            None => stop,
        }
    })
}

fn dispatch(Arguments { command, code, words, options }: Arguments) -> Outcome {
    match (command, code) {
        (_, Some(code)) => run::code(&options, &code, &words),
        (None, None) if !words.is_empty() => run_short_form(&options, &Program { words }),
        (None, None) if std::io::stdin().is_terminal() => repl::main(&options),
        (None, None) => run::file(&options, &Program { words: vec!["-".into()] }),
        (Some(Command::Run(program)), None) => run::file(&options, &program),
        (Some(Command::Compare(compare)), None) => compare::main(&options, &compare),
        (Some(Command::Profile(profile)), None) => profile::main(&options, &profile),
        (Some(Command::Check(check)), None) => check::main(&options, &check),
        (Some(Command::Dump(dump)), None) => dump::main(&options, &dump),
        (Some(Command::Completions(shell)), None) => completions::main(&shell),
    }
}
