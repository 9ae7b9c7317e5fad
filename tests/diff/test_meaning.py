"""What counts as a change, and what does not."""

import pytest
from support import CASES, EXAMPLES, codes

import rfcascade as rf

BASE = """
input: {power: -90 dBm, bandwidth: 1 MHz, frequency: 1 GHz}
conditions: {ambient: [0 C, 25 C, 50 C]}
stages:
  - {name: Filter, loss: 2}
  - {name: LNA, gain: 18, nf: {typ: 1, max: 1.5}, iip3: 12}
  - {name: Pad, loss: 3 ± 0.5}
  - {name: Amp, gain: 20 ± 1, nf: 4, oip3: 35}
modes:
  low: {Amp: {gain: 5}}
requirements:
  - {metric: nf, max: 6}
  - {id: G, metric: gain, min: 10}
interferers:
  - {name: Pair, tones: [{offset: 1 MHz, power: -40}, {offset: 2 MHz, power: -45}]}
"""


def after(old, new, **options):
    assert old in BASE
    return rf.diff(rf.loads(BASE), rf.loads(BASE.replace(old, new)), **options)


def listed(result):
    return [(change.what, change.kind) for change in result.changes]


@pytest.mark.parametrize("path", [*EXAMPLES, *sorted(CASES.glob("*.yaml"))], ids=lambda path: path.stem)
def test_a_chain_does_not_differ_from_itself(path):
    result = rf.diff(path, path)
    assert (result.changes, result.notes) == ((), ())
    assert "No changes" in str(result)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("1 GHz", "1000 MHz"),
        ("-90 dBm", "1 pW"),
        ("loss: 2", "gain: -2"),
        ("loss: 2", "Insertion_Loss: '2,0 dB', iip3: none, phase: 0"),
        ("loss: 3 ± 0.5", "gain: {typ: -3, min: -3.5, max: -2.5}"),
        ("iip3: 12", "oip3: 30"),
        ("stages:", "intermod: coherent\nmismatch: true\nstages:  # a comment"),
        ("[0 C, 25 C, 50 C]", "{from: 273.15 K, to: 50 C, points: 3}"),
        ("metric: nf, max: 6", "metric: nf_db, max: 6 dB, modes: [low, default], basis: worst"),
        ("{offset: 1 MHz, power: -40}, {offset: 2 MHz, power: -45}", "{offset: 2e6, power: -45}, {frequency: 1001 MHz, power: -40}"),  # noqa: E501
    ],
)  # fmt: skip
def test_another_spelling_is_no_change(old, new):
    assert after(old, new).changes == ()


@pytest.mark.parametrize(
    ("old", "new", "what"),
    [
        ("gain: 18", "gain: 19", "LNA.gain"),
        ("loss: 2", "gain: -2.5", "Filter.gain"),
        ("loss: 2", "loss: 2, type: cable", "Filter.type"),
        ("loss: 2", "loss: 2, dc_power: 1 mW", "Filter.dc_power"),
        ("typ: 1,", "typ: 1.2,", "LNA.nf"),
        ("max: 1.5", "max: 1.6", "LNA.nf.max"),
        ("max: 1.5", "max: 1.5, tempco: 0.01", "LNA.nf.tempco"),
        ("3 ± 0.5", "3 ± 0.7", "Pad.loss.tol"),
        ("3 ± 0.5", "{typ: 3, sigma: 0.1}", "Pad.loss.sigma"),
        # With a gain that spreads, it matters which port holds still.
        ("oip3: 35", "iip3: 15", "Amp.iip3"),
        ("1 MHz, freq", "2 MHz, freq", "input.bandwidth"),
        ("stages:", "intermod: power\nstages:", "intermod"),
        ("stages:", "link: {antenna: {gain: 3}}\nstages:", "link.antenna.gain"),
        ("50 C", "85 C", "conditions.ambient"),
        ("gain: 5", "gain: 6", "modes.low.Amp.gain"),
        ("modes:", "modes:\n  hot: {ambient: 85 C}", "modes.hot"),
        ("max: 6", "max: 5", "requirements.REQ-1"),
        ("min: 10", "min: 10, basis: typical", "requirements.G"),
        ("min: 10", "min: 10, modes: low", "requirements.G"),
        ("requirements:", "requirements:\n  - {metric: sfdr, min: 60}", "requirements.REQ-1"),
        ("power: -45", "power: -44", "interferers.Pair"),
    ],
)
def test_nothing_is_missed(old, new, what):
    assert [change.what for change in after(old, new).changes] == [what]


def test_words_are_listed_apart_from_changes():
    result = after("gain: 18", "gain: {typ: 18, source: rev C}, description: low noise")
    assert result.changes == ()
    assert [note.what for note in result.notes] == ["LNA.description", "LNA.gain.source"]


def test_a_renamed_stage_takes_its_modes_along():
    result = after("Amp", "Driver")
    assert [(c.what, c.kind, c.old, c.effect["nf_db"]) for c in result.changes] == [("Driver", "renamed", "Amp", 0)]


def test_a_stage_can_be_renamed_and_changed_at_once():
    assert listed(after("LNA, gain: 18", "Front, gain: 19")) == [("Front", "renamed"), ("Front.gain", "changed")]


def test_another_part_in_the_same_place_is_not_a_new_name():
    result = after("{name: Filter, loss: 2}", "{name: Limiter, loss: 0.4, ip1db: 10}")
    assert listed(result) == [("Filter", "removed"), ("Limiter", "added")]


def test_one_stage_moved_far_is_one_change():
    line = "  - {name: Filter, loss: 2}\n"
    result = rf.diff(rf.loads(BASE), rf.loads(BASE.replace(line, "").replace("modes:", f"{line}modes:")))
    assert [(c.what, c.kind, c.old, c.new) for c in result.changes] == [
        ("Filter", "moved", "at the input", "after Amp")
    ]


def test_touchstone_data_is_compared_by_its_numbers(tmp_path):
    data = {
        "a": "# GHz S MA R 50\n1 0 0 0.5 0 0.5 0 0 0\n",
        "b": "! measured again\n# MHz S MA R 50\n1000  0 0  0.50 0  0.50 0  0 0\n",
        "c": "# GHz S MA R 50\n1 0 0 0.05 0 0.05 0 0 0\n",
    }
    chains = {}
    for name, text in data.items():
        (tmp_path / f"{name}.s2p").write_text(text)
        stages = f"stages: [{{name: Pad, touchstone: {name}.s2p}}]"
        chains[name] = rf.loads(f"input: {{frequency: 1 GHz}}\n{stages}", folder=tmp_path)
    assert rf.diff(chains["a"], chains["b"]).changes == ()
    (change,) = rf.diff(chains["a"], chains["c"]).changes
    assert (change.what, change.effect["gain_db"]) == ("Pad.touchstone", pytest.approx(-20))


def test_a_mode_chooses_which_changes_act():
    (change,) = after("gain: 5", "gain: 6", mode="low").changes
    assert (change.what, change.effect["gain_db"]) == ("Amp.gain", pytest.approx(1))
    assert listed(after("gain: 20", "gain: 21", mode="low")) == [("modes.default.Amp.gain", "changed")]


def test_an_override_applies_to_both_and_hides_nothing():
    result = after("gain: 18", "gain: 19", overrides={"LNA.gain": 10})
    assert result.system["gain_db"] == pytest.approx((25, 25, 0))
    assert listed(result) == [("LNA.gain", "changed")]
    assert "change-overridden" in codes(result)


def test_margins_before_and_after():
    # The least gain is in mode low: -2 + 18 - 3.5 + 5 = 17.5 dB, against 10.
    result = after("gain: 18", "gain: 9")
    margins = next(each for each in result.requirements if each.id == "G")
    assert margins[2:] == (pytest.approx(7.5), pytest.approx(-1.5), True, False)
    assert "Now failing: " in str(result)
