"""Ten million samples against one million, in the same boundary."""

from dataclasses import replace

from benches.harness import Bench, Row, Table, agreement, jobs, memory, seconds, times
from benches.harness.workloads import PROVINCE


def measure(bench: Bench, case: str) -> Row:
    workload = replace(PROVINCE, name=case, sample_count=10 * PROVINCE.sample_count)
    job = jobs.polygons(bench, workload)
    large, small = bench.race_against(job, jobs.polygons(bench, PROVINCE))
    return {
        "Time": seconds(large.seconds),
        "Time over province": times(large.seconds / small.seconds),
        "Memory": memory(large.peak_bytes),
        "Memory over province": times(large.peak_bytes / small.peak_bytes),
        "Areas close to": agreement(jobs.areas(job).sum(), workload.domain(bench).area, 1e-9),
    }


TABLES = [Table("Ten times the samples", ["ten-million"], measure)]
