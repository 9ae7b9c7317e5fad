"""The box of tolerances, and the figure to be driven to one end of its range within it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from rfcascade.analyses import spread
from rfcascade.chain.model import Chain
from rfcascade.engine.cases import Cases
from rfcascade.engine.evaluation import Evaluation, Shifts
from rfcascade.engine.interference import figures
from rfcascade.physics.decibels import Array

#: A stage's position, and one of its keys.
Axis = tuple[int, str]
#: How far some values lie from typical. The others stay there.
Point = Mapping[Axis, Array]


class Found(NamedTuple):
    point: Point
    exact: Array


class Goal(NamedTuple):
    key: str
    highest: bool
    at: str | None = None
    scenario: str | None = None

    @property
    def sign(self) -> int:
        return 1 if self.highest else -1

    def figure(self, evaluation: Evaluation) -> Array:
        return figures(evaluation, self.scenario)[self.key]


def as_shifts(point: Point) -> Shifts:
    by_stage: dict[int, dict[str, Array]] = {}
    for (position, key), amount in point.items():
        by_stage.setdefault(position, {})[key] = amount
    return by_stage


class _Watched(Mapping[str, Array]):
    """One stage's shifts, all zero, which note the keys that the engine reads."""

    def __init__(self, keys: list[str]) -> None:
        self._keys = keys
        self.read: set[str] = set()

    def __getitem__(self, key: str) -> Array:
        if key not in self._keys:
            raise KeyError(key)
        self.read.add(key)
        return 0.0

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)


def _watch(chain: Chain, goal: Goal, axes: Iterable[Axis]) -> tuple[Evaluation, Array, set[Axis]]:
    """The typical evaluation, its figure, and the values read on the way. The engine is lazy: no other can matter."""
    watched = {position: _Watched(list(keys)) for position, keys in as_shifts(dict.fromkeys(axes)).items()}
    evaluation = Evaluation(chain, goal.at, watched)
    figure = goal.figure(evaluation)
    return evaluation, figure, {(position, key) for position, each in watched.items() for key in each.read}


def values_read(chain: Chain, goal: Goal) -> set[Axis]:
    """The stages' values that a figure may depend on."""
    return _watch(chain, goal, ((each.position, each.key) for each in spread.parameters(chain)))[2]


class Box:
    """The toleranced values that a figure depends on."""

    def __init__(self, chain: Chain, goal: Goal) -> None:
        self.chain, self.goal = chain, goal
        values = {(each.position, each.key): each.value for each in spread.toleranced(chain)}
        self.typical, self.typical_figure, read = _watch(chain, goal, values)
        #: The lowest and the highest shift along each axis.
        self.ends = {axis: (-value.below, value.above) for axis, value in values.items() if axis in read}
        #: The cases that differ: an axis of the chain's arrays that the figure does not depend on has length 1.
        self.shape: tuple[int, ...] = np.broadcast_shapes(
            (1,) * len(Cases(chain).shape),
            np.shape(self.typical_figure),
            np.shape(self.typical.signal.gain_db[self.typical.plan.target]),
            *{np.shape(end) for ends in self.ends.values() for end in ends},
        )
        self.size = math.prod(self.shape)

    def end(self, axis: Axis, direction: int) -> Array:
        return self.ends[axis][direction > 0]

    def evaluate(self, point: Point) -> Evaluation:
        return Evaluation(self.chain, self.goal.at, as_shifts(point))

    def figure(self, point: Point) -> Array:
        return self.goal.figure(self.evaluate(point)) if point else self.typical_figure

    def flat(self, array: Array) -> Array:
        """One number for each case."""
        return np.broadcast_to(array, self.shape).reshape(-1)
