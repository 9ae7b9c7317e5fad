"""Sweeps against hand formulas and against single budgets."""

import csv
import io
import json
import math

import numpy as np
import pytest
from support import CASES, CHAINS, HOSTILE_NAMES, codes, run, run_json

import rfcascade as rf

SUPERHET = CHAINS / "superhet.yaml"
PAIR = """
input: {power: -60 dBm, bandwidth: 1 MHz, frequency: 1 GHz}
stages:
  - {name: A, gain: {typ: 10, tol: 1, tempco: -0.01}, nf: 3, iip3: 10, ip1db: 0}
  - {name: B, gain: 10, nf: 10, iip3: 20, ip1db: 10}
modes: {low: {B: {gain: 1}}}
interferers: [{name: Two, tones: [{offset: 10 MHz, power: -40}, {offset: 20 MHz, power: -40}]}]
requirements:
  - {id: R1, metric: gain, min: 18, max: 22, modes: [default]}
  - {id: R2, metric: effective_iip3, min: 5, scenario: Two}
  - {id: R3, metric: gain, max: 14, at: A}
"""


def test_one_axis_follows_friis():
    data = run_json("sweep", "-", "--over", "A.gain=0:20:11", stdin=PAIR)
    gain = 10 ** (np.arange(0, 21, 2) / 10)
    assert data["axes"] == {"A.gain": list(range(0, 21, 2))}
    assert data["system"]["nf_db"] == pytest.approx(10 * np.log10(10**0.3 + 9 / gain))
    assert data["system"]["iip2_dbm"] == [None] * 11
    assert data["extra"]["effective_iip3_dbm[Two]"] == pytest.approx(-10 * np.log10(0.1 + gain / 100))
    assert data["extra"]["gain_db@A"] == data["axes"]["A.gain"]
    assert data["requirements"][0]["passed"] == [False] * 4 + [True] * 3 + [False] * 4


def test_two_axes_nest_in_the_order_given():
    options = ["--over", "ambient=-25C:75C:3", "--over", "A.gain=10:11:2", "--mode", "low", "--set", "B.gain=2"]
    data = run_json("sweep", "-", *options, stdin=PAIR)
    assert data["axes"]["ambient"] == pytest.approx([248.15, 298.15, 348.15])
    np.testing.assert_allclose(data["system"]["gain_db"], [[12.5, 13.5], [12, 13], [11.5, 12.5]])
    assert [each["id"] for each in data["requirements"]] == ["R2", "R3"]


@pytest.mark.parametrize(
    ("file", "path", "span"),
    [
        ("mismatch", "input.frequency", "1.9 GHz:2.1 GHz:3"),
        ("link", "link.distance", "100km:10000km:3:log"),
        ("receiver-1", "input.power", "1 pW:1 uW:3"),
        ("branches-1", "ambient", "-40 °C:85 °C:3"),
        ("zero-if", "input.bandwidth", "1e5:1e6:3"),
    ],
)
def test_each_point_equals_its_own_budget(file, path, span):
    chain = rf.load(CASES / f"{file}.yaml")
    result = rf.sweep(chain, {path: span})
    for number, value in enumerate(result.axes[path]):
        single = rf.analyze(chain, overrides={path: value}).system
        assert {key: result.system[key][number] for key in single} == pytest.approx(dict(single), nan_ok=True)


def test_a_grid_larger_than_a_chunk():
    result = rf.sweep(SUPERHET, {"LNA.gain": "10:20:201", "Driver.gain": np.linspace(0, 10, 101)}, at="Driver")
    np.testing.assert_allclose(result.system.gain_db, 6.5 + np.add.outer(*result.axes.values()))
    assert "of 20,301 points" in str(result)


@pytest.mark.parametrize(
    ("path", "given", "expected"),
    [
        ("input.frequency", ["1 GHz", 2e9], [1e9, 2e9]),
        ("input.frequency_ghz", np.array([1, 2]), [1e9, 2e9]),
        ("ambient_c", "25:-25:2", [298.15, 248.15]),
        ("LNA.nf", range(2), [0, 1]),
        ("input.bandwidth", "1kHz:1MHz:4:log", [1e3, 1e4, 1e5, 1e6]),
    ],
)
def test_axes_are_in_base_units(path, given, expected):
    assert rf.sweep(SUPERHET, {path: given}).axes[path] == pytest.approx(expected)


def test_log_leaves_decibels_alone():
    axes = run_json("sweep", SUPERHET, "--over", "input.bandwidth=1e4:1e6:3", "--over", "LNA.gain=1:9:3", "--log")
    assert axes["axes"] == {"input.bandwidth": pytest.approx([1e4, 1e5, 1e6]), "LNA.gain": [1, 5, 9]}


def test_a_path_may_hold_any_sign():
    text = json.dumps({"stages": [{"name": "2.4 GHz a=b:c", "loss": 1}]})
    assert run_json("sweep", "-", "--over", "2.4 GHz a=b:c.loss=1:2:2", stdin=text)["system"]["gain_db"] == [-1, -2]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["LNA.gain"], "PATH=FROM:TO:POINTS"),
        (["LNA.gain=1:2"], "FROM:TO:POINTS"),
        (["LNA.gain=1:2:0"], "number of points"),
        (["LNA.gain=10:20:0.5"], "not a step"),
        (["LNA.gain=1 dBm:2:3"], "wrong unit"),
        (["LNA.gain=1:400:3"], "limit of ±300"),
        (["LMA.gain=1:2:3"], "did you mean 'LNA'"),
        (["LNA.nf=-1:2:3"], "negative"),
        (["ambient=-40:85:3"], "needs its unit"),
        (["intermod=1:2:3"], "cannot be swept"),
        (["conditions.ambient=1C:2C:3"], "cannot be swept"),
        (["LNA.gain=1:2:1e12"], "limit of 10,000,000"),
        (["LNA.gain=1:2:10000", "--over", "LNA.nf=1:2:1001"], "limit of 10,000,000"),
        (["LNA.gain=1:2:3", "--over", "LNA.gain=1:2:4"], "given twice"),
        (["LNA.gain=1:2:3", "--over", "LNA.gain_db.typ=1:2:3"], "the same thing"),
        (["LNA.iip3=1:2:3", "--over", "LNA.oip3=1:2:3"], "the same thing"),
        (["LNA.gain=1:2:3", "--over", "LNA.nf=1:2:3", "--over", "LNA.iip3=1:2:3"], "one or two axes"),
        (["LNA.gain=1:2:3", "--log"], "spaced by ratio"),
        (["LNA.dc_power=0:2:3", "--log"], "above zero"),
        (["LNA.gain=1:2:3", "--metric", "sfrd"], "did you mean 'sfdr'"),
        (["LNA.gain=1:2:3", "--metric", "desense"], "interferer scenario"),
    ],
)
def test_bad_requests(options, said):
    assert said in run("sweep", SUPERHET, "--over", *options, code=2).stderr


@pytest.mark.parametrize("given", [5, [], [[1, 2], [3, 4]], [[1], [2, 3]], [1, math.nan], {1, 2}, range(10**9), None])
def test_bad_values(given):
    with pytest.raises(rf.InputError):
        rf.sweep(SUPERHET, {"LNA.gain": given})


def test_an_array_override_is_refused():
    with pytest.raises(rf.InputError, match="do not follow the axes"):
        rf.sweep(SUPERHET, {"LNA.gain": [1, 2]}, overrides={"LNA.nf": [[1], [2]]})


def test_warnings():
    assert codes(rf.sweep(SUPERHET, {"LNA.gain": "10:20:3"})) == []
    assert codes(rf.sweep(SUPERHET, {"LNA.gain.tol": "0:1:3"})) == ["no-effect"]
    assert codes(rf.sweep(SUPERHET, {"Driver.gain": "0:1:3", "LNA.nf": "1:2:3"}, at="LNA")) == ["no-effect"]
    assert "unit-forgotten" in codes(rf.sweep(SUPERHET, {"input.frequency": "1.9:2.1GHz:3"}))
    assert "compressed" in codes(rf.sweep(SUPERHET, {"input.power": "-90:0:40000"}))


def test_text_says_where_requirements_hold():
    text = run("sweep", "-", "--over", "A.gain=20:0:21", stdin=PAIR).stdout
    assert "from 8 dB to 12 dB" in text
    # With F = Fa + 9 / G and 1 / IIP3 = 0.1 + G / 100, their product is least at G = sqrt(90 / Fa), 8.27 dB.
    assert "at A.gain = 8 dB" in text


def test_csv_has_a_row_for_each_point():
    options = ["--over", "A.gain=1:2:2", "--over", "B.gain=10:30:3", "--metric", "gain", "--metric", "gain@A"]
    rows = list(csv.reader(io.StringIO(run("sweep", "-", *options, "--format", "csv", stdin=PAIR).stdout)))
    assert rows[0] == ["A.gain", "B.gain", "gain_db", "gain_db@A"]
    assert rows[1:] == [[str(n) for n in (a, b, a + b, a)] for a in (1, 2) for b in (10, 20, 30)]


def labelled(ax, start):
    return next(artist for artist in (*ax.lines, *ax.patches) if artist.get_label().startswith(start))


def test_a_power_sweep_shows_compression_and_the_window():
    ax = rf.plot_sweep(rf.sweep(rf.loads(PAIR), {"input.power": "-120:10:14"})).axes[0]
    floor_dbm, iip3_dbm = -113.975 + 10 * math.log10(10**0.3 + 0.9), 10 * math.log10(5)
    window = labelled(ax, "Spur-free")
    assert (window.get_x(), window.get_width()) == pytest.approx((floor_dbm, (iip3_dbm - floor_dbm) * 2 / 3), abs=1e-3)
    assert labelled(ax, "Signal").get_xydata()[-1] == pytest.approx([-3.01, 15.99], abs=0.01)


def test_a_gain_sweep_marks_the_best_sfdr():
    figure = rf.plot_sweep(rf.sweep(rf.loads(PAIR), {"A.gain": "0:20:2001"}))
    gain = math.sqrt(90 / 10**0.3)
    expected = -10 * math.log10(0.1 + gain / 100), 10 * math.log10(10**0.3 + 9 / gain)
    assert labelled(figure.axes[0], "Best SFDR").get_xydata()[0] == pytest.approx(expected, abs=0.01)
    assert [text.get_text() for text in figure.axes[1].texts] == ["R1 ≥ 18 dB", "R1 ≤ 22 dB"]


def test_ambient_is_drawn_in_celsius():
    (ax,) = rf.plot_sweep(rf.sweep(rf.loads(PAIR), {"ambient": "85C:-40C:6"}, metrics=["nf"])).axes
    assert (ax.get_xlabel(), ax.get_xlim()) == ("ambient (°C)", pytest.approx((-40, 85)))


@pytest.mark.parametrize("second", [[], ["--over", "input.bandwidth=1kHz:1MHz:4:log"]])
def test_pictures_keep_names_as_text(second, tmp_path):
    name = HOSTILE_NAMES[2] + HOSTILE_NAMES[1]
    limit = {"id": name, "metric": "gain", "min": 5}
    text = json.dumps({"name": name, "stages": [{"name": name, "gain": 3, "nf": 1}], "requirements": [limit]})
    run("sweep", "-", "--over", f"{name}.gain=1:9:5", *second, "-o", tmp_path / "s.svg", stdin=text)
    assert "<script>" not in (tmp_path / "s.svg").read_text(encoding="utf-8")


DRIFTING = "ambient: 75 C\nstages: [{name: A, gain: 10, nf: 1}, {name: B, loss: 1}]"


def test_an_override_of_the_swept_value_keeps_its_drift():
    result = rf.sweep(rf.loads(DRIFTING), {"A.gain": [10, 20]}, overrides={"A.gain": {"typ": 5, "tempco": -0.02}})
    assert result.system.gain_db == pytest.approx([8, 18])


@pytest.mark.parametrize("numbers", [3, 12])
def test_output_in_pieces_is_the_whole_result(numbers, monkeypatch, tmp_path):
    monkeypatch.setattr("rfcascade.reporting.render.json._NUMBERS_AT_ONCE", numbers)
    monkeypatch.setattr("rfcascade.reporting.render.csv._ROWS_AT_ONCE", numbers)
    monkeypatch.setattr("rfcascade.reporting.views.sweep.chunk_size", lambda chain: numbers)
    monkeypatch.setattr("rfcascade.cli.output._HELD_CHARACTERS", 50)
    axes, table = ("--over", "A.gain=10:16:7", "--over", "B.loss=0:4:5"), tmp_path / "grid.csv"
    found = run_json("sweep", "-", *axes, "-o", table, stdin=DRIFTING)
    gains = np.arange(10, 17)[:, None] - np.arange(5)
    assert found["system"]["gain_db"] == gains.tolist()
    assert found["system"]["iip3_dbm"] == [[None] * 5] * 7
    assert np.genfromtxt(table, delimiter=",", names=True)["gain_db"].tolist() == gains.ravel().tolist()
