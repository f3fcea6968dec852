"""A scenario's file, with whatever it refers to that another machine would lack."""

import json
from contextlib import suppress
from typing import Any

from brote.cases import sources
from brote.cases.export import tidy_csv
from brote.cases.uploads import find_upload, is_upload, store_upload
from brote.errors import BroteError
from brote.language import tr
from brote.scenario.loading import changed, from_json
from brote.scenario.schema import Scenario


def to_file(scenario: Scenario) -> str:
    """Of uploaded cases it holds the series as read, and never the file, which may name patients."""
    attachments = {}
    if scenario.data and is_upload(scenario.data.source):
        with suppress(BroteError):  # what is not here cannot be passed on
            attachments["cases"] = "".join(tidy_csv([sources.load(scenario.data)]))
    if scenario.mixing.edges and (path := find_upload(scenario.mixing.edges)):
        attachments["edges"] = path.read_text(encoding="ascii", errors="replace")
    document = scenario.to_dict() | ({"attachments": attachments} if attachments else {})
    return json.dumps(document, indent=2, ensure_ascii=False) + "\n"


def from_file(content: bytes) -> Scenario:
    return from_json(content, tr("The file"))


def with_attachments(scenario: Scenario, attachments: Any) -> Scenario:
    """Stores those that are not here already, and points the scenario at them."""
    if not isinstance(attachments, dict) or not all(
        name in ("cases", "edges") and isinstance(text, str) for name, text in attachments.items()
    ):
        raise BroteError(tr("attachments can hold only cases and edges, each as text."))
    if "edges" in attachments and scenario.mixing.edges:
        scenario = changed(
            scenario,
            mixing={"edges": store_upload(attachments["edges"].encode(errors="replace"), "edges.csv")},
        )
    if "cases" in attachments and scenario.data and not sources.available(scenario.data):
        source = store_upload(attachments["cases"].encode(errors="replace"), "cases.csv")
        reference = {"source": source, "smoothing": scenario.data.smoothing}
        scenario = changed(changed(scenario, data=None), data=reference)
    return scenario
