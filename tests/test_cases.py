"""Chains whose figures come from publications and from a separate calculation."""

import json

import pytest
from support import CASES, run_json

EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))


def assert_holds(found, expected, where):
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_holds(found[key], value, f"{where}.{key}")
    elif isinstance(expected, list):
        for number, (item, value) in enumerate(zip(found, expected, strict=True)):
            assert_holds(item, value, f"{where}[{number}]")
    elif isinstance(expected, int | float):
        assert found == pytest.approx(expected, abs=0.001, rel=1e-8), where
    else:
        assert found == expected, where


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: f"{case['command']}-{case['file']}")
def test_case(case):
    assert_holds(run_json(case["command"], CASES / case["file"]), case["expect"], case["file"])
