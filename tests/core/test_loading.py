"""Chain files: what is accepted, and how mistakes are reported."""

import copy
import pickle

import pytest
from support import CHAINS, codes, problems

import rfcascade as rf

CLEAN = """\
name: Vorverstärker
input: {power: -90 dBm, bandwidth: 1 MHz}
stages:
  - {name: Filter, type: filter, loss: 1.5}
  - {name: LNA, gain: 10, nf: 0.9, iip3: 12}
"""
UNTIDY = """\
NAME: Vorverstärker
Input:
  Power_dBm:\u00a0\u221290
  bandwidth_mhz: 1
\t
Stages:
  - Name: Filter
    TYPE: Filter
    Insertion Loss: 1,5 DB
  - {name: LNA, gain_db: 010, noise_figure: 9e-1, IIP3 (dBm): +12, iip2: n/a, ip1db: }
"""


def figures(chain):
    return rf.analyze(chain).to_dict()


def test_peoples_spellings_give_the_clean_result():
    assert figures(rf.loads(UNTIDY)) == figures(rf.loads(CLEAN))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_endings(tmp_path, encoding, newline):
    path = tmp_path / "my chain.yaml"
    path.write_bytes(CLEAN.replace("\n", newline).encode(encoding))
    assert figures(rf.load(path)) == figures(rf.loads(CLEAN))


def test_names_stay_as_typed():
    names = ["no", "1.10", "2.4 GHz LNA", "010", "null", "1:30", "Input"]
    chain = rf.loads("stages:\n" + "".join(f"  - name: {name}\n    loss: 1\n" for name in names))
    assert list(chain.stage_names) == names


def test_the_name_defaults_to_the_stem(tmp_path):
    (tmp_path / "front.yaml").write_text("stages: [{name: A, loss: 1}]")
    assert rf.load(tmp_path / "front.yaml").name == "front"


def test_anchors_and_merges():
    chain = rf.loads("stages:\n  - &amp {name: A, gain: 10, nf: 3}\n  - {<<: *amp, name: B, gain: 7}")
    assert rf.analyze(chain)["B"].own.nf_db == pytest.approx(3)
    assert rf.analyze(chain).system.gain_db == 17


def test_compact_json_is_no_decimal_comma():
    text = '{"input":{"frequency":2e9},"stages":[{"name":"F","type":"filter","loss":1,"order":3,"passband":%s}]}'
    assert rf.analyze(rf.loads(text % "[1900000000,2100000000]")).system.gain_db == pytest.approx(-1, abs=1e-6)


@pytest.mark.parametrize(
    ("keys", "column", "cause"),
    [
        ("gain: 10, nf: -1", 28, "negative"),
        ("gain: .nan", 20, "not a number"),
        ("gain: 18 dBm", 20, "wrong unit"),
        ("gain: 301", 20, "limit of ±300"),
        ("gain: 1, gain_db: 2", 23, "given twice"),
        ("gian: 10", 14, "did you mean 'gain'"),
        ("iip3: 1, oip3: 2", 23, "both 'iip3' and 'oip3'"),
        ("ip3: 1", 14, "'iip3' for the input, or 'oip3' for the output"),
        ("P1dB: 1", 14, "'ip1db' for the input, or 'op1db' for the output"),
        ("loss: -2", 20, "write it positive"),
        ("loss: 1,5", 20, "comma in '1,5' is ambiguous"),
        ("loss: 1, ambient: 25", 32, "needs its unit"),
        ("gain: 3, lo: 1 GHz", 23, "type: mixer"),
        ("type: cable, gain: 3", 27, "cannot have gain above 0 dB"),
        ("type: amplfier", 20, "did you mean 'amplifier'"),
        ("gain: {tol: 1}, nf: 1", 14, "no typical value"),
        ("gain: {typ: 1, min: 2}", 29, "min <= typ <= max"),
        ("gain: {typ: 1, tol: 1, sigma: 1}", 37, "keep one"),
        ("gain: {table: {1 GHz: 1, 1000 MHz: 2}}", 39, "given twice"),
        ("gain: !!python/object:os.system 3", 20, "tag"),
        ("loss: 1, from: Nobody", 23, "no stage 'Nobody'"),
    ],
)
def test_a_mistake_has_its_place_and_cause(keys, column, cause):
    [problem] = problems(f"stages:\n - {{name: A, {keys}}}")
    assert problem.startswith(f"<string>:2:{column}: ")
    assert cause in problem


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "holds no chain"),
        ("name: x", "'stages' is missing"),
        ("stages: []", "at least one"),
        ("stages:\n\t- {name: A}", "2:1: a tab in the indentation"),
        ("stages: [{name: A", "not valid YAML"),
        ("format: 2\nnew_key: 1", "written by a newer release"),
        ("stages: [{name: A}, {name: A}]", "used twice"),
        ("stages: [{name: link}]", "top-level key"),
        ("stages: [{name: A}]\n---\nstages: [{name: B}]", "second document"),
        ("input: {bandwidth: 0}\nstages: [{name: A}]", "above zero"),
        ("stages: &a [*a]", "no finished anchor"),
        ("stages: [{name: A}]\nmodes: {m: {B: {gain: 1}}}", "no stage or setting 'B'"),
        ("stages: [{name: A, loss: 1}]\nmodes: {m: {A: {gain: 3}}}", "in mode m: A: a stage of type passive"),
        ("stages: [{name: A}]\nrequirements: [{metric: im3, max: 1}]", "im3_dbm or im3_dbc"),
        ("stages: [{name: A}]\nrequirements: [{metric: nf, min: 2, max: 1}]", "'min' lies above 'max'"),
        ("stages: [{name: A}]\nrequirements: [{metric: nf, max: 1, modes: [hot]}]", "no mode 'hot'"),
    ],
)
def test_mistakes_in_the_whole(text, cause):
    [problem] = problems(text)
    assert cause in problem


def test_all_mistakes_are_listed_at_once_in_order():
    found = problems(
        "ambient: 25\n"
        "stages:\n"
        "  - {name: A, gain: 10, nf: -1}\n"
        "  - {name: B, los: 1}\n"
        "  - {name: C, loss: 1, from: Z}\n"
        "modes: {m: {Y: {loss: 1}, A: {gain: 1}}}\n"
        "requirements: [{metric: nff, max: 1}]\n"
    )
    assert [int(problem.split(":")[1]) for problem in found] == [1, 3, 4, 5, 6, 7]


def test_the_error_is_a_value_error_that_pickles():
    with pytest.raises(ValueError, match="gian") as caught:
        rf.from_dict({"stages": [{"name": "A", "gian": 1}]})
    assert pickle.loads(pickle.dumps(caught.value)).problems == caught.value.problems


def test_chains_are_immutable_and_can_be_copied():
    data = {"stages": [{"name": "A", "gain": 10, "nf": 1}]}
    chain = rf.from_dict(data)
    data["stages"][0]["gain"] = 20
    with pytest.raises(AttributeError):
        chain.name = "other"
    with pytest.raises(TypeError):
        chain.stages[0].values["gain"] = 1
    for same in (chain, copy.deepcopy(chain), pickle.loads(pickle.dumps(chain))):
        assert rf.analyze(same).system.gain_db == 10


@pytest.fixture
def project(tmp_path):
    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / next(iter(files))

    return write


def test_a_stages_own_keys_win_over_its_parts(project):
    path = project(
        {
            "rx.yaml": "libraries: ['my parts\\lib.yaml']\nstages: [{name: A, part: M1, oip3: 5, nf_dsb: 3}]",
            "my parts/lib.yaml": "parts: {M1: {type: mixer, loss: 7, nf: 9, iip3: 20}}",
        }
    )
    stage = rf.analyze(rf.load(path))["A"]
    assert (stage.type, stage.own.gain_db, stage.own.iip3_dbm) == ("mixer", -7, 12)
    assert stage.own.nf_db == pytest.approx(6.0103, abs=1e-4)


def test_without_a_library_a_part_is_a_label():
    assert codes(rf.analyze(rf.loads("stages: [{name: A, part: X-1, loss: 1}]"))) == []


def test_library_mistakes_are_placed_in_the_library(project):
    path = project(
        {
            "rx.yaml": "libraries: [lib.yaml]\nstages: [{name: A, part: AMP}, {name: B, part: AMB2}]",
            "lib.yaml": "parts:\n  AMP: {gain: 10, nf: -1}\n  AMP2: {gain: 1}",
        }
    )
    with pytest.raises(rf.InputError) as caught:
        rf.load(path)
    in_library, unknown = caught.value.problems
    assert (in_library.file, in_library.line) == (str(path.with_name("lib.yaml")), 2)
    assert "did you mean 'AMP2'" in unknown.message


def test_splicing(project):
    path = project(
        {
            "rx.yaml": (
                "stages:\n"
                "  - {name: Split, type: splitter, ways: 2}\n"
                "  - {name: Other, loss: 9}\n"
                "  - {name: RF, chain: sub/front.yaml, from: Split}\n"
                "  - {name: Pad, loss: 1, from: RF}\n"
            ),
            "sub/front.yaml": (
                "ambient: 85 C\ninput: {power: 0}\nlibraries: [lib.yaml]\n"
                "stages: [{name: LNA, part: L}, {name: IF, chain: inner.yaml}]"
            ),
            "sub/inner.yaml": "stages: [{name: Cable, loss: 2}]",
            "sub/lib.yaml": "parts: {L: {gain: 20, nf: 1}}",
        }
    )
    result = rf.analyze(rf.load(path))
    assert [stage.name for stage in result.stages] == ["Split", "RF/LNA", "RF/IF/Cable", "Pad"]
    assert result.system.gain_db == pytest.approx(-3.0103 + 20 - 2 - 1, abs=1e-4)
    assert result.to_dict()["system"]["output_power_dbm"] is None
    assert codes(result) == ["splice-leaves-settings"]
    assert rf.analyze(path, at="RF").at == rf.analyze(path, at="RF/IF").at == "RF/IF/Cable"


def test_validate_checks_a_library_too(project):
    assert rf.validate(CHAINS / "parts" / "catalogue.yaml").files[0].parts == 5
    with pytest.raises(rf.InputError, match=r"UNUSED\.nf"):
        rf.validate(project({"lib.yaml": "parts: {UNUSED: {gain: 1, nf: -1}}"}))


def test_validate_tries_every_mode_output_and_condition():
    table = "{name: A, gain: {table: {1 GHz: 10, 2 GHz: 9}}, nf: 1}"
    base = "input: {frequency: 1.5 GHz}\n"
    side = f"stages: [{{name: S, type: splitter, ways: 2}}, {table}, {{name: B, loss: 1, from: S}}]"
    assert rf.validate(rf.loads(base + side)).warnings == ()
    for more in ("modes: {high: {input: {frequency: 3 GHz}}}\n", "conditions: {frequency: [1 GHz, 3 GHz]}\n"):
        with pytest.raises(rf.InputError, match="at 3 GHz here, outside its table"):
            rf.validate(rf.loads(base + more + side))


def test_a_hint_finds_its_name_among_hundreds():
    stages = "".join(f"  - {{name: Amplifier {number}, loss: 0}}\n" for number in range(300))
    assert "did you mean 'Amplifier 217'?" in problems(f"stages:\n{stages}", at="amplifer 217")[0]
    assert "such as 'Amplifier 0'" in problems(f"stages:\n{stages}", at="Q")[0]


def test_a_comma_in_braces_may_have_marked_thousands():
    assert "1.500 MHz or 1500 MHz" in problems("input: {bandwidth: 1,500 MHz}\nstages: [{name: A, loss: 1}]")[0]


def test_a_part_is_read_once_for_all_its_stages(tmp_path):
    (tmp_path / "parts.yaml").write_text("parts: {Good: {gain: 3, nf: 1}, Bad: {loss: -1}}")
    text = "libraries: [parts.yaml]\nstages: [{name: A, part: %s, gain: 5}, {name: B, part: %s}]"
    assert rf.analyze(rf.loads(text % ("Good", "Good"), folder=tmp_path)).system.gain_db == 8
    with pytest.raises(rf.InputError, match="write it positive") as caught:
        rf.loads(text % ("Bad", "Bad"), folder=tmp_path)
    assert len(caught.value.problems) == 1


def test_validate_takes_one_chain_or_several():
    paths = [CHAINS / "superhet.yaml", CHAINS / "cryogenic.yaml"]
    assert [file.stages for file in rf.validate(paths).files] == [7, 8]
