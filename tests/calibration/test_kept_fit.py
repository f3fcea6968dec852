"""Simulating and editing a scenario that keeps its fit."""

import json
from functools import cache

import numpy as np
import pytest

import brote
from brote.scenario import editing
from brote.scenario.loading import changed, to_json
from tests.calibration import synthetic
from tests.scenarios import METHODS, day

KINDS = ("poisson", "statespace", "abc", "steps")


@cache
def fitted(kind):
    """With 30 days of future and 40 runs. The small outbreaks are fitted before they end."""
    found = getattr(synthetic, kind)(1).fit(until={"poisson": day(25), "abc": day(10)}.get(kind))
    return changed(found.scenario, days=found.scenario.today_index + 31, simulation={"runs": 40})


def infectious(scenario, **changes):
    return brote.simulate(changed(scenario, **changes)).series("I")


def with_step(scenario, index, level):
    return [*scenario.to_dict()["quarantine"], {"from": scenario.date_at(index), "level": level}]


def test_each_run_is_the_plain_scenario_under_one_draw():
    scenario = fitted("steps")
    result, draws = brote.simulate(scenario), scenario.posterior.draws
    for run in (0, 17):
        value = {name: float(row.split()[run]) for name, row in draws.items()}
        plain = changed(
            scenario,
            posterior=None,
            initial={"E": value["initial"] / 2, "I": value["initial"] / 2},
            quarantine=[
                {"from": step.since, "level": value[f"level_{step.since}"]} for step in scenario.quarantine
            ],
        )
        for name in ("I", "new_cases", "rt"):
            assert result.series(name)[run] == pytest.approx(brote.simulate(plain).series(name)[0], rel=1e-4)
    central = brote.simulate(changed(scenario, posterior=None))
    assert result.deterministic.series("I") == pytest.approx(central.series("I"), rel=1e-5)
    assert result.summary()["r0"] == central.summary()["r0"]


@pytest.mark.parametrize("method", METHODS)
def test_every_engine_carries_the_uncertainty_in_parameters(method):
    scenario = changed(fitted("poisson"), simulation={"method": method}, parameters={"concentration": 1e7})
    today = scenario.today_index
    with_fit, without = infectious(scenario), infectious(scenario, posterior=None)
    assert len(with_fit) == 40
    assert with_fit[:, today].std() > 0.02 * with_fit[:, today].mean() > 1e6 * without[:, today].std()
    assert with_fit[:, today + 10].std() > 1.5 * without[:, today + 10].std()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", ["ode", "events"])
def test_rates_steps_and_doses_change_the_future_and_leave_the_past(kind, method):
    scenario = changed(fitted(kind), simulation={"method": method})
    tomorrow, before = scenario.today_index + 1, brote.simulate(scenario)
    slower = {"beta": scenario.parameters.beta / 3, "reporting": 0.5}
    doses = [{"from": scenario.date_at(tomorrow + 2), "per_day": sum(scenario.group_sizes) / 8}]
    edits = [
        ({"parameters": slower}, 0),
        ({"quarantine": with_step(scenario, tomorrow + 1, 0.05)}, 1),
        ({"vaccination": doses}, 2),
    ]
    for edit, delay in edits:
        after = brote.simulate(changed(scenario, **edit))
        for old, new in ((before, after), (before.deterministic, after.deterministic)):
            for name in ("new_cases", "rt"):
                same, rest = np.split(new.series(name) - old.series(name), [tomorrow + delay], axis=1)
                assert not same.any()
                assert name == "rt" or rest.sum() < 0


def test_moving_a_fitted_rate_scales_every_draw():
    scenario = fitted("poisson")
    doubled = changed(scenario, parameters={"beta": 2 * scenario.parameters.beta})
    as_a_step = infectious(scenario, quarantine=with_step(scenario, scenario.today_index + 1, 2))
    assert infectious(doubled) == pytest.approx(as_a_step, rel=1e-5)


@pytest.mark.parametrize("kind", KINDS)
def test_runs_do_not_depend_on_how_many_runs_or_days_there_are(kind):
    scenario = changed(fitted(kind), simulation={"method": "events"})
    many = infectious(scenario, simulation={"runs": 230})
    for days in (5, scenario.days - 7):
        assert np.array_equal(infectious(scenario, days=days, simulation={"runs": 3}), many[:3, :days])


@pytest.mark.parametrize("kind", KINDS)
def test_a_step_in_the_past_rewrites_history_from_its_date(kind):
    scenario = fitted(kind)
    before, after = infectious(scenario), infectious(scenario, quarantine=with_step(scenario, 4, 0.1))
    assert np.array_equal(before[:, :4], after[:, :4])
    assert after[:, 9].mean() < 0.8 * before[:, 9].mean()


def test_a_new_step_at_the_level_in_force_changes_nothing():
    scenario = fitted("steps")
    assert np.array_equal(infectious(editing.with_new_step(scenario, "quarantine")[0]), infectious(scenario))


def test_a_state_space_forecast_continues_from_the_hidden_state():
    scenario, active = fitted("statespace"), synthetic.statespace(1).cases.observations("active").values
    result, today = brote.simulate(scenario), scenario.today_index
    assert scenario.simulation.method == "dirichlet"
    assert result.deterministic.series("I")[0, : today + 1] == pytest.approx(active, rel=0.1)
    assert result.series("I")[:, today] == pytest.approx(
        np.array(scenario.posterior.states.last["I"].split()[:40], float)
    )
    assert np.median(result.series("I")[:, today + 1]) == pytest.approx(active[-1], rel=0.05)
    assert sum(map(result.series, "SIRD")) == pytest.approx(100_000)


def test_a_fit_is_set_aside_under_another_model_and_comes_back():
    scenario = fitted("poisson")
    other = editing.with_model(scenario, "seir")
    assert (brote.simulate(other).runs, brote.simulate(other).summary()["fitted_until"]) == (1, None)
    assert np.array_equal(infectious(editing.with_model(other, "sir")), infectious(scenario))


@pytest.mark.parametrize("kind", KINDS)
def test_a_saved_scenario_is_small_and_keeps_its_fit(kind):
    text = to_json(fitted(kind))
    assert len(text) < 30_000
    assert brote.load_scenario(json.loads(text)) == fitted(kind)


@pytest.mark.parametrize(
    "damage",
    [
        {"draws": {"beta": "0.1 x"}},
        {"draws": {"beta": "0.1 0.2", "gamma": "0.1"}},
        {"draws": {"beta": "5000"}},
        {"draws": {"level_soon": "1"}, "centres": {"level_soon": 1}},
        {"draws": {}},
        {"until": "2019-01-01"},
        {"parameters": {"beta": 1}},
    ],
)
def test_a_damaged_fit_is_refused(damage):
    with pytest.raises(brote.BroteError, match="fit"):
        changed(fitted("poisson"), posterior=damage)
