//! The meaning of each operation, written once. The interpreter and native code inline the common
//! cases and come here for the rest.

mod arithmetic;
pub mod big;
mod call;
mod equality;
mod index;
mod integer;
mod iterate;
mod key;
mod operator;
mod property;
pub mod random;
mod search;

pub use crate::display::{
    concatenate, repr, to_str, to_string, type_name, type_string, type_with_article, write_repr,
    write_value,
};
pub use arithmetic::{
    LARGEST_EXACT_QUOTIENT, binary, compare_numbers, float_floor_div, float_mod, float_pow,
    multiply_then_reduce, to_float, unary,
};
pub use call::{call, call_builtin, call_closure, call_method, function_name};
pub use equality::{contains, equal, position_in, truthy};
pub use index::{get_index, length, set_index, slice, unpack};
pub use integer::{floor_div, floor_mod, int_binary};
pub use iterate::{column, for_each, iteration_next, iteration_start, list_from_map, to_list};
pub use key::{HASH_MULTIPLIER, ITEM_MULTIPLIERS, TAG_MULTIPLIER};
pub use operator::{BinaryOp, UnaryOp};
pub use property::{Callee, find_method, member_names, set_property, super_method};
pub use search::{find_text, occurrences};

pub(crate) use key::{hash_key, hash_word, keys_equal, mix_hash};
