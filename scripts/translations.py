"""Brings the catalogues in brote/locales up to date with the source. New texts are left empty.

Usage: python -m scripts.translations
"""

from pathlib import Path

from babel.messages import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from brote.examples import example_texts
from brote.language import LANGUAGES, LOCALES

ROOT = Path(__file__).parents[1]

# A text goes in the first catalogue with one of its folders in the path of a file that holds the text.
AREAS = {
    "data": {"cases", "data"},
    "fitting": {"calibration", "fit"},
    "groups": {"groups"},
    "trends": {"trends"},
    "presenting": {"briefs", "present"},
    "deciding": {"decisions", "compare", "sharing"},
}


def source_files() -> list[Path]:
    return sorted(
        path for package in ("brote", "components", "dashboard") for path in (ROOT / package).rglob("*.py")
    )


def texts_by_area() -> dict[str, str]:
    """Each text, and the catalogue that it belongs in."""
    areas = dict.fromkeys(sorted(example_texts()), "examples")
    for path in source_files():
        area = next(
            (name for name, folders in AREAS.items() if folders & set(path.relative_to(ROOT).parts)), "common"
        )
        for _, text, *_ in extract_from_file("python", path, {"tr": None, "mark": None}):
            areas[str(text)] = area if areas.get(str(text), area) == area else "common"
    return areas


def translations(language: str) -> dict[str, str]:
    found = {}
    for path in sorted((LOCALES / language).glob("*.po")):
        with path.open("rb") as file:
            found |= {
                str(entry.id): str(entry.string) for entry in read_po(file) if entry.id and entry.string
            }
    return found


def write(language: str, known: dict[str, str]) -> None:
    areas = texts_by_area()
    for name in set(areas.values()):
        catalogue = Catalog(locale=language)
        for text in (text for text, area in areas.items() if area == name):
            catalogue.add(text, known.get(text, "")).flags.clear()
        with (LOCALES / language / f"{name}.po").open("wb") as file:
            write_po(file, catalogue, width=0, omit_header=True)


if __name__ == "__main__":
    for each in LANGUAGES.keys() - {"en"}:
        write(each, translations(each))
