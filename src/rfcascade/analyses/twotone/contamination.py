"""What lifts IM3 at the low end of a sweep: the analyser's floor is level, and the generators' own IM3 rises 1:1."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rfcascade.analyses.twotone import slopes
from rfcascade.analyses.twotone.options import known
from rfcascade.analyses.twotone.slopes import Floats
from rfcascade.physics.twotone import reading_dbm

_MOST_POINTS = 60
#: The generators' product adds to the device's in quadrature, in phase, or against it.
_COSINES = (0.0, 1.0, -1.0)
_GRID = np.linspace(-1, 1, 7)
_ZOOMS = 10
#: A cause further than this below every reading cannot be told from curvature.
_VISIBLE_DB = 15.0


class Contamination(NamedTuple):
    """A model of the readings. What is absent is infinitely far down."""

    #: The device's own product is three times the input plus this.
    offset_db: float
    floor_dbm: float = -math.inf
    generator_dbc: float = math.inf
    cosine: float = 0.0

    def readings_dbm(self, input_dbm: Floats, tone_dbm: Floats) -> Floats:
        device_dbm = 3 * input_dbm + self.offset_db
        return np.asarray(reading_dbm(device_dbm, self.floor_dbm, tone_dbm - self.generator_dbc, self.cosine))


def explain(
    input_dbm: Floats, tone_dbm: Floats, im3_dbm: Floats, offset_db: float, floor_dbm: float, generator_dbc: float
) -> Contamination:
    """The simplest model that fits. The floor and the generators' IM3 are sought unless they are given."""
    # Readings of the floor, at the low end, scatter more than the rest.
    half = len(input_dbm) // 2
    noise_db = max(slopes.scatter(input_dbm, im3_dbm), slopes.scatter(input_dbm[:half], im3_dbm[:half]))
    x, tone, im3 = (values[slopes.thinned(len(values), _MOST_POINTS)] for values in (input_dbm, tone_dbm, im3_dbm))
    deepest_dbc = float(np.max(tone - im3))
    # Each is the middle and the half-width of a search.
    floors = [(floor_dbm, 0.0)] if known(floor_dbm) else [(-math.inf, 0.0), (float(im3[0]) - 6, 12.0)]
    generators = [(generator_dbc, 0.0)] if known(generator_dbc) else [(math.inf, 0.0), (deepest_dbc + 3, 18.0)]
    best, least = Contamination(offset_db), math.inf
    for generator in generators:
        for floor in floors:
            cosines = _COSINES if math.isfinite(generator[0]) else _COSINES[:1]
            misfit, model = min(_search(x, tone, im3, [(offset_db, 3.0), floor, generator], c) for c in cosines)
            fits = np.median(abs(model.readings_dbm(x, tone) - im3)) <= 0.15 + noise_db
            # A floor that removes nearly all of the error is real, however noisy it is.
            fits |= not generator[1] and misfit < 0.2 * least
            shows = (not floor[1] or im3.min() - model.floor_dbm < _VISIBLE_DB) and (
                not generator[1] or model.generator_dbc - deepest_dbc < _VISIBLE_DB
            )
            # A further cause must earn its place, or it would be fitted to the noise.
            if math.isinf(least) or (fits and shows and misfit < 0.7 * least - 0.02):
                best, least = model, misfit
    return best


def _search(
    x: Floats, tone: Floats, im3: Floats, ranges: list[tuple[float, float]], cosine: float
) -> tuple[float, Contamination]:
    """The model of least mean error, on a grid that closes in on it. Notches and outliers defeat a gradient."""
    for _ in range(_ZOOMS):
        axes = [middle + half * _GRID if half else np.array([middle]) for middle, half in ranges]
        offset, floor, generator = (grid[..., None] for grid in np.ix_(*axes))
        errors = np.minimum(abs(reading_dbm(3 * x + offset, floor, tone - generator, cosine) - im3), 20).mean(axis=-1)
        at = np.unravel_index(errors.argmin(), errors.shape)
        ranges = [(float(axis[i]), half * 0.55) for axis, i, (_, half) in zip(axes, at, ranges, strict=True)]
    return float(errors.min()), Contamination(ranges[0][0], ranges[1][0], ranges[2][0], cosine)
