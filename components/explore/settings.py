"""The sidebar's controls for the disease, the population and the engine."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dash import html

from brote.calibration.unknowns import fittable
from brote.model.diseases import COMPARTMENTS, DISEASES
from brote.scenario.parameters import PARAMETERS, Hospital, Quantity, quantities
from brote.scenario.schema import Scenario
from components.explore.meanings import meaning
from components.explore.state import FORM, Choices

MAIN_RATES = ("beta", "gamma", "sigma", "mu")
ENGINES = {
    "ode": "Deterministic",
    "events": "Chance, fast",
    "gillespie": "Chance, event by event",
    "sde": "Noisy transmission",
    "dirichlet": "Drifting state (Dirichlet)",
}
LIKELIHOODS = {"negbin": "Widely (negative binomial)", "poisson": "By chance alone (Poisson)"}
SPACINGS = {
    "own": "On the steps' own dates",
    "7": "Every week",
    "14": "Every two weeks",
    "28": "Every four weeks",
}


def slider(field: str, quantity: Quantity, value: float) -> html.Div:
    return FORM.slider(field, quantity, value, meaning(field, value))


def pickers(scenario: Scenario, examples: dict[str, str]) -> Iterator[Any]:
    current = next((name for name, title in examples.items() if title == scenario.name), None)
    yield FORM.select("example", "Outbreak", examples, current, placeholder="Open an example")
    models = {name: f"{name.upper()}: {disease.summary}" for name, disease in DISEASES.items()}
    yield FORM.select("model", "Model", models, scenario.model)
    yield FORM.select("simulation.method", "Engine", ENGINES, scenario.simulation.method)


def main_rates(scenario: Scenario, _: Choices) -> Iterator[Any]:
    yield from (_parameter(scenario, name) for name in MAIN_RATES if name in scenario.disease.parameters)
    yield slider("parameters.noise", PARAMETERS["noise"], scenario.parameters.noise)


def other_rates(scenario: Scenario, _: Choices) -> Iterator[Any]:
    return (
        _parameter(scenario, name)
        for name in fittable(scenario)
        if name in PARAMETERS and name not in MAIN_RATES
    )


def _parameter(scenario: Scenario, name: str) -> html.Div:
    field, value = f"parameters.{name}", getattr(scenario.parameters, name)
    if name == "births" and value is None:
        return FORM.slider(
            field, PARAMETERS[name], scenario.parameters.mu, "Follows natural deaths until it is moved"
        )
    return slider(field, PARAMETERS[name], value)


def hospital(scenario: Scenario, _: Choices) -> Iterator[Any]:
    yield FORM.switch("hospital", "Count hospital beds", scenario.hospital is not None)
    if scenario.hospital:
        for name, quantity in quantities(Hospital).items():
            value = getattr(scenario.hospital, name)
            if name == "beds":
                yield FORM.number("hospital.beds", quantity.label, value)
            else:
                yield slider(f"hospital.{name}", quantity, value)


def population(scenario: Scenario, _: Choices) -> Iterator[Any]:
    yield FORM.text("name", "Name of this scenario", scenario.name)
    if len(scenario.group_sizes) == 1:
        yield FORM.number("population", "Population", scenario.group_sizes[0])
    for name in scenario.disease.compartments:
        if hasattr(scenario.initial, name):
            count = round(sum(scenario.initial_by_group(name)), 6)
            yield FORM.number(f"initial.{name}", f"{COMPARTMENTS[name]} at the start", count)
    yield FORM.date("start", "First day", scenario.start)
    yield FORM.date("today", "Today", scenario.today, "Divides the fitted past from the scenario")
    yield FORM.number("days", "Days in all", scenario.days)


def chance(scenario: Scenario, _: Choices) -> Iterator[Any]:
    settings = scenario.simulation
    if settings.method == "ode":
        return
    yield FORM.number("simulation.runs", "Runs", settings.runs, "More runs give steadier bands")
    yield FORM.date(
        "simulation.random_from", "Chance acts from", settings.random_from, "Empty means the first day"
    )
    yield FORM.number("simulation.seed", "Seed", settings.seed, "The same seed gives the same runs")
    if settings.method == "dirichlet":
        value = scenario.parameters.concentration or sum(scenario.group_sizes)
        yield slider(
            "parameters.concentration", replace(PARAMETERS["concentration"], usual_most=2 * value), value
        )


def fitting(scenario: Scenario, choices: Choices) -> Iterator[Any]:
    if not scenario.data:
        return
    names = {name: f"{each.label} {each.symbol}".strip() for name, each in PARAMETERS.items()}
    names |= {"initial": "Infected at the start", "steps": "Quarantine levels"}
    options = {name: names[name] for name in fittable(scenario)}
    yield FORM.checks(
        "free", "“Fit to data” may change", options, [name for name in choices.free if name in options]
    )
    yield FORM.select("every", "Levels change", SPACINGS, str(choices.every or "own"))
    yield FORM.select("likelihood", "Reports scatter", LIKELIHOODS, choices.likelihood)
