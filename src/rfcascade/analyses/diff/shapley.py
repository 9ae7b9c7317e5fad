"""Each change's share of what all of them did together.

A Shapley value is what a change adds, averaged over every order in which the changes could have been made. So the
shares add up to the total, and no order is favoured. Changes that make a chain only together count as one.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from rfcascade.analyses.diff.blends import Blends, UnsoundError
from rfcascade.physics.decibels import Array

# Work is counted in stages evaluated, not in seconds, so that every machine gives the same numbers.
_USUAL_WORK, _MOST_WORK = 40_000, 250_000
#: What one evaluation costs besides its stages, and how many cases of an array cost as much as one evaluation.
_OVERHEAD, _CASES_A_UNIT = 20, 300
_MOST_EXACT, _MOST_PAIRS, _FEW_PAIRS, _SEED = 16, 500, 8, 1


class Shares(NamedTuple):
    #: The edits that count as one, by their numbers.
    groups: list[list[int]]
    #: A row for each group, with a column for each figure.
    effects: Array
    #: The standard errors of sampled effects; None if they are exact.
    errors: Array | None


class TooManyError(Exception):
    """Sharing out these changes would take too long."""


def share_out(blends: Blends, groups: Sequence[Sequence[int]]) -> Shares:
    """The effects of `groups` of edits, merged further wherever one does not work without another."""
    game = _Game(blends, groups)
    while True:
        try:
            return game.solve()
        except UnsoundError as error:
            game.merge_around(error.applied)


class _Game:
    def __init__(self, blends: Blends, groups: Sequence[Sequence[int]]) -> None:
        self._blends, self._probes = blends, 0
        self._regroup([list(group) for group in groups])

    def _regroup(self, groups: list[list[int]]) -> None:
        # By name, so that the order of the files' lines does not reach the sampling.
        self._groups = sorted(groups, key=lambda group: min(self._blends.edits[edit].what for edit in group))
        self._group_of = np.empty(len(self._blends.edits), dtype=int)
        for number, group in enumerate(self._groups):
            self._group_of[group] = number

    def _worth(self, made: Array) -> Array:
        return self._blends.figures(made[:, self._group_of])

    def _work(self, chains: float, cases: float) -> float:
        return (self._blends.size + _OVERHEAD) * (chains + cases / _CASES_A_UNIT)

    def solve(self) -> Shares:
        count = len(self._groups)
        discrete = len(set(self._group_of[self._blends.discrete]))
        if count < 3 or (count <= _MOST_EXACT and self._work(2**discrete, 2**count) <= _USUAL_WORK):
            return Shares(self._groups, self._exact(count), None)

        def work(pairs: int) -> float:
            return self._work(min(2 * pairs * (discrete + 1), 2 ** min(discrete, 30)), 2 * pairs * (count + 1))

        affordable = (
            n for n in range(_MOST_PAIRS, 1, -1) if work(n) <= (_USUAL_WORK if n > _FEW_PAIRS else _MOST_WORK)
        )
        if (pairs := next(affordable, None)) is None:
            raise TooManyError
        return Shares(self._groups, *self._sampled(count, pairs))

    def _exact(self, count: int) -> Array:
        numbers = np.arange(2**count)
        made = (numbers[:, None] >> np.arange(count) & 1).astype(bool)
        worth = self._worth(made)
        # The share of all orders in which exactly these others come before a change.
        weights = np.array([*(1 / (count * math.comb(count - 1, others)) for others in range(count)), 0])
        weights = weights[made.sum(axis=1)]
        effects = np.empty((count, worth.shape[1]))
        for group in range(count):
            without = numbers[~made[:, group]]
            effects[group] = weights[without] @ (worth[without + 2**group] - worth[without])
        return effects

    def _sampled(self, count: int, pairs: int) -> tuple[Array, Array]:
        """The mean over random orders, each also run backwards, which makes it exact for interactions of two."""
        turns = np.random.default_rng(_SEED).permuted(np.tile(np.arange(count), (pairs, 1)), axis=1)
        turns = np.concatenate([turns, count - 1 - turns])
        made = turns[:, None, :] < np.arange(count + 1)[:, None]
        steps = np.diff(self._worth(made.reshape(-1, count)).reshape(2 * pairs, count + 1, -1), axis=1)
        added = np.take_along_axis(steps, turns[:, :, None], axis=1)
        samples = (added[:pairs] + added[pairs:]) / 2
        return samples.mean(axis=0), samples.std(axis=0, ddof=1) / math.sqrt(pairs)

    def merge_around(self, applied: Array) -> None:
        """Join the fewest groups that break the chain with the fewest others that mend it."""
        everyone = range(len(self._groups))
        made = [number for number in everyone if applied[self._groups[number][0]]]
        breaking = _fewest(made, lambda some: not self._sound(some))
        others = [number for number in everyone if number not in breaking]
        joined = {*breaking, *_fewest(others, lambda some: self._sound([*breaking, *some]))}
        if len(joined) < 2:
            raise TooManyError
        kept = [group for number, group in enumerate(self._groups) if number not in joined]
        self._regroup([*kept, sorted(edit for number in joined for edit in self._groups[number])])

    def _sound(self, groups: Sequence[int]) -> bool:
        self._probes += 1
        if self._work(self._probes, 0) > _MOST_WORK:
            raise TooManyError
        try:
            self._worth(np.isin(np.arange(len(self._groups)), groups)[None, :])
        except UnsoundError:
            return False
        return True


def _fewest(members: Sequence[int], holds: Callable[[Sequence[int]], bool]) -> list[int]:
    """Members that cannot be spared if `holds` is to stay true, found by leaving out ever shorter runs of them."""
    kept, size = list(members), len(members)
    while size > 1:
        size, start = (size + 1) // 2, 0
        while start < len(kept):
            fewer = kept[:start] + kept[start + size :]
            if fewer and holds(fewer):
                kept = fewer
            else:
                start += size
    return kept
