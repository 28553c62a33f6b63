//! A line that starts with an operator.

use super::{assert_quiet, assert_traps, run};

const PRELUDE: &str = "var (a, b, v) = (5, 3, [7, 8])";

#[test]
fn a_line_that_does_not_continue_gets_a_warning() {
    assert_traps(
        PRELUDE,
        "does not continue the one above",
        &[
            ("«var x = a * a\n    -» b * b\nprint(x)", "16"),
            ("«var x = a * a\n-»b\nprint(x)", "22"),
            ("«var x = a  // the first\n\n    -» 1\nprint(x)", "4"),
            ("«a += 10\n    -» abs(b)\nprint(a)", "12"),
            ("«var x = a\n    -» b > 0 and b > 0\nprint(x)", "true"),
            ("fn f() {\n    «a * a\n        -» b * b\n}\nprint(f())", "16"),
            ("fn f() {\n    «a * a\n    -»b * b\n}\nprint(f())", "16"),
            ("«fn f() { a * a\n    -» b * b }\nprint(f())", "16"),
            ("fn f() {\n    «abs(a)\n        -»b\n}\nprint(f())", "2"),
            ("fn f() {\n    «abs(a)\n    -» b\n}\nprint(f())", "2"),
            ("fn f() {\n    «return a\n    -»b\n}\nprint(f())", "2"),
            ("fn f() {\n    «a = a * a\n        -» b\n}\nf()\nprint(a)", "22"),
            ("fn f() {\n    «a = a * a\n    -» b\n}\nf()\nprint(a)", "22"),
            ("fn f() {\n    «if a > 0 { 1 } else { 2 }\n    -» b\n}\nprint(f())", "-2"),
            ("print(if a > 0 {\n    «a\n    -» b\n})", "2"),
            ("for i = 0..1 {\n    «a = a\n    -»a\n}\nprint(a)", "0"),
            ("«var x = max\n    (»a, b)\nprint(x)", "5"),
            ("«var x = abs\n    (»min(a, b))\nprint(x)", "3"),
            ("«var x = v\n  [»1]\nprint(x)", "8"),
            ("fn f() {\n    «v.copy()\n        [»1]\n}\nprint(f())", "8"),
        ],
    );
}

#[test]
fn a_value_below_its_return_gets_a_warning() {
    assert_traps(
        PRELUDE,
        "does not give this value",
        &[
            ("fn f() {\n    «return\n        a + b»\n}\nprint(f())", "8"),
            ("fn f() {\n    «return\n    a + b»\n}\nprint(f())", "8"),
            ("fn f() {\n    «return\n    -a»\n}\nprint(f())", "-5"),
            ("fn f() {\n    «return\n    (a, b)»\n}\nprint(f())", "(5, 3)"),
            ("fn f() {\n    «return\n    {}»\n}\nprint(f())", "{}"),
        ],
    );
}

#[test]
fn a_dropped_line_that_could_not_continue_gets_a_warning() {
    for code in ["var x = a;\n    - b\n", "var x = a\n    ~b\n", "print(a)\n    !b\n", "a\nnot b\n"]
    {
        let stderr = run(&format!("{PRELUDE}\n{code}")).1;
        assert!(stderr.contains("the value of this line is dropped"), "{code}\n{stderr}");
    }
}

#[test]
fn any_other_operator_at_the_start_of_a_line_is_an_error_with_a_hint() {
    for operator in "+ * / ~/ % ** & | ^ << >> == != < <= > >= in and or && || = += -=".split(' ') {
        let error = run(&format!("{PRELUDE}\na\n    {operator} b")).2.unwrap();
        assert!(error.contains("put the operator at its end"), "{error}");
    }
}

#[test]
fn a_line_that_is_meant_to_stand_alone_gets_none() {
    assert_quiet(
        PRELUDE,
        &[
            "fn f(x) {\n    -x\n}",
            "fn f(x) {\n    if x > 0 { return x }\n    -x\n}",
            "fn f(x) {\n    if x > 0 { return x }\n        - 1\n}",
            "fn f(x) {\n    if x > 0 { return 1 } else { a = 0 }\n    -1\n}",
            "fn f(x) {\n    for y in x { if y { return y } }\n    -1\n}",
            "fn f(x) {\n    var y = x * 2\n    -y\n}",
            "fn f(x) {\n    var y = x * 2\n    - y\n}",
            "fn f(x) { var y = x * 2\n    -y }",
            "fn f(x) {\n    a += 1\n    -1\n}",
            "fn f(x) {\n    print(x)\n    - x\n}",
            "fn f(x) {\n    x.close()\n    -1\n}",
            "fn f(x) {\n    var y = x\n    (x, y)\n}",
            "fn f(x) {\n    var y = x\n    [x, y]\n}",
            "fn f(x) {\n    var y = x\n    !y\n}",
            "fn f(x) {\n    if x { return }\n    -1\n}",
            "var x = a\n(a, b) = (b, a)",
            "var x = a\n[1, 2].map(abs)",
            "var x = a\n(fn () { 1 })()",
            "var x = a\nnot b or print(b)",
            "var x = a -\n    b",
            "var x = a -\n    b\n-5",
            "var x = (a\n    - b)",
            "var x = [a,\n    -b]",
            "try {\n    -v\n} catch e {}",
        ],
    );
}

#[test]
fn a_loop_that_cannot_count_down_is_given_its_own_bounds() {
    assert_traps(
        PRELUDE,
        "this step is not positive",
        &[("«for k = a + 1..len(v)..-2» { print(k) }", "6\n4")],
    );
}
