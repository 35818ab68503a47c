#!/usr/bin/env bash
# Checks the public Rust interface against a release with cargo-semver-checks.
# Usage: scripts/check-semver.sh COMMIT
set -euo pipefail
cd "$(dirname "$0")/.."

target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/release"
git archive "$1" | tar -x --touch -C "$work/release"

# Left to describe the two versions itself, cargo-semver-checks would compile PROJ for each.
describe() {
    RUSTC_BOOTSTRAP=thiessen cargo rustdoc --release --locked --lib --manifest-path "$1/Cargo.toml" \
        --target-dir "$target" -- -Z unstable-options --output-format json --cap-lints allow \
        --document-private-items --document-hidden-items
    mv "$target/doc/thiessen.json" "$2"
}
describe "$work/release" "$work/release.json"
describe . "$work/current.json"

# Every release must serve programs written for the last, whatever its version number.
cargo semver-checks --release-type minor --baseline-rustdoc "$work/release.json" --current-rustdoc "$work/current.json"
