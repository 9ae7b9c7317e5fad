"""Damaged chain files give a result or an `InputError`, and nothing else."""

import contextlib
import json
import os
import random
import re

import pytest
from support import CASES, EXAMPLES

import rfcascade as rf

#: For a longer run, set RFCASCADE_FUZZ_ROUNDS.
ROUNDS = int(os.environ.get("RFCASCADE_FUZZ_ROUNDS", "40"))
SEEDS = [*EXAMPLES, *sorted(CASES.glob("*.yaml"))]
TOKEN = re.compile(r"[\w.+/-]+(?: [A-Za-z]+)?|\s+|.", re.S)
ODD = [
    *[
        "0",
        "-1",
        "300",
        "-300",
        "1e30",
        "1e-30",
        "1e400",
        "inf",
        "nan",
        "~",
        '""',
        "1,5",
        "1 ± 300",
        "±",
        "2 Vpp",
        "0 K",
    ],
    *[
        "[]",
        "{}",
        "[1, 2]",
        "{typ: 1}",
        "{tol: 1}",
        "{table: {1: 1}}",
        "{typ: 1, tempco: 1e9}",
        "*a",
        "&a ",
        "<<",
        "!",
        "?",
    ],
    *["\t", "\n", ":", ",", "- ", "'", "é", "\\", "computed", "wanted", "sum", "power", "splitter", "combiner", "adc"],
]


def damaged(text, rng):
    tokens = TOKEN.findall(re.sub(r"#.*", "", text))
    words = [index for index, token in enumerate(tokens) if token[0].isalnum() or token[0] in "+-"]
    numbers = [index for index in words if tokens[index].lstrip("+-")[:1].isdigit()]
    for _ in range(rng.randint(1, 3)):
        index = rng.choice(rng.choice([words, numbers, numbers, range(len(tokens))]))
        tokens[index] = rng.choice([rng.choice(ODD), rng.choice(ODD[:6]), tokens[rng.choice(words)], ""])
    return "".join(tokens)


@pytest.mark.parametrize("path", SEEDS, ids=lambda path: path.stem)
def test_damaged_files(path):
    rng, text = random.Random(path.name), path.read_text(encoding="utf-8")
    for _ in range(ROUNDS):
        with contextlib.suppress(rf.InputError):
            result = rf.analyze(rf.loads(damaged(text, rng), folder=path.parent))
            data = json.loads(json.dumps(result.to_dict(), allow_nan=False))
            assert data["system"]["gain_db"] is not None
            assert data["system"]["nf_db"] is not None or "missing-nf" in [each["code"] for each in data["warnings"]]
            assert str(result)
