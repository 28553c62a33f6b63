//! What signals do to a command's engine. The embedding API installs no handlers.

use crate::engine::Engine;
use steelhead_runtime::platform;

/// A signal that ends the process first writes out what the script has printed.
pub fn save_output_on_signals(engine: &Engine) {
    engine.session.rt().save_output_on_signals();
}

/// Such a signal stops the script, and the command ends with [`platform::end_if_signalled`].
pub fn stop_script_on_signals(engine: &Engine) {
    platform::stop_script_before_ending(&engine.session.interrupt_handle().0);
    save_output_on_signals(engine);
}

/// Ctrl-C stops the script, and the process carries on.
pub fn interrupt_on_ctrl_c(engine: &Engine) {
    platform::interrupt_on_ctrl_c(&engine.session.interrupt_handle().0);
}
