"""Which column gives each key, where several have titles that could."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from rfcascade.errors import listed
from rfcascade.io import tables
from rfcascade.io.lineups import cells, titles
from rfcascade.io.lineups.grid import Line
from rfcascade.io.lineups.model import Block, Column, Findings

_ROUNDING_DB = 0.06
MEANINGS = {
    "gain": "gain",
    "loss": "loss",
    "linear_gain": "gain as a power ratio",
    "nf": "noise figure",
    "noise_factor": "noise factor",
    "noise_temperature": "noise temperature",
    **{key: key.upper().replace("DB", "dB") for key in titles.POINTS},
}

#: What in a title hints at one of these keys.
_SIGNS = {
    titles.NOISES: re.compile(r"\bNF|(?i:noise.?f)"),
    ("ip3", "iip3", "oip3"): re.compile(r"ip.?3|intercept", re.I),
    ("p1db", "ip1db", "op1db"): re.compile(r"p.?1|1.?db", re.I),
}


class Source(NamedTuple):
    """The column of a key's typical values, and those of its bounds."""

    typ: Column
    min: Column | None = None
    max: Column | None = None


class Columns:
    """`own` holds the source of each key, and `cumulative` the columns that the table works out itself."""

    def __init__(self, block: Block, stages: Sequence[Line], findings: Findings) -> None:
        self._block, self._stages, self._findings = block, stages, findings
        figures = [each for each in map(_as_noise, block.columns) if each.title.key in titles.FIGURES]
        figures = self._marked([self._rescaled(each) for each in figures if self._holds_figures(each)])
        self.cumulative = [each for each in figures if each.title.total and each.title.certain and not each.title.bound]
        own = [each for each in figures if not each.title.total]
        self.own: dict[str, Source] = {}
        for family in (titles.GAINS, titles.NOISES, *((key, *pair) for key, pair in titles.PORTS.items())):
            related = [each for each in own if each.title.key in family]
            trusted = [each for each in related if each.chosen] or [each for each in related if each.title.certain]
            if family is titles.GAINS:
                named = {each.title.key for each in trusted}
                trusted += [each for each in related if each.title.certain and each.title.key not in named]
            if family is titles.GAINS and any(each.title.key != "linear_gain" for each in trusted):
                trusted = [each for each in trusted if each.title.key != "linear_gain"]
            for key in family:
                if rivals := [each for each in trusted or related if each.title.key == key]:
                    self.own[key] = self._source(key, rivals)

    def numbers(self, column: Column) -> list[float]:
        unit, sheet = cells.unit_of(column.title.key), self._block.grid.sheet
        return [
            cells.number(sheet, line.cells.get(column.position, ""), unit, column.title.unit) for line in self._stages
        ]

    def _holds_figures(self, column: Column) -> bool:
        """A column with no number still counts if its title is sure, so that its cells are refused, not lost."""
        filled = [cell for line in self._stages if not tables.is_blank(cell := line.cells.get(column.position, ""))]
        if any(map(cells.starts_with_number, filled)):
            return True
        labels = any(titles.classify(str(cell)).key for cell in filled)
        return bool(filled) and column.title.certain and not labels

    def note_readings(self, ports: Mapping[str, str]) -> None:
        """Record how each column is read, and warn of one that seems to hold what no other gives."""
        block, readings = self._block, self._findings.readings
        readings |= {each.position: f"cumulative {MEANINGS[each.title.key]}, to compare" for each in self.cumulative}
        for key, source in self.own.items():
            meaning = MEANINGS[titles.PORTS[key][ports[key] == "output"] if key in ports else key]
            if key == "loss" and not source.typ.chosen and any(value < 0 for value in self.numbers(source.typ)):
                meaning = "loss, written negative"
            for column, prefix in zip(source, ("", "least ", "greatest "), strict=True):
                readings |= {column.position: prefix + meaning} if column else {}
        for column in block.columns:
            if column.position in readings or column.chosen or column.title.total or "share" in column.text.lower():
                continue
            for keys, sign in _SIGNS.items():
                numbers = (cells.starts_with_number(line.cells.get(column.position, "")) for line in self._stages)
                if self.own.keys().isdisjoint(keys) and sign.search(column.text) and any(numbers):
                    at = block.grid.position_label(column.position)
                    remedy = listed((f"--column {key}={at}" for key in keys if key not in titles.PORTS), "or")
                    message = f"{block.label(column)} is not understood, and is left out; to read it, add {remedy}"
                    self._findings.warn(block.place(column), "column-skipped", message)

    def _rescaled(self, column: Column) -> Column:
        """A noise column with no unit is in dB or a ratio, whichever its passives show."""
        gain = next((each for each in self._block.columns if each.title.key == "gain"), None)
        if column.title.key not in ("nf", "noise_factor") or column.title.unit or column.chosen or gain is None:
            return column
        pairs = [(-g, n) for g, n in zip(self.numbers(gain), self.numbers(column), strict=True) if -100 < g < -0.2]
        in_db = any(abs(noise - loss) < 0.006 for loss, noise in pairs)
        as_ratio = any(abs(noise - 10 ** (loss / 10)) < 0.006 for loss, noise in pairs)
        key = column.title.key if in_db == as_ratio else "nf" if in_db else "noise_factor"
        if key != column.title.key and not column.title.total:
            message = f"{self._block.label(column)} is read as a {MEANINGS[key]}, as its passives suggest"
            self._findings.warn(self._block.place(column), "column-guessed", f"{message}; put the unit in its title")
        return column._replace(title=column.title._replace(key=key))

    def _marked(self, figures: list[Column]) -> list[Column]:
        """The columns, with those marked whose numbers show them to be cumulative though their titles do not."""
        plain = [each for each in figures if not each.title.total and not each.chosen]
        running = {
            later.position
            for own in figures
            for later in plain
            if later is not own and not own.title.total and self._runs_on(own, later)
        }
        gains = [each.position for each in plain if each.position in running and each.title.key in titles.GAINS]
        noises = [each.position for each in figures if each.title.key in titles.NOISES]
        own_gains = [
            each.position for each in figures if each.title.key in titles.GAINS and each.position not in running
        ]
        if gains and min(own_gains, default=math.inf) < gains[0]:
            earlier = {each.title.key for each in figures if each.position < gains[0]}
            # Either all cumulative columns stand together at the end, or each stands beside its own.
            together = len(earlier - set(titles.GAINS)) > 0 and min(noises, default=0) < gains[0]
            running |= {each.position for each in plain if together and each.position > gains[0]}
            running |= {b.position for a, b in pairwise(plain) if a.text == b.text and a.position > gains[0]}
        return [
            each._replace(title=each.title._replace(total=True)) if each.position in running else each
            for each in figures
        ]

    def _runs_on(self, own: Column, other: Column) -> bool:
        key = own.title.key
        if (
            other.title.key != key and (key, other.title.key) != ("loss", "gain")
        ) or own.title.bound != other.title.bound:
            return False
        mine, theirs = self.numbers(own), self.numbers(other)
        if key in ("gain", "loss"):
            sign = 1 if other.title.key == key else -1
            steps = [0.0 if math.isnan(value) else sign * value for value in mine]
            if _same(steps, theirs):
                return False
            # A sheet with a slip in its sums is the very one to be caught, so half of the steps are enough.
            hits = sum(
                abs(b - a - step) < _ROUNDING_DB for a, b, step in zip([0.0, *theirs], theirs, steps, strict=False)
            )
            return _same(list(accumulate(steps)), theirs) or (hits > 2 and 2 * hits > len(steps))
        rising = all(b >= a for a, b in pairwise(theirs)) and not all(b >= a for a, b in pairwise(mine))
        return key in titles.NOISES and own.position < other.position and rising and _same(mine[:1], theirs[:1])

    def _source(self, key: str, rivals: list[Column]) -> Source:
        block = self._block
        bounds = {bound: [each for each in rivals if each.title.bound == bound] for bound in ("", "min", "max")}
        typical = bounds[""] or rivals
        first = max(typical, key=lambda each: bool(each.title.unit))
        if not all(self._repeats(first, each) for each in typical):
            options = (f"--column {key}={block.grid.position_label(each.position)}" for each in typical)
            message = f"{listed(map(block.label, typical))} each give the {MEANINGS[key]}; add {listed(options, 'or')}"
            self._findings.problems.append(block.place(first).problem(message))
        elif not first.title.certain:
            message = f"{block.label(first)} is read as the {MEANINGS[key]}, as no title says so more plainly"
            remedy = f"confirm with --column {key}={block.grid.position_label(first.position)}, or use --column ignore="
            self._findings.warn(
                block.place(first), "column-guessed", f"{message}; {remedy}{block.grid.position_label(first.position)}"
            )
        least, most = (bounds[bound][0] if bounds[""] and len(bounds[bound]) == 1 else None for bound in ("min", "max"))
        return Source(first, least, most)

    def _repeats(self, first: Column, other: Column) -> bool:
        """Whether a column says what another does, be it as a ratio."""
        mine, theirs = self.numbers(first), self.numbers(other)
        ratios = [10 * math.log10(value) if value > 0 else math.nan for value in theirs]
        return _same(mine, theirs) or (not other.title.unit and _same(mine, ratios, 0.25))


def _as_noise(column: Column) -> Column:
    """A bare `Temp (K)` may be a noise temperature, if nothing else gives the noise."""
    if column.title.key != "temperature":
        return column
    return column._replace(title=column.title._replace(key="noise_temperature", certain=column.title.total))


def _same(first: Sequence[float], second: Sequence[float], within: float = _ROUNDING_DB) -> bool:
    return all(abs(a - b) < within or (math.isnan(a) and math.isnan(b)) for a, b in zip(first, second, strict=True))
