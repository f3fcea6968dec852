"""Starts jobs."""

import secrets
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from brote import BroteError, language
from brote.language import tr
from dashboard.jobs.records import Job, Status, interrupted, jobs_folder

MAX_RUNNING = 4
KEPT_SECONDS = 7 * 86_400


def start(task: Callable[..., Any], **arguments: Any) -> Job:
    """Runs `task(progress, **arguments)`, where `progress(share, text)` tells the user how far it is.

    The task is a module-level function in `dashboard.tasks`. Its arguments and its result are JSON values.
    """
    _make_room()
    job = Job(secrets.token_hex(16))
    try:
        job.folder.mkdir(parents=True)
    except OSError as error:
        raise BroteError(tr("The server cannot store this work: {reason}.", reason=error.strerror)) from None
    name = f"{task.__module__}:{task.__name__}"
    job.write("order", {"task": name, "arguments": arguments, "language": language.current()})
    job.report(Status("running", text=tr("Starting…")))
    threading.Thread(target=run_to_end, args=(job,), daemon=True).start()
    return job


def run_to_end(job: Job) -> None:
    """In its own process the work cannot slow the page's threads, and a crash takes nothing with it."""
    root = Path(__file__).parents[2]
    subprocess.run([sys.executable, "-m", "dashboard.jobs.worker", job.id], cwd=root, check=False)
    if job.status().state == "running":
        with language.speaking(job.read("order")["language"]), suppress(BroteError):
            job.report(interrupted())


def _make_room() -> None:
    running = 0
    for folder in jobs_folder().glob("*"):
        with suppress(OSError):
            age = time.time() - folder.stat().st_mtime
            if age > KEPT_SECONDS:
                shutil.rmtree(folder)
            running += age < 60 and Job(folder.name).status().state == "running"
    if running >= MAX_RUNNING:
        raise BroteError(
            tr("The server is busy with {count} other jobs. Try again in a minute.", count=running)
        )
