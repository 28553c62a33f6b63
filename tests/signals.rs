//! A signal that ends the process loses nothing that was printed. Each script makes a file when it has
//! got far enough, because saying so on stderr would flush its output.

pub mod common;

use common::MODES;
use common::folder::Folder;
use libc::{SIGHUP, SIGINT, SIGTERM};
use std::io::Read;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Output, Stdio};
use std::time::Duration;

const READY: &str = r#"write_file("ready", "")"#;

struct Running {
    child: Child,
    folder: Folder,
}

impl Running {
    /// Waits until the script has run [`READY`]. `ignored` is a signal that it starts without.
    fn start(words: &[&str], script: &str, ignored: Option<i32>) -> Running {
        let folder = Folder::with(&[("a.trout", script)]);
        let mut command = folder.command(&[words, &["a.trout"]].concat());
        std::fs::create_dir(folder.path("scratch")).unwrap();
        command.env("TMPDIR", folder.path("scratch"));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // SAFETY: the calls between fork and exec allocate nothing.
        unsafe {
            command.pre_exec(move || {
                for signal in [SIGINT, SIGTERM, SIGHUP] {
                    let is_ignored = ignored == Some(signal);
                    libc::signal(signal, if is_ignored { libc::SIG_IGN } else { libc::SIG_DFL });
                }
                // Only there to end a hang, with a signal that no test expects.
                libc::setrlimit(libc::RLIMIT_CPU, &libc::rlimit { rlim_cur: 100, rlim_max: 100 });
                Ok(())
            });
        }
        let mut child = command.spawn().unwrap();
        while !folder.path("ready").exists() {
            assert_eq!(child.try_wait().unwrap(), None, "{script}");
            std::thread::sleep(Duration::from_millis(5));
        }
        Running { child, folder }
    }

    fn send(&self, signal: i32) {
        // SAFETY: the call takes no pointers, and the child has not been waited for.
        assert_eq!(unsafe { libc::kill(self.child.id() as i32, signal) }, 0);
    }

    /// Its input stays open, so only the signal can end it.
    #[track_caller]
    fn ends_by(mut self, signal: i32) -> (String, String) {
        let _input = self.child.stdin.take();
        let Output { status, stdout, stderr } = self.child.wait_with_output().unwrap();
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(status.signal(), Some(signal), "{stdout:.500}\n{stderr}");
        (stdout, stderr)
    }
}

#[test]
fn what_was_printed_is_written_wherever_the_script_is() {
    let endless = [
        "while true {}",
        "fn f(n) { n > 0 and (f(n - 1) or f(n - 1)) }; f(99)",
        "while true { try { 3 ** 10 ** 8 } catch e {} }",
        "input()",
        "var a = [0.5] * 100000; while true { for i = 0..len(a) { a[i] *= 0.5 } }",
    ];
    for (mode, signal) in MODES.into_iter().zip([SIGINT, SIGTERM, SIGHUP]) {
        for text in endless {
            let script = format!("print(42); write(1); {READY}; {text}");
            let running = Running::start(&["--mode", mode], &script, None);
            // As `timeout` does.
            running.send(signal);
            running.send(signal);
            assert_eq!(running.ends_by(signal), ("42\n1".into(), String::new()), "{mode}: {text}");
        }
    }
}

#[test]
fn a_signal_in_the_middle_of_printing_drops_and_repeats_nothing() {
    let script = format!("for i = 0..10 ** 15 {{ print(i); if i == 2000 {{ {READY} }} }}");
    for round in 0..12 {
        let mut running = Running::start(&["--mode", MODES[round % 3]], &script, None);
        // With nothing read, the script soon waits in a write.
        let mut start = vec![0; round / 3 * 100_000];
        running.child.stdout.as_mut().unwrap().read_exact(&mut start).unwrap();
        running.send(SIGTERM);
        let text = String::from_utf8(start).unwrap() + &running.ends_by(SIGTERM).0;
        let count = text.lines().count();
        assert!(count > 2000 && text == (0..count).map(|i| format!("{i}\n")).collect::<String>());
    }
}

#[test]
fn a_long_text_is_written_whole() {
    for command in ["run", "profile"] {
        let script = format!("{READY}; print(\"x\" * 10 ** 6); while true {{}}");
        let mut running = Running::start(&[command], &script, None);
        running.child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        running.send(SIGTERM);
        assert_eq!(running.ends_by(SIGTERM).0.lines().next().unwrap().len(), 999_999);
    }
}

#[test]
fn a_comparison_takes_its_run_and_its_files_with_it() {
    let script =
        format!(r#"write_file("stat", read_file("/proc/self/stat")); {READY}; while true {{}}"#);
    let running = Running::start(&["compare"], &script, None);
    let run = format!("/proc/{}", running.folder.read("stat").split(' ').next().unwrap());
    let scratch = running.folder.path("scratch");
    assert!(Path::new(&run).exists() && scratch.read_dir().unwrap().count() == 1);
    running.send(SIGTERM);
    let Running { mut child, folder: _folder } = running;
    assert_eq!(child.wait().unwrap().signal(), Some(SIGTERM));
    assert!(!Path::new(&run).exists() && scratch.read_dir().unwrap().count() == 0);
}

#[test]
fn a_reader_that_takes_nothing_does_not_keep_the_process() {
    for command in ["run", "profile"] {
        let script = format!("{READY}; while true {{ print(1) }}");
        let mut running = Running::start(&[command], &script, None);
        std::thread::sleep(Duration::from_millis(300));
        running.send(SIGINT);
        assert_eq!(running.child.wait().unwrap().signal(), Some(SIGINT));
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let running = Running::start(&[], &format!("print(1); {READY}; while true {{}}"), Some(SIGHUP));
    running.send(SIGHUP);
    running.send(SIGTERM);
    assert_eq!(running.ends_by(SIGTERM).0, "1\n");
}

#[test]
fn a_profile_that_is_stopped_is_shown() {
    let script = |rest| {
        format!("fn spin(n) {{ var x = 1; for i = 0..n {{ x = (x * 31 + i) % 1000003 }}; x }}
            print(42); var start = clock(); while clock() < start + 0.2 {{ spin(10 ** 5) }}; {READY}; {rest}")
    };
    for mode in MODES {
        for (signal, rest) in [(SIGINT, "spin(10 ** 18)"), (SIGTERM, "input()")] {
            let running = Running::start(&["profile", "--mode", mode], &script(rest), None);
            running.send(signal);
            let (stdout, stderr) = running.ends_by(signal);
            assert!(stdout.starts_with("42\n") && stdout.contains("spin (line 1)"), "{stdout}");
            assert!(stderr.contains("interrupted"), "{stderr}");
        }
    }
    let running = Running::start(&["profile", "--json"], &script("spin(10 ** 18)"), None);
    running.send(SIGINT);
    let profile: serde_json::Value = serde_json::from_str(&running.ends_by(SIGINT).0).unwrap();
    assert_eq!(
        (&profile["functions"][0]["name"], &profile["exit_code"]),
        (&"spin".into(), &130.into())
    );
}
