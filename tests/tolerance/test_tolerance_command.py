"""`tolerance` as a user meets it."""

import csv
import io
import itertools
import json
import signal
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from support import CASES, CHAINS, HOSTILE_NAMES, codes, run, run_json

import rfcascade as rf
from rfcascade.cli import progress

SPREAD = CASES / "spread.yaml"
RECEIVER = """
input: {power: -90 dBm, bandwidth: 1 MHz, frequency: 2 GHz}
stages:
  - {name: LNA, gain: 18 ± 1, nf: 1, iip3: 10, ip1db: 0 ± 2}
  - {name: Mixer, type: mixer, gain: -7 ± 1, nf: 8, iip3: 20, ip1db: 10, lo: 1.8 GHz, phase_noise: {1 MHz: -140}}
modes: {bypass: {LNA: {gain: -2, nf: 2}}}
interferers: [{name: Blocker, tones: [{offset: 3 MHz, power: -30 dBm}]}]
requirements:
  - {id: R1, metric: headroom, min: 91, at: LNA, modes: [default]}
  - {id: R2, metric: desense, max: 30, scenario: Blocker}
  - {id: R3, metric: gain, min: 10.9, basis: typical, modes: [default]}
"""


def test_requirements_get_their_own_figures():
    data = run_json("tolerance", "-", stdin=RECEIVER)
    assert [each["metric"] for each in data["requirements"]] == ["headroom_db@LNA", "desense_db[Blocker]", "gain_db"]
    headroom = data["metrics"]["headroom_db@LNA"]
    assert (headroom["min"], headroom["max"]) == pytest.approx((88, 92))
    assert [each["pass_rate"] for each in data["requirements"]] == pytest.approx([0.25, 1, 1], abs=0.005)
    assert data["requirements"][2]["pass_rate_interval"] == [1, 1]
    assert data == rf.tolerance(rf.loads(RECEIVER)).to_dict() | {"name": data["name"], "warnings": data["warnings"]}


def test_a_mode_has_only_its_own_requirements():
    data = run_json("tolerance", "-", "--mode", "bypass", "--trials", "1e3", stdin=RECEIVER)
    assert [each["id"] for each in data["requirements"]] == ["R2"]
    assert (data["trials"], data["metrics"]["gain_db"]["max"]) == (1000, -8)


def test_at_and_set():
    gain = run_json("tolerance", "-", "--at", "LNA", "--set", "LNA.gain=20", stdin=RECEIVER)["metrics"]["gain_db"]
    assert (gain["min"], gain["max"]) == (19, 21)


def test_null_figures_stay_null():
    data = run_json("tolerance", SPREAD, "--trials", 100)
    assert (data["pass_rate"], data["pass_rate_interval"]) == (None, None)
    assert {data["metrics"]["ip1db_dbm"][key] for key in ("typical", "min", "max", "mean", "std", "p50")} == {None}


def test_a_requirement_on_a_null_figure_fails_and_says_why():
    result = rf.tolerance(rf.loads(SPREAD.read_text() + "requirements: [{metric: ip1db, min: -20}]"), trials=100)
    assert (result.pass_rate, codes(result)) == (0, ["null-figure"])
    assert "'ip1db' or 'op1db'" in result.warnings[0].message


def test_a_chain_without_tolerances_warns():
    data = run_json("tolerance", CHAINS / "superhet.yaml", "--trials", "1e8")
    assert codes(data) == ["no-tolerances"]
    gain = data["metrics"]["gain_db"]
    assert (gain["min"], gain["p99"], gain["std"]) == (36.5, 36.5, 0)


@pytest.mark.parametrize(
    ("option", "value", "said"),
    [
        ("--trials", 0, "1 or more"),
        ("--trials", "2.5", "whole number"),
        ("--trials", "many", "whole number"),
        ("--trials", 10**8 + 1, "limit of 100,000,000"),
        ("--seed", -1, "0 or more"),
        ("--mode", "night", "no mode 'night'"),
    ],
)
def test_bad_options(option, value, said):
    assert said in run("tolerance", SPREAD, option, value, code=2).stderr


@pytest.mark.parametrize("options", [{"trials": True}, {"seed": None}, {"overrides": {"LNA.gain": np.arange(3)}}])
def test_bad_arguments(options):
    with pytest.raises(rf.InputError):
        rf.tolerance(SPREAD, **options)


def test_memory_does_not_grow_with_the_trials():
    chain = rf.loads("stages: [{name: A, gain: 18 ± 1, nf: 2 ± 1}]")
    tracemalloc.start()
    rf.tolerance(chain, trials=4_000_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    # Keeping the trials of even one figure would take 16 MB.
    assert peak < 14e6


def test_only_a_long_run_shows_progress(monkeypatch):
    monkeypatch.setattr(progress, "monotonic", itertools.count(step=0.01).__next__)
    assert run("tolerance", SPREAD).stderr == ""
    monkeypatch.setattr(progress, "monotonic", itertools.count().__next__)
    result = run("tolerance", SPREAD, "--json")
    assert "of 100,000 trials" in result.stderr
    assert json.loads(result.stdout)["trials"] == 100_000


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_stops_cleanly(tmp_path):
    # A test run in the background inherits an ignored SIGINT, and an eager first line spares the wait.
    start = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
    start += "from rfcascade.cli import main, progress; progress._QUIET_S = 0; main()"
    command = [sys.executable, "-c", start, "tolerance", SPREAD, "--trials", "1e8", "-o", tmp_path / "out.json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert "trials" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=30)
    assert (process.returncode, out, err.strip()) == (130, "", "Interrupted.")
    assert not list(tmp_path.iterdir())


def test_tables():
    text = run("tolerance", "-", stdin=RECEIVER).stdout
    assert max(map(len, text.splitlines())) <= 80
    assert "Headroom at LNA ≥ 91 dB" in text
    assert "LNA.ip1db 100%" in text
    rows = csv.DictReader(io.StringIO(run("tolerance", SPREAD, "--format", "csv").stdout))
    assert float(next(rows)["min"]) == pytest.approx(27.98)


def test_histograms_show_the_limits():
    figure = rf.plot_histograms(rf.tolerance(rf.loads(RECEIVER), trials=2000))
    (ax,) = (ax for ax in figure.axes if ax.get_xlabel() == "Headroom at LNA (dB)")
    assert sorted(line.get_xdata()[0] for line in ax.lines) == pytest.approx([88, 90, 91, 92])
    assert ax.patches[0].get_data().values.sum() == pytest.approx(100)


def test_names_stay_text(tmp_path):
    stages = [{"name": name, "gain": "3 ± 1"} for name in HOSTILE_NAMES]
    requirements = [{"id": name, "metric": "gain", "min": 3, "at": name} for name in HOSTILE_NAMES]
    text = json.dumps({"name": HOSTILE_NAMES[2], "stages": stages, "requirements": requirements})
    run("tolerance", "-", "--trials", 1000, "-o", tmp_path / "h.svg", stdin=text)
    assert "<script>" not in (tmp_path / "h.svg").read_text(encoding="utf-8")
    assert "<script>" not in rf.tolerance(rf.loads(text), trials=1000)._repr_html_()
