"""What leaves the two-tone bench: CSV, plots, the summary page and the stage."""

import csv
import json
import subprocess
import sys

import pytest
from pypdf import PdfReader
from support import CHAINS, HOSTILE_NAMES, run
from twotone_bench import sweep, trace, two_tones, write

import rfcascade as rf
from rfcascade.reporting.twotone_curves import plots

SAMPLES = CHAINS / "measurements"
LEVELS = ("--fundamental", "-5", "--im3", "-45", "--gain", "15")


def rows(*args):
    return list(csv.DictReader(run("twotone", *args, "--format", "csv").stdout.splitlines()))


def test_csv():
    (row,) = rows(*LEVELS, "--name", "=1+1")
    assert (row["Name"], row["OIP3 (dBm)"], row["SFDR (dB)"]) == ("'=1+1", "15", "")
    assert [row["OIP3 (dBm)"] for row in rows(SAMPLES / "devices.csv")] == ["28.9", "32.6", "27.1", "11.9"]
    assert rows(SAMPLES / "amplifier-sweep.csv")[0]["Reason"] == "analyser floor"


@pytest.mark.parametrize("name", ["devices.csv", "amplifier-sweep.csv"])
def test_our_own_csv_reads_back(tmp_path, name):
    run("twotone", SAMPLES / name, "-o", tmp_path / "out.csv")
    first, second = rf.twotone(SAMPLES / name), rf.twotone(tmp_path / "out.csv")
    for before, after in zip(first.devices or [first], second.devices or [second], strict=True):
        assert (after.oip3_dbm, after.gain_db) == pytest.approx((before.oip3_dbm, before.gain_db))


@pytest.mark.parametrize("name", [*HOSTILE_NAMES, "no", "1.10"])
def test_the_stage_pastes_into_a_chain(name):
    stage = run("twotone", *LEVELS, "--nf", "2", "--name", name, "--stage").stdout
    result = rf.analyze(rf.loads(f"stages:\n{stage}"))
    assert (result[name].own.iip3_dbm, result.system.gain_db, result.system.nf_db) == pytest.approx((0, 15, 2))
    assert 'source: "two-tone measurement' in stage


def test_a_stage_says_what_it_rests_on(tmp_path):
    lost = write(tmp_path / "lost.csv", trace(two_tones(-20, -20)))
    stage = run("twotone", lost, "--gain", "10", "--stage").stdout
    assert "lost.csv" in stage
    assert "lower bound" in stage
    assert "add --gain" in run("twotone", lost, "--stage", code=2).stderr
    flat = write(tmp_path / "flat.csv", sweep(range(-30, -5), slope=2), "Pin,Pout,IM3")
    assert "needs an intercept" in run("twotone", flat, "--stage", code=2).stderr


@pytest.mark.parametrize(
    ("args", "text"),
    [
        ((*LEVELS, "--name", "#panic() $x^$"), "#panic() $x^$"),
        ((SAMPLES / "amplifier-sweep.csv",), "left out: compression"),
        ((SAMPLES / "amplifier-trace.csv", "--analyzer-floor", "-60"), "lower bound"),
        ((SAMPLES / "devices.csv",), "Gain block"),
    ],
)
def test_the_summary_is_one_page(tmp_path, args, text):
    run("twotone", *args, "-o", tmp_path / "summary.pdf")
    (page,) = PdfReader(tmp_path / "summary.pdf").pages
    assert text in page.extract_text()
    assert "IM3 suppression" in page.extract_text()


def test_plot_files(tmp_path):
    flat = write(tmp_path / "flat.csv", sweep(range(-30, -5), slope=2), "Pin,Pout,IM3")
    run("twotone", flat, "--plot", tmp_path / "a.svg")
    assert "No 3:1 range" in (tmp_path / "a.svg").read_text(encoding="utf-8")
    refused = run("twotone", "--nf", "3", "--bandwidth", "1", "--plot", tmp_path / "b.png", code=2)
    assert "nothing to plot" in refused.stderr
    assert "inputs" in run("twotone", flat, "-o", flat, code=2).stderr


def test_the_lines_of_the_plots():
    found = plots(rf.twotone(iip3=18, gain=20, input=-5, noise_floor=-100))
    spectrum, intercept, suppression = ({series.label: series for series in plot.series} for plot in found)
    assert (spectrum["Fundamental"].y, spectrum["IM3"].y) == ([15, 15], [-31, -31])
    assert spectrum["Output noise"].y == [-80, -80]
    assert intercept["IM3, 3:1"].y == [3 * x - 16 for x in intercept["IM3, 3:1"].x]
    assert suppression["2 dB per dB"].y == [36 - 2 * x for x in suppression["2 dB per dB"].x]
    assert json.loads(json.dumps(found[0].to_dict(), allow_nan=False))["key"] == "spectrum"


def test_the_lines_need_no_matplotlib():
    code = "import sys, rfcascade.reporting.twotone_curves; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
