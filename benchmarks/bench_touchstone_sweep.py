"""A 1,001-point sweep of five Touchstone stages, with noise, against scikit-rf's cascade of the same files."""

import tempfile
from functools import reduce
from pathlib import Path

import numpy as np
import skrf
from timing import Ratio, side_by_side

import rfcascade as rf

FREQUENCY_HZ = np.linspace(1e9, 3e9, 1001)
#: Each stage's gain and least noise figure in dB. All have noise data: to scikit-rf, a file without is noiseless.
PARTS = ((12, 0.8), (3, 3), (15, 2), (2, 4), (10, 5))


def write_part(path, number, gain_db, nf_db):
    turn, flat = -40 * (number + 1) * FREQUENCY_HZ / 1e9, np.ones_like(FREQUENCY_HZ)
    s21 = 10 ** (gain_db / 20) * (1.1 - FREQUENCY_HZ / 2e10)
    network = [FREQUENCY_HZ, 0.2 * flat, 2 * turn, s21, turn, 0.02 * flat, turn, 0.15 * flat, 30 - turn]
    noise = [FREQUENCY_HZ, nf_db * flat, 0.2 * flat, turn / 2, nf_db / 4 * flat]
    with path.open("w") as file:
        np.savetxt(file, np.transpose(network), "%.10g", header="Hz S MA R 50")
        np.savetxt(file, np.transpose(noise), "%.10g")
    return str(path)


def ours(chain):
    system = rf.sweep(chain, {"input.frequency": FREQUENCY_HZ}).system
    return system.gain_db, system.nf_db


def theirs(networks):
    whole = reduce(skrf.network.cascade, networks)
    return whole.s_db[:, 1, 0], 10 * np.log10(whole.nf(50))


def measure():
    with tempfile.TemporaryDirectory() as folder:
        paths = [write_part(Path(folder, f"part{n}.s2p"), n, *part) for n, part in enumerate(PARTS)]
        stages = [{"name": f"Part {n}", "type": "amplifier", "touchstone": path} for n, path in enumerate(paths)]
        loads = (lambda: rf.from_dict({"stages": stages}), lambda: [skrf.Network(path) for path in paths])
        load, their_load = side_by_side(*loads, rounds=3)
        chain, networks = (each() for each in loads)
    np.testing.assert_allclose(ours(chain), theirs(networks), atol=1e-6)
    sweep, cascade = side_by_side(lambda: ours(chain), lambda: theirs(networks))
    yield Ratio(
        "Sweep of five Touchstone stages over scikit-rf's cascade",
        sweep / cascade,
        at_most=1,
        detail=f"{sweep * 1e3:.1f} and {cascade * 1e3:.1f} ms; loading {load * 1e3:.0f} and {their_load * 1e3:.0f} ms",
    )
