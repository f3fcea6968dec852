"""A page's view of a job: a progress bar, Cancel, and the result when it comes."""

from collections.abc import Callable
from typing import Any

from dash import Input, Output, State, callback, dcc, html, no_update

from components.messages import message
from components.progress import progress_bar
from dashboard.jobs import launching
from dashboard.jobs.records import Job, Status

POLL_MS = 300


class JobPanel:
    """Make one when the page's module is imported. `Input(panel.result, "data")` gets the task's result.

    The job goes on while the user is on other pages, and its result arrives again whenever they come back.
    Without `sends_result` the job's id arrives in its place, and a large result stays on the server.
    """

    def __init__(self, name: str, sends_result: bool = True) -> None:
        self._name, self.result, self.job = name, f"{name}-result", f"{name}-job"

        @callback(
            Output(self.result, "data"),
            Output(f"{name}-clock", "disabled"),
            Output(f"{name}-running", "hidden"),
            Output(f"{name}-bar", "value"),
            Output(f"{name}-text", "children"),
            Output(f"{name}-outcome", "children"),
            Input(self.job, "data"),
            Input(f"{name}-clock", "n_intervals"),
        )
        def follow(job: str | None, _: int) -> tuple[Any, ...]:
            status = launching.follow(Job(job)) if job else None
            if status and status.state == "done":
                return status.result if sends_result else job, *_shown(status)
            return no_update, *_shown(status)

        @callback(Input(f"{name}-cancel", "n_clicks"), State(self.job, "data"), prevent_initial_call=True)
        def cancel(clicks: int | None, job: str | None) -> None:
            if clicks and job:
                Job(job).cancel()

    def layout(self) -> html.Div:
        return html.Div(
            [
                progress_bar(self._name),
                html.Div(id=f"{self._name}-outcome"),
                dcc.Store(self.job, storage_type="session"),
                dcc.Store(self.result),
                dcc.Interval(f"{self._name}-clock", interval=POLL_MS, disabled=True),
            ]
        )

    def starting(self, task: Callable[..., Any], **arguments: Any) -> tuple[str, dict[str, Any]]:
        """Starts a job. A gate's answer gives this among its updates, and the panel then follows the job."""
        return self.job, {"data": launching.start(task, **arguments).id}


def _shown(status: Status | None) -> tuple[Any, ...]:
    """Whether the clock stops, whether the bar is hidden, its value and words, and the outcome."""
    if status and status.state == "running":
        return False, False, 100 * status.share, status.text, None
    if status and status.state != "done":
        return True, True, 0, "", message(status.text, "error" if status.state == "failed" else "info")
    return True, True, 0, "", None
