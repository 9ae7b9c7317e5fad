"""What a table says that its chain comes to, held against what it does come to."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from rfcascade import units
from rfcascade.chain.model import Chain
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.metrics import METRICS, cut
from rfcascade.errors import NOWHERE, Notice, quoted
from rfcascade.io.lineups import titles
from rfcascade.io.lineups.figures import IDEAL_FROM_DBM
from rfcascade.io.lineups.model import Stated
from rfcascade.io.lineups.reader import Lineup
from rfcascade.physics.decibels import to_db
from rfcascade.physics.noise import T0

_KEYS = {metric.stem: key for key, metric in reversed(METRICS.items())} | {
    "loss": "gain_db",
    "linear_gain": "gain_db",
    "noise_factor": "nf_db",
}
#: Sheets round their stages' figures, and take kT0 as -174 dBm/Hz.
_SLACK_DB = 0.03


class Total(NamedTuple):
    """A figure of the table's own beside ours. For a cumulative column, `stage` is where they part, or its last."""

    key: str
    label: str
    stage: str | None
    stated: float
    computed: float
    agrees: bool
    line: int | None


class Comparison:
    def __init__(self, lineup: Lineup, evaluation: Evaluation) -> None:
        self._lineup, self._evaluation = lineup, evaluation
        self._chain: Chain = evaluation.chain

    def results(self) -> Iterator[tuple[Total, Notice | None]]:
        def column(stated: Stated) -> object:
            return stated if stated.stage is None else (stated.label, stated.key)

        distinct = {each._replace(place=NOWHERE): each for each in self._lineup.findings.stated}
        for _, run in groupby(distinct.values(), column):
            compared = [(each, total) for each in run if (total := self._compared(each, self._evaluation))]
            if not compared:
                continue
            stated, total = next((pair for pair in compared if not pair[1].agrees), compared[-1])
            yield total, None if total.agrees else self._warning(stated, total)

    @cached_property
    def _in_power(self) -> Evaluation:
        return Evaluation(self._chain.with_values({(None, "intermod"): "power"}))

    def _compared(self, stated: Stated, evaluation: Evaluation) -> Total | None:
        value, ours = stated.value, cut(evaluation, stated.stage)
        if stated.key in titles.PORTS:
            keys = [_KEYS[key] for key in titles.PORTS[stated.key]]
            # A bare total need not be at the port of the stages' figures, so it may agree with either.
            key = min(keys, key=lambda key: abs(ours[key] - value))
        else:
            key = _KEYS[stated.key]
        computed = float(ours[key])
        if stated.key in ("linear_gain", "noise_factor"):
            value = float(to_db(value)) if value > 0 else math.nan
        elif stated.key == "loss":
            value = min(value, -value, key=lambda each: abs(each - computed))
        if math.isnan(value) or self._says_nothing(stated, key, computed):
            return None
        in_kelvin = METRICS[key].unit is units.KELVIN
        slack = 0.5 + (T0 + abs(value)) * 0.003 if in_kelvin else _SLACK_DB + _rounding_db(stated, value)
        stage = None if stated.stage is None else self._chain.stages[stated.stage].name
        return Total(key, stated.label, stage, value, computed, abs(value - computed) <= slack, stated.place.line)

    def _says_nothing(self, stated: Stated, key: str, computed: float) -> bool:
        if stated.key in titles.POINTS:
            of_placeholders = bool(self._lineup.findings.placeholders) or stated.value >= IDEAL_FROM_DBM
            return math.isinf(computed) and of_placeholders
        needs = {"system_temperature_k": "source_temperature", "sfdr_db": "bandwidth", "noise_floor_dbm": "bandwidth"}
        return key in needs and needs[key] not in self._lineup.findings.settings

    def _warning(self, stated: Stated, total: Total) -> Notice:
        symbol = METRICS[total.key].unit.symbol
        theirs = f"{quoted(total.label)} is {units.show(total.stated, symbol)}"
        theirs += f" after {total.stage}" if total.stage else ""
        if not math.isfinite(total.computed):
            ours, remedy = "the stages do not determine it", "add their figures for it to the chain file"
        else:
            ours, remedy = f"the stages give {units.show(total.computed, symbol)}", "check how the table arrives at it"
            if self._lineup.literal:
                remedy = "the table does not carry all of its chain, so use the original chain file"
            elif (other := self._compared(stated, self._in_power)) and other.agrees:
                remedy = "the table adds products in power, as --intermod power would"
        return stated.place.warning("total-differs", f"{theirs}, but {ours}; {remedy}", total.stage)


def _rounding_db(stated: Stated, value: float) -> float:
    """How far rounding to the digits shown may have moved a figure. A whole gain is more likely exact than rounded."""
    if stated.key in ("linear_gain", "noise_factor"):
        return float(to_db(1 + 0.005 / stated.value)) if round(stated.value, 2) == stated.value else 0.0
    if value == round(value) and stated.key not in ("gain", "loss", "nf"):
        return 0.5
    return 0.05 if round(value, 1) == value else 0.0
