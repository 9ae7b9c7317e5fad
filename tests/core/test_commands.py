"""`analyze`, `validate` and `new` as a user runs them."""

import csv
import io
import json
import os
import subprocess
import sys

import pytest
from rich.cells import cell_len
from support import CHAINS, EXAMPLES, HOSTILE_NAMES, run, run_json

import rfcascade as rf
from rfcascade.reporting.document import Column, Table, View

SUPERHET = CHAINS / "superhet.yaml"
HOSTILE = json.dumps({"stages": [{"name": name, "gain": 3, "nf": 2} for name in [*HOSTILE_NAMES, "a\x1b[2Jb"]]})


def cold(*args, **options):
    return subprocess.run([sys.executable, *map(str, args)], capture_output=True, check=False, **options)


def test_the_table_ends_in_plain_words():
    printed = run("analyze", SUPERHET)
    assert printed.stdout.splitlines()[-1] == "Linearity is set by Driver (59% of IM3); noise by Preselector (28%)."
    assert printed.stderr == ""


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_the_table_fits_80_columns(path):
    assert max(map(cell_len, run("analyze", path).stdout.splitlines())) <= 80


def test_long_names_wrap_and_numbers_stay_whole():
    name = "An amplifier with a very long name that goes on and on and on and on and on and on"
    text = f"input: {{power: -100}}\nstages: [{{name: {name}, gain: 100.25, nf: 12.5, iip3: -101.75}}]"
    printed = run("analyze", "-", stdin=text).stdout
    assert max(map(len, printed.splitlines())) <= 80
    assert "100.25  12.50  -101.75" in printed


def test_json_is_what_python_gives():
    printed = run_json("analyze", SUPERHET, "--set", "LNA.gain=20 dB", "--at", "IF amp")
    assert printed == rf.analyze(SUPERHET, overrides={"LNA.gain": 20}, at="IF amp").to_dict()
    assert (printed["format"], printed["system"]["gain_db"]) == (1, 26.5)


def test_set_splits_at_the_last_equals_sign():
    assert run_json("analyze", "-", "--set", "a=b.loss=2", stdin="stages: [{name: a=b}]")["system"]["gain_db"] == -2
    assert "PATH=VALUE" in run("analyze", SUPERHET, "--set", "LNA.iip3=", code=2).stderr


def test_csv_has_every_figure_unrounded():
    rows = list(csv.DictReader(io.StringIO(run("analyze", SUPERHET, "--format", "csv").stdout)))
    assert float(rows[-1]["cumulative_nf_db"]) == pytest.approx(3.9016, abs=1e-4)
    assert (len(rows), rows[0]["iip3_dbm"]) == (7, "")


def test_names_stay_text():
    table, markdown, sheet = (
        run("analyze", "-", "--format", kind, stdin=HOSTILE).stdout for kind in ("table", "markdown", "csv")
    )
    assert all(name in table for name in HOSTILE_NAMES)
    assert "\x1b" not in table + markdown + sheet
    assert "<script>" not in markdown + rf.analyze(rf.loads(HOSTILE))._repr_html_()
    assert r"Δ 低噪放 \| \*a\*" in markdown
    assert list(csv.reader(io.StringIO(sheet)))[1][0] == "'" + HOSTILE_NAMES[0]


@pytest.mark.parametrize(("suffix", "start"), [("json", "{"), ("CSV", "name,"), ("md", "### Seven"), ("svg", "<?xml")])
def test_the_extension_names_the_kind(tmp_path, suffix, start):
    run("analyze", SUPERHET, "-o", tmp_path / f"out.{suffix}")
    assert (tmp_path / f"out.{suffix}").read_text(encoding="utf-8").startswith(start)


def test_no_input_is_overwritten_and_nothing_half_written(tmp_path):
    (tmp_path / "lib.json").write_text('{"parts": {"P": {"loss": 1}}}')
    (tmp_path / "rx.yaml").write_text("libraries: [lib.json]\nstages: [{name: A, part: P}]")
    assert "inputs" in run("analyze", tmp_path / "rx.yaml", "-o", tmp_path / "lib.json", code=2).stderr
    assert (
        "extension" in run("analyze", SUPERHET, "-o", tmp_path / "a.csv", "--plot", tmp_path / "a.gif", code=2).stderr
    )
    assert "folder" in run("analyze", SUPERHET, "-o", tmp_path / "none" / "a.csv", code=2).stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["lib.json", "rx.yaml"]


def test_warnings_go_to_standard_error_and_strict_fails_on_them():
    printed = run("analyze", "-", stdin="stages: [{name: A, gain: 3}]")
    assert printed.stderr.startswith("<stdin>:1: warning: A:")
    run("analyze", "-", "--strict", stdin="stages: [{name: A, gain: 3}]", code=1)
    run("validate", "-", "--strict", stdin="stages: [{name: A, gain: 3}]", code=1)


def test_validate_lists_the_mistakes_of_every_file(tmp_path):
    (tmp_path / "a.yaml").write_text("stages: [{name: A, gian: 1}]")
    printed = run("validate", tmp_path / "a.yaml", SUPERHET, tmp_path / "b.yaml", code=2)
    first, second = printed.stderr.splitlines()
    assert first.startswith(f"{tmp_path / 'a.yaml'}:1:20: ")
    assert "no such file" in second


def test_new_writes_a_sound_chain_once(tmp_path):
    path = tmp_path / "rx.yaml"
    run("new", path)
    run("check", path, "--strict")
    path.write_text("mine")
    assert "exists already" in run("new", path, code=2).stderr
    assert path.read_text() == "mine"


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_new_copies_an_example_with_its_files(tmp_path, example):
    for name in ("first.yaml", "second.yaml"):
        run("new", tmp_path / name, "--from", example.stem)
    assert run_json("analyze", tmp_path / "second.yaml") == run_json("analyze", example)


@pytest.mark.parametrize(("args", "unwanted"), [(["--help"], "numpy"), (["analyze", SUPERHET], "matplotlib")])
def test_start_up_loads_only_what_it_needs(args, unwanted):
    done = cold("-X", "importtime", "-m", "rfcascade", *args, text=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert (done.returncode, "click" in loaded, unwanted in loaded) == (0, True, False)


@pytest.mark.parametrize("encoding", ["ascii", "cp437"])
def test_any_console_encoding(encoding):
    text = "ambient: 85 C\nstages: [{name: Δ 低噪放, gain: 3}]".encode()
    done = cold("-m", "rfcascade", "analyze", "-", input=text, env=os.environ | {"PYTHONIOENCODING": encoding})
    assert (done.returncode, rb"\u4f4e" in done.stdout, rb"\u4f4e" in done.stderr) == (0, True, True)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
def test_a_closed_pipe_is_no_error():
    read, write = os.pipe()
    os.close(read)
    command = [sys.executable, "-m", "rfcascade", "analyze", SUPERHET]
    done = subprocess.run(command, stdout=write, stderr=subprocess.PIPE, check=False)
    os.close(write)
    assert (done.returncode, done.stderr) == (141, b"")


def test_help_shows_every_summary_whole():
    assert "...\n" not in run("--help").stdout.partition("Commands:")[2]


def test_columns_close_up_before_a_table_is_split():
    table = Table([Column(f"C{number}") for number in range(11)], [[100.25] * 11])
    assert View([table], lambda: table).text(80).splitlines()[-1] == " ".join(["100.25"] * 11)
    assert View([table], lambda: table).text(70).count("C0") == 2


def test_a_mistake_on_standard_input_hides_no_other(tmp_path):
    printed = run("validate", "-", tmp_path / "none.yaml", stdin="stages: 3", code=2).stderr
    assert [line.partition(":")[0] for line in printed.splitlines()] == ["<stdin>", str(tmp_path / "none.yaml")]


def test_validate_takes_a_part_that_leaves_keys_to_its_stage(tmp_path):
    path = tmp_path / "parts.json"
    path.write_text('{"parts": {"ADC-14": {"type": "adc", "full_scale": 4, "snr": 70}}}')
    assert run_json("validate", path)["files"][0]["parts"] == 1
    path.write_text('{"parts": {"A": {"name": "x", "loss": 1}, "B": {"los": 1}}}')
    assert ["cannot have 'name'" in line for line in run("validate", path, code=2).stderr.splitlines()] == [True, False]


def test_new_names_a_next_step_that_works(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert 'analyze "my rx.yaml"' in run("new", "my rx.yaml").stderr
    assert "name a file" in run("new", "-", code=2).stderr
