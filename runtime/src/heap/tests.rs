//! The heap through the runtime's own API. These also run under a memory checker, so each makes
//! objects that own memory from the allocator: large buffers, big ints, classes, host functions.

use super::collect::Extent;
use crate::*;
use std::rc::Rc;

/// Beyond the largest cell.
const MANY: usize = 3000;

fn on_a_runtime(test: impl FnOnce(&Runtime) -> Result<()>) {
    let rt = Runtime::for_test();
    assert!(rt.enter(|| test(&rt).is_ok()).unwrap());
}

fn shown(rt: &Runtime, value: Value) -> String {
    ops::to_string(rt, value).ok().unwrap()
}

/// A host function, which holds a share of `witness` until it is finalised.
fn watched(rt: &Runtime, witness: &Rc<()>) -> Value {
    let witness = witness.clone();
    let count = move |_: &Runtime, _: &[Value]| Ok(Value::count(Rc::strong_count(&witness)));
    HostFunction::new(rt, "watched", Rc::new(count)).into()
}

#[test]
fn every_kind_of_object_survives_a_collection_at_each_allocation() {
    on_a_runtime(|rt| {
        rt.stress_collector();
        let (list, map) = (List::new(rt), Map::new(rt));
        for round in 0..20 {
            let big = Value::big(rt, IBig::from(round) << 200);
            let key = Tuple::new(rt, &[rt.string(&"é".repeat(round * 40))?, big])?;
            map.set(rt, key.into(), Value::int(rt, i64::MAX - round as i64))?;
            list.push(rt, VariableCell::new(rt, key.into()).into())?;
        }
        for (round, cell) in list.iter(rt).enumerate() {
            let key = cell.cast::<VariableCell>().unwrap().get();
            let &[text, big] = key.cast::<Tuple>().unwrap().items() else { panic!() };
            assert_eq!(shown(rt, text), "é".repeat(round * 40));
            assert_eq!(big.as_big(), Some(IBig::from(round) << 200));
            assert_eq!(map.get(rt, key)?.and_then(Value::as_int), Some(i64::MAX - round as i64));
        }
        assert!(rt.heap_stats().major_collections > 0);
        Ok(())
    });
}

#[test]
fn an_old_list_keeps_the_young_objects_that_it_is_given() {
    on_a_runtime(|rt| {
        let list = List::new(rt);
        for index in 0..MANY {
            list.push(rt, Value::big(rt, IBig::from(index) << 100))?;
            if index % 100 == 0 {
                rt.collect(Extent::Minor);
                list.set(rt, index / 2, Value::big(rt, IBig::from(index / 2) << 100))?;
            }
        }
        rt.collect(Extent::Minor);
        rt.collect(Extent::Major);
        assert!(list.iter(rt).zip(0..).all(|(it, n)| it.as_big() == Some(IBig::from(n) << 100)));
        Ok(())
    });
}

#[test]
fn a_large_map_keeps_its_order_through_removals_and_collections() {
    on_a_runtime(|rt| {
        let map = Map::new(rt);
        for index in 0..MANY {
            map.set(rt, rt.string(&format!("key {index}"))?, Value::count(index))?;
            if index % 3 == 2 {
                assert!(map.remove(rt, rt.string(&format!("key {}", index - 1))?)?.is_some());
            }
            if index % 500 == 0 {
                rt.collect(if index % 1000 == 0 { Extent::Major } else { Extent::Minor });
            }
        }
        let kept = (0..MANY).filter(|index| index % 3 != 1).map(|index| format!("key {index}"));
        assert!(map.iter().map(|(key, _)| shown(rt, key)).eq(kept));
        Ok(())
    });
}

#[test]
fn instances_outgrow_their_room_while_other_classes_die() {
    on_a_runtime(|rt| {
        let instance = Instance::new(rt, Class::new(rt, "Kept".into(), None, 1));
        for index in 0..100 {
            let name = rt.symbol(&format!("f{index}"));
            instance.set_field(rt, name, rt.string(&format!("text {index}"))?)?;
            let doomed = Class::new(rt, "Doomed".into(), None, 0);
            Instance::new(rt, doomed).set_field(rt, name, Value::NIL)?;
            rt.collect(if index % 10 == 0 { Extent::Major } else { Extent::Minor });
        }
        let texts = instance.fields(rt).into_iter().map(|(_, value)| shown(rt, value));
        assert!(texts.eq((0..100).map(|index| format!("text {index}"))));
        Ok(())
    });
}

#[test]
fn garbage_is_finalised_and_the_rest_goes_with_the_runtime() {
    let (garbage, rooted) = (Rc::new(()), Rc::new(()));
    on_a_runtime(|rt| {
        let roots: Vec<Rooted> = (0..100).map(|_| rt.root(watched(rt, &rooted))).collect();
        for _ in 0..100 {
            watched(rt, &garbage);
        }
        rt.collect(Extent::Major);
        // A stale word on the stack may keep a few.
        assert!(Rc::strong_count(&garbage) < 10);
        assert_eq!(ops::call(rt, roots[0].get(), &[])?, Value::count(101));
        Ok(())
    });
    assert_eq!([&garbage, &rooted].map(Rc::strong_count), [1, 1]);
}

#[test]
fn a_list_is_whole_after_it_was_refused_room() {
    on_a_runtime(|rt| {
        rt.set_memory_limit(1 << 20);
        let list = List::repeat(rt, &[Value::TRUE], MANY)?;
        let refusal = list.reserve(rt, 1 << 20).unwrap_err();
        assert!(!rt.take_failure(refusal).cause.can_be_caught());
        rt.interrupt().withdraw(StopReason::OutOfMemory);
        list.insert(rt, 0, Value::NIL)?;
        assert_eq!(list.iter(rt).filter(|&item| item == Value::TRUE).count(), MANY);
        Ok(())
    });
}

#[test]
fn a_value_survives_on_a_stack_that_has_been_left_for_another_runtime() {
    on_a_runtime(|first| {
        let big = Value::big(first, IBig::ONE << 300);
        on_a_runtime(|second| {
            first.enter(|| first.collect(Extent::Major)).unwrap();
            second.collect(Extent::Major);
            Ok(())
        });
        assert_eq!(big.as_big(), Some(IBig::ONE << 300));
        Ok(())
    });
}

#[test]
#[should_panic = "a method must be a function"]
fn an_int_cannot_be_a_method() {
    on_a_runtime(|rt| {
        Class::new(rt, "A".into(), None, 0).add_method(rt, rt.symbol("far"), Value::small(1 << 20));
        Ok(())
    });
}

#[test]
fn an_unrotated_field_keeps_an_object_alive() {
    on_a_runtime(|rt| {
        let instance = Instance::new(rt, Class::new(rt, "A".into(), None, 2));
        let [x, y, z] = ["x", "y", "z"].map(|name| rt.symbol(name));
        for (name, first) in [(x, Value::NIL), (y, Value::float(0.5)), (z, Value::small(0))] {
            instance.set_field(rt, name, first)?;
        }
        let slots = instance.shape().fields(rt);
        use FieldSlot::*;
        assert!(matches!(slots[..], [(_, Inline(_)), (_, UnrotatedInline(_)), (_, Overflow(_))]));
        assert_eq!(rt.field_layout(z), Some(FieldLayout::Unrotated));
        rt.stress_collector();
        for round in 0..50 {
            instance.set_field(rt, y, Value::big(rt, IBig::from(round) << 200))?;
            Value::big(rt, IBig::ONE << 300);
            rt.collect(Extent::Major);
            assert_eq!(instance.field(rt, y).unwrap().as_big(), Some(IBig::from(round) << 200));
        }
        Ok(())
    });
}

#[test]
fn an_unrotated_word_on_the_stack_is_a_root() {
    let witness = Rc::new(());
    on_a_runtime(|rt| {
        let mut words = [0; 100];
        for (index, word) in words.iter_mut().enumerate() {
            *word = watched(rt, &witness).to_unrotated().rotate_left(index as u32 % 2 * 16);
        }
        std::hint::black_box(&mut words);
        rt.collect(Extent::Major);
        assert_eq!(Rc::strong_count(&witness), 101);
        std::hint::black_box(&words);
        Ok(())
    });
}
