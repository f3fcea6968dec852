"""The largest file that Brote reads. Past these, it refuses before it spends time or memory."""

from brote.errors import BroteError

MEGABYTE = 1_000_000
MOST_BYTES = 100 * MEGABYTE
MOST_UNPACKED_BYTES = 200 * MEGABYTE
MOST_ROWS = 5_000_000
MOST_COLUMNS = 10_000
MOST_CELLS = 40_000_000
MOST_WORKBOOK_CELLS = 10_000_000
MOST_SERIES = 50_000

_MEND = "Keep only the regions, dates and columns that you need, and try again."


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise BroteError(f"The file is larger than the limit of {MOST_BYTES // MEGABYTE} MB. {_MEND}")


def check_unpacked_size(size: int) -> None:
    if size > MOST_UNPACKED_BYTES:
        limit = MOST_UNPACKED_BYTES // MEGABYTE
        raise BroteError(f"The file unpacks to more than the limit of {limit} MB. {_MEND}")


def check_shape(rows: int, columns: int, *, workbook: bool = False) -> None:
    for count, limit, what in (
        (rows, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (rows * columns, MOST_WORKBOOK_CELLS if workbook else MOST_CELLS, "cells"),
    ):
        if count > limit:
            raise BroteError(f"The table has more than the limit of {limit:,} {what}. {_MEND}")


def check_series(series: int, dates: int, measures: int = 1) -> None:
    if series > MOST_SERIES or series * dates * measures > MOST_CELLS:
        raise BroteError(
            f"The table holds {series:,} series over {dates:,} dates. The limit is {MOST_SERIES:,} series "
            f"and {MOST_CELLS:,} figures. {_MEND}"
        )
