#!/usr/bin/env bash
# Draws docs/pictures again with the binary named by THIESSEN.
set -euo pipefail
cd "$(dirname "$0")/.."
gallery=fixtures/gallery

draw() {
    local picture=$1
    shift
    "$THIESSEN" polygons "$@" -o "docs/pictures/$picture" --overwrite --quiet
}

model() {
    local name=$1
    shift
    draw "$name.svg" $gallery/holes.csv -b $gallery/block.geojson "$@"
}

draw lease-straight.svg $gallery/holes.csv -b $gallery/lease.geojson
draw lease-constrained.svg $gallery/holes.csv -b $gallery/lease.geojson --barriers $gallery/faults.geojson
draw lens-section.svg fixtures/lens/section.csv -b fixtures/lens/section.geojson --crs local --distance power \
    --strength strength --value cu --colour-by value --title "The lens at 200 m north, by nearest sample"
# A section has no north arrow.
sed -i '/l7,26l-7,-6l-7,6z/d; />N<\/text>/d' docs/pictures/lens-section.svg

model straight
model radius --radius 300
model classes --classes measured=150,indicated=300
model multiplicative --distance multiplicative --strength rate
model additive --distance additive --strength start
model power --distance power --strength power
model manhattan --distance manhattan
model anisotropy --anisotropy 45,3
model order-2 --order 2
model farthest --farthest
draw features.svg $gallery/workings.geojson -b $gallery/block.geojson
draw globe.svg $gallery/stations.csv --extent -180,-90,180,90
