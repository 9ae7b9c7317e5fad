"""Spectrum traces of simulated devices, whose intercept is known, and two real ones."""

import json
import math

import pytest
from support import DATA, codes, needs_data
from twotone_bench import OIP3, trace, two_tones, write

import rfcascade as rf


@pytest.fixture
def read(tmp_path):
    def analyse(columns, header="", separator=",", **options):
        return rf.twotone(write(tmp_path / "trace.csv", columns, header, separator), **options)

    return analyse


@pytest.mark.parametrize(
    ("lines", "settings"),
    [
        (two_tones(), {"averages": 1}),
        (two_tones(), {"rbw": 100}),
        (two_tones(), {"rbw": 2e4, "span": 4e5}),
        (two_tones(), {"points": 60_001, "averages": 1}),
        (two_tones(8, -6), {}),
        ({**two_tones(), 3.1e5: -30, 0: -25, 1.7e5: -45}, {}),
        ({**two_tones(10, 10), -2.5e5: -45, 2.5e5: -45, -3.5e5: -60, 3.5e5: -60}, {}),
    ],
    ids=["raw noise", "narrow", "wide", "fine", "unequal", "spurs", "higher orders"],
)
def test_tones_products_and_floor_are_found(read, lines, settings):
    result = read(trace(lines, **settings))
    assert (result.oip3_low_dbm, result.oip3_high_dbm) == pytest.approx((OIP3, OIP3), abs=0.05)
    assert (result.im3_low_hz, result.im3_high_hz) == pytest.approx((1e9 - 1.5e5, 1e9 + 1.5e5), abs=500)
    assert result.analyzer_floor_dbm == pytest.approx(-90, abs=3)
    assert (result.basis, codes(result)) == ("measured", [])


def test_a_product_near_the_floor_is_flagged(read):
    result = read(trace(two_tones(-8, -8), averages=100))
    assert codes(result) == ["near-floor"] * 2
    assert OIP3 - result.oip3_dbm == pytest.approx(result.uncertainty_db, abs=0.2)


@pytest.mark.parametrize("settings", [{"averages": 1}, {"averages": 100}, {"rbw": 3e4}, {"rbw": 4e4, "floor": -150}])
@pytest.mark.parametrize("seed", range(3))
def test_products_lost_in_noise_or_skirts_give_a_lower_bound(read, settings, seed):
    result = read(trace(two_tones(-20, -20), seed=seed, **settings))
    assert (result.basis, set(codes(result))) == ("lower bound", {"lost-in-floor"})
    assert 0 < result.oip3_dbm < OIP3
    assert "≥" in str(result)


def test_one_measured_side_outweighs_a_bound_on_the_other(read):
    result = read(trace(two_tones(5, -22)))
    assert (result.basis, codes(result)) == ("measured", ["lost-in-floor"])
    assert result.oip3_high_dbm < result.oip3_dbm == pytest.approx(OIP3, abs=0.1)


def test_a_stronger_spur_is_not_taken_for_a_tone(read):
    result = read(trace({**two_tones(), -4e5: 5}))
    assert (result.oip3_dbm, codes(result)) == (pytest.approx(OIP3, abs=0.05), ["other-signal"])
    chosen = read(trace({**two_tones(-20, -20), -4e5: 5}), frequency="1 GHz", spacing="100 kHz")
    assert chosen.fundamental_low_dbm == pytest.approx(-20, abs=0.01)


def test_a_product_outside_the_span(read):
    hz, level = trace(two_tones())
    result = read([hz[:620], level[:620]])
    assert (codes(result), math.isnan(result.oip3_high_dbm)) == (["one-sideband"], True)
    assert result.oip3_dbm == pytest.approx(OIP3, abs=0.05)


@pytest.mark.parametrize(
    ("columns", "options", "cause"),
    [
        (trace({0: 0}), {}, "found one tone"),
        (trace({0: 0, 1e5: -50}), {}, "found one tone"),
        (trace(two_tones(), rbw=1e5), {}, "resolution bandwidths apart"),
        (trace({}), {}, "no tone"),
        (trace(two_tones(), span=2.5e5), {}, "outside the trace"),
        (trace(two_tones()), {"spacing": "1 MHz"}, "contradict"),
        (trace(two_tones()), {"oip3": 30}, "drop --oip3"),
    ],
)
def test_refusals(read, columns, options, cause):
    with pytest.raises(rf.InputError, match=cause):
        read(columns, **options)


@pytest.mark.parametrize(
    ("header", "separator", "per_hz", "offset_db"),
    [
        ("Type;FSV;\nVersion;1.31;\nRBW;3000;Hz\nx-Unit;Hz;\ny-Unit;dBµV;\nValues;1001;", ";", 1, 106.99),
        ("Trace\nSwept SA\nA.14.06,N9020A\n503 P03,01\nNumber of Points,1001\nY Axis Units,dBm\nDATA", ",", 1, 0),
        ("! FILETYPE CSV\n! DATA Freq,SA Clear-Write\n! FREQ UNIT MHz\n! DATA UNIT dBm\nBEGIN", ",", 1e-6, 0),
        ("Frequency\tAmplitude\nGHz\tdBW", "\t", 1e-9, -30),
        ("Frequency (MHz),Level (dBW)\n-,-", ",", 1e-6, -30),
        ("y-Unit;dBW\nx-Unit;MHz", ";", 1e-6, -30),
        ("Bench 2\nMHz,dBW", ",", 1e-6, -30),
        ("Freq [kHz] Power in dBm", " ", 1e-3, 0),
        ("Reference Level:,100,dBuV\n,Trace 1\nHz,dBuV", ",", 1, 106.99),
        ("Title:,\0\0\0\nTrace data (unit:dBuV)\0\nFrequency,Amplitude", ",", 1, 106.99),
        ("[Trace]\nTrace 1,,dBuV,-1,-1\nNumberPoints,1001", ",", 1, 106.99),
        ("Input Impedance,75\nY Axis Unit,dBmV", ",", 1, 48.75),
    ],
)
def test_analysers_headers_and_units(read, header, separator, per_hz, offset_db):
    hz, level = trace(two_tones())
    result = read([hz * per_hz, level + offset_db], header, separator)
    assert (result.oip3_dbm, codes(result)) == (pytest.approx(OIP3, abs=0.01), [])
    assert result.im3_low_hz == pytest.approx(1e9 - 1.5e5)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Y Axis Units,dBm\nDATA", "{hz},-1000,{dbm},-1000"),
        (",freq,power", "{index},{hz},{dbm}"),
        ("", "{index},{hz},{dbm}"),
        ("", "{dbm},{hz}"),
        ("Freq,Unit,Amp,Unit", "{hz},Hz,{dbw},dBW"),
        ("", "{hz},Hz,{dbw},dBW"),
        ("Frequency,Min,Phase,Max", "{hz},{dbw},{index},{dbm}"),
    ],
)
def test_the_level_is_found_among_other_columns(tmp_path, header, row):
    points = enumerate(zip(*trace(two_tones()), strict=True))
    rows = [row.format(index=index, hz=hz, dbm=dbm, dbw=dbm - 30) for index, (hz, dbm) in points]
    (tmp_path / "t.csv").write_text("\n".join([header, *rows]))
    result = rf.twotone(tmp_path / "t.csv")
    assert (result.oip3_dbm, codes(result)) == (pytest.approx(OIP3, abs=0.01), [])
    assert result.im3_low_hz == pytest.approx(1e9 - 1.5e5)


@pytest.mark.parametrize("unit", ["dBuA", "dBµV/m", "dBm/Hz", "V"])
def test_a_level_in_another_unit_never_passes_for_dbm(read, unit):
    with pytest.raises(rf.InputError, match="wrong unit; save it in dBm") as caught:
        read(trace(two_tones()), f"Frequency,Level ({unit})")
    assert len(caught.value.problems) == 1


def test_full_scale_levels_are_shown_as_such(read):
    result = read(trace(two_tones()), "# All levels in dBFS", gain=10)
    assert codes(result) == ["relative-levels"]
    assert "30.00 dBFS" in str(result)
    assert "20.00 dBm" in str(result)


def test_level_before_frequency_and_a_gap_in_the_first_row(read):
    hz, level = trace(two_tones())
    assert read([level, hz / 1e6], "Level,Frequency (MHz)").im3_low_hz == pytest.approx(1e9 - 1.5e5)
    assert read([hz, level - 30], "Frequency,Level (dBW)\nN/A,-120").oip3_dbm == pytest.approx(OIP3, abs=0.01)


def test_bare_megahertz_are_not_reported_as_hertz(read):
    hz, level = trace(two_tones())
    result = read([hz / 1e9, level])
    assert (codes(result), math.isnan(result.im3_low_hz)) == (["frequency-unit"], True)
    assert read([hz / 1e6, level], frequency=1e9).im3_low_hz == pytest.approx(1e9 - 1.5e5)


def test_cut_repeated_and_damaged_traces(tmp_path):
    path = write(tmp_path / "t.dat", trace(two_tones()), "Trace;1;\nValues;1001;", ";")
    text = path.read_text()
    for changed, code in ((text * 2, "several-traces"), (text[: text.index("1000400000")], "truncated-trace")):
        path.write_text(changed)
        assert codes(rf.twotone(path)) == [code]
    path.write_text(text.replace("1000400000", "10004OOOOO"))
    with pytest.raises(rf.InputError, match=r"t\.dat:903:1: .*not a number"):
        rf.twotone(path)


@needs_data
@pytest.mark.parametrize(("name", "doubtful"), [("cascade_-12dBm", False), ("lna_-18dBm_near_floor", True)])
def test_real_traces(name, doubtful):
    file = f"twotone/mergen_{name}.DAT"
    (expected,) = (each["expect"] for each in json.loads((DATA / "manifest.json").read_bytes()) if each["file"] == file)
    result = rf.twotone(DATA / file)
    for key in ("oip3_low_dbm", "oip3_high_dbm", "im3_low_dbm", "im3_high_dbm"):
        assert getattr(result, key) == pytest.approx(expected[key], abs=0.01)
    assert ("near-floor" in codes(result)) == doubtful
