"""The report as one web page, which needs no other file, no script and no network."""

from __future__ import annotations

import re
from importlib.resources import files

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from rfcascade.reporting.document import Block, printable
from rfcascade.reporting.render import html
from rfcascade.reporting.report.formats.drawing import draw_all
from rfcascade.reporting.report.model import Picture, Rendered, Report

#: What a file needs and a page does not. A style sheet inside a picture would hold for the whole page.
_FILE_ONLY = re.compile(r'<\?xml.*?\?>|<style.*?</style>| xmlns(:xlink)?="[^"]*"|xlink:', re.S)
#: A cell with a word so long that it has to break somewhere. Ordinary words never do.
_WITH_LONG_WORD = re.compile(r'(<t[dh] class="\w+)(?=">(?:[^<]|</?span>)*?(?:&#?\w+;|[^<\s&;]){24})')
_IDS = re.compile(r'( id="|href="#|url\(#)')


def render(report: Report, stem: str) -> Rendered:
    drawings, notices = draw_all(report)
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, keep_trailing_newline=True)
    environment.filters.update(block=_block, printable=printable)
    environment.tests["picture"] = lambda item: isinstance(item, Picture)
    folder = files(__package__) / "templates"
    page = environment.from_string((folder / "report.html.j2").read_text(encoding="utf-8")).render(
        report=report,
        style=Markup((folder / "report.css").read_text(encoding="utf-8")),
        drawings={name: _inline(svg, name) for name, svg in drawings.items()},
    )
    return Rendered(page.encode("utf-8"), {}, notices)


def _block(block: Block) -> Markup:
    text = _WITH_LONG_WORD.sub(r"\g<1> long", html.render([block]))
    return Markup(f'<div class="table">{text}</div>' if text.startswith("<table") else text)


def _inline(svg: str, name: str) -> Markup:
    """A picture as part of the page, with ids that no other picture has."""
    return Markup(_IDS.sub(rf"\g<1>{name}_", _FILE_ONLY.sub("", svg)).strip())
