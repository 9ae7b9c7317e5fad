"""The units in which a run of numbers is shown: GHz rather than Hz, and °C rather than K."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from rfcascade import units
from rfcascade.physics.decibels import Array


class Scale(NamedTuple):
    symbol: str
    divisor: float = 1.0
    zero: float = 0.0

    def __call__(self, values: Array) -> Array:
        """Values in the base unit, as they are shown."""
        return (values - self.zero) / self.divisor

    def titled(self, label: str) -> str:
        return f"{label} ({self.symbol})" if self.symbol else label

    def text(self, value: float) -> str:
        shown = self(value)
        digits = 9 if self.symbol.endswith("Hz") else 4 if abs(shown) < 9999 else len(f"{abs(shown):.0f}")
        return f"{shown:z.{digits}g} {self.symbol}".rstrip()


def scale_of(values: Array, unit: units.Unit) -> Scale:
    sizes = np.abs(np.asarray(values, dtype=float))
    largest = float(np.max(sizes, where=np.isfinite(sizes), initial=0))
    if unit is units.AMBIENT and units.show_ambient(float(np.min(values))).endswith("°C"):
        return Scale("°C", zero=units.ZERO_CELSIUS_K)
    divisor, symbol = units.scale_for(largest, unit.symbol)
    return Scale(symbol, divisor)
