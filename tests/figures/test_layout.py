"""The diagrams' geometry, against levels worked out by hand."""

import json
import subprocess
import sys
from itertools import pairwise

import pytest
from figure_chains import ADC, AMP, INPUT, MODES, NESTED, VARIANTS, parallel
from support import budget

import rfcascade as rf
from rfcascade.reporting.layout.blocks import block_diagram
from rfcascade.reporting.layout.levels import level_diagram
from rfcascade.reporting.layout.symbols import GENERIC, SYMBOLS, symbol_name
from rfcascade.stages import stage_types


def trace(diagram, kind, compared=None):
    return next((each for each in diagram.traces if (each.kind, each.compared) == (kind, compared)), None)


def levels(diagram, kind, compared=None):
    return [y for _, y in trace(diagram, kind, compared).points]


def test_the_superhet():
    diagram = level_diagram(VARIANTS["superhet"]())
    assert levels(diagram, "signal") == pytest.approx([-90, -91.5, -73.5, -75.5, -82.5, -85.5, -65.5, -53.5])
    # kT0 in 1 MHz, which a passive at 290 K leaves as it is; then the LNA's gain and noise figure.
    assert levels(diagram, "noise")[:3] == pytest.approx([-113.975, -113.975, -113.975 + 18.9], abs=1e-3)
    assert [(limit.kind, limit.level_dbm, limit.output_dbm) for limit in diagram.limits if limit.stage == "LNA"] == [
        ("p1db", 2, 19),
        ("ip3", 12, 30),
    ]
    headroom = diagram.headroom
    assert (headroom.stage, headroom.signal_dbm, headroom.ceiling_dbm) == ("Driver", -65.5, 10)
    assert [(mark.stage, mark.label) for mark in diagram.dominant[:2]] == [
        ("Preselector", "28% of noise"),
        ("Driver", "59% of IM3"),
    ]


def test_im3_far_below_the_noise_is_told_and_not_drawn():
    diagram = level_diagram(VARIANTS["superhet"]())
    assert trace(diagram, "im3").clipped
    assert -135 < diagram.y_range[0] < -114
    # 3 (-53.5) - 2 (37.70), under an output noise of -73.57 dBm.
    assert "IM3 is off the scale: −235.9 dBm at the output, 162 dB below the noise." in diagram.notes


def test_im3_near_the_noise_is_drawn():
    diagram = level_diagram(budget(AMP, input={**INPUT, "power": -30}))
    assert levels(diagram, "im3") == pytest.approx([3 * -18 - 2 * 27])
    assert not trace(diagram, "im3").clipped


def test_a_nearly_ideal_limit_does_not_stretch_the_scale():
    diagram = level_diagram(budget(AMP, {"loss": 1, "iip3": 150}, input=INPUT))
    assert [limit.clipped for limit in diagram.limits] == [False, False, True]
    assert diagram.y_range[1] < 60


def test_what_is_not_given_is_not_passed_off_as_known():
    diagram = level_diagram(budget(AMP))
    assert (trace(diagram, "signal").label, trace(diagram, "noise").label) == ("Signal (example)", "Noise in 1 Hz")
    assert trace(diagram, "im3") is None
    assert diagram.headroom is None
    assert levels(diagram, "noise") == pytest.approx([-173.975, -173.975 + 15], abs=1e-3)


def test_the_noise_stops_at_a_stage_without_a_noise_figure():
    diagram = level_diagram(VARIANTS["unknown-nf"]())
    assert len(levels(diagram, "noise")) == 3
    assert any("unknown from S2" in note for note in diagram.notes)


@pytest.mark.parametrize(("power", "label"), [(-40, "32.0 dB below full scale"), (-5, "3.0 dB past full scale")])
def test_a_converter_can_set_the_headroom(power, label):
    headroom = level_diagram(budget(AMP, ADC, input={"power": power})).headroom
    assert (headroom.stage, headroom.label) == ("ADC", label)


def test_the_band_covers_the_sum_of_the_tolerances():
    diagram = level_diagram(rf.analyze(rf.loads(MODES)))
    assert sorted({y for _, y in diagram.band[-1]}) == pytest.approx([-34.5 - 3.5, -34.5 + 3.5])
    assert level_diagram(budget({**AMP, "nf": "3 ± 1"}, input=INPUT)).band == ()


def test_a_compared_mode_keeps_the_overrides_and_not_the_first_mode():
    result = rf.analyze(rf.loads(MODES), mode="bypass", overrides={"Filter.loss": 3})
    diagram = level_diagram(result, ["default", "strong", "bypass"])
    assert levels(diagram, "signal")[-1] == pytest.approx(-70 - 3 - 2.5 - 1 + 20)
    assert levels(diagram, "signal", "default")[-1] == pytest.approx(-70 - 3 + 18 - 1 + 20)
    assert levels(diagram, "signal", "strong")[-1] == pytest.approx(-30 - 3 + 18 - 21 + 20)
    assert trace(diagram, "signal", "bypass") is None


def test_only_the_same_stages_can_be_compared():
    with pytest.raises(rf.InputError, match="other stages"):
        level_diagram(budget(AMP), [budget(AMP, AMP)])


def test_parallel_paths_part_and_meet():
    diagram = level_diagram(budget(*parallel(2), input=INPUT))
    points = trace(diagram, "signal").points
    assert [x for x, _ in points] == [-0.5, 0.5, 1.5, 1.5, 2.5]
    # Half the power to gains of 12 and 14 dB, whose voltages average: (3.981 + 5.012) / 2 is 13.057 dB.
    assert [y for _, y in points] == pytest.approx([-60, -63.010, -51.010, -49.010, -46.943], abs=1e-3)
    one, other = trace(diagram, "signal").lines
    assert {other[0], other[-1]} <= set(one)


def test_nested_branches_take_a_row_each():
    result = budget(*NESTED)
    places = {block.name: (block.column, block.row) for block in block_diagram(result).blocks}
    assert places == {
        **{"Outer": (0, 0), "Split": (1, 0), "Arm 1": (2, 0), "Join": (3, 0), "Sum": (4, 0), "Driver": (5, 0)},
        **{"Arm 2": (2, 1), "Delay": (1, 2), "Monitor": (1, 3)},
    }
    assert "Monitor" not in {block.name for block in block_diagram(result, whole=False).blocks}


@pytest.mark.parametrize("arms", [["Split", "Amp"], ["Amp", "Split"], ["Split", "Split", "Amp"]])
@pytest.mark.parametrize("at", ["Join", "Amp"])
def test_every_feed_has_a_wire_that_passes_no_other_block(arms, at):
    split, join = (
        {"name": name, "type": kind, "ways": 3} for name, kind in (("Split", "splitter"), ("Join", "combiner"))
    )
    grid = block_diagram(budget(split, {**AMP, "name": "Amp"}, {**join, "from": arms}, at=at))
    assert sorted(wire.source for wire in grid.wires if wire.target == "Join") == sorted(arms)
    assert len({wire.points for wire in grid.wires}) == len(grid.wires)
    for wire in grid.wires:
        for (x0, y0), (x1, y1) in pairwise(wire.points):
            assert x0 == x1 or y0 == y1
            assert not [block for block in grid.blocks if block.row == y0 == y1 and x0 < block.column < x1]


def test_every_type_has_a_symbol_within_its_square():
    assert set(stage_types()) - set(SYMBOLS) == {"passive"}
    assert symbol_name(budget({"loss": 1})._chain.stages[0]) == GENERIC
    for symbol in SYMBOLS.values():
        assert max(abs(value) for line in (symbol.outline, *symbol.strokes) for point in line for value in point) <= 1


@pytest.mark.parametrize("name", ["superhet", "no-input", "unknown-nf", "nested", "spread", "link"])
def test_the_layout_is_strict_json(name):
    data = level_diagram(VARIANTS[name]()).to_dict()
    assert json.loads(json.dumps(data, allow_nan=False)) == data


def test_the_layout_needs_no_matplotlib():
    code = "import sys, rfcascade.reporting.layout.levels; sys.exit('matplotlib' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
