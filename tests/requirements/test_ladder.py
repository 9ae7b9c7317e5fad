"""The ladder's solvers alone, on coefficients harsher than a sensible chain has."""

import numpy as np
import pytest

from rfcascade.analyses.extremes import ladder

GAINS, CASES = 9, 300


def harsh(order, seed=0):
    random = np.random.default_rng(seed)
    swing = random.uniform(0, 1, (GAINS, CASES)) * (random.random((GAINS, CASES)) > 0.1)
    noise, distortion = np.exp(random.normal(0, 2, (2, GAINS + 1, CASES)))
    distortion[:-1] *= random.random((GAINS, CASES)) > 0.3
    # Passives: T (1 / g - 1), with g at most 1.
    kelvin = np.exp(random.normal(0, 2, swing.shape)) * (random.random(swing.shape) > 0.5)
    noise[:-1] -= kelvin
    noise[1:] += kelvin * np.exp(swing)
    return ladder.Ladder(swing, noise, distortion, order)


def corners(rungs):
    signs = 2 * (np.arange(2**GAINS)[:, None] >> np.arange(GAINS) & 1) - 1
    return np.array([rungs.product(sign[:, None] * rungs.swing) for sign in signs])


@pytest.mark.parametrize("order", [0.5, 1, 2])
def test_the_peak_is_the_highest_corner(order):
    rungs = harsh(order)
    gains, exact = ladder.peak(rungs)
    assert exact.all()
    assert rungs.product(gains) == pytest.approx(corners(rungs).max(axis=0), abs=1e-10)


def test_a_thinned_front_is_exact_only_where_it_was_not_thinned(monkeypatch):
    monkeypatch.setattr(ladder, "_WIDEST", 2)
    rungs = harsh(1)
    gains, exact = ladder.peak(rungs)
    assert 0 < exact.sum() < CASES
    assert rungs.product(gains)[exact] == pytest.approx(corners(rungs).max(axis=0)[exact], abs=1e-10)


@pytest.mark.parametrize("order", [0.5, 1, 2, "shared"])
def test_nothing_lies_below_the_trough(order):
    ladders = [harsh(1), harsh(1)._replace(distortion=harsh(1, 1).distortion)] if order == "shared" else [harsh(order)]
    gains, exact = ladder.shared_trough(*ladders) if order == "shared" else ladder.trough(*ladders)
    assert exact.all()
    swing, random = ladders[0].swing, np.random.default_rng(2)
    least = np.max([each.product(gains) for each in ladders], axis=0)
    for reach in np.geomspace(1e-3, 3, 150):
        moved = np.clip(gains + random.normal(0, reach, gains.shape), -swing, swing)
        assert np.all(np.max([each.product(moved) for each in ladders], axis=0) >= least - 1e-7)
