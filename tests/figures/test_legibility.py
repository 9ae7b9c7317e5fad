"""No label overlaps another or leaves the figure, as matplotlib itself measures them."""

import io
from functools import cache
from itertools import combinations

import pytest
from figure_chains import MODES, VARIANTS
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from support import HOSTILE_NAMES

import rfcascade as rf

PAGE_IN = 17 / 2.54

pytestmark = pytest.mark.filterwarnings("ignore:Glyph")


@cache
def variant(name):
    return VARIANTS[name]()


def labels(figure):
    (ax,) = figure.axes
    axis = [ax.xaxis.label, ax.yaxis.label, *ax.get_xticklabels(), *ax.get_yticklabels()] if ax.axison else []
    return [text for text in (*ax.texts, *axis) if text.get_text()]


def faults(figure):
    renderer = FigureCanvasAgg(figure).get_renderer()
    # Axis labels find their place only when they are measured or drawn.
    figure.axes[0].xaxis.get_tightbbox(renderer)
    figure.axes[0].yaxis.get_tightbbox(renderer)
    boxes = [(text.get_text(), text.get_window_extent(renderer).padded(-0.5)) for text in labels(figure)]
    outside = [text for text, box in boxes if not all(figure.bbox.contains(*corner) for corner in box.corners())]
    return outside + [(one[0], other[0]) for one, other in combinations(boxes, 2) if one[1].overlaps(other[1])]


@pytest.mark.parametrize(
    ("draw", "name"),
    [
        *((rf.plot_levels, name) for name in VARIANTS),
        *((rf.plot_shares, name) for name in ("one", "thousand", "many-long-names", "hostile", "nested", "link")),
        *((rf.plot_intercept, name) for name in ("superhet", "no-input", "unknown-nf", "compressed", "adc")),
        *(
            (rf.plot_blocks, name)
            for name in ("one", "thousand", "many-long-names", "hostile", "wide", "long-branches")
        ),
    ],
)
def test_labels_stay_apart_inside_and_readable_on_a_page(draw, name):
    figure = draw(variant(name))
    assert faults(figure) == []
    width_in, height_in = figure.get_size_inches()
    assert min(text.get_fontsize() for text in labels(figure)) * PAGE_IN / width_in > 6
    assert height_in / width_in < 1.4


def test_compared_modes_stay_apart():
    assert faults(rf.plot_levels(rf.analyze(rf.loads(MODES)), compare=["bypass", "strong"])) == []


@pytest.mark.parametrize(
    ("name", "size"),
    [("superhet", (6.4, 4.8)), ("thirty", (6.4, 4.8)), ("nested", (12, 3)), ("hostile", (5, 3)), ("one", (14, 9))],
)
def test_a_callers_axes_holds_all_of_it(name, size):
    figure = Figure(figsize=size)
    ax = figure.subplots()
    before = ax.get_position().bounds
    assert rf.plot_levels(variant(name), ax=ax) is figure
    assert ax.get_position().bounds == before
    assert faults(figure) == []


def test_names_stay_text_when_the_caller_saves_the_figure():
    figure = rf.plot_levels(variant("hostile"))
    # As mathematics, the title and a stage's name would both fail to parse.
    figure.savefig(io.BytesIO(), format="png")
    texts = [text.get_text() for text in figure.findobj(Text)]
    assert {"$\\frac{ $x^$", HOSTILE_NAMES[2]} <= set(texts)


def test_a_notebook_shows_the_figure_without_pyplot():
    assert rf.plot_levels(variant("one"))._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("name", ["superhet", "thirty", "thousand", "compressed", "adc", "nested"])
def test_the_output_level_and_the_headroom_always_find_room(name):
    result = variant(name)
    texts = {text.get_text().replace("−", "-") for text in labels(rf.plot_levels(result))}
    tightest = min(result.stages, key=lambda stage: stage.own.headroom_db)
    assert {f"{result.system.output_power_dbm:.1f}", f"at {tightest.name}"} <= texts


def test_thirty_stages_keep_their_names():
    texts = {text.get_text() for text in labels(rf.plot_levels(variant("thirty")))}
    assert {stage.name for stage in variant("thirty").stages} <= texts
