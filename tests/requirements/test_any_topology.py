"""The extremes of chains of any shape, against every corner and many points within, through the public API alone."""

import numpy as np
import pytest
from proof.chains import RandomChains

import rfcascade as rf

METRICS = ("gain_db", "nf_db", "oip3_dbm", "sfdr_db", "dynamic_range_db", "output_noise_dbm")


@pytest.mark.parametrize("seed", [1, 3, 7])
def test_no_board_lies_beyond_the_extremes_and_some_come_close(seed, tmp_path):
    maker = RandomChains(seed, tmp_path)
    data = maker.chain(requirements=[{"metric": metric, "min": 0} for metric in METRICS])
    plain = [(stage, key) for stage in data["stages"] for key in ("gain", "nf") if isinstance(stage.get(key), float)][
        :6
    ]
    corners = np.arange(2 ** len(plain)) >> np.arange(len(plain))[:, None] & 1
    shifts = np.hstack([4 * corners - 2, maker.rng.uniform(-4, 4, (len(plain), 2000)).clip(-2, 2)])
    boards = {f"{stage['name']}.{key}": stage[key] + shift for (stage, key), shift in zip(plain, shifts, strict=True)}
    for stage, key in plain:
        stage[key] = {"typ": stage[key], "tol": 2}
    chain = rf.from_dict(data)
    seen, found = rf.analyze(chain, overrides=boards).system, rf.tolerance(chain, trials=10).metrics
    for worst in rf.check(chain):
        low, high, extremes = seen[worst.metric].min(), seen[worst.metric].max(), found[worst.metric]
        assert low - 0.1 <= extremes.min <= low + 1e-6
        assert high - 1e-6 <= extremes.max <= high + 0.1
        assert worst.value == pytest.approx(extremes.min)
