"""A two-tone result on one A4 page: the figures, the warnings and the plots."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from rfcascade import __version__
from rfcascade.analyses.twotone.result import TwoToneResult
from rfcascade.errors import Notice
from rfcascade.reporting.document import Block, Facts, Paragraph, Table, Tone, printable
from rfcascade.reporting.figures import canvas
from rfcascade.reporting.figures.lettering import shorten
from rfcascade.reporting.figures.palette import GREY, INK
from rfcascade.reporting.figures.twotone import draw_panels
from rfcascade.reporting.twotone_curves import plots
from rfcascade.reporting.views.twotone import summary, title
from rfcascade.reporting.wording import capitalised

_WIDTH_IN, _HEIGHT_IN, _MARGIN_IN = 8.27, 11.69, 0.7
_TEXT_IN = _WIDTH_IN - 2 * _MARGIN_IN
_LINE_IN, _FONT_PT, _CHARACTERS = 0.175, 8.5, 108
_MOST_ROWS, _MOST_WARNING_LINES = 18, 9
_COLOURS = {"quiet": GREY, "good": "#00704F", "bad": "#B3400A"}
_FOOTER = "Levels are per tone. OIP3 = P + (P − IM3) / 2 for equal tones; the worse sideband gives the result."


class _Text(NamedTuple):
    text: str
    #: From the left margin, as a share of the width between the margins.
    at: float = 0.0
    tone: Tone = "plain"
    align: str = "left"
    size_pt: float = _FONT_PT


#: An empty line is half as high, and None is a rule.
_Line = Sequence[_Text] | None


def summary_pdf(result: TwoToneResult) -> tuple[bytes, tuple[Notice, ...]]:
    """The page as PDF, with any warning of missing glyphs."""
    return canvas.render(_page(result), "pdf")


@canvas.styled()
def _page(result: TwoToneResult) -> Figure:
    figure = canvas.new_figure(_WIDTH_IN, _HEIGHT_IN)
    left = _MARGIN_IN / _WIDTH_IN
    figure.text(left, 1 - 0.8 / _HEIGHT_IN, shorten(title(result), 56), fontsize=13.5, fontweight="bold")
    lines = [line for block in summary(result) for line in _lines(block)]
    below_in = _write(figure, [None, [], *lines, *_warning_lines(result.warnings)], _HEIGHT_IN - 0.9)
    figure.text(left, 0.45 / _HEIGHT_IN, f"{_FOOTER}  rfcascade {__version__}", fontsize=7, color=GREY)
    if panels := plots(result):
        height_in = min(below_in - 0.9, 7.0 if len(panels) == 3 else 4.2)
        bottom_in = below_in - 0.15 - height_in
        area = (left, bottom_in / _HEIGHT_IN, _TEXT_IN / _WIDTH_IN, height_in / _HEIGHT_IN)
        figure.set_layout_engine("constrained", rect=area)
        draw_panels(figure, panels)
    return figure


def _write(figure: Figure, lines: Sequence[_Line], top_in: float) -> float:
    """Set the lines downwards from a height, and return the height below them."""

    def x(share: float) -> float:
        return (_MARGIN_IN + share * _TEXT_IN) / _WIDTH_IN

    for line in lines:
        top_in -= _LINE_IN if line else _LINE_IN / 3
        y = top_in / _HEIGHT_IN
        if line is None:
            figure.add_artist(Line2D([x(0), x(1)], [y, y], color=GREY, linewidth=0.5))
        for text, at, tone, align, size_pt in line or ():
            weight = "normal" if tone in ("plain", "quiet") else "bold"
            colour = _COLOURS.get(tone, INK)
            figure.text(x(at), y, text, ha=align, fontsize=size_pt, fontweight=weight, color=colour)
    return top_in


def _lines(block: Block) -> Iterator[_Line]:
    match block:
        case Paragraph():
            yield [_Text(shorten(block.text, _CHARACTERS - 12), tone=block.tone)]
        case Facts():
            yield []
            half = (len(block.pairs) + 1) // 2
            for row in range(half):
                pairs = zip((0.0, 0.55), block.pairs[row::half], strict=False)
                yield [text for at, (label, value) in pairs for text in _fact(label, value, at)]
        case Table():
            yield []
            yield from _table(block)


def _fact(label: str, value: str, at: float) -> tuple[_Text, _Text]:
    return _Text(label, at, "quiet"), _Text(value, at + 0.45, align="right")


def _table(table: Table) -> Iterator[_Line]:
    heads = [f"{column.group} {column.title}".strip().partition(" ") for column in table.columns]
    narrow = len(table.columns) > 7
    titles = [[head[0] for head in heads], [head[2] for head in heads]] if narrow else [list(map("".join, heads))]
    body = list(table._replace(rows=table.rows[:_MOST_ROWS]).toned_rows())
    header: list[tuple[list[str], Tone]] = [(cells, "strong") for cells in titles if any(cells)]
    header.append(([column.unit for column in table.columns], "quiet"))
    rows = [([shorten(cell, 16 if narrow else 30) for cell in cells], tone) for cells, tone in (*header, *body)]
    widths = [max(len(cells[i]) for cells, _ in rows) + 3 for i in range(len(table.columns))]
    total = sum(widths) - 3
    size_pt = _FONT_PT * min(1, 92 / total)
    for number, (cells, tone) in enumerate(rows):
        if number == len(header):
            yield None
        yield [
            _Text(cell, sum(widths[:i]) / total, tone, "left", size_pt)
            if column.digits is None
            else _Text(cell, (sum(widths[: i + 1]) - 3) / total, tone, "right", size_pt)
            for i, (column, cell) in enumerate(zip(table.columns, cells, strict=True))
        ]
    if (more := len(table.rows) - _MOST_ROWS) > 0:
        yield [_Text(f"{more} more rows are in the CSV output.", tone="quiet")]


def _warning_lines(warnings: Sequence[Notice]) -> Iterator[_Line]:
    if warnings:
        yield from ([], [_Text("Warnings", tone="bad")])
    room = _MOST_WARNING_LINES
    for count, warning in enumerate(warnings):
        lines = textwrap.wrap(f"{capitalised(printable(warning.message))}.", _CHARACTERS)
        if (room := room - len(lines)) < 0:
            yield [_Text(f"{len(warnings) - count} more are in the terminal and JSON output.", tone="quiet")]
            return
        yield from ([_Text("" if index else "•"), _Text(line, 0.02)] for index, line in enumerate(lines))
