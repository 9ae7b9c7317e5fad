"""The figures that tables work out themselves: cumulative columns and lines of totals, here or in a second table."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from rfcascade.io.lineups import cells, lines, titles
from rfcascade.io.lineups.columns import Columns
from rfcascade.io.lineups.grid import Line
from rfcascade.io.lineups.lines import Lines
from rfcascade.io.lineups.model import Block, Column, Findings, Stated


def _stated(block: Block, column: Column, line: Line, label: str, stage: int | None = None) -> Iterator[Stated]:
    key, cell = column.title.key, line.cells.get(column.position, "")
    value = cells.number(block.grid.sheet, cell, cells.unit_of(key), column.title.unit)
    if not math.isnan(value):
        yield Stated(key, value, label, block.place(column, line), stage)


def in_table(block: Block, used: Lines, columns: Columns) -> Iterator[Stated]:
    for column in columns.cumulative:
        for index, line in enumerate(used.stages):
            yield from _stated(block, column, line, column.text, index)
    whole = [line for line, count in used.totals if count in (0, len(used.stages))]
    # With gains and losses apart, each column's total is only a part of the sum.
    apart = titles.GAINS if {"gain", "loss"} <= columns.own.keys() else ()
    summed = [*(source.typ for key, source in columns.own.items() if key not in apart), *columns.cumulative]
    for line in [line for line in whole if titles.is_total(used.name(line))] or whole[-1:]:
        name = next((text for text in map(line.text, line.cells) if titles.is_total(text)), used.name(line) or "Total")
        for column in summed:
            yield from _stated(block, column, line, f"{name}: {column.text}")


def in_second_table(block: Block, names: Sequence[str]) -> Iterator[Stated]:
    """What another table of the same stages gives: the cumulative figures of each, or the totals of some."""
    if lines.own_gain(block) is None:
        known = set(names)
        named = [line for line in block.body if not known.isdisjoint(line.cells.values())]
        figures = [each for each in block.columns if each.title.key in titles.FIGURES and each.title.total]
        if len(named) == len(names):
            for column in figures:
                for index, line in enumerate(named):
                    yield from _stated(block, column, line, column.text, index)
        return
    found = lines.sort(block, Findings())
    if found.totals and found.stages and set(map(found.name, found.stages)) <= set(names):
        line = found.totals[-1][0]
        for column in lines.own_figures(block):
            yield from _stated(block, column, line, f"{found.name(line)}: {column.text}")
