#!/bin/sh
# Runs the runtime's unit tests under valgrind, which finds reads and writes outside an allocation,
# uses of freed or unset memory, and leaks. It does not see inside the collector's blocks of small
# objects; `--stress-gc` is for those.
set -eu
cd "$(dirname "$0")/.."

runner='"valgrind", "--quiet", "--error-exitcode=1", "--leak-check=full"'
runner="$runner"', "--show-leak-kinds=definite", "--errors-for-leak-kinds=definite"'
cargo test --lib --config "target.'cfg(all())'.runner = [$runner]" --package steelhead-runtime
