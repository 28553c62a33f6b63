//! The forms of lists: which one a list takes, and that its items survive each change.

use super::convert::CREDIT_PER_REFUSAL;
use crate::*;
use Form::*;

/// Lengths that are inline, in a small buffer and in a large one.
const LENGTHS: [usize; 3] = [3, 40, 9000];

fn on_a_runtime(test: impl FnOnce(&Runtime) -> Result<()>) {
    let rt = Runtime::for_test();
    assert!(rt.enter(|| test(&rt).is_ok()).unwrap());
}

/// A value, named by its text.
fn value(rt: &Runtime, text: &str) -> Value {
    match text {
        "nil" => Value::NIL,
        "true" => Value::TRUE,
        _ if let Ok(int) = text.parse() => Value::big(rt, int),
        _ => Value::float(text.parse().unwrap()),
    }
}

fn filled(rt: &Runtime, text: &str, len: usize) -> Result<List> {
    List::from_slice(rt, &[value(rt, text)])?.repeated(rt, len)
}

fn texts(rt: &Runtime, list: List) -> Vec<String> {
    list.iter(rt).map(|item| format!("{item:?}")).collect()
}

const PAST_32: &str = "4294967296";
const WIDE: &str = "4611686018427387904";
const WORD: &str = "18446744073709551615";

/// What a list is full of, what is added, and the form that results.
const WIDENINGS: &[(&str, &str, Form)] = &[
    ("-1", "2", Int32),
    ("-1", WIDE, Int64),
    ("1", WORD, Unsigned),
    ("-1", WORD, Boxed),
    ("-1", "-0.0", Numbers),
    ("0", "true", Boxed),
    (PAST_32, "NaN", Numbers),
    (PAST_32, "nil", Boxed),
    (WIDE, "0.5", Boxed),
    (WIDE, WORD, Unsigned),
    (WORD, "0", Unsigned),
    (WORD, "-1", Boxed),
    (WORD, "18446744073709551616", Boxed),
    ("-0.0", "NaN", Float),
    ("NaN", "0", Numbers),
    ("0.0", WIDE, Boxed),
    ("true", "1", Boxed),
    ("nil", "1", Boxed),
];

#[test]
fn a_store_or_a_push_widens_just_enough_and_keeps_the_items() {
    on_a_runtime(|rt| {
        for len in LENGTHS {
            for &(old, new, form) in WIDENINGS {
                let mut expected = vec![old; len];
                let (stored, pushed) = (filled(rt, old, len)?, filled(rt, old, len - 1)?);
                assert!(stored.set(rt, len - 1, value(rt, new))?);
                pushed.push(rt, value(rt, new))?;
                expected[len - 1] = new;
                let literal = ops::to_list(rt, Tuple::from_list(rt, pushed)?.into())?;
                for list in [stored, pushed, literal] {
                    assert_eq!(list.form(), form, "{old} and {new}");
                    assert_eq!(texts(rt, list), expected);
                }
            }
        }
        Ok(())
    });
}

#[test]
fn wide_ints_are_boxed_while_the_collector_runs() {
    on_a_runtime(|rt| {
        rt.stress_collector();
        for len in [3, 40] {
            let list = filled(rt, WORD, len)?;
            list.push(rt, Value::NIL)?;
            filled(rt, WIDE, len)?.boxed_copy(rt)?;
            assert_eq!(texts(rt, list)[..len], vec![WORD; len]);
        }
        Ok(())
    });
}

#[test]
fn an_emptied_list_takes_the_next_form_with_the_room_that_it_has() {
    on_a_runtime(|rt| {
        let list = filled(rt, "true", 800)?;
        list.truncate(0);
        list.push(rt, Value::float(0.5))?;
        assert_eq!((list.form(), list.capacity()), (Float, 100));
        assert_eq!(list.buffer().map(Object::kind), Some(ObjectKind::Bytes));
        list.push(rt, Value::NIL)?;
        assert_eq!(list.buffer().map(Object::kind), Some(ObjectKind::Values));
        Ok(())
    });
}

#[test]
fn a_list_keeps_its_form_when_it_is_refused_room_for_a_wider_one() {
    for (text, len, form) in
        [("7", 500_000, Int32), ("true", 500_000, Bool), (WIDE, 250_000, Int64)]
    {
        on_a_runtime(|rt| {
            rt.set_memory_limit(3 << 20);
            let list = filled(rt, text, len)?;
            if form == Int32 {
                assert!(!list.adapt(rt, Int64.into()));
                assert!(rt.poll().is_ok());
            }
            let refusal = list.set(rt, 0, Value::NIL).unwrap_err();
            rt.take_failure(refusal);
            rt.interrupt().withdraw(StopReason::OutOfMemory);
            assert_eq!((list.form(), list.len()), (form, len));
            assert_eq!(format!("{:?}", list.get(rt, len - 1).unwrap()), text);
            Ok(())
        });
    }
}

#[test]
fn adapting_narrows_what_is_uniform_and_widens_to_what_is_wanted() {
    on_a_runtime(|rt| {
        for (text, wanted, form) in [
            ("-0.0", Int32, Float),
            ("-1", Float, Int32),
            ("-1", Int64, Int64),
            ("-1", Unsigned, Int32),
            ("1", Unsigned, Unsigned),
            (WIDE, Int32, Int64),
            (WORD, Int64, Unsigned),
            ("true", Float, Bool),
            ("nil", Float, Boxed),
            ("1", Boxed, Boxed),
        ] {
            for len in LENGTHS {
                let list = filled(rt, text, len)?.boxed_copy(rt)?;
                let form = if len < List::SHORTEST_ADAPTED { Boxed } else { form };
                assert_eq!(list.adapt(rt, wanted.into()), form != Boxed);
                assert_eq!(list.form(), form);
                assert_eq!(texts(rt, list), vec![text; len]);
            }
        }
        let list = filled(rt, "0", 40)?;
        for index in 0..40 {
            list.set(rt, index, Value::float(0.5))?;
        }
        assert_eq!(list.form(), Numbers);
        assert!(list.adapt(rt, Float.into()) && list.form() == Float);
        Ok(())
    });
}

#[test]
fn a_list_that_keeps_changing_form_is_seldom_scanned() {
    const LEN: usize = 1000;
    const ROUNDS: usize = 10_000;
    on_a_runtime(|rt| {
        let (list, mut scans) = (filled(rt, "0.5", LEN)?, 0);
        for _ in 0..ROUNDS {
            list.set(rt, LEN / 2, Value::NIL)?;
            list.set(rt, LEN / 2, Value::float(0.5))?;
            scans += usize::from(list.adapt(rt, Float.into()));
        }
        assert!((3..=2 + ROUNDS * CREDIT_PER_REFUSAL / LEN).contains(&scans), "{scans}");
        Ok(())
    });
}

#[test]
fn an_exit_packs_a_list_by_its_form() {
    on_a_runtime(|rt| {
        for (form, raw, expected) in
            [(Int32, [u64::MAX, 2], ["-1", "2"]), (Bool, [1, 0], ["true", "false"])]
        {
            let (first, kind) = (List::FIXED_BYTES, ObjectKind::List);
            // SAFETY: these are two items of the form, with room for two.
            let object = unsafe { rt.assemble(kind, 2, form as u8, first + 16, first, &raw) };
            assert_eq!(texts(rt, List::from_object(object).unwrap()), expected);
        }
        Ok(())
    });
}

#[test]
fn sets_of_forms_join_and_print() {
    let both = Forms::of(Float).with(Numbers);
    assert_eq!(format!("{both:?}"), "float|numbers");
    assert_eq!(both.with(Int32).joined(), Numbers);
    assert_eq!(both.with(Int64).joined(), Boxed);
    assert_eq!((both - both).joined(), Empty);
}
