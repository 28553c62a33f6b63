//! Names of properties and methods, as small numbers.

use crate::Runtime;
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(transparent)]
pub struct Symbol(pub(crate) u32);

#[derive(Default)]
pub(crate) struct Symbols {
    names: Vec<Rc<str>>,
    by_name: FxHashMap<Rc<str>, Symbol>,
}

impl Runtime {
    pub fn symbol(&self, name: &str) -> Symbol {
        let mut symbols = self.symbols.borrow_mut();
        if let Some(&symbol) = symbols.by_name.get(name) {
            return symbol;
        }
        let (symbol, name) = (Symbol(symbols.names.len() as u32), Rc::<str>::from(name));
        symbols.names.push(name.clone());
        symbols.by_name.insert(name, symbol);
        symbol
    }

    pub fn symbol_name(&self, symbol: Symbol) -> Rc<str> {
        self.symbols.borrow().names[symbol.0 as usize].clone()
    }
}

impl Symbol {
    pub fn index(self) -> u32 {
        self.0
    }
}
