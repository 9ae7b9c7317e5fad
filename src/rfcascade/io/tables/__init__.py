"""Any table that people save, as named sheets of cells: delimited text, Markdown, xlsx, xls and ods.

Nothing here knows what a table means. Title rows stay in, since only the caller can tell them from a header.
"""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rfcascade import caps, units
from rfcascade.errors import Place, quoted
from rfcascade.io import files
from rfcascade.io.tables import delimited, workbooks
from rfcascade.io.tables.delimited import Cell, Row

__all__ = ["Cell", "Header", "Row", "Sheet", "is_blank", "is_number", "read", "sheets_of", "split_header"]

_BLANKS = frozenset(("", "-", "--", "---", "n/a", "na", "n.a.", "#n/a", "nan", "none", "null", "?", "tbd"))
_LEADING_DIGITS = re.compile(r"[-+]? ?([0-9.,]*[0-9])")
_THOUSANDS_OR_DECIMAL = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_WORD = re.compile(r"[^\W_]+")
_TRAILING_UNIT = re.compile(rf"(?:^|[\s_,/:-]+(?:in\s+)?)({delimited.UNIT})\s*$", re.I)
_ONLY_UNIT = re.compile(delimited.UNIT, re.I)
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_LONGEST_HEADER = 200
_CONTROL_BYTE = re.compile(rb"[\x01-\x08\x0e-\x19]|\x1a[\r\n]")


@dataclass(frozen=True)
class Sheet:
    """One table. `rows` leaves out the empty ones, so a gap between their `line`s marks an empty row."""

    file: str
    #: A worksheet's name, the heading above a Markdown table, or "" for delimited text.
    name: str
    rows: Sequence[Row]
    hidden: bool = False

    def place(self, row: Row, column: int | None = None) -> Place:
        """Where a row is, or its cell at an index."""
        return Place(self.file, row.line, None if column is None else column + 1)

    @cached_property
    def decimal_mark(self) -> str | None:
        """The point or the comma, where the sheet's numbers agree on one."""
        rows = delimited.sample(self.rows)
        votes = Counter(_mark_in(cell) for row in rows for cell in row.cells[:200] if isinstance(cell, str))
        return next((mark for mark, other in (".,", ",.") if votes[mark] > 4 * votes[other]), None)

    def number(self, cell: Cell, unit: units.Unit = units.PLAIN, spelling: str = "") -> float:
        """A cell as a finite number in the base of `unit`; `spelling` is its column's unit. Raises `UnitError`."""
        typed = ""
        if isinstance(cell, str):
            cell, typed = units.split_quantity(self._settled(units.tidy(cell), spelling or unit.symbol))
        value = units.convert(cell, typed or spelling, unit)
        if value is None:
            raise units.UnitError(f"{quoted(typed or spelling)} is the wrong unit; write {unit.kind}")
        if not math.isfinite(value):
            raise units.UnitError(f"{cell:g} is too large")
        return value

    def _settled(self, text: str, symbol: str) -> str:
        """Text whose `1,500` or `1.500` is spelt out, where the rest of the sheet says which it is."""
        match = _LEADING_DIGITS.match(text)
        if match is None or not _THOUSANDS_OR_DECIMAL.fullmatch(match[1]):
            return text
        # Nothing has a thousand decibels.
        in_decibels = (text[match.end() :].strip() or symbol).lower().startswith("db")
        if "," in match[1] and (in_decibels or self.decimal_mark):
            return text.replace(",", "." if in_decibels or self.decimal_mark == "," else "", 1)
        if self.decimal_mark == "," and not in_decibels:
            raise units.UnitError(
                f"the point in {quoted(text)} is ambiguous among decimal commas; "
                f"write {match[1].replace('.', '')} or {match[1].replace('.', ',')}"
            )
        return text

    def numeric_rows(self) -> NDArray[np.bool_]:
        """Which rows have a number as their first filled cell. Fast on long text."""
        if isinstance(self.rows, delimited.DelimitedRows):
            return self.rows.numeric(lambda row: is_number(row.first))
        return np.array([is_number(row.first) for row in self.rows], dtype=bool)

    def matrix(self, start: int, stop: int, columns: Sequence[int]) -> NDArray[np.float64] | None:
        """Some columns of `rows[start:stop]` in one fast pass, or None unless each cell is a bare finite number."""
        try:
            if isinstance(self.rows, delimited.DelimitedRows):
                values = self.rows.matrix(start, stop, columns, decimal_comma=self.decimal_mark == ",")
            else:
                values = np.array([[row.cell(i) for i in columns] for row in self.rows[start:stop]], dtype=float)
        except ValueError:
            return None
        return values if np.isfinite(values).all() else None


class Header(NamedTuple):
    """A column's or row's title: `Noise Fig. (dB)` has the words `noise` and `fig`, and the unit `dB`."""

    #: In lower case, without punctuation; with any bracketed remark that is not a unit.
    words: tuple[str, ...]
    #: As typed, or "".
    unit: str


def split_header(cell: Cell) -> Header:
    text = " ".join(units.tidy(cell[:_LONGEST_HEADER]).split()) if isinstance(cell, str) else f"{cell:g}"
    unit = ""
    for match in _BRACKETS.finditer(text):
        parts = [part.strip() for part in re.split("[,;]", match[1])]
        if found := next(filter(_ONLY_UNIT.fullmatch, parts), None):
            unit, text = found, f"{text[: match.start()]} {match[1].replace(found, ' ', 1)} {text[match.end() :]}"
            break
    else:
        if trailing := _TRAILING_UNIT.search(text):
            # In `power in dBm` the `in` may be a port, so it stays among the words.
            unit, text = trailing[1], text[: trailing.start(1)]
    return Header(tuple(_WORD.findall(_CAMEL_HUMP.sub(" ", text).casefold())), unit)


def is_blank(cell: Cell) -> bool:
    """Whether a cell is empty, or a placeholder such as `N/A` or a dash."""
    return isinstance(cell, str) and units.tidy(cell).lower() in _BLANKS


def is_number(cell: Cell) -> bool:
    """Whether a cell looks like one number, with or without a unit."""
    return not isinstance(cell, str) or delimited.looks_numeric(cell)


def _mark_in(cell: str) -> str | None:
    """The decimal mark that a cell proves."""
    match = _LEADING_DIGITS.match(units.tidy(cell)) if delimited.looks_numeric(cell) else None
    if match is None or _THOUSANDS_OR_DECIMAL.fullmatch(match[1]):
        return None
    marks = [char for char in match[1] if char in ".,"]
    if len(marks) > 1 and len(set(marks)) == 1:
        return "," if marks[0] == "." else "."
    return marks[-1] if marks else None


def read(path: files.PathLike) -> list[Sheet]:
    """Every sheet of a file that holds anything; there is at least one. Raises only `InputError`."""
    return sheets_of(files.read_bytes(Path(path), caps.DATA_BYTES), str(path))


def sheets_of(data: bytes, file: str) -> list[Sheet]:
    """The same for a file's bytes. The content decides the kind, whatever the extension says."""
    sheets: Iterable[Sheet]
    if workbooks.is_workbook(data):
        sheets = (
            Sheet(file, name, [Row(line, tuple(cells)) for line, cells in rows], hidden)
            for name, hidden, rows in workbooks.read(data, file)
        )
    else:
        text = files.decode(_unpadded(data), file)
        sheets = (Sheet(file, name, rows) for name, rows in delimited.read(text, file))
    if filled := [sheet for sheet in sheets if sheet.rows]:
        return filled
    raise Place(file).error("the file is empty; it should hold a table")


def _unpadded(data: bytes) -> bytes:
    """Text without the NUL bytes with which handheld and older analysers pad their fields."""
    if (
        b"\0" in data
        and not files.encoding_of(data).startswith(("utf-16", "utf-32"))
        and not _CONTROL_BYTE.search(data)
    ):
        return data.replace(b"\0", b"")
    return data
