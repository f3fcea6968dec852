"""Headline figures, the result's interface, and limits on work."""

import math

import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from scipy.optimize import brentq

from brote import BroteError
from tests.scenarios import day, run, two_groups

LARGE = {"population": 1e9, "initial": {"I": 1000}}


def test_a_growing_epidemic_shows_the_doubling_time_that_its_curve_has():
    result = run(today=day(40), **LARGE)
    summary, active = result.summary(), result.series("I")[0]
    assert summary["doubling_time"]["value"] == approx(
        math.log(2) / math.log(active[40] / active[39]), rel=1e-3
    )
    assert summary["halving_time"] is None
    assert (summary["r0"], summary["herd_immunity"]) == (approx(2.5), approx(0.6))


def test_a_shrinking_epidemic_shows_a_halving_time():
    summary = run("sir", today=day(20), quarantine=[{"from": day(10), "level": 0.2}], **LARGE).summary()
    assert summary["halving_time"]["value"] == approx(math.log(2) / 0.1, rel=1e-3)
    assert summary["rt_today"]["value"] == approx(0.5, rel=1e-3)
    assert summary["doubling_time"] is None


def test_totals_follow_the_final_size_equation():
    summary = run("sir", parameters={"fatality": 0.01}, days=400, **LARGE).summary()
    # The dead stop mixing, which turns the usual exp(−R0·z) into a power of the surviving share.
    share = brentq(lambda z: 1 - z - (1 - 1e-6) * (1 - 0.01 * z) ** (2.5 / 0.01), 0.1, 1)
    assert summary["total_infected"]["value"] == approx(1e9 * share, rel=1e-6)
    assert summary["deaths"]["value"] == approx(1e7 * share, rel=1e-6)


def test_the_end_is_the_first_day_with_under_one_infected():
    summary = run("sir", parameters={"beta": 0}, **LARGE).summary()
    assert summary["end_date"]["value"] == day(math.ceil(math.log(1000) / 0.2))
    assert summary["first_turning_point"]["value"] is summary["second_turning_point"]["value"] is None


def test_a_logistic_curve_turns_once_at_its_midpoint():
    summary = run("si").summary()
    assert summary["first_turning_point"]["value"] == day(math.ceil(math.log(99) / 0.5))
    assert summary["second_turning_point"] == {"value": None, "low": None, "high": None, "share": 0}


def test_dates_beyond_the_horizon_are_reported_as_not_reached():
    summary = run(days=30, **LARGE).summary()
    for name in ("first_turning_point", "second_turning_point", "end_date"):
        assert summary[name]["value"] is None


def test_the_peak_is_taken_run_by_run_and_not_from_the_median_curve():
    result = run(method="events", runs=401, population=1e6, initial={"I": 5}, days=250)
    peak, active = result.summary()["peak_size"], result.series("I")
    assert peak["value"] == np.median(active.max(axis=1))
    assert peak["value"] > 1.01 * np.median(active, axis=0).max()


def test_the_peak_ahead_leaves_out_the_past():
    result = run("sir", today=day(50))
    summary = result.summary()
    assert summary["peak_date"]["value"] < summary["peak_date_ahead"]["value"] == day(50)
    assert summary["peak_size_ahead"]["value"] == result.series("I")[0, 49]


def test_beds_run_out_on_the_first_day_over_capacity_in_a_share_of_runs():
    result = run(method="events", runs=201, hospital={"share": 0.1, "delay": 5, "stay": 8, "beds": 19})
    first_days = [np.argmax(beds > 19) + 1 for beds in result.series("hospital") if beds.max() > 19]
    found = result.summary()["beds_run_out"]
    assert 0.1 < found["share"] == len(first_days) / 201 < 0.9
    assert found["low"] < found["value"] < found["high"]
    assert found["value"] in (day(math.floor(np.median(first_days))), day(math.ceil(np.median(first_days))))


def test_series_are_runs_by_days_and_groups_add_up():
    result = run(method="events", runs=7, mixing=two_groups(), hospital={"share": 0.1, "stay": 5})
    assert (str(result.dates[0]), str(result.dates[-1])) == (day(1), day(100))
    for name in ("S", "I", "new_infections", "new_cases", "new_deaths", "hospital"):
        assert result.series(name).shape == (7, 100)
        assert result.series(name, "A") + result.series(name, "B") == approx(result.series(name))


@pytest.mark.parametrize(("name", "group", "message"), [("X", None, "new_cases"), ("I", "C", "are A, B")])
def test_an_unknown_series_or_group_lists_the_known_ones(name, group, message):
    with pytest.raises(BroteError, match=message):
        run(mixing=two_groups()).series(name, group)


@pytest.mark.parametrize(
    ("fields", "advice"),
    [
        ({"method": "gillespie", "runs": 1000, "population": 6.5e6, "days": 365}, "Choose the events engine"),
        ({"method": "events", "runs": 100_000, "days": 2000}, "Use at most 20,000 runs"),
        ({"method": "sde", "runs": 10_000, "parameters": {"noise": 20}}, "lower the rates or the noise"),
        ({"days": 10**6}, "from 1 to 20,000 .* Shorten the horizon"),
        ({"runs": 10**6}, "from 1 to 100,000 .* Use fewer runs"),
        ({"mixing": two_groups(groups=two_groups()["groups"] * 51)}, "at most 100 .* Merge similar groups"),
    ],
)
def test_too_much_work_is_refused_with_what_to_do_instead(fields, advice):
    with pytest.raises(BroteError, match=advice):
        run(**fields)
