//! Divides by a number that a loop does not change by multiplying with its reciprocal.
//!
//! Before the loop, one division gives `r = (2⁶⁴ - 1) / m`. In the loop, `x % m` becomes
//!
//! ```text
//! q = the upper word of x * r
//! rest = x - q * m
//! if rest >= m { rest - m } else { rest }
//! ```
//!
//! `r` is more than `2⁶⁴ / m - 1`, so `x * r / 2⁶⁴` is more than `x / m - 1`, and `q` is the true
//! quotient or one less. The last line makes up for that one.

use crate::ir::cfg::Cfg;
use crate::ir::*;
use rustc_hash::FxHashMap;
use steelhead_runtime::BinaryOp;

pub fn run(graph: &mut Graph) {
    let divides = |graph: &Graph, id: Id| {
        use IntOp::*;
        matches!(
            graph[id].op,
            Op::Int(FloorDiv | FloorMod | UnsignedDiv | UnsignedMod | WordDiv | WordMod)
        )
    };
    if !graph.placed().any(|id| divides(graph, id)) {
        return;
    }
    let (cfg, mut replacements) = (Cfg::new(graph), Replacements::default());
    // Outer loops first, so that a reciprocal is computed as seldom as it can be.
    for found in graph.loops.clone().into_iter().rev() {
        // A loop such as `while n % p == 0` seldom goes round at all.
        if graph[found.header].insts.iter().any(|&id| divides(graph, id)) {
            continue;
        }
        let body = cfg.body(&found);
        let (mut defined, mut reciprocals) = (graph.defined_in(&body), FxHashMap::default());
        for block in body {
            for id in std::mem::take(&mut graph[block].insts) {
                // The divisor may be a quotient that has been replaced already.
                replacements.apply(graph, id);
                let Inst { op, site, .. } = graph[id];
                match (op, &graph[id].args[..]) {
                    (Op::Int(op), &[dividend, divisor])
                        if divides(graph, id)
                            && !defined.contains(&divisor)
                            && graph.const_int(divisor).is_none() =>
                    {
                        let before =
                            || Writer { graph, block: found.preheader, site }.reciprocal(divisor);
                        let reciprocal = *reciprocals.entry(divisor).or_insert_with(before);
                        let result =
                            Writer { graph, block, site }.divide(op, dividend, divisor, reciprocal);
                        graph[result].ty = graph[id].ty;
                        replacements.insert(id, result);
                        defined.insert(result);
                    }
                    _ => graph[block].insts.push(id),
                }
            }
        }
    }
    graph.substitute(&replacements);
}

struct Writer<'a> {
    graph: &'a mut Graph,
    block: BlockId,
    site: SiteId,
}

impl Writer<'_> {
    fn emit(&mut self, op: Op, args: &[Id], ty: Type) -> Id {
        self.graph.append(self.block, self.site, op, args, ty)
    }

    fn int(&mut self, op: IntOp, left: Id, right: Id) -> Id {
        self.emit(Op::Int(op), &[left, right], Type::INT)
    }

    /// The loop may test the divisor before it divides, so here it can still be zero.
    fn reciprocal(&mut self, divisor: Id) -> Id {
        let [zero, one, all_ones] = [0, 1, -1].map(|number| self.graph.int(number));
        let is_zero = self.emit(Op::Compare(BinaryOp::Eq), &[divisor, zero], Type::BOOL);
        let divisor = self.emit(Op::Select, &[is_zero, one, divisor], Type::INT);
        self.int(IntOp::WordDiv, all_ones, divisor)
    }

    /// For a negative `n`, `n // d` is `!(!n / d)`, and `n % d` is `d + !(!n % d)`.
    fn divide(&mut self, op: IntOp, dividend: Id, divisor: Id, reciprocal: Id) -> Id {
        let wants_remainder = matches!(op, IntOp::FloorMod | IntOp::UnsignedMod | IntOp::WordMod);
        if !matches!(op, IntOp::FloorDiv | IntOp::FloorMod) {
            return self.divide_unsigned(wants_remainder, dividend, divisor, reciprocal);
        }
        let top_bit = self.graph.int(63);
        let sign = self.int(IntOp::Shr, dividend, top_bit);
        let magnitude = self.int(IntOp::Xor, dividend, sign);
        let result = self.divide_unsigned(wants_remainder, magnitude, divisor, reciprocal);
        let signed = self.int(IntOp::Xor, result, sign);
        if !wants_remainder {
            return signed;
        }
        let correction = self.int(IntOp::And, divisor, sign);
        self.int(IntOp::Add, signed, correction)
    }

    fn divide_unsigned(
        &mut self,
        wants_remainder: bool,
        dividend: Id,
        divisor: Id,
        reciprocal: Id,
    ) -> Id {
        let quotient = self.int(IntOp::WordMulHigh, dividend, reciprocal);
        let multiple = self.int(IntOp::Mul, quotient, divisor);
        let rest = self.int(IntOp::Sub, dividend, multiple);
        let words = [rest, divisor].map(|bits| self.emit(Op::Reinterpret, &[bits], Type::UNSIGNED));
        let is_short = self.emit(Op::Compare(BinaryOp::Ge), &words, Type::BOOL);
        let one = self.graph.int(1);
        let (estimate, corrected) = match wants_remainder {
            true => (rest, self.int(IntOp::Sub, rest, divisor)),
            false => (quotient, self.int(IntOp::Add, quotient, one)),
        };
        self.emit(Op::Select, &[is_short, corrected, estimate], Type::INT)
    }
}
