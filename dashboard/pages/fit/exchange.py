"""One exchange with the Fit page: apply its edits, and send back the parts that changed."""

import base64
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from brote import BroteError, Scenario
from brote.calibration.problem import Problem
from brote.calibration.report import Report, preview
from brote.calibration.request import problems
from brote.cases import sources
from brote.language import tr
from components import charts
from components.fit import figures, findings, page, settings
from components.fit.page import FORM, slot
from components.messages import message
from dashboard.drawn import is_new
from dashboard.gate import Edits, Update
from dashboard.jobs.records import Job
from dashboard.pages.fit.desk import DESK, JOBS, MOST_FITS, Desk, apply, can_be_fitted, desk_for
from dashboard.tasks import fit_records
from dashboard.tasks.fit import fit_periods
from dashboard.working import awaits_download, working_scenario

WITH_NOTE = re.compile(r"seed|since|until|prior\..*")

# A part of the page: its slot, what decides its look, and a function that gives its properties.
Part = tuple[Any, Any, Callable[[], dict[str, Any]]]


def answer(edits: Edits, memory: Any, stored: Any, remembered: Any, job: Any) -> tuple[list[Update], Any]:
    working = working_scenario(stored)
    desk, troubles = _collect(desk_for(working, remembered), job)
    updates: list[Update] = []
    for field, value in edits:
        refusal = ""
        try:
            if field == "start":
                updates.append(_start(desk.scenario(working), desk, job))
            elif field in ("download.csv", "download.nc"):
                updates.append(_download(desk, field.removeprefix("download")))
            elif field != "finished":
                desk = apply(desk, working, field, value)
        except BroteError as error:
            refusal = str(error)
        if WITH_NOTE.fullmatch(field):
            updates.append(FORM.noting(field, refusal))
        elif refusal:
            troubles.append(refusal)

    scenario, posed = desk.scenario(working), []
    try:
        posed = problems(scenario, desk.request)
    except BroteError as error:
        troubles.append(str(error))
    if awaits_download(scenario):
        troubles = [tr("There are no reported cases to fit yet. Download them on the Data page.")]
    drawn, resets = dict(memory["drawn"]) if memory else {}, memory["resets"] if memory else 0
    resets += any(field in ("study", "default_priors") for field, _ in edits)
    parts = [
        *_controls(scenario, desk, posed, resets),
        *_results(scenario, desk, posed, list(dict.fromkeys(troubles))),
    ]
    for place, content, build in parts:
        if is_new(drawn, str(place), content):
            updates.append((place, build()))
    return [*updates, (DESK, {"data": desk.model_dump(mode="json")})], {"drawn": drawn, "resets": resets}


def _collect(desk: Desk, job: Any) -> tuple[Desk, list[str]]:
    """Adds the fits of a finished job, once."""
    if not job or job == desk.collected or (status := Job(job).status()).state != "done":
        return desk, []
    fits = status.result["fits"]
    shown = fits[0] if fits else desk.shown
    desk = desk.changed(fits=(*desk.fits, *fits)[-MOST_FITS:], shown=shown, view="data", collected=job)
    return desk, status.result["failures"]


def _start(scenario: Scenario, desk: Desk, job: Any) -> Update:
    problems(scenario, desk.request)  # a mistake is reported at once, and a running fit goes on
    if job and Job(job).status().state == "running":
        Job(job).cancel()
    return JOBS.starting(
        fit_periods, scenario=scenario.to_dict(), request=desk.request.model_dump(mode="json")
    )


def _download(desk: Desk, suffix: str) -> Update:
    content = fit_records.draws_file(desk.shown or "", suffix)
    return slot("download"), {
        "data": {"content": base64.b64encode(content).decode(), "filename": f"draws{suffix}", "base64": True}
    }


def _children(name: str, content: Any, build: Callable[[], Any]) -> Part:
    def properties() -> dict[str, Any]:
        built = build()
        return {"children": list(built) if isinstance(built, Iterator) else built}

    return slot(name), content, properties


def _controls(scenario: Scenario, desk: Desk, posed: list[Problem], resets: int) -> Iterator[Part]:
    """A section is drawn again only when its controls change, and never because of a value typed into it."""
    request, allowed, measures = desk.request, can_be_fitted(scenario, desk.request), ()
    with suppress(BroteError):
        measures = sources.load(scenario.data).measures if scenario.data else ()  # type: ignore[assignment]
    yield _children("pickers", resets, lambda: settings.pickers(scenario, request, desk.study))
    yield _children(
        "free", (resets, allowed, "steps" in request.free), lambda: settings.free(request, allowed)
    )
    yield _children("period", resets, lambda: settings.period(request))
    yield _children("method", (resets, request.method == "abc"), lambda: settings.method(request, measures))
    if not posed:
        return
    editable = settings.editable_priors(posed[0])
    setting = (resets, request.changed(priors={}))
    families = [(name, prior.family) for name, (_, prior, _, _) in editable.items()]
    yield _children("priors", (setting, families), lambda: settings.priors(request, posed[0]))
    for name in request.priors.keys() & editable.keys():
        drawing = {"children": settings.drawing(posed[0], name, *editable[name][1:])}
        yield FORM.id("drawing", name), (setting, editable[name]), drawing.copy


def _results(scenario: Scenario, desk: Desk, posed: list[Problem], troubles: list[str]) -> Iterator[Part]:
    reports = {name: report for name in desk.fits if (report := fit_records.find(name))}
    report = reports.get(desk.shown or "")
    if desk.shown and not report:
        troubles.append(str(fit_records.gone()))
    plan, shown = settings.plan(posed) if posed else "", desk.shown if report else None
    view = "data" if not report or (desk.view, report["method"]) == ("traces", "best") else desk.view
    yield _children("title", (scenario.name, plan), lambda: page.title(scenario.name, plan))
    yield _children("problems", troubles, lambda: message(troubles, "error") if troubles else None)
    yield _children(
        "verdict", (shown, bool(posed)), lambda: findings.verdict(report) if report else _invitation(posed)
    )
    yield _children("toolbar", shown, lambda: report and page.toolbar(view, report["method"]))
    yield _children("estimates", shown, lambda: report and findings.estimates(report))
    yield _children("comparison", (list(reports), shown), lambda: findings.comparison(reports, shown))
    yield slot("use"), shown, lambda: {"disabled": not report}

    data = Scenario.model_validate(report["scenario"]).data if report else scenario.data
    yield _children("credit", data, lambda: data and tr("Data: {data}.", data=sources.credit(data)))
    if drawing := _chart(report, view, posed):
        figure, key = drawing
        yield slot("chart"), figure, lambda: {"figure": figure}
        yield _children("key", key, lambda: charts.key(key))


def _invitation(posed: list[Problem]) -> Any:
    text = tr(
        "Press “Fit” to find the values that match these reports, and how sure they are. It takes seconds, "
        "and you can use the other pages meanwhile."
    )
    return message(text) if posed else None


def _chart(report: Report | None, view: str, posed: list[Problem]) -> figures.Drawn | None:
    if report:
        return figures.draw(report, view)
    return figures.over_data(preview(posed), tr("Before fitting")) if posed else None
