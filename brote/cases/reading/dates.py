"""From a column of dates, weeks or day numbers to calendar days."""

import calendar
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd
from epiweeks import Week

from brote.cases.intervals import Dates
from brote.cases.reading import words
from brote.cases.reading.findings import Findings, UnclearError
from brote.cases.reading.spellings import Spelling, full_year, spell, without_time
from brote.cases.reference import Cadence, Reading
from brote.cases.wording import quoted
from brote.errors import BroteError
from brote.language import mark, tr

NO_DATE = np.datetime64("NaT", "D")
STAND_IN_FIRST_DAY = date(2020, 1, 1)
_ORDERS = {"dmy": mark("day first"), "mdy": mark("month first"), "ymd": mark("year first")}
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_MOST_DISTINCT_DATES = 60_000

Spellings = list[Spelling | None]


@dataclass(frozen=True)
class Calendar:
    """A date for each text, NaT where there is none. Numbered weeks and months get their last day."""

    dates: Dates
    cadence: Cadence | None = None
    by_last_day: bool = False


@dataclass(frozen=True)
class DateReader:
    name: str
    reading: Reading
    findings: Findings
    context: str = ""
    """Titles, which may give the year."""
    witnesses: Sequence[str] = ()
    """Dates from other columns, which may show whether the day comes first."""

    def read(self, texts: Sequence[str]) -> Calendar:
        """`texts` come in the file's order, which shows where a missing year turns."""
        index, distinct = pd.factorize(np.array([without_time(text) for text in texts], dtype=object))
        if len(distinct) > _MOST_DISTINCT_DATES:
            raise BroteError(
                tr("The column {name} has too many different values to be dates.", name=quoted(self.name))
            )
        found = self._calendar([self._interpret(spell(text)) for text in distinct], list(distinct))
        in_range = (found.dates >= np.datetime64("1800")) & (found.dates < np.datetime64("2200"))
        return Calendar(np.where(in_range, found.dates, NO_DATE)[index], found.cadence, found.by_last_day)

    def _interpret(self, spelling: Spelling | None) -> Spelling | None:
        """A bare number is a week, a spreadsheet's date, a time stamp or a day, by size and column."""
        if spelling is None or spelling.kind != "number":
            return spelling
        (number,) = spelling.numbers
        if 180_001 <= number <= 219_953:
            return Spelling("year_and", divmod(number, 100))
        if 1_011_900 <= number <= 31_122_199:
            return Spelling("unordered", (number // 1_000_000, number // 10_000 % 100, number % 10_000))
        if number >= 10**8:
            since_1970 = number // (86_400_000 if number >= 10**11 else 86_400)
            day = date(1970, 1, 1) + timedelta(since_1970)
        elif 20_000 <= number <= 80_000:
            day = _SPREADSHEET_EPOCH + timedelta(number)
        else:
            return Spelling("week", (0, number)) if self._names_weeks else Spelling("day", (number,))
        return Spelling("date", day.timetuple()[:3])

    @property
    def _names_weeks(self) -> bool:
        return words.has(words.WEEK, self.name)

    def _calendar(self, spellings: Spellings, texts: list[str]) -> Calendar:
        kinds = Counter(spelling.kind for spelling in spellings if spelling)
        kinds["date"] += kinds.pop("unordered", 0)
        kind = kinds.most_common(1)[0][0]
        parts = [s.numbers if s and s.kind == kind else None for s in spellings]
        if kind == "day":
            return self._numbered_days(parts)
        if kind in ("week", "month", "year_and"):
            weekly = self._names_weeks or self.reading.week_system or any(p and p[1] > 12 for p in parts)
            if kind == "week" or (kind == "year_and" and weekly):
                return self._weeks(parts, texts)
            ends = [_date(p[0], p[1], _month_length(*p)) if p else NO_DATE for p in parts]
            return Calendar(np.array(ends), "monthly", by_last_day=True)
        dates = self._without_year(kind, parts, texts) if kind != "date" else self._ordered(spellings, texts)
        ranges = any(spelling and spelling.is_range for spelling in spellings)
        if ranges and _regularity(dates, (1,)) > 0.5:
            raise BroteError(
                tr(
                    "The periods in {name} overlap, so these are rolling sums, not counts. Use the file "
                    "of daily or weekly counts.",
                    name=quoted(self.name),
                )
            )
        return Calendar(dates, by_last_day=ranges)

    def _numbered_days(self, parts: list[tuple[int, ...] | None]) -> Calendar:
        first_day = self.reading.first_day or STAND_IN_FIRST_DAY
        sentence = tr(
            "The file numbers its days and gives no dates. Day 1 is taken as {first_day}.",
            first_day=first_day,
        )
        self.findings.say(sentence, "first_day", first_day, doubtful=not self.reading.first_day)
        return Calendar(np.array([np.datetime64(first_day) + p[0] - 1 if p else NO_DATE for p in parts]))

    def _first_year(self, example: str) -> int:
        if self.reading.first_day:
            return self.reading.first_day.year
        years = set(re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", f"{self.name} {self.context}"))
        if len(years) != 1:
            raise UnclearError(
                tr(
                    "Dates such as {example} have no year. Give the date of the first one.",
                    example=quoted(example),
                ),
                "first_day",
            )
        self.findings.doubt(
            tr("The dates have no year, so {years} is taken from the title.", years=min(years)), "first_day"
        )
        return int(min(years))

    def _years(self, positions: list[int | None], turn: int, texts: list[str]) -> list[int]:
        """A year for each month or week, which moves on wherever they jump back by more than `turn`."""
        year, before, years = 0, None, []
        for position in positions:
            if position is not None:
                if before is not None and abs(position - before) > turn:
                    year += 1 if position < before else -1
                before = position
            years.append(year)
        example = next((text for text, at in zip(texts, positions, strict=True) if at is not None), texts[0])
        first = self._first_year(example) - min(years)
        return [first + year for year in years]

    def _without_year(self, kind: str, parts: list[tuple[int, ...] | None], texts: list[str]) -> Dates:
        if kind == "two":
            in_leap_year = [Spelling("unordered", (*p, 2020)) if p else None for p in parts]
            parts = [d and (d.month, d.day) for d in self._ordered(in_leap_year, texts).tolist()]
        known = [p for p in parts if p]
        if len({month for month, _ in known}) == len(known) > 2 and len({day for _, day in known}) <= 2:
            raise BroteError(
                tr(
                    "Dates such as {text} could be days or months. Add a four-digit year.",
                    text=quoted(texts[0]),
                )
            )
        years = self._years([p[0] if p else None for p in parts], 6, texts)
        return np.array([_date(year, *p) if p else NO_DATE for year, p in zip(years, parts, strict=True)])

    def _weeks(self, parts: list[tuple[int, ...] | None], texts: list[str]) -> Calendar:
        if not any(p and p[0] for p in parts):
            years = self._years([p[1] if p else None for p in parts], 26, texts)
            parts = [(year, p[1]) if p else None for year, p in zip(years, parts, strict=True)]
        ends = {system: np.array([_week_end(p, system) for p in parts]) for system in ("iso", "cdc")}
        marked_iso = words.has(words.MONDAY_WEEK, self.name) or any(
            re.search(r"\d-?[WS]\d|KW", text, re.IGNORECASE) for text in texts
        )
        # Only one system may have a week 53 in a given year, or need one that the file lacks.
        likeliest = min(
            ("iso", "cdc") if marked_iso else ("cdc", "iso"),
            key=lambda name: (np.isnat(ends[name]).sum(), -_regularity(ends[name], (7,))),
        )
        system = self.reading.week_system or likeliest
        sentence = (
            tr("Numbered weeks are taken to run from Monday to Sunday (ISO).")
            if system == "iso"
            else tr("Numbered weeks are taken to run from Sunday to Saturday (epidemiological weeks).")
        )
        self.findings.say(sentence, "week_system", system)
        return Calendar(ends[system], "weekly", by_last_day=True)

    def _ordered(self, spellings: Spellings, texts: list[str]) -> Dates:
        unordered = [i for i, spelling in enumerate(spellings) if spelling and spelling.kind == "unordered"]
        by_order = {order: np.array([_in_order(s, order) for s in spellings]) for order in _ORDERS}
        if not unordered:
            return by_order["dmy"]
        order = self.reading.date_order or self._choose_order(by_order, unordered, texts)
        example, day = quoted(texts[unordered[0]]), by_order[order][unordered[0]]
        self.findings.say(
            tr(
                "Dates are written {order}: {example} is {day}.",
                order=tr(_ORDERS[order]),
                example=example,
                day=day,
            ),
            "date_order",
            order,
        )
        return self._unswapped(by_order[order], spellings)

    def _choose_order(self, by_order: dict[str, Dates], unordered: list[int], texts: list[str]) -> str:
        failures = {order: np.isnat(dates[unordered]) for order, dates in by_order.items()}
        regular = {order: _regularity(dates, (1, 7)) for order, dates in by_order.items()}
        if not failures["ymd"].any() and regular["ymd"] > max(regular["dmy"], regular["mdy"]) + 0.5:
            return "ymd"
        only_dmy, only_mdy = failures["mdy"] & ~failures["dmy"], failures["dmy"] & ~failures["mdy"]
        if only_dmy.any() and only_mdy.any():
            first, second = (quoted(texts[unordered[only.argmax()]]) for only in (only_dmy, only_mdy))
            raise BroteError(
                tr(
                    "The dates mix two orders: {first} has the day first and {second} the month. Write "
                    "them all in one way.",
                    first=first,
                    second=second,
                )
            )
        if only_dmy.any() or only_mdy.any():
            return "dmy" if only_dmy.any() else "mdy"
        seen = [s.numbers for s in map(spell, self.witnesses) if s and s.kind == "unordered"]
        shown = {"dmy" if a > 12 else "mdy" for a, b, _ in seen if (a > 12) != (b > 12)}
        differing = [i for i in unordered if str(by_order["dmy"][i]) != str(by_order["mdy"][i])]
        if len(shown) == 1 or not differing:
            return min(shown or {"dmy"})
        best, other = sorted(("dmy", "mdy"), key=lambda order: -regular[order])
        could_be_monthly = all(day.day == 1 for day in by_order[other].tolist() if day)
        if regular[best] >= 0.6 and regular[other] < 0.3 and not could_be_monthly:
            self.findings.doubt(
                tr(
                    "No date shows whether the day or the month comes first. They are read {order}, "
                    "which makes them follow one another.",
                    order=tr(_ORDERS[best]),
                ),
                "date_order",
            )
            return best
        at = differing[0]
        day_first, month_first = by_order["dmy"][at], by_order["mdy"][at]
        raise UnclearError(
            tr(
                "The date {text} could be {day_first} (day first) or {month_first} (month first), "
                "and no other date settles it. Choose the order.",
                text=quoted(texts[at]),
                day_first=day_first,
                month_first=month_first,
            ),
            "date_order",
            ("dmy", "mdy"),
        )

    def _unswapped(self, dates: Dates, spellings: Spellings) -> Dates:
        """A spreadsheet in another language converts days 1 to 12 the wrong way round and leaves the rest."""
        converted = {i: s.numbers for i, s in enumerate(spellings) if s and s.kind == "date"}
        if not converted or any(day > 12 for _, _, day in converted.values()):
            return dates
        swapped = dates.copy()
        swapped[list(converted)] = [_date(year, day, month) for year, month, day in converted.values()]
        if _regularity(swapped, (1, 7)) < _regularity(dates, (1, 7)) + 0.15:
            return dates
        self.findings.doubt(
            tr(
                "A spreadsheet seems to have swapped day and month wherever the day is 12 or less. "
                "They are swapped back, which makes the dates follow one another."
            )
        )
        return swapped


def _date(year: int, month: int, day: int) -> np.datetime64:
    try:
        return np.datetime64(date(year, month, day))
    except ValueError:
        return NO_DATE


def _month_length(year: int, month: int) -> int:
    return calendar.monthrange(year, month)[1] if 1 <= month <= 12 else 0


def _in_order(spelling: Spelling | None, order: str) -> np.datetime64:
    if spelling is None or spelling.kind not in ("date", "unordered"):
        return NO_DATE
    part = dict(zip("ymd" if spelling.kind == "date" else order, spelling.numbers, strict=True))
    return _date(full_year(part["y"]), part["m"], part["d"])


def _week_end(year_and_week: tuple[int, ...] | None, system: str) -> np.datetime64:
    if year_and_week is None:
        return NO_DATE
    try:
        return np.datetime64(Week(year_and_week[0], year_and_week[1], system).enddate())
    except (ValueError, OverflowError):
        return NO_DATE


def _regularity(dates: Dates, usual_steps: tuple[int, ...]) -> float:
    steps = np.diff(np.unique(dates[~np.isnat(dates)])).astype(int)
    return float(np.isin(steps, usual_steps).mean()) if len(steps) else 0.0
