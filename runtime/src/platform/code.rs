//! What running new machine code needs of the system, beyond pages to hold it.

/// Whether code that one thread has written can be made visible to all. On aarch64 that takes a
/// system call, which a sandbox may refuse. These are the calls that Cranelift makes.
#[cfg(all(target_os = "linux", target_arch = "aarch64"))]
pub fn can_share_new_code() -> bool {
    let barrier = |command: libc::c_int| {
        // SAFETY: the call takes no pointers.
        match unsafe { libc::syscall(libc::SYS_membarrier, command, 0) } {
            0 => Ok(()),
            _ => Err(std::io::Error::last_os_error().raw_os_error()),
        }
    };
    let flush_pipelines = || barrier(libc::MEMBARRIER_CMD_PRIVATE_EXPEDITED_SYNC_CORE);
    let outcome = match flush_pipelines() {
        Err(Some(libc::EPERM)) => {
            barrier(libc::MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED_SYNC_CORE)
                .and_then(|()| flush_pipelines())
        }
        Err(Some(libc::EINVAL)) => barrier(libc::MEMBARRIER_CMD_GLOBAL),
        outcome => outcome,
    };
    outcome.is_ok()
}

#[cfg(not(all(target_os = "linux", target_arch = "aarch64")))]
pub fn can_share_new_code() -> bool {
    true
}
