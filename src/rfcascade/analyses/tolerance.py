"""`tolerance`: the extremes that a chain's tolerances allow, and how a population of boards spreads between them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from rfcascade.analyses.extremes import extreme
from rfcascade.analyses.montecarlo import draws
from rfcascade.analyses.montecarlo.causes import Cause
from rfcascade.analyses.montecarlo.simulation import Progress, Simulation
from rfcascade.analyses.montecarlo.tally import wilson_interval
from rfcascade.analyses.outcome import Outcome
from rfcascade.analyses.probes import Probe, Reading, required
from rfcascade.chain.model import Chain, Requirement
from rfcascade.engine.advice import distinct
from rfcascade.engine.cases import Cases
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.metrics import HEADLINE
from rfcascade.errors import InputError, Notice, listed
from rfcascade.io.chains.overrides import ChainLike, Overrides, resolve

#: A trial this far beyond an extreme, as a share of the figure's size, is there by single-precision rounding.
_ROUNDING = 1e-6


def tolerance(
    chain: ChainLike,
    *,
    trials: int = 100_000,
    seed: int = 0,
    mode: str | None = None,
    at: str | None = None,
    overrides: Overrides | None = None,
    progress: Progress | None = None,
) -> ToleranceResult:
    """The extremes of a chain's figures over its tolerances, and their statistics over seeded Monte Carlo trials.

    `progress(done, trials)` is called as the trials go.
    """
    trials, seed = draws.checked(trials, seed)
    chain = resolve(chain, mode, overrides)
    if Cases(chain).shape:
        raise InputError("a tolerance analysis is of one case, but an override is an array; give one number, or sweep")
    return ToleranceResult(chain, at, trials, seed, progress)


class Statistics(NamedTuple):
    """One figure. `min` and `max` are its extremes over all tolerances; the mean and what follows are the trials'."""

    typical: float
    min: float
    max: float
    #: False if an extreme comes from a search that may have missed a further one.
    exact: bool
    mean: float
    std: float
    p1: float
    p50: float
    p99: float
    causes: tuple[Cause, ...] = ()


class RequirementYield(NamedTuple):
    id: str
    #: Its figure's key in `metrics`.
    metric: str
    min: float | None
    max: float | None
    #: The `yield` that the requirement asks for, if any.
    required_rate: float | None
    pass_rate: float
    #: With 95% confidence.
    pass_rate_interval: tuple[float, float]


class ToleranceResult(Outcome):
    """`metrics["nf_db"].p99` is a statistic, and `pass_rate` the share of trials that meet every requirement."""

    _view_name = "tolerance"

    def __init__(self, chain: Chain, at: str | None, trials: int, seed: int, progress: Progress | None) -> None:
        self._chain, self._at, self._required = chain, at, required(chain, at)
        self._probes = tuple(dict.fromkeys([*map(Probe, HEADLINE), *self._required.values()]))
        self._typical = Reading(Evaluation(chain, at))
        self._run = Simulation(chain, at, self._typical.of(self._probes), self._required, seed)
        self._run.run(trials, progress)

        self.name, self.mode, self.at = chain.name, chain.mode, chain.stages[chain.position(at)].name
        self.trials, self.seed = trials, seed
        self.metrics: Mapping[str, Statistics] = MappingProxyType(
            {probe.name: self._statistics(probe) for probe in self._probes}
        )
        #: The requirements that hold in this mode.
        self.requirements = tuple(map(self._yield, self._required))
        #: Both are None where there is no requirement.
        self.pass_rate = self._run.passed_all / trials if self._required else None
        random = any(map(self._run.is_random, self._required))
        self.pass_rate_interval = self._interval(self._run.passed_all, random) if self._required else None
        self.warnings = distinct([*self._typical.advice(self._probes), *self._advice()])

    def __repr__(self) -> str:
        return f"<ToleranceResult of {self.name!r}, mode {self.mode!r}, {self.trials:,} trials>"

    def _statistics(self, probe: Probe) -> Statistics:
        typical, tally = self._run.typical[probe], self._run.tallies.get(probe)
        if probe not in self._run.varying or math.isnan(typical):
            std = 0.0 if math.isfinite(typical) else math.nan
            return Statistics(typical, typical, typical, True, typical, std, typical, typical, typical)
        ends = [
            extreme(self._chain, probe.key, highest=highest, at=probe.at or self._at, scenario=probe.scenario)
            for highest in (False, True)
        ]
        low, high, exact = float(ends[0].value), float(ends[1].value), all(bool(end.exact) for end in ends)
        if tally is None:
            return Statistics(typical, low, high, exact, math.nan, math.nan, math.nan, math.nan, math.nan)
        rounding = _ROUNDING * max(abs(typical), 100)
        if tally.least < low - rounding or tally.most > high + rounding:
            # A trial is a board that can be built, so a search that it beats has missed the extreme.
            low, high, exact = min(low, tally.least), max(high, tally.most), False
        mean, p1, p50, p99 = (min(max(value, low), high) for value in (tally.mean, *tally.percentiles((1, 50, 99))))
        causes = self._run.correlation.causes(probe) if high - low > 1e-9 else ()
        return Statistics(typical, low, high, exact, mean, tally.std, p1, p50, p99, causes)

    def _yield(self, requirement: Requirement) -> RequirementYield:
        passed = self._run.passed[requirement]
        return RequirementYield(
            requirement.id,
            self._required[requirement].name,
            requirement.min,
            requirement.max,
            requirement.yield_,
            passed / self.trials,
            self._interval(passed, self._run.is_random(requirement)),
        )

    def _interval(self, passed: int, random: bool) -> tuple[float, float]:
        return wilson_interval(passed, self.trials) if random else (passed / self.trials, passed / self.trials)

    def _advice(self) -> Iterator[Notice]:
        place = self._chain.place
        if not self._run.varying:
            message = "no value up to the output has a tolerance, so every trial is the typical chain"
            yield place.warning("no-tolerances", f"{message}; give some, as in 'gain: {{typ: 18, tol: 1}}'")
        if searched := [probe.label for probe in self._probes if not self.metrics[probe.name].exact]:
            message = f"the extremes of {listed(searched)} come from a heuristic search, and may lie further out"
            yield place.warning("inexact-extremes", f"{message}; leave some margin, or tolerance fewer gains")
        for requirement, probe in self._required.items():
            if not math.isfinite(self._run.typical[probe]):
                lacking = self._typical.lacking(probe)
                remedy = f"give {listed(lacking)}" if lacking else "drop the requirement, or name another metric"
                message = f"{requirement.id} fails every trial, since its figure is null; {remedy}"
                yield requirement.place.warning("null-figure", message)

    def _fields(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "mode": self.mode,
            "at": self.at,
            "trials": self.trials,
            "seed": self.seed,
            "pass_rate": self.pass_rate,
            "pass_rate_interval": self.pass_rate_interval,
            "metrics": {
                name: {**each._asdict(), "causes": [cause._asdict() for cause in each.causes]}
                for name, each in self.metrics.items()
            },
            "requirements": [each._asdict() for each in self.requirements],
        }
