#!/usr/bin/env bash
# Installs a wheel outside the checkout, and runs tests/module on it against the command that THIESSEN names.
# Usage: scripts/test-module.sh WHEEL [PYTEST'S ARGUMENTS]
set -euo pipefail
wheel=$(realpath "$1")
cd "$(dirname "$0")/.."

checkout=$PWD
python=$(realpath "${VENV:-.venv}")/bin/python
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
install() { "$python" -m pip --python "$1/bin/python" install --quiet --disable-pip-version-check "${@:2}"; }

"$python" -m venv --without-pip plain
install plain "$wheel" pytest
# As a QGIS user would have it: on top of QGIS's own packages.
"${QGIS_PYTHON:-/usr/bin/python3}" -m venv --without-pip --system-site-packages qgis
install qgis "$wheel" 2>&1 | { grep -v "^    \(Not uninstalling\|Can't uninstall\)" || true; }

WHEEL_IN_QGIS=$work/qgis/bin/python plain/bin/python -m pytest "$checkout/tests/module" "${@:2}"
