"""Monte Carlo against distributions that are known in closed form."""

import math
from statistics import NormalDist

import numpy as np
import pytest
from support import CASES

import rfcascade as rf
from rfcascade.analyses.extremes import extreme
from rfcascade.analyses.montecarlo import draws, simulation, yields
from rfcascade.analyses.montecarlo.tally import Tally, wilson_interval
from rfcascade.analyses.montecarlo.yields import requirement_yield
from rfcascade.analyses.requirements import margin
from rfcascade.analyses.spread import over_conditions, toleranced

TRIALS = 200_000


def amplifiers(*gains, **top):
    stages = [{"name": f"A{number}", "gain": gain, "nf": 3, "oip3": 30} for number, gain in enumerate(gains)]
    return rf.from_dict({"input": {"power": -80, "bandwidth": 1e6}, "stages": stages, **top})


def gain_of(*gains):
    return rf.tolerance(amplifiers(*gains), trials=TRIALS).metrics["gain_db"]


def drawn(chain, seed, trials, size):
    moved = toleranced(chain)
    runs = [run for _, run in draws.batches(moved, seed, trials, size)]
    return dict(zip((each.path for each in moved), np.concatenate(runs, axis=1).tolist(), strict=True))


def test_uniform_spread():
    gain = gain_of("18 ± 1")
    assert (gain.typical, gain.min, gain.max, gain.exact) == (18, 17, 19, True)
    assert (gain.mean, gain.std, gain.p50) == pytest.approx((18, 1 / math.sqrt(3), 18), abs=0.007)
    assert (gain.p1, gain.p99) == pytest.approx((17.02, 18.98), abs=0.002)


def test_half_the_draws_lie_on_each_side_of_a_lopsided_spread():
    gain = gain_of({"typ": 18, "min": 17, "max": 21})
    # Half uniform on (-1, 0) and half on (0, 3): the mean is 1/2 and the mean square (1/3 + 3) / 2.
    assert (gain.mean, gain.std, gain.p50) == pytest.approx((18.5, math.sqrt(5 / 3 - 1 / 4), 18), abs=0.015)
    assert (gain.p1, gain.p99) == pytest.approx((17.02, 20.94), abs=0.005)


def test_a_normal_spread_is_truncated_and_not_clipped():
    normal = NormalDist()
    kept = 2 * normal.cdf(3) - 1
    gain = gain_of({"typ": 18, "sigma": 1})
    assert (gain.min, gain.max) == (15, 21)
    # Clipping would give a deviation of 0.9975 and a 99th percentile of 2.326.
    assert gain.std == pytest.approx(math.sqrt(1 - 6 * normal.pdf(3) / kept), abs=0.004)
    assert gain.p99 - 18 == pytest.approx(normal.inv_cdf(0.5 + 0.49 * kept), abs=0.02)


def test_two_values_are_independent():
    gain = gain_of("10 ± 1", "10 ± 1")
    # Their sum is triangular, with a tail of (2 - x)² / 8.
    assert (gain.std, gain.p99) == pytest.approx((math.sqrt(2 / 3), 22 - math.sqrt(0.08)), abs=0.01)


def test_a_loss_stops_at_zero():
    chain = rf.from_dict({"stages": [{"name": "Trace", "loss": "0.5 ± 1"}]})
    gain = rf.tolerance(chain, trials=TRIALS).metrics["gain_db"]
    assert (gain.max, gain.p99, gain.mean) == pytest.approx((0, 0, -0.75 * 0.75), abs=0.004)


def test_causes_are_shares_of_the_variance():
    causes = gain_of("10 ± 1", "10 ± 2", "10 ± 0.01").causes
    assert [(each.stage, each.key) for each in causes] == [("A1", "gain"), ("A0", "gain")]
    assert [each.share for each in causes] == pytest.approx([0.8, 0.2], abs=0.015)


def test_yield_of_each_requirement_and_of_all():
    limits = [{"metric": "gain", "min": 17.5}, {"metric": "gain", "max": 18.8}]
    result = rf.tolerance(amplifiers("18 ± 1", requirements=limits), trials=TRIALS)
    assert [each.pass_rate for each in result.requirements] == pytest.approx([0.75, 0.9], abs=0.004)
    assert result.pass_rate == pytest.approx(0.65, abs=0.004)
    low, high = result.pass_rate_interval
    assert high - low == pytest.approx(2 * 1.96 * math.sqrt(0.65 * 0.35 / TRIALS), rel=0.01)


@pytest.mark.parametrize(
    ("passed", "trials", "expected"), [(81, 263, (0.2553, 0.3662)), (0, 20, (0, 0.1611)), (1, 29, (0.0061, 0.1718))]
)
def test_wilson_interval(passed, trials, expected):
    """Newcombe, Statistics in Medicine 17 (1998), table II."""
    assert wilson_interval(passed, trials) == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize(
    "requirement", [{"metric": "gain", "min": 28.4}, {"metric": "oip3", "max": 30}, {"metric": "nf", "max": 3.3}]
)
def test_trials_that_sit_on_a_limit_pass(requirement):
    stages = [
        {"name": "A", "gain": {"typ": 18.1, "max": 19}, "nf": {"typ": 3.3, "min": 3}},
        {"name": "B", "gain": 10.3, "nf": 0, "oip3": 30},
    ]
    chain = rf.from_dict({"stages": stages, "requirements": [requirement]})
    assert rf.tolerance(chain, trials=5000).pass_rate == 1
    found = requirement_yield(chain, chain.requirements[0], trials=5000, seed=0)
    assert found.rate == 1
    assert margin(chain.requirements[0], found.value) >= 0


def test_single_precision_changes_no_verdict():
    chain = amplifiers("18 ± 1", "9 ± 1", requirements=[{"metric": "sfdr", "min": 75.6, "max": 76.2}])
    exact = requirement_yield(chain, chain.requirements[0], trials=10**6, seed=3)
    assert 0.1 < exact.rate == rf.tolerance(chain, trials=10**6, seed=3).pass_rate < 0.9


@pytest.mark.parametrize(
    ("gains", "std"), [(["18 ± 1e-6"], 1e-6 / math.sqrt(3)), (["250 ± 1"] * 3, 1), (["-200 ± 1"] * 3, 1)]
)
def test_what_single_precision_cannot_hold(gains, std):
    metrics = rf.tolerance(amplifiers(*gains), trials=20_000).metrics
    assert metrics["gain_db"].std == pytest.approx(std, rel=0.02)
    assert all(math.isfinite(metrics[key].mean) for key in ("nf_db", "iip3_dbm", "sfdr_db"))


@pytest.mark.parametrize("count", [1, 2, 7, 50_000])
def test_tally_agrees_with_numpy(count):
    figures = np.random.default_rng(1).gamma(2, size=50_000) - 110
    tally = Tally(figures[:2048])
    for run in np.array_split(figures[:count], min(count, 3)):
        tally.add(run)
    assert tally.percentiles([1, 50, 99]) == pytest.approx(np.percentile(figures[:count], [1, 50, 99]), abs=1e-3)
    assert tally.mean == pytest.approx(figures[:count].mean(), abs=1e-9)
    assert tally.std == pytest.approx(figures[:count].std(ddof=1) if count > 1 else math.nan, nan_ok=True)
    assert tally.histogram(40)[1].sum() == pytest.approx(1)


def test_draws_depend_on_the_seed_stage_and_key_alone():
    gains = ["10 ± 1", {"typ": 10, "sigma": 1}]
    first = drawn(amplifiers(*gains), 5, 3001, 3001)
    assert first == drawn(amplifiers(*gains), 5, 3001, 37)
    assert first.items() < drawn(amplifiers(*gains, "3 ± 1"), 5, 3001, 500).items()
    assert first["A1.gain"] == drawn(amplifiers(10, gains[1]), 5, 3001, 500)["A1.gain"]
    assert first["A0.gain"] != drawn(amplifiers(*gains), 6, 3001, 500)["A0.gain"]


def test_chunk_size_does_not_change_the_result(monkeypatch):
    chain = amplifiers("18 ± 1", {"typ": 9, "sigma": 0.4}, requirements=[{"metric": "gain", "min": 26.5}])
    whole = rf.tolerance(chain, trials=9000)
    monkeypatch.setattr(simulation, "chunk_size", lambda chain: 333)
    cut = rf.tolerance(chain, trials=9000)
    assert cut.pass_rate == whole.pass_rate
    assert cut.metrics["sfdr_db"][:9] == pytest.approx(whole.metrics["sfdr_db"][:9], abs=1e-6)


def test_requirement_yield_at_each_condition():
    chain = amplifiers(
        {"table": {"1 GHz": 18, "2 GHz": 17.5}, "tol": 1, "tempco": -0.01},
        conditions={"ambient": ["25 C", "75 C"], "frequency": {"from": "1 GHz", "to": "2 GHz", "points": 21}},
        requirements=[{"metric": "gain", "min": 17.1, "yield": "90%"}],
    )
    found = requirement_yield(over_conditions(chain), chain.requirements[0], trials=40_000, seed=0)
    typical = np.linspace(18, 17.5, 21) - np.array([[0], [0.5]])
    np.testing.assert_allclose(found.rate, (typical + 1 - 17.1) / 2, atol=0.01)
    np.testing.assert_allclose(found.value, typical - 0.8, atol=0.01)


@pytest.mark.parametrize("held", [2_000_000, 10])
def test_the_yields_figure_is_within_limits_exactly_when_the_rate_is_met(held, monkeypatch):
    monkeypatch.setattr(yields, "_HELD", held)
    monkeypatch.setattr(yields, "chunk_size", lambda chain: 8)
    chain = amplifiers("18 ± 1", requirements=[{"metric": "gain", "min": 17.2, "max": 18.9}])
    for percent in range(70, 101):
        requirement = chain.requirements[0]._replace(yield_=percent / 100)
        found = requirement_yield(chain, requirement, trials=100, seed=2)
        assert (17.2 <= found.value <= 18.9) == (found.rate >= percent / 100)


def spread_at_random(chain, rng):
    """Overrides that give each of a chain's values a spread of its own kind."""
    for stage in chain.stages:
        if "touchstone" in stage.values:
            yield f"{stage.name}.gain.tol", 0.3
        for key in ("gain", "loss", "nf", "iip3", "oip3", "ip1db", "op1db"):
            if key in stage.values and not stage.values[key].ideal and rng.random() < 0.6:
                yield f"{stage.name}.{key}.{rng.choice(['tol', 'sigma'])}", rng.uniform(0.05, 0.7)


@pytest.mark.parametrize("path", sorted(CASES.glob("*.yaml")), ids=lambda path: path.stem)
def test_no_trial_lies_outside_the_extremes(path):
    chain, rng = rf.load(path), np.random.default_rng(4)
    for seed in range(2):
        result = rf.tolerance(chain, trials=5000, seed=seed, overrides=dict(spread_at_random(chain, rng)))
        for probe, tally in result._run.tallies.items():
            low, high = (extreme(result._chain, probe.key, highest=side).value for side in (False, True))
            assert low - 1e-4 <= tally.least <= tally.most <= high + 1e-4, probe
            each = result.metrics[probe.name]
            assert each.min <= each.p1 <= each.p50 <= each.p99 <= each.max
