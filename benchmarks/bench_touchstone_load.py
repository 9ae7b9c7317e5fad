"""A long Touchstone file loads in a time proportional to its length."""

import io
from functools import partial

import numpy as np
from timing import Ratio, side_by_side

from rfcascade.io.touchstone import parse_touchstone


def export(points, *, wrapped):
    """A file like a network analyser's. The wrapped one also has decimal commas, which take the slower way in."""
    table = np.column_stack([np.linspace(1e6, 20e9, points), np.random.default_rng(0).uniform(-0.5, 0.5, (points, 8))])
    text = io.StringIO()
    np.savetxt(text, table, "%.9e " * 5 + "\n" * wrapped + " %.9e" * 4, header="Hz S RI R 50")
    return text.getvalue().replace(".", "," if wrapped else ".").encode()


def measure():
    for form, wrapped in (("plain", False), ("wrapped, decimal commas", True)):
        loads = [partial(parse_touchstone, export(points, wrapped=wrapped), "long.s2p") for points in (10_000, 100_000)]
        short, long = side_by_side(*loads, rounds=3)
        yield Ratio(
            f"Touchstone load, 100,000 points over 10,000 ({form})",
            long / short,
            at_most=13,
            detail=f"{long:.2f} s and {short:.3f} s",
        )
