//! Fields and methods, looked up by name.

use crate::{
    BoundMethod, Builtin, Class, Fault, Instance, Member, Native, Result, Runtime, Symbol,
    Unpacked, Value,
};

/// What `receiver.name` means.
#[derive(Clone, Copy)]
pub enum Callee {
    /// A field or a module's variable, which is called without the receiver.
    Value(Value),
    /// A method of the receiver's class.
    Method(Value),
    Builtin(&'static Builtin),
}

#[inline]
pub fn find_method(rt: &Runtime, receiver: Value, name: Symbol) -> Result<Callee> {
    let found = match receiver.unpack() {
        Unpacked::Instance(instance) => match instance.shape().member(rt, name) {
            // SAFETY: the slot comes from this instance's shape.
            Member::Field(slot) => Some(Callee::Value(unsafe { instance.read(slot) })),
            Member::Method(method) => Some(Callee::Method(method)),
            Member::Missing => None,
        },
        Unpacked::Module(module) => module
            .variable(name)
            .map(|global| global.value.get())
            .filter(|&value| value != Value::UNSET)
            .map(Callee::Value),
        _ => rt.rules.method(receiver.kind(), &rt.symbol_name(name)).map(Callee::Builtin),
    };
    found.ok_or_else(|| rt.fault(Fault::MissingProperty { receiver, name: &rt.symbol_name(name) }))
}

impl Callee {
    /// What reading the property gives.
    #[inline]
    pub fn bind(self, rt: &Runtime, receiver: Value) -> Value {
        match self {
            Callee::Value(value) => value,
            Callee::Method(method) => BoundMethod::new(rt, receiver, method).into(),
            Callee::Builtin(builtin) => {
                BoundMethod::new(rt, receiver, Native::new(rt, builtin).into()).into()
            }
        }
    }
}

pub fn set_property(rt: &Runtime, receiver: Value, name: Symbol, value: Value) -> Result<()> {
    match receiver.cast::<Instance>() {
        Some(instance) => instance.set_field(rt, name, value),
        None => Err(rt.fault(Fault::CannotSetProperty { receiver, name: &rt.symbol_name(name) })),
    }
}

/// The method that `super.name` means.
pub fn super_method(
    rt: &Runtime,
    superclass: Value,
    receiver: Value,
    name: Symbol,
) -> Result<Value> {
    let method = superclass.cast::<Class>().and_then(|class| class.method(name));
    method.ok_or_else(|| rt.fault(Fault::MissingProperty { receiver, name: &rt.symbol_name(name) }))
}

/// Every name that may follow `receiver.`, sorted.
pub fn member_names(rt: &Runtime, receiver: Value) -> Vec<String> {
    let mut names: Vec<String> = match receiver.unpack() {
        Unpacked::Instance(instance) => {
            let fields = instance.fields(rt).into_iter().map(|(name, _)| name);
            fields
                .chain(instance.class(rt).method_names())
                .map(|name| rt.symbol_name(name).to_string())
                .collect()
        }
        Unpacked::Module(module) => {
            module.variables().map(|global| global.name.to_string()).collect()
        }
        _ => rt.rules.methods_of(receiver.kind()).map(|method| method.name.to_owned()).collect(),
    };
    names.sort();
    names
}
