"""The manual: its commands and Python run as written, and it names what the product has."""

import re
import shlex
import shutil

import pytest
from support import CHAINS, EXAMPLES, ROOT, run

from rfcascade.engine.metrics import METRICS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```", re.M | re.S)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda p: p.name
)
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(CHAINS, tmp_path / "chains")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            exec(compile(block, str(page), "exec"), names)
            continue
        for words in filter(
            None, (shlex.split(line, comments=True) for line in block.replace("\\\n", " ").splitlines())
        ):
            assert words[0] == "rfcascade", "a block that cannot be run here is marked 'console', not 'sh'"
            run(*words[1:])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in PAGES[0].read_text(encoding="utf-8")] == []


def test_every_metric_and_example_is_named():
    assert [name for name in (*METRICS, *(path.stem for path in EXAMPLES)) if f"`{name}`" not in MANUAL] == []
