"""Which lines under the titles are stages, which are totals, and which are neither."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from rfcascade.errors import quoted
from rfcascade.io.lineups import cells, titles
from rfcascade.io.lineups.grid import Line, is_word
from rfcascade.io.lineups.model import Block, Column, Findings

_SUMS = re.compile(r"total|gesamt|summe|overall|cascaded|cumul", re.I)
_NO_STAGE = re.compile(
    r"(?:system |design )?(?:spec(?:ification)?s?|requirements?|required|target|goal|margin|limit|budget|delta|difference"
    r"|measured|simulated|average|soll|ziel|vorgabe|reserve|objectif|marge)\b[ :.]*(?:\(.*\))?",
    re.I,
)
_SUM_DB = 0.051


class Lines(NamedTuple):
    #: The columns that a stage's name may come from, the best first.
    names: Sequence[Column]
    stages: Sequence[Line]
    #: Each line of totals, with the number of stages ahead of it.
    totals: Sequence[tuple[Line, int]]

    def name(self, line: Line) -> str:
        return next((text for column in self.names if (text := line.text(column.position)).strip("-–— ")), "")


def own_figures(block: Block) -> list[Column]:
    return [each for each in block.columns if each.title.key in titles.FIGURES and not each.title.total]


def sort(block: Block, findings: Findings, *, literal: bool = False) -> Lines:
    """With `literal`, every line with a figure is a stage, whatever its name."""
    figures = own_figures(block)
    gains = [each for each in figures if each.title.key in titles.GAINS]
    if not gains:
        return Lines((), (), ())
    if literal:
        stages = [line for line in block.body if _count(line, figures)]
        return Lines(block.columns[:1], stages, ())
    numbered = [line for line in block.body if _count(line, figures)]
    return _Sorter(block, Lines(_name_columns(block, numbered, figures), [], []), figures, gains[0], findings).run()


def _count(line: Line, figures: Sequence[Column]) -> int:
    return sum(cells.starts_with_number(line.cells.get(each.position, "")) for each in figures)


def _name_columns(block: Block, numbered: Sequence[Line], figures: Sequence[Column]) -> list[Column]:
    def words(column: Column) -> int:
        return sum(is_word(line.cells.get(column.position, "")) for line in numbered)

    def rank(column: Column) -> tuple[bool, bool, int]:
        order = ("name", "description", "", "part", "type")
        return not column.chosen, 2 * words(column) < len(numbered), order.index(column.title.key)

    titled = [each for each in block.columns if each.title.key in ("name", "description", "part", "type")]
    ahead = [each for each in block.columns if not each.title.key and each.position < figures[0].position]
    untitled = [each for each in ahead if 2 * words(each) >= len(numbered)]
    worded = [each for each in (*titled, *untitled) if words(each) or each.chosen]
    return sorted(worded, key=rank) or titled[:1]


class _Sorter:
    def __init__(self, block: Block, lines: Lines, figures: Sequence[Column], gain: Column, findings: Findings) -> None:
        self._block, self._lines, self._figures, self._gain, self._findings = block, lines, figures, gain, findings
        self._stages: list[Line] = []
        self._totals: list[tuple[Line, int]] = []
        self._unfilled: list[Line] = []
        #: The gain after each stage, from 0 dB at the input.
        self._running_db = [0.0]

    def run(self) -> Lines:
        previous = self._block.header[-1]
        for line in self._block.body:
            self._take(line, apart=line.number > previous.number + 1 or previous not in self._stages[-1:])
            previous = line
        self._drop_after_totals()
        self._find_unnamed_total()
        for line in self._unfilled:
            if self._stages and line.number <= self._stages[-1].number + 1:
                self._warn(line, "row-skipped", "has no figures, and is left out; give it a gain if it is a stage")
        return self._lines._replace(stages=self._stages, totals=self._totals)

    def _warn(self, line: Line, code: str, message: str) -> None:
        name = self._lines.name(line)
        subject = self._block.grid.line_name(line.number) + (f" ({quoted(name)})" if name else "")
        self._findings.warn(self._block.place(self._gain, line), code, f"{subject} {message}")

    def _gain_db(self, line: Line) -> float:
        value = cells.number(self._block.grid.sheet, line.cells.get(self._gain.position, ""))
        return 0.0 if math.isnan(value) else value

    def _take(self, line: Line, *, apart: bool) -> None:
        name, count = self._lines.name(line), _count(line, self._figures)
        labels = [str(cell) for at, cell in line.cells.items() if at < self._figures[0].position and is_word(cell)]
        if self._is_label(line, name or "".join(labels[-1:]), count, apart=apart):
            return
        if titles.is_total(name) or (not name and any(map(titles.is_total, labels))) or self._sums_up(line, name):
            self._totals.append((line, len(self._stages)))
        elif _NO_STAGE.fullmatch(name):
            self._findings.remarks.append(
                f"The {self._block.grid.line_name(line.number)}, {quoted(name)}, is no stage."
            )
        elif count or (name and not apart and self._gain.position in line.cells) or self._is_amid(line, name):
            self._stages.append(line)
            self._running_db.append(self._running_db[-1] + self._gain_db(line))
            if apart and count == 1 and len(self._stages) > 1 and len(line.cells) < len(self._stages[-2].cells) - 2:
                self._warn(line, "row-doubtful", "stands apart, yet is read as a stage; add --skip if it is none")
        elif name and not (apart and self._stages and line.number > self._stages[-1].number + 1):
            self._unfilled.append(line)

    def _is_amid(self, line: Line, name: str) -> bool:
        """Whether a line with a gain that is no number has a stage's line after it, and so must not be lost."""
        later = (other for other in self._block.body if other.number > line.number)
        return (
            bool(name)
            and self._gain.position in line.cells
            and not self._totals
            and any(_count(other, self._figures) for other in later)
        )

    def _is_label(self, line: Line, name: str, count: int, *, apart: bool) -> bool:
        """Whether a line holds a value that is named beside it, such as `Bandwidth` or `Total gain (dB)`."""
        title = titles.classify(name)
        beside = (line.text(each.position) for each in self._figures)
        if not name and any(text.endswith(":") or titles.classify(text).certain for text in beside if is_word(text)):
            return True
        if title.certain and title.key in (*titles.SETTINGS, "sfdr", "noise_floor", "system_temperature"):
            return count <= 1 or apart
        if (
            title.certain
            and title.key in titles.FIGURES
            and (title.total or (apart and self._stages and not title.own))
        ):
            return True
        return (
            apart
            and bool(self._stages)
            and count <= 1
            and (name.endswith(":") or bool(title.unit and not re.search(r"\d", name)))
            and not titles.is_total(name)
        )

    def _sums_up(self, line: Line, name: str) -> bool:
        """Whether a name such as `Front-end total` belongs to a sum, unlike `Total cable loss`."""
        if not self._stages or not _SUMS.search(name):
            return False
        starts = (0, *(count for _, count in self._totals))
        sums = (self._running_db[-1] - self._running_db[start] for start in starts)
        last = not any(_count(other, self._figures) for other in self._block.body if other.number > line.number)
        return (
            "subtotal" in name.lower()
            or any(abs(self._gain_db(line) - each) < _SUM_DB for each in sums)
            or (last and titles.classify(name).key != "loss")
        )

    def _drop_after_totals(self) -> None:
        """What follows the last total is not part of the chain, unless that total covers only a section."""
        line, count = self._totals[-1] if self._totals else (None, 0)
        if line is None or not count or not titles.is_total(self._lines.name(line) or "total"):
            return
        for other in self._stages[count:]:
            self._warn(other, "row-skipped", "stands after the totals, and is left out; move it up if it is a stage")
        del self._stages[count:], self._running_db[count + 1 :]

    def _find_unnamed_total(self) -> None:
        if len(self._stages) < 3 or self._totals:
            return
        last = self._stages[-1]
        name = self._lines.name(last)
        unnamed = not name and all(map(self._lines.name, self._stages[:-1]))
        if self._gain_db(last) and abs(self._gain_db(last) - self._running_db[-2]) < _SUM_DB:
            if unnamed:
                self._totals.append((self._stages.pop(), len(self._stages)))
                self._warn(last, "row-skipped", "has no name and sums the gains, so it is read as the totals")
            elif len(self._stages) > 3:
                self._warn(last, "row-doubtful", "has the gain of all the others; add --skip if it is their total")
        elif unnamed:
            self._warn(last, "row-doubtful", "has no name, yet is read as a stage; call it 'Total' if it is one")
