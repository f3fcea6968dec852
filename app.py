"""Brote's dashboard. `python app.py` serves it, and WSGI servers take `app:server`."""

from dashboard.serve import main, start_app

app = start_app()
server = app.server

if __name__ == "__main__":
    main(server)
