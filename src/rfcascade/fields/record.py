"""Mappings with known keys.

A record turns people's spellings of its keys into the canonical ones, reads each value by its kind, and has jsonschema
judge which keys may, must and must not stand together. The same rules make the published schema.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

from jsonschema import Draft202012Validator
from jsonschema.exceptions import ValidationError

from rfcascade.errors import Place, hint, listed, quoted
from rfcascade.fields.containers import given_twice, named
from rfcascade.fields.kinds import Kind, Schema
from rfcascade.fields.node import Node
from rfcascade.fields.site import MOST_PROBLEMS, RejectedError, Site

_SEPARATORS = re.compile(r"[\s_\-/()\[\]]+")


class Key(NamedTuple):
    name: str
    kind: Kind
    description: str
    aliases: tuple[str, ...] = ()


class Entries(NamedTuple):
    """What a mapping held, by canonical key. `places` also has the keys whose values could not be read."""

    values: dict[str, Any]
    places: dict[str, Place]
    place: Place

    @property
    def complete(self) -> bool:
        return len(self.values) == len(self.places)

    def updated(self, later: Entries, displaced: set[str]) -> Entries:
        """These entries without the `displaced` keys, and with `later` laid over them."""
        gone = (displaced | later.places.keys()) - later.values.keys()
        return Entries(
            {key: value for key, value in self.values.items() if key not in gone} | later.values,
            {key: place for key, place in self.places.items() if key not in gone} | later.places,
            later.place,
        )

    def flattened(self) -> Entries:
        """The same with nested mappings spelt as dotted keys."""
        flat = Entries({}, dict(self.places), self.place)
        for key, value in self.values.items():
            if isinstance(value, Entries):
                inner = value.flattened()
                flat.values.update({f"{key}.{name}": item for name, item in inner.values.items()})
                flat.places.update({f"{key}.{name}": place for name, place in inner.places.items()})
                del flat.places[key]
            else:
                flat.values[key] = value
        return flat


def fold(key: str) -> str:
    """A key without the differences that do not matter: letter case, and what stands between its words."""
    return _SEPARATORS.sub("_", key.lower()).strip("_")


class Record(Kind):
    """A mapping with these keys and no others.

    At most one key of each `exclusive` group may stand, and at least one of each `required` group. A key in `needs`
    stands only with the keys listed for it. `explain` may give a better remedy for an unknown key than the nearest one.
    """

    optional = True

    def __init__(
        self,
        keys: Iterable[Key],
        *,
        required: Sequence[Sequence[str]] = (),
        exclusive: Sequence[Sequence[str]] = (),
        needs: Mapping[str, Sequence[str]] | None = None,
        explain: Callable[[str], str | None] = lambda key: None,
    ) -> None:
        self.keys = {key.name: key for key in keys}
        self._required = required
        self._exclusive = [kept for group in exclusive if len(kept := [k for k in group if k in self.keys]) > 1]
        self._needs = needs or {}
        self._explain = explain
        self._spellings = {name: key for key in self.keys.values() for name in (key.name, *key.aliases)}
        self._verdicts: dict[tuple[frozenset[str], bool], list[ValidationError]] = {}

    def find(self, written: str) -> tuple[Key, str] | None:
        """The key that `written` means, and the unit that its name carries."""
        if key := self._spellings.get(written) or self._spellings.get(folded := fold(written[:100])):
            return key, ""
        for cut in re.finditer("_", folded):
            key, suffix = self._spellings.get(folded[: cut.start()]), folded[cut.end() :].replace("_", "/")
            if key and key.kind.unit and suffix in key.kind.unit.spellings:
                return key, suffix
        return None

    def rivals(self, key: str) -> set[str]:
        """The keys that `key` replaces when it comes from a later source."""
        return {other for group in self._exclusive if key in group for other in group}

    def unknown(self, written: str) -> str:
        remedy = self._explain(fold(written))
        if remedy is None and ":" in written:
            remedy = "put a space after the colon"
        return f"unknown key {quoted(written)}; {remedy or hint(fold(written), self.keys)}"

    def read(self, node: Node, site: Site) -> Entries:
        entries = self.read_values(node, site)
        self.check(entries, site)
        return entries

    def read_values(self, node: Node, site: Site) -> Entries:
        """Read each value. Unknown keys are kept in `places` as written, for `check` to report."""
        if node.pairs is None:
            example = listed(list(self.keys)[:4], "and")
            raise site.reject(node.place, f"this must be a mapping ('key: value') with keys such as {example}")
        entries = Entries({}, {}, node.place)
        seen: dict[str, Node] = {}
        for written, value in node.pairs:
            key, spelling = self.find(written.text) or (None, "")
            name = key.name if key else written.text
            if seen.setdefault(name, written) is not written:
                site.error(written.place, given_twice(name, seen[name]))
            elif key is None:
                entries.places[name] = written.place
                if len(entries.places) > MOST_PROBLEMS + len(self.keys):
                    break
            elif not (key.kind.optional and value.is_empty):
                entries.places[name] = written.place
                if not spelling and key.kind.unit and site.spelling.lower() in key.kind.unit.spellings:
                    spelling = site.spelling
                try:
                    entries.values[name] = key.kind.read(value, site.inside(name, spelling))
                except RejectedError:
                    continue
        return entries

    def check(self, entries: Entries, site: Site, *, whole: bool = True) -> bool:
        """Log the keys that are unknown or in conflict, and if the mapping must be `whole`, those that are missing."""
        names = frozenset(entries.places)
        errors = self._verdicts.get((names, whole))
        if errors is None:
            validator = self._whole if whole else self._partial
            errors = list(validator.iter_errors(dict.fromkeys(names)))
            if names <= self.keys.keys():
                self._verdicts[names, whole] = errors
        for place, message in dict.fromkeys(found for error in errors for found in self._describe(error, entries)):
            site.error(place, message)
        return not errors

    def _describe(self, error: ValidationError, entries: Entries) -> Iterator[tuple[Place, str]]:
        rule: Any = error.validator_value
        places = entries.places
        unknown = [name for name in places if name not in self.keys]
        if error.validator == "additionalProperties":
            yield from ((places[name], self.unknown(name)) for name in unknown)
        elif error.validator == "not":
            first, second = sorted(rule["required"], key=list(places).index)
            yield places[second], f"both {quoted(first)} and {quoted(second)} are given; keep one"
        elif error.validator == "dependentRequired":
            for name in (name for name in rule if name in places):
                if absent := [quoted(other) for other in rule[name] if other not in places]:
                    yield places[name], f"{quoted(name)} needs {listed(absent)} beside it; add that, or drop it"
        else:
            wanted = rule if error.validator == "required" else [option["required"][0] for option in rule]
            # A misspelt key is one mistake, not two.
            if not any(f"mean {quoted(name)}" in self.unknown(other) for other in unknown[:20] for name in wanted):
                yield entries.place, f"{listed(map(quoted, wanted), 'or')} is missing; add it"

    def _rules(self, *, whole: bool) -> Schema:
        rules: list[Schema] = [
            {"not": {"required": list(pair)}} for group in self._exclusive for pair in combinations(group, 2)
        ]
        if whole:
            for group in self._required:
                options = [{"required": [name]} for name in group]
                rules.append(options[0] if len(options) == 1 else {"anyOf": options})
            if self._needs:
                rules.append({"dependentRequired": {name: list(others) for name, others in self._needs.items()}})
        return {"type": "object", "additionalProperties": False} | ({"allOf": rules} if rules else {})

    @cached_property
    def _whole(self) -> Draft202012Validator:
        return Draft202012Validator(self._rules(whole=True) | {"properties": dict.fromkeys(self.keys, True)})

    @cached_property
    def _partial(self) -> Draft202012Validator:
        return Draft202012Validator(self._rules(whole=False) | {"properties": dict.fromkeys(self.keys, True)})

    def schema(self, *, whole: bool = True) -> Schema:
        properties = {name: {"description": key.description} | key.kind.schema() for name, key in self.keys.items()}
        # Other spellings pass, but an editor offers only the canonical ones.
        others = [pattern for key in self.keys.values() if (pattern := _other_spellings(key))]
        spellings = {"patternProperties": {f"^({'|'.join(others)})$": {"description": "Another spelling of a key."}}}
        return self._rules(whole=whole) | {"properties": properties} | (spellings if others else {})


def _other_spellings(key: Key) -> str:
    suffixes = [fold(name) for name in (key.kind.unit.spellings if key.kind.unit else ())]
    suffix = "|".join(dict.fromkeys(name for name in suffixes if name.isascii() and name.isidentifier()))
    with_unit = [f"({'|'.join((key.name, *key.aliases))})_({suffix})"] if suffix else []
    return "|".join((*key.aliases, *with_unit))


class Named(Kind):
    """A mapping from the user's own names to values of one kind."""

    optional = True

    def __init__(self, item: Kind, example: str) -> None:
        self.item, self.example, self.unit = item, example, item.unit

    def read(self, node: Node, site: Site) -> Entries:
        entries = Entries({}, {}, node.place)
        for key, value in named(node, site, self.example):
            entries.places[key.text] = key.place
            with site.log.collecting():
                entries.values[key.text] = self.item.read(value, site.inside(key.text))
        return entries

    def schema(self) -> Schema:
        return {"type": "object", "additionalProperties": self.item.schema()}
