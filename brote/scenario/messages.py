"""Turns pydantic's errors into sentences that name the field and what it allows."""

import difflib
from collections.abc import Iterator
from typing import Any, get_args

from annotated_types import Ge, GroupedMetadata, Le
from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from brote.errors import BroteError

MOST_REPORTED = 5
ADVICE_WHEN_TOO_LARGE = {
    "days": "Shorten the horizon.",
    "simulation.runs": "Use fewer runs: 1,000 are enough for steady bands.",
    "mixing.groups": "Merge similar groups.",
    "mixing.places": "Merge similar places.",
}
EXPECTED = {
    "float": "a number",
    "finite": "a finite number",
    "int": "a whole number",
    "string": "text",
    "tuple": "a list",
    "model": "an object with named fields",
}

Location = tuple[int | str, ...]


def explain(error: ValidationError, root: type[BaseModel]) -> BroteError:
    return BroteError(" ".join(_sentence(problem, root) for problem in error.errors()[:MOST_REPORTED]))


def _sentence(problem: ErrorDetails, root: type[BaseModel]) -> str:
    location = tuple(part for part in problem["loc"] if not str(part).startswith("["))
    field = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in location).lstrip(".")
    kind, context, got = problem["type"], problem.get("ctx", {}), f"(got {problem['input']!r:.40})"
    advice = ADVICE_WHEN_TOO_LARGE.get(field, "") if kind in ("less_than_equal", "too_long") else ""
    allowed = _allowed_range(root, location)

    if kind == "value_error":
        text = str(context["error"])
        return (f"{field}{' ' if text.startswith('must') else ': '}{text}." if field else f"{text}.").strip()
    if kind == "missing":
        return f"{field} is missing" + (f": give a number {allowed}." if allowed else ".")
    if kind == "extra_forbidden":
        known = list(_fields(_declaration(root, location[:-1])))
        close = difflib.get_close_matches(str(location[-1]), known, n=1)
        hint = f"Did you mean {close[0]}?" if close else f"The fields here are {', '.join(known)}."
        return f"{field} is not a known field. {hint}"
    if field == "version":
        return f"version must be 1 {got}. A file from a later Brote needs that release to open."
    if kind == "literal_error":
        return f"{field} must be {context['expected']} {got}."
    if kind in ("too_long", "string_too_long"):
        unit = "entries" if kind == "too_long" else "characters"
        return f"{field} can have at most {context['max_length']:,} {unit}. {advice}".strip()
    if kind == "string_too_short":
        return f"{field} cannot be empty."
    if kind in ("greater_than_equal", "less_than_equal") and allowed:
        return f"{field} must be {allowed} {got}. {advice}".strip()
    if expected := EXPECTED.get(kind.split("_")[0]):
        return f"{field or 'A scenario'} must be {f'{expected} {allowed}'.strip()} {got}."
    return f"{field}: {problem['msg']} {got}."


def _unwrap(declaration: Any) -> Iterator[Any]:
    """Every type and constraint inside a declaration, through unions, lists and annotations."""
    yield declaration
    if isinstance(declaration, FieldInfo):
        inside = [declaration.annotation, *declaration.metadata]
    else:
        inside = list(declaration if isinstance(declaration, GroupedMetadata) else get_args(declaration))
    for each in inside:
        yield from _unwrap(each)


def _fields(declaration: Any) -> dict[str, FieldInfo]:
    parts = [each for each in _unwrap(declaration) if isinstance(each, type) and issubclass(each, BaseModel)]
    return {field.alias or name: field for part in parts for name, field in part.model_fields.items()}


def _declaration(root: type[BaseModel], location: Location) -> Any:
    declaration: Any = root
    for name in location:
        if isinstance(name, str):
            declaration = _fields(declaration).get(name)
    return declaration


def _allowed_range(root: type[BaseModel], location: Location) -> str:
    constraints = list(_unwrap(_declaration(root, location)))
    least = [each.ge for each in constraints if isinstance(each, Ge)]
    most = [each.le for each in constraints if isinstance(each, Le)]
    return f"from {least[0]:,} to {most[0]:,}" if least and most else ""
