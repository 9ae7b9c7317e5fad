"""The calculator, against figures worked out by hand."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import codes, run, run_json

import rfcascade as rf


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--gain 15 --fundamental -5 --im3 -45", {"oip3_dbm": 15, "iip3_dbm": 0, "im3_dbc": 40}),
        ("--input -25 --fundamental -13 --im3 -53", {"gain_db": 12, "oip3_dbm": 7, "iip3_dbm": -5}),
        ("--gain -6 --fundamental -16 --im3 -56", {"oip3_dbm": 4, "iip3_dbm": 10}),
        ("--gain 20 --fundamental 5 --im3 -55", {"oip3_dbm": 35, "iip3_dbm": 15, "uncertainty_db": None}),
        ("--fundamental 0 --fundamental -12 --oip3 14", {"im3_low_dbm": -40, "im3_high_dbm": -52, "gain_db": None}),
        ("--fundamental 0 --fundamental -10 --im3 -40 --im3 -50", {"oip3_dbm": 15, "oip3_high_dbm": 15}),
        (
            "--iip3 18 --gain 20 --input -5 --nf 3.2",
            {"oip3_dbm": 38, "im3_low_dbm": -31, "im3_dbc": 46, "sfdr_1hz_db": 125.85, "sfdr_db": None},
        ),
        ("--iip3 4 --gain 10 --input -10 --input -22", {"im3_low_dbm": -40, "im3_high_dbm": -52}),
        ("--oip3 14 --im3 -40 --im3 -52", {"fundamental_low_dbm": 0, "fundamental_high_dbm": -12}),
        ("--input -20 --gain 15 --im3 -45", {"oip3_dbm": 15}),
        ("--input -20 --iip3 0 --im3 -45", {"gain_db": 15, "oip3_dbm": 15}),
        ("--input -20 --oip3 15 --im3 -45", {"gain_db": 15, "iip3_dbm": 0}),
        ("--fundamental -5 --im3 -45 --iip3 3", {"gain_db": 12}),
        ("--iip3 0 --input -20 --want-dbc 50", {"im3_dbc": 40, "backoff_db": 5, "max_output_dbm": None}),
        ("--iip3 10 --oip3 1W", {"gain_db": 20}),
        ("--oip3 30 --target 5", {"target_im3_dbm": -45, "target_im3_dbc": 50, "verdict": None}),
        ("--oip3 30 --fundamental 8 --want-dbc -60dBc", {"max_output_dbm": 0, "backoff_db": 8}),
        ("--frequency 2,4GHz --spacing 1MHz", {"im3_low_hz": 2398.5e6, "im3_high_hz": 2401.5e6}),
        ("--iip3 0 --nf 4 --bandwidth 1MHz", {"noise_floor_dbm": -109.975, "sfdr_db": 73.317}),
        ("--iip3 0 --noise-density -150 --bandwidth 1kHz", {"sfdr_db": 80, "sfdr_1hz_db": 100}),
        ("--iip3 0 --noise-floor -90", {"sfdr_db": 60, "sfdr_1hz_db": None}),
        ("--fundamental 0 --im3 -60 --level-error 0.5", {"uncertainty_db": 0.791}),
        ("--fundamental 0 --im3 -60 --generator-dbc 70", {"uncertainty_db": 1.651}),
    ],
)
def test_figures(options, expected):
    result = run_json("twotone", *options.split())
    assert {key: result[key] for key in expected} == pytest.approx(expected, abs=1e-3)
    assert result["warnings"] == []


@pytest.mark.parametrize(
    ("options", "code", "expected"),
    [
        ("--gain 15 --input -25 --fundamental -13 --im3 -53", "gain-mismatch", {"gain_db": 15, "iip3_dbm": -8}),
        ("--fundamental 0 --im3 -46 --im3 -40", "sideband-asymmetry", {"oip3_dbm": 20, "oip3_low_dbm": 23}),
        ("--fundamental 0 --harmonic -60", "harmonic-estimate", {"oip3_dbm": 25.229, "basis": "estimate"}),
        ("--fundamental 0 --im3 -60 --analyzer-floor -66", "near-floor", {"uncertainty_db": 0.628}),
        ("--fundamental 0 --im3 -64 --analyzer-floor -60", "lost-in-floor", {"oip3_dbm": 30, "basis": "lower bound"}),
        ("--fundamental 0 --im3 -60 --generator-dbc 55", "generator-im3", {"uncertainty_db": None}),
        ("--fundamental 12 --im3 -30 --op1db 15", "near-compression", {"oip3_dbm": 33}),
        ("--iip3 10 --input -8 --ip1db 0", "near-compression", {"im3_dbc": 36}),
        ("--oip3 30 --target 28", "near-compression", {"target_im3_dbc": 4}),
        ("--fundamental 0 --im3 -60 --nf 3", "unused-option", {"sfdr_1hz_db": None}),
    ],
)
def test_warnings(options, code, expected):
    result = run_json("twotone", *options.split(), "--strict", code=1)
    assert codes(result) == [code]
    assert {key: result[key] for key in expected} == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("options", "remedy"),
    [
        ("", "name a measurement file"),
        ("--fundamental -5", "add --im3"),
        ("--oip3 30", "add --gain"),
        ("--im3 -40 --gain 3", "add --fundamental"),
        ("--oip3 30 --iip3 10 --gain 15", "drop one"),
        ("--fundamental -5 --im3 -45 --oip3 20", "OIP3 is 15.00 dBm from the fundamental and --im3, but 20.00"),
        ("--iip3 0 --nf 3 --noise-density -150", "drop one"),
        ("--fundamental -45 --im3 -5", "swapped"),
        ("--fundamental 0 --fundamental -10 --im3 -40", "give --im3 twice"),
        ("--oip3 30 --gain 1 --gain 2", "--gain: given 2 times"),
        ("--oip3 30 --gain 18dBm", "wrong unit"),
        ("--oip3 nan --gain 1", "not a number"),
        ("--oip3 400 --gain 1", "±300 dB"),
        ("--nf 3 --bandwidth 0", "above zero"),
        ("--frequency 1MHz --spacing 1GHz", "below 0 Hz"),
    ],
)
def test_refusals(options, remedy):
    assert remedy in run("twotone", *options.split(), code=2).stderr


@pytest.mark.parametrize(("dbc", "word"), [(60, "excellent"), (59.9, "good"), (45, "good"), (30, "fair"), (29, "poor")])
def test_verdicts(dbc, word):
    assert rf.twotone(fundamental=0, im3=-dbc).verdict == word


def test_python_takes_numbers_text_and_pairs():
    result = rf.twotone(fundamental=np.array([0, -10]), im3=("−40 dBm", np.float32(-50)), name="A")
    assert (result.oip3_dbm, result.name, math.isnan(result.gain_db)) == (15, "A", True)
    assert all(hasattr(result, key) for key in result.to_dict() if key != "format")
    with pytest.raises(rf.InputError) as caught:
        rf.twotone(gain=True, oip3=math.inf, nf=-1)
    assert len(caught.value.problems) == 3


@given(st.floats(-30, 0), st.floats(-30, 0), st.floats(10, 50))
def test_measuring_a_prediction_returns_the_intercept(low, high, oip3):
    predicted = rf.twotone(fundamental=(low, high), oip3=oip3)
    measured = rf.twotone(fundamental=(low, high), im3=(predicted.im3_low_dbm, predicted.im3_high_dbm))
    assert (measured.oip3_low_dbm, measured.oip3_high_dbm) == pytest.approx((oip3, oip3))


def test_the_harmonic_estimate_against_a_sampled_cubic():
    # For y = x - a x^3, the intercept is at a squared amplitude of 4 / (3 a).
    tone = 0.01 * np.cos(2 * np.pi * np.arange(64) / 64)
    levels = 20 * np.log10(abs(np.fft.rfft(tone - 0.1 * tone**3))[[1, 3]] / 32)
    estimate = rf.twotone(fundamental=levels[0], harmonic=levels[1])
    assert estimate.oip3_dbm == pytest.approx(10 * math.log10(4 / 0.3), abs=1e-3)


def test_tones_whose_gains_differ():
    result = rf.twotone(fundamental=(0, -10), im3=(-40, -50), input=-20)
    assert [warning.code for warning in result.warnings] == ["gain-mismatch"]


def test_a_gain_that_agrees_with_both_intercepts_is_no_mistake():
    assert rf.twotone(iip3=10, oip3=20, gain=10).gain_db == 10
