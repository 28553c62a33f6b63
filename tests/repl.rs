//! The prompt, and whatever else looks different on a terminal, tried on a pseudo-terminal.

pub mod common;

use common::MODES;
use common::folder::{Folder, counting};
use std::fs::File;
use std::io::{Read, Write};
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

/// Only there to end a hang.
const PATIENCE: Duration = Duration::from_secs(300);
const COLUMNS: u16 = 200;
const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";
const UP: &str = "\x1B[A";
const LEFT: &str = "\x1B[D";
/// The editor sends this each time that it starts to read a line.
const READY: &str = "\x1B[?2004h";

struct Terminal {
    child: Child,
    keys: File,
    screen: Receiver<u8>,
}

impl Terminal {
    fn start(mut command: Command) -> Terminal {
        let size = libc::winsize { ws_row: 24, ws_col: COLUMNS, ws_xpixel: 0, ws_ypixel: 0 };
        let (mut ours, mut theirs) = (0, 0);
        // SAFETY: the pointers are valid or null, nothing else owns the new descriptors, and the
        // calls between fork and exec allocate nothing.
        let (keys, theirs) = unsafe {
            let (no_name, no_settings) = (std::ptr::null_mut(), std::ptr::null());
            assert_eq!(libc::openpty(&mut ours, &mut theirs, no_name, no_settings, &size), 0);
            libc::fcntl(ours, libc::F_SETFD, libc::FD_CLOEXEC);
            libc::fcntl(theirs, libc::F_SETFD, libc::FD_CLOEXEC);
            command.pre_exec(|| {
                libc::setsid();
                libc::ioctl(0, libc::TIOCSCTTY, 0);
                Ok(())
            });
            (File::from_raw_fd(ours), OwnedFd::from_raw_fd(theirs))
        };
        let end = || theirs.try_clone().unwrap();
        let child = command.stdin(end()).stdout(end()).stderr(end()).spawn().unwrap();
        let ((sender, screen), shown) = (channel(), keys.try_clone().unwrap());
        let mut bytes = std::io::BufReader::new(shown).bytes().map_while(Result::ok);
        std::thread::spawn(move || bytes.try_for_each(|byte| sender.send(byte)));
        Terminal { child, keys, screen }
    }

    fn prompt(folder: &Folder, words: &[&str]) -> Terminal {
        let mut terminal = Terminal::start(command(folder, words));
        terminal.wait_for(READY);
        terminal
    }

    fn press(&mut self, keys: &str) {
        self.keys.write_all(keys.as_bytes()).unwrap();
    }

    /// All that is shown up to and with `text`.
    #[track_caller]
    fn wait_for(&mut self, text: &str) -> String {
        let mut shown = Vec::new();
        while !shown.ends_with(text.as_bytes()) {
            match self.screen.recv_timeout(PATIENCE) {
                Ok(byte) => shown.push(byte),
                Err(_) => panic!("no {text:?} in {:?}", String::from_utf8_lossy(&shown)),
            }
        }
        String::from_utf8(shown).unwrap()
    }

    /// Types a line, and gives what is shown between it and the next prompt.
    #[track_caller]
    fn enter(&mut self, line: &str) -> String {
        self.press(&format!("{line}\r"));
        let fresh_line = " ".repeat(COLUMNS.into()) + "\r\x1B[K";
        let shown = self.wait_for(READY).replace(READY, "").replace(&fresh_line, "");
        shown.split_once("\r\n").unwrap().1.replace('\r', "").trim_end().to_owned()
    }

    fn exit_code(mut self) -> Option<i32> {
        self.child.wait().unwrap().code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn command(folder: &Folder, words: &[&str]) -> Command {
    let mut command = folder.command(words);
    command.env("TERM", "xterm").env("NO_COLOR", "1").env("XDG_STATE_HOME", folder.path("state"));
    command
}

/// Each pair is a line, and the start of its answer.
#[track_caller]
fn converse(language: &str, exchanges: &[(&str, &str)]) {
    for mode in MODES {
        let folder = Folder::with(&[]);
        let mut terminal = Terminal::prompt(&folder, &["--lang", language, "--mode", mode]);
        for (line, expected) in exchanges {
            let answer = terminal.enter(line);
            assert_eq!(
                answer.lines().next().unwrap_or(""),
                *expected,
                "{language}, {mode}: {line}"
            );
        }
        terminal.press(CTRL_D);
        assert_eq!(terminal.exit_code(), Some(0));
    }
}

#[test]
fn values_are_echoed_and_state_survives_errors() {
    converse(
        "trout",
        &[
            ("var x = 20", ""),
            ("x += 1; x / 0", "ZeroDivisionError: division by zero"),
            ("x = )", "error: expected an expression, found `)`"),
            ("[x * 2, \"a\"]", "[42, \"a\"]"),
            ("fn forever() { forever() + 1 }; forever()", "StackOverflow: stack overflow"),
            ("print(x)", "21"),
        ],
    );
    converse(
        "lox",
        &[
            ("var x = 21;", ""),
            ("x + nope", "Undefined variable 'nope'."),
            ("x * 2", "42"),
            ("print x;", "21"),
        ],
    );
    converse("spl", &[("var x = 21;", ""), ("x * 2", "42"), ("print x;", "21")]);
    converse(
        "kem",
        &[("aa x che 21", ""), ("x * 2", "42"), ("x > 1", "bhai chhe"), ("bhai bol x", "21")],
    );
    converse(
        "calc",
        &[("1 / 0", "RuntimeError: division by zero"), ("21 * 2", "42.0"), ("[1 > 2]", "[False]")],
    );
}

#[test]
fn an_unfinished_entry_goes_on() {
    converse(
        "trout",
        &[("fn f(n) {", ""), ("", ""), ("n +", ""), ("1 }", ""), ("f(", ""), ("41)", "42")],
    );
    converse("lox", &[("fun f() {", ""), ("return 42; }", ""), ("f()", "42")]);
    converse("spl", &[("if (1) {", ""), ("print 42; }", "42")]);
    converse("kem", &[("jo 1 {", ""), ("bhai bol 42 }", "42")]);
    converse("calc", &[("(40 +", ""), ("2)", "42.0")]);
}

#[test]
fn redefining_an_inlined_function_takes_effect() {
    converse(
        "trout",
        &[
            ("fn step(n) { n + 1 }", ""),
            ("fn walk() { var n = 0; for i = 0..3000000 { n = step(n) }; n }", ""),
            ("walk() + walk()", "6000000"),
            ("fn step(n) { n + 2 }", ""),
            ("walk()", "6000000"),
            ("step = fn (n) { n - 1 }; walk()", "-3000000"),
        ],
    );
    converse(
        "lox",
        &[
            ("class A { step(n) { return n + 1; } }", ""),
            (
                "fun walk() { var n = 0; for (var i = 0; i < 1000000; i = i + 1) n = A().step(n); return n; }",
                "",
            ),
            ("walk() + walk()", "2000000"),
            ("class A { step(n) { return n + 3; } }", ""),
            ("walk()", "3000000"),
        ],
    );
}

#[test]
fn ctrl_c_returns_to_the_prompt() {
    for mode in MODES {
        let folder = Folder::with(&[]);
        let mut terminal = Terminal::prompt(&folder, &["--mode", mode, "--stats"]);
        terminal.enter("var n = 0");
        for endless in
            ["while true { n += 1; if n == 5000000 { print(6 * 7) } }", "print(6 * 7); input()"]
        {
            terminal.press(&format!("{endless}\r"));
            terminal.wait_for("42\r\n");
            // The second script should be waiting for its input by then.
            std::thread::sleep(Duration::from_millis(300));
            terminal.press(CTRL_C);
            assert!(terminal.wait_for(READY).contains("interrupted"));
        }
        terminal.enter("fn unfinished() {");
        terminal.press(CTRL_C);
        terminal.wait_for(READY);
        assert_eq!(terminal.enter("n >= 5000000"), "true");
        terminal.press(CTRL_D);
        let statistics = terminal.wait_for("compile time");
        assert!(mode != "eager" || !statistics.contains("native entries: 0"), "{statistics}");
    }
}

#[test]
fn lines_can_be_edited_completed_and_recalled_in_a_later_run() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::prompt(&folder, &[]);
    terminal.enter("var greeting = \"hi\"");
    assert_eq!(terminal.enter("greet\t.upp\t()"), "\"HI\"");
    assert_eq!(terminal.enter("isq\t(49)"), "7");
    assert_eq!(terminal.enter(&format!("6 7{LEFT}*")), "42");
    assert_eq!(terminal.enter(&UP.repeat(2)), "7");
    terminal.press("exit(9)\r");
    assert_eq!(terminal.exit_code(), Some(9));
    assert_eq!(Terminal::prompt(&folder, &[]).enter(&UP.repeat(3)), "42");
}

#[test]
fn lines_that_are_typed_ahead_are_kept() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::prompt(&folder, &[]);
    terminal.press("fn f(n) {\rn * 2\r}\rf(21)\r");
    terminal.wait_for("42\r\n");
}

#[test]
fn input_goes_on_after_ctrl_d() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::prompt(&folder, &[]);
    for (keys, answer) in [(CTRL_D, "[nil]"), ("Ada\r", "[\"Ada\"]")] {
        terminal.press("[input(str(6 * 7))]\r");
        terminal.wait_for("42");
        terminal.press(keys);
        assert!(terminal.wait_for(READY).contains(answer));
    }
}

#[test]
fn surface_has_no_prompt() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::start(command(&folder, &["--lang", "surface"]));
    terminal.wait_for("give it a file");
    assert_eq!(terminal.exit_code(), Some(2));
}

#[test]
fn a_signal_leaves_the_terminal_as_it_was() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::prompt(&folder, &[]);
    let echoes = |keys: &File| {
        // SAFETY: all zeros are valid settings, and the call writes only to them.
        unsafe {
            let mut settings = std::mem::zeroed();
            assert_eq!(libc::tcgetattr(keys.as_raw_fd(), &mut settings), 0);
            settings.c_lflag & libc::ECHO != 0
        }
    };
    assert!(!echoes(&terminal.keys));
    // SAFETY: the call takes no pointers, and the child has not been waited for.
    unsafe { libc::kill(terminal.child.id() as i32, libc::SIGTERM) };
    terminal.child.wait().unwrap();
    assert!(echoes(&terminal.keys));
}

#[test]
fn a_terminal_gets_colour_unless_it_is_refused() {
    let folder = Folder::with(&[("a.trout", "1 / 0")]);
    for (words, end) in
        [(&["a.trout"][..], "1 / 0"), (&["--help"], "Examples"), (&["--wrong"], "For more")]
    {
        let mut coloured = command(&folder, words);
        coloured.env_remove("NO_COLOR");
        assert!(Terminal::start(coloured).wait_for(end).contains('\x1B'));
        assert!(!Terminal::start(command(&folder, words)).wait_for(end).contains('\x1B'));
    }
}

#[test]
fn compare_shows_its_progress_on_a_terminal() {
    let folder = Folder::with(&[("a.trout", &counting("trout", "-1").unwrap())]);
    let words = ["compare", "--runs", "1", "--timeout", "0.6", "--ignore-output", "a.trout"];
    assert!(Terminal::start(command(&folder, &words)).wait_for("agree").contains("/2 "));
}

#[test]
fn the_history_is_private_and_a_dumb_terminal_gets_no_escape_codes() {
    let folder = Folder::with(&[]);
    let mut command = command(&folder, &[]);
    command.env("TERM", "dumb").env_remove("NO_COLOR");
    let mut terminal = Terminal::start(command);
    terminal.press("write(1); 1 / 0\n6 * 7\n");
    let shown = terminal.wait_for("42");
    assert!(shown.contains("division by zero") && !shown.contains('\x1B'), "{shown:?}");
    let permissions = folder.path("state/steelhead").metadata().unwrap().permissions();
    assert_eq!(permissions.mode() & 0o777, 0o700);
}
