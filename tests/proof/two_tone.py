"""Noiseless sampled stages, each with the data sheet that was measured on it alone, and ways to measure a chain."""

import numpy as np
from proof.comparison import Case, chain_of
from proof.waveform import MHZ, Bench, in_series

#: Fast enough that no third-order product aliases.
BENCH = Bench(rate_mhz=4096, samples=8192)
RF, LO, IF = 400, 330, 70
TONE_DBM = -60


def intercept_dbm(block, order, *, product_mhz=None):
    """Where the lines of a tone and of the stronger product meet, at the input."""
    output = block(BENCH.tones((RF, TONE_DBM), (RF + 7, TONE_DBM)))
    products_mhz = [product_mhz] if product_mhz else {2: [7, 2 * RF + 7], 3: [RF - 7, RF + 14]}[order]
    product_dbm = max(BENCH.level_dbm(output, mhz) for mhz in products_mhz)
    return TONE_DBM + (BENCH.level_dbm(output, RF) - product_dbm) / (order - 1)


def amplifier(rng, order, **keys):
    """A block and its stage, as are the two below."""
    gain_db = rng.uniform(4, 12)
    block = BENCH.amplifier(gain_db, **{"square" if order == 2 else "cube": 10 ** rng.uniform(-3, -1.5)})
    return block, {"gain": gain_db, f"iip{order}": intercept_dbm(block, order), **keys}


def mixer(rng, lo_mhz, order, **keys):
    """Third order arises ahead of the multiplier, and second order behind it."""
    distortion, stage = amplifier(rng, order)
    multiplier = BENCH.mixer(lo_mhz, -stage["gain"] * (order == 3), below_mhz=lo_mhz)
    block = in_series([distortion, multiplier] if order == 3 else [multiplier, distortion])
    return block, stage | {"type": "mixer", "gain": stage["gain"] * (order == 2), "lo": lo_mhz * MHZ, **keys}


def filter_(low_mhz, high_mhz, order, ripple_db=None, *, phase=False):
    """Without its phase, the products of the stages on either side add as the worst case that the engine gives."""
    response = BENCH.response(low_mhz, high_mhz, order, ripple_db) * 10 ** (-1.5 / 20)
    stage = {"type": "filter", "loss": 1.5, "passband": [low_mhz * MHZ, high_mhz * MHZ], "order": order}
    shape = {"shape": "chebyshev", "ripple": ripple_db} if ripple_db else {}
    return BENCH.passive(response if phase else np.abs(response)), stage | shape


def interferer_case(pairs, tones, key, out_mhz, wanted_mhz=RF):
    """What the tones put at `out_mhz`, as the level of a signal at `wanted_mhz` that would give the same."""
    blocks, stages = zip(*pairs, strict=True)
    receiver = in_series(blocks)
    level_dbm = BENCH.level_dbm(receiver(BENCH.tones(*tones)), out_mhz) - BENCH.gain_db(receiver, wanted_mhz, out_mhz)
    interferers = [{"name": "Tones", "tones": [{"frequency": mhz * MHZ, "power": dbm} for mhz, dbm in tones]}]
    chain = chain_of(stages, input={"frequency": RF * MHZ, "bandwidth": 3 * MHZ}, interferers=interferers)
    return Case(chain, {key: level_dbm})


def superhet(rng, lo_mhz, *, phase=False):
    return [
        filter_(385, 415, 2, phase=phase),
        amplifier(rng, 3),
        filter_(390, 412, 3, 0.5, phase=phase),
        mixer(rng, lo_mhz, 3),
        filter_(62, 79, 2, phase=phase),
        amplifier(rng, 3),
    ]


def compression_point_dbm(block):
    small_signal_db, low_dbm, high_dbm = BENCH.gain_db(block, RF), -60, 40
    while high_dbm - low_dbm > 1e-5:
        dbm = (low_dbm + high_dbm) / 2
        low_dbm, high_dbm = (
            (dbm, high_dbm) if BENCH.gain_db(block, RF, dbm=dbm) > small_signal_db - 1 else (low_dbm, dbm)
        )
    return low_dbm
