//! An int as a sum of multiples of other values. All its arithmetic wraps, as addresses do.

use super::counted::{Counted, Step};
use crate::ir::*;
use smallvec::SmallVec;

/// How far an expression is taken apart, which bounds the work on one that shares its parts.
const DEEPEST: usize = 10;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    /// Values and their factors, sorted. None is zero.
    pub terms: SmallVec<[(Id, i64); 4]>,
    pub constant: i64,
}

impl Linear {
    /// The terms are invariants, induction variables, and whatever else cannot be taken apart.
    pub fn of(graph: &Graph, counted: &Counted, value: Id) -> Linear {
        let mut sum = Linear::default();
        sum.add_value(graph, counted, value, 1, DEEPEST);
        sum
    }

    fn add_value(
        &mut self,
        graph: &Graph,
        counted: &Counted,
        value: Id,
        factor: i64,
        depth: usize,
    ) {
        if let Some(number) = graph.const_int(value) {
            self.constant = self.constant.wrapping_add(number.wrapping_mul(factor));
            return;
        }
        // That leaves out an invariant, so such a sum is good only for its stride.
        if let Some(&operand) = counted.selections.get(&value) {
            return self.add_value(graph, counted, operand, factor, depth);
        }
        let inst = &graph[value];
        let right = || graph.const_int(inst.args[1]);
        let factors = match inst.op {
            _ if depth == 0 || !counted.defined.contains(&value) || !counted.is_affine(value) => {
                None
            }
            op if op.is_alias() => Some([1, 0]),
            Op::Int(IntOp::Add) => Some([1, 1]),
            Op::Int(IntOp::Sub) => Some([1, -1]),
            Op::Int(IntOp::Mul) => right().map(|number| [number, 0]),
            Op::Int(IntOp::Shl) => right().map(|count| [1_i64.wrapping_shl(count as u32), 0]),
            _ => None,
        };
        let Some(factors) = factors else { return self.add_term(value, factor) };
        let depth = depth - usize::from(!inst.op.is_alias());
        for (&part, own) in inst.args.iter().zip(factors).filter(|&(_, own)| own != 0) {
            self.add_value(graph, counted, part, factor.wrapping_mul(own), depth);
        }
    }

    fn add_term(&mut self, value: Id, factor: i64) {
        match self.terms.binary_search_by_key(&value, |&(term, _)| term) {
            Ok(position) => self.terms[position].1 = self.terms[position].1.wrapping_add(factor),
            Err(position) => self.terms.insert(position, (value, factor)),
        }
        self.terms.retain(|&mut (_, factor)| factor != 0);
    }

    pub fn minus(mut self, other: &Linear) -> Linear {
        self.constant = self.constant.wrapping_sub(other.constant);
        for &(value, factor) in &other.terms {
            self.add_term(value, factor.wrapping_neg());
        }
        self
    }

    pub fn as_constant(&self) -> Option<i64> {
        self.terms.is_empty().then_some(self.constant)
    }

    /// Just the terms that pass, without the constant.
    pub fn only(&self, passes: impl Fn(Id) -> bool) -> Linear {
        Linear {
            terms: self.terms.iter().copied().filter(|&(term, _)| passes(term)).collect(),
            constant: 0,
        }
    }

    /// What each round adds to it, as a sum of invariants.
    pub fn stride(&self, graph: &Graph, counted: &Counted) -> Option<Linear> {
        let mut stride = Linear::default();
        for &(term, factor) in self.terms.iter().filter(|(term, _)| counted.defined.contains(term))
        {
            let Step::Int(step, sign) = counted.variable(term)?.step? else { return None };
            stride.add_value(graph, counted, step, factor.wrapping_mul(sign), 0);
        }
        Some(stride)
    }
}
