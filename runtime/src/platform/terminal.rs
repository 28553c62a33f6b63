//! Leaving the terminal as it was found, although a line editor had changed its settings.

use std::mem::MaybeUninit;
use std::sync::OnceLock;

static SETTINGS: OnceLock<libc::termios> = OnceLock::new();

/// Has a signal that ends the process put back the settings that the terminal has now.
pub fn restore_terminal_on_signals() {
    let mut settings = MaybeUninit::zeroed();
    // SAFETY: all zeros are valid settings, and the call writes only to them.
    unsafe {
        if libc::tcgetattr(libc::STDIN_FILENO, settings.as_mut_ptr()) == 0 {
            SETTINGS.get_or_init(|| settings.assume_init());
        }
    }
}

/// It is safe in a signal handler.
pub(super) fn restore() {
    let Some(settings) = SETTINGS.get() else { return };
    // SAFETY: the calls only read the settings.
    unsafe {
        // A job in the background would be stopped for trying, and the shell has its own settings.
        if libc::tcgetpgrp(libc::STDIN_FILENO) == libc::getpgrp() {
            libc::tcsetattr(libc::STDIN_FILENO, libc::TCSANOW, settings);
        }
    }
}
