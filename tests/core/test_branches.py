"""Splitters and combiners, against hand derivations and a direct solution of the wave equations."""

import cmath
import math

import numpy as np
import pytest
from support import CHAINS, budget, codes

import rfcascade as rf

AMP = {"gain": 15, "nf": 2, "oip3": 30, "op1db": 18, "oip2": 50}
THREE_DB = 10 * math.log10(2)


def parallel(paths, ways=None, prefix="", loss=0):
    """A splitter, each path's stages, and a combiner."""
    stages = [{"name": f"{prefix}Split", "type": "splitter", "ways": ways or len(paths), "loss": loss}]
    ends = []
    for row, path in enumerate(paths):
        named = [{"name": f"{prefix}P{row}.{step}", **stage} for step, stage in enumerate(path)]
        stages += [named[0] | {"from": f"{prefix}Split"}, *named[1:]]
        ends.append(named[-1]["name"])
    return [
        *stages,
        {"name": f"{prefix}Sum", "type": "combiner", "ways": ways or len(paths), "loss": loss, "from": ends},
    ]


@pytest.mark.parametrize("intermod", ["coherent", "power"])
@pytest.mark.parametrize("ways", [2, 3, 8])
def test_equal_amplifiers_keep_gain_and_nf_and_raise_the_intercepts(ways, intermod):
    result = budget(*parallel([[AMP]] * ways), intermod=intermod)
    more = 10 * math.log10(ways)
    figures = [result.system[key] for key in ("gain_db", "nf_db", "oip3_dbm", "op1db_dbm", "oip2_dbm")]
    assert figures == pytest.approx([15, 2, 30 + more, 18 + more, 50 + more])
    assert result["P0.0"].share.linearity == pytest.approx(1 / ways)
    assert result["Split"].share.noise == pytest.approx(0, abs=1e-12)
    assert codes(result) == []


def test_nesting_equals_one_wider_split():
    nested = budget(*parallel([parallel([[AMP]] * 2, prefix=side) for side in "ab"])).system
    assert (nested.gain_db, nested.nf_db, nested.oip3_dbm) == pytest.approx((15, 2, 30 + 2 * THREE_DB))


def test_with_the_power_sum_a_section_counts_as_one_stage():
    pair = parallel([[AMP]] * 2)
    one = {"gain": 15, "nf": 2, "oip3": 30 + THREE_DB}
    expected = budget(AMP, one, AMP, intermod="power").system.iip3_dbm
    assert budget(AMP, *pair, AMP, intermod="power").system.iip3_dbm == pytest.approx(expected)


def test_push_pull_cancels_second_order_but_not_third():
    turn = {"loss": 0, "phase": 180}
    system = budget(*parallel([[turn, AMP], [AMP, turn]])).system
    assert (system.oip2_dbm, system.oip3_dbm) == (math.inf, pytest.approx(30 + THREE_DB))


def test_quadrature_lowers_second_order_by_three_decibels():
    turn = {"loss": 0, "phase": 90}
    assert budget(*parallel([[turn, AMP], [AMP, turn]])).system.oip2_dbm == pytest.approx(50 + 2 * THREE_DB)


def test_phase_does_not_count_in_series():
    assert budget(AMP | {"phase": 180}, AMP).system.iip2_dbm == budget(AMP, AMP).system.iip2_dbm


def test_a_phase_error_costs_gain_and_warns_when_large():
    result = budget(*parallel([[AMP], [AMP | {"phase": 120}]]))
    assert result.system.gain_db == pytest.approx(15 - 2 * THREE_DB)
    assert codes(result) == ["paths-oppose"]


@pytest.mark.parametrize("seed", range(12))
def test_any_passive_network_at_290_k_has_its_loss_as_noise_figure(seed):
    """Thermodynamics fixes this whatever the wiring, and it fails if the splitters' correlation is wrong."""
    rng = np.random.default_rng(seed)
    stages = [{"name": "N0", "type": "splitter", "ways": 4, "loss": 0.3}]
    ports = [("N0", 10**-0.015 / 2)] * 4
    while len(ports) > 1:
        rng.shuffle(ports)
        name, loss, kind = f"N{len(stages)}", rng.uniform(0, 2), rng.integers(3) if len(stages) < 25 else 2
        taken = [ports.pop() for _ in range(2 if kind == 2 else 1)]
        stage = {"name": name, "loss": loss, "phase": rng.uniform(-50, 50), "from": [feed for feed, _ in taken]}
        voltage = sum(wave for _, wave in taken) * cmath.rect(10 ** (-loss / 20), math.radians(stage["phase"]))
        if kind:
            stage |= {"type": "splitter" if kind == 1 else "combiner", "ways": 3}
            voltage /= math.sqrt(3)
        stages.append(stage)
        ports += [(name, voltage)] * (2 if kind == 1 else 1)
    result = budget(*stages)
    assert result.system.gain_db == pytest.approx(20 * math.log10(abs(ports[0][1])))
    assert result.system.nf_db == pytest.approx(-result.system.gain_db)
    assert sum(stage.share.noise for stage in result.stages) == pytest.approx(1)


def test_several_outputs():
    path = CHAINS / "two-channel.yaml"
    wide = rf.analyze(path, at="Wide amp")
    assert [stage.name for stage in wide.stages] == ["Preselector", "LNA", "Splitter", "Wide pad", "Wide amp"]
    assert wide.system.gain_db == pytest.approx(-1 + 22 - THREE_DB - 0.4 - 6 + 15, abs=1e-6)
    assert wide.other_outputs == ("IF amp",)
    assert "Wide amp" in str(rf.analyze(path))


def test_dc_power_counts_the_branches_beside_the_path():
    split = {"name": "Split", "type": "splitter", "ways": 2}
    result = budget(split, AMP | {"dc_power": 1}, AMP | {"dc_power": 2, "from": "Split"})
    assert result.system.dc_power_w == 3


MIXER = {"type": "mixer", "loss": 7, "nf": 8, "lo": "900 MHz"}


@pytest.mark.parametrize(
    ("stages", "cause"),
    [
        (parallel([[AMP], [AMP | {"phase": 180}]]), "cancel"),
        ([AMP | {"from": "S1"}, AMP], "loop"),
        ([AMP, AMP | {"from": "S1"}], "loop"),
        ([AMP, AMP, AMP | {"from": "S0"}], "only a splitter feeds several"),
        (parallel([[AMP]] * 3, ways=2), "raise 'ways'"),
        ([*parallel([[AMP]] * 2)[:-1], AMP | {"from": ["P0.0", "P1.0"]}], "only a combiner"),
        ([{"type": "splitter", "ways": 2, "gain": -3}], "the excess over the ideal"),
        (parallel([[MIXER], [MIXER | {"lo": "950 MHz"}]]), "different frequencies"),
        (parallel([[MIXER | {"image": "computed"}]] * 2), "'image: computed' is not supported between a splitter"),
    ],
)
def test_refusals(stages, cause):
    with pytest.raises(rf.InputError, match=cause):
        budget(*stages, input={"frequency": "1 GHz"})


def test_a_total_typed_as_the_excess_loss_warns():
    assert codes(budget({"type": "splitter", "ways": 2, "loss": 3.4})) == ["excess-loss"]


def test_a_combiner_with_its_from_forgotten_warns():
    *stages, combiner = parallel([[AMP]] * 2)
    del combiner["from"]
    assert codes(budget(*stages, combiner)) == ["combiner-one-input"]


def test_second_order_products_that_cancel_by_luck_warn():
    buffer = {"gain": 0, "nf": 3, "iip2": 30}
    result = budget(buffer, *parallel([[{"loss": 0, "phase": 180}]] * 2), buffer)
    assert codes(result) == ["im2-cancels"]
    assert "IIP2 of 23.98 dBm" in result.warnings[0].message


def test_phase_ahead_of_a_high_side_lo_warns():
    def paths(lo):
        turn, mixer = {"loss": 0, "phase": 90}, MIXER | {"lo": lo}
        return budget(*parallel([[turn, mixer], [mixer, turn]]), input={"frequency": "1 GHz"})

    assert (codes(paths("900 MHz")), codes(paths("1100 MHz"))) == ([], ["mirrored-phase"])
