"""The kinds of brief."""

import datetime as dt

from brote import formats
from brote.briefs.story import Story
from brote.language import tr

KINDS = ("pdf", "pptx")


def make_brief(story: Story, kind: str) -> bytes:
    """Dated today. Each kind's library is loaded only when it is asked for."""
    dateline = tr("Prepared on {date}", date=formats.date(dt.date.today()))
    if kind == "pdf":
        from brote.briefs.pdf import make_pdf

        return make_pdf(story, dateline)
    from brote.briefs.deck import make_deck

    return make_deck(story, dateline)
