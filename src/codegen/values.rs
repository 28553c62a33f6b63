//! Boxing, unboxing and testing for kinds: the machine's side of `runtime/src/value.rs`.

use super::emit::Emitter;
use crate::ir::helpers::Helper;
use crate::ir::{Fit, IntOp, ROUNDER, Rep, Type};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I8, I16, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use steelhead_runtime::{BigInt, Header, Kinds, ObjectKind, Tag, Value as Boxed, WideInt};

const TAG_BITS: i64 = Boxed::TAG_BITS as i64;
/// The one bit in which true and false differ.
const TRUTH_BIT: u64 = Boxed::TRUE.bits() ^ Boxed::FALSE.bits();

/// The kinds of object that are a member of [`Kinds`] each.
const OBJECT_KINDS: [ObjectKind; 10] = {
    use ObjectKind::*;
    [Instance, List, String, Closure, Tuple, Map, Range, WideInt, BigInt, Class]
};

fn tag_of(kind: Kinds) -> Tag {
    OBJECT_KINDS
        .into_iter()
        .find(|object| object.kinds() == kind)
        .map_or(Tag::OtherObject, ObjectKind::tag)
}

/// A constant as a tagged value, unless it would need an object.
pub(super) fn boxed_bits(bits: u64, ty: Type) -> Option<u64> {
    Some(match ty.rep {
        Rep::Int => Boxed::inline_int(bits as i64)?.bits(),
        Rep::Unsigned => Boxed::inline_int(bits.try_into().ok()?)?.bits(),
        Rep::Float => Boxed::float(f64::from_bits(bits)).bits(),
        Rep::Bool => Boxed::bool(bits != 0).bits(),
        _ => bits << TAG_BITS | tag_of(ty.kinds) as u64,
    })
}

impl Emitter<'_> {
    pub fn with_tag(&mut self, payload: Value, tag: Tag) -> Value {
        let shifted = self.ins().ishl_imm_u(payload, TAG_BITS);
        self.add_constant(shifted, tag as i64)
    }

    pub fn tag(&mut self, tagged: Value) -> Value {
        self.ins().ireduce(I16, tagged)
    }

    pub fn has_tag(&mut self, tagged: Value, tag: Tag) -> Value {
        let found = self.tag(tagged);
        self.compare_to(IntCC::Equal, found, tag as u64)
    }

    pub fn is_float(&mut self, tagged: Value) -> Value {
        let tag = self.tag(tagged);
        self.compare_to(IntCC::UnsignedGreaterThanOrEqual, tag, Boxed::FLOAT_BIAS)
    }

    pub fn is_exactly(&mut self, tagged: Value, value: Boxed) -> Value {
        self.compare_to(IntCC::Equal, tagged, value.bits())
    }

    pub fn object_address(&mut self, tagged: Value) -> Value {
        self.ins().ushr_imm_u(tagged, TAG_BITS)
    }

    /// The int with its tag, going to `too_wide` if that loses bits.
    pub fn box_inline_int(&mut self, number: Value, too_wide: Block) -> Value {
        let bits = self.word(Boxed::TAG_BITS.into());
        self.checked_int(IntOp::Shl, number, bits, too_wide)
    }

    pub fn boxed(&mut self, value: Value, ty: Type) -> Value {
        match ty.rep {
            Rep::Int if ty.kinds == Kinds::INLINE_INT => self.with_tag(value, Tag::Int),
            Rep::Int => self.usually(
                |out, too_wide| out.box_inline_int(value, too_wide),
                |out| out.call_stub(out.target.stubs.box_wide_int, &[value]),
            ),
            Rep::Unsigned => self.box_unsigned(value),
            Rep::Float => {
                let bits = self.float_bits(value);
                let rotated = self.ins().rotl_imm_u(bits, TAG_BITS);
                self.add_constant(rotated, Boxed::FLOAT_BIAS as i64)
            }
            Rep::Bool => {
                let truth = self.ins().uextend(I64, value);
                let bit = self.ins().ishl_imm_u(truth, i64::from(TRUTH_BIT.ilog2()));
                self.add_constant(bit, Boxed::FALSE.bits() as i64)
            }
            _ => self.with_tag(value, tag_of(ty.kinds)),
        }
    }

    /// `tagged` must be one of `kinds`, all of which have this representation.
    pub fn unboxed(&mut self, tagged: Value, rep: Rep, kinds: Kinds) -> Value {
        match rep {
            Rep::Int if kinds.intersects(Kinds::WIDE_INT) => self.unbox_any_int(tagged, None),
            Rep::Int => self.ins().sshr_imm_u(tagged, TAG_BITS),
            Rep::Float => {
                let unbiased = self.add_constant(tagged, -(Boxed::FLOAT_BIAS as i64));
                let bits = self.ins().rotr_imm_u(unbiased, TAG_BITS);
                self.float_from_bits(bits)
            }
            Rep::Bool => self.is_exactly(tagged, Boxed::TRUE),
            _ => self.object_address(tagged),
        }
    }

    /// Goes to `otherwise` unless it is an int that fits 64 bits.
    pub fn unbox_any_int(&mut self, tagged: Value, otherwise: Option<Block>) -> Value {
        let inline = |out: &mut Self, wide| {
            out.require_kinds(tagged, Kinds::INLINE_INT, wide);
            out.unboxed(tagged, Rep::Int, Kinds::INLINE_INT)
        };
        self.usually(inline, |out| {
            otherwise
                .into_iter()
                .for_each(|block| out.require_kinds(tagged, Kinds::WIDE_INT, block));
            let object = out.object_address(tagged);
            out.load(I64, object, WideInt::VALUE)
        })
    }

    /// The top bit of a hash is as likely set as not, so no branch may depend on it. It only
    /// chooses the header of the one cell that serves for both a wide int and a big one.
    fn box_unsigned(&mut self, number: Value) -> Value {
        let (done, wide, run_is_empty) = (self.block(), self.block(), self.cold_block());
        let above_inline = self.ins().ushr_imm_u(number, 63 - TAG_BITS);
        self.leave_if(above_inline, wide);
        let inline = self.with_tag(number, Tag::Int);
        self.jump(done, &[inline]);

        self.switch_to(wide);
        let object = self.bump(BigInt::FIXED_BYTES, run_is_empty);
        let is_big = self.compare_to(IntCC::SignedLessThan, number, 0);
        let big = self.word(Header::bits(ObjectKind::BigInt, BigInt::WORD_FORM, 0));
        let not_big = self.word(Header::bits(ObjectKind::WideInt, WideInt::FORM, 0));
        let header = self.ins().select(is_big, big, not_big);
        self.store(header, object, 0);
        self.store(number, object, WideInt::VALUE);
        let tagged = self.with_tag(object, Tag::OtherObject);
        self.jump(done, &[tagged]);

        self.switch_to(run_is_empty);
        let tagged = self.call_rarely(Helper::BoxUnsigned, &[number]);
        self.jump(done, &[tagged]);
        self.switch_to(done);
        self.builder.append_block_param(done, I64)
    }

    /// Goes to `otherwise` unless it is an int from 0 to 2⁶⁴ - 1.
    pub fn unbox_unsigned(&mut self, tagged: Value, otherwise: Block) -> Value {
        const _: () = assert!(BigInt::WORD_FORM == WideInt::FORM + 1);
        let (done, inline) = (self.block(), self.block());
        let is_object = self.has_tag(tagged, Tag::OtherObject);
        self.leave_unless(is_object, inline);
        // Every cell has room for a word after its header.
        let object = self.object_address(tagged);
        let (number, form) =
            (self.load(I64, object, WideInt::VALUE), self.load(I8, object, Header::FORM));
        let top_bit = self.ins().ushr_imm_u(number, 63);
        let top_bit = self.ins().ireduce(I8, top_bit);
        let form_if_small = self.ins().isub(form, top_bit);
        let is_word = self.compare_to(IntCC::Equal, form_if_small, WideInt::FORM.into());
        self.leave_unless(is_word, otherwise);
        self.jump(done, &[number]);

        self.switch_to(inline);
        self.require_kinds(tagged, Kinds::INLINE_INT, otherwise);
        let number = self.unboxed(tagged, Rep::Int, Kinds::INLINE_INT);
        self.require_fit(number, Fit::NotNegative, otherwise);
        self.jump(done, &[number]);
        self.switch_to(done);
        self.builder.append_block_param(done, I64)
    }

    /// Goes to `otherwise` unless it is a float or an int that fits 64 bits.
    pub fn number_as_float(&mut self, tagged: Value, otherwise: Option<Block>) -> Value {
        let float = |out: &mut Self, int| {
            out.require_kinds(tagged, Kinds::FLOAT, int);
            out.unboxed(tagged, Rep::Float, Kinds::FLOAT)
        };
        self.usually(float, |out| {
            let number = out.unbox_any_int(tagged, otherwise);
            out.ins().fcvt_from_sint(F64, number)
        })
    }

    /// Adding `ROUNDER` leaves a whole float in the low bits of the sum. Anything that is too large,
    /// and NaN, leaves bits that are far from those, so one test of the int does for all.
    pub fn whole_float_to_inline_int(&mut self, whole: Value, otherwise: Block) -> Value {
        let rounder = self.ins().f64const(ROUNDER);
        let sum = self.ins().fadd(whole, rounder);
        let bits = self.float_bits(sum);
        let number = self.add_constant(bits, -(ROUNDER.to_bits() as i64));
        self.box_inline_int(number, otherwise);
        number
    }

    pub fn require_kinds(&mut self, tagged: Value, kinds: Kinds, otherwise: Block) {
        let next = self.block();
        self.branch_on_kinds(tagged, kinds, next, otherwise);
        self.switch_to(next);
    }

    pub fn branch_on_kinds(&mut self, tagged: Value, kinds: Kinds, yes: Block, no: Block) {
        if kinds.intersects(Kinds::OTHER) {
            return self.branch_on_kinds(tagged, Kinds::ANY - kinds, no, yes);
        }
        let mut tests = Vec::new();
        if kinds.intersects(Kinds::INLINE_INT) {
            tests.push(self.has_tag(tagged, Tag::Int));
        }
        if kinds.intersects(Kinds::FLOAT) {
            tests.push(self.is_float(tagged));
        }
        if kinds.intersects(Kinds::BOOL) {
            let as_true = self.ins().bor_imm_u(tagged, TRUTH_BIT as i64);
            tests.push(self.is_exactly(as_true, Boxed::TRUE));
        }
        for special in [Boxed::NIL, Boxed::UNSET].into_iter().filter(|special| special.is(kinds)) {
            tests.push(self.is_exactly(tagged, special));
        }
        let objects = OBJECT_KINDS.into_iter().filter(|kind| kinds.intersects(kind.kinds()));
        let (by_header, by_tag): (Vec<_>, Vec<_>) =
            objects.partition(|kind| kind.tag() == Tag::OtherObject);
        tests.extend(by_tag.into_iter().map(|kind| self.has_tag(tagged, kind.tag())));
        if !by_header.is_empty() {
            tests.drain(..).for_each(|test| self.leave_if(test, yes));
            let has_header = self.has_tag(tagged, Tag::OtherObject);
            self.leave_unless(has_header, no);
            let object = self.object_address(tagged);
            let found = self.load(I8, object, Header::KIND);
            tests.extend(
                by_header.into_iter().map(|kind| self.compare_to(IntCC::Equal, found, kind as u64)),
            );
        }
        let Some(last) = tests.pop() else { return self.jump(no, &[]) };
        tests.into_iter().for_each(|test| self.leave_if(test, yes));
        self.branch(last, yes, no);
    }
}
