"""The frame of the Explore page, and the small parts that fill it."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import dash_mantine_components as dmc
from dash import html

from brote.scenario.schema import Scenario
from components import charts
from components.explore import measures, settings
from components.explore.chart import VIEWS
from components.explore.state import FORM, Choices

STRIP_HEIGHT = 104
SECTIONS: dict[str, tuple[str, Callable[[Scenario, Choices], Iterator[Any]]]] = {
    "rates": ("Disease", settings.main_rates),
    "quarantine": ("Quarantine", measures.quarantine),
    "places": ("Time at home and outside", measures.places),
    "vaccination": ("Vaccination", measures.vaccination),
    "hospital": ("Hospital", settings.hospital),
    "more": ("More about the disease", settings.other_rates),
    "population": ("Population and dates", settings.population),
    "chance": ("Chance", settings.chance),
    "fitting": ("What to fit", settings.fitting),
}


def slot(name: str) -> str:
    return f"explore-{name}"


def frame() -> html.Div:
    sections = [
        dmc.AccordionItem(
            [dmc.AccordionControl(title), dmc.AccordionPanel(html.Div(id=slot(name), className="section"))],
            value=name,
        )
        for name, (title, _) in SECTIONS.items()
    ]
    sidebar = [
        html.Div(id=slot("pickers"), className="pickers"),
        dmc.Accordion(sections, multiple=True, value=["rates", "quarantine"], transitionDuration=0),
    ]
    actions = [
        FORM.button("undo", "Undo"),
        FORM.button("reset", "Reset"),
        FORM.button("fit", "Fit to data", "filled"),
    ]
    stage = [
        html.Div([html.Div(id=slot("title")), html.Div(actions, className="actions")], className="title-row"),
        html.Div(id=slot("message")),
        html.Div(id=slot("cards"), className="cards"),
        html.Div(
            [
                html.Div(id=slot("toolbar"), className="toolbar"),
                charts.graph(slot("chart"), className="main-chart"),
                charts.graph(slot("strip"), tools=False, style={"height": STRIP_HEIGHT}),
                html.Div(id=slot("key"), className="key"),
            ],
            className="panel chart-panel",
        ),
        html.P(id=slot("credit"), className="credit"),
    ]
    figures = html.Details(
        [html.Summary("All the figures"), html.Div(id=slot("figures"))], className="panel figures"
    )
    return html.Div(
        [
            html.Aside(sidebar, className="sidebar"),
            html.Div([html.Div(stage, className="stage"), figures], className="content"),
        ],
        className="with-sidebar",
    )


def title(scenario: Scenario) -> list[Any]:
    return [html.H1(scenario.name or "Untitled scenario"), html.P(scenario.description, className="lead")]


def toolbar(scenario: Scenario, choices: Choices) -> list[Any]:
    views = {name: VIEWS[name][0] for name in offered_views(scenario)}
    scale = FORM.tabs(
        "scale", "Scale", {"linear": "Linear", "log": "Log"}, "log" if choices.log else "linear"
    )
    return [FORM.tabs("view", "What the chart shows", views, choices.view), scale]


def offered_views(scenario: Scenario) -> list[str]:
    lacking = {"hospital": not scenario.hospital, "deaths": "D" not in scenario.disease.compartments}
    return [name for name in VIEWS if not lacking.get(name)]


def figures(rows: Iterable[tuple[str, str]], runs: int) -> list[Any]:
    table = html.Dl([cell for label, value in rows for cell in (html.Dt(label), html.Dd(value))])
    spread = (
        "Each figure is the middle run's, and the range in brackets holds 95% of runs." if runs > 1 else ""
    )
    return [table, html.P(spread, className="note")]
