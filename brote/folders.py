"""Where Brote keeps and looks for files."""

import os
from pathlib import Path


def home() -> Path:
    """The folder for the cache, uploads and downloads. It may not exist yet."""
    return Path(os.environ.get("BROTE_HOME") or "~/.brote").expanduser().absolute()


def data_folder() -> Path | None:
    """The user's folder of publishers' files, if they have named one."""
    folder = os.environ.get("BROTE_DATA")
    return Path(folder).expanduser().absolute() if folder else None
