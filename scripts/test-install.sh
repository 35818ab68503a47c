#!/usr/bin/env bash
# Installs the last commit from a crate archive, a git URL and a wheel, each outside the checkout, and runs the main job.
set -euo pipefail
cd "$(dirname "$0")/.."

checkout=$PWD
venv=$(realpath "${VENV:-.venv}")
compiled=$(realpath -m "${CARGO_TARGET_DIR:-target}")/release
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git clone --quiet "$checkout" "$work/source"
cp fixtures/demo/{drillholes.csv,lease.geojson} "$work"
cd "$work"

# The builds start from a copy of the checkout's compiled dependencies, so PROJ is not compiled again.
export CARGO_TARGET_DIR=$work/target
mkdir -p target/release
for folder in .fingerprint build deps; do
    if [ -d "$compiled/$folder" ]; then
        tar -C "$compiled" --format=posix --exclude='thiessen-*' --exclude='libthiessen-*' -c "$folder" |
            tar -C target/release -x
    fi
done
# It is the packaging that is checked, so thiessen itself is not optimised, which saves minutes on each build.
options=(--locked --config profile.release.package.thiessen.opt-level=0)

# Cargo tells sources apart by their dates, and would take one build of thiessen for the next.
forget_build() { cargo clean --quiet --release --package thiessen --manifest-path source/Cargo.toml; }

# The lease is in EPSG:28351, so writing degrees needs PROJ's database. The mean is from GEOS.
check() {
    local thiessen=$work/$1/bin/thiessen
    forget_build
    env -i "$thiessen" polygons drillholes.csv -b lease.geojson --value au --output-crs EPSG:4326 -o "$1.gpkg" --json |
        "$venv/bin/python" -c '
import json, sys
[result] = json.load(sys.stdin)["results"]
assert result["samples"] == 200 and abs(result["mean"] - 1.926638036079) < 1e-9, result'
    test -s "$1.gpkg"
    env -i "$thiessen" qgis install --zip "$1-plugin.zip" --quiet
    echo "Installed from the $1, and ran the main job."
}

(cd source && cargo package --locked --no-verify --quiet)
mkdir unpacked
tar -xzf target/package/thiessen-*.crate -C unpacked --strip-components 1
cargo install "${options[@]}" --path unpacked --root archive
check archive

cargo install "${options[@]}" --git "file://$checkout" --rev "$(git -C source rev-parse HEAD)" --root repository thiessen
check repository

(cd source && "$venv/bin/maturin" build --release "${options[@]}" --out "$work/wheels")
"$venv/bin/python" -m venv wheel
wheel/bin/pip install --quiet --disable-pip-version-check --no-index wheels/thiessen-*.whl
check wheel
