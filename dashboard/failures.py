"""What the user is told when a request fails."""

import logging

from brote import BroteError
from brote.language import tr

_log = logging.getLogger(__name__)


def explain_failure(error: Exception) -> str:
    """Bad input explains itself. Anything else goes to the log, and never to the page."""
    if isinstance(error, BroteError):
        return str(error)
    _log.error("A request failed", exc_info=error)
    return tr("Something went wrong on the server, and that change was not made. Your scenario is as it was.")
