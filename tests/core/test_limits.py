"""Each size limit refuses by name, in a process whose memory and processor time are capped."""

import errno
import os
import re
import subprocess
import sys

import pytest
from support import CHAINS, problems

import rfcascade as rf
from rfcascade.io import files

resource = pytest.importorskip("resource", reason="the caps need POSIX resource limits")

MEMORY_BYTES = 500 * 2**20
#: A refusal takes under 5 s. The cap only stops runaway work, so it leaves room for a slow machine.
CPU_SECONDS = 15
STAGE = "stages: [{name: A, loss: 1}]\n"


def refusal(folder, *args, stdin=None):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))

    done = subprocess.run(
        [sys.executable, "-m", "rfcascade", *map(str, args)],
        cwd=folder,
        stdin=stdin,
        capture_output=True,
        text=True,
        preexec_fn=cap,
        timeout=120,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        check=False,
    )
    assert done.returncode == 2, done.stderr
    assert "Traceback" not in done.stderr
    return done.stderr


def splices(levels, width):
    entries = ", ".join(f"{{name: S{number}, chain: %d.yaml}}" for number in range(width))
    chain = {f"{level}.yaml": f"stages: [{entries % ((level + 1,) * width)}]" for level in range(levels)}
    return chain | {f"{levels}.yaml": STAGE}


def aliases(levels=12):
    return "a0: &a0 [x, x, x, x, x, x, x, x]\n" + "".join(
        f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, levels)
    )


def passives(count, name="S%d"):
    return "stages:\n" + "".join(f" - {{name: {name % number}, loss: 0}}\n" for number in range(count))


FILES = {
    "size": (lambda: {"0.yaml": STAGE + "#" * 10**7}, "limit of 10 MB"),
    "library size": (lambda: {"0.yaml": f"{STAGE}libraries: [l.yaml]", "l.yaml": "#" * (10**7 + 1)}, "limit of 10 MB"),
    "stages": (lambda: {"0.yaml": "stages:\n" + " - {name: A, loss: 1}\n" * 10_001}, "limit of 10,000 stages"),
    "nodes": (lambda: {"0.yaml": "stages:\n" + "- a\n" * 2_400_000}, "limit of 1,000,000 nodes"),
    "aliases": (lambda: {"0.yaml": aliases()}, "limit of 1,000,000 nodes"),
    "nodes in several files": (
        lambda: {"0.yaml": f"{STAGE}libraries: [a.yaml, b.yaml]"} | dict.fromkeys(("a.yaml", "b.yaml"), aliases(6)),
        "limit of 1,000,000 nodes",
    ),
    "long text by alias": (
        lambda: {"0.yaml": f"name: &a {'x' * 10**6}\nstages:\n" + " - {name: A, loss: *a}\n" * 9000},
        "limit of 1,000,000 nodes",
    ),
    "long spliced names": (
        lambda: {"0.yaml": f"stages: [{{name: {'x' * 10**6}, chain: 1.yaml}}]", "1.yaml": passives(1000)},
        "limit of 1,000 characters",
    ),
    "stages in unread splices": (
        lambda: {f"{n}.yaml": passives(6000) + f" - {{name: X, chain: {n + 1}.yaml}}" for n in range(2)},
        "limit of 10,000 stages",
    ),
    "many tabs": (lambda: {"0.yaml": "stages:\n" + "\t- a\n" * 1_900_000}, "after 500 problems"),
    "many unknown names": (
        lambda: {"0.yaml": passives(600, f"{'ab' * 90}%d, from: {'ba' * 90}")},
        "after 500 problems",
    ),
    "brackets": (lambda: {"0.yaml": "stages: " + "[" * 10**6}, "limit of 32 levels"),
    "nesting by alias": (
        lambda: {"0.yaml": "a0: &a0 []\n" + "".join(f"a{n}: &a{n} [*a{n - 1}]\n" for n in range(1, 900))},
        "limit of 32 levels",
    ),
    "itself": (lambda: {"0.yaml": "stages: [{name: A, chain: ./0.yaml}]"}, "includes itself"),
    "own transmitter": (lambda: {"0.yaml": STAGE + "link: {transmitter: {chain: 0.yaml}, path_loss: 1}"}, "itself"),
    "splice depth": (lambda: splices(17, 1), "limit of 16 levels"),
    "splices multiply": (lambda: splices(15, 9), "limit of 10,000 stages"),
    "conditions": (
        lambda: {"0.yaml": STAGE + "conditions: {frequency: {from: 1e9, to: 2e9, points: 1e9}}"},
        "limit of",
    ),
    "many mistakes": (lambda: {"0.yaml": STAGE + "".join(f"k{n}: 1\n" for n in range(30_000))}, "after 500 problems"),
}


@pytest.mark.parametrize("case", FILES)
def test_chain_files(tmp_path, case):
    make, cause = FILES[case]
    for name, text in make().items():
        (tmp_path / name).write_text(text)
    assert cause in refusal(tmp_path, "analyze", "0.yaml")


@pytest.mark.parametrize("own", [0, 1])
def test_splices_fill_the_limit_of_stages_exactly(tmp_path, own):
    (tmp_path / "a.yaml").write_text(passives(100))
    text = passives(own) + "".join(f" - {{name: X{number}, chain: a.yaml}}\n" for number in range(100))
    if own:
        with pytest.raises(rf.InputError, match="limit of 10,000 stages"):
            rf.loads(text, folder=tmp_path)
    else:
        assert len(rf.loads(text, folder=tmp_path).stage_names) == 10_000


@pytest.mark.parametrize(("levels", "refused"), [(32, False), (33, True)])
def test_nesting_counts_the_same_through_an_alias(levels, refused):
    inner = "[" * 20 + "]" * 20 + ", []"
    for text in (
        f"b: {'[' * (levels - 21)}%s{']' * (levels - 21)}" % inner,
        f"a: &a [{inner}]\nb: {'[' * (levels - 22)}*a{']' * (levels - 22)}",
    ):
        assert ("limit of 32 levels" in problems(text)[-1]) == refused


def test_sixteen_levels_of_splicing_are_allowed(tmp_path):
    for name, text in splices(16, 1).items():
        (tmp_path / name).write_text(text)
    assert rf.load(tmp_path / "0.yaml").stage_names == ("S0/" * 16 + "A",)


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (["analyze", "s2p.yaml"], "limit of 100 MB"),
        (["twotone", "huge.s2p"], "limit of 100 MB"),
        (["import", "huge.s2p", "-o", "out.yaml"], "limit of 100 MB"),
        (["analyze", "pipe"], "a device or a pipe"),
        (["analyze", "pipe.yaml"], "a device or a pipe"),
        (["analyze", "/dev/zero"], "a device or a pipe"),
        (["analyze", "."], "a directory"),
        (["analyze", "-"], "limit of 10 MB"),
        (["sweep", CHAINS / "superhet.yaml", "--over", "LNA.gain=0:1:10000001"], "limit of 10,000,000"),
        (["tolerance", CHAINS / "superhet.yaml", "--trials", 10**8 + 1], "limit of 100,000,000"),
    ],
    ids=lambda value: " ".join(map(str, value[:1] + value[-1:])) if isinstance(value, list) else "",
)
def test_other_inputs(tmp_path, args, cause):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "pipe.yaml").write_text("stages: [{name: A, chain: pipe}]")
    (tmp_path / "s2p.yaml").write_text("stages: [{name: A, touchstone: huge.s2p}]")
    with (tmp_path / "huge.s2p").open("wb+") as huge:
        huge.truncate(10**8 + 1)
        assert cause in refusal(tmp_path, *args, stdin=huge)


def test_python_data_that_holds_itself():
    data = {"stages": []}
    data["stages"].append(data)
    with pytest.raises(rf.InputError, match="limit of 32 levels"):
        rf.from_dict(data)


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(errno.ENOSPC, "No space"), rf.InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_full_disk_or_an_interrupt_leaves_the_old_files(tmp_path, monkeypatch, failure, raised):
    outcomes = iter([None, failure])

    def second_write_fails(descriptor):
        if error := next(outcomes):
            raise error

    (tmp_path / "a.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", second_write_fails)
    with pytest.raises(raised):
        files.write_all({tmp_path / "a.csv": "new", tmp_path / "b.csv": "new"})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a.csv": "old"}


def test_deeply_nested_branches_are_refused_at_a_combiner():
    lines = [f"{{name: S{n}, type: splitter, ways: 2}}" for n in range(100)] + ["{name: C100, loss: 0}"]
    lines += [f"{{name: C{n}, type: combiner, ways: 2, from: [S{n}, C{n + 1}]}}" for n in reversed(range(100))]
    (problem,) = problems("stages:\n" + "".join(f" - {line}\n" for line in lines))
    assert re.match(r"<string>:\d+:4: .* limit of 32 levels", problem)
