//! An imported file, as the script that imports it sees it: its file-level variables by name.

use super::*;
use crate::{Global, Symbol};
use rustc_hash::FxHashMap;
use std::rc::Rc;

handle!(Module, Module, ModuleBody);

pub(super) struct ModuleBody {
    name: Box<str>,
    variables: FxHashMap<Symbol, Rc<Global>>,
}

impl Module {
    pub fn new(rt: &Runtime, name: &str, variables: impl Iterator<Item = Rc<Global>>) -> Module {
        let variables = variables.map(|global| (rt.symbol(&global.name), global)).collect();
        let object = rt.allocate_small(ObjectKind::Module, 0, Module::FIXED_BYTES);
        let module = Module::fill(object, ModuleBody { name: name.into(), variables });
        rt.finalize_when_dead(object);
        module
    }

    pub fn name(&self) -> &str {
        &self.body().name
    }

    pub fn variable(&self, name: Symbol) -> Option<&Rc<Global>> {
        self.body().variables.get(&name)
    }

    pub fn variables(&self) -> impl Iterator<Item = &Rc<Global>> {
        self.body().variables.values()
    }
}
