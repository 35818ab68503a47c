"""The main job beside GeoPandas, with the triangulation alone as the floor."""

from benches.harness import Bench, Command, Row, Table, agreement, jobs, memory, seconds, times
from benches.harness.workloads import CENTRE, WORKLOADS, Workload


def floor(bench: Bench, workload: Workload) -> str:
    points = bench.cached(f"{workload.name}.f64", (workload.points(bench) - CENTRE).astype("<f8").tofile)
    program = bench.binary.parent / "examples" / "bulk_load"
    if not program.exists():
        return "not built"
    [timing] = bench.race(Command((str(program), str(points))))
    return seconds(float(timing.stdout))


def measure(bench: Bench, case: str) -> Row:
    workload = WORKLOADS[case]
    our_job, their_job = jobs.polygons(bench, workload), jobs.geopandas_polygons(bench, workload)
    ours, theirs = bench.race(our_job, their_job)
    return {
        "Samples": f"{bench.sized(workload.sample_count):,}",
        "thiessen": seconds(ours.seconds),
        "GeoPandas": seconds(theirs.seconds),
        "Speed-up": times(theirs.seconds / ours.seconds),
        "Our memory": memory(ours.peak_bytes),
        "Its memory": memory(theirs.peak_bytes),
        "Areas differ by": agreement(jobs.areas(our_job), jobs.areas(their_job), 1e-6),
        "`bulk_load` alone": floor(bench, workload),
    }


TABLES = [Table("Shapefile to indexed GeoPackage", list(WORKLOADS), measure)]
