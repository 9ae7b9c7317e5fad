"""Helpers that the tests share."""

import json
import os
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

import rfcascade as rf
from rfcascade.cli import cli

ROOT = Path(__file__).parent.parent
CHAINS = ROOT / "chains"
CASES = ROOT / "tests" / "cases"
EXAMPLES = sorted(CHAINS.glob("*.yaml"))
#: Third-party measurement files. Their licences keep them outside the repository.
DATA = ROOT.parent / "shared" / "data"
HOSTILE_NAMES = ['=HYPERLINK("x")', "<script>alert(1)</script>", "#panic() $x^$", "Δ 低噪放 | *a*", "[bold]LNA[/dB]"]

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the third-party data files are not beside this checkout")


def manifest(kind):
    """The reference values of the third-party files of one kind."""
    entries = json.loads((DATA / "manifest.json").read_text(encoding="utf-8")) if DATA.is_dir() else []
    return [entry for entry in entries if entry["kind"] == kind]


def program(*names):
    """The path of an outside program. Without it a test is skipped, except in CI, where it fails."""
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
    return path


def run(*args, code=0, stdin=None):
    """Run the command in this process, check its exit code, and return click's result."""
    result = CliRunner().invoke(cli, [str(arg) for arg in args], input=stdin, catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def run_json(*args, code=0, stdin=None):
    return json.loads(run(*args, "--json", code=code, stdin=stdin).stdout, parse_constant=pytest.fail)


def codes(result):
    """The warning codes of a result, or of its JSON."""
    data = result if isinstance(result, dict) else result.to_dict()
    return [warning["code"] for warning in data["warnings"]]


def problems(text, **options):
    """The lines of the error that analysing this chain text gives."""
    with pytest.raises(rf.InputError) as caught:
        rf.analyze(rf.loads(text), **options)
    return [str(problem) for problem in caught.value.problems]


def budget(*stages, at=None, overrides=None, **top):
    """The result for stages given as dictionaries; those without a name are called S0, S1 and so on."""
    named = [{"name": f"S{number}", **stage} for number, stage in enumerate(stages)]
    return rf.analyze(rf.from_dict({"stages": named, **top}), at=at, overrides=overrides)
