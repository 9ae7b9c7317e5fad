"""`blockers`: what each interferer scenario costs the receiver."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from rfcascade.analyses.outcome import Outcome
from rfcascade.chain.model import Chain, Scenario
from rfcascade.engine.advice import advice, distinct
from rfcascade.engine.advice.interferers import scenario_advice
from rfcascade.engine.cases import Cases
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.interference import Interference, find_scenario
from rfcascade.engine.metrics import SCENARIO_METRICS
from rfcascade.errors import Notice, hint, quoted
from rfcascade.io.chains.overrides import ChainLike, Overrides, resolve
from rfcascade.physics.decibels import Array


def blockers(
    chain: ChainLike,
    *,
    scenario: str | None = None,
    mode: str | None = None,
    at: str | None = None,
    overrides: Overrides | None = None,
) -> BlockersResult:
    """The figures of each interferer scenario, or of the one named. An override may be an array, as in `analyze`."""
    resolved = resolve(chain, mode, overrides)
    if not resolved.scenarios:
        example = "interferers: [{name: Blocker, tones: [{offset: 3 MHz, power: -30 dBm}]}]"
        raise resolved.place.error(f"the chain has no interferers; add some, as in '{example}'")
    return BlockersResult(
        resolved, at, resolved.scenarios if scenario is None else (find_scenario(resolved, scenario),)
    )


@dataclass(frozen=True)
class ScenarioResult:
    """Levels are referred to the chain's input. One is minus infinity where nothing of its kind lands."""

    name: str
    effective_iip3_dbm: Array
    im3_input_dbm: Array
    im2_input_dbm: Array
    half_if_dbm: Array
    reciprocal_mixing_dbm: Array
    image_dbm: Array
    co_channel_dbm: Array
    desense_db: Array
    sinr_db: Array
    headroom_db: Array
    #: The name of the stage with the least headroom; None where that is unknown.
    limiting_stage: Any


class BlockersResult(Outcome):
    """`scenarios` holds each scenario's figures, and `result["Blocker"]` those of one."""

    _view_name = "blockers"

    def __init__(self, chain: Chain, at: str | None, scenarios: tuple[Scenario, ...]) -> None:
        self._chain, self._cases, self._scenarios = chain, Cases(chain, at), scenarios
        self.name, self.mode, self.at = chain.name, chain.mode, chain.stages[chain.position(at)].name
        warnings = list(distinct(notice for evaluation in self._cases.chunks() for notice in advice(evaluation)))
        self.scenarios = tuple(self._evaluate(scenario, warnings) for scenario in scenarios)
        self.warnings = tuple(dict.fromkeys(warnings))

    def __getitem__(self, name: str) -> ScenarioResult:
        by_name = {scenario.name: scenario for scenario in self.scenarios}
        if name not in by_name:
            raise KeyError(f"there is no scenario {quoted(name)}; {hint(str(name), by_name)}")
        return by_name[name]

    def __contains__(self, name: str) -> bool:
        return any(scenario.name == name for scenario in self.scenarios)

    def __reduce__(self) -> tuple[Any, ...]:
        return BlockersResult, (self._chain, self.at, self._scenarios)

    def __iter__(self) -> Iterator[ScenarioResult]:
        return iter(self.scenarios)

    def __repr__(self) -> str:
        return f"<BlockersResult of {self.name!r}, mode {self.mode!r}: {len(self.scenarios)} scenarios>"

    def _evaluate(self, scenario: Scenario, warnings: list[Notice]) -> ScenarioResult:
        chunks: list[list[Notice]] = []

        def figures(evaluation: Evaluation) -> dict[str, Array]:
            found = Interference(evaluation, scenario)
            chunks.append(scenario_advice(found))
            return {key: found[key] for key in SCENARIO_METRICS} | {"limiting_stage": found.limiting_position}

        values = self._cases.collect(figures)
        warnings.extend(chunks[0] if len(chunks) == 1 else distinct(notice for chunk in chunks for notice in chunk))
        names = np.array([*self._chain.stage_names, None], dtype=object)
        values["limiting_stage"] = names[np.asarray(values["limiting_stage"], dtype=int)]
        return ScenarioResult(scenario.name, **values)

    def _single(self) -> list[Interference]:
        """The workings of each scenario of a result of one case, for tables and pictures."""
        if self._cases.shape:
            raise self._chain.place.error("this result holds many cases; take one of them, or use sweep")
        return [Interference(self._cases.whole, scenario) for scenario in self._scenarios]

    def _fields(self) -> dict[str, Any]:
        scenarios = [vars(scenario) for scenario in self.scenarios]
        return {"name": self.name, "mode": self.mode, "at": self.at, "scenarios": scenarios}
