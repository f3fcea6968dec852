"""The ode engine against reference values, closed forms and another integrator."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx  # noqa: PT013
from scipy.integrate import solve_ivp

from tests.scenarios import day, run, two_groups

CHILE = {"population": 19_134_898, "initial": {"I": 1}, "days": 200}


def on_day(result, name, number, group=None):
    return result.series(name, group)[0, number - 1]


def test_sir_matches_its_reference():
    result = run("sir", parameters={"beta": 0.38384, "gamma": 0.0714}, **CHILE)
    assert on_day(result, "I", 30) == approx(11_757.80, rel=1e-6)
    assert on_day(result, "S", 200) == approx(90_840.2, rel=1e-6)
    assert result.summary()["peak_size"]["value"] == approx(9_588_810, rel=1e-6)
    assert result.summary()["peak_date"]["value"] == day(59)


def test_sir_with_births_and_deaths_matches_its_reference():
    rates = {"beta": 0.37, "gamma": 0.07, "mu": 1.6e-5, "births": 3.02e-5, "fatality": 0.0292}
    result = run("sir", parameters=rates, **CHILE)
    expected = [173_094.7, 2_011_340.1, 16_478_918.8, 495_846.6]
    assert [on_day(result, name, 90) for name in "SIRD"] == approx(expected, rel=1e-6)


def test_seir_with_quarantine_matches_its_reference():
    steps = [{"from": day(76), "level": 0.7}, {"from": day(31), "level": 0.3}]
    result = run(parameters={"sigma": 0.25}, population=1e6, initial={"I": 100}, days=240, quarantine=steps)
    expected = [2571.72, 2821.84, 883.11, 55_706.8]
    assert [on_day(result, "I", number) for number in (30, 31, 75, 159)] == approx(expected, rel=1e-5)
    assert result.summary()["peak_date"]["value"] == day(159)
    assert on_day(result, "R", 240) == approx(699_946.1, rel=1e-6)


@pytest.mark.parametrize("infectious", [100, [25, 75]])
def test_groups_and_places_match_their_reference(infectious):
    multipliers = [
        {"from": day(41), "group": "A", "place": "outside", "value": 0.4},
        {"from": day(41), "group": "B", "value": 0.7},
    ]
    result = run(
        parameters={"beta": 0.2, "gamma": 1 / 7},
        population=None,
        initial={"I": infectious},
        days=300,
        mixing=two_groups((1e6, 3e6), multipliers=multipliers),
    )
    summary = result.summary()
    assert summary["r0"] == approx(2.1437, abs=5e-5)
    assert summary["peak_size"]["value"] == approx(282_884, rel=1e-5)
    assert summary["peak_date"]["value"] == day(154)
    assert [on_day(result, "R", 300, group) for group in "AB"] == approx([553_995, 2_337_945], rel=1e-6)


@given(
    removal=st.sampled_from([0.05, 0.3, 5, 116, 900]),
    growth=st.sampled_from([-0.04, 0, 0.03, 0.6, 40]),
    share=st.sampled_from([1e-9, 1e-3, 0.9]),
)
def test_sis_follows_its_closed_form_however_fast_its_rates(removal, growth, share):
    beta, t = removal + growth, np.arange(1, 121)
    rates = {"beta": beta, "gamma": removal - 0.01, "mu": 0.01}
    result = run("sis", parameters=rates, population=1e9, initial={"I": 1e9 * share}, days=120)
    elapsed = -np.expm1(-growth * t) / growth if growth else t
    assert result.series("I")[0] / 1e9 == approx(
        share / (np.exp(-growth * t) + beta * share * elapsed), rel=1e-5, abs=0
    )


def test_si_is_logistic():
    share = 1 / (1 + 99 * np.exp(-0.5 * np.arange(1, 101)))
    assert run("si").series("I")[0] == approx(1000 * share, rel=1e-6)


def test_an_epidemic_regrows_accurately_from_a_tiny_fraction_of_a_person():
    steps = [{"from": day(1), "level": 0}, {"from": day(201), "level": 1}]
    result = run("sir", population=1e9, days=300, quarantine=steps)
    assert on_day(result, "I", 300) == approx(10 * np.exp(-0.2 * 200 + 0.3 * 100), rel=1e-5)


def test_every_flow_together_agrees_with_scipy():
    beta, sigma, gamma, mu, births, fatality, waning = 0.6, 0.3, 0.15, 2e-4, 5e-4, 0.03, 0.01

    def slope(_, state, contact, doses):
        s, e, i, r, _, _ = state
        living = s + e + i + r
        infections = beta * contact * s * i / living
        return [
            births * living + waning * r - infections - mu * s - doses,
            infections - (sigma + mu) * e,
            sigma * e - (gamma + mu) * i,
            gamma * (1 - fatality) * i - (waning + mu) * r + doses,
            gamma * fatality * i,
            sigma * e,
        ]

    states, contacts = [np.array([899_950, 20, 30, 100_000, 0, 0.0])], []
    for number in range(1, 301):
        season = 1 + 0.3 * np.cos(2 * np.pi * (number - 190) / 365.25)
        contacts.append(season * (0.6 if number >= 50 else 1))
        drivers = (contacts[-1], 800 if number >= 100 else 0)
        states.append(solve_ivp(slope, (0, 1), states[-1], "DOP853", rtol=1e-11, args=drivers).y[:, -1])
    expected = np.array(states).T

    result = run(
        parameters={"beta": beta, "sigma": sigma, "gamma": gamma, "mu": mu, "births": births}
        | {"fatality": fatality, "waning": waning, "seasonality": 0.3, "peak_day": 190, "reporting": 0.4},
        population=1e6,
        initial={"E": 20, "I": 30, "R": 100_000},
        days=300,
        quarantine=[{"from": day(50), "level": 0.6}],
        vaccination=[{"from": day(100), "per_day": 1000, "efficacy": 0.8}],
    )
    for name, values in zip("SEIRD", expected, strict=False):
        assert result.series(name)[0] == approx(values[1:], rel=1e-6)
    assert result.series("new_cases")[0] == approx(0.4 * np.diff(expected[5]), rel=1e-6)
    assert result.series("new_deaths")[0] == approx(np.diff(expected[4]), rel=1e-6)
    r0 = beta / (gamma + mu) * sigma / (sigma + mu)
    assert result.series("rt")[0] == approx(
        r0 * np.array(contacts) * expected[0, 1:] / expected[:4, 1:].sum(0)
    )


def test_doses_run_out_of_people_at_the_right_moment():
    def slope(_, state, doses):
        s, i = state
        return [-0.5 * s * i / 1000 - doses, 0.5 * s * i / 1000 - 0.2 * i]

    def nobody_left(_, state, __):
        return state[0]

    nobody_left.terminal = True
    path = solve_ivp(slope, (0, 9), [990, 10], "DOP853", rtol=1e-12, args=(300,), events=nobody_left)
    result = run("sir", vaccination=[{"from": day(1), "per_day": 300}])
    assert on_day(result, "S", 4) == 0
    assert on_day(result, "I", 20) == approx(path.y[1, -1] * np.exp(-0.2 * (20 - path.t[-1])), rel=1e-6)


def test_spare_doses_go_to_those_who_lose_immunity():
    result = run("sir", parameters={"waning": 0.05}, vaccination=[{"from": day(1), "per_day": 300}])
    assert result.series("S")[0, 5:].max() == 0


def test_beds_follow_admissions_after_the_delay_and_for_the_stay():
    # With no transmission, onsets are 1000·σ·exp(−σt), and beds in use are their convolution with the stay.
    hospital = {"share": 0.1, "delay": 5, "stay": 8}
    result = run(parameters={"beta": 0, "sigma": 0.05}, initial={"E": 1000}, hospital=hospital, days=600)
    t = np.maximum(np.arange(1, 601) - 5, 0)
    expected = 100 * 0.05 * (np.exp(-0.05 * t) - np.exp(-t / 8)) / (1 / 8 - 0.05)
    assert result.series("hospital")[0] == approx(expected, rel=1e-3, abs=1e-12)


def test_the_latest_matching_multiplier_holds_and_the_last_listed_breaks_ties():
    def infectious(*multipliers):
        return run(mixing=two_groups(multipliers=list(multipliers))).series("I")

    overridden = infectious(
        {"from": day(20), "value": 0.9},
        {"from": day(10), "group": "A", "value": 0.1},
        {"from": day(10), "value": 0.5},
    )
    assert np.array_equal(
        overridden, infectious({"from": day(10), "value": 0.5}, {"from": day(20), "value": 0.9})
    )
    assert not np.allclose(overridden, infectious())


def test_care_that_varies_by_date_acts_like_a_quarantine():
    care = [{"from": day(15), "value": 0.3}]
    mixing = {"kind": "residence", "places": [{"name": "home"}]}
    mixing["groups"] = [{"name": "all", "population": 1000, "time": [1], "care": care}]
    assert run(mixing=mixing).series("I") == approx(
        run(quarantine=[{"from": day(15), "level": 0.3}]).series("I")
    )


def test_rt_with_groups_is_the_spectral_radius_of_the_next_generation_matrix():
    time = np.array([[0.7, 0.3, 0, 0], [0.5, 0.2, 0.3, 0]])
    risk, care, sizes = np.array([1, 3, 6, 9]), np.array([0.5, 1]), np.array([400, 600])
    mixing = {
        "kind": "residence",
        "places": [{"name": f"place {j}", "risk": int(b)} for j, b in enumerate(risk)],
        "groups": [
            {"name": name, "population": int(sizes[i]), "time": list(time[i]), "care": care[i]}
            for i, name in enumerate("AB")
        ],
    }
    result = run(mixing=mixing)
    susceptible = np.array([on_day(result, "S", 12, group) for group in "AB"])
    meeting = (time[:, :3] * risk[:3] / (sizes @ time[:, :3])) @ time[:, :3].T
    matrix = 0.5 / 0.2 * (care * susceptible)[:, None] * meeting
    assert on_day(result, "rt", 12) == approx(np.linalg.eigvals(matrix).real.max())


def test_multipliers_act_on_top_of_measured_mobility():
    mobility = [{"from": day(5), "value": 0.8}, {"from": day(20), "value": 0.4}]
    both = two_groups(mobility=mobility, multipliers=[{"from": day(10), "value": 0.5}])
    product = [{"from": day(n), "value": value} for n, value in ((5, 0.8), (10, 0.4), (20, 0.2))]
    assert run(mixing=both).series("I") == approx(run(mixing=two_groups(multipliers=product)).series("I"))
