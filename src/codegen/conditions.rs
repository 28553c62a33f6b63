//! Conditions as branches. A test that itself needs branches is made where it is used, so that it
//! leads straight to its outcome with no bool in between.

use super::lower::Lowering;
use crate::ir::{Fit, Id, Op, Rep};
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use steelhead_runtime::{BinaryOp, Form, Header, Kinds, ObjectKind, Str, Tag};

pub(super) fn is_made_where_used(op: Op) -> bool {
    matches!(op, Op::Logic(_) | Op::IsKind(_) | Op::IsBound | Op::Suits(_) | Op::EqualsString)
}

pub(super) fn condition_codes(op: BinaryOp) -> (IntCC, FloatCC) {
    match op {
        BinaryOp::Eq => (IntCC::Equal, FloatCC::Equal),
        BinaryOp::Ne => (IntCC::NotEqual, FloatCC::NotEqual),
        BinaryOp::Lt => (IntCC::SignedLessThan, FloatCC::LessThan),
        BinaryOp::Le => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
        BinaryOp::Gt => (IntCC::SignedGreaterThan, FloatCC::GreaterThan),
        BinaryOp::Ge => (IntCC::SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual),
        _ => unreachable!("{op:?} is not a comparison"),
    }
}

impl Lowering<'_> {
    pub(super) fn compare(&mut self, op: BinaryOp, ids: &[Id], left: Value, right: Value) -> Value {
        let (on_ints, on_floats) = condition_codes(op);
        match self.graph[ids[0]].ty.rep {
            Rep::Float if op.is_equality() && self.graph.const_float(ids[1]) == Some(0.0) => {
                self.out.compare_float_to_zero(on_ints, left)
            }
            // In this order, a selection of the same operands becomes one instruction on x86-64.
            Rep::Float if op == BinaryOp::Gt => self.out.ins().fcmp(FloatCC::LessThan, right, left),
            Rep::Float => self.out.ins().fcmp(on_floats, left, right),
            Rep::Unsigned => self.out.ins().icmp(on_ints.unsigned(), left, right),
            _ => self.out.ins().icmp(on_ints, left, right),
        }
    }

    pub(super) fn condition_as_value(&mut self, condition: Id) -> Value {
        if let (Op::Logic(op), &[left, right]) =
            (self.graph[condition].op, &self.graph[condition].args[..])
        {
            let (left, right) = (self.value(left), self.value(right));
            return match op {
                BinaryOp::BitAnd => self.out.ins().band(left, right),
                BinaryOp::BitOr => self.out.ins().bor(left, right),
                _ => self.out.ins().bxor(left, right),
            };
        }
        let [yes, no, done] = [(); 3].map(|()| self.out.block());
        self.branch_on(condition, yes, no);
        for (block, truth) in [(yes, 1), (no, 0)] {
            self.out.switch_to(block);
            let truth = self.out.ins().iconst(I8, truth);
            self.out.jump(done, &[truth]);
        }
        self.out.switch_to(done);
        self.out.builder.append_block_param(done, I8)
    }

    pub(super) fn require(&mut self, condition: Id, otherwise: Block) {
        let (next, inst) = (self.out.block(), &self.graph[condition]);
        // One branch passes a divisor that is neither zero nor NaN.
        if inst.op == Op::Compare(BinaryOp::Ne) && self.graph.const_float(inst.args[1]) == Some(0.0)
        {
            let (args, unsure) = (self.values(&inst.args), self.out.cold_block());
            let may_be_zero = self.out.ins().fcmp(FloatCC::UnorderedOrEqual, args[0], args[1]);
            self.out.branch(may_be_zero, unsure, next);
            self.out.switch_to(unsure);
        }
        self.branch_on(condition, next, otherwise);
        self.out.switch_to(next);
    }

    pub(super) fn branch_on(&mut self, condition: Id, yes: Block, no: Block) {
        let graph = self.graph;
        match (graph[condition].op, &graph[condition].args[..]) {
            (Op::Logic(BinaryOp::BitAnd), &[left, right]) => {
                self.require(left, no);
                self.branch_on(right, yes, no);
            }
            (Op::Logic(BinaryOp::BitOr), &[left, right]) => {
                let next = self.out.block();
                self.branch_on(left, yes, next);
                self.out.switch_to(next);
                self.branch_on(right, yes, no);
            }
            (Op::Logic(_), &[left, right]) if graph.const_bits(right) == Some(1) => {
                self.branch_on(left, no, yes)
            }
            (Op::IsKind(kinds), &[value]) if graph[graph.unboxed(value)].ty.rep == Rep::Int => {
                let [inline, wide] = [Kinds::INLINE_INT, Kinds::WIDE_INT]
                    .map(|kind| if kinds.intersects(kind) { yes } else { no });
                let number = self.value(graph.unboxed(value));
                self.out.box_inline_int(number, wide);
                self.out.jump(inline, &[]);
            }
            // Boxing it here would leave a box that only this side of an earlier test has.
            (Op::IsKind(kinds), &[value])
                if graph[graph.unboxed(value)].ty.rep == Rep::Unsigned =>
            {
                let [inline, wide, big] = [Kinds::INLINE_INT, Kinds::WIDE_INT, Kinds::BIG_INT]
                    .map(|kind| if kinds.intersects(kind) { yes } else { no });
                let number = self.value(graph.unboxed(value));
                self.out.require_fit(number, Fit::NotNegative, big);
                self.out.box_inline_int(number, wide);
                self.out.jump(inline, &[]);
            }
            (Op::IsKind(kinds), &[value]) => {
                let tagged = self.value(value);
                self.out.branch_on_kinds(tagged, kinds & graph.kinds(value), yes, no);
            }
            (Op::IsBound, &[value]) => {
                let (tagged, out) = (self.value(value), &mut self.out);
                let has_header = out.has_tag(tagged, Tag::OtherObject);
                out.leave_unless(has_header, no);
                let object = out.object_address(tagged);
                let kind = out.load(I8, object, Header::KIND);
                let is_bound = out.compare_to(IntCC::Equal, kind, ObjectKind::Bound as u64);
                out.branch(is_bound, yes, no);
            }
            (Op::Suits(form), &[value]) => self.branch_on_suiting(form, value, yes, no),
            (Op::EqualsString, &[any, string]) => self.branch_on_text(any, string, yes, no),
            _ => {
                let truth = self.value(condition);
                self.out.branch(truth, yes, no);
            }
        }
    }

    /// Folding leaves only the forms for which a value's kind is not enough.
    fn branch_on_suiting(&mut self, form: Form, value: Id, yes: Block, no: Block) {
        let inner = self.graph.unboxed(value);
        let rep = self.graph[inner].ty.rep;
        let number = match rep {
            Rep::Int | Rep::Unsigned => self.value(inner),
            _ => {
                let tagged = self.value(value);
                if form == Form::Unsigned {
                    self.out.unbox_unsigned(tagged, no);
                    return self.out.jump(yes, &[]);
                }
                self.out.require_kinds(tagged, Kinds::INLINE_INT, no);
                self.out.unboxed(tagged, Rep::Int, Kinds::INLINE_INT)
            }
        };
        if (form == Form::Unsigned) != (rep == Rep::Unsigned) {
            self.out.require_fit(number, Fit::NotNegative, no);
        }
        if form == Form::Int32 {
            self.out.require_fit(number, Fit::Int32, no);
        }
        self.out.jump(yes, &[]);
    }

    fn branch_on_text(&mut self, any: Id, string: Id, yes: Block, no: Block) {
        let kinds = self.graph.kinds(any);
        if !kinds.intersects(Kinds::STRING) {
            return self.out.jump(no, &[]);
        }
        let (tagged, right, out) = (self.value(any), self.value(string), &mut self.out);
        if kinds != Kinds::STRING {
            let is_string = out.has_tag(tagged, Tag::String);
            out.leave_unless(is_string, no);
        }
        let left = out.object_address(tagged);
        let is_same_object = out.ins().icmp(IntCC::Equal, left, right);
        out.leave_if(is_same_object, yes);
        let [left_bytes, right_bytes] =
            [left, right].map(|string| out.load(I32, string, Str::BYTES));
        let is_same_size = out.ins().icmp(IntCC::Equal, left_bytes, right_bytes);
        out.leave_unless(is_same_size, no);
        let (longer, word) = (out.block(), size_of::<u64>() as u64);
        let is_longer = out.compare_to(IntCC::UnsignedGreaterThan, left_bytes, word);
        out.leave_if(is_longer, longer);
        let [left_word, right_word] =
            [left, right].map(|string| out.load(I64, string, Str::FIXED_BYTES));
        let is_same_word = out.ins().icmp(IntCC::Equal, left_word, right_word);
        out.branch(is_same_word, yes, no);
        out.switch_to(longer);
        let [left_flags, right_flags] =
            [left, right].map(|string| out.load(I8, string, Header::FLAGS));
        let common_flags = out.ins().band(left_flags, right_flags);
        let (both_interned, by_text) =
            (out.ins().band_imm_u(common_flags, i64::from(Header::INTERNED)), out.cold_block());
        out.branch(both_interned, no, by_text);
        out.switch_to(by_text);
        let is_equal = out.call_stub(out.target.stubs.same_text, &[left, right]);
        out.branch(is_equal, yes, no);
    }
}
