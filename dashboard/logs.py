"""The log: one JSON object a line, on standard error.

It says what happened and where in the code. It never holds what a user sent, and so it leaves out the
text of exceptions and warnings, which often quote the value that caused them.
"""

import datetime as dt
import json
import logging
import sys
import threading
import time
import traceback
import warnings
from pathlib import Path
from typing import Any

from flask import Flask, Response, g, request

from dashboard.settings import settings

_log = logging.getLogger(__name__)


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line: dict[str, Any] = {
            "time": dt.datetime.fromtimestamp(record.created, dt.UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "source": record.name,
            "process": record.process,
            "event": record.getMessage().strip(),
            **getattr(record, "facts", {}),
        }
        if record.exc_info and (error := record.exc_info[1]):
            line["error"] = type(error).__name__
            if isinstance(error, OSError) and error.strerror:
                line["reason"] = error.strerror
            frames = traceback.extract_tb(error.__traceback__)
            line["stack"] = [f"{_short(each.filename)}:{each.lineno} {each.name}" for each in frames]
        return json.dumps(line)


def facts(**named: object) -> dict[str, Any]:
    """Fields for a line, to pass as `extra`."""
    return {"facts": named}


def start_logging() -> None:
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(JsonLines())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("dashboard").setLevel(settings().log_level.upper())
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a page load briefly outnumbers the threads
    threading.excepthook = lambda failure: _log.error("A thread failed", exc_info=failure.exc_value)
    warnings.showwarning = lambda message, category, filename, lineno, file=None, line=None: _log.warning(
        "A library warned", extra=facts(warning=category.__name__, place=f"{_short(filename)}:{lineno}")
    )


def log_requests(server: Flask) -> None:
    @server.before_request
    def begin() -> None:
        g.began = time.perf_counter()

    @server.after_request
    def end(response: Response) -> Response:
        # The route's pattern, since the path itself is whatever the visitor typed.
        route = request.url_rule.rule if request.url_rule else None
        if route != "/healthz":
            elapsed = round(1000 * (time.perf_counter() - g.get("began", time.perf_counter())))
            _log.info("Answered", extra=facts(route=route, status=response.status_code, ms=elapsed))
        return response


def _short(filename: str) -> str:
    return "/".join(Path(filename).parts[-3:])
