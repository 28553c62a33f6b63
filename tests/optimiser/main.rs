//! Each optimisation, as source in and IR out. `tests/scripts/trout/guards/` breaks their assumptions.

#[path = "../common/mod.rs"]
pub mod common;

mod calls;
mod keys_and_strings;
mod loops;

use insta::assert_snapshot;

/// These copy or reshape whole loops, which would hide what another pass did. So each is off unless
/// a test asks for it.
const RESHAPING: [&str; 8] =
    ["version", "split", "induction", "unroll", "vectorise", "interleave", "rotate", "isolate"];

/// The IR of the function `f`, with the passes in `disabled` off.
fn dump(source: &str, disabled: &[&str]) -> String {
    let mut command = common::steelhead();
    command.args(["dump", "ir", "--function", "f"]);
    command.args(disabled.iter().flat_map(|pass| ["--disable-pass", pass])).arg("-");
    let outcome = common::run(&mut command, source.as_bytes());
    assert_eq!((outcome.code, &*outcome.stderr), (Some(0), ""));
    let code = outcome.stdout.lines().filter(|line| !line.trim_start().starts_with(';'));
    code.collect::<Vec<_>>().join("\n")
}

/// The IR of the function `f`, which must owe something to `pass`.
fn check(pass: &str, source: &str) -> String {
    check_with(&[], pass, source)
}

/// The same, for a pass that builds on those in `needed`.
fn check_with(needed: &[&str], pass: &str, source: &str) -> String {
    let mut disabled = RESHAPING.to_vec();
    disabled.retain(|other| *other != pass && !needed.contains(other));
    let optimised = dump(source, &disabled);
    disabled.push(pass);
    assert_ne!(optimised, dump(source, &disabled), "`{pass}` made no difference");
    optimised
}

#[test]
fn one_addition_is_two_guards_and_an_add() {
    let source = "
        fn f(a, b) { a + b }
        f(1, 2)
    ";
    assert_snapshot!(dump(source, &[]), @r"
    b0():
        v0: [any] = input.1
        v1: [any] = input.2
        v2: i48 = unbox v0  else exit (type)
        v3: i48 = unbox v1  else exit (type)
        v4: i64 = add v2, v3
        return box(v4)
    ");
}

#[test]
fn a_call_is_replaced_by_its_body() {
    let source = "
        fn square(x) { x * x }
        fn f(a) { square(a) + 1.0 }
        f(1.5)
    ";
    assert_snapshot!(check("inline", source), @r"
    b0():
        v0: [any] = input.1
        v1: f64 = unbox v0  else exit (type)
        v2: f64 = float.mul v1, v1
        v3: f64 = float.add v2, 1.0
        return box(v3)
    ");
}

#[test]
fn a_loop_keeps_its_variables_unboxed() {
    let source = "
        fn f(x) {
            while x < 100.0 { x *= 2.0 }
            x
        }
        f(1.0)
    ";
    assert_snapshot!(check("unbox", source), @r"
    b0():
        v0: [any] = input.1
        v1: f64 = unbox v0  else exit (loop entry)
        jump b1(v1)
    b1(v2: f64):  ; loop
        v3: bool = compare.lt v2, 100.0
        if v3 then b2 else b3
    b2():
        v4: f64 = float.mul v2, 2.0
        jump b1(v4)
    b3():
        return box(v2)
    ");
}

#[test]
fn a_field_is_checked_and_loaded_once() {
    let source = "
        class Point { fn init(x) { this.x = x } }
        fn f(p) { p.x * p.x }
        f(Point(1.5))
    ";
    assert_snapshot!(check("redundancy", source), @r"
    b0():
        v0: [any] = input.1
        v1: &instance = unbox v0  else exit (type)
        v2: &instance = check_shape.1 v1  else exit (shape)
        v3: [any] = load.field.x v2
        v4: f64 = unbox v3  else exit (type)
        v5: f64 = float.mul v4, v4
        return box(v5)
    ");
}

#[test]
fn a_key_is_looked_up_once_for_a_read_and_a_write() {
    let source = r#"
        fn f(counts, word) { counts[word] += 1; nil }
        f({"a": 1}, "a")
    "#;
    assert_snapshot!(check("redundancy", source), @r"
    b0():
        v0: [any] = input.1
        v1: [any] = input.2
        v2: &string = unbox v1  else exit (type)
        v3: &map = unbox v0  else exit (type)
        v4: address = map_find v3, box(v2)
        v5: [any] = load.map_value v4
        v6: bool = compare.ne v5, unset
        v7: [any] = guard v5, v6  else exit (bounds)
        v8: i48 = unbox v7  else exit (type)
        v9: i64 = add v8, 1
        v10: bool = compare.ne v4, <address>
        if v10 then b1 else b2
    b1():
        store.map_value v4, box(v9)
        write_barrier v3, box(v9)
        jump b3()
    b2():
        v11: [nil] = call.map_insert v3, box(v2), box(v9)
        jump b3()
    b3():
        return nil
    ");
}

#[test]
fn an_unpacked_item_is_loaded_through_the_check_of_the_length() {
    let source = "
        fn f(items) {
            var first = items[0]
            var (a, b) = items
            (first, b)
        }
        f([1, 2])
    ";
    assert_snapshot!(dump(source, &[]), @r"
    b0():
        v0: [any] = input.1
        v1: &list = unbox v0  else exit (type)
        v2: i48 = load.list_header+8 v1
        v3: i48 = check_bounds 0, v2  else exit (bounds)
        v4: &list = check_form.int32 v1  else exit (list form)
        v5: address = load.list_header+16 v4
        v6: i48 = load.item.int32 v5, v3
        v7: bool = compare.eq v2, 2
        v8: &list = guard v1, v7  else exit (bounds)
        v9: &list = check_form.int32 v8  else exit (list form)
        v10: address = load.list_header+16 v9
        v11: i48 = load.item.int32 v10, 1
        v12: &tuple = allocate box(v6), box(v11)
        return box(v12)
    ");
}

#[test]
fn what_does_not_change_is_done_before_the_loop() {
    let source = "
        fn f(x, scale) {
            while x < 100.0 { x += sqrt(scale[0]) }
            x
        }
        f(1.0, [4.0])
    ";
    assert_snapshot!(check("hoist", source), @r"
    b0():
        v0: [any] = input.1
        v1: [any] = input.2
        v2: f64 = unbox v0  else exit (loop entry)
        v3: &list = unbox v1  else exit (type)
        v4: i48 = load.list_header+8 v3
        v5: i48 = check_bounds 0, v4  else exit (bounds)
        v6: &list = check_form.float v3  else exit (list form)
        v7: address = load.list_header+16 v6
        v8: f64 = load.item.float v7, v5
        v9: f64 = float.sqrt v8
        jump b1(v2)
    b1(v10: f64):  ; loop
        v11: bool = compare.lt v10, 100.0
        if v11 then b2 else b3
    b2():
        v12: f64 = float.add v10, v9
        jump b1(v12)
    b3():
        return box(v10)
    ");
}

#[test]
fn a_counter_needs_no_overflow_or_bounds_check() {
    let source = "
        fn f(items) {
            for i = 0..len(items) { items[i] = i % 10 }
        }
        f([1, 2])
    ";
    assert_snapshot!(check("ranges", source), @r"
    b0():
        v0: [any] = input.1
        v1: &list = unbox v0  else exit (type)
        v2: i48 = load.list_header+8 v1
        v3: &list = check_form.int32 v1  else exit (list form)
        v4: address = load.list_header+16 v3
        jump b1(0)
    b1(v5: i48):  ; loop
        v6: bool = compare.lt v5, v2
        if v6 then b2 else b3
    b2():
        v7: i48 = check_fits.not_negative v5
        v8: i48 = unsigned_mod v7, 10
        v9: i48 = refine v5
        v10: i48 = check_fits.int32 v8
        store.item.int32 v4, v9, v10
        v11: i48 = add v5, 1
        jump b1(v11)
    b3():
        return nil
    ");
}

#[test]
fn a_predicate_jumps_straight_to_its_outcome() {
    let source = "
        fn is_inside(x) {
            if x < 0 { return false }
            x < 10
        }
        fn f(x) { if is_inside(x) { 1 } else { 2 } }
        [-1, 5, 20].map(f)
    ";
    assert_snapshot!(check("thread-jumps", source), @r"
    b0():
        v0: [any] = input.1
        v1: i48 = unbox v0  else exit (type)
        v2: bool = compare.lt v1, 0
        if v2 then b1 else b2
    b1():
        jump b5()
    b2():
        v3: bool = compare.lt v1, 10
        jump b3(v3)
    b3(v4: bool):
        if v4 then b4 else b5
    b4():
        return box(1)
    b5():
        return box(2)
    ");
}

#[test]
fn a_row_is_loaded_once_if_the_loop_writes_another_list() {
    let source = "
        fn f(table) {
            for j = 0..2 { table[0][j] = nil }
        }
        f([[nil, nil]])
    ";
    assert_snapshot!(check("hoist", source), @r"
    b0():
        v0: [any] = input.1
        v1: &list = unbox v0  else exit (type)
        v2: i48 = load.list_header+8 v1
        v3: i48 = check_bounds 0, v2  else exit (bounds)
        v4: &list = check_form.boxed v1  else exit (list form)
        v5: address = load.list_header+16 v4
        v6: [any] = load.item.boxed v5, v3
        v7: &list = unbox v6  else exit (type)
        v8: i48 = load.list_header+8 v7
        v9: &list = check_form.boxed v7  else exit (list form)
        v10: address = load.list_header+16 v9
        v11: bool = compare.ne v5, v10
        guard v11  else exit (alias)
        jump b1(0)
    b1(v12: i48):  ; loop
        v13: bool = compare.lt v12, 2
        if v13 then b2 else b3
    b2():
        v14: i48 = check_bounds v12, v8  else exit (bounds)
        store.item.boxed v10, v14, nil
        v15: i48 = add v12, 1
        jump b1(v15)
    b3():
        return nil
    ");
}

#[test]
fn a_row_of_ints_cannot_be_its_table() {
    let source = "
        fn f(table) {
            for j = 0..2 { table[0][j] = 0 }
        }
        f([[1, 2]])
    ";
    assert_snapshot!(check("hoist", source), @r"
    b0():
        v0: [any] = input.1
        v1: &list = unbox v0  else exit (type)
        v2: i48 = load.list_header+8 v1
        v3: i48 = check_bounds 0, v2  else exit (bounds)
        v4: &list = check_form.boxed v1  else exit (list form)
        v5: address = load.list_header+16 v4
        v6: [any] = load.item.boxed v5, v3
        v7: &list = unbox v6  else exit (type)
        v8: i48 = load.list_header+8 v7
        v9: &list = check_form.int32 v7  else exit (list form)
        v10: address = load.list_header+16 v9
        jump b1(0)
    b1(v11: i48):  ; loop
        v12: bool = compare.lt v11, 2
        if v12 then b2 else b3
    b2():
        v13: i48 = check_bounds v11, v8  else exit (bounds)
        store.item.int32 v10, v13, 0
        v14: i48 = add v11, 1
        jump b1(v14)
    b3():
        return nil
    ");
}

#[test]
fn a_choice_of_cheap_values_needs_no_branch() {
    let source = "
        fn f(a, b) { 1 + if a == b { 0 } else { 2 } }
        f(1, 1) + f(1, 2)
    ";
    assert_snapshot!(check("select", source), @r"
    b0():
        v0: [any] = input.1
        v1: [any] = input.2
        v2: i48 = unbox v0  else exit (type)
        v3: i48 = unbox v1  else exit (type)
        v4: bool = compare.eq v2, v3
        v5: i48 = select v4, 0, 2
        jump b3(v5)
    b3(v6: i48):
        v7: i48 = add v6, 1
        return box(v7)
    ");
}

#[test]
fn an_object_that_does_not_escape_is_not_made() {
    let source = "
        class Pair { fn init(a, b) { this.a = a; this.b = b } }
        fn f(a, b) {
            var pair = Pair(a, b)
            pair.a * 2.0 + pair.b
        }
        f(1.5, 2.5)
    ";
    assert_snapshot!(check("escape", source), @r"
    b0():
        v0: [any] = input.1
        v1: [any] = input.2
        v2: f64 = unbox v0  else exit (type)
        v3: f64 = float.mul v2, 2.0
        v4: f64 = unbox v1  else exit (type)
        v5: f64 = float.add v3, v4
        return box(v5)
    ");
}

/// The register allocator's time grows with how many values are live at once.
#[test]
fn a_huge_function_keeps_a_bounded_number_of_values_live() {
    let stores: String = (2..2002).map(|factor| format!("l[0] = k * {factor}.5\n")).collect();
    let products = |ir: &str| ir.matches("float.mul").count();
    let twice = dump(&format!("fn f(l, k) {{ {stores}{stores} }}\nf([0], 0.5)"), &[]);
    assert_eq!(products(&twice), 4000);

    let looped = format!("fn f(l, k) {{ for i = 0..2 {{ {stores} }} }}\nf([0], 0.5)");
    let looped = dump(&looped, &[]);
    let (before_loop, _) = looped.split_once("jump").unwrap();
    assert!((100..=128).contains(&products(before_loop)), "{}", products(before_loop));
}
