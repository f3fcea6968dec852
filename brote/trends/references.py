"""A published series of the reproduction number, to compare estimates with."""

import csv
import datetime as dt
import io
import math
import re
from contextlib import suppress

import numpy as np

from brote.errors import BroteError
from brote.language import tr
from brote.trends.daily import Daily

MOST_BYTES = 2_000_000
LONGEST_DAYS = 20_000
_NAMES_OF_RT = re.compile(r"r|rt|r_t|re|mean|mean\(r\)|r.estimado|valor|value", re.IGNORECASE)


def read_reference(content: bytes) -> Daily:
    """From CSV with a header: the first column of dates, and the column named as Rt or else the next one."""
    if len(content) > MOST_BYTES:
        raise BroteError(tr("The file is over 2 MB. A reference series needs only a date and a value a day."))
    header, *rows = _table(content.decode("utf-8-sig", errors="replace")) or [[]]
    dated = next((at for at, cell in enumerate(rows[0] if rows else ()) if _date(cell)), len(header))
    named = next((at for at, name in enumerate(header) if _NAMES_OF_RT.fullmatch(name.strip())), dated + 1)
    series: dict[dt.date, float] = {}
    for line, row in enumerate(rows, start=2):
        if len(row) <= max(dated, named) or (value := _number(row[named])) is None:
            continue
        if not (day := _date(row[dated])) or day in series:
            raise BroteError(
                tr("Row {row} needs a date of its own, written as 2020-03-21 or 21/03/2020.", row=line)
            )
        series[day] = value
    if not series or (max(series) - min(series)).days > LONGEST_DAYS:
        raise BroteError(
            tr("No series was found. Use a CSV file with a header, a column of dates and a column named rt.")
        )
    start = min(series)
    values = np.full((max(series) - start).days + 1, np.nan)
    values[[(day - start).days for day in series]] = list(series.values())
    return Daily(start, values)


def _table(text: str) -> list[list[str]]:
    separator = max(",;\t", key=text.partition("\n")[0].count)
    try:
        return [row for row in csv.reader(io.StringIO(text, newline=""), delimiter=separator) if row]
    except csv.Error:
        return []


def _date(cell: str) -> dt.date | None:
    for pattern in ("%Y-%m-%d", "%d/%m/%Y", "%d-%m-%Y", "%d.%m.%Y"):
        with suppress(ValueError):
            return dt.datetime.strptime(cell.strip()[:10], pattern).date()
    return None


def _number(cell: str) -> float | None:
    with suppress(ValueError):
        value = float(cell.replace(",", "."))
        return value if math.isfinite(value) and abs(value) < 1e6 else None
    return None
