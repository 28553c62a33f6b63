//! `steelhead check`, `dump` and `completions`.

pub mod common;

use common::folder::{Folder, LANGUAGES, counting, printing};
use common::{repository, run};

#[test]
fn check_reads_many_files_and_runs_none() {
    let folder = Folder::with(&[
        ("good.trout", "write_file(\"ran\", \"\"); print(1)"),
        ("doubtful.trout", "for i = 9..0..-1 {}"),
        ("bad.trout", "var = 1\nprint(1 +)\n"),
        ("bad.lox", "print;"),
    ]);
    folder
        .run(&["check", "good.trout", "doubtful.trout"])
        .says(0, &["doubtful.trout:1:", "0 errors, 1 warning\n"]);
    let all = folder.run(&["check", "bad.trout", "good.trout", "bad.lox"]);
    all.says(
        1,
        &["bad.trout:1:5", "bad.trout:2:10", "bad.lox:\n[line 1]", "checked 3 files: 3 errors"],
    );
    folder.run(&["check", "bad.lox"]).says(65, &[]);
    folder
        .run(&["check", "missing", "bad.trout"])
        .says(2, &["cannot read missing", "bad.trout:1:5"]);
    assert!(all.stdout.is_empty() && !folder.path("ran").exists());
}

#[test]
fn check_knows_every_language() {
    for language in LANGUAGES {
        let check = |expression| {
            let mut command = Folder::with(&[]).command(&["check", "--lang", language, "-"]);
            run(command.current_dir(repository()), printing(language, expression).as_bytes())
        };
        check("1 + 2").says(0, &["checked 1 file: 0 errors, 0 warnings"]);
        check("1 + * 2").says(if language == "lox" { 65 } else { 1 }, &["<stdin>", "1 error,"]);
    }
}

#[test]
fn dump_shows_every_stage_of_every_language() {
    for language in LANGUAGES {
        let (name, looping) = (format!("a.{language}"), counting(language, "1234"));
        let text = looping.clone().unwrap_or("1234 != 1".into());
        let folder = Folder::with(&[(&name, &text)]);
        let dump = |stage| folder.run(&["dump", stage, &name]);
        dump("tokens").shows(0, &["symbol     !=\n", " 1234\n"]);
        dump("ast").shows(0, &["binary !=", " 1234"]);
        dump("bytecode").shows(0, &["function <script>", "; 1: "]);
        let line = looping.map(|text| format!("2: {}", text.lines().nth(1).unwrap()));
        for stage in ["ir", "clif", "asm"] {
            dump(stage).shows(0, &[line.as_deref().filter(|_| stage != "clif").unwrap_or(";")]);
        }
    }
}

const TWO_FUNCTIONS: &str =
    "fn scale(x) {\n    x * 2.5\n}\nfn other(y) { y - 77 }\nfor i = 0..99 { other(scale(i)) }";

#[test]
fn dump_can_pick_one_function() {
    let folder = Folder::with(&[("a.trout", TWO_FUNCTIONS)]);
    for stage in ["tokens", "ast", "bytecode", "ir", "clif", "asm"] {
        let outcome = folder.run(&["dump", stage, "--function", "scale", "a.trout"]);
        outcome.shows(0, &["scale"]);
        assert!(!outcome.stdout.contains("other"), "{outcome}");
        folder
            .run(&["dump", stage, "--function", "scael", "a.trout"])
            .says(2, &["did you mean `scale`?"]);
    }
}

#[test]
fn dump_compiles_for_either_processor() {
    let folder = Folder::with(&[("a.trout", TWO_FUNCTIONS)]);
    for (target, multiplication) in [("x86_64", "mulsd"), ("aarch64", "fmul")] {
        let dump = |stage| {
            folder.run(&["dump", stage, "--function", "scale", "--target", target, "a.trout"])
        };
        dump("asm").shows(0, &["2: x * 2.5", multiplication, "ret"]);
        dump("clif").shows(0, &["fmul"]);
        dump("ast").says(2, &["only to clif and asm"]);
    }
}

#[test]
fn dump_lets_the_script_do_nothing_and_ends_even_if_it_does_not() {
    let script =
        "print(\"HELLO\".lower()); try { write_file(\"ran\", \"\") } catch e {}\nwhile true {}";
    let folder = Folder::with(&[("a.trout", script), ("bad.trout", "var 1")]);
    let outcome = folder.run(&["dump", "ir", "a.trout"]);
    outcome.shows(0, &["loop at line 2"]);
    assert!(!outcome.stdout.contains("hello") && !folder.path("ran").exists());
    folder
        .run(&["dump", "tokens", "bad.trout"])
        .prints("1:1       keyword    var\n1:5       int        1\n");
    folder.run(&["dump", "ast", "bad.trout"]).says(1, &["bad.trout:1:5"]);
}

#[test]
fn dump_says_when_its_trial_run_left_no_types() {
    let folder = Folder::with(&[("a.trout", "fn half(x) { x / 2 }\nhalf(float(args[0]))")]);
    folder
        .run(&["dump", "ir", "a.trout"])
        .shows(0, &["; no types are known", "ended early (", "index"]);
    let given = folder.run(&["dump", "ir", "a.trout", "--", "-3"]);
    assert!(given.stdout.starts_with("; half\n"), "{given}");
}

#[test]
fn completions_serve_three_shells() {
    let folder = Folder::with(&[]);
    for (shell, part) in
        [("bash", "complete -F"), ("zsh", "#compdef steelhead"), ("fish", "complete -c steelhead")]
    {
        let outcome = folder.run(&["completions", shell]);
        outcome.shows(0, &[part, "compare", "ignore-output", "aarch64", "surface"]);
        assert!(!outcome.stdout.contains("report-to"), "{shell} offers a hidden option");
    }
    let complete = r#""$@" > it; bash -c '. ./it; COMP_WORDS=(steelhead --mode e); COMP_CWORD=2; _steelhead steelhead e --mode; echo $COMPREPLY'"#;
    folder.run_within(complete, &["completions", "bash"]).prints("eager\n");
}
