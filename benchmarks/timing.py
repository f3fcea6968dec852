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


def timed(work):
    """What one call returns, and its seconds."""
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def in_turns(ours, theirs, rounds, repeats=5):
    """The median seconds of each. They alternate, so that other work on the machine slows them alike."""
    times = [(seconds(ours, repeats=repeats), timed(theirs)[1]) for _ in range(rounds)]
    return tuple(map(statistics.median, zip(*times, strict=True)))
