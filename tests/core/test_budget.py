"""The cascade, against figures derived by hand."""

import math
import pickle

import numpy as np
import pytest
from support import CHAINS, budget, codes, problems

import rfcascade as rf

SUPERHET = rf.load(CHAINS / "superhet.yaml")


def close(value, digits=3):
    return pytest.approx(value, abs=10**-digits)


def test_the_driver_dominates_though_the_lna_has_the_lowest_iip3():
    result = rf.analyze(SUPERHET)
    assert result.dominant == ("Driver", "Preselector", "Driver")
    assert result["LNA"].own.iip3_dbm == min(stage.own.iip3_dbm for stage in result.stages)
    assert dict(result["LNA"].share) == close({"linearity": 0.059, "noise": 0.223, "compression": 0.013})
    assert (result["LNA"].own.op1db_dbm, result["LNA"].own.headroom_db) == (19, 93.5)
    assert result.warnings == ()


def test_the_power_sum():
    result = rf.analyze(SUPERHET, overrides={"intermod": "power"})
    assert result.system.iip3_dbm == close(3.09, 2)
    # The terms B / IIP3 are -13.5, -7.5, -10.5 and -3.5 dB, and their squares make the shares.
    assert result["Driver"].share.linearity == close(10**-0.7 / (10**-2.7 + 10**-1.5 + 10**-2.1 + 10**-0.7))


@pytest.mark.parametrize(("intermod", "iip3", "iip2"), [("coherent", 6.990, 33.979), ("power", 8.495, 36.990)])
def test_two_equal_terms(intermod, iip3, iip2):
    stages = {"gain": 10, "nf": 1, "iip3": 10, "iip2": 40}, {"gain": 5, "nf": 1, "oip3": 25, "oip2": 55}
    system = budget(*stages, intermod=intermod).system
    assert (system.iip3_dbm, system.iip2_dbm) == close((iip3, iip2))


def test_a_stage_at_its_compression_point_loses_one_decibel():
    system = budget({"gain": 20, "nf": 1, "op1db": 19}, input={"power": 0}).system
    assert (system.compression_db, system.compressed_output_dbm, system.headroom_db) == close((1, 19, 0), 9)


def test_passives_follow_the_ambient_unless_they_have_their_own():
    stages = {"loss": 10}, {"loss": 10, "ambient": "20 K"}
    assert budget(*stages).system.noise_temperature_k == close(9 * 290 + 90 * 20)
    assert budget(*stages, ambient="85 C").system.noise_temperature_k == close(9 * 358.15 + 90 * 20)


def test_the_source_changes_the_floor_but_not_the_noise_figure():
    system = budget({"gain": 20, "noise_temperature": 290}, input={"noise_temperature": 0, "bandwidth": "1 Hz"}).system
    assert (system.nf_db, system.noise_floor_dbm) == close((3.010, -173.975))


def test_drift_needs_an_ambient_and_stops_at_zero():
    stages = (
        {"gain": {"typ": 20, "tempco": -0.02}, "nf": {"typ": 0.5, "tempco": 0.01}},
        {"gain": {"typ": -1, "tempco": -0.1}},
    )
    assert budget(*stages).system.gain_db == 19
    cold = budget(*stages, ambient="-40 C")
    assert (cold["S0"].own.gain_db, cold["S0"].own.nf_db, cold["S1"].own.gain_db) == close((21.3, 0, 0))


def test_a_table_is_linear_between_points_and_an_error_outside():
    text = "input: {frequency: 1.9 GHz}\nstages: [{name: A, nf: 1, gain: {table: {2.2 GHz: 17.4, 1.8 GHz: 18.6}}}]"
    assert rf.analyze(rf.loads(text)).system.gain_db == close(18.3)
    assert "outside its table (1.8 GHz to 2.2 GHz)" in problems(text, overrides={"input.frequency": "2.3 GHz"})[0]
    assert "give input.frequency" in problems(text.partition("\n")[2])[0]


def test_what_cannot_be_known_is_null():
    result = budget({"loss": 1}, {"gain": 10}, {"gain": 10, "nf": 3})
    data = result.to_dict()
    assert [stage["cumulative"]["nf_db"] for stage in data["stages"]] == [close(1), None, None]
    assert {key for key, value in data["system"].items() if value is not None} == {"gain_db", "mismatch_db"}
    assert data["dominant"] == {"linearity": None, "noise": None, "compression": None}
    assert math.isnan(result.system.nf_db)
    assert result.system.iip3_dbm == math.inf


def test_at_cuts_the_chain():
    result = rf.analyze(SUPERHET, at="Mixer")
    assert [stage.name for stage in result.stages] == ["Preselector", "LNA", "Image filter", "Mixer"]
    assert dict(result.system) == pytest.approx(dict(rf.analyze(SUPERHET)["Mixer"].cumulative), nan_ok=True)
    assert result.dominant.linearity == "Mixer"
    with pytest.raises(KeyError, match="Driver"):
        result["Driver"]


def test_dc_power_adds_up():
    result = budget({"loss": 1}, {"gain": 10, "nf": 1, "dc_power": "250 mW"}, {"gain": 10, "nf": 1, "dc_power": 1})
    assert [stage["cumulative"]["dc_power_w"] for stage in result.to_dict()["stages"]] == [None, 0.25, 1.25]


def test_levels_too_large_for_floating_point_are_an_error():
    for stage in ({"gain": 300, "nf": 1}, {"loss": 300}):
        with pytest.raises(rf.InputError, match="too large a level"):
            budget(*[stage] * 20)


def test_arrays_broadcast():
    gains, powers = np.array([10.0, 18, 30])[:, None], np.array([-90.0, -60])
    result = rf.analyze(SUPERHET, overrides={"LNA.gain": gains, "input.power": powers})
    assert result.system.output_power_dbm == close(gains + 18.5 + powers)
    assert result["Preselector"].own.nf_db.shape == result["LNA"].share.noise.shape == (3, 2)
    assert result.dominant.noise[:, 0].tolist() == ["IF amp", "Preselector", "Preselector"]
    assert result.to_dict()["system"]["iip2_dbm"] == [[None, None]] * 3
    assert "6 cases" in str(result)


def test_many_cases_go_in_chunks_and_the_worst_warns():
    gains, powers = np.linspace(10, 20, 301)[:, None], np.linspace(-90, -17, 200)
    result = rf.analyze(SUPERHET, overrides={"LNA.gain": gains, "input.power": powers})
    assert result.system.output_power_dbm == close(gains + 18.5 + powers)
    assert result.system.nf_db[240, 7] == close(3.9016)
    assert "compressed" in codes(result)


def test_arrays_that_do_not_fit():
    for overrides, cause in (
        ({"LNA.gain": [1, 2], "LNA.nf": [1, 2, 3]}, "do not broadcast"),
        ({"LNA.nf": np.array([1, -1])}, "negative"),
        ({"LNA.nf": np.array([1, np.nan])}, "finite"),
        ({"LNA.gain": np.zeros((4000, 1)), "LNA.nf": np.ones(4000)}, "limit of 10,000,000"),
    ):
        with pytest.raises(rf.InputError, match=cause):
            rf.analyze(SUPERHET, overrides=overrides)


def test_a_result_knows_its_stages_by_name():
    result = budget({"loss": 1}, {"loss": 2}, at="S0")
    assert ("S0" in result, "S1" in result, "S2" in result) == (True, False, False)


def test_a_result_pickles():
    result = budget({"gain": 10, "nf": 2, "iip3": 0}, {"loss": 2}, at="S0", overrides={"S0.gain": [3, 4]})
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_a_figure_cannot_be_assigned():
    with pytest.raises(AttributeError):
        budget({"loss": 1}).system.nf_db = 3


def test_overrides_must_be_a_mapping():
    with pytest.raises(rf.InputError, match="map paths to values"):
        budget({"loss": 1}, overrides=["S0.loss=2"])


def test_dc_power_at_each_cut_of_a_branching_chain():
    stages = [
        {"type": "splitter", "ways": 2},
        {"loss": 0, "dc_power": 1},
        {"loss": 0, "dc_power": 2, "from": "S0"},
        {"type": "combiner", "ways": 2, "from": ["S1", "S2"]},
        {"loss": 0, "dc_power": 4},
    ]
    result = budget(*stages, overrides={"S4.dc_power": [4, 8]})
    drawn = [stage["cumulative"]["dc_power_w"] for stage in result.to_dict()["stages"]]
    assert drawn == [[None, None], [3, 3], [3, 3], [3, 3], [7, 11]]
