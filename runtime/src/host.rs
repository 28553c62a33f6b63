//! What the embedding program lets scripts see and do. It fills in `rt.state::<Host>()`; at first
//! there are no arguments and nothing is allowed.

use crate::{Encoding, Result, Runtime};
use std::cell::{Cell, RefCell};

#[derive(Default)]
pub struct Host {
    pub arguments: RefCell<Vec<String>>,
    /// The encoding of files and input that are not Unicode.
    pub encoding: Cell<Option<Encoding>>,
    /// Where random numbers start if the script gives no seed, so that two runs can be compared.
    pub random_seed: Cell<Option<u64>>,
    allowed: [Cell<bool>; 3],
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Permission {
    Files,
    Environment,
    Exit,
}

impl Host {
    pub fn set_allowed(&self, permission: Permission, allowed: bool) {
        self.allowed[permission as usize].set(allowed);
    }

    pub fn allows(&self, permission: Permission) -> bool {
        self.allowed[permission as usize].get()
    }
}

impl Runtime {
    /// Raises an error that a script can catch, unless the host has given `permission`.
    pub fn require(&self, permission: Permission) -> Result<()> {
        if self.state::<Host>().allows(permission) {
            return Ok(());
        }
        let action = match permission {
            Permission::Files => "use files",
            Permission::Environment => "read the environment",
            Permission::Exit => "exit",
        };
        Err(self.error("IOError", format!("this script is not allowed to {action}")))
    }
}
