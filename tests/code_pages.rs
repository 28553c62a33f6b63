//! What the process asks of the system for its machine code.

pub mod common;

use common::folder::Folder;
use common::{Outcome, run};
use std::os::unix::process::CommandExt;

/// Compiles, recompiles as the types change, and counts the mappings that are writable and
/// executable on the way.
const SCRIPT: &str = r#"fn add(n, step) { var total = 0; for i = 0..n { total += step }; total }
var both = 0
for step in [1, 0.5, 2 ** 62] {
    for round = 0..500 { add(5000, step) }
    both += len(read_lines("/proc/self/maps").filter(fn (line) { "wx" in line.split()[1] }))
}
print(add(4, 0.25), both)"#;

/// Runs the script in a process that gets `verdict` for each of `calls` with all of `access`.
fn run_denying(mode: &str, calls: [libc::c_long; 2], access: libc::c_int, verdict: u32) -> Outcome {
    use libc::{BPF_ABS, BPF_ALU, BPF_AND, BPF_JEQ, BPF_JMP, BPF_LD, BPF_RET, BPF_W};
    let step = |code: u32, k: u32, jt, jf| libc::sock_filter { code: code as u16, jt, jf, k };
    let third_argument = std::mem::offset_of!(libc::seccomp_data, args) + 16;
    let mut steps = [
        step(BPF_LD | BPF_W | BPF_ABS, 0, 0, 0),
        step(BPF_JMP | BPF_JEQ, calls[0] as u32, 1, 0),
        step(BPF_JMP | BPF_JEQ, calls[1] as u32, 0, 4),
        step(BPF_LD | BPF_W | BPF_ABS, third_argument as u32, 0, 0),
        step(BPF_ALU | BPF_AND, access as u32, 0, 0),
        step(BPF_JMP | BPF_JEQ, access as u32, 0, 1),
        step(BPF_RET, verdict, 0, 0),
        step(BPF_RET, libc::SECCOMP_RET_ALLOW, 0, 0),
    ];
    let folder = Folder::with(&[("a.trout", SCRIPT)]);
    let mut command = folder.command(&["--mode", mode, "--stats", "a.trout"]);
    // SAFETY: the calls between fork and exec allocate nothing, and the filter outlives them.
    unsafe {
        command.pre_exec(move || {
            let filter = libc::sock_fprog { len: steps.len() as u16, filter: steps.as_mut_ptr() };
            libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
            match libc::prctl(libc::PR_SET_SECCOMP, libc::SECCOMP_MODE_FILTER, &filter) {
                0 => Ok(()),
                _ => Err(std::io::Error::last_os_error()),
            }
        });
    }
    run(&mut command, b"")
}

/// The filter would apply to the emulator, which has code pages of its own.
fn is_emulated() -> bool {
    std::env::var_os("STEELHEAD_TEST_RUNNER").is_some()
}

#[test]
fn no_page_is_ever_writable_and_executable() {
    if is_emulated() {
        return Folder::with(&[]).run_in_every_mode(&["-e", SCRIPT], b"").prints("1.0 0\n");
    }
    for mode in ["eager", "jit"] {
        let (calls, both) =
            ([libc::SYS_mmap, libc::SYS_mprotect], libc::PROT_WRITE | libc::PROT_EXEC);
        let outcome = run_denying(mode, calls, both, libc::SECCOMP_RET_KILL_PROCESS);
        outcome.shows(0, &["1.0 0\n"]);
        assert!(!outcome.stderr.contains("native entries: 0"), "{outcome}");
    }
}

#[test]
fn without_executable_memory_it_warns_once_and_interprets() {
    if is_emulated() {
        return eprintln!("skipped under an emulator");
    }
    for mode in ["eager", "jit"] {
        let (calls, refusal) =
            ([libc::SYS_mprotect; 2], libc::SECCOMP_RET_ERRNO | libc::EACCES as u32);
        let outcome = run_denying(mode, calls, libc::PROT_EXEC, refusal);
        outcome.shows(0, &["1.0 0\n"]);
        outcome.says(0, &["refuses executable memory", "native entries: 0"]);
        assert_eq!(outcome.stderr.matches("warning").count(), 1, "{outcome}");
    }
}
