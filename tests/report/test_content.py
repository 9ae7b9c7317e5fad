"""What a report says. These tests read its model, and draw nothing."""

import hashlib
import math

import pytest
from repository import Repository
from support import CASES, CHAINS

import rfcascade as rf
from rfcascade.reporting.document import Table, View
from rfcascade.reporting.report.assembly import assemble
from rfcascade.reporting.report.model import Picture
from rfcascade.reporting.report.subject import Subject

CHAIN = """
input: {power: -80 dBm, bandwidth: 1 MHz}
stages:
  - {name: LNA, gain: {typ: 10, tol: 1, tempco: -0.01, source: rev C}, nf: 3, iip3: 20, dc_power: 100 mW}
  - {name: Amp, gain: 20, nf: 3, iip3: 10, source: bench}
"""


def review(chain, *, since=None, mode=None, at=None, overrides=None):
    chain = rf.loads(chain) if isinstance(chain, str) else rf.load(chain)
    return assemble(Subject(chain, since, mode, at, overrides))


def items(report, title):
    return next(section.items for section in report.sections if section.title.startswith(title))


def text(report, title):
    return View([item for item in items(report, title) if not isinstance(item, Picture)], None).text(400)


def tables(report, title):
    return [item for item in items(report, title) if isinstance(item, Table)]


def titles(report):
    return [section.title for section in report.sections]


def test_sections_come_in_a_reviewers_order():
    report = review(CHAINS / "lna-bypass.yaml")
    assert [title for title in titles(report) if title != "Warnings"] == [
        "Compliance",
        "Budget, mode default",
        "Budget, mode bypass",
        "What limits the chain",
        "Corners and yield",
        "Frequency plan",
        "Blockers",
        "Inputs",
        "Conventions",
    ]
    names = [picture.name for picture in report.pictures()]
    assert len(set(names)) == len(names)


def test_what_a_chain_does_not_use_is_left_out():
    assert titles(review(CASES / "superhet.yaml")) == ["Budget", "What limits the chain", "Inputs", "Conventions"]
    assert "Link" in titles(review(CASES / "link.yaml"))


@pytest.mark.parametrize(
    ("requirements", "passed", "word"),
    [
        ("[]", None, "NOT JUDGED"),
        ("[{metric: gain, min: 29}]", True, "PASS"),
        ("[{metric: gain, min: 29.5}]", False, "FAIL"),
    ],
)
def test_the_verdict_is_that_of_the_worst_case(requirements, passed, word):
    report = review(f"{CHAIN}requirements: {requirements}")
    assert report.passed is passed
    assert report.verdict.text.startswith(word)


def test_unknown_figures_are_named_with_what_they_need():
    report = review("stages: [{name: Amp, gain: 10}]")
    assert dict(report.headline.pairs) == {"Gain": "10.00 dB", "Noise figure": "unknown"}
    assert "needs 'nf' on Amp" in View(report.summary, None).text(400)
    assert "missing-nf" in text(report, "Warnings")


def test_a_warning_of_one_mode_names_it():
    report = review(CHAIN.replace("iip3: 10", "iip3: 10, ip1db: 0") + "modes: {loud: {input: {power: 0}}}")
    assert any(warning.message.startswith("in mode loud: ") for warning in report.warnings)


def test_corners_cover_temperature_and_tolerance():
    # 30 dB, less 0.01 dB/K over -65 K and +60 K, and then 1 dB of tolerance.
    gain = tables(review(CHAIN + "conditions: {ambient: [-40 C, 85 C]}"), "Corners")[0].rows[0]
    assert gain[1:] == pytest.approx([30, 29.4, 30.65, 28.4, 31.65])


def test_what_to_improve_is_evaluated():
    # 1/IIP3 is 1/100 + 10/10 per mW, and 1 dB more in the second stage divides its term by 10^0.1.
    step = tables(review(CHAIN), "What limits")[1].rows[0]
    assert step[0] == "Amp.iip3 from 10.00 to 11.00 dBm"
    assert step[2] == pytest.approx(10 * math.log10(1.01 / (0.01 + 10**-0.1)))


def test_a_failing_requirement_decides_what_to_improve_first():
    said = text(review(CHAIN + "requirements: [{id: S, metric: snr, min: 40}]"), "What limits")
    assert "Improve first: LNA.nf" in said
    assert "SNR, which fails S" in said


def test_more_gain_is_tried_only_ahead_of_the_noisiest_stage():
    weak = "stages: [{name: LNA, gain: 3, nf: 1}, {name: Mixer, type: mixer, gain: -7, nf: 12}]"
    assert "LNA.gain from 3.00 to 4.00 dB" in text(review(weak), "What limits")
    assert "LNA.gain" not in text(review(CHAIN), "What limits")


@pytest.mark.parametrize(
    ("chain", "aim"),
    [
        (CHAIN, "SFDR."),
        (CHAIN + "requirements: [{id: N, metric: nf, max: 3.5}]", "Noise figure, which only just meets N."),
        (CHAIN + "requirements: [{id: N, metric: nf, max: 9}]", "SFDR."),
        (CHAIN.replace("-80 dBm", "-20 dBm"), "IM3 suppression."),
        (CASES / "link.yaml", "Margin."),
    ],
)
def test_steps_are_ranked_by_what_the_chain_is_short_of(chain, aim):
    assert f"ranked by {aim}" in text(review(chain), "What limits")


def test_a_transmitters_first_page_has_its_output_figures():
    assert {"OIP3", "Output P1dB"} <= set(dict(review(CHAINS / "transmitter.yaml").headline.pairs))


def test_modes_stand_side_by_side():
    report = review(CHAIN + "modes: {idle: {LNA: {dc_power: 40 mW}}}")
    (table,) = tables(report, "DC power")
    assert [column.heading for column in table.columns] == [
        "Stage",
        "Share (%)",
        "default Power (mW)",
        "idle Power (mW)",
    ]
    assert table.rows[0] == pytest.approx(["LNA", 100, 100, 40])
    assert text(report, "DC power").count("leaves out Amp") == 1


def test_modes_with_other_rows_follow_each_other():
    report = review(CHAIN + "modes: {boost: {Amp: {dc_power: 1 W}}}")
    assert [len(table.rows) for table in tables(report, "DC power")] == [2, 3]
    assert "Mode boost" in text(report, "DC power")


def test_a_later_mode_names_the_figures_that_it_does_not_repeat():
    report = review(CHAIN + "modes: {wide: {input: {bandwidth: 10 MHz}}}")
    assert [row[0] for row in tables(report, "Corners")[-1].rows] == ["Noise floor (dBm)", "SFDR (dB)"]
    assert "As in mode default: Gain (dB), NF (dB), IIP3 (dBm) and OIP3 (dBm)." in text(report, "Corners")


def test_a_full_yield_in_a_failing_design_says_where_it_holds():
    report = review(CHAIN + "conditions: {ambient: [85 C]}\nrequirements: [{metric: gain, min: 28.9}]")
    assert report.passed is False
    assert "100% of the trials" in text(report, "Corners")
    assert "That is at the nominal temperature" in text(report, "Corners")


def test_noise_from_a_file_is_not_passed_over_in_silence():
    assert "comes from Touchstone data" in text(review(CASES / "mismatch.yaml"), "What limits")


def test_dc_power_says_which_stages_it_leaves_out():
    assert "leaves out Amp" in text(review(CHAIN), "DC power")


def test_inputs_come_with_their_sources():
    rows = tables(review(CHAIN), "Inputs")[1].rows
    assert rows == [
        ["LNA", "amplifier", "gain 10 dB (±1 dB, -0.01 dB/K)", "rev C"],
        ["", "", "nf 3 dB; iip3 20 dBm; dc_power 100 mW", ""],
        ["Amp", "amplifier", "gain 20 dB; nf 3 dB; iip3 10 dBm", "bench"],
    ]


def test_the_record_names_the_mode_the_output_and_the_overrides():
    chain = CHAIN + "modes: {low: {LNA: {gain: 5}}}"
    report = review(chain, mode="low", at="LNA", overrides={"LNA.nf": 2})
    assert report.headline.pairs[:2] == [("Gain", "5.00 dB"), ("Noise figure", "2.00 dB")]
    assert {("Mode", "low only"), ("Output", "after LNA"), ("Overrides", "LNA.nf = 2")} <= set(report.record.pairs)
    assert report.stamp != review(chain, mode="low", at="LNA").stamp


def test_the_record_follows_git_through_every_file(tmp_path):
    repository = Repository(tmp_path)
    chain = repository.write("rx.yaml", "libraries: [parts/lib.yaml]\nstages: [{name: LNA, part: L}]")
    repository.write("parts/lib.yaml", "parts: {L: {gain: 18, nf: 1}}")
    commit = repository.commit()
    repository.write("unrelated.txt", "not an input")
    clean = dict(review(chain).record.pairs)
    assert (clean["Git revision"], clean["Working tree"]) == (commit[:12], "clean")
    library = repository.write("parts/lib.yaml", "parts: {L: {gain: 17, nf: 1}}")
    report = review(chain, since="HEAD")
    changed = dict(report.record.pairs)
    assert changed["Working tree"] == "uncommitted changes in parts/lib.yaml"
    assert changed["Hash of the inputs"] != clean["Hash of the inputs"]
    assert hashlib.sha256(library.read_bytes()).hexdigest()[:16] in text(report, "Inputs")
    assert "18 dB → 17 dB" in text(report, "Changes since HEAD")


def test_the_date_comes_from_source_date_epoch_alone(monkeypatch):
    monkeypatch.delenv("SOURCE_DATE_EPOCH", raising=False)
    assert "Date" not in dict(review(CASES / "superhet.yaml").record.pairs)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86460")
    assert dict(review(CASES / "superhet.yaml").record.pairs)["Date"] == "1970-01-02 00:01 UTC"
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "yesterday")
    with pytest.raises(rf.InputError, match="SOURCE_DATE_EPOCH"):
        review(CASES / "superhet.yaml")
