#!/usr/bin/env bash
# Installs the last commit from a crate archive, a git URL and a wheel, each outside the checkout, and runs the main job.
# Then runs tests/module on the wheel, against the command that THIESSEN names.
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
        tar -C "$compiled" --format=posix --exclude='thiessen-*' --exclude='libthiessen*' -c "$folder" |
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

check_package() {
    "$venv/bin/python" -m venv --without-pip "$1"
    "$venv/bin/python" -m pip --python "$1/bin/python" install --quiet --disable-pip-version-check "$2"
    check "$1"
    "$1/bin/python" -c '
import pandas, thiessen
result = thiessen.polygons(pandas.read_csv("drillholes.csv"), boundary="lease.geojson", value="au", output_crs=4326)
assert len(result.data) == 200 and abs(result.results["mean"][0] - 1.926638036079) < 1e-9, result'
}
check_package wheel wheels/thiessen-*.whl
MATURIN_PEP517_ARGS="${options[*]}" check_package pip-repository "git+file://$checkout@$(git -C source rev-parse HEAD)"

VENV=$venv bash "$checkout/scripts/test-module.sh" wheels/thiessen-*.whl
