"""Carries a form's edits to the server, one request at a time.

Sending every position of a dragged slider piles requests up, and nothing is painted until the drag ends.
assets/gate.js keeps one request in flight, and then sends the latest value of each field that changed.
It posts to a route of its own and paints figures itself, which takes half the time of a Dash callback.
"""

from collections.abc import Callable, Iterable
from typing import Any

import orjson
from dash import MATCH, ClientsideFunction, Input, Output, State, clientside_callback, dcc, html
from flask import Blueprint, Response, abort, request

from components.controls import Form
from dashboard.failures import explain_failure

Edits = list[tuple[str, Any]]  # fields and their new values, oldest first
Update = tuple[Any, dict[str, Any]]  # a component's id, and the properties to set
Answer = Callable[..., tuple[Iterable[Update], Any]]

routes = Blueprint("gate", __name__)
_answers: dict[str, Answer] = {}


class Gate:
    """Connects a form to `answer(edits, memory, *stored)`, which returns updates and its next `memory`.

    `stored` is the data of each named dcc.Store. The first call has no edits, and its memory is None.
    """

    def __init__(self, form: Form, answer: Answer, *stores: str) -> None:
        _answers[form.name] = answer
        self._id, self._settings = f"{form.name}-gate", {"form": form.name, "stores": stores}
        # Without an output, Dash would not make the call when the page arrives.
        clientside_callback(
            ClientsideFunction("brote", "open"), Output(self._id, "clear_data"), Input(self._id, "data")
        )

    def opener(self) -> html.Div:
        """To place in the page. Its arrival makes the first call."""
        return html.Div(
            dcc.Store(self._id, data=self._settings), id=f"{self._settings['form']}-open", hidden=True
        )


@routes.post("/_brote/<form>")
def respond(form: str) -> Response:
    answer, sent = _answers.get(form) or abort(404), request.get_json()
    try:
        updates, memory = answer(
            [(field, value) for field, value in sent["edits"]], sent["memory"], *sent["stored"]
        )
        reply = {"updates": list(updates), "memory": memory}
    except Exception as error:
        reply = {"trouble": explain_failure(error)}
    body = orjson.dumps(reply, default=lambda part: part.to_plotly_json(), option=orjson.OPT_SERIALIZE_NUMPY)
    return Response(body, mimetype="application/json")


def connect_controls() -> None:
    """Sends what happens to every form's controls to that form's gate, if it has one."""

    def each(kind: str) -> dict[str, Any]:
        return {"form": MATCH, "kind": kind, "field": MATCH}

    clientside_callback(
        ClientsideFunction("sliders", "typed"),
        Output(each("slider"), "className"),
        Input(each("box"), "n_submit"),
        Input(each("box"), "n_blur"),
        State(each("box"), "value"),
        State(each("slider"), "value"),
        prevent_initial_call=True,
    )
    for kind in ("value", "checked", "n_clicks", "contents"):
        # Dash holds back the first call only if an output arrives along with the input.
        clientside_callback(
            ClientsideFunction("brote", "changed"),
            Output(each(kind), "className"),
            Input(each(kind), kind),
            prevent_initial_call=True,
        )
