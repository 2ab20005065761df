#!/usr/bin/env bash
# Every crate packages, and the packages, a path and a git URL each give a croupier that works away
# from the checkout.
set -euo pipefail

checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Unoptimised builds save minutes. The flag also reaches the crates that have a profile of their own.
export CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false RUSTFLAGS=-Copt-level=0
# The folder is new, since cargo would reuse older packages of one version.
export CARGO_TARGET_DIR=$scratch/target
cargo install --quiet --locked --debug --path . --root "$scratch/from-path"
cargo install --quiet --locked --debug --git "file://$checkout" --root "$scratch/from-git" croupier

# Verifying builds each package from its archive, and the binary from the archives of the others.
rm -f "$CARGO_TARGET_DIR/debug/croupier"
cargo package --quiet --locked --workspace --allow-dirty
install -D "$CARGO_TARGET_DIR/debug/croupier" "$scratch/from-packages/bin/croupier"

cd "$scratch"
for way in from-path from-git from-packages; do
    "$way/bin/croupier" run five-card --inputs 1,1 | grep '^Answer: 1'
done
