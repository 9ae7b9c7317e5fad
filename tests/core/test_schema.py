"""The published JSON Schema, as an editor would use it."""

import json

import pytest
import yaml
from jsonschema import Draft202012Validator
from support import CASES, EXAMPLES, ROOT, run

SCHEMA = json.loads((ROOT / "schemas" / "chain.schema.json").read_text(encoding="utf-8"))
VALIDATOR = Draft202012Validator(SCHEMA)


def test_the_file_is_current():
    assert json.loads(run("schema").stdout) == SCHEMA, "run `make schema`"
    Draft202012Validator.check_schema(SCHEMA)


def undescribed(schema):
    if isinstance(schema, dict):
        yield from (name for name, key in schema.get("properties", {}).items() if not key.get("description"))
    for part in schema.values() if isinstance(schema, dict) else schema if isinstance(schema, list) else ():
        yield from undescribed(part)


def test_every_key_has_a_description():
    assert list(undescribed(SCHEMA)) == []


@pytest.mark.parametrize("path", [*EXAMPLES, *sorted(CASES.glob("*.yaml"))], ids=lambda path: path.stem)
def test_sound_files_pass(path):
    VALIDATOR.validate(yaml.safe_load(path.read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    ("keys", "valid"),
    [
        ("gain_db: 18 ± 1, noise_figure: {typ: 1, max: 2}, iip3: none", True),
        ("part: MIX-1, lo: 1 GHz", True),
        ("gian: 18", False),
        ("nf: -1", False),
        ("gain: high", False),
        ("iip3: 1, oip3: 2", False),
        ("ip3: 1", False),
        ("lo: 1 GHz", False),
        ("type: adc, snr: 70", False),
        ("type: valve", False),
        ("ambient: 25", False),
    ],
)
def test_stages(keys, valid):
    assert VALIDATOR.is_valid(yaml.safe_load(f"stages: [{{name: A, {keys}}}]")) == valid
