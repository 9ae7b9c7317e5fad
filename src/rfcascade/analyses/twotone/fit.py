"""One sideband of a power sweep: which points follow the 1:1 and 3:1 lines, and where those lines meet.

The longest stretch with about the right slopes is only a start. The gain there places P1dB, the readings up to its top
show the floor and the generators' IM3, and the points clear of all three are the ones fitted.
"""

from __future__ import annotations

import math
from math import nan
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rfcascade.analyses.twotone import slopes
from rfcascade.analyses.twotone.contamination import Contamination, explain
from rfcascade.analyses.twotone.options import Options, first_known, known
from rfcascade.analyses.twotone.slopes import Floats, Mask
from rfcascade.analyses.twotone.trust import CLEARANCE_DB
from rfcascade.physics import linearity
from rfcascade.physics import twotone as physics

#: Why a point is left out, by its code; 0 is a point that is used.
REASONS = (None, "analyser floor", "generator IM3", "compression", "off the 3:1 line", "no reading")
USED, FLOOR, GENERATOR, COMPRESSION, OFF_LINE, MISSING = range(len(REASONS))

LEAST_POINTS = 3
#: How far above the floor will do when too few points have the full clearance. It costs at most 0.63 dB.
_LEAST_CLEARANCE_DB = 6.0
_FUNDAMENTAL_TOLERANCE, IM3_TOLERANCE = 0.1, 0.3
#: A range of inputs narrower than this must account for the points around it, or it may be chance.
_CONVINCING_SPAN_DB = 6.0
_LEAST_RISE_DB = 4.5
_MOST_SEARCHED = 300
_SHORT_SWEEP, _MOST_SHORT_NOISE_DB = 9, 1.5

Codes = NDArray[np.int_]


class Side(NamedTuple):
    """The readings of one sideband, by rising input. All are finite."""

    input_dbm: Floats
    tone_dbm: Floats
    other_dbm: Floats
    im3_dbm: Floats

    @property
    def gain_db(self) -> Floats:
        return (self.tone_dbm + self.other_dbm) / 2 - self.input_dbm


class Fit(NamedTuple):
    reasons: Codes
    gain_db: float
    ip1db_dbm: float
    fundamental_slope: float
    im3_slope: float
    #: NaN where there is no 3:1 range.
    oip3_dbm: float = nan
    errors_db: tuple[float, ...] = ()
    floor_dbm: float = nan
    generator_dbc: float = nan
    #: How far the lowest point used is above the floor.
    clearance_db: float = math.inf


def fit(side: Side, options: Options) -> Fit:
    x, im3 = side.input_dbm, side.im3_dbm
    noise_db = _noise_db(x, im3)
    start = _first_guess(side, noise_db)
    if start.any():
        gain_db = float(np.median(side.gain_db[start]))
        linear = ~_compressed(side, gain_db, start, options)
        if (start & linear).any():
            start &= linear
            below = x <= x[start][-1]
            offset_db = float(np.median((im3 - 3 * x)[start]))
            given = options.analyzer_floor, options.generator_dbc
            model = explain(x[below], side.tone_dbm[below], im3[below], offset_db, *given)
            for clearance_db in (CLEARANCE_DB, _LEAST_CLEARANCE_DB):
                reasons = _reasons(side, model, start, linear, noise_db, clearance_db)
                if _has_another_slope(side, model, linear & (reasons != FLOOR), noise_db):
                    break
                if _convincing(side, model, reasons, start, noise_db):
                    return _fitted(side, model, reasons, noise_db)
    return _without_range(side, options)


def _noise_db(x: Floats, im3_dbm: Floats) -> float:
    """The scatter of the upper half, since readings of the floor are noisier than those of a product."""
    if len(x) >= _SHORT_SWEEP:
        return slopes.scatter(x[len(x) // 2 :], im3_dbm[len(x) // 2 :])
    # So few points show their scatter only about a line, and then only if all of them follow it.
    line = slopes.slope(x, im3_dbm)
    return line.rms if abs(line.value - 3) <= IM3_TOLERANCE and line.rms <= _MOST_SHORT_NOISE_DB else 0.0


def _has_another_slope(side: Side, model: Contamination, judged: Mask, noise_db: float) -> bool:
    """Whether one straight line, clearly not 3:1, explains the readings. The generators' IM3 can mimic part of one."""
    x, im3 = side.input_dbm[judged], side.im3_dbm[judged]
    line = slopes.slope(x, im3)
    if not abs(line.value - 3) > IM3_TOLERANCE + line.error:
        return False
    model_rms = math.sqrt(np.mean((im3 - model.readings_dbm(x, side.tone_dbm[judged])) ** 2))
    return line.rms <= min(1.2 * model_rms, 0.1 + 2 * max(noise_db, slopes.scatter(x, im3)))


def _first_guess(side: Side, noise_db: float) -> Mask:
    pick = slopes.thinned(len(side.input_dbm), _MOST_SEARCHED)
    x, gain, im3 = side.input_dbm[pick], side.gain_db[pick], side.im3_dbm[pick]
    stretches = slopes.level_stretches(x, im3 - 3 * x, 0.5, 0.4 + 1.2 * noise_db)
    stretches &= slopes.level_stretches(x, gain, _FUNDAMENTAL_TOLERANCE, 0.15 + 1.2 * slopes.scatter(x, gain))
    inside = x[slopes.longest(x, stretches)]
    first, last = inside.min(initial=math.inf), inside.max(initial=-math.inf)
    return np.asarray((side.input_dbm >= first) & (side.input_dbm <= last))


def _ip1db_dbm(side: Side, gain_db: float, linear: Mask) -> float:
    """The input at which the gain falls 1 dB for good, above the linear points; NaN if the sweep ends before it."""
    x, lost = side.input_dbm, gain_db - side.gain_db
    last = int(np.flatnonzero(lost < 1).max(initial=-1))
    if last == len(x) - 1 or last < linear.argmax():
        return nan
    return float(np.interp(1, lost[last : last + 2], x[last : last + 2]))


def _compressed(side: Side, gain_db: float, linear: Mask, options: Options) -> Mask:
    given_dbm = first_known(options.ip1db, options.op1db - linearity.p1db_gain_db(gain_db))
    ip1db_dbm = float(np.fmin(given_dbm, _ip1db_dbm(side, gain_db, linear)))
    if known(ip1db_dbm):
        return np.asarray(side.input_dbm > ip1db_dbm - CLEARANCE_DB + 1e-9)
    # The sweep stops short of P1dB, so go by the gain that a soft limiter has lost at that clearance.
    most_db = linearity.compression_db(-CLEARANCE_DB, 0.0) + 3 * slopes.scatter(side.input_dbm, side.gain_db)
    return np.logical_and.accumulate((gain_db - side.gain_db > most_db)[::-1])[::-1]


def _margins_db(side: Side, model: Contamination) -> tuple[Floats, Floats]:
    """How far each reading is above the floor, and the device's product above the generators'."""
    own_dbm = 3 * side.input_dbm + model.offset_db
    reading_dbm = np.minimum(side.im3_dbm, model.readings_dbm(side.input_dbm, side.tone_dbm))
    return reading_dbm - model.floor_dbm, np.minimum(own_dbm, side.im3_dbm) - (side.tone_dbm - model.generator_dbc)


def _reasons(
    side: Side, model: Contamination, start: Mask, linear: Mask, noise_db: float, clearance_db: float
) -> Codes:
    x = side.input_dbm
    excess_db = side.im3_dbm - model.readings_dbm(x, side.tone_dbm)
    gain_off_db = abs(side.gain_db - np.median(side.gain_db[start]))
    off = (abs(excess_db) > 1 + 3 * noise_db) | (gain_off_db > 0.5 + 3 * slopes.scatter(x, side.gain_db))
    # One stray point is an outlier. Two in a row end the range, even if the curve crosses the line again later.
    above = np.logical_or.accumulate(off & np.append(off[1:], True) & (x > x[start][-1]))
    below = np.logical_or.accumulate((off & np.append(True, off[:-1]) & (x < x[start][0]))[::-1])[::-1]
    over_floor_db, over_generator_db = _margins_db(side, model)
    floor_leads = model.floor_dbm > side.tone_dbm - model.generator_dbc
    causes = {
        FLOOR: (over_floor_db < clearance_db) & (floor_leads | (over_generator_db >= CLEARANCE_DB)),
        GENERATOR: over_generator_db < CLEARANCE_DB,
        # A converter clips, and IM3 leaps, before its gain has fallen at all.
        COMPRESSION: above & (excess_db > 0),
        OFF_LINE: off | above | below,
    }
    return np.where(linear, np.select(list(causes.values()), list(causes), USED), COMPRESSION)


def _convincing(side: Side, model: Contamination, reasons: Codes, start: Mask, noise_db: float) -> bool:
    used = reasons == USED
    x, tone = side.input_dbm[used], side.tone_dbm[used]
    if len(np.unique(x)) < LEAST_POINTS or 3 * np.ptp(x) < max(_LEAST_RISE_DB, 8 * noise_db):
        return False
    uncompressed = side.gain_db > np.median(side.gain_db[used]) - 0.1
    unexplained = (reasons == OFF_LINE) | ((reasons == COMPRESSION) & uncompressed & _leaves_line(side, model))
    if np.ptp(x) < _CONVINCING_SPAN_DB and unexplained.sum() > used.sum():
        return False
    # A straight line of another slope stays near the 3:1 line for a while, but not to both ends of its stretch.
    if unexplained[start].sum() > max(1, 0.15 * start.sum()):
        return False
    first, third = slopes.slope(x, tone), slopes.slope(x, side.im3_dbm[used])
    expected = slopes.slope(x, model.readings_dbm(x, tone)).value
    room = IM3_TOLERANCE + min(third.error, 0.1)
    return (
        abs(first.value - 1) <= _FUNDAMENTAL_TOLERANCE + min(first.error, 0.1)
        and min(expected, 3) - room <= third.value <= max(expected, 3) + room
    )


def _leaves_line(side: Side, model: Contamination) -> Mask:
    return np.asarray(abs(side.im3_dbm - model.readings_dbm(side.input_dbm, side.tone_dbm)) > 1)


def _fitted(side: Side, model: Contamination, reasons: Codes, noise_db: float) -> Fit:
    used = reasons == USED
    kept = Side(*(values[used] for values in side))
    over_floor_db, over_generator_db = _margins_db(kept, model)
    biases = physics.floor_uncertainty_db(over_floor_db), physics.generator_uncertainty_db(over_generator_db)
    # With the slopes held at 1 and 3 the fit is a mean of the points' own intercepts; the cleanest count most.
    weights = 1 / (0.1**2 + (noise_db / 2) ** 2 + biases[0] ** 2 + biases[1] ** 2)
    weights /= weights.sum()
    each_dbm = physics.intercept_dbm(kept.tone_dbm, kept.im3_dbm, kept.other_dbm)
    oip3_dbm = float(weights @ each_dbm)
    variance = weights @ (each_dbm - oip3_dbm) ** 2 / (len(weights) - 1)
    # A slope that is not quite 3 makes the answer depend on where in the range it is read.
    drift_db = abs(slopes.slope(kept.input_dbm, each_dbm).value) * np.ptp(kept.input_dbm) / 2
    gain_db = float(kept.gain_db.mean())
    return Fit(
        reasons,
        gain_db,
        _ip1db_dbm(side, gain_db, used),
        slopes.slope(kept.input_dbm, kept.tone_dbm).value,
        slopes.slope(kept.input_dbm, kept.im3_dbm).value,
        oip3_dbm,
        (2 * math.sqrt(variance), float(drift_db), *(float(weights @ bias) for bias in biases)),
        model.floor_dbm if math.isfinite(model.floor_dbm) else nan,
        model.generator_dbc if math.isfinite(model.generator_dbc) else nan,
        float(over_floor_db.min()),
    )


def _without_range(side: Side, options: Options) -> Fit:
    """What can still be said: the gain, P1dB, the slopes that there are, and the likely cause."""
    x, im3 = side.input_dbm, side.im3_dbm
    low = np.arange(len(x)) < max(LEAST_POINTS, len(x) // 3)
    is_linear = abs(slopes.slope(x[low], side.tone_dbm[low]).value - 1) <= _FUNDAMENTAL_TOLERANCE
    gain_db = float(np.median(side.gain_db[low])) if is_linear else nan
    compressed = _compressed(side, gain_db, low, options)
    judged = ~compressed if (~compressed).sum() >= LEAST_POINTS else np.ones_like(compressed)
    rise = slopes.slope(x[judged], im3[judged]).value
    causes = {
        COMPRESSION: compressed,
        FLOOR: (im3 < options.analyzer_floor + CLEARANCE_DB) | (rise < 0.5),
        GENERATOR: (side.tone_dbm - im3 > options.generator_dbc - CLEARANCE_DB) | (abs(rise - 1) < 0.2),
    }
    reasons = np.select(list(causes.values()), list(causes), OFF_LINE)
    first = slopes.slope(x[judged], side.tone_dbm[judged]).value
    return Fit(reasons, gain_db, _ip1db_dbm(side, gain_db, low), first, rise)
