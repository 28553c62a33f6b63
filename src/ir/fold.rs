//! Local simplification of one instruction, used while building and again by the passes.

use super::{Access, Fit, FloatUnary, Format, Graph, Id, Inst, IntOp, Memory, Op, Rep, Type};
use steelhead_runtime::{BinaryOp, Form, Kinds, ObjectKind, Value, ops};

/// Looking up one of these cannot fail.
const UNFAILING_KEYS: Kinds = Kinds::I64.or(Kinds::FLOAT).or(Kinds::STRING).or(Kinds::INSTANCE);
/// Code that takes a tuple item by item grows with their number.
const MOST_SEPARATE_ITEMS: usize = 8;

/// A value to use instead of `inst`, if there is one. Otherwise `inst` may have become simpler.
pub fn fold(graph: &mut Graph, inst: &mut Inst) -> Option<Id> {
    let first = *inst.args.first()?;
    let inner = graph.unboxed(first);
    let (rep, kinds) = (graph[inner].ty.rep, graph[inner].ty.kinds);
    match inst.op {
        Op::Unbox(_) if rep == inst.ty.rep && kinds.intersects(inst.ty.kinds) => {
            return Some(inner);
        }
        Op::Unbox(_) if [rep, inst.ty.rep].iter().all(|rep| is_machine_int(*rep)) => {
            (inst.op, inst.args[0]) = (Op::CheckFits(Fit::NotNegative), inner);
            return fold(graph, inst);
        }
        Op::Unbox(accepted) if kinds.only(accepted) && inst.ty.rep != Rep::Unsigned => {
            inst.exit = None
        }
        Op::CheckFits(fit) => return fold_fit(graph, fit, inst),
        Op::Reinterpret => {
            let is_conversion = matches!(graph[first].op, Op::Reinterpret | Op::CheckFits(_));
            return match graph.const_bits(first) {
                Some(bits) => Some(machine_int(graph, bits, inst.ty.rep)),
                None if is_conversion => {
                    Some(graph[first].args[0]).filter(|&from| graph[from].ty.rep == inst.ty.rep)
                }
                None => None,
            };
        }
        Op::WideReciprocal => {
            let modulus = graph.const_int(first)?;
            return Some(graph.int(wide_reciprocal(modulus) as i64));
        }
        Op::Suits(form) => {
            let (surely, possibly) = match form {
                Form::Float => (Kinds::FLOAT, Kinds::FLOAT),
                Form::Numbers => {
                    (Kinds::FLOAT | Kinds::INLINE_INT, Kinds::FLOAT | Kinds::INLINE_INT)
                }
                Form::Bool => (Kinds::BOOL, Kinds::BOOL),
                Form::Int64 => (Kinds::I64, Kinds::I64),
                Form::Int32 | Form::Unsigned => (Kinds::NONE, Kinds::INT),
                Form::Boxed | Form::Empty => (Kinds::ANY, Kinds::ANY),
            };
            if kinds.only(surely) || form == Form::Unsigned && rep == Rep::Unsigned {
                return Some(graph.bool(true));
            } else if !kinds.intersects(possibly) {
                return Some(graph.bool(false));
            } else if surely == possibly {
                inst.op = Op::IsKind(surely);
            }
        }
        Op::Refine
            if rep != Rep::Tagged && inst.ty.rep == Rep::Tagged && kinds.only(inst.ty.kinds) =>
        {
            return Some(first);
        }
        Op::ToFloat => match (rep, graph.const_int(inner)) {
            (Rep::Float, _) => return Some(inner),
            (_, Some(number)) => return Some(graph.float(number as f64)),
            (Rep::Int | Rep::Unsigned, _) => (inst.args[0], inst.exit) = (inner, None),
            _ if kinds.only(Kinds::I64 | Kinds::FLOAT) => inst.exit = None,
            _ => {}
        },
        Op::IsKind(wanted) if kinds.only(wanted) || !kinds.intersects(wanted) => {
            return Some(graph.bool(kinds.intersects(wanted)));
        }
        Op::IsBound => {
            return match graph[inner].op {
                Op::Allocate(made) => {
                    Some(graph.allocations[made as usize].kind == ObjectKind::Bound)
                }
                _ => (!kinds.intersects(Kinds::OTHER)).then_some(false),
            }
            .map(|truth| graph.bool(truth));
        }
        Op::Guard if graph.const_bits(inst.args[1]) == Some(1) => {
            if kinds != Kinds::INSTANCE {
                return Some(first);
            }
            // A shape may be known only from a store just before, which loads must stay behind.
            (inst.op, inst.exit) = (Op::Refine, None);
            inst.args.truncate(1);
        }
        Op::CheckBounds => {
            let (index, length) = (graph.const_int(first)?, graph.const_int(inst.args[1])?);
            return (0..length).contains(&index).then_some(first);
        }
        Op::CheckShape { shape, exact: false } => {
            let known = match graph[first].op {
                Op::CheckShape { shape, .. } => Some(shape),
                Op::Allocate(allocation) => graph.allocations[allocation as usize].shape,
                _ => None,
            };
            return (known == Some(shape)).then_some(first);
        }
        Op::MapFind if graph.kinds(inst.args[1]).only(UNFAILING_KEYS) => inst.exit = None,
        Op::MapFind if let Some(items) = items_of_new_tuple(graph, inst.args[1]) => {
            (inst.op, inst.args) = (Op::MapFindTuple, [&[first], items].concat().into());
        }
        Op::Select => return graph.const_bits(first).map(|truth| inst.args[2 - truth as usize]),
        Op::WriteBarrier if graph.kinds(inst.args[1]).only(Kinds::IMMEDIATE) => return Some(first),
        Op::Int(op) => return fold_int(graph, op, inst),
        Op::Float(op) => return fold_float(graph, op, inst),
        Op::FloatUnary(FloatUnary::Neg) => {
            return graph.const_float(first).map(|number| graph.float(-number));
        }
        Op::Compare(op) => return fold_compare(graph, op, inst),
        Op::Logic(op) => return fold_logic(graph, op, inst),
        Op::Load(access) if access.memory == Memory::Immutable => {
            return fold_load(graph, access, inst);
        }
        _ => {}
    }
    None
}

/// The boxed items of a short tuple that the unit itself makes.
pub fn items_of_new_tuple(graph: &Graph, value: Id) -> Option<&[Id]> {
    let made = &graph[graph.origin(value)];
    let is_tuple = matches!(made.op, Op::Allocate(_)) && made.ty.kinds == Kinds::TUPLE;
    (is_tuple && made.args.len() <= MOST_SEPARATE_ITEMS).then_some(&made.args)
}

fn is_machine_int(rep: Rep) -> bool {
    matches!(rep, Rep::Int | Rep::Unsigned)
}

fn machine_int(graph: &mut Graph, bits: u64, rep: Rep) -> Id {
    if rep == Rep::Int { graph.int(bits as i64) } else { graph.constant(bits, Type::UNSIGNED) }
}

/// Möller and Granlund's reciprocal of the modulus, once that is shifted up to fill a word.
pub fn wide_reciprocal(modulus: i64) -> u64 {
    let modulus = modulus.max(1) as u64;
    (u128::MAX / u128::from(modulus << modulus.leading_zeros())) as u64
}

fn fold_fit(graph: &mut Graph, fit: Fit, inst: &mut Inst) -> Option<Id> {
    let value = inst.args[0];
    if let Some(bits) = graph.const_bits(value) {
        return fit.range().contains(&(bits as i64)).then(|| machine_int(graph, bits, inst.ty.rep));
    }
    // An unsigned int that was made from a signed one is best checked as that, where ranges are known.
    if graph[value].op == Op::Reinterpret && graph[value].ty.rep == Rep::Unsigned {
        inst.args[0] = graph[value].args[0];
    }
    let value = inst.args[0];
    if fit != Fit::NotNegative
        || !(graph.is_plainly_not_negative(value) || graph[value].op == inst.op)
    {
        return None;
    }
    inst.exit = None;
    (graph[value].ty.rep == inst.ty.rep).then_some(value)
}

fn fold_int(graph: &mut Graph, op: IntOp, inst: &mut Inst) -> Option<Id> {
    if op == IntOp::Sub && inst.args[0] == inst.args[1] {
        return Some(graph.int(0));
    }
    let commutes = matches!(op, IntOp::Add | IntOp::Mul | IntOp::And | IntOp::Or | IntOp::Xor);
    if commutes && graph.const_int(inst.args[0]).is_some() {
        inst.args.swap(0, 1);
    }
    let (left, right) = (inst.args[0], graph.const_int(inst.args[1])?);
    if let Some(left) = graph.const_int(left) {
        let op = match op {
            IntOp::Add => BinaryOp::Add,
            IntOp::Sub => BinaryOp::Sub,
            IntOp::Mul => BinaryOp::Mul,
            IntOp::And => BinaryOp::BitAnd,
            IntOp::Or => BinaryOp::BitOr,
            IntOp::Xor => BinaryOp::BitXor,
            IntOp::Shl => BinaryOp::Shl,
            IntOp::Shr => BinaryOp::Shr,
            IntOp::FloorDiv | IntOp::UnsignedDiv => BinaryOp::FloorDiv,
            IntOp::FloorMod | IntOp::UnsignedMod => BinaryOp::Mod,
            IntOp::TruncDiv => BinaryOp::TruncDiv,
            IntOp::WordShr | IntOp::WordDiv | IntOp::WordMod | IntOp::WordMulHigh => {
                let (left, right) = (left as u64, right as u64);
                let result = match op {
                    IntOp::WordShr => left.checked_shr(right.try_into().ok()?)?,
                    IntOp::WordDiv => left.checked_div(right)?,
                    IntOp::WordMod => left.checked_rem(right)?,
                    _ => ((u128::from(left) * u128::from(right)) >> 64) as u64,
                };
                return Some(graph.int(result as i64));
            }
        };
        return ops::int_binary(op, left, right).map(|result| graph.int(result));
    }
    let is_power_of_two = right > 0 && right.count_ones() == 1;
    match (op, right) {
        (IntOp::Add | IntOp::Sub | IntOp::Or | IntOp::Xor | IntOp::Shl | IntOp::Shr, 0)
        | (IntOp::WordShr, 0)
        | (IntOp::And, -1)
        | (IntOp::Mul | IntOp::FloorDiv, 1) => return Some(left),
        (IntOp::Mul, 0) => return Some(inst.args[1]),
        // Rounding down is exactly what shifting and masking do, for either sign.
        (IntOp::FloorDiv | IntOp::UnsignedDiv, _) if is_power_of_two => {
            (inst.op, inst.args[1]) = (Op::Int(IntOp::Shr), graph.int(right.ilog2().into()))
        }
        (IntOp::FloorMod | IntOp::UnsignedMod, _) if is_power_of_two => {
            (inst.op, inst.args[1]) = (Op::Int(IntOp::And), graph.int(right - 1))
        }
        _ => {}
    }
    None
}

fn fold_float(graph: &mut Graph, op: BinaryOp, inst: &mut Inst) -> Option<Id> {
    let right = graph.const_float(inst.args[1])?;
    let result = match (op, graph.const_float(inst.args[0])) {
        (BinaryOp::Add, Some(left)) => left + right,
        (BinaryOp::Sub, Some(left)) => left - right,
        (BinaryOp::Mul, Some(left)) => left * right,
        (BinaryOp::Div, Some(left)) => left / right,
        // A power of two has an exact reciprocal, so the product has the quotient's very bits.
        (BinaryOp::Div, None)
            if right.is_normal() && right.recip().is_normal() && right.to_bits() << 12 == 0 =>
        {
            (inst.op, inst.args[1]) = (Op::Float(BinaryOp::Mul), graph.float(right.recip()));
            return None;
        }
        _ => return None,
    };
    Some(graph.float(result))
}

fn fold_compare(graph: &mut Graph, op: BinaryOp, inst: &mut Inst) -> Option<Id> {
    let (left, right) = (graph.unboxed(inst.args[0]), graph.unboxed(inst.args[1]));
    let rep = graph[left].ty.rep;
    if graph[inst.args[0]].ty.rep == Rep::Tagged {
        if !graph.kinds(left).intersects(graph.kinds(right)) {
            return Some(graph.bool(op == BinaryOp::Ne));
        } else if rep != graph[right].ty.rep
            || !matches!(rep, Rep::Object | Rep::Bool | Rep::Tagged)
        {
            return None;
        }
        (inst.args[0], inst.args[1]) = (left, right);
    }
    // There is one string of each ASCII character, so their codes can be compared instead.
    if graph[left].op == Op::AsciiString && graph[right].op == Op::AsciiString {
        (inst.args[0], inst.args[1]) = (graph[left].args[0], graph[right].args[0]);
        return fold_compare(graph, op, inst);
    }
    let (left, right) = (graph.const_bits(left)?, graph.const_bits(right)?);
    let order = match rep {
        Rep::Float => f64::from_bits(left).partial_cmp(&f64::from_bits(right)),
        Rep::Unsigned => Some(left.cmp(&right)),
        _ => Some((left as i64).cmp(&(right as i64))),
    };
    Some(graph.bool(op.holds(order)))
}

fn fold_logic(graph: &mut Graph, op: BinaryOp, inst: &mut Inst) -> Option<Id> {
    if graph.const_bits(inst.args[0]).is_some() {
        inst.args.swap(0, 1);
    }
    let (left, right) = (inst.args[0], inst.args[1]);
    match (op, graph.const_bits(right)? != 0) {
        (BinaryOp::BitAnd, false) | (BinaryOp::BitOr, true) => Some(right),
        (BinaryOp::BitXor, true) if graph[left].op == inst.op && graph[left].args[1] == right => {
            Some(graph[left].args[0])
        }
        (BinaryOp::BitXor, true) => graph.const_bits(left).map(|truth| graph.bool(truth == 0)),
        _ => Some(left),
    }
}

/// Reads a tuple, closure or range from the instruction that makes it.
fn fold_load(graph: &mut Graph, access: Access, inst: &Inst) -> Option<Id> {
    let object = graph.origin(inst.args[0]);
    let Op::Allocate(allocation) = graph[object].op else { return None };
    let allocation = &graph.allocations[allocation as usize];
    // Captures are used unchecked, so they must not get round a check of which function this is.
    let is_unsure = allocation.kind == ObjectKind::Closure && object != inst.args[0];
    if is_unsure || graph[inst.args[0]].ty.kinds != allocation.kind.kinds() {
        return None;
    } else if access.format == Format::U32 {
        return (allocation.kind == ObjectKind::Tuple)
            .then_some(allocation.word)
            .map(|length| graph.int(length.into()));
    }
    let index =
        inst.args.get(1).map_or(Some(0), |&index| usize::try_from(graph.const_int(index)?).ok())?;
    let position =
        (access.offset as usize).checked_sub(allocation.first_offset)? / size_of::<Value>() + index;
    let content = *graph[object].args.get(position)?;
    (graph[content].ty.rep == inst.ty.rep).then_some(content)
}
