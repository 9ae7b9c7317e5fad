"""The figures of chains that have some of the changes and not the others.

Changes of a plain number become arrays, so that one evaluation covers every mixture of them. Each mixture of the other
changes, such as an added stage, is a chain of its own.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from rfcascade.analyses.diff.edits import Edit, Swap
from rfcascade.analyses.diff.layout import Layout
from rfcascade.analyses.diff.meaning import aligned
from rfcascade.chain import settings
from rfcascade.chain.model import Chain
from rfcascade.chain.wiring import Wiring
from rfcascade.engine.cases import chunk_size
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.metrics import cut
from rfcascade.errors import InputError
from rfcascade.fields.value import Value
from rfcascade.physics.decibels import Array
from rfcascade.stages.base import Stage

#: A mixture whose signal lies this much further down a filter's skirt than in either chain is mistuned, not a design.
_MISTUNED_DB = 10.0


class UnsoundError(Exception):
    """A mixture of changes, `applied`, that makes no chain or leaves a figure unknown."""

    def __init__(self, applied: Array) -> None:
        self.applied = applied


class Blends:
    """`edits` are those that may move a typical figure, and `keys` the figures that both chains have."""

    def __init__(self, old: Evaluation, new: Evaluation, layout: Layout, edits: Sequence[Edit], keys: Sequence[str]):
        self._old, self._layout, self.edits, self.keys = old.chain, layout, edits, keys
        self._new_stages = {stage.name: stage for stage in new.chain.stages}
        self._stages = self._new_stages | {
            stage.name: aligned(stage, self._new_stages.get(stage.name, stage))[0] for stage in old.chain.stages
        }
        self._least_db: dict[str, float] = {}
        for response in (response for end in (old, new) for response in end.signal.responses.values()):
            name = response.stage.name
            self._least_db[name] = min(self._least_db.get(name, math.inf), response.gain_db - _MISTUNED_DB)
        self._wirings: dict[frozenset[str], Wiring] = {}
        #: Which edits cannot be arrays.
        self.discrete = np.array([not _is_numeric(edit.swap) for edit in edits], dtype=bool)
        self.size = len(self._stages)
        #: The figures that some mixture has left unknown or infinite, though it made a chain.
        self.lost: set[str] = set()

    def figures(self, applied: Array) -> Array:
        """One row of figures for each row of `applied`, which says for each edit whether it is made."""
        figures = np.empty((len(applied), len(self.keys)))
        alike: dict[bytes, list[int]] = defaultdict(list)
        for row, kind in enumerate(np.packbits(applied[:, self.discrete], axis=1)):
            alike[kind.tobytes()].append(row)
        step = chunk_size(self._old)
        for rows in alike.values():
            for start in range(0, len(rows), step):
                some = rows[start : start + step]
                figures[some] = self._checked(applied[some])
        return figures

    def _checked(self, applied: Array) -> Array:
        figures = self._evaluate(applied)
        if figures is not None:
            return figures
        if len(applied) == 1:
            raise UnsoundError(applied[0])
        return np.concatenate([self._checked(half) for half in np.array_split(applied, 2)])

    def _evaluate(self, applied: Array) -> Array | None:
        figures = np.empty((len(applied), len(self.keys)))
        try:
            evaluation = Evaluation(*self._chain(applied))
            system = cut(evaluation)
            for column, key in enumerate(self.keys):
                figures[:, column] = system[key]
        except InputError:
            return None
        mistuned = any(
            np.any(response.gain_db < self._least_db.get(response.stage.name, -math.inf))
            for response in evaluation.signal.responses.values()
            if response.stage.has("passband", "touchstone")
        )
        if mistuned:
            return None
        lost = {self.keys[column] for column in np.flatnonzero(~np.isfinite(figures).all(axis=0)).tolist()}
        self.lost |= lost
        return None if lost else figures

    def _chain(self, applied: Array) -> tuple[Chain, str]:
        swaps: dict[str | None, list[tuple[Swap, Array]]] = defaultdict(list)
        rewired = frozenset(
            edit.what for edit, made in zip(self.edits, applied[0], strict=True) if edit.wiring and made
        )
        for column in np.flatnonzero(applied.any(axis=0)).tolist():
            if swap := self.edits[column].swap:
                swaps[swap.owner].append((swap, applied[:, column]))
        feeds, at = self._layout.arrangement(rewired)
        stages = tuple(self._stage(name, inputs, swaps.get(name, ())) for name, inputs in feeds.items())
        given = _swapped(self._old.settings, swaps[None])
        problems = list(settings.problems(given, dict.fromkeys(given, self._old.place)))
        if problems or not at:
            raise InputError(problems)
        if rewired not in self._wirings:
            self._wirings[rewired] = Wiring(stages)
        return replace(self._old, stages=stages, wiring=self._wirings[rewired], settings=given, aliases={}), at

    def _stage(self, name: str, feeds: tuple[str, ...], swaps: Sequence[tuple[Swap, Array]]) -> Stage:
        stage = self._stages[name]
        if not swaps and feeds == stage.feeds:
            return stage
        values = _swapped(stage.values, swaps)
        model = self._new_stages[name] if any(swap.retypes for swap, _ in swaps) else stage
        stage = replace(model, values=values, places=dict.fromkeys(values, stage.place), feeds=feeds)
        problems = stage.all_problems() if swaps else []
        if problems or len(feeds) > stage.input_ports:
            raise InputError(problems)
        return stage


def _is_numeric(swap: Swap | None) -> bool:
    if swap is None or swap.retypes or swap.before.keys() != swap.after.keys():
        return False
    values = (*swap.before.values(), *swap.after.values())
    if swap.fields:
        return swap.fields == ("tempco",) or all(value.table is None for value in values)
    return all(isinstance(value, float) for value in values)


def _swapped(values: Mapping[str, Any], swaps: Sequence[tuple[Swap, Array]]) -> dict[str, Any]:
    """The values with each swap made in the cases that its mask marks."""
    values = dict(values)
    for swap, made in swaps:
        for key in swap.before.keys() - swap.after.keys():
            del values[key]
        for key, now in swap.after.items():
            if swap.fields:
                was: Value = values[key]
                parts = {field: _either(made, getattr(was, field), getattr(now, field)) for field in swap.fields}
                values[key] = was._replace(**parts)
            else:
                values[key] = _either(made, values.get(key), now)
    return values


def _either(made: Array, was: Any, now: Any) -> Any:
    return now if now is None or made.all() else np.where(made, now, was)
