"""The trend and the track record, in sentences that the commands and the page share."""

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from brote import formats
from brote.language import tr
from brote.trends import cori
from brote.trends.backtest import Record
from brote.trends.daily import last_day, spread
from brote.trends.reproduction import PARTS, Agreement, Estimator

FEWEST_CASES = 12  # in a window: Cori et al. ask for this many, so that the estimate varies by under 30%
LEVEL_BEYOND_DAYS = 120  # A doubling or halving time longer than this is no trend to speak of.


class Trend(NamedTuple):
    date: dt.date
    rt: float
    low: float
    high: float
    sentence: str
    growing: bool


def latest_trend(estimator: Estimator) -> Trend:
    """Always from Cori's estimate, since only that one has an interval."""
    cases, given = estimator.cases, estimator.given
    daily, lows, highs = Estimator(cases, given).estimate("cori")
    assert lows is not None
    assert highs is not None
    at = np.flatnonzero(~np.isnan(daily.values))[-1]
    day, rt, low, high = daily.dates[at].item(), float(daily.values[at]), float(lows[at]), float(highs[at])
    rate = cori.growth_rate(rt, cori.serial_weights(given.serial_mean, given.serial_sd))
    days = np.log(2) / max(abs(rate), 1e-9)
    time, growing = formats.duration(days), False
    last_week = spread(cases.observations("new_cases")).values[-cori.WINDOW :]
    if np.nansum(last_week) < FEWEST_CASES:
        sentence = tr("The last week has too few cases to show a trend.")
    elif (last_day(cases) - day).days > 14:
        sentence = tr(
            "No cases have been reported since {date}, so the trend is unknown.", date=formats.date(day)
        )
    elif days > LEVEL_BEYOND_DAYS:
        sentence = tr("Cases are about level.")
    elif growing := low > 1:
        sentence = tr("Cases are growing, and doubling every {time}.", time=time)
    elif high < 1:
        sentence = tr("Cases are falling, and halving every {time}.", time=time)
    elif rt > 1:
        sentence = tr("Cases may be growing, doubling every {time}, but it could be chance.", time=time)
    else:
        sentence = tr("Cases may be falling, halving every {time}, but it could be chance.", time=time)
    return Trend(day, rt, low, high, sentence, growing)


def describe_rt(trend: Trend) -> str:
    return tr(
        "In the week to {date}, each case infected {rt} others (95% interval {low} to {high}).",
        date=formats.date(trend.date),
        **{name: formats.number(getattr(trend, name)) for name in ("rt", "low", "high")},
    )


def describe_slowness() -> str:
    return tr(
        "The SIR, vital dynamics, growth rate and least squares estimates average over the whole "
        "epidemic, so they react slowly, as does their blend."
    )


def describe_weights(weights: Sequence[float]) -> str:
    return tr(
        "The blend's weights are {sir} for SIR, {vital} for vital dynamics, {growth} for growth rate, "
        "{least_squares} for least squares and {susceptibles} for susceptibles.",
        **{name: formats.number(weight) for name, weight in zip(PARTS, weights, strict=True)},
    )


def describe_agreement(name: str, found: Agreement) -> str:
    return tr(
        "{name}: correlation {correlation} with the reference over {days} days, and a mean gap of {gap}.",
        name=name,
        correlation=formats.exact(found.correlation, ".2f"),
        days=found.days,
        gap=formats.number(found.mean_error),
    )


def describe_coverage(record: Record) -> str:
    """At one horizon, so that no week is counted twice."""
    horizon = record.horizons[0]
    score = record.score(horizon)
    return tr(
        "Looking {days} days ahead, the 90% band held in {wide} of {count} weeks, "
        "and the 50% band in {narrow}.",
        days=7 * horizon,
        wide=score.held_90,
        narrow=score.held_50,
        count=score.weeks,
    )


def describe_skill(record: Record) -> Iterator[str]:
    """Overall, then each horizon that a good overall score would hide."""
    overall = record.score()
    if overall.relative_wis is None:
        yield tr("The counts never changed, so repeating the last week could not be beaten.")
        return
    gap = formats.percent(abs(overall.relative_wis - 1))
    if overall.worse:
        yield tr("The forecast did worse than repeating the last week: its error was {gap} larger.", gap=gap)
        return
    yield tr("The forecast did better than repeating the last week: its error was {gap} smaller.", gap=gap)
    for horizon in record.horizons:
        if record.score(horizon).worse:
            yield tr("For week {horizon} ahead, it did worse.", horizon=horizon)


def describe_refusals(refused: dict[dt.date, str]) -> Iterator[str]:
    if refused:
        yield tr(
            "Dates without a forecast: {count}, starting on {date}. {reason}",
            count=len(refused),
            date=formats.date(min(refused)),
            reason=refused[min(refused)],
        )
