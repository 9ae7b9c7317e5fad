"""How a table fits the page: text wraps first, then the type shrinks, and neither a number nor a few rows break."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from rfcascade.reporting.document import Table, printable
from rfcascade.reporting.figures.lettering import Pen

#: In ems: the space beside each cell's text, and the widest word that is kept in one piece.
_PADDING, _WIDEST_WORD = 1.1, 15.0
#: A table that cannot be made narrower than this share of the page is set smaller, so that its text has room.
_CRAMPED, _SMALL_PT = 0.78, 7.0
_MAY_BREAK = "\u200b"
_FEWEST_ROWS, _SHORT_ROWS, _MOST_LINES = 4, 12, 20


class Fit(NamedTuple):
    size_pt: float
    widths_pt: list[float]
    #: The extra space at the left of each column, in ems.
    indents: list[float]


class Run(NamedTuple):
    rows: int
    lines: int

    @property
    def may_part(self) -> bool:
        """A single row of so much text might not fit on any page."""
        return self.lines > _MOST_LINES


def _em(text: str, *, bold: bool = False) -> float:
    return Pen(1, bold=bold).width(text)


def breakable(text: str, widest_em: float = _WIDEST_WORD) -> str:
    """A user's text, in which a word that is too wide may break anywhere."""

    def split(word: re.Match[str]) -> str:
        return _MAY_BREAK.join(word[0]) if _em(word[0]) > widest_em else word[0]

    return re.sub(r"\S{9,}", split, printable(text))


def fit(table: Table, width_pt: float, size_pt: float) -> Fit:
    """The type size, at most `size_pt`, and the widths of the columns."""
    least, natural = _needs(table)
    roomy_pt = max(_CRAMPED * width_pt / sum(least), width_pt / sum(natural), _SMALL_PT)
    size_pt = min(size_pt, roomy_pt, width_pt / sum(least))
    room, indents = width_pt / size_pt, [0.0] * len(least)
    if sum(natural) <= room:
        # A table of a few short columns is easier to follow when it does not span the page.
        narrow = len(natural) < 4 and sum(natural) < room / 2
        spare = 4.0 if narrow else (room - sum(natural)) / len(natural)
        # Text that follows numbers would otherwise stand closer to them than to its own column's end.
        indents[1:] = [spare * (a.digits is not None and b.digits is None) for a, b in pairwise(table.columns)]
        return Fit(size_pt, [size_pt * (width + spare) for width in natural], indents)
    # The narrow columns get all that they want. The wide ones share the rest, and the wordiest gets the most.
    widths, left = list(least), room - sum(least)
    wants = sorted((natural[column] - width, column) for column, width in enumerate(least) if natural[column] > width)
    for done, (want, column) in enumerate(wants):
        more = min(want, left * math.sqrt(want) / sum(math.sqrt(each) for each, _ in wants[done:]))
        widths[column], left = widths[column] + more, left - more
    return Fit(size_pt, [size_pt * width for width in widths], indents)


def _needs(table: Table) -> tuple[list[float], list[float]]:
    """Each column's width in ems: the least that it can do with, and what it takes without wrapping."""
    rows = list(table.toned_rows())
    least, natural = [], []
    for number, column in enumerate(table.columns):
        texts = {(cells[number], tone in ("strong", "bad")) for cells, tone in rows}
        heads = [(column.title, True), (f"({column.unit})", False)]
        pieces = [(word, bold) for text, bold in (*heads, *texts) for word in text.split()]
        unbroken = [] if column.digits is None else [_em(text, bold=bold) for text, bold in texts]
        words = (_em(word, bold=bold) if _em(word) <= _WIDEST_WORD else _WIDEST_WORD / 2 for word, bold in pieces)
        least.append(max([1.0, *words, *unbroken]) + _PADDING)
        natural.append(max(least[-1], *(_em(text, bold=bold) + _PADDING for text, bold in (*heads, *texts))))
    start = 0
    for group, span in groups(table):
        for number in range(start, start + span):
            natural[number] = max(natural[number], (min(_em(group), _WIDEST_WORD) + _PADDING) / span)
        start += span
    return least, natural


def runs(table: Table, fitted: Fit) -> list[Run]:
    """The rows in runs that no page break parts.

    A short table is one run. Else a few rows stay with the header, a few with the end, and a row with no name with the
    one above it.
    """
    count = len(table.rows)
    ends = _FEWEST_ROWS if count > _SHORT_ROWS else count
    rooms = [width_pt / fitted.size_pt - _PADDING for width_pt in fitted.widths_pt]
    found: list[Run] = []
    for number, (cells, _) in enumerate(table.toned_rows()):
        lines = max(math.ceil(_em(cell) / room) for cell, room in zip(cells, rooms, strict=True))
        bound = number < ends or number > count - ends or not cells[0]
        if found and bound and found[-1].lines + lines <= _MOST_LINES:
            found[-1] = Run(found[-1].rows + 1, found[-1].lines + lines)
        else:
            found.append(Run(1, lines))
    return found


def groups(table: Table) -> Sequence[tuple[str, int]]:
    """The words above the columns, each with how many it spans; none if there are none."""
    spans = [(group, len(list(run))) for group, run in groupby(column.group for column in table.columns)]
    return spans if any(group for group, _ in spans) else []
