"""From a scenario to its result."""

import numpy as np

from brote import limits
from brote.arrays import Floats
from brote.engines import ode, stochastic
from brote.engines.threads import chunks, on_all_cores
from brote.errors import BroteError
from brote.model.tables import TALLIES, Model, build_model
from brote.results.result import Result
from brote.scenario.loading import ScenarioSource, load_scenario
from brote.scenario.schema import Scenario


def simulate(scenario: ScenarioSource) -> Result:
    """Runs a scenario with its engine. Raises BroteError at once if that would be too much work."""
    return simulate_within(load_scenario(scenario), effort=1)


def simulate_within(scenario: Scenario, effort: float) -> Result:
    """Runs a scenario, allowing it the share `effort` of the limits on computing time."""
    model = build_model(scenario)
    _check_size(scenario, model, effort)
    path = empty_output(model, runs=1)
    events = ode.solve(model, ode.TOLERANCE, path)
    deterministic = Result(scenario, model, path)
    if scenario.simulation.method == "ode":
        return deterministic
    if scenario.simulation.method == "gillespie":
        _check_events(scenario, events, effort)
    return Result(scenario, model, _sample(scenario, model, path), deterministic)


def empty_output(model: Model, runs: int) -> Floats:
    groups, compartments = model.initial.shape
    return np.empty((compartments + len(TALLIES), groups, runs, len(model.contact)))


def _sample(scenario: Scenario, model: Model, path: Floats) -> Floats:
    settings = scenario.simulation
    first_day = min(max(scenario.index_of(settings.random_from or scenario.start), 0), scenario.days)
    if first_day:
        model = model._replace(initial=path[: -len(TALLIES), :, 0, first_day - 1].T.copy())
    method, out = stochastic.METHODS.index(settings.method), empty_output(model, settings.runs)

    def fill(runs: tuple[int, int]) -> None:
        out[:, :, slice(*runs), :first_day] = path[..., :first_day]
        stochastic.sample(model, method, settings.seed, first_day, runs, out)

    on_all_cores(fill, chunks(settings.runs))
    return out


def _check_size(scenario: Scenario, model: Model, effort: float) -> None:
    method, groups = scenario.simulation.method, len(model.initial)
    runs = 1 if method == "ode" else scenario.simulation.runs
    if runs * scenario.days * groups > limits.MAX_STORED_DAYS:
        raise BroteError(
            f"Runs × days × groups is {runs * scenario.days * groups:,}, and the limit is "
            f"{limits.MAX_STORED_DAYS:,}. Use at most {limits.MAX_STORED_DAYS // (scenario.days * groups):,} "
            "runs, or fewer days."
        )
    steps = stochastic.count_steps(model, method == "sde") * groups * (1 if method == "gillespie" else runs)
    if steps > limits.MAX_STEPS * effort:
        raise BroteError(
            f"Rates this fast need about {steps:,.0f} time steps, and the limit is "
            f"{limits.MAX_STEPS * effort:,.0f}. Use fewer runs or days, or lower the rates or the noise."
        )


def _check_events(scenario: Scenario, events_a_run: float, effort: float) -> None:
    # Each event recomputes the rates of every group.
    allowed = limits.MAX_EXACT_EVENTS * effort / len(scenario.group_sizes)
    events = events_a_run * scenario.simulation.runs
    if events > allowed:
        fewer = f", or use at most {allowed // events_a_run:,.0f} runs" if events_a_run <= allowed else ""
        raise BroteError(
            f"The gillespie engine would need about {events:,.0f} exact events, and the limit is "
            f"{allowed:,.0f}. Choose the events engine, which gives the same results at any size{fewer}."
        )
