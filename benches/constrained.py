"""Constrained distance against straight distance."""

from benches.harness import Bench, Row, Table, jobs, memory, seconds, times
from benches.harness.workloads import DISTRICT


def measure(bench: Bench, case: str) -> Row:
    inputs: list[object]
    if case == "district":
        inputs = [DISTRICT.samples(bench), "-b", DISTRICT.boundary(bench)]
        label, yardstick = "our straight run on district", jobs.polygons(bench, DISTRICT)
    else:
        data = bench.data_set("murchison")
        inputs = [data / "gold.csv", "-b", data / "greenstone.shp", "--barriers", data / "faults.shp", "--crs", "local"]
        label, yardstick = "GeoPandas' straight run on district", jobs.geopandas_polygons(bench, DISTRICT)
    job = bench.thiessen("polygons", *inputs, "--distance", "constrained", output="constrained.gpkg")
    ours, other = bench.race_against(job, yardstick)
    return {
        "Time": seconds(ours.seconds),
        "Against": f"{times(ours.seconds / other.seconds)} {label}",
        "Memory": memory(ours.peak_bytes),
    }


TABLES = [Table("Constrained distance", ["district", "murchison"], measure)]
