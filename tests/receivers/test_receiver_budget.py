"""The frequency plan, mixers, converters and links, against hand calculations."""

import math

import numpy as np
import pytest
from receiver_parts import INPUT, KT0, MHZ, MIXER, amplifier, close, db, ratio, receiver, without
from support import CHAINS, codes, run

import rfcascade as rf

LNA = {"name": "LNA", "gain": 20, "nf": 1.5}
PLAIN_MIXER = {"name": "Mixer", "type": "mixer", "gain": -7, "nf": 8}
ADC = {"name": "ADC", "type": "adc", "full_scale": "1.2 Vpp", "impedance": 100, "sample_rate": "2.5 GS/s"}


def system(stages, **options):
    return rf.analyze(receiver(stages, **options)).system


def test_frequencies_go_up_and_down_through_fixed_and_tracking_los():
    def mixer(name, **keys):
        return {**PLAIN_MIXER, "name": name, **keys}

    stages = [
        mixer("Up", lo=1500 * MHZ, product="sum"),
        mixer("Down", lo=2800 * MHZ),
        mixer("Tracking", lo_side="low", **{"if": 70 * MHZ}),
    ]
    result = rf.analyze(receiver(stages), overrides={"input.frequency": np.array([1000, 1010]) * MHZ})
    found = [stage.cumulative.frequency_hz / MHZ for stage in result]
    assert np.allclose(found, [[2500, 2510], [300, 290], [70, 70]])


@pytest.mark.parametrize(
    ("keys", "skirt_db"),
    [
        ({"passband": [0, 500 * MHZ], "order": 3}, db(1 + 2**6)),
        ({"passband": [3000 * MHZ, "inf"], "order": 2}, db(1 + 3**4)),
        ({"passband": [1000 * MHZ, 1100 * MHZ], "order": 4}, db(2)),
        # C3(2) = 4 * 8 - 3 * 2
        (
            {"passband": [0, 500 * MHZ], "order": 3, "shape": "chebyshev", "ripple": 0.5},
            db(1 + (ratio(0.5) - 1) * 26**2),
        ),
        ({"passband": [0, 100 * MHZ], "order": 5, "max_rejection": 40}, 40),
    ],
)
def test_a_skirt_adds_to_loss_and_noise_and_warns(keys, skirt_db):
    result = rf.analyze(receiver([{"name": "Filter", "type": "filter", "loss": 1, **keys}]))
    assert (result.system.gain_db, result.system.nf_db) == (close(-1 - skirt_db), close(1 + skirt_db))
    assert codes(result) == ["filter-skirt"]


@pytest.mark.parametrize(
    ("stage", "given", "words"),
    [
        ("{name: F, type: filter, loss: 1, passband: [1 GHz, 2 GHz], order: 2}", "{}", "input.frequency"),
        ("{name: A, gain: {table: {1 GHz: 10, 2 GHz: 9}}, nf: 1}", "{frequency: 3 GHz}", "outside its table"),
        ("{name: F, type: filter, loss: 1, passband: [2 GHz, 1 GHz], order: 2}", "{frequency: 1 GHz}", "reversed"),
    ],
)
def test_frequency_mistakes_are_located(stage, given, words):
    error = run("analyze", "-", stdin=f"input: {given}\nstages:\n  - {stage}\n", code=2).stderr
    assert error.startswith("<stdin>:3:")
    assert words in error


def test_an_unfiltered_image_costs_nearly_3_db():
    filtered = rf.analyze(receiver([LNA, PLAIN_MIXER], given={}))
    assert filtered.system.nf_db == close(1.66, 0.005)
    assert system([LNA, {**PLAIN_MIXER, "image": "computed"}], given={}).nf_db == close(4.58, 0.005)
    assert codes(filtered) == ["unfiltered-image"]
    assert "4.58" in filtered.warnings[0].message


def test_an_image_reject_mixer_admits_its_share_of_the_image_noise():
    friis = ratio(1.5) + (ratio(8) - 1) / 100
    image = (100 * ratio(1.5) - 1) / 100
    mixer = {**PLAIN_MIXER, "image": "computed", "image_rejection": 13}
    assert system([LNA, mixer]).nf_db == close(db(friis + image / ratio(13)))


def test_a_filter_replaces_the_image_noise_that_it_rejects_by_its_own():
    image_filter = {"name": "Filter", "type": "filter", "loss": 0, "image_rejection": 10}
    friis = ratio(1.5) + (ratio(8) - 1) / 100
    image = (100 * ratio(1.5) * 0.1 + 0.9 - 1) / 100
    assert system([LNA, image_filter, {**PLAIN_MIXER, "image": "computed"}]).nf_db == close(db(friis + image))


def test_a_cold_source_is_heard_in_both_bands():
    found = system([LNA, {**PLAIN_MIXER, "image": "computed"}], given={"noise_temperature": 30})
    # Each band brings the source and the LNA; the mixer adds what its SSB figure holds besides two terminations.
    assert found.system_temperature_k == close(2 * (30 + 290 * (ratio(1.5) - 1)) + 290 * (ratio(8) - 2) / 100)


def test_a_dsb_noise_figure_is_half_the_ssb_one():
    assert system([{**without(PLAIN_MIXER, "nf"), "nf_dsb": 5}]).nf_db == close(5 + db(2))


def test_direct_conversion_halves_later_noise_and_restarts_the_second_order():
    mixer = {**PLAIN_MIXER, "image": "wanted", "gain": 0, "iip2": 60}
    found = system([{**LNA, "iip2": 0}, mixer, {"name": "Baseband", "gain": 20, "nf": 20}])
    assert found.nf_db == close(db(ratio(1.5) + (ratio(8) - 1) / 100 + 99 / 100 / 2))
    assert (found.iip2_dbm, found.frequency_hz) == (close(40), 0)


@pytest.mark.parametrize("noise", [{"snr": 57}, {"enob": (57 - 1.76) / 6.02}, {"nsd": -57 - db(1.25e9)}])
def test_an_adcs_noise_figure(noise):
    assert system([{**ADC, **noise}]).nf_db == close(28.56, 0.005)


def test_an_adc_sets_both_ends_of_the_range():
    found = system([amplifier(gain=40, ip1db=-20), {**ADC, "snr": 57}])
    full_scale_dbm = db(1.2**2 / 8 / 100 * 1000)
    adc_f = ratio(full_scale_dbm - 57 - db(1.25e9) - KT0)
    assert found.adc_headroom_db == found.headroom_db == close(full_scale_dbm - 40 + 100)
    assert found.ip1db_dbm == close(-20)
    assert found.adc_noise_margin_db == close(db(ratio(2) * 1e4 / (adc_f - 1)))


def test_system_temperature_behind_a_warm_feed():
    stages = [
        {"name": "Feed", "loss": 2, "ambient": "300 K"},
        {"name": "LNA", "gain": 50, "noise_temperature": 50},
        {"name": "Mixer", "type": "mixer", "gain": -10, "noise_temperature": 500},
        {"name": "IF", "gain": 30, "noise_temperature": 1000},
    ]
    found = system(stages, given={}, link={"antenna": {"gain": 40, "noise_temperature": 25}})
    assert found.system_temperature_k == close(279.88, 0.005)
    assert found.g_over_t_db == close(40 - db(279.88))


LINK = {
    "transmitter": {"power": "10 W", "loss": 1, "antenna_gain": 10},
    "distance": "1000 km",
    "losses": {"pointing": 0.5},
    "absorption": db(2),
    "antenna": {"gain": 30, "noise_temperature": 50},
    "data_rate": 1e6,
    "required_ebn0": 10,
}


def test_a_link_by_hand():
    chain = receiver([{"name": "LNA", "gain": 30, "noise_temperature": 100}], given=without(INPUT, "power"), link=LINK)
    found = rf.analyze(chain).system
    path_db = 20 * math.log10(4 * math.pi * 1e6 * 1e9 / 299792458)
    system_k = 50 + 275 / 2 + 100
    margin_db = 49 - path_db - 0.5 - db(2) + 30 - (KT0 + db(system_k / 290)) - 60 - 10
    assert (found.eirp_dbm, found.path_loss_db, found.system_temperature_k) == close((49, path_db, system_k))
    assert (found.margin_db, found.ebn0_db, found.cn0_dbhz) == close((margin_db, margin_db + 10, margin_db + 70))
    far = rf.analyze(chain, overrides={"link.distance": np.array([2e6, found.range_m])}).system
    assert far.margin_db == close([margin_db - db(4), 0])


@pytest.mark.parametrize(("drive_dbm", "sent_dbm"), [(-10, 20 - db(1 + (ratio(1) - 1) * ratio(-11))), (10, 30)])
def test_a_transmitter_chain_gives_its_frequency_and_its_compressed_output(tmp_path, drive_dbm, sent_dbm):
    (tmp_path / "tx.yaml").write_text(
        f"input: {{frequency: 2 GHz, power: {drive_dbm}}}\nstages: [{{name: PA, gain: 30, nf: 5, op1db: 30}}]"
    )
    (tmp_path / "rx.yaml").write_text(
        "link: {transmitter: {chain: tx.yaml, antenna_gain: 0}, path_loss: 100,\n"
        "  antenna: {gain: 0, noise_temperature: 290}}\n"
        "stages: [{name: LNA, gain: 20, nf: 1}]"
    )
    result = rf.analyze(tmp_path / "rx.yaml")
    assert (result.system.eirp_dbm, result.system.frequency_hz) == (close(sent_dbm), 2e9)
    assert bool(result.warnings) == (drive_dbm > 0)


def test_a_tracking_lo_moves_the_image_along_the_filters_skirt():
    stages = [
        LNA,
        {"name": "Filter", "type": "filter", "loss": 0, "passband": [0, 1200 * MHZ], "order": 60},
        {**without(MIXER, "lo"), "nf": 8, "if": 100 * MHZ, "lo_side": "high", "image": "computed"},
    ]
    # At 1000 MHz the image lies on the filter's edge, 3 dB down; at 500 MHz it passes whole.
    found = rf.analyze(receiver(stages), overrides={"input.frequency": np.array([500, 1000]) * MHZ}).system.nf_db
    friis, image = ratio(1.5) + (ratio(8) - 1) / 100, (100 * ratio(1.5) - 1) / 100
    assert found == close([db(friis + image), db(friis + image / 2)])


@pytest.mark.parametrize("name", ["dual-conversion", "zero-if", "direct-sampling", "ground-station"])
def test_the_examples_meet_their_requirements_without_a_warning(name):
    path = CHAINS / f"{name}.yaml"
    run("check", path, "--strict")
    chain = rf.load(path)
    for mode in chain.mode_names if name != "ground-station" else ():
        assert rf.blockers(chain, mode=mode).warnings == ()
