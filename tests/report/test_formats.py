"""The files that a report becomes."""

import io
import re
import subprocess
from html.parser import HTMLParser
from urllib.parse import unquote
from xml.etree import ElementTree

import openpyxl
import pypdf
import pytest
from playwright.sync_api import sync_playwright
from support import HOSTILE_NAMES, codes, program, run, run_json

import rfcascade as rf
from rfcascade.reporting.document import Table, words
from rfcascade.reporting.report import render
from rfcascade.reporting.report.formats import fitting

SMALL = "stages: [{name: Amp, gain: 10}]"
NO_FONT_HAS = "\U0010fffd"


@pytest.fixture(scope="module")
def awkward():
    """Forty stages, some with names that mean something in a format, or that are too wide for the page."""
    names = [*HOSTILE_NAMES, "W" * 150, f"a --> b {NO_FONT_HAS}", *(f"Stage-{number}" for number in range(8, 41))]
    stages = [{"name": name, "gain": 0.5, "nf": 1, "oip3": 40, "op1db": 25, "source": name} for name in names]
    requirements = [{"id": name, "metric": "nf", "max": 0.1, "at": name, "text": name} for name in HOSTILE_NAMES]
    data = {"name": " ".join(HOSTILE_NAMES), "input": {"power": -60, "bandwidth": 1e6}}
    return rf.from_dict({**data, "stages": stages, "requirements": requirements})


class Page(HTMLParser):
    def __init__(self, data):
        super().__init__()
        self.tags, self.attributes, self.texts = set(), [], []
        self.feed(data.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.texts.append(data)


def test_html_stands_alone_and_keeps_names_as_text(awkward):
    made = render(awkward, "review.html")
    page = Page(made.data)
    assert "svg" in page.tags
    assert page.tags.isdisjoint({"script", "link", "img", "iframe"})
    assert all(name in "".join(page.texts) for name in awkward.stage_names)
    ids = [value for name, value in page.attributes if name == "id"]
    assert len(set(ids)) == len(ids)
    targets = [value for name, value in page.attributes if name in ("href", "src")]
    targets += re.findall(r"url\((.*?)\)", made.data.decode())
    assert {target.removeprefix("#") for target in targets} <= set(ids)
    assert b"http" not in made.data.replace(b"http-equiv", b"")
    assert not made.beside


def test_no_table_of_the_page_scrolls_sideways():
    name = "W" * 90
    stages = [{"name": name, "gain": 10, "nf": 2, "iip3": 10, "ip1db": 0, "source": name}]
    requirements = [{"id": name, "metric": "nf", "max": 1, "at": name}]
    made = render(rf.from_dict({"stages": stages, "requirements": requirements}), "review.html")
    path = program("chromium", "chromium-browser")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=path).new_page(viewport={"width": 1000, "height": 800})
        page.set_content(made.data.decode())
        assert set(page.eval_on_selector_all(".table", "all => all.map(t => t.scrollWidth - t.clientWidth)")) == {0}


def test_no_page_break_leaves_a_few_rows_alone():
    def runs(*names):
        table = Table([words("Stage"), words("Value")], [[name, "x"] for name in names])
        return [run.rows for run in fitting.runs(table, fitting.fit(table, 500, 8))]

    assert runs(*"abcdefghijkl") == [12]
    assert runs(*"abcde", "", "", *"fghijk") == [4, 3, 1, 1, 4]


def test_a_cell_longer_than_a_page_is_printed_whole():
    stage = {"name": "Pad", "loss": 1, "description": "many words " * 800 + "and the last"}
    assert pdftotext(render(rf.from_dict({"stages": [stage]}), "review.pdf").data, "-raw").count("many") == 800


@pytest.fixture(scope="module")
def pdf(awkward):
    return render(awkward, "review.pdf")


def test_pdf_has_every_stage_page_numbers_and_vector_figures(pdf):
    reader = pypdf.PdfReader(io.BytesIO(pdf.data))
    assert [entry.title for entry in reader.outline if not isinstance(entry, list)][-1].endswith("Conventions")
    assert b"/Subtype /Image" not in pdf.data.replace(b"/Subtype/", b"/Subtype /")
    text = pdftotext(pdf.data, "-layout")
    assert f"Page 2 of {len(reader.pages)}" in text
    # Forty stages of 0.5 dB each: the last row of the cascade table.
    assert re.search(r"Stage-40 +0\.50 +1\.00 +39\.50 +20\.00", text)
    assert all(name in text for name in HOSTILE_NAMES if name.isascii())


def pdftotext(data, option):
    command = [program("pdftotext"), option, "-", "-"]
    return subprocess.run(command, input=data, capture_output=True, check=True).stdout.decode()


def test_no_word_of_the_pdf_passes_the_right_margin(pdf):
    edges = [float(edge) for edge in re.findall(r'xMax="([\d.]+)"', pdftotext(pdf.data, "-bbox"))]
    assert 540 < max(edges) < 595.3 - 51 + 3


def test_a_glyph_that_no_font_has_is_reported(pdf):
    (warning,) = pdf.warnings
    assert warning.code == "missing-glyph"
    assert "U+10FFFD" in warning.message


def test_markdown_links_to_figures_beside_it(awkward, tmp_path):
    result = rf.report(awkward, tmp_path / "my review (2).md")
    text = (tmp_path / "my review (2).md").read_text(encoding="utf-8")
    linked = [tmp_path / unquote(target) for target in re.findall(r"^!\[.*\]\((\S+)\)$", text, re.M)]
    assert [str(path) for path in linked] == list(result.files[1:])
    assert len(linked) == 3
    assert all(ElementTree.parse(path).getroot().tag.endswith("svg") for path in linked)
    assert "<script>" not in text
    assert "| Δ 低噪放 \\| \\*a\\* | 0.50 |" in text
    assert result.passed is False


@pytest.mark.filterwarnings("ignore:.*extension is not supported")
def test_the_workbook_has_the_sections_as_sheets(awkward):
    book = openpyxl.load_workbook(io.BytesIO(render(awkward, "review.xlsx").data))
    assert {"Summary", "Compliance", "Inputs"} <= set(book.sheetnames)
    assert {cell.data_type for row in book["Inputs"] for cell in row if cell.value == HOSTILE_NAMES[0]} == {"s"}


@pytest.mark.parametrize("kind", ["html", "md", "pdf"])
def test_the_same_inputs_give_the_same_bytes_from_anywhere(tmp_path, monkeypatch, kind):
    for folder in ("one", "another"):
        (tmp_path / folder / "data").mkdir(parents=True)
        # It amplifies and has no noise data, so a warning names the file.
        (tmp_path / folder / "data/amp.s2p").write_text("# GHz S MA R 50\n1 0 0 3 0 0 0 0 0\n")
        (tmp_path / folder / "rx.yaml").write_text(
            "input: {frequency: 1 GHz}\nstages: [{name: A, touchstone: data/amp.s2p}]"
        )
    run("report", tmp_path / "one/rx.yaml", "-o", tmp_path / f"one/review.{kind}")
    monkeypatch.chdir(tmp_path / "another")
    run("report", "rx.yaml", "-o", f"review.{kind}")
    assert (tmp_path / f"one/review.{kind}").read_bytes() == (tmp_path / f"another/review.{kind}").read_bytes()


def test_nothing_is_written_if_a_figure_would_replace_an_input(tmp_path):
    chain = tmp_path / "review-levels.svg"
    chain.write_text(SMALL)
    assert "inputs" in run("report", chain, "-o", tmp_path / "review.md", code=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == [chain.name]
    assert chain.read_text() == SMALL


def test_the_command(tmp_path):
    path = tmp_path / "review.XLSX"
    data = run_json("report", "-", "-o", path, stdin=SMALL)
    assert (data["passed"], data["files"], codes(data)) == (None, [str(path)], ["missing-nf"])
    run("report", "-", "-o", path, "--strict", stdin=SMALL, code=1)
    assert "use .html, .pdf, .md or .xlsx" in run("report", "-", "-o", tmp_path / "a.doc", stdin=SMALL, code=2).stderr
    assert "no git history" in run("report", "-", "-o", path, "--since", "HEAD", stdin=SMALL, code=2).stderr
