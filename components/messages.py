"""Messages to the user. Their text is never read as markup."""

from collections.abc import Iterable
from typing import Literal

from dash import html


def message(lines: str | Iterable[str], tone: Literal["info", "warning", "error"] = "info") -> html.Div:
    paragraphs = [html.P(line) for line in ([lines] if isinstance(lines, str) else lines)]
    return html.Div(
        paragraphs, className=f"message message-{tone}", role="alert" if tone == "error" else "status"
    )
