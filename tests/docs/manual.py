"""The manual's pages, and the code in them."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
FENCE = re.compile(r"^```(.*?)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def name_of(page):
    return str(page.relative_to(ROOT))


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page, *kinds):
    """The kind and the code of each fenced block of these kinds."""
    return [(kind, code) for kind, code in FENCE.findall(text_of(page)) if kind in kinds]


def prose(page):
    return FENCE.sub("", text_of(page))


def spans(page):
    return re.findall(r"`([^`\n]+)`", prose(page))
