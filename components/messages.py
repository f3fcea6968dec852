"""Messages to the user. Their text is never read as markup."""

from collections.abc import Iterable, Sequence
from typing import Literal

from dash import html

Tone = Literal["info", "warning", "error"]


def message(lines: str | Iterable[str], tone: Tone = "info") -> html.Div:
    paragraphs = [html.P(line) for line in ([lines] if isinstance(lines, str) else lines)]
    return html.Div(
        paragraphs, className=f"message message-{tone}", role="alert" if tone == "error" else "status"
    )


def messages(errors: Sequence[str], warnings: Sequence[str] = (), news: Sequence[str] = ()) -> list[html.Div]:
    """One box for each tone that has something to say, the gravest first."""
    tones: dict[Tone, Sequence[str]] = {"error": errors, "warning": warnings, "info": news}
    return [message(dict.fromkeys(lines), tone) for tone, lines in tones.items() if lines]
