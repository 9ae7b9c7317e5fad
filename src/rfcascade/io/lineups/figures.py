"""One stage's gain, noise and intercepts, from whichever columns give them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from rfcascade import units
from rfcascade.errors import quoted
from rfcascade.io.lineups import cells, titles
from rfcascade.io.lineups.cells import Reading
from rfcascade.io.lineups.columns import MEANINGS, ROUNDING_DB, Columns
from rfcascade.io.lineups.grid import Line
from rfcascade.io.lineups.model import Block, Choices, Column, Findings, Spread
from rfcascade.physics.decibels import to_db
from rfcascade.physics.linearity import p1db_gain_db
from rfcascade.physics.noise import T0, noise_figure_db

#: Sheets write 99, 100 or 999 for a stage that adds no distortion.
IDEAL_FROM_DBM = 99.0
#: A switch's second-order intercept may really lie between 100 dBm and this.
_REAL_IP2_DBM = 150.0
_EXACT = 1e-6


class Figures:
    """Reads the lines of one table. With `literal`, no number is a placeholder."""

    def __init__(self, block: Block, columns: Columns, choices: Choices, findings: Findings, *, literal: bool) -> None:
        self._block, self._own, self._choices, self._findings = block, columns.own, choices, findings
        default_dbm = math.inf if literal else IDEAL_FROM_DBM
        self._ideal_dbm = default_dbm if choices.ideal_from_dbm is None else choices.ideal_from_dbm
        self._loss_sign = self._sign_of_losses(columns)

    def _sign_of_losses(self, columns: Columns) -> int:
        """What turns the loss column into gains: some sheets write their losses negative."""
        if "loss" not in self._own:
            return -1
        column = self._own["loss"].typ
        values = columns.numbers(column)
        if column.chosen or not any(value < 0 for value in values):
            return -1
        if any(value > 0 for value in values):
            at = self._block.grid.position_label(column.position)
            remedy = f"add --column loss={at} if a negative one is a gain, or --column gain={at} if it is a loss"
            message = f"{self._block.label(column)} has losses of both signs; {remedy}"
            self._findings.problems.append(self._block.place(column).problem(message))
        return 1

    def _cell(self, line: Line, column: Column | None) -> Reading:
        if column is None or column.position not in line.cells:
            return Reading()
        place, unit = self._block.place(column, line), cells.unit_of(column.title.key)
        try:
            # A unit may have a cell of its own, behind the number.
            spelling = titles.bare_unit(line.text(column.position + 1)) or column.title.unit
            reading = cells.read(self._block.grid.sheet, line.cells[column.position], unit, spelling)
            if column.title.key in ("linear_gain", "noise_factor") and reading.value <= 0:
                raise units.UnitError(f"a power ratio cannot be {reading.value:g}; if it is in dB, say so in its title")
        except units.UnitError as error:
            ignore = f", or add --column ignore={self._block.grid.position_label(column.position)}"
            remedy = "" if column.title.key in titles.GAINS else ignore
            self._findings.problems.append(place.problem(f"under {quoted(column.text)}: {error}{remedy}"))
            return Reading()
        if reading.doubt:
            self._findings.warn(place, "cell-doubtful", reading.doubt)
        return reading

    def _spread(self, line: Line, key: str) -> Spread | None:
        if (source := self._own.get(key)) is None:
            return None
        reading, least, most = (self._cell(line, column) for column in source)
        bounds = [each.value for each in (least, most) if math.isfinite(each.value)]
        if math.isnan(typ := reading.value):
            if len(bounds) == 2:
                message = f"the {MEANINGS[key]} has bounds but no typical value; fill that in"
                self._findings.problems.append(self._block.place(source.typ, line).problem(message))
            return Spread(bounds[0]) if bounds else None
        if key == "gain" and typ > 0 and self._remarked(line, key, reading.remark, ("loss",)):
            typ = -typ
        bounds = bounds or ([typ - reading.tolerance, typ + reading.tolerance] if reading.tolerance else [])
        low, high = min([typ, *bounds]), max([typ, *bounds])
        return Spread(typ, low if low < typ else None, high if high > typ else None)

    def _remarked(self, line: Line, key: str, remark: str, others: Sequence[str]) -> str | None:
        """Which of some other keys a cell says that it holds. `18 (after the loss)` only seems to say so."""
        said = titles.classify(remark)
        if said.key not in others:
            return None
        if not said.certain:
            column = self._own[key].typ
            message = f"{quoted(line.text(column.position))} is read as the {MEANINGS[key]}, as its title says"
            remedy = f"if it is the {MEANINGS[said.key]}, write just that behind the number"
            self._findings.warn(self._block.place(column, line), "cell-doubtful", f"{message}; {remedy}")
        return said.key if said.certain else None

    def _finite(self, line: Line, key: str) -> Spread | None:
        spread = self._spread(line, key)
        return spread if spread and math.isfinite(spread.typ) else None

    def _warn(self, line: Line, key: str, name: str, code: str, message: str) -> None:
        self._findings.warn(self._block.place(self._own[key].typ, line), code, message, name)

    def gain(self, line: Line, name: str) -> Spread | None:
        gain, loss, ratio = (self._finite(line, key) for key in titles.GAINS)
        if loss and self._loss_sign < 0:
            loss = negated(loss)
        if gain and loss and gain.typ and loss.typ and abs(gain.typ - loss.typ) > _EXACT:
            at = self._block.grid.position_label(self._own["loss"].typ.position)
            message = f"it has both a gain and a loss, and gets their net gain unless you add --column ignore={at}"
            self._warn(line, "loss", name, "columns-disagree", message)
            return Spread(gain.typ + loss.typ)
        if gain and (gain.typ or not loss):
            return gain
        return loss or (Spread(float(to_db(ratio.typ))) if ratio else None)

    def noise(self, line: Line, name: str, gain_db: float) -> tuple[str, Spread] | None:
        nf, factor, kelvin = (self._finite(line, key) for key in titles.NOISES)
        if nf and nf.typ < 0 and abs(nf.typ - gain_db) < _EXACT:
            self._warn(line, "nf", name, "cell-doubtful", "its NF repeats its negative gain, so it counts as a passive")
            return None
        nf = nf or (Spread(float(to_db(factor.typ))) if factor else None)
        if nf and kelvin and kelvin.typ > -T0:
            apart_db = abs(noise_figure_db(kelvin.typ) - nf.typ)
            if apart_db > ROUNDING_DB:
                message = f"its {kelvin.typ:g} K is not its NF of {nf.typ:g} dB, which is taken"
                at = self._block.grid.position_label(self._own["noise_temperature"].typ.position)
                remedy = f"to take the other, add --column noise_temperature={at}"
                self._warn(line, "noise_temperature", name, "columns-disagree", f"{message}; {remedy}")
            if apart_db < _EXACT and _is_rounder(kelvin.typ, nf.typ):
                nf = None
        return ("nf", nf) if nf else ("noise_temperature", kelvin) if kelvin else None

    def points(self, line: Line, name: str, gain_db: float) -> Iterator[tuple[str, Spread]]:
        for family, pair in titles.PORTS.items():
            given = {
                self._port_in_cell(line, family, key) or key: spread
                for key in pair
                if (spread := self._spread(line, key))
            }
            if not given and (bare := self._spread(line, family)):
                given = {self._port_in_cell(line, family, family) or self._port_of(line, family, bare): bare}
            step_db = float(p1db_gain_db(gain_db)) if family == "p1db" else gain_db
            if given:
                yield self._one_port(line, name, family, given, step_db)

    def _is_ideal(self, family: str, value: float) -> bool:
        return value >= self._ideal_dbm and not (family == "ip2" and self._ideal_dbm + 1 < value < _REAL_IP2_DBM)

    def _port_in_cell(self, line: Line, family: str, key: str) -> str | None:
        """The port that a cell names, where that is not its column's."""
        column = self._own[key].typ
        remark = self._cell(line, column).remark
        said = titles.classify(remark)
        if said.certain and said.key in titles.POINTS and said.key not in (family, *titles.PORTS[family]):
            message = f"{quoted(line.text(column.position))} is no {MEANINGS[key]}; give it a column of its own"
            self._findings.problems.append(self._block.place(column, line).problem(message))
        return self._remarked(line, key, f"{family} {remark}", [each for each in titles.PORTS[family] if each != key])

    def _port_of(self, line: Line, family: str, spread: Spread) -> str:
        """The port of a figure under a bare title: as the next cell says, or else as an option does."""
        pair, column = titles.PORTS[family], self._own[family].typ
        beside = titles.classify(f"{family} {line.text(column.position + 1)}")
        if beside.certain and beside.key in pair:
            return beside.key
        if family not in self._choices.ports and not self._is_ideal(family, spread.typ):
            message = f"{self._block.label(column)} does not say which port it refers to"
            remedy = (
                f"add --{family} input if it holds {MEANINGS[pair[0]]}, or --{family} output for {MEANINGS[pair[1]]}"
            )
            self._findings.problems.append(self._block.place(column).problem(f"{message}; {remedy}"))
        return pair[self._choices.ports.get(family) == "output"]

    def _one_port(
        self, line: Line, name: str, family: str, given: dict[str, Spread], step_db: float
    ) -> tuple[str, Spread]:
        """One key of a pair. `step_db` leads from its input to its output."""
        first, second = titles.PORTS[family]
        real = {key: spread for key, spread in given.items() if not self._is_ideal(family, spread.typ)}
        apart_db = abs(given[second].typ - given[first].typ - step_db) if len(given) == 2 else math.inf
        # A sheet may work out one port from the other's placeholder, with or without the 1 dB of compression.
        if not real or (len(real) == 1 and apart_db < ROUNDING_DB + (family == "p1db")):
            self._findings.placeholders |= {each.typ for key, each in given.items() if key not in real} - {math.inf}
            return next(iter(given)), Spread(math.inf)
        if len(real) == 1:
            return real.popitem()
        asked = self._choices.ports.get(family)
        at_output = asked == "output" if asked else apart_db < _EXACT and _is_rounder(real[second].typ, real[first].typ)
        if apart_db > ROUNDING_DB and not asked:
            message = (
                f"its {MEANINGS[first]} of {real[first].typ:g} dBm makes an {MEANINGS[second]} of "
                f"{real[first].typ + step_db:g}, not {real[second].typ:g}; "
                f"the first is taken, unless you add --{family} output"
            )
            self._warn(line, second, name, "columns-disagree", message)
        return (second, real[second]) if at_output else (first, real[first])


def negated(spread: Spread) -> Spread:
    """A gain as a loss, or the reverse."""
    return Spread(-spread.typ, None if spread.max is None else -spread.max, None if spread.min is None else -spread.min)


def _is_rounder(value: float, other: float) -> bool:
    """Of two figures that say the same, the one with far fewer digits is the one that was typed."""
    return len(f"{value:.9g}") + 3 < len(f"{other:.9g}")
