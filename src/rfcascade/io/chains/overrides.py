"""Overrides: `--set PATH=VALUE`, `overrides=` in Python, and the axes of a sweep."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from rfcascade import units
from rfcascade.chain.model import Chain, Patch
from rfcascade.chain.settings import INPUT, SETTINGS
from rfcascade.errors import InputError, Place, hint, quoted
from rfcascade.fields.kinds import Kind
from rfcascade.fields.node import Node, from_data, mapping
from rfcascade.fields.record import Entries, Named, Record
from rfcascade.fields.site import Log, Site
from rfcascade.fields.value import Value, Varying
from rfcascade.io import files
from rfcascade.io.chains import layout, loader, patches, yaml_nodes
from rfcascade.io.chains.session import Session
from rfcascade.physics.decibels import Array
from rfcascade.stages.base import Stage

#: A chain, or the path of a chain file.
ChainLike = Chain | files.PathLike
Overrides = Mapping[str, Any]

_HERE = Path()


class InBaseUnit(NamedTuple):
    """An override's numbers, known to be in its key's base unit, so that no doubt is raised about them."""

    numbers: Array


class Address(NamedTuple):
    """What a path names."""

    #: The stage's position; None for a setting.
    stage: int | None
    #: Canonical keys: `("nf", "max")`, `("link", "antenna", "gain")`. Empty for a whole stage.
    keys: tuple[str, ...]
    kind: Kind
    #: The unit that the last key's name carried.
    spelling: str

    @property
    def unit(self) -> units.Unit | None:
        return self.kind.unit


def as_chain(chain: ChainLike) -> Chain:
    if isinstance(chain, Chain):
        return chain
    if not isinstance(chain, str | os.PathLike):
        raise InputError(f"a chain or a file's path is needed, not {type(chain).__name__}; see load and from_dict")
    return loader.load(chain)


def several(chain: ChainLike | Iterable[ChainLike]) -> list[Any]:
    """One chain or several, as a list that is not empty."""
    given = list(chain) if isinstance(chain, Iterable) and not isinstance(chain, str | bytes | Mapping) else [chain]
    if not given:
        raise InputError("there is no chain to check; give at least one")
    return given


def resolve(chain: ChainLike, mode: str | None = None, overrides: Overrides | None = None) -> Chain:
    """The chain in one mode, with overrides laid over it. An override may be an array, and the chain then holds it."""
    chain = as_chain(chain).in_mode(mode)
    if not overrides:
        return chain
    if not isinstance(overrides, Mapping):
        raise InputError("overrides must map paths to values, as in overrides={'LNA.gain': 20}")
    session = Session()
    touched: list[str] = []
    located = []
    for path, value in overrides.items():
        with session.log.collecting():
            located.append((locate(chain, str(path)), _place(str(path)), value))
    # A whole value goes before its parts, so that the order of the options does not matter.
    for address, place, value in sorted(located, key=lambda item: _rank(item[0])):
        with session.log.collecting():
            patch = _patch(session, chain, address, place, value)
            chain = chain.patched(patch)
            touched.extend(patch.stages)
    session.log.add(chain.problems(dict.fromkeys(touched)))
    session.log.raise_problems()
    return replace(chain, warnings=(*chain.warnings, *session.log.warnings), files=(*chain.files, *session.files))


def _rank(address: Address) -> int:
    return len(address.keys) - (address.keys[-1:] in (("typ",), ("table",)))


def _place(path: str) -> Place:
    return Place(f"override {quoted(path)}")


def locate(chain: Chain, path: str) -> Address:
    """What `path` names: the longest stage name that it starts with, or else a top-level key; then dotted keys."""
    path = path.strip()
    place, index = _place(path), chain.wiring.index
    heads = (path[:end] for end in range(len(path), 0, -1) if end == len(path) or path[end] == ".")
    name = next((head for head in heads if head in index), None)
    if name is not None:
        rest = path[len(name) + 1 :]
        return _descend(Address(index[name], (), chain.stages[index[name]].record(), ""), rest, place)
    first = path.partition(".")[0]
    if SETTINGS.find(first):
        return _descend(Address(None, (), SETTINGS, ""), path, place)
    if found := layout.CHAIN.find(first):
        raise place.error(f"{quoted(found[0].name)} cannot be overridden; change it in the file")
    if first in chain.aliases:
        raise place.error(f"{quoted(first)} is a spliced chain; name a stage, as in {quoted(chain.aliases[first])}")
    remedy = "write it as input." + path if INPUT.find(path) else hint(first, [*index, *SETTINGS.keys])
    raise place.error(f"there is no stage or setting {quoted(path.rpartition('.')[0] or path)}; {remedy}")


def _descend(address: Address, rest: str, place: Place) -> Address:
    while rest:
        kind = address.kind.record if isinstance(address.kind, Varying) else address.kind
        if isinstance(kind, Named):
            return Address(address.stage, (*address.keys, rest), kind.item, "")
        word, _, rest = rest.partition(".")
        if not isinstance(kind, Record):
            raise place.error(f"{quoted(address.keys[-1])} has no key {quoted(word)}; end the path before it")
        if (found := kind.find(word)) is None:
            raise place.error(kind.unknown(word))
        address = Address(address.stage, (*address.keys, found[0].name), found[0].kind, found[1])
    return address


def _as_node(value: Any, place: Place, log: Log) -> Node:
    if isinstance(value, str) and value.lstrip().startswith(("{", "[")):
        return yaml_nodes.parse(value, str(place.file), log)[0]
    if isinstance(value, list | tuple | range) or (hasattr(value, "__array__") and not isinstance(value, np.generic)):
        try:
            numbers = np.array(value)
        except ValueError:
            raise place.error("the rows of this array differ in length; make them equal") from None
        if numbers.dtype.kind in "fiu":
            value = numbers
    return from_data(value, place)


def _patch(session: Session, chain: Chain, address: Address, place: Place, value: Any) -> Patch:
    spelling = address.spelling
    if isinstance(value, InBaseUnit):
        value, spelling = value.numbers, address.unit.symbol if address.unit else ""
    node = _as_node(value, place, session.log)
    site = Site(session.log, spelling=spelling, arrays=not isinstance(value, str))
    nothing = Entries({}, {}, place)
    if address.stage is None:
        entries = _nested(address.keys, address.kind.read(node, site), place)
        return Patch(patches.flat_settings(session, entries, _HERE), {})
    stage = chain.stages[address.stage]
    if len(address.keys) == 2:
        return Patch(nothing, {stage.name: _one_field(stage, address, node, site)})
    whole = mapping([(Node(*place, address.keys[0]), node)], place) if address.keys else node
    entries = patches.read_stage_changes(session, stage, whole, site, _HERE)
    for written, item in whole.pairs or ():
        key = stage.record().find(written.text)
        if key and isinstance(key[0].kind, Varying) and key[0].kind.is_bare(item):
            entries.values[key[0].name] = _moved(stage, key[0].name, entries.values[key[0].name].typ, place, site)
    return Patch(nothing, {stage.name: entries})


def _nested(keys: tuple[str, ...], value: Any, place: Place) -> Entries:
    inner = _nested(keys[1:], value, place) if keys[1:] else value
    return Entries({keys[0]: inner}, {keys[0]: place}, place)


def _one_field(stage: Stage, address: Address, node: Node, site: Site) -> Entries:
    key, field = address.keys
    kind, place = stage.record().keys[key].kind, node.place
    assert isinstance(kind, Varying)
    given = address.kind.read(node, site)
    if field == "typ":
        value = _moved(stage, key, given, place, site)
    elif key in stage.values or field == "table" or stage.takes_relative(key):
        value = kind.with_field(stage.values.get(key, Value(relative=True)), field, given, place, site)
    else:
        other = stage.has(*sorted(stage.record().rivals(key)))
        remedy = f"use {stage.name}.{other}.{field}" if other else f"set {stage.name}.{key} too"
        raise site.reject(place, f"{stage.name} has no {quoted(key)}; {remedy}")
    return Entries({key: value}, {key: place}, place)


def _moved(stage: Stage, key: str, typ: Array, place: Place, site: Site) -> Value:
    """A stage's value at a new typical figure. Its spread and drift go with it, also to the other key of its pair."""
    site, record = site._replace(stage=stage.name), stage.record()
    if stage.takes_relative(key):
        site.warn(place, "touchstone-replaced", f"{quoted(key)} replaces its Touchstone file, with its match and noise")
    written = stage.has(key, *sorted(record.rivals(key)))
    if written is None:
        return Value(typ)
    old: Value = stage.values[written]
    if record.keys[written].kind.unit != record.keys[key].kind.unit:
        if old.spreads or old.drifts:
            message = f"the spread and drift of {quoted(written)} are in another unit, and are dropped"
            site.warn(place, "spread-dropped", f"{message}; set {quoted(written)} instead to keep them")
        return Value(typ)
    return (old.mirrored() if {written, key} == {"gain", "loss"} else old).moved_to(typ)._replace(source="")
