//! trout's built-in functions and methods, one file for each area. Each file lists its own in a
//! table, which is the only place that names them.

mod arguments;
mod callbacks;
mod convert;
mod files;
mod format;
mod integers;
mod json;
mod list;
mod map;
mod maths;
mod order;
mod process;
mod random;
mod ranks;
mod sequences;
mod sort;
mod string;
mod text;

pub use arguments::saturated;
pub use format::{FORMAT, check_format_spec};

use steelhead_runtime::{Builtin, Kinds, MakeValue, Value};

pub static FUNCTIONS: &[&[Builtin]] = &[
    convert::FUNCTIONS,
    files::FUNCTIONS,
    integers::FUNCTIONS,
    json::FUNCTIONS,
    maths::FUNCTIONS,
    order::FUNCTIONS,
    process::FUNCTIONS,
    random::FUNCTIONS,
    sequences::FUNCTIONS,
];

pub static CONSTANTS: &[(&str, MakeValue)] = &[
    ("PI", |_| Ok(Value::float(std::f64::consts::PI))),
    ("INF", |_| Ok(Value::float(f64::INFINITY))),
    ("NAN", |_| Ok(Value::float(f64::NAN))),
    ("args", process::script_arguments),
    ("Error", |rt| Ok(rt.error_class().into())),
];

pub static METHODS: &[(Kinds, &[Builtin])] = &[
    (Kinds::LIST, list::METHODS),
    (Kinds::LIST.or(Kinds::TUPLE).or(Kinds::RANGE), sequences::METHODS),
    (Kinds::LIST.or(Kinds::TUPLE).or(Kinds::RANGE), callbacks::METHODS),
    (Kinds::MAP, map::METHODS),
    (Kinds::STRING, string::METHODS),
];
