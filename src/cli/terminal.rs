//! Writing for people: colour where it is welcome, and no panic when a stream is closed.

use std::io::{self, IsTerminal, Write};
use std::time::Duration;

#[derive(Clone, Copy)]
pub struct Palette {
    has_colour: bool,
}

impl Palette {
    pub fn of_stderr() -> Palette {
        Palette::of(&io::stderr())
    }

    fn of(stream: &impl IsTerminal) -> Palette {
        let is_refused = || {
            std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
                || std::env::var_os("TERM").is_some_and(|name| name == "dumb")
        };
        Palette { has_colour: stream.is_terminal() && !is_refused() }
    }

    pub fn has_colour(self) -> bool {
        self.has_colour
    }

    pub fn bad(self, text: &str) -> String {
        self.paint("1;31", text)
    }

    fn paint(self, code: &str, text: &str) -> String {
        if self.has_colour { format!("\x1B[{code}m{text}\x1B[0m") } else { text.to_owned() }
    }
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
