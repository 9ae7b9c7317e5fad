"""The report as Markdown, with its figures beside it as SVG files."""

from __future__ import annotations

import os
from collections.abc import Iterator
from itertools import count
from urllib.parse import quote

from rfcascade.reporting.document import Block, Paragraph
from rfcascade.reporting.render import markdown
from rfcascade.reporting.render.markdown import escape
from rfcascade.reporting.report.formats.drawing import draw_all
from rfcascade.reporting.report.model import Picture, Rendered, Report


def render(report: Report, stem: str) -> Rendered:
    drawings, notices = draw_all(report)
    names = {name: f"{stem}-{name}.svg" for name in drawings}
    text = "\n\n".join(_parts(report, names)) + "\n"
    return Rendered(text.encode("utf-8"), {names[name]: svg.encode() for name, svg in drawings.items()}, notices)


def _parts(report: Report, names: dict[str, str]) -> Iterator[str]:
    yield f"# {escape(report.title)}: design review"
    if report.description:
        yield _block(Paragraph(report.description))
    yield from map(_block, (report.verdict._replace(tone="strong"), report.headline, *report.summary))
    yield from ("## Record", _block(report.record), "## Contents")
    sections = list(enumerate(report.sections, 1))
    yield "\n".join(f"{n}. [{escape(section.title)}](#{_anchor(f'{n} {section.title}')})" for n, section in sections)
    figures = count(1)
    for number, section in sections:
        yield f"## {number} {escape(section.title)}"
        for item in section.items:
            if isinstance(item, Picture):
                yield f"![{escape(item.caption)}]({quote(os.fsencode(names[item.name]))})"
                yield f"*Figure {next(figures)}. {escape(item.caption)}*"
            else:
                yield _block(item)


def _block(block: Block) -> str:
    return markdown.render([block]).rstrip("\n")


def _anchor(heading: str) -> str:
    """The id that GitHub and GitLab give a heading."""
    return "".join(char for char in heading.lower().replace(" ", "-") if char.isalnum() or char in "-_")
