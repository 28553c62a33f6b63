//! JSON in both directions. It is written by hand because data may nest a million deep and hold
//! ints of any size, and `serde_json` recurses and rounds.

mod read;
mod write;

use super::arguments;
use steelhead_runtime::{Builtin, Kinds};

pub const FUNCTIONS: &[Builtin] = &[
    Builtin::new("parse_json", 1, 1, |rt, arguments| {
        read::parse(rt, arguments::string(rt, "parse_json", arguments[0])?.as_str())
    })
    .pure(),
    Builtin::new("to_json", 1, 1, |rt, arguments| {
        rt.build_string(|out| write::write(rt, arguments[0], out))
    })
    .pure()
    .returns(Kinds::STRING),
];
