import math
import random

import pytest
import yaml
from click.testing import CliRunner
from support import CHAINS, DATA, HOSTILE_NAMES, codes, manifest, needs_data, run, run_json

import rfcascade as rf
from rfcascade.cli import cli
from rfcascade.io.chains import yaml_text

SAMPLE = CHAINS / "lineups" / "receiver.csv"
REAL = [
    pytest.param(entry["file"], expect, id=f"{entry['file']}:{expect.get('sheet', '')}")
    for entry in manifest("lineup")
    for expect in (entry["expect"], *entry["expect"].get("other_sheets", ()))
]


def stages(result):
    return yaml.safe_load(result.text)["stages"]


@needs_data
@pytest.mark.parametrize(("file", "expect"), REAL)
def test_real_tables(file, expect):
    result = rf.import_lineup(DATA / file, sheet=expect.get("sheet"))
    system = rf.analyze(rf.loads(result.text)).system
    assert len(result.chain.stage_names) == expect["stages"]
    assert [system.gain_db, system.nf_db] == pytest.approx([expect["gain_db"], expect["nf_db"]], abs=0.001)
    assert system.iip3_dbm == pytest.approx(expect["iip3_dbm"] or math.inf, abs=0.001)
    for key in expect["stated"].keys() & {"gain_db", "nf_db", "noise_temperature_k"}:
        stated = expect["stated"][key]
        (total,) = (each for each in result.totals if each.key == key and abs(each.stated - stated) < 0.01)
        assert total.agrees == (abs(stated - system[key]) < 0.01)
    assert ("missing-gain" in codes(result)) == ("oresat" in file)


def test_the_sample_is_the_superhet(tmp_path):
    printed = run("import", SAMPLE, "-o", tmp_path / "rx.yaml", "--strict").stdout
    assert "Cum. NF (dB)" in printed
    assert "cumulative noise figure" in printed
    system, known = (run_json("analyze", path)["system"] for path in (tmp_path / "rx.yaml", CHAINS / "superhet.yaml"))
    for key in ("gain_db", "nf_db", "iip3_dbm", "sfdr_db", "snr_db"):
        assert system[key] == pytest.approx(known[key])


def test_without_a_file_only_the_chain_is_printed():
    assert run("import", SAMPLE).stdout == run_json("import", SAMPLE)["text"] == rf.import_lineup(SAMPLE).text


@pytest.mark.parametrize("encoding", ["ascii", "cp850", "utf-8"])
def test_printed_names_load_back_from_any_console(tmp_path, encoding):
    names = ["Présélecteur", "±1 µs 低😀"]
    path = tmp_path / "t.csv"
    path.write_text("Stage,Gain\n" + "".join(f"{name},-1\n" for name in names), encoding="utf-8")
    runner = CliRunner(charset=encoding)
    chain = runner.invoke(cli, ["import", str(path)]).stdout_bytes
    assert [stage["name"] for stage in yaml.safe_load(chain)["stages"]] == names
    stage = runner.invoke(cli, ["twotone", "--oip3", "30", "--gain", "10", "--name", names[1], "--stage"]).stdout_bytes
    assert yaml.safe_load(stage)[0]["name"] == names[1]


def test_no_file_is_replaced_unless_asked(tmp_path):
    target, table = tmp_path / "rx.yaml", tmp_path / "table.yaml"
    target.write_text("mine")
    assert "--force" in run("import", SAMPLE, "-o", target, code=2).stderr
    run("import", CHAINS / "superhet.yaml", "-o", target, "--force", code=2)
    assert target.read_text() == "mine"
    run("import", SAMPLE, "-o", target, "--force")
    assert "Preselector" in target.read_text()
    table.write_bytes(SAMPLE.read_bytes())
    assert "inputs" in run("import", table, "-o", table, "--force", code=2).stderr
    assert ".yaml" in run("import", SAMPLE, "-o", tmp_path / "rx.xlsx", code=2).stderr


@pytest.mark.parametrize(
    ("title", "option", "keys"),
    [
        ("IP3", "ip3", ("iip3", "oip3")),
        ("TOI in dBm", "ip3", ("iip3", "oip3")),
        ("P1dB (dBm)", "p1db", ("ip1db", "op1db")),
        ("1 dB compression", "p1db", ("ip1db", "op1db")),
        ("IP2", "ip2", ("iip2", "oip2")),
    ],
)
def test_a_bare_port_is_refused_until_an_option_settles_it(tmp_path, title, option, keys):
    path = tmp_path / "t.csv"
    path.write_text(f"Stage,Gain,NF,{title}\nPad,-3,3,\nLNA,20,1,25\n")
    refusal = run("import", path, code=2).stderr
    for port, key in zip(("input", "output"), keys, strict=True):
        assert f"--{option} {port}" in refusal
        assert f"{key}: 25" in run("import", path, f"--{option}", port).stdout


def test_a_band_of_inputs_gives_no_port(imported):
    with pytest.raises(rf.InputError, match="--ip3 input"):
        imported(",Input,,\nStage,Gain,NF,IP3\nPad,-3,3,\nLNA,20,1,25\n")


@pytest.mark.parametrize(
    ("title", "cell"), [("IIP3 / P1dB", "10 / 0"), ("IIP3 (linear)", "10"), ("Linearity", "OIP3 30")]
)
def test_an_intercept_that_is_not_read_warns(imported, title, cell):
    result = imported(f"Stage,Gain,NF,{title}\nPad,-3,3,\nLNA,20,1,{cell}\n")
    assert codes(result) == ["column-skipped"]
    assert math.isinf(result.system["iip3_dbm"])


def test_another_figure_in_a_column_is_refused(imported):
    with pytest.raises(rf.InputError, match="is no IIP3"):
        imported("Stage,Gain,NF,IIP3\nPad,-3,3,\nLNA,20,1,5 (P1dB)\n")


@pytest.mark.parametrize("text", ["Frequency (GHz),Gain,NF\n1,20,1\n2,19,1.1\n", ",1 MHz,7 MHz\nGain,24,23\nNF,1,1\n"])
def test_one_part_over_frequency_is_no_cascade(imported, text):
    assert codes(imported(text)) == ["row-doubtful"]


def test_an_offered_sheet_is_one_word_to_the_shell(imported):
    table = "| Stage | Gain |\n|-|-|\n| A | -1 |\n| B | -2 |\n"
    with pytest.raises(rf.InputError) as caught:
        imported(f"# Rx path\n{table}\n# $HOME\n{table}", "two.md")
    assert """--sheet "Rx path" or --sheet '$HOME'""" in str(caught.value)


def test_rival_columns_are_refused_until_one_is_named(imported):
    text = ",High gain,,Low gain,\nStage,Gain,NF,Gain,NF\nLNA,20,1,-2,2.5\nAmp,10,3,10,3\n"
    with pytest.raises(rf.InputError, match="--column gain=B or --column gain=D"):
        imported(text)
    assert imported(text, columns={"D": "gain", "e": "nf"}).system["gain_db"] == 8


def test_unknown_titles_can_be_named(imported):
    text = "Deel,Versterking,Ruisgetal\nKabel,-1,1\nLNA,20,2\n"
    with pytest.raises(rf.InputError, match="--column gain=TITLE"):
        imported(text)
    for columns in ({"Versterking": "gain", "ruisgetal": "nf"}, {"B": "gain", "C": "nf"}):
        assert imported(text, columns=columns).system["nf_db"] == pytest.approx(3)
    with pytest.raises(rf.InputError, match="the table has no 'ruis'"):
        imported(text, columns={"B": "gain", "ruis": "nf"})


@pytest.mark.parametrize(
    ("cells", "says"),
    [
        ("18-20,1", r"3:2: under 'Gain': '18-20' is not one number"),
        ("#REF!,1", r"3:2: .*#REF!"),
        ("about as much gain as 2,1", r"3:2: .*is not one number"),
        ("a gain of 2,", r"3:2: .*is not one number"),
        ("twenty,", r"3:2: .*twenty"),
        ("18 dBm,1", r"3:2: .*wrong unit"),
        ("18,-1", r"3:1: .*0 dB or more"),
        ("400,1", r"3:1: .*300"),
    ],
)
@pytest.mark.parametrize("after", ["", "Amp,10,3\n"])
def test_a_bad_cell_is_refused_where_it_stands(imported, cells, says, after):
    with pytest.raises(rf.InputError, match=rf"table\.csv:{says}"):
        imported(f"Stage,Gain,NF\nPad,-3,3\nLNA,{cells}\n{after}")


def test_a_decimal_comma_that_splits_a_cell_is_refused(imported):
    text = "Stage,Gain,NF\nPad,-3,3\nLNA,20,1,5\n"
    with pytest.raises(rf.InputError, match=r"table\.csv:3:4: .*decimal comma.*--column ignore=D"):
        imported(text)
    assert imported(text, columns={"D": "ignore"}).system["nf_db"] == pytest.approx(4)
    assert imported(text.replace("1,5", '"1,5"')).system["nf_db"] == pytest.approx(4.5)


def test_losses_of_both_signs_need_a_choice(imported):
    text = "Stage,Loss,NF\nCable,2,2\nLNA,-20,1\n"
    with pytest.raises(rf.InputError, match="--column loss=B"):
        imported(text)
    assert imported(text, columns={"B": "loss"}).system["gain_db"] == 18


def test_a_slip_in_a_cumulative_column_is_found_where_it_starts(imported):
    rows = "A,10,2,10\nB,-3,3,7\nC,10,2,17\nD,-6,6,23\nE,5,4,28\n"
    result = imported("Stage,Gain,NF,Gain\n" + rows)
    assert result.totals == (("gain_db", "Gain", "D", 23, 11, False, 5),)
    assert codes(result) == ["total-differs"]


def test_a_total_summed_in_power_is_recognised(imported):
    # Two equal terms give 3 dB less in voltage, and 1.5 dB less in power.
    text = "Stage,Gain,NF,IIP3\nA,10,2,10\nB,10,2,20\nTotal,20,,8.49\n"
    assert "--intermod power" in imported(text).warnings[0].message
    assert not imported(text, intermod="power").warnings


def test_ports_that_disagree_warn_and_can_be_chosen(imported):
    text = "Stage,Gain,NF,IIP3,OIP3\nPad,-1,1,,\nLNA,20,1,10,35\n"
    assert codes(imported(text)) == ["columns-disagree"]
    assert imported(text).system["oip3_dbm"] == pytest.approx(30)
    assert imported(text, ip3="output").system["oip3_dbm"] == pytest.approx(35)


def test_placeholders_can_be_kept_and_rows_skipped(imported):
    text = "Stage,Gain,NF,IIP3,IIP2\nSwitch,-1,1,100,115\nLNA,20,1,,\n"
    assert stages(imported(text))[0] == {"name": "Switch", "type": "switch", "loss": 1, "iip2": 115}
    assert imported(text, ideal_from=math.inf, skip=["LNA"]).system["iip3_dbm"] == pytest.approx(100)
    with pytest.raises(rf.InputError, match="did you mean 'LNA'"):
        imported(text, skip="LNB")


def test_what_is_missing_stays_unknown(imported):
    result = imported("Stage,Gain,NF\nPad,-3,\nMixer,-7,\nDetector,,6\n")
    assert math.isnan(result.system["nf_db"])
    assert {(each.code, each.line) for each in result.warnings} == {("missing-nf", 3), ("missing-gain", 4)}


def test_a_passive_with_gain_warns(imported):
    assert codes(imported("Stage,Gain/Loss,NF\nCable,2,2\nLNA,20,1\n")) == ["gain-sign"]


def test_a_zero_that_may_be_a_placeholder_warns(imported):
    assert codes(imported("Stage,Gain,NF,IIP3\nCable,-2,2,0\nLNA,20,1,0\n")) == ["cell-doubtful"]


def test_bounds_become_spreads(imported):
    result = imported("Stage,Gain,,,NF,\n,min,typ,max,typ,max\nPad,-3.5,-3,-2.8,,\nLNA,,20 ± 1,,1,1.4\n")
    pad, lna = stages(result)
    assert pad["loss"] == {"typ": 3, "min": 2.8, "max": 3.5}
    assert (lna["gain"], lna["nf"]) == ({"typ": 20, "min": 19, "max": 21}, {"typ": 1, "max": 1.4})


def test_other_columns_are_carried_over(imported):
    result = imported(
        "Name,Type,Part number,Gain,NF,Pdc (mW),Notes\nU1,Mixer,MX-1,-7,7,250,check: LO\nU2,Amp,,9,3,0,\n"
    )
    assert stages(result)[0] == {"name": "U1", "type": "mixer", "gain": -7, "nf": 7, "dc_power": 0.25, "part": "MX-1"}
    assert "# check: LO" in result.text


def test_a_bandwidth_without_its_unit_is_not_guessed(imported):
    result = imported("Bandwidth,20\n\nStage,Gain,NF\nPad,-3,3\nLNA,20,1\n")
    assert codes(result) == ["setting-skipped"]
    assert math.isnan(result.system["noise_floor_dbm"])


def test_an_antenna_with_only_a_temperature_is_the_source(imported):
    result = imported("Stage,Gain,Noise temp (K)\nAntenna,,50\nLNA,30,35\nReceiver,10,1000\n")
    assert rf.analyze(result.chain).system.system_temperature_k == pytest.approx(86)


def test_names_are_made_unique(imported):
    result = imported("Stage,Gain\nPad,-1\nPad,-1\nPad (2),-1\n,-1\ninput,-1\n")
    assert result.chain.stage_names == ("Pad", "Pad (3)", "Pad (2)", "Stage 4", "input (2)")


@pytest.mark.parametrize(
    "text",
    [
        *HOSTILE_NAMES,
        "no",
        "1.10",
        "a: b, c}",
        "x # y",
        'q"\\n',
        "a\nstages: []",
        "\u2028\x85\x07\ufeff",
        "é😀",
        "~",
        "a ",
    ],
)
def test_any_text_loads_back_and_stays_inside_a_comment(text):
    written = f"{yaml_text.comment(text)}\nstages: [{{name: {yaml_text.scalar(text)}, loss: 1}}]"
    assert yaml.safe_load(written) == {"stages": [{"name": text, "loss": 1}]}
    assert len(written.splitlines()) == 2


def test_too_many_stages_are_refused(imported):
    with pytest.raises(rf.InputError, match="limit of 10,000 stages"):
        imported("Stage,Gain\n" + "Pad,0\n" * 30_000)


def test_damaged_tables_give_a_chain_or_an_input_error(imported):
    rng = random.Random(7)
    clean = [line.split(",") for line in SAMPLE.read_text().splitlines()]
    junk = ["", "-", "1e308", "-1e308", "0", "-400", "nan", "∞", '"', "Gain", "Loss", "Total", "IP3", "F", "Te (K)"]
    junk += [
        "Gain (linear)",
        "min",
        "Cumulative",
        "Bypass",
        "x",
        "1,5",
        "(3)",
        "2 ± 1e9",
        "Ambient (C)",
        "Antenna",
        "Stage",
    ]
    outcomes = set()
    for _ in range(120):
        rows = [list(row) for row in clean if rng.random() > 0.1]
        for _ in range(rng.randrange(8)):
            rng.choice(rows)[rng.randrange(7)] = rng.choice(junk + HOSTILE_NAMES)
        rows = list(zip(*rows, strict=True)) if rng.random() < 0.4 else rows
        try:
            result = imported("\n".join(map(";".join, rows)))
        except rf.InputError:
            outcomes.add("refused")
        else:
            outcomes.add("read")
            assert rf.analyze(rf.loads(result.text)).system.gain_db == result.system["gain_db"]
            assert str(result)
    assert outcomes == {"read", "refused"}


def test_a_row_named_pin_is_not_taken_for_the_input_power_in_silence(tmp_path):
    path = tmp_path / "lineup.csv"
    path.write_text("Stage,Gain,NF\nPIN,-0.8,\nLNA,18,1\nAmp,10,3\n")
    assert [warning.code for warning in rf.import_lineup(path).warnings] == ["row-skipped"]
