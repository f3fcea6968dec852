"""What the manual points to exists, and what exists is in the manual."""

import re

import pytest
import typer

import brote
from brote.cli import app
from brote.examples import EXAMPLES
from scripts.validation import rows, simulations
from tests.docs.manual import DOCS, PAGES, ROOT, name_of, prose, spans, text_of

COMMAND = typer.main.get_command(app)


def links(page):
    return re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page))


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def options(command):
    return {flag for parameter in command.params for flag in parameter.opts}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_to_files_and_headings(page):
    targets = [(page.parent / path if path else page, anchor) for path, anchor in links(page)]
    assert [path.name for path, _ in targets if not path.exists()] == []
    assert [anchor for path, anchor in targets if anchor and anchor not in anchors(path)] == []


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    assert {f"docs/{page.name}" for page in DOCS.glob("*.md")} <= {path for path, _ in links(PAGES[0])}
    linked = {(page.parent / path).resolve() for page in PAGES for path, _ in links(page)}
    assert {picture.resolve() for picture in (DOCS / "images").iterdir()} <= linked


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_the_files_modules_and_targets_that_a_page_names_exist(page):
    for span in spans(page):
        if re.fullmatch(r"(assets|benchmarks|brote|components|dashboard|docs|scripts|tests)/[\w./]*", span):
            assert (ROOT / span).exists(), span
    for module in re.findall(r"python -m ((?:benchmarks|scripts)[\w.]*\w)", text_of(page)):
        path = ROOT / module.replace(".", "/")
        assert path.with_suffix(".py").exists() or (path / "__main__.py").exists(), module
    for target in re.findall(r"(?:`|^ *)make (\w+)(?:`| +#|$)", text_of(page), re.MULTILINE):
        assert f"\n{target}:" in text_of(ROOT / "Makefile")


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_commands_in_the_prose_and_their_options_exist(page):
    for span in (span for span in spans(page) if span.startswith("brote ")):
        command, words = COMMAND, span.split()[1:]
        while words and hasattr(command, "commands") and not words[0].startswith("--"):
            command = command.commands[words.pop(0)]
        assert {word for word in words if word.startswith("--")} <= options(command) | {"--help"}, span


def test_every_command_public_name_and_example_is_in_the_reference():
    named = spans(DOCS / "api.md")
    assert {span.split()[1] for span in named if span.startswith("brote ")} == set(COMMAND.commands)
    assert {*brote.__all__, *EXAMPLES} <= {span.partition("(")[0] for span in named}


def test_the_validation_page_holds_todays_deterministic_figures_and_no_disagreement():
    page = text_of(DOCS / "validation.md")
    assert rows.table(list(simulations.deterministic())) in page, "run python -m scripts.validation"
    assert "**no**" not in page


def test_a_figure_outside_its_allowance_is_marked():
    misses = [
        rows.within("a", "0.50", 0.62, 0.1),
        rows.near("b", "1,000", 1031, 0.03),
        rows.same("c", "4.83e-9", 4.84e-9),
        rows.at_most("d", "4.2%", 0.043),
    ]
    assert rows.table(misses).count("**no**") == len(misses)
