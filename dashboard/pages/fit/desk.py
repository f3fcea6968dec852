"""What the Fit page remembers in the browser's tab, and what each of its controls does to that."""

import zlib
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from brote import BroteError, Scenario
from brote.calibration import choices
from brote.calibration.priors import matching, parse_prior
from brote.calibration.problem import Problem, offered
from brote.calibration.request import Request, problems, usual_request
from brote.calibration.studies import STUDIES
from brote.calibration.unknowns import fittable
from brote.cases import sources
from brote.language import tr
from brote.scenario.editing import with_model
from components.fit.page import VIEWS
from components.fit.settings import AUTOMATIC, editable_priors
from dashboard.jobs.panel import JobPanel

DESK = "fit-desk"
JOBS = JobPanel("fit-work")
MOST_FITS = 24


class Desk(BaseModel):
    model_config = ConfigDict(frozen=True)

    subject: int  # stands for the working scenario that `request` was made for
    request: Request
    study: str | None = None
    fits: tuple[str, ...] = ()
    shown: str | None = None
    view: str = "data"
    collected: str | None = None  # the last job whose fits were added

    def changed(self, **fields: Any) -> "Desk":
        return self.model_copy(update=fields)

    def scenario(self, working: Scenario) -> Scenario:
        return STUDIES[self.study].scenario if self.study in STUDIES else working


def desk_for(working: Scenario, stored: Any) -> Desk:
    """Another outbreak starts a new request. Earlier fits stay in the table."""
    subject = zlib.crc32(
        repr((working.name, working.model, working.start, working.today, working.data)).encode()
    )
    fresh = Desk(subject=subject, request=usual_request(working))
    try:
        desk = Desk.model_validate(stored)
    except ValidationError:
        return fresh
    if desk.subject == subject:
        return desk
    return fresh.changed(fits=desk.fits, collected=desk.collected)


def can_be_fitted(scenario: Scenario, request: Request) -> tuple[str, ...]:
    scenario = with_model(scenario, request.model or scenario.model)
    try:
        cases = sources.load(scenario.data) if scenario.data else None
        likelihood = cases and choices.choose(scenario, cases, request.method, request.likelihood)[1]
    except BroteError:  # the page says why
        likelihood = None
    return offered(scenario, likelihood) if likelihood else fittable(scenario)


def apply(desk: Desk, working: Scenario, field: str, value: Any) -> Desk:
    match field.split("."):
        case ["study"]:
            study = STUDIES.get(value)
            return desk.changed(
                study=study and value, request=study.request if study else usual_request(working), shown=None
            )
        case ["view"] if value in VIEWS:
            return desk.changed(view=value)
        case ["show", name] if name in desk.fits:
            return desk.changed(shown=name)
        case ["forget"]:
            return desk.changed(fits=(desk.shown,) if desk.shown else ())
        case ["prior", name, part]:
            problem = problems(desk.scenario(working), desk.request)[0]
            request = desk.request.changed(
                priors=desk.request.priors | {name: _prior(problem, name, part, value)}
            )
            problems(desk.scenario(working), request)  # refuses a prior that leaves no room
            return desk.changed(request=request)
        case ["default_priors"]:
            return desk.changed(request=desk.request.changed(priors={}, classic=False))
    try:
        request = desk.request.changed(**{field: None if value in ("", AUTOMATIC) else value})
    except ValidationError:
        raise BroteError(tr("That is not a value that this control can take.")) from None
    return desk.changed(request=_consistent(desk.scenario(working), request, field))


def _consistent(scenario: Scenario, request: Request, field: str) -> Request:
    """Drops what no longer applies, since its control is about to disappear."""
    if request.method == "abc":
        request = request.changed(likelihood=None)
    allowed = can_be_fitted(scenario, request)
    free = [name for name in request.free if name in allowed]
    owned = {*free, *(["r0"] if "beta" in free and request.classic else [])}
    same_reports = field not in ("model", "method", "likelihood", "target")
    priors = {
        name: text
        for name, text in request.priors.items()
        if name in owned or (same_reports and name not in (*allowed, "r0"))
    }
    return request.changed(free=free, priors={} if field == "classic" else priors)


def _prior(problem: Problem, name: str, part: str, value: Any) -> str:
    if name not in (editable := editable_priors(problem)):
        raise BroteError(tr("That is not a value that this control can take."))
    _, prior, low, high = editable[name]
    if part == "family":
        return str(matching(prior, str(value), low, high))
    numbers = [value if str(position) == part else number for position, number in enumerate(prior.numbers)]
    return str(parse_prior(f"{prior.family}({','.join(map(str, numbers))})"))
