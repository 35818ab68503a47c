"""The main job, ours and the baseline's, which several topics use as their yardstick."""

import numpy as np
import pyogrio
from numpy.typing import NDArray

from benches.harness.bench import Bench
from benches.harness.timing import Command
from benches.harness.workloads import Workload


def polygons(bench: Bench, workload: Workload) -> Command:
    samples, boundary = workload.samples(bench), workload.boundary(bench)
    return bench.thiessen("polygons", samples, "-b", boundary, output=f"{workload.name}-ours.gpkg")


def geopandas_polygons(bench: Bench, workload: Workload) -> Command:
    samples, boundary = workload.samples(bench), workload.boundary(bench)
    return bench.baseline("geopandas_polygons.py", samples, boundary, output=f"{workload.name}-geopandas.gpkg")


def areas(command: Command) -> NDArray[np.float64]:
    """The `area` column of the layer that a command wrote."""
    assert command.output
    table = pyogrio.read_dataframe(command.output, layer=0, columns=["area"], read_geometry=False, use_arrow=True)
    return table["area"].to_numpy(dtype=float)
