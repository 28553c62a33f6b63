//! `steelhead profile` and `--perf-map`. Each script spends nearly all of its time in one way, and
//! runs for a hundred samples or so, also in native code, which leaves room for faster machines.

pub mod common;

use common::MODES;
use common::folder::{Folder, LANGUAGES, counting, printing};
use serde_json::Value;

fn profile(mode: &str, script: &str) -> Value {
    Folder::with(&[("a.trout", script)])
        .run(&["profile", "--json", "--mode", mode, "a.trout"])
        .json()
}

fn share(profile: &Value, part: &Value) -> f64 {
    part.as_f64().unwrap() / profile["seconds"]["total"].as_f64().unwrap()
}

const SPIN: &str = "fn cold() { 1 }
fn spin(n) {
    var x = cold()
    for i = 0..n { x = (x * 31 + i) % 1000003 }
    x
}
fn outer(n) { spin(n) + 1 }
";

#[test]
fn time_goes_to_the_right_function_line_and_tier() {
    for (mode, tier, rounds) in
        [("interp", "interpreter", 10), ("eager", "native", 100), ("jit", "native", 300)]
    {
        let profile = profile(mode, &format!("{SPIN}print(outer({rounds} * 10 ** 6))"));
        let (function, line) = (&profile["functions"][0], &profile["lines"][0]);
        assert_eq!(
            (&function["name"], &function["line"], &line["line"]),
            (&"spin".into(), &2.into(), &4.into())
        );
        assert_eq!(line["text"], "for i = 0..n { x = (x * 31 + i) % 1000003 }");
        let other = if tier == "native" { "interpreter" } else { "native" };
        let [wanted, other] = [tier, other].map(|tier| share(&profile, &line["seconds"][tier]));
        assert!(wanted > other && profile["seconds"]["collector"] == 0.0, "{mode}: {profile:#}");
        assert_eq!(function["compilations"] == 0, mode == "interp");
    }
}

#[test]
fn a_copy_counts_as_its_original_and_a_twin_as_its_call() {
    let script = "fn spin(n, f) {
            for i = 0..n { n = f(n * 31 + i) % 1000003 }
        }
        spin(1, fn (x) { x })
        var end = clock() + 0.2; while clock() < end { spin(5 * 10 ** 6, fn (x) { x }) }
        end = clock() + 0.2; while clock() < end { range(5 * 10 ** 6).reduce(0, max) }";
    for mode in MODES {
        let profile = profile(mode, script);
        let all = |list: &str, key: &str| -> Vec<Value> {
            profile[list].as_array().unwrap().iter().map(|found| found[key].clone()).collect()
        };
        let count = |name: &str| all("functions", "name").iter().filter(|&it| it == name).count();
        assert_eq!((count("spin"), count("reduce")), (1, 0), "{mode}: {profile:#}");
        assert!(all("lines", "file").iter().all(|file| file == "a.trout"), "{mode}: {profile:#}");
        let lines = all("lines", "line");
        assert!(lines.contains(&2.into()) && lines.contains(&6.into()), "{mode}: {profile:#}");
    }
}

#[test]
fn built_ins_and_the_collector_are_told_apart() {
    let script = "var (text, kept) = (\"ab\" * 50000, nil)
        for i = 0..300 { text.replace(\"a\", \"c\") }
        for i = 0..4000000 { kept = [kept] }";
    for mode in MODES {
        let profile = profile(mode, script);
        let lines = profile["lines"].as_array().unwrap();
        let time =
            |line: usize| &lines.iter().find(|found| found["line"] == line).unwrap()["seconds"];
        assert!(
            time(2)["runtime"].as_f64().unwrap() > 0.7 * time(2)["total"].as_f64().unwrap(),
            "{profile:#}"
        );
        assert!(time(3)["collector"].as_f64().unwrap() > 0.0, "{profile:#}");
    }
}

#[test]
fn compiling_on_the_scripts_thread_counts_for_no_line() {
    let script: String =
        (0..1000).map(|n| format!("fn f{n}(x) {{ x * {n} }}; f{n}(1)\n")).collect();
    let profile = profile("eager", &script);
    let compilations = profile["compilations"].as_array().unwrap();
    let compiling: f64 = compilations.iter().map(|each| each["seconds"].as_f64().unwrap()).sum();
    let seconds = &profile["seconds"];
    assert!(seconds["total"].as_f64().unwrap() < compiling / 2.0, "{compiling} s: {seconds}");
}

#[test]
fn notes_say_what_kept_hot_code_slow() {
    let classes: String = (0..7).map(|n| format!("class C{n} {{ fn f() {{ {n} }} }}; ")).collect();
    let many_classes = classes + "var all = [C0(), C1(), C2(), C3(), C4(), C5(), C6()]\n";
    let cases = [
        (
            "var total = 0\nfor i = 0..10 ** 8 { total += if i < 99999 { 1 } else { 0.5 } }",
            "a variable of this loop changed its type",
        ),
        (
            "var total = 0\nfor i = 0..10 ** 8 { total = if i & 7 == 0 { 1 } else { total + 0.5 } }",
            "`total` was sometimes an int and sometimes a float",
        ),
        (&(many_classes + "for i = 0..4 * 10 ** 7 { all[i % 7].f() }"), "this call sees 7 classes"),
        ("var big = 2 ** 70\nfor i = 0..4 * 10 ** 6 { big += i }", "`big` grew beyond 64 bits"),
        // Native code finds most keys itself, but not big ints.
        (
            "var (keys, seen) = ([2 ** 70, 3 ** 70], {2 ** 70: 1, 3 ** 70: 2})
            for i = 0..10 ** 7 { seen[keys[i & 1]] }",
            "looking up a map's keys",
        ),
        ("var seen = {}\nfor i = 0..3 * 10 ** 6 { seen[i] = i }", "growing a map"),
        ("var text = \"ab\" * 999\nfor i = 0..20000 { text.split(\"a\") }", "the built-in `split`"),
        ("var text\nfor i = 0..2 * 10 ** 6 { text = f\"{i / 7}\" }", "building strings"),
    ];
    for (script, note) in cases {
        let outcome =
            Folder::with(&[("a.trout", script)]).run(&["profile", "--mode", "eager", "a.trout"]);
        let notes = outcome.stdout.split_once("What kept it slow\n").unwrap().1;
        assert!(
            notes.lines().any(|line| line.starts_with("  line 2: ") && line.contains(note)),
            "{outcome}"
        );
    }
    // One site makes every call, since a second would get a copy of its own and never recompile.
    let changes = "fn add(n, step) { var t = 0; for i = 0..n { t += step }; t }
        for (n, step) in [(99, 1)] * 99 + [(10 ** 8, 0.5)] { add(n, step) }";
    let notes = profile("eager", changes)["notes"].to_string();
    assert!(notes.contains("; recompiled "), "{notes}");
}

#[test]
fn notes_say_why_a_hot_loop_is_not_vectorised() {
    let notes = |body: &str| {
        let script = format!(
            "var (a, b) = ([0.5] * 2000, [0.25] * 2000)
            for round = 0..200000 {{
                for i = 1..1000 {{ {body} }}
            }}"
        );
        profile("eager", &script)["notes"].to_string()
    };
    for (body, reason) in [
        ("a[i] = a[i - 1] * 0.5 + b[i]", "the rounds just before it store"),
        ("a[2 * i] = b[i] * 0.5", "its indices do not all go up by one"),
    ] {
        let said = notes(body);
        assert!(said.contains("not vectorised, because") && said.contains(reason), "{said}");
    }
    let said = notes("a[i] = a[i] * 0.5 + b[i]");
    assert!(!said.contains("not vectorised"), "{said}");
}

#[test]
fn folded_stacks_hold_the_callers_in_every_mode() {
    for mode in MODES {
        let folder =
            Folder::with(&[("a;b.trout", &format!("{SPIN}print(outer(2 * 10 ** 7) > 0)"))]);
        let outcome = folder.run(&["profile", "--mode", mode, "--folded", "stacks", "a;b.trout"]);
        outcome.shows(0, &["true\n\nProfile of a;b.trout", "spin (line 2)", "line 4: for i"]);
        let stacks = folder.read("stacks");
        let weighed = stacks.lines().map(|line| line.rsplit_once(' ').unwrap());
        let (heaviest, _) =
            weighed.max_by_key(|(_, weight)| weight.parse::<u64>().unwrap()).unwrap();
        assert_eq!(
            heaviest, "<script> (a_b.trout:1);outer (a_b.trout:7);spin (a_b.trout:2)",
            "{mode}"
        );
    }
}

#[test]
fn every_language_is_profiled() {
    for language in LANGUAGES {
        let (name, looping) = (format!("a.{language}"), counting(language, "10000000"));
        let folder = Folder::with(&[(&name, looping.as_ref().unwrap_or(&printing(language, "1")))]);
        let part = if looping.is_some() { "  line 2: " } else { "too short" };
        folder.run(&["profile", "--mode", "interp", &name]).shows(0, &[part]);
        folder.run(&["profile", &name]).shows(0, &["Profile of"]);
    }
}

#[test]
fn a_script_that_fails_is_still_profiled() {
    for mode in MODES {
        let folder =
            Folder::with(&[("a.trout", "print(\"start\"); fn f(n) { 1 + [n].map(f)[0] }; f(0)")]);
        let outcome = folder.run(&["profile", "--json", "--mode", mode, "a.trout"]);
        outcome.says(1, &["start\n", "stack overflow"]);
        let profile = outcome.json();
        assert_eq!(
            (&profile["exit_code"], &profile["functions"][0]["name"]),
            (&1.into(), &"f".into())
        );
    }
}

#[test]
fn the_perf_map_names_compiled_code() {
    let folder = Folder::with(&[("a.trout", &format!("{SPIN}for i = 0..99 {{ spin(99) }}"))]);
    let line = r#""$@" & wait; cat /tmp/perf-$!.map; rm /tmp/perf-$!.map"#;
    let outcome = folder.run_within(line, &["run", "--mode", "eager", "--perf-map", "a.trout"]);
    outcome.shows(0, &[" spin\n", " <script>, loop at line 8\n"]);
    for entry in outcome.stdout.lines() {
        assert!(
            entry.split(' ').take(2).all(|hex| u64::from_str_radix(hex, 16).is_ok_and(|n| n > 0)),
            "{entry}"
        );
    }
}

#[test]
fn time_in_the_runtime_always_gets_a_note() {
    let script = "kem bhai aa i che 0 aa c che 0
        farvu { c che c + (i % 3 == 0)  i che i + 1 } jya sudhi i < 5000000
        aavjo bhai";
    let outcome = Folder::with(&[("a.kem", script)]).run(&["profile", "--mode", "eager", "a.kem"]);
    let note = "line 2: the runtime spends its time on operations that have no fast path";
    assert!(outcome.stdout.contains(note), "{outcome}");
}

/// `perf record` sets this variable for what it runs.
#[test]
fn only_the_option_writes_a_perf_map() {
    let folder = Folder::with(&[("a.trout", &format!("{SPIN}for i = 0..99 {{ spin(99) }}"))]);
    let under_perf = |words: &[&str]| {
        let line =
            r#"PERF_BUILDID_DIR=. "$@" & wait; cat /tmp/perf-$!.map; rm -f /tmp/perf-$!.map"#;
        folder.run_within(line, &[&["--mode", "eager"], words].concat()).stdout
    };
    assert_eq!(under_perf(&["a.trout"]), "");
    let map = under_perf(&["--perf-map", "a.trout"]);
    let entries: std::collections::HashSet<_> = map.lines().collect();
    assert!(entries.len() > 1 && entries.len() == map.lines().count(), "{map}");
}
