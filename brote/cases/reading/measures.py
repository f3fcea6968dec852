"""Which figures are the cases, the deaths and so on, and whether they are new or running totals."""

from dataclasses import dataclass

import numpy as np

from brote.cases import limits
from brote.cases.intervals import Floats, cadence_of
from brote.cases.reading import words
from brote.cases.reading.findings import Findings, UnclearError
from brote.cases.reading.panel import Tabulator
from brote.cases.reading.records import Variable
from brote.cases.reading.table import position_of
from brote.cases.reading.trends import Form, Trend, as_recoveries, disagreement, too_smooth
from brote.cases.reference import Reading
from brote.cases.wording import listed_in_quotes, quoted
from brote.language import mark, tr

Role = tuple[str, Form]

DESCRIPTIONS = {
    "new_cases": mark("new cases"),
    "total_cases": mark("the running total of cases"),
    "active": mark("active cases"),
    "new_deaths": mark("new deaths"),
    "deaths": mark("the running total of deaths"),
    "recovered": mark("recoveries"),
    "removed": mark("removed cases (recovered or dead)"),
}
_MEASURE_OF: dict[Role, str] = {
    ("cases", "new"): "new_cases",
    ("cases", "total"): "total_cases",
    ("deaths", "new"): "new_deaths",
    ("deaths", "total"): "deaths",
}
_ROLE_OF = {measure: role for role, measure in _MEASURE_OF.items()}
_QUANTITIES = ("cases", "active", "deaths", "removed", "recovered")
_MOST_PARTNERS_TRIED = 3


@dataclass
class MeasureChooser:
    variables: list[Variable]
    tabulator: Tabulator
    reading: Reading
    findings: Findings

    def choose(self) -> dict[str, Floats]:
        """A matrix for each measure, the main one first."""
        if any(variable.cells is None for variable in self.variables):
            return {_MEASURE_OF[v.meaning.quantity, "new"]: self.tabulator.matrix(v) for v in self.variables}
        names = tuple(v.name for v in self.variables if v.meaning.quantity != "population")
        self.findings.offers |= dict.fromkeys(
            ("column", "deaths_column", "active_column", "recovered_column"), names
        )
        main, (quantity, form) = self._main()
        chosen = self._with_partner(main, quantity, form)
        for other in (name for name in _QUANTITIES[1:] if name != quantity):
            if variable := self._secondary(other, main, chosen):
                follows = form if main.meaning.form in (None, variable.meaning.form) else "total"
                chosen |= self._with_partner(variable, other, self._secondary_form(variable, follows))
        limits.check_series(*self.tabulator.shape, len(chosen))
        return self._matrices(chosen, main)

    def _named(self, name: str, option: str) -> Variable:
        return self.variables[position_of(name, tuple(v.name for v in self.variables), option)]

    def _ranked(self, quantity: str) -> list[Variable]:
        found = [v for v in self.variables if v.meaning.quantity == quantity and _could_be_counts(v)]
        fullest = max((_filled(v) for v in found if v.meaning.strength >= words.LIKELY), default=0)
        return sorted(
            found,
            key=lambda v: (
                v.meaning.strength < words.LIKELY,
                _filled(v) < 0.6 * fullest,
                _is_flag(v),
                -v.meaning.strength,
                len(v.meaning.qualifiers),
                v.meaning.form is None,
            ),
        )

    def _main(self) -> tuple[Variable, Role]:
        if self.reading.column:
            main = self._named(self.reading.column, "column")
        else:
            best = [ranked[0] for ranked in map(self._ranked, _QUANTITIES) if ranked]
            other_things = any(words.has(words.OTHER_QUANTITY, v.name) for v in self.variables)
            if not best or (other_things and all(v.meaning.strength == words.UNNAMED for v in best)):
                raise UnclearError(self._why_no_cases(), "column")
            main = next((v for v in best if v.meaning.strength > words.UNNAMED), best[0])
            self._voice_doubts(main)
        figures = self.tabulator.matrix(main)
        if np.isnan(figures).all():
            raise UnclearError(
                tr("The file holds no cases: {name} has no figures.", name=quoted(main.name)), "column"
            )
        if self.reading.measure:
            return main, _ROLE_OF.get(self.reading.measure, (self.reading.measure, "total"))
        quantity = main.meaning.quantity if main.meaning.quantity in _QUANTITIES else "cases"
        return main, (quantity, "total" if quantity == "active" else self._main_form(main, figures))

    def _why_no_cases(self) -> str:
        if not self.variables:
            return tr("The file holds no cases: it has dates, but no column of figures.")
        names = listed_in_quotes(variable.name for variable in self.variables)
        if all(_filled(variable) == 0 for variable in self.variables):
            return tr("The file holds no cases: there are no figures in {names}.", names=names)
        return tr(
            "The file holds no cases: its figures ({names}) are rates, codes or other "
            "quantities, going by their names and values. If one of them does count cases, "
            "choose it.",
            names=names,
        )

    def _voice_doubts(self, main: Variable) -> None:
        rivals = [
            v.name
            for v in self._ranked(main.meaning.quantity)
            if v is not main
            and (v.meaning.strength, v.meaning.form) == (main.meaning.strength, main.meaning.form)
        ]
        if main.meaning.strength == words.UNNAMED:
            self.findings.doubt(
                tr("No name says what the figures count. They are taken for cases."), "column"
            )
        if main.meaning.quantity not in ("cases", "active") and main.name != "figures":
            self.findings.doubt(
                tr("No column of cases was found, only {name}.", name=quoted(main.name)), "column"
            )
        days = self.tabulator.dates.astype(np.int64)
        if words.has(words.WEEKLY, main.name) and len(days) > 7 and cadence_of(days) == "daily":
            self.findings.doubt(
                tr(
                    "{name} is named as weekly but has daily rows. It may be a rolling sum.",
                    name=quoted(main.name),
                ),
                "column",
            )
        if rivals and (main.meaning.qualifiers or main.meaning.strength < words.NAMED):
            sentence = tr(
                "{name} was chosen, but the cases might be in {rivals}.",
                name=quoted(main.name),
                rivals=listed_in_quotes(rivals, 4),
            )
            self.findings.doubt(sentence, "column")

    def _main_form(self, variable: Variable, figures: Floats) -> Form:
        trend, name, named = self._trend(variable), quoted(variable.name), variable.meaning.form
        if named == "new":
            if trend.rises >= 20 and not trend.falls:
                self.findings.doubt(
                    tr("{name} is named as new but never falls. It may be a running total.", name=name),
                    "measure",
                )
            return "new"
        if named == "cumulative":
            if trend.moves >= 10 and trend.fall_share > 0.35:
                message = tr(
                    "{name} is named as a running total, but it often falls. Choose what it counts.",
                    name=name,
                )
                raise UnclearError(message, "measure", ("new_cases", "total_cases", "active"))
            return "total"
        if named == "total":
            form: Form = "new" if trend.wanders else "total"
        else:
            form = "total" if trend.rises >= 3 and trend.fall_share <= 0.1 and trend.fallen < 0.5 else "new"
        settled = trend.is_telling or (named and form == "total")
        if not settled and not self._partner(variable, variable.meaning.quantity, form):
            taken = (
                tr("They are taken for running totals.")
                if form == "total"
                else tr("They are taken for new counts.")
            )
            self.findings.doubt(
                tr(
                    "Neither the name {name} nor the values settle whether these are new counts or "
                    "running totals. {taken}",
                    name=name,
                    taken=taken,
                ),
                "measure",
            )
        elif form == "new" and too_smooth(figures):
            self.findings.doubt(
                tr("{name} is very smooth for new cases. It may hold active cases or an average.", name=name),
                "measure",
            )
        return form

    def _trend(self, variable: Variable) -> Trend:
        figures = self.tabulator.matrix(variable)
        return Trend.of(
            as_recoveries(figures, "total") if variable.meaning.quantity == "recovered" else figures
        )

    def _secondary_form(self, variable: Variable, otherwise: Form) -> Form:
        if variable.meaning.quantity == "active" or variable.meaning.form == "cumulative":
            return "total"
        if variable.meaning.form == "new":
            return "new"
        trend = self._trend(variable)
        if trend.wanders:
            return "new"
        if trend.rises >= 6 or variable.meaning.form == "total":
            return "total"
        if otherwise == "new" and trend.rises >= 2 and not trend.falls:
            self.findings.doubt(
                tr(
                    "{name} never falls, but is taken for new counts, as the cases are. If it is a "
                    "running total, say so in its name.",
                    name=quoted(variable.name),
                )
            )
        return otherwise

    def _secondary(self, quantity: str, main: Variable, chosen: dict[Role, Variable]) -> Variable | None:
        option = f"{quantity}_column"
        stated = getattr(self.reading, option, None)
        if stated is not None:
            return self._named(stated, option) if stated else None
        found = [
            v
            for v in self._ranked(quantity)
            if v is not main and not (v.own_cells and v.own_cells.fractional)
        ]
        if (
            quantity == "recovered"
            and len(found) > 1
            and (expected := self._implied_recoveries(chosen)) is not None
        ):
            return max(
                found[: _MOST_PARTNERS_TRIED + 1], key=lambda v: np.sum(self.tabulator.matrix(v) == expected)
            )
        if found and len(found[0].meaning.qualifiers) > 1:
            self.findings.doubt(
                tr(
                    "Check that {name} holds {description}.",
                    name=quoted(found[0].name),
                    description=tr(DESCRIPTIONS[quantity]),
                ),
                option,
            )
        return found[0] if found else None

    def _implied_recoveries(self, chosen: dict[Role, Variable]) -> Floats | None:
        """Of several definitions of recovery, the one to take is the one that balances the other figures."""
        roles = [(quantity, "total") for quantity in ("cases", "active", "deaths")]
        known = [
            self.tabulator.matrix(variable) for role in roles for r, variable in chosen.items() if r == role
        ]
        return known[0] - known[1] - known[2] if len(known) == len(roles) else None

    def _with_partner(self, variable: Variable, quantity: str, form: Form) -> dict[Role, Variable]:
        """New counts and their running total, where the file has both."""
        chosen = {(quantity, "total" if quantity == "active" else form): variable}
        chosen_total = form == "total" and bool(self.reading.column) and quantity == "cases"
        if (
            quantity in ("cases", "deaths")
            and not chosen_total
            and (partner := self._partner(variable, quantity, form))
        ):
            chosen[quantity, "total" if form == "new" else "new"] = partner
        return chosen

    def _partner(self, variable: Variable, quantity: str, form: Form) -> Variable | None:
        unfit = ("new",) if form == "new" else ("cumulative",)
        others = [v for v in self._ranked(quantity) if v is not variable and v.meaning.form not in unfit]
        best, best_error = None, 0.5
        for other in sorted(others, key=lambda v: v.meaning.form is None)[:_MOST_PARTNERS_TRIED]:
            pair = (self.tabulator.matrix(variable), self.tabulator.matrix(other))
            error = disagreement(*(pair if form == "new" else pair[::-1]))
            plainly_named = (
                other.meaning.strength == words.NAMED and other.meaning.form and not other.meaning.qualifiers
            )
            if (
                plainly_named
                and variable.meaning.form
                and not variable.meaning.qualifiers
                and not error > 0.5
            ):
                return other
            if error < (
                best_error if plainly_named or other.meaning.form == "new" else min(best_error, 0.05)
            ):
                best, best_error = other, error
            elif plainly_named and other.meaning.form != "total" and error > 0.5:
                sentence = tr(
                    "{name} does not agree with {other_name}, so it is not used.",
                    name=quoted(other.name),
                    other_name=quoted(variable.name),
                )
                self.findings.doubt(sentence, "column")
            if best_error < 0.01:
                break
        return best

    def _matrices(self, chosen: dict[Role, Variable], main: Variable) -> dict[str, Floats]:
        matrices = {}
        for (quantity, form), variable in chosen.items():
            measure = _MEASURE_OF.get((quantity, form), quantity)
            figures = self.tabulator.matrix(variable)
            self.tabulator.report(variable, self.findings)
            if quantity in ("recovered", "removed"):
                figures = as_recoveries(figures, form)
            matrices[measure] = figures
            option = (
                "column" if variable is main or quantity in ("cases", "removed") else f"{quantity}_column"
            )
            what = tr(DESCRIPTIONS[measure])
            named = tr("{name} holds {what}.", name=quoted(variable.name), what=what)
            self.findings.say(
                tr("The figures are {what}.", what=what) if variable.name == "figures" else named, option
            )
            self.findings.guesses.setdefault(option, variable.name)
            self.findings.guesses.setdefault("measure", measure)
            if variable is main and np.any(figures[:200] % 1 > 0):
                self.findings.doubt(
                    tr("Some figures in {name} are not whole numbers.", name=quoted(variable.name)), "decimal"
                )
        return matrices


def _filled(variable: Variable) -> float:
    return variable.own_cells.filled if variable.own_cells else 1


def _could_be_counts(variable: Variable) -> bool:
    cells = variable.own_cells
    if cells is None or not cells.filled:
        return False
    if variable.meaning.strength == words.NAMED:
        return True
    coded = (
        len(cells.sample) >= 200 and len(cells.distinct) < 8 and variable.meaning.strength == words.UNNAMED
    )
    return not cells.fractional and not coded


def _is_flag(variable: Variable) -> bool:
    """Codes such as 0, 1 and -9 under a name like "new case"; and averages."""
    cells = variable.own_cells
    if cells is None:
        return False
    negative = sum(text.startswith("-") and len(text) > 1 for text in cells.sample) > 0.3 * len(cells.sample)
    return cells.fractional or negative or (len(cells.sample) >= 50 and set(cells.sample) <= {"0", "1", "-1"})
