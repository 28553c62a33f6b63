//! What an interactive prompt asks of the engine.

use crate::engine::session::Extent;
use crate::engine::{Engine, Error, Language, Script};
use steelhead_runtime::{StopReason, Value, ops};

pub fn has_prompt(language: Language) -> bool {
    language.0.has_statements
}

/// Whether the entry's only fault is that it stops early.
pub fn is_unfinished(engine: &Engine, entry: &Script) -> bool {
    let (session, source) = (&engine.session, entry.source());
    let options = session.parse_options(Extent::Fragment);
    session.enter(|| (session.language.parse)(&source, &options).incomplete).unwrap_or(false)
}

/// Evaluates an entry, and gives its value as the language writes it, unless that is nil.
pub fn echo(engine: &Engine, entry: &Script) -> Result<Option<String>, Error> {
    let session = &engine.session;
    // A Ctrl-C that came just too late was meant for the last entry.
    session.rt().interrupt().withdraw(StopReason::Interrupted);
    session.rt().reopen_input();
    session.evaluate(entry, Extent::Fragment, |value| {
        (value != Value::NIL).then(|| ops::repr(session.rt(), value)).transpose()
    })
}

/// The members of the variable `owner`, or else every name that means something at file level.
pub fn completions(engine: &Engine, owner: Option<&str>) -> Vec<String> {
    let (session, language) = (&engine.session, engine.session.language);
    if let Some(owner) = owner {
        let members = || Ok(ops::member_names(session.rt(), session.variable(owner)?));
        return session.perform(members).unwrap_or_default();
    }
    let fixed = language.keywords.iter().copied().chain(language.predefined_names());
    let scope = session.scope.borrow();
    let declared = scope.declared().map(|global| global.name.to_string());
    fixed.map(str::to_owned).chain(declared).collect()
}
