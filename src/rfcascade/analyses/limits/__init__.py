"""`limits`: the budget solved backwards, for how far each typical value may move before `check` fails."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from rfcascade.analyses import margins, spread
from rfcascade.analyses.check import ChainCheck
from rfcascade.analyses.limits.sensitivity import nominal, sensitivities
from rfcascade.analyses.limits.values import Bench, Knob, knob_for
from rfcascade.analyses.limits.windows import Window, windows
from rfcascade.analyses.outcome import Outcome
from rfcascade.analyses.probes import Probe, required
from rfcascade.chain.model import Chain, Requirement
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.metrics import HEADLINE
from rfcascade.errors import hint, quoted
from rfcascade.io.chains.overrides import ChainLike, Overrides, as_chain


def limits(
    chain: ChainLike, *, mode: str | None = None, at: str | None = None, overrides: Overrides | None = None
) -> LimitsResult:
    """How far each typical value may move, alone, before `check` fails, and how much it moves each figure.

    A value is moved as an override would move it, so its spread and drift go with it. The options are `check`'s.
    """
    return LimitsResult(ChainCheck(as_chain(chain), mode, at, overrides))


class Limit(NamedTuple):
    """One value. `check` passes with it anywhere from `min` to `max`, which are infinite where nothing bounds it."""

    stage: str
    key: str
    typical: float
    min: float
    max: float
    #: The requirement that fails below `min`, and above `max`.
    min_by: str | None
    max_by: str | None
    #: False if no setting of this value alone passes. `min` and `max` are then NaN.
    feasible: bool
    #: The modes that the bounds hold for. Those with a value of their own are left out if the typical one breaks them.
    modes: tuple[str, ...]
    #: The change of each typical figure in dB, for each dB (or kelvin, or bit) that this value rises.
    sensitivity: Mapping[str, float]

    @property
    def path(self) -> str:
        return f"{self.stage}.{self.key}"


class LimitsResult(Outcome):
    """`limits` is in file order, and `result["LNA.gain"]` finds one. `ranking["nf_db"]` lists paths by their effect."""

    _view_name = "limits"

    def __init__(self, checked: ChainCheck) -> None:
        self._checked, self._chain = checked, nominal(next(iter(checked.modes.values())))
        chain, at = self._chain, checked.at
        requirements = [result._requirement for result in checked.results]
        named = (probe for probe in required(chain, at).values() if probe.metric.unit.symbol.startswith("dB"))
        self._named = tuple(dict.fromkeys(named))
        self._probes = tuple(dict.fromkeys([*map(Probe, HEADLINE), *self._named]))
        self._knobs = [_in_its_modes(knob, checked, requirements) for knob in _knobs(chain, checked, requirements)]
        found = windows(Bench(checked.modes, at, self._knobs), requirements)

        self.name, self.mode, self.at = chain.name, chain.mode, chain.stages[chain.position(at)].name
        #: The requirements that fail as the chain stands. The limits then say where one value alone would mend it.
        self.failing = tuple(result.id for result in checked.results if not result.passed)
        self.passed = not self.failing
        self.limits = tuple(map(_limit, self._knobs, found, sensitivities(chain, at, self._knobs, self._probes)))
        self.ranking: Mapping[str, tuple[str, ...]] = MappingProxyType(
            {probe.name: tuple(limit.path for limit in self._ranked(probe.name)) for probe in self._probes}
        )
        self.warnings = checked.warnings

    def __getitem__(self, path: str) -> Limit:
        by_path = {limit.path: limit for limit in self.limits}
        if path not in by_path:
            raise KeyError(f"there is no value {quoted(path)}; {hint(str(path), by_path)}")
        return by_path[path]

    def __iter__(self) -> Iterator[Limit]:
        return iter(self.limits)

    def __repr__(self) -> str:
        return f"<LimitsResult of {self.name!r}: {len(self.limits)} values>"

    def _ranked(self, name: str) -> list[Limit]:
        """The values that move a figure, the strongest first. One in kelvin counts by a change of about 1 dB."""
        sizes = [abs(limit.sensitivity[name]) * knob.step for limit, knob in zip(self.limits, self._knobs, strict=True)]
        order = sorted(
            (index for index, size in enumerate(sizes) if size > 0), key=lambda index: -round(sizes[index], 6)
        )
        return [self.limits[index] for index in order]

    def _fields(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "mode": self.mode,
            "at": self.at,
            "passed": self.passed,
            "failing": self.failing,
            "limits": [limit._asdict() for limit in self.limits],
            "ranking": self.ranking,
        }


def _knobs(chain: Chain, checked: ChainCheck, requirements: Sequence[Requirement]) -> Iterator[Knob]:
    """The values on the way to the output or to a requirement's stage. A Touchstone file's gain has no one number."""
    outputs = dict.fromkeys([checked.at, *(requirement.at for requirement in requirements if requirement.at)])
    frequencies: dict[int, Any] = {
        position: hz for at in outputs for position, hz in Evaluation(chain, at).tuning.input_hz.items()
    }

    def order(parameter: spread.Parameter) -> tuple[int, int]:
        return parameter.position, list(chain.stages[parameter.position].record().keys).index(parameter.key)

    for parameter in sorted(spread.parameters(chain), key=order):
        value = parameter.value
        if parameter.position in frequencies and not chain.stages[parameter.position].takes_relative(parameter.key):
            table, hz = value.table, frequencies[parameter.position]
            typical = value.typ if table is None else np.interp(hz, table.frequency_hz, table.values)
            yield knob_for(parameter, float(typical), checked.modes)


def _in_its_modes(knob: Knob, checked: ChainCheck, requirements: Sequence[Requirement]) -> Knob:
    """An override also replaces what a mode gives. Where that alone breaks the mode, the mode is left as it is.

    A bypassed LNA does not have the LNA's gain, and there is no sense in asking how far that may move in the bypass.
    """
    others = {name: chain for name, chain in checked.modes.items() if knob.is_replaced_in(chain)}
    if not others:
        return knob
    bench = Bench(others, checked.at, [knob])
    sides = [side for requirement in requirements for side in margins.sides(requirement)]
    broken = any(bench.margins(side, np.array([0]), np.array([knob.typical]))[0] < 0 for side in sides)
    if broken and all(bench.unmoved(side, name) >= 0 for side in sides for name in others if name in side.modes):
        return knob._replace(modes=tuple(name for name in knob.modes if name not in others))
    return knob


def _limit(knob: Knob, window: Window, sensitivity: dict[str, float]) -> Limit:
    feasible = window.closed_by is None
    by = window.by if feasible else [None, None]
    low, high = (
        end if name else sign * math.inf if feasible else math.nan
        for end, name, sign in zip(window.ends, by, (-1, 1), strict=True)
    )
    stage, key = knob.parameter.stage, knob.parameter.key
    return Limit(stage, key, knob.typical, low, high, by[0], by[1], feasible, knob.modes, MappingProxyType(sensitivity))
