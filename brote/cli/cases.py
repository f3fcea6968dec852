"""`brote read`, `brote data`, and the options that every command that reads cases shares."""

import functools
import inspect
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

data_app = typer.Typer(help="List and download the catalogue's data sets.", no_args_is_help=True)
Region = Annotated[list[str] | None, typer.Option(help="A region to read. Repeat it to add regions up.")]


def reads_cases(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's `cases` parameter by the CASES argument and the reader's options."""

    @functools.wraps(command)
    def wrapper(cases: Path, region: list[str] | None, **arguments: Any) -> None:
        from brote.cases.reader import read_cases

        command(cases=read_cases(cases, region), **arguments)

    keyword = inspect.Parameter.KEYWORD_ONLY
    parameters = [
        p.replace(kind=keyword, annotation=Path if p.name == "cases" else p.annotation)
        for p in inspect.signature(command).parameters.values()
    ]
    parameters.append(inspect.Parameter("region", keyword, default=None, annotation=Region))
    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {p.name: p.annotation for p in parameters}
    return wrapper


@reads_cases
def read(cases: Any) -> None:
    """Read a file of cases and print it as a tidy table."""
    cases.to_frame().to_csv(sys.stdout, index=False)


@data_app.command("list")
def list_data() -> None:
    """Show the catalogue."""
    from brote.cases.catalogue import CATALOGUE

    print("\n".join(CATALOGUE))
