"""Read a file of cases."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from brote.cases.series import Cases
from brote.errors import BroteError


def read_cases(source: str | Path, region: str | Sequence[str] | None = None, **options: Any) -> Cases:
    table = pd.read_csv(source)
    regions = [region] if isinstance(region, str) else list(region or ())
    if "Country/Region" in table:
        rows = table[table["Country/Region"].isin(regions)].iloc[:, 4:]
        if rows.empty:
            raise BroteError("Name a region of this file.")
        dates = pd.to_datetime(rows.columns, format="%m/%d/%y").to_numpy().astype("datetime64[D]")
        return Cases(" + ".join(regions), dates, {"total_cases": rows.sum(min_count=1).to_numpy(float)})
    dates = pd.to_datetime(table["date"]).to_numpy().astype("datetime64[D]")
    names = [name for name in ("new_cases", "total_cases", "active", "removed", "deaths") if name in table]
    return Cases("", dates, {name: np.asarray(table[name], float) for name in names})
