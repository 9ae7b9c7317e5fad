"""Which products of a scenario's tones land in the channel, and how strongly, against hand calculations."""

import itertools
import math

import numpy as np
import pytest
from receiver_parts import INPUT, MHZ, MIXER, amplifier, close, db, ratio, receiver, scenario, together, without
from support import codes

import rfcascade as rf

PAIR = (1, -30), (2, -30)
NOTHING = -math.inf
DEMODULATOR = {**without(MIXER, "lo"), "image": "wanted", "gain": 0}


def line_up(**filter_keys):
    return [
        amplifier("LNA", 15, iip3=5),
        {"name": "Filter", "type": "filter", "loss": 3, **filter_keys},
        amplifier("IF amp", 20, iip3=-5),
    ]


@pytest.mark.parametrize("given", [INPUT, without(INPUT, "frequency"), {}])
def test_selectivity_raises_the_effective_iip3(given):
    assert scenario(line_up(rejection=20), *PAIR, given=given).effective_iip3_dbm == close(4.361)
    assert scenario(line_up(), *PAIR, given=given).effective_iip3_dbm == close(-17.027)


def test_stages_add_in_power_when_asked():
    found = scenario(line_up(rejection=10), *PAIR, intermod="power")
    assert found.effective_iip3_dbm == close(-db(math.hypot(ratio(-5), ratio(12 + 5 - 15))))


def test_the_nearer_tone_counts_twice():
    low_pass = {"name": "Filter", "type": "filter", "loss": 0, "passband": [0, 1000 * MHZ], "order": 4}
    near_db, far_db = (db(1 + (hz / 1000) ** 8) - db(2) for hz in (1200, 1400))
    found = scenario([low_pass, amplifier(iip3=0)], (200, -30), (400, -20))
    assert found.effective_iip3_dbm == close(db(2) + near_db + far_db / 2)
    assert found.im3_input_dbm == close(2 * -30 - 20 - 2 * found.effective_iip3_dbm)


@pytest.mark.parametrize(("far_mhz", "level_dbm"), [(2.1, -90), (1.9, -90), (2.1001, NOTHING), (-2, NOTHING)])
def test_a_product_counts_within_half_the_bandwidth(far_mhz, level_dbm):
    assert scenario([amplifier(iip3=0)], (1, -30), (far_mhz, -30)).im3_input_dbm == close(level_dbm)


def test_a_triple_beat_is_6_db_stronger():
    found = scenario([amplifier(iip3=0)], (3, -30), (7, -35), (10, -40))
    assert (found.im3_input_dbm, found.effective_iip3_dbm) == close((-105 + db(4), 0))


def test_products_add_in_power_and_the_strongest_gives_the_intercept():
    high_pass = {"name": "Filter", "type": "filter", "loss": 0, "passband": [950 * MHZ, "inf"], "order": 100}
    stages = [{**high_pass, "max_rejection": 10}, amplifier(iip3=0)]
    found = scenario(stages, (1, -40), (2, -40), (-107, -20), (-214, -20))
    assert found.im3_input_dbm == close(together(-120, -90))
    assert found.effective_iip3_dbm == close(15)


def test_a_comb_of_tones_against_counting_its_products():
    channels = [*range(-6, 0), *range(1, 9)]
    doubles = sum(2 * a == b for a, b in itertools.permutations(channels, 2))
    triples = sum(a + b in channels for a, b in itertools.combinations(channels, 2))
    found = scenario([amplifier(iip3=0)], *((channel, -40) for channel in channels))
    assert found.im3_input_dbm == close(-120 + db(doubles + 4 * triples))


def test_a_product_at_a_negative_frequency_is_real():
    # 2 * 200 - 1400 = -1000 MHz
    assert scenario([amplifier(iip3=0)], (-800, -30), (400, -30)).im3_input_dbm == close(-90)


@pytest.mark.parametrize("mixer", [MIXER, without(MIXER, "lo"), {**MIXER, "lo": 1100 * MHZ}, DEMODULATOR])
def test_a_product_adds_up_across_a_mixer(mixer):
    stages = [amplifier(iip3=0), {**mixer, "gain": -7, "iip3": 20}, amplifier("IF amp", iip3=13)]
    assert scenario(stages, *PAIR).effective_iip3_dbm == close(-db(3))


def test_a_product_may_land_behind_the_mixer_only():
    # 1010 MHz and 780 MHz, from the far side of the LO, become 110 and 120 MHz.
    stages = [amplifier(iip3=-20), MIXER, amplifier("IF amp", iip3=13)]
    assert scenario(stages, (10, -30), (-220, -30)).effective_iip3_dbm == close(0)


@pytest.mark.parametrize("offsets_mhz", [(-600, -400), (500, 1500)])
def test_sum_and_difference_rise_by_both_selectivities(offsets_mhz):
    stages = [amplifier(iip2=40), {"name": "F", "type": "filter", "loss": 0, "rejection": 10}, amplifier("B", iip2=40)]
    tones = zip(offsets_mhz, (-30, -20), strict=True)
    # The second stage's 40 - 20 + 10 + 10 dBm equals the first's, and they add in voltage.
    assert scenario(stages, *tones).im2_input_dbm == close(-50 - 40 + db(4))


def test_tones_an_if_apart_beat_in_the_mixer_and_behind_it():
    stages = [amplifier(iip2=0), {**MIXER, "iip2": 60}, amplifier("IF amp", iip2=53)]
    assert scenario(stages, (20, -30), (120, -30), intermod="power").im2_input_dbm == close(-60 - 40 + db(2))


@pytest.mark.parametrize("given", [INPUT, without(INPUT, "frequency")])
@pytest.mark.parametrize(("second_mhz", "level_dbm"), [(10.1, -100), (9.9, -100), (10.15, NOTHING)])
def test_direct_conversion_hears_the_beat_but_not_that_of_stages_ahead(given, second_mhz, level_dbm):
    stages = [amplifier(iip2=0), {**DEMODULATOR, "iip2": 60}]
    assert scenario(stages, (10, -30), (second_mhz, -30), given=given).im2_input_dbm == close(level_dbm)


def test_baseband_stages_see_both_sides_of_the_lo_as_one():
    stages = [amplifier(iip3=-20), DEMODULATOR, amplifier("Baseband", iip3=20, iip2=60)]
    assert scenario(stages, (10, -30), (-20, -30)).effective_iip3_dbm == close(0)
    assert scenario(stages, (10, -30), (-10, -30)).im2_input_dbm == close(-100)


def test_a_product_of_unknown_level_is_null_with_a_warning():
    result = rf.blockers(receiver([amplifier(), DEMODULATOR], (10, -30), (10.05, -30), (20, -30)))
    assert result.to_dict()["scenarios"][0]["im2_input_dbm"] is None
    assert {"missing-ip2", "missing-ip3"} <= set(codes(result))
    ideal = {"iip2": "none", "iip3": "none"}
    assert not codes(
        rf.blockers(receiver([amplifier(**ideal), DEMODULATOR | ideal], (10, -30), (10.05, -30), (20, -30)))
    )


def test_second_order_products_need_a_frequency():
    chain = receiver([amplifier(iip2=40, iip3=0)], *PAIR, given=without(INPUT, "frequency"))
    assert codes(rf.blockers(chain)) == ["unplaced-tones"]


def pair_of_amplifiers(phase, second=None):
    return [
        {"name": "Split", "type": "splitter", "ways": 2},
        amplifier("A", iip3=0, iip2=40),
        {"name": "Turn A", "loss": 0, "phase": phase},
        {"name": "Turn B", "loss": 0, "phase": phase, "from": "Split", **(second or {})},
        amplifier("B", iip3=0, iip2=40),
        {"name": "Join", "type": "combiner", "ways": 2, "from": ["Turn A", "B"]},
    ]


def test_a_balanced_pair_gains_3_db_and_push_pull_cancels_the_second_order():
    assert scenario(pair_of_amplifiers(90), *PAIR).effective_iip3_dbm == close(db(2))
    in_phase, balanced, push_pull = (
        scenario(pair_of_amplifiers(phase), (-600, -30), (-400, -30)).im2_input_dbm for phase in (0, 90, 180)
    )
    assert (in_phase, balanced) == close((-100 - db(2), -100 - db(4)))
    assert push_pull < -250


def test_each_path_has_its_own_selectivity():
    # Path B's tones are 20 dB down, so its product has a thousandth of path A's voltage.
    stages = pair_of_amplifiers(0, {"type": "filter", "rejection": 20})
    assert scenario(stages, *PAIR).effective_iip3_dbm == close(db(2) - db(0.5 * 1.001))


def test_mixers_in_recombined_paths_are_refused_by_name():
    stages = [
        {"name": "Split", "type": "splitter", "ways": 2},
        {**MIXER, "name": "I"},
        {**MIXER, "name": "Q", "from": "Split"},
        {"name": "Join", "type": "combiner", "ways": 2, "from": ["I", "Q"]},
    ]
    with pytest.raises(rf.InputError, match="I: interferers are not supported through a mixer between a splitter"):
        scenario(stages, *PAIR)


def test_mismatch_acts_at_each_tones_own_frequency(tmp_path):
    # Matched at 1 GHz. From 1.1 GHz on, both ports that meet reflect 0.5, so the wave builds up by 1 / (1 - 0.25).
    rows = {"first": "0 0 0.5 0 0.5 0 {} 0", "second": "{} 0 10 0 0 0 0 0"}
    for name, row in rows.items():
        lines = [f"{ghz} {row.format(size)}" for ghz, size in ((1, 0), (1.1, 0.5), (1.2, 0.5))]
        (tmp_path / f"{name}.s2p").write_text("\n".join(["# GHz S MA R 50", *lines]))
    stages = [
        {"name": "Pad", "touchstone": str(tmp_path / "first.s2p")},
        {"name": "LNA", "touchstone": str(tmp_path / "second.s2p"), "nf": 1, "iip3": 0},
    ]
    tones = (100, -30), (200, -30)
    assert scenario(stages, *tones).effective_iip3_dbm == close(db(4) + 1.5 * db(0.75**2))
    assert scenario(stages, *tones, mismatch=False).effective_iip3_dbm == close(db(4))
    with pytest.raises(rf.InputError, match=r"tone 1 of 'Test' is at 1\.3 GHz here, outside"):
        scenario(stages, (300, -30))


def test_whether_a_product_lands_goes_case_by_case():
    tones = ({"frequency": mhz * MHZ, "power": -30} for mhz in (1001, 1002))
    overrides = {"input.frequency": np.array([[999.5], [1000], [1003]]) * MHZ, "LNA.iip3": np.array([0, 10])}
    found = rf.blockers(receiver([amplifier(iip3=0)], *tones), overrides=overrides)["Test"]
    assert np.allclose(found.im3_input_dbm, [[NOTHING, NOTHING], [-90, -110], [-90, -110]])
    assert np.allclose(found.effective_iip3_dbm, [[math.inf, math.inf], [0, 10], [0, 10]])


def test_the_work_is_capped_by_name():
    with pytest.raises(rf.InputError, match="limit of 100 tones"):
        scenario([amplifier(iip3=0)], *((n + 1, -60) for n in range(101)))
    with pytest.raises(rf.InputError, match="limit of 200,000 products times stages"):
        scenario([amplifier(iip3=0)], *((n / 1e4, -60) for n in range(100)))
