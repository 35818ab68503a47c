"""Packs built programs for users: for each a QGIS plugin that carries it, a plain archive, a wheel and its licences."""

import argparse
import base64
import gzip
import hashlib
import io
import re
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

from scripts.licences import ROOT, licences

WINDOWS = "x86_64-pc-windows-gnu"
# Every Windows 10 has these. Any other DLL could be taken from QGIS's folder, in another version.
WINDOWS_OWN = re.compile(
    r"(advapi32|bcrypt|bcryptprimitives|kernel32|msvcrt|ntdll|ole32|shell32|user32|userenv|ws2_32|api-ms-win-core-.*)\.dll"
)
# What the walk-throughs of docs/qgis.md use.
EXAMPLES = "demo/drillholes.csv demo/lease.geojson rainfall/gauges.csv rainfall/rain.csv rainfall/catchments.geojson"

Files = dict[str, bytes]


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def check_imports(program: Path, *allowed: str) -> None:
    imports = re.findall(r"DLL Name: (\S+)", output_of("x86_64-w64-mingw32-objdump", "-p", program))
    foreign = [name for name in imports if not WINDOWS_OWN.fullmatch(name.lower()) and name not in allowed]
    if foreign or not imports:
        sys.exit(f"error: {program} must need only Windows' own DLLs, but needs: {', '.join(foreign) or 'none at all'}")


def plugin_files(program: Path) -> Files:
    with tempfile.TemporaryDirectory() as folder:
        output_of(program, "qgis", "install", "--zip", f"{folder}/plugin.zip")
        with zipfile.ZipFile(f"{folder}/plugin.zip") as archive:
            return {name: archive.read(name) for name in archive.namelist()}


def mode_of(name: str) -> int:
    return 0o755 if Path(name).stem == "thiessen" else 0o644


# Neither kind of archive holds a date, so the same program gives the same checksums.
def write_zip(path: Path, files: Files) -> None:
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100000 | mode_of(name)) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)


def write_tar(path: Path, files: Files) -> None:
    with gzip.GzipFile(path, "wb", 6, mtime=0) as stream, tarfile.open(fileobj=stream, mode="w") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size, entry.mode = len(content), mode_of(name)
            archive.addfile(entry, io.BytesIO(content))


def pack(folder: Path, program: Path, target: str, version: str, plugin: Files) -> None:
    system = "windows" if target == WINDOWS else "macos" if "apple" in target else "linux"
    platform = f"{system}-{target.partition('-')[0]}"
    name, content = "thiessen.exe" if target == WINDOWS else "thiessen", program.read_bytes()
    notices, stem = licences(target).encode(), f"thiessen-{version}-{platform}"
    (folder / f"{stem}-LICENSES.txt").write_bytes(notices)
    write_zip(
        folder / f"thiessen-{version}-qgis-plugin-{platform}.zip",
        # The licences keep `bin` from vanishing with the program, so the plugin can tell that it was there.
        {**plugin, f"thiessen/bin/{name}": content, "thiessen/bin/LICENSES.txt": notices},
    )
    plain = {name: content, "LICENSES.txt": notices}
    pages = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/**/*.*"))]
    plain.update({page.relative_to(ROOT).as_posix(): page.read_bytes() for page in pages})
    plain = {f"{stem}/{name}": content for name, content in plain.items()}
    if target == WINDOWS:
        write_zip(folder / f"{stem}.zip", plain)
    else:
        write_tar(folder / f"{stem}.tar.gz", plain)


def pack_wheel(folder: Path, wheel: Path, target: str) -> None:
    """maturin puts in only our own licences."""
    with zipfile.ZipFile(wheel) as archive, tempfile.TemporaryDirectory() as scratch:
        files = {name: archive.read(name) for name in archive.namelist()}
        if target == WINDOWS:
            check_imports(Path(archive.extract("thiessen/_native.pyd", scratch)), "python3.dll")
    [record] = [name for name in files if name.endswith(".dist-info/RECORD")]
    name, notices = record.replace("RECORD", "licenses/LICENSES.txt"), licences(target, "python").encode()
    digest = base64.urlsafe_b64encode(hashlib.sha256(notices).digest()).rstrip(b"=").decode()
    listed = f"{name},sha256={digest},{len(notices)}\n".encode() + files.pop(record)
    write_zip(folder / wheel.name, {**files, name: notices, record: listed})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the packages go; earlier ones there are removed")
    parser.add_argument("program", type=Path, help="the program for this machine")
    parser.add_argument("--windows", type=Path, help="the program for Windows")
    parser.add_argument("--wheels", type=Path, nargs="+", default=[], help="one for each program, in the same order")
    args = parser.parse_args()
    program = args.program.resolve()
    programs = {output_of("rustc", "--print", "host-tuple").strip(): program}
    if args.windows:
        check_imports(args.windows)
        programs[WINDOWS] = args.windows
    args.folder.mkdir(parents=True, exist_ok=True)
    for earlier in args.folder.glob("thiessen-*"):
        earlier.unlink()
    version, plugin = output_of(program, "--version").split()[-1], plugin_files(program)
    for target, built in programs.items():
        pack(args.folder, built, target, version, plugin)
    for target, wheel in zip(programs, args.wheels, strict=False):
        pack_wheel(args.folder, wheel, target)
    examples = [ROOT / "fixtures" / name for name in EXAMPLES.split()]
    write_zip(args.folder / f"thiessen-{version}-examples.zip", {path.name: path.read_bytes() for path in examples})
    packages = sorted(args.folder.glob("thiessen-*"))
    sums = "".join(f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n" for path in packages)
    (args.folder / "SHA256SUMS").write_text(sums)
    print(*packages, args.folder / "SHA256SUMS", sep="\n")


if __name__ == "__main__":
    main()
