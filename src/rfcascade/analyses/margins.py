"""A requirement's figure at each condition, on the basis that it asks for. `check` and `limits` both judge by this."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from rfcascade.analyses.extremes import SpreadError, extreme
from rfcascade.analyses.montecarlo.yields import requirement_yield
from rfcascade.analyses.requirements import each_limit, margin_among_cases, on_limits
from rfcascade.analyses.spread import over_conditions
from rfcascade.chain.model import Chain, Requirement
from rfcascade.engine.cases import Cases, chunk_size
from rfcascade.engine.evaluation import Shifts
from rfcascade.engine.interference import figures
from rfcascade.errors import InputError
from rfcascade.io.chains.overrides import Overrides, resolve
from rfcascade.physics.decibels import Array

SEED = 0
#: A yield is judged on enough trials for this many to fail at its limit, within these numbers of trials.
_FAILURES, _FEWEST_TRIALS, _MOST_TRIALS = 100, 10_000, 1_000_000
#: Margins closer than this are equal, and the first case to have it is the one named.
_SAME = 1e-12


class Standing(NamedTuple):
    """The figure that counts at each of a chain's cases, and its `margin_among_cases`."""

    value: Array
    margin: Array
    exact: bool
    shifts: Shifts
    #: The share of the trials that pass, for a yield.
    rate: Array = math.nan


class Worst(NamedTuple):
    """One of `sides` where it fares worst."""

    side: Requirement
    value: float
    margin: float
    #: The chain at that mode and condition, and the shifts of the board that gives `value` there.
    case: Chain
    shifts: Shifts
    #: These two are of all the cases: whether each was exact, and the least share of trials to pass.
    exact: bool
    rate: float
    #: Why some board within the tolerances cannot work at all. That fails the design, and is no mistake in the file.
    fault: str | None = None


def trials_for(requirement: Requirement) -> int:
    may_fail = max(1 - (requirement.yield_ or 0), 1 / _MOST_TRIALS)
    return min(max(round(_FAILURES / may_fail), _FEWEST_TRIALS), _MOST_TRIALS)


def by_sampling(requirement: Requirement) -> bool:
    return requirement.yield_ is not None and not requirement.typical


def sides(requirement: Requirement) -> list[Requirement]:
    """One requirement for each limit, which has a worst case of its own. A yield is of both at once."""
    return [requirement] if by_sampling(requirement) else list(each_limit(requirement))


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
    margin = margin_among_cases(side, value)
    return Standing(on_limits(side, value), margin, exact, shifts, np.where(margin == math.inf, 1.0, rate))


def worst(chain: Chain, side: Requirement, at: str | None) -> Worst:
    """How one of `sides` fares in one mode, over its conditions. A figure that is finite at none of them is null."""
    found = worst_of(_worst_in(block, side, at) for block in condition_blocks(chain))
    return found._replace(margin=-math.inf, rate=0.0) if found.margin == math.inf else found


def worst_of(several: Iterable[Worst]) -> Worst:
    first, *others = several
    for each in others:
        worse = each if each.margin < first.margin - _SAME else first
        first = worse._replace(exact=first.exact and each.exact, rate=float(np.fmin(first.rate, each.rate)))
    return first


def _worst_in(block: Chain, side: Requirement, at: str | None) -> Worst:
    cases = Cases(block)
    try:
        found = standing(block, side, at)
    except SpreadError as error:
        return Worst(side, math.nan, -math.inf, cases.part(0), {}, False, math.nan, error.problems[0].message)
    least = float(np.min(found.margin))
    index = int(np.argmax(np.ravel(found.margin) <= least + _SAME))

    def there(array: Array) -> float:
        return float(np.broadcast_to(array, cases.shape).flat[index])

    shifts = {position: {key: there(by) for key, by in each.items()} for position, each in found.shifts.items()}
    return Worst(side, there(found.value), least, cases.part(index), shifts, found.exact, float(np.min(found.rate)))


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
