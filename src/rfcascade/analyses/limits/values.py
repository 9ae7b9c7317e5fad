"""The typical values that `limits` moves, each by an override as `--set` would, and the margins that result."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from rfcascade import caps, units
from rfcascade.analyses import margins
from rfcascade.analyses.extremes import SpreadError
from rfcascade.analyses.extremes.box import Goal, values_read
from rfcascade.analyses.spread import Parameter, over_conditions
from rfcascade.chain.model import Chain, Requirement
from rfcascade.engine.cases import Cases, chunk_size
from rfcascade.errors import InputError
from rfcascade.fields.value import Value, Varying
from rfcascade.io.chains.overrides import resolve
from rfcascade.physics.decibels import Array

#: How far a value is followed. It leaves room for drift within the largest value that a file may hold.
_FURTHEST_DB, _FURTHEST_K = caps.DECIBELS - 20, 1e9
#: Values share an evaluation this many at a time.
_TOGETHER = 48
_CONDITIONS = ("conditions.ambient", "conditions.frequency")


class Knob(NamedTuple):
    parameter: Parameter
    #: For a table, its value at the chain's own frequency.
    typical: float
    unit: units.Unit
    #: The range that an override may take.
    least: float
    most: float
    #: The modes in which it is moved.
    modes: tuple[str, ...]

    @property
    def step(self) -> float:
        """A change about as large as 1 dB."""
        return max(self.typical, 10) / 4 if self.unit == units.KELVIN else 1.0

    def written_in(self, chain: Chain) -> float:
        """Its typical value in some mode; NaN unless that has one plain number under the same key."""
        value: Value | None = chain.stages[self.parameter.position].values.get(self.parameter.key)
        return math.nan if value is None or value.table or value.ideal or value.relative else float(value.typ)

    def is_replaced_in(self, chain: Chain) -> bool:
        """Whether a mode has another typical value of its own."""
        own, other = self.parameter.value, chain.stages[self.parameter.position].values.get(self.parameter.key)
        return other is None or (other.typ, other.table) != (own.typ, own.table)


def knob_for(parameter: Parameter, typical: float, modes: Mapping[str, Chain]) -> Knob:
    kind = next(iter(modes.values())).stages[parameter.position].record().keys[parameter.key].kind
    assert isinstance(kind, Varying)
    number = kind.number
    furthest = _FURTHEST_K if kind.unit == units.KELVIN else _FURTHEST_DB
    ends = max(number.least + 1e-6 * number.positive, -furthest), min(number.most, furthest)

    def accepted(value: float) -> bool:
        try:
            for chain in modes.values():
                resolve(chain, None, {parameter.stage: {parameter.key: value}})
        except InputError:
            return False
        return True

    def edge(inside: float, outside: float) -> float:
        """A stage may refuse more than its key does: a passive has no gain, and an ADC no noise below kT0."""
        if accepted(outside):
            return outside
        if inside * outside <= 0 and accepted(0) and not accepted(math.copysign(1e-9, outside)):
            return 0.0
        for _ in range(24):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if accepted(middle) else (inside, middle)
        return inside

    least, most = (edge(typical, end) for end in ends)
    return Knob(parameter, typical, kind.unit, min(least, typical), max(most, typical), tuple(modes))


class Bench:
    """Evaluates trial settings. Each row moves one knob, named by its index, to one value."""

    def __init__(self, modes: Mapping[str, Chain], at: str | None, knobs: Sequence[Knob]) -> None:
        self._modes, self._at, self.knobs = modes, at, knobs
        self._read: dict[tuple[str, Requirement], set[tuple[int, str]]] = {}
        self._worst: dict[tuple[str, Requirement], tuple[float, Chain]] = {}

    def margins(self, side: Requirement, owners: Array, values: Array) -> Array:
        """Each row's least margin over the modes and conditions."""
        least = np.full(len(owners), math.inf)
        for name in (name for name in self._modes if name in side.modes):
            chain = self._modes[name]
            moved = np.array([name in knob.modes for knob in self.knobs])[owners]
            written = np.array([knob.written_in(chain) for knob in self.knobs])
            matters = np.array([self._matters(knob, side, name) for knob in self.knobs])[owners]
            matters &= values != written[owners]
            least = np.where(moved & ~matters, np.minimum(least, self.unmoved(side, name)), least)
            for rows in self._batches(chain, owners, np.flatnonzero(matters)):
                found = self._margins_in(chain, side, owners[rows], values[rows])
                least[rows] = np.minimum(least[rows], found)
        return least

    def unmoved(self, side: Requirement, mode: str) -> float:
        """The least margin of the chain as it stands."""
        return self._worst_of(side, mode)[0]

    def at_worst_condition(self, side: Requirement) -> Bench | None:
        """A bench with only the condition of each mode that is worst as it stands; None if that saves little."""
        modes = {name: chain for name, chain in self._modes.items() if name in side.modes}
        if all(Cases(over_conditions(chain)).size <= 2 for chain in modes.values()):
            return None
        return Bench({name: self._worst_of(side, name)[1] for name in modes}, self._at, self.knobs)

    def _worst_of(self, side: Requirement, mode: str) -> tuple[float, Chain]:
        if (mode, side) not in self._worst:
            found = (self._worst_in(block, side) for block in margins.condition_blocks(self._modes[mode]))
            self._worst[mode, side] = min(found, key=itemgetter(0))
        return self._worst[mode, side]

    def _worst_in(self, block: Chain, side: Requirement) -> tuple[float, Chain]:
        try:
            margin = margins.standing(block, side, self._at).margin
        except SpreadError:
            margin = -math.inf
        case = Cases(block).part(int(np.argmin(margin)))
        return float(np.min(margin)), case.with_values({(None, key): () for key in _CONDITIONS})

    def _matters(self, knob: Knob, side: Requirement, mode: str) -> bool:
        """False where moving a knob cannot change a requirement's figure in a mode."""
        if mode not in knob.modes or mode not in side.modes:
            return False
        chain = self._modes[mode]
        if (mode, side) not in self._read:
            goal = Goal(side.metric, highest=True, at=side.at or self._at, scenario=side.scenario)
            blocks = margins.condition_blocks(chain)
            self._read[mode, side] = {axis for block in blocks for axis in values_read(block, goal)}
        position, _, key, _ = knob.parameter
        value = chain.stages[position].values.get(key)
        return value is None or value.ideal or value.relative or (position, key) in self._read[mode, side]

    def _batches(self, chain: Chain, owners: Array, rows: Array) -> Iterator[Array]:
        """Rows that can share an evaluation. In the rows of other knobs, each knob has to stand as it is written."""
        plain = np.isfinite([knob.written_in(chain) for knob in self.knobs])
        # A very quiet mixer with a computed image needs a slower search, which the other rows should not wait for.
        plain &= [chain.stages[knob.parameter.position].values.get("image") != "computed" for knob in self.knobs]
        groups = np.where(plain, np.arange(len(plain)) // _TOGETHER, -1 - np.arange(len(plain)))[owners[rows]]
        most = max(1, chunk_size(chain) // Cases(next(margins.condition_blocks(chain))).size)
        for group in sorted(set(groups.tolist())):
            members = rows[groups == group]
            yield from (members[start : start + most] for start in range(0, len(members), most))

    def _margins_in(self, chain: Chain, side: Requirement, owners: Array, values: Array) -> Array:
        overrides: dict[str, dict[str, Any]] = {}
        for owner in set(owners.tolist()):
            knob = self.knobs[owner]
            column = np.where(owners == owner, values, knob.written_in(chain))
            overrides.setdefault(knob.parameter.stage, {})[knob.parameter.key] = column[:, None, None]
        least = np.full(len(owners), math.inf)
        try:
            for block in margins.condition_blocks(chain):
                margin = margins.standing(resolve(block, None, overrides), side, self._at).margin
                least = np.minimum(least, np.min(np.reshape(margin, (len(owners), -1)), axis=1))
        except InputError:
            # One setting that cannot be evaluated, such as paths that cancel, fails alone.
            if len(owners) == 1:
                return np.array([-math.inf])
            halves = np.array_split(np.arange(len(owners)), 2)
            return np.concatenate([self._margins_in(chain, side, owners[half], values[half]) for half in halves])
        return least
