"""What a requirement makes of a figure: its margin, and so its verdict. Every analysis judges by these."""

from __future__ import annotations

import math

import numpy as np

from rfcascade.chain.model import Requirement
from rfcascade.physics.decibels import Array

#: A figure this close to a limit, as a share of the limit's size, lies on it but for rounding.
_ROUNDING = 1e-12


def each_limit(requirement: Requirement) -> dict[Requirement, float]:
    """The requirement with only its `min` and with only its `max`, as far as it has them, and that limit."""
    halves = ((requirement._replace(max=None), requirement.min), (requirement._replace(min=None), requirement.max))
    return {half: limit for half, limit in halves if limit is not None}


def margin(requirement: Requirement, figure: Array) -> Array:
    """The least distance to either limit; minus infinity for a null figure, which fails."""
    low = -math.inf if requirement.min is None else requirement.min
    high = math.inf if requirement.max is None else requirement.max
    with np.errstate(invalid="ignore"):
        return np.where(np.isfinite(figure), np.minimum(figure - low, high - figure), -math.inf)


def on_limits(requirement: Requirement, figure: Array) -> Array:
    """`figure`, with what misses a limit only by rounding put on it. With a one-sided spread, half the trials may."""
    for limit in (requirement.min, requirement.max):
        if limit is not None:
            figure = np.where(np.abs(figure - limit) <= _ROUNDING * max(abs(limit), 1e3), limit, figure)
    return figure


def margin_among_cases(requirement: Requirement, figure: Array) -> Array:
    """`margin`, but infinite where the figure is so on its passing side, as a spur's is where it misses the channel.

    Such a case passes only if another has a finite margin. If none has, the chain lacks something: the figure is null.
    """
    clear = ((figure == -math.inf) & (requirement.min is None)) | ((figure == math.inf) & (requirement.max is None))
    return np.where(clear, math.inf, margin(requirement, on_limits(requirement, figure)))
