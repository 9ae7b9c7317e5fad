"""Timing side by side. Only ratios from one run mean anything on another machine."""

import math
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent


class Ratio(NamedTuple):
    what: str
    value: float
    at_most: float = math.inf
    at_least: float = 0.0
    detail: str = ""

    @property
    def met(self):
        return self.at_least <= self.value <= self.at_most

    def __str__(self):
        target = f"at least {self.at_least:g}" if self.at_least else f"at most {self.at_most:g}"
        return f"{'met   ' if self.met else 'MISSED'} {self.what}: {self.value:.3g} ({target}) {self.detail}".rstrip()


def side_by_side(*calls, rounds=7):
    """The median seconds of each call. They take turns, after one warm-up each, so that drift touches all alike."""
    times = [[] for _ in calls]
    for _ in range(rounds + 1):
        for call, taken in zip(calls, times, strict=True):
            start = time.perf_counter()
            call()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken[1:]) for taken in times]


def python(*args):
    """A call that runs a fresh interpreter."""
    return lambda: subprocess.run([sys.executable, *map(str, args)], check=True, capture_output=True, cwd=ROOT)


def command(*args):
    """A call that runs `rfcascade` cold."""
    return python("-m", "rfcascade", *args)
