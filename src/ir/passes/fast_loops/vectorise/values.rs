//! The vectors that stand for the loop's floats and ints.

use super::super::counted::Step;
use super::super::prelude::Cursor;
use super::{Outcome, Vectoriser};
use crate::ir::passes::ranges::mirrored;
use crate::ir::*;
use steelhead_runtime::{BinaryOp, Kinds};

/// If a selection takes the smaller or the larger of what its condition compares: that operation,
/// and its operands.
pub fn extreme(graph: &Graph, select: &Inst) -> Option<(VectorOp, [Id; 2])> {
    let (Op::Select, &[condition, if_true, if_false]) = (select.op, &select.args[..]) else {
        return None;
    };
    let (Op::Compare(op), &[left, right]) = (graph[condition].op, &graph[condition].args[..])
    else {
        return None;
    };
    let same =
        |a: Id, b: Id| graph.origin(a) == graph.origin(b) && graph[a].ty.rep == graph[b].ty.rep;
    let op = match () {
        _ if same(left, if_true) && same(right, if_false) => op,
        _ if same(right, if_true) && same(left, if_false) => mirrored(op),
        _ => return None,
    };
    // Equal floats can differ in their sign, and NaN is beyond nothing.
    let op = match (op, select.ty.rep) {
        (BinaryOp::Lt, Rep::Float | Rep::Int) | (BinaryOp::Le, Rep::Int) => VectorOp::Min,
        (BinaryOp::Gt, Rep::Float | Rep::Int) | (BinaryOp::Ge, Rep::Int) => VectorOp::Max,
        _ => return None,
    };
    Some((op, [if_true, if_false]))
}

impl Vectoriser<'_> {
    /// The lanes in which a value of the loop is computed.
    pub(super) fn lanes_for(&self, value: Id) -> Outcome<Lanes> {
        let inst = &self.fast.graph[self.fast.graph.unboxed(value)];
        match inst.ty.rep {
            Rep::Float => Ok(Lanes::F64x2),
            Rep::Int | Rep::Unsigned => Ok(self.ints.lanes),
            // An item of a list of mixed numbers has a float's bits, or those of a NaN.
            Rep::Tagged if matches!(inst.op, Op::Load(_)) => Ok(Lanes::F64x2),
            _ => Err(Obstacle::MixedTypes),
        }
    }

    pub(super) fn lanes_of(&self, vector: Id) -> Lanes {
        let Rep::Vector(lanes) = self.fast.graph[vector].ty.rep else {
            unreachable!("{vector} is not a vector")
        };
        lanes
    }

    pub(super) fn part_count(&self, lanes: Lanes) -> usize {
        self.group / lanes.count()
    }

    pub(super) fn all_parts(&mut self, value: Id) -> Outcome<()> {
        (0..self.part_count(self.lanes_for(value)?))
            .try_for_each(|part| self.part(value, part).map(|_| ()))
    }

    /// A part of a value in the lanes of the memory that it is stored in.
    pub(super) fn part_in(&mut self, value: Id, lanes: Lanes, part: usize) -> Outcome<Id> {
        match (self.lanes_for(value)?, lanes) {
            (own, _) if own == lanes => self.part(value, part),
            (Lanes::I64x2, Lanes::I32x4) => {
                let halves = [self.part(value, 2 * part)?, self.part(value, 2 * part + 1)?];
                Ok(self.vector(VectorOp::Narrow, &halves, lanes))
            }
            _ => Err(Obstacle::MixedTypes),
        }
    }

    pub(super) fn part(&mut self, value: Id, part: usize) -> Outcome<Id> {
        let value = self.fast.graph.unboxed(value);
        if let Some(&known) = self.parts.get(&(value, part)) {
            return Ok(known);
        }
        let (site, lanes) = (self.fast.site, self.lanes_for(value)?);
        if self.homes.contains_key(&value) && self.fast.graph[value].op != Op::Param {
            self.fast.site = self.fast.graph[value].site;
        }
        let vector = self.make_part(value, lanes, part)?;
        self.fast.site = site;
        self.parts.insert((value, part), vector);
        Ok(vector)
    }

    fn make_part(&mut self, value: Id, lanes: Lanes, part: usize) -> Outcome<Id> {
        let (inst, counted) = (self.fast.graph[value].clone(), self.fast.counted);
        let Some(&block) = self.homes.get(&value) else {
            if inst.ty.rep == Rep::Tagged {
                return Err(Obstacle::MixedTypes);
            }
            return Ok(if lanes == Lanes::F64x2 {
                self.splat(value, lanes)
            } else {
                self.invariant_int(value)
            });
        };
        Ok(match inst.op {
            _ if inst.ty.rep == Rep::Int && counted.is_affine(value) => {
                self.affine_int(value, part)
            }
            Op::Param if block != counted.info.header => self.merged(block, value, lanes, part)?,
            Op::Param => match counted.variable(value).map(|variable| (variable, variable.step)) {
                Some((variable, Some(Step::Float(step)))) => {
                    let rounds = self.rounds_before();
                    let key = (Op::Param, vec![value], Type::FLOAT);
                    let (fast, at) = (&mut self.fast, self.at);
                    let first = *self
                        .emitted
                        .entry(key)
                        .or_insert_with(|| fast.advanced(at, variable, variable.first, rounds));
                    let offsets: Vec<Id> = self
                        .rounds_in(lanes, part)
                        .map(|round| self.fast.graph.float(step * round as f64))
                        .collect();
                    let args = [
                        self.vector(VectorOp::Pack, &[first], lanes),
                        self.once(
                            self.fast.prelude,
                            Op::Vector(VectorOp::Pack),
                            &offsets,
                            Type::vector(lanes),
                        ),
                    ];
                    self.vector(VectorOp::Float(BinaryOp::Add), &args, lanes)
                }
                _ => return Err(Obstacle::Carried),
            },
            Op::Load(_) if lanes == Lanes::F64x2 => self.loaded(value, part)?,
            Op::Refine | Op::Guard | Op::CheckBounds | Op::CheckFits(_) | Op::Reinterpret => {
                self.part(inst.args[0], part)?
            }
            Op::Unbox(Kinds::FLOAT) | Op::ToFloat
                if self.lanes_for(inst.args[0])? == Lanes::F64x2 =>
            {
                self.part(inst.args[0], part)?
            }
            Op::ToFloat if self.fast.graph[inst.args[0]].ty.rep == Rep::Int => {
                self.int_as_floats(inst.args[0], part)?
            }
            Op::Float(op @ (BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul | BinaryOp::Div)) => {
                self.lane_wise(VectorOp::Float(op), &inst.args, part)?
            }
            Op::FloatUnary(op) => self.lane_wise(VectorOp::FloatUnary(op), &inst.args, part)?,
            Op::Select if let Some((op, operands)) = extreme(self.fast.graph, &inst) => {
                self.lane_wise(op, &operands, part)?
            }
            Op::Select => {
                let mask = self.mask(inst.args[0], lanes.mask(), part)?;
                let (if_true, if_false) =
                    (self.part(inst.args[1], part)?, self.part(inst.args[2], part)?);
                self.select(mask, if_true, if_false)
            }
            Op::Unbox(_) => return Err(Obstacle::MixedTypes),
            _ if lanes != Lanes::F64x2 => self.int_part(value, &inst, part)?,
            _ => return Err(Obstacle::Operation),
        })
    }

    pub(super) fn lane_wise(&mut self, op: VectorOp, operands: &[Id], part: usize) -> Outcome<Id> {
        let vectors: Vec<Id> =
            operands.iter().map(|&operand| self.part(operand, part)).collect::<Outcome<_>>()?;
        Ok(self.vector(op, &vectors, self.lanes_of(vectors[0])))
    }

    /// Gives up where one of these floats is NaN, and so may be an int in disguise. NaN goes through
    /// arithmetic, so one look at a result does for all that went into it.
    pub(super) fn fail_where_nan(&mut self, mut suspects: Vec<Id>) -> Outcome<()> {
        let graph = &*self.fast.graph;
        for (_, id) in self.fast.counted.insts(graph) {
            let is_made = self.parts.contains_key(&(id, 0));
            if is_made && matches!(graph[id].op, Op::Float(_) | Op::FloatUnary(_)) {
                let count = suspects.len();
                suspects.retain(|suspect| !graph[id].args.contains(suspect));
                if suspects.len() < count {
                    suspects.push(id);
                }
            }
        }
        let mut vectors = Vec::new();
        for suspect in suspects {
            for part in 0..self.part_count(Lanes::F64x2) {
                vectors.push(self.part(suspect, part)?);
            }
        }
        // There is an even number of parts.
        for pair in vectors.chunks(2) {
            let is_nan = self.vector(VectorOp::Unordered, pair, Lanes::I64x2);
            self.fail_on_bits(is_nan, u64::MAX);
        }
        Ok(())
    }

    /// The rounds that the fast loop has run before this group.
    pub(super) fn rounds_before(&mut self) -> Id {
        let args = [self.position, self.fast.graph.int(self.streams.direction)];
        self.once(self.at, Op::Int(IntOp::Mul), &args, Type::INT)
    }

    /// For each lane of a part, its round within the group.
    pub(super) fn rounds_in(&self, lanes: Lanes, part: usize) -> impl Iterator<Item = i64> + use<> {
        let (last, goes_up) = (self.group as i64 - 1, self.streams.direction > 0);
        let places = part * lanes.count()..(part + 1) * lanes.count();
        places.map(move |place| if goes_up { place as i64 } else { last - place as i64 })
    }

    pub(super) fn once(&mut self, at: Cursor, op: Op, args: &[Id], ty: Type) -> Id {
        let fast = &mut self.fast;
        *self.emitted.entry((op, args.to_vec(), ty)).or_insert_with(|| fast.emit(at, op, args, ty))
    }

    pub(super) fn vector(&mut self, op: VectorOp, args: &[Id], lanes: Lanes) -> Id {
        self.once(self.at, Op::Vector(op), args, Type::vector(lanes))
    }

    /// Of a scalar that the loop does not change.
    pub(super) fn splat(&mut self, scalar: Id, lanes: Lanes) -> Id {
        self.once(self.fast.prelude, Op::Vector(VectorOp::Pack), &[scalar], Type::vector(lanes))
    }

    pub(super) fn constant_ints(&mut self, number: i64, lanes: Lanes) -> Id {
        let number = self.fast.graph.int(number);
        self.splat(number, lanes)
    }

    pub(super) fn constant_floats(&mut self, number: f64) -> Id {
        let number = self.fast.graph.float(number);
        self.splat(number, Lanes::F64x2)
    }

    pub(super) fn with_constant(&mut self, op: IntOp, vector: Id, number: i64, lanes: Lanes) -> Id {
        let constant = self.constant_ints(number, lanes);
        self.vector(VectorOp::Int(op), &[vector, constant], lanes)
    }
}
