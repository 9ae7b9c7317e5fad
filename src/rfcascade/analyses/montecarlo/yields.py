"""The share of trials that meets one requirement, at each of a chain's conditions."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from rfcascade.analyses.montecarlo import draws
from rfcascade.analyses.requirements import margin, on_limits
from rfcascade.analyses.spread import toleranced
from rfcascade.chain.model import Chain, Requirement
from rfcascade.engine import interference
from rfcascade.engine.cases import Cases, chunk_size
from rfcascade.engine.evaluation import Evaluation
from rfcascade.physics.decibels import Array

#: Conditions are taken a few at a time, so that they share the draws and whatever does not depend on them.
_MOST_CONDITIONS = 32
#: How many figures are held at once, where the number of trials leaves a choice.
_HELD = 2_000_000


class Yield(NamedTuple):
    """Each is a float, or an array in the shape that the chain's arrays broadcast to."""

    #: The share of the trials that pass, from 0 to 1.
    rate: Array
    #: The figure of the last trial that has to pass. It lies within the limits exactly when `rate` is enough.
    value: Array


def requirement_yield(
    chain: Chain, requirement: Requirement, *, trials: int, seed: int, at: str | None = None
) -> Yield:
    """How a requirement fares over seeded trials. `at` is the output, for a requirement that names no stage."""
    trials, seed = draws.checked(trials, seed)
    cases = Cases(chain)
    may_fail = trials - _must_pass(requirement.yield_ or 1.0, trials)
    rate, value = np.empty(cases.size), np.empty(cases.size)
    step = max(1, min(_MOST_CONDITIONS, _HELD // trials))
    for start in range(0, cases.size, step):
        rows = min(step, cases.size - start)
        part = cases.part(np.s_[start : start + rows, None])
        figures = _figures(part, requirement, requirement.at or at, rows, trials, seed)
        passed, value[start : start + rows] = _judge(requirement, figures, may_fail)
        rate[start : start + rows] = passed / trials
    if not cases.shape:
        return Yield(float(rate[0]), float(value[0]))
    return Yield(rate.reshape(cases.shape), value.reshape(cases.shape))


def _must_pass(share: float, trials: int) -> int:
    """The fewest trials whose rate, as a float, reaches `share`."""
    near = math.ceil(share * trials)
    return next(count for count in (near - 1, near, near + 1) if count / trials >= share)


def _figures(
    chain: Chain, requirement: Requirement, at: str | None, rows: int, trials: int, seed: int
) -> Iterator[Array]:
    """The requirement's figure, with a row for each condition and a column for each of a run of trials."""
    moved = [] if requirement.typical else toleranced(chain)
    for count, drawn in draws.batches(moved, seed, trials, max(16, 2 * chunk_size(chain) // rows)):
        evaluation = Evaluation(chain, at, draws.shifts(moved, drawn))
        figure = interference.figures(evaluation, requirement.scenario)[requirement.metric]
        yield np.broadcast_to(on_limits(requirement, figure), (rows, count))


def _judge(requirement: Requirement, runs: Iterable[Array], may_fail: int) -> tuple[Array, Array]:
    """How many trials of each row pass, and the figure of the worst once `may_fail` worse ones are set aside."""

    def worst(held: list[Array]) -> Array:
        figures = np.concatenate(held, axis=1)
        order = np.argpartition(margin(requirement, figures), may_fail, axis=1)
        return np.take_along_axis(figures, order[:, : may_fail + 1], axis=1)

    passed, width, held = 0, 0, []
    for figures in runs:
        passed += np.count_nonzero(margin(requirement, figures) >= 0, axis=1)
        held.append(figures)
        width += figures.shape[1]
        if width > max(2 * may_fail, _HELD):
            held, width = [worst(held)], may_fail + 1
    return passed, worst(held)[:, -1]
