//! Built-ins: inline where the compiler knows their meaning, and otherwise a direct call.

use super::arithmetic::{Expected, MACHINE_NUMBER};
use super::lists::LIST_LENGTH;
use super::*;
use crate::ir::helpers::Helper;
use steelhead_runtime::{BinaryOp, Builtin, Effects, Intrinsic, ObjectKind, Range};

pub(super) fn writes_of(builtin: &Builtin) -> Writes {
    match builtin.effects {
        Effects::None => Writes::Nothing,
        Effects::Outside => Writes::Outside,
        Effects::Collections => Writes::Collections,
        Effects::Anything => Writes::Anything,
    }
}

impl Builder<'_> {
    pub(super) fn builtin_instruction(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Id],
    ) -> Option<Id> {
        if matches!(builtin.intrinsic, Some(Intrinsic::Throw)) && self.instr().feedback.has_run() {
            return self.throw(builtin, arguments[0]);
        } else if matches!(builtin.intrinsic, Some(Intrinsic::RowCount))
            && self.graph[arguments[0]].ty.rep == Rep::Object
        {
            return Some(self.length(self.column_source(arguments[0])));
        } else if self.may_specialise()? {
            return self.call_builtin(builtin, arguments, true);
        }
        let result = self.generic(arguments, writes_of(builtin), builtin.returns - Kinds::UNSET);
        self.unless_it_never_returns(builtin, result)
    }

    /// `has_feedback` says that the instruction recorded the kinds of these arguments.
    pub(super) fn call_builtin(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Id],
        has_feedback: bool,
    ) -> Option<Id> {
        let (first, second) = if has_feedback {
            self.instr().feedback.kinds(Default::default())
        } else {
            (Kinds::ANY, Kinds::ANY)
        };
        let expected = arguments
            .iter()
            .zip([first, second, Kinds::ANY])
            .map(|(&value, seen)| (value, self.expected(value, seen)));
        let expected: Vec<Expected> = expected.collect();
        if let Some(result) = builtin
            .intrinsic
            .filter(|_| arguments.len() <= 3)
            .and_then(|meaning| self.intrinsic(meaning, builtin, &expected))
        {
            return Some(result);
        }
        let result = self.run_builtin(builtin, arguments);
        self.unless_it_never_returns(builtin, result)
    }

    pub(super) fn run_builtin(&mut self, builtin: &'static Builtin, arguments: &[Id]) -> Id {
        let mut args = vec![self.address(builtin)];
        args.extend(self.all_boxed(arguments));
        self.call_helper(Helper::Builtin, writes_of(builtin), &args, builtin.returns - Kinds::UNSET)
    }

    fn unless_it_never_returns(&mut self, builtin: &Builtin, result: Id) -> Option<Id> {
        if builtin.returns.is_empty() {
            self.terminate(Terminator::Unreachable);
            self.path = None;
        }
        self.path.as_ref().map(|_| result)
    }

    /// Emits nothing if it gives `None`.
    fn intrinsic(
        &mut self,
        meaning: Intrinsic,
        builtin: &'static Builtin,
        arguments: &[Expected],
    ) -> Option<Id> {
        let all = |kinds: Kinds| arguments.iter().all(|(_, expected)| expected.only(kinds));
        let (ints, floats, numbers) = (all(Kinds::I64), all(Kinds::FLOAT), all(MACHINE_NUMBER));
        let knows_forms = !self.instr().feedback.forms().is_empty();
        Some(match (meaning, arguments) {
            (Intrinsic::Column(column), &[value]) => self.column(column, value)?,
            (Intrinsic::Len | Intrinsic::RowCount, &[(value, kinds)])
                if kinds.only(Kinds::LIST | Kinds::TUPLE | Kinds::STRING | Kinds::MAP) =>
            {
                let length = |this: &mut Self, value, kind| {
                    let object = this.object(value, kind);
                    Some(this.length(object))
                };
                self.by_kind(
                    (value, kinds),
                    &[Kinds::LIST, Kinds::STRING, Kinds::TUPLE, Kinds::MAP],
                    length,
                    |_| None,
                )?
            }
            (Intrinsic::Abs, &[(value, kinds)]) if ints => {
                let (number, zero) = (self.int(value, kinds), self.graph.int(0));
                let negated = self.emit_checked(
                    Op::Int(IntOp::Sub),
                    &[zero, number],
                    Type::INT,
                    ExitReason::Overflow,
                );
                let is_negative = self.compare(BinaryOp::Lt, number, zero);
                self.select(is_negative, negated, number)
            }
            (Intrinsic::Abs, &[number]) if floats => self.float_unary(FloatUnary::Abs, number),
            (Intrinsic::Sqrt, &[number]) if numbers => self.float_unary(FloatUnary::Sqrt, number),
            (Intrinsic::Power, &[base, exponent]) if numbers => {
                self.number_binary(BinaryOp::Pow, base, exponent)?
            }
            (Intrinsic::Compare, &[left, right]) => self.compare_values(builtin, left, right)?,
            (Intrinsic::Min | Intrinsic::Max, &[first, second])
                if all(Kinds::TUPLE) || all(Kinds::STRING) =>
            {
                self.extreme_by_order(meaning, builtin, first, second)
            }
            (Intrinsic::StartsWith | Intrinsic::EndsWith, &[(text, _), (part, _)])
                if all(Kinds::STRING) =>
            {
                self.has_at_one_end(meaning, builtin, text, part)
            }
            (Intrinsic::RandomFloat, []) => self.random_float()?,
            (Intrinsic::RandomInt, &[low, high]) if ints => self.random_int(low, high)?,
            (Intrinsic::Min | Intrinsic::Max, &[first, second, ref more @ ..]) => {
                let beyond =
                    if matches!(meaning, Intrinsic::Min) { BinaryOp::Lt } else { BinaryOp::Gt };
                self.extreme(beyond, first, second, more)?
            }
            (
                Intrinsic::Floor | Intrinsic::Ceil | Intrinsic::Round | Intrinsic::Truncate,
                &[(value, kinds)],
            ) if ints => self.int(value, kinds),
            (
                Intrinsic::Floor | Intrinsic::Ceil | Intrinsic::Round | Intrinsic::Truncate,
                &[number],
            ) if all(Kinds::INLINE_INT | Kinds::FLOAT) => {
                let whole = match meaning {
                    Intrinsic::Floor => self.float_unary(FloatUnary::Floor, number),
                    Intrinsic::Ceil => self.float_unary(FloatUnary::Ceil, number),
                    Intrinsic::Round => self.float_unary(FloatUnary::Nearest, number),
                    _ => self.float(number.0, number.1),
                };
                self.emit_checked(Op::FloatToInt, &[whole], Type::INLINE_INT, ExitReason::Operand)
            }
            (Intrinsic::ToFloat, &[(value, kinds)]) if numbers => self.float(value, kinds),
            (Intrinsic::ToFloat, &[(value, _)]) if self.graph[value].ty.rep == Rep::Unsigned => {
                self.emit(Op::ToFloat, &[value], Type::FLOAT)
            }
            (Intrinsic::Float1(function), &[_]) if numbers => {
                self.float_call(function as usize, arguments)
            }
            (Intrinsic::Float2(function), &[_, _]) if numbers => {
                self.float_call(function as usize, arguments)
            }
            (Intrinsic::Ord, &[(value, Kinds::STRING)]) => {
                let character = if self.graph[value].op == Op::AsciiString {
                    value
                } else {
                    self.only_character(value)
                };
                self.graph[character].args[0]
            }
            (Intrinsic::CharacterTest(passes), &[(string, Kinds::STRING)]) => {
                let set = (0..128_u8)
                    .filter(|&code| passes(code.into()))
                    .fold(0, |set, code| set | 1 << code);
                self.is_in_ascii_set(string, set, |this| {
                    let result = this.run_builtin(builtin, &[string]);
                    this.unbox(result, Type::BOOL)
                })
            }
            (Intrinsic::Assert, &[value, ..]) => {
                let truth = self.truth(value)?;
                self.guard(truth, truth, ExitReason::Operand);
                self.constant(Value::NIL)
            }
            (Intrinsic::Accepts(kinds), &[(value, expected), ..]) if expected.only(kinds) => {
                let is_accepted = self.is_kind(value, kinds);
                self.guard(is_accepted, is_accepted, ExitReason::Type);
                self.constant(Value::NIL)
            }
            (Intrinsic::Chr, &[(value, kinds)]) if ints => {
                let (code, limit) = (self.int(value, kinds), self.graph.int(128));
                let code = self.emit_checked(
                    Op::CheckBounds,
                    &[code, limit],
                    Type::INLINE_INT,
                    ExitReason::Operand,
                );
                self.graph.ascii_string(code)
            }
            (Intrinsic::Range, _)
                if arguments.iter().take(2).all(|(_, kinds)| kinds.only(Kinds::I64)) =>
            {
                self.range(arguments)
            }
            (
                Intrinsic::ListWithRoom,
                &[(sequence, kind @ (Kinds::LIST | Kinds::TUPLE | Kinds::RANGE))],
            ) => {
                let sequence = self.object(sequence, kind);
                let length = self.length(sequence);
                self.short_or_long_list(Op::ListWithRoom, &[length], |this| {
                    this.run_builtin(builtin, &[sequence])
                })?
            }
            (Intrinsic::ListPush, &[(list, Kinds::LIST), (item, _)]) if knows_forms => {
                let list = self.object(list, Kinds::LIST);
                self.check_not_a_column(list);
                self.push(list, item)?
            }
            (Intrinsic::ListPop, &[(list, Kinds::LIST)]) if knows_forms => {
                let (list, one) = (self.object(list, Kinds::LIST), self.graph.int(1));
                self.check_not_a_column(list);
                let length = self.length(list);
                let last = self.int_op(IntOp::Sub, length, one);
                let last = self.emit_checked(
                    Op::CheckBounds,
                    &[last, length],
                    Type::INLINE_INT,
                    ExitReason::Bounds,
                );
                let item = self.list_item(list, last)?;
                self.emit(Op::Store(LIST_LENGTH), &[list, last], Type::NOTHING);
                item
            }
            (Intrinsic::MapGet, &[(map, Kinds::MAP), key, ref default @ ..]) => {
                let default = default
                    .first()
                    .map(|&(default, _)| default)
                    .unwrap_or_else(|| self.constant(Value::NIL));
                let found = self.map_get(map, key);
                let (is_missing, default) =
                    (self.compare_bits(BinaryOp::Eq, found, Value::UNSET), self.boxed(default));
                self.emit(
                    Op::Select,
                    &[is_missing, default, found],
                    Type::tagged(Kinds::ANY - Kinds::UNSET),
                )
            }
            _ => return None,
        })
    }

    fn float_unary(&mut self, op: FloatUnary, (value, kinds): Expected) -> Id {
        let number = self.float(value, kinds);
        self.emit(Op::FloatUnary(op), &[number], Type::FLOAT)
    }

    fn float_call(&mut self, address: usize, arguments: &[Expected]) -> Id {
        let numbers: Vec<Id> =
            arguments.iter().map(|&(value, kinds)| self.float(value, kinds)).collect();
        self.emit(Op::FloatCall(address), &numbers, Type::FLOAT)
    }

    /// The first operand that no later one is `beyond`. A third is taken to be like the first two.
    fn extreme(
        &mut self,
        beyond: BinaryOp,
        first: Expected,
        second: Expected,
        more: &[Expected],
    ) -> Option<Id> {
        let kinds = first.1 | second.1;
        let mixed = kinds == Kinds::INLINE_INT | Kinds::FLOAT || kinds == MACHINE_NUMBER;
        if !(kinds.only(Kinds::I64) || kinds == Kinds::FLOAT || mixed)
            || more.iter().any(|(_, known)| !known.intersects(kinds))
        {
            return None;
        }
        // Each operand is both what is compared and what is given.
        let mut forms = |(value, _): &Expected| match kinds {
            Kinds::FLOAT => [self.unbox(*value, Type::FLOAT); 2],
            _ if !mixed => [self.int(*value, kinds); 2],
            _ => {
                let converts_exactly = self.is_kind(*value, Kinds::INLINE_INT | Kinds::FLOAT);
                self.guard(converts_exactly, converts_exactly, ExitReason::Type);
                [self.float(*value, kinds), self.boxed(*value)]
            }
        };
        let operands: Vec<[Id; 2]> = [first, second].iter().chain(more).map(&mut forms).collect();
        let best = operands.into_iter().reduce(|best, next| {
            let is_better = self.compare(beyond, next[0], best[0]);
            [0, 1].map(|form| self.select(is_better, next[form], best[form]))
        });
        best.map(|[_, given]| given)
    }

    fn only_character(&mut self, value: Id) -> Id {
        let string = self.sequence(value, Kinds::STRING);
        let (length, zero) = (self.length(string), self.graph.int(0));
        let is_one = self.compare_to(BinaryOp::Eq, length, 1);
        let string = self.guard(string, is_one, ExitReason::Operand);
        self.item(string, zero)
    }

    /// Its bounds are inline ints, so working out its length cannot overflow.
    fn range(&mut self, arguments: &[Expected]) -> Id {
        let (zero, one) = (self.graph.int(0), self.graph.int(1));
        let mut bounds = Vec::new();
        for &(value, _) in arguments {
            let (number, is_inline) =
                (self.int(value, Kinds::INLINE_INT), self.is_kind(value, Kinds::INLINE_INT));
            bounds.push(self.guard(number, is_inline, ExitReason::Operand));
        }
        let (start, stop, step) = match bounds[..] {
            [stop] => (zero, stop, one),
            [start, stop] => (start, stop, one),
            _ => (bounds[0], bounds[1], bounds[2]),
        };
        let counts_down = self.compare(BinaryOp::Lt, step, zero);
        let (up, down, back) = (
            self.int_op(IntOp::Sub, stop, start),
            self.int_op(IntOp::Sub, start, stop),
            self.int_op(IntOp::Sub, zero, step),
        );
        let (distance, stride) =
            (self.select(counts_down, down, up), self.select(counts_down, back, step));
        let moves = self.compare(BinaryOp::Gt, stride, zero);
        let stride = self.guard(stride, moves, ExitReason::Operand);
        let slack = self.int_op(IntOp::Sub, stride, one);
        let padded = self.int_op(IntOp::Add, distance, slack);
        let steps = self.int_op(IntOp::FloorDiv, padded, stride);
        let is_empty = self.compare(BinaryOp::Lt, steps, zero);
        let (length, limit) =
            (self.select(is_empty, zero, steps), self.graph.int(Value::INLINE_MAX));
        let length = self.emit_checked(
            Op::CheckBounds,
            &[length, limit],
            Type::INLINE_INT,
            ExitReason::Operand,
        );
        self.allocate_plain(ObjectKind::Range, 0, Range::START, &[start, stop, step, length])
    }
}
