#!/usr/bin/env bash
# Starts QGIS itself, on a screen of its own and with an empty profile, and installs the ZIP in THIESSEN_PLUGIN.
# Then it calls the script's main() with the folder, and fails if that does.
# Usage: scripts/in-qgis.sh SCRIPT FOLDER
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$2"
root=$(realpath "$(dirname "$0")/..")
export THIESSEN_SCRIPT=$1 THIESSEN_FOLDER=$2 PYTHONPATH=$root${PYTHONPATH:+:$PYTHONPATH} QT_QPA_PLATFORM=xcb
export PROJ_NETWORK=OFF
unset QGIS_CUSTOM_CONFIG_PATH

# The news feed would go to the network.
settings=$work/settings.ini
printf '[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n' >"$settings"
printf '[app]\nnews-feed\\items\\httpsfeedqgisorg\\disabled=true\n' >>"$settings"
echo 'import scripts.qgis_desktop; scripts.qgis_desktop.start()' >"$work/start.py"
xvfb-run --auto-servernum --server-args='-screen 0 1600x1200x24' timeout 600 \
    qgis --nologo --noversioncheck --profiles-path "$work" --globalsettingsfile "$settings" --code "$work/start.py"
