"""A job's record on disk, through which any web process can follow or cancel it."""

import json
import re
import time
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Literal

from brote.files import replacing
from brote.folders import home
from brote.language import tr

SILENT_SECONDS = 30  # a running job rewrites its status far more often than this


@dataclass(frozen=True)
class Status:
    state: Literal["running", "done", "failed", "cancelled"]
    share: float = 0
    text: str = ""
    result: Any = None


def jobs_folder() -> Path:
    return home() / "jobs"


@dataclass(frozen=True)
class Job:
    id: str

    @property
    def folder(self) -> Path:
        # The id comes back from a browser, so it must not be able to name another path.
        return jobs_folder() / (self.id if re.fullmatch(r"[0-9a-f]{32}", self.id) else "unknown")

    def write(self, name: str, document: Any) -> None:
        with replacing(self.folder / f"{name}.json") as draft:
            draft.write_text(json.dumps(document), encoding="utf-8")

    def read(self, name: str) -> Any:
        return json.loads((self.folder / f"{name}.json").read_bytes())

    def report(self, status: Status) -> None:
        self.write("status", asdict(status))

    def cancel(self) -> None:
        if self.folder.is_dir():
            (self.folder / "cancelled").touch()

    @property
    def is_cancelled(self) -> bool:
        return (self.folder / "cancelled").exists()

    def status(self) -> Status:
        try:
            silence = time.time() - (self.folder / "status.json").stat().st_mtime
            status = Status(**self.read("status"))
        except (OSError, ValueError):
            return Status("failed", text=tr("This result is no longer stored. Run it again."))
        if self.is_cancelled:
            return Status("cancelled", text=tr("Cancelled. Nothing was changed."))
        if status.state == "running" and silence > SILENT_SECONDS:
            return interrupted()
        return status


def interrupted() -> Status:
    return Status(
        "failed", text=tr("The work was interrupted on the server. Nothing was changed: run it again.")
    )
