//! `steelhead compare`.

pub mod common;

use common::folder::{Folder, LANGUAGES, counting, printing};
use common::run;
use serde_json::json;
use std::process::Stdio;

/// A script that knows from a file which run it is, so that the runs can be made to differ.
fn with_run_number(rest: &str) -> Folder {
    let script = "var run = len(read_file(\"runs\")) + 1; write_file(\"runs\", \"x\" * run)\n";
    Folder::with(&[("a.trout", &format!("{script}{rest}")), ("runs", "")])
}

#[test]
fn every_language_is_compared() {
    for language in LANGUAGES {
        let name = format!("a.{language}");
        let text = counting(language, "1000").unwrap_or(printing(language, "1"));
        let outcome = Folder::with(&[(&name, &text)]).run(&["compare", "--runs", "2", &name]);
        let title = format!("{name} ({language}, 2 runs of each tier)");
        let parts = ["interpreter  ", "JIT  ", "█", "spread", "MiB", "as fast", "The JIT compiled"];
        outcome.shows(0, &[&title, "The output and exit code agree."]);
        outcome.shows(0, &parts);
        assert!(outcome.stderr.is_empty() && !outcome.stdout.contains('\x1B'), "{outcome}");
    }
}

#[test]
fn json_has_every_run_and_what_was_compiled() {
    let folder = Folder::with(&[("a.trout", &counting("trout", "100000").unwrap())]);
    let report =
        folder.run(&["compare", "--json", "--runs", "3", "--mode", "eager", "a.trout"]).json();
    assert_eq!((&report["agree"], &report["difference"]), (&json!(true), &json!(null)));
    let number = |tier: &str, name: &str| report[tier][name].as_f64().unwrap();
    for tier in ["interpreter", "jit"] {
        let mut seconds: Vec<f64> =
            serde_json::from_value(report[tier]["seconds"].clone()).unwrap();
        seconds.sort_by(f64::total_cmp);
        assert_eq!(
            seconds,
            ["min_seconds", "median_seconds", "max_seconds"].map(|name| number(tier, name))
        );
        assert!(number(tier, "peak_memory_bytes") > 1e6);
        assert_eq!(
            ["loops_compiled", "compile_seconds"].map(|name| number(tier, name) > 0.0),
            [tier == "jit"; 2]
        );
    }
    let ratio = number("interpreter", "median_seconds") / number("jit", "median_seconds");
    assert!((report["speed_up"].as_f64().unwrap() / ratio - 1.0).abs() < 1e-9);
}

#[test]
fn each_run_gets_the_same_input_arguments_and_random_numbers() {
    let folder = with_run_number(
        r#"var total = 0
        while line = input() { total += int(line) }
        print(random())
        write_file(f"seen{run}", f"{total} {args}")"#,
    );
    let mut command = folder.command(&["compare", "--runs", "2", "a.trout", "--json", "x"]);
    run(&mut command, "3\n".repeat(200_000).as_bytes()).shows(0, &["agree"]);
    assert_eq!(folder.read("runs"), "xxxx");
    (1..=4).for_each(|run| {
        assert_eq!(folder.read(&format!("seen{run}")), r#"600000 ["--json", "x"]"#)
    });
}

#[test]
fn input_that_never_ends_or_never_comes_does_no_harm() {
    let folder = Folder::with(&[("reads.trout", "print(input())"), ("quiet.trout", "print(1)")]);
    folder.run_within(r#"yes | "$@""#, &["compare", "reads.trout"]).shows(0, &["agree"]);
    let mut command = folder.command(&["compare", "quiet.trout"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    let _idle_pipe = child.stdin.take();
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_piped_script_keeps_its_name_and_its_imports() {
    let folder = Folder::with(&[("lib.trout", "var zero = 0")]);
    let outcome =
        run(&mut folder.command(&["compare", "-"]), b"import \"lib.trout\" as lib\n1 / lib.zero");
    outcome.shows(
        0,
        &["the script failed in both, with exit code 1", "division by zero", "<stdin>:2:3"],
    );
}

#[test]
fn the_first_differing_line_is_shown() {
    let script =
        "print(\"same\"); print(if run % 2 == 0 { \"even\" } else { \"odd\" }); print(run % 2)";
    let parts =
        ["line 2 of stdout", "interpreter: odd\n", "JIT:         even\n", "--ignore-output"];
    with_run_number(script).run(&["compare", "a.trout"]).shows(3, &parts);
    let outcome = with_run_number(script).run(&["compare", "--json", "a.trout"]);
    let expected =
        json!({"in": "stdout", "line": 2, "expected": "odd", "found": "even", "found_by": "jit"});
    assert_eq!((outcome.code, &outcome.json()["difference"]), (Some(3), &expected));
    with_run_number(script).run(&["compare", "--ignore-output", "a.trout"]).shows(0, &["ignored"]);
}

#[test]
fn every_kind_of_difference_counts() {
    let cases = [
        ("if run == 6 { print(1) }", "(the output has ended)"),
        ("eprint(run % 2)", "line 1 of stderr"),
        ("print(run)", "The interpreter's own runs differ"),
        ("print(\"-\" * 9999, run % 2)", "...-----"),
        ("exit(run % 2)", "The exit codes differ"),
    ];
    for (script, part) in cases {
        with_run_number(script).run(&["compare", "a.trout"]).shows(3, &[part]);
    }
    with_run_number("exit(run % 2)").run(&["compare", "--ignore-output", "a.trout"]).shows(3, &[]);
}

#[test]
fn limits_reach_the_runs_and_mistakes_stop_them_from_starting() {
    let folder = Folder::with(&[("a.trout", "while true {}"), ("a.lox", "print;")]);
    folder
        .run(&["compare", "--runs", "1", "--timeout", "0.1", "--ignore-output", "a.trout"])
        .shows(0, &["time limit"]);
    folder.run(&["compare", "a.lox"]).says(65, &["Expect expression."]);
    folder.run(&["compare", "--mode", "interp", "a.trout"]).says(2, &["jit or eager"]);
    for (page, reason) in
        [("a.trout", "it is the script"), (".", "a directory"), ("no/a.html", "does not exist")]
    {
        folder.run(&["compare", "--html", page, "a.trout"]).says(2, &[reason]);
    }
}

#[test]
fn the_page_stands_alone_and_keeps_the_users_text_as_text() {
    let name = "<img src=x onerror='alert(1)'>&amp;\"\x1B.trout";
    let folder = with_run_number(
        "print(f\"</pre><script>{run % 2}</script>\")\nvar n = 0\nwhile clock() < 0.3 or n < 10 ** 7 { n += 1 }",
    );
    std::fs::rename(folder.path("a.trout"), folder.path(name)).unwrap();
    let outcome =
        folder.run(&["compare", "--runs", "1", "--mode", "eager", "--html", "page.html", name]);
    outcome.shows(3, &["␛.trout"]);
    let page = folder.read("page.html");
    assert!(
        page.contains(
            "<h1>&lt;img src=x onerror=&#39;alert(1)&#39;&gt;&amp;amp;&quot;␛.trout</h1>"
        )
    );
    assert!(
        page.contains("interpreter: &lt;/pre&gt;&lt;script&gt;1")
            && page.contains("a loop in &lt;script&gt;")
    );
    assert_eq!(page.matches("<svg ").count(), 3);
    for foreign in ["<script", "<img", "<link", "href=", "url(", "NaN"] {
        assert!(!page.contains(foreign), "the page has {foreign}");
    }
}
