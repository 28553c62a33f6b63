//! A scratch folder in which to try whole command lines.

use super::{MODES, Outcome, run, steelhead};
use std::path::PathBuf;
use std::process::Command;
use tempfile::TempDir;

pub const LANGUAGES: [&str; 6] = ["trout", "kem", "spl", "calc", "surface", "lox"];

pub struct Folder(TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, words: &[&str]) -> Command {
        let mut command = steelhead();
        command.current_dir(self.0.path()).args(words);
        command
    }

    pub fn run(&self, words: &[&str]) -> Outcome {
        run(&mut self.command(words), b"")
    }

    /// Runs a line of `sh`, in which `"$@"` is the command.
    pub fn run_within(&self, line: &str, words: &[&str]) -> Outcome {
        let (mut shell, inner) = (Command::new("sh"), self.command(words));
        shell.current_dir(self.0.path()).args(["-c", line, "sh"]);
        run(shell.arg(inner.get_program()).args(inner.get_args()), b"")
    }

    /// The one outcome that every mode gives.
    #[track_caller]
    pub fn run_in_every_mode(&self, words: &[&str], stdin: &[u8]) -> Outcome {
        same_in_every_mode(words, |words| run(&mut self.command(words), stdin))
    }
}

#[track_caller]
pub fn same_in_every_mode(words: &[&str], run: impl Fn(&[&str]) -> Outcome) -> Outcome {
    let [first, others @ ..] = MODES.map(|mode| run(&[&["--mode", mode], words].concat()));
    for (mode, other) in MODES[1..].iter().zip(others) {
        assert!(other == first, "{words:?} differs in {mode}:\n{first}\n{other}");
    }
    first
}

/// A whole program that prints the value of `expression`.
pub fn printing(language: &str, expression: &str) -> String {
    match language {
        "trout" => format!("print({expression})\n"),
        "kem" => format!("kem bhai\nbhai bol {expression}\naavjo bhai\n"),
        "calc" => format!("{expression}\n"),
        "surface" => format!("void main() {{\n({expression}).print();\n}}\n"),
        _ => format!("print {expression};\n"),
    }
}

/// A program that counts to `last` in a loop, and prints that. calc has no loops.
pub fn counting(language: &str, last: &str) -> Option<String> {
    Some(match language {
        "trout" => format!("var n = 0\nwhile n != {last} {{ n += 1 }}\nprint(n)\n"),
        "kem" => format!(
            "kem bhai aa n che 0\nfarvu {{ n che n + 1 }} jya sudhi n != {last}\nbhai bol n aavjo bhai\n"
        ),
        "surface" => format!(
            "void main() {{ Int n = 0;\nwhile (n != {last}) {{ n = n + 1; }}\nn.print(); }}\n"
        ),
        "calc" => return None,
        _ => format!("var n = 0;\nwhile (n != {last}) n = n + 1;\nprint n;\n"),
    })
}

impl Outcome {
    /// It succeeded, with this on stdout and nothing on stderr.
    #[track_caller]
    pub fn prints(&self, stdout: &str) {
        assert!(self.code == Some(0) && self.stdout == stdout && self.stderr.is_empty(), "{self}");
    }

    /// It ended with this code, and with each of these among what it wrote to stdout.
    #[track_caller]
    pub fn shows(&self, code: i32, parts: &[&str]) {
        let has_all = parts.iter().all(|part| self.stdout.contains(part));
        assert!(self.code == Some(code) && has_all, "wanted {code} and {parts:?}\n{self}");
    }

    /// The same for stderr.
    #[track_caller]
    pub fn says(&self, code: i32, parts: &[&str]) {
        let has_all = parts.iter().all(|part| self.stderr.contains(part));
        assert!(self.code == Some(code) && has_all, "wanted {code} and {parts:?}\n{self}");
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}\n{self}"))
    }
}

impl std::fmt::Display for Outcome {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Outcome { stdout, stderr, code } = self;
        write!(f, "exit code {code:?}\nstdout:\n{stdout:.3000}\nstderr:\n{stderr:.3000}")
    }
}
