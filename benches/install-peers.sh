#!/usr/bin/env bash
# Installs the current Bun, node and LuaJIT for `cargo bench`, which prefers them to those on the
# PATH. Running it again replaces them with the newest.
#
# Usage: benches/install-peers.sh [FOLDER]
# The folder is FOLDER, or else $STEELHEAD_PEERS, or else target/peers. The suite looks in
# $STEELHEAD_PEERS, or else in target/peers.
set -euo pipefail

if [ $# -gt 1 ] || [[ ${1:-} == -* ]]; then
    echo "usage: $0 [FOLDER]" >&2
    exit 2
fi

require() {
    if ! command -v "$1" >/dev/null; then
        echo "error: $1 is not on the PATH; install it, since $2" >&2
        exit 1
    fi
}
require npm "Bun comes from the npm package bun"
require micromamba "node and LuaJIT come from conda-forge"

repository=$(cd "$(dirname "$0")/.." && pwd)
folder=${1:-${STEELHEAD_PEERS:-$repository/target/peers}}
mkdir -p -- "$folder/bin"
folder=$(cd -- "$folder" && pwd)

micromamba create --yes --quiet --prefix "$folder/conda" \
    --override-channels --channel conda-forge 'nodejs>=26' luajit-openresty
npm install --prefix "$folder/npm" --no-audit --no-fund --loglevel error bun@latest

ln -sf ../conda/bin/node ../conda/bin/luajit ../npm/node_modules/.bin/bun "$folder/bin/"

echo "Installed in $folder/bin:"
bun=$("$folder/bin/bun" --version)
node=$("$folder/bin/node" --version)
luajit=$("$folder/bin/luajit" -v)
printf '  %s\n' "Bun $bun" "node $node" "${luajit%% --*}"
