"""A spectrum trace's result: the two tones, the products where those tones put them, and the floor beside each."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from math import nan
from typing import NamedTuple

import numpy as np

from rfcascade.analyses.twotone import trust
from rfcascade.analyses.twotone.calculator import calculate
from rfcascade.analyses.twotone.options import Options, first_known, known
from rfcascade.analyses.twotone.result import TwoToneResult
from rfcascade.analyses.twotone.slopes import Floats
from rfcascade.errors import Notice
from rfcascade.io.measurements import Trace
from rfcascade.physics import from_db, to_db
from rfcascade.physics.twotone import product_frequencies_hz
from rfcascade.units import show

#: A line stands this far above the valley between it and any stronger one.
_PROMINENCE_DB = 6.0
#: A tone is this far above the floor, and at most this far below the other tone.
_LEAST_TONE_DB, _MOST_IMBALANCE_DB = 15.0, 30.5
#: Another signal this close to the weaker tone may have been meant as a tone.
_RIVAL_DB = 10.0
_MOST_LINES = 8
_POINTS_PER_LINE = 30
_MOST_NOISE_PEAK_DB = 12.0


class _Line(NamedTuple):
    hz: float
    dbm: float
    #: Its width 3 dB down, which is the resolution bandwidth; at least one step of the trace.
    width_hz: float


class _Product(NamedTuple):
    #: Both NaN outside the trace.
    dbm: float = nan
    floor_dbm: float = nan


class _Reading(NamedTuple):
    tones: tuple[_Line, _Line]
    products: tuple[_Product, _Product]
    #: How far noise alone may rise above the floor where a product is sought.
    noise_peak_db: float

    @property
    def found(self) -> int:
        return sum(product.dbm - product.floor_dbm >= self.noise_peak_db for product in self.products)

    @property
    def plausible(self) -> bool:
        """Whether the products are weaker than their tones, as real ones are."""
        pairs = zip(self.tones, self.products, strict=True)
        return not any(product.dbm > tone.dbm - _PROMINENCE_DB for tone, product in pairs)


def analyse(trace: Trace, options: Options) -> TwoToneResult:
    trace = _in_hertz(trace, options)
    hz, dbm = _smoothed(trace.frequency, trace.level_dbm)
    # The plain median would lie on the tones' skirts when the resolution bandwidth is wide.
    floor_dbm = float(np.median(dbm[dbm <= np.percentile(dbm, 15) + _LEAST_TONE_DB]))
    lines = _lines(hz, dbm, floor_dbm + _LEAST_TONE_DB)
    reading = _choose(trace, hz, dbm, lines, options)
    (low, high), (below, above) = reading.tones, reading.products
    floors = tuple(np.fmax([below.floor_dbm, above.floor_dbm], options.analyzer_floor).tolist())
    tones, im3 = (low.dbm, high.dbm), (below.dbm, above.dbm)
    measured = trust.measure(tones, im3, floors, options.generator_dbc, trace.place, reading.noise_peak_db)
    # No more digits than the trace's step can back.
    digits = 1 - math.floor(math.log10(_step_hz(hz)) + 0.5)
    low_hz, high_hz = (round(tone.hz, digits) if trace.in_hertz and low.hz > 0 else nan for tone in (low, high))
    found = options._replace(
        fundamental=tones,
        frequency=(low_hz + high_hz) / 2,
        spacing=high_hz - low_hz,
        analyzer_floor=first_known(options.analyzer_floor, floor_dbm),
    )
    result = calculate(found, trace.place, measured)
    marks = (_products_hz(low, high)[0], low.hz, high.hz, _products_hz(low, high)[1])
    return replace(
        result,
        warnings=(*result.warnings, *_doubts(trace, reading, lines)),
        _evidence=result._evidence._replace(trace=trace, lines_at=marks),
    )


def _products_hz(low: _Line, high: _Line) -> tuple[float, float]:
    """Where the products lie on the trace's axis, which may be an offset from a carrier and so go below zero."""
    below, above = product_frequencies_hz(low.hz, high.hz)
    return math.copysign(below, 2 * low.hz - high.hz), above


def _in_hertz(trace: Trace, options: Options) -> Trace:
    """A trace with no unit of frequency, given the one that puts `--frequency` inside it."""
    if not trace.in_hertz:
        for factor in (1.0, 1e3, 1e6, 1e9):
            if trace.frequency[0] <= options.frequency / factor <= trace.frequency[-1]:
                return trace._replace(frequency=trace.frequency * factor, in_hertz=True)
    return trace


def _step_hz(hz: Floats) -> float:
    stride = max(1, len(hz) // 1000)
    return max(float(np.median(np.diff(hz[::stride]))) / stride, 1e-12)


def _lobe(dbm: Floats, peak: int, depth_db: float) -> slice:
    """The points around a peak that stay within a depth of it."""
    outside = dbm < dbm[peak] - depth_db
    left, right = outside[peak::-1], outside[peak:]
    return slice(peak - left.argmax() + 1 if left.any() else 0, peak + right.argmax() if right.any() else len(dbm))


def _smoothed(hz: Floats, dbm: Floats) -> tuple[Floats, Floats]:
    """A finely sampled trace averaged in power, far within a line's width, so that no noise spike counts as a level."""
    lobe = _lobe(dbm, int(dbm.argmax()), 12.0)
    size = (lobe.stop - lobe.start) // _POINTS_PER_LINE
    if size < 2:
        return hz, dbm
    count = len(hz) // size * size
    return hz[:count].reshape(-1, size).mean(axis=1), to_db(from_db(dbm[:count]).reshape(-1, size).mean(axis=1))


def _lines(hz: Floats, dbm: Floats, least_dbm: float) -> list[_Line]:
    """The strongest distinct lines, strongest first."""
    lines: list[_Line] = []
    free = dbm >= least_dbm
    step_hz = _step_hz(hz)
    while free.any() and len(lines) < _MOST_LINES:
        peak = int(np.where(free, dbm, -np.inf).argmax())
        if lines and dbm[peak] < lines[0].dbm - 2 * _MOST_IMBALANCE_DB:
            break
        top = _lobe(dbm, peak, 3.0)
        centre_hz = float(np.average(hz[top], weights=from_db(dbm[top] - dbm[peak])))
        lines.append(_Line(centre_hz, float(dbm[peak]), float(np.ptp(hz[top])) + step_hz))
        # Its skirts reach as far as nothing rises clearly out of them.
        for outwards in (slice(peak, None), slice(peak, None, -1)):
            free[outwards] &= dbm[outwards] - np.minimum.accumulate(dbm[outwards]) >= _PROMINENCE_DB
    return lines


def _choose(trace: Trace, hz: Floats, dbm: Floats, lines: list[_Line], options: Options) -> _Reading:
    """The two strongest lines, unless the options or the products show that another two are the tones."""
    if not lines:
        raise trace.place.error(f"no tone stands {_LEAST_TONE_DB:g} dB above the floor; is this a two-tone spectrum?")
    pairs = [
        (low, high)
        for low, high in map(sorted, combinations(lines, 2))
        # A line and its second harmonic are one tone.
        if abs(low.dbm - high.dbm) <= _MOST_IMBALANCE_DB and abs(high.hz - 2 * low.hz) > 2 * low.width_hz
    ]
    stated = trace.in_hertz and (options.has("frequency") or options.has("spacing"))
    if stated:
        matching = [pair for pair in pairs if _as_stated(*pair, options)]
        if pairs and not matching:
            where = " and ".join(_where(trace, line) for line in pairs[0])
            raise trace.place.error(f"the tones, at {where}, contradict --frequency or --spacing; correct or drop them")
        pairs = matching
    readings = [reading for pair in pairs if (reading := _read(hz, dbm, *pair)).plausible]
    # Tones that are not the strongest line must prove themselves with both products.
    readings = [each for each in readings if stated or lines[0] in each.tones or each.found == 2]
    if not readings:
        raise trace.place.error(
            f"found one tone, {lines[0].dbm:.1f} dBm at {_where(trace, lines[0])}, but no second that pairs with it; "
            "a two-tone trace has two, within 30 dB of each other and several resolution bandwidths apart"
        )
    best = max(readings, key=lambda each: (each.found == 2, min(tone.dbm for tone in each.tones)))
    if not any(known(product.dbm) for product in best.products):
        raise trace.place.error("both IM3 products lie outside the trace; use a span of at least four tone spacings")
    return best


def _as_stated(low: _Line, high: _Line, options: Options) -> bool:
    spacing_hz = high.hz - low.hz
    return not (
        abs(spacing_hz - options.spacing) > max(0.05 * spacing_hz, low.width_hz)
        or abs((low.hz + high.hz) / 2 - options.frequency) > spacing_hz / 4
    )


def _read(hz: Floats, dbm: Floats, low: _Line, high: _Line) -> _Reading:
    step_hz = _step_hz(hz)
    width_hz = min(low.width_hz, high.width_hz)
    # Each tone is known to half a step, so its product to one and a half.
    reach_hz = min(max(width_hz / 2, 2.01 * step_hz), (high.hz - low.hz) / 3)
    below, above = (
        _product(hz, dbm, at_hz, tone.hz, reach_hz)
        for at_hz, tone in zip(_products_hz(low, high), (low, high), strict=True)
    )
    return _Reading((low, high), (below, above), _noise_peak_db(dbm, round(2 * reach_hz / step_hz) + 1))


def _product(hz: Floats, dbm: Floats, at_hz: float, tone_hz: float, reach_hz: float) -> _Product:
    def between(near_hz: float, far_hz: float) -> Floats:
        """The levels at these offsets from the product, counted towards its tone."""
        ends = sorted(at_hz + math.copysign(1, tone_hz - at_hz) * offset for offset in (near_hz, far_hz))
        return dbm[np.searchsorted(hz, ends[0]) : np.searchsorted(hz, ends[1], "right")]

    window = between(-reach_hz, reach_hz)
    if not hz[0] <= at_hz <= hz[-1] or not len(window):
        return _Product()
    spacing_hz = abs(tone_hz - at_hz)
    near_hz, far_hz = 3 * reach_hz, min(20 * reach_hz, spacing_hz / 2)
    beside = [part for part in (between(near_hz, far_hz), between(-near_hz, -far_hz)) if len(part)]
    if far_hz > 1.5 * near_hz and beside:
        # From both sides, since the tone's phase noise tilts the floor.
        return _Product(float(window.max()), float(np.mean([np.median(part) for part in beside])))
    # The lines are wide for their spacing, so a product shows only if a valley parts it from its tone's skirt.
    window = between(-reach_hz / 2, reach_hz / 2) if len(window) > 8 else window
    valley_dbm = between(reach_hz / 2, spacing_hz).min(initial=window.max())
    beyond = between(-near_hz, -1.5 * near_hz)
    return _Product(float(window.max()), float(max(valley_dbm, np.median(beyond) if len(beyond) else valley_dbm)))


def _noise_peak_db(dbm: Floats, window: int) -> float:
    """How far the highest of so many points of noise may lie above the floor around them."""
    blocks = len(dbm) // (4 * window)
    if blocks < 8:
        return trust.LOST_DB
    levels = dbm[: blocks * 4 * window].reshape(blocks, 4, window)
    peaks = levels.max(axis=2) - np.median(levels, axis=(1, 2))[:, None]
    usual, high = np.percentile(peaks, [50, 80])
    return float(np.clip(usual + 3.5 * (high - usual), trust.LOST_DB, _MOST_NOISE_PEAK_DB))


def _where(trace: Trace, line: _Line) -> str:
    return show(line.hz, "Hz" if trace.in_hertz else "")


def _doubts(trace: Trace, reading: _Reading, lines: list[_Line]) -> Iterator[Notice]:
    low, high = reading.tones
    for name, product in zip(trust.SIDES, reading.products, strict=True):
        if not known(product.dbm):
            yield trace.place.warning("one-sideband", f"the {name} IM3 product lies outside the trace; widen the span")
    rivals = [line for line in lines if line not in reading.tones and line.dbm > min(low.dbm, high.dbm) - _RIVAL_DB]
    if rivals := [line for line in rivals if min(abs(line.hz - at) for at in _products_hz(low, high)) > line.width_hz]:
        yield trace.place.warning(
            "other-signal",
            f"the tones were taken to be at {_where(trace, low)} and {_where(trace, high)}, but there is also "
            f"{rivals[0].dbm:.1f} dBm at {_where(trace, rivals[0])}; --frequency and --spacing choose the tones",
        )
    if not trace.in_hertz:
        yield trace.place.warning(
            "frequency-unit",
            "the frequencies have no unit and seem too small for hertz, so none is reported; "
            "add a header such as 'Frequency (MHz)', or give --frequency",
        )
