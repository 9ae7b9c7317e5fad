"""The true extremes of a figure over all tolerances: a search on top of the engine.

`trends` fixes every value whose direction is known. What is left goes to `series` for SFDR and its kin on gains in
series, and otherwise to `general`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rfcascade.analyses import spread
from rfcascade.analyses.extremes import general, series
from rfcascade.analyses.extremes.box import Axis, Box, Found, Goal, as_shifts
from rfcascade.analyses.extremes.trends import Bearings, Trend, trend_in
from rfcascade.chain.model import Chain
from rfcascade.engine.cases import Cases, chunk_size
from rfcascade.engine.evaluation import Shifts
from rfcascade.engine.passage import Passage
from rfcascade.errors import InputError
from rfcascade.physics.decibels import Array


class Extreme(NamedTuple):
    #: A float, or an array of the chain's cases; not finite where the figure is null.
    value: Array
    #: False if a heuristic gave any case, whose true extreme may then lie further out.
    exact: bool
    #: The shifts at which the engine gives `value`.
    shifts: Shifts


class SpreadError(InputError):
    """A chain that can be evaluated as typed, but not everywhere within its tolerances."""


def extreme(chain: Chain, key: str, *, highest: bool, at: str | None = None, scenario: str | None = None) -> Extreme:
    """The highest or the lowest that a figure can be, for each of the chain's cases."""
    goal, cases = Goal(key, highest, at, scenario), Cases(chain, at)
    step = chunk_size(chain)
    if cases.size <= step:
        found = _search(Box(chain, goal))
        return found._replace(value=np.broadcast_to(found.value, cases.shape) if cases.shape else float(found.value))
    starts = range(0, cases.size, step)
    parts = [_search(Box(cases.part(slice(start, start + step)), goal)) for start in starts]
    sizes = [min(step, cases.size - start) for start in starts]

    def joined(arrays: list[Array]) -> Array:
        if all(np.ndim(array) == 0 and array == arrays[0] for array in arrays):
            return np.broadcast_to(arrays[0], cases.shape)
        return np.concatenate(list(map(np.broadcast_to, arrays, sizes))).reshape(cases.shape)

    axes = {(position, name) for part in parts for position, names in part.shifts.items() for name in names}
    point = {axis: joined([part.shifts.get(axis[0], {}).get(axis[1], 0.0) for part in parts]) for axis in sorted(axes)}
    return Extreme(joined([part.value for part in parts]), all(part.exact for part in parts), as_shifts(point))


def _search(box: Box) -> Extreme:
    known = np.isfinite(box.typical_figure)
    try:
        found = _locate(box) if np.any(known) else Found({}, exact=True)
        return Extreme(box.figure(found.point), bool(np.all(found.exact | ~known)), as_shifts(found.point))
    except InputError as error:
        problems = (each._replace(message=f"within the tolerances, {each.message}") for each in error.problems)
        raise SpreadError(problems) from None


def _with_trend(box: Box) -> tuple[Box, Trend | None]:
    """A converter's noise margin is settled at the converter, so the box then ends there."""
    trend = trend_in(box)
    if trend and trend.limit == "converter_noise":
        converter = box.typical.last_converter[box.typical.plan.target]
        assert converter is not None
        box = Box(box.chain, box.goal._replace(at=box.chain.stages[converter].name))
    return box, trend


def directions(chain: Chain, goal: Goal, axes: Iterable[Axis]) -> list[int]:
    """For each of these plain values, 1 if the figure can only rise with it, -1 if it can only fall, and else 0."""
    box = Box(chain, goal)
    bearings = Bearings(*_with_trend(box)) if np.all(np.isfinite(box.typical_figure)) else None
    return [(bearings and bearings.direction(axis)) or 0 for axis in axes]


def _locate(box: Box) -> Found:
    box, trend = _with_trend(box)
    bearings = Bearings(box, trend)
    if not bearings.free:
        return Found(bearings.pinned, exact=True)
    found = series.search(box, trend, bearings.pinned, bearings.free) if trend and bearings.is_ladder else None
    return found or general.search(box, bearings.pinned, bearings.free, at_corner=bearings.is_at_corner)


def gain_band(chain: Chain, at: str | None = None) -> dict[int, tuple[Array, Array]]:
    """The lowest and the highest cumulative gain after each stage up to `at`; NaN where paths can cancel outright."""
    boxes = [Box(chain, Goal("gain_db", highest, at)) for highest in (False, True)]
    bearings = [Bearings(box, trend_in(box)) for box in boxes]
    if not bearings[0].free:
        low, high = (box.evaluate(each.pinned).signal.gain_db for box, each in zip(boxes, bearings, strict=True))
        return {position: (low[position], high[position]) for position in low}
    # Decibels add where nothing reflects, so each run of stages that interact is searched on its own.
    signal, exact = boxes[0].typical.signal, _without_tolerances(chain)
    band: dict[int, tuple[Array, Array]] = {}
    for position in signal.plan.order:
        run, before = _interacting(signal, position)
        alone = replace(exact, stages=tuple((chain if n in run else exact).stages[n] for n in range(len(chain.stages))))
        ahead = (0.0, 0.0) if before is None else [end - signal.gain_db[before] for end in band[before]]
        band[position] = (
            ahead[0] + _gain_end(alone, position, highest=False),
            ahead[1] + _gain_end(alone, position, highest=True),
        )
    return band


def _without_tolerances(chain: Chain) -> Chain:
    return chain.with_values(
        {(each.position, each.key): each.value._replace(below=0.0, above=0.0) for each in spread.toleranced(chain)}
    )


def _interacting(signal: Passage, last: int) -> tuple[set[int], int | None]:
    """The stages up to `last` that recombine with it or reflect into it, and the cut ahead of them."""
    run: set[int] = set()
    for position in signal.plan.trunk(last):
        run.update(element := signal.plan.element(position))
        if element[0] not in signal.source:
            break
    return run, signal.plan.before(position)


def _gain_end(chain: Chain, position: int, *, highest: bool) -> Array:
    try:
        return extreme(chain, "gain_db", highest=highest, at=chain.stages[position].name).value
    except SpreadError:
        return math.nan
