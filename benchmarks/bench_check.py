"""`check` over many modes and conditions costs little more than one cold `analyze`, and long chains stay cheap."""

import json
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from timing import Ratio, command, side_by_side

import rfcascade as rf


def stages(count, *, tables=True):
    """Amplifiers and passives in turn. Every value has a tolerance, and every gain and loss drifts and slopes."""
    random = np.random.default_rng(0)

    def value(low, high, tol, tempco=0.0, *, sloped=False):
        typ = random.uniform(low, high)
        typical = {"table": {"1.8 GHz": typ + 0.3, "2.2 GHz": typ - 0.3}} if sloped and tables else {"typ": typ}
        return {**typical, "tol": tol * random.uniform(0.5, 1), "tempco": tempco}

    for number in range(count):
        if number % 2:
            yield {"name": f"S{number}", "loss": value(7, 11, 0.5, 0.002, sloped=True)}
        else:
            gain, nf = value(8, 12, 1, -0.01, sloped=True), value(1, 5, 0.4, 0.005)
            yield {"name": f"S{number}", "gain": gain, "nf": nf, "oip3": value(30, 40, 1.5), "op1db": value(15, 19, 1)}


def receiver():
    return {
        "input": {"power": -80, "bandwidth": "1 MHz", "frequency": "2 GHz"},
        "stages": list(stages(20)),
        "modes": {f"step {step}": {"S5": {"loss": {"typ": 10 + 4 * step, "tol": 0.5}}} for step in (1, 2, 3)},
        "conditions": {
            "ambient": ["-40 C", "25 C", "85 C"],
            "frequency": {"from": "1.9 GHz", "to": "2.1 GHz", "points": 101},
        },
        "requirements": [
            {"metric": "nf", "max": 50},
            {"metric": "gain", "min": -50, "max": 60},
            {"metric": "iip3", "min": -30},
            {"metric": "headroom", "min": 20},
            {"metric": "sfdr", "min": 40},
        ],
    }


def measure():
    assert all(each.exact for each in rf.check(rf.from_dict(receiver())))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "receiver.yaml"
        path.write_text(json.dumps(receiver()), encoding="utf-8")
        checked, analyzed = side_by_side(command("check", path), command("analyze", path))
    yield Ratio(
        "check of 20 stages, 4 modes, 3 temperatures, 101 frequencies and 5 requirements over a cold analyze",
        checked / analyzed,
        at_most=3,
        detail=f"{checked:.2f} s and {analyzed:.2f} s",
    )

    goal = {"input": {"bandwidth": "1 MHz"}, "requirements": [{"metric": "sfdr", "min": 0}]}
    chains = [rf.from_dict({**goal, "stages": list(stages(count, tables=False))}) for count in (20, 200)]
    assert all(rf.check(chain).requirements[0].exact for chain in chains)
    short, long = side_by_side(*(partial(rf.check, chain) for chain in chains))
    yield Ratio(
        "exact worst SFDR of 200 stages over 20",
        long / short,
        at_most=20,
        detail=f"{long * 1e3:.0f} ms and {short * 1e3:.0f} ms",
    )
