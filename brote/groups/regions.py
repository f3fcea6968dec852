"""Which regions make up each group, and so each group's cases."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from brote.cases import sources
from brote.cases.reader import CaseFile
from brote.cases.reading.words import fold
from brote.cases.reference import DataReference
from brote.cases.series import Cases
from brote.cases.wording import listed_in_quotes
from brote.errors import BroteError
from brote.groups.editing import parts, rebuilt, usual_time, with_residence
from brote.language import tr
from brote.limits import MAX_GROUPS
from brote.scenario.loading import changed, load_scenario
from brote.scenario.schema import Scenario
from brote.tables import GROUP, POPULATION, REGION, Source, code_of, read_sheet

DAYS_AHEAD = 120

CasesOf = Callable[[tuple[str, ...]], Cases]  # the sum of some regions


class Region(NamedTuple):
    name: str
    group: str
    population: float | None = None


RegionsSource = Source | Mapping[str, str] | Sequence[Region]


def read_regions(source: RegionsSource) -> list[Region]:
    """From a table of region, group and perhaps population, or from a dictionary of region to group."""
    if isinstance(source, Mapping):
        return [Region(str(name), str(group)) for name, group in source.items()]
    if isinstance(source, list | tuple):
        return [Region(*region) for region in source]
    assert not isinstance(source, Sequence) or isinstance(source, str | bytes)
    sheet = read_sheet(source, [REGION, GROUP])
    name, group, population = sheet.column(REGION), sheet.column(GROUP), sheet.find(POPULATION)
    names = sheet.cells(name)
    sizes = np.full(len(names), np.nan) if population is None else sheet.counts(population)
    for column in (name, group):
        sheet.refuse(column, sheet.cells(column) == "", tr("a name"))
    first = np.unique(sheet.cells(name, code_of), return_index=True)[1]
    sheet.refuse(name, ~np.isin(np.arange(len(names)), first), tr("a region that no earlier row names"))
    if population is not None:
        sheet.refuse(population, sizes < 1, tr("a number of people"))
    return [
        Region(each, label, None if np.isnan(size) else float(size))
        for each, label, size in zip(names, sheet.cells(group), sizes, strict=True)
    ]


def own_groups(names: Iterable[str]) -> list[Region]:
    return [Region(name, name) for name in names]


def group_named(label: str, groups: Sequence[str]) -> str | None:
    """The group of that name, however it is spelt. A bare number finds the one name that holds it."""
    if label in groups:
        return label
    code = code_of(label)
    found = [name for name in groups if code_of(name) == code] or [
        name for name in groups if code.isdigit() and code in fold(name).split()
    ]
    return found[0] if len(found) == 1 else None


def members(scenario: Scenario, regions: Sequence[Region]) -> dict[str, list[Region]]:
    """Each group's regions. A group that the list leaves out is the region of its own name."""
    found: dict[str, list[Region]] = {name: [] for name in scenario.group_names}
    for region in filter(lambda region: region.group, regions):
        if (group := group_named(region.group, scenario.group_names)) is None:
            raise BroteError(
                tr(
                    "“{region}” is put in the group “{group}”, but the groups are {groups}. Mend the list of "
                    "regions, or make the groups from it.",
                    region=region.name,
                    group=region.group,
                    groups=listed_in_quotes(scenario.group_names),
                )
            )
        found[group].append(region)
    return {name: regions or own_groups([name]) for name, regions in found.items()}


def scenario_cases(scenario: Scenario) -> CasesOf:
    reference = _reference(scenario)
    return lambda regions: sources.load(reference.model_copy(update={"regions": regions}))


def regions_with_cases(scenario: Scenario) -> list[str]:
    """The regions that the scenario adds up; where that is one or none, all those of its file."""
    reference = _reference(scenario)
    if len(reference.regions) > 1:
        return list(reference.regions)
    return [name for name in sources.understood(reference).regions.main_names if name]


def cases_by_group(scenario: Scenario, regions: Sequence[Region], cases_of: CasesOf) -> dict[str, Cases]:
    if len(scenario.group_names) == 1 and not any(region.group for region in regions):
        return {scenario.group_names[0]: cases_of(scenario.data.regions if scenario.data else ())}
    cases = {
        group: cases_of(tuple(region.name for region in its))
        for group, its in members(scenario, regions).items()
    }
    first, *others = cases.values()
    if others and all(
        each.reported.keys() == first.reported.keys() and _same(each, first) for each in others
    ):
        raise BroteError(tr("Every group would get the same cases. Use a file that gives them by region."))
    return cases


def with_populations(regions: Sequence[Region], cases_of: CasesOf | None) -> list[Region]:
    """Where the list gives no population, the file of cases may."""
    filled = list(regions)
    for index, region in enumerate(regions):
        if cases_of and region.group and region.population is None:
            with suppress(BroteError):  # a region that the file lacks is refused when its cases are needed
                filled[index] = region._replace(population=cases_of((region.name,)).population)
    return filled


def with_regions(scenario: Scenario, regions: Sequence[Region]) -> Scenario:
    """Makes the groups from a list of regions. A new group spends its time as people do on average."""
    scenario = with_residence(scenario)
    before, places = parts(scenario)
    labels = {region.group: group_named(region.group, scenario.group_names) for region in regions}
    sizes: dict[str, list[float | None]] = {}
    for region in filter(lambda region: region.group, regions):
        sizes.setdefault(labels[region.group] or region.group, []).append(region.population)
    if not 0 < len(sizes) <= MAX_GROUPS:
        raise BroteError(
            tr(
                "That makes {count} groups, and there must be from 1 to {most}. Put several regions in each "
                "group, or leave some out.",
                count=len(sizes),
                most=MAX_GROUPS,
            )
        )
    known, new = {group["name"]: group for group in before}, {"time": usual_time(scenario)}
    groups = []
    for name in sorted(sizes, key=lambda name: list(known).index(name) if name in known else len(known)):
        if None in sizes[name] and name not in known:
            raise BroteError(tr("Give the population of every region in “{group}”.", group=name))
        size = known[name]["population"] if None in sizes[name] else sum(filter(None, sizes[name]))
        groups.append(known.get(name, new) | {"name": name, "population": size})
    grouped = rebuilt(scenario, groups, places)
    named = [region.name for region in regions if region.group]
    return changed(grouped, data={"regions": named}) if scenario.data else grouped


def holds_all(file: CaseFile, names: Sequence[str]) -> bool:
    try:
        return bool(file.regions.names and file.regions.paths(names))
    except BroteError:
        return False


def new_study(like: Scenario, cases: DataReference, name: str) -> tuple[Scenario, list[Region]]:
    """The same disease over the dates of a file of cases, as one group; and that file's regions."""
    file, outline = sources.understood(cases), like.model_dump(include={"version", "model", "parameters"})
    listed = [Region(each, "", file.cases([each]).population) for each in file.regions.main_names if each]
    if len(listed) < 2:
        raise BroteError(tr("That file does not give its cases by region. Use one that does."))
    first, last = file.dates[0].item(), file.dates[-1].item()
    dates = {"start": first, "days": (last - first).days + 1 + DAYS_AHEAD, "today": last}
    people = sum(region.population or 0 for region in listed) or sum(like.group_sizes)
    scenario = load_scenario(
        {**outline, **dates, "name": name[:200], "population": people, "initial": {"I": 1}, "data": cases}
    )
    return with_residence(scenario), listed


def _same(one: Cases, other: Cases) -> bool:
    return all(np.array_equal(one.reported[m], other.reported[m], equal_nan=True) for m in one.reported)


def _reference(scenario: Scenario) -> DataReference:
    if scenario.data is None:
        raise BroteError(tr("This scenario has no reported cases. Give it a file of cases by region."))
    return scenario.data
