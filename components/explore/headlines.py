"""The summary in words: cards for what matters most, and a list of the rest."""

from collections.abc import Callable, Iterator
from typing import Any

from brote import formats
from brote.scenario.schema import Scenario
from components.cards import Card

Summary = dict[str, Any]

VERDICTS = {"persistence": "It persists", "extinction": "It dies out", "unknown": "Theory is silent"}


def cards(scenario: Scenario, summary: Summary) -> list[Card]:
    fourth = _noisy_sis(summary) or _beds(scenario, summary) or _early_extinction(summary) or _end(summary)
    return [_trend(scenario, summary), _peak(scenario, summary), fourth, _toll(scenario, summary)]


def other_figures(summary: Summary) -> Iterator[tuple[str, str]]:
    r0 = summary["r0"]
    yield "R0: people that one case infects in normal times", "No limit" if r0 is None else formats.number(r0)
    yield "Share immune needed to stop the spread", formats.percent(summary["herd_immunity"])
    yield "Rt: people that one case infects today", _amount(summary["rt_today"], formats.number)
    for name, label in (("doubling_time", "Doubling time today"), ("halving_time", "Halving time today")):
        if summary[name]:
            yield label, _amount(summary[name], formats.duration)
    yield "Most infectious at once, past included", _amount(summary["peak_size"], formats.people)
    yield "First turning point: the steepest rise", _when(summary["first_turning_point"])
    yield "Second turning point: the rise stops", _when(summary["second_turning_point"])
    yield "End: under one person infected", _when(summary["end_date"])
    yield "Infected in all", _amount(summary["total_infected"], formats.people)
    yield "Deaths in all", _amount(summary["deaths"], formats.people)
    if summary["peak_beds"]:
        yield "Most beds in use from today", _amount(summary["peak_beds"], formats.people)
    if summary["beds_run_out"]:
        yield "Beds run out", _when(summary["beds_run_out"])
    if early := summary["early_extinction"]:
        label = f"Chance of dying out before {formats.people(early['threshold'])} infections"
        yield label, _amount(early, formats.percent)


def _interval(figure: Summary, show: Callable[[Any], str]) -> str:
    """Empty where the runs agree, to the precision shown."""
    low, high = ("no limit" if figure[end] is None else show(figure[end]) for end in ("low", "high"))
    return "" if low == high else f" ({low} to {high})"


def _amount(figure: Summary, show: Callable[[Any], str]) -> str:
    return "No limit" if figure["value"] is None else show(figure["value"]) + _interval(figure, show)


def _when(figure: Summary) -> str:
    if not figure["value"]:
        return "Not within these dates"
    share = f", in {formats.percent(figure['share'])} of runs" if figure["share"] < 1 else ""
    return _amount(figure, formats.date) + share


def _trend(scenario: Scenario, summary: Summary) -> Card:
    title, rt = "Today" if scenario.today else "At the start", summary["rt_today"]["value"]
    spread = "Nobody recovers." if rt is None else f"Each case infects {rt:,.2f} others (Rt)."
    if doubling := summary["doubling_time"]:
        pace = f"Doubles every {formats.duration(doubling['value'])}."
        return Card(title, "Growing", f"{pace} {spread}", alarming=True)
    if halving := summary["halving_time"]:
        return Card(title, "Shrinking", f"Halves every {formats.duration(halving['value'])}. {spread}")
    if summary["peak_date_ahead"]["value"]:
        return Card(title, "Steady", spread)
    return Card(title, "Nobody infected", "There is nobody to pass it on.")


def _peak(scenario: Scenario, summary: Summary) -> Card:
    size, date, title = summary["peak_size_ahead"], summary["peak_date_ahead"]["value"], "Peak"
    if not summary["peak_date"]["value"]:
        return Card(title, "None", "Nobody is ever infectious.")
    if date in (None, summary["today"]):
        size, date = summary["peak_size"], summary["peak_date"]["value"]
        title, timing = "Peak" if date == summary["today"] else "Peak, already past", "On {date}"
    elif date == scenario.date_at(scenario.days - 1).isoformat():
        title, timing = "Highest so far", "Still rising on {date}"
    else:
        title, timing = "Peak ahead" if scenario.today else "Peak", "Around {date}"
    detail = timing.format(date=formats.date(date)) + _interval(size, formats.people).replace(")", " people)")
    return Card(title, f"{formats.people(size['value'])} infectious", f"{detail}.")


def _beds(scenario: Scenario, summary: Summary) -> Card | None:
    if not scenario.hospital:
        return None
    most, run_out = formats.people(summary["peak_beds"]["value"]), summary["beds_run_out"]
    if scenario.hospital.beds is None:
        return Card("Hospital", f"{most} beds needed", "At the busiest time from today.")
    need = f"{most} needed at most, of {formats.people(scenario.hospital.beds)}."
    if not run_out["value"]:
        return Card("Hospital", "Beds are enough", need)
    share = f" ({formats.percent(run_out['share'])} of runs)" if summary["runs"] > 1 else ""
    headline = "Beds run out" if run_out["share"] >= 0.5 else "Beds may run out"
    return Card(
        "Hospital", headline, f"Around {formats.date(run_out['value'])}{share}. {need}", alarming=True
    )


def _noisy_sis(summary: Summary) -> Card | None:
    if not (theory := summary["noisy_sis"]):
        return None
    details = [f"R0ˢ, with the noise, is {theory['r0']:,.2f}."] if theory["r0"] is not None else []
    if theory["level"] is not None:
        details.append(f"It keeps crossing ξ = {formats.percent(theory['level'])} infected.")
    return Card("Long run, without measures", VERDICTS[theory["verdict"]], " ".join(details))


def _early_extinction(summary: Summary) -> Card | None:
    if not (early := summary["early_extinction"]) or not early["value"]:
        return None
    detail = f"It ends before {formats.people(early['threshold'])} people catch it."
    return Card("Dies out early", f"{formats.percent(early['value'])} of runs", detail)


def _end(summary: Summary) -> Card:
    end = summary["end_date"]
    if end["share"] < 0.5:
        return Card("End", "Not in sight", "People are still infected on the last day.")
    spread = _interval(end, lambda day: formats.date(day, year=False))
    return Card("End", formats.date(end["value"]), f"Under one person is infected from then{spread}.")


def _toll(scenario: Scenario, summary: Summary) -> Card:
    infected = summary["total_infected"]
    title = f"In all, by {formats.date(scenario.date_at(scenario.days - 1))}"
    if summary["deaths"]["high"]:
        detail = f"{_amount(summary['deaths'], formats.people)} deaths."
    elif spread := _interval(infected, formats.people):
        detail = f"In 95% of runs, {spread.strip(' ()')}."
    else:
        detail = "Reported or not."
    return Card(title, f"{formats.people(infected['value'])} infections", detail)
