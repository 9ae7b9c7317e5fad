"""`rfcascade plot`, and what each kind of picture says."""

import os
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from figure_chains import AMP, MODES, VARIANTS
from support import CHAINS, budget, codes, run, run_json

import rfcascade as rf

SUPERHET = CHAINS / "superhet.yaml"


def texts(figure):
    return [text.get_text() for text in figure.axes[0].texts]


@pytest.mark.parametrize(
    ("kind", "suffix", "start"),
    [
        ("levels", "png", b"\x89PNG"),
        ("shares", "svg", b"<?xml"),
        ("intercept", "pdf", b"%PDF"),
        ("blocks", "svg", b"<?xml"),
    ],
)
def test_each_kind_and_format(tmp_path, kind, suffix, start):
    path = tmp_path / f"picture.{suffix}"
    assert run("plot", SUPERHET, "--kind", kind, "-o", path, "--strict").stdout == ""
    assert path.read_bytes().startswith(start)


def test_the_same_svg_in_every_process(tmp_path):
    options = ["plot", "-", "--compare", "bypass", "--compare", "strong", "-o"]
    run(*options, tmp_path / "here.svg", stdin=MODES)
    command = [sys.executable, "-m", "rfcascade", *options, tmp_path / "there.svg"]
    subprocess.run(command, input=MODES.encode(), env={**os.environ, "PYTHONHASHSEED": "7"}, check=True)
    assert (tmp_path / "here.svg").read_bytes() == (tmp_path / "there.svg").read_bytes()
    assert "bypass: gain 15.00 dB" in (tmp_path / "here.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("chain", "options", "message"),
    [
        ("stages: [{name: Pad, loss: 3}]", ["--kind", "intercept"], "give one 'iip3' or 'oip3'"),
        ("stages: [{name: Amp, gain: 3}]", ["--kind", "shares"], "no shares to draw"),
        (MODES, ["--compare", "bypas"], "did you mean 'bypass'?"),
        (MODES, ["--compare", "bypass", "--kind", "blocks"], "level diagram only"),
    ],
)
def test_what_cannot_be_drawn_is_refused(tmp_path, chain, options, message):
    assert message in run("plot", "-", "-o", tmp_path / "x.png", *options, stdin=chain, code=2).stderr
    assert not list(tmp_path.iterdir())


def test_strict_counts_the_warnings_of_a_compared_mode(tmp_path):
    chain = f"{MODES}  loud: {{input: {{power: 0}}}}\n"
    result = run("plot", "-", "-o", tmp_path / "x.svg", "--compare", "loud", "--strict", stdin=chain, code=1)
    assert "in mode loud: " in result.stderr


def test_only_one_case_of_a_budget_is_drawn():
    with pytest.raises(rf.InputError, match="many cases"):
        rf.plot_levels(rf.analyze(SUPERHET, overrides={"LNA.gain": np.arange(3)}))
    with pytest.raises(rf.InputError, match=r"rf\.analyze"):
        rf.plot_levels(rf.load(SUPERHET))


def test_the_axes_are_in_stages_and_dbm():
    (signal,) = (line for line in rf.plot_levels(VARIANTS["one"]()).axes[0].lines if line.get_label() == "Signal")
    assert np.interp([-0.5, 0.5], *signal.get_data()) == pytest.approx([-60, -48])


def test_the_intercept_diagram_names_its_points():
    said = texts(rf.plot_intercept(VARIANTS["superhet"]()))
    assert {"IP3: 1.2 dBm in, 37.7 out", "SFDR: 74.2 dB", "up to −35.9 dBm in"} <= set(said)
    assert any(text.startswith("Signal") for text in texts(rf.plot_intercept(VARIANTS["compressed"]())))


def test_shares_of_a_long_chain_keep_the_dominant_stage_and_sum_the_rest():
    stages = [{**AMP, "gain": 0, "type": "amplifier"} for _ in range(99)]
    said = texts(rf.plot_shares(budget(*stages, {**AMP, "name": "Weak", "iip3": -5})))
    # Its term is 100 times each of the others': 100 / 199, and 76 / 199 for those not listed.
    assert {"Weak", "50%", "76 other stages", "38%"} <= set(said)


def test_the_block_diagram_shows_other_outputs_and_counts_what_it_leaves_out():
    assert {"Monitor", "−1.0 dB", "phase 40°"} <= set(texts(rf.plot_blocks(VARIANTS["nested"]())))
    assert "20 of the 34 stages are left out, to fit the page." in texts(rf.plot_blocks(VARIANTS["wide"]()))


def test_json_names_the_file_and_carries_the_warnings(tmp_path):
    path = tmp_path / "x.svg"
    printed = run_json("plot", "-", "-o", path, stdin="stages: [{name: A, gain: 3}]")
    assert (printed["format"], printed["files"], codes(printed)) == (1, [str(path)], ["missing-nf"])


@pytest.mark.parametrize("kind", ["levels", "intercept"])
def test_no_clip_rectangle_is_empty_in_an_svg(tmp_path, kind):
    # A viewer draws nothing inside a rectangle of negative height, though a PNG shows it all.
    run("plot", SUPERHET, "--kind", kind, "-o", tmp_path / "x.svg")
    clips = ElementTree.parse(tmp_path / "x.svg").findall(".//{*}clipPath/{*}rect")
    assert min(float(clip.get(side)) for clip in clips for side in ("width", "height")) > 0


def test_a_crowded_headroom_label_drops_the_name_before_it_hides_the_signal():
    pair = ({"loss": 8}, {"gain": 11, "nf": 3, "oip3": 28, "op1db": 16})
    stages = [{**pair[number % 2], "name": f"Intermediate amplifier {number}"} for number in range(30)]
    said = texts(rf.plot_levels(budget(*stages, input={"power": -60, "bandwidth": "1 MHz"})))
    assert "32.0 dB" in said
    assert not any(text.startswith("at ") for text in said)
