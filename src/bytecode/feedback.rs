//! What the interpreter has seen at each instruction. It grows, so code compiled from it does not
//! fail the same way twice, except that a site may once forget what only its first rounds did.

use super::{Function, Instr, Op};
use rustc_hash::FxBuildHasher;
use std::cell::{Cell, RefCell};
use std::hash::BuildHasher;
use steelhead_runtime::{
    BoundMethod, Builtin, Class, Closure, Form, Forms, Kinds, Member, Runtime, Shape, Symbol, Value,
};

#[derive(Default)]
pub struct Feedback {
    /// The commonest cases are a plain store of one byte: two inline ints, and two floats. Where a
    /// list is made or its items are used, the first byte is instead the list's [`Forms`].
    usual: Cell<u8>,
    floats: Cell<bool>,
    left: Cell<Kinds>,
    right: Cell<Kinds>,
    seen: Cell<Seen>,
}

/// Things that have happened at an instruction.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Seen(u16);

impl Seen {
    /// It ran, in a case that records no kinds.
    pub const RAN: Seen = Seen(1);
    /// It failed, or did what only the runtime's helper does for these kinds of operand.
    pub const UNUSUAL: Seen = Seen(2);
    pub const NEGATIVE_INDEX: Seen = Seen(4);
    pub const NON_ASCII: Seen = Seen(8);
    /// Both operands were ints at once.
    pub const INT_PAIR: Seen = Seen(16);
    /// Native code left here for a reason that the kinds seen do not explain.
    pub const GUARD_FAILED: Seen = Seen(32);
    /// One of its guards failed after being moved out of a loop. At a column, the loop needs the
    /// copy.
    pub const HOISTED_GUARD_FAILED: Seen = Seen(64);
    /// Taking its mixed operands for floats, or its lists for their likeliest form, has failed.
    /// At a call, so has taking its arguments for what the callee has seen.
    pub const STAYS_MIXED: Seen = Seen(1 << 7);
    /// It has used its one chance to forget.
    const FADED: Seen = Seen(1 << 8);
    /// A list had to change its form here, and not just the first time that the site ran.
    pub const CHANGES_FORM: Seen = Seen(1 << 9);

    /// Arithmetic on ints gave one beyond 64 signed bits.
    pub const OVERFLOW: Seen = Seen(1 << 10);
    /// An operand or the result was negative. Inline ints record that only where they are divided.
    pub const NEGATIVE: Seen = Seen(1 << 11);
    /// That operand, or the result, was an int that fits 64 bits neither signed nor unsigned.
    pub const HUGE_LEFT: Seen = Seen(1 << 12);
    pub const HUGE_RIGHT: Seen = Seen(1 << 13);
    pub const HUGE_RESULT: Seen = Seen(1 << 14);

    /// `%` has had to add or subtract its modulus more than once.
    pub const FAR_DIVIDEND: Seen = Seen(1 << 15);

    /// A call has called a bound method. It does no arithmetic then, so this reuses a bit.
    pub const BOUND_METHOD: Seen = Seen(1 << 15);

    /// A list whose items are read has ints and floats by turns. This reuses a bit in the same way.
    pub const ALTERNATES: Seen = Seen(1 << 14);

    // A loop over a range does no arithmetic, so its steps reuse those bits.
    pub const STEP_UP: Seen = Seen(1 << 10);
    pub const STEP_DOWN: Seen = Seen(1 << 11);
    pub const OTHER_STEP: Seen = Seen(1 << 12);
}

impl Feedback {
    /// The instruction that this is part of.
    pub fn instr_address(&self) -> *const Instr {
        std::ptr::from_ref(self).cast()
    }
}

impl Instr {
    pub fn reads_alternating_list(&self) -> bool {
        let reads = self.op.as_get_index().is_some() || matches!(self.op, Op::IterateNext { .. });
        reads && self.feedback.has(Seen::ALTERNATES)
    }

    /// Changes whenever this instruction's feedback does.
    pub fn fingerprint(&self) -> u64 {
        let Feedback { usual, floats, left, right, seen } = &self.feedback;
        let (target, shapes) = match &self.op {
            Op::Call { target, .. } => (target.get(), 0),
            Op::GetProperty { site, .. }
            | Op::SetProperty { site, .. }
            | Op::Invoke { site, .. } => (site.target.get(), site.shape_count()),
            _ => (CallTarget::Nothing, 0),
        };
        FxBuildHasher.hash_one((
            usual.get(),
            floats.get(),
            left.get(),
            right.get(),
            seen.get().0,
            std::mem::discriminant(&target),
            shapes,
        ))
    }
}

impl Instr {
    /// Forgets the ints of a site that has also seen floats, and that its lists changed their form.
    /// If that goes on, it is recorded again, for good. Says whether there was anything to forget.
    pub fn fade(&self) -> bool {
        let (feedback, before) = (&self.feedback, self.fingerprint());
        if feedback.has(Seen::FADED) {
            return false;
        } else if self.op.as_binary().is_some() || self.op.as_branch().is_some() {
            feedback.forget_ints();
        } else if feedback.forms().has(Form::Float) {
            feedback.set_forms(feedback.forms().without(Form::Int32));
        }
        feedback.forget(Seen::CHANGES_FORM);
        let has_faded = self.fingerprint() != before;
        if has_faded {
            feedback.note(Seen::FADED);
        }
        has_faded
    }
}

impl Feedback {
    fn forget_ints(&self) {
        let (left, right) = self.number_kinds();
        let mixed = Kinds::INLINE_INT | Kinds::FLOAT;
        if (left | right) != mixed || left != mixed && right != mixed {
            return;
        }
        let faded = |kinds| if kinds == mixed { Kinds::FLOAT } else { kinds };
        self.left.set(faded(left));
        self.right.set(faded(right));
        self.usual.set(0);
        self.forget(Seen::INT_PAIR);
    }

    fn forget(&self, event: Seen) {
        self.seen.update(|seen| Seen(seen.0 & !event.0));
    }

    #[inline(always)]
    pub fn saw_usual(&self) {
        self.usual.set(1);
    }

    #[inline(always)]
    pub fn forms(&self) -> Forms {
        Forms::from_bits(self.usual.get())
    }

    #[inline]
    pub fn set_forms(&self, forms: Forms) {
        self.usual.set(forms.bits());
    }

    #[inline(always)]
    pub fn saw_floats(&self) {
        self.floats.set(true);
    }

    #[inline]
    pub fn saw_one(&self, value: Value) {
        self.left.update(|kinds| kinds | value.kind());
    }

    #[inline]
    pub fn saw_pair(&self, left: Value, right: Value) {
        self.saw_kinds(left.kind(), right.kind());
    }

    #[inline(always)]
    pub fn saw_kinds(&self, left: Kinds, right: Kinds) {
        self.left.update(|kinds| kinds | left);
        self.right.update(|kinds| kinds | right);
    }

    #[inline]
    pub fn note(&self, event: Seen) {
        self.seen.update(|seen| Seen(seen.0 | event.0));
    }

    #[inline]
    pub fn has(&self, event: Seen) -> bool {
        self.seen.get().0 & event.0 != 0
    }

    /// Whether code that is specialised for the kinds seen would sometimes have to exit.
    pub fn has_failed(&self) -> bool {
        self.has(Seen::UNUSUAL) || self.has(Seen::GUARD_FAILED)
    }

    /// Tells only inline ints, floats and the rest apart, which is all that a typed call needs.
    #[inline(always)]
    pub fn saw_result(&self, result: Value) {
        if result.as_inline_int().is_some() {
            self.saw_usual();
        } else if result.as_float().is_some() {
            self.saw_floats();
        } else {
            self.left.set(Kinds::ANY);
        }
    }

    pub fn has_seen_usual(&self) -> bool {
        self.usual.get() != 0
    }

    pub fn has_run(&self) -> bool {
        self.has_seen_usual()
            || self.floats.get()
            || !self.left.get().is_empty()
            || self.seen.get() != Seen::default()
    }

    /// The kinds of the two operands, given what the usual case means at this instruction.
    pub fn kinds(&self, usual: (Kinds, Kinds)) -> (Kinds, Kinds) {
        let (left, right) = if self.has_seen_usual() { usual } else { (Kinds::NONE, Kinds::NONE) };
        let floats = if self.floats.get() { Kinds::FLOAT } else { Kinds::NONE };
        (self.left.get() | left | floats, self.right.get() | right | floats)
    }

    /// The kinds at an arithmetic instruction or a comparison.
    pub fn number_kinds(&self) -> (Kinds, Kinds) {
        self.kinds((Kinds::INLINE_INT, Kinds::INLINE_INT))
    }
}

/// What a call has called.
#[derive(Clone, Copy, PartialEq, Default)]
pub enum CallTarget {
    #[default]
    Nothing,
    /// Closures of one function.
    Function(*const Function),
    /// Closures of one function that captures nothing, for which the site calls this copy.
    Copy(Closure),
    /// This method, bound to any receivers.
    Method(Closure),
    /// One class, built-in or other value, which is kept alive.
    Value(Value),
    Many,
}

impl CallTarget {
    #[inline]
    pub fn of(callee: Value) -> CallTarget {
        if let Some(closure) = callee.cast::<Closure>() {
            return CallTarget::Function(Function::of(&closure));
        }
        let method = callee.cast::<BoundMethod>().and_then(|bound| bound.method().cast());
        method.map_or(CallTarget::Value(callee), CallTarget::Method)
    }

    /// The script function that the site runs, if there is just one.
    pub fn function<'a>(self) -> Option<&'a Function> {
        match self {
            // SAFETY: a target's function is one of its engine's, which keeps them all.
            CallTarget::Function(function) => Some(unsafe { Function::at(function) }),
            CallTarget::Copy(closure) | CallTarget::Method(closure) => Some(Function::of(&closure)),
            _ => None,
        }
    }
}

impl Op {
    /// The script functions that this instruction has called, as far as it has recorded them.
    pub fn callees(&self) -> Vec<&Function> {
        let (target, site) = match self {
            Op::Call { target, .. } => (target.get(), None),
            Op::Invoke { site, .. } => (site.target.get(), Some(site)),
            _ => return Vec::new(),
        };
        let methods =
            site.into_iter().flat_map(|site| site.cases()).map(|case| match case.member {
                Member::Method(method) => method.cast::<Closure>(),
                _ => None,
            });
        let initializer = match target {
            CallTarget::Value(value) => {
                value.cast().and_then(Class::initializer).and_then(Value::cast)
            }
            _ => None,
        };
        let mut callees: Vec<&Function> = target.function().into_iter().collect();
        for closure in methods.chain([site.and_then(|site| site.twin.get()), initializer]).flatten()
        {
            let function = Function::of(&closure);
            if !callees.iter().any(|&known| std::ptr::eq(known, function)) {
                callees.push(function);
            }
        }
        callees
    }
}

/// What a name meant on instances of one shape.
#[derive(Clone, Copy, PartialEq)]
pub struct ShapeCase {
    pub shape: Shape,
    /// The shape after a store, which differs if the store adds the field.
    pub next_shape: Shape,
    pub member: Member,
}

/// The inline cache of a property access or method call.
pub struct PropertySite {
    cases: [Cell<ShapeCase>; PropertySite::MOST_SHAPES],
    pub name: Symbol,
    /// Those that did not fit, up to a point. The dispatch loop does not search them. A class that
    /// holds data is left out, since a case keeps its class alive.
    other_cases: RefCell<Vec<ShapeCase>>,
    has_uncounted_shapes: Cell<bool>,
    /// The last method found on a value that is not an instance.
    pub builtin: Cell<Option<(Kinds, &'static Builtin)>>,
    /// This site's copy of that method's twin.
    pub twin: Cell<Option<Closure>>,
    /// What was called, where the name was a field or a module's variable.
    pub target: Cell<CallTarget>,
}

/// A clone has seen nothing.
impl Clone for PropertySite {
    fn clone(&self) -> PropertySite {
        *PropertySite::new(self.name)
    }
}

impl PropertySite {
    /// Beyond this many, a site is not expected to have seen them all.
    pub const MOST_SHAPES: usize = 4;
    const MOST_COUNTED_SHAPES: usize = 32;

    pub fn new(name: Symbol) -> Box<PropertySite> {
        let unused =
            ShapeCase { shape: Shape::NONE, next_shape: Shape::NONE, member: Member::Missing };
        Box::new(PropertySite {
            cases: std::array::from_fn(|_| Cell::new(unused)),
            name,
            other_cases: RefCell::default(),
            has_uncounted_shapes: Cell::new(false),
            builtin: Cell::new(None),
            twin: Cell::new(None),
            target: Cell::default(),
        })
    }

    #[inline(always)]
    pub fn find(&self, shape: Shape) -> Option<ShapeCase> {
        self.cases.iter().find(|case| case.get().shape == shape).map(Cell::get)
    }

    /// Searches all the cases.
    pub fn find_slowly(&self, shape: Shape) -> Option<ShapeCase> {
        let others = || self.other_cases.borrow().iter().copied().find(|case| case.shape == shape);
        self.find(shape).or_else(others)
    }

    /// Replaces any case of the same shape.
    pub fn add(&self, rt: &Runtime, case: ShapeCase) {
        let mut others = self.other_cases.borrow_mut();
        let is_usable =
            |known: &&Cell<ShapeCase>| [Shape::NONE, case.shape].contains(&known.get().shape);
        if let Some(place) = self.cases.iter().find(is_usable) {
            place.set(case);
        } else if let Some(place) = others.iter_mut().find(|known| known.shape == case.shape) {
            *place = case;
        } else if others.len() < Self::MOST_COUNTED_SHAPES
            && !self.has_uncounted_shapes.get()
            && !case.shape.class(rt).holds_data()
        {
            others.push(case);
        } else {
            self.has_uncounted_shapes.set(true);
            return;
        }
        // A shape is valid only while its class is alive.
        rt.keep(case.shape.class(rt).into());
    }

    pub fn cases(&self) -> Vec<ShapeCase> {
        let first = self.cases.iter().map(Cell::get).filter(|case| case.shape != Shape::NONE);
        first.chain(self.other_cases.borrow().iter().copied()).collect()
    }

    pub fn shape_count(&self) -> usize {
        let first = self.cases.iter().filter(|case| case.get().shape != Shape::NONE);
        first.count()
            + self.other_cases.borrow().len()
            + usize::from(self.has_uncounted_shapes.get())
    }

    pub fn is_megamorphic(&self) -> bool {
        self.shape_count() > Self::MOST_SHAPES
    }
}
