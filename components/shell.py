"""What surrounds every page."""

from collections.abc import Iterable
from typing import Any

import dash_mantine_components as dmc
from dash import html

from brote.language import tr
from components import theme


def shell(links: Iterable[tuple[str, str]], page: Any, *hidden: Any) -> dmc.MantineProvider:
    navigation = [
        dmc.NavLink(label=tr(name), href=path, active="exact", className="nav-link") for name, path in links
    ]
    header = html.Header([html.Span("Brote", className="brand"), html.Nav(navigation)], className="top-bar")
    return dmc.MantineProvider(
        [header, html.Div(id="trouble"), html.Main(page), *hidden],
        theme=theme.MANTINE,
        forceColorScheme="light",
    )
