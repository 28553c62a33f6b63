//! Lists, tuples, strings and ranges: making, indexing, unpacking and iterating.

use super::arithmetic::Expected;
use super::lists::LIST_LENGTH;
use super::*;
use crate::bytecode::Jump;
use crate::ir::helpers::Helper;
use steelhead_runtime::{BinaryOp, Header, ObjectKind, Range, Str, Tuple, ops};

const TUPLE_ITEM: Access = Access::word(Memory::Immutable, Tuple::FIXED_BYTES);

const SEQUENCES: [Kinds; 4] = [Kinds::LIST, Kinds::TUPLE, Kinds::STRING, Kinds::RANGE];
const LIST_AND_INDEX: (Kinds, Kinds) = (Kinds::LIST, Kinds::INLINE_INT);

impl Builder<'_> {
    pub(super) fn new_tuple(&mut self, items: &[Id]) -> Id {
        let items = self.all_boxed(items);
        self.allocate_plain(ObjectKind::Tuple, items.len(), Tuple::FIXED_BYTES, &items)
    }

    /// Of an object of one kind that has a length.
    pub(super) fn length(&mut self, object: Id) -> Id {
        let kind = self.graph.kinds(object);
        let fixed = self
            .constant_value(object)
            .filter(|value| !value.is(Kinds::LIST | Kinds::MAP))
            .and_then(ops::length);
        let access = match (fixed, kind) {
            (Some(length), _) => return self.graph.int(length as i64),
            (_, Kinds::LIST) => LIST_LENGTH,
            (_, Kinds::STRING) => Access::u32(Memory::Immutable, Str::CHARS),
            (_, Kinds::RANGE) => Access::word(Memory::Immutable, Range::LEN),
            (_, Kinds::MAP) => Access::u32(Memory::Map, Header::WORD),
            _ => Access::u32(Memory::Immutable, Header::WORD),
        };
        self.load(access, &[object], Type::INLINE_INT)
    }

    /// A sequence whose items can be read inline: a string must be ASCII.
    pub(super) fn sequence(&mut self, value: Id, kind: Kinds) -> Id {
        let object = self.object(value, kind);
        if kind != Kinds::STRING
            || self.constant_value(object).and_then(Value::cast::<Str>).is_some_and(Str::is_ascii)
        {
            return object;
        }
        let (chars, bytes) = (self.length(object), self.byte_length(object));
        let is_ascii = self.compare(BinaryOp::Eq, chars, bytes);
        self.guard(object, is_ascii, ExitReason::Operand)
    }

    /// The index must be known to be in range.
    fn any_item(&mut self, sequence: Id, index: Id) -> Option<Id> {
        match self.graph.kinds(sequence) {
            Kinds::LIST => self.list_item(sequence, index),
            _ => Some(self.item(sequence, index)),
        }
    }

    /// Of a sequence that is not a list. The index must be known to be in range.
    pub(super) fn item(&mut self, sequence: Id, index: Id) -> Id {
        match self.graph.kinds(sequence) {
            Kinds::STRING => {
                let code = self.byte(sequence, index);
                self.graph.ascii_string(code)
            }
            Kinds::RANGE => {
                let [start, step] = [Range::START, Range::STEP].map(|offset| {
                    self.load(Access::word(Memory::Immutable, offset), &[sequence], Type::INT)
                });
                let step = self.usual_step(step);
                let distance = self.int_op(IntOp::Mul, index, step);
                self.int_op(IntOp::Add, distance, start)
            }
            _ => {
                let known = self
                    .constant_value(sequence)
                    .and_then(Value::cast::<Tuple>)
                    .zip(self.graph.const_int(index));
                match known.and_then(|(tuple, index)| tuple.items().get(index as usize).copied()) {
                    Some(item) => self.constant(item),
                    None => self.load_value(TUPLE_ITEM, &[sequence, index]),
                }
            }
        }
    }

    /// A loop whose ranges have all gone up by one, or all down by one, is compiled for that.
    fn usual_step(&mut self, step: Id) -> Id {
        let seen = [Seen::STEP_UP, Seen::STEP_DOWN, Seen::OTHER_STEP]
            .map(|step| self.instr().feedback.has(step));
        let usual = match seen {
            _ if self.graph.const_int(step).is_some() => return step,
            [true, false, false] => 1,
            [false, true, false] => -1,
            _ => return step,
        };
        let is_usual = self.compare_to(BinaryOp::Eq, step, usual);
        self.guard(is_usual, is_usual, ExitReason::Operand);
        self.graph.int(usual)
    }

    pub(super) fn checked_index(&mut self, sequence: Id, index: Id) -> Id {
        let (mut index, length) = (self.int(index, Kinds::INLINE_INT), self.length(sequence));
        if self.instr().feedback.has(Seen::NEGATIVE_INDEX) && self.rt.rules.negative_indices {
            let (is_negative, from_end) =
                (self.compare_to(BinaryOp::Lt, index, 0), self.int_op(IntOp::Add, index, length));
            index = self.select(is_negative, from_end, index);
        }
        self.emit_checked(Op::CheckBounds, &[index, length], Type::INLINE_INT, ExitReason::Bounds)
    }

    /// An arm for each of `inline` that `value` may be, and `generic` for the other kinds seen.
    pub(super) fn by_kind(
        &mut self,
        (value, kinds): Expected,
        inline: &[Kinds],
        mut case: impl FnMut(&mut Self, Id, Kinds) -> Option<Id>,
        generic: impl FnOnce(&mut Self) -> Option<Id>,
    ) -> Option<Id> {
        let (mut arms, mut rest) = (Vec::new(), kinds);
        for &kind in inline.iter().filter(|kind| kinds.intersects(**kind)) {
            rest = rest - kind;
            if rest.is_empty() {
                self.last_arm(&mut arms, |this| case(this, value, kind));
            } else if self.path.is_some() {
                let is_kind = self.is_kind(value, kind);
                self.arm(&mut arms, is_kind, |this| {
                    let value = this.refine(value, kind);
                    case(this, value, kind)
                });
            }
        }
        self.last_arm(&mut arms, generic);
        self.join(arms)
    }

    /// The kinds of container that can be indexed inline with this index.
    fn indexable(&self, index: Id) -> Vec<Kinds> {
        let feedback = &self.instr().feedback;
        let (containers, indices) = feedback.kinds(LIST_AND_INDEX);
        let by_position =
            self.expected(index, indices).only(Kinds::I64) || containers.intersects(Kinds::MAP);
        // The length that native code reads is cut short for a huge range.
        let needs_runtime = |kind| kind == Kinds::RANGE && feedback.has(Seen::NEGATIVE_INDEX);
        let sequences = SEQUENCES.into_iter().filter(|&kind| by_position && !needs_runtime(kind));
        sequences.chain([Kinds::MAP]).collect()
    }

    fn key(&self, index: Id) -> Expected {
        (index, self.expected(index, self.instr().feedback.kinds(LIST_AND_INDEX).1))
    }

    pub(super) fn get_index(&mut self, container: Id, index: Id) -> Option<Id> {
        if let Some(item) = self.item_of_map_column(container, index) {
            return Some(item);
        }
        let container = self.column_source(container);
        let generic = |this: &mut Self| this.generic_value(&[container, index], Writes::Nothing);
        let inline = if self.may_specialise()? { self.indexable(index) } else { Vec::new() };
        let kinds = self.expected(container, self.instr().feedback.kinds(LIST_AND_INDEX).0);
        let case = |this: &mut Self, container, kind| {
            if kind == Kinds::MAP {
                let found = this.map_get(container, this.key(index));
                return Some(this.guard_set(found, ExitReason::Bounds));
            } else if kind == Kinds::STRING && this.instr().feedback.has(Seen::NON_ASCII) {
                return Some(this.any_character(container, index));
            }
            let sequence = this.sequence(container, kind);
            let index = this.checked_index(sequence, index);
            this.any_item(sequence, index)
        };
        self.by_kind((container, kinds), &inline, case, generic)
    }

    pub(super) fn set_index(&mut self, container: Id, index: Id, value: Id) {
        let Some(specialise) = self.may_specialise() else { return };
        let mut inline = if specialise { self.indexable(index) } else { Vec::new() };
        inline.retain(|kind| kind.intersects(Kinds::LIST | Kinds::MAP));
        let kinds = self.expected(container, self.instr().feedback.kinds(LIST_AND_INDEX).0);
        let nothing = self.constant(Value::NIL);
        let case = |this: &mut Self, container, kind| {
            let object = this.object(container, kind);
            this.check_not_a_column(object);
            if kind == Kinds::MAP {
                this.map_set(object, this.key(index), value);
            } else {
                let index = this.checked_index(object, index);
                this.set_list_item(object, index, value)?;
            }
            Some(nothing)
        };
        self.by_kind((container, kinds), &inline, case, |this| {
            this.generic(&[container, index, value], Writes::Collections, Kinds::NIL);
            Some(nothing)
        });
    }

    pub(super) fn unpack(&mut self, value: Id, first: Reg, count: u32) {
        let Some(specialise) = self.may_specialise() else { return };
        let kind = self.expected(value, self.instr().feedback.kinds(LIST_AND_INDEX).0);
        let sequence = if specialise && [Kinds::TUPLE, Kinds::LIST].contains(&kind) {
            let object = self.object(value, kind);
            let length = self.length(object);
            let fits = self.compare_to(BinaryOp::Eq, length, count.into());
            self.guard(object, fits, ExitReason::Bounds)
        } else {
            let tuple = self.generic(&[value], Writes::Nothing, Kinds::TUPLE);
            self.object(tuple, Kinds::TUPLE)
        };
        let spread = |this: &mut Self, item: &dyn Fn(&mut Self, Id) -> Id| {
            for (index, reg) in (0..).zip(first.span(count)) {
                let index = this.graph.int(index);
                let item = item(this, index);
                this.set(reg, item);
            }
            sequence
        };
        if self.graph.kinds(sequence) == Kinds::LIST {
            self.reading(sequence, |this, list, group| {
                spread(this, &|this, index| this.raw_item(list, index, group))
            });
        } else {
            spread(self, &|this, index| this.item(sequence, index));
        }
    }

    pub(super) fn iterate_start(&mut self, state: Reg) {
        let Some(specialise) = self.may_specialise() else { return };
        let sequence = self.get(state);
        let kind = self.expected(sequence, self.instr().feedback.kinds(LIST_AND_INDEX).0);
        let zero = self.graph.int(0);
        let version = if specialise && SEQUENCES.contains(&kind) {
            self.object(sequence, kind);
            zero
        } else if specialise && kind == Kinds::MAP {
            self.map_version(sequence)
        } else {
            self.generic(&[sequence], Writes::Nothing, Kinds::I64)
        };
        self.set(state.plus(1), zero);
        self.set(state.plus(2), version);
    }

    pub(super) fn iterate_next(&mut self, dst: Reg, state: Reg, to: Jump) {
        let Some(specialise) = self.may_specialise() else { return };
        let (feedback, sequence) = (&self.instr().feedback, self.get(state));
        let kinds = self.expected(sequence, feedback.kinds(LIST_AND_INDEX).0);
        let inline = SEQUENCES.into_iter().filter(|&kind| {
            specialise && !(kind == Kinds::STRING && feedback.has(Seen::NON_ASCII))
        });
        let cursor = self.int(self.get(state.plus(1)), Kinds::INLINE_INT);
        let version = self.get(state.plus(2));
        let carry_on_if = |this: &mut Self, more: Id| {
            this.jump_if(more, false, to);
            this.path.as_ref().map(|_| ())
        };
        let advance = |this: &mut Self, cursor: Id| {
            let one = this.graph.int(1);
            let next = this.emit(Op::Int(IntOp::Add), &[cursor, one], Type::INLINE_INT);
            this.set(state.plus(1), next);
        };
        let case = |this: &mut Self, sequence, kind| {
            let sequence = this.sequence(sequence, kind);
            let length = this.length(sequence);
            let more = this.compare(BinaryOp::Lt, cursor, length);
            carry_on_if(this, more)?;
            let index = this.emit(Op::Refine, &[cursor], Type::INLINE_INT);
            let item = this.any_item(sequence, index)?;
            advance(this, index);
            Some(item)
        };
        let by_runtime = |this: &mut Self| {
            let item = if specialise {
                let args = [this.boxed(sequence), cursor, this.boxed(version)];
                this.call_helper(Helper::Next, Writes::Nothing, &args, Kinds::ANY)
            } else {
                this.generic(&[sequence, cursor, version], Writes::Nothing, Kinds::ANY)
            };
            let scratch = this.address(this.rt.scratch.as_ptr());
            let next = this.load(Access::word(Memory::Scratch, 0), &[scratch], Type::INLINE_INT);
            let more = this.compare_bits(BinaryOp::Ne, item, Value::UNSET);
            carry_on_if(this, more)?;
            this.set(state.plus(1), next);
            Some(this.refine(item, Kinds::ANY - Kinds::UNSET))
        };
        let mut arms = Vec::new();
        let step = |this: &mut Self, item| {
            advance(this, cursor);
            Some(item)
        };
        if specialise && kinds == Kinds::MAP {
            self.arm_for_map_key(&mut arms, sequence, [cursor, version], step);
        } else if specialise && kinds == Kinds::STRING && feedback.has(Seen::NON_ASCII) {
            self.arm_for_ascii_character(&mut arms, sequence, cursor, step);
        }
        self.last_arm(&mut arms, |this| {
            this.by_kind((sequence, kinds), &inline.collect::<Vec<_>>(), case, by_runtime)
        });
        let item = self.join(arms);
        self.set_if_reached(dst, item);
    }
}
