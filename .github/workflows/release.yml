# Builds the packages, tests each on its own system, and drafts a release. It has not been run.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The Windows program is cross-compiled here, so that it is the one that `make test-windows` checks.
          # The oldest Ubuntu gives a Linux program that runs on the most systems.
          - { os: ubuntu-22.04, target: dist }
          - { os: macos-latest, target: dist-native }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: rustup toolchain install stable --profile minimal && rustup default stable
      - if: runner.os == 'Linux'
        run: make test
      - run: make ${{ matrix.target }}
      - uses: actions/upload-artifact@v4
        with:
          name: packages-${{ matrix.os }}
          path: out/dist

  test:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, system: linux, built: ubuntu-22.04, program: thiessen }
          - { os: windows-latest, system: windows, built: ubuntu-22.04, program: thiessen.exe }
          - { os: macos-latest, system: macos, built: macos-latest, program: thiessen }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash -el {0}
    env:
      THIESSEN: ${{ github.workspace }}/unpacked/thiessen/bin/${{ matrix.program }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: packages-${{ matrix.built }}
          path: dist
      - uses: mamba-org/setup-micromamba@v2
        with:
          environment-name: qgis
          create-args: --channel conda-forge qgis=3.44 pytest
      - if: runner.os == 'Linux'
        run: bash scripts/require.sh grids screen
      - name: Unpack the program from the plugin
        run: |
          zip=$(echo dist/*-qgis-plugin-${{ matrix.system }}-*.zip)
          python -m zipfile --extract "$zip" unpacked
          chmod +x "$THIESSEN"
          echo "THIESSEN_PLUGIN=$zip" >>"$GITHUB_ENV"
      - run: python -m pytest tests/qgis
      - if: runner.os == 'Windows'
        run: python -m pytest tests/windows

  test-wheel:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        python: ["3.9", "3.13"]
        system:
          - { os: ubuntu-latest, built: ubuntu-22.04 }
          - { os: windows-latest, built: ubuntu-22.04 }
          - { os: macos-latest, built: macos-latest }
    runs-on: ${{ matrix.system.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: packages-${{ matrix.system.built }}
          path: dist
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install --no-index --no-deps --find-links dist thiessen
      - run: python -m pip install geopandas pyarrow pytest
      # test_process.py needs Linux and QGIS.
      - run: THIESSEN=thiessen python -m pytest tests/module --ignore tests/module/test_process.py

  draft:
    needs: [test, test-wheel]
    if: github.ref_type == 'tag'
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          pattern: packages-*
          path: built
      - name: Draft the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          mkdir dist
          for folder in built/*; do cp "$folder"/thiessen-* dist; done
          (cd dist && sha256sum thiessen-* >SHA256SUMS)
          gh release create "$GITHUB_REF_NAME" dist/* --draft --notes "CHANGELOG.md lists what is new."
