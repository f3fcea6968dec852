"""Headline cards."""

from typing import NamedTuple

from dash import html


class Card(NamedTuple):
    title: str
    headline: str
    detail: str
    alarming: bool = False


def card(content: Card) -> html.Div:
    return html.Div(
        [html.H2(content.title), html.Strong(content.headline), html.P(content.detail)],
        className="card card-alarming" if content.alarming else "card",
    )
