#!/bin/sh
# Builds steelhead for aarch64, and runs the script tests and the Lox suite on it under qemu. Only
# the binary is emulated: the tests that drive it are the host's.
#
# On Debian 12 it needs these packages, whose Rust builds the standard library from source:
#   rustc-web cargo-web rust-web-src gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
# A Rust that has the target installed, as after `rustup target add`, is used instead.
set -eu
cd "$(dirname "$0")/.."

target=aarch64-unknown-linux-gnu
folder=$PWD/target/aarch64
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc

set -- build --locked --bin steelhead --target $target --target-dir "$folder"
if [ -d "$(rustc --print target-libdir --target $target)" ]; then
    cargo "$@"
else
    RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo "$@" -Zbuild-std
fi

export STEELHEAD_TEST_BINARY="$folder/$target/debug/steelhead"
export STEELHEAD_TEST_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"
cargo test --no-fail-fast --test scripts --test lox_suite
