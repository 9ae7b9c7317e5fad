"""`import`: a spreadsheet's line-up as a chain file, with its totals checked."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from rfcascade.analyses.lineup.totals import Comparison, Total
from rfcascade.analyses.outcome import Outcome
from rfcascade.chain.model import Chain
from rfcascade.engine.advice import advice
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.metrics import HEADLINE, cut
from rfcascade.errors import InputError, Notice, Place, hint, quoted
from rfcascade.io.chains.loader import load_text
from rfcascade.io.files import PathLike
from rfcascade.io.lineups import chain_text, reader, titles
from rfcascade.io.lineups.model import Choices

_COLUMN_KEYS = (*titles.TEXTS, *titles.FIGURES, "ignore")
_MOST_COMMENTS = 40


def import_lineup(
    table: PathLike,
    *,
    sheet: str | None = None,
    block: int | None = None,
    ip3: str | None = None,
    ip2: str | None = None,
    p1db: str | None = None,
    columns: Mapping[str, str] | None = None,
    skip: str | Iterable[str] = (),
    ideal_from: float | None = None,
    intermod: str | None = None,
) -> ImportResult:
    """Read a line-up from CSV, TSV, xlsx, xls, ods or Markdown. The result's `text` is its chain file.

    `sheet` and `block` choose among tables. `ip3`, `ip2` and `p1db` say whether such a column is at the "input" or the
    "output". `columns` maps a title or a column's letter to the key that it holds, and `skip` names rows to leave out.
    An intercept of `ideal_from` dBm or more is a placeholder; 99 by default.
    """
    given = {"ip3": ip3, "ip2": ip2, "p1db": p1db}
    ports = {key: _one_of(key, port, ("input", "output")) for key, port in given.items() if port is not None}
    chosen = {
        " ".join(str(title).lower().split()): _one_of("column", key, _COLUMN_KEYS)
        for title, key in (columns or {}).items()
    }
    if ideal_from is not None and math.isnan(ideal_from):
        raise Place("--ideal-from").error("this is not a number; write a level in dBm, or inf")
    summed = None if intermod is None else _one_of("intermod", intermod, ("coherent", "power"))
    skipped = (skip,) if isinstance(skip, str) else tuple(skip)
    return ImportResult(reader.read(table, Choices(sheet, block, ports, chosen, skipped, ideal_from, summed)))


def _one_of(option: str, word: str, known: Sequence[str]) -> str:
    if (folded := str(word).strip().lower()) not in known:
        raise Place(f"--{option}").error(f"{quoted(word)} is unknown; {hint(folded, known)}")
    return folded


class ColumnReading(NamedTuple):
    #: Its letter, or its row's number where the stages run across.
    at: str
    title: str
    #: None for a column that is not used.
    read_as: str | None


class ImportResult(Outcome):
    """A line-up as the `text` of a chain file and as a `chain`, with how its `columns` were read, and its `totals`."""

    _view_name = "lineup"

    def __init__(self, lineup: reader.Lineup) -> None:
        grid, findings = lineup.block.grid, lineup.findings
        self._lineup, self._body = lineup, chain_text.body(lineup)
        self.file, self.sheet = grid.sheet.file, grid.sheet.name or None
        self.stages_in = "columns" if grid.transposed else "rows"
        self.columns = tuple(
            ColumnReading(grid.position_label(each.position), each.text, findings.readings.get(each.position))
            for each in lineup.block.columns
            if each.position in findings.readings or each.text
        )
        self.notes = tuple(findings.remarks)
        evaluation = self._evaluated()
        self.system = {key: float(cut(evaluation)[key]) for key in HEADLINE}
        compared = list(Comparison(lineup, evaluation).results())
        self.totals: tuple[Total, ...] = tuple(total for total, _ in compared)
        of_table = list(dict.fromkeys([*findings.warnings, *(notice for _, notice in compared if notice)]))
        self.warnings = (*of_table, *map(self._moved, advice(evaluation)))
        self.text = self._text(of_table)

    @cached_property
    def chain(self) -> Chain:
        return load_text(self.text, "<imported>", Path())

    def _evaluated(self) -> Evaluation:
        """The chain, read as any chain file is. What is wrong with it is shown where it stands in the table."""
        try:
            return Evaluation(load_text("\n".join(line for line, _ in self._body), self.file, Path()))
        except InputError as error:
            raise InputError(self._origin(each.line).problem(each.message) for each in error.problems) from None

    def _origin(self, line: int | None) -> Place:
        return (self._body[line - 1][1] if line and line <= len(self._body) else None) or Place(self.file)

    def _moved(self, notice: Notice) -> Notice:
        return self._origin(notice.line).warning(notice.code, notice.message, notice.stage)

    def _text(self, warnings: Sequence[Notice]) -> str:
        sentences = [*self.notes, *(f"Warning: {notice.message}." for notice in warnings)]
        if len(sentences) > _MOST_COMMENTS:
            sentences[_MOST_COMMENTS:] = [f"And {len(sentences) - _MOST_COMMENTS} more."]
        return "\n".join([*chain_text.heading(self._lineup, sentences), *(line for line, _ in self._body), ""])

    def __repr__(self) -> str:
        return f"<ImportResult of {self.file!r}: {len(self._lineup.stages)} stages>"

    def _fields(self) -> dict[str, Any]:
        return {
            "file": self.file,
            "sheet": self.sheet,
            "stages_in": self.stages_in,
            "columns": [each._asdict() for each in self.columns],
            "notes": self.notes,
            "system": self.system,
            "totals": [each._asdict() for each in self.totals],
            "text": self.text,
        }
