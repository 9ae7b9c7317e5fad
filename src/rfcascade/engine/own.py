"""One stage's own figures, as its data sheet would give them at its frequency and temperature."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from rfcascade.engine.evaluation import Evaluation
from rfcascade.physics.decibels import Array
from rfcascade.physics.linearity import p1db_gain_db
from rfcascade.physics.noise import noise_figure_db


class Own(NamedTuple):
    gain_db: Array
    nf_db: Array
    noise_temperature_k: Array
    iip3_dbm: Array
    oip3_dbm: Array
    iip2_dbm: Array
    oip2_dbm: Array
    ip1db_dbm: Array
    op1db_dbm: Array
    headroom_db: Array
    dc_power_w: Array


def own_figures(evaluation: Evaluation, position: int) -> Own:
    response = evaluation.signal.responses[position]
    gain_db = response.gain_db
    iip3_dbm, iip2_dbm, ip1db_dbm = (
        math.inf if point is None else point for point in (response.iip3_dbm, response.iip2_dbm, response.ip1db_dbm)
    )
    return Own(
        gain_db=gain_db,
        nf_db=noise_figure_db(response.noise_k),
        noise_temperature_k=response.noise_k,
        iip3_dbm=iip3_dbm,
        oip3_dbm=iip3_dbm + gain_db,
        iip2_dbm=iip2_dbm,
        oip2_dbm=iip2_dbm + gain_db,
        ip1db_dbm=ip1db_dbm,
        op1db_dbm=ip1db_dbm + p1db_gain_db(gain_db),
        headroom_db=own_headroom_db(evaluation, position),
        dc_power_w=response.stage.values.get("dc_power", math.nan),
    )


def own_headroom_db(evaluation: Evaluation, position: int) -> Array:
    """How far the signal at a stage's input lies below that stage's own ceiling."""
    if (power_dbm := evaluation.source.power_dbm) is None:
        return math.nan
    return evaluation.signal.responses[position].ceiling_dbm - evaluation.signal.drive_db[position] - power_dbm


def shares(evaluation: Evaluation) -> dict[str, dict[int, Array]]:
    """Each stage's share of the system's IM3, noise and compression, by position."""
    return {
        "linearity": evaluation.third_order.shares(),
        "noise": evaluation.noise.shares(),
        "compression": evaluation.compression.shares(),
    }


def dominant(by_stage: dict[int, Array]) -> Array:
    """The position with the largest share, the first among equals; -1 where the shares are unknown."""
    best: Array = -1
    largest: Array = -math.inf
    for position, share in by_stage.items():
        larger = share > largest + 1e-12
        best, largest = np.where(larger, position, best), np.where(larger, share, largest)
    return best
