"""Telling layouts apart, and bringing each to records."""

import re
from dataclasses import replace

import numpy as np

from brote.cases.intervals import Dates, Flags
from brote.cases.reading import words
from brote.cases.reading.dates import DateReader
from brote.cases.reading.dittos import with_dittos
from brote.cases.reading.findings import Findings, UnclearError
from brote.cases.reading.line_lists import is_identifier, is_line_list, line_list_records
from brote.cases.reading.records import Records, Variable, combine, first_of_each
from brote.cases.reading.spellings import is_date
from brote.cases.reading.table import Column, Table, position_of
from brote.cases.reading.timeline import (
    Timeline,
    check_overlong_rows,
    check_undated_rows,
    date_columns,
    find_timeline,
    read_dates,
)
from brote.cases.reading.unpivot import regions_across
from brote.cases.reference import Reading
from brote.cases.wording import listed_in_quotes, quoted
from brote.errors import BroteError
from brote.language import mark, tr

_MOST_FILTER_VALUES = 60
_NOT_CASES = {"deaths": mark("deaths"), "recovered": mark("recoveries"), "active": mark("active cases")}


def arrange(table: Table, reading: Reading, findings: Findings) -> Records:
    across = _date_headings(table)
    table = _filtered(table if across else with_dittos(table, findings), reading, findings)
    wide = len(across) >= 3 or (len(across) > 0 and not date_columns(table))
    if reading.layout == "dates_across" or (wide and not reading.layout and not reading.date_column):
        return _measures_from_rows(_dates_across(table, across, reading, findings), findings)
    timeline = find_timeline(table, reading.date_column, findings)
    if timeline is None:
        raise UnclearError(
            tr(
                "The file holds no cases over time: no dates, weeks or day numbers were found in {names}.",
                names=listed_in_quotes(table.names),
            ),
            "date_column",
        )
    if reading.layout == "line_list" or (
        not reading.layout and not reading.column and is_line_list(table, timeline)
    ):
        return line_list_records(table, timeline, reading, findings)
    records = _long(table, timeline, reading, findings)
    repeats_explained = any(map(_names_measures, records.labels))
    stacked = regions_across(records, table, reading, findings, repeats_explained=repeats_explained)
    return _measures_from_rows(stacked or records, findings)


def _filtered(table: Table, reading: Reading, findings: Findings) -> Table:
    for column in table.columns[:100]:
        is_label = (
            column.kind == "text" or words.has(words.AGE, column.name) or words.has(words.SEX, column.name)
        )
        if is_label and 1 < len(column.distinct) <= _MOST_FILTER_VALUES:
            findings.filters[column.name] = tuple(label for label in column.labels()[1] if label)
    kept = np.ones(len(table.codes), dtype=bool)
    for name in dict.fromkeys(name for name, _ in reading.where):
        column, wanted = table.column(name, "where"), [value for key, value in reading.where if key == name]
        index, labels = column.labels()
        kept &= np.isin(index, [position_of(value, tuple(labels), "where") for value in wanted])
        findings.say(
            tr(
                "Only rows whose {name} is among {wanted} count.",
                name=quoted(column.name),
                wanted=listed_in_quotes(wanted),
            ),
            "where",
        )
    if not kept.any():
        raise UnclearError(tr("No row has all of the chosen values. Choose fewer."), "where")
    return table.only(kept)


def _date_headings(table: Table) -> list[int]:
    dated = [i for i, name in enumerate(table.names) if is_date(name)]
    numbered = [i for i, name in enumerate(table.names) if re.fullmatch("[0-9]{1,6}", name)]
    steps = np.diff([int(table.names[i]) for i in numbered])
    are_years = all(1800 < int(table.names[i]) < 2200 for i in numbered)
    counting = len(numbered) >= 4 and np.isin(steps, (1, 7)).mean() >= 0.9 and not are_years
    return numbered if counting and len(numbered) > len(dated) and not date_columns(table) else dated


def _dates_across(table: Table, across: list[int], reading: Reading, findings: Findings) -> Records:
    if not across:
        raise UnclearError(tr("The header holds no dates, so the dates are not columns."), "layout")
    context = " ".join((table.names[0], *table.titles))
    name = "week" if words.has(words.WEEK, context) else ""
    calendar = DateReader(name, reading, findings, context).read([table.names[i] for i in across])
    unread = [table.names[i] for i, day in zip(across, calendar.dates, strict=True) if np.isnat(day)]
    between = set(range(across[0], across[-1])).difference(across)
    unread += [table.names[i] for i in sorted(between) if re.match(r"\d", table.names[i])]
    if unread:
        raise BroteError(
            tr(
                "The header has {unread} where a date should be. Correct it or remove it.",
                unread=quoted(unread[0]),
            )
        )
    table = table.only(_rows_with_figures(table, across))
    check_overlong_rows(table, np.ones(len(table.codes), dtype=bool))
    findings.say(tr("Each date has its own column."), "layout", "dates_across")
    others = [table.columns[i] for i in sorted(set(range(len(table.names))).difference(across))]
    cells = Column("figures", table.codes[:, across], table.texts)
    return Records(
        calendar.dates[None, :],
        [Variable(cells.name, _meaning_from_titles(table, findings), cells)],
        [column for column in others if column.kind == "text" or _is_numeric_label(column)],
        table.row_numbers,
        population=_population(others),
        cadence=calendar.cadence,
        by_last_day=calendar.by_last_day,
    )


def _rows_with_figures(table: Table, across: list[int]) -> Flags:
    """Footnotes have none, though one with commas in it may spill words under the first dates."""
    filled = np.count_nonzero(table.codes[:, across], axis=1)
    kept = filled > 0
    for row in np.flatnonzero(kept & (filled < 10))[-100:]:
        kept[row] = Column("", table.codes[row, across], table.texts).kind != "text"
    if not kept.any():
        raise BroteError(tr("The file holds no cases: there are no figures under its dates."))
    return np.asarray(kept)


def _meaning_from_titles(table: Table, findings: Findings) -> words.Meaning:
    """Figures with no name of their own may be named by a title, the sheet or the file."""
    for title in (table.names[0], *table.titles):
        meaning = words.meaning_of(title)
        names_both = re.search(r"\b(and|y|e|et|und)\b", words.fold(title)) and words.has(words.CASES, title)
        if meaning.quantity in _NOT_CASES and not names_both:
            findings.doubt(
                tr(
                    "Going by {title}, the figures are not new or total cases but {not_case}.",
                    title=quoted(title),
                    not_case=tr(_NOT_CASES[meaning.quantity]),
                ),
                "measure",
            )
            return words.Meaning(meaning.quantity, strength=words.BARE)
        if meaning.quantity == "cases" and meaning.strength == words.NAMED:
            return words.Meaning("cases", strength=words.LIKELY)
    return words.Meaning("cases", strength=words.UNNAMED)


def _long(table: Table, timeline: Timeline, reading: Reading, findings: Findings) -> Records:
    calendar = read_dates(timeline.column, table, reading, findings)
    dated = ~np.isnat(calendar.dates)
    check_undated_rows(table, timeline.column, calendar.dates, findings)
    check_overlong_rows(table, dated)
    names = [part.name for part in timeline.parts]
    findings.say(
        tr("Dates come from {names}.", names=listed_in_quotes(names)), "date_column", timeline.column.name
    )
    findings.guesses["layout"] = "long"
    table, dates = table.only(dated), calendar.dates[dated]
    other_dates = [column for column in date_columns(table) if column.name not in names]
    others = [column for column in table.columns if column.name not in names and column not in other_dates]
    identifiers = [column for column in others if is_identifier(column, dates)]
    others = [column for column in others if column not in identifiers and not _is_row_number(column, table)]
    return Records(
        dates[:, None],
        [
            _variable(column, table, findings)
            for column in others
            if column.kind != "text" or _is_named(column, reading)
        ],
        [column for column in others if column.kind == "text" or _is_numeric_label(column)],
        table.row_numbers,
        timeline.column.name,
        _population(others),
        itemised=any(_is_another_event(column, dates) for column in other_dates)
        or _are_people(identifiers, others),
        cadence=calendar.cadence,
        by_last_day=calendar.by_last_day,
    )


def _is_row_number(column: Column, table: Table) -> bool:
    """As data frames write them: a first column without a name that counts up."""
    if not re.fullmatch(r"#1|unnamed: 0|index", column.name, re.IGNORECASE):
        return False
    numbers = [int(text) for text in table.texts[column.codes[:50]] if re.fullmatch("[0-9]{1,9}", text)]
    return len(numbers) > 1 and bool(np.all(np.diff(numbers) == 1))


def _is_named(column: Column, reading: Reading) -> bool:
    return words.fold(column.name) == words.fold(reading.column or "")


def _variable(column: Column, table: Table, findings: Findings) -> Variable:
    meaning = words.meaning_of(column.name)
    alone = sum(other.kind == "number" for other in table.columns[:50]) == 1
    if alone and column.kind == "number" and meaning.quantity == "cases" and meaning.strength <= words.BARE:
        titled = _meaning_from_titles(table, findings)
        meaning = replace(meaning, quantity=titled.quantity, strength=max(meaning.strength, titled.strength))
    return Variable(column.name, _as_compartment(column, table) or meaning, column)


def _as_compartment(column: Column, table: Table) -> words.Meaning | None:
    """Beside the susceptible, "infected" or I is a stock and R the removed."""
    if not any(words.has(words.SUSCEPTIBLE, name) for name in table.names[:10]):
        return None
    if words.has(words.INFECTED, column.name) and words.meaning_of(column.name).form is None:
        return words.Meaning("active")
    return words.Meaning("removed", "cumulative") if column.name == "R" else None


def _is_another_event(column: Column, dates: Dates) -> bool:
    """Counts by report date and onset date at once are slices of the same day."""
    days = dates.astype(np.int64) - dates.astype(np.int64).min()
    varies_within_a_day = combine(days, column.codes.astype(np.int64)).max() > 1.5 * combine(days).max()
    return bool(varies_within_a_day) and not words.has(words.SIDE_DATE, column.name)


def _are_people(identifiers: list[Column], others: list[Column]) -> bool:
    exact_ages = any(
        words.has(words.AGE, c.name) and c.kind == "number" and len(c.distinct) > 25 for c in others
    )
    return bool(identifiers) and exact_ages


def _is_numeric_label(column: Column) -> bool:
    meaning = words.meaning_of(column.name)
    named = any(
        words.has(pattern, column.name) for pattern in (words.CODE, words.REGION, words.AGE, words.SEX)
    )
    return column.kind == "number" and named and meaning.quantity == "other" and not column.fractional


def _population(columns: list[Column]) -> Column | None:
    found = [
        column
        for column in columns
        if column.kind in ("number", "date") and words.meaning_of(column.name).quantity == "population"
    ]
    return min(found, key=lambda column: len(words.meaning_of(column.name).qualifiers), default=None)


def _names_measures(column: Column) -> bool:
    if column.kind != "text" or len(column.distinct) > 200:
        return False
    if words.has(words.REGION, column.name) and not words.has(words.STATUS, column.name):
        return False
    meanings = [words.meaning_of(label) for label in column.distinct if label]
    counts = [meaning for meaning in meanings if meaning.quantity not in ("other", "population")]
    telling = any(
        meaning.strength == words.NAMED or meaning.form in ("new", "cumulative") for meaning in counts
    )
    return telling and sum(meaning.strength > words.UNNAMED for meaning in meanings) >= len(meanings) / 2


def _measures_from_rows(records: Records, findings: Findings) -> Records:
    """Where a column says what each row counts, each of its labels becomes a variable of its own."""
    columns = [column for column in records.labels if _names_measures(column)][:2]
    figures = [v for v in records.variables if v.meaning.quantity not in ("other", "population")][:10]
    if not columns or not figures:
        return records
    measure_of_row = combine(*(column.labels()[0] for column in columns))
    variables = []
    for measure, row in enumerate(first_of_each(measure_of_row)[:200]):
        label = " ".join(str(column.texts[column.codes[row]]) for column in columns).strip()
        for variable in figures:
            says_more = len(figures) > 1 or variable.meaning.form is not None
            name = f"{label} {variable.name}" if says_more else label
            variables.append(
                Variable(name, words.meaning_of(name), variable.cells, measure_of_row == measure)
            )
    findings.said = [finding for finding in findings.said if finding.option != "measure"]
    findings.say(
        tr("{names} says what each row counts.", names=listed_in_quotes(column.name for column in columns))
    )
    labels = [column for column in records.labels if column not in columns]
    return replace(records, variables=variables, labels=labels, measure_of_row=measure_of_row)
