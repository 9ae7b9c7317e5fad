"""Chains whose values are arrays, evaluated in chunks that stay in cache."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from operator import itemgetter
from typing import Any, TypeVar

import numpy as np

from rfcascade import caps
from rfcascade.chain.model import Chain
from rfcascade.engine.evaluation import Evaluation
from rfcascade.errors import InputError, listed
from rfcascade.physics.decibels import Array

K = TypeVar("K")

_CHUNK = 16_384
#: Stages times cases in one chunk. An evaluation keeps about ten numbers for each.
_WORKING_SET = 2_000_000


def chunk_size(chain: Chain) -> int:
    """How many cases of this chain to evaluate at once."""
    return max(16, min(_CHUNK, _WORKING_SET // len(chain.stages)))


class Cases:
    """All the cases of a chain: the shape that its arrays broadcast to, which is () if it has none."""

    def __init__(self, chain: Chain, at: str | None = None) -> None:
        self.chain, self.at = chain, at
        owners = [(None, chain.settings), *enumerate(stage.values for stage in chain.stages)]
        self._varied = {
            (owner, key): value for owner, values in owners for key, value in values.items() if _arrays_in(value)
        }
        shapes = [array.shape for value in self._varied.values() for array in _arrays_in(value)]
        try:
            self.shape: tuple[int, ...] = np.broadcast_shapes(*shapes)
        except ValueError:
            remedy = "give them equal lengths, or separate axes, as in x[:, None]"
            raise InputError(f"arrays of shapes {listed(dict.fromkeys(shapes))} do not broadcast; {remedy}") from None
        self.size = math.prod(self.shape)
        if self.size > caps.SWEEP_POINTS:
            raise InputError(f"{self.size:,} cases are more than the limit of {caps.SWEEP_POINTS:,}; ask for fewer")

    @cached_property
    def whole(self) -> Evaluation:
        """One evaluation of all cases, which is kept. For many cases, use `chunks` or `collect`."""
        return Evaluation(self.chain, self.at)

    def chunks(self) -> Iterator[Evaluation]:
        """Evaluations that cover the cases in C order: `whole` if they are few, or else flat runs of them."""
        step = chunk_size(self.chain)
        if self.size <= step:
            yield self.whole
            return
        for start in range(0, self.size, step):
            yield Evaluation(self.part(slice(start, start + step)), self.at)

    def part(self, index: Any) -> Chain:
        """The chain with some of its cases: `index` is applied to each of its arrays, flattened in C order."""
        return self.chain.with_values({where: _mapped(value, itemgetter(index)) for where, value in self._flat.items()})

    def collect(self, figures: Callable[[Evaluation], Mapping[K, Array]]) -> dict[K, Array]:
        """`figures` of every case: each a float, or an array of `shape`."""
        if not self.shape:
            return {key: float(value) for key, value in figures(self.whole).items()}
        step = chunk_size(self.chain)
        results: dict[K, Array] = {}
        for number, evaluation in enumerate(self.chunks()):
            for key, value in figures(evaluation).items():
                result = results[key] if number else results.setdefault(key, np.empty(self.shape))
                target = result if self.size <= step else result.reshape(-1)[number * step : (number + 1) * step]
                target[...] = value
        return results

    @cached_property
    def _flat(self) -> dict[tuple[int | None, str], Any]:
        return {
            where: _mapped(value, lambda array: np.broadcast_to(array, self.shape).reshape(-1))
            for where, value in self._varied.items()
        }


def _arrays_in(value: Any) -> list[Array]:
    parts = value if isinstance(value, tuple) else (value,)
    return [part for part in parts if isinstance(part, np.ndarray)]


def _mapped(value: Any, change: Callable[[Array], Array]) -> Any:
    """An array changed, or a named tuple with each of its arrays changed."""
    if isinstance(value, np.ndarray):
        return change(value)
    return type(value)(*(change(part) if isinstance(part, np.ndarray) else part for part in value))
