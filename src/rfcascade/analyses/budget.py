"""`analyze`: the budget of a chain, stage by stage."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from rfcascade.analyses.outcome import Outcome
from rfcascade.chain.model import DEFAULT_MODE, Chain
from rfcascade.engine import own
from rfcascade.engine.advice import advice, distinct
from rfcascade.engine.cases import Cases
from rfcascade.engine.cut import Cut
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.metrics import METRICS, cut
from rfcascade.engine.plan import plan_for
from rfcascade.errors import hint, quoted
from rfcascade.io.chains.overrides import ChainLike, Overrides, as_chain, resolve
from rfcascade.physics.decibels import Array


def analyze(
    chain: ChainLike, *, mode: str | None = None, at: str | None = None, overrides: Overrides | None = None
) -> Result:
    """The budget of a chain, up to the stage `at`. An override may be an array; all figures then broadcast."""
    chain = as_chain(chain)
    return Result(resolve(chain, mode, overrides), at, partial(resolve, chain, overrides=dict(overrides or {})))


class Figures(Mapping[str, Any]):
    """Figures by their JSON keys, as attributes or items. Each is worked out when it is first asked for."""

    __slots__ = ("_compute", "_keys", "_known")

    def __init__(self, keys: Iterable[str], compute: Callable[[list[str]], Mapping[str, Array]]) -> None:
        self._keys, self._compute = keys, compute
        self._known: dict[str, Array] = {}

    def __getitem__(self, key: str) -> Any:
        if key not in self._keys:
            raise KeyError(f"there is no figure {quoted(key)}; {hint(str(key), self._keys)}")
        return self._some([key])[key]

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_"):
            raise AttributeError(key)
        try:
            return self[key]
        except KeyError as error:
            raise AttributeError(*error.args) from None

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return sum(1 for _ in self._keys)

    def __dir__(self) -> list[str]:
        return list(self._keys)

    def __repr__(self) -> str:
        return repr(self._all())

    def _some(self, keys: Iterable[str]) -> dict[str, Array]:
        if wanted := [key for key in keys if key not in self._known]:
            self._known.update(self._compute(wanted))
        return {key: self._known[key] for key in keys}

    def _all(self) -> dict[str, Array]:
        return self._some(self._keys)


class Dominant(NamedTuple):
    """The name of the stage with the largest share of each; None where there is none."""

    linearity: Any
    noise: Any
    compression: Any


class StageResult:
    """One stage: its `own` figures, the `cumulative` ones of the chain cut after it, and its `share` of each sum."""

    def __init__(self, result: Result, position: int) -> None:
        self._result, self._position = result, position
        self._stage = result._chain.stages[position]
        self.name, self.type = self._stage.name, self._stage.type
        self.cumulative = Figures(METRICS, self._cumulative)
        self.own = Figures(own.Own._fields, self._own)
        self.share = Figures(Dominant._fields, self._share)

    def __repr__(self) -> str:
        return f"<StageResult {self.name!r}>"

    def _cumulative(self, keys: list[str]) -> dict[str, Array]:
        def figures(evaluation: Evaluation) -> dict[str, Array]:
            after = cut(evaluation, self._position) if self._result._cases.shape else self._single_cut
            return {key: after[key] for key in keys}

        return self._result._cases.collect(figures)

    @cached_property
    def _single_cut(self) -> Cut:
        """Kept for a single case, whose figures are asked for a few at a time and build on each other."""
        return cut(self._result._single(), self._position)

    def _own(self, keys: list[str]) -> dict[str, Array]:
        return self._result._cases.collect(lambda evaluation: own.own_figures(evaluation, self._position)._asdict())

    def _share(self, keys: list[str]) -> dict[str, Array]:
        return {key: self._result._shares[key, self._position] for key in keys}


class Result(Outcome):
    """A budget. `system` holds the figures at `at`, and `result["LNA"]` those of one stage."""

    _view_name = "budget"

    def __init__(self, chain: Chain, at: str | None, chain_in: Callable[[str], Chain] | None = None) -> None:
        self._chain, self._cases, self._chain_in = chain, Cases(chain, at), chain_in
        plan = plan_for(chain.wiring, chain.position(at))
        self.name, self.mode, self.at = chain.name, chain.mode, chain.stages[plan.target].name
        self.warnings = distinct(notice for evaluation in self._cases.chunks() for notice in advice(evaluation))
        self._by_position = {position: StageResult(self, position) for position in plan.order}
        #: The stages on the way to `at`, each after those that feed it.
        self.stages = tuple(self._by_position.values())
        self.system = self._by_position[plan.target].cumulative
        ends = [] if chain.wiring.is_series else chain.wiring.ends
        #: The other outputs of a branching chain.
        self.other_outputs = tuple(chain.stages[end].name for end in ends if end != plan.target)

    def __getitem__(self, name: str) -> StageResult:
        if name not in self:
            names = (stage.name for stage in self.stages)
            raise KeyError(f"there is no stage {quoted(name)} up to {quoted(self.at)}; {hint(str(name), names)}")
        return self._by_position[self._chain.position(name)]

    def __contains__(self, name: str) -> bool:
        return self._chain.wiring.index.get(self._chain.aliases.get(name, name)) in self._by_position

    def __reduce__(self) -> tuple[Any, ...]:
        # The engine's workings do not pickle, and a process pool must be able to hand a result back.
        return Result, (self._chain, self.at, self._chain_in)

    def __iter__(self) -> Iterator[StageResult]:
        return iter(self.stages)

    def __repr__(self) -> str:
        return f"<Result of {self.name!r}, mode {self.mode!r}, at {self.at!r}>"

    @cached_property
    def dominant(self) -> Dominant:
        def positions(evaluation: Evaluation) -> dict[str, Array]:
            return {kind: own.dominant(by_stage) for kind, by_stage in own.shares(evaluation).items()}

        names = np.array([*self._chain.stage_names, None], dtype=object)
        found = self._cases.collect(positions)
        return Dominant(**{kind: names[np.asarray(position, dtype=int)] for kind, position in found.items()})

    @cached_property
    def _shares(self) -> dict[tuple[str, int], Array]:
        return self._cases.collect(
            lambda evaluation: {
                (kind, position): share
                for kind, by_stage in own.shares(evaluation).items()
                for position, share in by_stage.items()
            }
        )

    def _in_mode(self, mode: str) -> Result:
        """The same budget, overrides and all, in another mode."""
        if self._chain_in is None and self.mode != DEFAULT_MODE:
            raise self._chain.place.error(f"this result is bound to mode {quoted(self.mode)}; analyze the other mode")
        return Result((self._chain_in or self._chain.in_mode)(mode), self.at, self._chain_in)

    def _single(self) -> Evaluation:
        """The evaluation behind a result of one case, for tables and pictures."""
        if self._cases.shape:
            raise self._chain.place.error("this result holds many cases; analyze one of them, or use sweep")
        return self._cases.whole

    def _fields(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "mode": self.mode,
            "at": self.at,
            "other_outputs": self.other_outputs,
            "system": self.system._all(),
            "dominant": self.dominant._asdict(),
            "stages": [
                {
                    "name": stage.name,
                    "type": stage.type,
                    "own": stage.own._all(),
                    "cumulative": stage.cumulative._all(),
                    "share": stage.share._all(),
                }
                for stage in self.stages
            ],
        }
