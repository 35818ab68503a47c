"""Gathers the licences of everything that is compiled into the program for one target."""

import json
import re
import subprocess
import tarfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]
LICENCE_FILE = re.compile(r"licen[cs]e|copying|copyright|notice|unlicense|ufl", re.IGNORECASE)
# Crates carry these, but they are not compiled in.
UNUSED_FOLDERS = {"tests", "sqlcipher"}
PROJ_FILES = "COPYING", "include/proj/internal/vendor/nlohmann/json.hpp"
MINGW = Path("/usr/share/doc/mingw-w64-common/copyright")

PREFACE = """\
thiessen is under the MIT licence or Apache-2.0, as you choose. This file has those texts, and then the licences of
what the program contains.

PROJ's database holds the EPSG Geodetic Parameter Dataset, which is owned by the International Association of Oil and
Gas Producers (IOGP). It comes without warranty, and its terms of use bind you and anyone to whom you pass it:
https://epsg.org/terms-of-use.html

SQLite is in the public domain. Rust's standard library is under the MIT licence or Apache-2.0.
"""
WINDOWS_PREFACE = """\
GCC's run-time libraries (libgcc and libstdc++) are under GPL-3.0 with the GCC Runtime Library Exception 3.1, which
lets a program that is linked with them keep its own licence.
"""


def cargo(*arguments: str) -> str:
    return subprocess.run(
        ["cargo", *arguments, "--locked"], cwd=ROOT, check=True, stdout=subprocess.PIPE
    ).stdout.decode()


def crates(target: str, features: str) -> list[dict[str, Any]]:
    chosen = "--features", features
    tree = cargo("tree", *chosen, "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none")
    used = {tuple(line.split()[:2]) for line in tree.splitlines()}
    packages = json.loads(cargo("metadata", *chosen, "--format-version", "1", "--filter-platform", target))["packages"]
    return [each for each in packages if each["source"] and (each["name"], f"v{each['version']}") in used]


def texts_of(crate: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """What each text is for, and the text."""
    folder, name = Path(crate["manifest_path"]).parent, f"{crate['name']} {crate['version']} ({crate['license']})"
    files = [path for path in sorted(folder.rglob("*")) if LICENCE_FILE.match(path.name) and path.is_file()]
    files = [
        path for path in files if path.suffix != ".rs" and UNUSED_FOLDERS.isdisjoint(path.relative_to(folder).parts)
    ]
    for path in files:
        yield name, path.read_text(encoding="utf-8", errors="replace")
    if not files:
        source = f"Its authors, as listed at {crate['repository']}, hold the copyright."
        yield name, f"The crate has no licence file. {source} The licence's text is among the others here."
    for path in folder.glob("PROJSRC/proj-*.tar.gz"):
        release = path.name.removesuffix(".tar.gz")
        with tarfile.open(path) as archive:
            archived = {member.name: archive.extractfile(member) for member in archive}
            licence, header = (archived[f"{release}/{each}"] for each in PROJ_FILES)
            assert licence and header
            yield release, licence.read().decode()
            yield f"JSON for Modern C++, in {release}", header.read().decode().partition("#ifndef")[0]


def licences(target: str, features: str = "default") -> str:
    texts = [("thiessen", (ROOT / name).read_text(encoding="utf-8")) for name in ("LICENSE-MIT", "LICENSE-APACHE")]
    texts.append(("d3-delaunay, in reports", (ROOT / "src/report/assets/vendor/LICENSE").read_text(encoding="utf-8")))
    texts += [text for crate in crates(target, features) for text in texts_of(crate)]
    is_windows = "windows" in target
    if is_windows:
        texts.append(("The MinGW-w64 run-time and winpthreads", MINGW.read_text(encoding="utf-8")))
    holders: dict[str, list[str]] = {}
    for name, text in texts:
        holders.setdefault(text.strip(), []).append(name)
    rule = "=" * 79
    sections = ["\n".join([rule, *dict.fromkeys(names), rule, "", text, ""]) for text, names in holders.items()]
    return "\n".join([PREFACE, *([WINDOWS_PREFACE] if is_windows else []), *sections])
