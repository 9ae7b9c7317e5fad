"""The JSON Schema of a chain file, made from the same records that read one."""

from __future__ import annotations

import json
from typing import Any

from rfcascade.chain.settings import SETTINGS
from rfcascade.engine.metrics import METRICS, SCENARIO_METRICS
from rfcascade.fields.kinds import Schema
from rfcascade.fields.record import Record
from rfcascade.io.chains import layout
from rfcascade.stages import keys, stage_types
from rfcascade.stages.amplifier import Amplifier


def chain_schema() -> Schema:
    types = stage_types()
    classes = dict.fromkeys(types.values())
    every_key = {name: key for kind in classes for name, key in kind.record().keys.items()}
    any_stage = Record(every_key.values(), exclusive=keys.PAIRS)
    definitions = {kind.__name__.lower(): kind.record().schema() for kind in classes}
    # A part may supply the type and any key, so a stage that names one is only held to what all types share.
    definitions["any_stage"] = any_stage.schema()
    for definition in definitions.values():
        definition["properties"]["type"] = {"description": every_key["type"].description, "enum": list(types)}
    by_type = [
        {
            "if": {
                "properties": {"type": {"description": "The stage's type.", "enum": list(kind.types)}},
                "required": ["type"],
            },
            "then": _ref(kind.__name__.lower()),
        }
        for kind in classes
    ]
    untyped = {"if": {"required": ["type"]}, "then": _ref("any_stage"), "else": _ref(Amplifier.__name__.lower())}
    requirement = layout.REQUIREMENT.schema()
    requirement["properties"]["metric"]["examples"] = list(dict.fromkeys((*METRICS, *SCENARIO_METRICS)))
    definitions |= {
        "splice": layout.SPLICE.schema(),
        "stage": {
            "type": "object",
            "required": ["name"],
            "if": {"required": ["chain"]},
            "then": _ref("splice"),
            "else": {"if": {"required": ["part"]}, "then": _ref("any_stage"), "else": {"allOf": [untyped, *by_type]}},
        },
        "stages": {"type": "array", "minItems": 1, "items": _ref("stage")},
        "modes": {
            "type": ["object", "null"],
            "additionalProperties": SETTINGS.schema()
            | {"type": ["object", "null"], "additionalProperties": _ref("any_stage")},
        },
        "requirements": {"type": ["array", "null"], "items": requirement},
        "interferers": {"type": ["array", "null"], "items": layout.SCENARIO.schema()},
    }
    schema = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "rfcascade chain",
        "description": f"An RF chain, format {layout.FORMAT}. `rfcascade validate` checks units and names too.",
        **layout.CHAIN.schema(),
        "$defs": definitions,
    }
    return _share_repeats(schema)


def _ref(name: str) -> Schema:
    return {"$ref": f"#/$defs/{name}"}


def _share_repeats(schema: Schema) -> Schema:
    """The schema with the values that several stage types share written once, under the first key that has them."""
    shared: dict[str, str] = {}
    values: dict[str, Any] = {}
    for definition in schema["$defs"].values():
        for name, key in definition.get("properties", {}).items():
            if len(body := json.dumps(key.get("anyOf", ""))) > 400:
                values.setdefault(shared.setdefault(body, f"{name}_value"), {"anyOf": key["anyOf"]})
                definition["properties"][name] = {"description": key["description"], **_ref(shared[body])}
    schema["$defs"] |= values
    return schema
