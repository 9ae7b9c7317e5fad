"""A report's pictures as SVG."""

from __future__ import annotations

import re

from rfcascade.errors import Notice
from rfcascade.reporting.figures import canvas
from rfcascade.reporting.report.model import Report

#: Glyphs are drawn as outlines, and matplotlib repeats each text in a comment. Without those, no user's text is left.
_SURPLUS = re.compile(r"<!--.*?-->|<metadata>.*?</metadata>|<!DOCTYPE.*?>", re.S)
_SPACE = re.compile(r"\s*\n\s*")


def draw_all(report: Report) -> tuple[dict[str, str], tuple[Notice, ...]]:
    """Each picture by its name, and any warnings of missing glyphs."""
    drawings: dict[str, str] = {}
    notices: list[Notice] = []
    for picture in report.pictures():
        data, arisen = canvas.render(picture.draw(), "svg")
        drawings[picture.name] = _SPACE.sub(" ", _SURPLUS.sub("", data.decode())).replace("> <", ">\n<")
        notices += arisen
    return drawings, tuple(dict.fromkeys(notices))
