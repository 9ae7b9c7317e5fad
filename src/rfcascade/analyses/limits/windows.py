"""The window in which each value passes, narrowed by one requirement after another."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rfcascade.analyses import margins
from rfcascade.analyses.limits.bench import Bench
from rfcascade.analyses.limits.values import Knob
from rfcascade.physics.decibels import Array

#: The first look at a value is at these distances from typical, and at the ends of its window.
_RUNGS = np.array([0.5, 1, 2, 4, 8, 16, 40])
#: Trials cost so much more that a yield is looked at in fewer places.
_YIELD_RUNGS = np.array([2.0, 16.0])
_NO_RUNGS = np.array([])
#: A bound lies within this of where the verdict flips, on the side that passes.
_PRECISION = 1e-6
#: Interpolation has this many rounds to itself; after that it takes turns with bisection, which cannot stall.
_SECANT_ROUNDS = 8


@dataclass
class Window:
    #: The lowest and the highest value that passes, and the requirement that fails beyond each, if one does.
    ends: list[float]
    by: list[str | None]
    #: Whether no value at all passes.
    closed: bool = False


class _Bracket(NamedTuple):
    owner: int
    #: 0 for the window's lower end, 1 for its upper.
    end: int
    passing: float
    failing: float
    passing_margin: float
    failing_margin: float


def windows(knobs: Sequence[Knob], benches: Iterable[Bench]) -> list[Window]:
    """For each knob, the passing range around its typical value, or else the nearest one found."""
    found = [Window([knob.least, knob.most], [None, None]) for knob in knobs]
    # The tightest go first: most windows are then too narrow for the others to cut, which one look shows.
    ordered = sorted(benches, key=lambda bench: (margins.by_sampling(bench.side), bench.unmoved.margin))
    # One condition finds nearly every bound, and all of them then need only confirm it or draw it in.
    screens = [bench.at_worst_condition() for bench in ordered]
    for screen in screens:
        _narrow(screen, found, range(len(found)))
    for bench in (bench for bench in ordered if bench not in screens):
        failing = [owner for owner, _, margin in _look(bench, found, range(len(found)), _NO_RUNGS) if min(margin) < 0]
        _narrow(bench, found, failing)
    return found


def _look(bench: Bench, found: Sequence[Window], owners: Iterable[int], rungs: Array) -> list[tuple[int, Array, Array]]:
    """For each of these knobs whose window is open, some rising values across it, and their margins."""
    looks = {owner: _looks(bench.knobs[owner], found[owner], rungs) for owner in owners if not found[owner].closed}
    if not looks:
        return []
    counts = [len(values) for values in looks.values()]
    seen = bench.margins(np.repeat(list(looks), counts), np.concatenate(list(looks.values())))
    return list(zip(looks, looks.values(), np.split(seen, np.cumsum(counts)[:-1]), strict=True))


def _narrow(bench: Bench, found: Sequence[Window], owners: Iterable[int]) -> None:
    brackets: list[_Bracket] = []
    for owner, values, margin in _look(
        bench, found, owners, _YIELD_RUNGS if margins.by_sampling(bench.side) else _RUNGS
    ):
        if np.any(margin >= 0):
            brackets += _brackets(owner, bench.knobs[owner].typical, values, margin)
        else:
            found[owner].closed = True
    for bracket, bound in zip(brackets, _close_in(brackets, bench.margins), strict=True):
        window = found[bracket.owner]
        window.ends[bracket.end], window.by[bracket.end] = float(bound), bench.side.id


def _looks(knob: Knob, window: Window, rungs: Array) -> Array:
    distances = rungs * knob.step
    values = np.concatenate([knob.typical - distances, knob.typical + distances, [knob.typical], window.ends])
    return np.array(sorted(set(np.clip(values, window.ends[0], window.ends[1]).tolist())))


def _brackets(owner: int, typical: float, values: Array, margin: Array) -> list[_Bracket]:
    """On each side of the passing value nearest to typical, the last that passes and the first that fails."""
    nearest = np.argmin(np.where(margin >= 0, np.abs(values - typical), math.inf))
    failing = np.flatnonzero(margin < 0)
    pairs = [(0, index + 1, index) for index in failing[failing < nearest][-1:]]
    pairs += [(1, index - 1, index) for index in failing[failing > nearest][:1]]
    return [_Bracket(owner, end, values[good], values[bad], margin[good], margin[bad]) for end, good, bad in pairs]


def _close_in(brackets: Sequence[_Bracket], margin_at: Callable[[Array, Array], Array]) -> Array:
    """The passing end of each bracket, once it is narrow: false position with the Illinois rule, all at once."""
    if not brackets:
        return []
    owners, _, good, bad, above, below = map(np.array, zip(*brackets, strict=True))
    last_passed = np.full(len(owners), -1)
    for number in range(200):
        precision = _PRECISION * np.maximum(1, np.abs(good) * 1e-3)
        if not len(open_ := np.flatnonzero(np.abs(bad - good) > precision)):
            break
        with np.errstate(invalid="ignore"):
            share = above / (above - below)
        halve = ~np.isfinite(below) | (number >= _SECANT_ROUNDS and number % 2 == 0)
        least = np.minimum(0.45 * precision / np.abs(bad - good), 0.5)
        trial = (good + np.clip(np.where(halve, 0.5, share), least, 1 - least) * (bad - good))[open_]
        margin = margin_at(owners[open_], trial)
        passed = margin >= 0
        below[open_[passed & (last_passed[open_] == 1)]] /= 2
        above[open_[~passed & (last_passed[open_] == 0)]] /= 2
        good[open_[passed]], above[open_[passed]] = trial[passed], margin[passed]
        bad[open_[~passed]], below[open_[~passed]] = trial[~passed], margin[~passed]
        last_passed[open_] = passed
    return good
