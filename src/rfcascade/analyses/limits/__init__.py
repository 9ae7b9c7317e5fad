"""`limits`: the budget solved backwards, for how far each typical value may move before `check` fails."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from rfcascade.analyses import margins, spread
from rfcascade.analyses.check import ChainCheck
from rfcascade.analyses.limits.bench import Bench
from rfcascade.analyses.limits.sensitivity import nominal, sensitivities
from rfcascade.analyses.limits.values import Knob, knob_for
from rfcascade.analyses.limits.windows import Window, windows
from rfcascade.analyses.outcome import Outcome
from rfcascade.analyses.probes import Probe, required
from rfcascade.chain.model import Chain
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
    #: The modes in which it moves: all of them, as with `--set`, or only those without a value of their own.
    modes: tuple[str, ...]
    #: `file` or `set` where a mode's own value gives the two ways of moving it different bounds, and else `both`.
    reading: str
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
        named = (probe for probe in required(chain, at).values() if probe.metric.unit.symbol.startswith("dB"))
        self._named = tuple(dict.fromkeys(named))
        self._probes = tuple(dict.fromkeys([*map(Probe, HEADLINE), *self._named]))
        self._knobs = list(_knobs(chain, checked))
        slopes = sensitivities(chain, at, self._knobs, self._probes)
        by_path = {knob.parameter.path: each for knob, each in zip(self._knobs, slopes, strict=True)}
        knobs = [*self._knobs, *(knob.in_the_file() for knob in self._knobs if knob.replaced_in)]
        found = [
            _limit(knob, window, by_path[knob.parameter.path])
            for knob, window in zip(knobs, _windows(knobs, checked), strict=True)
        ]
        as_set = {limit.path: limit for limit in found[: len(self._knobs)]}
        #: By path, the limits in the file and with `--set`, where a mode's own value makes them differ.
        self._readings = {
            limit.path: (limit._replace(reading="file"), as_set[limit.path]._replace(reading="set"))
            for limit in found[len(self._knobs) :]
            if not _agree(limit, as_set[limit.path])
        }

        self.name, self.mode, self.at = chain.name, chain.mode, chain.stages[chain.position(at)].name
        #: The requirements that fail as the chain stands. The limits then say where one value alone would mend it.
        self.failing = tuple(result.id for result in checked.results if not result.passed)
        self.passed = not self.failing
        self.limits = tuple(
            _choose(*self._readings[path]) if path in self._readings else each for path, each in as_set.items()
        )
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


def _knobs(chain: Chain, checked: ChainCheck) -> Iterator[Knob]:
    """The values on the way to the output or to a requirement's stage. A Touchstone file's gain has no one number."""
    outputs = dict.fromkeys([checked.at, *(result.at for result in checked.results)])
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


def _windows(knobs: Sequence[Knob], checked: ChainCheck) -> list[Window]:
    benches = (
        Bench(chain, side, checked.at, knobs)
        for chain in checked.modes.values()
        for requirement in required(chain, checked.at)
        for side in margins.sides(requirement)
    )
    return windows(knobs, benches)


def _choose(in_file: Limit, as_set: Limit) -> Limit:
    """`--set` also replaces a mode's own value. Where that alone breaks the mode, the file's reading is the useful one.

    A bypassed LNA does not have the LNA's gain, and there is no sense in asking how far that may move in the bypass.
    """
    return as_set if as_set.min <= as_set.typical <= as_set.max or not in_file.feasible else in_file


def _agree(one: Limit, other: Limit) -> bool:
    return np.allclose([one.min, one.max], [other.min, other.max], rtol=1e-8, atol=1e-5, equal_nan=True)


def _limit(knob: Knob, window: Window, sensitivity: dict[str, float]) -> Limit:
    feasible = not window.closed
    by = window.by if feasible else [None, None]
    low, high = (
        end if name else sign * math.inf if feasible else math.nan
        for end, name, sign in zip(window.ends, by, (-1, 1), strict=True)
    )
    stage, key = knob.parameter.stage, knob.parameter.key
    return Limit(
        stage, key, knob.typical, low, high, by[0], by[1], feasible, knob.modes, "both", MappingProxyType(sensitivity)
    )
