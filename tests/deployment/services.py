"""Real servers, workers and Redis on loopback, for tests and the load benchmark."""

import json
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import requests

ROOT = Path(__file__).parents[2]
STARTUP_SECONDS = 240  # the first start compiles the kernels


def until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "It did not happen in time."
        time.sleep(0.05)
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as held:
        return held.getsockname()[1]


class Service:
    """In a process group of its own, so that it can be killed with all that it started, as a container is."""

    def __init__(self, *command, **settings):
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("BROTE_")}
        self._command = [str(word) for word in command]
        self._environment = inherited | {name: str(value) for name, value in settings.items()}
        self._log = tempfile.NamedTemporaryFile("a")  # noqa: SIM115
        self.start()

    def start(self):
        output = {"stdout": self._log, "stderr": self._log}
        self.process = subprocess.Popen(
            self._command, cwd=ROOT, env=self._environment, process_group=0, **output
        )
        return self

    def kill(self):
        if self.process.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
        print(*(line for line in self.log.splitlines() if '"info"' not in line), sep="\n", file=sys.stderr)
        self._log.close()

    @property
    def log(self):
        return Path(self._log.name).read_text()

    def events(self, event):
        return [line for line in map(json.loads, self.log.splitlines()) if line["event"].startswith(event)]


class Web(Service):
    """gunicorn, as the image runs it."""

    def __init__(self, *wrapper, **settings):
        self.port = free_port()
        self.address = f"http://127.0.0.1:{self.port}"
        gunicorn = (sys.executable, "-m", "gunicorn", "--config", "python:dashboard.gunicorn_settings")
        super().__init__(*wrapper, *gunicorn, "--bind", f"127.0.0.1:{self.port}", **settings)

    def ready(self):
        def healthy():
            assert self.process.poll() is None, self.log
            with suppress(requests.ConnectionError):
                return requests.get(f"{self.address}/healthz", timeout=STARTUP_SECONDS).ok

        until(healthy, STARTUP_SECONDS)
        return self


class Worker(Service):
    def __init__(self, **settings):
        super().__init__(sys.executable, "-c", "from dashboard.jobs.queue import main; main()", **settings)


class Redis(Service):
    def __init__(self):
        import redis

        port = free_port()
        self.url = f"redis://127.0.0.1:{port}/0"
        self.client = redis.from_url(self.url)
        super().__init__(
            "redis-server", "--bind", "127.0.0.1", "--port", port, "--save", "", "--loglevel", "warning"
        )

    def start(self):
        super().start()
        until(self._answers)
        return self

    def _answers(self):
        import redis

        with suppress(redis.ConnectionError):
            return self.client.ping()
