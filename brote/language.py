"""The language of the current request. Every sentence that a user can see goes through `tr`."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

LANGUAGES = {"en": "English", "es": "Español"}
LOCALES = Path(__file__).with_name("locales")

_language = ContextVar("language", default="en")


def current() -> str:
    return _language.get()


@contextmanager
def speaking(language: str) -> Iterator[None]:
    token = _language.set(language)
    try:
        yield
    finally:
        _language.reset(token)


def tr(text: str, /, **values: object) -> str:
    """Translates a literal or marked text, and fills in its {named} places."""
    translated = _catalogue(current()).get(text, text)
    return translated.format(**values) if values else translated


def mark(text: str) -> str:
    """Lists a constant for translation. Pass it to `tr` where it is shown."""
    return text


@cache
def _catalogue(language: str) -> dict[str, str]:
    texts: dict[str, str] = {}
    for path in sorted((LOCALES / language).glob("*.po")):
        from babel.messages.pofile import read_po

        with path.open("rb") as file:
            texts |= {
                str(entry.id): str(entry.string) for entry in read_po(file) if entry.id and entry.string
            }
    return texts
