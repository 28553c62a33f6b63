//! Heap objects. Each starts with a [`Header`], and Rust code reaches it through a small `Copy`
//! handle such as [`List`]. Each handle publishes the offsets that native code needs.

mod class;
mod function;
mod instance;
mod list;
mod map;
mod member_cache;
mod module;
mod number;
mod shape;
mod string;
mod tuple;

pub use class::Class;
pub use function::{
    BoundMethod, Closure, EntryPoint, FunctionInfo, HostFn, HostFunction, Native, VariableCell,
};
pub use instance::Instance;
pub use list::{Form, Forms, Items, ItemsMut, List, Number};
pub use map::Map;
pub use member_cache::MemberCache;
pub use module::Module;
pub use number::{BigInt, Range, WideInt};
pub use shape::{FieldLayout, FieldSlot, Member, Shape};
pub use string::{ShortText, Str};
pub use tuple::Tuple;

pub(crate) use map::RecentRecords;
pub(crate) use shape::Shapes;
pub(crate) use string::Strings;

use crate::{Kinds, Result, Runtime, Tag, Unpacked, Value};
use std::cell::Cell;
use std::mem::offset_of;
use std::ptr::NonNull;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(u8)]
pub enum ObjectKind {
    Instance,
    List,
    String,
    Closure,
    Tuple,
    Map,
    Range,
    WideInt,
    BigInt,
    Class,
    Native,
    Host,
    Bound,
    Module,
    Cell,
    /// A buffer of values, traced by the one object that owns it.
    Values,
    /// A buffer that holds no values.
    Bytes,
    /// The text of long strings, which owns its table of offsets.
    Text,
}

impl ObjectKind {
    #[inline]
    pub const fn tag(self) -> Tag {
        match self {
            ObjectKind::Instance => Tag::Instance,
            ObjectKind::List => Tag::List,
            ObjectKind::String => Tag::String,
            ObjectKind::Closure => Tag::Closure,
            _ => Tag::OtherObject,
        }
    }

    #[inline]
    pub const fn kinds(self) -> Kinds {
        match self {
            ObjectKind::Instance => Kinds::INSTANCE,
            ObjectKind::List => Kinds::LIST,
            ObjectKind::String => Kinds::STRING,
            ObjectKind::Closure => Kinds::CLOSURE,
            ObjectKind::Tuple => Kinds::TUPLE,
            ObjectKind::Map => Kinds::MAP,
            ObjectKind::Range => Kinds::RANGE,
            ObjectKind::WideInt => Kinds::WIDE_INT,
            ObjectKind::BigInt => Kinds::BIG_INT,
            ObjectKind::Class => Kinds::CLASS,
            _ => Kinds::OTHER,
        }
    }
}

#[repr(C, align(8))]
pub struct Header {
    /// Only a list's buffer ever changes its kind.
    kind: Cell<ObjectKind>,
    mark: Cell<u8>,
    flags: Cell<u8>,
    /// A list's [`Form`], [`WideInt::FORM`] or [`BigInt::WORD_FORM`]. Zero for all else.
    form: Cell<u8>,
    /// For the object's own use: a length, a capacity, a hash or a shape.
    word: Cell<u32>,
}

impl Header {
    pub const KIND: usize = offset_of!(Header, kind);
    pub const MARK: usize = offset_of!(Header, mark);
    pub const FLAGS: usize = offset_of!(Header, flags);
    pub const FORM: usize = offset_of!(Header, form);
    pub const WORD: usize = offset_of!(Header, word);

    /// Not in a block.
    pub(crate) const LARGE: u8 = 1;
    pub(crate) const KEPT: u8 = 2;
    /// A string that no other string with this flag equals.
    pub const INTERNED: u8 = 4;
    /// A string whose text is in a shared buffer.
    const SHARED_TEXT: u8 = 8;
    /// A string that is pending, or was. What is appended to it is pending too.
    const FORKED: u8 = 16;
    /// A list that has had the first, or the second, of the free scans of [`List::adapt`].
    const SCANNED_ONCE: u8 = 32;
    const SCANNED_TWICE: u8 = 64;

    #[inline]
    pub(crate) const fn new(kind: ObjectKind, word: u32) -> Header {
        Header {
            kind: Cell::new(kind),
            mark: Cell::new(0),
            flags: Cell::new(0),
            form: Cell::new(0),
            word: Cell::new(word),
        }
    }

    /// A new object's header, for native code to store in one go.
    pub fn bits(kind: ObjectKind, form: u8, word: u32) -> u64 {
        // SAFETY: a header is eight bytes without padding.
        unsafe { std::mem::transmute(Header { form: Cell::new(form), ..Header::new(kind, word) }) }
    }
}

/// A heap object of any kind.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Object(NonNull<Header>);

/// A typed pointer to a heap object.
pub trait Handle: Copy {
    const KIND: ObjectKind;

    /// # Safety
    /// `object` must be of kind [`Self::KIND`].
    unsafe fn wrap(object: Object) -> Self;

    fn object(self) -> Object;

    fn from_object(object: Object) -> Option<Self> {
        // SAFETY: the kind has just been checked.
        (object.kind() == Self::KIND).then(|| unsafe { Self::wrap(object) })
    }
}

/// Defines the handle for objects of one kind, whose layout after the header is `$Body`.
macro_rules! handle {
    ($(#[$doc:meta])* $Name:ident, $kind:ident, $Body:ty) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        #[repr(transparent)]
        pub struct $Name(Object);

        impl Handle for $Name {
            const KIND: ObjectKind = ObjectKind::$kind;
            #[inline]
            unsafe fn wrap(object: Object) -> Self {
                $Name(object)
            }
            #[inline]
            fn object(self) -> Object {
                self.0
            }
        }

        impl From<$Name> for Value {
            #[inline]
            fn from(handle: $Name) -> Value {
                Value::from_object(handle.0, ObjectKind::$kind.tag())
            }
        }

        impl $Name {
            /// The bytes of the header and body, after which any items follow.
            pub const FIXED_BYTES: usize = BODY + size_of::<$Body>();

            #[inline]
            fn body(&self) -> &$Body {
                // SAFETY: a handle points to a live object of its kind, whose body follows the header.
                unsafe { &*self.0.at_offset(BODY) }
            }

            /// Completes a fresh object of this kind that has room for its body.
            #[inline]
            fn fill(object: Object, body: $Body) -> $Name {
                debug_assert_eq!(object.kind(), ObjectKind::$kind);
                // SAFETY: each caller has just allocated at least `FIXED_BYTES`.
                unsafe { object.at_offset::<$Body>(BODY).write(body) };
                $Name(object)
            }
        }
    };
}
use handle;

/// The offset of what follows the header.
const BODY: usize = size_of::<Header>();

/// What the collector does with the things that an object points to.
pub(crate) trait Visitor {
    fn value(&mut self, value: Value);
    fn object(&mut self, object: Object);
    /// A live string may yet need a buffer of `bytes`.
    fn pending_text(&mut self, bytes: usize);

    #[inline]
    fn values(&mut self, values: &[Value]) {
        values.iter().for_each(|&value| self.value(value));
    }
}

impl Object {
    /// # Safety
    /// A live object must start at `address`.
    #[inline]
    pub unsafe fn at(address: usize) -> Object {
        // SAFETY: no object is at address zero.
        Object(unsafe { NonNull::new_unchecked(address as *mut Header) })
    }

    /// # Safety
    /// `address` must be freshly allocated memory.
    #[inline]
    pub(crate) unsafe fn initialize(address: usize, header: Header) -> Object {
        // SAFETY: every cell is aligned and larger than a header.
        unsafe {
            (address as *mut Header).write(header);
            Object::at(address)
        }
    }

    #[inline]
    pub fn address(self) -> usize {
        self.0.as_ptr() as usize
    }

    #[inline]
    pub fn to_value(self) -> Value {
        Value::from_object(self, self.kind().tag())
    }

    #[inline]
    fn header(&self) -> &Header {
        // SAFETY: an `Object` points to a live object.
        unsafe { self.0.as_ref() }
    }

    #[inline]
    fn at_offset<T>(self, offset: usize) -> *mut T {
        self.0.as_ptr().wrapping_byte_add(offset).cast()
    }

    #[inline]
    pub fn kind(self) -> ObjectKind {
        self.header().kind.get()
    }

    #[inline]
    fn form(self) -> u8 {
        self.header().form.get()
    }

    #[inline]
    pub(crate) fn set_form(self, form: u8) {
        self.header().form.set(form);
    }

    #[inline]
    fn word(self) -> u32 {
        self.header().word.get()
    }

    #[inline]
    fn set_word(self, word: u32) {
        self.header().word.set(word);
    }

    #[inline]
    pub(crate) fn mark(self) -> u8 {
        self.header().mark.get()
    }

    #[inline]
    pub(crate) fn set_mark(self, mark: u8) {
        self.header().mark.set(mark);
    }

    #[inline]
    pub(crate) fn has_flag(self, flag: u8) -> bool {
        self.header().flags.get() & flag != 0
    }

    #[inline]
    pub(crate) fn set_flag(self, flag: u8) {
        self.header().flags.update(|flags| flags | flag);
    }

    #[inline]
    pub(crate) fn unpack(self) -> Unpacked {
        // SAFETY: each arm wraps the object as the kind that its header names.
        unsafe {
            match self.kind() {
                ObjectKind::Instance => Unpacked::Instance(Handle::wrap(self)),
                ObjectKind::List => Unpacked::List(Handle::wrap(self)),
                ObjectKind::String => Unpacked::String(Handle::wrap(self)),
                ObjectKind::Closure => Unpacked::Closure(Handle::wrap(self)),
                ObjectKind::Tuple => Unpacked::Tuple(Handle::wrap(self)),
                ObjectKind::Map => Unpacked::Map(Handle::wrap(self)),
                ObjectKind::Range => Unpacked::Range(Handle::wrap(self)),
                ObjectKind::WideInt => Unpacked::Int(WideInt::wrap(self).get()),
                ObjectKind::BigInt => Unpacked::BigInt(Handle::wrap(self)),
                ObjectKind::Class => Unpacked::Class(Handle::wrap(self)),
                ObjectKind::Native => Unpacked::Native(Handle::wrap(self)),
                ObjectKind::Host => Unpacked::Host(Handle::wrap(self)),
                ObjectKind::Bound => Unpacked::Bound(Handle::wrap(self)),
                ObjectKind::Module => Unpacked::Module(Handle::wrap(self)),
                ObjectKind::Cell | ObjectKind::Values | ObjectKind::Bytes | ObjectKind::Text => {
                    Unpacked::Internal
                }
            }
        }
    }

    #[inline]
    pub(crate) fn trace(self, shapes: &Shapes, visitor: &mut impl Visitor) {
        match self.unpack() {
            Unpacked::Instance(instance) => instance.trace(shapes, visitor),
            Unpacked::List(list) => list.trace(visitor),
            Unpacked::String(string) => string.trace(visitor),
            Unpacked::Closure(closure) => visitor.values(closure.captures()),
            Unpacked::Tuple(tuple) => visitor.values(tuple.items()),
            Unpacked::Map(map) => map.trace(visitor),
            Unpacked::Class(class) => class.trace(visitor),
            Unpacked::Bound(bound) => visitor.values(&[bound.receiver(), bound.method()]),
            _ if let Some(buffer) = string::Buffer::from_object(self) => buffer.trace(visitor),
            _ => visitor.values(VariableCell::from_object(self).map(VariableCell::get).as_slice()),
        }
    }

    /// Roughly what tracing this object costs.
    pub(crate) fn item_count(self) -> usize {
        match self.unpack() {
            Unpacked::List(list) => list.len(),
            Unpacked::Map(map) => map.len(),
            _ => 0,
        }
    }

    /// Roughly how much Rust memory a finalizable object owns.
    pub(crate) fn outside_bytes(self) -> usize {
        const TYPICAL: usize = 256;
        match self.unpack() {
            Unpacked::BigInt(number) => number.digit_bytes(),
            Unpacked::Class(class) => TYPICAL + class.method_bytes(),
            _ => TYPICAL,
        }
    }

    /// Drops the Rust data in this object.
    ///
    /// # Safety
    /// The object must never be used again.
    pub(crate) unsafe fn finalize(self) {
        // SAFETY: each arm names the body of the kind that it matched.
        unsafe {
            match self.kind() {
                ObjectKind::BigInt => self.at_offset::<crate::IBig>(BigInt::DIGITS).drop_in_place(),
                ObjectKind::Class => self.at_offset::<class::ClassBody>(BODY).drop_in_place(),
                ObjectKind::Host => self.at_offset::<function::HostBody>(BODY).drop_in_place(),
                ObjectKind::Module => self.at_offset::<module::ModuleBody>(BODY).drop_in_place(),
                _ => {}
            }
        }
    }
}

/// An uninitialised buffer of `count` items, as a pointer to the first.
///
/// Its owner must be allocated before it, so as never to be the younger. A store into a young owner
/// has no barrier, and native code may hold only the buffer, which a minor collection skips if old.
fn allocate_buffer<T>(rt: &Runtime, kind: ObjectKind, count: usize) -> Result<*mut T> {
    let bytes = count.saturating_mul(size_of::<T>()).saturating_add(BODY);
    Ok(rt.allocate(kind, 0, bytes)?.at_offset(BODY))
}

/// The buffer whose first item `items` points to.
///
/// # Safety
/// `items` must have come from [`allocate_buffer`], and the buffer must be alive.
#[inline]
unsafe fn buffer_of<T>(items: *mut T) -> Object {
    // SAFETY: a buffer's items follow its header.
    unsafe { Object::at(items as usize - BODY) }
}
