"""Twenty users each move a slider once a second for a minute, while another keeps a fit running.

python -m benchmarks.load [--replicas] [--example NAME] [--seconds N]
"""

import argparse
import json
import os
import random
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path

import numpy as np
import psutil

from brote import load_scenario
from tests.deployment.services import Redis, Web, Worker, until
from tests.deployment.tabs import Tab

USERS = 20
MOST_MS, MOST_MB, MOST_GROWTH_MB = 500, 1500, 30


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replicas", action="store_true", help="Two web processes, two workers and Redis.")
    parser.add_argument("--example", default="hong-kong")
    parser.add_argument("--seconds", type=int, default=60, choices=range(20, 601), metavar="20 to 600")
    given = parser.parse_args()
    with ExitStack() as stack:
        webs, services = start_services(stack, given.replicas)
        figures = measure(webs, services, load_scenario(given.example).to_dict(), given.seconds)
    print(json.dumps(figures, indent=2))
    fine = (
        figures["p95_ms"] < MOST_MS and figures["peak_mb"] < MOST_MB and figures["growth_mb"] < MOST_GROWTH_MB
    )
    sys.exit(0 if fine and not figures["errors"] and figures["fits_finished"] else "A target was missed.")


def start_services(stack, replicas):
    home = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    settings, others = {"BROTE_HOME": home, "MALLOC_ARENA_MAX": 2}, []  # as in the image
    if data := os.environ.get("BROTE_DATA"):
        settings["BROTE_DATA"] = data
    if replicas:
        others.append(stack.enter_context(Redis()))
        settings["BROTE_REDIS_URL"] = others[0].url
        others += [stack.enter_context(Worker(**settings)) for _ in range(2)]
        until(lambda: len(list(home.glob("workers/*"))) == 2)
    webs = [stack.enter_context(Web(**settings)).ready() for _ in range(1 + replicas)]
    return webs, webs + others


def measure(webs, services, scenario, seconds):
    tabs, over = [Tab(scenario) for _ in range(USERS)], threading.Event()
    for number, tab in enumerate(tabs):
        tab.edit(webs[number % len(webs)], "explore")
    with ThreadPoolExecutor(USERS + 2) as pool:
        fits, memory = pool.submit(keep_fitting, webs[0], over), pool.submit(watch_memory, services, over)
        try:
            began = time.perf_counter()
            users = [
                pool.submit(slide, tab, webs, random.Random(n), began, seconds) for n, tab in enumerate(tabs)
            ]
            delays, answered = np.array([move for user in users for move in user.result()]).T
        finally:
            over.set()
    everything, lasting = np.array(memory.result()).T
    quarters = [float(np.median(each)) for each in np.array_split(lasting, 4)]
    return {
        "moves": len(delays),
        "errors": int(np.sum(answered == 0)) + fits.result().count(False),
        **{f"p{rank}_ms": round(1000 * np.percentile(delays, rank)) for rank in (50, 95, 100)},
        "fits_finished": fits.result().count(True),
        "peak_mb": round(everything.max()),
        "mb_without_jobs_by_quarter": [round(each) for each in quarters],
        "growth_mb": round(quarters[3] - quarters[1]),
    }


def slide(tab, webs, chance, began, seconds):
    """Every value is new, so the cache never helps. A delay counts from when the move was due."""
    beta, phase, moves = tab.stored["scenario"]["parameters"]["beta"], chance.random(), []
    for second in range(seconds):
        due = began + second + phase
        time.sleep(max(0, due - time.perf_counter()))
        try:
            value = beta * chance.uniform(0.8, 1.2)
            tab.edit(chance.choice(webs), "explore", ("parameters.beta", value))
            answered = (
                tab.shown.pop("explore-chart") and tab.stored["scenario"]["parameters"]["beta"] == value
            )
        except Exception as error:
            print(f"A move failed: {error!r}", file=sys.stderr)
            answered = False
        moves.append((time.perf_counter() - due, bool(answered)))
        if time.perf_counter() > began + 2 * seconds:
            break
    return moves


def keep_fitting(web, over):
    """The Fit page's usual fit of Hong Kong, one after another. The last is left to finish."""
    tab, outcomes = Tab(load_scenario("hong-kong").to_dict()), []
    while not over.is_set() and all(outcomes):
        tab.edit(web, "fit", ("start", 1))
        while tab.follow(web, "fit-work")[0]:
            time.sleep(0.3)
        outcomes.append(bool(tab.stored.pop("fit-work-result", None)))
    return outcomes


def watch_memory(services, over):
    """Resident megabytes of every process, and of those that outlast a job. Shared pages count in each."""
    samples = []
    while not over.wait(0.5):
        sizes = []
        for service in services:
            first = psutil.Process(service.process.pid)
            for process in (first, *first.children(recursive=True)):
                with suppress(psutil.Error):
                    sizes.append(
                        (process.memory_info().rss / 1e6, "dashboard.jobs.worker" in process.cmdline())
                    )
        samples.append((sum(size for size, _ in sizes), sum(size for size, is_job in sizes if not is_job)))
    return samples


if __name__ == "__main__":
    main()
