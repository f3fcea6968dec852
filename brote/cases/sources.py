"""From a scenario's data reference to its cases."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from brote.cases.catalogue import CATALOGUE, entry_for, find_main_file
from brote.cases.reference import DataReference
from brote.cases.series import Cases
from brote.cases.uploads import find_upload, is_upload
from brote.errors import BroteError


def available(reference: DataReference) -> bool:
    return _find(reference.source) is not None


def credit(reference: DataReference) -> str:
    if reference.source in CATALOGUE:
        return CATALOGUE[reference.source].credit
    path = find_upload(reference.source)
    return f"Uploaded file {path.name}" if path else "An uploaded file"


def locate(source: str) -> Path:
    if path := _find(source):
        return path
    if is_upload(source):
        raise BroteError("This scenario's cases are not stored here. Upload the same file on the Data page.")
    entry = entry_for(source)
    raise BroteError(f"“{entry.title}” is not on this machine. Run `brote data download {source}`.")


def load(reference: DataReference) -> Cases:
    return _load(reference, locate(reference.source))


def _find(source: str) -> Path | None:
    return find_main_file(CATALOGUE[source]) if source in CATALOGUE else find_upload(source)


@lru_cache(maxsize=64)
def _load(reference: DataReference, path: Path) -> Cases:
    from brote.cases.reader import read_cases

    cases = read_cases(path, reference.regions)
    return replace(cases, region=cases.region or CATALOGUE[reference.source].region)
