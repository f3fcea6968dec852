"""Brote's dashboard. `python app.py` serves it, and WSGI servers take `app:server`."""

from dashboard.application import create_app
from dashboard.serve import main

app = create_app()
server = app.server

if __name__ == "__main__":
    main(server)
