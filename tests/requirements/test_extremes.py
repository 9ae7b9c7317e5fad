"""Extremes against brute force, and against cases worked out on paper."""

import math

import numpy as np
import pytest
from random_chains import KINDS, random_chain, random_data

import rfcascade as rf
from rfcascade import units
from rfcascade.analyses import extremes, spread
from rfcascade.analyses.extremes import SpreadError, extreme, gain_band
from rfcascade.engine import metrics
from rfcascade.engine.cut import Metric
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.interference import figures
from rfcascade.io.chains.overrides import resolve

PRODUCTS = ("sfdr_db", "sfdr2_db", "dynamic_range_db", "output_noise_dbm", "adc_noise_margin_db")
EVERY_FIGURE = [(key, None) for key in metrics.METRICS] + [(key, "Pair") for key in metrics.SCENARIO_METRICS]


def small_chains(kind, count, most=11):
    chains = (random_chain(kind, seed) for seed in range(200))
    return [next(chain for chain in chains if 3 <= len(spread.toleranced(chain)) <= most) for _ in range(count)]


def everywhere(chain, at=None):
    """An evaluation of every corner, followed by random points inside the box and on its faces."""
    moved = spread.toleranced(chain)
    corners = np.arange(2 ** len(moved)) >> np.arange(len(moved))[:, None] & 1
    shares = np.hstack([corners, np.random.default_rng(0).uniform(-0.6, 1.6, (len(moved), 3000)).clip(0, 1)])
    amounts = [
        share * each.value.above - (1 - share) * each.value.below for each, share in zip(moved, shares, strict=True)
    ]
    return Evaluation(chain, at, spread.shifts(moved, amounts))


def assert_true_extremes(chain, wanted):
    tried = everywhere(chain)
    allowed = {(each.position, each.key): each.value for each in spread.toleranced(chain)}
    for key, scenario in wanted:
        if not np.isfinite(seen := figures(tried, scenario)[key]).all():
            continue
        for highest, sign in ((False, -1), (True, 1)):
            found = extreme(chain, key, highest=highest, scenario=scenario)
            assert found.exact, key
            # Nothing lies beyond it, and a board within the tolerances reaches it.
            assert np.max(sign * seen) <= sign * found.value + 1e-6 * max(1, abs(found.value) * 1e-3), key
            assert figures(Evaluation(chain, None, found.shifts), scenario)[key] == pytest.approx(found.value)
            for position, amounts in found.shifts.items():
                for name, amount in amounts.items():
                    assert -allowed[position, name].below <= amount <= allowed[position, name].above


@pytest.mark.parametrize("kind", KINDS[:4])
def test_every_figure_of_a_series_chain(kind):
    assert_true_extremes(small_chains(kind, 1)[0], EVERY_FIGURE)


@pytest.mark.parametrize("kind", ["image", "skewed"])
@pytest.mark.parametrize("scenario", ["Lone", "Three"])
def test_interferers_that_make_no_product_or_several(kind, scenario):
    keys = ("sinr_db", "desense_db", "effective_iip3_dbm")
    assert_true_extremes(small_chains(kind, 1, most=9)[0], [(key, scenario) for key in keys])


@pytest.mark.parametrize("kind", KINDS[:4])
def test_figures_that_mix_noise_and_distortion(kind):
    for chain in small_chains(kind, 8):
        assert_true_extremes(chain, [(key, None) for key in PRODUCTS])


@pytest.mark.parametrize("kind", KINDS[4:])
def test_mismatch_and_branches(kind):
    keys = ("gain_db", "nf_db", "oip3_dbm", "iip2_dbm", "sfdr_db", "dynamic_range_db")
    for chain in small_chains(kind, 2, most=9):
        assert_true_extremes(chain, [*((key, None) for key in keys), ("desense_db", "Pair")])


@pytest.mark.parametrize("kind", KINDS)
def test_gain_band_spans_every_cut(kind):
    chain = small_chains(kind, 1)[0]
    seen = everywhere(chain).signal.gain_db
    for position, (low, high) in gain_band(chain).items():
        assert np.min(seen[position]) - 0.01 <= low <= np.min(seen[position]) + 1e-9
        assert np.max(seen[position]) - 1e-9 <= high <= np.max(seen[position]) + 0.01


@pytest.mark.parametrize("kind", ["series", "adc", "opposed"])
@pytest.mark.parametrize("chunk", [4, 100])
def test_arrays_give_what_each_case_gives_alone(kind, chunk, monkeypatch):
    monkeypatch.setattr(extremes, "chunk_size", lambda chain: chunk)
    chain, ambients, frequencies = small_chains(kind, 1, most=7)[0], [230.0, 360.0], [1e9, 2e9, 2.9e9]
    grid = resolve(chain, None, {"ambient_k": np.array(ambients)[:, None], "input.frequency": np.array(frequencies)})
    for highest in (False, True):
        found = extreme(grid, "dynamic_range_db", highest=highest)
        alone = [
            extreme(resolve(chain, None, {"ambient_k": k, "input.frequency": hz}), "dynamic_range_db", highest=highest)
            for k in ambients
            for hz in frequencies
        ]
        assert found.value.ravel() == pytest.approx([each.value for each in alone], abs=1e-5)
        assert np.allclose(metrics.cut(Evaluation(grid, None, found.shifts))["dynamic_range_db"], found.value)


def test_best_sfdr_lies_inside_the_range():
    # (F1 + (F2 - 1) / g) (1 / I1 + g / I2) is least, at (sqrt(F1 / I1) + sqrt((F2 - 1) / I2))^2, for g = 15.97 dB.
    chain = rf.loads("stages: [{name: A, gain: 15 ± 5, nf: 3, iip3: 10}, {name: B, gain: 9, nf: 20, iip3: 25}]")
    least = (math.sqrt(10**0.3 / 10) + math.sqrt(99 / 10**2.5)) ** 2
    found = extreme(chain, "sfdr_1hz_db", highest=True)
    assert found.exact
    assert found.value == pytest.approx(2 / 3 * (173.9752 - 10 * math.log10(least)), abs=1e-4)
    assert 15 + found.shifts[0]["gain"] == pytest.approx(5 * math.log10(99 * 10**2.5 / (10**0.3 * 10)))


def test_best_dynamic_range_is_where_the_converter_takes_over():
    # The amplifier compresses at -20 dBm, and at 20 dB of gain the converter clips there too.
    chain = rf.loads("""
        input: {bandwidth: 1 MHz}
        stages:
          - {name: A, gain: 19 ± 4, nf: 3, ip1db: -20}
          - {name: B, type: adc, full_scale: 0, nf: 20}""")
    found = extreme(chain, "dynamic_range_db", highest=True)
    assert found.exact
    assert found.value == pytest.approx(-20 + 113.9752 - 10 * math.log10(10**0.3 + 0.99), abs=1e-4)


def opposed(degrees, gain):
    return rf.loads(f"""
        stages:
          - {{name: S, type: splitter, ways: 2}}
          - {{name: A, gain: 20, nf: 3}}
          - {{name: B, gain: {gain}, nf: 3, phase: {degrees}, from: S}}
          - {{name: C, type: combiner, ways: 2, from: [A, B]}}""")


def test_least_gain_of_opposed_paths_lies_inside_the_range():
    # |10 + v exp(j 150°)| / 2 is least at v = 10 cos 30°, where it is 10 sin 30° / 2.
    found = extreme(opposed(150, "19 ± 3"), "gain_db", highest=False)
    assert found.exact
    assert found.value == pytest.approx(20 * math.log10(2.5), abs=1e-7)


def test_paths_that_can_cancel_outright():
    chain = opposed(180, "19 ± 1")
    with pytest.raises(SpreadError, match=r"within the tolerances.*cancel"):
        extreme(chain, "gain_db", highest=False)
    assert np.isnan(gain_band(chain)[3][0])
    assert gain_band(chain)[1] == pytest.approx((20 - 10 * math.log10(2),) * 2)


def test_a_loss_stops_at_zero():
    chain = rf.loads("stages: [{name: A, loss: 0.2 ± 1}, {name: B, gain: -0.5 ± 1}]")
    assert extreme(chain, "gain_db", highest=True).value == 0
    assert extreme(chain, "gain_db", highest=False).value == pytest.approx(-2.7)


def test_a_mixer_too_quiet_for_its_image_is_searched():
    data = random_data("series", 0) | {"input": {"frequency": 2e9, "bandwidth": 1e6}}
    data["stages"] = [
        {"name": "Pad", "loss": "3 ± 3", "ambient": "4 K"},
        {"name": "Mixer", "type": "mixer", "gain": "0 ± 1", "nf": "2 ± 1.5", "lo": 1.8e9, "image": "computed"},
        {"name": "IF", "gain": 10, "nf": 0.1, "iip3": 0},
    ]
    assert_true_extremes(rf.from_dict(data), [("nf_db", None), ("sfdr_db", None)])


def long_chain(count):
    random = np.random.default_rng(count)
    stages = [
        {"loss": f"{random.uniform(6, 12)} ± 0.5"}
        if number % 2
        else {"gain": f"{random.uniform(6, 12)} ± {random.uniform(0.2, 1)}", "nf": 4, "oip3": random.uniform(25, 40)}
        for number in range(count)
    ]
    return rf.from_dict({"stages": [{"name": f"S{number}", **stage} for number, stage in enumerate(stages)]})


def test_worst_sfdr_of_sixteen_gains_is_the_worst_corner():
    chain = long_chain(16)
    worst = np.min(metrics.cut(everywhere(chain))["sfdr_1hz_db"])
    assert extreme(chain, "sfdr_1hz_db", highest=False).value == pytest.approx(worst, abs=1e-9)


def test_a_new_figure_is_searched_and_a_long_chain_says_that_it_was_a_heuristic(monkeypatch):
    monkeypatch.setitem(metrics.METRICS, "merit_db", Metric("merit_db", "Merit", units.DB, "higher"))
    monkeypatch.setitem(metrics._FORMULAS, "merit_db", lambda cut: cut["sfdr_1hz_db"])
    for count, exact in ((6, True), (30, False)):
        for highest, sign in ((False, -1), (True, 1)):
            known, new = (extreme(long_chain(count), key, highest=highest) for key in ("sfdr_1hz_db", "merit_db"))
            assert (known.exact, new.exact) == (True, exact)
            assert -1e-9 <= sign * (known.value - new.value) <= (1e-6 if exact else 0.3)


def test_a_hundred_stages_stay_exact():
    assert all(extreme(long_chain(100), "sfdr_1hz_db", highest=highest).exact for highest in (False, True))


def test_a_null_figure_stays_null():
    chain = rf.loads("stages: [{name: A, gain: 10 ± 1}]")
    assert math.isnan(extreme(chain, "nf_db", highest=True).value)
    assert extreme(chain, "iip3_dbm", highest=False).value == math.inf
