//! The file-level variables of one file, or of all that one engine evaluates.

use crate::lang::Language;
use crate::syntax::Doubt;
use crate::syntax::ast::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use steelhead_runtime::{Builtin, Global, Native, Result, Runtime};

#[derive(Clone, Copy, PartialEq)]
pub enum Visibility {
    /// Nothing outside the file reads its variables, so they may be registers.
    Private,
    /// An importer, the host or a later entry at the prompt may.
    Shared,
}

#[derive(Default)]
pub struct FileScope {
    globals: FxHashMap<Name, Rc<Global>>,
    /// Names that some function assigns to, which therefore never become constant.
    pub(super) assigned_in_functions: FxHashSet<Name>,
    /// Names that a script has declared, as opposed to only mentioned.
    pub(super) declared: FxHashSet<Name>,
}

impl FileScope {
    pub fn find(&self, name: &str) -> Option<&Rc<Global>> {
        self.globals.get(name)
    }

    pub fn declared(&self) -> impl Iterator<Item = Rc<Global>> {
        self.declared.iter().filter_map(|name| self.find(name).cloned())
    }

    /// Whether the variables are as the doubt's warning requires.
    pub(super) fn confirms(&self, doubt: &Doubt) -> bool {
        doubt.provided.iter().all(|(name, kinds)| {
            self.declared.contains(name)
                && self.find(name).is_some_and(|global| global.value.get().is(*kinds))
        })
    }

    /// The global of this name, which starts out as the language's built-in if there is one.
    pub fn global(&mut self, rt: &Runtime, language: &Language, name: &Name) -> Result<Rc<Global>> {
        if let Some(global) = self.find(name) {
            return Ok(global.clone());
        }
        let global = rt.new_global(name.clone());
        let predefined = match language.constants.iter().find(|(constant, _)| *constant == &**name)
        {
            Some((_, make)) => Some(make(rt)?),
            None => language.builtin(name).map(|builtin| Native::new(rt, builtin).into()),
        };
        if let Some(value) = predefined {
            global.value.set(value);
            global.constant.set(true);
            // Where assignment declares, a function that assigns to a built-in's name has surely
            // forgotten to declare a variable.
            global.declared.set(!language.scoping.assignment_declares);
        }
        self.globals.insert(name.clone(), global.clone());
        Ok(global)
    }

    /// Adds a built-in that the language does not offer to scripts.
    pub(super) fn add_builtin(&mut self, rt: &Runtime, builtin: &'static Builtin) {
        let global = rt.new_global(builtin.name.into());
        global.value.set(Native::new(rt, builtin).into());
        global.constant.set(true);
        self.globals.insert(global.name.clone(), global);
    }

    /// Declares a variable on the host's behalf. The caller must discard native code if it was constant.
    pub fn declare(
        &mut self,
        rt: &Runtime,
        language: &Language,
        name: &Name,
    ) -> Result<Rc<Global>> {
        self.declared.insert(name.clone());
        self.global(rt, language, name).inspect(|global| global.declared.set(true))
    }
}
