//! Changes of form. A store only ever widens a list, so each list pays for a few at most:
//!
//! ```text
//! Int32 ─▶ Int64 ─▶ Unsigned ─▶ Boxed ◀─ Bool
//!   └────────┴─▶ Numbers ─────────┘
//!        Float ─────┘
//! ```
//!
//! [`List::adapt`] also narrows, and rations its scans so that a list that goes back and forth does
//! not make a loop quadratic.
//!
//! All that can fail or collect comes first, and leaves the list in its old form. The items are
//! then rewritten where they are, in one pass that neither allocates nor polls.

use super::*;

/// What each call of [`List::adapt`] that is refused a scan earns towards one, in items.
pub(super) const CREDIT_PER_REFUSAL: usize = 8;

impl List {
    /// A shorter list is not looped over for long enough to pay for a change of form.
    pub const SHORTEST_ADAPTED: usize = 32;

    /// Gives a list whose form is [`Form::Empty`] its first. Any other list stays as it is.
    #[inline]
    pub fn start_as(self, form: Form) {
        if self.form() == Form::Empty {
            self.0.set_form(form as u8);
        }
    }

    /// Changes the form, if need be, to one that holds `value` too.
    #[inline(never)]
    pub fn make_room_for(self, rt: &Runtime, value: Value) -> Result<()> {
        if self.form().holds(value) {
            return Ok(());
        } else if self.is_empty() {
            self.label(Form::of(value));
            return Ok(());
        }
        let form = match (self.form(), Form::of(value)) {
            (Form::Int32, Form::Int64) => Form::Int64,
            (Form::Int32 | Form::Int64, Form::Unsigned) if !self.has_negative_ints() => {
                Form::Unsigned
            }
            _ if self.has_wide_ints() => return self.box_wide_ints(rt),
            (Form::Int32 | Form::Int64 | Form::Float, _) if Form::Numbers.holds(value) => {
                Form::Numbers
            }
            _ => Form::Boxed,
        };
        self.convert(rt, form).ok_or_else(|| rt.out_of_memory())
    }

    /// Tries to give a long list a form that code which expects `wanted` does better with, and
    /// says whether the form changed. Ints are widened to a wanted form. A boxed or mixed list that
    /// has become uniform is narrowed, wanted or not. This never fails, but it may collect.
    pub fn adapt(self, rt: &Runtime, wanted: Forms) -> bool {
        let before = self.form();
        if self.len() < List::SHORTEST_ADAPTED || wanted.has(before) {
            return false;
        }
        let has_paid = matches!(before, Form::Boxed | Form::Numbers);
        if has_paid && !self.narrow(rt, wanted) {
            return false;
        }
        let wider = match self.form() {
            form if wanted.has(form) => None,
            // This needs no scan, and what made the list narrow has paid for the pass.
            Form::Int32 if wanted.has(Form::Int64) => Some(Form::Int64),
            Form::Int32 | Form::Int64 if wanted.has(Form::Unsigned) => {
                let is_possible = !self.ends_in_negative_int()
                    && (has_paid || self.pay_for_scan(rt))
                    && !self.has_negative_ints();
                is_possible.then_some(Form::Unsigned)
            }
            _ => None,
        };
        // Asking first spares a full heap a collection at each call.
        if let Some(form) = wider
            && self.words_needed_for(form).is_none_or(|words| rt.has_room(words * 8))
        {
            self.convert(rt, form);
        }
        self.form() != before
    }

    /// For a boxed or mixed list.
    fn narrow(self, rt: &Runtime, wanted: Forms) -> bool {
        // Code for floats is easily made to take mixed numbers too, but ints would need their own.
        let wants_floats = self.form() == Form::Numbers && wanted.has(Form::Float);
        let is_narrower = |form| {
            form != Form::Boxed && form != self.form() && (form == Form::Float || !wants_floats)
        };
        let ends = [0, self.len() - 1].map(|index| self.get_quickly(index).unwrap_or(Value::NIL));
        if !is_narrower(Form::of_all(&ends)) || !self.pay_for_scan(rt) {
            return false;
        }
        // SAFETY: the slice is last used before the list changes.
        let form = match unsafe { self.items() } {
            Items::Boxed(items) => form_of_many(items.iter().copied()),
            Items::Numbers(items) => form_of_many(items.iter().map(|item| item.value())),
            _ => return false,
        };
        is_narrower(form) && self.convert(rt, form).is_some()
    }

    /// A list's first two scans are free: making it cost as much.
    fn pay_for_scan(self, rt: &Runtime) -> bool {
        for flag in [Header::SCANNED_ONCE, Header::SCANNED_TWICE] {
            if !self.0.has_flag(flag) {
                self.0.set_flag(flag);
                return true;
            }
        }
        let credit = rt.adapting_credit.get();
        let left = credit.checked_sub(self.len());
        rt.adapting_credit.set(left.unwrap_or(credit + CREDIT_PER_REFUSAL));
        left.is_some()
    }

    /// Whether the first or the last item is one. The list must have items.
    fn ends_in_negative_int(self) -> bool {
        // SAFETY: nothing else runs meanwhile.
        match unsafe { self.items() } {
            Items::Int32(items) => items[0] | items[items.len() - 1] < 0,
            Items::Int64(items) => items[0] | items[items.len() - 1] < 0,
            _ => false,
        }
    }

    /// For a list of raw ints.
    pub(super) fn has_negative_ints(self) -> bool {
        // SAFETY: nothing else runs meanwhile.
        match unsafe { self.items() } {
            Items::Int32(items) => items.iter().fold(0, |bits, item| bits | item) < 0,
            Items::Int64(items) => items.iter().fold(0, |bits, item| bits | item) < 0,
            _ => false,
        }
    }

    /// Whether making values of the items would allocate.
    pub(in crate::object) fn has_wide_ints(self) -> bool {
        // SAFETY: nothing else runs meanwhile.
        match unsafe { self.items() } {
            Items::Int64(items) => items.iter().any(|&item| Value::inline_int(item).is_none()),
            Items::Unsigned(items) => items.iter().any(|&item| item > Value::INLINE_MAX as u64),
            _ => false,
        }
    }

    /// The boxes are made in a list of their own, so that the collector never meets one that is
    /// half raw.
    #[cold]
    fn box_wide_ints(self, rt: &Runtime) -> Result<()> {
        let boxed = self.boxed_copy(rt)?;
        // SAFETY: both lists have as many items, of eight bytes each.
        unsafe { self.slice_mut::<u64>().copy_from_slice(boxed.slice_mut()) };
        self.label(Form::Boxed);
        self.write_barriers(rt, 0..self.len());
        Ok(())
    }

    /// The size of the buffer that the items need in `form`, unless they fit where they are.
    fn words_needed_for(self, form: Form) -> Option<usize> {
        let room = self.buffer()?.word() as usize * 8;
        let capacity = self.capacity().min(2 * self.len());
        (self.len() * form.item_bytes() > room).then(|| (capacity * form.item_bytes()).div_ceil(8))
    }

    /// `form` must hold every item, and no item may need a box. `None` if memory was refused.
    fn convert(self, rt: &Runtime, form: Form) -> Option<()> {
        if let Some(words) = self.words_needed_for(form) {
            self.grow_buffer(rt, words)?;
        }
        /// Gives each pair of forms a loop of its own.
        macro_rules! rewrite {
            ($($from:ident => $($to:ident)+;)+) => {
                match (self.form(), form) {
                    // These have the same bits.
                    (Form::Float, Form::Numbers)
                    | (Form::Numbers, Form::Float)
                    | (Form::Int64, Form::Unsigned) => {}
                    // SAFETY: the arm names the list's form, and there is room for the new one.
                    $($((Form::$from, Form::$to) => unsafe { self.rewrite(Form::$from, Form::$to) },)+)+
                    (from, to) => unreachable!("no list goes from {from:?} to {to:?}"),
                }
            };
        }
        rewrite! {
            Int32 => Int64 Unsigned Numbers Boxed;
            Int64 => Numbers Boxed;
            Unsigned => Boxed;
            Float => Boxed;
            Bool => Boxed;
            Numbers => Int32 Int64 Boxed;
            Boxed => Float Numbers Int32 Int64 Unsigned Bool;
        }
        self.label(form);
        Some(())
    }

    /// # Safety
    /// The items must be in the form `from`, and have room in the form `to`.
    #[inline(always)]
    unsafe fn rewrite(self, from: Form, to: Form) {
        /// Going through a copy of this many items lets the compiler use vectors.
        const RUN: usize = 64;
        let (start, len) = (self.start(), self.len());
        let mut copy = [0; RUN];
        for step in 0..len.div_ceil(RUN) {
            // Items that grow are moved last first, so that none is overwritten unread.
            let first = RUN
                * if to.item_bytes() > from.item_bytes() {
                    len.div_ceil(RUN) - 1 - step
                } else {
                    step
                };
            let run = &mut copy[..RUN.min(len - first)];
            // SAFETY: the run's items are still in their old form, and the new one holds them.
            unsafe {
                for (index, item) in run.iter_mut().enumerate() {
                    let raw = from
                        .decode_quickly(from.read(start, first + index))
                        .and_then(|it| to.encode(it));
                    *item = raw.unwrap_unchecked();
                }
                for (index, &item) in run.iter().enumerate() {
                    to.write(start, first + index, item);
                }
            }
        }
    }
}

/// [`Form::of_each`], with loops that have no branches for the two commonest answers.
fn form_of_many(values: impl Iterator<Item = Value> + Clone) -> Form {
    let first = values.clone().next().unwrap_or(Value::NIL);
    let half = Value::small(i32::MIN).bits().wrapping_neg();
    let is_int32 = |bits: u64| bits & !(Value::count(u32::MAX as usize).bits()) == 0;
    if first.as_float().is_some()
        && values.clone().fold(true, |all, value| all & value.as_float().is_some())
    {
        Form::Float
    } else if first.as_inline_int().is_some()
        && is_int32(values.clone().fold(0, |bits, value| bits | value.bits().wrapping_add(half)))
    {
        Form::Int32
    } else {
        Form::of_each(values)
    }
}
