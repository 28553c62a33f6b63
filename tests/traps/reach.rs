//! Where the warnings appear.

use super::{Session, count_warnings, run};
use steelhead::{Script, tools};

const FOUR_TRAPS: &str = "var (a, b) = (7, 2)
var c = a // b
c = abs(x=c)
    - b
fn f() { {} }
";

#[test]
fn check_gives_the_warnings_that_running_does() {
    let findings = tools::check(&Session::new().engine, &Script::new("test", FOUR_TRAPS)).unwrap();
    assert_eq!((findings.warnings, findings.errors, findings.exit_code), (4, 0, 0));
    assert_eq!(findings.text, run(FOUR_TRAPS).1);
}

#[test]
fn an_imported_file_gets_them_once() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("traps.trout");
    std::fs::write(&path, FOUR_TRAPS).unwrap();
    let (stdout, stderr, _) =
        run(&format!("import {path:?} as m\nimport {path:?} as n\nprint(m.c)"));
    assert_eq!((&*stdout, count_warnings(&stderr)), ("7\n", 4), "{stderr}");
    assert!(stderr.contains("traps.trout:2:11"), "{stderr}");
}

#[test]
fn the_prompt_knows_the_variables_of_earlier_entries() {
    let session = Session::new();
    session.engine.set("rate", 3).unwrap();
    for (entry, warnings) in [
        ("var (total, count, name, max) = (7, 2, \"pike\", 4)", 0),
        ("total // count", 1),
        ("total // rate", 1),
        ("total // max", 1),
        ("total // len(name)", 1),
        ("total //= 2", 1),
        ("7 // 2", 1),
        ("100 // count", 1),
        ("var limit = 100 // count", 0),
        ("print(total // count)\n)", 1),
        ("total // name", 0),
        ("total // seconds", 0),
        ("total // min", 0),
        ("print(total) // 7", 0),
        ("fn area(w, h) { w - h }", 0),
        ("area(h=1, w=10)", 1),
        ("total\n    - count", 1),
        ("var x = 1\n-x", 0),
        ("{}", 1),
        ("if total {}", 0),
    ] {
        tools::echo(&session.engine, &Script::new("entry", entry)).unwrap();
        let stderr = session.stderr.take();
        assert_eq!(count_warnings(&stderr), warnings, "{entry}\n{stderr}");
    }
}

#[test]
fn a_long_run_of_suspects_is_judged_without_an_error() {
    for (start, repeated, end) in [
        ("", "var a = a // b\n", ""),
        ("", "var c = a // seconds\n", ""),
        ("var c = (a", " * a // b\n", ")"),
        ("var c = a", " // b", ""),
        ("", "abs(x=a); ", ""),
        ("", "class A { fn f(x, y) {} }\nA().f(y=1, x=2)\n", ""),
        ("var c = a\n", "    - b\n", ""),
        ("var c = ", "if a {} else ", "{}"),
    ] {
        let text = format!("var (a, b) = (7, 2)\n{start}{}{end}", repeated.repeat(32_000));
        let findings = tools::check(&Session::new().engine, &Script::new("test", &text)).unwrap();
        assert_eq!(findings.errors, 0, "{repeated}");
    }
}
