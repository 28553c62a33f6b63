//! Commands, options and exit codes. Each is used, so one that only parses would fail too.

use crate::common::folder::Folder;
use crate::common::run;
use std::process::Stdio;

const ADD: &str = "fn add(a, b) { a + b }\nfn other() {}\nprint(add(1, 2), args)\n";
const PASSES: [&str; 8] =
    ["inline", "unbox", "redundancy", "hoist", "ranges", "thread-jumps", "select", "escape"];

fn folder() -> Folder {
    Folder::with(&[("add.trout", ADD), ("fails.trout", "1 / 0"), ("clock.trout", "print(clock())")])
}

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

#[test]
fn ways_to_run_a_script() {
    let folder = folder();
    for start in [&["add.trout"][..], &["run", "add.trout"], &["-e", ADD], &["--eval", ADD]] {
        folder.run(&[start, &["x"]].concat()).prints("3 [\"x\"]\n");
    }
    folder.run(&words("add.trout --stats")).prints("3 [\"--stats\"]\n");
    for start in [&[][..], &["-"], &["run", "-"]] {
        run(&mut folder.command(start), ADD.as_bytes()).prints("3 []\n");
    }
}

#[test]
fn help_and_version() {
    let folder = folder();
    for command in ["run", "compare", "profile", "check", "dump", "completions"] {
        for line in [[command, "--help"], [command, "-h"], ["help", command]] {
            folder.run(&line).shows(0, &["Usage:", command]);
        }
        for help in ["--help", "-h", "help"] {
            folder.run(&[help]).shows(0, &[&format!("\n  {command} ")]);
        }
    }
    for version in ["--version", "-V"] {
        folder.run(&[version]).shows(0, &["steelhead "]);
    }
}

#[test]
fn engine_options_stand_before_or_after_every_command() {
    let options = words(
        "--mode eager --lang trout --stats --timeout 250.5 --max-memory 1G --encoding latin2 \
         --errors native --max-depth 50 --seed 1 --disable-pass hoist --disable-pass select \
         --stress-gc --stress-deopt 7",
    );
    let folder = folder();
    for command in ["run", "compare", "profile", "check", "dump ast"].map(words) {
        folder.run(&[&options[..], &command, &["add.trout"]].concat()).shows(0, &[]);
        folder.run(&[&command[..], &options, &["add.trout"]].concat()).shows(0, &[]);
    }
}

#[test]
fn modes_and_statistics() {
    let folder = folder();
    let figures = [
        "-- statistics --\n",
        "\nfunctions compiled: ",
        "\nloops compiled: ",
        "\nnative entries: ",
        "\ncompile time: ",
        "\ndeoptimisations: ",
        "\ncollections: ",
        "\ncollection time: ",
    ];
    for (mode, compiles) in [("jit", false), ("interp", false), ("eager", true)] {
        let outcome = folder.run(&["--mode", mode, "--stats", "add.trout"]);
        outcome.says(0, &figures);
        assert_eq!(outcome.stderr.contains("functions compiled: 0\n"), !compiles, "{outcome}");
    }
}

#[test]
fn passes() {
    let folder = folder();
    for pass in PASSES {
        folder.run(&["--mode", "eager", "--disable-pass", pass, "add.trout"]).prints("3 []\n");
    }
    folder.run(&words("--disable-pass no-such-pass add.trout")).says(2, &PASSES);
}

#[test]
fn limits() {
    let folder = folder();
    folder.run(&["--timeout", "0.05", "-e", "while true {}"]).says(1, &["time limit"]);
    for size in ["16777216", "16384K", "16M", "16m", "16MB", "16MiB"] {
        let allocate = |items| folder.run(&["--max-memory", size, "-e", items]);
        allocate("[0] * 100_000").prints("");
        allocate("[0.5] * 4_000_000").says(1, &["memory"]);
    }
    folder.write("deep.surface", "void f(Int n) { if (n) { f(n - 1); } }\nvoid main() { f(20); }");
    folder.run(&words("--max-depth 30 deep.surface")).prints("");
    folder.run(&words("--max-depth 10 deep.surface")).says(1, &["ExceededMaxRecursionDepth"]);
}

#[test]
fn encodings_and_forms_of_error() {
    let folder = folder();
    folder.write("old.trout", b"print(\"\xB1\")");
    for (label, text) in [("latin2", "ą\n"), ("windows-1251", "±\n"), ("shift_jis", "ｱ\n")] {
        folder.run(&["--encoding", label, "old.trout"]).prints(text);
    }
    folder.write("bad.lox", "print;");
    folder.run(&words("--errors native bad.lox")).says(65, &["[line 1] Error at ';'"]);
    folder.run(&words("--errors rich bad.lox")).says(65, &["bad.lox:1:6"]);
}

#[test]
fn perf_map() {
    let mut command = folder().command(&["--perf-map", "--mode", "eager", "-e", ADD]);
    let mut child = command.current_dir("/").stdout(Stdio::null()).spawn().unwrap();
    assert!(child.wait().unwrap().success());
    let path = format!("/tmp/perf-{}.map", child.id());
    let map = std::fs::read_to_string(&path).unwrap();
    std::fs::remove_file(path).unwrap();
    assert!(map.contains("add"), "{map}");
}

#[test]
fn compare_and_profile_write_their_files() {
    let folder = folder();
    folder.run(&words("compare --runs 2 --html page.html add.trout x")).shows(0, &["2 runs"]);
    assert!(folder.read("page.html").contains("<html"));
    folder.write("busy.trout", "fn busy() { for i = 0..5_000_000 {} }\nbusy()");
    folder.run(&words("--mode interp profile --folded stacks busy.trout")).shows(0, &["Profile"]);
    let stacks = folder.read("stacks");
    let time = stacks
        .lines()
        .find_map(|line| line.strip_prefix("<script> (busy.trout:1);busy (busy.trout:1) "));
    assert!(time.is_some_and(|time| time.parse::<u64>().is_ok()), "{stacks}");
}

#[test]
fn dump_stages_and_targets() {
    let folder = folder();
    for (stage, part) in [
        ("tokens", "keyword"),
        ("ast", "declare function add(a, b)"),
        ("bytecode", "function add"),
        ("ir", "unbox"),
        ("clif", "block0("),
        ("asm", "ret"),
    ] {
        folder.run(&["dump", stage, "add.trout", "--", "x"]).shows(0, &[part]);
    }
    let one = folder.run(&words("dump bytecode --function other add.trout"));
    assert!(one.stdout.contains("other") && !one.stdout.contains("add"), "{one}");
    folder.run(&words("dump bytecode --function <script> add.trout")).shows(0, &["print"]);
    for (target, register) in [("x86_64", "rbp"), ("aarch64", "x29")] {
        folder.run(&["dump", "asm", "--target", target, "add.trout"]).shows(0, &[register]);
        folder.run(&["dump", "clif", "--target", target, "add.trout"]).shows(0, &["block0("]);
    }
}

#[test]
fn shells() {
    for (shell, part) in [
        ("bash", "complete -F"),
        ("elvish", "edit:completion"),
        ("fish", "complete -c steelhead"),
        ("powershell", "Register-ArgumentCompleter"),
        ("zsh", "#compdef steelhead"),
    ] {
        folder().run(&["completions", shell]).shows(0, &[part, "compare", "max-memory"]);
    }
}

#[test]
fn exit_codes() {
    let folder = folder();
    folder.write("binary.trout", [0, 1, 2, 0, 0, 0, 255]);
    folder.write("bad.trout", "var = 1");
    folder.write("doubtful.trout", "for i = 9..0..-1 {}");
    for (line, code) in [
        ("-e exit()", 0),
        ("-e exit(255)", 255),
        ("fails.trout", 1),
        ("missing.trout", 2),
        ("binary.trout", 2),
        ("run .", 2),
        ("run", 2),
        ("--no-such-option add.trout", 2),
        ("--mode no-such-mode add.trout", 2),
        ("--lang no-such-language add.trout", 2),
        ("--encoding no-such-encoding add.trout", 2),
        ("check add.trout fails.trout doubtful.trout", 0),
        ("check add.trout bad.trout", 1),
        ("check bad.trout missing.trout", 2),
        ("compare add.trout", 0),
        ("compare fails.trout", 0),
        ("compare clock.trout", 3),
        ("compare --ignore-output clock.trout", 0),
        ("profile fails.trout", 1),
        ("dump tokens bad.trout", 0),
        ("dump ast bad.trout", 1),
        ("dump no-such-stage add.trout", 2),
        ("completions no-such-shell", 2),
    ] {
        let outcome = folder.run(&words(line));
        assert_eq!(outcome.code, Some(code), "{line}\n{outcome}");
    }
    folder.run_within("\"$@\" > /dev/full", &["add.trout"]).shows(1, &[]);
    let endless = ["-e", "while true { print(1) }"];
    folder.run_within("{ \"$@\"; echo code $? >&2; } | true", &endless).says(0, &["code 0\n"]);
}
