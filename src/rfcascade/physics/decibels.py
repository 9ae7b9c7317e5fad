"""Decibels and power ratios. Both directions keep single-precision arrays single."""

from __future__ import annotations

import math
from typing import Any, TypeAlias

import numpy as np

#: A number or a NumPy array of any shape and precision. NumPy's own types cannot say "whatever broadcasts".
Array: TypeAlias = Any

_NEPERS_PER_DB = math.log(10) / 10


def from_db(db: Array) -> Array:
    """The power ratio for a value in dB, or milliwatts for one in dBm."""
    return np.exp(db * _NEPERS_PER_DB)


def to_db(ratio: Array) -> Array:
    """A power ratio in dB, or milliwatts in dBm. Zero gives minus infinity."""
    if isinstance(ratio, float) and ratio > 0:  # Most calls, and setting NumPy's error state costs more than the log.
        return np.log(ratio) / _NEPERS_PER_DB
    with np.errstate(divide="ignore"):
        return np.log(ratio) / _NEPERS_PER_DB


def power(wave: Array) -> Array:
    """The squared magnitude of a real or complex voltage ratio."""
    return wave.real**2 + wave.imag**2
