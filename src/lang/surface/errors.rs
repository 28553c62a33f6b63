//! surface's fifteen named errors.

use steelhead_runtime::{Builtin, ErrorText, Fault, Runtime, Thrown, Value, ops};

macro_rules! errors {
    ($($variant:ident $name:literal)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Error { $($variant),* }

        /// In the order of [`Error`].
        const NAMES: &[&str] = &[$($name),*];
    };
}

errors! {
    CallStackSize "ExceededFunctionCallStackSizeException"
    RecursionDepth "ExceededMaxRecursionDepthException"
    UnknownVariable "IdentifierNotFoundException"
    ArgumentType "IncompatibleArgumentsListException"
    DataType "IncompatibleDataTypeException"
    MethodArgument "IncompatibleMethodArgumentException"
    ArgumentCount "InvalidNumberOfArgumentsException"
    MissingMain "MissingMainFunctionException"
    MissingReturn "MissingReturnValueException"
    NullExpression "NullExpressionException"
    Comparison "OperationDataTypeException"
    UndeclaredTarget "ParameterNotFoundException"
    UnknownFunction "UndefinedFunctionCallExpression"
    UnknownMethod "UndefinedMethodCallExpression"
    ZeroDivision "ZeroDivisionException"
}

impl Error {
    pub fn name(self) -> &'static str {
        NAMES[self as usize]
    }
}

/// `(error, message)`, where `error` is an [`Error`] as an int.
pub static RAISE: Builtin = Builtin::new("raise", 2, 2, |rt, arguments| {
    let error = arguments[0].as_int().expect("the lowering passes an error's number");
    Err(rt.error(NAMES[error as usize], ops::to_string(rt, arguments[1])?))
});

/// For a value that has escaped the type check, because a host made it.
pub fn wrong_type(rt: &Runtime, wanted: &str, found: Value) -> Thrown {
    let message = format!("expected {wanted}, but found {}", ops::type_with_article(rt, found));
    rt.error(Error::DataType.name(), message)
}

pub const DIVISION_BY_ZERO: &str = "division by zero";

/// The types have been checked, so these are all the faults that the engine can still meet.
pub fn word_fault(rt: &Runtime, fault: &Fault) -> Option<ErrorText> {
    let (error, message) = match *fault {
        Fault::DivisionByZero(_) => (Error::ZeroDivision, DIVISION_BY_ZERO.to_owned()),
        Fault::IntTooLargeForFloat => {
            (Error::DataType, "this Int is too large for a Double".into())
        }
        Fault::IndexOutOfRange { index, length, .. } => {
            (Error::MethodArgument, format!("index {index} is out of range: the size is {length}"))
        }
        Fault::StackOverflow => (Error::CallStackSize, fault.default_text(rt).message),
        _ => return None,
    };
    Some(ErrorText::new(error.name(), message))
}
