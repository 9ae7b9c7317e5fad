"""The margins that trial settings leave to one limit of one requirement, in one mode."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from typing import Any, TypeGuard

import numpy as np

from rfcascade.analyses import margins
from rfcascade.analyses.extremes import SpreadError, directions
from rfcascade.analyses.extremes.box import Goal, values_read
from rfcascade.analyses.extremes.trends import MORE_NOISE
from rfcascade.analyses.limits.values import Knob
from rfcascade.chain.model import Chain, Requirement
from rfcascade.engine.cases import Cases, chunk_size
from rfcascade.engine.evaluation import Evaluation
from rfcascade.errors import InputError
from rfcascade.fields.value import Value
from rfcascade.io.chains.overrides import InBaseUnit, resolve
from rfcascade.physics.decibels import Array

#: Values share an evaluation this many at a time.
_TOGETHER = 48
#: Up to so many conditions, a first look that spares some of them costs more than it saves.
_FEW_CONDITIONS = 2
_NO_CONDITIONS: dict[tuple[int | None, str], Any] = {
    (None, f"conditions.{key}"): () for key in ("ambient", "frequency")
}


class Bench:
    """`side` is one of `margins.sides`. Each row of a trial moves one knob, named by its index, to one value."""

    def __init__(self, chain: Chain, side: Requirement, at: str | None, knobs: Sequence[Knob]) -> None:
        self._chain, self.side, self._at, self.knobs = chain, side, side.at or at, knobs
        self._goal = Goal(side.metric, highest=True, at=self._at, scenario=side.scenario)
        self._blocks = list(margins.condition_blocks(chain))
        self._conditions = Cases(self._blocks[0]).size
        self._values: list[Value | None] = [
            chain.stages[knob.parameter.position].values.get(knob.parameter.key) for knob in knobs
        ]
        self._computes_image = [stage.values.get("image") == "computed" for stage in chain.stages]
        #: The chain as it stands.
        self.unmoved = margins.worst(chain, side, at)

    def at_worst_condition(self) -> Bench:
        """A bench with only the condition that is worst as the chain stands; this one, if that saves little."""
        if self._conditions <= _FEW_CONDITIONS:
            return self
        return Bench(self.unmoved.case.with_values(_NO_CONDITIONS), self.side, self._at, self.knobs)

    def margins(self, owners: Array, values: Array) -> Array:
        """Each row's least margin over the conditions. One that can only add to a passing margin gets that margin."""
        least = np.full(len(owners), self.unmoved.margin)
        moves = values - self._numbers[owners]
        wanted = self._matters[owners] & (moves != 0) & ~(moves * self._helpful_way[owners] > 0)
        for rows in self._batches(owners, np.flatnonzero(wanted)):
            least[rows] = self._margins(owners[rows], values[rows])
        return least

    @cached_property
    def _numbers(self) -> Array:
        """Each knob's typical value in this mode; NaN unless that is one plain number."""
        return np.array([value.typ if _has_number(value) and not value.table else math.nan for value in self._values])

    @cached_property
    def _helpful_way(self) -> Array:
        """For each knob, 1 or -1 if it cannot break a requirement that passes by going that way, and else 0."""
        ways, side = np.zeros(len(self.knobs)), self.side
        if self.unmoved.margin >= 0 and None in (side.min, side.max):
            plain = np.flatnonzero(self._matters & np.isfinite(self._numbers)).tolist()
            axes = [(self.knobs[owner].parameter.position, self.knobs[owner].parameter.key) for owner in plain]
            found = np.array([directions(block, self._goal, axes) for block in self._blocks])
            ways[plain] = np.where(np.ptp(found, axis=0) == 0, found[0], 0)
        return ways if side.max is None else -ways

    @cached_property
    def _matters(self) -> Array:
        """For each knob, False if moving it cannot change the figure."""
        read = {axis for block in self._blocks for axis in values_read(block, self._goal)}
        return np.array(
            [
                self._chain.mode in knob.modes
                and (not _has_number(value) or (knob.parameter.position, knob.parameter.key) in read)
                for knob, value in zip(self.knobs, self._values, strict=True)
            ]
        )

    def _group(self, owner: int) -> Hashable:
        """Knobs of one group share evaluations. In the others' rows, each must be set to just what it was."""
        value, (position, _, key, _) = self._values[owner], self.knobs[owner].parameter
        # One number for each condition can stand for a table only if no other band reads it.
        if not _has_number(value) or (value.table and (self.side.scenario or any(self._computes_image))):
            return position, key
        # A very quiet mixer with a computed image needs a slower search, which the other rows should not wait for.
        if self._computes_image[position] and key in MORE_NOISE:
            return position, key
        return owner // _TOGETHER

    def _batches(self, owners: Array, rows: Array) -> Iterator[Array]:
        groups: dict[Hashable, list[int]] = {}
        for row in rows:
            groups.setdefault(self._group(int(owners[row])), []).append(row)
        most = max(1, chunk_size(self._chain) // self._conditions)
        for members in groups.values():
            yield from (np.array(members[start : start + most]) for start in range(0, len(members), most))

    def _margins(self, owners: Array, values: Array) -> Array:
        least = np.full(len(owners), math.inf)
        try:
            for block in self._blocks:
                margin = self._margin_at(self._moved(block, owners, values))
                least = np.minimum(least, np.min(np.reshape(margin, (len(owners), -1)), axis=1))
        except InputError:
            # One setting that cannot be evaluated, such as paths that cancel, fails alone.
            if len(owners) == 1:
                return np.array([-math.inf])
            halves = np.array_split(np.arange(len(owners)), 2)
            return np.concatenate([self._margins(owners[half], values[half]) for half in halves])
        return np.where(least == math.inf, -math.inf, least)

    def _margin_at(self, moved: Chain) -> Array:
        """A yield needs no trials where even the worst board passes. The margin there is that board's."""
        if not margins.by_sampling(self.side) or self._conditions <= _FEW_CONDITIONS:
            return margins.standing(moved, self.side, self._at).margin
        cases = Cases(moved)
        margin = np.full(cases.size, -math.inf)
        with contextlib.suppress(SpreadError):
            worst = [margins.standing(moved, side, self._at) for side in margins.sides(self.side._replace(yield_=None))]
            if all(each.exact for each in worst):
                margin = np.min([each.margin for each in worst], axis=0).ravel()
        if len(doubtful := np.flatnonzero(margin < 0)):
            margin[doubtful] = margins.standing(cases.part(doubtful), self.side, self._at).margin
        return margin

    def _moved(self, block: Chain, owners: Array, values: Array) -> Chain:
        """The block with the rows along a new first axis."""
        columns: dict[str, Array] = {}
        for owner in sorted(set(owners.tolist())):
            path, mine = self.knobs[owner].parameter.path, (owners == owner)[:, None, None]
            others = columns[path] if path in columns else self._written(block, owner)
            columns[path] = np.where(mine, values[:, None, None], others)
        return resolve(block, None, {path: InBaseUnit(column) for path, column in columns.items()})

    def _written(self, block: Chain, owner: int) -> Array:
        value = self._values[owner]
        if not _has_number(value):
            return math.nan
        if value.table is None:
            return value.typ
        frequency_hz = self._input_hz[block][self.knobs[owner].parameter.position]
        return np.interp(frequency_hz, value.table.frequency_hz, value.table.values)

    @cached_property
    def _input_hz(self) -> dict[Chain, Any]:
        return {block: Evaluation(block, self._at).tuning.input_hz for block in self._blocks}


def _has_number(value: Value | None) -> TypeGuard[Value]:
    """False where a mode gives the other key of the pair, an ideal intercept or a Touchstone file."""
    return value is not None and not value.ideal and not value.relative
