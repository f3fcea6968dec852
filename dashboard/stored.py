"""Folders under random names, which the server keeps for a week: jobs' records and finished fits."""

import re
import secrets
import shutil
import time
from collections.abc import Callable
from pathlib import Path

KEPT_SECONDS = 7 * 86_400


def new_name() -> str:
    return secrets.token_hex(16)


def folder_named(parent: Path, name: str) -> Path:
    """The name comes back from a browser, so it must not be able to name another path."""
    return parent / (name if re.fullmatch(r"[0-9a-f]{32}", str(name)) else "unknown")


def age(path: Path) -> float:
    """Seconds since a file was written, or infinity if it never was."""
    try:
        return time.time() - path.stat().st_mtime
    except OSError:
        return float("inf")


def make_room(parent: Path, most: int, in_use: Callable[[str], bool] = lambda name: False) -> None:
    """Removes what has expired, and the oldest until one more would make `most`."""
    for position, (seconds, folder) in enumerate(sorted((age(each), each) for each in parent.glob("*")), 1):
        if seconds > KEPT_SECONDS or (position >= most and not in_use(folder.name)):
            shutil.rmtree(folder, ignore_errors=True)
