"""A section of a report as a sheet of fixed values."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from rfcascade.reporting.document import Block, Facts, Heading, Paragraph, Table, Tone
from rfcascade.reporting.workbook import cells
from rfcascade.reporting.workbook.cells import Book, Entry, Page, Style

_TONES: dict[Tone, Style] = {
    "plain": {},
    "strong": {"bold": True},
    "quiet": cells.QUIET,
    "good": {"font_color": "#1B6E3C"},
    "bad": {"font_color": "#B3261E", "bold": True},
}
_NARROWEST, _WIDEST = 12, 48
#: Sentences run across at least this many characters.
_PROSE_WIDTH = 120
#: A sheet up to this wide prints legibly on an upright page.
_UPRIGHT_WIDTH = 145
_WRAPPED: Style = {"text_wrap": True, "valign": "top"}


def write(book: Book, title: str, blocks: Sequence[Block]) -> None:
    page, widths = book.sheet(title), _widths(blocks)
    for column, width in enumerate(widths):
        page.sheet.set_column(column, column, width)
    if sum(widths) <= _UPRIGHT_WIDTH:
        page.sheet.set_portrait()
    page.text(0, 0, title, cells.TITLE)
    page.text(1, 0, "Fixed values: this sheet does not follow changes to the cascade.", cells.QUIET)
    line = 3
    for block in blocks:
        match block:
            case Heading():
                page.text(line, 0, block.text, {**cells.TITLE, "font_size": 12})
                line += 1
            case Paragraph():
                page.text(line, 0, block.text, {**_WRAPPED, **_TONES[block.tone]}, len(widths))
                page.fit(line, [(block.text, sum(widths))])
                line += 2
            case Facts():
                for label, value in block.pairs:
                    page.text(line, 0, label, {**_WRAPPED, "bold": True})
                    page.text(line, 1, value, _WRAPPED, len(widths) - 1)
                    page.fit(line, [(label, widths[0]), (value, sum(widths[1:]))])
                    line += 1
                line += 1
            case Table():
                _table(page, line, block, widths)
                line += len(block.rows) + 2


def _widths(blocks: Sequence[Block]) -> list[int]:
    needed = {0: _NARROWEST, 1: _NARROWEST}
    for column, text in _texts(blocks):
        needed[column] = max(needed.get(column, _NARROWEST), min(math.ceil(1.1 * cells.breadth(text)) + 2, _WIDEST))
    widths = list(needed.values())
    spare = _PROSE_WIDTH - sum(widths)
    return [*widths, spare] if spare > 0 else widths


def _texts(blocks: Sequence[Block]) -> Iterator[tuple[int, str]]:
    """What has to fit in each column. A heading may wrap between its words."""
    for block in blocks:
        if isinstance(block, Facts):
            yield from ((0, label) for label, _ in block.pairs)
        elif isinstance(block, Table):
            yield from enumerate(max(column.heading.split(), key=len, default="") for column in block.columns)
            for texts, _ in block.toned_rows():
                yield from enumerate(texts)


def _table(page: Page, top: int, table: Table, widths: Sequence[int]) -> None:
    sides: list[Style] = [
        {"align": "left", "indent": int(index > 0)} if column.digits is None else {"align": "right"}
        for index, column in enumerate(table.columns)
    ]
    for index, column in enumerate(table.columns):
        page.text(top, index, column.heading, {**cells.HEADER, **sides[index]})
    page.fit(top, [(column.heading, width - 1) for column, width in zip(table.columns, widths, strict=False)])
    for number, row in enumerate(table.rows):
        tone = _TONES[table.tones[number] if table.tones else "plain"]
        page.fit(top + 1 + number, [(cell, widths[i]) for i, cell in enumerate(row) if isinstance(cell, str)])
        for index, (column, cell) in enumerate(zip(table.columns, row, strict=True)):
            digits = {} if column.digits is None else cells.decimals(column.digits, signed=column.signed)
            style = {**cells.RULED, **_WRAPPED, **digits, **sides[index], **tone}
            page.entry(top + 1 + number, index, Entry("plain", math.nan if cell is None else cell), style)
