"""The strip above the level diagram: block symbols over their columns, names, and tags on the dominant stages."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from rfcascade.reporting.figures.lettering import SMALL, Pen
from rfcascade.reporting.figures.palette import GREY, INK, STRONG, TINT, fills
from rfcascade.reporting.figures.sheet import Box, Sheet, Spot
from rfcascade.reporting.layout.blocks import Block, BlockDiagram
from rfcascade.reporting.layout.captions import Mark
from rfcascade.reporting.layout.symbols import Point

_NAME, _TAG_HEIGHT = Pen(9.0), 13.0
#: Columns narrower than these have their names upright, no names, and no symbols.
_FOR_LEVEL_NAMES, _FOR_NAMES, _FOR_SYMBOLS = 36.0, 11.0, 5.0
_FOR_CUT_NAMES, _LONGEST_UPRIGHT, _MOST_ROWS = 58.0, 92.0, 4


class Strip:
    """Column c is centred on `origin + c * pitch`. `room` is the height that the strip should keep within."""

    def __init__(self, sheet: Sheet, grid: BlockDiagram, origin: float, pitch: float, room: float) -> None:
        self._sheet, self._grid, self._origin, self._pitch, self._room = sheet, grid, origin, pitch, room
        self._radius = min(0.37 * pitch, 13.0 if grid.rows == 1 and room > 60 else 9.0)
        self._whole = self._whole_names() if pitch >= _FOR_LEVEL_NAMES and grid.rows == 1 else None
        # In a wide column even a shortened name says as much as an upright one.
        self._level = self._whole is not None or pitch >= _FOR_CUT_NAMES
        rows = min(_MOST_ROWS, int(room / (2 * self._radius + 16))) if self._level else _MOST_ROWS
        #: With too many paths to stack, the first stands for all that share its columns.
        self._stacked = grid.rows <= max(rows, 2 if room > 60 else 1)
        self._in_column = Counter(block.column for block in grid.blocks)
        first = {block.column: block for block in sorted(grid.blocks, key=lambda block: -block.row)}
        self._blocks = list(grid.blocks) if self._stacked else [replace(block, row=0) for block in first.values()]

    def _whole_names(self) -> list[list[str]] | None:
        """Each name in lines, if none need be cut. A long word may reach into room that its neighbours leave."""
        room, names = self._pitch - 4, []
        for block in self._grid.blocks:
            widths = (room, 1.15 * room, 1.3 * room)
            tries = (_NAME.wrapped(block.name, width, 3 if self._room > 90 else 2) for width in widths)
            if (lines := next((lines for lines in tries if "…" not in "".join(lines)), None)) is None:
                return None
            names.append(lines)
        pairs = pairwise(max(map(_NAME.width, lines)) for lines in names)
        return names if all(left + right <= 2 * room for left, right in pairs) else None

    def _x(self, column: float) -> float:
        return self._origin + column * self._pitch

    def draw(self, top: float, marks: Sequence[Mark]) -> float:
        """Draw it, and return where it ends."""
        top += 0 if self._stacked else 3 * min(self._grid.rows - 1, 3) - 2
        if self._pitch < _FOR_SYMBOLS:
            bottom = self._ruler(top)
        elif self._level:
            bottom = self._with_level_names(top, marks)
        else:
            step = 2 * self._radius + 4
            bottom = self._symbols(top, step, marks)
            bottom = self._upright_names(bottom, marks) if self._pitch >= _FOR_NAMES else self._ruler(bottom)
        return self._tags(bottom + 2, marks)

    def _symbols(self, top: float, step: float, marks: Sequence[Mark]) -> float:
        def place(column: float, row: float) -> Point:
            # Unstacked, the other paths are bare wires that pass over the symbols.
            drop = row * step if self._stacked else -(self._radius + 3 * min(row, 3)) * min(row, 1)
            return self._x(column), top + self._radius + drop

        sheet, tints, last = self._sheet, fills(marks), self._grid.columns - 1
        wires = [*(wire.points for wire in self._grid.wires), ((-0.5, 0), (0, 0)), ((last, 0), (last + 0.5, 0))]
        sheet.wires(([place(*point) for point in wire] for wire in wires), min(0.1 * self._radius + 0.2, 1.0))
        sheet.stroke([place(last + 0.5, 0)], marker=">", color=INK, markersize=min(0.5 * self._radius, 4.5))
        placed = [(each.symbol, place(each.column, each.row), tints.get(each.name, "white")) for each in self._blocks]
        sheet.symbols(placed, self._radius)
        return top + step * (max(block.row for block in self._blocks) + 1)

    def _with_level_names(self, top: float, marks: Sequence[Mark]) -> float:
        several = self._stacked and self._grid.rows > 1
        most_lines = (
            3 if self._room > 90 and not several else 2 if self._room > 60 * self._grid.rows or not several else 1
        )
        # Wires turn between the columns of a branching chain, and names keep clear of them.
        room = 0.88 * self._pitch if several else self._pitch - 3
        names = self._whole or [_NAME.wrapped(self._name(block), room, most_lines) for block in self._blocks]
        step = 2 * self._radius + 3 + _NAME.leading * max(map(len, names)) + (2 if several else 0)
        for block, lines in zip(self._blocks, names, strict=True):
            y = top + block.row * step + 2 * self._radius + 2
            self._sheet.paragraph(self._x(block.column), y, lines, _NAME, "center")
        return self._symbols(top, step, marks)

    def _name(self, block: Block) -> str:
        others = self._in_column[block.column] - 1
        return f"{block.name} ∥ {others:,} more" if others and not self._stacked else block.name

    def _upright_names(self, top: float, marks: Sequence[Mark]) -> float:
        by_column: dict[int, list[str]] = {}
        for block in sorted(self._blocks, key=lambda block: block.row):
            by_column.setdefault(block.column, []).append(self._name(block))
        longest, dominant = 0.0, {mark.stage for mark in marks}
        for column, names in by_column.items():
            pen = Pen(SMALL, bold=not dominant.isdisjoint(names))
            text = pen.fitted(" ∥ ".join(names), min(_LONGEST_UPRIGHT, max(self._room - 40, 36)))
            self._sheet.upright(self._x(column), top, text, pen)
            longest = max(longest, pen.width(text))
        return top + longest + 2

    def _ruler(self, top: float) -> float:
        """Numbers in place of names, for a chain too long for them."""
        columns, pen = self._grid.columns, Pen(SMALL)
        step = next(
            n for n in (5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, columns) if n * self._pitch > 50 or n == columns
        )
        first = "Stage 1" if self._grid.rows == 1 else "Step 1"
        counts = [1, *range(step, columns + 1, step)]
        for count in counts:
            self._sheet.text(Spot(self._x(count - 1), top, "center", 0), first if count == 1 else str(count), pen)
        y = top + pen.leading + 4
        ticks = [[(self._x(count - 1), y - 3), (self._x(count - 1), y)] for count in counts]
        self._sheet.lines([[(self._x(0), y), (self._x(columns - 1), y)], *ticks], GREY, 0.8)
        return y + 2

    def _tags(self, top: float, marks: Sequence[Mark]) -> float:
        sheet, bottom = self._sheet, top
        columns = {block.name: block.column for block in self._grid.blocks}
        for mark in marks:
            pen, column = Pen(SMALL, STRONG[mark.kind], bold=mark.kind != "compression"), columns[mark.stage]
            plain = self._level and self._in_column[column] == 1
            text = mark.label if plain else f"{pen.fitted(mark.stage, min(110, sheet.width / 3))}: {mark.label}"
            half = pen.width(text) / 2 + 3
            x = min(max(self._x(column), half), sheet.width - half)
            box = Box(x - half, top, x + half, top + _TAG_HEIGHT)
            while not sheet.is_free(box):
                box = box._replace(top=box.top + _TAG_HEIGHT + 2, bottom=box.bottom + _TAG_HEIGHT + 2)
            if box.top > top and self._room < (80 if mark.kind == "compression" else 50):
                continue
            sheet.reserve(box)
            sheet.boxes([box], TINT[mark.kind], zorder=2.5)
            sheet.text(Spot(x, (box.top + box.bottom) / 2), text, pen)
            bottom = max(bottom, box.bottom)
        return bottom
