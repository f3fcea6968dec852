"""The observations that a fit aims at, and what a run expects of them."""

from dataclasses import dataclass

import numpy as np

from brote.arrays import Floats, Integers
from brote.cases.series import Cases
from brote.errors import BroteError
from brote.results.result import Result
from brote.scenario.schema import Scenario

MEASURES = {"new_cases": "new cases", "new_deaths": "new deaths", "active": "active cases"}
FEWEST_OBSERVATIONS = 3


@dataclass(frozen=True)
class Target:
    """Sums over the entries `first` to `last` of a series, both included. For a stock they are equal."""

    measure: str
    first: Integers
    last: Integers
    observed: Floats

    def expected(self, result: Result) -> Floats:
        """As runs × observations."""
        if self.measure == "active":
            return result.scenario.parameters.reporting * result.series("I")[:, self.last]
        # Differences of a running total would lose an epidemic's tail to rounding.
        padded = np.concatenate([result.series(self.measure), np.zeros((result.runs, 1))], axis=1)
        edges = np.stack([self.first, self.last + 1], axis=1).ravel()
        return np.add.reduceat(padded, edges, axis=1)[:, ::2]

    def pooled(self, values: Floats, days: int) -> Floats:
        """Adds values up in blocks of about `days`, which evens out weekends and batches."""
        _, block = np.unique((self.last - self.last[0]) // days, return_inverse=True)
        return np.bincount(block, weights=values).astype(float)


def default_measures(cases: Cases, free: tuple[str, ...]) -> tuple[str, ...]:
    present = [name for name in ("new_cases", "active", "new_deaths") if name in cases.measures]
    if not present:
        raise BroteError("The data has no new cases, active cases or deaths to fit.")
    if "fatality" in free and "new_deaths" in present[1:]:
        return (present[0], "new_deaths")
    return (present[0],)


def find_target(scenario: Scenario, cases: Cases, measure: str) -> Target:
    """The observations that lie wholly within the scenario's days."""
    if measure not in MEASURES:
        raise BroteError(f"A fit can aim at {', '.join(MEASURES)}, not at {measure!r}.")
    seen, start = cases.observations(measure), np.datetime64(scenario.start)
    if not len(seen):
        raise BroteError(f"The data has no {MEASURES[measure]} to fit in this period.")
    first, last = (seen.first - start).astype(np.int64), (seen.last - start).astype(np.int64)
    inside = (first >= 0) & (last < scenario.days)
    if inside.sum() < FEWEST_OBSERVATIONS:
        raise BroteError(
            f"A fit needs at least {FEWEST_OBSERVATIONS} reports of {MEASURES[measure]}, and {inside.sum()} "
            f"fall within the scenario ({scenario.start} to {scenario.date_at(scenario.days - 1)}). "
            f"The data runs from {seen.first[0]} to {seen.last[-1]}: change the start or the days."
        )
    if not seen.values[inside].any():
        raise BroteError(
            f"Every report of {MEASURES[measure]} in the scenario is 0: there is nothing to fit."
        )
    return Target(measure, first[inside], last[inside], seen.values[inside])
