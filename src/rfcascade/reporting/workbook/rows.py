"""A chain as a series of rows, each with the figures that make the plain cascade formulas agree with the engine.

A recombined section is one row, and a stage behind a reflection has the figures that it shows in place. No input of
the sheet changes those, so they are fixed values and the rest of the cascade stays live.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from rfcascade.engine import own, plain
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.sums import Sum
from rfcascade.physics.decibels import from_db, to_db
from rfcascade.physics.linearity import p1db_gain_db
from rfcascade.physics.noise import noise_figure_db
from rfcascade.stages.base import Stage
from rfcascade.stages.junction import Junction
from rfcascade.stages.passive import Passive

#: Each pair's keys at the input and at the output.
PORTS = (("iip3_dbm", "oip3_dbm"), ("ip1db_dbm", "op1db_dbm"), ("iip2_dbm", "oip2_dbm"))


class Row(NamedTuple):
    name: str
    type: str
    #: The positions of its stages; the chain is cut after the last.
    members: tuple[int, ...]
    #: Its own figures, by key.
    figures: Mapping[str, float]
    #: The figures that may be typed over. The other key of each such pair follows by formula.
    inputs: frozenset[str]
    #: Whether its noise follows from its loss.
    thermal: bool
    #: Its own physical temperature, if it does not share the chain's.
    ambient_k: float | None
    #: Whether it lies behind a direct conversion, so that its noise counts half.
    folded: bool
    departures: tuple[str, ...]
    #: The cumulative figures that no formula gives from this row on.
    fixes: frozenset[str]


def rows_of(evaluation: Evaluation) -> list[Row]:
    plan = evaluation.plan
    return [_row(evaluation, end) for end in reversed(list(plan.trunk(plan.target)))]


def _row(evaluation: Evaluation, end: int) -> Row:
    members, stages = tuple(evaluation.plan.element(end)), evaluation.chain.stages
    stage = stages[end]
    departures = tuple(dict.fromkeys(kind for member in members for kind in plain.departures(evaluation, member)))
    in_place = plain.BRANCHES in departures or plain.MISMATCH in departures
    figures = _in_place(evaluation, end) if in_place else own.own_figures(evaluation, end)._asdict()
    return Row(
        name=stage.name if len(members) == 1 else f"{stages[members[0]].name} to {stage.name}",
        type=stage.type if len(members) == 1 else "section",
        members=members,
        figures={key: float(value) for key, value in figures.items()},
        inputs=frozenset() if in_place else _inputs(stage),
        thermal=not in_place and _is_thermal(stage),
        ambient_k=stage.values.get("ambient"),
        folded=members[0] in evaluation.tuning.folded,
        departures=departures,
        fixes=_fixes(evaluation, end, departures),
    )


def _is_thermal(stage: Stage) -> bool:
    return isinstance(stage, Passive | Junction) and not stage.has("nf", "noise_temperature", "touchstone")


def _inputs(stage: Stage) -> frozenset[str]:
    inputs = {output if stage.has(output.removesuffix("_dbm")) else input_ for input_, output in PORTS}
    typed_noise = stage.has("nf", "nf_dsb", "noise_temperature")
    if stage.type != "adc" and not stage.has("touchstone"):
        inputs.add("gain_db")
    if typed_noise or (stage.active and not stage.has("touchstone")):
        inputs.add("noise_temperature_k" if typed_noise == "noise_temperature" else "nf_db")
    if typed_noise and stage.has("passband"):
        # Both figures include the skirt, so neither is what was written.
        inputs -= {"gain_db", "nf_db", "noise_temperature_k"}
    return frozenset(inputs)


def _in_place(evaluation: Evaluation, end: int) -> dict[str, float]:
    first = evaluation.plan.element(end)[0]
    ahead_db = evaluation.signal.ahead_db[first]
    gain_db = evaluation.signal.gain_db[end] - ahead_db
    noise_k = evaluation.noise.element(end) * from_db(ahead_db) * (2 if first in evaluation.tuning.folded else 1)

    def point_dbm(sums: list[Sum], power: int = 1) -> float:
        terms = [abs(term) for each in sums if (term := each.element(end)) is not None]
        return float(ahead_db - power * to_db(max(terms))) if any(terms) else math.inf

    iip3_dbm, ip1db_dbm = point_dbm([evaluation.third_order]), point_dbm([evaluation.compression])
    iip2_dbm = point_dbm(evaluation.second_order, 2)
    return {
        "gain_db": gain_db,
        "nf_db": noise_figure_db(noise_k),
        "noise_temperature_k": noise_k,
        "iip3_dbm": iip3_dbm,
        "oip3_dbm": iip3_dbm + gain_db,
        "ip1db_dbm": ip1db_dbm,
        "op1db_dbm": ip1db_dbm + p1db_gain_db(gain_db),
        "iip2_dbm": iip2_dbm,
        "oip2_dbm": iip2_dbm + gain_db,
    }


def _fixes(evaluation: Evaluation, end: int, departures: tuple[str, ...]) -> frozenset[str]:
    # The image's noise depends on the gains ahead, at another frequency.
    fixes = {"noise_temperature_k"} if plain.COMPUTED_IMAGE in departures else set()
    if plain.BRANCHES in departures:
        fixes.add("iip2_dbm")
        for key, total in (("iip3_dbm", evaluation.third_order), ("ip1db_dbm", evaluation.compression)):
            # A term with a phase of its own adds to the others as a vector.
            if (term := total.element(end)) is not None and abs(np.angle(term)) > 1e-9:
                fixes.add(key)
    return frozenset(fixes)
