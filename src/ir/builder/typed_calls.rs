//! Calls that are not inlined, with their ints and floats unboxed.
//!
//! The caller chooses. It knows which of its arguments are unboxed already, and the callee's
//! feedback says which others are numbers, and what it returns. Together those are a *signature*,
//! for which the callee gets an entry point and, once that is hot, code of its own:
//!
//! ```text
//! v2 = call box(v0), box(v1)            v3: f64 = call.typed v0, v1
//! v3: f64 = unbox v2  else exit   ──▶   if v3 is NaN { exit, after the call }
//! ```
//!
//! The caller checks the arguments that it has guessed at. A callee that fails, or has another type
//! to give, leaves that in the runtime and returns a marker: NaN, or the least int. The caller then
//! carries on in the interpreter. After either surprise, its next version leaves that value boxed.

use super::*;
use crate::bytecode::{Passing, TypedEntry};
use crate::interp::typed_calls::{ODD_FLOAT, ODD_INT, entry_for};
use crate::ir::helpers::Helper;
use steelhead_runtime::BinaryOp;

/// In bytecode instructions. A larger function would gain too little to be compiled twice.
const LARGEST_TYPED_CALLEE: usize = 400;

impl<'a> Builder<'a> {
    fn passing(&self, callee: &Function, position: usize, argument: Id) -> Passing {
        let ty = self.graph[self.graph.unboxed(argument)].ty;
        let may_guess = !self.instr().feedback.has(Seen::STAYS_MIXED);
        match ty.rep {
            Rep::Int => Passing::Int,
            Rep::Float => Passing::Float,
            Rep::Tagged if may_guess => Some(callee.usual_argument(position))
                .filter(|&usual| ty.kinds.intersects(Type::from(usual).kinds))
                .unwrap_or(Passing::Boxed),
            _ => Passing::Boxed,
        }
    }

    /// `None` unless something would travel unboxed.
    pub(super) fn signature_for(&self, callee: &Function, arguments: &[Id]) -> Option<Signature> {
        if !self.uses(Pass::TypedCalls) || callee.code.len() > LARGEST_TYPED_CALLEE {
            return None;
        }
        let passing = |(position, &argument)| self.passing(callee, position, argument);
        let mut passings: Vec<Passing> = arguments.iter().enumerate().map(passing).collect();
        let exact = Signature::new(&passings, callee.usual_result())?;
        passings.push(exact.result);
        // An entry point that boxes a few more ints is not worth compiling another for.
        let is_near = |other: &Signature| {
            let mut pairs = exact.parameters.into_iter().zip(other.parameters);
            other.result == exact.result
                && pairs.all(|pair| pair.0 == pair.1 || pair == (Passing::Int, Passing::Boxed))
        };
        let near = callee.typed.iter().map(|entry| entry.signature).filter(is_near).last();
        // An int is so cheap to box that only a recursion gains enough to be compiled twice.
        let is_typed = passings.contains(&Passing::Float)
            || passings.contains(&Passing::Int) && self.copies_of(callee) > 0;
        is_typed.then(|| near.unwrap_or(exact))
    }

    /// Emits nothing if it gives `None`.
    pub(super) fn call_typed(
        &mut self,
        callee: &'a Function,
        closure: Id,
        arguments: &[Id],
    ) -> Option<Id> {
        let TypedEntry { signature, code, .. } =
            entry_for(callee, self.signature_for(callee, arguments)?)?;
        let mut args = vec![self.address(code.as_ptr()), closure];
        for (&argument, passing) in arguments.iter().zip(signature.parameters) {
            let (boxed, ty) = (self.boxed(argument), Type::from(passing));
            args.push(match passing {
                Passing::Boxed => boxed,
                _ => self.emit_checked(Op::Unbox(ty.kinds), &[boxed], ty, ExitReason::Argument),
            });
        }
        let (op, ty) = (Op::Call(Callee::Typed), Type::from(signature.result));
        if signature.result == Passing::Boxed {
            return Some(self.emit_fallible(op, &args, ty));
        }
        let result = self.emit(op, &args, ty);
        let is_odd = match signature.result {
            Passing::Float => self.compare(BinaryOp::Ne, result, result),
            _ => self.compare_to(BinaryOp::Eq, result, ODD_INT),
        };
        let usual = self.branch(is_odd, true);
        self.mark_cold();
        let args = [self.address(callee), self.boxed(result)];
        let odd =
            self.call_helper(Helper::OddResult, Writes::Outside, &args, Kinds::ANY - Kinds::UNSET);
        self.exit_after_call(odd);
        self.path = usual;
        Some(result)
    }

    fn exit_after_call(&mut self, result: Id) {
        self.set(self.instr().op.destination().expect("a call has a result"), result);
        self.frame_mut().instruction += 1;
        self.exit_here(ExitReason::Result);
        self.frame_mut().instruction -= 1;
    }

    /// Ends the path.
    pub(super) fn return_from_unit(&mut self, mut result: Id) {
        let passing = self.request.signature.map_or(Passing::Boxed, |signature| signature.result);
        let ty = Type::from(passing);
        if passing == Passing::Boxed {
            result = self.boxed(result);
            return self.end_with(result);
        }
        let is_usual = self.is_kind(result, ty.kinds);
        let odd = self.branch(is_usual, true);
        if self.path.is_some() {
            let refined = self.refine(result, ty.kinds);
            let unboxed = self.unbox(refined, ty);
            self.end_with(unboxed);
        }
        self.path = odd;
        if self.path.is_some() {
            self.mark_cold();
            let args = [self.graph.int(passing as i64), self.boxed(result)];
            self.emit(
                Op::Call(Callee::Helper(Helper::UnboxResult, Writes::Outside)),
                &args,
                Type::RAW,
            );
            let marker = match passing {
                Passing::Float => self.graph.float(ODD_FLOAT),
                _ => self.graph.int(ODD_INT),
            };
            self.end_with(marker);
        }
    }

    fn end_with(&mut self, result: Id) {
        self.observe(result);
        self.terminate(Terminator::Return(result));
        self.path = None;
    }
}
