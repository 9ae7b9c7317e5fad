"""One figure of a chain, wherever it is read: at the output, after another stage, or under an interferer scenario."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from rfcascade.chain.model import Chain, Requirement
from rfcascade.engine import interference
from rfcascade.engine.advice import advice
from rfcascade.engine.advice.interferers import scenario_advice
from rfcascade.engine.cut import Metric
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.metrics import METRICS, SCENARIO_METRICS
from rfcascade.errors import InputError, Notice, listed, quoted
from rfcascade.io.chains.goals import find_metric
from rfcascade.physics.decibels import Array

_NAME = re.compile(r"([^\[@]*)(?:\[(.+?)\])?(?:@(.+))?", re.S)
_SHORT = {"nf_db": "NF", "ip1db_dbm": "IP1dB", "op1db_dbm": "OP1dB"}


class Probe(NamedTuple):
    key: str
    #: None for the output that the analysis was asked for.
    at: str | None = None
    scenario: str | None = None

    @property
    def metric(self) -> Metric:
        return (METRICS if self.scenario is None else SCENARIO_METRICS)[self.key]

    @property
    def name(self) -> str:
        """Its key in a result: `nf_db`, `headroom_db@Mixer`, `desense_db[Blocker]`."""
        return self.key + (f"[{self.scenario}]" if self.scenario else "") + (f"@{self.at}" if self.at else "")

    @property
    def label(self) -> str:
        return self.metric.label + self._place

    @property
    def short_label(self) -> str:
        """For a table that is short of width."""
        return _SHORT.get(self.key, self.metric.label) + self._place

    @property
    def _place(self) -> str:
        return (f" with {self.scenario}" if self.scenario else "") + (f" at {self.at}" if self.at else "")


def probe_of(requirement: Requirement) -> Probe:
    return Probe(requirement.metric, requirement.at, requirement.scenario)


def required(chain: Chain, at: str | None) -> dict[Requirement, Probe]:
    """The requirements that hold in the chain's mode, each with the figure that it names."""
    return {
        each: probe_of(each)._replace(at=_other_stage(chain, each.at, at))
        for each in chain.requirements
        if chain.mode in each.modes
    }


def find_probe(chain: Chain, name: str, at: str | None) -> Probe:
    """The figure that a user names as `Probe.name` does, with or without the unit."""
    if (match := _NAME.fullmatch(str(name).strip())) is None:
        raise InputError(f"{quoted(name)} names no figure; write it as in nf, headroom@Mixer or desense[Blocker]")
    word, scenario, stage = match.groups()
    if scenario is not None:
        interference.find_scenario(chain, scenario)
    elif any(word in (metric.key, metric.stem) for key, metric in SCENARIO_METRICS.items() if key not in METRICS):
        named = listed((quoted(f"{word}[{each.name}]") for each in chain.scenarios), "or")
        remedy = f"write {named}" if named else "add one under 'interferers'"
        raise InputError(f"{quoted(word)} is a figure of an interferer scenario; {remedy}")
    return Probe(find_metric(word, scenario=scenario is not None).key, _other_stage(chain, stage, at), scenario)


def _other_stage(chain: Chain, stage: str | None, output: str | None) -> str | None:
    return stage if stage and chain.position(stage) != chain.position(output) else None


class Reading:
    """The probes' figures for the cases of one evaluation, which ends at the output."""

    def __init__(self, evaluation: Evaluation) -> None:
        self._output = evaluation
        self._evaluations: dict[str | None, Evaluation] = {None: evaluation}
        self._figures: dict[tuple[str | None, str | None], interference.Figures] = {}

    def __getitem__(self, probe: Probe) -> Array:
        return self._where(probe)[probe.key]

    def of(self, probes: Iterable[Probe]) -> dict[Probe, Array]:
        return {probe: self[probe] for probe in probes}

    def lacking(self, probe: Probe) -> list[str]:
        return self._where(probe).lacking(probe.key)

    def advice(self, probes: Iterable[Probe]) -> list[Notice]:
        """The warnings of the chain up to the output, and of the other stages and scenarios that the probes name."""
        places = dict.fromkeys(map(self._where, probes))
        # What lies on the way to the output has been heard already.
        output, on_the_way = self._output, self._output.plan.order
        aside = (each for each in self._evaluations.values() if each.plan.target not in on_the_way)
        found = [notice for evaluation in (output, *aside) for notice in advice(evaluation)]
        scenarios = (each for each in places if isinstance(each, interference.Interference))
        return [*found, *(notice for each in scenarios for notice in scenario_advice(each))]

    def _where(self, probe: Probe) -> interference.Figures:
        if probe.at not in self._evaluations:
            output = self._output
            self._evaluations[probe.at] = Evaluation(output.chain, probe.at, output.shifts, output.dtype)
        if (where := (probe.at, probe.scenario)) not in self._figures:
            self._figures[where] = interference.figures(self._evaluations[probe.at], probe.scenario)
        return self._figures[where]
