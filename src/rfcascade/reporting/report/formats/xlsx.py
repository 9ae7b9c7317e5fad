"""The report as a workbook: the live cascade, and then each section as a sheet of fixed values."""

from __future__ import annotations

from rfcascade.reporting import workbook
from rfcascade.reporting.document import Block, Heading, Paragraph
from rfcascade.reporting.report.model import Picture, Rendered, Report


def render(report: Report, stem: str) -> Rendered:
    description = [Paragraph(report.description)] if report.description else []
    summary: list[Block] = [Heading(report.title), *description, report.verdict, report.headline, *report.summary]
    sections = [("Summary", [*summary, report.record])]
    sections += [(title, [item for item in items if not isinstance(item, Picture)]) for title, items in report.sections]
    return Rendered(workbook.render(report.budget._chain, at=report.budget.at, sections=sections), {}, ())
