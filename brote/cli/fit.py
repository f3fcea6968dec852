"""`brote fit`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from brote.cases.series import Cases
from brote.cli.cases import reads_cases
from brote.cli.common import ScenarioArgument, print_json
from brote.files import replacing


@reads_cases
def fit(
    scenario: ScenarioArgument,
    cases: Cases,
    free: Annotated[
        str,
        typer.Option(help="What to fit, with commas: parameters, initial (the count) and steps (levels)."),
    ],
    method: Annotated[str | None, typer.Option(help="best: the single best fit.")] = None,
    likelihood: Annotated[str | None, typer.Option(help="negbin (the default) or poisson.")] = None,
    target: Annotated[
        str | None, typer.Option(help="What to follow, with commas: new_cases, new_deaths, active.")
    ] = None,
    every: Annotated[
        int | None, typer.Option(help="Days between fitted steps. Without it, the scenario's own dates.")
    ] = None,
    until: Annotated[str | None, typer.Option(help="The last date to fit, as 2020-03-21.")] = None,
    out: Annotated[Path | None, typer.Option(help="Write the fitted scenario to this JSON file.")] = None,
) -> None:
    """Fit a scenario to cases and print the estimates as JSON."""
    from brote.calibration import fitting
    from brote.engines.progress import compilation_progress
    from brote.scenario.loading import to_json

    with compilation_progress():
        found = fitting.fit(
            scenario,
            cases,
            free,
            method=method,
            likelihood=likelihood,
            target=target,
            every=every,
            until=until,
        )
    for warning in found.warnings:
        print(warning, file=sys.stderr)
    if out:
        with replacing(out) as draft:
            draft.write_text(to_json(found.scenario), encoding="utf-8")
    print_json(found.summary())


def register(app: typer.Typer) -> None:
    app.command()(fit)
