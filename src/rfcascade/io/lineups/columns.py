"""Which column gives each key, where several have titles that could."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from rfcascade.errors import listed
from rfcascade.io import tables
from rfcascade.io.lineups import cells, titles
from rfcascade.io.lineups.grid import Line
from rfcascade.io.lineups.model import Block, Column, Findings
from rfcascade.physics.decibels import to_db

#: How far apart two figures may be that were each rounded to one decimal.
ROUNDING_DB = 0.06
_MOST_FIGURES = 100
#: What else a title with no unit may mean.
_SCALES = {"gain": "linear_gain", "nf": "noise_factor", "noise_factor": "nf"}
MEANINGS = {
    "gain": "gain",
    "loss": "loss",
    "linear_gain": "linear gain",
    "nf": "noise figure",
    "noise_factor": "noise factor",
    "noise_temperature": "noise temperature",
    **{key: key.upper().replace("DB", "dB") for key in titles.POINTS},
}

#: What in a title hints at one of these keys.
_SIGNS: dict[tuple[str, ...], re.Pattern[str]] = {
    titles.NOISES: re.compile(r"\bNF|(?i:noise.?f)"),
    ("ip3", "iip3", "oip3"): re.compile(r"ip.?3|intercept|\btoi\b|linearity", re.I),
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
        if len(figures) > _MOST_FIGURES:
            message = f"the table has more than the limit of {_MOST_FIGURES} columns of figures"
            raise block.place(figures[0]).error(f"{message}; save the line-up on a sheet of its own")
        figures = [each for each in figures if self._holds_figures(each)]
        figures = self._marked([self._rescaled(each, figures) for each in figures])
        self.cumulative = [each for each in figures if each.title.total and each.title.certain and not each.title.bound]
        own = [each for each in figures if not each.title.total]
        self.own: dict[str, Source] = {}
        for family in (titles.GAINS, titles.NOISES, *((key, *pair) for key, pair in titles.PORTS.items())):
            trusted = _trusted([each for each in own if each.title.key in family])
            for key in family:
                if rivals := [each for each in trusted if each.title.key == key]:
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
        if any(map(math.isfinite, self.numbers(column))):
            return True
        labels = any(titles.classify(str(cell)).key or titles.bare_unit(str(cell)) for cell in filled)
        return bool(filled) and column.title.certain and not labels

    def note_readings(self, ports: Mapping[str, str]) -> None:
        """Record how each column is read."""
        readings = self._findings.readings
        readings |= {each.position: f"cumulative {MEANINGS[each.title.key]}, to compare" for each in self.cumulative}
        for key, source in self.own.items():
            meaning = MEANINGS[titles.PORTS[key][ports[key] == "output"] if key in ports else key]
            if key == "loss" and not source.typ.chosen and any(value < 0 for value in self.numbers(source.typ)):
                meaning = "loss, written negative"
            for column, prefix in zip(source, ("", "least ", "greatest "), strict=True):
                readings |= {column.position: prefix + meaning} if column else {}

    def warn_of_unread(self) -> None:
        """Warn of each column that is not read, yet seems to hold what no other gives."""
        block, readings = self._block, self._findings.readings
        for column in block.columns:
            if column.position in readings or column.chosen or column.title.total or "share" in column.text.lower():
                continue
            keys = [key for keys in _SIGNS if self._may_hold(column, keys) for key in keys if key not in titles.PORTS]
            keys += ["loss"] if column.title.key == "loss" and "loss" not in self.own else []
            if keys and any(re.search("[1-9]", line.text(column.position)) for line in self._stages):
                at = block.grid.position_label(column.position)
                remedy = listed((f"--column {key}={at}" for key in keys), "or")
                message = f"{block.label(column)} is not understood, and is left out; to read it, add {remedy}"
                self._findings.warn(block.place(column), "column-skipped", message)

    def _may_hold(self, column: Column, keys: tuple[str, ...]) -> bool:
        return self.own.keys().isdisjoint(keys) and _SIGNS[keys].search(column.text) is not None

    def _rescaled(self, column: Column, figures: Sequence[Column]) -> Column:
        """A gain or noise column with no unit is in dB or a ratio, whichever its passives show."""
        key = column.title.key
        if key not in _SCALES or column.title.unit or column.chosen or column.title.total:
            return column
        if key == "gain":
            noise = next((each for each in figures if each.title.key in ("nf", "noise_factor")), None)
            found = self._passives_show(column, noise) if noise else set()
            meant = {gain_key for gain_key, _ in found}
        else:
            gain = next((each for each in figures if each.title.key in ("gain", "linear_gain")), None)
            meant = {noise_key for _, noise_key in (self._passives_show(gain, column) if gain else ())}
        if not meant or key in meant:
            return column
        message = f"{self._block.label(column)} is read as a {MEANINGS[_SCALES[key]]}, as its passives suggest"
        if not any(each.title.key == key and each.title.unit for each in figures):
            self._findings.warn(self._block.place(column), "column-guessed", f"{message}; put the unit in its title")
        return _retitled(column, key=_SCALES[key])

    def _passives_show(self, gain: Column, noise: Column) -> set[tuple[str, str]]:
        """The ways to read two columns under which some stage's noise figure is its loss."""
        gains, noises = self.numbers(gain), self.numbers(noise)
        readings = {"linear_gain": _in_db(gains)} if not any(value <= 0 for value in gains) else {"gain": gains}
        return {
            (gain_key, noise_key)
            for gain_key, gains_db in readings.items()
            for noise_key, nfs_db in (("nf", noises), ("noise_factor", _in_db(noises)))
            if any(g < -0.2 and abs(g + nf) < 0.02 for g, nf in zip(gains_db, nfs_db, strict=True))
        }

    def _marked(self, figures: list[Column]) -> list[Column]:
        """The columns, with those marked that are cumulative though their titles do not say so."""
        own = [each for each in figures if not each.title.total]
        plain = [each for each in own if not each.chosen]
        running = {later.position for later in plain if any(self._runs_on(each, later) for each in own)}
        gains = [each for each in figures if each.title.key in titles.GAINS]
        start = next((each for each in gains if each.position in running or each.title.total), None)
        if start is not None and start is not gains[0]:
            earlier = {each.title.key for each in own if each.position < start.position}
            behind = [each for each in plain if each.position > start.position]
            # The cumulative columns stand together at the end, or else each stands beside its own.
            together = start.position in running and not earlier.isdisjoint(titles.NOISES)
            running |= {each.position for each in behind if together or each.title.key in earlier - {*titles.GAINS}}
            running |= {later.position for first, later in pairwise(behind) if first.text == later.text}
        return [_retitled(each, total=True) if each.position in running else each for each in figures]

    def _runs_on(self, own: Column, other: Column) -> bool:
        """Whether one column's numbers are the cascade of another's."""
        key = own.title.key
        alike = other.title.key == key or (key, other.title.key) == ("loss", "gain")
        if own is other or not alike or own.title.bound != other.title.bound:
            return False
        mine, theirs = self.numbers(own), self.numbers(other)
        if key not in ("gain", "loss"):
            rising = all(b >= a for a, b in pairwise(theirs)) and not all(b >= a for a, b in pairwise(mine))
            return key in titles.NOISES and own.position < other.position and rising and _same(mine[:1], theirs[:1])
        sign = 1 if other.title.key == key else -1
        steps = [0.0 if math.isnan(value) else sign * value for value in mine]
        # A sheet with a slip in its sums is the very one to be caught, so most of the steps are enough.
        hits = sum(_same([b - a], [step]) for (a, b), step in zip(pairwise([0.0, *theirs]), steps, strict=True))
        sums = _same(list(accumulate(steps)), theirs) or (hits > 2 and 2 * hits > len(steps))
        return sums and not _same(steps, theirs)

    def _source(self, key: str, rivals: list[Column]) -> Source:
        block, at = self._block, self._block.grid.position_label
        bounds = {bound: [each for each in rivals if each.title.bound == bound] for bound in ("", "min", "max")}
        typical = bounds[""] or rivals
        first = max(typical, key=lambda each: bool(each.title.unit))
        if not all(self._repeats(first, each) for each in typical):
            options = listed((f"--column {key}={at(each.position)}" for each in typical), "or")
            message = f"{listed(map(block.label, typical))} each give the {MEANINGS[key]}; add {options}"
            self._findings.problems.append(block.place(first).problem(message))
        elif not first.title.certain:
            message = f"{block.label(first)} is read as the {MEANINGS[key]}, as no title says so more plainly"
            remedy = f"add --column {key}={at(first.position)}, or --column ignore={at(first.position)}"
            self._findings.warn(block.place(first), "column-guessed", f"{message}; {remedy}")
        least, most = (bounds[bound][0] if bounds[""] and len(bounds[bound]) == 1 else None for bound in ("min", "max"))
        return Source(first, least, most)

    def _repeats(self, first: Column, other: Column) -> bool:
        """Whether a column says what another does, be it as a ratio."""
        mine, theirs = self.numbers(first), self.numbers(other)
        return _same(mine, theirs) or (not other.title.unit and _same(mine, _in_db(theirs), 0.25))


def _trusted(related: list[Column]) -> list[Column]:
    """Of the columns that give one thing, those that an option names, or else those whose titles are sure."""
    chosen = [each for each in related if each.chosen]
    certain = [each for each in related if each.title.certain]
    # Gains and losses complete each other, and either makes a column of ratios idle.
    named = {each.title.key for each in chosen}
    pool = [*chosen, *(each for each in certain if each.title.key not in named)]
    in_db = [each for each in pool if each.title.key in ("gain", "loss") and "linear_gain" not in named]
    return in_db or chosen or certain or related


def _retitled(column: Column, **changes: Any) -> Column:
    return column._replace(title=column.title._replace(**changes))


def _as_noise(column: Column) -> Column:
    """A bare `Temp (K)` may be a noise temperature, if nothing else gives the noise."""
    if column.title.key != "temperature":
        return column
    return _retitled(column, key="noise_temperature", certain=column.title.total)


def _in_db(ratios: Sequence[float]) -> list[float]:
    return [float(to_db(value)) if value > 0 else math.nan for value in ratios]


def _same(first: Sequence[float], second: Sequence[float], within: float = ROUNDING_DB) -> bool:
    return all(abs(a - b) < within or (math.isnan(a) and math.isnan(b)) for a, b in zip(first, second, strict=True))
