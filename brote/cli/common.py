"""What several commands share."""

import json
from typing import Annotated, Any

import typer

ScenarioArgument = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A scenario's JSON file, or the name of an example.")
]


def print_json(document: Any) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))
