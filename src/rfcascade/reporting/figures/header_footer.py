"""What stands above and below a picture on a sheet: its title, its headline figures, its legend and its notes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from rfcascade.reporting.figures.lettering import NOTE, SMALL, TITLE, Pen, true_minus
from rfcascade.reporting.figures.palette import FAINT
from rfcascade.reporting.figures.sheet import Sheet, Spot

_VALUE, _LEGEND = Pen(10.5, bold=True), Pen(SMALL)
_SAMPLE, _GAP, _LEGEND_ROW = 20.0, 11.0, 14.0


class Entry(NamedTuple):
    """One item of a legend, with the style of its line."""

    label: str
    style: dict[str, Any]


def heading(sheet: Sheet, title: str, conditions: str = "") -> float:
    """Set the title, with the conditions beside it or else below it, and return where they end."""
    title = TITLE.fitted(title, sheet.width)
    bottom = sheet.paragraph(0, 0, [title], TITLE)
    if not conditions:
        return bottom
    conditions = true_minus(conditions.removesuffix("."))
    if TITLE.width(title) + NOTE.width(conditions) + _GAP > sheet.width:
        return sheet.paragraph(0, bottom + 1, NOTE.wrapped(conditions, sheet.width, 2), NOTE)
    sheet.text(Spot(sheet.width, TITLE.size - NOTE.size, "right", 0), conditions, NOTE)
    return bottom


def headline(sheet: Sheet, top: float, figures: Sequence[tuple[str, str]]) -> float:
    """Set as many figures as fit in one row, each below its label, and return where they end."""
    widths = [max(NOTE.width(label), _VALUE.width(value)) for label, value in figures]
    while len(widths) > 1 and sum(widths) + _GAP * (len(widths) - 1) > sheet.width:
        widths.pop()
    gap = min((sheet.width - sum(widths)) / max(len(widths) - 1, 1), 3 * _GAP)
    x, bottom = 0.0, top
    for (label, value), width in zip(figures, widths, strict=False):
        bottom = sheet.paragraph(x, sheet.paragraph(x, top, [label], NOTE), [value], _VALUE)
        x += width + gap
    sheet.lines([[(0, bottom + 4), (sheet.width, bottom + 4)]], FAINT, 0.9)
    return bottom + 4


class Footer:
    """A legend and notes, whose height is known before they are drawn."""

    def __init__(self, sheet: Sheet, entries: Iterable[Entry], notes: Sequence[str], most_lines: int = 12) -> None:
        self._sheet = sheet
        self._entries: list[tuple[float, int, Entry]] = []
        x, self._rows = sheet.width, 0
        for entry in entries:
            label = _LEGEND.fitted(entry.label, 170)
            width = _SAMPLE + 5 + _LEGEND.width(label)
            if x + width > sheet.width:
                x, self._rows = 0.0, self._rows + 1
            self._entries.append((x, self._rows - 1, entry._replace(label=label)))
            x += width + _GAP
        self._lines: list[str] = []
        for note in notes:
            if self._lines and NOTE.width(joined := f"{self._lines[-1]}  {note}") <= sheet.width:
                self._lines[-1] = NOTE.fitted(joined, sheet.width)
            elif len(self._lines) + len(lines := NOTE.wrapped(note, sheet.width, 2)) <= most_lines:
                self._lines += lines
        self.height = self._rows * _LEGEND_ROW + (len(self._lines) * NOTE.leading + 3 if self._lines else 0)

    def draw(self, top: float) -> None:
        for x, row, (label, style) in self._entries:
            y = top + (row + 0.5) * _LEGEND_ROW
            self._sheet.stroke([(x + 1, y), (x + _SAMPLE / 2, y), (x + _SAMPLE, y)], **style, markevery=[1])
            self._sheet.text(Spot(x + _SAMPLE + 5, y, "left"), label, _LEGEND)
        self._sheet.paragraph(0, top + self._rows * _LEGEND_ROW + 3, self._lines, NOTE)
