"""Edits to a chain file's text: what is written, where, and that nothing else changes."""

import codecs
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import CASES, EXAMPLES, HOSTILE_NAMES

import rfcascade as rf
from rfcascade.io.chains import loader
from rfcascade.io.chains.editing.structure import AddStage, MoveStage, RemoveStage
from rfcascade.io.chains.editing.values import SetValue
from rfcascade.web.documents import Document


def history(text):
    data = text if isinstance(text, bytes) else text.encode()
    return Document(Path("rx.yaml"), writable=False, piped=data).current().history


def replayed(source, *edits):
    draft, refused = source.replay(edits)
    if refused:
        raise next(iter(refused.values()))
    return draft


def edited(text, *edits):
    return replayed(history(text), *edits).text


def on_disk(folder, **texts):
    for name, text in texts.items():
        (folder / f"{name}.yaml").write_text(text, encoding="utf-8")
    return Document(folder / "rx.yaml", writable=True).current().history


@pytest.mark.parametrize(
    ("old", "key", "value", "new"),
    [
        ("gain: 18", "gain", 20.5, "gain: 20.5"),
        ("gain:   +18dB", "gain", 20, "gain:   +20dB"),
        ("gain: +18 dB", "gain", -2, "gain: -2 dB"),
        ("gain: −7", "gain", -6.5, "gain: −6.5"),
        ("gain: 18 ± 1 dB", "gain", 20, "gain: 20 ± 1 dB"),
        ("gain: '18 +/- 1'", "gain", 20, "gain: '20 +/- 1'"),
        ("gain: !!float 18", "gain", 20, "gain: !!float 20"),
        ("Gain_dB: 18", "gain", "19 dB", "Gain_dB: 19"),
        ("gain: 1,5 dB", "gain", 2.25, "gain: 2,25 dB"),
        ("gain: 1,5 dB", "gain", 2.125, "gain: 2,1250 dB"),
        ("gain: {typ: 18, min: 17, max: 19.5 dB}", "gain", 20.1, "gain: {typ: 20.1, min: 19.1, max: 21.6 dB}"),
        ("gain: {typ: 18, tol: 1, source: rev C}", "gain", 20, "gain: {typ: 20, tol: 1, source: rev C}"),
        ("gain:\n    typ: 18 # sheet\n    min: 17", "gain", 16, "gain:\n    typ: 16 # sheet\n    min: 15"),
        ("op1db: 100 mW", "op1db", 30, "op1db: 1000 mW"),
        ("op1db: 100 mW", "op1db", 23, "op1db: 199.526 mW"),
        ("op1db: 100 mW", "op1db", "250 mW", "op1db: 250 mW"),
        ("op1db: 20 dBm", "op1db", "200 mW", "op1db: 23.0103 dBm"),
        ("op1db_w: 1", "op1db", 20, "op1db_w: 0.1"),
        ("oip3: -10 ± 1 dBW", "oip3", 25, "oip3: -5 ± 1 dBW"),
        ("oip3_dbw: {typ: 0, min: 0.1 W}", "oip3", 40, "oip3_dbw: {typ: 10, min: 1 W}"),
        ("iip3: n/a", "iip3", 12, "iip3: 12"),
        ("iip3:", "iip3", 12, "iip3: 12"),
        ("iip3: {typ: 3, tol: 1}", "iip3", "none", "iip3: none"),
        ("iip3: 3", "iip3", "", "iip3: none"),
        ("iip3: 3", "oip3", 20, "oip3: 20"),
        ("noise_temperature: 35 K", "noise_temperature", 0, "noise_temperature: 0 K"),
    ],
)
def test_a_value_keeps_its_spelling(old, key, value, new):
    text = "stages:\n- name: Δ LNA  # first\n  type: amplifier\n  {}   # note\n\n# end\n"
    assert edited(text.format(old), SetValue("Δ LNA", key, value)) == text.format(new)


@pytest.mark.parametrize(
    ("old", "key", "value", "new"),
    [
        ("input: {bandwidth: 1 MHz}\n", "input.bandwidth", 2e5, "input: {bandwidth: 0.2 MHz}\n"),
        ("input: {bandwidth: 1e6}\n", "input.bandwidth", "2.5 MHz", "input: {bandwidth: 2.5e6}\n"),
        ("input: {bandwidth: 1000}\n", "input.bandwidth", "10 Hz", "input: {bandwidth: 10 Hz}\n"),
        ("input: {frequency_ghz: 2.4}\n", "input.frequency", 2.4125e9, "input: {frequency_ghz: 2.4125}\n"),
        ("input: {}\n", "input.power", -70, "input: {power: -70 dBm}\n"),
        ("input:\n", "input.power", -70, "input: {power: -70 dBm}\n"),
        ("input:\n  power: 0 # x\n", "input.bandwidth", 2e5, "input:\n  power: 0 # x\n  bandwidth: 200 kHz\n"),
        ("ambient: 25 °C\n", "ambient", 233.15, "ambient: -40 °C\n"),
        ("ambient: 300 K\n", "ambient", "85 C", "ambient: 358.15 K\n"),
        ("name: x\n\n", "ambient", 358.15, "name: x\n\nambient: 85 C\n\n"),
        ("name: x\n", "input.power", -70, "name: x\ninput: {power: -70 dBm}\n"),
    ],
)
def test_a_setting_keeps_its_unit_or_is_added_above_the_stages(old, key, value, new):
    rest = "# The line-up\nstages: [{name: A, loss: 1}]"
    assert edited(old + rest, SetValue(None, key, value)) == new + rest


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("- {name: A, loss: 1 }  # c", "- {name: A, loss: 1, iip3: 30 }  # c"),
        ("- {name: A, loss: 1,}", "- {name: A, loss: 1, iip3: 30,}"),
        ("- {name: A, loss: 1, iip3}", "- {name: A, loss: 1, iip3: 30}"),
        ("- {name: A, loss: 1, ip1db: }", "- {name: A, loss: 1, ip1db: , iip3: 30}"),
        ("- name: A\n  loss: 1 # c", "- name: A\n  loss: 1 # c\n  iip3: 30"),
        ("- name: A\n  source: |\n    x\n    # y\n\n# c", "- name: A\n  source: |\n    x\n    # y\n  iip3: 30\n\n# c"),
    ],
)
def test_a_missing_key_is_added_in_the_stage_s_style(old, new):
    assert edited(f"stages:\n{old}", SetValue("A", "iip3", 30)) == f"stages:\n{new}"


def test_a_table_moves_as_a_whole():
    text = "input: {{frequency: 2 GHz}}\nstages: [{{name: A, gain: {{table: {{1.8 GHz: {}, 2.2 GHz: {}}}, tol: 1}}}}]"
    # Midway it is 18 dB, so 20 dB lifts both points by 2 dB.
    assert edited(text.format(18.5, 17.5), SetValue("A", "gain", 20, frequency_hz=2e9)) == text.format(20.5, 19.5)


def test_an_amplifier_stays_one_without_gain():
    draft = replayed(history("stages: [{name: A, gain: 3, nf: 1}]"), SetValue("A", "gain", -3))
    assert draft.text == "stages: [{name: A, gain: -3, nf: 1, type: amplifier}]"
    assert "type: amplifier" in draft.changes[0].note


def test_a_value_moved_back_leaves_no_trace():
    text = "stages: [{name: A, gain: 18.0, nf: 1}]"
    edits = SetValue("A", "gain", -1), SetValue("A", "nf", 2), SetValue("A", "gain", 18), SetValue("A", "nf", "1 dB")
    draft = replayed(history(text), *edits)
    assert (draft.text, draft.changes) == (text, ())


def test_an_edit_may_rest_on_one_that_is_later_repeated():
    edits = SetValue("A", "nf", 2), SetValue("A", "gain", 3), SetValue("A", "nf", 4)
    assert edited("stages: [{name: A, type: cable, gain: -1}]", *edits).endswith("gain: 3, nf: 4}]")


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (SetValue("A", "gain", "18 dBm"), "wrong unit"),
        (SetValue("A", "gain", "1, touchstone: x.s2p"), "wrong unit"),
        (SetValue("A", "gain", "18 ± 1"), "typical value alone"),
        (SetValue("A", "gain", 301), "limit"),
        (SetValue("A", "nf", -1), "0 dB or more"),
        (SetValue("A", "touchstone", "x.s2p"), "not a number"),
        (SetValue("B", "gain", 1), "no stage 'B'"),
        (SetValue(None, "ambient", "25"), "needs its unit"),
        (SetValue(None, "input.frequency", "2.4"), "write the unit"),
        (SetValue(None, "link.transmitter.chain", "tx.yaml"), "not a number"),
        (AddStage("A", "cable", None), "used twice"),
        (AddStage("a\nb", "cable", None), "printable"),
        (RemoveStage("A"), "only stage"),
    ],
)
def test_a_bad_edit_is_refused_and_the_others_stand(edit, words):
    draft, refused = history("stages: [{name: A, gain: 3, nf: 1}]").replay([edit, SetValue("A", "iip3", 2)])
    assert words in str(refused[0])
    assert draft.text == "stages: [{name: A, gain: 3, nf: 1, iip3: 2}]"


MODES = """\
input: {power: -90}
stages:
  - {name: LNA, gain: 18, nf: 1 ± 0.2, iip3: 5}
  - {name: Amp, gain: 10, nf: 4}
modes:
  bypass:
    LNA: {gain: -2, oip3: 30}
  idle:
"""


@pytest.mark.parametrize(
    ("edit", "old", "new"),
    [
        (SetValue("LNA", "gain", -3, "bypass"), "gain: -2", "gain: -3"),
        (SetValue("LNA", "oip3", 31, "bypass"), "oip3: 30", "oip3: 31"),
        (SetValue("LNA", "gain", 17, "idle"), "gain: 18", "gain: 17"),
        (SetValue("Amp", "gain", 11, "bypass"), "gain: 10", "gain: 11"),
        (SetValue("LNA", "nf", 3, "bypass", only_mode=True), "oip3: 30", "oip3: 30, nf: 3 ± 0.2"),
        (SetValue("Amp", "gain", 11, "bypass", only_mode=True), "30}\n", "30}\n    Amp: {gain: 11}\n"),
        (SetValue(None, "input.power", -40, "idle", only_mode=True), "idle:", "idle: {input: {power: -40}}"),
    ],
)
def test_in_a_mode_a_value_goes_where_it_is_written_unless_told_otherwise(edit, old, new):
    assert edited(MODES, edit) == MODES.replace(old, new)


SHARED = """\
stages:
  - &amp {name: A, gain: &g 10, nf: &n {typ: 2, max: 3}, oip3: 30}
  - {<<: *amp, name: B}
  - &second
    <<: *amp
    name: C
    oip3: 35
  - {<<: [*second], name: D, nf: *n}
  - {name: E, gain: *g, nf: {<<: *n, tempco: 0.01}}
modes:
  low: &low {A: &less {gain: *g}, B: *less}
  lower: *low
"""


def values(chain):
    return {
        (mode, stage.name, key): value
        for mode in chain.mode_names
        for stage in chain.in_mode(mode).stages
        for key, value in stage.values.items()
    }


@pytest.mark.parametrize("stage", "ABCDE")
@pytest.mark.parametrize("key", ["gain", "nf", "oip3", "ip1db"])
@pytest.mark.parametrize("mode", ["default", "low", "lower"])
def test_anchors_and_merges_never_carry_a_change_elsewhere(stage, key, mode):
    source = history(SHARED)
    old, new = values(source.base.chain), values(replayed(source, SetValue(stage, key, 7, mode)).chain)
    in_modes = stage in "AB" and key == "gain"
    modes = [mode] if in_modes else ["default", "low", "lower"]
    assert {where for where in new if new[where] != old.get(where)} == {(each, stage, key) for each in modes}
    assert new[mode, stage, key].typ == 7
    assert new[mode, stage, key].above == (key == "nf")


def test_a_merge_stays_where_one_key_is_enough():
    text = "stages:\n- &amp {name: A, gain: 10, nf: 2}\n- {<<: *amp, name: B}\n"
    assert edited(text, SetValue("B", "gain", 12)) == text.replace("B}", "B, gain: 12}")
    assert edited(text, SetValue("A", "gain", 12)) == text.replace("10", "12").replace("B}", "B, gain: 10}")


@pytest.mark.parametrize("edit", [MoveStage("A", "E"), MoveStage("D", None), MoveStage("C", "D"), RemoveStage("C")])
def test_a_stage_that_holds_an_anchor_can_move_or_go(edit):
    source = history(SHARED)
    old, new = values(source.base.chain), values(replayed(source, edit).chain)
    assert new == {where: value for where, value in old.items() if edit != RemoveStage(where[1])}


LIBRARY = "parts:\n  AMP:\n    gain_db: {typ: 20, min: 19}\n    nf: 1,5\n    op1db: 100 mW\n"


def test_a_library_value_becomes_the_stage_s_own_with_its_spread_and_unit(tmp_path):
    text = "libraries: [parts.yaml]\nstages:\n  - {name: A, part: AMP}\n  - {name: B, part: AMP}\n"
    edits = SetValue("A", "gain", 21), SetValue("A", "op1db", 30), SetValue("A", "nf", 2.5)
    draft = replayed(on_disk(tmp_path, rx=text, parts=LIBRARY), *edits)
    own = 'gain_db: {typ: 21, min: 20}, op1db: 1000 mW, nf: "2,5"'
    assert draft.text == text.replace("A, part: AMP", f"A, part: AMP, {own}")
    assert all("parts.yaml stays as it is" in change.note for change in draft.changes)


def test_a_spliced_value_is_tried_but_only_a_mode_can_keep_it(tmp_path):
    text = "stages:\n  - {name: RF, chain: front.yaml}\nmodes:\n  low: {RF/A: {nf: 5}}\n"
    source = on_disk(tmp_path, rx=text, parts=LIBRARY, front="libraries: [parts.yaml]\nstages: [{name: A, part: AMP}]")
    draft = replayed(source, SetValue("RF/A", "gain", 25), SetValue("RF/A", "nf", 2))
    assert draft.text == text
    assert [change.saved for change in draft.changes] == [False, False]
    assert draft.chain.stages[0].values["gain"][:3] == (25, 1, 0)
    assert [rf.analyze(draft.chain, mode=mode).system.nf_db for mode in (None, "low")] == pytest.approx([2, 5])
    assert replayed(source, SetValue("RF/A", "nf", 6, "low")).text == text.replace("nf: 5", "nf: 6")


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_what_is_remembered_between_edits_gives_the_chain_of_a_fresh_load(path):
    sources = Document(path, writable=False).current().history.base.sources
    for text in (sources.text, f"# Every line moves.\n{sources.text}", sources.text):
        fresh = loader.load_with(path, lambda file, *_, text=text: text.encode() if file == path else file.read_bytes())
        again = sources.load(text)
        assert list(map(vars, again.stages)) == list(map(vars, fresh.stages))
        assert (again.warnings, again.files) == (fresh.warnings, fresh.files)


def test_a_stage_that_is_not_edited_keeps_its_warning():
    source = history(
        "input: {frequency: 1 Hz}\nstages: [{name: B, loss: {table: {1: 1, 2: 2}}}, {name: A, gain: 10, nf: 1}]"
    )
    draft = replayed(source, SetValue("A", "gain", 12.0))
    assert draft.chain.warnings == source.base.chain.warnings != ()


def test_a_touchstone_stage_keeps_its_file():
    source = Document(CASES / "mismatch.yaml", writable=False).current().history
    assert "touchstone: mismatch-lna.s2p, oip3: 30}" in replayed(source, SetValue("lna", "oip3", 30)).text
    with pytest.raises(rf.InputError, match="Touchstone file gives this gain"):
        replayed(source, SetValue("lna", "gain", 12))


BLOCK = {
    "A": "  # about A\n  - name: A   # beside A\n    loss: 1\n    # inside A",
    "B": "  - {name: B, loss: 2}  # beside B",
    "C": "  # about C\n  # and more\n  -\n    name: C\n    loss: 3",
    "N": "  - {name: New, type: cable, loss: 1}",
    "M": "  - name: New\n    type: cable\n    loss: 1",
}
REORDERINGS = [
    (MoveStage("A", "C"), "BCA"),
    (MoveStage("C", None), "CAB"),
    (MoveStage("A", "B"), "BAC"),
    (MoveStage("B", "A"), "ABC"),
    (RemoveStage("A"), "BC"),
    (RemoveStage("B"), "AC"),
    (RemoveStage("C"), "AB"),
    (AddStage("New", "cable", None), "MABC"),
    (AddStage("New", "cable", "B"), "ABNC"),
    (AddStage("New", "cable", "C"), "ABCM"),
]


@pytest.mark.parametrize(("edit", "order"), REORDERINGS)
@pytest.mark.parametrize(("gap", "end"), [("\n", ""), ("\n\n", "\n\n# the rest\nname: x\n")])
def test_comments_travel_with_their_stage(edit, order, gap, end):
    def text(names):
        return f"# head\nstages:\n{gap.join(BLOCK[name] for name in names)}{end}"

    assert edited(text("ABC"), edit) == text(order)


@pytest.mark.parametrize(("edit", "order"), REORDERINGS)
@pytest.mark.parametrize("lines", [False, True])
def test_stages_in_brackets(edit, order, lines):
    def text(names):
        items = ["{name: New, type: cable, loss: 1}" if n in "MN" else f"{{name: {n}, loss: 2}}" for n in names]
        if not lines:
            return f"stages: [{', '.join(items)}]\n"
        commas = [","] * (len(names) - 1) + [""]
        rows = zip(names, items, commas, strict=True)
        body = (f"  {item}{comma}" if n in "MN" else f"  # on {n}\n  {item}{comma} # {n}" for n, item, comma in rows)
        return "stages: [\n{}\n]\n".format("\n".join(body))

    assert edited(text("ABC"), edit) == text(order)


@pytest.mark.parametrize("name", [*HOSTILE_NAMES, "no", "1.10", "a: b # c", "*x", "it's"])
def test_a_new_stage_s_name_stays_text(name):
    draft = replayed(history(MODES), AddStage(name, "mixer", "LNA"), SetValue(name, "nf", 9, "idle", only_mode=True))
    assert draft.chain.stage_names == ("LNA", name, "Amp")
    assert rf.analyze(draft.chain, mode="idle")[name].own.nf_db == pytest.approx(9)


def test_a_stage_that_is_named_elsewhere_is_not_removed():
    text = MODES + "requirements: [{id: R-1, metric: nf, max: 3, at: LNA}]\n"
    with pytest.raises(rf.InputError, match="'LNA' is named by mode 'bypass' and requirement 'R-1'"):
        edited(text, RemoveStage("LNA"))


def test_a_branching_chain_is_not_reordered():
    with pytest.raises(rf.InputError, match="wired with 'from'"):
        edited((CASES / "branches-1.yaml").read_text(), MoveStage("Amp 1", None))


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "codec"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (b"", "cp1252"),
    ],
)
def test_the_encoding_and_the_line_endings_stay(mark, codec, ending):
    def data(more):
        return mark + f"# 25 °C\nstages:\n- name: µ\n  loss: 1 ± 0.1\n{more}".replace("\n", ending).encode(codec)

    draft = replayed(history(data("")), SetValue("µ", "iip3", 30))
    assert draft.sources.encoded(draft.text) == data("  iip3: 30\n")


def test_mixed_endings_and_stray_bytes_stay():
    old = b"# \x81\xb0\r\nstages:\n- {name: A, loss: 1}\r\n- {name: B, loss: 2}\n# end\r\n\x1a"
    for edit, before, after in ((SetValue("A", "loss", 3), b"1}", b"3}"), (SetValue("B", "loss", 3), b"2}", b"3}")):
        draft = replayed(history(old), edit)
        assert draft.sources.encoded(draft.text) == old.replace(before, after)
    with pytest.raises(rf.InputError, match="cannot hold 'Δ'"):
        replayed(history(old), AddStage("Δ", "cable", None))


@given(path=st.sampled_from(EXAMPLES), data=st.data())
def test_any_edit_of_an_example_gives_the_figures_of_the_same_override(path, data):
    source = Document(path, writable=False).current().history
    mode = data.draw(st.sampled_from(source.base.chain.mode_names))
    plain = [
        (stage.name, key, value.typ)
        for stage in source.base.chain.in_mode(mode).stages
        for key, value in stage.values.items()
        if hasattr(value, "typ") and not (value.table or value.relative or value.ideal)
    ]
    name, key, old = data.draw(st.sampled_from(plain))
    new = round(old + data.draw(st.floats(0.1, 2)), 2)
    draft = replayed(source, SetValue(name, key, new, mode, only_mode=data.draw(st.booleans())))
    expected = dict(rf.analyze(source.base.chain, mode=mode, overrides={f"{name}.{key}": new}).system)
    assert dict(rf.analyze(draft.chain, mode=mode).system) == pytest.approx(expected, rel=1e-4, abs=1e-3, nan_ok=True)
    assert draft.text.count("#") == source.base.text.count("#")
