"""The random numbers behind the trials.

Each value has a stream of its own, seeded by its stage's name and its key. Its draws therefore stay the same when other
stages come and go, and however the trials are cut into chunks.
"""

from __future__ import annotations

import hashlib
import operator
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rfcascade import caps
from rfcascade.analyses import spread
from rfcascade.analyses.spread import Parameter
from rfcascade.engine.evaluation import Shifts
from rfcascade.errors import InputError, quoted
from rfcascade.fields.value import SIGMAS, Value
from rfcascade.physics.decibels import Array


def checked(trials: Any, seed: Any) -> tuple[int, int]:
    """The number of trials and the seed, as a caller gave them."""
    count, start = _whole(trials), _whole(seed)
    if count is None or count < 1:
        raise InputError(f"{quoted(trials)} is not a number of trials; write a whole number, 1 or more")
    if count > caps.TRIALS:
        raise InputError(f"{quoted(trials)} trials are more than the limit of {caps.TRIALS:,}; ask for fewer")
    if start is None or start < 0:
        raise InputError(f"{quoted(seed)} is not a seed; write a whole number, 0 or more")
    return count, start


def _whole(number: Any) -> int | None:
    if isinstance(number, float):
        return int(number) if number.is_integer() else None
    return operator.index(number) if isinstance(number, int | np.integer) and not isinstance(number, bool) else None


class _Stream:
    """One value's draws, from -1 at its lower bound through 0 at its typical value to 1 at its upper bound."""

    def __init__(self, parameter: Parameter, seed: int) -> None:
        name = f"{seed:x}\0{parameter.stage}\0{parameter.key}".encode("utf-8", "surrogatepass")
        self._bits = np.random.PCG64(int.from_bytes(hashlib.sha256(name).digest()[:16]))
        self._fresh = self._normal if parameter.value.normal else self._uniform
        self._spare: Array = np.empty(0, np.float32)

    def take(self, count: int) -> Array:
        drawn = self._spare
        while len(drawn) < count:
            fresh = self._fresh(count - len(drawn))
            drawn = np.concatenate([drawn, fresh]) if len(drawn) else fresh
        self._spare = drawn[count:].copy()
        return drawn[:count]

    def _uniform(self, count: int) -> Array:
        # Each raw 64-bit word gives two draws, which is twice as fast as `Generator.random`.
        drawn = self._bits.random_raw((count + 1) // 2).view(np.int32).astype(np.float32)
        drawn *= 2.0**-31
        return drawn

    def _normal(self, count: int) -> Array:
        # What falls beyond the cut-off is dropped: clipping would pile it up on the bounds.
        drawn = np.random.Generator(self._bits).standard_normal(count + count // 128 + 8, dtype=np.float32)
        drawn /= SIGMAS
        return drawn[np.abs(drawn) <= 1]


def batches(moved: Sequence[Parameter], seed: int, trials: int, size: int) -> Iterator[tuple[int, list[Array]]]:
    """Runs of at most `size` trials: how many each holds, and each value's draws for them, from -1 to 1."""
    streams = [_Stream(parameter, seed) for parameter in moved]
    for start in range(0, trials, size):
        count = min(size, trials - start)
        yield count, [stream.take(count) for stream in streams]


def shifts(moved: Sequence[Parameter], drawn: Sequence[Array], dtype: type[Any] = np.float64) -> Shifts:
    """The engine's `shifts` for a run of draws."""
    return spread.shifts(moved, (scaled(each.value, unit, dtype) for each, unit in zip(moved, drawn, strict=True)))


def scaled(value: Value, unit: Array, dtype: type[Any]) -> Array:
    """How far draws move a value from its typical figure."""
    below, above = np.asarray(value.below, dtype), np.asarray(value.above, dtype)
    unit = unit.astype(dtype, copy=False)
    if value.below is value.above or np.array_equal(below, above):
        return unit * above
    return np.maximum(unit, 0) * above + np.minimum(unit, 0) * below
