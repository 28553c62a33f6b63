//! One operation on huge operands: it stops at the time limit, and asks for its memory first.

pub mod common;

use common::folder::Folder;
use common::{MODES, Outcome};

const TIME_LIMIT: &str = "the script ran past its time limit";
/// An allocation that was not asked for, and is refused, gives other words.
const MEMORY_LIMIT: &str = "the script's memory limit";

/// Gives a string that is kept in two parts, which makes a million others like it cheap.
const FORKED: &str = r#"fn forked(bytes) { var s = "a" * bytes + "a"; len(s + "?"); s + "b" }"#;

#[track_caller]
fn ends_with_error(outcome: &Outcome, message: &str, script: &str) {
    let is_named = outcome.stderr.lines().next().is_some_and(|line| line.contains(message));
    let has_failed = matches!(outcome.code, Some(1 | 70));
    assert!(has_failed && is_named, "{script:.300}\n{outcome}");
}

/// Each script would take many minutes.
#[track_caller]
fn time_out(mode: &str, language: &str, scripts: &[&str]) {
    let name = format!("a.{language}");
    for script in scripts {
        let folder = Folder::with(&[(&name, script)]);
        let outcome = folder.run(&["--mode", mode, "--timeout", "0.3", &name]);
        ends_with_error(&outcome, TIME_LIMIT, script);
    }
}

/// An emulator needs the address space for itself.
fn can_limit_memory() -> bool {
    std::env::var_os("STEELHEAD_TEST_RUNNER").is_none()
}

/// The system's limits, each with steelhead's default limit and with one that is too high.
fn where_memory_is_refused(mode: &str, script: &str, check: impl Fn(&Outcome)) {
    if !can_limit_memory() {
        return;
    }
    let folder = Folder::with(&[("a.trout", &format!("{FORKED}\n{script}"))]);
    for limit in ["-d 800000", "-v 1000000"] {
        for options in [&[][..], &["--max-memory", "2G"]] {
            let words = [&["--mode", mode], options, &["a.trout"]].concat();
            check(&folder.run_within(&format!(r#"ulimit {limit}; exec "$@""#), &words));
        }
    }
}

#[test]
fn the_time_limit_stops_work_on_big_ints() {
    let dense = "var (a, b) = (random_int(0, 1 << 10 ** 8), random_int(0, 1 << 10 ** 8))";
    let literal = format!("print({} % 7)", "7".repeat(30_000_000));
    time_out(
        "jit",
        "trout",
        &[
            &format!("{dense}; pow(a, -1, b)"),
            &format!("{dense}; gcd(a, b)"),
            &format!("{dense}; pow(a, b, b >> 1)"),
            &format!("{dense}; pow(3, a, b >> 10 ** 8 - 10 ** 5)"),
            &format!("{dense}; max([a, a + 1 - 1] * 10 ** 6)"),
            &format!("{dense}; sum([a] * 10 ** 6)"),
            &format!("{dense}; a in [a ^ 1 << 5 * 10 ** 7] * 10 ** 6"),
            "var a = (1 << 2 ** 29) - 1; var b = (1 << 4000000) - 3; while true { a * b }",
            "var a = (1 << 2 ** 29) - 1; var b = (1 << 4000000) - 3; while true { a % b }",
            "var a = (1 << 2 ** 29) - 1; while true { isqrt(a) }",
            &literal,
        ],
    );
    let kem = "kem bhai aa n che 3 farvu { n che n * n } jya sudhi n aavjo bhai";
    time_out("jit", "kem", &[kem]);
    time_out("jit", "surface", &["void main() { Int n = 3; while (1) { n = n * n; } }"]);
}

#[test]
fn the_time_limit_stops_a_built_in_whose_items_are_long() {
    let texts = r#"var (a, b) = ("x" * 10 ** 7 + "a", "x" * 10 ** 7 + "b")
        var (same, many) = ("x" * 10 ** 7 + "a", [a] * 10 ** 6)
        var (row, other_row) = ([0] * 10 ** 6, [0] * 10 ** 6)"#;
    let work = [
        "b in many",
        "many.index_of(b)",
        "many == [same] * 10 ** 6",
        "compare(many, [same] * 10 ** 6)",
        "({tuple(many): 1})[(same,) * 10 ** 6]",
        "min(many + [b])",
        "([a, b] * 10 ** 5).sort()",
        "([(a,), (b,)] * 10 ** 5).sort()",
        "other_row[-1] = 1; other_row in [row] * 10 ** 6",
        "many.map(fn (text) { text.is_alpha() })",
    ];
    for line in work {
        time_out("jit", "trout", &[&format!("{texts}\n{line}")]);
    }
}

#[test]
fn the_time_limit_stops_a_straight_line_of_long_operations() {
    let start = format!("{FORKED}\nvar a = forked(10 ** 8); var b = forked(10 ** 8)\n");
    let comparisons = format!("fn f(a, b) {{\n{}}}\nf(a, b)", "assert(a == b)\n".repeat(20_000));
    let keys: String = (0..20_000).map(|number| format!("a + \"{number}\": 1,\n")).collect();
    for mode in ["interp", "eager"] {
        let scripts = [format!("{start}{comparisons}"), format!("{start}var m = {{{keys}}}")];
        time_out(mode, "trout", &scripts.each_ref().map(String::as_str));
    }
}

#[test]
fn memory_that_the_system_refuses_is_an_error() {
    let scripts = [
        "1 << 2 ** 33",
        "3 ** 2 ** 32",
        "var a = 1 << 2 ** 29; a * (a + 1)",
        "var a = 1 << 2 ** 29; [a - 1, a + 1, -a, a | 1, a ^ 1, a >> 1, a * 3, a ~/ 3, ~a, a + a]",
        r#"var a = 1 << 2 ** 30; f"{a:b}""#,
        r#""x" * 10 ** 9"#,
        r#"var s = "x" * 10 ** 8; f"{s}{s}{s}{s}{s}{s}{s}""#,
        r#"("x" * 1000).replace("x", "y" * 10 ** 6)"#,
        r#"f"{1.5:.900000000f}""#,
        "[0] * 10 ** 8",
        "([0.5] * (2 * 10 ** 7)).sort()",
        r#"var s = forked(2 * 10 ** 7); range(99).map(fn (i) { s + str(i) }).sort()"#,
    ];
    for script in scripts {
        let check = |outcome: &Outcome| ends_with_error(outcome, MEMORY_LIMIT, script);
        where_memory_is_refused("jit", script, check);
    }
}

#[test]
fn the_collector_needs_no_memory_that_may_be_refused() {
    let scripts = [
        ("eager", "var a = [[]] * 10 ** 7; while true { for i = 0..len(a) { a[i] = [a[i]] } }"),
        ("interp", "fn f(n) { var a = [n] * 40; var b = (a, n); f(n + 1) + len(b) }; f(0)"),
    ];
    for (mode, script) in scripts {
        where_memory_is_refused(mode, script, |outcome| {
            let is_overflow = outcome.stderr.starts_with("StackOverflow");
            ends_with_error(outcome, if is_overflow { "overflow" } else { MEMORY_LIMIT }, script);
        });
    }
}

#[test]
fn a_huge_message_is_reported_or_refused() {
    for megabytes in [80, 100, 115] {
        for failure in ["assert(false, s)", "throw Error(s)"] {
            let script = format!("var s = \"x\" * {megabytes} * 10 ** 6; {failure}");
            where_memory_is_refused("interp", &script, |outcome| {
                let is_placed = outcome.stderr.contains("a.trout:2");
                assert!(outcome.code == Some(1) && is_placed, "{script}\n{outcome}");
            });
        }
    }
}

#[test]
fn comparing_and_hashing_long_strings_takes_no_memory() {
    let script = r#"fn count(all, wanted, map) {
            var found = 0
            for s in all { if s == wanted or s in map { found += 1 } }
            found
        }
        for i = 0..100 { count(["ab", "cd"] * 30, "a" + "b", {"ef": 1}) }
        var s = forked(4 * 10 ** 6)
        var all = range(200).map(fn (i) { s + f"{i:03}" })
        print(count(all, s + "007", {s + "008": 1}), min(["a"] + all))"#;
    where_memory_is_refused("eager", script, |outcome| outcome.prints("2 a\n"));
}

#[test]
fn the_default_memory_limit_stops_a_native_loop_that_only_boxes_ints() {
    // The first `nil` stays, so the list cannot hold its ints raw.
    let script = r#"fn fill(all) { for i = 1..len(all) { all[i] = (1 << 50) + i } }
        for i = 0..100 { fill([nil] * 100) }
        fill([nil] * (9 * 10 ** 6))"#;
    let folder = Folder::with(&[("a.trout", script)]);
    if can_limit_memory() {
        let words = ["--mode", "eager", "a.trout"];
        let outcome = folder.run_within(r#"ulimit -v 1000000; exec "$@""#, &words);
        outcome.says(1, &[MEMORY_LIMIT, "in fill"]);
    }
}

#[test]
fn appending_after_a_fork_copies_little_in_any_language() {
    let start = "x".repeat(1_000_000);
    let c_like = format!(
        "var s = \"{start}\"; var t; var i = 0;
        while (i < 9000) {{ t = s + \"?\"; s = s + \"ab\"; i = i + 1; }} print t == s;"
    );
    let kem = format!(
        "kem bhai aa s che '{start}' aa t che 0 aa i che 0
        farvu {{ t che s + '?' s che s + i i che i + (t > 'a') }} jya sudhi i < 9000 aavjo bhai"
    );
    for (name, script) in [("a.lox", &c_like), ("a.spl", &c_like), ("a.kem", &kem)] {
        let folder = Folder::with(&[(name, script)]);
        for mode in MODES {
            let outcome = folder.run(&["--mode", mode, "--stats", name]);
            let count = outcome.stderr.lines().find_map(|line| line.strip_prefix("collections: "));
            // A copy in each round would take thousands.
            let are_few = count.is_some_and(|count| count.parse::<u32>().unwrap() < 50);
            assert!(outcome.code == Some(0) && are_few, "{name} in {mode}\n{outcome}");
        }
    }
}

#[test]
fn an_instance_may_have_a_hundred_thousand_fields() {
    let lines = |line: &str| -> String {
        (0..100_000).map(|number| line.replace('#', &number.to_string()) + "\n").collect()
    };
    let script = format!(
        "class A {{ fn init() {{\n{}}}\nfn total() {{ var t = 0\n{}t }} }}
        for i = 0..20 {{ A().total() }}
        print(A().total())",
        lines("this.f# = #"),
        lines("t += this.f#")
    );
    Folder::with(&[("a.trout", &script)]).run(&["a.trout"]).prints("4999950000\n");
}
