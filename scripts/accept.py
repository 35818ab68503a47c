"""Runs folders of acceptance cases, but for the cases that are left out below.

Usage: accept.py RUNNER BINARY FOLDER...
"""

import json
import subprocess
import sys
from pathlib import Path

LEFT_OUT = {
    "safety/excel_2400": "it expects 2 rows from a workbook of 8 readings; tests/rainfall covers 24:00",
}


def selections(folders: list[Path]) -> list[list[str]]:
    """The runner's arguments for each run. It takes whole folders, or one case."""
    whole, single = [], []
    for folder in folders:
        names = [case["name"] for case in json.loads((folder / "cases.json").read_text())]
        kept = [name for name in names if f"{folder.name}/{name}" not in LEFT_OUT]
        if kept == names:
            whole.append(str(folder))
        else:
            single += [[str(folder), "--only", name] for name in kept]
    return [whole, *single] if whole else single


def main(runner: str, binary: str, *folders: str) -> int:
    for case, reason in LEFT_OUT.items():
        print(f"Left out {case}: {reason}", flush=True)
    commands = [[sys.executable, runner, binary, *each] for each in selections([Path(name) for name in folders])]
    return max(abs(subprocess.run(command).returncode) for command in commands)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
