"""How far a reading can be trusted, and what its linearity is called. Every threshold of that judgement is here."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from rfcascade.analyses.twotone.options import Options, Pair, known
from rfcascade.analyses.twotone.result import Basis, TwoToneResult
from rfcascade.errors import Notice, Place
from rfcascade.physics import twotone as physics

SIDES = ("low", "high")
#: A sound reading is this far above the floor and the generators' IM3, and this far below compression.
CLEARANCE_DB = 10.0
#: Closer to the floor than this, a reading is more noise than product.
LOST_DB = 3.0
#: The least C/IM3, in dBc, of each verdict but the last.
VERDICTS = ((60.0, "excellent"), (45.0, "good"), (30.0, "fair"), (-math.inf, "poor"))
_ASYMMETRY_DB = 0.5
_OVERDRIVEN_DBC = 20.0
_NEGLIGIBLE_DB = 0.05
_ROUNDING_DB = 1e-9


class Measured(NamedTuple):
    """An intercept from the bench, with what speaks against it."""

    sides_dbm: Pair
    oip3_dbm: float
    basis: Basis | None
    im3_dbm: Pair
    im3_dbc: float
    #: Independent contributions to the intercept's uncertainty.
    errors_db: tuple[float, ...] = ()
    lost: tuple[bool, bool] = (False, False)
    warnings: tuple[Notice, ...] = ()


def verdict(im3_dbc: float) -> str | None:
    return next((word for least, word in VERDICTS if im3_dbc >= least - _ROUNDING_DB), None)


def measure(
    tones_dbm: Pair, im3_dbm: Pair, floors_dbm: Pair, generator_dbc: float, place: Place, lost_db: float = LOST_DB
) -> Measured:
    """The intercept from one reading of the tones and the products. One product may be unknown."""
    margins = [im3 - floor for im3, floor in zip(im3_dbm, floors_dbm, strict=True)]
    lost = (margins[0] < lost_db, margins[1] < lost_db)
    low, high = (floors_dbm[side] if margins[side] < 0 else im3_dbm[side] for side in (0, 1))
    sides = (
        physics.intercept_dbm(tones_dbm[0], low, tones_dbm[1]),
        physics.intercept_dbm(tones_dbm[1], high, tones_dbm[0]),
    )
    read = [side for side in (0, 1) if known(sides[side])]
    # A bound on one side says nothing against a measurement on the other.
    worst = min([side for side in read if not lost[side]] or read, key=sides.__getitem__)
    dbc = tones_dbm[worst] - (low, high)[worst]
    warnings = [*_floor_warnings(margins, lost, sides, place), *_generator_warning(generator_dbc - dbc, place)]
    if not any(lost):
        warnings += asymmetry(sides, place)
    floor_db = physics.floor_uncertainty_db(margins[worst])
    # On its own, a distant floor would pass for a tiny uncertainty where the real one is unknown.
    errors = (
        floor_db if floor_db > _NEGLIGIBLE_DB else math.nan,
        physics.generator_uncertainty_db(generator_dbc - dbc),
    )
    basis: Basis = "lower bound" if lost[worst] else "measured"
    return Measured(sides, sides[worst], basis, (low, high), dbc, tuple(map(float, errors)), lost, tuple(warnings))


def _floor_warnings(margins: list[float], lost: tuple[bool, bool], sides: Pair, place: Place) -> Iterator[Notice]:
    remedy = "narrow the resolution bandwidth, lower the attenuation or raise the tones"
    alike = margins[0] == margins[1] and sides[0] == sides[1]
    for side in (0,) if alike else (0, 1):
        product = "IM3" if alike else f"the {SIDES[side]} IM3 product"
        if lost[side]:
            yield place.warning(
                "lost-in-floor",
                f"{product} is lost in the floor, so it gives only a lower bound, "
                f"OIP3 ≥ {sides[side]:.2f} dBm; {remedy}",
            )
        elif margins[side] < CLEARANCE_DB - _ROUNDING_DB:
            yield place.warning(
                "near-floor",
                f"{product} is only {margins[side]:.1f} dB above the floor, "
                f"and {CLEARANCE_DB:g} dB are needed to trust it; {remedy}",
            )


def _generator_warning(margin_db: float, place: Place) -> Iterator[Notice]:
    if margin_db < CLEARANCE_DB - _ROUNDING_DB:
        where = f"only {margin_db:.1f} dB below" if margin_db > 0 else "at or above"
        yield place.warning(
            "generator-im3",
            f"the generators' own IM3 is {where} the reading, so the intercept may be theirs and not the device's; "
            "put isolators or pads between the generators and the combiner",
        )


def asymmetry(sides_dbm: Pair, place: Place) -> Iterator[Notice]:
    if (apart := abs(sides_dbm[0] - sides_dbm[1])) > _ASYMMETRY_DB + _ROUNDING_DB:
        yield place.warning(
            "sideband-asymmetry",
            f"the two sidebands give intercepts {apart:.2f} dB apart, and the lower is the result; unless noise or a "
            "spur lifts one, that is a sign of memory effects (bias network or heating), so try other tone spacings",
        )


def drive_warnings(result: TwoToneResult, options: Options, place: Place) -> Iterator[Notice]:
    """Where a level is too high for the 3:1 rule that the figures rest on."""
    if result.basis is None:
        return
    over_db = max(result.fundamental_low_dbm, result.fundamental_high_dbm) - result.op1db_dbm
    present_db = over_db - 1 if known(over_db) else result.input_dbm - result.ip1db_dbm
    levels = (
        # A sweep's own points were chosen by this rule already.
        ("the drive", -math.inf if result.points else present_db, result.im3_dbc),
        ("the target", options.target - result.op1db_dbm - 1, result.target_im3_dbc),
        ("the highest output", result.max_output_dbm - result.op1db_dbm - 1, options.want_dbc),
    )
    for what, above_p1db_db, dbc in levels:
        if above_p1db_db > _ROUNDING_DB - CLEARANCE_DB:
            where = "at or beyond" if above_p1db_db >= 0 else f"only {-above_p1db_db:.1f} dB below"
            cause = f"is {where} the 1 dB compression point"
        elif dbc < _OVERDRIVEN_DBC and not known(above_p1db_db):
            cause = f"leaves a C/IM3 of only {dbc:.1f} dBc, and most devices compress before that"
        else:
            continue
        yield place.warning("near-compression", f"{what} {cause}; IM3 does not keep to 3 dB per dB there")
