"""Headline figures. Each is found run by run, and only then summarised as a median and a 95% interval."""

import math
from functools import reduce
from typing import Any

import numpy as np

from brote.arrays import Flags, Floats, Integers
from brote.model.tables import Model
from brote.results import noisy_sis
from brote.results.reproduction import Spread
from brote.results.result import Result
from brote.scenario.schema import Scenario

Figure = dict[str, Any]

QUANTILES = {"value": 0.5, "low": 0.025, "high": 0.975}
STEADY = 1e-9  # a growth rate a day that is only rounding error

# An outbreak dies out early if it ends before this many new infections, or this share of the population.
MINOR_OUTBREAK = 500
MINOR_SHARE = 0.1


def summarise(result: Result) -> dict[str, Any]:
    scenario, today = result.scenario, result.scenario.today_index
    active = result.series("I")
    infected = reduce(np.add, (result.series(name) for name in scenario.disease.infected))
    infections = result._net("new_infections").sum(axis=(0, 2))
    r0 = result._spread.r0()
    return {
        "name": scenario.name,
        "method": scenario.simulation.method,
        "runs": result.runs,
        "today": scenario.date_at(today).isoformat(),
        "fitted_until": fit.until.isoformat() if (fit := scenario.fit_in_use) else None,
        "r0": _finite(r0),
        "herd_immunity": 1 - 1 / r0 if r0 > 1 else 0.0,
        "rt_today": _number(result._spread.rt(slice(today, today + 1))[:, 0]),
        **_pace(result._spread, today, infected[:, today] > 0),
        **_peaks(scenario, active),
        "end_date": _end(scenario, infected),
        "total_infected": _number(scenario.infected_at_start + infections),
        "deaths": _number(result.series("D")[:, -1]),
        **_beds(result),
        "early_extinction": _early_extinction(scenario, infected, infections),
        "noisy_sis": _noisy_sis(scenario, result._model),
    }


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _quantiles(values: Floats | Integers) -> dict[str, Any]:
    """Each is the value of some run, so dates stay whole and infinities do no harm."""
    ordered = np.sort(values)
    return {name: ordered[round(share * (len(ordered) - 1))] for name, share in QUANTILES.items()}


def _number(values: Floats) -> Figure:
    return {name: _finite(value) for name, value in _quantiles(values).items()}


def _date(scenario: Scenario, days: Integers, reached: Flags) -> Figure:
    """The dates are those of the runs that get there within the horizon, and `share` is how many do."""
    if not reached.any():
        return dict.fromkeys(QUANTILES) | {"share": 0.0}
    dates = {name: scenario.date_at(day).isoformat() for name, day in _quantiles(days[reached]).items()}
    return dates | {"share": float(reached.mean())}


def _pace(spread: Spread, today: int, ongoing: Flags) -> dict[str, Figure | None]:
    """The doubling or the halving time today, among the runs in which somebody is infected."""
    pace: dict[str, Figure | None] = {"doubling_time": None, "halving_time": None}
    if not ongoing.any():
        return pace
    middle, *ends = (
        spread.growth_rate(drive, today) for drive in _quantiles(spread.drive(today)[ongoing]).values()
    )
    if abs(middle) > STEADY:
        slowest, fastest = sorted(rate * math.copysign(1, middle) for rate in ends)
        pace["doubling_time" if middle > 0 else "halving_time"] = {
            "value": math.log(2) / abs(middle),
            "low": math.log(2) / fastest,
            "high": math.log(2) / slowest if slowest > STEADY else None,
        }
    return pace


def _peaks(scenario: Scenario, active: Floats) -> dict[str, Figure]:
    last, today, runs = scenario.days - 1, scenario.today_index, np.arange(len(active))
    at_start = sum(scenario.initial_by_group("I"))
    rise = np.diff(active, axis=1, prepend=at_start)
    peak_day, steepest_day = active.argmax(axis=1), rise.argmax(axis=1)
    peak, peak_day_ahead = active[runs, peak_day], today + active[:, today:].argmax(axis=1)
    grew = rise[runs, steepest_day] > 0
    return {
        "peak_size": _number(peak),
        "peak_date": _date(scenario, peak_day, peak > 0),
        "peak_size_ahead": _number(active[runs, peak_day_ahead]),
        "peak_date_ahead": _date(scenario, peak_day_ahead, active[runs, peak_day_ahead] > 0),
        "first_turning_point": _date(scenario, steepest_day, grew & (steepest_day < last)),
        # A curve that only levels off has a highest day, through rounding, but it never turns.
        "second_turning_point": _date(scenario, peak_day, grew & (active[:, last] < peak * (1 - 1e-6))),
    }


def _end(scenario: Scenario, infected: Floats) -> Figure:
    """The first day from which under one person is infected, for good."""
    ongoing = infected >= 1
    days_since = ongoing[:, ::-1].argmax(axis=1)
    return _date(scenario, np.where(ongoing.any(axis=1), scenario.days - days_since, 0), ~ongoing[:, -1])


def _beds(result: Result) -> dict[str, Figure | None]:
    """From today on, as beds that ran out in the past are no longer a decision."""
    scenario, today = result.scenario, result.scenario.today_index
    if not scenario.hospital:
        return {"peak_beds": None, "beds_run_out": None}
    in_use, run_out = result.series("hospital")[:, today:], None
    if scenario.hospital.beds is not None:
        over = in_use > scenario.hospital.beds
        run_out = _date(scenario, today + over.argmax(axis=1), np.asarray(over.any(axis=1)))
    return {"peak_beds": _number(in_use.max(axis=1)), "beds_run_out": run_out}


def _early_extinction(scenario: Scenario, infected: Floats, infections: Floats) -> Figure | None:
    if scenario.simulation.method == "ode":
        return None
    threshold = min(MINOR_OUTBREAK, MINOR_SHARE * sum(scenario.group_sizes))
    share, runs = float(np.mean((infected[:, -1] < 1) & (infections < threshold))), len(infections)
    # Wilson's interval, for the error that comes from having only so many runs.
    weight = 1.96**2 / runs
    centre = (share + weight / 2) / (1 + weight)
    margin = math.sqrt(weight * share * (1 - share) + weight**2 / 4) / (1 + weight)
    low, high = max(centre - margin, 0.0), min(centre + margin, 1.0)
    return {"value": share, "low": min(low, share), "high": max(high, share), "threshold": threshold}


def _noisy_sis(scenario: Scenario, model: Model) -> Figure | None:
    if scenario.model != "sis" or scenario.simulation.method != "sde" or len(scenario.group_sizes) > 1:
        return None
    rates, mixing = scenario.parameters, float(model.care[0, 0] * (model.time[0, 0] @ model.risk))
    return noisy_sis.long_run(mixing * rates.beta, (rates.gamma or 0) + rates.mu, mixing * rates.noise)
