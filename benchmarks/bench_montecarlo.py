"""Monte Carlo on the seven-stage superhet with 22 toleranced values: against a bare loop, a peer, and more trials."""

import math
import sys

import numpy as np
from phased_array_systems.models.rf.cascade import RFStage, cascade_analysis
from timing import Ratio, python, side_by_side

import rfcascade as rf

KEYS, TOLERANCES = ("gain", "nf", "iip3", "ip1db"), (0.5, 0.2, 1.0, 1.0)
STAGES = {
    "Preselector": (-1.5, 1.5),
    "LNA": (18, 0.9, 12, 2),
    "Image filter": (-2, 2),
    "Mixer": (-7, 7.5, 22, 12),
    "IF filter": (-3, 3),
    "IF amp": (20, 3, 15, 0),
    "Driver": (12, 6, 28, 10),
}
TYPES = {"Preselector": "filter", "Image filter": "filter", "Mixer": "mixer", "IF filter": "filter"}
NEPERS = math.log(10) / 10
TRIALS, PEER_CASES = 10**6, 2000


def superhet():
    stages = [
        {"name": name, "type": TYPES.get(name, "amplifier")}
        | {key: {"typ": typ, "tol": tol} for key, typ, tol in zip(KEYS, values, TOLERANCES, strict=False)}
        for name, values in STAGES.items()
    ]
    return {"input": {"power": -90, "bandwidth": 1e6}, "stages": stages}


def draw(rng, values, count):
    return [rng.uniform(typ - tol, typ + tol, count) for typ, tol in zip(values, TOLERANCES, strict=False)]


def bare_loop(trials, chunk=8192):
    """Draws and evaluates the same eight figures, and nothing else: no statistics, no extremes, no checks."""
    rng = np.random.default_rng(0)
    for start in range(0, trials, chunk):
        gain_db, factor, third, compression = 0.0, 1.0, 0.0, 0.0
        for values in STAGES.values():
            own_db, nf_db, *points_dbm = draw(rng, values, min(chunk, trials - start))
            factor += (np.exp(nf_db * NEPERS) - 1) * np.exp(gain_db * -NEPERS)
            if points_dbm:
                third += np.exp((gain_db - points_dbm[0]) * NEPERS)
                compression += np.exp((gain_db - points_dbm[1]) * NEPERS)
            gain_db += own_db
        nf_db, iip3_dbm, ip1db_dbm = np.log(factor) / NEPERS, np.log(third) / -NEPERS, np.log(compression) / -NEPERS
        floor_dbm = nf_db - 113.975
        sfdr_db = (iip3_dbm - floor_dbm) * (2 / 3)
        figures = gain_db, nf_db, iip3_dbm, iip3_dbm + gain_db, ip1db_dbm, ip1db_dbm + gain_db - 1, floor_dbm, sfdr_db
    return figures


def peer_cases():
    """The peer's stages are built ahead, so that only its analysis is timed."""
    rng = np.random.default_rng(0)
    columns = {name: np.transpose(draw(rng, values, PEER_CASES)).tolist() for name, values in STAGES.items()}
    return [[RFStage(name, *rows[case]) for name, rows in columns.items()] for case in range(PEER_CASES)]


def peak_megabytes(trials):
    """The peak memory of a fresh process that runs the trials. `getrusage` would report this process's, if higher."""
    run = f"import rfcascade as rf; rf.tolerance(rf.from_dict({superhet()!r}), trials={trials}).to_dict();"
    status = python("-c", run + "print(open('/proc/self/status').read())")().stdout.decode()
    return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6


def measure():
    chain, cases = rf.from_dict(superhet()), peer_cases()
    ours = [each.mean for each in rf.tolerance(chain).metrics.values()]
    np.testing.assert_allclose(ours, np.mean(bare_loop(8192), axis=1), atol=0.05)
    np.testing.assert_allclose(ours[-1], np.mean([cascade_analysis(case)["sfdr_db"] for case in cases]), atol=0.1)

    million, bare, peer, ten_million = side_by_side(
        lambda: rf.tolerance(chain, trials=TRIALS).to_dict(),
        lambda: bare_loop(TRIALS),
        lambda: [cascade_analysis(case) for case in cases],
        lambda: rf.tolerance(chain, trials=10 * TRIALS).to_dict(),
        rounds=5,
    )
    rate, peer_rate = TRIALS / million, PEER_CASES / peer
    yield Ratio("10^6 trials over a bare NumPy loop", million / bare, 1.25, detail=f"{million:.3f} s and {bare:.3f} s")
    yield Ratio(
        "Cases a second over phased-array-systems",
        rate / peer_rate,
        at_least=60,
        detail=f"{rate:,.0f} and {peer_rate:,.0f}",
    )
    yield Ratio("10^7 trials over 10^6", ten_million / million, at_most=12, detail=f"{ten_million:.2f} s")
    if sys.platform == "linux":
        yield Ratio("Peak memory of 10^7 trials, in MB", peak_megabytes(10 * TRIALS), at_most=500)
