//! The interactive prompt.

use super::options::Options;
use super::{Outcome, Stop, run, terminal};
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor};
use std::path::PathBuf;
use steelhead::tools::platform;
use steelhead::{Engine, ErrorKind, Language, Script, tools};

/// Bytes of a value that are echoed; `print` shows all of it.
const LONGEST_ECHO: usize = 10_000;
const HISTORY_ENTRIES: usize = 1000;
const INDENT: &str = "    ";

struct Prompt<'a> {
    engine: &'a Engine,
    language: Language,
    editor: Editor<Names<'a>, FileHistory>,
    history: Option<PathBuf>,
}

pub fn main(options: &Options) -> Outcome {
    let language = options.lang.unwrap_or_default();
    let name = language.name();
    if !tools::has_prompt(language) {
        return Err(Stop::usage(format!(
            "{name} has no statements outside functions, so it has no prompt; give it a file"
        )));
    }
    let engine = options.trusting(language, &[]).build()?;
    tools::save_output_on_signals(&engine);
    tools::platform::restore_terminal_on_signals();
    let mut prompt = Prompt::new(&engine, language).map_err(terminal_failed)?;
    let version = env!("CARGO_PKG_VERSION");
    terminal::print(&format!(
        "steelhead {version}, {name}. Ctrl-C stops a script, Ctrl-D leaves.\n"
    ))?;
    let mut code = 0;
    for number in 1.. {
        let Some(entry) = prompt.read(&format!("<entry {number}>"))? else { break };
        // The editor has its own handler while it reads.
        tools::interrupt_on_ctrl_c(&engine);
        let result = tools::echo(&engine, &entry);
        prompt.start_fresh_line()?;
        match result {
            Ok(None) => {}
            Ok(Some(text)) => terminal::print(&shortened(&text))?,
            Err(error) => {
                let error_code = Stop::of_script(language, &error).show();
                if matches!(error.kind(), ErrorKind::Exit(_) | ErrorKind::OutputClosed) {
                    code = error_code;
                    break;
                }
            }
        }
    }
    if options.stats {
        run::show_statistics(&engine.statistics());
    }
    Ok(code)
}

impl Prompt<'_> {
    fn new(engine: &Engine, language: Language) -> rustyline::Result<Prompt<'_>> {
        let config = Config::builder().completion_type(CompletionType::List);
        let mut editor = Editor::with_config(config.max_history_size(HISTORY_ENTRIES)?.build())?;
        editor.set_helper(Some(Names(engine)));
        let history = history_file(language);
        // The prompt works as well without a history.
        history.as_ref().inspect(|path| _ = editor.load_history(path));
        Ok(Prompt { engine, language, editor, history })
    }

    /// Reads lines until they make a whole entry; `None` at the end of the input.
    fn read(&mut self, name: &str) -> Result<Option<Script>, Stop> {
        let first = format!("{}> ", self.language.name());
        let further = format!("{:>1$}", "... ", first.len());
        let mut text = String::new();
        loop {
            match self.editor.readline(if text.is_empty() { &first } else { &further }) {
                Ok(line) if text.is_empty() && line.trim().is_empty() => continue,
                Ok(line) => text += &(line + "\n"),
                Err(ReadlineError::Eof) if text.is_empty() => return Ok(None),
                // Running what there is says why it is not whole.
                Err(ReadlineError::Eof) => break,
                Err(ReadlineError::Interrupted) => {
                    text.clear();
                    continue;
                }
                Err(ReadlineError::Io(error))
                    if error.kind() == std::io::ErrorKind::InvalidData =>
                {
                    terminal::say("that line is not UTF-8, and is ignored");
                    continue;
                }
                Err(error) => return Err(terminal_failed(error)),
            }
            if !tools::is_unfinished(self.engine, &Script::new(name, &text)) {
                break;
            }
        }
        _ = self.editor.add_history_entry(text.trim_end());
        self.history.as_ref().inspect(|path| _ = self.editor.append_history(path));
        Ok(Some(Script::new(name, &text)))
    }

    /// A screen's width of spaces wraps only if the script has left a line unfinished, which the
    /// editor would otherwise write over.
    fn start_fresh_line(&mut self) -> Result<(), Stop> {
        let size = self.editor.dimensions().filter(|_| terminal::knows_escape_codes());
        let Some((columns, _)) = size else { return Ok(()) };
        terminal::print(&format!("{:1$}\r\x1B[K", "", usize::from(columns)))
    }
}

fn shortened(value: &str) -> String {
    let shown = &value[..value.floor_char_boundary(LONGEST_ECHO)];
    tools::harmless(shown) + if shown.len() < value.len() { " ...\n" } else { "\n" }
}

fn terminal_failed(error: ReadlineError) -> Stop {
    Stop::usage(format!("cannot read from the terminal: {error}"))
}

fn history_file(language: Language) -> Option<PathBuf> {
    let named = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from);
    let state = named.filter(|path| path.is_absolute());
    let folder =
        state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("steelhead");
    platform::create_private_folder(&folder).ok()?;
    Some(folder.join(format!("{}-history", language.name())))
}

/// Completes keywords, built-ins, variables, and a variable's fields and methods.
struct Names<'a>(&'a Engine);

impl Completer for Names<'_> {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        if line[..at].trim().is_empty() {
            return Ok((at, vec![INDENT.to_owned()]));
        }
        let (before, word) = split_last_word(&line[..at]);
        let owner = before.strip_suffix('.').filter(|rest| !rest.ends_with('.'));
        let mut names = tools::completions(self.0, owner.map(|rest| split_last_word(rest).1));
        names.retain(|name| name.starts_with(word));
        names.sort();
        names.dedup();
        Ok((before.len(), names))
    }
}

fn split_last_word(text: &str) -> (&str, &str) {
    let is_in_name = |character: char| character.is_alphanumeric() || character == '_';
    text.split_at(text.trim_end_matches(is_in_name).len())
}

impl rustyline::hint::Hinter for Names<'_> {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Names<'_> {}

impl rustyline::validate::Validator for Names<'_> {}

impl rustyline::Helper for Names<'_> {}
