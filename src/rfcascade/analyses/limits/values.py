"""The typical values that `limits` moves, and how far each can be set."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

from rfcascade import caps, units
from rfcascade.analyses.spread import Parameter
from rfcascade.chain.model import Chain
from rfcascade.errors import InputError
from rfcascade.fields.value import Varying
from rfcascade.io.chains.overrides import resolve

#: How far a value is followed. It leaves room for drift within the largest value that a file may hold.
_FURTHEST_DB, _FURTHEST_K = caps.DECIBELS - 20, 1e9


class Knob(NamedTuple):
    parameter: Parameter
    #: For a table, its value at the chain's own frequency.
    typical: float
    unit: units.Unit
    #: The range that an override may take.
    least: float
    most: float
    #: The modes in which it is moved, and those that have a value of their own in its place.
    modes: tuple[str, ...]
    replaced_in: tuple[str, ...]

    @property
    def step(self) -> float:
        """A change about as large as 1 dB."""
        return max(self.typical, 10) / 4 if self.unit == units.KELVIN else 1.0

    def in_the_file(self) -> Knob:
        """The same, moved where it is written. Unlike `--set`, that leaves a mode's own value alone."""
        return self._replace(modes=tuple(name for name in self.modes if name not in self.replaced_in))


def knob_for(parameter: Parameter, typical: float, modes: Mapping[str, Chain]) -> Knob:
    """The value as `--set` moves it: in every mode. It is that of the first of `modes`."""
    stages = {name: chain.stages[parameter.position] for name, chain in modes.items()}
    first, key = next(iter(stages.values())), parameter.key
    written = {
        name: (value.typ, value.table, stage.where(key)) if (value := stage.values.get(key)) else None
        for name, stage in stages.items()
    }
    replaced_in = tuple(name for name, each in written.items() if each != next(iter(written.values())))
    kind = first.record().keys[key].kind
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
    return Knob(parameter, typical, kind.unit, min(least, typical), max(most, typical), tuple(modes), replaced_in)
