#!/usr/bin/env bash
# Cross-compiles the Windows program into the given folder, which is its own so that other builds need not wait,
# and the wheel into a second.
set -euo pipefail
cd "$(dirname "$0")/.."

folder=$(realpath -m "$1")
target=x86_64-pc-windows-gnu
wheels=$2
build=(build --release --locked --config .cargo/windows.toml --target-dir "$folder")

if [ ! -d "$(rustc --print target-libdir --target $target)" ]; then
    echo "Installing with rustup, as it is missing: the standard library for $target"
    if ! rustup target add $target; then
        version=$(rustc --version | cut -d ' ' -f 2)
        sources=$folder/rust-src-$version
        echo "rustup cannot, so it is compiled from conda-forge's rust-src $version"
        [ -d "$sources" ] || bash scripts/conda.sh "$sources" --no-deps "rust-src=$version"
        export RUSTC_BOOTSTRAP=1 __CARGO_TESTS_ONLY_SRC_ROOT=$sources/lib/rustlib/src/rust/library
        build+=(-Zbuild-std)
    fi
fi
cargo "${build[@]}"
rm -rf "$wheels"
"${VENV:-.venv}/bin/python" -m maturin "${build[@]}" --target $target --out "$wheels"
