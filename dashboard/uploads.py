"""Files as a browser sends them."""

import base64
import binascii

from brote import BroteError
from brote.language import tr


def uploaded_file(contents: str) -> bytes:
    """From the data address that dcc.Upload gives."""
    try:
        return base64.b64decode(contents.partition(",")[2])
    except binascii.Error:
        raise BroteError(tr("The file did not arrive whole. Choose it again.")) from None
