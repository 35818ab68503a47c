"""A sweep of cell sizes with GeostatsPy's `declus`.

Usage: declus_geostatspy.py SAMPLES MIN:MAX:STEPS OFFSETS OUTPUT
Its last line is the seconds spent in `declus` alone.
"""

import sys
import time

import pandas as pd
from geostatspy.geostats import declus

# The function's own documentation has this switch the wrong way round.
LOWEST_MEAN = 1


def main(samples_path: str, sizes: str, offsets: str, output_path: str) -> None:
    samples = pd.read_csv(samples_path)
    least, most, steps = sizes.split(":")
    start = time.perf_counter()
    weights, _, _ = declus(samples, "x", "y", "grade", LOWEST_MEAN, int(offsets), int(steps), float(least), float(most))
    print(time.perf_counter() - start)
    samples.assign(weight_n=weights).to_csv(output_path, index=False)


if __name__ == "__main__":
    main(*sys.argv[1:])
