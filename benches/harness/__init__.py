"""What a topic needs in order to time whole processes and report on them."""

from benches.harness.bench import Bench
from benches.harness.table import Row, Table, agreement, memory, seconds, times
from benches.harness.timing import Command, Failed, Skipped, Timing

__all__ = ["Bench", "Command", "Failed", "Row", "Skipped", "Table", "Timing", "agreement", "memory", "seconds", "times"]
