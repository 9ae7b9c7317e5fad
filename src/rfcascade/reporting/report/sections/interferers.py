"""Blockers: every scenario in every mode, and what lands in the channel."""

from __future__ import annotations

import math
from collections.abc import Iterator

import rfcascade
from rfcascade.analyses.blockers import BlockersResult, ScenarioResult, blockers
from rfcascade.reporting.document import Block, Cell, Heading, Paragraph, Table, words
from rfcascade.reporting.report.model import Item, Picture
from rfcascade.reporting.report.subject import Subject
from rfcascade.reporting.views import blockers as blockers_view


def interferers(subject: Subject) -> Iterator[Item]:
    if not subject.chain.scenarios:
        return
    results = [blockers(each._chain, at=subject.at) for each in subject.budgets]
    for result in results:
        subject.warn(result.warnings, result.mode)
        yield from [Heading(f"Mode {result.mode}")] * (len(results) > 1)
        yield Paragraph(blockers_view.conditions(result._single()[0]), "quiet")
        yield _summary(result) if result is results[0] else blockers_view.summary_table(result)
    first = results[0]
    yield from _landings(first, f"What lands in the channel{subject.in_first_mode}")
    worst = blockers(first._chain, scenario=max(first.scenarios, key=_harm).name, at=subject.at)
    caption = "The scenario that does the most harm" if len(first.scenarios) > 1 else "The tones along the chain"
    yield Picture("blockers", f"{caption}{subject.in_first_mode}.", lambda: rfcascade.plot_blockers(worst))


def _summary(result: BlockersResult) -> Table:
    """The summary with each scenario's tones, which are the same in every mode."""
    (name, *figures), rows, tones = blockers_view.summary_table(result)
    texts = map(blockers_view.tones_text, result._single())
    rows = [[row[0], text, *row[1:]] for row, text in zip(rows, texts, strict=True)]
    return Table([name, words("Tones"), *figures], rows, tones)


def _landings(result: BlockersResult, title: str) -> list[Block]:
    """The causes of every scenario in which something lands, as one table."""
    tables = {
        found.scenario.name: blockers_view.causes_table(found, landed)
        for found in result._single()
        if (landed := blockers_view.causes(found))
    }
    if not tables:
        return []
    rows: list[list[Cell]] = [
        ["" if number else name, *row] for name, table in tables.items() for number, row in enumerate(table.rows)
    ]
    tones = [tone for table in tables.values() for tone in table.tones]
    return [Heading(title), Table([words("Scenario"), *next(iter(tables.values())).columns], rows, tones)]


def _harm(scenario: ScenarioResult) -> tuple[bool, float, float]:
    """An overload comes first, since the desense means little beyond one."""
    headroom_db, desense_db = (x if math.isfinite(x) else 0.0 for x in (scenario.headroom_db, scenario.desense_db))
    return headroom_db < 0, desense_db, -headroom_db
