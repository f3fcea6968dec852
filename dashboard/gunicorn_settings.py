"""How gunicorn serves Brote: `gunicorn --config python:dashboard.gunicorn_settings`."""

import os

from dashboard.serve import checked_settings
from dashboard.settings import THREADS

checked_settings()  # here, or gunicorn would start one failing process after another

wsgi_app = "dashboard.serve:start_app()"
bind = "127.0.0.1:8050"
workers = int(os.environ.get("WEB_CONCURRENCY") or 1)
threads = THREADS
timeout = 120
keepalive = 75  # longer than proxies keep an idle connection, so none closes as a request sets out
graceful_timeout = 8  # Docker kills a container ten seconds after asking it to stop
control_socket_disable = True
logconfig_dict = {
    "formatters": {"json": {"()": "dashboard.logs.JsonLines"}},
    "handlers": {"errors": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"level": "WARNING", "handlers": ["errors"]},
    "loggers": {
        "gunicorn.error": {"level": "INFO", "propagate": True},
        "gunicorn.access": {"level": "ERROR", "propagate": False},  # it would log paths and addresses
    },
}
