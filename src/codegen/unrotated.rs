//! Values that lie in memory unrotated, as in number fields and in lists of mixed numbers.
//!
//! A float is then its own bits, and every other value is a NaN. A load keeps the word as it is,
//! in a float register if a float is expected, and each use takes from it what that use needs.

use super::emit::Emitter;
use super::lower::Lowering;
use crate::ir::{Access, Format, Graph, Id, Op, Rep};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I32};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use rustc_hash::FxHashSet;
use steelhead_runtime::{Kinds, Tag, Value as Boxed};

const TAG_BITS: i64 = Boxed::TAG_BITS as i64;
/// What is subtracted once a value has been rotated.
const BIAS: i64 = (Boxed::FLOAT_BIAS << (u64::BITS - Boxed::TAG_BITS)) as i64;
/// The top 16 bits of an inline int. Those of a float are less.
const INT_TOP: u16 = (Tag::Int as u16).wrapping_sub(Boxed::FLOAT_BIAS as u16);

pub(super) fn is_unrotated_load(graph: &Graph, value: Id) -> bool {
    let is_unrotated =
        matches!(graph[value].op, Op::Load(access) if access.format == Format::Unrotated);
    is_unrotated && graph[value].ty.rep == Rep::Tagged
}

/// Whether it gives ints and floats by turns, so that a branch on which would be mispredicted.
fn alternates(graph: &Graph, load: Id) -> bool {
    graph[graph[load].site].alternates && graph.kinds(load).only(Kinds::INLINE_INT | Kinds::FLOAT)
}

/// The unrotated loads whose results are used as floats.
pub(super) fn loads_of_floats(graph: &Graph) -> FxHashSet<Id> {
    let wants_float = |&id: &Id| match graph[id].op {
        Op::ToFloat => !alternates(graph, graph[id].args[0]),
        op => op == Op::Unbox(Kinds::FLOAT),
    };
    let operands = graph.placed().filter(wants_float).map(|id| graph[id].args[0]);
    operands.filter(|&operand| is_unrotated_load(graph, operand)).collect()
}

impl Emitter<'_> {
    fn is_in_float_register(&self, word: Value) -> bool {
        self.builder.func.dfg.value_type(word) == F64
    }

    fn unrotated_bits(&mut self, word: Value) -> Value {
        if self.is_in_float_register(word) { self.float_bits(word) } else { word }
    }

    pub fn rotate(&mut self, word: Value) -> Value {
        let bits = self.unrotated_bits(word);
        let biased = self.add_constant(bits, BIAS);
        self.ins().rotl_imm_u(biased, TAG_BITS)
    }

    /// The word must be an inline int or a float.
    fn either_as_float(&mut self, word: Value) -> Value {
        let (bits, int) = (self.unrotated_bits(word), self.int_as_float(word));
        let is_int =
            self.compare_to(IntCC::UnsignedGreaterThanOrEqual, bits, u64::from(INT_TOP) << 48);
        let converted = self.float_bits(int);
        let chosen = self.ins().select(is_int, converted, bits);
        self.float_from_bits(chosen)
    }

    fn int_as_float(&mut self, word: Value) -> Value {
        let bits = self.unrotated_bits(word);
        let raised = self.ins().ishl_imm_u(bits, TAG_BITS);
        let number = self.ins().sshr_imm_u(raised, TAG_BITS);
        self.ins().fcvt_from_sint(F64, number)
    }

    /// Goes to `otherwise` unless this is the upper half of a float.
    fn require_float(&mut self, upper_half: Value, otherwise: Block) {
        let is_float =
            self.compare_to(IntCC::UnsignedLessThan, upper_half, u64::from(INT_TOP) << 16);
        self.leave_unless(is_float, otherwise);
    }
}

impl Lowering<'_> {
    /// Reading the upper half once more is quicker than fetching it from the float register.
    pub(super) fn load_likely_float(
        &mut self,
        load: Id,
        access: Access,
        address: &[Value],
    ) -> Value {
        let upper_half = Access { offset: access.offset + 4, ..access };
        self.upper_halves.insert(load, self.out.read_as(I32, upper_half, address));
        self.out.read_as(F64, access, address)
    }

    /// The value as it is to lie in memory.
    pub(super) fn in_format(&mut self, format: Format, value: Id) -> Value {
        let inner = self.graph.unboxed(value);
        match self.graph[inner].ty.rep {
            _ if format != Format::Unrotated => self.value(value),
            Rep::Float | Rep::Vector(_) => self.value(inner),
            _ if is_unrotated_load(self.graph, inner) => self.computed(inner),
            _ => {
                let tagged = self.value(value);
                let unrotated = self.out.ins().rotr_imm_u(tagged, TAG_BITS);
                self.out.add_constant(unrotated, -BIAS)
            }
        }
    }

    /// `op` on an unrotated load, where that has a short way.
    pub(super) fn take_number(&mut self, op: Op, load: Id, exit: Option<Block>) -> Option<Value> {
        if !is_unrotated_load(self.graph, load) {
            return None;
        }
        let (word, out) = (self.computed(load), &mut self.out);
        match op {
            Op::Unbox(Kinds::FLOAT) => {
                if let Some(exit) = exit {
                    out.require_float(self.upper_halves[&load], exit);
                }
                Some(word)
            }
            Op::ToFloat if alternates(self.graph, load) => Some(out.either_as_float(word)),
            Op::ToFloat => {
                let float = |out: &mut Emitter, other| {
                    out.require_float(self.upper_halves[&load], other);
                    word
                };
                let is_int_otherwise =
                    self.graph.kinds(load).only(Kinds::INLINE_INT | Kinds::FLOAT);
                Some(out.usually(float, |out| {
                    if is_int_otherwise {
                        return out.int_as_float(word);
                    }
                    let tagged = out.rotate(word);
                    out.number_as_float(tagged, exit)
                }))
            }
            Op::Unbox(Kinds::INLINE_INT) => {
                let bits = out.unrotated_bits(word);
                let rotated = out.ins().rotl_imm_u(bits, TAG_BITS);
                if let Some(exit) = exit {
                    let top = out.tag(rotated);
                    let is_int = out.compare_to(IntCC::Equal, top, INT_TOP.into());
                    out.leave_unless(is_int, exit);
                }
                Some(out.ins().sshr_imm_u(rotated, TAG_BITS))
            }
            _ => None,
        }
    }
}
