"""Regions within regions, totals among their parts, and finding them by name."""

import difflib
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from brote.cases.reading import words
from brote.cases.reading.findings import Findings, UnclearError
from brote.cases.reading.labels import Dimension
from brote.cases.reading.panel import Panel, add_up, stack
from brote.cases.wording import listed_in_quotes, quoted
from brote.language import mark, tr

EVERYWHERE = mark("All regions")
UNNAMED = "(no region)"
Path = tuple[str, ...]
"""A region's name, after those of the regions that hold it. The whole file's path is empty."""


class Regions:
    def __init__(
        self, panel: Panel, levels: list[Dimension], findings: Findings, *, exhaustive: bool
    ) -> None:
        """`exhaustive` says that the series add up to the whole, as a line list's do."""
        self._panel, self._levels = panel, levels
        self._sizes = np.nansum(panel.main, axis=1)
        self._own: dict[Path, list[int]] = defaultdict(list)
        self._children: dict[Path, dict[Path, None]] = defaultdict(dict)
        self._level_of: dict[Path, int] = {}
        self._total_of: dict[Path, Path] = {}
        self._plant(exhaustive)
        for parent, children in self._children.items():
            if not exhaustive and (total := self._total_among(list(children))):
                self._total_of[parent] = total
        self._main = self._main_paths()
        self._name_of = self._names()
        self._path_of = {name: path for path, name in self._name_of.items()}
        self.default = self._default(exhaustive, findings)

    @cached_property
    def main_names(self) -> tuple[str, ...]:
        """The regions at the level that the file is about, such as countries rather than their provinces."""
        return tuple(self._name_of[path] for path in self._main)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(self._path_of) if self._levels else ()

    @cached_property
    def largest(self) -> str:
        return self._name_of[max(self._main, key=lambda path: self._sizes[self._descendants(path)].sum())]

    def _plant(self, exhaustive: bool) -> None:
        for series in range(len(self._sizes)):
            path: Path = ()
            for depth, level in enumerate(self._levels):
                label = level.labels[level.index[series]] or (UNNAMED if exhaustive else "")
                if label:
                    self._children[path][(*path, label)] = None
                    path = (*path, label)
                    self._level_of[path] = min(depth, self._level_of.get(path, depth))
            self._own[path].append(series)

    def _below(self, path: Path) -> list[int]:
        """The series that make up a region, each person counted once."""
        if path in self._total_of:
            return self._below(self._total_of[path])
        parts = [series for child in self._children.get(path, ()) for series in self._below(child)]
        own = self._own.get(path, [])
        return own if own and self._covers(own, parts) else own + parts

    def _covers(self, own: list[int], parts: list[int]) -> bool:
        """A region's own row is its total, unless it is small: then it holds the cases of unknown place."""
        if not parts:
            return True
        shared = ~np.isnan(self._panel.main[own]).all(axis=0)
        return bool(self._sizes[own].sum() >= 0.9 * np.nansum(self._panel.main[parts][:, shared]))

    def _total_among(self, siblings: list[Path]) -> Path | None:
        if len(siblings) < 2:
            return None
        members = {path: self._own.get(path) or self._descendants(path) for path in siblings}
        sizes = {path: self._sizes[series].sum() for path, series in members.items()}
        largest = max(siblings, key=lambda path: sizes[path])
        named = [path for path in siblings if words.ALL.search(words.fold(path[-1]))]
        if named and max(sizes[path] for path in named) >= 0.9 * sizes[largest]:
            return max(named, key=lambda path: sizes[path])
        if len(siblings) < 3:
            return None
        others = [series for path in siblings if path != largest for series in members[path]]
        own, rest = (np.nansum(self._panel.main[series], axis=0) for series in (members[largest], others))
        errors = np.abs(own - rest)[own > 0] / own[own > 0]
        exact = len(errors) >= 2 and np.mean(errors == 0) >= 0.8
        return largest if exact or (len(errors) >= 10 and np.mean(errors <= 0.02) >= 0.8) else None

    def _descendants(self, path: Path) -> list[int]:
        children = self._children.get(path, ())
        return self._own.get(path) or [series for child in children for series in self._descendants(child)]

    def _main_paths(self) -> list[Path]:
        well_filled = [
            depth
            for depth, level in enumerate(self._levels)
            if np.mean([bool(level.labels[i]) for i in level.index]) > 0.5
        ]
        depth = max(well_filled, default=0)
        cut = (
            tuple(label for n, label in enumerate(p, 1) if self._level_of[p[:n]] <= depth) for p in self._own
        )
        return list(dict.fromkeys(cut))

    def _names(self) -> dict[Path, str]:
        """The plain name where it is unique, or belongs to the only main region that bears it."""
        main = set(self._main)
        paths = [
            *(path for path in self._main if path),
            *(path for path in self._level_of if path not in main),
        ]
        bearers = Counter(words.fold(path[-1]) for path in paths)
        main_bearers = Counter(words.fold(path[-1]) for path in main if path)
        names: dict[Path, str] = {(): EVERYWHERE if paths else ""}
        for path in paths:
            folded = words.fold(path[-1])
            if bearers[folded] == 1 or (path in main and main_bearers[folded] == 1):
                names[path] = path[-1]
            elif len(path) > 1:
                names[path] = ", ".join(reversed(path))
            else:
                names[path] = (
                    path[-1] if path in main else f"{path[-1]} ({self._levels[self._level_of[path]].name})"
                )
        if () not in main and (() in self._total_of or len(self._children[()]) == 1):
            del names[()]
        return names

    def _default(self, exhaustive: bool, findings: Findings) -> str | None:
        """The region to read when none is named: the only one, or the file's own total."""
        path: Path = ()
        while path not in self._own and len(self._children[path]) == 1:
            (path,) = self._children[path]
        if path in self._total_of:
            total = self._name_of[self._total_of[path]]
            findings.say(
                tr(
                    "{total} is the total of the other regions, and is never added to them.",
                    total=quoted(total),
                )
            )
            # A closing row of totals, given the last date, is no series.
            dated = self._panel.present[self._below(path)].any(axis=0)
            rest = [name for name in self.main_names if name != total]
            return total if dated.mean() > 0.5 else rest[0] if len(rest) == 1 else None
        is_total = path in self._own and self._below(path) == self._own[path]
        return self._name_of[path] if is_total or exhaustive else None

    def paths(self, wanted: Sequence[str], findings: Findings | None = None) -> list[Path]:
        """The regions of those names, less any that another of them holds."""
        findings = findings or Findings()
        paths = list(dict.fromkeys(self._find(name, findings) for name in wanted))
        by_scope = {self._scope(path): path for path in paths}
        kept = [
            path
            for scope, path in by_scope.items()
            if not any(scope[:n] in by_scope for n in range(len(scope)))
        ]
        if inside := [self._name_of[path] for path in paths if path not in kept]:
            findings.doubt(
                tr(
                    "What is already part of another chosen region is counted once: {inside}.",
                    inside=listed_in_quotes(inside),
                )
            )
        return kept

    def known_as(self, wanted: Sequence[str]) -> tuple[str, ...]:
        """The file's own names for those of these regions that it has."""
        names = []
        for name in wanted if self.names else ():
            with suppress(UnclearError):
                names.append(self._name_of[self._find(name, Findings())])
        return tuple(dict.fromkeys(names))

    def select(self, wanted: Sequence[str], findings: Findings) -> tuple[str, Panel]:
        kept = self.paths(wanted, findings)
        parts = stack([self._series(path, findings) for path in kept])
        if len(kept) > 2:
            self._warn_of_hidden_total(kept, parts, findings)
        names = [self._name_of[path] for path in kept]
        return " + ".join(names) if len(names) <= 5 else tr("{count} regions", count=len(names)), add_up(
            parts
        )

    def _series(self, path: Path, findings: Findings) -> Panel:
        series = self._below(path)
        name = quoted(self._name_of[path])
        if path and self._children.get(path) and path not in self._total_of:
            alone = series == self._own.get(path)
            findings.say(
                tr("{name} is read from its own row. The places listed within it are not added.", name=name)
                if alone
                else tr("{name} is the sum of its {count:,} parts.", name=name, count=len(series)),
                doubtful=alone,
            )
        return add_up(self._panel.take(series))

    def _scope(self, path: Path) -> Path:
        """A total stands for the region that holds it and its siblings."""
        while path and self._total_of.get(path[:-1]) == path:
            path = path[:-1]
        return path

    def _warn_of_hidden_total(self, paths: list[Path], parts: Panel, findings: Findings) -> None:
        figures = np.nan_to_num(parts.main)
        largest = int(figures.sum(axis=1).argmax())
        rest = figures.sum(axis=0) - figures[largest]
        if np.all(figures[largest] >= rest) and rest.sum() >= 0.7 * figures[largest].sum() > 0:
            name = quoted(self._name_of[paths[largest]])
            findings.doubt(
                tr(
                    "{name} is as large as the other chosen regions together. Check that it "
                    "does not hold them.",
                    name=name,
                )
            )

    def _find(self, name: str, findings: Findings) -> Path:
        path = self._path_of[name] if name in self._path_of else self._search(name)
        if path and self._name_of[path] == path[-1]:
            namesakes = [self._name_of[path[:n]] for n in range(1, len(path)) if path[n - 1] == path[-1]]
            if namesakes:
                findings.doubt(
                    tr(
                        "{path} is the smaller place so named. The larger: {namesake}.",
                        path=quoted(path[-1]),
                        namesake=quoted(namesakes[0]),
                    )
                )
        return path

    def _search(self, name: str) -> Path:
        wanted = words.fold(name)
        aliases = {
            words.fold(label)
            for level in self._levels
            for alias, label in level.aliases
            if words.fold(alias) == wanted
        }
        by_name = [path for known, path in self._path_of.items() if words.fold(known) == wanted]
        by_label = [path for path in self._name_of if path and words.fold(path[-1]) == wanted]
        by_alias = [path for path in self._name_of if path and words.fold(path[-1]) in aliases]
        by_path = [path for path in self._name_of if words.fold(" ".join(reversed(path))) == wanted]
        found = (
            by_name or by_label or by_path or [path for path in by_alias if path in self._main] or by_alias
        )
        if wanted == words.fold(EVERYWHERE) and not found:
            found = [self._total_of.get(()) or next(iter(self._children[()]))]
        if len(found) == 1:
            return found[0]
        if found:
            names = listed_in_quotes(self._name_of[path] for path in found)
            raise UnclearError(
                tr("Several regions are called {name}: {names}. Choose one.", name=quoted(name), names=names),
                "region",
            )
        folded = {words.fold(known): known for known in self._path_of}
        close = [folded[match] for match in difflib.get_close_matches(wanted, folded, n=3)]
        hint = (
            tr("The closest are {close}.", close=listed_in_quotes(close))
            if close
            else tr("It has {main_names}.", main_names=listed_in_quotes(self.main_names, 20))
        )
        raise UnclearError(
            tr("The file has no region called {name}. {hint}", name=quoted(name), hint=hint), "region"
        )
