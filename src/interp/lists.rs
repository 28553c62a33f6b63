//! What a site records about the forms of its lists, and how it keeps those few.
//!
//! A site's code has a path for each form that it has seen, and loops are fast only with one. So a
//! site that meets a long list of a new form first tries to change the list: to narrow it if it has
//! become uniform, or to widen its ints to those that the site has seen. If that happens again and
//! again, native code learns to do the same.

use crate::bytecode::{Feedback, Seen};
use steelhead_runtime::{Form, Forms, Items, List, Number, Result, Runtime, Value};

/// Gives the list one of the `known` forms if it can, and one that holds the item if there is one.
pub fn adapt(rt: &Runtime, list: List, known: Forms, item: Option<Value>) -> Result<()> {
    let Some(item) = item else {
        list.adapt(rt, known);
        return Ok(());
    };
    if list.form() == Form::Empty
        && let Some(form) = first_form(known).filter(|form| form.holds(item))
    {
        list.start_as(form);
    }
    list.adapt(rt, known);
    list.make_room_for(rt, item)
}

/// What an empty list becomes at a site that has pushed onto lists of these forms.
pub fn first_form(known: Forms) -> Option<Form> {
    let widest = known.joined();
    // A site that has met a list of mixed numbers need not make all its lists so.
    let first = if widest == Form::Numbers { Form::Float } else { widest };
    Some(first).filter(|&form| form != Form::Empty && known.has(form))
}

/// Before an item is read, by code that may change the list's form.
#[inline]
pub fn prepare_to_read(rt: &Runtime, feedback: &Feedback, sequence: Value) {
    let known = feedback.forms();
    if let Some(list) = sequence.cast::<List>()
        && !known.has(list.form())
        && list.adapt(rt, known)
        && !known.is_empty()
    {
        feedback.note(Seen::CHANGES_FORM);
    }
}

/// Before an item is stored or pushed.
#[inline]
pub fn prepare_to_write(rt: &Runtime, feedback: &Feedback, list: List, item: Value) -> Result<()> {
    let (known, before) = (feedback.forms(), list.form());
    if known.has(before) && before.holds(item) {
        return Ok(());
    }
    adapt(rt, list, known, Some(item))?;
    let is_usual_start = before == Form::Empty && first_form(known) == Some(list.form());
    if list.form() != before && !known.is_empty() && !is_usual_start {
        feedback.note(Seen::CHANGES_FORM);
    }
    saw_form(feedback, list);
    Ok(())
}

/// Unlike the built-in, this starts a list in the form that native code would give it.
#[inline(never)]
pub fn push(rt: &Runtime, feedback: &Feedback, list: List, item: Value) -> Result<Value> {
    prepare_to_write(rt, feedback, list, item)?;
    list.append(rt, item).map(|()| Value::NIL)
}

/// Records the form of a list whose item is read.
#[inline]
pub fn saw_list(feedback: &Feedback, sequence: Value) {
    if let Some(list) = sequence.cast::<List>().filter(|list| !list.is_empty()) {
        saw_form(feedback, list);
    }
}

#[inline]
fn saw_form(feedback: &Feedback, list: List) {
    let (known, form) = (feedback.forms(), list.form());
    if known.has(form) {
        return;
    }
    let mut forms = known.with(form);
    let narrower = match form {
        Form::Int64 => Forms::of(Form::Int32),
        Form::Unsigned => Forms::of(Form::Int32).with(Form::Int64),
        _ => Forms::NONE,
    };
    if list.len() >= List::SHORTEST_ADAPTED && !(known & narrower).is_empty() {
        forms = forms - narrower;
        feedback.note(Seen::CHANGES_FORM);
    }
    if alternates(list) {
        feedback.note(Seen::ALTERNATES);
    }
    // Code for mixed numbers does for floats too, which is what such a list tends to become.
    feedback.set_forms(if form == Form::Numbers { forms.with(Form::Float) } else { forms });
}

/// Whether ints and floats take turns in the middle of the list. They do not in a table that has
/// ints only at its border, or where it has not been filled yet.
fn alternates(list: List) -> bool {
    const SAMPLE: usize = 32;
    const FEWEST_TURNS: usize = 6;
    // SAFETY: nothing here changes the list.
    let Items::Numbers(items) = (unsafe { list.items() }) else { return false };
    let is_int = |item: &Number| item.value().as_inline_int().is_some();
    let pairs = items[items.len().saturating_sub(SAMPLE) / 2..].windows(2).take(SAMPLE);
    pairs.filter(|pair| is_int(&pair[0]) != is_int(&pair[1])).count() >= FEWEST_TURNS
}

/// All the lists of one literal get one form, which is widened until it has held all their items.
#[inline(never)]
pub fn literal(rt: &Runtime, feedback: &Feedback, items: &[Value]) -> Result<Value> {
    let known = feedback.forms().joined();
    let holds_all = |form: Form| items.iter().all(|&item| form.holds(item));
    if items.is_empty() {
        return Ok(List::new(rt).into());
    }
    let form = match known {
        Form::Boxed => known,
        _ if known != Form::Empty && holds_all(known) => known,
        _ => Some(known.join(Form::of_all(items)))
            .filter(|&form| holds_all(form))
            .unwrap_or(Form::Boxed),
    };
    feedback.set_forms(form.into());
    List::literal(rt, form, items).map(Value::from)
}
