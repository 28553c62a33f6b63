//! What is done in line with keys, tuples, strings and random numbers.

use super::{RESHAPING, check, dump};
use insta::assert_snapshot;

#[test]
fn a_key_is_built_only_where_it_is_inserted() {
    let source = "
        fn f(tiles, x, y) { tiles[(x, y)] = tiles.get((x, y)); nil }
        f({}, 1, 2)
    ";
    assert_snapshot!(check("escape", source), @r"
    b0():
        v0: [any] = input.1
        v1: [any] = input.2
        v2: [any] = input.3
        v3: &map = unbox v0  else exit (type)
        v4: address = map_find_tuple v3, v1, v2  else exit (operand)
        v5: [any] = load.map_value v4
        v6: bool = compare.eq v5, unset
        v7: [any] = select v6, nil, v5
        v8: bool = compare.ne v4, <address>
        if v8 then b1 else b2
    b1():
        store.map_value v4, v7
        write_barrier v3, v7
        jump b3()
    b2():
        v9: &tuple = allocate v1, v2
        v10: [nil] = call.map_insert v3, box(v9), v7
        jump b3()
    b3():
        return nil
    ");
}

#[test]
fn a_float_key_cannot_fail() {
    let source = "
        fn f(seen, x) { x in seen }
        f({}, 0.5)
    ";
    assert_snapshot!(dump(source, &[]), @r"
    b0():
        v0: [any] = input.1
        v1: [any] = input.2
        v2: f64 = unbox v1  else exit (type)
        v3: &map = unbox v0  else exit (type)
        v4: address = map_find v3, box(v2)
        v5: bool = compare.ne v4, <address>
        return box(v5)
    ");
}

#[test]
fn every_draw_stays_in_its_loop() {
    let source = "
        fn f(n) {
            var total = 0
            for i = 0..n { random(); total = random_int(1, 7) * 2 }
            total
        }
        f(3)
    ";
    assert_snapshot!(dump(source, &RESHAPING), @r"
    b0():
        v0: [any] = input.1
        v1: i48 = unbox v0  else exit (type)
        jump b1(0, 0)
    b1(v2: i48, v3: i48):  ; loop
        v4: bool = compare.lt v3, v1
        if v4 then b2 else b3
    b2():
        v5: i64 = draw
        v6: i48 = draw 6
        v7: i48 = add v6, 1
        v8: i48 = mul v7, 2
        v9: i48 = add v3, 1
        jump b1(v8, v9)
    b3():
        return box(v2)
    ");
}

#[test]
fn a_new_tuple_is_compared_item_by_item() {
    let source = "
        fn f(place, x, y) { place == (x, y) }
        f((1, 2), 1, 2)
    ";
    assert_snapshot!(check("escape", source), @r"
    b0():
        v0: [any] = input.1
        v1: [any] = input.2
        v2: [any] = input.3
        v3: &tuple = unbox v0  else exit (type)
        v4: i48 = load.immutable+4 v3
        v5: bool = compare.ne v4, 2
        if v5 then b1 else b2
    b2():
        v6: &tuple = refine v3
        v7: [any] = load.immutable+8 v6, 0
        v8: i48 = order v7, v1
        v9: bool = compare.ne v8, 0
        if v9 then b3 else b4
    b1():
        jump b5(2)
    b3():
        jump b5(v8)
    b4():
        v10: [any] = load.immutable+8 v6, 1
        v11: i48 = order v10, v2
        jump b5(v11)
    b5(v12: i48):
        v13: bool = compare.ne v12, 2
        if v13 then b6 else b7
    b6():
        v14: bool = compare.eq v12, 0
        jump b8(v14)
    b7():
        v15: &tuple = allocate v1, v2
        v16: [bool] = call.equal box(v3), box(v15)
        v17: bool = unbox v16
        jump b8(v17)
    b8(v18: bool):
        return box(v18)
    ");
}

#[test]
fn two_tuples_need_a_call_only_if_their_order_is_unknown() {
    let source = "
        fn f(a, b) { compare(a, b) }
        f((1, 2), (1, 3))
    ";
    assert_snapshot!(dump(source, &[]), @r"
    b0():
        v0: [any] = input.1
        v1: [any] = input.2
        v2: &tuple = unbox v0  else exit (type)
        v3: &tuple = unbox v1  else exit (type)
        v4: i48 = order box(v2), box(v3)
        v5: bool = compare.ne v4, 2
        if v5 then b1 else b2
    b1():
        jump b3(v4)
    b2():
        v6: [int] = call.compare box(v2), box(v3)
        v7: i48 = unbox v6
        jump b3(v7)
    b3(v8: i48):
        return box(v8)
    ");
}

#[test]
fn an_ending_is_compared_as_one_word() {
    let source = r#"
        fn f(path) { path.ends_with(".png") }
        f("logo.png")
    "#;
    assert_snapshot!(dump(source, &[]), @r"
    b0():
        v0: [any] = input.1
        v1: &string = unbox v0  else exit (type)
        v2: address = load.immutable+16 v1
        v3: bool = compare.ne v2, <address>
        v4: i48 = load.immutable+8 v1
        v5: bool = compare.lt v4, 4
        if v5 then b1 else b2
    b2():
        if v3 then b3 else b4
    b1():
        jump b5(false)
    b3():
        v6: address = refine v2
        v7: i48 = sub v4, 8
        v8: address = advance v6, v7
        v9: i64 = load.immutable v8
        v10: i48 = word_shr v9, 32
        v11: bool = compare.eq v10, 1735290926
        jump b5(v11)
    b4():
        v12: [bool] = call.ends_with box(v1), box(<string>)
        v13: bool = unbox v12
        jump b5(v13)
    b5(v14: bool):
        return box(v14)
    ");
}

#[test]
fn a_short_string_is_searched_without_a_call() {
    let source = r#"
        fn f(path) { ".." in path }
        f("../logo.png")
    "#;
    assert_snapshot!(dump(source, &[]), @r"
    b0():
        v0: [any] = input.1
        v1: &string = unbox v0  else exit (type)
        v2: i48 = load.immutable+8 v1
        v3: bool = compare.le v2, 72
        if v3 then b1 else b2
    b1():
        v4: &string = refine v1
        v5: bool = has_bytes v4, 46, 46
        jump b3(v5)
    b2():
        v6: [bool] = call.contains box(<string>), v0
        v7: bool = unbox v6
        jump b3(v7)
    b3(v8: bool):
        return box(v8)
    ");
}
