"""The few kinds of block that every output is made of. Their strings are plain text, never markup."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Literal, NamedTuple

from rfcascade.errors import Notice
from rfcascade.units import fixed

Tone = Literal["plain", "strong", "quiet", "good", "bad"]
#: Text, or a number that its column formats. None, NaN and infinity show as a dash.
Cell = str | float | None

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Text on one line, with control characters made visible, so that it cannot steer a terminal or break a file."""
    return _CONTROL.sub(lambda match: " " if match[0] in "\t\n\r" else ascii(match[0])[1:-1], text)


class Column(NamedTuple):
    title: str
    unit: str = ""
    #: Decimals of its numbers. None marks a column of text, which is set flush left.
    digits: int | None = 2
    signed: bool = False
    #: A word shared by neighbouring columns, such as "Stage" or "Cumulative".
    group: str = ""

    def text(self, cell: Cell) -> str:
        if isinstance(cell, str):
            return printable(cell)
        if cell is None:
            return "-"
        return f"{cell:g}" if self.digits is None else fixed(cell, self.digits, signed=self.signed)

    @property
    def heading(self) -> str:
        """The title with its group and unit, for formats that have one header row."""
        title = f"{self.group} {self.title}".strip()
        return f"{title} ({self.unit})" if self.unit else title


def words(title: str) -> Column:
    """A column of text."""
    return Column(title, digits=None)


class Table(NamedTuple):
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    #: The tone of each row; all plain when empty.
    tones: Sequence[Tone] = ()

    def toned_rows(self) -> Iterable[tuple[list[str], Tone]]:
        """Each row as formatted text, with its tone."""
        for index, row in enumerate(self.rows):
            cells = [column.text(cell) for column, cell in zip(self.columns, row, strict=True)]
            yield cells, self.tones[index] if self.tones else "plain"


class Heading(NamedTuple):
    text: str


class Paragraph(NamedTuple):
    text: str
    tone: Tone = "plain"


class Facts(NamedTuple):
    """Labelled values, already formatted."""

    pairs: Sequence[tuple[str, str]]


Block = Heading | Paragraph | Facts | Table


class View(NamedTuple):
    """A result as people read it, and as one table of unrounded numbers for CSV."""

    blocks: Sequence[Block]
    data: Callable[[], Table]

    def text(self, width: int = 80, *, colour: bool = False) -> str:
        from rfcascade.reporting.render.terminal import render

        return render(self.blocks, width, colour=colour)

    def markdown(self) -> str:
        from rfcascade.reporting.render.markdown import render

        return render(self.blocks)

    def html(self, warnings: Iterable[Notice] = ()) -> str:
        from rfcascade.reporting.render.html import render

        return render([*self.blocks, *(Paragraph(str(warning), "bad") for warning in warnings)])

    def csv(self) -> str:
        from rfcascade.reporting.render.csv import pieces

        return "".join(pieces(self.data()))
