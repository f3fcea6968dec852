"""Reproduction numbers and growth rates, from the next-generation matrix."""

import math

import numpy as np

from brote.arrays import Floats
from brote.model.tables import Model, infected_dynamics
from brote.scenario.schema import Scenario


def secondary_cases(scenario: Scenario) -> float:
    """Infections that one case causes under uniform mixing. Infinite if nobody stops being infectious."""
    new, leaving = infected_dynamics(scenario.disease, scenario.parameters)
    # Infection runs forward through the compartments, so V is triangular and may have a zero diagonal.
    entering, total = (new.sum(axis=1) > 0).astype(float), 0.0
    for position in range(len(leaving)):
        rate, infecting = leaving[position, position], new[:, position].sum()
        if entering[position] and rate:
            total += entering[position] * infecting / rate
            entering[position + 1 :] -= entering[position] * leaving[position + 1 :, position] / rate
        elif entering[position] and infecting:
            return math.inf
    return float(total)


def growth_rate(scenario: Scenario, mixing: float) -> float:
    """The rate a day at which infections grow when transmission is `mixing` times β."""
    new, leaving = infected_dynamics(scenario.disease, scenario.parameters)
    return float(np.linalg.eigvals(mixing * new - leaving).real.max())


def reproduction_number(scenario: Scenario, mixing: Floats) -> Floats:
    cases = secondary_cases(scenario)
    return cases * mixing if math.isfinite(cases) else np.where(mixing > 0, math.inf, 0.0)


def normal_mixing(scenario: Scenario, model: Model) -> Floats:
    """What multiplies β in normal times, with everyone susceptible."""
    sizes = np.array(scenario.group_sizes, dtype=float)
    return _spectral_radius(model.time[0], model.risk, model.care[0] * sizes, sizes)


def effective_mixing(model: Model, states: Floats, days: slice) -> Floats:
    """What multiplies β, as runs × days, given states as compartments × groups × runs × days."""
    susceptible, living = states[0, ..., days], states[: model.living, ..., days].sum(axis=0)
    contact = model.contact[days]
    if len(living) == 1:
        return contact * model.exposure[days, 0] * _ratio(susceptible[0], living[0])
    mixing = np.empty(living.shape[1:])
    for day, (period, care) in enumerate(zip(model.period[days], model.care[days], strict=True)):
        exposed = care * susceptible[..., day].T
        mixing[:, day] = _spectral_radius(model.time[period], model.risk, exposed, living[..., day].T)
    return contact * mixing


def _spectral_radius(time: Floats, risk: Floats, exposed: Floats, living: Floats) -> Floats:
    """The matrix of groups × groups shares its spectrum with a symmetric one of places × places."""
    weight = np.sqrt(_ratio(risk, living @ time))
    overlap = np.tensordot(exposed, time[:, :, None] * time[:, None, :], axes=1)
    matrix = overlap * weight[..., :, None] * weight[..., None, :]
    if len(risk) == 2:  # the usual home and outside, where LAPACK's overhead would be most of the time
        first, second = matrix[..., 0, 0], matrix[..., 1, 1]
        return np.asarray((first + second) / 2 + np.hypot((first - second) / 2, matrix[..., 0, 1]))
    return np.asarray(np.linalg.eigvalsh(matrix)[..., -1], dtype=float)


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.divide(top, bottom, out=np.zeros_like(bottom), where=bottom > 0)
