"""The values that stand around a table, each beside its label: settings, and the totals that the sheet states."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from rfcascade.errors import Place, quoted
from rfcascade.io.lineups import cells, native, titles
from rfcascade.io.lineups.grid import Line, is_word
from rfcascade.io.lineups.model import Block, Column, Findings, Stated
from rfcascade.io.lineups.titles import classify
from rfcascade.io.tables import Cell, Row, Sheet

_IN_ONE_CELL = re.compile(r"([^:=]{1,60})[:=] *(.+)")
_MOST_LABELS = 200
_SOURCES = ("antenna", "source", "antenne")
#: A bandwidth or a frequency without a unit is in Hz only if it is at least this.
_SURELY_HZ = 1e5
_TOTALS = (*titles.FIGURES, "sfdr", "noise_floor", "system_temperature")
#: The sentence under the heading of our own Markdown.
_CONDITIONS = re.compile(r"(?:^|, )(input|frequency|bandwidth|source|ambient) (-?[0-9][0-9.e+-]* [^\s,.]+)", re.I)
_BEYOND_PLAIN = re.compile(
    r"\*\*(ADC) headroom|above the (ADC)|due to (mismatch)|The (image band) |the (direct conversion)"
)


class Labelled(NamedTuple):
    label: str
    cell: Cell
    place: Place


def on_sheet(sheet: Sheet, inside: set[tuple[int | None, int | None]]) -> Iterator[Labelled]:
    """Each label with the value to its right, or else under it. `inside` holds the rows and columns of table cells."""
    rows = {row.line: row for row in sheet.rows}
    for row in sheet.rows:
        free = [index for index, cell in enumerate(row.cells) if cell != "" and (row.line, index + 1) not in inside]
        for order, index in enumerate(free[:_MOST_LABELS]):
            label = row.cells[index]
            if not isinstance(label, str) or not is_word(label) or cells.starts_with_number(label):
                continue
            following = [row.cells[other] for other in free[order + 1 : order + 4]]
            following = following[: 3 if following and titles.bare_unit(str(following[0])) else 2]
            if match := _IN_ONE_CELL.fullmatch(label):
                yield Labelled(match[1], match[2], sheet.place(row, index))
            elif found := _beside(label, following):
                above = rows.get(row.line - 1, Row(0, ())).cell(free[order + 1])
                if label.lower() in _SOURCES and "temp" in str(above).lower():
                    found = "source temperature", found[1]
                yield Labelled(*found, sheet.place(row, index))
            elif (below := rows.get(row.line + 1)) and (below.line, index + 1) not in inside:
                lone = not cells.starts_with_number(rows.get(row.line + 2, Row(0, ())).cell(index))
                lone = lone and not is_word(below.cell(index - 1) if index else "")
                if lone and cells.starts_with_number(below.cell(index)):
                    yield Labelled(label, below.cell(index), sheet.place(below, index))


def _beside(label: str, following: Sequence[Cell]) -> tuple[str, Cell] | None:
    """The label with any unit that has a cell of its own, and the value."""
    unit = next((cell for cell in following if titles.bare_unit(str(cell))), "")
    value = next((cell for cell in following if cell != unit), "")
    if sum(map(cells.starts_with_number, following)) > 1:
        return None
    if cells.starts_with_number(value) or str(value).lower() in ("coherent", "power"):
        return f"{label} ({str(unit).strip('()[]')})" if unit and not classify(label).unit else label, value
    return None


def in_prose(text: str, block: Block, findings: Findings, *, literal: bool) -> Iterator[Labelled]:
    """The `label: value` lines of the Markdown section that holds the table."""
    lines, file = text.split("\n"), block.grid.sheet.file
    headings = [number for number, line in enumerate(lines, 1) if re.match("#{1,6} ", line)]
    top = block.grid.sheet.rows[0].line
    first = max((number for number in headings if number < top), default=0)
    last = min((number for number in headings if number > top), default=len(lines) + 1)
    for number in range(first + 1, last):
        line, place = lines[number - 1].strip(), Place(file, number)
        if match := _IN_ONE_CELL.fullmatch(line.lstrip("-+ ").replace("*", "")):
            yield Labelled(match[1], match[2], place)
        if literal and number < top and not line.startswith(("|", "-")):
            labels = {"input": "input power", "source": "source temperature"}
            for word, value in _CONDITIONS.findall(line):
                yield Labelled(labels.get(word.lower(), word), value, place)
            if "products add in power" in line:
                yield Labelled("intermod", "power", place)
        elif literal and not line.startswith("|") and (match := _BEYOND_PLAIN.search(line)):
            findings.warn(place, "not-plain", native.not_plain(match[match.lastindex or 0]))


def in_columns(block: Block, stages: Sequence[Line], findings: Findings) -> Iterator[Labelled]:
    """Settings that have a column: the power at the first stage, and what is the same for all."""
    for column in (each for each in block.columns if each.title.key in titles.SETTINGS and each.title.certain):
        key, values = column.title.key, [line.cells.get(column.position, "") for line in stages]
        if values[0] != "" and (key == "power" or _is_shared(column, values)):
            findings.readings[column.position] = "input power" if key == "power" else key.replace("_", " ")
            yield Labelled(column.text, values[0], block.place(column, stages[0]))


def _is_shared(column: Column, values: Sequence[Cell]) -> bool:
    """A bandwidth or a temperature that only the first stage has is that stage's."""
    allowed = {values[0]} if column.title.key in ("bandwidth", "ambient") else {values[0], ""}
    return set(values) <= allowed and not column.title.total


def take(sheet: Sheet, found: Iterable[Labelled], findings: Findings) -> None:
    """Sort labelled values into settings and stated totals."""
    clashing = set()
    for each in found:
        title = classify(each.label)
        key = "noise_temperature" if title.key == "temperature" and title.total else title.key
        if not title.certain or title.bound or (title.own and not title.total):
            continue
        value = cells.number(sheet, each.cell, cells.unit_of(key), title.unit)
        if key in _TOTALS and not math.isnan(value) and (title.total or key not in ("noise_temperature", "loss")):
            findings.stated.append(Stated(key, value, each.label.strip(": "), each.place))
        setting = _setting(key, each, value, title.unit, findings) if key in titles.SETTINGS else None
        if setting is not None and findings.settings.setdefault(key, (setting, each.place))[0] != setting:
            message = f"{quoted(each.label)} has more than one value, and is left out; add it to the chain file"
            findings.warn(each.place, "setting-skipped", message)
            clashing.add(key)
    for key in clashing:
        del findings.settings[key]


def _setting(key: str, found: Labelled, value: float, unit: str, findings: Findings) -> float | str | None:
    text = str(found.cell).lower()
    if key == "intermod":
        return text if text in ("coherent", "power") else None
    if math.isnan(value):
        return None
    has_unit = bool(unit) or (isinstance(found.cell, str) and bool(re.search("hz|[ck]$", text)))
    unclear = not has_unit and (key == "ambient" or (key in ("bandwidth", "frequency") and value < _SURELY_HZ))
    if unclear or (key in ("bandwidth", "frequency") and value <= 0):
        message = f"{quoted(found.label)} has no {'unit' if unclear else 'value above zero'}, and is left out"
        findings.warn(found.place, "setting-skipped", f"{message}; add it to the chain file")
        return None
    return value
