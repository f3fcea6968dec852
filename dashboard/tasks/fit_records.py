"""Finished fits on disk, so that any web process can show them. A scenario keeps its own copy."""

import json
import re
import secrets
import shutil
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from brote.arrays import Flags, Floats
from brote.calibration.export import save_draws
from brote.errors import BroteError
from brote.files import replacing
from brote.folders import home
from brote.language import tr

KEPT_SECONDS = 7 * 86_400
MOST_KEPT = 300


def keep(report: dict[str, Any], draws: dict[str, Floats], diverged: Flags | None) -> str:
    name = secrets.token_hex(16)
    _make_room()
    with suppress(OSError):  # writing the files will say why
        _folder(name).mkdir(parents=True)
    arrays: dict[str, Any] = draws | ({} if diverged is None else {"diverging": diverged})
    with replacing(_folder(name) / "draws.npz") as draft:
        np.savez(draft, **arrays)
    with replacing(_folder(name) / "report.json") as draft:
        draft.write_text(json.dumps(report), encoding="utf-8")
    return name


def find(name: str) -> dict[str, Any] | None:
    try:
        return dict(json.loads((_folder(name) / "report.json").read_bytes()))
    except (OSError, ValueError):
        return None


def draws_file(name: str, suffix: str) -> bytes:
    try:
        with np.load(_folder(name) / "draws.npz", allow_pickle=False) as stored:
            draws = dict(stored)
    except (OSError, ValueError):
        raise gone() from None
    diverged = draws.pop("diverging", None)
    with tempfile.TemporaryDirectory() as scratch:
        save_draws(path := Path(scratch, f"draws{suffix}"), draws, diverged)
        return path.read_bytes()


def gone() -> BroteError:
    return BroteError(tr("This fit is no longer stored. Run it again."))


def _folder(name: str) -> Path:
    # The name comes back from a browser, so it must not be able to name another path.
    return home() / "fits" / (name if re.fullmatch(r"[0-9a-f]{32}", name) else "unknown")


def _make_room() -> None:
    with suppress(OSError):
        ages = sorted((time.time() - each.stat().st_mtime, each) for each in (home() / "fits").iterdir())
        for position, (age, folder) in enumerate(ages):
            if age > KEPT_SECONDS or position >= MOST_KEPT:
                shutil.rmtree(folder, ignore_errors=True)
