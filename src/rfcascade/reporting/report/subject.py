"""The chain under review, with the analyses that several sections draw on."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from rfcascade.analyses.budget import Result, analyze
from rfcascade.analyses.check import check
from rfcascade.analyses.diff import diff
from rfcascade.chain.model import Chain
from rfcascade.engine.advice import distinct
from rfcascade.errors import InputError, Notice
from rfcascade.io.chains.overrides import Overrides
from rfcascade.reporting.document import Block
from rfcascade.reporting.report.modes import combined


def is_driven(budget: Result) -> bool:
    """Whether the IM3 stands above the noise, as in a transmitter. Then the figures at the output matter most."""
    return bool(budget.system.im3_dbm > budget.system.output_noise_dbm)


class Subject:
    """`budgets` has one result for each mode in the report. What is shown only once is of the `first`."""

    def __init__(
        self, chain: Chain, since: str | None, mode: str | None, at: str | None, overrides: Overrides | None
    ) -> None:
        self.chain, self.mode, self.at, self.overrides = chain, mode, at, overrides or {}
        modes = chain.mode_names if mode is None else (mode,)
        self.budgets = [analyze(chain, mode=name, at=at, overrides=overrides) for name in modes]
        self.first = self.budgets[0]
        if self.first._cases.shape:
            raise InputError("a report is of one case; give each override one number, not an array")
        self.changes = None if since is None else diff(chain, rev=since, mode=mode, at=at, overrides=overrides)
        self.checked = check(chain, mode=mode, at=at, overrides=overrides) if chain.requirements else None
        self._said: list[Notice] = []
        self.warnings: list[Notice] = []
        for budget in self.budgets:
            self._keep([notice for notice in budget.warnings if notice not in self._said], budget.mode)
        for result in (self.checked, self.changes):
            self.warn(() if result is None else result.warnings)

    @property
    def files(self) -> dict[str, str]:
        """The hash of each file that was read, by its path."""
        return dict(self.first._chain.files)

    @property
    def in_first_mode(self) -> str:
        """What a title ends with if it holds for the first of several modes alone."""
        return f", in mode {self.first.mode}" if len(self.budgets) > 1 else ""

    def warn(self, notices: Iterable[Notice], mode: str | None = None) -> None:
        """Add the warnings of a further analysis, but for those that repeat an earlier one."""
        self._keep(distinct([*self._said, *notices])[len(distinct(self._said)) :], mode)

    def _keep(self, notices: Sequence[Notice], mode: str | None) -> None:
        where = "" if mode in (None, self.first.mode) else f"in mode {mode}: "
        self._said += notices
        self.warnings += [notice._replace(message=where + notice.message) for notice in notices]

    def by_mode(self, blocks: Callable[[Result], Sequence[Block]]) -> list[Block]:
        """What `blocks` makes of each mode, with as little repeated as may be."""
        return combined({budget.mode: blocks(budget) for budget in self.budgets})
