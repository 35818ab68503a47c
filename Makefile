# Every cargo command here uses the release profile, because each profile compiles its own copy of PROJ.
CARGO_FLAGS := --release --locked
TARGET := $(or $(CARGO_TARGET_DIR),target)

# Set THIESSEN to the path of a binary to use that one instead of building.
ifdef THIESSEN
BUILD :=
else
BUILD := build
THIESSEN := $(TARGET)/release/thiessen
endif
WITH_BINARY := THIESSEN="$$(realpath "$(THIESSEN)")"

export VENV ?= .venv
export QGIS_PYTHON ?= /usr/bin/python3
PYTHON := $(VENV)/bin/python
REQUIRE := bash scripts/require.sh
SHARED ?= ../shared
DEMO := fixtures/demo/drillholes.csv --boundary fixtures/demo/lease.geojson --value au --overwrite

.PHONY: help build demo test lint lint-rust lint-python docs accept test-python test-qgis test-install bench pictures

help: ## List the targets
	@awk -F':.*## ' '/^[a-z-]+:.*## / { printf "  make %-13s %s\n", $$1, $$2 }' Makefile

build: ## Build target/release/thiessen
	@$(REQUIRE) build
	@test -d "$(TARGET)/release" || echo "The first build compiles PROJ, which takes several minutes."
	cargo build $(CARGO_FLAGS)

demo: $(BUILD) ## Decluster 200 made-up drillholes into out/
	@mkdir -p out
	"$(THIESSEN)" polygons $(DEMO) -o out/polygons.gpkg --quiet
	"$(THIESSEN)" polygons $(DEMO) -o out/map.png --quiet
	"$(THIESSEN)" decluster $(DEMO) --method both -o out/weights.csv --report out/report.html
	@echo "Open out/polygons.gpkg in QGIS, out/report.html in a browser, or look at out/map.png."

test: ## Run the Rust tests
	@$(REQUIRE) build
	cargo test $(CARGO_FLAGS) --no-fail-fast

lint: lint-rust lint-python ## Check format, lints, types and the library's docs

lint-rust: docs
	@$(REQUIRE) lint
	cargo fmt --check
	cargo clippy $(CARGO_FLAGS) --all-targets -- -D warnings

lint-python:
	@$(REQUIRE) python
	$(PYTHON) -m ruff check
	$(PYTHON) -m ruff format --check
	$(PYTHON) -m mypy

docs: ## Build the library's docs in target/doc
	@$(REQUIRE) build
	RUSTDOCFLAGS="-D warnings" cargo doc $(CARGO_FLAGS) --lib --no-deps

accept: $(BUILD) ## Run the acceptance cases kept in SHARED (../shared)
	@$(REQUIRE) python
	$(PYTHON) "$(SHARED)/tools/accept.py" "$(THIESSEN)" "$(SHARED)"/cases/*/

test-python: $(BUILD) ## Check outputs with GEOS and Chromium
	@$(REQUIRE) python browser
	$(WITH_BINARY) $(PYTHON) -m pytest tests/python

test-qgis: $(BUILD) ## Check outputs and the plugin in headless QGIS and GDAL
	@$(REQUIRE) qgis
	$(WITH_BINARY) $(QGIS_PYTHON) -m pytest tests/qgis

test-install: ## Install from a crate archive, a git URL and a wheel, and run each
	@$(REQUIRE) build python
	bash scripts/test-install.sh

bench: $(BUILD) ## Time it beside the baselines; BENCH=--help lists the choices
	@$(REQUIRE) python bench
	$(if $(BUILD),cargo build $(CARGO_FLAGS) --example bulk_load)
	$(PYTHON) -m benches --binary "$(THIESSEN)" $(BENCH)

pictures: $(BUILD) ## Draw the maps in docs/pictures again
	$(WITH_BINARY) bash scripts/draw-pictures.sh
