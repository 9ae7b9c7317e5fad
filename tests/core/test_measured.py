"""Stages from Touchstone files."""

import cmath
import math

import numpy as np
import pytest
from support import CASES, DATA, budget, codes, needs_data

import rfcascade as rf

AT_1_GHZ = {"frequency": "1 GHz"}


@pytest.fixture
def part(tmp_path):
    def write(s11, s21, s12, s22, noise=""):
        path = tmp_path / f"part{len(list(tmp_path.iterdir()))}.s2p"
        row = " ".join(f"{complex(s).real} {complex(s).imag}" for s in (s11, s21, s12, s22))
        path.write_text(f"# GHz S RI R 50\n0.5 {row}\n2 {row}\n{noise}")
        return {"touchstone": path}

    return write


def series_resistor(ohms):
    return ohms / (ohms + 100), 100 / (ohms + 100), 100 / (ohms + 100), ohms / (ohms + 100)


def test_two_series_resistors_are_one_of_twice_the_value(part):
    resistor = part(*series_resistor(50))
    result = budget(resistor, resistor, input=AT_1_GHZ)
    # 100 ohms in series halves the voltage, and F = 1 + R / Rs.
    assert (result.system.gain_db, result.system.nf_db) == pytest.approx((-6.0206, 10 * math.log10(3)), abs=1e-4)
    assert result.system.mismatch_db == pytest.approx(-6.0206 - 40 * math.log10(2 / 3), abs=1e-4)
    assert (result["S0"].type, codes(result)) == ("passive", [])
    assert "Gain due to mismatch" in str(result)
    plain = budget(resistor, resistor, input=AT_1_GHZ, mismatch=False).system
    assert (plain.gain_db, plain.mismatch_db) == pytest.approx((40 * math.log10(2 / 3), 0))


def test_a_plain_stage_counts_more_behind_a_reflection(part):
    result = budget(part(*series_resistor(50)), {"gain": 10, "noise_temperature": 100}, input=AT_1_GHZ, ambient="100 K")
    # The resistor has Te = T and an available gain of 1/2, and shows a reflection of 1/3.
    assert result.system.noise_temperature_k == pytest.approx(100 + 100 / (1 - 1 / 9) * 2)


def test_an_amplifier_that_sees_its_optimum_source_has_its_minimum_noise(part):
    lossless = part(-0.6, 0.8, 0.8, 0.6)
    amplifier = part(0.1, 10, 0.01, 0.1, noise="0.5 0.7 0.6 0 0.3\n2 0.7 0.6 0 0.3")
    assert budget(lossless, amplifier, input=AT_1_GHZ).system.nf_db == pytest.approx(0.7)


def test_the_output_intercept_of_the_last_stage_holds_under_mismatch(part):
    amplifier = part(0.5, 10, 0.01, 0.1) | {"nf": 1, "oip3": 30}
    assert budget(part(*series_resistor(50)), amplifier, input=AT_1_GHZ).system.oip3_dbm == pytest.approx(30)


def test_a_file_stage_drifts_and_spreads(part):
    amplifier = part(0.1, 10, 0.01, 0.1) | {"nf": 1, "gain": {"tol": 0.5, "tempco": -0.01}}
    assert budget(amplifier, input=AT_1_GHZ, ambient="75 C").system.gain_db == pytest.approx(19.5)
    with pytest.raises(rf.InputError, match="both 'touchstone' and 'gain'"):
        budget(amplifier | {"gain": 20}, input=AT_1_GHZ)


def test_a_typed_gain_from_a_mode_or_an_override_replaces_the_file(part):
    stage = {"name": "A", "nf": 1} | part(0.1, 10, 0.01, 0.1)
    chain = rf.from_dict({"input": AT_1_GHZ, "stages": [stage], "modes": {"bypass": {"A": {"loss": 1}}}})
    assert rf.analyze(chain, mode="bypass").system.gain_db == -1
    assert codes(rf.analyze(chain, overrides={"A.gain": 5})) == ["touchstone-replaced"]


def test_a_file_after_a_mixer_is_read_at_the_if(part):
    mixer = {"type": "mixer", "loss": 7, "nf": 7, "lo": "9 GHz"}
    assert budget(mixer, part(0, 0.1, 0.1, 0), input={"frequency": "10 GHz"}).system.gain_db == pytest.approx(-27)


def test_a_files_phase_counts_where_paths_recombine(part):
    line = cmath.rect(1, math.pi / 2)
    stages = (
        {"type": "splitter", "ways": 2},
        part(0, line, line, 0),
        {"type": "combiner", "ways": 2, "from": ["S0", "S1"]},
    )
    assert budget(*stages, input=AT_1_GHZ).system.gain_db == pytest.approx(-3.0103, abs=1e-4)


def test_unknown_noise_is_null_with_a_warning(part):
    for noise in ("", "1.5 0.7 0.3 0 0.3\n2 0.7 0.3 0 0.3"):
        result = budget(part(0.1, 10, 0.01, 0.1, noise), input=AT_1_GHZ)
        assert (result.system.gain_db, math.isnan(result.system.nf_db)) == (pytest.approx(20), True)
        assert codes(result) == ["missing-nf"]


def test_warnings(part):
    pad, amplifier = part(0.1, 0.5, 0.5, 0.1), part(1.2, 10, 0.01, 0.1) | {"nf": 1}
    slightly_active = budget(part(0.01, 1.005, 1.005, 0.01), input=AT_1_GHZ)
    assert (codes(slightly_active), slightly_active.system.nf_db) == (["touchstone-non-passive"], 0)
    assert codes(budget(pad, amplifier, input=AT_1_GHZ)) == ["may-oscillate"]
    assert codes(budget(pad, {"loss": 1}, pad, input=AT_1_GHZ)) == ["hidden-mismatch"]
    assert codes(budget(pad, {"gain": 10, "nf": 1}, pad, input=AT_1_GHZ)) == []
    assert "touchstone-one-path" in codes(budget(part(0.1, 0.5, 0, 0), input=AT_1_GHZ))


def test_errors(part):
    pad = part(0.1, 0.5, 0.5, 0.1)
    for stage, given, cause in (
        (pad, {"frequency": "3 GHz"}, r"at 3 GHz here, outside .*\(500 MHz to 2 GHz\)"),
        (pad, {}, "give input.frequency"),
        (part(0.1, 10, 0.01, 1.1), AT_1_GHZ, "may oscillate"),
        (part(0.5, 0, 0, 0.5), AT_1_GHZ, "passes nothing"),
    ):
        with pytest.raises(rf.InputError, match=cause):
            budget(stage, input=given)


def test_a_frequency_array_equals_its_cases():
    frequencies = np.linspace(1e9, 3e9, 5)
    swept = rf.analyze(CASES / "mismatch.yaml", overrides={"input.frequency": frequencies}).system
    assert swept.nf_db == pytest.approx([5.6813] * 5, abs=1e-3)


@needs_data
def test_three_vendor_files_cascade_as_a_commercial_simulator_found():
    names = "mergen_lna_ZX60-P162LN.s2p", "mergen_bpf_ZX75BP-1450.s2p", "mergen_amp_ZX60-V63.s2p"
    result = budget(*({"touchstone": DATA / "touchstone" / name} for name in names), input={"frequency": "1.4 GHz"})
    assert result.system.gain_db == pytest.approx(40.144, abs=1e-3)
    assert result.system.gain_db - result.system.mismatch_db == pytest.approx(40.026, abs=1e-3)
    assert codes(result) == ["missing-nf", "missing-nf"]


def test_a_reflected_image_band_warns(part):
    mixer = {"type": "mixer", "loss": 7, "nf": 8, "lo": "1.2 GHz", "image": "computed"}
    assert codes(budget(part(-0.6, 0.8, 0.8, 0.6), mixer, input=AT_1_GHZ)) == ["reflective-image"]
    assert codes(budget(part(0, 0.8, 0.8, 0), mixer, input=AT_1_GHZ)) == []
