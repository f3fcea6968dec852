"""Builds the Dash application."""

import importlib
import pkgutil
from pathlib import Path

import dash

from brote.engines.warming import warm_up
from components.messages import message
from dashboard import gate, pages
from dashboard.cache import attach_cache
from dashboard.failures import explain_failure
from dashboard.languages import attach_languages
from dashboard.layout import layout

MAX_REQUEST_BYTES = 150_000_000


def create_app() -> dash.Dash:
    """Call it once in a process: Dash keeps pages and callbacks in registries of its own."""
    app = dash.Dash(
        __name__,
        title="Brote",
        update_title=None,
        use_pages=True,
        pages_folder="",
        assets_folder=str(_assets_folder()),
        suppress_callback_exceptions=True,
        compress=True,
        health_endpoint="healthz",
        on_error=_report,
    )
    app.index_string = app.index_string.replace(
        "{%favicon%}", f'<link rel="icon" href="{app.get_asset_url("icon.svg")}">'
    )
    app.server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    attach_cache(app.server)
    attach_languages(app.server)
    app.server.register_blueprint(gate.routes, url_prefix=app.config.routes_pathname_prefix)
    gate.connect_controls()
    for page in pkgutil.iter_modules(pages.__path__):
        importlib.import_module(f"{pages.__name__}.{page.name}")
    app.layout = layout
    warm_up()
    return app


def _assets_folder() -> Path:
    """Inside this package when installed from a wheel, and beside it in a checkout."""
    installed = Path(__file__).with_name("assets")
    return installed if installed.is_dir() else installed.parents[1] / "assets"


def _report(error: Exception) -> None:
    dash.set_props("trouble", {"children": message(explain_failure(error), "error")})
