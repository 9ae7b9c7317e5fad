"""One line for each file that was found valid."""

from __future__ import annotations

from rfcascade.analyses.validation import Valid, ValidateResult
from rfcascade.reporting.document import Column, Paragraph, Table, View, words
from rfcascade.reporting.wording import counted


def view(result: ValidateResult) -> View:
    table = Table([words("file"), *(Column(name, digits=0) for name in Valid._fields[1:])], result.files)
    return View([Paragraph(f"{file.file}: valid ({_contents(file)})") for file in result.files], lambda: table)


def _contents(file: Valid) -> str:
    counts = {"stage": file.stages, "mode": file.modes * (file.modes > 1), "requirement": file.requirements}
    counts = counts if file.stages else {"part": file.parts}
    return ", ".join(counted(count, noun) for noun, count in counts.items() if count) or "no parts"
