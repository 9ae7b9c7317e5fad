"""The pictures of interferers, the frequency plan and the link show the right numbers, whatever the chain lacks."""

import numpy as np
import pytest
from receiver_parts import INPUT, MHZ, MIXER, amplifier, close, db, receiver, without
from support import CHAINS, HOSTILE_NAMES, run

import rfcascade as rf
from rfcascade.reporting.figures.canvas import render
from rfcascade.reporting.views.frequencies import frequency_blocks

FILTER = {"name": "Filter", "type": "filter", "loss": 1, "passband": [1000 * MHZ, "inf"], "order": 10}


def line(ax, start):
    (found,) = (each for each in ax.lines if each.get_label().startswith(start))
    return found


def test_the_tones_and_the_signal_are_followed_down_the_chain():
    stages = [amplifier(ip1db=-10), {"name": "Filter", "type": "filter", "loss": 2, "rejection": 30}]
    levels = rf.plot_blockers(rf.blockers(receiver(stages, (3, -30)))).axes[0]
    assert line(levels, "Signal").get_ydata() == close([-100, -80, -82])
    assert line(levels, "f1").get_ydata() == close([-30, -10, -42])
    assert [text.get_text() for text in levels.texts] == ["LNA: 20.0 dB of headroom"]


def test_the_image_and_half_if_lie_on_the_selectivity_ahead():
    result = rf.analyze(receiver([FILTER, {**MIXER, "image_rejection": 20}]))
    (ax,) = rf.plot_frequencies(result).axes
    image_db, half_if_db = (db(1 + (1000 / mhz) ** 20) - db(2) for mhz in (800, 950))
    assert line(ax, "Image").get_xydata()[1] == close([0.8, -image_db])
    assert line(ax, "Half-IF").get_xydata()[1] == close([0.95, -half_if_db])
    assert np.interp(0.8, *line(ax, "Response").get_data()) == close(-image_db)
    table, _ = frequency_blocks(result)
    assert [row[2] for row in table.rows] == ["1 GHz", "900 MHz", "800 MHz", "950 MHz", "100 MHz"]
    assert [row[3] for row in table.rows[2:4]] == close([image_db + 20, half_if_db])


def test_selectivity_is_unknown_beyond_a_table():
    lna = amplifier(gain={"table": {900 * MHZ: 10, 1100 * MHZ: 30}})
    (ax,) = rf.plot_frequencies(rf.analyze(receiver([lna, MIXER]))).axes
    assert line(ax, "Image").get_label().endswith("unknown")
    assert line(ax, "Half-IF").get_label().endswith("5.0 dB down")


def test_selectivity_is_unknown_ahead_of_a_mixer_with_no_lo():
    untuned = without(MIXER, "lo")
    tracking = {**untuned, "name": "Tracking", "if": 100 * MHZ, "lo_side": "low"}
    stages = [FILTER, untuned, tracking, {**MIXER, "name": "Last", "lo": 90 * MHZ}]
    figure = rf.plot_frequencies(rf.analyze(receiver(stages)))
    assert line(figure.axes[0], "Image").get_label() == "Image 80 MHz\nunknown"
    assert "Mixer and Tracking" in figure.texts[1].get_text()


def test_a_sampling_receiver_shows_its_aliases():
    table, _ = frequency_blocks(rf.analyze(CHAINS / "direct-sampling.yaml"))
    assert [row[2] for row in table.rows] == ["1.5 GHz", "2 GHz", "500 MHz", "2.5 GHz", "500 MHz"]


def test_the_waterfall_runs_from_the_transmitter_to_the_margin():
    link = {"transmitter": {"power": "1 W", "antenna_gain": 10}, "path_loss": 150, "antenna": {"gain": 20}}
    given = {**without(INPUT, "power"), "required_snr": 10}
    ax = rf.plot_link(rf.analyze(receiver([amplifier()], given=given, link=link))).axes[0]
    sensitivity_dbm = -173.975 + 2 + db(200e3) + 10
    bars = [(bar.get_x(), bar.get_x() + bar.get_width()) for bar in ax.patches]
    assert np.allclose(bars, [(30, 40), (40, -110), (-110, -90), (sensitivity_dbm, -90)], atol=1e-3)


@pytest.mark.parametrize(("kind", "remedy"), [("frequencies", "'lo' or 'if'"), ("link", "link.transmitter")])
def test_a_chain_with_nothing_to_draw_is_told_what_to_add(tmp_path, kind, remedy):
    assert remedy in run("plot", CHAINS / "superhet.yaml", "--kind", kind, "-o", tmp_path / "a.png", code=2).stderr
    assert not list(tmp_path.iterdir())


def test_a_bare_chain_is_drawn(tmp_path):
    text = "stages: [{name: A, gain: 10}]\ninterferers: [{name: B, tones: [{offset: 1 MHz, power: -30}]}]"
    run("blockers", "-", "--plot", tmp_path / "a.png", stdin=text)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_names_stay_text():
    stages = [amplifier(name, 1, ip1db=0) for name in HOSTILE_NAMES[1:]] + [{**MIXER, "name": "$x^$"}]
    link = {"transmitter": {"eirp": "1 W"}, "path_loss": 120, "losses": dict.fromkeys(HOSTILE_NAMES, 1)}
    chain = receiver(stages, (3, -30), given=without(INPUT, "power"), link=link, name=HOSTILE_NAMES[2])
    budget = rf.analyze(chain)
    for figure in (rf.plot_blockers(rf.blockers(chain)), rf.plot_frequencies(budget), rf.plot_link(budget)):
        assert b"<script>" not in render(figure, "svg")[0]
