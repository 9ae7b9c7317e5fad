"""What is said of a report once it is written."""

from __future__ import annotations

from rfcascade.reporting.document import Heading, Table, View, words
from rfcascade.reporting.report import ReportResult


def view(result: ReportResult) -> View:
    return View([Heading(result.name), result._verdict], lambda: Table([words("file")], [[f] for f in result.files]))
