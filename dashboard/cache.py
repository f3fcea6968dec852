"""The cache of results. Losing it, or any part of it, costs only time."""

import hashlib
import itertools
import logging
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar, cast

from flask import Flask, current_app
from flask_caching import Cache

from brote.engines.compiling import source_digest
from brote.folders import home

Value = TypeVar("Value")

MAX_BYTES = 200_000_000
WRITES_BETWEEN_TRIMS = 200

_cache = Cache(with_jinja2_ext=False)
_writes = itertools.count()
_log = logging.getLogger(__name__)


def attach_cache(server: Flask) -> None:
    # Flask-Caching's own threshold counts items, and opens every file on each write once it is reached.
    config = {"CACHE_DIR": str(home() / "cache"), "CACHE_THRESHOLD": 0, "CACHE_DEFAULT_TIMEOUT": 0}
    server.config.update(config)
    try:
        _cache.init_app(server, {"CACHE_TYPE": "FileSystemCache"})
    except OSError as error:
        _log.warning("Results are cached in memory, because BROTE_HOME cannot be written: %s", error)
        _cache.init_app(server, {"CACHE_TYPE": "SimpleCache", "CACHE_THRESHOLD": 200})


def cached(compute: Callable[[], Value], *identity: str) -> Value:
    """The value that `identity` stands for under this version of the code, computed if need be."""
    key = hashlib.sha256(repr((source_digest("."), identity)).encode()).hexdigest()
    try:
        if (found := _cache.get(key)) is not None:
            return cast(Value, found)
    except Exception:  # a damaged entry can raise anything as it is unpickled
        _log.warning("A cached result could not be read, and is computed again.")
    value = compute()
    try:
        _cache.set(key, value)
        if next(_writes) % WRITES_BETWEEN_TRIMS == 0:
            _trim(Path(current_app.config["CACHE_DIR"]))
    except OSError as error:
        _log.warning("A result could not be cached: %s", error)
    return value


def _trim(folder: Path) -> None:
    """Keeps the newest files that fit in MAX_BYTES."""
    files = []
    for path in folder.glob("*"):
        with suppress(FileNotFoundError):  # another process may be trimming too
            status = path.stat()
            files.append((status.st_mtime, status.st_size, path))
    room = MAX_BYTES
    for _, size, path in sorted(files, reverse=True):
        room -= size
        if room < 0:
            path.unlink(missing_ok=True)
