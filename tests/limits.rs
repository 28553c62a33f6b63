//! Each limit, just below and far above. The runs have a gigabyte of address space, so what is not
//! stopped in time, or is not linear in memory, crashes.

pub mod common;

use common::folder::{Folder, LANGUAGES, counting, printing, same_in_every_mode};
use common::{MODES, Outcome};
use std::process::{Command, Stdio};

const LINES: usize = 100_000;

/// An emulator needs the address space for itself.
fn cap() -> &'static str {
    match std::env::var_os("STEELHEAD_TEST_RUNNER") {
        Some(_) => r#"exec "$@""#,
        None => r#"ulimit -v 1000000; exec "$@""#,
    }
}

#[track_caller]
fn run(language: &str, text: &str) -> Outcome {
    let name = format!("a.{language}");
    let folder = Folder::with(&[(&name, text)]);
    same_in_every_mode(&[&name], |words| folder.run_within(cap(), words))
}

/// Where a limit strikes may depend on the mode, so only the start of the error is checked.
#[track_caller]
fn is_stopped(options: &[&str], language: &str, text: &str, message: &str) {
    let name = format!("a.{language}");
    let folder = Folder::with(&[(&name, text)]);
    for mode in MODES {
        let outcome = folder.run_within(cap(), &[&["--mode", mode], options, &[&name]].concat());
        let code = if language == "lox" { 70 } else { 1 };
        let is_named = outcome.stderr.lines().next().is_some_and(|line| line.contains(message));
        assert!(outcome.code == Some(code) && is_named, "{mode}: {text:.300}\n{outcome}");
    }
}

/// `line` once for each number below `count`, which stands for every `#`.
fn numbered(line: &str, count: usize) -> String {
    (0..count).map(|number| line.replace('#', &number.to_string()) + "\n").collect()
}

fn nest(open: &str, middle: &str, close: &str, depth: usize) -> String {
    format!("{}{middle}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn a_source_may_have_64_mib() {
    let padded = |bytes: usize| format!("print(1)//{}", "x".repeat(bytes - 10));
    run("trout", &padded(64 << 20)).prints("1\n");
    run("trout", &padded((64 << 20) + 1)).says(2, &["the limit of 64 MiB"]);
}

#[test]
fn a_source_that_the_system_has_no_room_for_is_an_error() {
    if cap().contains("ulimit") {
        let folder = Folder::with(&[("a.trout", &"x;".repeat(30_000_000))]);
        folder.run_within(cap(), &["a.trout"]).says(1, &["error: out of memory"]);
    }
}

#[test]
fn brackets_nest_a_thousand_deep() {
    for language in LANGUAGES {
        let nested = |depth| run(language, &printing(language, &nest("(", "\"in\"", ")", depth)));
        nested(998).prints("in\n");
        for depth in [1_001, 1_000_000] {
            let outcome = nested(depth);
            outcome.says(if language == "lox" { 65 } else { 1 }, &["the limit is 1,000"]);
            assert!(outcome.stderr.len() < 1000, "{outcome}");
        }
    }
}

#[test]
fn blocks_nest_a_thousand_deep() {
    let trout = [("if x { ", "}"), ("try { ", "} catch e {}"), ("(fn () { ", "})()")];
    for (open, close) in trout {
        let depth = 999 / open.matches(['(', '{']).count().min(2);
        let body = nest(open, "x += 1", close, depth);
        run("trout", &format!("fn f(x) {{ {body}; x }}\nfor i = 0..3 {{ print(f(1)) }}"))
            .prints("2\n2\n2\n");
    }
    run("lox", &format!("var x = 1; {}", nest("if (x) { var y = x; ", "print y;", "}", 999)))
        .prints("1\n");
    run("surface", &format!("void main() {{ {} }}", nest("if (1) { ", "1.print();", "}", 998)))
        .prints("1\n");
}

#[test]
fn loops_nest_a_thousand_deep() {
    let trout = nest("for i = 0..1 { ", "x += 1", "}", 999);
    run("trout", &format!("fn f(x) {{ {trout}; x }}\nprint(f(1), f(2))")).prints("2 3\n");
    let kem = nest("farvu { ", "bhai bol 1", "} jya sudhi 0 ", 999);
    run("kem", &format!("kem bhai {kem} aavjo bhai")).prints("1\n");
}

#[test]
fn a_chain_of_cases_is_not_nesting() {
    let last = LINES - 1;
    let cases = [
        (
            "trout",
            "fn f(x) { if x < 0 {}\n",
            "else if x == # { print(#) }",
            format!("}}\nf({last})"),
        ),
        (
            "lox",
            "fun f(x) { if (x < 0) {}\n",
            "else if (x == #) print #;",
            format!("}}\nf({last});"),
        ),
        ("spl", "var x = 99999; if (x < 0) {}\n", "else if (x == #) print #;", String::new()),
        (
            "kem",
            "kem bhai aa x che 99999 jo x < 0 {}\n",
            "nahi to jo x == # { bhai bol # }",
            "aavjo bhai".into(),
        ),
        (
            "surface",
            "void main() { Int x = 99999; if (x < 0) {}\n",
            "elseif (x == #) { x.print(); }",
            "}".into(),
        ),
    ];
    for (language, head, line, tail) in cases {
        run(language, &format!("{head}{}{tail}", numbered(line, LINES))).prints("99999\n");
    }
    let endless = printing("trout", &("1 + ".repeat(2_000_000) + "1"));
    run("trout", &endless).says(1, &["the limit is 100,000 links"]);
}

#[test]
fn generated_scripts_meet_no_limit() {
    let cases = [
        ("trout", "var t = 0\n", "var v# = #; t += v#", "print(t)"),
        ("trout", "fn f(t) {\n", "var v# = #.5; t += int(v#)", "t }\nprint(f(0))"),
        ("trout", "var t = 0\n", "fn f#() { # }; t += if # % 100 { # } else { f#() }", "print(t)"),
        ("trout", "print(sum([\n", "(#, \"#\")[0],", "]))"),
        ("trout", "print(sum({\n", "\"#\": #,", "}.values()))"),
        ("lox", "{ var t = 0;\n", "var v# = #; t = t + v#;", "print t; }"),
        ("spl", "var t = 0;\n", "var v# = #; t = t + v#;", "print t;"),
        ("kem", "kem bhai aa t che 0\n", "aa v# che # t che t + v#", "bhai bol t aavjo bhai"),
        ("surface", "void main() { Int t = 0;\n", "Int v# = #; t = t + v#;", "t.print(); }"),
    ];
    for (language, head, line, tail) in cases {
        run(language, &format!("{head}{}{tail}", numbered(line, LINES))).prints("4999950000\n");
    }
    run("calc", &numbered("#.5", LINES)).prints(&numbered("#.5", LINES));
}

#[test]
fn a_chain_of_objects_that_only_exits_need_compiles_in_linear_memory() {
    let lines = "t = (t, x); l[x] = 1; x = l[0]\n".repeat(2000);
    let script = format!(
        "fn f(l, k) {{ var (t, x) = (nil, 1)\n{lines}if k == 29 {{ print(len(str(t))) }} }}
        for k = 0..30 {{ f([1, 1], k) }}"
    );
    run("trout", &script).prints("10003\n");
}

#[test]
fn calls_nest_200_000_deep() {
    let definitions = [
        "fn f(n) { if n == 0 { 0 } else { 1 + f(n - 1) } }",
        "fn f(n) { if n == 0 { 0 } else { 1 + g(n - 1) } }; fn g(n) { if n == 0 { 0 } else { 1 + f(n - 1) } }",
        "fn f(n) { if n == 0 { 0 } else { 1 + [n - 1].map(f)[0] } }",
        "fn f(n) { var r = 0; if n > 0 { [n - 1].sort(fn (m) { r = 2 + f(m - 1) }) }; r }",
        "fn f(n) { var r = 0; for i = 0..min(n, 1) { r = 1 + f(n - 1) }; r }",
        "fn f(n) { int(g(n)) }; fn g(n) { if n == 0 { 0.0 } else { 1 + g(n - 1) } }",
    ];
    for definition in definitions {
        // Warm, so that the deep call starts in native code and leaves it at the bottom.
        let script = format!("{definition}\nfor i = 0..3000 {{ f(4) }}\n");
        run("trout", &format!("{script}print(f(200000), f(200000))")).prints("200000 200000\n");
        let caught = format!("{script}print(try {{ f(10 ** 9) }} catch e {{ e.kind }}, f(10))");
        run("trout", &caught).prints("StackOverflow 10\n");
    }
    // Without an end, this one holds so many objects that the memory limit may strike first.
    let class = "class A { fn init(n) { this.n = if n == 0 { 0 } else { 1 + A(n - 1).n } } }";
    run("trout", &format!("{class}; print(A(200000).n, A(200000).n)")).prints("200000 200000\n");
    let lox = "fun f(n) { if (n == 0) return 0; return 1 + f(n - 1); }";
    run("lox", &format!("{lox} print f(200000);")).prints("200000\n");
    run("lox", &format!("{lox} print f(-1);")).says(70, &["Stack overflow."]);
    let overflow = run("trout", "fn f(n) { [n].map(f) }\nf(0)");
    overflow.says(1, &["stack overflow", "repeatedly"]);
    assert!(overflow.stderr.lines().count() < 20, "{overflow}");
}

#[test]
fn runaway_recursion_can_be_caught_at_every_level() {
    let script = "fn f(n) { try { if n == 0 { 0 } else { 1 + f(n - 1) } } catch e { throw e } }
        for i = 0..3000 { f(4) }
        print(f(200000), try { f(-1) } catch e { e.kind })";
    run("trout", script).prints("200000 StackOverflow\n");
}

#[test]
fn deep_and_cyclic_data_is_safe() {
    let script = r#"class Link { fn init(rest) { this.rest = rest } }
        fn nest(wrap) { var value = nil; for i = 0..1000000 { value = wrap(value) }; value }
        var tuples = nest(fn (inner) { (inner,) })
        print({tuples: "found"}[nest(fn (inner) { (inner,) })], len(str(tuples)))
        tuples = nil
        print(len(str(nest(Link))))
        var (a, b) = ([], [])
        a.push(a); b.push(b)
        print(a, a == b, try { to_json(a) } catch e { e.kind })"#;
    run("trout", script).prints("found 3000003\n12000003\n[[...]] true ValueError\n");
}

#[test]
fn a_huge_allocation_fails_at_once() {
    let huge = [
        "[0] * 10 ** 12",
        "2 ** 10 ** 12",
        "1 << 10 ** 12",
        "\"ab\" * 10 ** 12",
        "(1, 2) * 10 ** 30",
        "list(range(10 ** 12))",
        "zip(range(10 ** 12), range(10 ** 12))",
        "f\"{1:999999999999}\"",
        "read_file(\"/dev/zero\")",
        "repr(chr(1) * 10 ** 8)",
        "to_json(chr(1) * 10 ** 8)",
    ];
    for expression in huge {
        is_stopped(&[], "trout", &format!("try {{ {expression} }} catch e {{}}"), "memory limit");
    }
}

/// Each would use its hoard in the end, or the optimiser might never allocate it.
const HOARDERS: [(&str, &str); 10] = [
    ("trout", "var all = []; for i = 0..10 ** 15 { all.push(1.5) }; print(all)"),
    (
        "trout",
        "var all = nil; for i = 0..10 ** 15 { try { all = (all, 1) } catch e {} }; print(all)",
    ),
    ("trout", "var all = {}; for i = 0..10 ** 15 { all[len(all)] = 1 }; print(all)"),
    (
        "trout",
        "fn wrap(f) { fn () { f } }; var all = nil; for i = 0..10 ** 15 { all = wrap(all) }; print(all)",
    ),
    ("trout", "var all = [1]; for i = 0..99 { all = [all, all] }; print(len(str(all)))"),
    (
        "trout",
        "var all = []; for i = 0..10 ** 15 { all.push((1 << 100000) + len(all)) }; print(all)",
    ),
    (
        "lox",
        "class A { init(rest) { this.rest = rest; } } var all; while (all != 1) all = A(all); print all;",
    ),
    ("spl", "var s = \"a\"; while (s != 1) s = s + s; print s;"),
    ("kem", "kem bhai aa s che 'a' farvu { s che s + s } jya sudhi s bhai bol s aavjo bhai"),
    ("surface", "void main() { List[Point] a = [Point]; while (1) { a.add(Point(1, 2)); } }"),
];

#[test]
fn the_memory_limit_stops_any_hoarding() {
    for (language, text) in HOARDERS {
        is_stopped(&["--max-memory", "20M"], language, text, "memory limit is 20 MiB");
    }
}

#[test]
fn the_memory_limit_stops_a_loop_that_only_boxes_ints() {
    // The last `nil` stays, so the list cannot hold its ints raw.
    let text =
        "var (a, i) = ([nil] * 2000001, 0); while true { a[i % 2000000] = (1 << 50) + i; i += 1 }";
    is_stopped(&["--max-memory", "20M"], "trout", text, "memory limit is 20 MiB");
}

#[test]
fn the_default_memory_limit_comes_before_the_system_refuses() {
    if cap().contains("ulimit") {
        HOARDERS
            .into_iter()
            .for_each(|(language, text)| is_stopped(&[], language, text, "memory limit"));
    }
}

#[test]
fn garbage_does_not_count_towards_the_memory_limit() {
    let script = "var (kept, last) = ([0] * 1000000, nil)
        for i = 0..3000000 { last = [i, nil]; last[1] = last }
        print(len(kept), last[1][0])";
    let folder = Folder::with(&[("a.trout", script)]);
    folder.run_in_every_mode(&["--max-memory", "12M", "a.trout"], b"").prints("1000000 2999999\n");
}

#[test]
fn the_time_limit_stops_loops_calls_and_built_ins() {
    let stops = |language, text: &str| {
        is_stopped(&["--timeout", "0.3"], language, text, "time limit of 0.3 s")
    };
    for language in LANGUAGES {
        counting(language, "-1").inspect(|text| stops(language, text));
    }
    let endless = [
        "while true {}",
        "fn f() { for i = 0..10 ** 18 {} }; f()",
        "fn f(n) { n > 0 and (f(n - 1) or f(n - 1)) }; f(99)",
        "sum(range(10 ** 18))",
        "max(range(10 ** 18))",
        "range(10 ** 18).filter(fn (n) { false })",
        "range(10 ** 18).reduce(0, max)",
        "var (a, b) = ((1,), (1,)); for i = 0..99 { a = (a, a); b = (b, b) }; print({a: 1}[b])",
        "3 ** 10 ** 8",
        "str((1 << 10 ** 8) - 1)",
        "int(\"7\" * 10 ** 7 * 2)",
        "pow(3, (1 << 10 ** 6) - 1, (1 << 10 ** 6) - 3)",
    ];
    for text in endless {
        stops("trout", &format!("while true {{ try {{ {text} }} catch e {{}} }}"));
    }
}

#[test]
fn the_time_limit_stops_loops_that_are_unrolled_or_vectorised() {
    let endless = [
        "var a = [0.5] * 100000; while true { for i = 0..len(a) { a[i] = a[i] * 0.5 + 1.0 } }",
        "var bits = 0; for i = 0..10 ** 14 { bits ^= i & 255 }",
        "var total = 0; for i = 0..10 ** 14 { total += 0.5 }",
        "var count = 0; for i = 0..10 ** 14 { count += (i + 1) % 10 ** 14 & 1 }",
        "var total = 0.0; for j = 0..10 ** 14 {
            var sum = 0.0; for i = 0..(if total > 1000 { 10 ** 14 } else { 9 }) { sum += 0.5 * j }
            total += sum
        }",
    ];
    for text in endless {
        is_stopped(&["--timeout", "0.3"], "trout", text, "time limit of 0.3 s");
    }
}

#[test]
fn the_time_limit_ends_a_wait_for_input_or_for_a_reader() {
    let folder = Folder::with(&[]);
    assert!(Command::new("mkfifo").arg(folder.path("pipe")).status().unwrap().success());
    let scripts = [
        "input()",
        r#"read_file("/dev/stdin")"#,
        r#"read_file("pipe")"#,
        r#"write_file("pipe", "")"#,
        r#"print("x" * 10 ** 6)"#,
        "while true { print(1) }",
    ];
    for script in scripts {
        for mode in MODES {
            let mut command = folder.command(&["--mode", mode, "--timeout", "0.2", "-e", script]);
            let mut child = command
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap();
            let _idle_pipes = (child.stdin.take(), child.stdout.take());
            let output = child.wait_with_output().unwrap();
            assert!(String::from_utf8_lossy(&output.stderr).contains("time limit"), "{output:?}");
        }
    }
}

#[test]
fn a_hundred_errors_are_reported() {
    const NOTICE: &str = "stopped after 100 errors";
    for (language, line) in [("trout", "var = #"), ("lox", "var = #;"), ("spl", "var = #;")] {
        assert!(!run(language, &numbered(line, 100)).stderr.contains(NOTICE), "{language}");
        assert!(run(language, &numbered(line, 5000)).stderr.contains(NOTICE), "{language}");
    }
    // What is found after parsing is counted to the end.
    let surface = format!("void main() {{\n{}}}", numbered("Int a# = b#;", 150));
    for (name, text) in [("a.trout", numbered("print(b#)", 150)), ("a.surface", surface)] {
        let report = Folder::with(&[(name, &text)]).run(&["check", name]).stderr;
        assert!(report.contains("... and 49 more") && report.contains("150 errors"), "{report}");
    }
}
