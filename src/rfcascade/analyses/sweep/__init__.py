"""`sweep`: a chain's typical figures along one axis, or over the grid of two."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from rfcascade.analyses.budget import Figures
from rfcascade.analyses.outcome import Outcome
from rfcascade.analyses.probes import Probe, Reading, find_probe, required
from rfcascade.analyses.requirements import margin_among_cases
from rfcascade.analyses.sweep.axes import Axis, read_axes
from rfcascade.chain.model import Chain, Requirement
from rfcascade.engine.advice import distinct
from rfcascade.engine.cases import Cases, chunk_size
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.metrics import HEADLINE, METRICS
from rfcascade.errors import InputError, Notice, Place, quoted
from rfcascade.io.chains.overrides import ChainLike, InBaseUnit, Overrides, as_chain, resolve
from rfcascade.physics.decibels import Array

# What tables and plots show unless they are told otherwise, by what is swept.
_OF_POWER = ("output_power_dbm", "compressed_output_dbm", "im3_dbm", "snr_db", "headroom_db")
_OF_LINK = ("input_power_dbm", "g_over_t_db", "cn0_dbhz", "snr_db", "ebn0_db", "margin_db")
_OF_PARTS = ("gain_db", "nf_db", "iip3_dbm", "ip1db_dbm", "sfdr_db")


def sweep(
    chain: ChainLike,
    over: Mapping[str, Any],
    *,
    mode: str | None = None,
    at: str | None = None,
    overrides: Overrides | None = None,
    metrics: Iterable[str] | None = None,
    log: bool = False,
) -> SweepResult:
    """A chain's typical figures over one or two axes. `over` maps each path to its values, or to "FROM:TO:POINTS".

    `metrics` picks what tables and plots show. `log` spaces by ratio each such span that is not in decibels.
    """
    chain = as_chain(chain).in_mode(mode)
    axes, doubts = read_axes(chain, over, log=log)
    chosen = [find_probe(chain, name, at) for name in ([metrics] if isinstance(metrics, str) else metrics or ())]
    grids = np.meshgrid(*(axis.values for axis in axes), indexing="ij", sparse=True, copy=False)
    swept = {axis.path: InBaseUnit(grid) for axis, grid in zip(axes, grids, strict=True)}
    given = dict(overrides or {})
    # An override of a swept value still gives it its drift.
    chain = resolve(chain, None, {path: given.pop(path) for path in swept if path in given})
    return SweepResult(resolve(chain, None, given | swept), at, axes, chosen, doubts)


class SweptRequirement(NamedTuple):
    id: str
    #: Its figure's key in `system`, or else in `extra`.
    metric: str
    min: float | None
    max: float | None
    #: Whether the typical figure meets it, at each point.
    passed: Array


class _Unkept(Mapping[str, Array]):
    """Figures that are worked out whenever they are read, so that writing them all takes the memory of one."""

    def __init__(self, names: Collection[str], figure: Callable[[str], Array]) -> None:
        self._names, self._figure = names, figure

    def __getitem__(self, name: str) -> Array:
        return self._figure(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


class SweepResult(Outcome):
    """`system.nf_db` is an array with one dimension for each of `axes`, in their order."""

    _view_name = "sweep"

    def __init__(
        self, chain: Chain, at: str | None, axes: list[Axis], chosen: list[Probe], doubts: list[Notice]
    ) -> None:
        self._chain, self._cases, self._axes = chain, Cases(chain, at), axes
        if self._cases.shape != tuple(len(axis.values) for axis in axes):
            remedy = "give each other override one value, and sweep only keys that do not replace each other"
            raise InputError(f"the cases do not follow the axes; {remedy}")
        self._chosen, self._required = tuple(dict.fromkeys(chosen)), required(chain, at)
        self._probes = {probe.name: probe for probe in (*map(Probe, METRICS), *self._required.values(), *chosen)}
        self.name, self.mode, self.at = chain.name, chain.mode, chain.stages[chain.position(at)].name
        #: Each path's values, in its base unit.
        self.axes: Mapping[str, Array] = MappingProxyType({axis.path: axis.values for axis in axes})
        self.system = Figures(METRICS, self._compute)
        #: Figures after another stage or under a scenario, where a requirement or `metrics` names them.
        self.extra = Figures([name for name in self._probes if name not in METRICS], self._compute)
        extra = [self._probes[name] for name in self.extra]
        found = (notice for evaluation in self._cases.chunks() for notice in Reading(evaluation).advice(extra))
        self.warnings = (*doubts, *distinct(found), *self._idle_axes())

    def __repr__(self) -> str:
        return f"<SweepResult of {self.name!r} over {' and '.join(map(repr, self.axes))}>"

    @cached_property
    def requirements(self) -> tuple[SweptRequirement, ...]:
        """The requirements that hold in this mode."""
        return tuple(
            SweptRequirement(each.id, probe.name, each.min, each.max, self._passed(each))
            for each, probe in self._required.items()
        )

    def _passed(self, requirement: Requirement) -> Array:
        probe = self._required[requirement]
        (margin,) = self._cases.collect(
            lambda each: {0: margin_among_cases(requirement, Reading(each)[probe])}
        ).values()
        return (margin >= 0) & np.isfinite(margin).any()

    def _figure(self, name: str) -> Array:
        return self._compute([name])[name]

    def _compute(self, names: list[str]) -> dict[str, Array]:
        def figures(evaluation: Evaluation) -> dict[str, Array]:
            reading = Reading(evaluation)
            return {name: reading[self._probes[name]] for name in names}

        return self._cases.collect(figures)

    def _rows(self, probes: Iterable[Probe], points: Array) -> Array:
        """For each of these points, counted in C order, its place on each axis and then these figures."""
        reading = Reading(Evaluation(self._cases.part(points), self._cases.at))
        indices = np.unravel_index(points, self._cases.shape)
        places = (axis.values[index] for axis, index in zip(self._axes, indices, strict=True))
        return np.stack(np.broadcast_arrays(*places, *reading.of(probes).values()), axis=-1)

    def _part(self, picks: Sequence[Array]) -> Chain:
        """The chain at the points with these indices along each axis."""
        return self._cases.part(np.ravel_multi_index(np.ix_(*picks), self._cases.shape))

    def _sample(self, probes: Sequence[Probe], picks: Sequence[Array]) -> dict[Probe, Array]:
        """Figures at some of the points, which spares a table or a picture the memory of them all."""
        return Cases(self._part(picks), self._cases.at).collect(lambda evaluation: Reading(evaluation).of(probes))

    @cached_property
    def _coarse(self) -> Reading:
        """As many of the points as one evaluation holds: enough to tell which figures move."""
        if self._cases.size <= (most := chunk_size(self._chain)):
            return Reading(self._cases.whole)
        picks = [spaced(size, int(most ** (1 / len(self._axes)))) for size in self._cases.shape]
        return Reading(Evaluation(self._part(picks), self._cases.at))

    def _moves(self, probe: Probe, along: int | None = None) -> bool:
        figure = self._coarse[probe]
        if np.ndim(figure) == 0:
            return False
        with np.errstate(invalid="ignore"):
            return bool(np.any(np.fmax.reduce(figure, axis=along) - np.fmin.reduce(figure, axis=along) > 1e-9))

    def _idle_axes(self) -> Iterator[Notice]:
        for number, axis in enumerate(self._axes):
            if np.ptp(axis.values) and not any(self._moves(probe, number) for probe in self._probes.values()):
                remedy = "check that the chain uses it up to the output; a sweep takes typical values only"
                if self._chain.scenarios:
                    remedy += ", and a scenario's figure only if a requirement or --metric names it"
                yield Place(self._chain.place.file).warning(
                    "no-effect", f"{quoted(axis.path)} moves no figure; {remedy}"
                )

    @cached_property
    def _usual(self) -> tuple[Probe, ...]:
        """The figures that say most about this kind of sweep."""
        keys: list[str] = []
        for axis in self._axes:
            keys += _OF_POWER if axis.key == "input.power" else _OF_LINK if axis.key.startswith("link.") else _OF_PARTS
        if "input.bandwidth" not in self._chain.settings:
            keys = ["sfdr_1hz_db" if key == "sfdr_db" else key for key in keys]
        usual = [probe for probe in map(Probe, dict.fromkeys(keys)) if self._moves(probe)]
        others = (probe for probe in map(Probe, dict.fromkeys([*HEADLINE, *METRICS])) if self._moves(probe))
        return tuple(dict.fromkeys([*usual, *islice(others, 3 * (len(usual) < 2))])) or (Probe("gain_db"),)

    @property
    def _shown(self) -> tuple[Probe, ...]:
        """What tables and plots show."""
        return self._chosen or tuple(dict.fromkeys([*self._usual, *filter(self._moves, self._required.values())]))

    def _fields(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "mode": self.mode,
            "at": self.at,
            "axes": self.axes,
            "system": _Unkept(self.system, self._figure),
            "extra": _Unkept(self.extra, self._figure),
            "requirements": [each._asdict() for each in self.requirements],
        }


def spaced(size: int, most: int) -> Array:
    """The indices of at most `most` of `size` points, at a steady stride, with the first and the last."""
    stride = max(1, -(-(size - 1) // (most - 1)))
    return np.append(np.arange(0, size - 1, stride), size - 1)
