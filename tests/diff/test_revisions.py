"""Diffs against git, and the command."""

import hashlib

import pytest
from repository import Repository
from support import CASES, HOSTILE_NAMES, run, run_json

import rfcascade as rf
from rfcascade import caps
from rfcascade.io import git

CHAIN = """
input: {frequency: 1 GHz}
libraries: [../parts/lib.yaml]
stages:
  - {name: LNA, part: L1}
  - {name: IF, chain: if strip.yaml}
  - {name: Pad, touchstone: pad.s2p}
"""
LIBRARY = "parts: {L1: {gain: %d, nf: 1}}"
STRIP = "stages: [{name: Amp, gain: %d, nf: 4}]"
PAD = "# GHz S DB R 50\n1 -99 0 -{0} 0 -{0} 0 -99 0\n"


@pytest.fixture
def repository(tmp_path):
    made = Repository(tmp_path / "my radio")
    made.chain = made.write("rx é/-rx.yaml", CHAIN)
    made.write("parts/lib.yaml", LIBRARY % 18)
    made.write("rx é/if strip.yaml", STRIP % 20)
    made.write("rx é/pad.s2p", PAD.format(3))
    made.commit()
    return made


def gains(data):
    return {change["what"]: round(change["effect"]["gain_db"], 6) for change in data["changes"]}


def snapshot(folder):
    return {path: (path.stat().st_mtime_ns, path.read_bytes()) for path in folder.rglob("*") if path.is_file()}


def test_every_named_file_is_read_at_the_revision_and_nothing_is_touched(repository, monkeypatch):
    repository.write("parts/lib.yaml", LIBRARY % 19)
    repository.commit()
    repository.write("rx é/if strip.yaml", STRIP % 22)
    repository.write("rx é/pad.s2p", PAD.format(6))
    before = snapshot(repository.folder)
    monkeypatch.chdir(repository.chain.parent)
    assert gains(run_json("diff", "./-rx.yaml", "--rev", "HEAD~1")) == {
        "LNA.gain": 1,
        "IF/Amp.gain": 2,
        "Pad.touchstone": -3,
    }
    assert snapshot(repository.folder) == before


def test_a_file_that_is_gone_from_the_disk_is_still_in_the_revision(repository):
    (repository.folder / "rx é/pad.s2p").unlink()
    repository.chain.write_text(CHAIN.replace("touchstone: pad.s2p", "loss: 4"))
    assert gains(rf.diff(repository.chain, rev="HEAD").to_dict()) == {"Pad.loss": -1}


def test_links_are_followed_as_they_were(repository, tmp_path):
    parts = repository.folder / "parts"
    parts.rename(repository.folder / "v1")
    parts.symlink_to("v1")
    repository.commit()
    repository.write("v2/lib.yaml", LIBRARY % 15)
    parts.unlink()
    parts.symlink_to("v2")
    (tmp_path / "shortcut").symlink_to(repository.chain.parent)
    assert gains(run_json("diff", tmp_path / "shortcut/-rx.yaml", "--rev", "HEAD")) == {"LNA.gain": -3}


def test_a_library_in_a_submodule(tmp_path):
    outer, inner = Repository(tmp_path), Repository(tmp_path / "parts")
    chain = outer.write("rx.yaml", "libraries: [parts/lib.yaml]\nstages: [{name: LNA, part: L1}]")
    for gain in (18, 20):
        inner.write("lib.yaml", LIBRARY % gain)
        inner.commit()
        outer.commit()
    assert gains(run_json("diff", chain, "--rev", "HEAD~1")) == {"LNA.gain": 2}


def test_an_lfs_pointer_stands_for_the_file_on_the_disk_only_if_that_is_its_version(repository):
    pad = PAD.format(3).encode()
    pointer = (
        f"version https://git-lfs.github.com/spec/v1\noid sha256:{hashlib.sha256(pad).hexdigest()}\nsize {len(pad)}\n"
    )
    path = repository.write("rx é/pad.s2p", pointer)
    repository.commit()
    path.write_bytes(pad)
    assert run_json("diff", repository.chain, "--rev", "HEAD")["changes"] == []
    assert git.standing(repository.chain, rf.load(repository.chain).files).uncommitted == ()
    path.write_text(PAD.format(6))
    assert "only an LFS pointer" in run("diff", repository.chain, "--rev", "HEAD", code=2).stderr
    assert len(git.standing(repository.chain, rf.load(repository.chain).files).uncommitted) == 1


def test_a_transmitter_counts_by_its_output_at_the_revision(repository):
    transmitter = "input: {power: 0}\nstages: [{name: PA, gain: %d, nf: %d}]"
    repository.write("tx.yaml", transmitter % (30, 5))
    link = "link: {transmitter: {chain: tx.yaml, antenna_gain: 0}, path_loss: 100, antenna: {gain: 0}}\n"
    chain = repository.write("rx.yaml", link + STRIP % 20)
    repository.commit()
    repository.write("tx.yaml", transmitter % (30, 6))
    assert rf.diff(chain, rev="HEAD").changes == ()
    repository.write("tx.yaml", transmitter % (33, 6))
    (change,) = rf.diff(chain, rev="HEAD").changes
    assert (change.what, change.effect["input_power_dbm"]) == ("link.transmitter.chain", pytest.approx(3))


@pytest.mark.parametrize("name", ["nope", "HEAD~5", "--output=x", "", "HEAD:parts", "HEAD..HEAD", "^HEAD", "a\0b"])
def test_an_unknown_revision_is_refused(repository, name):
    assert "has no revision" in run("diff", repository.chain, f"--rev={name}", code=2).stderr


def test_files_that_git_lacks_are_refused(repository, tmp_path):
    outside = tmp_path / "outside.yaml"
    outside.write_text(STRIP % 1)
    assert "not in a git repository" in run("diff", outside, "--rev", "HEAD", code=2).stderr
    fresh = repository.write("fresh.yaml", STRIP % 1)
    assert "at revision 'HEAD': that revision has no such file" in run("diff", fresh, "--rev", "HEAD", code=2).stderr
    fresh.write_text("stages: [{name: X, chain: ../outside.yaml}]")
    repository.commit()
    assert "outside the git repository" in run("diff", fresh, "--rev", "HEAD", code=2).stderr
    assert "no git history" in run("diff", "-", "--rev", "HEAD", stdin=STRIP % 1, code=2).stderr


def test_the_size_limit_holds_in_a_revision(repository, monkeypatch):
    repository.write("rx é/pad.s2p", "!" * 2000 + "\n" + PAD.format(3))
    repository.commit()
    repository.write("rx é/pad.s2p", PAD.format(3))
    monkeypatch.setattr(caps, "DATA_BYTES", 1000)
    assert "larger than the limit" in run("diff", repository.chain, "--rev", "HEAD", code=2).stderr


@pytest.mark.parametrize("arguments", [["a"], ["a", "b", "--rev", "HEAD"], ["-", "-"]])
def test_wrong_usage(arguments):
    assert "Usage" in run("diff", *arguments, code=2).stderr


def test_the_output_never_replaces_either_chain(tmp_path):
    old = tmp_path / "old.txt"
    old.write_text(STRIP % 1)
    assert "inputs" in run("diff", old, CASES / "superhet.yaml", "-o", old, code=2).stderr


def test_markdown_keeps_names_as_text():
    old = {"stages": [{"name": name, "loss": 1} for name in HOSTILE_NAMES]}
    new = {"stages": [{"name": name, "loss": 2} for name in HOSTILE_NAMES]}
    text = rf.diff(rf.from_dict(old), rf.from_dict(new))._view().markdown()
    assert "<script>" not in text
    assert "| Δ 低噪放 \\| \\*a\\*.loss | 1 dB → 2 dB | -1.00 | +1.00 |" in text
