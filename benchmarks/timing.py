"""How the benchmarks take a time."""

import statistics
import time


def seconds(work, *arguments, repeats=5):
    """The median of several calls, after one that is not counted."""
    times = []
    for _ in range(repeats + 1):
        began = time.perf_counter()
        work(*arguments)
        times.append(time.perf_counter() - began)
    return statistics.median(times[1:])
