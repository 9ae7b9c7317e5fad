"""The sections of a report, in a reviewer's order."""

from __future__ import annotations

from collections.abc import Iterable

from rfcascade.reporting.report.model import Item, Report, Section
from rfcascade.reporting.report.record import Record
from rfcascade.reporting.report.sections import budget, contributors, inputs, interferers, spread, summary
from rfcascade.reporting.report.subject import Subject
from rfcascade.reporting.views import diff


def assemble(subject: Subject) -> Report:
    values = list(inputs.inputs(subject))
    record = Record(subject, repr(values))
    # These come first in time, since their analyses add to the warnings.
    analyses = [(title, list(items)) for title, items in _analyses(subject)]
    contents: list[tuple[str, Iterable[Item]]] = [
        ("Compliance", summary.compliance(subject)),
        ("Warnings", summary.warnings(subject)),
        *analyses,
        ("Inputs", [*values, *record.file_blocks()]),
        ("Conventions", inputs.conventions(subject)),
    ]
    sections = (Section(title, list(map(record.portable, items))) for title, items in contents)
    return Report(
        title=subject.chain.name,
        description=subject.chain.description,
        passed=subject.checked.passed if subject.checked is not None and subject.checked.requirements else None,
        verdict=summary.verdict(subject),
        headline=summary.headline(subject),
        summary=list(summary.summary(subject)),
        record=record.facts(),
        stamp=record.stamp,
        date=record.date,
        sections=[section for section in sections if section.items],
        warnings=tuple(subject.warnings),
        budget=subject.first,
    )


def _analyses(subject: Subject) -> Iterable[tuple[str, Iterable[Item]]]:
    for number, result in enumerate(subject.budgets, 1):
        yield f"Budget, mode {result.mode}" if subject.chain.modes else "Budget", budget.cascade(result, number)
    yield "What limits the chain", contributors.contributors(subject)
    yield "Corners and yield", spread.corners_and_yield(subject)
    yield "Frequency plan", budget.frequency_plan(subject)
    yield "Blockers", interferers.interferers(subject)
    yield "Link", budget.link(subject)
    yield "DC power", budget.dc_power(subject)
    if subject.changes is not None:
        yield f"Changes since {subject.changes._labels[0]}", diff.body(subject.changes)
