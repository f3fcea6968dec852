"""Says on standard error when kernels are being compiled, which happens once for each installation."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from numba.core import event
from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self) -> None:
        self._console = Console(stderr=True, highlight=False)
        self._depth = 0  # compiling a kernel compiles its callees inside it
        self._began = 0.0
        self._bar = Progress()

    def on_start(self, compiling: event.Event) -> None:
        function = compiling.data["dispatcher"].py_func
        if not self._depth:
            name = function.__module__.rsplit(".", 1)[-1]
            self._console.print(f"Compiling the {name} kernel. This happens only once.")
            self._began = time.monotonic()
            columns = (SpinnerColumn(), TextColumn("{task.description}"), TimeElapsedColumn())
            self._bar = Progress(*columns, console=self._console, transient=True, redirect_stdout=False)
            self._bar.add_task("")
            if self._console.is_terminal:
                self._bar.start()
        self._depth += 1
        self._bar.update(self._bar.task_ids[0], description=function.__name__.strip("_").replace("_", " "))

    def on_end(self, compiling: event.Event) -> None:
        self._depth -= 1
        if not self._depth:
            if self._console.is_terminal:
                self._bar.stop()
            self._console.print(f"  done in {time.monotonic() - self._began:.0f} s")


@contextmanager
def compilation_progress() -> Iterator[None]:
    with event.install_listener("numba:compile", _Announcer()):
        yield
