"""Hands a file to the browser."""

import base64
import re

from dashboard.gate import Update

DOWNLOAD = "download"


def download(content: bytes, name: str, extension: str) -> Update:
    plain = re.sub(r"[^\w]+", "-", name).strip("-")[:80] or "brote"
    data = {"content": base64.b64encode(content).decode(), "filename": f"{plain}.{extension}", "base64": True}
    return DOWNLOAD, {"data": data}
