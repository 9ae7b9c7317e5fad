"""A power sweep's result: each sideband fitted, the lower intercept chosen, and the reasons for doubt."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from math import nan

import numpy as np

from rfcascade.analyses.twotone import fit, trust
from rfcascade.analyses.twotone.calculator import calculate
from rfcascade.analyses.twotone.fit import Fit, Side
from rfcascade.analyses.twotone.options import UNKNOWN, Options, first_known, known
from rfcascade.analyses.twotone.result import Point, TwoToneResult
from rfcascade.errors import Notice, Place
from rfcascade.io.measurements import Sweep
from rfcascade.physics.linearity import p1db_gain_db
from rfcascade.units import fixed

_DOUBTFUL_DB = 1.0
_REMEDIES = {
    fit.FLOOR: "IM3 is at or near the analyser's floor, so narrow the resolution bandwidth or raise the tones",
    fit.GENERATOR: "the IM3 looks like the generators' own, so isolate them from each other",
    fit.COMPRESSION: "the device is too near compression, so sweep lower levels",
    fit.OFF_LINE: "sweep a wider range in finer steps; some devices have no such range, and no single IP3",
}


def analyse(sweep: Sweep, options: Options) -> TwoToneResult:
    place = sweep.place
    options = options._replace(analyzer_floor=first_known(options.analyzer_floor, sweep.floor_dbm))
    low = _fit_side(sweep, 0, options)
    fits = low, _fit_side(sweep, 1, options) if sweep.two_sided else low
    if not any(fits):
        raise place.error(f"a power sweep needs at least {fit.LEAST_POINTS} rows with an input, a fundamental and IM3")
    sides = (fits[0].oip3_dbm if fits[0] else nan, fits[1].oip3_dbm if fits[1] else nan)
    best = min(filter(None, fits), key=lambda each: first_known(each.oip3_dbm, np.inf))
    options = options._replace(analyzer_floor=first_known(options.analyzer_floor, best.floor_dbm))
    if known(best.oip3_dbm):
        result = _at_highest_point(sweep, best, sides, options)
    else:
        nothing = trust.Measured(UNKNOWN, nan, None, UNKNOWN, nan, warnings=(_no_range(best, place),))
        result = calculate(options._replace(gain=first_known(options.gain, best.gain_db)), place, nothing)
        result = replace(result, verdict="unreliable")
    if known(best.ip1db_dbm):
        result = replace(result, ip1db_dbm=best.ip1db_dbm, op1db_dbm=best.ip1db_dbm + p1db_gain_db(best.gain_db))
    rows = zip(sweep.input_dbm.tolist(), best.reasons.tolist(), strict=True)
    result = replace(
        result,
        generator_dbc=first_known(options.generator_dbc, best.generator_dbc),
        fundamental_slope=best.fundamental_slope,
        im3_slope=best.im3_slope,
        points=tuple(Point(level, code == fit.USED, fit.REASONS[code]) for level, code in rows),
        _evidence=result._evidence._replace(sweep=sweep),
    )
    # Judged afresh, now that the sweep's own P1dB is known.
    kept = (warning for warning in result.warnings if warning.code != "near-compression")
    return replace(
        result, warnings=(*kept, *_unlike_passes(sweep, best), *trust.drive_warnings(result, options, place))
    )


def _fit_side(sweep: Sweep, side: int, options: Options) -> Fit | None:
    """The fit of one sideband, with its reasons in the order of the file. None if it has too few readings."""
    columns = np.array([sweep.input_dbm, sweep.tones_dbm[side], sweep.tones_dbm[1 - side], sweep.im3_dbm[side]])
    order = np.argsort(sweep.input_dbm, kind="stable")
    order = order[np.isfinite(columns.sum(axis=0))[order]]
    if len(order) < fit.LEAST_POINTS:
        return None
    found = fit.fit(Side(*columns[:, order]), options)
    reasons = np.full(len(sweep.input_dbm), fit.MISSING)
    reasons[order] = found.reasons
    return found._replace(reasons=reasons)


def _at_highest_point(sweep: Sweep, best: Fit, sides: tuple[float, float], options: Options) -> TwoToneResult:
    """The result, with the levels of the highest point used as the present ones."""
    top = int(np.where(best.reasons == fit.USED, sweep.input_dbm, -np.inf).argmax())
    tones, im3 = ((float(pair[0, top]), float(pair[1, top])) for pair in (sweep.tones_dbm, sweep.im3_dbm))
    dbc = float(np.fmin(tones[0] - im3[0], tones[1] - im3[1]))
    doubts = tuple(_doubts(best, sides, sweep.place))
    measured = trust.Measured(sides, best.oip3_dbm, "measured", im3, dbc, best.errors_db, warnings=doubts)
    # The gain is the whole range's, so the calculator is shown the input that this gain implies.
    implied = (tones[0] - best.gain_db, tones[1] - best.gain_db)
    result = calculate(options._replace(fundamental=tones, input=implied), sweep.place, measured)
    return replace(result, input_dbm=float(sweep.input_dbm[top]))


def _doubts(best: Fit, sides: tuple[float, float], place: Place) -> Iterator[Notice]:
    for name, oip3_dbm in zip(trust.SIDES, sides, strict=True):
        if not known(oip3_dbm):
            yield place.warning("one-sideband", f"the {name} sideband has no 3:1 range, so only the other one counts")
    yield from trust.asymmetry(sides, place)
    if best.clearance_db < trust.CLEARANCE_DB:
        yield place.warning(
            "near-floor",
            f"too few points are {trust.CLEARANCE_DB:g} dB above the floor, so the fit goes down to "
            f"{best.clearance_db:.1f} dB; narrow the resolution bandwidth, or take finer steps",
        )
    used, strays = (int(np.count_nonzero(best.reasons == code)) for code in (fit.USED, fit.OFF_LINE))
    error_db = float(np.linalg.norm(best.errors_db))
    if strays >= max(fit.LEAST_POINTS, used / 3):
        yield place.warning(
            "uncertain-fit",
            f"{strays} points leave the 3:1 line for no known cause, so the intercept describes only the {used} used",
        )
    elif error_db > _DOUBTFUL_DB or abs(best.im3_slope - 3) > fit.IM3_TOLERANCE:
        yield place.warning(
            "uncertain-fit",
            f"IM3 rises {best.im3_slope:.2f} dB per dB where it was fitted, which leaves the intercept uncertain by "
            f"{error_db:.1f} dB or more; average the readings, and widen the valid range",
        )


def _unlike_passes(sweep: Sweep, best: Fit) -> Iterator[Notice]:
    """Repeated levels are fitted together, which is right for repeats and wrong for a second temperature or bias."""
    clear = np.isin(best.reasons, (fit.USED, fit.OFF_LINE))
    levels, im3 = sweep.input_dbm[clear], np.fmax(*sweep.im3_dbm)[clear]
    _, first, counts = np.unique(levels, return_index=True, return_counts=True)
    _, from_end = np.unique(levels[::-1], return_index=True)
    changes_db = (im3[::-1][from_end] - im3[first])[counts > 1]
    if len(changes_db) >= fit.LEAST_POINTS and (apart_db := abs(float(np.median(changes_db)))) > _DOUBTFUL_DB:
        yield sweep.place.warning(
            "several-sweeps",
            f"the input levels repeat with IM3 {apart_db:.1f} dB apart, and all were fitted as one sweep; "
            "give each sweep a file of its own, and name them all",
        )


def _no_range(best: Fit, place: Place) -> Notice:
    counts = Counter(code for code in best.reasons.tolist() if code in _REMEDIES)
    cause = max(counts, key=lambda code: (code != fit.COMPRESSION and counts[code] >= fit.LEAST_POINTS, counts[code]))
    in_dbc = ". If the IM3 column is in dBc, say so in its title" if abs(best.im3_slope - 2) < fit.IM3_TOLERANCE else ""
    return place.warning(
        "no-third-order-range",
        f"NO INTERCEPT: the sweep has no valid 3:1 range. The slopes are {fixed(best.fundamental_slope)} for the "
        f"fundamental and {fixed(best.im3_slope)} for IM3, where 1 and 3 are needed; {_REMEDIES[cause]}{in_dbc}",
    )
