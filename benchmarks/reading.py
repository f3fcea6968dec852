"""Time and peak memory of `brote read` on invented 50 MB files. The target is 10 s and 1.5 GB.

Run `python benchmarks/reading.py` on Linux or macOS. It exits with 1 if a file misses the target.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import count
from pathlib import Path

import numpy as np

SIZE, SECONDS, GIGABYTES = 50_000_000, 10, 1.5
DAYS = [date(2020, 3, 1) + timedelta(day) for day in range(1000)]
CHANCE = np.random.default_rng(1)


def long() -> Iterator[str]:
    yield "fecha;region;casos nuevos;casos acumulados;fallecidos\n"
    for region in count():
        new = CHANCE.poisson(5 + region, len(DAYS))
        for day, cases, total in zip(DAYS, new, new.cumsum(), strict=True):
            yield f"{day:%d/%m/%Y};Región {region};{cases};{total:,};{total // 90}\n".replace(",", ".")


def dates_as_columns() -> Iterator[str]:
    yield "region," + ",".join(map(str, DAYS)) + "\n"
    for region in count():
        yield f"Región {region}," + ",".join(map(str, CHANCE.poisson(30, len(DAYS)).cumsum())) + "\n"


def regions_as_columns() -> Iterator[str]:
    yield "date," + ",".join(f"Región {region}" for region in range(5000)) + "\n"
    for day in count():
        yield f"{DAYS[0] + timedelta(day)}," + ",".join(map(str, CHANCE.poisson(5000, 5000))) + "\n"


def line_list() -> Iterator[str]:
    yield "id,report date,onset date,province,age,sex\n"
    for case in count():
        day = DAYS[case * 7 % len(DAYS)]
        yield f"{case},{day},{day - timedelta(case % 5)},Región {case % 30},{case % 91},{'FM'[case % 2]}\n"


def write(lines: Iterator[str], path: Path) -> None:
    with path.open("wb") as stream:
        size = 0
        while size < SIZE:
            size += stream.write(next(lines).encode())


def measure(*arguments: str) -> tuple[float, float, float]:
    """Seconds on the clock, seconds of processor time, and peak gigabytes."""
    command = [sys.executable, "-c", "from brote.cli import main; main()", "read", *arguments]
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"brote read {' '.join(arguments)} failed")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak_bytes / 1e9


def main() -> None:
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "cases.csv")
        for layout in (long, dates_as_columns, regions_as_columns, line_list):
            write(layout(), path)
            for label, options in (("one region", ["--region", "Región 7"]), ("all regions", [])):
                clock, processor, peak = measure(str(path), *options)
                print(f"{layout.__name__:20}{label:12}{clock:5.1f} s{processor:5.1f} s of CPU{peak:6.2f} GB")
                missed |= clock > SECONDS or peak > GIGABYTES
    sys.exit(missed)


if __name__ == "__main__":
    main()
