"""Times thiessen beside its baselines as whole processes, file to file, and prints Markdown tables."""

import argparse
import importlib
import os
import pkgutil
import platform
import re
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import shapely

from benches.harness import Bench, Failed, Row, Skipped, Table
from benches.harness.bench import SLOW_SECONDS
from benches.harness.table import markdown, memory

FOLDER = Path(__file__).parent


def parser() -> argparse.ArgumentParser:
    options = argparse.ArgumentParser(prog="make bench", usage='make bench BENCH="[PICK ...] [options]"')
    options.description = __doc__
    add = options.add_argument
    add("picks", nargs="*", metavar="PICK", help="a topic, or TOPIC/CASE (default: all)")
    add("--list", action="store_true", help="list the topics and their cases")
    add("--skip", action="append", default=[], metavar="PICK", help="leave out a topic or case")
    add("--repeats", type=positive, metavar="N", help="runs of each command (default: 5, or 3 with --quick)")
    add("--quick", action="store_true", help=f"run commands of over {SLOW_SECONDS} s once, and reuse yardsticks")
    add("--shrink", type=positive, default=1, metavar="N", help="divide the sizes by N, to try the benchmarks out")
    add("--prepare", action="store_true", help="write the inputs to the cache and time nothing")
    add("--limit", type=positive, default=900, metavar="SECONDS", help="fail a run that takes longer (default: 900)")
    add("--data", type=Path, metavar="FOLDER", help="where real data sets are kept")
    add("--cache", type=Path, default=Path("target/bench"), metavar="FOLDER", help="default: target/bench")
    add("--binary", type=Path, default=Path("target/release/thiessen"), metavar="FILE", help="the binary to time")
    add("--wheels", type=Path, default=Path("target/wheels/full"), metavar="FOLDER", help="where the wheel to time is")
    return options


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def find_topics() -> dict[str, list[Table]]:
    names = [module.name for module in pkgutil.iter_modules([str(FOLDER)]) if not module.ispkg]
    names.remove("__main__")
    # The main job comes first, as other topics measure themselves against it.
    names.sort(key=lambda name: name != "polygons")
    return {name: importlib.import_module(f"benches.{name}").TABLES for name in names}


def describe(bench: Bench) -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    ram = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    return (
        f"{model[1] if model else platform.machine()}, {len(os.sched_getaffinity(0))} cores, {memory(ram)}. "
        f"GeoPandas {version('geopandas')}, GEOS {shapely.geos_version_string}, SciPy {version('scipy')}. "
        f"Medians of {bench.repeats}"
        + (f"; commands of over {SLOW_SECONDS} s ran once." if bench.quick else ".")
        + (f" Sizes are divided by {bench.shrink}." if bench.shrink > 1 else "")
    )


def measure(bench: Bench, topic: str, table: Table, case: str) -> Row:
    print(f"{topic}/{case}", file=sys.stderr)
    try:
        row = table.measure(bench, case)
    except Skipped as reason:
        row = {"Skipped": str(reason)}
    except Failed as reason:
        row = {"Failed": str(reason)}
    for leftover in bench.scratch.glob("*.*"):
        leftover.unlink()
    print("  " + "; ".join(f"{heading}: {cell}" for heading, cell in row.items()), file=sys.stderr)
    return {"Case": case} | row


def main() -> int:
    args = parser().parse_args()
    topics = find_topics()
    cases = {topic: [case for table in tables for case in table.cases] for topic, tables in topics.items()}
    if args.list:
        print("\n".join(f"{topic}: {', '.join(names)}" for topic, names in cases.items()))
        return 0
    known = {*topics, *(f"{topic}/{case}" for topic, names in cases.items() for case in names)}
    if unknown := {*args.picks, *args.skip} - known:
        parser().error(f"no such topic or case: {', '.join(sorted(unknown))}; see --list")

    def is_picked(topic: str, case: str) -> bool:
        names = {topic, f"{topic}/{case}"}
        return not names.isdisjoint(args.picks or topics) and names.isdisjoint(args.skip)

    args.cache.mkdir(parents=True, exist_ok=True)
    failed = False
    with tempfile.TemporaryDirectory(dir=args.cache) as scratch:
        bench = Bench(
            binary=args.binary.resolve(),
            wheels=args.wheels.resolve(),
            cache=args.cache.resolve(),
            scratch=Path(scratch).resolve(),
            data=args.data,
            repeats=args.repeats or (3 if args.quick else 5),
            quick=args.quick,
            shrink=args.shrink,
            limit=args.limit,
            prepare_only=args.prepare,
        )
        print(describe(bench), flush=True)
        for topic, tables in topics.items():
            for table in tables:
                rows = [measure(bench, topic, table, case) for case in table.cases if is_picked(topic, case)]
                if rows and not args.prepare:
                    print(f"\n### {table.title}\n\n{markdown(rows)}", flush=True)
                failed |= any("Failed" in row for row in rows)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
