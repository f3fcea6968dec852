"""Cases as the tidy CSV that `brote read` prints."""

import csv
import io
from collections.abc import Iterable, Iterator

import numpy as np

from brote.cases.intervals import Floats
from brote.cases.series import COLUMNS, Cases


def tidy_csv(regions: Iterable[Cases]) -> Iterator[str]:
    """The header, then each region's rows."""
    yield ",".join(("date", "region", *COLUMNS)) + "\n"
    for cases in regions:
        dates = np.datetime_as_string(cases.dates).tolist()
        cells = zip(
            dates, [_as_text(cases.region)] * len(dates), *map(_figures, cases.columns.values()), strict=True
        )
        yield "".join([",".join(row) + "\n" for row in cells])


def _as_text(name: str) -> str:
    """Quoted as CSV needs, and never as something that a spreadsheet would run as a formula."""
    line = io.StringIO()
    csv.writer(line).writerow(["'" + name if name.startswith(("=", "+", "-", "@")) else name, ""])
    return line.getvalue().removesuffix(",\r\n")


def _figures(values: Floats) -> list[str]:
    unknown = np.isnan(values)
    if unknown.all():
        return [""] * len(values)
    known = np.where(unknown, 0, values)
    whole = known.astype(np.int64)
    texts = list(map(str, whole.tolist())) if np.array_equal(whole, known) else [f"{v:.12g}" for v in known]
    for row in np.flatnonzero(unknown).tolist():
        texts[row] = ""
    return texts
