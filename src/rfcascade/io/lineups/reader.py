"""From a file to the line-up that it holds."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from rfcascade import caps
from rfcascade.errors import InputError, Place, listed, quoted
from rfcascade.io import files, tables, workbooks
from rfcascade.io.lineups import blocks, cells, choose, labels, lines, native, stages, titles
from rfcascade.io.lineups.columns import MEANINGS, Columns
from rfcascade.io.lineups.figures import Figures
from rfcascade.io.lineups.grid import Grid, Line
from rfcascade.io.lineups.lines import Lines
from rfcascade.io.lineups.model import Block, Choices, Column, Findings, Stage, Stated


class Lineup(NamedTuple):
    name: str
    block: Block
    stages: Sequence[Stage]
    findings: Findings
    #: Whether this program wrote the table.
    literal: bool


def read(path: files.PathLike, choices: Choices) -> Lineup:
    """Raises `InputError` with all that is wrong or left open."""
    file, findings = str(path), Findings()
    data = files.read_bytes(Path(path), caps.DATA_BYTES)
    sheets = tables.sheets_of(data, file)
    prose = bool(sheets[0].name) and not workbooks.is_workbook(data)
    block = choose.choose(sheets, choices, findings, prose=prose)
    sheet, literal = block.grid.sheet, native.is_ours(block)
    _check_chosen(block, choices, findings)
    found = lines.sort(block, findings, literal=literal)
    if len(found.stages) > caps.STAGES:
        raise Place(file).error(choose.TOO_MANY)
    used = stages.in_use(block, found, choices, findings)
    if not used.stages:
        raise Place(file).error("every stage is left out; switch one on, or drop a --skip")
    columns = Columns(block, used.stages, findings)
    around = labels.in_prose(files.decode(data, file), block, findings, literal=literal) if prose else ()
    inside = _inside(block, found, columns, choices)
    labelled = [*labels.on_sheet(sheet, inside), *around, *labels.in_columns(block, used.stages, findings)]
    labels.take(sheet, labelled, findings)
    if choices.intermod:
        findings.settings["intermod"] = choices.intermod, Place("--intermod")
    figures = Figures(block, columns, choices, findings, literal=literal)
    made = stages.StageMaker(block, used, figures, findings, literal=literal).make()
    if findings.problems:
        raise InputError(findings.problems)
    if figures.placeholders:
        values = listed(f"{value:g}" for value in sorted(figures.placeholders))
        findings.remarks.append(f"An intercept of {values} dBm is read as no distortion; --ideal-from changes that.")
    findings.stated += _in_table(block, used, columns, len(used.stages) - len(made))
    findings.stated += _in_other_tables(sheets, sheet, [used.name(line) for line in used.stages]) if prose else []
    _note_readings(block, used, columns, choices, findings)
    return Lineup(_name(path, sheet, literal=literal, alone=len(sheets) == 1), block, made, findings, literal)


def _name(path: files.PathLike, sheet: tables.Sheet, *, literal: bool, alone: bool) -> str:
    if literal and sheet.name:
        return str(sheet.rows[0].first) if native.is_our_sheet(sheet) else sheet.name
    return Path(path).stem if alone else f"{Path(path).stem}, {sheet.name}"


def _check_chosen(block: Block, choices: Choices, findings: Findings) -> None:
    known = {
        " ".join(text.lower().split())
        for each in block.columns
        for text in (
            each.text,
            block.grid.position_label(each.position),
            *(line.text(each.position) for line in block.header),
        )
    }
    for wanted in (wanted for wanted in choices.columns if wanted not in known):
        there = listed((block.label(each) for each in block.columns if each.text), "or")
        findings.problems.append(Place("--column").problem(f"the table has no {quoted(wanted)}; name {there}"))


def _inside(block: Block, found: Lines, columns: Columns, choices: Choices) -> set[tuple[int, int]]:
    """The row and column of each cell that belongs to a table of the sheet."""
    used = {each.position for source in columns.own.values() for each in source if each}
    used |= {each.position for each in columns.cumulative}
    inside = set()
    for other in (each.block for each in choose.candidates(block.grid.sheet, choices)):
        mine = other.header == block.header and other.columns == block.columns
        rows = found if mine else lines.sort(other, Findings())
        filled = [
            each.position for each in other.columns if sum(each.position in line.cells for line in rows.stages) > 1
        ]
        span = [*filled, *(used if mine else ()), *(each.position for each in rows.names)]
        first, last = min(span, default=0), max(span, default=0)
        for line in (*other.header, *rows.stages, *(line for line, _ in rows.totals)):
            places = (
                block.grid.place(line.number, at) for at in line.cells if first <= at <= last or native.is_ours(other)
            )
            inside |= {(place.line or 0, place.column or 0) for place in places}
    return inside


def _stated(block: Block, column: Column, line: Line, label: str, stage: int | None) -> Iterator[Stated]:
    key, cell = column.title.key, line.cells.get(column.position, "")
    value = cells.number(block.grid.sheet, cell, cells.unit_of(key), column.title.unit)
    if not math.isnan(value):
        yield Stated(key, value, label, block.place(column, line), stage)


def _in_table(block: Block, used: Lines, columns: Columns, dropped: int) -> Iterator[Stated]:
    """The cumulative columns, and the last line of totals. The first `dropped` lines gave no stage."""
    for column in columns.cumulative:
        for index, line in enumerate(used.stages[dropped:]):
            yield from _stated(block, column, line, column.text, index)
    whole = [line for line, count in used.totals if count in (0, len(used.stages))]
    for line in [line for line in whole if titles.is_total(used.name(line))] or whole[-1:]:
        for column in (*(source.typ for source in columns.own.values()), *columns.cumulative):
            # With gains and losses apart, each column's total is only a part of the sum.
            if column.title.total or not (column.title.key in titles.GAINS and {"gain", "loss"} <= columns.own.keys()):
                yield from _stated(block, column, line, f"{used.name(line) or 'Total'}: {column.text}", None)


def _in_other_tables(sheets: Sequence[tables.Sheet], read: tables.Sheet, names: Sequence[str]) -> Iterator[Stated]:
    """A report may give its totals in another table of the same parts."""
    for sheet in (sheet for sheet in sheets[:100] if sheet is not read and len(sheet.rows) <= 2 * len(names) + 2):
        for block in blocks.find(Grid(sheet, transposed=False), {}):
            found = lines.sort(block, Findings())
            if found.totals and found.stages and {found.name(line) for line in found.stages} <= set(names):
                line = found.totals[-1][0]
                for column in lines.own_figures(block):
                    yield from _stated(block, column, line, f"{found.name(line)}: {column.text}", None)


def _note_readings(block: Block, used: Lines, columns: Columns, choices: Choices, findings: Findings) -> None:
    readings = findings.readings
    readings |= {each.position: each.title.key for each in block.columns if each.title.key in titles.TEXTS[1:]}
    readings |= {
        each.position: "what was more than a plain cascade" for each in block.columns if each.title.key == "beyond"
    }
    readings |= {
        each.position: "name, where that is missing" for each in used.names[1:] if each.position not in readings
    }
    readings |= {each.position: "name" for each in used.names[:1]}
    readings |= {each.position: f"cumulative {MEANINGS[each.title.key]}, to compare" for each in columns.cumulative}
    for key, source in columns.own.items():
        port = choices.ports.get(key)
        meaning = MEANINGS[titles.PORTS[key][port == "output"] if port else key]
        if key == "loss" and not source.typ.chosen and any(value < 0 for value in columns.numbers(source.typ)):
            meaning = "loss, written negative"
        for column, prefix in zip(source, ("", "least ", "greatest "), strict=True):
            readings |= {column.position: prefix + meaning} if column else {}
    for column in block.columns:
        ignored = column.position not in readings and not column.chosen and not column.title.total
        if ignored and column.title.key in titles.POINTS and not column.title.certain:
            findings.remarks.append(f"To read {block.label(column)}, add --column {column.title.key}=TITLE.")
