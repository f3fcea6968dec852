"""Fitting a scenario to cases."""

import datetime as dt
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from brote.arrays import Floats
from brote.calibration.best import Best, find_best
from brote.calibration.counts import LIKELIHOODS
from brote.calibration.targets import MEASURES, Target, default_measures, find_target
from brote.calibration.unknowns import Unknowns
from brote.cases.series import Cases
from brote.errors import BroteError
from brote.scenario.loading import ScenarioSource, changed, load_scenario
from brote.scenario.schema import Scenario

METHODS = ("best",)
Z_95 = 1.959964
WIDE_INTERVAL = 5  # from its low end to its high end, as a ratio
POOR_FIT = 0.25  # weekly error as a share of all cases


@dataclass(frozen=True)
class Fit:
    """The fitted scenario, with each estimate and whatever a user should be warned of."""

    scenario: Scenario
    parameters: dict[str, dict[str, float | None]]
    warnings: tuple[str, ...]
    method: str
    likelihood: str
    error: float  # Σ|expected − observed| / Σ observed, over weekly sums

    def summary(self) -> dict[str, Any]:
        """What `brote fit` prints, as plain JSON values."""
        return {
            "method": self.method,
            "likelihood": self.likelihood,
            "error": self.error,
            "parameters": self.parameters,
            "warnings": list(self.warnings),
        }


def fit(
    scenario: ScenarioSource,
    cases: Cases | str | os.PathLike[str],
    free: str | Sequence[str],
    *,
    method: str | None = None,
    likelihood: str | None = None,
    target: str | Sequence[str] | None = None,
    every: int | None = None,
    until: dt.date | str | None = None,
) -> Fit:
    """Fits what `free` names: parameters, "initial" (the number infected) and "steps" (quarantine levels)."""
    scenario, free = load_scenario(scenario), _names(free)
    method, likelihood = _choice("method", method, METHODS), _choice("likelihood", likelihood, LIKELIHOODS)
    cases = _known_by(cases, until)
    targets = [find_target(scenario, cases, name) for name in _names(target or default_measures(cases, free))]
    last_day = max(int(each.last[-1]) for each in targets)
    unknowns = Unknowns(scenario, free, last_day, every)

    best = find_best(unknowns, targets, likelihood)

    estimates = _estimates(unknowns, best)
    expected = targets[0].expected(unknowns.run(best.values))[0]
    warnings = (
        *_left_out(scenario, cases, targets[0]),
        *_doubts(unknowns, best),
        *_misses(targets[0], expected, likelihood),
    )
    fitted = changed(unknowns.scenario(best.values), today=scenario.date_at(last_day))
    return Fit(fitted, estimates, warnings, method, likelihood, _weekly_error(targets[0], expected))


def _names(names: str | Sequence[str]) -> tuple[str, ...]:
    listed = names.split(",") if isinstance(names, str) else names
    return tuple(dict.fromkeys(name.strip() for name in listed if name.strip()))


def _choice(what: str, chosen: str | None, allowed: Sequence[str]) -> str:
    if chosen is not None and chosen not in allowed:
        raise BroteError(f"The {what} must be one of {', '.join(allowed)} (got {chosen!r}).")
    return chosen or allowed[0]


def _known_by(cases: Cases | str | os.PathLike[str], until: dt.date | str | None) -> Cases:
    if not isinstance(cases, Cases):
        from brote.cases.reader import read_cases

        cases = read_cases(cases)
    try:
        last = dt.date.fromisoformat(until) if isinstance(until, str) else until
    except ValueError:
        raise BroteError(f"The last date to fit must be written as 2020-03-21 (got {until!r}).") from None
    return cases.until(last) if last else cases


def _estimates(unknowns: Unknowns, best: Best) -> dict[str, dict[str, float | None]]:
    spread = np.exp(Z_95 * np.sqrt(np.diag(best.log_covariance)))
    return {
        unknown.name: {
            "mean": float(value),
            "median": float(value),
            "low": float(max(value / factor, unknown.least)),
            "high": float(min(value * factor, unknown.most)),
            "ess": None,
            "rhat": None,
        }
        for unknown, value, factor in zip(unknowns.each, best.values, spread, strict=True)
    }


def _left_out(scenario: Scenario, cases: Cases, target: Target) -> Iterator[str]:
    last_report, end = cases.observations(target.measure).last[-1], scenario.date_at(scenario.days - 1)
    if last_report > np.datetime64(end):
        yield f"The scenario ends on {end}, so the reports from then to {last_report} were not used."


def _doubts(unknowns: Unknowns, best: Best) -> Iterator[str]:
    if not best.converged:
        yield "The search stopped before it settled, so a better fit may exist."
    widths = 2 * Z_95 * np.sqrt(np.diag(best.log_covariance))
    scalars = unknowns.each[: unknowns.levels.start]
    for unknown, width in zip(scalars, widths, strict=False):
        if width > np.log(WIDE_INTERVAL):
            yield (
                f"The data say little about the {unknown.label} ({unknown.name}): "
                "very different values fit about as well."
            )


def _weekly_error(target: Target, expected: Floats) -> float:
    return float(np.abs(target.pooled(expected - target.observed, 7)).sum() / target.observed.sum())


def _misses(target: Target, expected: Floats, likelihood: str) -> Iterator[str]:
    error = _weekly_error(target, expected)
    by_chance = 2 * np.sqrt(target.pooled(expected, 7)).sum() / target.observed.sum()
    if error > max(POOR_FIT, by_chance):
        yield (
            f"The model misses the weekly {MEASURES[target.measure]} by {error:.0%} on average. "
            "Fit more things, such as the quarantine levels or the initial count, or try another model."
        )
    scatter = np.mean((target.observed - expected) ** 2 / np.maximum(expected, 1))
    if likelihood == "poisson" and scatter > 3:
        yield (
            "The reports scatter more than Poisson counts do, so these intervals are too narrow. "
            "The negative binomial likelihood allows for that."
        )
