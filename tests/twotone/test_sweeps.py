"""Power sweeps of simulated devices, whose intercept is known, and one real one."""

import math

import numpy as np
import pytest
from support import DATA, codes, needs_data
from twotone_bench import GAIN, OIP3, dbm, mw, sweep, write

import rfcascade as rf

INPUTS = np.arange(-45, 8)


@pytest.fixture
def fit(tmp_path):
    def analyse(columns, header="Pin,Pout,IM3", **options):
        return rf.twotone(write(tmp_path / "sweep.csv", columns, header), **options)

    return analyse


def inputs(result, reason):
    return [point.input_dbm for point in result.points if point.reason == reason]


@pytest.mark.parametrize(("step", "noise"), [(1, 0), (1, 0.3), (0.05, 0.3), (5, 0.1), (1, 0.8)])
@pytest.mark.parametrize("seed", range(2))
def test_floor_and_compression_are_left_out(fit, step, noise, seed):
    result = fit(sweep(np.arange(-45, 11, step), floor=-100, ip1db=4, noise=noise, seed=seed))
    assert result.oip3_dbm == pytest.approx(OIP3, abs=0.03 + noise / 2)
    assert (result.gain_db, result.fundamental_slope, result.im3_slope) == pytest.approx((GAIN, 1, 3), abs=0.15)
    assert result.ip1db_dbm == pytest.approx(4, abs=1.5)
    # IM3 is 3 Pin - 15, so it clears the floor by 10 dB at -25 dBm.
    assert -26 <= min(inputs(result, None)) <= -20
    assert -10 <= max(inputs(result, None)) <= -4.5
    assert -45 in inputs(result, "analyser floor")
    assert max(inputs(result, "compression")) >= 10


@pytest.mark.parametrize("phase", [0, 90, 180])
@pytest.mark.parametrize("given", [{}, {"generator_dbc": 76}])
def test_generator_im3_is_left_out_and_counts_in_the_uncertainty(fit, phase, given):
    result = fit(sweep(INPUTS, floor=-105, generator=76, phase=phase, ip1db=4, noise=0.1), **given)
    assert result.generator_dbc == pytest.approx(76, abs=1)
    # The device's C/IM3 is 30 - 2 Pin, which is 66 dBc at -18 dBm.
    assert -18 <= min(inputs(result, None)) <= -16
    assert -28 in inputs(result, "generator IM3")
    assert abs(result.oip3_dbm - OIP3) < result.uncertainty_db < 1


@pytest.mark.parametrize("seed", range(8))
def test_a_floor_that_is_noisier_than_the_products(fit, seed):
    x, tone, im3 = sweep(np.arange(-50, -8, 2))
    result = fit([x, tone, dbm(mw(im3) + mw(np.random.default_rng(seed).normal(-95, 1.5, len(x))))])
    assert result.oip3_dbm == pytest.approx(OIP3, abs=0.1)
    assert set(range(-50, -25, 2)) <= set(inputs(result, "analyser floor"))


def test_a_polynomial_device_with_a_sweet_spot(fit):
    # Two tones of amplitude A through x - a3 x^3 + a5 x^5, with IIP3 = 4 / (3 a3) = 0 dBm.
    levels = np.arange(-45, -4.0)
    power, a3, a5 = mw(levels), 4 / 3, 2.0
    tone = power * (1 - 9 / 4 * a3 * power + 25 / 4 * a5 * power**2) ** 2
    product = power**3 * (3 / 4 * a3 - 25 / 8 * a5 * power) ** 2
    result = fit([levels, dbm(tone), dbm(product + mw(-125))])
    assert result.iip3_dbm == pytest.approx(0, abs=0.3)
    assert max(inputs(result, None)) < -15


@pytest.mark.parametrize(
    ("columns", "reason"),
    [
        (sweep(np.arange(-30, -5), slope=2, noise=0.3), "off the 3:1 line"),
        (sweep(np.arange(-30, -5), slope=2.5), "off the 3:1 line"),
        (sweep(np.arange(-30, -5), slope=5, noise=0.1), "off the 3:1 line"),
        (sweep(INPUTS, generator=35, ip1db=4, noise=0.1), "generator IM3"),
        (sweep(np.arange(-50, -32), floor=-80, noise=1.5), "analyser floor"),
        (sweep(np.arange(-4, 8), ip1db=4), "compression"),
    ],
)
def test_no_intercept_without_a_third_order_range(fit, columns, reason):
    result = fit(columns, target=0)
    assert codes(result) == ["no-third-order-range"]
    assert all(map(math.isnan, (result.oip3_dbm, result.iip3_dbm, result.target_im3_dbm)))
    assert not inputs(result, None)
    assert len(inputs(result, reason)) > len(result.points) / 2
    assert "NO INTERCEPT" in str(result)


@pytest.mark.parametrize("slope", [2.5, 3.5])
@pytest.mark.parametrize("seed", range(4))
def test_another_slope_is_not_explained_away_as_generator_im3(fit, slope, seed):
    assert codes(fit(sweep(np.arange(-30, -4), slope=slope, noise=0.3, seed=seed))) == ["no-third-order-range"]


@pytest.mark.parametrize("seed", range(4))
def test_a_short_noisy_sweep(fit, seed):
    assert fit(sweep(np.arange(-20, -9, 2), noise=0.8, seed=seed)).oip3_dbm == pytest.approx(OIP3, abs=0.7)


@pytest.mark.parametrize(("worse_db", "expected"), [(0.2, []), (2, ["several-sweeps"])])
def test_a_second_pass_must_repeat_the_first(fit, worse_db, expected):
    x, tone, im3 = sweep(np.arange(-30, -5))
    assert codes(fit(np.hstack([[x, tone, im3], [x, tone, im3 + worse_db]]))) == expected


def test_a_column_gives_the_floor(fit):
    x, tone, im3 = sweep(np.arange(-30, 0))
    assert min(inputs(fit([x, tone, im3, x * 0 - 90], "Pin,Pout,IM3,Noise floor"), None)) == -21


def test_two_sidebands_in_any_order_with_a_glitch_and_a_gap(fit):
    x, tone, im3 = sweep(np.arange(-5, -30, -1))
    high = im3 + 4
    high[10] += 9
    high[5] = np.nan
    result = fit([high, im3, tone, x], "IM3 upper,IM3 lower,Fundamental,Input")
    assert (result.oip3_low_dbm, result.oip3_high_dbm, result.oip3_dbm) == pytest.approx((30, 28, 28))
    assert [point.input_dbm for point in result.points] == x.tolist()
    assert (inputs(result, "off the 3:1 line"), inputs(result, "no reading")) == ([-15], [-10])
    assert codes(result) == ["sideband-asymmetry"]


def test_given_limits_narrow_the_range(fit):
    result = fit(sweep(np.arange(-30, 0)), ip1db=0, analyzer_floor=-90, level_error=1, gain=12)
    assert (min(inputs(result, None)), max(inputs(result, None))) == (-21, -10)
    assert result.uncertainty_db == pytest.approx(1.58, abs=0.02)
    assert "gain-mismatch" in codes(result)


def test_a_pair_of_bare_files(tmp_path):
    x, tone, im3 = sweep(INPUTS, floor=-100, ip1db=4)
    first, second = write(tmp_path / "a", [x, tone], separator="\t"), write(tmp_path / "b", [x[::-1], im3[::-1]])
    assert rf.twotone(first, second).oip3_dbm == pytest.approx(OIP3, abs=0.05)
    shifted = write(tmp_path / "c", [x + 1, im3])
    for files, remedy in (((second, first), "file first"), ((first,), "name both"), ((first, shifted), "same input")):
        with pytest.raises(rf.InputError, match=remedy):
            rf.twotone(*files)


@needs_data
def test_a_real_receiver():
    result = rf.twotone(DATA / "twotone" / "usrp_rx_fundamental", DATA / "twotone" / "usrp_rx_im3")
    assert (result.iip3_dbm, result.oip3_dbm, result.gain_db) == pytest.approx((-7.589, 25.488, 33.076), abs=0.1)
    assert [point.reason for point in result.points] == ["analyser floor"] * 15 + [None] * 4 + ["compression"]
