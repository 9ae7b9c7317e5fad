"""Tables as people title and save them."""

import contextlib
import random

import numpy as np
import pytest
import xlsxwriter
from support import CHAINS, codes, run, run_json
from twotone_bench import OIP3, mw, sweep, write

import rfcascade as rf

SAMPLES = CHAINS / "measurements"
X, TONE, IM3 = sweep(np.arange(-25, -5))


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("PIN_DBM,POUT_DBM,IM3_DBM", [X, TONE, IM3]),
        ("Bench 2, day 3\n\nInput power,Fundamental,IMD3\n(dBm),(dBm),(dBm)", [X, TONE, IM3]),
        ("Power in dBm,Output in dBm,3rd order in dBm", [X, TONE, IM3]),
        ("Freq (MHz),Drive,Carrier,IM3 (dBc),IM5,Gain", [X * 0 + 900, X, TONE, IM3 - TONE, X, X]),
        ("Pin (mW),Pout (W),C/IM3 (dB)", [mw(X), mw(TONE) / 1000, TONE - IM3]),
        ("Pin,f1,f2,2f1-f2,2f2-f1", [X, TONE + 1, TONE - 1, IM3 + 1, IM3 - 1]),
        ("P_in,P_f2,P_f1,P_IMD3_lo,P_IMD3_hi,OIP3", [X, TONE - 1, TONE + 1, IM3 + 1, IM3 - 1, X]),
        ("Pin,Pout,IM3L,IM3U", [X, TONE, IM3, IM3]),
        ("Sample,Pin,Pout,IM3", [X + 26, X, TONE, IM3]),
        ("Pin,Gain,IM3", [X, TONE - X, IM3]),
        ("Pin,Pout @ 2.4 GHz,IM3-,IM3+", [X, TONE, IM3, IM3]),
        ("inputPower,outputPower,im3Power,Noise (dB)", [X, TONE, IM3, X * 0 + 3]),
        ("Pin,Pout (dBW per tone),IM3 (dBW/tone)", [X, TONE - 30, IM3 - 30]),
        ("Pin (dBm),Pout (dBm),IMD3 (dB)", [X, TONE, IM3 - TONE]),
    ],
)
def test_titles(tmp_path, header, columns):
    result = rf.twotone(write(tmp_path / "s.csv", columns, header))
    assert (result.oip3_low_dbm, result.oip3_high_dbm, result.gain_db) == pytest.approx((OIP3, OIP3, 15))
    assert (len(result.points), codes(result)) == (20, [])


@pytest.mark.parametrize(
    ("header", "code"),
    [
        ("Pin,Pout (dBFS),IM3 (dBFS)", "relative-levels"),
        ("Total input,Pout,IM3", "total-power"),
        ("Outputs in dBµV\nPin,Pout,IM3", "assumed-unit"),
    ],
)
def test_levels_that_are_not_dbm_per_tone(tmp_path, header, code):
    assert codes(rf.twotone(write(tmp_path / "s.csv", [X, TONE, IM3], header))) == [code]


def test_bare_columns_are_read_with_a_warning(tmp_path):
    for columns in ([X, TONE, IM3], [X, TONE, IM3, IM3], [X, TONE, TONE, IM3], [X, TONE, TONE, IM3, IM3]):
        result = rf.twotone(write(tmp_path / "s", columns))
        assert (result.oip3_dbm, codes(result)) == (pytest.approx(OIP3), ["assumed-columns"])


def test_a_workbook_with_several_measurements(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "bench.xlsx") as book:
        book.add_worksheet("Notes").write("A1", "Set-up")
        for name, worse_db in (("Cold", 0), ("Hot", 4)):
            sheet = book.add_worksheet(name)
            for index, (title, values) in enumerate({"Pin": X, "Pout": TONE, "IM3": IM3 + worse_db}.items()):
                sheet.write_column(2, index + 1, [title, *values.tolist()])
    assert "'Cold' and 'Hot' each hold" in run("twotone", tmp_path / "bench.xlsx", code=2).stderr
    assert run_json("twotone", tmp_path / "bench.xlsx", "--sheet", "hot")["oip3_dbm"] == pytest.approx(28)


def test_a_table_of_devices(tmp_path):
    path = tmp_path / "parts.csv"
    path.write_text("Part;Gain;Pout;IM3;OIP3\n007;15;-5;-45;99\nB;;5;-55,5;\n\nData sheet;20;;;35\n")
    devices = run_json("twotone", path, "--gain", "10", "--target", "0")["devices"]
    assert [(each["name"], each["oip3_dbm"], each["iip3_dbm"], each["target_im3_dbc"]) for each in devices] == [
        ("007", 15, 0, 30),
        ("B", 35.25, 25.25, 70.5),
        ("Data sheet", 35, 15, 70),
    ]


def test_a_loss_and_units_in_the_cells(tmp_path):
    (tmp_path / "t.csv").write_text("Device,Conversion loss,Pout,IM3\nMixer,6,-16 dBm,-40 dBc\n")
    (mixer,) = rf.twotone(tmp_path / "t.csv").devices
    assert (mixer.oip3_dbm, mixer.iip3_dbm) == (4, 10)


def test_sweeps_in_a_table_of_devices_are_not_taken_for_fitted(tmp_path):
    rows = [f"{name},{x},{tone},{im3}" for name in "AB" for x, tone, im3 in zip(X, TONE, IM3, strict=True)]
    (tmp_path / "t.csv").write_text("\n".join(["DUT,Pin,Pout,IM3", *rows]))
    assert codes(rf.twotone(tmp_path / "t.csv")) == ["unfitted-sweep"]


def test_a_total_row_is_no_device(tmp_path):
    (tmp_path / "t.csv").write_text("Device,Pout,IM3\nA,0,-50\nB,1,-52\nMean,0.5,-51\n")
    result = rf.twotone(tmp_path / "t.csv")
    assert ([device.name for device in result.devices], codes(result)) == (["A", "B"], ["skipped-rows"])


def test_a_devices_warning_names_it_and_its_line():
    (warning,) = rf.twotone(SAMPLES / "devices.csv", analyzer_floor=-85).warnings
    assert (warning.code, warning.stage, warning.line) == ("near-floor", "LNA B", 3)


def test_several_files_are_compared():
    result = rf.twotone(SAMPLES / "amplifier-sweep.csv", SAMPLES / "amplifier-trace.csv")
    assert {each.name: round(each.oip3_dbm) for each in result.devices} == {
        "amplifier-sweep": 30,
        "amplifier-trace": 30,
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Alpha,Beta,Gamma\n1,2,3\n2,3,4\n", "'Alpha', 'Beta' and 'Gamma', but a power sweep needs input, fundam"),
        ("Pin,Pout,Current\n1,2,3\n2,3,4\n", "'Pin', 'Pout' and 'Current', but"),
        ("Pin,Pout,IM3\n-9,1,-50\n-8,2,oops\n-7,3,-44\n", "t.csv:3:3: 'IM3': 'oops' is not a number"),
        ("Pin,Pout,IM3\n-9,1,-50\n-8,2,1e37\n-7,3,-44\n", "t.csv:3:3: 'IM3': '1e37' is beyond the limit"),
        ("Pin,Pout,IM3\n-9,1,-50\n,2,-47\n-7,3,-44\n", "t.csv:3: this row has no input"),
        ("Pin,Pout,IM3\n-9,1,-50,5\n-8,2,-47,5\n-7,3,-44,5\n", "t.csv:2: this row has more numbers"),
        ("Pin,Pout,IM3 a,IM3 b\n-9,1,-50,-50\n", "'low' and 'high'"),
        ("Pin,Pout,IM3\n-9,-50,1\n-8,-47,2\n-7,-44,3\n", "swapped"),
        ("Name,Pout,IM3\nA,0,-50\nB,0,\n", "t.csv:3: 'B' has no intercept"),
        ("Freq,Pin,Pout,IM3\n1e9,-9,1,-50\n2e9,-8,2,-47\n", "frequency changes"),
        ("Setting,Pout,IM3\n-9,1,-50\n-8,2,-47\n-7,3,-44\n", "'Setting', 'Pout' and 'IM3', but a power sweep needs"),
        ("Pin,Pout,IM3\n", "no rows of numbers"),
    ],
)
def test_what_cannot_be_understood_is_named(tmp_path, text, message):
    (tmp_path / "t.csv").write_text(text)
    assert message in run("twotone", tmp_path / "t.csv", code=2).stderr


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.csv")), ids=lambda path: path.stem)
def test_damaged_files_give_a_result_or_an_input_error(tmp_path, sample):
    rng = random.Random(7)
    pieces = ["", "0", "-300", "300", "1e308", "nan", "x", "dBc", "Pin", "IM3 (W)", "Frequency", '"', "1,5", "\n", ";"]
    for _ in range(60):
        rows = [line.split(",") for line in sample.read_text().splitlines()]
        start = rng.choice([0, 0, 0, 2, rng.randrange(len(rows))])
        rows = rows[start : rng.choice([None, None, start + rng.randrange(1, 30)])]
        for _ in range(rng.randrange(4)):
            column, piece = rng.randrange(5), rng.choice(pieces)
            for row in rng.choice([rows[2:], rows[:2], [rng.choice(rows)]]):
                row[column : column + 1] = [piece]
        (tmp_path / "t").write_text("\n".join(map(",".join, rows)))
        with contextlib.suppress(rf.InputError):
            result = rf.twotone(tmp_path / "t")
            assert str(result).startswith("Two-tone")
            assert result.to_dict()["format"] == 1
