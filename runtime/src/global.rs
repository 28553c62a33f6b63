//! File-level variables that functions can see. Each has a fixed address, which code embeds.

use crate::{Runtime, Value};
use std::cell::Cell;
use std::rc::Rc;

#[repr(C)]
pub struct Global {
    /// [`Value::UNSET`] until it is first assigned.
    pub value: Cell<Value>,
    /// Some code declares it anew without a value.
    pub can_be_unset_again: Cell<bool>,
    /// Whether an assignment to it is allowed. Once true, it stays so.
    pub declared: Cell<bool>,
    /// No code loaded so far can change the value any more, so native code may embed it.
    pub constant: Cell<bool>,
    pub name: Rc<str>,
}

impl Runtime {
    /// A global that lives as long as the runtime.
    pub fn new_global(&self, name: Rc<str>) -> Rc<Global> {
        let global = Rc::new(Global {
            value: Cell::new(Value::UNSET),
            can_be_unset_again: Cell::new(false),
            declared: Cell::new(false),
            constant: Cell::new(false),
            name,
        });
        self.globals.borrow_mut().push(global.clone());
        global
    }
}
