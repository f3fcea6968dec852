"""What each control of the Groups page does."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from brote import BroteError, Scenario, groups_csv
from brote.cases.reading.numbers import to_number
from brote.examples import shown
from brote.groups import editing, santiago
from brote.groups.estimates import daily_csv
from brote.groups.regions import cases_by_group, scenario_cases
from brote.language import current, separators, tr
from brote.scenario.loading import changed
from components.groups.inputs import RISK_ROW
from components.groups.state import Choices, Study, position
from components.groups.whatif import HIGH_RISK, LOW_RISK
from dashboard.downloads import download
from dashboard.pages.groups import imports, job
from dashboard.pages.groups.workspace import Workspace, find_estimate, santiago_study, study_of
from dashboard.tasks import groups as tasks
from dashboard.working import opening_in_explore, working_scenario


def apply(space: Workspace, field: str, value: Any, working: Any) -> Workspace:
    scenario, choices = space.scenario, space.choices
    places = [place.name for place in scenario.mixing.places]
    group, place = position(choices.group, scenario.group_names), position(choices.place, places)
    match field.split(".", 2):
        case ["santiago"]:
            return _starting(space, santiago_study())
        case ["working"]:
            return _starting(space, study_of(working_scenario(working)))
        case ["undo"]:
            if value is None:
                return space.telling(tr("There is nothing to undo."))
            return space.having(**dict(Study.model_validate(value)) | {"awaiting": space.study.awaiting})
        case ["open"]:
            return _opened(space)

        case [
            "risk" | "quarantine" | "care" | "scale" | "poor_like" | "extra_like" | "by" | "sleep" | "join"
        ]:
            return space.choosing(redraw=False, **{field: value})
        case ["view" | "group" | "place" | "event_date"]:
            return space.choosing(True, **{field: value or None})
        case ["low_risk" | "high_risk"]:
            return space.choosing(risk=LOW_RISK if field == "low_risk" else HIGH_RISK)
        case ["choice"]:
            return space.choosing(
                True, **dict(zip(("quarantine", "care"), str(value).split("."), strict=False))
            )

        case ["cell", column, row]:
            return space.having(False, scenario=_with_cell(scenario, row, column, str(value or "").strip()))
        case ["add_group"]:
            return space.having(scenario=editing.with_new_group(scenario))
        case ["add_place"]:
            longer = editing.with_new_place(scenario)
            return space.having(scenario=longer).choosing(place=longer.mixing.places[-1].name)
        case ["remove_group"]:
            return space.having(scenario=editing.without_group(scenario, scenario.group_names[group]))
        case ["remove_place"]:
            return space.having(scenario=editing.without_place(scenario, places[place]))
        case ["place_name"] if value != shown(places[place]):
            renamed = editing.with_field(scenario, "place", place, "name", value)
            return space.having(scenario=renamed).choosing(place=value)
        case ["event"]:
            return space.having(
                scenario=editing.with_event(scenario, choices.event_date or scenario.start, value)
            )
        case ["remove_mobility"]:
            return space.having(scenario=changed(scenario, mixing={"mobility": []}))

        case ["code", "place", row]:
            kind, _, code = row.partition(":")
            codes, known = space.study.codes, space.survey().codes.values()
            named = _as_stored(str(value or "").strip(), (name for each in known for name in each.values()))
            return space.having(False, codes=codes | {kind: codes.get(kind, {}) | {code: named}})
        case ["region", ("group" | "population") as column, row]:
            text, listed = str(value or "").strip(), list(space.study.regions)
            groups = (region.group for region in listed)
            new = _as_stored(text, groups) if column == "group" else _population(text) if text else None
            listed[int(row)] = listed[int(row)]._replace(**{column: new})  # type: ignore[arg-type]
            return space.having(False, regions=tuple(listed))

        case ["export"]:
            return _downloading(space, "groups", groups_csv(scenario))
        case ["daily"] if estimate := find_estimate(space.study.estimate):
            return _downloading(space, "care", daily_csv(estimate))
        case ["estimate"]:
            cases_by_group(scenario, space.study.regions, scenario_cases(scenario))  # to refuse at once
            order = job.starting(
                tasks.estimate_care, scenario=scenario.to_dict(), regions=space.study.regions
            )
            return space.having(False, awaiting=True).doing(order)
        case ["run"]:
            # Files uploaded for some other study are not Santiago's.
            own = space if santiago.comunas_of(scenario) else space.having(files={})
            santiago.check_survey(own.files())
            order = job.starting(tasks.run_santiago, uploads=own.study.files)
            return space.having(False, awaiting=True).doing(order)
        case ["finished"]:
            return _finished(space, value)
    return imports.apply(space, field, value)


def _as_stored(typed: str, names: Iterable[str]) -> str:
    """An example's names are shown translated, and typing one must not make a second group or place."""
    return {shown(name): name for name in names}.get(typed, typed)


def _starting(space: Workspace, study: Study) -> Workspace:
    return replace(space, study=study, choices=Choices(view=space.choices.view), redraw=True)


def _opened(space: Workspace) -> Workspace:
    choices = space.choices
    if choices.view == "whatif":
        return space.doing(*opening_in_explore(space.nine()[choices.quarantine, choices.care].scenario))
    return space.doing(*opening_in_explore(space.scenario))


def _downloading(space: Workspace, name: str, text: str) -> Workspace:
    # Without the byte-order mark, a spreadsheet garbles accents.
    return space.doing(download(text.encode("utf-8-sig"), name, "csv"))


def _finished(space: Workspace, result: dict[str, Any]) -> Workspace:
    if not (space.study.awaiting and (estimate := find_estimate(result["estimate"]))):
        return space
    regions = space.study.regions
    if estimate.scenario.group_names != space.scenario.group_names:
        regions = study_of(estimate.scenario).regions
    done = space.having(
        scenario=estimate.scenario, regions=regions, estimate=result["estimate"], awaiting=False
    )
    return done.choosing(view="care").telling(" ".join([tr("Care is estimated."), *result["notes"]]))


def _with_cell(scenario: Scenario, row: str, column: str, text: str) -> Scenario:
    if row == RISK_ROW:
        return editing.with_field(scenario, "place", int(column[1:]), "risk", _number(text))
    if column == "name":
        return editing.with_field(scenario, "group", int(row), "name", text)
    if column in ("population", "care"):
        return editing.with_field(scenario, "group", int(row), column, _number(text))
    return editing.with_time(scenario, int(row), int(column[1:]), _number(text.removesuffix("%")) / 100)


def _number(text: str) -> float:
    value = to_number(text, "point" if separators(current())[0] == "." else "comma")
    if not math.isfinite(value):
        raise BroteError(tr("“{text}” is not a number, so the cell is as it was.", text=text[:40]))
    return value


def _population(text: str) -> float:
    if (people := _number(text)) < 1:
        raise BroteError(tr("A population must be 1 or more."))
    return people
