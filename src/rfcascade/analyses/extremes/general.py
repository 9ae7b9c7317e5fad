"""The search that assumes nothing of a figure: every corner, and then a climb into the box from several starts.

Points are arrays of shifts with the axes (value, candidate, case).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations, pairwise

import numpy as np

from rfcascade.analyses.extremes.box import Axis, Box, Found, Point
from rfcascade.analyses.extremes.trends import MORE_GAIN
from rfcascade.engine.cases import chunk_size
from rfcascade.physics.decibels import Array

#: Every corner is tried for up to the first number of values, and up to the second if the work allows.
_ALWAYS_ALL, _AT_MOST_ALL = 10, 20
#: Stages times evaluated cases, for the corners and again for the climb: a few seconds.
_WORK = 100_000_000
_SAMPLED_CORNERS = 256
_FEWEST_STEPS, _MOST_STEPS = 12, 400
#: Steps are shares of a value's range. They do not halve, or they would land exactly on a null between round numbers.
_SHRINK, _FINEST = 0.23, 1e-6
#: Up to this many values, the climb moves every pair of them together; beyond, only neighbours.
_ALL_PAIRS = 6
#: Differences of the figure that count as rounding, and as the same summit.
_ROUNDING, _SAME = 1e-11, 1e-5


def search(box: Box, pinned: Point, free: Sequence[Axis], *, at_corner: bool) -> Found:
    """It is exact if every corner was tried, and the climbs found nothing better or agree on what they found.

    With `at_corner` the extreme is known to lie at one.
    """
    space = _Space(box, pinned, free)
    count = len(free)
    exhaustive = count <= _ALWAYS_ALL or (count <= _AT_MOST_ALL and 2**count * space.cost <= _WORK)
    corner, corner_score = space.best_corner(exhaustive=exhaustive)
    if exhaustive and at_corner:
        return Found(space.point(corner), exact=True)
    middle = (space.low + space.high) / 2
    starts = [corner, middle, 2 * middle - corner]
    starts += [] if exhaustive else [space.low, space.high]
    points, scores, settled = _Climb(space, starts).run()
    top = scores.max(axis=0)
    with np.errstate(invalid="ignore"):
        agreed = (top - corner_score <= _SAME) | ((top - scores <= _SAME).sum(axis=0) > 1)
    return Found(space.point(_pick(points, scores)[0]), (agreed & settled & exhaustive).reshape(box.shape))


def _pick(points: Array, scores: Array) -> tuple[Array, Array]:
    """The best candidate of each case, and its score."""
    index = np.argmax(scores, axis=0)[None]
    return np.take_along_axis(points, index[None], axis=1), np.take_along_axis(scores, index, axis=0)[0]


class _Space:
    def __init__(self, box: Box, pinned: Point, free: Sequence[Axis]) -> None:
        self._box, self._pinned, self._free = box, pinned, free
        self.low, self.high = (np.array([box.flat(box.end(axis, way)) for axis in free])[:, None] for way in (-1, 1))
        self.cost = box.size * len(box.typical.plan.order)
        self._batch = max(1, chunk_size(box.chain) // box.size)
        #: The length of a whole step along each axis. Gains share one, so that a pair can move and keep its sum.
        self.stride = self.high - self.low
        if gains := [index for index, axis in enumerate(free) if axis[1] in MORE_GAIN]:
            self.stride[gains] = self.stride[gains].max(axis=0)

    def point(self, candidate: Array) -> Point:
        """The shifts of all values, for one candidate."""
        return {**self._pinned, **dict(zip(self._free, candidate.reshape((-1, *self._box.shape)), strict=True))}

    def scores(self, points: Array) -> Array:
        """The figure, signed so that more is better. An unknown one is the least."""
        box, shape = self._box, points.shape[1:]
        points = points.reshape(len(points), -1, box.size)
        found = np.empty(points.shape[1:])
        for start in range(0, len(found), self._batch):
            some = points[:, start : start + self._batch].reshape(len(points), -1, *box.shape)
            figure = box.figure({**self._pinned, **dict(zip(self._free, some, strict=True))})
            found[start : start + self._batch] = np.broadcast_to(figure, some.shape[1:]).reshape(-1, box.size)
        return np.where(np.isnan(found), -np.inf, box.goal.sign * found).reshape(shape)

    def best_of(self, count: int, make: Callable[[Array], Array]) -> tuple[Array, Array]:
        """The best of `count` candidates, which `make` builds from their numbers, a batch at a time."""
        best, best_score = self.low, np.full(self._box.size, -np.inf)
        for start in range(0, count, self._batch):
            points = make(np.arange(start, min(start + self._batch, count)))
            point, score = _pick(points, self.scores(points))
            best, best_score = np.where(score > best_score, point, best), np.maximum(score, best_score)
        return best, best_score

    def best_corner(self, *, exhaustive: bool) -> tuple[Array, Array]:
        count, random = len(self._free), np.random.default_rng(0)

        def corners(numbers: Array) -> Array:
            bits = (
                numbers >> np.arange(count)[:, None] & 1
                if exhaustive
                else random.integers(2, size=(count, len(numbers)))
            )
            return np.where(bits[:, :, None], self.high, self.low)

        return self.best_of(2**count if exhaustive else _SAMPLED_CORNERS, corners)


class _Climb:
    """A pattern search. Each start of each case is a column of its own."""

    def __init__(self, space: _Space, starts: Sequence[Array]) -> None:
        self._space, self._starts = space, len(starts)
        self._low, self._high, self._stride = (
            np.tile(part, len(starts)) for part in (space.low, space.high, space.stride)
        )
        self._point = start = np.concatenate(starts, axis=2)
        self._score = space.scores(start)[0]
        self._step = np.ones_like(self._score)
        self._stalled = np.zeros_like(self._score, dtype=bool)
        #: Where it stood some moves ago. Going on along the line from there follows a slanting ridge.
        self._trail = [start] * 3
        count = len(start)
        pairs = np.array(list(combinations(range(count), 2) if count <= _ALL_PAIRS else pairwise(range(count))))
        #: Each move raises one value and lowers another; -1 stands for none.
        singles = np.column_stack([np.arange(count), np.full(count, -1)])
        moves = np.vstack([singles, pairs.reshape(-1, 2)])
        self._moves = np.vstack([singles, singles[:, ::-1], moves[count:], moves[count:, ::-1]])

    def run(self) -> tuple[Array, Array, Array]:
        """Where it ends from each start, the scores there, and whether all starts of a case came to rest."""
        cost = len(self._moves) * self._starts * self._space.cost
        for _ in range(min(max(_WORK // cost, _FEWEST_STEPS), _MOST_STEPS)):
            with np.errstate(invalid="ignore"):
                self._advance()
            if np.all(self._step < _FINEST):
                break
        score, step = (part.reshape(self._starts, -1) for part in (self._score, self._step))
        return self._point.reshape(-1, *score.shape), score, np.all(step < _FINEST, axis=0)

    def _moved(self, change: Array) -> Array:
        return np.clip(self._point + change, self._low, self._high)

    def _advance(self) -> None:
        space, count = self._space, len(self._point)
        stride, axes = self._stride * self._step, np.arange(count)[:, None]
        scores, leaps = [], []
        for some in np.array_split(self._moves, 1 + len(self._moves) * count * len(self._score) // 2_000_000):
            points = self._moved(((axes == some[:, 0]) * 1.0 - (axes == some[:, 1]))[:, :, None] * stride)
            scores.append(space.scores(points))
            leaps.append(_pick(points, scores[-1])[0] - self._point)
        up, down = (np.concatenate(scores)[part : part + count] - self._score for part in (0, count))
        uphill = np.nan_to_num(np.where(up > down, np.maximum(up, 0), -np.maximum(down, 0)), posinf=1, neginf=-1)[
            :, None
        ]
        steepest = uphill / np.maximum(np.abs(uphill).max(axis=0), _ROUNDING)
        onward = [(self._point - earlier) * reach for earlier in self._trail[:2] for reach in (0.3, 1, 3)]
        points = self._moved(np.concatenate([*leaps, np.sign(uphill) * stride, steepest * stride, *onward], axis=1))
        point, score = _pick(points, space.scores(points))
        better = score > self._score + _ROUNDING
        self._point, self._score = np.where(better, point, self._point), np.where(better, score, self._score)
        self._trail = [*self._trail[1:], self._point]
        self._step = self._step * np.where(better, 1, np.where(self._stalled, _SHRINK**2, _SHRINK))
        self._stalled = ~better
