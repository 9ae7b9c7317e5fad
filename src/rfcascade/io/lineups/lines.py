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
#: Names for the whole chain, which may as well be those of its last stage.
_WHOLES = re.compile(
    r"(?:whole |complete |full |entire )?(?:receiver|transmitter|rx|tx|front.?end|line.?up|empfänger|récepteur)"
    r"|net|final|output|combined|equivalent|effective|resulting|calculated",
    re.I,
)
#: Names of the whole that no stage has.
_SURE_WHOLES = re.compile(r"end.to.end|all stages|summary|friis|cha[iî]ne compl[eè]te", re.I)
#: Results and constants that stand under a table, beyond those that `titles` knows.
_QUANTITIES = re.compile(
    r"(?:(?:input|output|total|system|receiver|rx|thermal|reference|ref) )*"
    r"(?:mds|min(?:imum)? (?:detectable|discernible) signal|sensitivity|[sc]nr|[sc] n|(?:spur\w* free )?dynamic range"
    r"|(?:signal |noise )?(?:power|level|density)|p ?out|eirp|g t|impedance|z ?[0o]|temperature|t ?[0o]"
    r"|k|b|kt[0o]?b?|boltzmann.*)"
)
#: Rows that only show the level at an end of the chain.
_ENDS = ("input", "output", "in", "out", "source", "load")
_NUMBERED = re.compile(r"(?:stage|stufe|block|#) ?[0-9]+", re.I)
_NO_STAGE = re.compile(
    r"(?:system |design )?(?:spec(?:ification)?s?|requirements?|required|target|goal|margin|limit|budget|delta"
    r"|min(?:imum)?|max(?:imum)?|difference"
    r"|measured|simulated|average|soll|ziel|vorgabe|reserve|objectif|marge)\b[ :.]*(?:\(.*\))?",
    re.I,
)
_ENDS_LIKE_A_LABEL = re.compile(r"(?:[:=]|[(\[](?:dB\w*|[kMG]?Hz|m?W|K|°?C|[Oo]hms?|\w+/\w+)[)\]])$")
_COMMENTED = re.compile(r"(?:#|//|%) *[^\W\d]")
_NAME_KEYS = ("name", "description", "", "part", "type")
_SUM_DB = 0.051


class Lines(NamedTuple):
    #: The columns that a stage's name may come from, the best first.
    names: Sequence[Column]
    stages: Sequence[Line]
    #: Each line of totals, with the number of stages ahead of it.
    totals: Sequence[tuple[Line, int]]

    def name(self, line: Line) -> str:
        return _name(self.names, line)


def own_figures(block: Block) -> list[Column]:
    return [each for each in block.columns if each.title.key in titles.FIGURES and not each.title.total]


def own_gain(block: Block) -> Column | None:
    """The column that most surely holds the stages' gains or losses."""
    gains = (each for each in own_figures(block) if each.title.key in titles.GAINS)
    return max(gains, key=lambda each: (each.chosen, each.title.certain, not each.title.bound), default=None)


def sort(block: Block, findings: Findings, *, literal: bool = False) -> Lines:
    """With `literal`, every line with a figure is a stage, whatever its name."""
    figures, gain = own_figures(block), own_gain(block)
    if gain is None:
        return Lines((), (), ())
    counts = {
        line.number: sum(cells.starts_with_number(line.cells.get(each.position, "")) for each in figures)
        for line in block.body
    }
    numbered = [line for line in block.body if counts[line.number]]
    if literal:
        return Lines(block.columns[:1], numbered, ())
    return _Sorter(block, _name_columns(block, numbered, gain), gain, counts, findings).run()


def _name(columns: Sequence[Column], line: Line) -> str:
    return next((text for column in columns if (text := line.text(column.position)).strip("-–— ")), "")


def _name_columns(block: Block, numbered: Sequence[Line], gain: Column) -> list[Column]:
    def words(column: Column) -> int:
        texts = (line.text(column.position) for line in numbered)
        return sum(is_word(text) and not _NUMBERED.fullmatch(text) for text in texts)

    def rank(column: Column) -> tuple[bool, bool, int]:
        named = column.chosen and column.title.key == "name"
        return not named, 2 * words(column) <= len(numbered), _NAME_KEYS.index(column.title.key)

    titled = [each for each in block.columns if each.title.key and each.title.key in _NAME_KEYS]
    ahead = [each for each in block.columns if not each.title.key and each.position < gain.position]
    untitled = [each for each in ahead if 2 * words(each) >= len(numbered)]
    return (
        sorted((each for each in (*titled, *untitled) if words(each) or each.chosen), key=rank) or [*titled, *ahead][:1]
    )


class _Sorter:
    """`counts` holds how many of a stage's figures each line gives, by its number."""

    def __init__(
        self, block: Block, names: Sequence[Column], gain: Column, counts: dict[int, int], findings: Findings
    ) -> None:
        self._block, self._names, self._gain, self._counts, self._findings = block, names, gain, counts, findings
        self._figures = own_figures(block)
        self._last_numbered = max((number for number, count in counts.items() if count), default=0)
        self._last_full = max((number for number, count in counts.items() if count > 1), default=0)
        self._stages: list[Line] = []
        self._totals: list[tuple[Line, int]] = []
        self._unfilled: list[Line] = []
        #: Lines that hold numbers, but by their names are no stages.
        self._aside: list[Line] = []
        self._in_footer = False
        #: The gain after each stage, from 0 dB at the input.
        self._running_db = [0.0]

    def run(self) -> Lines:
        for line in self._block.body:
            self._take(line, apart=bool(self._stages) and line.number > self._stages[-1].number + 1)
        self._drop_after_totals()
        self._find_unnamed_total()
        self._tell_of_doubts()
        return Lines(self._names, self._stages, self._totals)

    def _tell_of_doubts(self) -> None:
        end = self._stages[-1].number if self._stages else -1
        for line in (line for line in self._unfilled if line.number <= end + 1):
            self._warn(line, "row-skipped", "has no figures, and is left out; give it a gain if it is a stage")
        for line in self._aside:
            if line.number < end:
                self._warn(line, "row-skipped", "is not named like a stage, and is left out; rename it if it is one")
            else:
                self._findings.remarks.append(f"The {self._subject(line)} is not read as a stage.")
        names = [_name(self._names, line) for line in self._stages]
        mostly_named = 2 * sum(map(bool, names)) >= len(names)
        for line, name in zip(self._stages, names, strict=True):
            if not name and mostly_named and (self._gain_db(line) or line.number == end):
                self._warn(line, "row-doubtful", "has no name, yet is read as a stage; call it 'Total' if it is one")
            elif _COMMENTED.match(name):
                self._warn(
                    line, "row-doubtful", "looks like a comment, yet is read as a stage; add --skip if it is one"
                )

    def _subject(self, line: Line) -> str:
        name = _name(self._names, line)
        return self._block.grid.line_name(line.number) + (f" ({quoted(name)})" if name else "")

    def _warn(self, line: Line, code: str, message: str) -> None:
        self._findings.warn(self._block.place(self._gain, line), code, f"{self._subject(line)} {message}")

    def _gain_db(self, line: Line) -> float:
        value = cells.number(self._block.grid.sheet, line.cells.get(self._gain.position, ""))
        return 0.0 if math.isnan(value) else value

    def _take(self, line: Line, *, apart: bool) -> None:
        name, count = _name(self._names, line), self._counts[line.number]
        labels = [str(cell) for at, cell in line.cells.items() if at < self._gain.position and is_word(cell)]
        # Under the table, and not like its lines.
        stray = apart and count <= 1 and (line.number > self._last_full or bool(self._totals))
        if self._is_label(line, name or "".join(labels[-1:]), stray=stray):
            self._open_footer(line)
            if count > 1 and not apart and not self._totals and not titles.classify(name).total:
                self._warn(line, "row-skipped", "is named like a figure, and is left out; rename it if it is a stage")
            elif count and name.lower() == "pin" and self._gain.position in line.cells and not apart:
                message = "is read as the input power; rename it if it is a PIN diode, or else write it out"
                self._warn(line, "row-skipped", message)
        elif self._is_total(line, name, labels):
            self._totals.append((line, len(self._stages)))
        elif _NO_STAGE.fullmatch(name) or (count == 1 and self._is_quantity(line, name, stray=stray)):
            self._open_footer(line)
            self._aside.append(line)
        elif count and self._in_footer:
            self._warn(line, "row-skipped", "stands among the results, and is left out; move it up if it is a stage")
        elif count:
            self._add_stage(line, stray=stray)
        elif name and not (self._in_footer or name.lower() in _ENDS or _COMMENTED.match(name)):
            if self._gain.position in line.cells and (not stray or self._is_amid(line)):
                self._add_stage(line, stray=stray)
            else:
                self._unfilled.append(line)

    def _open_footer(self, line: Line) -> None:
        """A result or a setting under the last line with several figures ends the table."""
        self._in_footer |= bool(self._stages) and line.number > self._last_full > 0

    def _add_stage(self, line: Line, *, stray: bool) -> None:
        if stray and all(self._counts[other.number] > 1 for other in self._stages) and not self._totals:
            self._warn(line, "row-doubtful", "stands apart, yet is read as a stage; add --skip if it is none")
        self._stages.append(line)
        self._running_db.append(self._running_db[-1] + self._gain_db(line))

    def _is_amid(self, line: Line) -> bool:
        return line.number < self._last_numbered and not self._totals

    def _is_quantity(self, line: Line, name: str, *, stray: bool) -> bool:
        """Whether a line's one number is a level, a temperature or the like, by its name or by its unit."""
        unit = titles.bare_unit(line.text(self._gain.position + 1)) if self._gain.position in line.cells else ""
        named = _QUANTITIES.fullmatch(" ".join(titles.words_of(name)[0]) or name) and (
            len(name) > 1 or stray or self._in_footer
        )
        return bool(named or unit.lower() not in ("", "db", "dbi") or (stray and _ENDS_LIKE_A_LABEL.search(name)))

    def _is_label(self, line: Line, name: str, *, stray: bool) -> bool:
        """Whether a line holds a value that is named beside it, such as `Bandwidth` or `Total gain (dB)`."""
        if not name:
            beside = (text for each in self._figures if is_word(text := line.text(each.position)))
            return any(text.endswith(":") or titles.classify(text).key for text in beside if text[0].isalpha())
        title = titles.classify(name)
        if title.key in (*titles.SETTINGS, "sfdr", "noise_floor", "system_temperature"):
            return title.certain and self._counts[line.number] <= 1
        is_loss = title.key == "loss" and not title.total
        named = title.certain and title.key in titles.FIGURES and not title.own and not is_loss
        return named and (title.total or stray or title.key != "gain")

    def _is_total(self, line: Line, name: str, labels: Sequence[str]) -> bool:
        if titles.is_total(name) or _SURE_WHOLES.fullmatch(name):
            behind = (cell for at, cell in line.cells.items() if at > self._gain.position)
            return self._gain.position in line.cells or any(map(cells.starts_with_number, behind))
        labelled = any(map(titles.is_total, labels))
        if not self._stages or not (labelled or _SUMS.search(name) or _WHOLES.fullmatch(name)):
            return False
        starts = (0, *(count for _, count in self._totals[-1:]))
        sums_db = [self._running_db[-1] - self._running_db[start] for start in starts if len(self._stages) > start + 1]
        if not name or "subtotal" in name.lower() or any(abs(self._gain_db(line) - db) < _SUM_DB for db in sums_db):
            return True
        # `Front-end total` may be a sum with a slip in it, and `Total cable loss` a stage.
        if line.number < self._last_numbered or _WHOLES.fullmatch(name) or titles.classify(name).key == "loss":
            return False
        self._warn(line, "row-skipped", "is read as the totals, not as a stage; rename it if it is one")
        return True

    def _drop_after_totals(self) -> None:
        """What follows the last total is not part of the chain, unless that total covers only a section."""
        line, count = self._totals[-1] if self._totals else (None, 0)
        if line is None or not count or not titles.is_total(_name(self._names, line) or "total"):
            return
        for other in self._stages[count:]:
            self._warn(other, "row-skipped", "stands after the totals, and is left out; move it up if it is a stage")
        del self._stages[count:], self._running_db[count + 1 :]

    def _find_unnamed_total(self) -> None:
        if len(self._stages) < 3 or self._totals:
            return
        last = self._stages[-1]
        unnamed = not _name(self._names, last) and all(_name(self._names, line) for line in self._stages[:-1])
        adds_up = self._gain_db(last) != 0 and abs(self._gain_db(last) - self._running_db[-2]) < _SUM_DB
        if adds_up and unnamed:
            self._totals.append((self._stages.pop(), len(self._stages)))
            self._warn(last, "row-skipped", "has no name and sums the gains, so it is read as the totals")
        elif adds_up:
            self._warn(last, "row-doubtful", "has the gain of all the others; add --skip if it is their total")
