//! Calls and method calls: finding what is called, and building it in place or calling it.

use super::shapes::{ShapePlan, group};
use super::*;
use crate::bytecode::{CallTarget, Origin, PropertySite};
use steelhead_runtime::{
    BinaryOp, BoundMethod, Closure, FunctionInfo, Member, ObjectKind, Unpacked,
};

/// With more than this many at a site, one indirect call is quicker than testing for each.
const MOST_METHODS: usize = 4;
/// Unless all of them can then be inlined.
const MOST_SMALL_METHODS: usize = 8;

/// A call's operands: the callee's frame starts at `base`.
#[derive(Clone, Copy)]
struct Call<'b> {
    base: Reg,
    arguments: &'b [Id],
}

/// A call's result, or `None` if the callee never returns and so the path has ended.
type Returned = Option<Id>;

impl<'a> Builder<'a> {
    pub(super) fn call_instruction(
        &mut self,
        base: Reg,
        count: u32,
        receivers: usize,
        target: CallTarget,
    ) -> Option<Id> {
        let operands = self.get_all(base, count + 1);
        let call = Call { base, arguments: &operands[1..] };
        if self.may_specialise()?
            && let Some(result) = self.call_value(operands[0], call, receivers, target)
        {
            return result;
        }
        let builtin =
            self.constant_value(operands[0]).and_then(Value::cast::<steelhead_runtime::Native>);
        self.generic_value(
            &operands,
            builtin.map_or(Writes::Anything, |native| intrinsics::writes_of(native.builtin())),
        )
    }

    /// Emits nothing, and gives `None`, if the call needs its generic form.
    fn call_value(
        &mut self,
        callee: Id,
        call: Call,
        receivers: usize,
        target: CallTarget,
    ) -> Option<Returned> {
        let count = call.arguments.len();
        let known = match (self.known_target(callee), target) {
            (Some(CallTarget::Function(function)), CallTarget::Copy(copy))
                if Function::of(&copy).origin == Origin::CopyOf(function) =>
            {
                target
            }
            (known, _) => known.unwrap_or(target),
        };
        let expect = |this: &mut Self, value: Value| {
            let is_expected = this.compare_bits(BinaryOp::Eq, callee, value);
            this.guard(is_expected, is_expected, ExitReason::CallTarget);
        };
        match known {
            CallTarget::Function(_) | CallTarget::Copy(_) => {
                let function =
                    known.function().filter(|function| function.info.arity as usize == count)?;
                Some(match known {
                    CallTarget::Copy(copy) => {
                        self.closure_of(callee, function.original());
                        self.call_closure(copy, call)
                    }
                    _ => {
                        let closure = self.closure_of(callee, function);
                        self.call_function(function, closure, call)
                    }
                })
            }
            CallTarget::Method(method) => {
                if receivers != 0 || method.info().arity as usize != count + 1 {
                    return None;
                }
                let callee = self.boxed(callee);
                let is_bound = self.emit(Op::IsBound, &[callee], Type::BOOL);
                let bound = self.guard(callee, is_bound, ExitReason::CallTarget);
                let [receiver, found] = self.parts_of_bound(bound);
                let is_expected = self.compare_bits(BinaryOp::Eq, found, method.into());
                self.guard(is_expected, is_expected, ExitReason::CallTarget);
                let arguments = [&[receiver], call.arguments].concat();
                Some(self.call_closure(method, Call { arguments: &arguments, ..call }))
            }
            CallTarget::Value(value) => match value.unpack() {
                Unpacked::Native(native) if native.builtin().accepts(count) => {
                    expect(self, value);
                    Some(self.call_builtin(
                        native.builtin(),
                        call.arguments,
                        matches!(self.instr().op, Bytecode::Call { .. }),
                    ))
                }
                Unpacked::Bound(bound) if receivers == 0 => {
                    let method = bound
                        .method()
                        .cast::<Closure>()
                        .filter(|method| method.info().arity as usize == count + 1)?;
                    expect(self, self.rt.keep(value));
                    let arguments = [&[self.constant(bound.receiver())], call.arguments].concat();
                    Some(self.call_closure(method, Call { arguments: &arguments, ..call }))
                }
                Unpacked::Class(class) if receivers == 0 => {
                    let initializer = match class.initializer() {
                        Some(method) => Some(
                            method
                                .cast::<Closure>()
                                .filter(|closure| closure.info().arity as usize == count + 1)?,
                        ),
                        None => (count == 0).then_some(None)?,
                    };
                    expect(self, self.rt.keep(value));
                    let instance = self.new_instance(class.instance_layout(self.rt).0, &[]);
                    let Some(initializer) = initializer else { return Some(Some(instance)) };
                    let arguments = [&[instance], call.arguments].concat();
                    let made =
                        self.call_closure(initializer, Call { arguments: &arguments, ..call });
                    Some(made.map(|made| self.refine(made, Kinds::INSTANCE)))
                }
                _ => None,
            },
            CallTarget::Many => Some(self.call_unknown(callee, call, receivers)),
            CallTarget::Nothing => None,
        }
    }

    /// What the callee is, if it is a constant or was made in this unit. That is better than the
    /// site's feedback, which may have come from other callers.
    pub(super) fn known_target(&self, callee: Id) -> Option<CallTarget> {
        if let Some(value) = self.constant_value(callee) {
            return Some(match CallTarget::of(value) {
                CallTarget::Method(_) => CallTarget::Value(value),
                target => target,
            });
        }
        let Op::Allocate(allocation) = self.graph[callee].op else { return None };
        let contents = &self.graph[callee].args;
        match self.graph.allocations[allocation as usize].kind {
            ObjectKind::Closure => {
                Some(CallTarget::Function(self.graph.const_bits(contents[0])? as *const Function))
            }
            ObjectKind::Bound => self.constant_value(contents[1])?.cast().map(CallTarget::Method),
            _ => None,
        }
    }

    /// Checks that the callee is a closure of this function.
    fn closure_of(&mut self, callee: Id, function: &Function) -> Id {
        let closure = self.object(callee, Kinds::CLOSURE);
        let (info, expected) = (self.function_info(closure), self.address(function.info_pointer()));
        let is_expected = self.compare(BinaryOp::Eq, info, expected);
        self.guard(closure, is_expected, ExitReason::CallTarget)
    }

    /// The receiver and the method. The value must depend on the test that it is a bound method.
    fn parts_of_bound(&mut self, bound: Id) -> [Id; 2] {
        let bound = self.trusted_object(bound, Kinds::OTHER);
        [BoundMethod::RECEIVER, BoundMethod::METHOD].map(|offset| {
            let part = self.load_value(Access::word(Memory::Immutable, offset), &[bound]);
            self.graph.unboxed(part)
        })
    }

    fn function_info(&mut self, closure: Id) -> Id {
        match self.constant_value(closure).and_then(Value::cast::<Closure>) {
            Some(closure) => self.address(closure.info_pointer()),
            None => {
                self.load(Access::word(Memory::Immutable, Closure::INFO), &[closure], Type::RAW)
            }
        }
    }

    /// Calls a closure or a bound method of the right arity directly, and anything else through the
    /// runtime.
    fn call_unknown(&mut self, callee: Id, call: Call, receivers: usize) -> Option<Id> {
        let (mut arms, mut others) = (Vec::new(), Vec::new());
        if receivers == 0 && self.instr().feedback.has(Seen::BOUND_METHOD) {
            let callee = self.boxed(callee);
            let is_bound = self.emit(Op::IsBound, &[callee], Type::BOOL);
            let not_bound = self.branch(is_bound, true);
            if self.path.is_some() {
                let bound = self.emit(Op::Refine, &[callee], self.graph[callee].ty);
                let [receiver, method] = self.parts_of_bound(bound);
                let arguments = [&[receiver], call.arguments].concat();
                self.arm_for_closure(&mut arms, &mut others, method, &arguments);
            }
            self.path = not_bound;
        }
        if self.path.is_some() {
            self.arm_for_closure(&mut arms, &mut others, callee, call.arguments);
        }
        self.merge(others, None);
        self.last_arm(&mut arms, |this| {
            let mut operands = Vec::new();
            this.instr().op.reads(|reg| operands.push(this.get(reg)));
            this.mark_cold();
            this.generic_value(&operands, Writes::Anything)
        });
        self.join(arms)
    }

    /// Ends the path. Where the callee is no closure that takes these arguments, it goes to
    /// `others`.
    fn arm_for_closure(
        &mut self,
        arms: &mut Vec<Path>,
        others: &mut Vec<Path>,
        callee: Id,
        arguments: &[Id],
    ) {
        let is_closure = self.is_kind(callee, Kinds::CLOSURE);
        others.extend(self.branch(is_closure, true));
        if self.path.is_none() {
            return;
        }
        let closure = self.refine(callee, Kinds::CLOSURE);
        let closure = self.object(closure, Kinds::CLOSURE);
        let info = self.function_info(closure);
        let arity = self.load(
            Access::u32(Memory::Immutable, FunctionInfo::ARITY),
            &[info],
            Type::INLINE_INT,
        );
        let fits = self.compare_to(BinaryOp::Eq, arity, arguments.len() as i64);
        self.arm(arms, fits, |this| Some(this.call_entry(info, closure, arguments)));
        others.extend(self.path.take());
    }

    fn call_entry(&mut self, info: Id, closure: Id, arguments: &[Id]) -> Id {
        let mut args = vec![info, closure];
        args.extend(self.all_boxed(arguments));
        self.emit_fallible(Op::Call(Callee::Script), &args, Type::tagged(Kinds::ANY - Kinds::UNSET))
    }

    fn call_closure(&mut self, closure: Closure, call: Call) -> Option<Id> {
        let constant = self.constant(closure.into());
        self.call_function(Function::of(&closure), constant, call)
    }

    fn call_function(&mut self, function: &'a Function, closure: Id, call: Call) -> Option<Id> {
        if self.should_inline(function, call.arguments) {
            return self.inline(function, closure, call);
        } else if let Some(result) = self.call_typed(function, closure, call.arguments) {
            return Some(result);
        }
        let info = self.address(function.info_pointer());
        Some(self.call_entry(info, closure, call.arguments))
    }

    fn inline(&mut self, function: &'a Function, closure: Id, call: Call) -> Option<Id> {
        self.inlined_instructions += function.code.len();
        let site = self.site;
        self.keep_only(&self.frame().live_across_call());
        self.push_function(function, self.frame().base + call.base.0);
        self.set(Reg::CLOSURE, closure);
        for (reg, &argument) in (1..).map(Reg).zip(call.arguments) {
            self.set(reg, argument);
        }
        self.walk();
        let mut returns = Vec::new();
        for path in std::mem::take(&mut self.frame_mut().returns) {
            self.path = Some(path);
            self.keep_only(&[Reg::CLOSURE]);
            returns.extend(self.path.take());
        }
        self.merge(returns, None);
        let result = self.path.is_some().then(|| self.get(Reg::CLOSURE));
        if result.is_some() {
            self.keep_only(&[]);
        }
        self.frames.pop();
        self.site = site;
        result
    }

    pub(super) fn invoke(&mut self, base: Reg, count: u32, site: &PropertySite) -> Option<Id> {
        let arguments = self.get_all(base.plus(1), count);
        let (receiver, call) = (arguments[0], Call { base, arguments: &arguments });
        let specialise = self.may_specialise()?;
        let seen = self.instr().feedback.kinds(Default::default()).0;
        let kinds = self.expected(receiver, seen);
        // Methods of instances are found without any check that could go on failing.
        if !specialise && (seen != Kinds::INSTANCE || site.target.get() != CallTarget::Nothing) {
            return self.generic_value(&arguments, Writes::Anything);
        }
        if let Some(callee) = self.module_variable(receiver, site.name) {
            return self.call_field(callee, call, site);
        } else if kinds != Kinds::INSTANCE {
            return self.invoke_builtin((receiver, kinds), call, site);
        }
        let case = |this: &mut Self, instance: Id, member: Member| {
            let arguments = [&[instance], &arguments[1..]].concat();
            let call = Call { arguments: &arguments, ..call };
            match member {
                Member::Field(slot) => {
                    let callee = this.load_field(instance, site.name, slot);
                    this.call_field(callee, call, site)
                }
                Member::Method(method) => {
                    let method = this.constant(method);
                    this.call_value(method, call, 1, CallTarget::Nothing)
                        .unwrap_or_else(|| this.generic_value(&arguments, Writes::Anything))
                }
                Member::Missing => this.generic_value(&arguments, Writes::Anything),
            }
        };
        if let Some(shape) = self.private_shape(receiver) {
            let cached = site.find_slowly(shape).map(|case| case.member);
            return case(
                self,
                receiver,
                cached.unwrap_or_else(|| shape.member(self.rt, site.name)),
            );
        }
        let plan = self.plan_for_method(receiver, site);
        let any_shape = |this: &mut Self| {
            let method = this.find_in_shared_cache(receiver, site)?;
            this.call_unknown(method, call, 1)
        };
        self.by_shape(
            receiver,
            plan,
            |this, instance, found| case(this, instance, found.member),
            any_shape,
        )
    }

    fn plan_for_method(&mut self, receiver: Id, site: &PropertySite) -> ShapePlan {
        let (cases, has_failed) = (site.cases(), self.instr().feedback.has_failed());
        // In an inlined method, the caller has often settled which of the site's shapes this is.
        let known = self.past_shape(receiver).and_then(|shape| site.find_slowly(shape));
        if let Some(known) = known.filter(|_| !has_failed) {
            return ShapePlan { groups: vec![vec![known]], exact: true, is_open: false };
        }
        let groups = group(&cases, |a, b| a.member == b.member);
        let are_small = self.instr().op.callees().into_iter().all(|method| self.is_small(method));
        let is_open = has_failed || site.is_megamorphic() || cases.is_empty();
        ShapePlan { groups, exact: true, is_open }.at_most(if are_small {
            MOST_SMALL_METHODS
        } else {
            MOST_METHODS
        })
    }

    /// Calls what a field or a module's variable holds, without the receiver.
    fn call_field(&mut self, callee: Id, call: Call, site: &PropertySite) -> Option<Id> {
        let callee = self.graph.unboxed(callee);
        let without_receiver = Call { arguments: &call.arguments[1..], ..call };
        self.call_value(callee, without_receiver, 0, site.target.get())
            .unwrap_or_else(|| self.generic_value(call.arguments, Writes::Anything))
    }

    fn invoke_builtin(
        &mut self,
        receiver: arithmetic::Expected,
        call: Call,
        site: &PropertySite,
    ) -> Option<Id> {
        let (rules, name, arguments) =
            (self.rt.rules, self.rt.symbol_name(site.name), call.arguments);
        let method =
            |kind| rules.method(kind, &name).filter(|builtin| builtin.accepts(arguments.len()));
        let inline: Vec<Kinds> =
            [Kinds::LIST, Kinds::STRING, Kinds::MAP, Kinds::TUPLE, Kinds::RANGE]
                .into_iter()
                .filter(|&kind| method(kind).is_some())
                .collect();
        let case = |this: &mut Self, receiver, kind| {
            let (builtin, receiver) = (method(kind)?, this.object(receiver, kind));
            let arguments = &[&[receiver], &arguments[1..]].concat();
            match site.twin.get().filter(|_| builtin.twin.is_some()) {
                Some(twin) => this.call_closure(twin, Call { arguments, ..call }),
                None => this.call_builtin(builtin, arguments, true),
            }
        };
        self.by_kind(receiver, &inline, case, |this| {
            this.generic_value(arguments, Writes::Anything)
        })
    }
}
