"""The `brote-dashboard` command."""

import logging
import sys
import webbrowser
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from flask import Flask

THREADS = 8


def main(server: "Flask | None" = None) -> None:
    """Serves `server`, or else a new application."""

    def serve(
        host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
        port: Annotated[int, typer.Option(min=0, max=65535, help="The port; 0 takes a free one.")] = 8050,
        open_browser: Annotated[bool, typer.Option("--open", help="Open the page in a browser.")] = False,
    ) -> None:
        """Serve the Brote dashboard."""
        import waitress

        from dashboard.application import create_app

        application = server or create_app().server
        logging.getLogger("waitress.queue").setLevel(
            logging.ERROR
        )  # a page load briefly outnumbers the threads
        try:
            listener = waitress.create_server(application, host=host, port=port, threads=THREADS)
        except (OSError, ValueError) as error:
            print(
                f"Error: cannot listen on {host}:{port} ({error}). Try another --port or --host.",
                file=sys.stderr,
            )
            raise typer.Exit(2) from None
        address = f"http://{f'[{host}]' if ':' in host else host}:{getattr(listener, 'effective_port', port)}"
        print(f"Brote is at {address}", file=sys.stderr, flush=True)
        if open_browser:
            webbrowser.open(address)
        listener.run()

    command = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    command.command()(serve)
    command()
