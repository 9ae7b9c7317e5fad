"""What releases have promised. Run this file to add what is new; it never changes what is there already."""

import contextlib
import inspect
import json
import os
import re
import shlex
import tempfile
from pathlib import Path

from click.testing import CliRunner

import rfcascade as rf
import rfcascade.physics
from rfcascade.cli import cli

HERE = Path(__file__).parent
CHAINS = [f"{name}.yaml" for name in ("receiver", "zero-if", "link", "network", "spellings")]
COMMANDS = [
    *(f"analyze {chain}" for chain in CHAINS),
    "analyze receiver.yaml --mode bypass --at RF --set RF/LNA.nf=3",
    "validate receiver.yaml parts/library.yaml",
    "check receiver.yaml zero-if.yaml",
    "limits zero-if.yaml",
    "blockers receiver.yaml",
    "tolerance receiver.yaml --trials 1000 --seed 1",
    "sweep link.yaml --over link.distance=1000km:3000km:2",
    "diff spellings.yaml zero-if.yaml",
    "report zero-if.yaml -o OUT/review.md",
    "import data/lineup.csv -o OUT/chain.yaml",
    "twotone data/sweep.csv --nf 3 --bandwidth 1MHz --target 0 --want-dbc 60",
]
#: Keys that must stay, but whose values are wording, paths or random samples.
FREE = {"message", "reason", "text", "file", "files", "mean", "std", "p1", "p50", "p99", "causes", "effect"}
ANY = "*"


def printed(command):
    with contextlib.chdir(HERE / "format-1"), tempfile.TemporaryDirectory() as out:
        words = [word.replace("OUT/", out + os.sep) for word in shlex.split(command)]
        result = CliRunner().invoke(cli, [*words, "--json"], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def promised(data):
    if isinstance(data, dict):
        kept = {key: ANY if key in FREE else promised(value) for key, value in data.items()}
        # Each stage's cumulative figures have the system's keys, and the last stage's are the system's.
        if "cumulative" in kept:
            kept["cumulative"] = {key: kept["cumulative"][key] for key in ("gain_db", "nf_db", "iip3_dbm")}
        return kept
    if isinstance(data, list):
        return [promised(item) for item in data]
    return float(f"{data:.9g}") if isinstance(data, float) else data


def parameters(function):
    marks = {inspect.Parameter.KEYWORD_ONLY: "keyword", inspect.Parameter.VAR_POSITIONAL: "any number from"}
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
        mark = marks.get(parameter.kind, "at")
        yield f"{parameter.name}{default}, {mark}{'' if mark == 'keyword' else f' {position}'}"


def surface():
    """Every public name, argument, flag and warning code, one a line."""
    for module in (rf, rfcascade.physics):
        for name in module.__all__:
            yield f"{module.__name__}.{name}"
            if inspect.isfunction(member := getattr(module, name)):
                yield from (f"{module.__name__}.{name}: {parameter}" for parameter in parameters(member))
    for name in cli.list_commands(None):
        for parameter in cli.get_command(None, name).params:
            flags = parameter.opts if parameter.param_type_name == "option" else [parameter.name.upper()]
            yield from (f"rfcascade {name} {flag}" for flag in flags)
            yield from (f"rfcascade {name} {flags[0]} {choice}" for choice in getattr(parameter.type, "choices", ()))
    for page in sorted((HERE.parent.parent / "docs").glob("*.md")):
        for table in re.findall(r"^\| Code \|.*?(?:\n\n|\Z)", page.read_text(encoding="utf-8"), re.M | re.S):
            cells = "".join(re.findall(r"^\|[^|]*", table, re.M))
            yield from (f"warning {code}" for code in re.findall(r"`([a-z0-9-]+)`", cells))


def recorded_surface():
    return (HERE / "surface.txt").read_text(encoding="utf-8").splitlines()


def recorded_results():
    return dict(map(json.loads, (HERE / "results.jsonl").read_text(encoding="utf-8").splitlines()))


if __name__ == "__main__":
    lines = sorted({*recorded_surface(), *surface()})
    (HERE / "surface.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")
    new = [command for command in COMMANDS if command not in recorded_results()]
    with (HERE / "results.jsonl").open("a", encoding="utf-8") as file:
        file.writelines(json.dumps([command, promised(printed(command))]) + "\n" for command in new)
