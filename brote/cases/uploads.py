"""Users' files, stored under the SHA-256 of their content: BROTE_HOME/uploads/HASH/NAME."""

import hashlib
import re
import shutil
import tempfile
from pathlib import Path

from brote.errors import BroteError
from brote.folders import home
from brote.language import tr


def is_upload(source: str) -> bool:
    return re.fullmatch(r"[0-9a-f]{64}", source) is not None


def store_upload(content: bytes, name: str) -> str:
    """Keep a file and return its source key. It keeps its first name, which can affect how it is read."""
    source = hashlib.sha256(content).hexdigest()
    if find_upload(source):
        return source
    folder = home() / "uploads"
    draft = None
    try:
        folder.mkdir(parents=True, exist_ok=True)
        draft = Path(tempfile.mkdtemp(prefix=".part-", dir=folder))
        (draft / _safe_name(name)).write_bytes(content)
        draft.rename(folder / source)
    except OSError as error:
        if draft:
            shutil.rmtree(draft, ignore_errors=True)
        if not find_upload(source):  # Another worker may have stored it meanwhile.
            raise BroteError(
                tr(
                    "The file could not be stored ({reason}). Check that BROTE_HOME can be written to.",
                    reason=error.strerror,
                )
            ) from error
    return source


def find_upload(source: str) -> Path | None:
    if not is_upload(source):
        return None
    return min((home() / "uploads" / source).glob("[!.]*"), default=None)


def _safe_name(name: str) -> str:
    last_part = re.split(r"[/\\]", name)[-1]
    plain = re.sub(r"[^\w .()+-]", "_", last_part).encode()[-200:].decode(errors="ignore")
    return plain.strip(". ") or "cases"
