//! Source text that has been read and decoded, and is ready for any engine.

use super::{Error, ErrorKind, Language};
use crate::syntax::Source;
use crate::syntax::report::harmless;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use steelhead_runtime::{self as runtime, Doubt, reason};

pub(crate) const LARGEST_SOURCE: usize = 64 << 20;
pub(crate) const TOO_LARGE: &str = "it is larger than the limit of 64 MiB for a source file";

/// The encoding of text that is not Unicode. UTF-8 and UTF-16 are recognised without it.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Encoding(pub(crate) runtime::Encoding);

impl Encoding {
    /// Takes the labels of the WHATWG Encoding Standard, such as `latin1` and `shift_jis`.
    pub fn named(label: &str) -> Option<Encoding> {
        runtime::Encoding::for_label(label).map(Encoding)
    }
}

/// A program's text, and the name that errors give it.
#[derive(Clone, Debug)]
pub struct Script {
    name: String,
    path: Option<PathBuf>,
    text: String,
    doubt: Option<Doubt>,
}

impl Script {
    /// A script whose imports are relative to the current directory.
    pub fn new(name: &str, text: &str) -> Script {
        Script { name: name.to_owned(), path: None, text: runtime::tidy(text), doubt: None }
    }

    /// Reads a file, whose imports are relative to it. Without an `encoding`, bytes that are not
    /// Unicode are read as Windows-1252, and running the script prints a warning.
    pub fn from_file(path: impl AsRef<Path>, encoding: Option<Encoding>) -> Result<Script, Error> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| unreadable(&name, &reason(&error)))?;
        Ok(Script { path: Some(path.to_owned()), ..Script::from_reader(&name, file, encoding)? })
    }

    /// Reads a stream to its end, and decodes it as [`from_file`](Script::from_file) does.
    pub fn from_reader(
        name: &str,
        reader: impl Read,
        encoding: Option<Encoding>,
    ) -> Result<Script, Error> {
        let mut bytes = Vec::new();
        let read = reader.take(LARGEST_SOURCE as u64 + 1).read_to_end(&mut bytes);
        if read.map_err(|error| unreadable(name, &reason(&error)))? > LARGEST_SOURCE {
            return Err(unreadable(name, TOO_LARGE));
        }
        let decoded = runtime::decode(bytes, encoding.map(|encoding| encoding.0));
        if decoded.is_binary() {
            return Err(unreadable(name, "it is not a text file"));
        }
        Ok(Script { name: name.to_owned(), path: None, text: decoded.text, doubt: decoded.doubt })
    }

    /// The name that errors give it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text, with `\n` for every line end.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The language that its name's extension stands for; failing that, the one that its text
    /// unmistakably starts as; else trout.
    pub fn language(&self) -> Language {
        let extension = Path::new(&self.name).extension().unwrap_or_default();
        let has_extension = |language: &Language| {
            language.0.extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
        };
        Language::all()
            .find(has_extension)
            .or_else(|| Language::all().find(|language| (language.0.recognises)(&self.text)))
            .unwrap_or_default()
    }

    pub(crate) fn source(&self) -> Source {
        Source::new(self.name.clone(), self.path.clone(), self.text.clone())
    }

    /// A line about its encoding, if that is in doubt.
    pub(crate) fn warning(&self) -> Option<String> {
        self.doubt.map(|doubt| format!("warning: {}\n", doubt.warning(&harmless(&self.name))))
    }
}

pub(crate) fn unreadable(name: &str, reason: &str) -> Error {
    Error::of_kind(ErrorKind::Unreadable, format!("cannot read {}: {reason}", harmless(name)))
}
