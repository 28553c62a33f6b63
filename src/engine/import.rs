//! Imports. A file runs once, whatever path leads to it; one that fails is forgotten.

use super::session::{Extent, Session};
use super::{Encoding, Error, Script};
use crate::bytecode::{Function, Importer};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use steelhead_runtime::{Host, Module, Permission, Result, Value, reason};

#[derive(Default)]
pub(crate) struct Imports {
    /// By canonical path.
    modules: RefCell<FxHashMap<PathBuf, Value>>,
    /// The files whose top levels are running, outermost first.
    running: RefCell<Vec<RunningFile>>,
    /// The message of the last import that had syntax errors, and those errors.
    rejected: RefCell<Option<(String, Error)>>,
}

struct RunningFile {
    path: PathBuf,
    /// Found at the first import, because most scripts have none.
    canonical: Option<PathBuf>,
}

impl Imports {
    /// The syntax errors that lie behind a failed import's message.
    pub fn errors_behind(&self, message: &str) -> Option<Error> {
        let rejected = self.rejected.borrow();
        rejected.as_ref().filter(|(known, _)| known == message).map(|(_, errors)| errors.clone())
    }

    /// The files from `canonical` round to itself again, if it is running.
    fn cycle_through(&self, canonical: &Path) -> Option<String> {
        let mut running = self.running.borrow_mut();
        let start = running.iter_mut().position(|RunningFile { path, canonical: known }| {
            known.get_or_insert_with(|| path.canonicalize().unwrap_or_default()) == canonical
        })?;
        let files = running[start..].iter().chain([&running[start]]);
        Some(files.map(|file| file.path.display().to_string()).collect::<Vec<_>>().join(" -> "))
    }
}

impl Session {
    pub(crate) fn serve_imports(self: &Rc<Self>) {
        let session = Rc::downgrade(self);
        let import = move |from: Option<&str>, path: &str| {
            session.upgrade().expect("the engine is running").import(from, path)
        };
        self.rt().state::<Importer>().0.replace(Some(Rc::new(import)));
    }

    pub(crate) fn run_file(&self, top_level: &Function) -> Result<Value> {
        self.rt().poll()?;
        let Some(path) = top_level.unit.source.path.clone() else {
            return self.machine.run_file(top_level);
        };
        self.imports.running.borrow_mut().push(RunningFile { path, canonical: None });
        let result = self.machine.run_file(top_level);
        self.imports.running.borrow_mut().pop();
        result
    }

    fn import(&self, from: Option<&str>, written: &str) -> Result<Value> {
        let rt = self.rt();
        rt.require(Permission::Files)?;
        let path: PathBuf = from.map(folder_of).unwrap_or_default().join(written).iter().collect();
        let name = path.display().to_string();
        let canonical = path.canonicalize().map_err(|error| {
            rt.error("IOError", format!("cannot import {name}: {}", reason(&error)))
        })?;
        if let Some(&module) = self.imports.modules.borrow().get(&canonical) {
            return Ok(module);
        } else if let Some(cycle) = self.imports.cycle_through(&canonical) {
            return Err(rt.error("ValueError", format!("import cycle: {cycle}")));
        }
        let script = Script::from_file(&path, rt.state::<Host>().encoding.get().map(Encoding))
            .map_err(|error| rt.error("IOError", error.message()))?;
        let mut scope = self.fresh_scope()?;
        let translation = self.translate(&script, Extent::Library, &mut scope)?;
        let top_level = self.accept(&script, &translation)?.map_err(|errors| {
            let line = errors.location().map_or(1, |location| location.line);
            let message = format!("cannot import {name}: line {line}: {}", errors.message());
            self.imports.rejected.replace(Some((message.clone(), errors)));
            rt.error("ValueError", message)
        })?;
        self.run_file(&top_level)?;
        let module = rt.keep(Module::new(rt, &name, scope.declared()).into());
        self.imports.modules.borrow_mut().insert(canonical, module);
        Ok(module)
    }
}

/// A script that is reached through a link imports from beside the real file.
fn folder_of(file: &str) -> PathBuf {
    let file = Path::new(file);
    let real = file.is_symlink().then(|| file.canonicalize().ok()).flatten();
    real.as_deref().unwrap_or(file).parent().map(Path::to_owned).unwrap_or_default()
}
