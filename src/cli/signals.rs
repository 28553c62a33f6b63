//! The signals that the command line handles. The library installs no handlers for a host.

use std::sync::OnceLock;
use steelhead::InterruptHandle;
use steelhead::tools::platform;

/// Makes Ctrl-C stop the script and not the process. The first handle is the one that counts.
pub fn interrupt_on_ctrl_c(handle: &InterruptHandle) {
    static HANDLE: OnceLock<InterruptHandle> = OnceLock::new();
    extern "C" fn interrupt(_: std::ffi::c_int) {
        HANDLE.get().inspect(|handle| handle.interrupt());
    }
    HANDLE.get_or_init(|| handle.clone());
    platform::on_ctrl_c(interrupt);
}
