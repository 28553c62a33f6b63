//! The passes for numeric loops.

use super::{check, check_with};
use insta::assert_snapshot;

#[test]
fn a_field_that_started_as_an_int_is_taken_for_a_float() {
    let source = "
        class Sum { fn init() { this.total = 0 } }
        fn f(sum, x) { sum.total += x; nil }
        var sum = Sum()
        for i = 0..2000 { f(sum, 0.5) }
    ";
    assert_snapshot!(check("fade", source), @r"
    b0():
        v0: [any] = input.1
        v1: [any] = input.2
        v2: &instance = unbox v0  else exit (type)
        v3: &instance = check_shape.1 v2  else exit (shape)
        v4: [any] = load.field.total v3
        v5: f64 = unbox v4  else exit (type)
        v6: f64 = unbox v1  else exit (type)
        v7: f64 = float.add v5, v6
        store.field.total v3, box(v7)
        return nil
    ");
}

#[test]
fn a_total_that_starts_as_an_int_gets_a_loop_for_floats() {
    let source = "
        fn f(n) {
            var total = 0
            while total < n { total += 0.5 }
            total
        }
        f(10.0)
    ";
    assert_snapshot!(check("version", source), @r"
    b0():
        v0: [any] = input.1
        v1: f64 = unbox v0  else exit (type)
        jump b4(box(0), 0, 0.0)
    b4(v2: [int|float], v3: i64, v4: f64):  ; loop
        v5: i48 = and v3, 15
        v6: bool = compare.lt v5, 2
        if v6 then b5 else b6
    b6():
        jump b1(v2, v4)
    b5():
        attempt b7 or else b8
    b8():
        jump b1(v2, v4)
    b7():
        v7: f64 = unbox v2  else give up
        jump b9(v7)
    b9(v8: f64):  ; loop
        attempt b10 or else b11
    b11():
        jump b1(box(v8), v8)
    b10():
        v9: bool = compare.lt v8, v1
        if v9 then b12 else b13
    b12():
        v10: f64 = float.add v8, 0.5
        jump b9(v10)
    b1(v11: [int|float], v12: f64):
        v13: bool = compare.lt v12, v1
        if v13 then b2 else b3
    b2():
        v14: f64 = float.add v12, 0.5
        v15: i64 = add v3, 1
        jump b4(box(v14), v15, v14)
    b3():
        jump b14(v11)
    b13():
        jump b14(box(v8))
    b14(v16: [int|float]):
        return v16
    ");
}

#[test]
fn a_masked_product_stays_in_a_word() {
    let source = "
        fn f(hash, byte) { ((hash ^ byte) * 0x100000001b3) & 0xffffffffffffffff }
        f(0xcbf29ce484222325, 97)
    ";
    assert_snapshot!(check("words", source), @r"
    b0():
        v0: [any] = input.1
        v1: [any] = input.2
        v2: u64 = unbox v0  else exit (type)
        v3: i48 = unbox v1  else exit (type)
        v4: i64 = reinterpret v2
        v5: i48 = check_fits.not_negative v3  else exit (operand)
        v6: i64 = xor v4, v5
        v7: i64 = mul v6, 1099511628211
        v8: u64 = reinterpret v7
        return box(v8)
    ");
}

#[test]
fn a_field_that_a_loop_updates_stays_in_a_register() {
    let source = "
        class Body { fn init() { this.x = 1.0 } }
        fn f(body) {
            while body.x < 100.0 { body.x *= 2.0 }
        }
        f(Body())
    ";
    assert_snapshot!(check("promote", source), @r"
    b0():
        v0: [any] = input.1
        v1: &instance = unbox v0  else exit (type)
        v2: &instance = check_shape.1 v1  else exit (shape)
        v3: [any] = load.field.x v2
        v4: f64 = unbox v3  else exit (loop entry)
        jump b1(v4)
    b1(v5: f64):  ; loop
        v6: bool = compare.lt v5, 100.0
        if v6 then b2 else b3
    b2():
        v7: f64 = float.mul v5, 2.0
        jump b1(v7)
    b3():
        store.field.x v2, box(v5)
        return nil
    ");
}

#[test]
fn a_modulus_that_a_loop_does_not_change_needs_no_division() {
    let source = "
        fn f(x, m) {
            while x != 1 { x = ((x & 0xffff) * 3) % m }
        }
        f(3, 101)
    ";
    assert_snapshot!(check("reciprocal", source), @r"
    b0():
        v0: [any] = input.1
        v1: [any] = input.2
        v2: i64 = unbox v0  else exit (loop entry)
        v3: i48 = unbox v1  else exit (type)
        v4: bool = compare.gt v3, 0
        v5: i48 = guard v3, v4  else exit (operand)
        v6: bool = compare.eq v5, 0
        v7: i64 = select v6, 1, v5
        v8: i64 = word_div -1, v7
        jump b1(v2)
    b1(v9: i64):  ; loop
        v10: bool = compare.ne v9, 1
        if v10 then b2 else b3
    b2():
        v11: i48 = and v9, 65535
        v12: i48 = mul v11, 3
        v13: i48 = check_fits.not_negative v12
        v14: i64 = word_mul_high v13, v8
        v15: i64 = mul v14, v5
        v16: i64 = sub v13, v15
        v17: u64 = reinterpret v16
        v18: u64 = reinterpret v5
        v19: bool = compare.ge v17, v18
        v20: i64 = sub v16, v5
        v21: i48 = select v19, v20, v16
        jump b1(v21)
    b3():
        return nil
    ");
}

#[test]
fn a_test_of_the_counter_is_left_out_away_from_the_border() {
    let source = "
        fn f(items) {
            for i = 0..len(items) { items[i] = items[max(i - 1, 0)] }
        }
        f([1.5] * 40)
    ";
    assert_snapshot!(check("split", source), @r"
    b0():
        v0: [any] = input.1
        v1: &list = unbox v0  else exit (type)
        v2: i48 = load.list_header+8 v1
        v3: &list = check_form.float v1  else exit (list form)
        v4: address = load.list_header+16 v3
        jump b4(0, 0)
    b4(v5: i48, v6: i64):  ; loop
        v7: i64 = and v6, 15
        v8: bool = compare.lt v7, 3
        if v8 then b6 else b5
    b5():
        jump b1(v5)
    b6():
        jump b7()
    b7():
        attempt b9 or else b10
    b9():
        v9: i64 = sub v2, v5
        v10: i64 = sub v9, 1
        v11: bool = compare.ge v10, 7
        guard v11  else give up
        v12: i64 = add v10, 1  else give up
        v13: i64 = sub v5, 1  else give up
        v14: i64 = sub 0, v13
        v15: i64 = sub v14, 1
        v16: i64 = sub v12, 1
        v17: u64 = reinterpret v15
        v18: u64 = reinterpret v16
        v19: bool = compare.lt v17, v18
        v20: i64 = add v15, 1
        v21: i64 = select v19, v20, v12
        v22: bool = compare.ge v21, 8
        guard v22  else give up
        v23: bool = compare.lt v5, v2
        guard v23  else give up
        v24: i64 = sub v21, 1
        v25: i64 = add v5, v24  else give up
        v26: bool = compare.lt v25, v2
        guard v26  else give up
        v27: bool = compare.gt 0, v13
        v28: i64 = sub v25, 1  else give up
        v29: bool = compare.gt 0, v28
        v30: bool = compare.eq v27, v29
        guard v30  else give up
        v31: bool = compare.eq v27, false
        guard v31  else give up
        v32: i64 = select v27, 0, v13
        v33: i64 = sub v32, v13
        v34: i48 = add v5, v21
        jump b8(v5)
    b8(v35: i48):  ; loop
        attempt b11 or else b12
    b12():
        jump b1(v35)
    b11():
        jump b13()
    b13():
        v36: i48 = sub v35, 1
        v37: i64 = add v36, v33
        v38: i48 = check_bounds v37, v2  else give up
        v39: f64 = load.item.float v4, v38
        v40: i48 = refine v35
        store.item.float v4, v40, v39
        v41: i48 = add v35, 1
        v42: bool = compare.ne v41, v34
        if v42 then b14 else b15
    b14():
        jump b8(v41)
    b15():
        jump b1(v41)
    b10():
        jump b1(v5)
    b1(v43: i48):
        v44: bool = compare.lt v43, v2
        if v44 then b2 else b3
    b2():
        v45: i48 = sub v43, 1
        v46: bool = compare.gt 0, v45
        v47: i48 = select v46, 0, v45
        v48: i48 = check_bounds v47, v2  else exit (bounds)
        v49: f64 = load.item.float v4, v48
        v50: i48 = refine v43
        store.item.float v4, v50, v49
        v51: i48 = add v43, 1
        v52: i64 = add v6, 1
        jump b4(v51, v52)
    b3():
        return nil
    ");
}

#[test]
fn bounds_are_checked_before_the_loop() {
    let source = "
        fn f(items, n, row) {
            for i = 0..n { items[row + i] = 0.5 }
        }
        f([1.5] * 40, 20, 20)
    ";
    assert_snapshot!(check("induction", source), @r"
    b0():
        v0: [any] = input.1
        v1: [any] = input.2
        v2: [any] = input.3
        v3: i48 = unbox v1  else exit (type)
        v4: i48 = unbox v2  else exit (type)
        v5: &list = unbox v0  else exit (type)
        v6: i48 = load.list_header+8 v5
        v7: &list = check_form.float v5  else exit (list form)
        v8: address = load.list_header+16 v7
        jump b4()
    b4():
        attempt b6 or else b7
    b6():
        v9: i64 = sub v3, 1
        v10: bool = compare.ge v9, 7
        guard v10  else give up
        v11: i64 = add v9, 1  else give up
        v12: bool = compare.lt 0, v3
        guard v12  else give up
        v13: i64 = sub v11, 1
        v14: bool = compare.lt v13, v3
        guard v14  else give up
        v15: i64 = check_bounds v4, v6  else give up
        v16: i64 = add v4, v13  else give up
        v17: i64 = check_bounds v16, v6  else give up
        v18: address = advance v8, v4
        jump b5(0)
    b5(v19: i48):  ; loop
        attempt b8 or else b9
    b9():
        jump b1(v19)
    b8():
        jump b10()
    b10():
        store.item.float v18, v19, 0.5
        v20: i48 = add v19, 1
        v21: bool = compare.ne v20, v11
        if v21 then b11 else b12
    b11():
        jump b5(v20)
    b12():
        jump b1(v20)
    b7():
        jump b1(0)
    b1(v22: i48):  ; loop
        v23: bool = compare.lt v22, v3
        if v23 then b2 else b3
    b2():
        v24: i64 = add v4, v22
        v25: i48 = check_bounds v24, v6  else exit (bounds)
        store.item.float v8, v25, 0.5
        v26: i48 = add v22, 1
        jump b1(v26)
    b3():
        return nil
    ");
}

#[test]
fn a_short_loop_of_a_known_length_is_no_loop() {
    let source = "
        fn f(x) {
            for i = 0..3 { x = x * x }
            x
        }
        f(1.5)
    ";
    assert_snapshot!(check("unroll", source), @r"
    b0():
        v0: [any] = input.1
        v1: f64 = unbox v0  else exit (type)
        v2: f64 = float.mul v1, v1
        v3: f64 = float.mul v2, v2
        v4: f64 = float.mul v3, v3
        return box(v4)
    ");
}

#[test]
fn rounds_run_in_the_lanes_of_vectors() {
    let source = "
        fn f(items) {
            for i = 0..len(items) { items[i] *= 2.0 }
        }
        f([1.5] * 40)
    ";
    assert_snapshot!(check_with(&["induction", "unroll"], "vectorise", source), @r"
    b0():
        v0: [any] = input.1
        v1: &list = unbox v0  else exit (type)
        v2: i48 = load.list_header+8 v1
        v3: &list = check_form.float v1  else exit (list form)
        v4: address = load.list_header+16 v3
        jump b4()
    b4():
        attempt b6 or else b7
    b6():
        v5: i64 = sub v2, 1
        v6: bool = compare.ge v5, 7
        guard v6  else give up
        v7: i64 = add v5, 1  else give up
        v8: i64 = and v7, -8
        v9: bool = compare.lt 0, v2
        guard v9  else give up
        v10: i64 = sub v8, 1
        v11: bool = compare.lt v10, v2
        guard v11  else give up
        v12: i48 = check_bounds 0, v2  else give up
        v13: i48 = check_bounds v10, v2  else give up
        v14: f64x2 = vector.pack 2.0
        jump b5(0)
    b5(v15: i64):  ; loop
        attempt b8 or else b9
    b9():
        jump b1(v15)
    b8():
        v16: f64x2 = load.item.float v4, v15
        v17: f64x2 = vector.mul v16, v14
        v18: f64x2 = load.item.float+16 v4, v15
        v19: f64x2 = vector.mul v18, v14
        v20: f64x2 = load.item.float+32 v4, v15
        v21: f64x2 = vector.mul v20, v14
        v22: f64x2 = load.item.float+48 v4, v15
        v23: f64x2 = vector.mul v22, v14
        store.item.float v4, v15, v17
        store.item.float+16 v4, v15, v19
        store.item.float+32 v4, v15, v21
        store.item.float+48 v4, v15, v23
        v24: i64 = add v15, 8
        v25: bool = compare.ne v24, v8
        if v25 then b10 else b11
    b10():
        jump b5(v24)
    b11():
        jump b1(v8)
    b7():
        jump b1(0)
    b1(v26: i48):  ; loop
        v27: bool = compare.lt v26, v2
        if v27 then b2 else b3
    b2():
        v28: i48 = refine v26
        v29: f64 = load.item.float v4, v28
        v30: f64 = float.mul v29, 2.0
        store.item.float v4, v28, v30
        v31: i48 = add v26, 1
        jump b1(v31)
    b3():
        return nil
    ");
}

#[test]
fn the_sums_of_an_outer_loop_run_side_by_side() {
    let source = "
        fn f(items) {
            var total = 0.0
            for j = 0..32 {
                var sum = 0.0
                for k = 0..32 { sum += items[j + k] }
                total += sum
            }
            total
        }
        f([1.5] * 64)
    ";
    let ir = check_with(&["induction", "unroll", "vectorise"], "interleave", source);
    let blocks = &ir[ir.find("\nb22(").unwrap()..ir.find("\nb21(").unwrap()];
    assert_snapshot!(blocks.trim(), @r"
    b22(v15: f64x2, v16: f64x2, v17: f64x2, v18: f64x2, v19: i48):  ; loop
        v20: f64 = vector.lane.0 v15
        v21: f64 = vector.lane.1 v15
        v22: f64 = vector.lane.0 v16
        v23: f64 = vector.lane.1 v16
        v24: f64 = vector.lane.0 v17
        v25: f64 = vector.lane.1 v17
        v26: f64 = vector.lane.0 v18
        v27: f64 = vector.lane.1 v18
        v28: bool = compare.lt v19, 32
        if v28 then b23 else b21
    b23():
        v29: i48 = add v7, v19
        v30: i48 = add v14, v19
        v31: i48 = check_bounds v29, v2  else give up
        v32: i48 = check_bounds v30, v2  else give up
        v33: f64x2 = load.item.float v4, v31
        v34: f64x2 = load.item.float+16 v4, v31
        v35: f64x2 = load.item.float+32 v4, v31
        v36: f64x2 = load.item.float+48 v4, v31
        v37: f64x2 = vector.add v15, v33
        v38: f64x2 = vector.add v16, v34
        v39: f64x2 = vector.add v17, v35
        v40: f64x2 = vector.add v18, v36
        v41: i48 = add v19, 1
        jump b22(v37, v38, v39, v40, v41)
    ");
}

#[test]
fn a_loop_has_its_test_at_the_bottom() {
    let source = "
        fn f(x) {
            while x < 100.0 { x *= 2.0 }
            x
        }
        f(1.0)
    ";
    assert_snapshot!(check("rotate", source), @r"
    b0():
        v0: [any] = input.1
        v1: f64 = unbox v0  else exit (loop entry)
        jump b1(v1)
    b1(v2: f64):
        v3: bool = compare.lt v2, 100.0
        if v3 then b4 else b5
    b4():
        jump b2(v2)
    b5():
        jump b3(v2)
    b2(v4: f64):  ; loop
        v5: f64 = float.mul v4, 2.0
        v6: bool = compare.lt v5, 100.0
        if v6 then b6 else b7
    b6():
        jump b2(v5)
    b7():
        jump b3(v5)
    b3(v7: f64):
        return box(v7)
    ");
}

#[test]
fn a_loop_has_its_own_copies_of_what_goes_in_and_out() {
    let source = "
        fn f(x, factor) {
            while x < 100.0 { x *= factor }
            x
        }
        f(1.0, 2.0)
    ";
    assert_snapshot!(check("isolate", source), @r"
    b0():
        v0: [any] = input.1
        v1: [any] = input.2
        v2: f64 = unbox v0  else exit (loop entry)
        v3: f64 = unbox v1  else exit (type)
        v4: f64 = copy v2
        v5: f64 = copy 100.0
        v6: f64 = copy v3
        jump b1(v4)
    b1(v7: f64):  ; loop
        v8: bool = compare.lt v7, v5
        if v8 then b2 else b3
    b2():
        v9: f64 = float.mul v7, v6
        jump b1(v9)
    b3():
        v10: f64 = copy v7
        return box(v10)
    ");
}
