#!/usr/bin/env bash
# Installs packages from conda-forge into a new folder, whole or not at all.
# Usage: scripts/conda.sh FOLDER PACKAGE...
set -euo pipefail

if ! command -v micromamba >/dev/null; then
    echo "error: micromamba is missing; install it as https://mamba.readthedocs.io describes" >&2
    exit 1
fi
folder=$1
shift
echo "Installing into $folder, as they are missing: $*"
micromamba create --yes --quiet --prefix "$folder" --override-channels --channel conda-forge "$@" || {
    rm -rf "$folder"
    exit 1
}
