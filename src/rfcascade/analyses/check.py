"""`check`: a chain's requirements, held against its modes, conditions and tolerances."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any, NamedTuple

from rfcascade.analyses import margins
from rfcascade.analyses.blame import blame
from rfcascade.analyses.extremes.box import Goal
from rfcascade.analyses.outcome import Outcome
from rfcascade.analyses.probes import Reading, required
from rfcascade.chain.model import Chain, Requirement
from rfcascade.engine.advice import distinct
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.interference import figures
from rfcascade.errors import InputError, Notice, Problem, hint, listed, quoted
from rfcascade.io.chains.overrides import ChainLike, Overrides, as_chain, several


def check(
    chain: ChainLike | Iterable[ChainLike],
    *,
    mode: str | None = None,
    at: str | None = None,
    overrides: Overrides | None = None,
) -> CheckResult:
    """Whether one chain or several meet their requirements in every mode, at every condition and at worst case.

    `mode` keeps to one mode. `overrides` are laid over each mode, and `at` is the output for the requirements that
    name no stage.
    """
    return check_each([partial(as_chain, each) for each in several(chain)], mode, at, overrides)


def check_each(
    readers: Sequence[Callable[[], Chain]], mode: str | None, at: str | None, overrides: Overrides | None
) -> CheckResult:
    """`check` of the chains that `readers` give. The mistakes of all of them are raised together."""
    checked: list[ChainCheck] = []
    problems: list[Problem] = []
    for read in readers:
        try:
            checked.append(ChainCheck(read(), mode, at, overrides))
        except InputError as error:
            problems.extend(error.problems)
    if problems:
        raise InputError(problems)
    return CheckResult(checked)


class Where(NamedTuple):
    """`ambient_k` and `frequency_hz` are None where the chain gives none."""

    mode: str
    ambient_k: float | None
    frequency_hz: float | None


@dataclass(frozen=True)
class RequirementResult:
    """One requirement at its worst. `value` and `margin` are NaN where `reason` says why there is no figure."""

    file: str | None
    id: str
    text: str
    metric: str
    at: str | None
    scenario: str | None
    #: `worst`, `typical` or `yield`.
    basis: str
    min: float | None
    max: float | None
    value: float
    #: The least distance to either limit; negative beyond one.
    margin: float
    passed: bool
    #: False for a Monte Carlo estimate, and after a heuristic search.
    exact: bool
    where: Where
    #: The stage most to blame, if any stage has a part in it.
    stage: str | None
    reason: str | None
    #: For a yield: the share of trials that must pass, the least share that does, and the trials at each condition.
    required_rate: float | None
    pass_rate: float | None
    trials: int | None
    _requirement: Requirement = field(repr=False)

    @property
    def _searched(self) -> bool:
        """Whether the worst case is a heuristic's."""
        return not self.exact and self.basis == "worst" and self.reason is None

    def _fields(self) -> dict[str, Any]:
        public = {each.name: getattr(self, each.name) for each in fields(self) if not each.name.startswith("_")}
        return public | {"where": self.where._asdict()}


class ChainCheck:
    """The requirements of one chain that hold in the modes asked for."""

    def __init__(self, chain: Chain, mode: str | None, at: str | None, overrides: Overrides | None) -> None:
        self.chain, self.at = chain, at
        self.modes = margins.in_modes(chain, mode, overrides)
        held = [each for each in chain.requirements if not self.modes.keys().isdisjoint(each.modes)]
        self.left_out = [each for each in chain.requirements if self.modes.keys().isdisjoint(each.modes)]
        notices = distinct(self._advice())
        self.results = [self._hold(requirement) for requirement in held]
        self.warnings = (*notices, *self._doubts())

    @property
    def paths(self) -> list[str]:
        """Every file that was read, those that overrides name included."""
        return [path for chain in self.modes.values() for path in chain.paths]

    def _advice(self) -> Iterator[Notice]:
        for chain in self.modes.values():
            probes = required(chain, self.at).values()
            for block in margins.condition_blocks(chain):
                yield from Reading(Evaluation(block, self.at)).advice(probes)

    def _doubts(self) -> Iterator[Notice]:
        if not self.chain.requirements:
            remedy = "add some, as in 'requirements: [{metric: nf, max: 6}]'"
            yield self.chain.place.warning("no-requirements", f"there are no requirements to check; {remedy}")
        elif not self.results:
            message = f"no requirement holds in mode {listed(map(quoted, self.modes))}, so nothing is checked"
            yield self.chain.place.warning("no-requirements", f"{message}; name the mode in a requirement's 'modes'")
        for result in self.results:
            if result._searched:
                message = f"{result.id}: its worst case comes from a heuristic search, and may lie further out"
                remedy = "leave some margin, or tolerance fewer values"
                yield result._requirement.place.warning("inexact-extremes", f"{message}; {remedy}")

    def _hold(self, requirement: Requirement) -> RequirementResult:
        at = requirement.at or self.at
        chains = (chain for name, chain in self.modes.items() if name in requirement.modes)
        worst = margins.worst_of(
            margins.worst(chain, side, at) for chain in chains for side in margins.sides(requirement)
        )
        known, sampled = math.isfinite(worst.value), margins.by_sampling(requirement)
        case = Evaluation(worst.case, at, worst.shifts)
        low, high = worst.side.min, worst.side.max
        highest = low is None or (high is not None and high - worst.value < worst.value - low)
        goal = Goal(requirement.metric, highest, at, requirement.scenario)
        conditions = (case.chain.settings.get("ambient"), case.source.frequency_hz)
        return RequirementResult(
            file=self.chain.place.file,
            id=requirement.id,
            text=requirement.text,
            metric=requirement.metric,
            at=goal.at,
            scenario=requirement.scenario,
            basis="typical" if requirement.typical else "yield" if sampled else "worst",
            min=requirement.min,
            max=requirement.max,
            value=worst.value if known else math.nan,
            margin=worst.margin if known else math.nan,
            passed=worst.margin >= 0,
            exact=worst.exact,
            where=Where(case.chain.mode, *(None if each is None else float(each) for each in conditions)),
            stage=blame(case, goal) if known else None,
            reason=None if known else worst.fault or _why_null(case, requirement),
            required_rate=requirement.yield_ if sampled else None,
            pass_rate=worst.rate if sampled and math.isfinite(worst.rate) else None,
            trials=margins.trials_for(requirement) if sampled else None,
            _requirement=requirement,
        )


def _why_null(case: Evaluation, requirement: Requirement) -> str:
    if lacking := figures(case, requirement.scenario).lacking(requirement.metric):
        return f"{requirement.metric} cannot be computed without {listed(lacking)}"
    return f"{requirement.metric} is not finite here"


class CheckResult(Outcome):
    """`passed` is the verdict. `requirements` holds each at its worst, and `result["RX-1"]` finds one by its id."""

    _view_name = "check"

    def __init__(self, checked: Sequence[ChainCheck]) -> None:
        self._checked = checked
        self.requirements = tuple(result for each in checked for result in each.results)
        self.passed = all(result.passed for result in self.requirements)
        self.warnings = tuple(dict.fromkeys(notice for each in checked for notice in each.warnings))

    def __getitem__(self, name: str) -> RequirementResult:
        found = [result for result in self.requirements if result.id == name]
        if len(found) > 1:
            raise KeyError(f"several chains have a requirement {quoted(name)}; look through 'requirements'")
        if not found:
            remedy = hint(str(name), (result.id for result in self.requirements))
            raise KeyError(f"no requirement {quoted(name)} was checked; {remedy}")
        return found[0]

    def __iter__(self) -> Iterator[RequirementResult]:
        return iter(self.requirements)

    def __bool__(self) -> bool:
        """So that `assert check(chain)` cannot pass on a failing chain."""
        return self.passed

    def __repr__(self) -> str:
        met = sum(result.passed for result in self.requirements)
        return f"<CheckResult: {met} of {len(self.requirements)} requirements met>"

    def _fields(self) -> dict[str, Any]:
        return {"passed": self.passed, "requirements": [result._fields() for result in self.requirements]}
