"""A table as CSV, with unrounded numbers."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterator
from itertools import chain, islice

from rfcascade.reporting.document import Cell, Table, printable

_ROWS_AT_ONCE = 4096


def pieces(table: Table) -> Iterator[str]:
    """The text, some rows at a time, since there may be millions."""
    rows = chain([[column.heading for column in table.columns]], table.rows)
    while some := list(islice(rows, _ROWS_AT_ONCE)):
        out = io.StringIO()
        csv.writer(out, lineterminator="\n").writerows(map(_cell, row) for row in some)
        yield out.getvalue()


def _cell(cell: Cell) -> str:
    if isinstance(cell, str):
        text = printable(cell)
        # A spreadsheet would run text that starts like a formula; the apostrophe is its own mark for text.
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
    return f"{cell:z.12g}" if cell is not None and math.isfinite(cell) else ""
