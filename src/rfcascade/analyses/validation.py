"""`validate`: read chains and run the engine over all that they describe, only to find mistakes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from rfcascade.analyses.outcome import Outcome
from rfcascade.analyses.spread import over_conditions
from rfcascade.chain.model import DEFAULT_MODE, Chain, Scenario
from rfcascade.engine.advice import advice, distinct
from rfcascade.engine.advice.interferers import scenario_advice
from rfcascade.engine.cases import Cases
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.interference import Interference
from rfcascade.errors import Notice
from rfcascade.fields.site import Log
from rfcascade.io.chains.loader import check_library
from rfcascade.io.chains.overrides import ChainLike, Overrides, as_chain, resolve, several


class Valid(NamedTuple):
    """A file without mistakes. A library has `parts`, and a chain the rest."""

    file: str | None
    stages: int = 0
    modes: int = 0
    requirements: int = 0
    parts: int = 0


@dataclass(frozen=True)
class ValidateResult(Outcome):
    _view_name = "validation"
    files: tuple[Valid, ...]
    warnings: tuple[Notice, ...]
    _paths: tuple[str, ...]

    def _fields(self) -> dict[str, Any]:
        return {"files": [file._asdict() for file in self.files]}


def validate(
    chain: ChainLike | Iterable[ChainLike],
    *,
    mode: str | None = None,
    at: str | None = None,
    overrides: Overrides | None = None,
) -> ValidateResult:
    """Check chains or parts libraries: in every mode, at every output, over their conditions and with interferers.

    `InputError` lists the mistakes of all of them.
    """
    log = Log()
    valid: list[Valid] = []
    paths: list[str] = []
    for given in several(chain):
        with log.collecting():
            if isinstance(given, str | PathLike) and (parts := check_library(Path(given))) is not None:
                valid.append(Valid(str(given), parts=parts))
                paths.append(str(given))
                continue
            read = as_chain(given)
            _try_modes(read, read.mode_names if mode is None else (mode,), at, overrides, log)
            valid.append(Valid(read.place.file, len(read.stages), len(read.mode_names), len(read.requirements)))
            paths.extend(read.paths)
    log.raise_problems()
    return ValidateResult(tuple(valid), tuple(log.warnings), tuple(paths))


def _try_modes(chain: Chain, modes: tuple[str, ...], at: str | None, overrides: Overrides | None, log: Log) -> None:
    found: list[Notice] = []
    for mode in modes:
        with log.collecting():
            notices = _advice(resolve(chain, mode, overrides), at)
            suffix = "" if mode == DEFAULT_MODE else f" (in mode {mode})"
            found += [notice._replace(message=notice.message + suffix) for notice in notices]
    log.warnings += distinct(found)


def _advice(chain: Chain, at: str | None) -> Iterator[Notice]:
    given, output = chain.settings, chain.position(at)
    ranged = "conditions.ambient" in given or "conditions.frequency" in given
    # A chain may leave its frequency to the conditions; it then has no single case as written.
    as_written = "input.frequency" in given or "conditions.frequency" not in given
    # `blockers` takes every scenario as written, and `check` those that requirements name over the conditions.
    required = {requirement.scenario for requirement in chain.requirements if chain.mode in requirement.modes}
    for end in dict.fromkeys([*chain.wiring.ends, output] if at is None else [output]):
        name, scenarios = chain.stages[end].name, chain.scenarios if end == output else ()
        if as_written:
            yield from _with_scenarios(Evaluation(chain, name), scenarios)
        for evaluation in Cases(over_conditions(chain), name).chunks() if ranged else ():
            yield from _with_scenarios(evaluation, [each for each in scenarios if each.name in required])


def _with_scenarios(evaluation: Evaluation, scenarios: Iterable[Scenario]) -> Iterator[Notice]:
    yield from advice(evaluation)
    for scenario in scenarios:
        yield from scenario_advice(Interference(evaluation, scenario))
