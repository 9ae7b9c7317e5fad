"""A million-point trace, against NumPy merely reading the same file."""

import tempfile
from pathlib import Path

import numpy as np
from timing import Ratio, side_by_side

import rfcascade as rf

POINTS = 1_000_000


def measure():
    offsets = np.linspace(-5e5, 5e5, POINTS)
    power = 1e-9 * np.random.default_rng(1).exponential(size=POINTS)
    for offset, milliwatts in ((-1.5e5, 1e-6), (-5e4, 1), (5e4, 1), (1.5e5, 1e-6)):
        power += milliwatts * 0.5 ** (((offsets - offset) / 500) ** 2)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "trace.csv")
        np.savetxt(path, np.column_stack([1e9 + offsets, 10 * np.log10(power)]), fmt="%.3f", delimiter=",")
        assert abs(rf.twotone(path).oip3_dbm - 30) < 0.1
        ours, bare = side_by_side(lambda: rf.twotone(path), lambda: np.loadtxt(path, delimiter=","), rounds=3)
    yield Ratio("million-point trace over numpy.loadtxt", ours / bare, at_most=15, detail=f"{ours:.2f} s")
