//! Running a script from the command line: its forms, options, exit codes and streams.

pub mod common;

use common::folder::{Folder, LANGUAGES, printing, same_in_every_mode};
use common::{MODES, run};
use std::io::{BufRead, BufReader, Write};
use std::os::fd::OwnedFd;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixStream;
use std::process::Stdio;

const COMMANDS: [&str; 6] = ["run", "compare", "profile", "check", "dump", "completions"];

#[test]
fn everything_after_the_file_belongs_to_the_script() {
    let folder = Folder::with(&[("a.trout", "print(args)"), ("plain", "print(args)")]);
    let after = ["--mode", "x", "-e", "--", "--help", "run", "", "é"];
    let expected = format!("{after:?}\n");
    let starts: [&[&str]; 7] = [
        &["a.trout"],
        &["plain"],
        &["run", "a.trout"],
        &["run", "--timeout", "99", "a.trout"],
        &["--lang", "trout", "--", "plain"],
        &["-"],
        &["run", "-"],
    ];
    for start in starts {
        let words = [start, &after].concat();
        run(&mut folder.command(&words), b"print(args)").prints(&expected);
        folder.run_in_every_mode(&words, b"print(args)").prints(&expected);
    }
    for start in [&["a.trout"][..], &["run", "a.trout"], &["--mode", "interp", "a.trout"]] {
        folder.run(&[start, &["--", "x"]].concat()).prints("[\"--\", \"x\"]\n");
    }
    folder.run(&["-e", "print(args)", "one", "two"]).prints("[\"one\", \"two\"]\n");
    folder.run(&["-e", "print(args)", "check"]).prints("[\"check\"]\n");
}

#[test]
fn with_no_arguments_standard_input_is_the_script() {
    Folder::with(&[]).run_in_every_mode(&[], b"print(6 * 7)").prints("42\n");
}

#[test]
fn a_script_can_name_its_interpreter() {
    let folder = Folder::with(&[]);
    for language in LANGUAGES {
        let name = format!("tool.{language}");
        folder.write(&name, format!("#!/usr/bin/env steelhead\n{}", printing(language, "\"hi\"")));
        folder.run_in_every_mode(&[&name], b"").prints("hi\n");
    }
    folder.write("steelhead", "#!/bin/sh\nexec $COMMAND \"$@\"");
    for name in ["steelhead", "tool.lox"] {
        std::fs::set_permissions(folder.path(name), PermissionsExt::from_mode(0o755)).unwrap();
    }
    folder.run_within(r#"COMMAND="$*" PATH="$PWD:$PATH" ./tool.lox"#, &[]).prints("hi\n");
}

#[test]
fn the_language_comes_from_the_option_the_extension_or_the_text() {
    let folder = Folder::with(&[]);
    for language in LANGUAGES {
        let (upper, text) = (language.to_uppercase(), printing(language, "\"hi\""));
        for name in [format!("a.{upper}"), "misnamed.lox".to_owned()] {
            folder.write(&name, &text);
        }
        folder.run(&[&format!("a.{upper}")]).prints("hi\n");
        folder.run(&["--lang", &upper, "misnamed.lox"]).prints("hi\n");
        folder.run(&["--lang", language, "-e", &text]).prints("hi\n");
    }
    let lox = "// A comment.\nfun f() {} print \"hi\";".to_owned();
    for text in
        ["trout", "kem", "surface"].map(|name| printing(name, "\"hi\"")).iter().chain([&lox])
    {
        folder.write("notes.txt", text);
        folder.run(&["notes.txt"]).prints("hi\n");
    }
}

#[test]
fn exit_codes_tell_what_went_wrong() {
    let folder = Folder::with(&[]);
    for language in LANGUAGES {
        let [syntax, runtime] = if language == "lox" { [65, 70] } else { [1, 1] };
        for (expression, code) in [("1 +", syntax), ("-\"a\"", runtime)] {
            let text = printing(language, expression);
            let outcome = folder.run_in_every_mode(&["--lang", language, "-"], text.as_bytes());
            outcome.says(code, &[if language == "lox" { "[line 1]" } else { "--> <stdin>:" }]);
            assert_eq!(outcome.stdout, "");
        }
    }
    folder.run_in_every_mode(&["-e", "write(1); exit(42)"], b"").shows(42, &["1"]);
    let rich = folder.run(&["--lang", "lox", "--errors", "rich", "-e", "var count; print cuont;"]);
    rich.says(70, &["<command line>:1:18", "^^^^^", "did you mean `count`?"]);
}

#[test]
fn wrong_usage_is_explained() {
    let folder = Folder::with(&[("a.trout", "print(1)")]);
    let cases: [(&[&str], &str); 14] = [
        (&["--mode", "fast", "a.trout"], "jit, interp, eager"),
        (&["--lang", "python", "a.trout"], "trout, kem, spl, calc, surface, lox"),
        (&["--timeout", "-1", "a.trout"], "a positive number of seconds"),
        (&["--timeout", "nan", "a.trout"], "a positive number of seconds"),
        (&["--max-memory", "lots", "a.trout"], "a size such as 512M"),
        (&["--max-memory", "512", "a.trout"], "at least 1M"),
        (&["--encoding", "klingon", "a.trout"], "an encoding such as latin1"),
        (&["--stat", "a.trout"], "--stats"),
        (&["run"], "<FILE>"),
        (&["-e"], "<CODE>"),
        (&["comprae", "a.trout"], "did you mean `steelhead compare`?"),
        (&["compare", "--runs", "0", "a.trout"], "--runs"),
        (&["dump", "a.trout"], "tokens, ast, bytecode, ir, clif, asm"),
        (&["completions", "dos"], "bash"),
    ];
    for (words, part) in cases {
        let outcome = folder.run(words);
        outcome.says(2, &[part]);
        assert_eq!(outcome.stdout, "");
    }
}

#[test]
fn what_is_not_a_script_is_refused_by_every_command() {
    let folder = Folder::with(&[]);
    let cases = [
        ("missing.trout", "no such file"),
        (".", "is a directory"),
        (env!("CARGO_BIN_EXE_steelhead"), ""),
        ("image.lox", "not a text file"),
        ("/dev/zero", "limit of 64 MiB"),
    ];
    folder.write("image.lox", b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR");
    for (file, reason) in cases {
        for command in [&[][..], &["run"], &["compare"], &["profile"], &["check"], &["dump", "ast"]]
        {
            let outcome = folder.run(&[command, &[file]].concat());
            outcome.says(2, &[&format!("error: cannot read {file}: "), reason]);
        }
    }
}

#[test]
fn help_has_examples_and_the_manual_has_every_option() {
    let (folder, manual) = (Folder::with(&[]), include_str!("../docs/cli.md"));
    folder.run(&["--version"]).prints(&format!("steelhead {}\n", env!("CARGO_PKG_VERSION")));
    folder.run(&["--help"]).shows(0, &COMMANDS);
    for command in COMMANDS.map(|command| vec![command]).into_iter().chain([vec![]]) {
        let help = folder.run(&[&command[..], &["--help"]].concat());
        help.shows(0, &["Usage:", "Example"]);
        let words = help.stdout.split(|c: char| !c.is_alphanumeric() && c != '-');
        for option in words.filter(|word| word.starts_with("--")) {
            assert!(manual.contains(option), "docs/cli.md lacks {option}");
        }
    }
}

#[test]
fn statistics_go_to_stderr_however_the_script_ends() {
    let figures =
        ["functions compiled", "loops compiled", "compile time", "deoptimisations", "collections"];
    for mode in MODES {
        for (ending, code) in [("", 0), ("1 / 0", 1), ("exit(9)", 9)] {
            let script = format!("print(1); {ending}");
            let outcome = Folder::with(&[]).run(&["--mode", mode, "--stats", "-e", &script]);
            outcome.says(code, &figures);
            assert_eq!(outcome.stdout, "1\n");
        }
    }
}

#[test]
fn output_comes_before_the_error_and_has_no_colour_in_a_file() {
    let folder = Folder::with(&[("a.trout", "print(1); eprint(2); print(3); print(4 / 0)")]);
    let both = same_in_every_mode(&["a.trout"], |words| folder.run_within(r#""$@" 2>&1"#, words));
    assert!(both.stdout.starts_with("1\n2\n3\nZeroDivisionError"), "{both}");
    assert!(!both.stdout.contains('\x1B'), "{both}");
}

#[test]
fn a_prompt_is_shown_before_input_is_read() {
    let folder = Folder::with(&[("a.trout", "print(\"name?\"); print(\"hi\", input())")]);
    for mode in MODES {
        let mut command = folder.command(&["--mode", mode, "--timeout", "200", "a.trout"]);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        assert_eq!(lines.next().unwrap(), "name?");
        writeln!(child.stdin.as_ref().unwrap(), "Ada").unwrap();
        assert_eq!(lines.next().unwrap(), "hi Ada");
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn streams_that_are_set_not_to_wait_still_work() {
    let script = "print(1); print(input()); for i = 0..100000 { print(123456789) }";
    for mode in MODES {
        let (ours, theirs) = UnixStream::pair().unwrap();
        theirs.set_nonblocking(true).unwrap();
        let (folder, stream) = (Folder::with(&[]), || OwnedFd::from(theirs.try_clone().unwrap()));
        let words = ["--mode", mode, "-e", script];
        let mut child = folder.command(&words).stdin(stream()).stdout(stream()).spawn().unwrap();
        drop(theirs);
        let mut lines = BufReader::new(&ours).lines().map(Result::unwrap);
        assert_eq!(lines.next().unwrap(), "1");
        // Late, so that the script finds no input, and then no room for its output.
        for text in ["late", "\n"] {
            (&ours).write_all(text.as_bytes()).unwrap();
            std::thread::sleep(std::time::Duration::from_millis(200));
        }
        assert_eq!((lines.next().unwrap(), lines.count()), ("late".into(), 100_000));
        assert!(child.wait().unwrap().success());
    }
}

const WRITERS: [&[&str]; 7] = [
    &["a.trout"],
    &["-e", "write(1); exit(0)"],
    &["compare", "--runs", "1", "a.trout"],
    &["profile", "a.trout"],
    &["dump", "ast", "a.trout"],
    &["completions", "bash"],
    &["--help"],
];

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::with(&[
        ("a.trout", "print(1)"),
        ("yes.trout", "while true { try { print(1) } catch e {} }"),
        ("yes.lox", "while (true) print 1;"),
    ]);
    for file in ["yes.trout", "yes.lox"] {
        let first_line =
            |words: &[&str]| folder.run_within(r#"("$@" || echo $? >&2) | head -n 1"#, words);
        same_in_every_mode(&[file], first_line).prints("1\n");
    }
    for words in WRITERS {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(words).stdin(Stdio::null()).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{words:?}: {output:?}");
    }
}

#[test]
fn a_full_disk_is_an_error() {
    let folder = Folder::with(&[("a.trout", "print(1)")]);
    let onto_full_disk = |words: &[&str]| folder.run_within(r#""$@" > /dev/full"#, words);
    let message = ["error: cannot write the output: no space left on device"];
    WRITERS.into_iter().for_each(|words| onto_full_disk(words).says(1, &message));
    let endless = ["-e", "while true { try { print(1) } catch e {} }"];
    same_in_every_mode(&endless, onto_full_disk).says(1, &message);
    let caught = ["-e", r#"try { write_file("/dev/full", "x") } catch e { print(e.kind) }"#];
    folder.run_in_every_mode(&caught, b"").prints("IOError\n");
    folder.run_within(r#""$@" 2> /dev/full"#, &["-e", "print(1); 1 / 0"]).shows(1, &["1\n"]);
}
