//! `{}` as a block's value.

use super::{assert_quiet, assert_traps};

#[test]
fn an_empty_block_in_place_of_a_map_gets_a_warning() {
    assert_traps(
        "",
        "is an empty block",
        &[
            ("print(range(2).map(fn (i) { «{}» }))", "[{}, {}]"),
            ("fn f() {\n    var x = abs\n    «{ }»\n}\nprint(f())", "{}"),
            ("fn f() { «{}»; }\nprint(f())", "{}"),
            ("class A { fn f() { «{}» } }\nprint(A().f())", "{}"),
            ("print(if true { «{}» } else { 1 })", "{}"),
            ("var m = if false { 1 } else if false { 2 } else { «{}» }\nprint(m)", "{}"),
            ("fn f(c) { if c { if c { «{}» } } }\nprint(f(true))", "{}"),
            ("print(try { «{}» } catch e { 1 })", "{}"),
            ("print(try { parse_json(\"\") } catch e { «{}» })", "{}"),
            ("var m = {1: 2}\nprint(if false { m } else «{}»)", "{}"),
            ("print(try { ({1: 1 / 0}) } catch e «{}»)", "{}"),
        ],
    );
}

#[test]
fn an_empty_block_that_is_meant_gets_none() {
    assert_quiet(
        "",
        &[
            "fn f() {}",
            "var f = fn () {}",
            "fn f() { return {} }",
            "fn f() { ({}) }",
            "var m = {}\nprint(m, {}, [{}], {1: {}})",
            "{}\n{ {} }",
            "fn f() { {}\n1 }",
            "if true { {} }",
            "for i = 0..1 { {} }",
            "fn f(c) { while c {} }",
            "fn f(c) { if c {} else { print(c) } }",
            "var n = try { int(\"\") } catch e {}",
        ],
    );
}
