//! Comparing tuples, and whatever else has an order: `==`, `compare`, `min` and `max`.
//!
//! `Op::Order` settles the common cases, and says where it cannot. Then a cold arm asks the
//! runtime, which also raises any error. A tuple that the unit makes is compared item by item, and
//! only the cold arm builds it:
//!
//! ```text
//! place == (x, y)    ──▶    order = unknown, unless place has two items
//!                           order = order place[0], x
//!                           if order == 0: order = order place[1], y
//!                           if order is unknown: call.equal place, (x, y)
//! ```
//!
//! That is sound because comparing has no effect, and cannot tell an outermost tuple from a copy of
//! it. The first pair of items that is not known to be equal decides, as it does in the runtime.

use super::arithmetic::Expected;
use super::*;
use crate::ir::helpers::Helper;
use steelhead_runtime::{BinaryOp, Builtin, Intrinsic};

impl Builder<'_> {
    pub(super) fn tuples_equal(&mut self, left: Id, right: Id) -> Id {
        let tuples = [left, right].map(|tuple| self.object(tuple, Kinds::TUPLE));
        let is_zero = |this: &mut Self, order| this.compare_to(BinaryOp::Eq, order, 0);
        let equal = self.by_order(tuples, is_zero, |this, tuples| {
            let args = this.all_boxed(&tuples);
            let equal = this.call_helper(Helper::Equal, Writes::Nothing, &args, Kinds::BOOL);
            this.unbox(equal, Type::BOOL)
        });
        self.unbox(equal, Type::BOOL)
    }

    /// Emits nothing if it gives `None`.
    pub(super) fn compare_values(
        &mut self,
        builtin: &'static Builtin,
        left: Expected,
        right: Expected,
    ) -> Option<Id> {
        let (kinds, both) = (left.1 | right.1, [left.0, right.0]);
        let operands = match kinds {
            Kinds::TUPLE | Kinds::STRING => both.map(|value| self.object(value, kinds)),
            Kinds::FLOAT => both.map(|value| self.unbox(value, Type::FLOAT)),
            _ if kinds.only(Kinds::I64) => {
                let ints = both.map(|value| self.int(value, kinds));
                return Some(self.order_of_items(ints));
            }
            // Two nils are equal as items, but on their own they have no order.
            _ if kinds.only(Kinds::INLINE_INT | Kinds::FLOAT) => both.map(|value| {
                let is_number = self.is_kind(value, kinds);
                self.guard(is_number, is_number, ExitReason::Type);
                value
            }),
            _ => return None,
        };
        let order = self.by_order(
            operands,
            |_, order| order,
            |this, operands| {
                let order = this.run_builtin(builtin, &operands);
                this.int(order, Kinds::INLINE_INT)
            },
        );
        Some(self.int(order, Kinds::INLINE_INT))
    }

    /// The lesser or the greater of two strings or two tuples; the first if they tie.
    pub(super) fn extreme_by_order(
        &mut self,
        meaning: Intrinsic,
        builtin: &'static Builtin,
        first: Expected,
        second: Expected,
    ) -> Id {
        let [first, second] = [first, second].map(|(value, kind)| self.object(value, kind));
        let beaten = if matches!(meaning, Intrinsic::Min) { BinaryOp::Gt } else { BinaryOp::Lt };
        let is_beaten = |this: &mut Self, order| this.compare_to(beaten, order, 0);
        let second_wins = self.by_order([first, second], is_beaten, |this, operands| {
            let (winner, first) = (this.run_builtin(builtin, &operands), this.boxed(operands[0]));
            this.compare(BinaryOp::Ne, winner, first)
        });
        let (second_wins, mut arms) = (self.unbox(second_wins, Type::BOOL), Vec::new());
        self.arm(&mut arms, second_wins, |_| Some(second));
        self.last_arm(&mut arms, |_| Some(first));
        self.join(arms).expect("neither arm ends its path")
    }

    /// What `known` makes of the order of two checked operands, or else what `ask` makes of them.
    fn by_order(
        &mut self,
        operands: [Id; 2],
        known: impl FnOnce(&mut Self, Id) -> Id,
        ask: impl FnOnce(&mut Self, [Id; 2]) -> Id,
    ) -> Id {
        let (order, mut arms) = (self.order(operands), Vec::new());
        let is_known = self.compare_to(BinaryOp::Ne, order, UNKNOWN_ORDER);
        self.arm(&mut arms, is_known, |this| Some(known(this, order)));
        self.last_arm(&mut arms, |this| {
            this.mark_cold();
            let copies = operands.map(|operand| {
                let items = items_of_new_tuple(&this.graph, operand).map(<[Id]>::to_vec);
                items.map_or(operand, |items| this.new_tuple(&items))
            });
            Some(ask(this, copies))
        });
        self.join(arms).expect("neither arm ends its path")
    }

    fn order(&mut self, operands: [Id; 2]) -> Id {
        let lengths = operands.map(|value| items_of_new_tuple(&self.graph, value).map(<[Id]>::len));
        let are_tuples = operands.iter().all(|&value| self.graph.kinds(value) == Kinds::TUPLE);
        let Some(count) = lengths[0].or(lengths[1]).filter(|&count| are_tuples && count > 0) else {
            return self.order_of_items(operands);
        };
        let (mut tuples, mut arms) = (operands, Vec::new());
        for (tuple, _) in tuples.iter_mut().zip(lengths).filter(|(_, made)| *made != Some(count)) {
            let length = self.length(*tuple);
            let differs = self.compare_to(BinaryOp::Ne, length, count as i64);
            if self.arm(&mut arms, differs, |this| Some(this.graph.int(UNKNOWN_ORDER))) {
                *tuple = self.emit(Op::Refine, &[*tuple], Type::object(Kinds::TUPLE));
            }
        }
        for position in 0..count {
            if self.path.is_none() {
                break;
            }
            let index = self.graph.int(position as i64);
            let items = tuples.map(|tuple| self.item(tuple, index));
            let order = self.order_of_items(items);
            if position + 1 == count {
                self.last_arm(&mut arms, |_| Some(order));
            } else {
                let decides = self.compare_to(BinaryOp::Ne, order, 0);
                self.arm(&mut arms, decides, |_| Some(order));
            }
        }
        let order = self.join(arms).expect("no arm ends its path");
        self.int(order, Kinds::INLINE_INT)
    }

    fn order_of_items(&mut self, items: [Id; 2]) -> Id {
        let items = self.all_boxed(&items);
        self.emit(Op::Order, &items, Type::INLINE_INT)
    }
}
