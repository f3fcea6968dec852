"""Any table that a user supplies, as rows of text. It is decoded and split as case files are."""

from brote.cases.reading.files import File, unpack
from brote.cases.reading.findings import Findings
from brote.cases.reading.text import read_text
from brote.cases.reference import Reading


def rows_of(file: File) -> list[list[str]]:
    """Trimmed cells, in rows of one width. Of a workbook, the first sheet."""
    file = unpack(file, None, Findings())
    if file.is_workbook:
        from brote.cases.reading.workbooks import Workbook

        book = Workbook(file.content)
        grid = book.grid(book.sheet_names[0])
    else:
        grid = read_text(file.content, Reading(), Findings(), lambda share: None)
    return [[cell.strip() for cell in row] for row in grid.texts[grid.codes].tolist()]
