"""Cells and sheets: how inputs, formulas and fixed values look, and how text stays text."""

from __future__ import annotations

import math
import re
import textwrap
from typing import Any, Literal, NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell

from rfcascade.reporting.document import printable

Role = Literal["input", "formula", "fixed", "plain"]
Style = dict[str, Any]

#: What a figure shows when nothing limits it or an input is missing, and what a noise figure shows then.
NOTHING, UNKNOWN = "-", "unknown"
ROLES: dict[Role, Style] = {
    "input": {"font_color": "#0033CC", "bg_color": "#FFF8D6", "border": 1, "border_color": "#D9CF9A"},
    "formula": {},
    "plain": {},
    "fixed": {"font_color": "#555555", "bg_color": "#E8E8E8", "italic": True},
}
TITLE: Style = {"bold": True, "font_size": 15, "font_color": "#1F3A5F"}
QUIET: Style = {"font_color": "#555555"}
BAND: Style = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3A5F", "left": 1, "left_color": "#FFFFFF"}
HEADER: Style = {"bold": True, "bg_color": "#DCE4EF", "text_wrap": True, "valign": "top"}
RULED: Style = {"bottom": 1, "bottom_color": "#D5D5D5"}

_LONGEST_TEXT = 32_000
_LONGEST_SHEET_NAME = 31
_A4 = 9


class Entry(NamedTuple):
    """One cell. `value` is the engine's, and is what a viewer shows that does not recalculate."""

    role: Role
    value: float | str
    formula: str = ""
    #: What shows in place of a value that is not finite.
    absent: str = NOTHING


def address(row: int, column: int, *, absolute: bool = False) -> str:
    return str(xl_rowcol_to_cell(row, column, absolute, absolute))


def decimals(digits: int, *, signed: bool = False) -> Style:
    plain = f"0.{'0' * digits}".rstrip(".")
    return {"num_format": f"+{plain};-{plain};{plain}" if signed else plain, "align": "right"}


class Book:
    """A workbook that shares equal formats and gives each sheet a legal name."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._formats: dict[tuple[Any, ...], Any] = {}
        # Excel keeps this name for itself.
        self._names = {"history"}

    def format(self, style: Style) -> Any:
        key = tuple(sorted(style.items()))
        if key not in self._formats:
            self._formats[key] = self._workbook.add_format({"valign": "vcenter", **style})
        return self._formats[key]

    def sheet(self, title: str) -> Page:
        name = base = re.sub(r"[\[\]:*?/\\]", " ", printable(title))[:_LONGEST_SHEET_NAME].strip("' ") or "Sheet"
        count = 1
        while name.lower() in self._names:
            count += 1
            name = f"{base[: _LONGEST_SHEET_NAME - 6]} ({count})"
        self._names.add(name.lower())
        sheet = self._workbook.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")
        return Page(self, sheet)


class Page:
    """One worksheet. Rows and columns count from 0."""

    def __init__(self, book: Book, sheet: Any) -> None:
        self._book, self.sheet = book, sheet

    def text(self, row: int, column: int, text: str, style: Style, span: int = 1) -> None:
        cell_format = self._book.format(style)
        if span > 1:
            self.sheet.merge_range(row, column, row, column + span - 1, "", cell_format)
        shown = printable(text)[:_LONGEST_TEXT]
        if shown.startswith("<r>") and shown.endswith("</r>"):
            # XlsxWriter would take this for its own markup of rich text.
            shown += " "
        if shown:
            self.sheet.write_string(row, column, shown, cell_format)
        else:
            self.sheet.write_blank(row, column, None, cell_format)

    def entry(self, row: int, column: int, entry: Entry, style: Style) -> None:
        style = {**style, **ROLES[entry.role]}
        value = entry.value
        if not isinstance(value, str):
            value = float(value) + 0.0 if math.isfinite(value) else "" if entry.role == "input" else entry.absent
        if entry.role == "formula":
            self.sheet.write_formula(row, column, f"={entry.formula}", self._book.format(style), value)
        elif isinstance(value, str):
            self.text(row, column, value, style)
        else:
            self.sheet.write_number(row, column, value, self._book.format(style))

    def allow(self, row: int, column: int, least: float, most: float) -> None:
        """Refuse what is typed in a cell unless it is a number in this range."""
        rule = {"validate": "decimal", "criteria": "between", "minimum": least, "maximum": most}
        message = f"Type a number from {least:g} to {most:g}, without its unit."
        self.sheet.data_validation(row, column, row, column, {**rule, "error_message": message})

    def forbid(self, row: int, column: int) -> None:
        """Refuse typing in a cell where it would not reach the cascade."""
        message = "This figure follows from others, or is fixed. Type in the yellow cells."
        rule = {"validate": "custom", "value": "=1=0", "error_message": message}
        self.sheet.data_validation(row, column, row, column, rule)

    def fit(self, row: int, texts: list[tuple[str, float]]) -> None:
        """Make a row high enough for texts that wrap at these widths, which no viewer does for merged cells."""
        lines = max((_lines(text, width) for text, width in texts), default=1)
        if lines > 1:
            self.sheet.set_row(row, min(15 * lines, 400))


def _lines(text: str, width: float) -> int:
    if 1.1 * breadth(text) <= width:
        return 1
    return len(textwrap.wrap(text[:_LONGEST_TEXT], max(int(width / 1.1 * len(text) / breadth(text)), 1)))


def breadth(text: str) -> int:
    """About how many characters wide a text is; those of East Asian scripts count twice."""
    return len(text) + sum(char >= "\u2e80" for char in text)
