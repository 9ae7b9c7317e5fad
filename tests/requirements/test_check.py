"""`check`. The expected figures are sums of decibels, or Friis by hand."""

import csv
import io
import json
import math
from xml.etree import ElementTree

import numpy as np
import pytest
from support import CHAINS, HOSTILE_NAMES, codes, run, run_json

import rfcascade as rf
from rfcascade.analyses import margins

RECEIVER = """
input: {power: -60, bandwidth: 1 MHz, frequency: 2 GHz}
stages:
  - {name: Filter, loss: {table: {1 GHz: 1, 3 GHz: 3}, tol: 0.2}}
  - {name: LNA, gain: {typ: 20, tol: 1, tempco: -0.02}, nf: {typ: 1, max: 1.5}, iip3: 10}
  - {name: Amp, gain: 10 ± 0.5, nf: 4, iip3: {typ: 20, min: 18}}
modes:
  bypass: {LNA: {gain: -2, nf: 2, iip3: 40}}
conditions: {ambient: [-25 C, 25 C, 75 C], frequency: {from: 1.5 GHz, to: 2.5 GHz, points: 5}}
"""


def text(*requirements, base=RECEIVER):
    return f"{base}\nrequirements: {json.dumps(requirements)}"


def held(base=RECEIVER, options=None, **requirement):
    return rf.check(rf.loads(text(requirement, base=base)), **options or {}).requirements[0]


def test_the_worst_case_and_where_it_is():
    low = held(metric="gain", min=24, modes=["default"])
    assert (low.value, low.margin) == pytest.approx((-2.7 + 18 + 9.5, 0.8))
    assert (low.passed, low.exact, low.stage) == (True, True, "LNA")
    assert low.where == ("default", 348.15, 2.5e9)
    high = held(metric="gain", min=0, max=31)
    assert (high.value, high.margin, high.passed) == (pytest.approx(-1.3 + 22 + 10.5), pytest.approx(-0.2), False)
    assert high.where == ("default", pytest.approx(248.15), 1.5e9)
    assert held(metric="gain", min=0, max=40).where.mode == "bypass"


def test_noise_figure_by_friis():
    loss = 10**0.27
    kelvin = (loss - 1) * 348.15 + loss * 290 * (10**0.15 - 1 + (10**0.4 - 1) / 10**1.8)
    found = held(metric="nf", max=5, modes=["default"])
    assert (found.value, found.stage) == (pytest.approx(10 * math.log10(1 + kelvin / 290)), "Filter")


def test_typical_keeps_the_conditions_but_not_the_tolerances():
    assert held(metric="gain", min=0, modes=["default"], basis="typical").value == pytest.approx(-2.5 + 19 + 10)


def test_at_names_a_cut_and_the_option_serves_the_rest():
    assert held(metric="gain", min=-9, at="Filter", options={"at": "LNA"}).value == pytest.approx(-2.7)
    assert held(metric="gain", min=-9, options={"at": "LNA"}).value == pytest.approx(-4.7)


def test_overrides_come_after_each_mode_and_replace_conditions():
    found = held(metric="gain", min=0, modes=["bypass"], options={"overrides": {"LNA.gain": 5, "ambient": "0 C"}})
    assert (found.value, found.where.ambient_k) == (pytest.approx(-2.7 + 5 + 9.5), 273.15)


def test_mode_keeps_to_one_mode():
    chain = rf.loads(text({"metric": "gain", "min": 20}, {"metric": "gain", "max": 9, "modes": ["bypass"]}))
    assert not rf.check(chain)
    result = rf.check(chain, mode="default")
    assert (result.passed, [each.id for each in result]) == (True, ["REQ-1"])
    assert "For other modes only: REQ-2" in " ".join(str(result).split())
    with pytest.raises(rf.InputError, match="did you mean 'bypass'"):
        rf.check(chain, mode="bypas")


def test_a_value_on_its_limit_passes():
    base = "stages: [{name: A, loss: 0.1}, {name: B, loss: 0.2}]"
    found = held(base, metric="gain", min=-0.3, max=-0.3)
    assert (found.passed, found.margin, found.where) == (True, 0, ("default", None, None))
    missed = rf.check(rf.loads(text({"metric": "gain", "min": -0.2999}, base=base)))
    assert (missed.passed, missed["REQ-1"].stage) == (False, "B")
    assert "-0.0001 dB" in str(missed)


@pytest.mark.parametrize(
    ("stage", "metric", "named"),
    [("gain: 10 ± 1", "nf", "'nf' on A"), ("loss: 1", "iip3", "'iip3'"), ("loss: 1", "noise_floor", "input.bandwidth")],
)
@pytest.mark.parametrize("basis", [{}, {"basis": "typical"}, {"yield": 0.5}])
def test_a_null_figure_fails_and_says_why(stage, metric, named, basis):
    source = text({"metric": metric, "min": -200, **basis}, base=f"stages: [{{name: A, {stage}}}]")
    found = run_json("check", "-", stdin=source, code=1)["requirements"][0]
    assert (found["passed"], found["value"], found["margin"]) == (False, None, None)
    assert named in found["reason"]
    assert named in " ".join(run("check", "-", stdin=source, code=1).stdout.split())


HALF_IF = """
input: {power: -100, bandwidth: 1 MHz, frequency: 1 GHz}
stages: [{name: Mixer, type: mixer, if: 100 MHz, lo_side: high, gain: 0, nf: 8, iip2: 40 ± 2}]
interferers: [{name: Fixed, tones: [{frequency: 1050 MHz, power: -40}]}]
conditions: {frequency: [800 MHz, 1 GHz, 1.2 GHz]}
"""


@pytest.mark.parametrize(("basis", "level_dbm"), [({}, -118), ({"basis": "typical"}, -120), ({"yield": 0.75}, -119)])
def test_a_spur_is_judged_where_it_lands(basis, level_dbm, monkeypatch):
    monkeypatch.setattr(margins, "chunk_size", lambda chain: 1)
    asked = {"metric": "half_if", "scenario": "Fixed", "max": -110, **basis}
    found = held(HALF_IF, **asked)
    assert (found.passed, found.value, found.where.frequency_hz) == (True, pytest.approx(level_dbm, abs=0.05), 1e9)
    chain = rf.loads(text(asked, base=HALF_IF))
    assert rf.limits(chain)["Mixer.iip2"].min == pytest.approx(150 + level_dbm, abs=0.05)
    assert rf.sweep(chain, {"input.frequency": [8e8, 1e9]}).requirements[0].passed.tolist() == [True, True]
    assert not rf.sweep(chain, {"input.frequency": [8e8, 7e8]}).requirements[0].passed.any()
    nowhere = held(HALF_IF.replace("1050", "1070"), **asked)
    assert not nowhere.passed
    assert "half-IF frequency" in nowhere.reason


@pytest.mark.parametrize("name", ["lna-bypass", "dual-conversion"])
def test_the_table_is_whole_in_a_narrow_terminal(name):
    lines = run("check", CHAINS / f"{name}.yaml").stdout.splitlines()
    assert max(map(len, lines)) <= 80
    assert sum(line.startswith("RX-1 ") for line in lines) == 1


def test_a_limit_in_watts_is_shown_to_two_decimals():
    chain = rf.loads(text({"metric": "oip3", "min": "500 mW"}, {"metric": "nf", "max": 7.125}))
    for result in (rf.check(chain), rf.tolerance(chain, trials=10), rf.sweep(chain, {"LNA.gain": [10, 20]})):
        assert all(asked in str(result) for asked in ("OIP3 ≥ 26.99 dBm", "NF ≤ 7.125 dB"))


def test_paths_that_can_cancel_fail():
    base = """stages:
      - {name: S, type: splitter, ways: 2}
      - {name: A, gain: 20, nf: 3}
      - {name: B, gain: 19 ± 1, nf: 3, phase: 180, from: S}
      - {name: C, type: combiner, ways: 2, from: [A, B]}"""
    assert "cancel" in held(base, metric="gain", min=-100).reason


def test_yield_of_a_uniform_gain():
    # Of a gain uniform from 9 to 11 dB, 90% lie above 9.2 dB and 75% above 9.5 dB.
    base = "stages: [{name: A, gain: 10 ± 1, nf: 3}]"
    missed = held(base, metric="gain", min=9.5, **{"yield": "90%"})
    assert (missed.passed, missed.required_rate, missed.exact) == (False, 0.9, False)
    assert (missed.value, missed.pass_rate) == pytest.approx((9.2, 0.75), abs=0.02)
    assert held(base, metric="gain", min=9.5, **{"yield": "70%"}).passed
    assert held(base, metric="gain", min=9.5, **{"yield": "90%"}) == missed


@pytest.mark.parametrize(
    ("requirement", "stage"),
    [
        ({"metric": "nf", "max": 1}, "Mixer"),
        ({"metric": "iip3", "min": 0}, "LNA"),
        ({"metric": "iip2", "min": 0}, "Mixer"),
        ({"metric": "headroom", "min": 0}, "ADC"),
        ({"metric": "dc_power", "max": 1}, "Mixer"),
        ({"metric": "gain", "min": 0}, "Mixer"),
        ({"metric": "headroom", "min": 0, "scenario": "Pair"}, "ADC"),
        ({"metric": "im3_input", "max": 0, "scenario": "Pair"}, "LNA"),
        ({"metric": "desense", "max": 0, "scenario": "Near"}, "Mixer"),
        ({"metric": "input_power", "min": -99}, None),
    ],
)
def test_the_stage_to_blame(requirement, stage):
    base = """
input: {power: -90, bandwidth: 1 MHz, frequency: 2 GHz}
stages:
  - {name: LNA, gain: 10 ± 0.2, nf: 0.5, iip3: -10, iip2: 60, ip1db: -15, dc_power: 0.1}
  - {name: Mixer, type: mixer, lo: 1.9 GHz, gain: 20 ± 2, nf: 20, iip3: 25, iip2: 30, ip1db: 10, dc_power: 0.5,
     phase_noise: {1 MHz: -110}}
  - {name: ADC, type: adc, full_scale: 0, nf: 25}
interferers:
  - {name: Pair, tones: [{offset: 5 MHz, power: -50}, {offset: 10 MHz, power: -50}]}
  - {name: Near, tones: [{offset: 2 MHz, power: -45}]}"""
    assert held(base, **requirement).stage == stage


def test_warnings_come_from_every_mode():
    base = "input: {power: -60}\nstages: [{name: A, gain: 9, nf: 1, ip1db: 0}]\nmodes: {loud: {input: {power: 5}}}"
    assert codes(rf.check(rf.loads(text({"metric": "nf", "max": 2}, base=base)))) == ["compressed"]


def test_no_requirements_warns():
    found = run_json("check", "-", stdin=RECEIVER)
    assert (found["passed"], found["requirements"], codes(found)) == (True, [], ["no-requirements"])
    run("check", "-", "--strict", stdin=RECEIVER, code=1)


def test_a_heuristic_says_so():
    stages = [{"name": f"A{number}", "gain": "1 ± 0.5", "nf": 2, "iip3": 30} for number in range(24)]
    tones = [{"offset": 5e6, "power": -40}, {"offset": 10e6, "power": -40}]
    chain = {
        "input": {"power": -80, "bandwidth": 1e6, "frequency": 2e9},
        "stages": stages,
        "interferers": [{"name": "Pair", "tones": tones}],
        "requirements": [{"metric": "sinr", "min": -40, "scenario": "Pair"}],
    }
    result = rf.check(rf.from_dict(chain))
    assert (result.requirements[0].exact, codes(result)) == (False, ["inexact-extremes"])
    assert "heuristic" in str(result)


def test_conditions_in_blocks_give_the_same(monkeypatch):
    chain = rf.loads(text({"metric": "sfdr", "min": 70}, {"metric": "gain", "min": 0, "max": 31}))
    whole = rf.check(chain).to_dict()
    for most in (2, 11):
        monkeypatch.setattr(margins, "chunk_size", lambda chain, most=most: most)
        assert rf.check(chain).to_dict() == whole


def test_several_files_and_all_their_mistakes(tmp_path):
    paths = {name: tmp_path / f"{name}.yaml" for name in ("good", "bad", "typo", "beyond")}
    paths["good"].write_text(text({"metric": "gain", "min": 0}), encoding="utf-8")
    paths["bad"].write_text(text({"metric": "gain", "min": 50}), encoding="utf-8")
    paths["typo"].write_text(text({"metric": "gian", "min": 0}), encoding="utf-8")
    paths["beyond"].write_text(text({"metric": "gain", "min": 0}).replace("2.5 GHz", "4 GHz"), encoding="utf-8")
    found = run_json("check", paths["good"], paths["bad"], code=1)
    assert [(each["file"], each["passed"]) for each in found["requirements"]] == [
        (str(paths["good"]), True),
        (str(paths["bad"]), False),
    ]
    assert rf.check([paths["good"], paths["bad"]]).to_dict() == found
    errors = run("check", *paths.values(), tmp_path / "absent.yaml", code=2).stderr
    assert all(word in errors for word in ("gian", "outside its table", "absent.yaml"))


def test_refusals():
    with pytest.raises(rf.InputError, match="array"):
        rf.check(rf.loads(RECEIVER), overrides={"LNA.gain": np.array([1.0, 2.0])})
    with pytest.raises(rf.InputError, match="no chain"):
        rf.check([])


@pytest.mark.parametrize("name", [*HOSTILE_NAMES, "bell\x07 ]]> &"])
def test_junit_and_tables_keep_text_as_text(name, tmp_path):
    source = text({"id": name, "metric": "gain", "min": 50}, {"metric": "nf", "max": 20, "text": "Quiet"})
    report = tmp_path / "report.xml"
    table = run("check", "-", "--junit", report, "--format", "csv", stdin=source, code=1).stdout
    root = ElementTree.parse(report).getroot()
    assert (root.get("tests"), root.get("failures")) == ("2", "1")
    failed, passed = root.iter("testcase")
    assert (failed.get("name"), passed.get("name")) == (name.replace("\x07", "\\x07"), "REQ-2: Quiet")
    assert "bypass" in failed.find("failure").get("message")
    assert passed.find("failure") is None
    rows = list(csv.DictReader(io.StringIO(table)))
    assert [row["passed"] for row in rows] == ["false", "true"]
    assert not rows[0]["id"].startswith("=")
    assert "<script>" not in rf.check(rf.loads(source))._repr_html_()


def test_junit_never_replaces_the_chain(tmp_path):
    path = tmp_path / "rx.yaml"
    path.write_text(source := text({"metric": "gain", "min": 0}), encoding="utf-8")
    run("check", path, "--junit", path, code=2)
    assert path.read_text(encoding="utf-8") == source


def test_the_example_passes_and_a_worse_part_fails_it():
    example = CHAINS / "lna-bypass.yaml"
    found = run_json("check", example, "--strict")
    assert {each["basis"] for each in found["requirements"]} == {"worst", "typical", "yield"}
    # At 85 °C and the top of the band: 1.82 dB of loss, then 17.28, -2, -7.3, -3 and 21.4 dB.
    assert found["requirements"][1]["value"] == pytest.approx(24.56)
    assert "FAIL" in run("check", example, "--set", "LNA.nf=3", "--format", "markdown", code=1).stdout


def test_a_stage_behind_the_cut_is_not_blamed_for_dc_power():
    stages = [{"name": name, "gain": 10, "nf": 1, "dc_power": watts} for name, watts in (("A", 1), ("B", 5))]
    chain = rf.from_dict({"stages": stages, "requirements": [{"metric": "dc_power", "max": 0.5, "at": "A"}]})
    assert rf.check(chain).requirements[0].stage == "A"
