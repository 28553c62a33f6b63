//! `area(h=1, w=10)`.

use super::{assert_quiet, assert_traps, run};

const PRELUDE: &str = r#"
fn area(w, h) { w - h }
class Point {
    fn init(x, y) { this.x = x; this.y = y }
    fn moved(dx, dy) { (this.x + dx, this.y + dy) }
}
class Pixel < Point {}
var (v, n) = (["bb", "a", "cc"], 0)"#;

#[test]
fn a_named_argument_gets_a_warning() {
    assert_traps(
        PRELUDE,
        "does not name an argument",
        &[
            ("print(«area(h=1, w=10)»)", "9"),
            ("print(«area(h = 1, w = 10)»)", "9"),
            ("var (h, w) = (1, 10)\nprint(«area(h = h, w = w)»)", "9"),
            ("print(«area(10, h=1)»)", "9"),
            ("print(«area(\n    h=2 - 1,\n    w=max(3, 10),\n)»)", "9"),
            ("print(f\"{«area(h=1, w=10)»}\")", "9"),
            ("fn f() { «later(b=1, a=10)» }\nfn later(a, b) { a - b }\nprint(f())", "9"),
            ("var f = fn (a, b) { a - b }\nprint(«f(b=1, a=10)»)", "9"),
            ("fn f(area) { «area(k=4)» }\nprint(f(sqrt))", "2.0"),
            ("print(«Point(y=2, x=1)»)", "Point(x: 1, y: 2)"),
            ("print(«Pixel(y=2, x=1)»)", "Pixel(x: 1, y: 2)"),
            ("print(«Point(1, 2).moved(dy=20, dx=10)»)", "(11, 22)"),
            (
                "class P < Point { fn init() { «super.init(y=2, x=1)» } }\nprint(P())",
                "P(x: 1, y: 2)",
            ),
            ("«print(1, end=\"\")»; print(2)", "12"),
            ("«print(1, 2, end=\"!\")»; print(3)", "1 2!3"),
            ("«print(1, 2, sep=\", \")»", "1, 2"),
            ("«print(1, 2, sep=\"\", end=\"\\n\", flush=true)»", "12"),
            ("var end = 0\n«print(1, end = \"\")»; print(2)", "12"),
            ("«v.sort(key=len)»; print(v)", r#"["a", "bb", "cc"]"#),
            ("«v.sort(reverse=true)»; print(v)", r#"["cc", "bb", "a"]"#),
            ("«v.sort(key=len, reverse=true)»; print(v)", r#"["bb", "cc", "a"]"#),
            ("«v.sort(reverse=n > 0)»; print(v)", r#"["a", "bb", "cc"]"#),
            ("fn f() { «max(v, key=len)» }\nprint(f())", "bb"),
            ("fn f() { «min(-3, 2, key=abs)» }\nprint(f())", "2"),
            ("print(«max([], default=0)»)", "0"),
            ("print(«enumerate(\"a\", start=1)»)", r#"[(1, "a")]"#),
            ("print(«{}.get(1, default=5)»)", "5"),
            ("print(«\"a,b\".split(sep=\",\")»)", r#"["a", "b"]"#),
            ("print(list(«range(0, step=4, stop=9)»))", "[0, 4, 8]"),
            ("print(«sqrt(x=4)»)", "2.0"),
        ],
    );
}

#[test]
fn no_spelling_is_given_that_might_be_wrong() {
    for (code, hint) in [
        ("fn f(g) { g(b=1, a=2) }", "in the parameters' order"),
        ("area(height=1, width=10)", "in the order `(w, h)`"),
        ("area(1, w=10)", "in the order `(w, h)`"),
        ("int(\"11\", base=2)", "`int` takes no `base`"),
        ("range(9, step=2)", "in the parameters' order"),
        ("class Q { fn moved(dy, dx) {} }\nQ().moved(dx=1, dy=2)", "in the parameters' order"),
    ] {
        let stderr = run(&format!("{PRELUDE}\n{code}")).1;
        assert!(stderr.contains(hint) && !stderr.contains("write `"), "{code}\n{stderr}");
    }
}

#[test]
fn an_assignment_that_is_meant_gets_none() {
    assert_quiet(
        PRELUDE,
        &[
            "area((w = 10), (h=1))",
            "print(n = 5)",
            "v.push(n = n + 1)",
            "area(n = 10, 1)",
            "print(n += 1, n == 1)",
            "print(v[0] = 1, Point(1, 2).x = 3)",
            "print([n = 1], (n = 1, 2))",
            "v.map(fn (item) { n = item })",
        ],
    );
}
