"""A requirement's figure at each condition, on the basis that it asks for. `check` and `limits` both judge by this."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rfcascade.analyses.extremes import extreme
from rfcascade.analyses.montecarlo.yields import margin, on_limits, requirement_yield
from rfcascade.analyses.spread import over_conditions
from rfcascade.chain.model import Chain, Requirement
from rfcascade.engine.cases import Cases, chunk_size
from rfcascade.engine.evaluation import Evaluation, Shifts
from rfcascade.engine.interference import figures
from rfcascade.errors import InputError
from rfcascade.io.chains.overrides import Overrides, resolve
from rfcascade.physics.decibels import Array

SEED = 0
#: A yield is judged on enough trials for this many to fail at its limit, within these numbers of trials.
_FAILURES, _FEWEST_TRIALS, _MOST_TRIALS = 100, 10_000, 1_000_000


class Standing(NamedTuple):
    """The figure that counts at each of a chain's cases, and its margin: minus infinity where it is null."""

    value: Array
    margin: Array
    exact: bool
    shifts: Shifts
    #: The share of the trials that pass, for a yield.
    rate: Array = math.nan


def trials_for(requirement: Requirement) -> int:
    may_fail = max(1 - (requirement.yield_ or 0), 1 / _MOST_TRIALS)
    return min(max(round(_FAILURES / may_fail), _FEWEST_TRIALS), _MOST_TRIALS)


def by_sampling(requirement: Requirement) -> bool:
    return requirement.yield_ is not None and not requirement.typical


def sides(requirement: Requirement) -> list[Requirement]:
    """One requirement for each limit, which has a worst case of its own. A yield is of both at once."""
    if requirement.min is None or requirement.max is None or by_sampling(requirement):
        return [requirement]
    return [requirement._replace(max=None), requirement._replace(min=None)]


def standing(chain: Chain, side: Requirement, at: str | None) -> Standing:
    """How one of `sides` fares. `at` is the output, for a requirement that names no stage."""
    at, rate = side.at or at, math.nan
    shifts: Shifts = {}
    if side.typical:
        found = Cases(chain, at).collect(lambda evaluation: {0: figures(evaluation, side.scenario)[side.metric]})
        value, exact = found[0], True
    elif by_sampling(side):
        (rate, value), exact = requirement_yield(chain, side, trials=trials_for(side), seed=SEED, at=at), False
    else:
        value, exact, shifts = extreme(chain, side.metric, highest=side.min is None, at=at, scenario=side.scenario)
    value = on_limits(side, value)
    return Standing(value, margin(side, value), exact, shifts, rate)


def in_modes(chain: Chain, mode: str | None, overrides: Overrides | None) -> dict[str, Chain]:
    """The chain in one mode or in each, with the overrides laid over it."""
    chains = {name: resolve(chain, name, overrides) for name in (chain.mode_names if mode is None else [mode])}
    if any(Cases(each).shape for each in chains.values()):
        raise InputError("requirements are held against one design, but an override is an array; give one, or sweep")
    return chains


def condition_blocks(chain: Chain, most: int | None = None) -> Iterator[Chain]:
    """The chain over its conditions, a rectangle of at most `most` of them at a time."""
    whole, most = over_conditions(chain), most or chunk_size(chain)
    rows, columns = Cases(whole).shape or (1, 1)
    across = min(columns, most)
    down = max(1, most // across)
    ambient_k, frequency_hz = (whole.settings.get(key) for key in ("ambient", "input.frequency"))
    for row in range(0, rows, down):
        for column in range(0, columns, across):
            values: dict[tuple[int | None, str], Array] = {}
            if isinstance(ambient_k, np.ndarray):
                values[None, "ambient"] = ambient_k[row : row + down]
            if isinstance(frequency_hz, np.ndarray):
                values[None, "input.frequency"] = frequency_hz[:, column : column + across]
            yield whole.with_values(values)


def one_case(block: Chain, found: Standing, index: int, at: str | None) -> Evaluation:
    """The evaluation behind one of a block's conditions, counted in C order."""
    cases = Cases(block)
    shifts = {
        position: {key: float(np.broadcast_to(amount, cases.shape).flat[index]) for key, amount in amounts.items()}
        for position, amounts in found.shifts.items()
    }
    return Evaluation(cases.part(index), at, shifts)
