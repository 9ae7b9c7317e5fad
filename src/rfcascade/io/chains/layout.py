"""The keys of a chain file and a parts library, apart from those of the stages and the settings."""

from __future__ import annotations

from rfcascade import units
from rfcascade.chain.settings import INPUT, SETTINGS
from rfcascade.fields.containers import ListOf
from rfcascade.fields.kinds import FREQUENCY, LEVEL, Choice, Number, Raw, Text
from rfcascade.fields.record import Key, Record
from rfcascade.stages import keys

FORMAT = 1

_FORMAT = Key("format", Raw({"const": FORMAT}), "The version of the file format; 1 if left out.")
_NAME = Key("name", Text(optional=True), "A title; the file's stem if left out.")
_DESCRIPTION = Key("description", Text(optional=True), "Free text.")
_BOUND = Raw({"type": ["number", "string"]}, optional=False)


def _misplaced(key: str) -> str | None:
    if key == "parts":
        return "parts stand in a library, a file of its own that a chain lists under 'libraries'"
    return "it belongs under 'input:'" if INPUT.find(key) else None


SPLICE = Record(
    [
        keys.NAME,
        Key("chain", Text(), "A chain file whose stages stand here, named NAME/STAGE."),
        keys.FROM,
        *keys.NOTES,
    ],
    required=[("name",)],
    explain=lambda key: "a spliced chain takes only 'name', 'chain' and 'from'; change its stages in their own file",
)
REQUIREMENT = Record(
    [
        Key("id", Text(), "A short name, such as RX-1."),
        Key("metric", Text(), "A result key, with or without its unit: nf, sfdr_db."),
        Key("min", _BOUND, "The least that passes."),
        Key("max", _BOUND, "The most that passes."),
        Key("modes", ListOf(Text()), "The modes that it holds in; all if left out.", ("mode",)),
        Key("basis", Choice("worst", "typical"), "typical leaves the tolerances out; worst if left out."),
        Key("yield", _BOUND, "The share of Monte Carlo trials that must pass, such as 99%."),
        Key("scenario", Text(), "An interferer scenario, whose figures the metric then names."),
        Key("at", Text(), "A stage, whose cumulative figures count instead of the system's."),
        Key("text", Text(optional=True), "What it is for, in words.", ("description",)),
    ],
    required=[("metric",), ("min", "max")],
    exclusive=[("basis", "yield")],
)
_TONE = Record(
    [
        Key("offset", Number(units.HZ, suspect_below=1e3), "How far it lies from the wanted signal; negative below."),
        Key("frequency", FREQUENCY, "Its own frequency, in place of 'offset'."),
        Key("power", LEVEL, "Its level at the chain's input, in dBm."),
    ],
    required=[("offset", "frequency"), ("power",)],
    exclusive=[("offset", "frequency")],
)
SCENARIO = Record(
    [
        Key("name", Text(), "The scenario's name, for requirements to refer to."),
        Key("tones", ListOf(_TONE), "The unwanted tones that are present together."),
        _DESCRIPTION,
    ],
    required=[("name",), ("tones",)],
)
CHAIN = Record(
    [
        _FORMAT,
        _NAME,
        _DESCRIPTION,
        *SETTINGS.keys.values(),
        Key("libraries", ListOf(Text(), optional=True), "Parts libraries, relative to this file."),
        Key("stages", Raw({"$ref": "#/$defs/stages"}, optional=False), "The stages, from input to output."),
        Key("modes", Raw({"$ref": "#/$defs/modes"}), "Named sets of changes; the chain as written is 'default'."),
        Key("requirements", Raw({"$ref": "#/$defs/requirements"}), "What `rfcascade check` holds the chain to."),
        Key("interferers", Raw({"$ref": "#/$defs/interferers"}), "Scenarios for `rfcascade blockers`."),
    ],
    required=[("stages",)],
    explain=_misplaced,
)
LIBRARY = Record(
    [_FORMAT, _NAME, _DESCRIPTION, Key("parts", Raw({}, optional=False), "Stage keys, by part number.")],
    required=[("parts",)],
)
