"""Blockers: every scenario in every mode, and what lands in the channel."""

from __future__ import annotations

import math
from collections.abc import Iterator

from rfcascade.analyses.blockers import ScenarioResult, blockers
from rfcascade.reporting.document import Heading
from rfcascade.reporting.report.model import Item, Picture
from rfcascade.reporting.report.subject import Subject
from rfcascade.reporting.views import blockers as blockers_view


def interferers(subject: Subject) -> Iterator[Item]:
    if not subject.chain.scenarios:
        return
    results = [blockers(each._chain, at=subject.at) for each in subject.budgets]
    for result in results:
        subject.warn(result.warnings, result.mode)
    first, *others = results
    yield from blockers_view.view(first).blocks[1:]
    worst = blockers(first._chain, scenario=max(first.scenarios, key=_harm).name, at=subject.at)
    caption = "The scenario that does the most harm." if len(first.scenarios) > 1 else "The tones along the chain."
    yield Picture.of("blockers", caption, "blockers", worst)
    for result in others:
        yield Heading(f"All scenarios in mode {result.mode}")
        yield blockers_view.summary_table(result)


def _harm(scenario: ScenarioResult) -> tuple[bool, float, float]:
    """An overload comes first, since the desense means little beyond one."""
    headroom_db, desense_db = (x if math.isfinite(x) else 0.0 for x in (scenario.headroom_db, scenario.desense_db))
    return headroom_db < 0, desense_db, -headroom_db
