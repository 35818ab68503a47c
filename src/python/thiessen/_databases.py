"""Keeps our SQLite off a GeoPackage that another library in this process has open.

On Linux and macOS a file's locks belong to the process. Two copies of SQLite in one cannot see each other's, and
closing the file drops them all, which can cost the other library its edits.
"""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterable

from ._findings import InputError

DESCRIPTORS = "/dev/fd"


def is_open_here(path: str) -> bool:
    if not os.path.isfile(path) or not os.path.isdir(DESCRIPTORS):
        return False
    file = os.stat(path)
    for number in os.listdir(DESCRIPTORS):
        with contextlib.suppress(OSError):
            if os.path.samestat(os.fstat(int(number)), file):
                return True
    return False


def check(read: Iterable[str], written: Iterable[str]) -> None:
    for path in read:
        # Without a log, the other library is holding no edits.
        has_log = any(os.path.exists(os.path.realpath(path) + suffix) for suffix in ("-wal", "-journal"))
        if has_log and is_open_here(path):
            raise InputError(f"{path}: another library in this process has it open; close it, or give a data frame")
    for path in written:
        if path.lower().endswith(".gpkg") and is_open_here(path):
            raise InputError(f"{path}: another library in this process has it open; close it, or write another file")
