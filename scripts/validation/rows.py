"""A reference value beside Brote's own, and a table of them."""

from collections.abc import Callable, Iterator
from typing import NamedTuple


class Row(NamedTuple):
    what: str
    reference: str
    ours: str
    allowed: str = ""
    agrees: bool | None = None  # None where the figure is only shown


class Section(NamedTuple):
    title: str
    introduction: str
    rows: Callable[[], Iterator[Row]]


def within(what: str, reference: str, ours: float, gap: float) -> Row:
    agrees = abs(ours - _value(reference)) <= gap
    return Row(what, reference, _like(reference, ours), f"± {gap:.10f}".rstrip("0").rstrip("."), agrees)


def near(what: str, reference: str, ours: float, share: float) -> Row:
    agrees = abs(ours / _value(reference) - 1) <= share
    return Row(what, reference, _like(reference, ours), f"± {100 * share:g}%", agrees)


def same(what: str, reference: str, ours: float | str) -> Row:
    """Equal to the last digit that the reference gives."""
    written = ours if isinstance(ours, str) else _like(reference, ours)
    return Row(what, reference, written, "the same", written == reference)


def at_most(what: str, reference: str, ours: float) -> Row:
    return Row(what, reference, _like(reference, ours), "no more", ours <= _value(reference))


def shown(what: str, reference: str, ours: float | str) -> Row:
    return Row(what, reference, ours if isinstance(ours, str) else _like(reference, ours))


def table(rows: list[Row]) -> str:
    lines = ["| figure | reference | Brote | allowed | agrees |", "|---|--:|--:|---|---|"]
    for *cells, agrees in rows:
        lines.append(f"| {' | '.join(cells)} | {'' if agrees is None else 'yes' if agrees else '**no**'} |")
    return "\n".join(lines)


def _value(reference: str) -> float:
    return float(reference.replace(",", "").removesuffix("%")) / (100 if reference.endswith("%") else 1)


def _like(reference: str, value: float) -> str:
    """Written with the reference's digits."""
    digits, exponent, _ = reference.removesuffix("%").partition("e")
    decimals = len(digits.partition(".")[2])
    if exponent:
        return f"{value:.{decimals}e}".replace("e-0", "e-")
    return f"{value:,.{decimals}{'%' if reference.endswith('%') else 'f'}}"
