"""The working scenario, which all pages share. It lives in the browser's tab and survives a reload."""

from functools import cache
from typing import Any

import dash
from dash import dcc, set_props

from brote import Scenario, load_scenario
from brote.cases import sources
from brote.examples import EXAMPLES, example_path
from brote.language import tr

SCENARIO = "scenario"
OPENED = "opened"  # the scenario as it was opened, which Reset goes back to
NAVIGATION = "navigation"


def stores() -> list[Any]:
    return [
        dcc.Store(SCENARIO, storage_type="session"),
        dcc.Store(OPENED, storage_type="session"),
        dcc.Location(id=NAVIGATION, refresh="callback-nav"),
    ]


@cache
def example(name: str) -> Scenario:
    return load_scenario(example_path(name))


def example_titles() -> dict[str, str]:
    return {name: tr(example(name).name) for name in EXAMPLES}


def working_scenario(stored: dict[str, Any] | None) -> Scenario:
    """From the SCENARIO store. Before anything is stored, the first example whose data is here."""
    if stored is not None:
        return load_scenario(stored)
    return next(each for each in map(example, EXAMPLES) if each.data and sources.available(each.data))


def open_in_explore(scenario: Scenario) -> None:
    """From inside a callback: makes this the working scenario, and shows it."""
    for store in (SCENARIO, OPENED):
        set_props(store, {"data": scenario.to_dict()})
    set_props(NAVIGATION, {"href": dash.get_relative_path("/")})
