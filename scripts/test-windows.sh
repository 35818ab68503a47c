#!/usr/bin/env bash
# Unpacks the program from the Windows plugin, and runs the acceptance cases and tests/windows on it under Wine.
# Usage: scripts/test-windows.sh PLUGIN_ZIP PYTHON ACCEPT_RUNNER CASE_FOLDER...
set -euo pipefail
cd "$(dirname "$0")/.."

zip=$1 python=$2 runner=$3
shift 3
work=$(mktemp -d)
export WINEPREFIX=$work/prefix WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe=' LC_ALL=C.UTF-8
unset DISPLAY
trap 'wineserver --kill || true; wineserver --wait; rm -rf "$work"' EXIT

# Started here and kept, Wine's own processes do not hold on to the output of the first test.
mkdir "$WINEPREFIX"
wineserver --persistent
wineboot --init >/dev/null 2>&1

# Wine 8 lacks the DLL from which Rust takes random numbers. An older function of Windows does the same.
primitives=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
if [ ! -f "$primitives" ]; then
    printf 'EXPORTS\nProcessPrng = advapi32.SystemFunction036\n' >"$work/primitives.def"
    x86_64-w64-mingw32-gcc-posix -shared -o "$primitives" "$work/primitives.def"
fi

export HOLDER=$work/hold.exe RELAY=$work/relay.exe
x86_64-w64-mingw32-gcc-posix -o "$HOLDER" tests/windows/hold.c
x86_64-w64-mingw32-gcc-posix -o "$RELAY" tests/windows/relay.c

"$python" -m zipfile --extract "$zip" "$work"
export THIESSEN=$work/thiessen/bin/thiessen.exe
printf '#!/bin/sh\nexec wine "$THIESSEN" "$@"\n' >"$work/under-wine"
chmod +x "$work/under-wine"

status=0
"$python" -m pytest tests/windows || status=1
"$python" scripts/accept.py "$runner" "$work/under-wine" "$@" || status=1
exit $status
