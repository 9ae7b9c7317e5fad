"""`validate`: read chains and run the engine over all that they describe, only to find mistakes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from rfcascade.analyses.outcome import Outcome
from rfcascade.analyses.spread import over_conditions
from rfcascade.chain.model import DEFAULT_MODE, Chain
from rfcascade.engine.advice import advice, distinct
from rfcascade.engine.cases import Cases
from rfcascade.engine.evaluation import Evaluation
from rfcascade.errors import Notice
from rfcascade.fields.site import Log
from rfcascade.io.chains.loader import check_library
from rfcascade.io.chains.overrides import ChainLike, Overrides, as_chain, resolve


class Valid(NamedTuple):
    """A file without mistakes. A library has `parts`, and a chain the rest."""

    file: str | None
    stages: int = 0
    modes: int = 0
    requirements: int = 0
    parts: int = 0


@dataclass(frozen=True)
class Validation(Outcome):
    _view_name = "validation"
    files: tuple[Valid, ...]
    warnings: tuple[Notice, ...]
    _paths: tuple[str, ...]

    def _fields(self) -> dict[str, Any]:
        return {"files": [file._asdict() for file in self.files]}


def validate(
    *chains: ChainLike, mode: str | None = None, at: str | None = None, overrides: Overrides | None = None
) -> Validation:
    """Check chains, or parts libraries, in every mode, at every output and over their conditions.

    `InputError` lists the mistakes of all of them.
    """
    log = Log()
    valid: list[Valid] = []
    paths: list[str] = []
    for given in chains:
        with log.collecting():
            if not isinstance(given, Chain) and (parts := check_library(Path(given))) is not None:
                valid.append(Valid(str(given), parts=parts))
                paths.append(str(given))
                continue
            chain = as_chain(given)
            _try_modes(chain, chain.mode_names if mode is None else (mode,), at, overrides, log)
            valid.append(Valid(chain.place.file, len(chain.stages), len(chain.mode_names), len(chain.requirements)))
            paths.extend(chain.paths)
    log.raise_problems()
    return Validation(tuple(valid), tuple(log.warnings), tuple(paths))


def _try_modes(chain: Chain, modes: tuple[str, ...], at: str | None, overrides: Overrides | None, log: Log) -> None:
    found: list[Notice] = []
    for mode in modes:
        with log.collecting():
            resolved = resolve(chain, mode, overrides)
            notices = [notice for evaluation in _evaluations(resolved, at) for notice in advice(evaluation)]
            suffix = "" if mode == DEFAULT_MODE else f" (in mode {mode})"
            found += [notice._replace(message=notice.message + suffix) for notice in notices]
    log.warnings += distinct(found)


def _evaluations(chain: Chain, at: str | None) -> Iterator[Evaluation]:
    given = chain.settings
    ranged = "conditions.ambient" in given or "conditions.frequency" in given
    # A chain may leave its frequency to the conditions; it then has no single case as written.
    as_written = "input.frequency" in given or "conditions.frequency" not in given
    for end in [chain.stages[end].name for end in chain.wiring.ends] if at is None else [at]:
        if as_written:
            yield Evaluation(chain, end)
        if ranged:
            yield from Cases(over_conditions(chain), end).chunks()
