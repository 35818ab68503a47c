# Every cargo command here uses the release profile, because each profile compiles its own copy of PROJ.
CARGO_FLAGS := --release --locked
TARGET := $(or $(CARGO_TARGET_DIR),target)
QUICK_FLAGS := $(CARGO_FLAGS) --config .cargo/quick.toml --config 'build.build-dir="$(TARGET)"' \
	--target-dir "$(TARGET)/quick"

# Checks use the quick build; the demo and benchmarks, the full one. THIESSEN names a binary to use for either.
ifdef THIESSEN
FULL_BINARY := $(THIESSEN)
else
QUICK := quick
FULL := build
THIESSEN := $(TARGET)/quick/release/thiessen
FULL_BINARY := $(TARGET)/release/thiessen
endif
WITH_BINARY := THIESSEN="$$(realpath "$(THIESSEN)")"

export VENV ?= .venv
export QGIS_PYTHON ?= /usr/bin/python3
PYTHON := $(VENV)/bin/python
REQUIRE := bash scripts/require.sh
SHARED ?= ../shared
# The commit of the latest release, and the folders of field cases that must pass.
RELEASE := b16ab04
FIELD_CASES := safety findings drilling records formats solids areal
CASES := "$(SHARED)"/cases/*/ $(FIELD_CASES:%="$(SHARED)/field-cases/%")
# The newest QGIS to test in, from conda-forge.
NEW_QGIS := 3.44
CONDA_QGIS := $(abspath $(TARGET))/qgis-$(NEW_QGIS)
PACKAGES := $(abspath $(TARGET))/packages
WHEELS := $(abspath $(TARGET))/wheels
WITH_PLUGIN := $(WITH_BINARY) THIESSEN_PLUGIN="$$(echo "$(PACKAGES)"/*-qgis-plugin-*.zip)"
DEMO := fixtures/demo/drillholes.csv --boundary fixtures/demo/lease.geojson --value au --grade-unit g/t --overwrite

.PHONY: help build quick tools demo test lint lint-rust lint-python docs features accept released semver
.PHONY: test-epsg test-python test-qgis test-install bench pictures
.PHONY: wheel quick-wheel test-module stubs
.PHONY: dist dist-native plugin conda-qgis test-qgis-new test-windows qgis-pictures

help: ## List the targets
	@awk -F':.*## ' '/^[a-z-]+:.*## / { printf "  make %-14s %s\n", $$1, $$2 }' Makefile

tools:
	@$(REQUIRE) build
	@test -d "$(TARGET)/release" || echo "The first build compiles PROJ, which takes several minutes."

build: tools ## Build target/release/thiessen, fully optimised
	cargo build $(CARGO_FLAGS)

quick: tools ## Build target/quick/release/thiessen, which is quick to rebuild
	cargo build $(QUICK_FLAGS)

demo: $(FULL) ## Decluster 200 made-up drillholes into out/
	@mkdir -p out
	"$(FULL_BINARY)" polygons $(DEMO) -o out/polygons.gpkg --quiet
	"$(FULL_BINARY)" polygons $(DEMO) -o out/map.png --quiet
	"$(FULL_BINARY)" decluster $(DEMO) --method both -o out/weights.csv --report out/report.html
	@echo "Open out/polygons.gpkg in QGIS, out/report.html in a browser, or look at out/map.png."

test: tools ## Run the Rust tests; ONLY="--lib crs" picks some
	cargo test $(QUICK_FLAGS) --no-fail-fast $(ONLY)

test-epsg: tools ## Write and read back a .prj for every projected system of EPSG
	cargo test $(QUICK_FLAGS) --lib -- --ignored --nocapture no_projected_system

lint: lint-rust lint-python ## Check format, lints, types and the library's docs

lint-rust: docs features
	@$(REQUIRE) lint
	cargo fmt --check
	cargo clippy $(CARGO_FLAGS) --all-targets -- -D warnings
	cargo clippy $(CARGO_FLAGS) --lib --features python -- -D warnings

lint-python:
	@$(REQUIRE) python
	$(PYTHON) -m ruff check
	$(PYTHON) -m ruff format --check
	$(PYTHON) -m mypy

features: ## Check that the library builds with fewer features, and with none needs no PROJ, SQLite, clap or renderer
	@$(REQUIRE) build
	for features in "" jobs report; do \
		cargo check $(CARGO_FLAGS) --lib --no-default-features --features "$$features" || exit 1; \
	done
	tree=$$(cargo tree --locked --no-default-features --edges normal,build --prefix none) && \
		! echo "$$tree" | grep -E '^(proj|clap|rusqlite|libsqlite3|resvg|plotters)'

docs: ## Build the library's docs in target/doc
	@$(REQUIRE) build
	RUSTDOCFLAGS="-D warnings" cargo doc $(CARGO_FLAGS) --lib --no-deps

accept: $(QUICK) ## Run the acceptance cases kept in SHARED (../shared)
	@$(REQUIRE) python
	$(PYTHON) scripts/accept.py "$(SHARED)/tools/accept.py" "$(THIESSEN)" $(CASES)

released: $(QUICK) ## Check that each release's results, options and QGIS parameters are still there
	@$(REQUIRE) python qgis
	$(PYTHON) "$(SHARED)/tools/accept.py" "$(THIESSEN)" "$(SHARED)"/released/*/
	for list in "$(SHARED)"/released/*/offered.txt; do \
		$(QGIS_PYTHON) "$(SHARED)/tools/offered.py" "$$(realpath "$(THIESSEN)")" "$$list" || exit 1; \
	done

semver: ## Check the public Rust interface against the latest release
	@$(REQUIRE) build semver
	bash scripts/check-semver.sh $(RELEASE)

test-python: $(QUICK) ## Check results with GEOS, GDAL, pyproj and Chromium
	@$(REQUIRE) python browser grids
	$(WITH_BINARY) $(PYTHON) -m pytest tests/python

wheel: ## Build the Python wheel in target/wheels/full, fully optimised
	@$(REQUIRE) build python
	rm -rf "$(WHEELS)/full"
	$(PYTHON) -m maturin build --release --out "$(WHEELS)/full"

quick-wheel:
	@$(REQUIRE) build python
	rm -rf "$(WHEELS)/quick"
	$(PYTHON) -m maturin build $(QUICK_FLAGS) --out "$(WHEELS)/quick"

test-module: $(QUICK) quick-wheel ## Check the Python package, installed from a wheel, against the command
	@$(REQUIRE) qgis
	$(WITH_BINARY) bash scripts/test-module.sh "$(WHEELS)"/quick/*.whl

stubs: quick-wheel ## Write the Python package's type stubs again, after a change to an option
	$(PYTHON) -m zipfile --extract "$(WHEELS)"/quick/*.whl "$(WHEELS)/quick/unpacked"
	PYTHONPATH="$(WHEELS)/quick/unpacked" $(PYTHON) scripts/python_stubs.py

dist: $(FULL) wheel ## Write the QGIS plugin, the program and the wheel, for Windows and Linux, into out/dist
	@$(REQUIRE) build python mingw
	bash scripts/build-windows.sh "$(TARGET)/windows" "$(WHEELS)/windows"
	$(PYTHON) -m scripts.dist out/dist "$(FULL_BINARY)" --wheels "$(WHEELS)"/full/*.whl "$(WHEELS)"/windows/*.whl \
		--windows "$(TARGET)/windows/x86_64-pc-windows-gnu/release/thiessen.exe"

dist-native: $(FULL) wheel ## The same for this machine's own system alone, as on macOS
	$(PYTHON) -m scripts.dist out/dist "$(FULL_BINARY)" --wheels "$(WHEELS)"/full/*.whl

test-windows: dist ## Run the acceptance cases, and what differs on Windows, under Wine
	@$(REQUIRE) python wine
	bash scripts/test-windows.sh out/dist/*-qgis-plugin-windows-*.zip $(PYTHON) "$(SHARED)/tools/accept.py" $(CASES) \
		"$(SHARED)"/released/*/

plugin: $(QUICK)
	@$(REQUIRE) python
	$(PYTHON) -m scripts.dist "$(PACKAGES)" "$(THIESSEN)"

conda-qgis:
	@test -d "$(CONDA_QGIS)" || bash scripts/conda.sh "$(CONDA_QGIS)" qgis=$(NEW_QGIS) pytest

test-qgis: plugin ## Check outputs and the plugin, installed from its ZIP, in the system's QGIS and GDAL
	@$(REQUIRE) qgis grids screen
	$(WITH_PLUGIN) $(QGIS_PYTHON) -m pytest tests/qgis

test-qgis-new: plugin conda-qgis ## The same in conda-forge's QGIS 3.44
	@$(REQUIRE) grids screen
	$(WITH_PLUGIN) micromamba run --prefix "$(CONDA_QGIS)" python -m pytest tests/qgis

test-install: $(QUICK) ## Install from a crate archive, a git URL and a wheel, and run each; test the Python package
	@$(REQUIRE) build python qgis
	$(WITH_BINARY) bash scripts/test-install.sh

bench: $(FULL) $(if $(FULL),wheel) ## Time it beside the baselines; BENCH=--help lists the choices
	@$(REQUIRE) python bench
	$(if $(FULL),cargo build $(CARGO_FLAGS) --example bulk_load --example by_hand)
	$(PYTHON) -m benches --binary "$(FULL_BINARY)" --wheels "$(WHEELS)/full" $(BENCH)

pictures: $(QUICK) ## Draw the maps and reports in docs/pictures again
	@$(REQUIRE) python browser
	$(WITH_BINARY) bash scripts/draw-pictures.sh
	$(WITH_BINARY) $(PYTHON) scripts/report_picture.py

qgis-pictures: plugin conda-qgis ## Take the screenshots of docs/qgis.md again
	@$(REQUIRE) screen
	$(WITH_PLUGIN) micromamba run --prefix "$(CONDA_QGIS)" bash scripts/in-qgis.sh scripts/qgis_pictures.py docs/pictures
