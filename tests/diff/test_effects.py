"""Each change's effect: against the definition, and the properties that the definition promises."""

import copy
import math
import random
from itertools import permutations

import pytest
import yaml
from support import CASES, codes

import rfcascade as rf


def case(name):
    return yaml.safe_load((CASES / f"{name}.yaml").read_text())


def compare(old, new, **options):
    return rf.diff(rf.from_dict(old), rf.from_dict(new), **options)


def by_name(result):
    return {change.what: change for change in result.changes}


def assert_adds_up(result):
    for key, shift in result.system.items():
        if math.isfinite(shift.change):
            total = sum(change.effect[key] for change in result.changes)
            assert total == pytest.approx(shift.change, rel=1e-9, abs=1e-8), key


def friis_db(stages):
    factor, gain = 1, 1
    for gain_db, nf_db in stages:
        factor, gain = factor + (10 ** (nf_db / 10) - 1) / gain, gain * 10 ** (gain_db / 10)
    return 10 * math.log10(factor)


def test_effects_are_the_mean_over_every_order():
    def nf_db(made):
        lna = (12 if "LNA.gain" in made else 18, 1)
        return friis_db(
            [*[(-1, 1)] * ("Cable" not in made), lna, *[(-6, 6)] * ("Pad" in made), (10, 9 if "Amp.nf" in made else 5)]
        )

    old = [{"name": "Cable", "loss": 1}, {"name": "LNA", "gain": 18, "nf": 1}, {"name": "Amp", "gain": 10, "nf": 5}]
    new = [{"name": "LNA", "gain": 12, "nf": 1}, {"name": "Pad", "loss": 6}, {"name": "Amp", "gain": 10, "nf": 9}]
    changes = by_name(compare({"stages": old}, {"stages": new}))
    assert set(changes) == {"Cable", "Pad", "LNA.gain", "Amp.nf"}
    for what, change in changes.items():
        ahead = [order[: order.index(what)] for order in permutations(changes)]
        assert change.effect["nf_db"] == pytest.approx(sum(nf_db([*a, what]) - nf_db(a) for a in ahead) / 24)


def edited(data, rng, count):
    data = copy.deepcopy(data)
    stages = data["stages"]
    for number in range(count):
        index, action = rng.randrange(len(stages)), rng.random()
        if action < 0.15:
            stages.insert(index, {"name": f"New {number}", "type": "attenuator", "loss": rng.uniform(1, 4)})
        elif action < 0.25 and len(stages) > 3:
            del stages[index]
        elif action < 0.4:
            stages.insert(rng.randrange(len(stages)), stages.pop(index))
        elif keys := [key for key, value in stages[index].items() if isinstance(value, int | float)]:
            stages[index][rng.choice(keys)] *= rng.uniform(0.7, 1.3)
    return data


@pytest.mark.parametrize("seed", range(12))
def test_effects_add_up_and_reverse_with_the_diff(seed):
    old = case("superhet")
    new = edited(old, random.Random(seed), 2 + seed // 2)
    forward, backward = compare(old, new), by_name(compare(new, old))
    assert_adds_up(forward)
    for change in forward.changes:
        assert change.effect["sfdr_db"] == pytest.approx(-backward[change.what].effect["sfdr_db"], abs=1e-9)


def ladder(count, gain, nf):
    return {"stages": [{"name": f"S{n}", "gain": gain + n % 3 / 100, "nf": nf, "iip3": 30} for n in range(count)]}


def test_many_changes_are_sampled_whatever_the_order_of_the_keys():
    old, new = ladder(20, 1, 3), ladder(20, 1.5, 4)
    result = compare(old, new)
    assert not result.exact
    assert_adds_up(result)
    assert by_name(result)["S7.gain"].effect["gain_db"] == pytest.approx(0.5)
    reordered = {"stages": [dict(reversed(stage.items())) for stage in new["stages"]]}
    for what, change in by_name(compare(old, reordered)).items():
        assert change.effect["nf_db"] == pytest.approx(by_name(result)[what].effect["nf_db"], abs=1e-12)


def test_too_many_changes_keep_the_totals_and_guess_no_effect():
    longer = ladder(600, 0.1, 3)
    result = compare({"stages": longer["stages"][::2]}, longer)
    assert "effects-unknown" in codes(result)
    assert result.system["gain_db"].change == pytest.approx(300 * 0.11)
    assert all(change["effect"]["gain_db"] is None for change in result.to_dict()["changes"])


def test_an_lo_and_its_filter_count_as_one():
    old, new = case("receiver-1"), case("receiver-1")
    new["stages"][3]["lo"] = 2280e6
    new["stages"][4]["passband"] = [138e6, 142e6]
    new["stages"][5]["gain"] += 1
    result = compare(old, new)
    changes = by_name(result)
    assert [change.group for change in changes.values()] == [1, 1, None]
    assert changes["Mixer.lo"].effect["gain_db"] == pytest.approx(0, abs=0.01)
    assert changes["IF amp.gain"].effect["gain_db"] == pytest.approx(1)
    assert_adds_up(result)
    assert "| + IF filter.passband | 68 MHz to 72 MHz → 138 MHz to 142 MHz |  |" in result._view().markdown()


def test_a_frequency_and_the_table_that_covers_it_count_as_one():
    def chain(hz):
        return {"input": {"frequency": hz}, "stages": [{"name": "A", "nf": 2, "gain": {"table": {hz: hz / 1e8}}}]}

    result = compare(chain(1e9), chain(2e9))
    assert [(change.group, change.effect["gain_db"]) for change in result.changes] == [(1, 5), (1, 5)]


def test_changes_are_joined_only_in_the_figures_that_need_them_all():
    pad = {"name": "Pad", "loss": 1}
    old = {"stages": [pad, {"name": "A", "gain": 10, "nf": 2, "iip3": 5}]}
    result = compare(old, {"stages": [pad, {"name": "B", "gain": 12, "nf": 3, "iip3": 9}]})
    # With neither amplifier there is a gain, but no IIP3.
    assert [change.effect["gain_db"] for change in result.changes] == pytest.approx([-10, 12])
    assert [change.effect["iip3_dbm"] for change in result.changes] == pytest.approx([2, 2])
    assert_adds_up(result)
    assert "| +2.00 | +1.00 | +4.00 |" in result._view().markdown().partition("Total")[0]


def test_a_margin_that_just_fails_does_not_read_as_zero():
    def chain(loss):
        return {"stages": [{"name": "Pad", "loss": loss}], "requirements": [{"metric": "nf", "max": 3}]}

    assert "-0.002 dB" in str(compare(chain(2), chain(3.002)))


def test_a_figure_that_turns_unknown_has_no_effects_and_says_why():
    new = case("superhet")
    del new["stages"][1]["nf"]
    new["stages"][5]["gain"] = 21
    result = compare(case("superhet"), new)
    data = result.to_dict()
    assert data["system"]["nf_db"]["change"] is None
    assert [(c["effect"]["nf_db"], c["effect"]["gain_db"]) for c in data["changes"]] == [(None, 0), (None, 1)]
    assert "lacks 'nf' on LNA" in str(result)


def test_an_amplifier_that_becomes_a_loss_needs_no_noise_figure():
    result = compare({"stages": [{"name": "A", "gain": 10, "nf": 2}]}, {"stages": [{"name": "A", "loss": 3}]})
    assert result.system["nf_db"].change == pytest.approx(1)
    assert_adds_up(result)


BALANCED = """
stages:
  - {name: Split, type: splitter, ways: 2}
  - {name: A, from: Split, gain: 10, nf: 3, iip3: 10}
  - {name: Pad, loss: 6.0206}
  - {name: B, from: Split, gain: 10, nf: 3, iip3: 10}
  - {name: Sum, type: combiner, ways: 2, from: [Pad, B]}
  - {name: Cable, loss: 1}
"""


def branches(*pairs):
    text = BALANCED
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    result = rf.diff(rf.loads(BALANCED), rf.loads(text))
    assert_adds_up(result)
    return result


def test_the_order_of_branches_in_the_file_is_no_change():
    line = "  - {name: B, from: Split, gain: 10, nf: 3, iip3: 10}\n"
    assert branches((line, ""), ("  - {name: A,", line + "  - {name: A,"), ("[Pad, B]", "[B, Pad]")).changes == ()


def test_stages_come_and_go_singly_inside_branches():
    result = branches(
        ("  - {name: Pad, loss: 6.0206}\n", ""), ("[Pad, B]", "[A, B]"), ("  - {name: Cable, loss: 1}\n", "")
    )
    # The pad halves one of two equal voltages, which leaves three quarters.
    assert [(c.what, c.kind, c.group, c.effect["gain_db"]) for c in result.changes] == [
        ("Pad", "removed", None, pytest.approx(20 * math.log10(4 / 3), abs=1e-4)),
        ("Cable", "removed", None, pytest.approx(1)),
    ]


def test_a_stage_moves_to_another_branch():
    result = branches(("{name: Pad,", "{name: Pad, from: B,"), ("[Pad, B]", "[A, Pad]"))
    assert [(c.what, c.kind, c.old, c.new) for c in result.changes] == [("Pad", "moved", "after A", "after B")]


def test_a_new_branch_is_one_group():
    third = "  - {name: C, from: Split, gain: 10, nf: 3}\n  - {name: Sum"
    result = branches(
        ("ways: 2", "ways: 3"), ("  - {name: Sum", third), ("[Pad, B]", "[Pad, B, C]"), ("loss: 1}", "loss: 2}")
    )
    groups = {change.what: change.group for change in result.changes}
    assert groups == {"C": 1, "Sum.from": 1, "Split.ways": 1, "Sum.ways": 1, "Cable.loss": None}


def test_another_output_is_a_change():
    stages = [
        {"name": "Split", "type": "splitter", "ways": 2},
        {"name": "A", "from": "Split", "loss": 1},
        {"name": "B", "from": "Split", "loss": 4},
    ]
    (change,) = compare({"stages": stages}, {"stages": [stages[0], stages[2], stages[1]]}).changes
    assert (change.what, change.old, change.new, change.effect["gain_db"]) == ("output", "B", "A", pytest.approx(3))


def test_a_change_behind_the_chosen_stage_has_no_effect():
    new = case("superhet")
    new["stages"][0]["loss"], new["stages"][6]["gain"] = 2.5, 15
    result = compare(case("superhet"), new, at="Mixer")
    assert [change.effect["gain_db"] for change in result.changes] == pytest.approx([-1, 0])
