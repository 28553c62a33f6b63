//! Operations on vectors. Cranelift has each of them for both x86-64 and aarch64.

use super::conditions::condition_codes;
use super::emit::Emitter;
use crate::ir::{Lanes, VectorOp};
use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::types::{F64X2, I8X16, I32, I32X4, I64, I64X2};
use cranelift_codegen::ir::{ConstantData, Endianness, InstBuilder, MemFlagsData, Type, Value};
use target_lexicon::Architecture;

/// The bytes that a shuffle picks, counted through both its operands.
const LOW_HALVES_OF_LANES: [u8; 16] = [0, 1, 2, 3, 8, 9, 10, 11, 16, 17, 18, 19, 24, 25, 26, 27];
const SWAP_HALVES: [u8; 16] = [8, 9, 10, 11, 12, 13, 14, 15, 0, 1, 2, 3, 4, 5, 6, 7];
const SWAP_NEIGHBOURS: [u8; 16] = [4, 5, 6, 7, 0, 1, 2, 3, 12, 13, 14, 15, 8, 9, 10, 11];

pub(super) fn vector_type(lanes: Lanes) -> Type {
    match lanes {
        Lanes::F64x2 => F64X2,
        Lanes::I64x2 => I64X2,
        Lanes::I32x4 => I32X4,
    }
}

impl Emitter<'_> {
    /// `ty` is that of the result.
    pub fn vector(&mut self, op: VectorOp, args: &[Value], ty: Type) -> Value {
        let first = args[0];
        let operands = self.builder.func.dfg.value_type(first);
        match op {
            VectorOp::Pack => self.pack(args, ty),
            VectorOp::Lane(lane) => self.lane(first, lane),
            VectorOp::Int(op) => self.int(op, first, args[1], None),
            VectorOp::Min | VectorOp::Max if ty == F64X2 => {
                let (less, more) =
                    if op == VectorOp::Min { (first, args[1]) } else { (args[1], first) };
                let is_beyond = self.ins().fcmp(FloatCC::LessThan, less, more);
                self.choose(is_beyond, first, args[1])
            }
            VectorOp::Min => self.ins().smin(first, args[1]),
            VectorOp::Max => self.ins().smax(first, args[1]),
            VectorOp::Float(op) => self.float(op, first, args[1]),
            VectorOp::FloatUnary(op) => self.float_unary(op, first),
            VectorOp::Compare(op) if operands == F64X2 => {
                self.ins().fcmp(condition_codes(op).1, first, args[1])
            }
            VectorOp::Compare(op) => self.ins().icmp(condition_codes(op).0, first, args[1]),
            VectorOp::Unordered
                if self.target.isa.triple().architecture == Architecture::X86_64 =>
            {
                self.ins().fcmp(FloatCC::Unordered, first, args[1])
            }
            // Elsewhere there is no such comparison, but NaN is what differs from itself.
            VectorOp::Unordered => {
                let [left, right] = [first, args[1]]
                    .map(|floats| self.ins().fcmp(FloatCC::NotEqual, floats, floats));
                self.ins().bor(left, right)
            }
            VectorOp::Select => self.choose(first, args[1], args[2]),
            VectorOp::Any => self.ins().vany_true(first),
            VectorOp::Widen { upper } if ty == F64X2 => {
                // x86-64 converts only the lower two lanes at once.
                let ints = if upper { self.shuffle([first; 2], SWAP_HALVES, I32X4) } else { first };
                let wide = self.ins().swiden_low(ints);
                self.ins().fcvt_from_sint(F64X2, wide)
            }
            VectorOp::Widen { upper: false } => self.ins().swiden_low(first),
            VectorOp::Widen { upper: true } => self.ins().swiden_high(first),
            VectorOp::Narrow => self.shuffle([first, args[1]], LOW_HALVES_OF_LANES, I32X4),

            VectorOp::Cast => self.cast(first, ty),
            VectorOp::Fold(fold) => {
                let steps = &[SWAP_HALVES, SWAP_NEIGHBOURS][..operands.log2_lane_count() as usize];
                let all = steps.iter().fold(first, |some, &swap| {
                    let others = self.shuffle([some; 2], swap, operands);
                    self.vector(fold.op(), &[some, others], operands)
                });
                self.lane(all, 0)
            }
        }
    }

    fn pack(&mut self, scalars: &[Value], ty: Type) -> Value {
        let narrow =
            |&scalar: &Value| if ty == I32X4 { self.ins().ireduce(I32, scalar) } else { scalar };
        let lanes: Vec<Value> = scalars.iter().map(narrow).collect();
        let first = self.ins().splat(ty, lanes[0]);
        (1..)
            .zip(&lanes[1..])
            .fold(first, |vector, (lane, &scalar)| self.ins().insertlane(vector, scalar, lane))
    }

    fn lane(&mut self, vector: Value, lane: u8) -> Value {
        let scalar = self.ins().extractlane(vector, lane);
        if self.builder.func.dfg.value_type(scalar) == I32 {
            self.ins().sextend(I64, scalar)
        } else {
            scalar
        }
    }

    fn choose(&mut self, mask: Value, if_set: Value, if_clear: Value) -> Value {
        let mask = self.cast(mask, self.builder.func.dfg.value_type(if_set));
        self.ins().bitselect(mask, if_set, if_clear)
    }

    fn cast(&mut self, vector: Value, ty: Type) -> Value {
        if self.builder.func.dfg.value_type(vector) == ty {
            return vector;
        }
        self.ins().bitcast(ty, MemFlagsData::new().with_endianness(Endianness::Little), vector)
    }

    fn shuffle(&mut self, vectors: [Value; 2], bytes: [u8; 16], ty: Type) -> Value {
        let left = self.cast(vectors[0], I8X16);
        let right = if vectors[0] == vectors[1] { left } else { self.cast(vectors[1], I8X16) };
        let order = self.builder.func.dfg.immediates.push(ConstantData::from(&bytes[..]));
        let shuffled = self.ins().shuffle(left, right, order);
        self.cast(shuffled, ty)
    }
}
