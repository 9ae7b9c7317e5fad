"""SFDR and its kin, where only gains in series are left to choose: the engine's terms, read into a `Ladder`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from rfcascade.analyses.extremes import ladder
from rfcascade.analyses.extremes.box import Axis, Box, Found, Point
from rfcascade.analyses.extremes.trends import MORE_GAIN, Limit, Trend
from rfcascade.engine import sums
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.metrics import cut
from rfcascade.engine.passage import Passage
from rfcascade.physics.decibels import Array, from_db, to_db
from rfcascade.physics.noise import T0

_DB_PER_NEPER = float(to_db(np.e))
#: Stands for the source among the stages' positions.
_SOURCE = -1


def search(box: Box, trend: Trend, pinned: Point, free: Sequence[Axis]) -> Found | None:
    """The extreme over the `free` gains; None where the ladder does not cover the case."""
    assert trend.limit is not None
    with np.errstate(all="ignore"):
        rungs = _Rungs(box, pinned, free)
        ladders = rungs.ladders(trend.limit)
        if trend.noise * box.goal.sign > 0:
            peaks, certain = zip(*map(ladder.peak, ladders), strict=True)
            highest = np.argmax([each.product(gains) for each, gains in zip(ladders, peaks, strict=True)], axis=0)
            gains, exact = np.take_along_axis(np.array(peaks), highest[None, None], axis=0)[0], np.all(certain, axis=0)
        elif len(ladders) <= 2:
            gains, exact = ladder.shared_trough(*ladders) if ladders[1:] else ladder.trough(ladders[0])
        else:
            return None
    return Found({**pinned, **rungs.point(gains)}, exact.reshape(box.shape))


class _Rungs:
    """Two evaluations, with every gain low and with every gain high, give each stage's terms at both of its ends."""

    def __init__(self, box: Box, pinned: Point, free: Sequence[Axis]) -> None:
        self._box = box
        self._low, self._high = (
            box.evaluate({**pinned, **{axis: box.end(axis, way * MORE_GAIN[axis[1]]) for axis in free}})
            for way in (-1, 1)
        )
        self._order = self._low.plan.order
        by_position = {axis[0]: axis for axis in free}
        self._axes = [by_position[position] for position in self._order if position in by_position]
        low, high = self._low.signal.responses, self._high.signal.responses
        ranges_db = [box.flat(high[position].gain_db - low[position].gain_db) for position, _ in self._axes]
        self._swing = np.array(ranges_db) / (2 * _DB_PER_NEPER)
        self._reach = np.vstack([np.zeros(box.size), np.cumsum(self._swing, axis=0)])

    def ladders(self, limit: Limit) -> list[ladder.Ladder]:
        """One for each thing that may set the limit."""
        ends = [_noise_terms(evaluation) for evaluation in (self._low, self._high)]
        if limit == "converter_noise":
            # The chain ends at the converter, and its own noise is what the rest is measured against.
            ends = [terms | {self._order[-1]: 0.0} for terms in ends]
        noise = self._coefficients(ends[0], ends[1], -1)
        return [
            ladder.Ladder(self._swing, noise, np.maximum(self._coefficients(low, high, order), 0), order)
            for (low, order), (high, _) in zip(_limits(self._low, limit), _limits(self._high, limit), strict=True)
        ]

    def point(self, gains: Array) -> Point:
        """The shifts that give these gains. They count from the lowest, since the highest may have been clipped."""
        box, point = self._box, {}
        for axis, gain, swing in zip(self._axes, gains, self._swing, strict=True):
            way = MORE_GAIN[axis[1]]
            rise_db = np.nan_to_num(gain + swing).reshape(box.shape) * _DB_PER_NEPER
            inside = np.clip(box.end(axis, -way) + way * rise_db, *box.ends[axis])
            point[axis] = np.where((gain >= swing).reshape(box.shape), box.end(axis, way), inside)
        return point

    def _coefficients(self, low: sums.Terms, high: sums.Terms, order: float) -> Array:
        """Each node's part of a sum whose terms go as the level to the power `order`."""
        varied = {position for position, _ in self._axes}
        nodes, node = np.zeros_like(self._reach), 0
        for position in (_SOURCE, *self._order):
            if position in low:
                scale = np.exp(order * self._reach[node])
                at_low, at_high = self._box.flat(low[position]) * scale, self._box.flat(high[position]) / scale
                nodes[node] += at_low
                if position in varied:
                    # The part that moves with the stage's own gain belongs to the node behind it.
                    swing = order * self._swing[node]
                    behind = np.where(swing == 0, 0, (at_high - at_low) / (2 * np.sinh(swing)))
                    behind = np.where(np.abs(at_high - at_low) < 1e-12 * np.abs(at_low), 0, behind)
                    nodes[node] -= behind * np.exp(-swing)
                    nodes[node + 1] += behind
            node += position in varied
        return nodes


def _parts(total: sums.Sum, evaluation: Evaluation, target: int, power: int = 1) -> dict[int, Array]:
    """What each stage adds to a sum raised to `power`."""
    if not evaluation.plan.sections:
        return {position: term**power for position, term in total.terms.items()}
    whole = total.total(target) ** power  # type: ignore[operator]
    return {position: np.where(whole == 0, 0, share * whole) for position, share in total.shares().items()}


def _noise_terms(evaluation: Evaluation) -> dict[int, Array]:
    terms = _with_images(evaluation, evaluation.signal, evaluation.noise)
    source_k = evaluation.source.temperature_k
    if evaluation.noise.image_k:
        system = cut(evaluation)
        source_k = system["system_temperature_k"] - system["noise_temperature_k"]
    return terms | {_SOURCE: terms[_SOURCE] + source_k}


def _with_images(evaluation: Evaluation, passage: Passage, noise: sums.Noise) -> dict[int, Array]:
    """The noise terms, with what a computed image brings moved from its mixer to the stages that make it."""
    terms = {_SOURCE: 0.0, **_parts(noise, evaluation, passage.plan.target)}
    for mixer in noise.image_k:
        if (image := evaluation.image_passage(passage, mixer)) is None:
            continue
        inner = sums.Noise(image, evaluation.tuning, evaluation.image_passage)
        admitted = noise.image_gain[mixer] - noise.image_gain[passage.plan.before(mixer)]
        weight = admitted / (1 + inner.image_gain[image.plan.target])
        for position, term in _with_images(evaluation, image, inner).items():
            moved = weight * (term + T0 if position == _SOURCE else term)
            terms[position], terms[mixer] = terms[position] + moved, terms[mixer] - moved
    return terms


def _limits(evaluation: Evaluation, limit: Limit) -> list[tuple[Mapping[int, Array], float]]:
    """The terms of each sum that may set the limit, and the power of the level that they go as."""
    signal, target = evaluation.signal, evaluation.plan.target
    power = 2 if evaluation.in_power else 1
    if limit in ("gain", "converter_noise"):
        return [({target: from_db(signal.gain_db[target])}, 1)]
    if limit == "third_order":
        return [(_parts(evaluation.third_order, evaluation, target, power), power)]
    if limit == "second_order":
        counted = evaluation.tuning.since_direct_conversion()
        terms = _parts(evaluation.second_order[0], evaluation, target, power)
        return [({position: term for position, term in terms.items() if position in counted}, power / 2)]
    converters = [
        {position: from_db(signal.drive_db[position] - response.full_scale_dbm)}
        for position, response in signal.responses.items()
        if response.full_scale_dbm is not None
    ]
    soft = [_parts(evaluation.compression, evaluation, target)] if evaluation.compression.terms else []
    return [(terms, 1) for terms in (*soft, *converters)]
