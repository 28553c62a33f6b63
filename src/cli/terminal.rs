//! Writing for people: colour where it is welcome, and no panic when a stream is closed.

use super::Stop;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::Path;
use std::time::Duration;
use steelhead::tools;

#[derive(Clone, Copy)]
pub struct Palette {
    has_colour: bool,
}

impl Palette {
    pub fn of_stderr() -> Palette {
        Palette::of(&io::stderr())
    }

    pub fn of_stdout() -> Palette {
        Palette::of(&io::stdout())
    }

    fn of(stream: &impl IsTerminal) -> Palette {
        let is_refused = || {
            std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
                || !knows_escape_codes()
        };
        Palette { has_colour: stream.is_terminal() && !is_refused() }
    }

    pub fn has_colour(self) -> bool {
        self.has_colour
    }

    pub fn bad(self, text: &str) -> String {
        self.paint("1;31", text)
    }

    pub fn good(self, text: &str) -> String {
        self.paint("1;32", text)
    }

    pub fn strong(self, text: &str) -> String {
        self.paint("1", text)
    }

    pub fn faint(self, text: &str) -> String {
        self.paint("2", text)
    }

    pub fn accent(self, text: &str) -> String {
        self.paint("36", text)
    }

    fn paint(self, code: &str, text: &str) -> String {
        if self.has_colour { format!("\x1B[{code}m{text}\x1B[0m") } else { text.to_owned() }
    }
}

/// These are the terminals on which the line editor gives up too.
pub fn knows_escape_codes() -> bool {
    let name = std::env::var_os("TERM").unwrap_or_default();
    !["dumb", "cons25", "emacs"].iter().any(|plain| name.eq_ignore_ascii_case(plain))
}

/// Writes a line to stderr. If that fails, there is nowhere left to say so.
pub fn say(line: &str) {
    _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

pub fn format_duration(duration: Duration) -> String {
    match duration.as_secs_f64() {
        seconds @ 1.0.. => format!("{seconds:.2} s"),
        seconds @ 0.1.. => format!("{:.0} ms", seconds * 1e3),
        seconds => format!("{:.1} ms", seconds * 1e3),
    }
}

/// Writes to stdout. A closed pipe ends the command quietly.
pub fn print(text: &str) -> Result<(), Stop> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()).map_err(|error| {
        match error.kind() {
            ErrorKind::BrokenPipe => Stop { code: 0, message: None },
            _ => Stop::new(1, format!("cannot write the output: {}", tools::reason(&error))),
        }
    })
}

pub fn write_file(path: &Path, text: &str) -> Result<(), Stop> {
    std::fs::write(path, text).map_err(|error| cannot_write(path, &tools::reason(&error)))
}

/// Catches a wrong path for a report before the long run, and a slip that would destroy the script.
pub fn check_writable(path: &Path, script: &Path) -> Result<(), Stop> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    if path.canonicalize().is_ok_and(|real| script.canonicalize().is_ok_and(|own| own == real)) {
        Err(cannot_write(path, "it is the script"))
    } else if path.is_dir() {
        Err(cannot_write(path, "it is a directory"))
    } else if folder.is_some_and(|folder| !folder.is_dir()) {
        Err(cannot_write(path, "its directory does not exist"))
    } else {
        Ok(())
    }
}

fn cannot_write(path: &Path, reason: &str) -> Stop {
    Stop::usage(format!("cannot write {}: {reason}", path.display()))
}

/// A bar of `width` columns, filled to `share`.
pub fn bar(share: f64, width: usize) -> String {
    const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    let eighths = ((share * (8 * width) as f64).round() as usize).clamp(1, 8 * width);
    format!("{:<width$}", "█".repeat(eighths / 8) + EIGHTHS[eighths % 8])
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
