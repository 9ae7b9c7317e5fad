"""How text is set, measured, cut and wrapped. No renderer is needed: figures are laid out before they are drawn."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from rfcascade.reporting.document import printable
from rfcascade.reporting.figures.canvas import FONT
from rfcascade.reporting.figures.palette import INK

#: The size of notes and values, in points.
SMALL = 8.5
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


def shorten(text: str, most: int) -> str:
    """A user's text for a label, cut in the middle, where similar names differ least."""
    text = printable(text)
    return text if len(text) <= most else f"{text[: most - 1 - most // 3]}…{text[len(text) - most // 3 :]}"


def true_minus(text: str) -> str:
    """Words whose negative numbers have a minus sign, as on the axes."""
    return text.replace(" -", " −")


@dataclass(frozen=True)
class Pen:
    """How text is set. Lengths are in the unit of `size`."""

    size: float = 9.0
    colour: str = INK
    bold: bool = False

    @property
    def leading(self) -> float:
        return 1.3 * self.size

    @property
    def weight(self) -> str:
        return "bold" if self.bold else "normal"

    def width(self, text: str) -> float:
        return _SLACK * self.size * sum(_em(char, self.bold) for char in text)

    def fitted(self, text: str, room: float) -> str:
        """A user's text on one line, shortened until it fits."""
        text = shorten(text, _LONGEST)
        line, most = text, len(text)
        while most > 1 and (wide := self.width(line)) > room:
            most = max(min(most - 1, int(most * room / wide) + 2), 1)
            line = shorten(text, most)
        return line

    def wrapped(self, text: str, room: float, most_lines: int) -> list[str]:
        """A user's text in lines that fit, broken at spaces, slashes and hyphens. The last is shortened if need be."""
        lines = [""]
        for word in re.split(r"(?<=[ /_-])", printable(text[: 4 * _LONGEST])):
            if lines[-1] and len(lines) < most_lines and self.width((lines[-1] + word).rstrip()) > room:
                lines.append("")
            lines[-1] += word
        return [self.fitted(line.strip(), room) for line in lines]


TITLE, NOTE = Pen(13, bold=True), Pen(SMALL, "#4A535C")
