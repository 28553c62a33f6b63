//! The languages, as the host names them.

use crate::lang::{self, LANGUAGES};
use std::fmt;

/// One of the languages that an engine can run. The default is trout.
#[derive(Clone, Copy)]
pub struct Language(pub(crate) &'static lang::Language);

impl Language {
    /// Every language, the default first.
    pub fn all() -> impl Iterator<Item = Language> {
        LANGUAGES.iter().copied().map(Language)
    }

    /// The language with this name, in any letter case.
    pub fn named(name: &str) -> Option<Language> {
        Language::all().find(|language| language.name().eq_ignore_ascii_case(name))
    }

    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        self.0.name
    }
}

impl Default for Language {
    fn default() -> Language {
        Language(LANGUAGES[0])
    }
}

impl PartialEq for Language {
    fn eq(&self, other: &Language) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Language {}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}
