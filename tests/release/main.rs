//! What release 0.1.0 offers, which every later one must keep. Additions pass; a removal or a
//! change fails.
//!
//! Every expected value here is that release's, so none may be edited to suit a later one. To run
//! the tests of the command line on its binary, name that in `STEELHEAD_TEST_BINARY`.

#![forbid(unsafe_code)]

#[path = "../common/mod.rs"]
pub mod common;

mod api;
mod commands;
mod json;
mod languages;
mod random;
mod signatures;

/// Runs a script of this folder in every mode, against the expectations in its comments.
#[track_caller]
fn check_script(name: &str) {
    let path = common::repository().join("tests/release/scripts").join(name);
    if let Err(fault) = common::script::check(&path) {
        panic!("{name}: {fault}");
    }
}
