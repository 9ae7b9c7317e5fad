"""`report`: the design review of a chain, as a web page, a PDF, Markdown or a workbook."""

from __future__ import annotations

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from rfcascade.analyses.outcome import Outcome
from rfcascade.errors import Notice, Place, listed
from rfcascade.io import files
from rfcascade.io.chains.overrides import ChainLike, Overrides, as_chain
from rfcascade.reporting.document import Paragraph
from rfcascade.reporting.report.assembly import assemble
from rfcascade.reporting.report.model import Rendered, Report
from rfcascade.reporting.report.subject import Subject

#: For each extension, the module in `formats` that writes it.
_FORMATS = {".html": "html", ".pdf": "pdf", ".md": "markdown", ".xlsx": "xlsx"}


@dataclass(frozen=True, eq=False, repr=False)
class ReportResult(Outcome):
    """What `report` wrote. `passed` is the verdict, and None where there is no requirement."""

    _view_name = "report"

    name: str
    passed: bool | None
    files: tuple[str, ...]
    warnings: tuple[Notice, ...]
    _verdict: Paragraph

    def __repr__(self) -> str:
        return f"<ReportResult of {self.name!r}: {self.files[0]}>"

    def _fields(self) -> dict[str, Any]:
        return {"name": self.name, "passed": self.passed, "files": self.files}


def report(
    chain: ChainLike,
    path: files.PathLike,
    *,
    since: str | None = None,
    mode: str | None = None,
    at: str | None = None,
    overrides: Overrides | None = None,
) -> ReportResult:
    """Write the design review as the kind of file that `path` names: `.html`, `.pdf`, `.md` or `.xlsx`.

    It covers every mode unless `mode` names one. `since` is a git revision, and adds what has changed since then.
    """
    target, chain = Path(path), as_chain(chain)
    files.refuse_inputs(target, chain.paths)
    _format(target)
    subject = Subject(chain, since, mode, at, overrides)
    review, made = _render(subject, target)
    contents: dict[files.PathLike, bytes | str] = {path: made.data}
    contents.update({target.with_name(name): data for name, data in made.beside.items()})
    files.write_all(contents, inputs=subject.files)
    warnings = (*review.warnings, *made.warnings)
    return ReportResult(review.title, review.passed, tuple(map(str, contents)), warnings, review.verdict)


def render(
    chain: ChainLike,
    name: str,
    *,
    since: str | None = None,
    mode: str | None = None,
    at: str | None = None,
    overrides: Overrides | None = None,
) -> Rendered:
    """What `report` would write to a file called `name`. Nothing is written."""
    return _render(Subject(as_chain(chain), since, mode, at, overrides), Path(name))[1]


def _format(path: Path) -> str:
    if (kind := _FORMATS.get(path.suffix.lower())) is None:
        raise Place(str(path)).error(f"the extension names no kind of report; use {listed(_FORMATS, 'or')}")
    return kind


def _render(subject: Subject, path: Path) -> tuple[Report, Rendered]:
    module = import_module(f"{__name__}.formats.{_format(path)}")
    review = assemble(subject)
    return review, module.render(review, path.stem)
