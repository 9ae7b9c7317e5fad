"""Files and programs written for an earlier release keep working. The record is a snapshot, not a proof."""

import pytest
from compatibility import record

import rfcascade as rf

RESULTS = record.recorded_results()


def assert_kept(found, promised, where):
    if isinstance(promised, dict):
        assert promised.keys() <= found.keys(), where
        for key in promised.keys() - {"warnings"}:
            assert_kept(found[key], promised[key], f"{where}.{key}")
    elif isinstance(promised, list):
        for number, (item, expected) in enumerate(zip(found, promised, strict=True)):
            assert_kept(item, expected, f"{where}[{number}]")
    elif isinstance(promised, float):
        assert found == pytest.approx(promised, rel=1e-6, abs=1e-3), where
    elif promised != record.ANY:
        assert found == promised, where


@pytest.mark.parametrize("command", record.COMMANDS)
def test_format_1_files_give_their_results(command):
    assert_kept(record.printed(command), RESULTS[command], command)


def test_nothing_public_has_gone():
    assert set(record.recorded_surface()) - set(record.surface()) == set()


def test_nothing_becomes_public_by_accident():
    assert set(record.surface()) - set(record.recorded_surface()) == set(), "if it is meant, run record.py"


def test_a_result_has_its_json_keys_as_attributes(monkeypatch):
    monkeypatch.chdir(record.HERE / "format-1")
    results = [
        rf.analyze("receiver.yaml"),
        rf.validate("receiver.yaml"),
        rf.check("receiver.yaml"),
        rf.limits("zero-if.yaml"),
        rf.blockers("receiver.yaml"),
        rf.tolerance("receiver.yaml", trials=100),
        rf.sweep("link.yaml", {"link.distance": [1e6, 2e6]}),
        rf.diff("link.yaml", "link.yaml"),
        rf.import_lineup("data/lineup.csv"),
        rf.twotone("data/sweep.csv"),
    ]
    for result in results:
        assert [key for key in result.to_dict() if key != "format" and not hasattr(result, key)] == [], type(result)
        assert "<" in result._repr_html_()
