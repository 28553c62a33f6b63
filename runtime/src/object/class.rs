//! Classes. A class has all its methods, inherited ones too, before its first instance is made,
//! and they never change after. So an instance's shape settles which method a name means.

use super::*;
use crate::{Builtin, Symbol};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// Room for fields in a class that gives no sign of how many it will have.
const GUESSED_FIELDS: usize = 4;
const MOST_INLINE_FIELDS: usize = 62;
// A shape has a bit for each.
const _: () = assert!(MOST_INLINE_FIELDS <= u64::BITS as usize);

handle!(Class, Class, ClassBody);

pub(super) struct ClassBody {
    name: Rc<str>,
    name_string: Cell<Option<Str>>,
    superclass: Option<Class>,
    methods: RefCell<FxHashMap<Symbol, Value>>,
    initializer: Cell<Option<Value>>,
    /// The inline capacity and the shape of new instances.
    capacity: Cell<usize>,
    empty_shape: Cell<Option<Shape>>,
    declared_fields: usize,
    pub(super) shapes: RefCell<Vec<Shape>>,
}

impl Class {
    /// The name of the method that making an instance calls.
    pub const INITIALIZER: &str = "init";

    /// `fields` is how many fields the class's own methods assign.
    pub fn new(rt: &Runtime, name: Rc<str>, superclass: Option<Class>, fields: usize) -> Class {
        let declared_fields = fields + superclass.map_or(0, |class| class.body().declared_fields);
        let capacity = if declared_fields == 0 { GUESSED_FIELDS } else { declared_fields };
        let body = ClassBody {
            name,
            name_string: Cell::new(None),
            superclass,
            methods: superclass.map(|class| class.body().methods.clone()).unwrap_or_default(),
            initializer: Cell::new(superclass.and_then(Class::initializer)),
            capacity: Cell::new(capacity.min(MOST_INLINE_FIELDS)),
            empty_shape: Cell::new(None),
            declared_fields,
            shapes: RefCell::default(),
        };
        let object = rt.allocate_small(ObjectKind::Class, 0, Class::FIXED_BYTES);
        let class = Class::fill(object, body);
        // The collector could not see the superclass inside `body` for certain.
        std::hint::black_box(superclass);
        rt.finalize_when_dead(object);
        class
    }

    pub fn name(&self) -> &str {
        &self.body().name
    }

    /// For the name as a literal, which the runtime keeps alive.
    pub(crate) fn name_string(&self) -> &Cell<Option<Str>> {
        &self.body().name_string
    }

    /// `method` is a closure or a built-in that takes the receiver first.
    pub fn add_method(self, rt: &Runtime, name: Symbol, method: Value) {
        // The member cache would take an int for the place of a field.
        assert!(method.as_object().is_some(), "a method must be a function");
        self.body().methods.borrow_mut().insert(name, method);
        if *rt.symbol_name(name) == *Class::INITIALIZER {
            self.body().initializer.set(Some(method));
        }
        rt.write_barrier(self.0, method);
    }

    pub fn add_builtin_method(self, rt: &Runtime, method: &'static Builtin) {
        self.add_method(rt, rt.symbol(method.name), Native::new(rt, method).into());
    }

    pub fn method(self, name: Symbol) -> Option<Value> {
        self.body().methods.borrow().get(&name).copied()
    }

    /// Whether a method has captured anything but a class, as `super` does.
    pub fn holds_data(self) -> bool {
        let methods = self.body().methods.borrow();
        let mut closures = methods.values().filter_map(|method| method.cast::<Closure>());
        closures.any(|closure| {
            closure.captures().iter().any(|capture| !capture.is(crate::Kinds::CLASS))
        })
    }

    pub fn method_names(self) -> Vec<Symbol> {
        self.body().methods.borrow().keys().copied().collect()
    }

    /// The method called on each new instance. It returns its receiver.
    #[inline]
    pub fn initializer(self) -> Option<Value> {
        self.body().initializer.get()
    }

    pub fn inherits_from(self, ancestor: Class) -> bool {
        std::iter::successors(Some(self), |class| class.body().superclass)
            .any(|class| class == ancestor)
    }

    /// The shape and the inline capacity of a new instance.
    #[inline]
    pub fn instance_layout(self, rt: &Runtime) -> (Shape, usize) {
        let capacity = self.body().capacity.get();
        let shape = self.body().empty_shape.get().unwrap_or_else(|| {
            let shape = rt.shapes.borrow_mut().empty(self, capacity);
            self.body().empty_shape.set(Some(shape));
            shape
        });
        (shape, capacity)
    }

    /// Gives later instances room for `fields` fields, because one has outgrown its own.
    pub(super) fn expect_fields(self, fields: usize) {
        let fields = fields.min(MOST_INLINE_FIELDS);
        if fields > self.body().capacity.get() {
            self.body().capacity.set(fields);
            self.body().empty_shape.set(None);
        }
    }

    /// A subclass has a copy of all that it inherits.
    pub(super) fn method_bytes(self) -> usize {
        self.body().methods.borrow().capacity() * size_of::<(Symbol, Value)>()
    }

    pub(super) fn shapes(&self) -> &RefCell<Vec<Shape>> {
        &self.body().shapes
    }

    pub(super) fn trace(self, visitor: &mut impl Visitor) {
        visitor.values(self.body().superclass.map(Value::from).as_slice());
        self.body().methods.borrow().values().for_each(|&method| visitor.value(method));
    }
}
