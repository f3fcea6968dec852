"""What a page already shows, so that an exchange sends only the parts that changed."""

import zlib
from typing import Any


def is_new(drawn: dict[str, int], part: str, content: Any) -> bool:
    """Whether a part must be drawn again. It records the content's digest in `drawn`."""
    before, drawn[part] = drawn.get(part), zlib.crc32(repr(content).encode())
    return drawn[part] != before
