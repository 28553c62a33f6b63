//! Calls, callbacks, loops over rows, and errors.

use super::{RESHAPING, check, dump};
use insta::assert_snapshot;

#[test]
fn a_shared_function_is_inlined_with_each_callback_and_no_closure_is_made() {
    let source = r#"
        fn twice(step, x) { step(step(x)) }
        twice(fn (text) { text + "!" }, "a")
        fn f(x, amount) { twice(fn (y) { y + amount }, x) }
        f(1.5, 2.5)
    "#;
    assert_snapshot!(check("inline", source), @r"
    b0():
        v0: [any] = input.1
        v1: [any] = input.2
        v2: f64 = unbox v0  else exit (type)
        v3: f64 = unbox v1  else exit (type)
        v4: f64 = float.add v2, v3
        v5: f64 = float.add v4, v3
        return box(v5)
    ");
}

#[test]
fn a_built_in_is_inlined_with_its_callback() {
    let source = "
        fn f(items, scale) { items.reduce(0.0, fn (total, x) { total + x * scale }) }
        f([1.5, 2.5], 2.0)
    ";
    assert_snapshot!(check("inline", source), @r"
    b0():
        v0: [any] = input.1
        v1: [any] = input.2
        v2: &list = unbox v0  else exit (type)
        v3: i48 = load.list_header+8 v2
        v4: &list = check_form.float v2  else exit (list form)
        v5: address = load.list_header+16 v4
        v6: f64 = unbox v1  else exit (type)
        jump b1(0.0, 0)
    b1(v7: f64, v8: i48):  ; loop
        v9: bool = compare.lt v8, v3
        if v9 then b2 else b3
    b2():
        v10: i48 = refine v8
        v11: f64 = load.item.float v5, v10
        v12: i48 = add v10, 1
        v13: f64 = float.mul v11, v6
        v14: f64 = float.add v7, v13
        jump b1(v14, v12)
    b3():
        return box(v7)
    ");
}

#[test]
fn a_bound_method_is_not_made_to_be_called() {
    let source = "
        class Box {
            fn init(size) { this.size = size }
            fn times(n) { this.size * n }
        }
        fn f(box) {
            var method = box.times
            method(2.0)
        }
        f(Box(1.5))
    ";
    assert_snapshot!(check("inline", source), @r"
    b0():
        v0: [any] = input.1
        v1: &instance = unbox v0  else exit (type)
        v2: &instance = check_shape.exactly_1 v1  else exit (shape)
        v3: [any] = load.field.size v2
        v4: f64 = unbox v3  else exit (type)
        v5: f64 = float.mul v4, 2.0
        return box(v5)
    ");
}

#[test]
fn a_recursion_passes_its_numbers_unboxed() {
    let source = "
        fn f(x, n) {
            while n > 5 { n -= 1 }
            if n == 0 { x } else { f(x * 0.5, n - 1) }
        }
        f(1.5, 6)
    ";
    assert_snapshot!(check("typed-calls", source), @r"
    b0():
        v0: [any] = input.1
        v1: [any] = input.2
        v2: i64 = unbox v1  else exit (loop entry)
        jump b1(v2)
    b1(v3: i64):  ; loop
        v4: bool = compare.gt v3, 5
        if v4 then b2 else b3
    b2():
        v5: i64 = sub v3, 1
        jump b1(v5)
    b3():
        v6: bool = compare.eq v3, 0
        if v6 then b4 else b5
    b4():
        return v0
    b5():
        v7: f64 = unbox v0  else exit (type)
        v8: f64 = float.mul v7, 0.5
        v9: i64 = sub v3, 1  else exit (overflow)
        v10: f64 = call.typed <closure>, v8, v9
        v11: bool = compare.ne v10, v10
        if v11 then b6 else b7
    b6():
        v12: [any] = call.odd_result <address>, box(v10)
        exit (type of result) with [v12]
    b7():
        return box(v10)

    b0():
        v0: f64 = input.1
        v1: i64 = input.2
        jump b1(v1)
    b1(v2: i64):  ; loop
        v3: bool = compare.gt v2, 5
        if v3 then b2 else b3
    b2():
        v4: i64 = sub v2, 1
        jump b1(v4)
    b3():
        v5: bool = compare.eq v2, 0
        if v5 then b4 else b5
    b4():
        return v0
    b5():
        v6: f64 = float.mul v0, 0.5
        v7: i64 = sub v2, 1  else exit (overflow)
        v8: f64 = call.typed <closure>, v6, v7
        v9: bool = compare.ne v8, v8
        if v9 then b6 else b7
    b6():
        v10: [any] = call.odd_result <address>, box(v8)
        exit (type of result) with [v10]
    b7():
        return v8
    ");
}

#[test]
fn rows_are_read_in_place() {
    let source = "
        fn f(items, out) {
            for (i, x) in enumerate(items) { out[i] = x }
        }
        f([1.5], [0.5])
    ";
    assert_snapshot!(check("escape", source), @r"
    b0():
        v0: [any] = input.1
        v1: [any] = input.2
        v2: &list = unbox v0  else exit (type)
        v3: i48 = load.list_header+8 v2
        v4: &list = check_form.float v2  else exit (list form)
        v5: address = load.list_header+16 v4
        v6: &list = unbox v1  else exit (type)
        v7: bool = compare.ne v6, v2
        guard v7  else exit (alias)
        v8: i48 = load.list_header+8 v6
        v9: &list = check_form.float v6  else exit (list form)
        v10: address = load.list_header+16 v9
        jump b1(0)
    b1(v11: i48):  ; loop
        v12: bool = compare.lt v11, v3
        if v12 then b2 else b3
    b2():
        v13: i48 = refine v11
        v14: f64 = load.item.float v5, v13
        v15: i48 = check_bounds v11, v8  else exit (bounds)
        store.item.float v10, v15, v14
        v16: i48 = add v11, 1
        jump b1(v16)
    b3():
        return nil
    ");
}

#[test]
fn rows_are_copied_for_a_loop_that_changes_them() {
    let source = "
        fn f(items) {
            for (i, x) in enumerate(items) { items[0] = x }
        }
        f([1.5])
    ";
    assert_snapshot!(dump(source, &RESHAPING), @r"
    b0():
        v0: [any] = input.1
        v1: [any] = call.column_of_items v0
        v2: bool = compare.eq v1, nil
        if v2 then b1 else b2
    b1():
        exit (new path) with [v0, <other>, v0]
    b2():
        v3: &list = unbox v1  else exit (type)
        v4: i48 = load.list_header+8 v3
        v5: &list = check_form.float v3  else exit (list form)
        v6: address = load.list_header+16 v5
        v7: &list = unbox v0  else exit (type)
        v8: i48 = load.list_header+8 v7
        v9: i48 = check_bounds 0, v8  else exit (bounds)
        v10: &list = check_form.float v7  else exit (list form)
        v11: address = load.list_header+16 v10
        v12: bool = compare.ne v6, v11
        guard v12  else exit (alias)
        v13: f64 = load.item.float v11, v9
        jump b3(0, v13)
    b3(v14: i48, v15: f64):  ; loop
        v16: bool = compare.lt v14, v4
        if v16 then b4 else b5
    b4():
        v17: i48 = refine v14
        v18: f64 = load.item.float v6, v17
        v19: i48 = add v14, 1
        jump b3(v19, v18)
    b5():
        store.item.float v11, v9, v15
        return nil
    ");
}

#[test]
fn a_throw_is_a_jump_to_its_handler() {
    let source = "
        fn positive(x) { if x < 0 { throw x } else { x } }
        fn f(x) { try { positive(x) + 1 } catch e { -e } }
        f(1)
        f(-1)
    ";
    assert_snapshot!(check("catch", source), @r"
    b0():
        v0: [any] = input.1
        v1: i48 = unbox v0  else exit (type)
        v2: bool = compare.lt v1, 0
        v3: i64 = sub 0, v1
        v4: i64 = add v1, 1
        v5: i64 = select v2, v3, v4
        jump b3(v5)
    b3(v6: i64):
        return box(v6)
    ");
}

#[test]
fn a_site_that_has_failed_keeps_its_fast_path() {
    let source = "
        fn f(a, b) { a ~/ b }
        f(6, 3)
        try { f(1, 0) } catch e {}
    ";
    assert_snapshot!(check("fallback", source), @r"
    b0():
        v0: [any] = input.1
        v1: [any] = input.2
        attempt b1 or else b2
    b1():
        v2: i48 = unbox v0  else give up
        v3: i48 = unbox v1  else give up
        v4: bool = compare.gt v3, 0
        v5: i48 = guard v3, v4  else give up
        v6: i48 = check_fits.not_negative v2  else give up
        v7: i48 = unsigned_div v6, v5
        jump b3(box(v7))
    b2():
        v8: [any] = call.binary v0, v1
        jump b3(v8)
    b3(v9: [any]):
        return v9
    ");
}

#[test]
fn a_short_repeated_list_is_one_allocation() {
    let source = "
        fn f(n) { ([nil] * 3, [0.5] * n) }
        f(2)
    ";
    assert_snapshot!(dump(source, &[]), @r"
    b0():
        v0: [any] = input.1
        v1: &list = allocate nil, nil, nil
        v2: i48 = unbox v0  else exit (type)
        v3: bool = compare.gt v2, 0
        v4: bool = compare.le v2, 30
        v5: bool = logic.bit_and v3, v4
        if v5 then b1 else b2
    b1():
        v6: &list = repeat.float 0.5, v2
        jump b3(v6)
    b2():
        v7: &list = allocate 0.5
        v8: [any] = call.binary box(v7), box(v2)
        v9: &list = unbox v8
        jump b3(v9)
    b3(v10: &list):
        v11: &tuple = allocate box(v1), box(v10)
        return box(v11)
    ");
}

#[test]
fn shapes_that_agree_are_tested_for_together() {
    let source = "
        class A { fn init() { this.x = 1 } }
        class B < A {}
        class C < A {}
        fn f(any) { any.x }
        for any in [A(), B(), C()] { f(any) }
    ";
    assert_snapshot!(dump(source, &[]), @r"
    b0():
        v0: [any] = input.1
        v1: &instance = unbox v0  else exit (type)
        v2: i48 = load.shape+4 v1
        v3: bool = compare.le v2, 63
        v4: i48 = and v2, 63
        v5: i48 = shr 42, v4
        v6: i48 = and v5, 1
        v7: bool = compare.ne v6, 0
        v8: bool = logic.bit_and v3, v7
        v9: &instance = guard v1, v8  else exit (shape)
        v10: [any] = load.field.x v9
        return v10
    ");
}
