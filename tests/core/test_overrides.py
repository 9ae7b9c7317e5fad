"""Modes and overrides: later wins."""

import numpy as np
import pytest
from support import codes

import rfcascade as rf
from rfcascade.io.chains.overrides import resolve

CHAIN = rf.loads("""
input: {power: -80, frequency: 2 GHz}
conditions: {ambient: [-40 C, 85 C], frequency: [1 GHz, 2 GHz]}
stages:
  - {name: Pad, loss: {typ: 2, max: 2.5, tempco: 0.01}}
  - {name: 2.4 GHz LNA, gain: {typ: 18, min: 17, max: 20, tempco: -0.02}, nf: {typ: 1, max: 1.4}, oip3: 30 ± 1}
  - {name: "2", gain: 10, nf: 3, iip3: 20}
modes:
  bypass:
    2.4 GHz LNA: {loss: 2.5, nf: 2.5, iip3: 35}
    input: {power: -40 dBm}
  oven: {ambient: 60 C}
""")
LNA = "2.4 GHz LNA"


def value(overrides, key, position=1, mode=None):
    return resolve(CHAIN, mode, overrides).stages[position].values[key]


def test_a_mode_replaces_values_whole_and_with_their_pair():
    result = rf.analyze(CHAIN, mode="bypass")
    assert (result.mode, result[LNA].type, result[LNA].own.oip3_dbm) == ("bypass", "amplifier", 32.5)
    assert result.system.output_power_dbm == -34.5
    assert not value({}, "nf", mode="bypass").spreads
    assert rf.analyze(CHAIN).system.output_power_dbm == -54


def test_an_override_wins_over_the_mode():
    assert rf.analyze(CHAIN, mode="bypass", overrides={"input.power": "1 mW"}).system.input_power_dbm == 0


def test_a_mode_or_an_override_wins_over_the_conditions():
    assert "conditions.ambient" not in resolve(CHAIN, "oven").settings
    assert "conditions.frequency" in resolve(CHAIN, "oven").settings
    assert "conditions.frequency" not in resolve(CHAIN, None, {"input.frequency": "1 GHz"}).settings


def test_a_bare_number_moves_the_spread_and_drift_along():
    for bare in (25, "25", "25 dB"):
        gain = value({f"{LNA}.gain": bare}, "gain")
        assert (gain.typ, gain.below, gain.above, gain.tempco) == (25, 1, 2, -0.02)


def test_the_spread_also_moves_to_the_other_key_of_a_pair():
    gain = value({"Pad.gain": -3}, "gain", position=0)
    assert (gain.typ, gain.below, gain.above, gain.tempco) == (-3, 0.5, 0, -0.01)
    assert value({f"{LNA}.iip3": 5}, "iip3").above == 1
    assert codes(rf.analyze(CHAIN, overrides={f"{LNA}.noise_temperature": 50})) == ["spread-dropped"]


def test_a_value_with_its_own_spread_replaces_the_old_one():
    for whole in ("20 +/- 0.5", "{typ: 20, tol: 0.5}", {"typ": 20, "tol": 0.5}):
        gain = value({f"{LNA}.gain": whole}, "gain")
        assert (gain.typ, gain.below, gain.above, gain.tempco) == (20, 0.5, 0.5, 0)


def test_one_field_of_a_value_in_any_order():
    nf = value({f"{LNA}.nf.max": 3, f"{LNA}.NF": 2}, "nf")
    assert (nf.typ, nf.above) == (2, 1)


def test_the_port_that_is_written_holds_still():
    result = rf.analyze(CHAIN, overrides={f"{LNA}.gain": 20, "2.gain": 12})
    assert (result[LNA].own.oip3_dbm, result[LNA].own.iip3_dbm) == (30, 10)
    assert (result["2"].own.oip3_dbm, result["2"].own.iip3_dbm) == (32, 20)


def test_ambient_from_python():
    hot = -2.6 + 16.8 + 10
    for overrides in ({"ambient": "85 C"}, {"ambient": 358.15}, {"ambient_c": 85}, {"ambient": ["85 C"]}):
        assert rf.analyze(CHAIN, overrides=overrides).system.gain_db == pytest.approx(hot)
    assert codes(rf.analyze(CHAIN, overrides={"ambient": np.array([25.0, 85.0])})) == ["unit-assumed"]


@pytest.mark.parametrize(
    ("overrides", "cause"),
    [
        ({"Pda.loss": 1}, "did you mean 'Pad'"),
        ({"Pad.los": 1}, "did you mean 'loss'"),
        ({"power": 1}, "write it as input.power"),
        ({"ambient": 25}, "needs its unit"),
        ({"Pad.gain": 3}, "cannot have gain above 0 dB"),
        ({"Pad.type": "mixer"}, "settled by the stage as written"),
        ({"Pad.part": "X"}, "settled by the stage as written"),
        ({"Pad.gain.tol": 1}, "use Pad.loss.tol"),
        ({"Pad.loss.max": 1}, "min <= typ <= max"),
        ({"Pad.loss": "[1, 2]"}, "single number"),
        ({"input.power.typ": 1}, "has no key 'typ'"),
        ({"link.distance": "1 km"}, "needs a transmitter"),
        ({"stages": 1}, "cannot be overridden"),
    ],
)
def test_refusals(overrides, cause):
    with pytest.raises(rf.InputError, match=cause):
        rf.analyze(CHAIN, overrides=overrides)


def test_an_unknown_mode():
    with pytest.raises(rf.InputError, match="did you mean 'bypass'"):
        rf.analyze(CHAIN, mode="bypas")


@pytest.mark.parametrize("options", [{"mode": "wet"}, {"overrides": {"link.losses.RAIN": 3}}])
def test_a_named_loss_in_another_letter_case_is_the_same_loss(options):
    chain = rf.loads("""
    link: {transmitter: {eirp: 30 dBm}, path_loss: 100, losses: {Rain: 1, Pointing: 0.5}}
    stages: [{name: A, loss: 1}]
    modes: {wet: {link: {losses: {rain: 3}}}}
    """)
    assert rf.analyze(chain, **options).system.input_power_dbm == -73.5
