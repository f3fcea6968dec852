"""Gathers what each view of the Trends page shows."""

import datetime as dt
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from brote import BroteError, formats
from brote.cases import sources
from brote.cases.reference import DataReference
from brote.cases.series import Cases
from brote.language import tr
from brote.trends import wording
from brote.trends.backtest import DEFAULT_WEEKS, Backtest, reported_weeks
from brote.trends.daily import Daily
from brote.trends.forecast import Forecast, forecast
from brote.trends.network import HORIZONS
from brote.trends.projections import project
from brote.trends.references import read_reference
from brote.trends.reproduction import METHODS, PUBLISHED_WEIGHTS, Estimate, Estimator, agreement
from components import theme
from components.trends import forecasts, growth
from components.trends.growth import Line
from components.trends.state import Choices, View
from dashboard.pages.trends.scoring import Scorer

WEEKS_BEFORE_FORECAST = 16


def view_of(data: DataReference, cases: Cases, choices: Choices, scorer: Scorer) -> View:
    try:
        if choices.view == "rt":
            return _reproduction(data, cases.until(choices.as_of), choices)
        if choices.view == "projections":
            found = project(cases.until(choices.as_of), choices.given)
            return growth.projections(found, choices.given.infectious_days)
        return (_forecast if choices.view == "forecast" else _backtest)(data, cases, choices, scorer)
    except BroteError as error:
        return View(tr("These data cannot show this."), "", warnings=[str(error)])


def forecast_for(cases: Cases, choices: Choices) -> Forecast:
    return forecast(cases, choices.given.population or 0, choices.as_of)


def _reproduction(data: DataReference, known: Cases, choices: Choices) -> View:
    estimator = Estimator(known, choices.given, choices.average)
    methods = [method for method in METHODS if method in choices.methods][: 1 if choices.regions else None]
    warnings = [] if methods else [tr("Tick a method to draw it.")]
    lines, notes, trend, reference, weights = [], [], None, None, PUBLISHED_WEIGHTS
    with suppress(BroteError):  # The reason is given below if Cori's estimate is asked for.
        trend = wording.latest_trend(estimator)
    try:
        reference = _reference(choices)
        if reference and choices.refit and "blend" in methods:
            weights = estimator.refit(reference)
    except BroteError as error:
        warnings.append(str(error))
        methods = [method for method in methods if method != "blend" or not choices.refit]
    for method in methods:
        name = known.region if choices.regions else tr(METHODS[method].label)
        try:
            colour = theme.MODEL if choices.regions else growth.METHOD_COLOURS[method]
            lines.append(Line(name, colour, estimator.estimate(method, weights)))
            if reference:
                notes.append(wording.describe_agreement(name, agreement(lines[-1].estimate.rt, reference)))
        except BroteError as error:
            warnings.append(str(error))
    for region, colour in zip(choices.regions if methods else (), theme.SERIES[1:], strict=False):
        try:
            lines.append(
                Line(region, colour, _elsewhere(data, region, choices).estimate(methods[0], weights))
            )
        except BroteError as error:
            warnings.append(f"{region}: {error}")
    if reference:
        lines.append(Line(tr("Reference"), theme.OBSERVED, Estimate(reference)))
    notes += _method_notes(methods, choices, weights)
    return growth.reproduction(trend, lines, notes, list(dict.fromkeys(warnings)))


def _reference(choices: Choices) -> Daily | None:
    if choices.reference == "chile_rt":
        return read_reference(sources.locate("chile_rt").read_bytes())
    return choices.uploaded.series() if choices.uploaded and choices.reference == "uploaded" else None


def _elsewhere(data: DataReference, region: str, choices: Choices) -> Estimator:
    cases = sources.load(data.model_copy(update={"regions": (region,)})).until(choices.as_of)
    return Estimator(cases, replace(choices.given, population=None, first_case=None), choices.average)


def _method_notes(methods: Sequence[str], choices: Choices, weights: Sequence[float]) -> Iterator[str]:
    yield tr(
        "The headline is Cori's estimate, with a serial interval of {mean} ± {sd} days. "
        "Change it under Assumptions for another disease.",
        mean=formats.number(choices.given.serial_mean),
        sd=formats.number(choices.given.serial_sd),
    )
    if any(METHODS[method].slow for method in methods):
        yield wording.describe_slowness()
    if "blend" in methods:
        yield wording.describe_weights(weights)


def _forecast(data: DataReference, cases: Cases, choices: Choices, scorer: Scorer) -> View:
    made = forecast_for(cases, choices)
    if choices.measure not in made.quantiles:
        raise BroteError(
            made.notes[0] if made.notes else tr("Nothing of this kind is reported by that date.")
        )
    try:
        scored = scorer.scored(data, cases, choices)
    except BroteError:  # The view says that there is no record.
        scored = Backtest({}, {})
    record = scored.records.get(choices.measure) if scored else None
    view = forecasts.forecast(made, _weeks(cases, choices, WEEKS_BEFORE_FORECAST, HORIZONS), record, choices)
    unknown = tr("How well such forecasts did here is not worked out yet.")
    return view if scored else view._replace(lead=unknown, warnings=scorer.refusals)


def _backtest(data: DataReference, cases: Cases, choices: Choices, scorer: Scorer) -> View:
    if not (scored := scorer.scored(data, cases, choices)):
        lead = tr("It makes the forecast again for each past week, and compares it with what came.")
        return View(tr("The track record is not worked out yet."), lead, warnings=scorer.refusals)
    records, refused = scored
    if choices.measure not in records:
        raise BroteError(tr("Too few weeks of this kind are reported by that date."))
    reported = _weeks(cases.until(choices.as_of), choices, DEFAULT_WEEKS + 2, 0)
    return forecasts.backtest(records[choices.measure], reported, refused, choices)


def _weeks(cases: Cases, choices: Choices, before: int, after: int) -> forecasts.Weeks:
    last = choices.as_of + dt.timedelta(7 * after)
    counts = reported_weeks(cases, choices.measure, last)[-(before + after) :]
    ends, known = np.datetime64(last) - 7 * np.arange(len(counts))[::-1], ~np.isnan(counts)
    return ends[known], counts[known]
