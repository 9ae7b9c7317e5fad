"""A table as CSV, with unrounded numbers."""

from __future__ import annotations

import csv
import io
import math

from rfcascade.reporting.document import Cell, Table, printable


def render(table: Table) -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(_cell(column.heading) for column in table.columns)
    writer.writerows(map(_cell, row) for row in table.rows)
    return out.getvalue()


def _cell(cell: Cell) -> str:
    if isinstance(cell, str):
        text = printable(cell)
        # A spreadsheet would run text that starts like a formula; the apostrophe is its own mark for text.
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
    return f"{cell:z.12g}" if cell is not None and math.isfinite(cell) else ""
