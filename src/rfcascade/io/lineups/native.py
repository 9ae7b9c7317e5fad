"""How the tables that this program writes are known again. Their names and numbers are taken literally."""

from __future__ import annotations

from rfcascade.io.lineups.model import Block
from rfcascade.io.tables import Sheet

WORKBOOK_MARK = "The live cascade, written by rfcascade"
#: Titles that together mark the CSV of `analyze`, and its Markdown.
_MARKS = (
    {"name", "type", "cumulative_gain_db", "share_linearity"},
    {"Stage", "Own Gain (dB)", "Own NF (dB)", "Cumulative Gain (dB)", "Cumulative NF (dB)"},
)


def is_our_sheet(sheet: Sheet) -> bool:
    return any(row.first == WORKBOOK_MARK for row in sheet.rows[:3])


def is_ours(block: Block) -> bool:
    texts = {column.text for column in block.columns}
    return is_our_sheet(block.grid.sheet) or any(marks <= texts for marks in _MARKS)


def not_plain(what: str) -> str:
    """The warning for a table of ours whose chain had more in it."""
    cause = f"the exported chain was more than a plain cascade ({what}), which a table does not carry"
    return f"{cause}, so this one differs from it; use the original chain file"
