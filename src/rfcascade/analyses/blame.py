"""The stage most to blame for a figure being as near to its limit as it is."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from rfcascade.analyses import spread
from rfcascade.analyses.extremes.box import Goal
from rfcascade.analyses.extremes.trends import POINTS, Limit, trend_of
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.interference import Interference, find_scenario
from rfcascade.engine.metrics import cut
from rfcascade.physics.decibels import Array

#: Less than this is rounding.
_NOTHING = 1e-9
_NUDGE = 1e-3
#: Values are nudged this many at a time.
_BATCH = 256


def blame(worst: Evaluation, goal: Goal) -> str | None:
    """`worst` is the one case that pushes the figure furthest towards the goal. None if no stage has a part in it.

    A figure that noise or distortion spoils is laid to the largest share of them; any other, to the stage whose
    tolerance, drift and slope have moved it most, or failing that to the largest gain or loss.
    """
    with np.errstate(all="ignore"):
        for measure in (_shares, _departures, _gains):
            if (position := _largest(measure(worst, goal))) is not None:
                return worst.chain.stages[position].name
    return None


def _largest(parts: Mapping[int, Array]) -> int | None:
    counted = {position: round(float(part), 9) for position, part in parts.items() if _NOTHING < part < math.inf}
    return max(counted, key=counted.__getitem__, default=None)


def _shares(worst: Evaluation, goal: Goal) -> Mapping[int, Array]:
    if goal.key == "dc_power_w" and goal.highest:
        behind = worst.chain.wiring.behind(worst.plan.target)
        stages = enumerate(worst.chain.stages)
        return {position: stage.values.get("dc_power", 0.0) for position, stage in stages if not behind[position]}
    if (trend := trend_of(goal)) is None:
        return {}
    if goal.scenario is not None:
        return _scenario_shares(worst, goal)
    if trend.limit == "converter_noise":
        converter = worst.last_converter[worst.plan.target]
        return {} if goal.highest or converter is None else {converter: 1.0}
    sums: list[Mapping[int, Array]] = [worst.noise.shares()] if trend.noise * goal.sign > 0 else []
    if trend.limit is not None and trend.distortion * goal.sign > 0 and goal.key != "compressed_output_dbm":
        sums.append(_distortion_shares(worst, trend.limit))
    return {position: sum(np.nan_to_num(each.get(position, 0.0)) for each in sums) for position in worst.plan.order}


def _distortion_shares(worst: Evaluation, limit: Limit) -> Mapping[int, Array]:
    if limit == "third_order":
        return worst.third_order.shares()
    if limit == "second_order":
        terms, power = worst.second_order[0].terms, 2 if worst.in_power else 1
        counted = terms.keys() & worst.tuning.since_direct_conversion()
        parts = {position: abs(terms[position]) ** power for position in counted}
        return {position: part / sum(parts.values()) for position, part in parts.items()}
    clipping_dbm = worst.full_scale_dbm.get(worst.plan.target, math.inf)
    if limit == "converter" or (limit == "ceiling" and clipping_dbm < cut(worst)["ip1db_dbm"]):
        return {next(position for position, dbm in worst.full_scale_dbm.items() if dbm == clipping_dbm): 1.0}
    return worst.compression.shares()


def _scenario_shares(worst: Evaluation, goal: Goal) -> Mapping[int, Array]:
    """What a slightly better intercept would buy at each stage; failing that, the mixer that lets the tone in."""
    found = Interference(worst, find_scenario(worst.chain, goal.scenario or ""))
    if goal.key == "headroom_db":
        return {int(found.limiting_position): 1.0}
    kinds = {
        "half_if_dbm": found.half_if_spurs,
        "image_dbm": found.images,
        "reciprocal_mixing_dbm": found.reciprocal_mixing,
    }
    spurs = {key: list(spurs()) for key, spurs in kinds.items()}
    key = goal.key
    if key in ("desense_db", "sinr_db"):
        if key == "sinr_db" and found["desense_db"] < 3:
            return worst.noise.shares()
        key = max((*spurs, "im3_input_dbm", "im2_input_dbm", "co_channel_dbm"), key=found.__getitem__)
    if spurs.get(key):
        return {max(spurs[key], key=lambda spur: spur.level_dbm).position: 1.0}
    points = [each for each in spread.parameters(worst.chain) if each.key in POINTS]
    return _effects(worst, goal, points, [-_NUDGE] * len(points))


def _departures(worst: Evaluation, goal: Goal) -> Mapping[int, Array]:
    """How much of the figure each stage's values have cost by lying away from typical at 25 °C and mid-table."""
    moved, amounts = [], []
    for each in spread.parameters(worst.chain):
        if (response := worst.signal.responses.get(each.position)) is not None:
            nominal = each.value.typ if each.value.table is None else np.median(each.value.table.values)
            if abs(amount := nominal - response.stage.number(each.key, response.at)) > _NOTHING:
                moved.append(each)
                amounts.append(amount)
    return {position: -effect for position, effect in _effects(worst, goal, moved, amounts).items()}


def _gains(worst: Evaluation, goal: Goal) -> Mapping[int, Array]:
    trend = trend_of(goal)
    way = (trend.gain or 0) * goal.sign if trend else 0
    return {position: way * response.gain_db for position, response in worst.signal.responses.items()}


def _effects(worst: Evaluation, goal: Goal, moved: list[spread.Parameter], amounts: list[float]) -> dict[int, float]:
    """How far towards the goal the figure goes as each value moves alone, summed by stage."""
    effects: dict[int, float] = {}
    before = goal.figure(worst)
    for start in range(0, len(moved), _BATCH):
        some = moved[start : start + _BATCH]
        shifts = {position: dict(each) for position, each in worst.shifts.items()}
        for each, row in zip(some, np.diag(amounts[start : start + _BATCH]), strict=True):
            own = shifts.setdefault(each.position, {})
            own[each.key] = own.get(each.key, 0.0) + row
        after = np.broadcast_to(goal.figure(Evaluation(worst.chain, goal.at, shifts)), len(some))
        for each, effect in zip(some, goal.sign * (after - before), strict=True):
            effects[each.position] = effects.get(each.position, 0.0) + effect
    return effects
