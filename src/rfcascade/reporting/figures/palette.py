"""The colours and line styles, which mean the same in every picture."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from rfcascade.reporting.layout.captions import Mark

# The Okabe-Ito colours, which stay apart for colour-blind readers. Dashes and markers carry the same meaning in grey.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
INK, GREY, FAINT = "#1B1F24", "#66707A", "#E3E6EA"
CYCLE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY)

#: For each kind of share, a strong colour for text and bars, and a tint for what lies behind text.
STRONG = {"noise": "#17624D", "linearity": "#B84A00", "compression": "#8F4A78"}
TINT = {"noise": "#D2EBE0", "linearity": "#FBDFC9", "compression": "#F1DDEA"}
STRIPE = "#F5F6F8"
#: The lines differ in their dashes too, for readers who cannot use their colours.
TRACES: dict[str, dict[str, Any]] = {
    "signal": {"color": BLUE, "linewidth": 2.2, "linestyle": "-", "zorder": 3.5},
    "noise": {"color": STRONG["noise"], "linewidth": 1.4, "linestyle": (0, (4, 2))},
    "im3": {"color": STRONG["linearity"], "linewidth": 1.7, "linestyle": (0, (1, 1.4))},
}


def fills(marks: Sequence[Mark]) -> dict[str, str]:
    """The tint of each dominant stage. One that dominates in several ways takes that of linearity, then of noise."""
    ranked = sorted(marks, key=lambda mark: ("compression", "noise", "linearity").index(mark.kind))
    return {mark.stage: TINT[mark.kind] for mark in ranked}
