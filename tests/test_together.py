"""Every command on every example: in each mode, and in each output format."""

import csv
import json
import xml.etree.ElementTree as ET

import pytest
from support import EXAMPLES, run, run_json

import rfcascade as rf

MODES = [(path, mode) for path in EXAMPLES for mode in rf.load(path).mode_names]
each_mode = pytest.mark.parametrize(("path", "mode"), MODES, ids=lambda value: getattr(value, "stem", value))


def commands(path):
    chain = rf.load(path)
    yield "analyze", path
    yield "validate", path
    yield "check", path
    yield "tolerance", path, "--trials", 500
    yield "sweep", path, "--over", "ambient=0C:50C:3"
    yield "diff", path, path
    if chain.scenarios:
        yield "blockers", path


@each_mode
def test_every_table_in_every_format(path, mode, tmp_path):
    for command in commands(path):
        table = run(*command, "--mode", mode, "--format", "table", "-o", tmp_path / "out.json").stdout
        markdown = run(*command, "--mode", mode, "--format", "markdown", "-o", tmp_path / "out.csv").stdout
        assert max(map(len, table.splitlines())) <= 80, command
        assert not {"nan", "inf", "None"} & set((table + markdown).split()), command
        assert (
            json.loads((tmp_path / "out.json").read_text(encoding="utf-8"), parse_constant=pytest.fail)["format"] == 1
        )
        rows = list(csv.reader((tmp_path / "out.csv").read_text(encoding="utf-8").splitlines()))
        assert len(set(map(len, rows))) == 1, command


@each_mode
def test_the_commands_agree_on_the_typical_figures(path, mode):
    system = run_json("analyze", path, "--mode", mode)["system"]
    spread = run_json("tolerance", path, "--mode", mode, "--trials", 500)["metrics"]
    compared = run_json("diff", path, path, "--mode", mode)
    assert compared["changes"] == []
    for key in system.keys() & spread.keys():
        assert spread[key]["typical"] == pytest.approx(system[key]) == compared["system"][key]["new"]
        if system[key] is not None:
            bounds = [spread[key][name] for name in ("min", "p1", "p50", "p99", "max")]
            assert sorted(bounds) == pytest.approx(bounds)
    at_25_c = run_json("analyze", path, "--mode", mode, "--set", "ambient=25C")["system"]
    swept = run_json("sweep", path, "--mode", mode, "--over", "ambient=0C:50C:3")["system"]
    assert {key: values[1] for key, values in swept.items()} == pytest.approx(at_25_c)


@each_mode
def test_every_picture(path, mode, tmp_path):
    chain, system = rf.load(path), rf.analyze(path, mode=mode).to_dict()["system"]
    drawable = {
        "intercept": system["iip3_dbm"] is not None,
        "link": system["eirp_dbm"] is not None,
        "frequencies": any("lo" in stage.values or "if" in stage.values for stage in chain.stages)
        or system["frequency_hz"] == 0,
    }
    for kind in ("levels", "shares", "blocks", *filter(drawable.get, drawable)):
        run("plot", path, "--mode", mode, "--kind", kind, "-o", tmp_path / f"{kind}.svg", "--strict")
        assert ET.parse(tmp_path / f"{kind}.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize("number", range(len(EXAMPLES)), ids=[path.stem for path in EXAMPLES])
def test_a_report_and_the_limits_of_every_example(number, tmp_path):
    path, suffix = EXAMPLES[number], ("html", "pdf", "md", "xlsx")[number % 4]
    checked = bool(rf.load(path).requirements)
    assert run_json("report", path, "-o", tmp_path / f"review.{suffix}")["passed"] is (True if checked else None)
    for limit in run_json("limits", path)["limits"]:
        assert limit["min"] is None or limit["min"] <= limit["typical"]
        assert limit["max"] is None or limit["max"] >= limit["typical"]
