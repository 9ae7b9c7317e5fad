"""A sheet seen so that stages run down it, whichever way they run in the file."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from rfcascade.errors import Place
from rfcascade.io import tables
from rfcascade.io.lineups.cells import starts_with_number
from rfcascade.io.tables import Cell, Sheet


class Line(NamedTuple):
    """A row, or in a transposed grid a column. Lines and the positions along them count from 1."""

    number: int
    cells: Mapping[int, Cell]

    def text(self, position: int | None) -> str:
        cell = self.cells.get(position or 0, "")
        return cell if isinstance(cell, str) else f"{cell:.12g}"


class Grid:
    def __init__(self, sheet: Sheet, *, transposed: bool) -> None:
        self.sheet, self.transposed = sheet, transposed

    @cached_property
    def lines(self) -> list[Line]:
        found: dict[int, dict[int, Cell]] = {}
        for row in self.sheet.rows:
            for column, cell in enumerate(row.cells, 1):
                if cell != "":
                    number, position = (column, row.line) if self.transposed else (row.line, column)
                    found.setdefault(number, {})[position] = cell
        return [Line(number, found[number]) for number in sorted(found)]

    @cached_property
    def numbered(self) -> list[set[int]]:
        """For each line, the positions that hold a number."""
        return [{at for at, cell in line.cells.items() if starts_with_number(cell)} for line in self.lines]

    def place(self, number: int, position: int) -> Place:
        return Place(self.sheet.file, *((position, number) if self.transposed else (number, position)))

    def position_label(self, position: int) -> str:
        """What a spreadsheet calls a position: a column's letters, or a row's number."""
        return str(position) if self.transposed else _letters(position)

    def position_name(self, position: int) -> str:
        return f"{'row' if self.transposed else 'column'} {self.position_label(position)}"

    def line_name(self, number: int) -> str:
        return f"column {_letters(number)}" if self.transposed else f"row {number}"


def _letters(column: int) -> str:
    higher, last = divmod(column - 1, 26)
    return (_letters(higher) if higher else "") + chr(ord("A") + last)


def is_word(cell: Cell) -> bool:
    """Whether a cell holds text that is neither a number nor a placeholder."""
    return not tables.is_number(cell) and not tables.is_blank(cell)
