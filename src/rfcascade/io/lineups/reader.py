"""From a file to the line-up that it holds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from rfcascade import caps
from rfcascade.errors import InputError, Place, listed, quoted
from rfcascade.io import files, tables
from rfcascade.io.lineups import blocks, choose, labels, lines, native, order, stages, stated, titles
from rfcascade.io.lineups.columns import Columns
from rfcascade.io.lineups.figures import Figures
from rfcascade.io.lineups.grid import Grid
from rfcascade.io.lineups.lines import Lines
from rfcascade.io.lineups.model import Block, Choices, Findings, Stage
from rfcascade.io.tables import Sheet, workbooks

_MOST_TABLES = 100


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
    _check_width(block, found)
    used = stages.in_use(block, found, choices, findings)
    if not used.stages:
        raise Place(file).error("every stage is left out; switch one on, or drop a --skip")
    order.check(block, used, findings)
    columns = Columns(block, used.stages, findings)
    figures = Figures(block, columns, choices, findings, literal=literal)

    around = labels.in_prose(files.decode(data, file), block, findings, literal=literal) if prose else ()
    beside = labels.on_sheet(sheet, set(_inside(block, found)))
    labels.take(sheet, [*beside, *around, *labels.in_columns(block, used.stages, findings)], findings)
    if choices.intermod:
        findings.settings["intermod"] = choices.intermod, Place("--intermod")
    used = used if literal else stages.without_source(block, used, figures, findings)
    made = stages.StageMaker(block, used, figures, findings, literal=literal).make()
    if findings.problems:
        raise InputError(findings.problems)

    findings.stated += stated.in_table(block, used, columns)
    names = [used.name(line) for line in used.stages]
    for other in () if literal else _second_tables(sheets if prose else (), block, choices):
        findings.stated += stated.in_second_table(other, names)
    _note_texts(block, used, findings)
    columns.note_readings(choices.ports)
    columns.warn_of_unread()
    return Lineup(_name(path, sheet, literal=literal, alone=len(sheets) == 1), block, made, findings, literal)


def _name(path: files.PathLike, sheet: Sheet, *, literal: bool, alone: bool) -> str:
    if literal and sheet.name:
        return str(sheet.rows[0].first) if native.is_our_sheet(sheet) else sheet.name
    return Path(path).stem if alone else f"{Path(path).stem}, {sheet.name}"


def _check_chosen(block: Block, choices: Choices, findings: Findings) -> None:
    known = {
        blocks.folded(text)
        for each in block.columns
        for text in blocks.aliases(block.grid, block.header, each.position, each.text)
    }
    for wanted in (wanted for wanted in choices.columns if wanted not in known):
        there = listed((block.label(each) for each in block.columns if each.text), "or")
        findings.problems.append(Place("--column").problem(f"the table has no {quoted(wanted)}; name {there}"))


def _check_width(block: Block, found: Lines) -> None:
    """In text that commas divide, a bare `1,5` is two cells, and pushes the rest of its row past the titles."""
    sheet = block.grid.sheet
    if sheet.name or sheet.decimal_mark or block.grid.transposed:
        return
    past = 1 + max(position for line in block.header for position in line.cells)
    for column in (each for each in block.columns if each.position == past and not each.chosen):
        for line in (line for line in found.stages if tables.is_number(line.text(past))):
            cause = "this row has more numbers than titles, as when a decimal comma splits one in two"
            remedy = f'write 1.5 or "1,5", or add --column ignore={block.grid.position_label(past)}'
            raise block.place(column, line).error(f"{cause}; {remedy}")


def _inside(block: Block, found: Lines) -> Iterator[tuple[int | None, int | None]]:
    """The row and column of each cell of the table. Past a gap behind its figures, a sheet may hold anything."""
    positions = {each.position for each in block.columns}
    held = [
        each.position
        for each in block.columns
        if each.title.key in titles.FIGURES and any(each.position in line.cells for line in found.stages)
    ]
    first, last = min([*held, *(each.position for each in found.names)]), max(held)
    while last + 1 in positions:
        last += 1
    for line in (*block.header, *found.stages, *(line for line, _ in found.totals)):
        for position in (position for position in line.cells if first <= position <= last):
            yield block.grid.place(line.number, position)[1:]


def _second_tables(others: Sequence[Sheet], block: Block, choices: Choices) -> Iterator[Block]:
    """Tables that may hold this one's results. One with gains of its own on the same sheet is another design."""
    beside = islice(blocks.find(block.grid, choices.columns), _MOST_TABLES)
    yield from (other for other in beside if lines.own_gain(other) is None)
    for sheet in others[:_MOST_TABLES]:
        if sheet is not block.grid.sheet and len(sheet.rows) <= 2 * len(block.body) + 2:
            rivals = blocks.find(Grid(sheet, transposed=False), {})
            yield from (
                other for other in rivals if not any(each.title.key == "nf" for each in lines.own_figures(other))
            )


def _note_texts(block: Block, used: Lines, findings: Findings) -> None:
    meanings = {**{key: key for key in titles.TEXTS[1:]}, "beyond": "what was more than a plain cascade"}
    findings.readings |= {
        each.position: meanings[each.title.key] for each in block.columns if each.title.key in meanings
    }
    for column in used.names[1:]:
        findings.readings.setdefault(column.position, "description, or the name where that is missing")
    findings.readings |= {each.position: "name" for each in used.names[:1]}
    if findings.placeholders:
        values = listed((f"{value:g}" for value in sorted(findings.placeholders)), "or")
        findings.remarks.append(f"An intercept of {values} dBm is read as no distortion; --ideal-from changes that.")
