//! Recursion by every route that piles up frames: the promised depth holds, and recursion without
//! an end is a `StackOverflow` that can be caught.

pub mod common;

use common::folder::Folder;

const PROMISED_CALLS: usize = 200_000;
/// Native frames are then small, and run however deep the stack is.
const FEW_VARIABLES: usize = 6;
/// With the parameter, the result and a route's own, a function then has up to 90.
const MOST_VARIABLES: usize = 84;

/// The function `f`, and its twins as a method, a constructor and a callback of two arguments. Each
/// keeps `variables` floats live across `route`, which recurses with `d - 1`.
fn functions(route: &str, variables: usize) -> String {
    let declared: String = (0..variables).map(|n| format!("var v{n} = d * {n}.5; ")).collect();
    let total: String = (0..variables).map(|n| format!("v{n} + ")).collect();
    let body = format!("if d != 0 {{ {declared}\n{route}\nif {total}d != 0.25 {{ ended += 1 }} }}");
    format!(
        "var ended = 0
        fn f(d) {{ {body}; 0 }}
        fn g(d, item) {{ {body}; 0 }}
        class Made {{ fn init(d) {{ {body} }} }}
        class Owner {{ fn method(d) {{ {body}; 0 }} }}
        var owner = Owner()
        "
    )
}

/// The functions are warm, so the deep call starts in native code.
#[track_caller]
fn check(route: &str) {
    for variables in [FEW_VARIABLES, MOST_VARIABLES] {
        let script = functions(route, variables)
            + &format!(
                "for i = 0..600 {{ f(4) }}
                ended = 0
                f({PROMISED_CALLS})
                print(ended, try {{ f(-1) }} catch e {{ e.kind }})
                ended = 0
                for i = 0..600 {{ f(4) }}
                print(ended)"
            );
        let outcome = Folder::with(&[("a.trout", &script)]).run_in_every_mode(&["a.trout"], b"");
        outcome.prints(&format!("{PROMISED_CALLS} StackOverflow\n2400\n"));
    }
}

#[test]
fn from_a_catch_handler() {
    check("try { throw 1 } catch e { f(d - 1) }");
}

#[test]
fn from_loops_that_are_entered_and_left() {
    check("for i = 0..2 { if i == 0 { try { throw 1 } catch e {} } else { owner.method(d - 1) } }");
}

#[test]
fn after_guards_that_keep_failing() {
    check("var x = if d > 4 and d % 2 == 0 { 0.5 } else { 1 }; if x + 1 > 0 { f(d - 1) }");
}

#[test]
fn through_callbacks() {
    check("if d % 2 == 0 { [d - 1].filter(f) } else { [0].reduce(d - 1, g) }");
}

#[test]
fn through_a_bound_built_in_that_calls_a_bound_method() {
    check("for i = 0..2 { if i == 1 { owner.run = [d - 1].filter; owner.run(owner.method) } }");
}

#[test]
fn through_a_bound_built_in_that_calls_a_class_from_a_handler() {
    check("try { throw 1 } catch e { for i = 0..1 { var run = range(d - 1, d).map; run(Made) } }");
}

#[test]
fn through_built_ins_alone() {
    let script =
        "var list = []; list.push(list.map); try { list.map(list.map) } catch e { print(e.kind) }";
    Folder::with(&[]).run_in_every_mode(&["-e", script], b"").prints("StackOverflow\n");
}

#[test]
fn through_imports() {
    let nested = format!("var x = {}1{}", "[".repeat(990), "]".repeat(990));
    let main = r#"import "a.trout" as a
        fn here(d) { a.there(here, d + 1) }
        print(try { here(0) } catch e { e.kind })
        // The innermost handler that has the room imports a file that is hard on the parser.
        fn dive() { try { [0].map(fn (x) { dive() })[0] } catch e { import "b.trout" as b; len(b.x) } }
        print(dive())"#;
    let there = "fn there(back, d) { try { throw d } catch e { back(e) } }";
    let folder = Folder::with(&[("main.trout", main), ("a.trout", there), ("b.trout", &nested)]);
    folder.run_in_every_mode(&["main.trout"], b"").prints("StackOverflow\n1\n");
}

#[test]
fn an_import_that_the_stack_has_no_room_for_is_an_overflow() {
    // Each handler that fails lets twice as many go by.
    let main = r#"var (skipped, tries) = (0, 0)
        fn dive() {
            try { [0].map(fn (x) { dive() })[0] } catch e {
                if e.kind != "StackOverflow" { print(e.message); exit(1) }
                skipped += 1
                if skipped < 2 ** tries { throw e }
                tries += 1
                import "a.trout" as a
                a.x
            }
        }
        print(dive())"#;
    let chain = |link: &str| format!("var x = {}1", link.repeat(30_000));
    let (comment, text) =
        (chain("- ").replace('=', "= 1 //"), format!("f\"{{{}1}}\"", "- ".repeat(30_000)));
    for file in [chain(""), chain("1 ** "), chain("1 * "), comment, format!("var x = {text}")] {
        let folder = Folder::with(&[("main.trout", main), ("a.trout", &file)]);
        let outcome = folder.run(&["main.trout"]);
        assert_eq!((outcome.code, &*outcome.stdout), (Some(0), "1\n"), "{file:.20}");
    }
}

#[test]
fn a_wide_call_elsewhere_does_not_lower_the_depth() {
    let wide = format!("if d == 0.5 {{ print({}) }}", "d + 1, ".repeat(130));
    check(&format!(
        "{wide}; if d % 2 == 0 {{ [d - 1].map(f) }} else {{ var run = owner.method; run(d - 1) }}"
    ));
}

#[test]
fn a_language_with_its_own_name_for_an_overflow_does_not_tell_the_depth() {
    let script = "Int down(Int d) { return down(d - 1) + 1; }\nvoid main() { down(0); }";
    let arguments = ["--max-depth", "2000000000", "a.surface"];
    let outcome = Folder::with(&[("a.surface", script)]).run_in_every_mode(&arguments, b"");
    assert!(outcome.stderr.starts_with("ExceededFunctionCallStackSizeException: stack overflow"));
    assert!(outcome.stderr.contains(", repeatedly"));
}

#[test]
fn native_code_comes_back_when_the_stack_is_shallow_again() {
    let script = functions("[d - 1].map(f)", MOST_VARIABLES)
        + "for i = 0..600 { f(4) }
        f(100000)
        for i = 0..int(args[0]) { try { throw 1 } catch e { f(0) } }";
    let entries = |calls| {
        let outcome = Folder::with(&[("a.trout", &script)]).run(&[
            "--mode",
            "eager",
            "--disable-pass",
            "catch",
            "--stats",
            "a.trout",
            calls,
        ]);
        let line = outcome.stderr.lines().find_map(|line| line.strip_prefix("native entries: "));
        line.unwrap().parse::<u64>().unwrap()
    };
    // Each round enters the loop, and then from its interpreted handler the function.
    assert!(entries("10000") - entries("0") > 19_000);
}
