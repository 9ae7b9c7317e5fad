"""The matplotlib figure under every picture: house style, fonts, text that stays text, and repeatable bytes.

Figures are built without pyplot, so they need no display and leave the caller's matplotlib settings alone.
"""

from __future__ import annotations

import io
import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.text import Text

from rfcascade.errors import Notice, listed
from rfcascade.reporting.figures.palette import FAINT, GREY, INK

#: A picture is this wide if it can be, so that its smallest text is over 6 pt on a page 17 cm wide.
WIDTH_PT = 648.0
FONT = "DejaVu Sans"
_STYLE: dict[Any, Any] = {
    "font.family": FONT,
    "font.size": 9.5,
    "text.parse_math": False,
    "text.usetex": False,
    "text.color": INK,
    "figure.facecolor": "white",
    "axes.facecolor": "white",
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": FAINT,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "svg.hashsalt": "rfcascade",
    "pdf.fonttype": 42,
}
_UNDATED: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
}


@contextmanager
def styled() -> Iterator[None]:
    """The house style, for building or measuring a figure. Also a decorator: `@styled()`."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        # `render` reports missing glyphs once, as a warning of ours.
        warnings.filterwarnings("ignore", message=re.escape("Glyph") + ".*missing from")
        warnings.filterwarnings("ignore", message="Matplotlib currently does not support")
        yield


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows matplotlib's own figures only once pyplot has been used."""
        return render(self, "png")[0]


def new_figure(width_in: float, height_in: float, *, constrained: bool = True) -> Figure:
    return _Figure(figsize=(width_in, height_in), dpi=100, layout="constrained" if constrained else None)


def use_fallback_fonts(figure: Artist) -> tuple[Notice, ...]:
    """Give text that the house font cannot draw a system font that can, and warn of glyphs that none has."""
    missing: set[str] = set()
    for text in figure.findobj(lambda artist: isinstance(artist, Text) and not artist.get_text().isascii()):
        assert isinstance(text, Text)
        families = {char: _family_with(char) for char in text.get_text() if not char.isspace()}
        missing.update(char for char, family in families.items() if family is None)
        if extra := sorted({family for family in families.values() if family and family != FONT}):
            text.set_fontfamily([FONT, *extra])
    return (missing_glyphs(missing),) if missing else ()


def missing_glyphs(chars: set[str]) -> Notice:
    shown = listed(f"{char} (U+{ord(char):04X})" for char in sorted(chars))
    return Notice("missing-glyph", f"no installed font can draw {shown}; install one that can, such as a Noto font")


@cache
def _family_with(char: str) -> str | None:
    house = font_manager.findfont(FONT)
    if font_manager.get_font(house).get_char_index(ord(char)):
        return FONT
    for path in _system_fonts():
        try:
            font = font_manager.get_font(path)
            if font.scalable and font.get_char_index(ord(char)):
                # matplotlib's font list is cached on disk, and may be older than the font.
                font_manager.fontManager.addfont(path)
                # A fallback font often lacks a bold face, and matplotlib logs a line each time it takes the nearest.
                logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
                return str(font.family_name)
        except (OSError, RuntimeError, ValueError):
            continue
    return None


@cache
def _system_fonts() -> list[str]:
    usable = (path for path in font_manager.findSystemFonts() if not re.search("lastresort|emoji", path, re.I))
    return sorted(usable, key=lambda path: ("sans" not in path.lower(), "bold" in path.lower(), path))


@styled()
def render(figure: Figure, kind: str) -> tuple[bytes, tuple[Notice, ...]]:
    """The figure as `png`, `svg` or `pdf` bytes, the same for the same figure, and any warnings."""
    notices = use_fallback_fonts(figure)
    out = io.BytesIO()
    dpi = min(160.0, 16_000 / max(figure.get_size_inches()))
    # matplotlib declares every embedded font as TrueType, which a fallback font may not be; Type 3 takes any outlines.
    has_fallback = any(len(text.get_fontfamily()) > 1 for text in figure.findobj(Text))
    with matplotlib.rc_context({"pdf.fonttype": 3} if has_fallback else {}):
        figure.savefig(out, format=kind, dpi=dpi, metadata=_UNDATED[kind])
    return out.getvalue(), notices
