import pytest

from rfcascade import units


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("2.4 GHz", units.HZ, 2.4e9),
        ("200kHz", units.HZ, 2e5),
        ("1 mhz", units.HZ, 1e6),
        ("1e6", units.HZ, 1e6),
        ("1_000_000", units.HZ, 1e6),
        ("1,000,000", units.HZ, 1e6),
        ("1 000 000 Hz", units.HZ, 1e6),
        ("010", units.DB, 10),
        (".5", units.DB, 0.5),
        ("1,5 dB", units.DB, 1.5),
        ("0,125", units.DB, 0.125),
        ("\u22123\u00a0DB", units.DB, -3),
        ("+12 dBm", units.DBM, 12),
        ("100 mW", units.DBM, 20),
        ("1 MW", units.DBM, 90),
        ("1 µW", units.DBM, -30),
        ("-10 dBW", units.DBM, 20),
        ("250 mW", units.WATT, 0.25),
        ("39000 km", units.METRE, 3.9e7),
        ("-40 °C", units.AMBIENT, 233.15),
        ("300 k", units.AMBIENT, 300),
        ("10 Mbit/s", units.BIT_RATE, 1e7),
        ("2.5 GS/s", units.SAMPLE_RATE, 2.5e9),
        ("100 Ω", units.OHM, 100),
    ],
)
def test_spellings(text, unit, expected):
    assert units.parse(text, unit) == pytest.approx(expected)


def test_prefixes_give_the_very_same_float():
    assert units.parse("1.1 GHz", units.HZ) == units.parse("1100 MHz", units.HZ) == 1.1e9


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        ("1,500 MHz", units.HZ, "ambiguous"),
        ("18 dBm", units.DB, "wrong unit"),
        ("1:30", units.DB, "wrong unit"),
        ("0x10", units.DB, "wrong unit"),
        ("25 C", units.KELVIN, "wrong unit"),
        ("nan", units.DB, "not a number"),
        ("1.2.3", units.DB, "not a number"),
        ("1e999", units.HZ, "too large"),
        ("0 mW", units.DBM, "above zero"),
    ],
)
def test_refusals_name_their_cause(text, unit, cause):
    with pytest.raises(units.UnitError, match=cause):
        units.parse(text, unit)


def test_figures_for_people():
    assert units.show(2.437e9, "Hz") == "2.437 GHz"
    assert units.show(-0.001, "dB") == "0.00 dB"
    assert units.show(float("inf"), "dBm") == "-"
    assert units.show_ambient(233.15) == "-40 °C"
