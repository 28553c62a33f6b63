//! The dispatch loop.
//!
//! Its one invariant, which the bytecode compiler and deoptimisation both uphold: `frame` is the
//! current frame, `ip` points into the code of the closure in its register 0, and every register
//! that an instruction reads is inside the frame and holds a value of the sort it expects.

use super::{Frame, Machine, Resume, calls, lists, numbers, operations};
use crate::bytecode::{
    Arithmetic, CallTarget, Capture, Feedback, Function, Instr, Jump, Op, Reg, Seen, Test,
};
use std::cell::Cell;
use steelhead_runtime::ops::{self, Callee};
use steelhead_runtime::{
    BinaryOp, BoundMethod, Class, Closure, Instance, Kinds, List, Member, Result, Thrown, Tuple,
    UnaryOp, Value, VariableCell,
};

/// What a call comes to, when its callee is not simply a closure.
enum Prepared {
    Done(Value),
    /// The callee's frame now holds a closure and exactly its arguments.
    Enter(Closure),
}

impl Machine {
    /// # Safety
    /// `place` must satisfy the module's invariant.
    #[inline(never)]
    pub(super) unsafe fn dispatch<const SAMPLED: bool>(&self, place: Resume) -> Result<Value> {
        let Resume { mut frame, instr: mut ip, mut failure } = place;
        // SAFETY: the module's invariant covers every use of `frame` and `ip`, and each
        // instruction restores it.
        unsafe {
            loop {
                if let Some(thrown) = failure.take() {
                    (frame, ip) = self.unwind(frame, ip, thrown)?;
                }
                match self.run::<SAMPLED>(frame, ip) {
                    Ok(value) => return Ok(value),
                    Err(place) => Resume { frame, instr: ip, failure } = place,
                }
            }
        }
    }

    /// Runs until the outermost frame returns or an instruction fails.
    #[inline(always)]
    unsafe fn run<const SAMPLED: bool>(
        &self,
        mut frame: Frame,
        mut ip: *const Instr,
    ) -> std::result::Result<Value, Resume> {
        let rt = &*self.rt;
        // SAFETY: as in `dispatch`.
        unsafe {
            'next: loop {
                let Instr { op, feedback } = &*ip;
                if SAMPLED {
                    self.position.as_ptr().write_volatile(ip);
                }
                macro_rules! attempt {
                    ($result:expr) => {
                        match $result {
                            Ok(value) => value,
                            Err(thrown) => {
                                return Err(Resume { frame, instr: ip, failure: Some(thrown) })
                            }
                        }
                    };
                }
                macro_rules! jump_if {
                    ($jumps:expr, $to:expr) => {
                        if $jumps {
                            // Keeps this a branch, which the processor can predict, not a select.
                            std::hint::black_box(());
                            ip = ip.offset($to.0 as isize);
                            continue 'next;
                        }
                    };
                }
                macro_rules! binary {
                    ($op:expr, $dst:expr, $left:expr, $right:expr) => {{
                        let (left, right) = (frame.get($left), $right);
                        match numbers::binary($op, feedback, left, right) {
                            Some(result) => frame.set($dst, result),
                            None => frame.set(
                                $dst,
                                attempt!(operations::binary(rt, feedback, $op, left, right)),
                            ),
                        }
                    }};
                }
                macro_rules! branch {
                    ($inline:path, $test:expr, $left:expr, $right:expr, $to:expr) => {{
                        let (left, right) = (frame.get($left), $right);
                        match $inline($test, feedback, left, right) {
                            Some(jumps) => jump_if!(jumps, $to),
                            None => {
                                let holds = attempt!(operations::binary(
                                    rt, feedback, $test.op, left, right
                                ));
                                jump_if!((holds == Value::TRUE) == $test.jump_when, $to)
                            }
                        }
                    }};
                }
                macro_rules! get_index {
                    ($dst:expr, $container:expr, $index:expr) => {{
                        let (container, index) = (frame.get($container), $index);
                        match list_and_index(feedback, container, index)
                            .and_then(|(list, index)| list.get_quickly(index))
                        {
                            Some(item) => frame.set($dst, item),
                            None => frame.set(
                                $dst,
                                attempt!(operations::adapt_and_get_index(
                                    rt, feedback, container, index
                                )),
                            ),
                        }
                    }};
                }
                macro_rules! count_round {
                    ($countdown:expr, $to:expr) => {{
                        let left = $countdown.get();
                        if left <= 0 {
                            match self.round_is_hot(frame, &*ip, $to) {
                                Resume { frame: next_frame, instr, failure: None } => {
                                    (frame, ip) = (next_frame, instr)
                                }
                                failed => return Err(failed),
                            }
                            continue 'next;
                        }
                        $countdown.set(left - 1);
                    }};
                }
                macro_rules! enter {
                    ($closure:expr, $base:expr, $dst:expr) => {{
                        let (function, callee) = (Function::of(&$closure), frame.callee($base));
                        if attempt!(self.count_call(function)) {
                            let arguments = callee.slice(Reg(1), function.info.arity);
                            let call = || ops::call_closure(rt, $closure, arguments, 0);
                            frame.set($dst, attempt!(rt.frames.ending_at(arguments, call)));
                        } else {
                            attempt!(self.check_room(callee, function));
                            callee.set_caller(ip, $base, $dst);
                            callee.make_current(rt);
                            (frame, ip) = (callee, function.code.as_ptr());
                            continue 'next;
                        }
                    }};
                }

                match *op {
                    Op::Move { dst, src } => frame.set(dst, frame.get(src)),
                    Op::Constant { dst, value } => frame.set(dst, value),
                    Op::Known { .. } => {}
                    Op::CheckAssigned { reg, name } => {
                        if frame.get(reg) == Value::UNSET {
                            attempt!(Err(operations::unset_variable(rt, feedback, name)))
                        }
                    }
                    Op::GetGlobal { dst, ref global } => match global.value.get() {
                        Value::UNSET => {
                            attempt!(Err(operations::unset_global(rt, feedback, global)))
                        }
                        value => frame.set(dst, value),
                    },
                    Op::SetGlobal { src, ref global } => {
                        attempt!(operations::set_global(rt, global, frame.get(src)))
                    }
                    Op::DefineGlobal { last, src, ref global } => {
                        operations::define_global(global, frame.get(src), last)
                    }
                    Op::GetCapture { dst, index } => {
                        frame.set(dst, *frame.closure().captures().get_unchecked(index as usize))
                    }
                    Op::NewCell { dst, src } => {
                        frame.set(dst, VariableCell::new(rt, frame.get(src)).into())
                    }
                    Op::GetCell { dst, cell } => frame
                        .set(dst, frame.get(cell).cast::<VariableCell>().unwrap_unchecked().get()),
                    Op::SetCell { cell, src } => frame
                        .get(cell)
                        .cast::<VariableCell>()
                        .unwrap_unchecked()
                        .set(rt, frame.get(src)),

                    Op::Add(Arithmetic { dst, left, right }) => {
                        binary!(BinaryOp::Add, dst, left, frame.get(right))
                    }
                    Op::Sub(Arithmetic { dst, left, right }) => {
                        binary!(BinaryOp::Sub, dst, left, frame.get(right))
                    }
                    Op::Mul(Arithmetic { dst, left, right }) => {
                        binary!(BinaryOp::Mul, dst, left, frame.get(right))
                    }
                    Op::Div(Arithmetic { dst, left, right }) => {
                        binary!(BinaryOp::Div, dst, left, frame.get(right))
                    }
                    Op::Mod(Arithmetic { dst, left, right }) => {
                        binary!(BinaryOp::Mod, dst, left, frame.get(right))
                    }
                    Op::AddK(Arithmetic { dst, left, right }) => {
                        binary!(BinaryOp::Add, dst, left, right)
                    }
                    Op::SubK(Arithmetic { dst, left, right }) => {
                        binary!(BinaryOp::Sub, dst, left, right)
                    }
                    Op::MulK(Arithmetic { dst, left, right }) => {
                        binary!(BinaryOp::Mul, dst, left, right)
                    }
                    Op::DivK(Arithmetic { dst, left, right }) => {
                        binary!(BinaryOp::Div, dst, left, right)
                    }
                    Op::ModK(Arithmetic { dst, left, right }) => {
                        binary!(BinaryOp::Mod, dst, left, right)
                    }
                    Op::Binary(op, Arithmetic { dst, left, right }) => {
                        binary!(op, dst, left, frame.get(right))
                    }
                    Op::BinaryK(op, Arithmetic { dst, left, right }) => {
                        binary!(op, dst, left, right)
                    }
                    Op::Unary { op, dst, src } => match frame.get(src).as_float() {
                        Some(number) if op == UnaryOp::Neg => {
                            feedback.saw_floats();
                            frame.set(dst, Value::float(-number));
                        }
                        _ => frame.set(
                            dst,
                            attempt!(operations::unary(rt, feedback, op, frame.get(src))),
                        ),
                    },
                    Op::MultiplyReduce { reduce, adds, dst, a, b, c, m } => {
                        let operands = [
                            frame.get(a),
                            frame.get(b),
                            if adds { frame.get(c) } else { Value::small(0) },
                            frame.get(m),
                        ];
                        if let Some(result) =
                            operations::multiply_reduce(rt, feedback, reduce, operands)
                        {
                            frame.set(dst, result);
                            ip = ip.add(2 + usize::from(adds));
                        }
                    }

                    Op::Jump { to } => jump_if!(true, to),
                    Op::JumpIf { truth, src, to } => match frame.get(src).as_bool() {
                        Some(found) => {
                            feedback.saw_usual();
                            jump_if!(found == truth, to)
                        }
                        None => {
                            jump_if!(operations::truthy(rt, feedback, frame.get(src)) == truth, to)
                        }
                    },
                    Op::Compare { test, left, to, right } => {
                        branch!(numbers::compare, test, left, frame.get(right), to)
                    }
                    Op::CompareK { test, left, to, right } => {
                        branch!(numbers::compare, test, left, right, to)
                    }
                    Op::Equal { test, left, to, right } => {
                        branch!(equal, test, left, frame.get(right), to)
                    }
                    Op::EqualK { test, left, to, right } => branch!(equal, test, left, right, to),
                    Op::Loop { to, ref countdown } => {
                        count_round!(countdown, to);
                        jump_if!(true, to);
                    }
                    Op::ForStep { counter, limit, step, to, ref countdown } => {
                        binary!(BinaryOp::Add, counter, counter, frame.get(step));
                        count_round!(countdown, to);
                        // On ints this does the header's test too, which saves a dispatch.
                        let (counter, limit) = (frame.get(counter), frame.get(limit));
                        jump_if!(!counter.both_inline_ints(limit), to);
                        jump_if!((counter.bits() as i64) < limit.bits() as i64, Jump(to.0 + 1));
                    }
                    Op::IterateStart { state } => {
                        let version = operations::iteration_start(rt, feedback, frame.get(state));
                        frame.set(state.plus(2), attempt!(version));
                        frame.set(state.plus(1), Value::small(0));
                    }
                    Op::IterateNext { dst, state, to } => {
                        let (sequence, cursor) = (
                            frame.get(state),
                            frame.get(state.plus(1)).as_inline_int().unwrap_unchecked() as usize,
                        );
                        let list = familiar_list(feedback, sequence);
                        let next = match list.and_then(|list| list.get_quickly(cursor)) {
                            Some(item) => Some((item, cursor + 1)),
                            None if list.is_some_and(|list| cursor >= list.len()) => None,
                            None => {
                                let version = frame.get(state.plus(2));
                                attempt!(operations::adapt_and_iterate(
                                    rt, feedback, sequence, cursor, version
                                ))
                            }
                        };
                        match next {
                            Some((item, cursor)) => {
                                frame.set(dst, item);
                                frame.set(state.plus(1), Value::count(cursor));
                            }
                            None => jump_if!(true, to),
                        }
                    }

                    Op::NewList { dst, first, count } => frame.set(
                        dst,
                        attempt!(lists::literal(rt, feedback, frame.slice(first, count))),
                    ),
                    Op::NewTuple { dst, first, count } => {
                        frame.set(dst, attempt!(new_tuple(rt, frame.slice(first, count))))
                    }
                    Op::NewClosure { dst, ref function } => {
                        frame.set(dst, attempt!(self.new_closure(frame, function)))
                    }
                    Op::Unpack { src, first, count } => {
                        let store = |index, item| frame.set(first.plus(index as u32), item);
                        attempt!(operations::unpack(
                            rt,
                            feedback,
                            frame.get(src),
                            count as usize,
                            store
                        ));
                    }
                    Op::GetIndex(Arithmetic { dst, left, right }) => {
                        get_index!(dst, left, frame.get(right))
                    }
                    Op::GetIndexK(Arithmetic { dst, left, right }) => get_index!(dst, left, right),
                    Op::SetIndex { container, index, src } => {
                        let (container, index, value) =
                            (frame.get(container), frame.get(index), frame.get(src));
                        if !list_and_index(feedback, container, index)
                            .is_some_and(|(list, index)| list.set_quickly(rt, index, value))
                        {
                            attempt!(operations::set_index(rt, feedback, container, index, value));
                        }
                    }
                    Op::GetProperty { dst, receiver, ref site } => {
                        let receiver = frame.get(receiver);
                        match receiver.cast::<Instance>().and_then(|instance| {
                            Some((instance, site.find(instance.shape())?.member))
                        }) {
                            Some((instance, Member::Field(slot))) => {
                                frame.set(dst, instance.read(slot))
                            }
                            _ => frame.set(
                                dst,
                                attempt!(operations::get_property(rt, feedback, site, receiver)),
                            ),
                        }
                    }
                    Op::SetProperty { receiver, src, ref site } => {
                        let (receiver, value) = (frame.get(receiver), frame.get(src));
                        if let Some(instance) = receiver.cast::<Instance>()
                            && let Some(case) = site.find(instance.shape())
                            && let Member::Field(slot) = case.member
                        {
                            instance.write(rt, case.next_shape, slot, value);
                        } else {
                            attempt!(operations::set_property(rt, feedback, site, receiver, value));
                        }
                    }
                    Op::SuperMethod { dst, superclass, receiver, name } => frame.set(
                        dst,
                        attempt!(ops::super_method(
                            rt,
                            frame.get(superclass),
                            frame.get(receiver),
                            name
                        )),
                    ),

                    Op::Call { receivers, dst, base, count, ref target } => {
                        let closure = match frame.get(base).cast::<Closure>() {
                            Some(closure)
                                if closure.info().arity == count
                                    && (target.get()
                                        == CallTarget::Function(Function::of(&closure))
                                        || target.get() == CallTarget::Many) =>
                            {
                                closure
                            }
                            _ => match attempt!(self.prepare_call(
                                frame.callee(base),
                                &*ip,
                                target,
                                count,
                                receivers.into()
                            )) {
                                Prepared::Enter(closure) => closure,
                                Prepared::Done(result) => {
                                    frame.set(dst, result);
                                    ip = ip.add(1);
                                    continue;
                                }
                            },
                        };
                        enter!(closure, base, dst);
                    }
                    Op::Invoke { dst, base, count, ref site } => {
                        let closure = if let Some(instance) =
                            frame.get(base.plus(1)).cast::<Instance>()
                            && let Some(Member::Method(method)) =
                                site.find(instance.shape()).map(|case| case.member)
                            && let Some(closure) = method
                                .cast::<Closure>()
                                .filter(|closure| closure.info().arity == count)
                        {
                            frame.set(base, method);
                            closure
                        } else {
                            match attempt!(self.prepare_invoke(
                                frame.callee(base),
                                &*ip,
                                site,
                                count
                            )) {
                                Prepared::Enter(closure) => closure,
                                Prepared::Done(result) => {
                                    frame.set(dst, result);
                                    ip = ip.add(1);
                                    continue;
                                }
                            }
                        };
                        enter!(closure, base, dst);
                    }
                    Op::Builtin { dst, first, count, builtin } => frame.set(
                        dst,
                        attempt!(operations::call_builtin(
                            rt,
                            feedback,
                            builtin,
                            frame.slice(first, count),
                            0
                        )),
                    ),
                    Op::Return { src } => {
                        let result = frame.get(src);
                        feedback.saw_result(result);
                        let Some((caller, call, dst)) = frame.caller() else { return Ok(result) };
                        // In this order, because the result may overwrite the frame's header, which
                        // the profiler can read at any moment.
                        caller.make_current(rt);
                        caller.set(dst, result);
                        (frame, ip) = (caller, call);
                    }
                }
                ip = ip.add(1);
            }
        }
    }

    #[inline(never)]
    fn round_is_hot(&self, frame: Frame, back_edge: &Instr, to: Jump) -> Resume {
        let header = std::ptr::from_ref(back_edge).wrapping_offset(to.0 as isize);
        if let Err(thrown) = self.rt.poll() {
            return Resume { frame, instr: back_edge, failure: Some(thrown) };
        }
        self.tiering.loop_is_hot(self, frame, back_edge).unwrap_or(Resume {
            frame,
            instr: header,
            failure: None,
        })
    }

    #[inline(never)]
    unsafe fn new_closure(&self, frame: Frame, function: &Function) -> Result<Value> {
        // SAFETY: the compiler chose the captures for this frame, and the machine keeps the function.
        unsafe {
            let captures = function.captures.iter().map(|capture| match *capture {
                Capture::Register(reg) => frame.get(reg),
                Capture::Inherited(index) => frame.closure().captures()[index as usize],
            });
            Closure::new(&self.rt, function.info_pointer(), captures).map(Value::from)
        }
    }

    /// Deals with a callee that is new to the site, or is not a closure of the right arity.
    #[inline(never)]
    unsafe fn prepare_call(
        &self,
        callee: Frame,
        instr: &Instr,
        target: &Cell<CallTarget>,
        count: u32,
        receivers: usize,
    ) -> Result<Prepared> {
        let rt = &*self.rt;
        let taking = |value: Value, count| {
            value.cast::<Closure>().filter(|closure| closure.info().arity == count)
        };
        // SAFETY: the frame holds a callee and `count` arguments, and has one register to spare.
        unsafe {
            let (feedback, arguments) = (&instr.feedback, callee.slice(Reg(1), count));
            let value =
                calls::find_target(rt, feedback, target, callee.get(Reg::CLOSURE), arguments)?;
            let with_receiver = |method: Closure, receiver: Value| {
                callee.shift(Reg(1), Reg(2), count);
                callee.set(Reg(1), receiver);
                method
            };
            let closure = if let Some(class) = value.cast::<Class>()
                && let Some(initializer) =
                    class.initializer().and_then(|initializer| taking(initializer, count + 1))
            {
                with_receiver(initializer, Instance::new(rt, class).into())
            } else if let Some(closure) = taking(value, count) {
                closure
            } else if let Some(bound) = value.cast::<BoundMethod>()
                && let Some(method) = taking(bound.method(), count + 1)
            {
                with_receiver(method, bound.receiver())
            } else {
                let call = || calls::call(rt, feedback, value, arguments, receivers);
                return rt.frames.ending_at(arguments, call).map(Prepared::Done);
            };
            callee.set(Reg::CLOSURE, closure.into());
            feedback.note(Seen::RAN);
            Ok(Prepared::Enter(closure))
        }
    }

    #[inline(never)]
    unsafe fn prepare_invoke(
        &self,
        callee: Frame,
        instr: &Instr,
        site: &crate::bytecode::PropertySite,
        count: u32,
    ) -> Result<Prepared> {
        let rt = &*self.rt;
        // SAFETY: the frame holds a receiver and then the other arguments, `count` in all.
        unsafe {
            let arguments = callee.slice(Reg(1), count);
            let (value, receivers) = match calls::find_callee(rt, &instr.feedback, site, arguments)?
            {
                Callee::Builtin(builtin) => {
                    let feedback = &instr.feedback;
                    let call = || operations::call_builtin(rt, feedback, builtin, arguments, 1);
                    return rt.frames.ending_at(arguments, call).map(Prepared::Done);
                }
                Callee::Method(method) => (method, 1),
                Callee::Value(value) => (value, 0),
            };
            let count = count - 1 + receivers;
            match value.cast::<Closure>().filter(|closure| closure.info().arity == count) {
                Some(closure) => {
                    callee.shift(Reg(2 - receivers), Reg(1), count);
                    callee.set(Reg::CLOSURE, value);
                    Ok(Prepared::Enter(closure))
                }
                None => {
                    let call = || match receivers {
                        1 => ops::call_method(rt, value, arguments),
                        _ => ops::call(rt, value, &arguments[1..]),
                    };
                    rt.frames.ending_at(arguments, call).map(Prepared::Done)
                }
            }
        }
    }

    /// Pops frames until one catches the pending failure, and gives its handler.
    #[inline(never)]
    unsafe fn unwind(
        &self,
        mut frame: Frame,
        mut ip: *const Instr,
        mut thrown: Thrown,
    ) -> Result<(Frame, *const Instr)> {
        let rt = &*self.rt;
        // SAFETY: each frame and instruction comes from the dispatch loop or from a frame's header.
        unsafe {
            loop {
                let function = frame.function();
                let index = function.index_of(ip);
                if let Some(handler) =
                    function.handler(index).filter(|_| rt.failure_can_be_caught())
                {
                    handler.has_caught.set(true);
                    match operations::catch(rt, thrown, function, index) {
                        Ok(value) => {
                            frame.set(handler.dst, value);
                            return Ok((frame, function.instr(handler.target)));
                        }
                        Err(again) => thrown = again,
                    }
                }
                function.extend_trace(rt, index);
                let Some((caller, call, _)) = frame.caller() else { return Err(thrown) };
                caller.make_current(rt);
                (frame, ip) = (caller, call);
            }
        }
    }
}

/// A list of a form that the site has recorded.
#[inline(always)]
fn familiar_list(feedback: &Feedback, value: Value) -> Option<List> {
    value.cast::<List>().filter(|list| feedback.forms().has(list.form()))
}

#[inline(always)]
fn list_and_index(feedback: &Feedback, container: Value, index: Value) -> Option<(List, usize)> {
    Some((familiar_list(feedback, container)?, index.as_inline_int()? as usize))
}

/// Whether a test of equality jumps, where the bits decide.
#[inline(always)]
fn equal(test: Test, feedback: &Feedback, left: Value, right: Value) -> Option<bool> {
    if left.both_inline_ints(right) {
        feedback.saw_usual();
    } else if right == Value::NIL {
        feedback.saw_kinds(Kinds::ANY, Kinds::NIL);
    } else {
        return None;
    }
    Some((left == right) == test.jumps_if_equal())
}

#[inline(never)]
fn new_tuple(rt: &steelhead_runtime::Runtime, items: &[Value]) -> Result<Value> {
    Tuple::new(rt, items).map(Value::from)
}
