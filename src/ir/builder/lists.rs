//! The items of lists, in each form that a site has seen.
//!
//! An access checks the list's form, and then reads or writes a raw item. Where lists have had to
//! change their form, a cold call of the runtime comes first and makes that change, so that no
//! exit is needed for it.

use super::arithmetic::Expected;
use super::*;
use crate::interp::lists::first_form;
use crate::ir::helpers::Helper;
use steelhead_runtime::{BinaryOp, Form, Forms, Header, List, ObjectKind};

pub(super) const LIST_LENGTH: Access = Access::word(Memory::ListHeader, List::LEN);
const LIST_FORM: Access =
    Access { memory: Memory::ListHeader, offset: Header::FORM as i32, format: Format::U8 };

/// Forms that share their code.
#[derive(Clone, Copy)]
pub(super) struct Group {
    accepted: Forms,
    /// The one whose way of reading and writing serves them all.
    form: Form,
}

/// What a site's code is made for.
struct Plan {
    forms: Forms,
    groups: Vec<Group>,
    adapts: bool,
}

/// Whether a list with no items passes the check of its form, whatever that is.
#[derive(Clone, Copy, PartialEq)]
enum IfEmpty {
    Pass,
    Check,
}

impl Builder<'_> {
    pub(super) fn new_list(&mut self, items: &[Id]) -> Option<Id> {
        let is_raw = |item: &Id| self.graph.kinds(*item).intersects(Kinds::NUMBER | Kinds::BOOL);
        let form = match items {
            [] => Form::Empty,
            _ if !items.iter().all(is_raw) => Form::Boxed,
            _ if self.may_specialise()? => self.instr().feedback.forms().joined(),
            _ => return Some(self.generic(items, Writes::Nothing, Kinds::LIST)),
        };
        let contents: Vec<Id> = items.iter().map(|&item| self.as_item(form, item)).collect();
        Some(self.allocate_list(form, &contents))
    }

    fn allocate_list(&mut self, form: Form, contents: &[Id]) -> Id {
        let capacity = List::capacity_for(contents.len());
        let list = Allocation {
            kind: ObjectKind::List,
            bytes: List::FIXED_BYTES + capacity * size_of::<Value>(),
            form: Some(form),
            word: capacity as u32,
            shape: None,
            fields: Vec::new(),
            first_offset: List::FIXED_BYTES,
        };
        let list = self.allocate(list, contents);
        self.private_objects.insert(list);
        list
    }

    /// `[x] * n`, for a literal that nothing has used. Emits nothing if it gives `None`.
    pub(super) fn repeat_literal(&mut self, literal: Id, (count, kinds): Expected) -> Option<Id> {
        let Op::Allocate(allocation) = self.graph[literal].op else { return None };
        let (form, items) =
            (self.graph.allocations[allocation as usize].form?, self.graph[literal].args.clone());
        if !self.rt.rules.repeats_lists || !self.private_objects.contains(&literal) {
            return None;
        } else if let Some(count) = self.graph.const_int(count) {
            let count = usize::try_from(count).ok()?;
            let is_short = (1..=List::MOST_INLINE_ITEMS).contains(&count.checked_mul(items.len())?);
            return is_short.then(|| self.allocate_list(form, &items.repeat(count)));
        } else if items.len() != 1 || !kinds.only(Kinds::I64) {
            return None;
        }
        let (count, mut arms) = (self.int(count, kinds), Vec::new());
        let some = self.compare_to(BinaryOp::Gt, count, 0);
        let few = self.compare_to(BinaryOp::Le, count, List::MOST_INLINE_ITEMS as i64);
        let (is_short, ty) = (self.logic(BinaryOp::BitAnd, some, few), Type::object(Kinds::LIST));
        self.arm(&mut arms, is_short, |this| {
            Some(this.emit_stoppable(Op::Repeat(form), &[items[0], count], ty))
        });
        self.last_arm(&mut arms, |this| {
            // Made anew, so that only this arm needs it.
            let literal = this.allocate_list(form, &items);
            let long = this.generic_binary(BinaryOp::Mul, literal, count, true);
            Some(this.trusted_object(long, Kinds::LIST))
        });
        self.join(arms)
    }

    /// Runs `read` on the list in each of its forms.
    pub(super) fn reading(
        &mut self,
        list: Id,
        mut read: impl FnMut(&mut Self, Id, Group) -> Id,
    ) -> Option<Id> {
        let plan = self.plan(None);
        self.adapt(list, &plan, None);
        self.by_form(list, &plan.groups, IfEmpty::Pass, |this, list, group| {
            Some(read(this, list, group))
        })
    }

    /// The list must be what the check of its form gave. It, or the index, must depend on the check
    /// that the index is in range, or the load could be moved above that.
    pub(super) fn raw_item(&mut self, list: Id, index: Id, Group { form, .. }: Group) -> Id {
        let ty = match form {
            Form::Float => Type::FLOAT,
            Form::Numbers => Type::tagged(Kinds::INLINE_INT | Kinds::FLOAT),
            Form::Int32 => Type::INLINE_INT,
            Form::Int64 => Type::INT,
            Form::Unsigned => Type::UNSIGNED,
            Form::Bool => Type::BOOL,
            Form::Boxed | Form::Empty => Type::tagged(Kinds::ANY - Kinds::UNSET),
        };
        let items = self.list_items(list);
        self.load(Access::item(form), &[items, index], ty)
    }

    /// The index must be known to be in range.
    pub(super) fn list_item(&mut self, list: Id, index: Id) -> Option<Id> {
        self.reading(list, |this, list, group| this.raw_item(list, index, group))
    }

    /// The index must be known to be in range.
    pub(super) fn set_list_item(&mut self, list: Id, index: Id, value: Id) -> Option<Id> {
        let plan = self.plan(Some(value));
        self.adapt(list, &plan, Some(value));
        self.by_form(list, &plan.groups, IfEmpty::Pass, |this, checked, group| {
            let item = this.item_for(checked, group, value, plan.groups.len());
            this.store_item(checked, index, group.form, item);
            Some(list)
        })
    }

    pub(super) fn push(&mut self, list: Id, value: Id) -> Option<Id> {
        let (plan, length) = (self.plan(Some(value)), self.length(list));
        let append = |this: &mut Self, list: Id, form: Form, item: Id| {
            this.emit_stoppable(Op::GrowList, &[list, length], Type::NOTHING);
            this.store_item(list, length, form, item);
            let one = this.graph.int(1);
            let longer = this.emit(Op::Int(IntOp::Add), &[length, one], Type::INLINE_INT);
            this.emit(Op::Store(LIST_LENGTH), &[list, longer], Type::NOTHING);
            Some(this.constant(Value::NIL))
        };
        if let (&[only], false) = (&plan.groups[..], plan.adapts)
            && only.form != Form::Numbers
        {
            // One test serves every push but a list's first.
            let item = self.as_item(only.form, value);
            let (found, mut arms) = (self.form_of(list), Vec::new());
            let is_ready = self.is_among_forms(found, only.accepted);
            self.arm(&mut arms, is_ready, |_| Some(list));
            self.last_arm(&mut arms, |this| {
                let is_new = this.compare_to(BinaryOp::Eq, found, Form::Empty as i64);
                this.guard(is_new, is_new, ExitReason::Form);
                Some(this.start_as(list, only.form))
            });
            self.join(arms)?;
            return append(self, list, only.form, item);
        }
        if let Some(first) = first_form(plan.forms) {
            let (found, mut arms) = (self.form_of(list), Vec::new());
            let is_new = self.compare_to(BinaryOp::Eq, found, Form::Empty as i64);
            let suits = self.suits(first, value);
            let starts = self.logic(BinaryOp::BitAnd, is_new, suits);
            self.arm(&mut arms, starts, |this| Some(this.start_as(list, first)));
            self.last_arm(&mut arms, |_| Some(list));
            self.join(arms)?;
        }
        self.adapt(list, &plan, Some(value));
        self.by_form(list, &plan.groups, IfEmpty::Check, |this, checked, group| {
            let item = this.item_for(checked, group, value, plan.groups.len());
            append(this, list, group.form, item)
        })
    }

    /// `stored` is what the site puts in the list, if anything.
    fn plan(&self, stored: Option<Id>) -> Plan {
        let feedback = &self.instr().feedback;
        let (mut forms, mut adapts) = (feedback.forms(), feedback.has(Seen::CHANGES_FORM));
        let likeliest = match forms.joined() {
            _ if forms.has(Form::Boxed) => forms,
            _ if forms.has(Form::Float) => forms & Forms::of(Form::Float).with(Form::Numbers),
            Form::Boxed | Form::Empty => forms,
            widest => widest.into(),
        };
        if (likeliest != forms || adapts) && self.guess() {
            (forms, adapts) = (likeliest, false);
        }
        let group = |form: Form| match form {
            Form::Float if forms.has(Form::Numbers) => None,
            Form::Numbers => Some(Group { accepted: Forms::of(form).with(Form::Float), form }),
            _ => Some(Group { accepted: form.into(), form }),
        };
        let can_hold = |group: &Group| {
            let possible = match group.form {
                Form::Boxed | Form::Empty => Kinds::ANY,
                Form::Float => Kinds::FLOAT,
                Form::Numbers => Kinds::FLOAT | Kinds::INLINE_INT,
                Form::Bool => Kinds::BOOL,
                Form::Int32 | Form::Int64 | Form::Unsigned => Kinds::INT,
            };
            stored.is_none_or(|value| self.graph.kinds(value).intersects(possible))
        };
        let mut groups: Vec<Group> = forms.iter().filter_map(group).filter(can_hold).collect();
        if groups.is_empty() {
            groups.push(Group { accepted: Form::Boxed.into(), form: Form::Boxed });
        }
        Plan { forms, groups, adapts }
    }

    /// Has the runtime change the list's form, if the plan allows for that and has no code for it.
    fn adapt(&mut self, list: Id, plan: &Plan, stored: Option<Id>) {
        if !plan.adapts {
            return;
        }
        let (found, mut is_ready) = (self.form_of(list), self.graph.bool(false));
        for &group in &plan.groups {
            let mut fits = self.is_among_forms(found, group.accepted);
            if let Some(value) = stored {
                let suits = self.suits_group(found, group, value);
                fits = self.logic(BinaryOp::BitAnd, fits, suits);
            }
            is_ready = self.logic(BinaryOp::BitOr, is_ready, fits);
        }
        let mut arms = Vec::new();
        self.arm(&mut arms, is_ready, |_| Some(list));
        self.last_arm(&mut arms, |this| {
            this.mark_cold();
            let stored = stored.unwrap_or_else(|| this.constant(Value::UNSET));
            let args = [list, this.graph.int(plan.forms.bits().into()), this.boxed(stored)];
            this.call_helper(Helper::Adapt, Writes::Collections, &args, Kinds::NIL);
            Some(list)
        });
        self.join(arms);
    }

    /// An arm for each group. `case` gets the checked list.
    fn by_form(
        &mut self,
        list: Id,
        groups: &[Group],
        if_empty: IfEmpty,
        mut case: impl FnMut(&mut Self, Id, Group) -> Option<Id>,
    ) -> Option<Id> {
        let (&last, others) = groups.split_last()?;
        let (ty, mut arms) = (self.graph[list].ty, Vec::new());
        for &group in others {
            let found = self.form_of(list);
            let matches = self.is_among_forms(found, group.accepted);
            self.arm(&mut arms, matches, |this| {
                let checked = this.emit(Op::Refine, &[list], ty);
                case(this, checked, group)
            });
        }
        self.last_arm(&mut arms, |this| {
            // Pinning keeps the check from being hoisted to where the other forms reach it.
            let list = if others.is_empty() { list } else { this.emit(Op::Refine, &[list], ty) };
            let checked = if if_empty == IfEmpty::Pass {
                this.emit_checked(Op::CheckForm(last.accepted), &[list], ty, ExitReason::Form)
            } else {
                let found = this.form_of(list);
                let matches = this.is_among_forms(found, last.accepted);
                this.guard(list, matches, ExitReason::Form)
            };
            case(this, checked, last)
        });
        self.join(arms)
    }

    fn form_of(&mut self, list: Id) -> Id {
        self.load(LIST_FORM, &[list], Type::INLINE_INT)
    }

    fn is_among_forms(&mut self, found: Id, forms: Forms) -> Id {
        let bits = i64::from(forms.bits());
        if bits.count_ones() == 1 {
            return self.compare_to(BinaryOp::Eq, found, bits);
        }
        let bits = self.graph.int(bits);
        let common = self.int_op(IntOp::And, found, bits);
        self.compare_to(BinaryOp::Ne, common, 0)
    }

    fn start_as(&mut self, list: Id, form: Form) -> Id {
        let form = self.graph.int(form as i64);
        self.emit(Op::Store(LIST_FORM), &[list, form], Type::NOTHING);
        list
    }

    fn suits(&mut self, form: Form, value: Id) -> Id {
        let value = self.boxed(value);
        self.emit(Op::Suits(form), &[value], Type::BOOL)
    }

    /// Whether a list of the group whose form is `found` can hold the value.
    fn suits_group(&mut self, found: Id, group: Group, value: Id) -> Id {
        if group.form != Form::Numbers {
            return self.suits(group.form, value);
        }
        let (is_float, is_int) =
            (self.is_kind(value, Kinds::FLOAT), self.is_kind(value, Kinds::INLINE_INT));
        let is_mixed = self.compare_to(BinaryOp::Eq, found, Form::Numbers as i64);
        let takes_int = self.logic(BinaryOp::BitAnd, is_int, is_mixed);
        self.logic(BinaryOp::BitOr, is_float, takes_int)
    }

    /// The value as the list keeps it, in one of `arms` arms.
    fn item_for(&mut self, list: Id, group: Group, mut value: Id, arms: usize) -> Id {
        let ty = self.graph[value].ty;
        if arms > 1 && group.form != Form::Boxed && self.graph.const_bits(value).is_none() {
            // What this arm checks need not hold in the others, so it must not be hoisted.
            value = self.emit(Op::Refine, &[value], ty);
        }
        if group.form != Form::Numbers {
            return self.as_item(group.form, value);
        } else if self.expected(value, Kinds::INLINE_INT | Kinds::FLOAT) == Kinds::FLOAT {
            let number = self.unbox(value, Type::FLOAT);
            return self.boxed(number);
        }
        let found = self.form_of(list);
        let suits = self.suits_group(found, group, value);
        self.guard(suits, suits, ExitReason::Form);
        self.boxed(value)
    }

    /// The value as a list of this form keeps it.
    fn as_item(&mut self, form: Form, value: Id) -> Id {
        match form {
            Form::Float => self.unbox(value, Type::FLOAT),
            Form::Bool => self.unbox(value, Type::BOOL),
            Form::Int64 => self.int(value, Kinds::I64),
            Form::Unsigned => self.unbox(value, Type::UNSIGNED),
            Form::Int32 => {
                let number = self.int(value, Kinds::INLINE_INT);
                let fits = Op::CheckFits(Fit::Int32);
                self.emit_checked(fits, &[number], Type::INLINE_INT, ExitReason::Form)
            }
            Form::Numbers => {
                let suits = self.suits(form, value);
                self.guard(suits, suits, ExitReason::Form);
                self.boxed(value)
            }
            Form::Boxed | Form::Empty => self.boxed(value),
        }
    }

    fn store_item(&mut self, list: Id, index: Id, form: Form, item: Id) {
        let items = self.list_items(list);
        if form == Form::Boxed {
            return self.store_value(Access::item(form), &[items, index], list, item);
        }
        self.emit(Op::Store(Access::item(form)), &[items, index, item], Type::NOTHING);
    }

    fn list_items(&mut self, list: Id) -> Id {
        self.load(Access::word(Memory::ListHeader, List::ITEMS), &[list], Type::RAW)
    }
}
