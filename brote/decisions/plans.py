"""Finds the mildest plan that keeps beds, or cases, under a limit."""

import datetime as dt
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from brote import formats
from brote.arrays import Floats
from brote.decisions.measures import (
    Measure,
    first_day_ahead,
    level_on,
    usual_measure,
    with_measure,
    with_reopening,
)
from brote.decisions.outcomes import OUTCOMES, days_ahead
from brote.decisions.paths import central_path
from brote.errors import BroteError
from brote.language import tr
from brote.model import calendar
from brote.scenario.fields import Day, Number, Part, Whole
from brote.scenario.loading import changed
from brote.scenario.schema import MAX_LEVEL, Scenario
from brote.simulation import simulate_within

COARSE_TRIALS = 10
MOST_QUICK_TRIALS = 200
DAYS_WATCHED_AFTER_REOPENING = 120  # or else reopening on the last day would always seem safe
EFFORT = 0.03  # of the limits on one simulation, as a search takes about twenty

Level = Annotated[Number, Field(ge=0, le=MAX_LEVEL)]


class Question(Part):
    """What to look for. Whatever is left out is taken from the scenario."""

    find: Literal["level", "start", "reopening"] = "level"
    keep: Literal["beds", "cases"] = "beds"
    limit: Annotated[Number, Field(ge=0, le=1e12)] | None = None
    probability: Annotated[Number, Field(ge=0.01, le=1)] = 0.9
    level: Level | None = None
    start: Day | None = None
    length: Annotated[Whole, Field(ge=1, le=20_000)] | None = None
    reopen_to: Level = 1


@dataclass(frozen=True)
class Answer:
    verdict: Literal["found", "not_needed", "impossible"]
    sentence: str
    chance: float  # of staying under the limit: with the plan, or at best if there is none
    value: float | dt.date | None = None
    scenario: Scenario | None = None


@dataclass(frozen=True)
class _Options:
    """Plans numbered from the mildest."""

    count: int
    value: Callable[[int], float | dt.date]
    plan: Callable[[int], Scenario]
    words: Callable[[int], tuple[str, str]]  # a name, and a sentence


def find_plan(scenario: Scenario, question: Question) -> Answer:
    outcome, limit = OUTCOMES[f"peak_{question.keep}"], _limit(scenario, question)

    def peaks(plan: Scenario, quick: bool = False) -> Floats:
        result = central_path(plan) if quick else simulate_within(plan, EFFORT)
        return outcome.of(result, days_ahead(plan))

    if question.find != "reopening" and (chance := _chance(peaks(scenario), limit)) >= question.probability:
        sentence = (
            tr("No further measure is needed.") + " " + _holds(question, limit, chance, peaks(scenario))
        )
        return Answer("not_needed", sentence, chance)

    options = {"level": _levels, "start": _starts, "reopening": _reopenings}[question.find](
        scenario, question
    )
    trial = cache(lambda number: peaks(options.plan(number)))
    promising = (
        [] if scenario.mixing.kind == "network" else [_lowest_peak(options, lambda plan: peaks(plan, True))]
    )
    tried = sorted({*np.linspace(0, options.count - 1, COARSE_TRIALS).astype(int).tolist(), *promising})
    found = _mildest(tried, lambda number: _chance(trial(number), limit) >= question.probability)
    if found is None:
        best = min(map(trial, tried), key=lambda values: float(np.median(values)))
        return Answer(
            "impossible", _impossible(question, limit, best), max(_chance(trial(n), limit) for n in tried)
        )
    (name, sentence), chance = options.words(found), _chance(trial(found), limit)
    sentence += " " + _holds(question, limit, chance, trial(found))
    return Answer(
        "found",
        sentence,
        chance,
        options.value(found),
        changed(options.plan(found), name=name, description=""),
    )


def _mildest(tried: list[int], works: Callable[[int], bool]) -> int | None:
    """Stricter is not always better: a hard, short lockdown can leave a larger second wave. So this goes
    through the coarse trials in order, and only then bisects."""
    failing = -1
    for working in tried:
        if works(working):
            while working - failing > 1:
                middle = (failing + working) // 2
                failing, working = (failing, middle) if works(middle) else (middle, working)
            return working
        failing = working
    return None


def _lowest_peak(options: _Options, peaks: Callable[[Scenario], Floats]) -> int:
    """A finer look along the deterministic curve, for a window that the coarse trials would step over."""
    numbers = range(0, options.count, math.ceil(options.count / MOST_QUICK_TRIALS))
    return min(numbers, key=lambda number: float(peaks(options.plan(number))[0]))


def _chance(peaks: Floats, limit: float) -> float:
    return float(np.mean(peaks <= limit))


def _limit(scenario: Scenario, question: Question) -> float:
    if question.keep == "beds" and not scenario.hospital:
        raise BroteError(
            tr("This scenario counts no hospital beds. Turn them on in Explore, or limit cases instead.")
        )
    beds = scenario.hospital.beds if scenario.hospital and question.keep == "beds" else None
    limit = beds if question.limit is None else question.limit
    if limit is None:
        raise BroteError(tr("Give the limit to stay under."))
    return limit


def measure_for(scenario: Scenario, question: Question) -> Measure:
    usual = usual_measure(scenario)
    return Measure(
        usual.level if question.level is None else question.level,
        question.start or usual.start,
        question.length,
    )


def _levels(scenario: Scenario, question: Question) -> _Options:
    measure, first, last = (
        measure_for(scenario, question),
        first_day_ahead(scenario),
        scenario.date_at(scenario.days - 1),
    )
    if not first <= measure.start <= last:
        raise BroteError(
            tr(
                "The measure must start between {first} and {last}.",
                first=formats.date(first),
                last=formats.date(last),
            )
        )
    top: int = math.ceil(100 * calendar.quarantine_levels(scenario)[scenario.index_of(measure.start) :].max())

    def level(number: int) -> float:
        return (top - number) / 100

    def words(number: int) -> tuple[str, str]:
        values = {"level": formats.percent(level(number)), "date": formats.date(measure.start)}
        return (
            tr("Contact at {level} from {date}", **values),
            tr("The mildest measure that works keeps contact to {level} of normal from {date}.", **values),
        )

    return _Options(
        top + 1, level, lambda number: with_measure(scenario, replace(measure, level=level(number))), words
    )


def _starts(scenario: Scenario, question: Question) -> _Options:
    measure, ahead = measure_for(scenario, question), days_ahead(scenario)

    def start(number: int) -> dt.date:
        return scenario.date_at(scenario.days - 1 - number)

    def words(number: int) -> tuple[str, str]:
        values = {"level": formats.percent(measure.level), "date": formats.date(start(number))}
        return (
            tr("Contact at {level} from {date}", **values),
            tr("Keeping contact to {level} of normal can start as late as {date}.", **values),
        )

    def plan(number: int) -> Scenario:
        return with_measure(scenario, replace(measure, start=start(number)))

    return _Options(ahead.stop - ahead.start, start, plan, words)


def _reopenings(scenario: Scenario, question: Question) -> _Options:
    first, ahead = first_day_ahead(scenario), days_ahead(scenario)
    held = level_on(scenario, first) if question.level is None else question.level

    def date(number: int) -> dt.date:
        return first + dt.timedelta(number)

    def words(number: int) -> tuple[str, str]:
        values = {
            "held": formats.percent(held),
            "level": formats.percent(question.reopen_to),
            "date": formats.date(date(number)),
        }
        return (
            tr("Reopen on {date}", **values),
            tr("With contact at {held} of normal until then, it can rise to {level} on {date}.", **values),
        )

    def plan(number: int) -> Scenario:
        days = max(scenario.days, ahead.start + number + DAYS_WATCHED_AFTER_REOPENING)
        return with_reopening(
            scenario.model_copy(update={"days": days}), held, date(number), question.reopen_to
        )

    return _Options(ahead.stop - ahead.start, date, plan, words)


def _holds(question: Question, limit: float, chance: float, peaks: Floats) -> str:
    values = {"limit": formats.exact(limit), "chance": formats.percent(chance)}
    if question.keep == "beds":
        if len(peaks) == 1:
            return tr("Beds in use stay within {limit}, leaving chance aside.", **values)
        return tr("Beds in use stay within {limit} in {chance} of runs.", **values)
    if len(peaks) == 1:
        return tr("Daily cases stay within {limit}, leaving chance aside.", **values)
    return tr("Daily cases stay within {limit} in {chance} of runs.", **values)


def _impossible(question: Question, limit: float, best: Floats) -> str:
    needed = float(np.sort(best)[math.ceil(question.probability * len(best)) - 1])
    values = {"limit": formats.exact(limit), "needed": formats.people(math.ceil(needed))}
    if question.keep == "beds":
        return tr(
            "No such plan exists. The best one needs about {needed} beds, and the limit is {limit}.", **values
        )
    return tr(
        "No such plan exists. The best one reaches about {needed} cases a day, and the limit is {limit}.",
        **values,
    )
