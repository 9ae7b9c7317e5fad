"""Spurious responses, reciprocal mixing, desense and overload, against hand calculations; and the command."""

import csv
import io
import math
import pickle

import numpy as np
import pytest
from receiver_parts import INPUT, KT0, MHZ, MIXER, amplifier, close, db, receiver, scenario, together, without
from support import CASES, CHAINS, codes, run, run_json

import rfcascade as rf
from rfcascade.engine.evaluation import Evaluation
from rfcascade.engine.interference import figures
from rfcascade.engine.metrics import SCENARIO_METRICS

NOTHING = -math.inf
DUAL = CHAINS / "dual-conversion.yaml"
ADC = {"name": "ADC", "type": "adc", "full_scale": 0, "sample_rate": 800 * MHZ, "nf": 20}


def flat_filter(name="Filter", **keys):
    return {"name": name, "type": "filter", "loss": 1, **keys}


@pytest.mark.parametrize("given", [INPUT, without(INPUT, "frequency")])
def test_a_blocker_raises_the_floor_through_phase_noise(given):
    # A noiseless mixer, behind a source that puts the floor at -121 dBm.
    mixer = {**without(MIXER, "lo"), "nf": 0, "phase_noise": {3e6: -140}}
    source_k = 290 * 10 ** ((-121 - KT0 - db(200e3)) / 10)
    found = scenario([mixer], (3, -30), given={**given, "noise_temperature": source_k})
    assert found.reciprocal_mixing_dbm == close(-30 - 140 + db(200e3))
    assert (found.desense_db, found.sinr_db) == close((5.46, 21 - 5.46), 0.005)


@pytest.mark.parametrize(("offset_mhz", "dbc_hz"), [(0.5, -120), (-(10**0.5), -135), (10, -150), (40, -150)])
def test_phase_noise_follows_log_offset_and_is_flat_beyond(offset_mhz, dbc_hz):
    stages = [amplifier(), flat_filter(rejection=7), {**MIXER, "phase_noise": {1e6: -120, 1e7: -150}}]
    assert scenario(stages, (offset_mhz, -30)).reciprocal_mixing_dbm == close(-37 + dbc_hz + db(200e3))


def test_each_mixer_and_each_tone_adds_its_reciprocal_mixing():
    first = {**MIXER, "phase_noise": {1e6: -150}}
    second = {**MIXER, "name": "Second", "lo": 90 * MHZ, "phase_noise": {1e6: -130}}
    found = scenario([first, flat_filter(rejection=20), second], (1, -30), (-3, -30))
    assert found.reciprocal_mixing_dbm == close(-30 - 150 + db(200e3) + db(4))


def test_a_tone_beside_the_image_mixes_reciprocally_at_its_distance_from_it():
    found = scenario([{**MIXER, "phase_noise": {1e6: -120, 1e7: -150}}], (-201, -30))
    assert found.reciprocal_mixing_dbm == close(-30 - 120 + db(200e3))


def test_unknown_phase_noise_is_null_with_a_warning():
    data = rf.blockers(receiver([without(MIXER, "phase_noise")], (3, -30))).to_dict()
    assert data["scenarios"][0]["reciprocal_mixing_dbm"] is None
    assert codes(data) == ["missing-phase-noise"]


@pytest.mark.parametrize(
    ("mixer", "given", "image_mhz"),
    [
        (MIXER, INPUT, -200),
        ({**MIXER, "lo": 1100 * MHZ}, INPUT, 200),
        ({**MIXER, "product": "sum"}, INPUT, 1800),
        ({**without(MIXER, "lo"), "if": 100 * MHZ, "lo_side": "high"}, without(INPUT, "frequency"), 200),
        ({**without(MIXER, "lo"), "if": 100 * MHZ, "lo_side": "low"}, without(INPUT, "frequency"), -200),
    ],
)
def test_an_image_converts_like_the_signal_less_every_rejection(mixer, given, image_mhz):
    stages = [amplifier(), flat_filter(rejection=5, image_rejection=30), {**mixer, "image_rejection": 20}]
    assert scenario(stages, (image_mhz + 0.1, -30), given=given).image_dbm == close(-85)
    assert scenario(stages, (image_mhz + 0.11, -30), given=given).image_dbm == NOTHING


def test_the_second_mixer_has_its_own_image_and_half_if():
    stages = [
        flat_filter("RF filter", image_rejection=50),
        {**MIXER, "lo": 1100 * MHZ, "iip2": 50},
        flat_filter("IF filter", image_rejection=40),
        {**MIXER, "name": "Second", "lo": 90 * MHZ, "iip2": 30},
    ]
    # The first LO lies above, so 1020 MHz becomes 80 MHz and 1005 MHz becomes 95 MHz.
    assert scenario(stages, (20, -30)).image_dbm == close(-70)
    assert scenario(stages, (-20, -30)).image_dbm == NOTHING
    assert scenario(stages, (200, -30)).image_dbm == close(-80)
    assert scenario(stages, (5, -30)).half_if_dbm == close(2 * (-30 - 9) - 30 + 9)


def test_no_filter_rejects_an_image_once_it_is_in_the_channel():
    stages = [{**MIXER, "image_rejection": 20}, flat_filter(rejection=60), amplifier("IF amp", ip1db=-10)]
    assert scenario(stages, (-200, -10)).headroom_db == close(-10 - (-10 - 20 - 8))


@pytest.mark.parametrize(("offset_mhz", "lands"), [(-50, True), (-49.95, True), (-49.9, False), (-150, True)])
def test_the_half_if_spur(offset_mhz, lands):
    found = scenario([amplifier(), flat_filter(rejection=10), {**MIXER, "iip2": 50}], (offset_mhz, -30))
    assert found.half_if_dbm == close(2 * (-30 + 9) - 50 - 19 if lands else NOTHING)


def test_a_half_if_spur_of_unknown_level_is_null_with_a_warning():
    data = rf.blockers(receiver([MIXER], (-50, -30))).to_dict()
    assert (data["scenarios"][0]["half_if_dbm"], codes(data)) == (None, ["missing-ip2"])


def test_a_mixer_with_no_lo_says_that_it_cannot_place_the_image():
    chain = receiver([without(MIXER, "lo")], {"frequency": 800 * MHZ, "power": -30})
    assert codes(rf.blockers(chain)) == ["unplaced-tones"]


def test_a_tone_in_the_channel_counts_in_full():
    result = rf.blockers(receiver([flat_filter(rejection=40), amplifier()], (0.05, -115)))
    floor_dbm = KT0 + 3 + db(200e3)
    assert result["Test"].desense_db == close(together(floor_dbm, -115) - floor_dbm)
    assert codes(result) == ["tone-in-channel"]


def test_everything_in_the_channel_adds_in_power():
    mixer = {**MIXER, "iip3": 10, "iip2": 55, "phase_noise": {1e6: -150}}
    found = scenario([mixer], (1, -32), (2, -32), (-50, -30), (-200, -113))
    floor_dbm = KT0 + 7 + db(200e3)
    total_dbm = together(floor_dbm, -96 - 20, -60 - 55, -113, together(-32, -32, -30) - 150 + db(200e3))
    assert (found.desense_db, found.sinr_db) == close((total_dbm - floor_dbm, -100 - total_dbm))


def test_without_a_bandwidth_the_desense_is_unknown():
    result = rf.blockers(receiver([MIXER], (3, -30), given=without(INPUT, "bandwidth")))
    assert math.isnan(result["Test"].desense_db)
    assert math.isnan(result["Test"].reciprocal_mixing_dbm)
    assert codes(result) == ["missing-bandwidth"]


def test_tones_compress_in_power_and_clip_in_voltage():
    chain = receiver([amplifier(ip1db=-18), ADC], (3, -40), (5, -40), given={**INPUT, "power": -40})
    whole, front = rf.blockers(chain)["Test"], rf.blockers(chain, at="LNA")["Test"]
    assert (whole.headroom_db, whole.limiting_stage) == (close(20 - db(9)), "ADC")
    assert (front.headroom_db, front.limiting_stage) == (close(22 - db(3)), "LNA")


def test_overload_warns_even_where_the_headroom_is_unknown():
    result = rf.blockers(receiver([amplifier(ip1db=-18)], (3, -10), given=without(INPUT, "power")))
    assert math.isnan(result["Test"].headroom_db)
    assert result["Test"].limiting_stage is None
    assert [(each.code, each.stage) for each in result.warnings] == [("interferer-overload", "LNA")]
    assert "8.0 dB past" in result.warnings[0].message


@pytest.mark.parametrize(
    ("stages", "offset_mhz", "code", "level"),
    [
        ([amplifier(iip2=40)], -500, "harmonic-in-channel", "-106.0 dBm"),
        ([flat_filter(rejection=40), ADC], -400, "alias-in-channel", "-70.0 dBm"),
    ],
)
def test_what_the_desense_leaves_out_warns_if_it_matters(stages, offset_mhz, code, level):
    (warning,) = rf.blockers(receiver(stages, (offset_mhz, -30))).warnings
    assert warning.code == code
    assert level in warning.message
    assert not rf.blockers(receiver(stages, (offset_mhz, -90))).warnings


@pytest.mark.parametrize(
    ("tone", "given", "words"),
    [({"frequency": 1e9, "power": 0}, {}, "needs input.frequency"), ((-1000, 0), INPUT, "puts the tone at 0 Hz")],
)
def test_a_tone_that_cannot_be_placed_is_refused(tone, given, words):
    with pytest.raises(rf.InputError, match=words):
        scenario([amplifier()], tone, given=given)


def test_arrays_in_single_precision_agree_with_one_case_at_a_time():
    chain = rf.load(CASES / "receiver-1.yaml")
    frequencies_hz, shifts_db = np.array([2.1395e9, 2.14e9, 2.141e9]), np.array([[-1], [2]], np.float32)
    varied = chain.with_values({(None, "input.frequency"): frequencies_hz})
    found = figures(Evaluation(varied, None, {5: {"gain": shifts_db}}, np.float32), "Intermod")
    for row, column in np.ndindex(2, 3):
        overrides = {"input.frequency": frequencies_hz[column], "IF amp.gain": 28.62 + float(shifts_db[row, 0])}
        one = rf.blockers(chain, overrides=overrides)["Intermod"]
        for key in SCENARIO_METRICS:
            assert found[key].dtype == np.float32
            assert np.broadcast_to(found[key], (2, 3))[row, column] == close(getattr(one, key)), key


def test_many_cases_are_evaluated_in_chunks():
    iip3_dbm = np.linspace(-10, 10, 40_001)
    result = rf.blockers(receiver([amplifier(iip3=0)], (1, -30), (2, -30)), overrides={"LNA.iip3": iip3_dbm})
    assert np.allclose(result["Test"].im3_input_dbm, -90 - 2 * iip3_dbm)
    assert "40,001 cases" in str(result)


@pytest.mark.parametrize(
    ("key", "needs"),
    [("desense_db", "input.bandwidth"), ("reciprocal_mixing_dbm", "phase_noise"), ("headroom_db", "ip1db")],
)
def test_a_null_figure_names_what_it_needs(key, needs):
    chain = receiver([amplifier()], (3, -30), given={"power": -90})
    assert needs in " ".join(figures(Evaluation(chain), "Test").lacking(key))


def test_check_holds_a_scenario_at_its_worst_corner_and_carries_its_warnings():
    stages = [amplifier(iip3="0 ± 2"), {**without(MIXER, "phase_noise"), "image": "computed", "iip3": "none"}]
    requirement = {"metric": "im3_input", "max": -88, "scenario": "Test"}
    data = rf.check(receiver(stages, (1, -30), (2, -30), requirements=[requirement])).to_dict()
    assert (data["passed"], data["requirements"][0]["value"]) == (False, close(-86))
    assert codes(data) == ["missing-phase-noise"]


def test_the_command_picks_a_scenario_and_a_mode():
    data = run_json("blockers", DUAL, "--scenario", "Blocker", "--mode", "strong signal", "--at", "LNA")
    (found,) = data["scenarios"]
    assert (found["name"], found["limiting_stage"]) == ("Blocker", "LNA")
    assert found["headroom_db"] == close(25 - together(-25, -60) + 1.2)
    assert "did you mean 'Blocker'?" in run("blockers", DUAL, "--scenario", "Bloker", code=2).stderr
    assert "has no interferers" in run("blockers", CHAINS / "superhet.yaml", code=2).stderr


def test_the_tables_name_each_cause_and_hold_every_figure():
    text = run("blockers", CASES / "receiver-1.yaml", "--scenario", "Intermod").stdout
    assert ["IM3", "2f1", "-", "f2", "LNA", "-113.22"] in [line.split()[:6] for line in text.splitlines()]
    rows = list(csv.DictReader(io.StringIO(run("blockers", CASES / "receiver-1.yaml", "--format", "csv").stdout)))
    assert [float(row["desense_db"]) for row in rows] == close([1.5427, 3.9636, 0.356])
    assert list(rows[0]) == ["name", *SCENARIO_METRICS, "limiting_stage"]


@pytest.mark.parametrize(
    ("signal_dbm", "tone_dbm", "expected"),
    [
        (2, -40, ["compressed"]),
        (2, 2, ["compressed", "interferer-overload"]),
        (-40, 2, ["interferer-overload"]),
        (-3.2, -12, ["interferer-overload"]),
    ],
)
def test_an_overload_is_blamed_on_what_causes_it(signal_dbm, tone_dbm, expected):
    tones = [{"offset": "3 MHz", "power": tone_dbm}]
    chain = {
        "input": {"power": signal_dbm, "bandwidth": "1 MHz"},
        "stages": [{"name": "LNA", "gain": 10, "nf": 2, "ip1db": 0}],
        "interferers": [{"name": "Blocker", "tones": tones}],
    }
    assert codes(rf.blockers(rf.from_dict(chain))) == expected


def test_validate_tries_the_scenarios():
    text = """
    input: {frequency: 1 GHz, bandwidth: 1 MHz}
    conditions: {frequency: [1 GHz, 1.1 GHz]}
    stages: [{name: A, loss: {table: {1 GHz: 1, 1.1 GHz: 2}}}]
    interferers: [{name: B, tones: [{offset: %s, power: -30}]}]
    """
    assert "tone 1 of 'B' is at 990 MHz" in run("validate", "-", stdin=text % "-10 MHz", code=2).stderr
    assert codes(run_json("validate", "-", stdin=text % "10 kHz")) == ["tone-in-channel"]
    # Only a requirement takes a scenario over the conditions.
    required = text % "10 MHz" + "requirements: [{metric: desense, max: 1, scenario: B}]"
    assert "is at 1.11 GHz" in run("validate", "-", stdin=required, code=2).stderr


def test_a_result_knows_its_scenarios_and_pickles():
    result = rf.blockers(DUAL, scenario="Blocker", at="Mixer 1")
    assert ("Blocker" in result, "Intermod" in result) == (True, False)
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
