"""The process that does one job."""

import importlib
import os
import sys
import threading
import time
from typing import Any

from brote import language
from brote.language import tr
from dashboard.failures import explain_failure
from dashboard.jobs.records import Job, Status

MAX_SECONDS = 900
REPORT_SECONDS = 0.25
NICENESS = 5  # sliders come first; any nicer, and a job starves on a busy machine


def work(job: Job) -> None:
    """The task runs in a thread, so that this one can report, and can leave at once when told to."""
    order = job.read("order")
    latest = [Status("running", text=job.status().text)]

    def progress(share: float, text: str = "") -> None:
        latest[0] = Status("running", float(share), text or latest[0].text)

    def attempt() -> None:
        with language.speaking(order["language"]):
            try:
                latest[0] = Status("done", 1, result=_task(order["task"])(progress, **order["arguments"]))
            except Exception as error:
                latest[0] = Status("failed", text=explain_failure(error))

    thread, deadline = threading.Thread(target=attempt, daemon=True), time.monotonic() + MAX_SECONDS
    thread.start()
    while thread.is_alive() and not job.is_cancelled:
        if time.monotonic() > deadline:
            with language.speaking(order["language"]):
                text = tr(
                    "This was stopped after {count} minutes. Try something smaller.", count=MAX_SECONDS // 60
                )
            job.report(Status("failed", text=text))
            return
        job.report(latest[0])
        thread.join(REPORT_SECONDS)
    job.report(latest[0])


def _task(name: str) -> Any:
    module, function = name.split(":")
    return getattr(importlib.import_module(module), function)


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    try:
        work(Job(sys.argv[1]))
    except Exception as error:
        explain_failure(error)
    os._exit(0)  # without waiting for a cancelled task's threads
