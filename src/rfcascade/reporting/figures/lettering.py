"""How wide text is, and how it breaks into lines, without a renderer: figures are laid out before they are drawn."""

from __future__ import annotations

import re
import unicodedata
from functools import cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from rfcascade.reporting.document import printable
from rfcascade.reporting.figures.canvas import FONT, shorten

#: Hinting widens text a little at screen resolution.
_SLACK = 1.04
#: More than any line holds; cutting there first keeps a huge name cheap.
_LONGEST = 600


@cache
def _font(bold: bool) -> FT2Font:
    properties = font_manager.FontProperties(family=FONT, style="normal", weight="bold" if bold else "normal")
    # A font of our own, since the size of matplotlib's shared one changes as it draws.
    font = FT2Font(font_manager.findfont(properties))
    font.set_size(1000, 72)
    return font


@cache
def _em(char: str, bold: bool) -> float:
    font = _font(bold)
    if not font.get_char_index(ord(char)):
        return 1.0 if unicodedata.east_asian_width(char) in "WF" else 1.2
    return float(font.load_char(ord(char)).linearHoriAdvance) / 65536 / 1000


def width(text: str, size: float, *, bold: bool = False) -> float:
    """The width of one line, in the unit of `size`."""
    return _SLACK * size * sum(_em(char, bold) for char in text)


def fitted(text: str, room: float, size: float, *, bold: bool = False) -> str:
    """A user's text on one line, shortened until it fits."""
    text = shorten(text, _LONGEST)
    line, most = text, len(text)
    while most > 1 and (wide := width(line, size, bold=bold)) > room:
        most = max(min(most - 1, int(most * room / wide) + 2), 1)
        line = shorten(text, most)
    return line


def wrapped(text: str, room: float, size: float, most_lines: int, *, bold: bool = False) -> list[str]:
    """A user's text in lines that fit, broken at spaces, slashes and hyphens. The last is shortened if need be."""
    lines = [""]
    for word in re.split(r"(?<=[ /_-])", printable(text[: 4 * _LONGEST])):
        if lines[-1] and len(lines) < most_lines and width((lines[-1] + word).rstrip(), size, bold=bold) > room:
            lines.append("")
        lines[-1] += word
    return [fitted(line.strip(), room, size, bold=bold) for line in lines]
