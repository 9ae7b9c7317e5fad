"""A run of trials over several figures and requirements at once."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from rfcascade.analyses.montecarlo import draws
from rfcascade.analyses.montecarlo.causes import Correlation
from rfcascade.analyses.montecarlo.tally import Tally
from rfcascade.analyses.probes import Probe, Reading
from rfcascade.analyses.requirements import margin, on_limits
from rfcascade.analyses.spread import toleranced
from rfcascade.chain.model import Chain, Requirement
from rfcascade.engine.cases import chunk_size
from rfcascade.engine.evaluation import Evaluation
from rfcascade.errors import InputError
from rfcascade.physics.decibels import Array

#: Is told how many trials are done, and how many there are in all.
Progress = Callable[[int, int], None]
Figures = dict[Probe, Array]

#: The first trials are run ahead, to choose the precision and the histograms' ranges.
_PILOT = 2048
#: Single precision is used where it moves no figure of the pilot by more than this share of its standard deviation.
_SINGLE_ERROR = 1e-3
#: A trial within this many times the pilot's largest error of a limit is judged again, in double precision.
_GUARD = 8
#: Up to so many stages, twice as many trials fit the cache in single precision. Beyond, memory is what counts.
_SHORT_CHAIN = 32


class Simulation:
    """Runs the trials. A figure has a tally unless no tolerance moves it, or it is null in some trial."""

    def __init__(
        self, chain: Chain, at: str | None, typical: Figures, required: Mapping[Requirement, Probe], seed: int
    ) -> None:
        self._chain, self._at, self._required, self._seed = chain, at, required, seed
        self._moved = toleranced(chain)
        self.typical = {probe: float(value) for probe, value in typical.items()}
        #: The figures that some tolerance moves.
        self.varying = [probe for probe, figure in self._read(self._first(2), typical).items() if np.ndim(figure)]
        pilot = self._pilot(np.float64)
        self.tallies = {probe: Tally(figures) for probe, figures in pilot.items() if np.isfinite(figures).all()}
        self._errors = self._single_errors(pilot)
        #: How many trials passed each requirement, and all of them.
        self.passed = dict.fromkeys(required, 0)
        self.passed_all = 0
        self.correlation = Correlation(self._moved, {probe: self.typical[probe] for probe in self.tallies})

    def run(self, trials: int, progress: Progress | None = None) -> None:
        done = 0
        size = chunk_size(self._chain) if self.varying else trials
        if self._errors is not None and len(self._chain.stages) <= _SHORT_CHAIN:
            size *= 2
        for count, drawn in draws.batches(self._moved if self.varying else [], self._seed, trials, size):
            figures = self._figures(drawn)
            for probe, tally in self.tallies.items():
                tally.add(figures[probe])
            self._judge(figures, drawn, count)
            self.correlation.add(figures, drawn, count)
            done += count
            if progress:
                progress(done, trials)

    def is_random(self, requirement: Requirement) -> bool:
        """Whether the requirement's verdict depends on the trial."""
        return not requirement.typical and self._required[requirement] in self.varying

    def _first(self, count: int) -> list[Array]:
        return next(draws.batches(self._moved, self._seed, count, count))[1]

    def _read(self, drawn: Sequence[Array], probes: Collection[Probe], dtype: type[Any] = np.float64) -> Figures:
        if not probes:
            return {}
        with np.errstate(all="ignore"):
            return Reading(Evaluation(self._chain, self._at, draws.shifts(self._moved, drawn, dtype), dtype)).of(probes)

    def _pilot(self, dtype: type[Any]) -> Figures:
        batches = draws.batches(self._moved, self._seed, _PILOT, chunk_size(self._chain))
        runs = [self._read(drawn, self.varying, dtype) for _, drawn in batches]
        return {probe: np.concatenate([run[probe] for run in runs]) for probe in self.varying}

    def _single_errors(self, pilot: Figures) -> dict[Probe, float] | None:
        """Each figure's largest error in single precision, which is twice as fast; None if that will not do."""
        try:
            single = self._pilot(np.float32)
        except InputError:
            return None
        errors = {probe: float(np.max(np.abs(single[probe] - pilot[probe]))) for probe in self.tallies}
        sound = all(error <= _SINGLE_ERROR * np.std(pilot[probe]) for probe, error in errors.items())
        return errors if sound else None

    def _figures(self, drawn: Sequence[Array]) -> Figures:
        if self._errors is not None:
            figures = self._read(drawn, self.varying, np.float32)
            if all(np.isfinite(figures[probe]).all() for probe in self.tallies):
                return figures
        figures = self._read(drawn, self.varying)
        self.tallies = {probe: tally for probe, tally in self.tallies.items() if np.isfinite(figures[probe]).all()}
        return figures

    def _judge(self, figures: Figures, drawn: Sequence[Array], count: int) -> None:
        doubtful = np.flatnonzero(sum(self._near_limits(figures)))
        again = self._read([unit[doubtful] for unit in drawn], self.varying) if doubtful.size else {}
        every = np.True_
        for requirement, probe in self._required.items():
            figure: Array = figures[probe].astype(float) if self.is_random(requirement) else self.typical[probe]
            if again and self.is_random(requirement):
                figure[doubtful] = again[probe]
            passed = margin(requirement, on_limits(requirement, figure)) >= 0
            self.passed[requirement] += _how_many(passed, count)
            every = every & passed
        self.passed_all += _how_many(every, count)

    def _near_limits(self, figures: Figures) -> Iterator[Array]:
        """For each limit, the trials that single precision may have put on its wrong side."""
        for requirement, probe in self._required.items():
            if self._errors is not None and self.is_random(requirement):
                for limit in (requirement.min, requirement.max):
                    if limit is not None:
                        yield np.abs(figures[probe] - limit) <= _GUARD * self._errors.get(probe, np.inf)


def _how_many(passed: Array, count: int) -> int:
    """How many of `count` trials pass, where one verdict may stand for all."""
    return int(np.count_nonzero(passed)) * (1 if np.ndim(passed) else count)
