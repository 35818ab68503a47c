#!/usr/bin/env bash
# Installs whatever is missing for the named jobs, and says so.
# Usage: scripts/require.sh build|lint|semver|python|qgis|browser|grids|bench|mingw|wine|screen...
set -euo pipefail
cd "$(dirname "$0")/.."

venv=${VENV:-.venv}
qgis_python=${QGIS_PYTHON:-/usr/bin/python3}
missing=()

has() { command -v "$1" >/dev/null; }
stop() { echo "error: $*" >&2; exit 1; }

# Each takes the thing to look for, then the Debian package that holds it.
program() { has "$1" || missing+=("$2"); }
qgis_module() {
    "$qgis_python" -c 'import importlib.util, sys; sys.exit(not importlib.util.find_spec(sys.argv[1]))' "$1" \
        2>/dev/null || missing+=("$2")
}

install_missing() {
    [ ${#missing[@]} -gt 0 ] || return 0
    has apt-get || stop "missing: ${missing[*]} (Debian's names); install them with your package manager"
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    if [ "$(id -u)" != 0 ]; then
        has sudo || stop "missing: ${missing[*]}; have an administrator install them with apt-get"
        apt=(sudo "${apt[@]}")
    fi
    echo "Installing with apt-get, as they are missing: ${missing[*]}"
    "${apt[@]}" update || echo "The package lists could not all be refreshed; trying those at hand"
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null
    missing=()
}

rust_component() {
    cargo "$1" --version >/dev/null 2>&1 && return
    echo "Installing with rustup, as it is missing: $2"
    rustup component add "$2"
}

python_packages() {
    # The copy of the list marks a finished installation, and shows when the list has changed.
    local installed=$venv/${1//\//-}
    cmp -s "$1" "$installed" && return
    program python3 python3
    python3 -c 'import ensurepip' 2>/dev/null || missing+=(python3-venv)
    install_missing
    echo "Installing into $venv, as they are missing: the Python packages of $1"
    [ -x "$venv/bin/python" ] || python3 -m venv "$venv"
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check -r "$1"
    cp "$1" "$installed"
}

for job in "$@"; do
    case $job in
    build)
        has cargo || stop "Rust is missing; install it from https://rustup.rs"
        # PROJ is compiled from source, and fills its database with the sqlite3 program.
        program c++ g++
        program cmake cmake
        program sqlite3 sqlite3
        ;;
    lint)
        rust_component fmt rustfmt
        rust_component clippy clippy
        ;;
    semver)
        if ! cargo semver-checks --version >/dev/null 2>&1; then
            echo "Installing with cargo, as it is missing: cargo-semver-checks"
            cargo install --locked cargo-semver-checks
        fi
        ;;
    python) python_packages scripts/requirements.txt ;;
    qgis)
        program qgis qgis
        qgis_module qgis python3-qgis
        qgis_module osgeo_utils python3-gdal
        qgis_module pytest python3-pytest
        ;;
    mingw) program x86_64-w64-mingw32-g++-posix g++-mingw-w64-x86-64-posix ;;
    wine) has wine || missing+=(wine wine64) ;;
    screen)
        program xvfb-run xvfb
        program xauth xauth
        ;;
    browser) program chromium chromium ;;
    grids) [ -f /usr/share/proj/nzgd2kgrid0005.gsb ] || missing+=(proj-data) ;;
    bench)
        program /usr/bin/time time
        program voro++ voro++
        python_packages benches/requirements.txt
        ;;
    *) stop "unknown job: $job" ;;
    esac
done
install_missing
