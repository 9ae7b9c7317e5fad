"""The `stages` of a chain file, with parts taken from libraries and other chains spliced in."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from rfcascade import caps
from rfcascade.errors import Place, hint, listed, quoted
from rfcascade.fields.containers import Frozen, named
from rfcascade.fields.kinds import Choice
from rfcascade.fields.node import Node, mapping
from rfcascade.fields.record import Entries, fold
from rfcascade.fields.site import RejectedError, Site
from rfcascade.io import files
from rfcascade.io.chains import layout
from rfcascade.io.chains.session import Session, check_format, written
from rfcascade.stages import keys, stage_types
from rfcascade.stages.amplifier import Amplifier
from rfcascade.stages.base import Stage
from rfcascade.stages.measured import amplifies

_TOO_MANY = f"the chain has more than the limit of {caps.STAGES:,} stages, after splicing; shorten it"


class Part(NamedTuple):
    node: Node
    folder: Path


class StageList(NamedTuple):
    stages: list[Stage]
    #: The last stage of each spliced chain, by the name that it was spliced in under.
    aliases: dict[str, str]
    #: The names of the entries that could not be read, so that what refers to them is not a second mistake.
    unread: set[str]
    #: How many levels of splicing lie below.
    depth: int

    def may_have_lost(self, name: str) -> bool:
        """Whether `name` may be that of a stage that could not be read."""
        return any(lost in ("", name) or name.startswith(f"{lost}/") for lost in self.unread)


def read_library(session: Session, root: Node, folder: Path) -> dict[str, Part]:
    site = Site(session.log)
    check_format(root, layout.LIBRARY)
    parts = layout.LIBRARY.read(root, site).values.get("parts")
    if parts is None:
        raise RejectedError
    return {key.text: Part(node, folder) for key, node in named(parts, site, "{LNA-1: {gain: 18, nf: 0.9}}")}


def read_keys(session: Session, kind: type[Stage], node: Node, site: Site, folder: Path) -> Entries:
    """Some keys of a stage, with a Touchstone file read in."""
    entries = kind.record().read_values(node, site)
    if "touchstone" in entries.values:
        path = files.beside(folder, entries.values.pop("touchstone"))
        with session.log.collecting():
            entries.values["touchstone"] = session.network(path, entries.places["touchstone"])
    return entries


def check_part(session: Session, name: str, part: Part) -> None:
    """Log the mistakes of a part by itself. It may leave keys that it needs to the stage that uses it."""
    site = Site(session.log, stage=name)
    _read_part(session, _written_type(site, part)[1], part, site)


def _written_type(site: Site, *layers: Part | None) -> tuple[str | None, type[Stage]]:
    """The `type` of the first layer that has one, and the class whose keys it takes."""
    typed = next(filter(None, (written(layer.node, Stage.record(), "type") for layer in layers if layer)), None)
    type_name = Choice(*stage_types()).read(typed, site.inside("type")) if typed else None
    # An amplifier and a passive have the same keys, so the gain can be read before it settles the type.
    return type_name, stage_types()[type_name] if type_name else Amplifier


def _read_part(session: Session, kind: type[Stage], part: Part, site: Site) -> Entries:
    """A part's keys, read once however many stages use it: it may hold long tables."""

    def read() -> Entries:
        entries = read_keys(session, kind, part.node, site, part.folder)
        for key in sorted(entries.places.keys() & (keys.STRUCTURAL - {"type"})):
            site.error(entries.places[key], f"a part cannot have {quoted(key)}; move it to the stage")
        if not (kind.record().check(entries, site, whole=False) and entries.complete):
            raise RejectedError
        return entries

    return session.once(kind.__name__, part.node, read)


def _read_stage(session: Session, name: str, own: Part, part: Part | None) -> Stage:
    """One stage, not yet wired, from its own keys laid over its part's."""
    site = Site(session.log, stage=name)
    type_name, kind = _written_type(site, own, part)
    entries = read_keys(session, kind, own.node, site, own.folder)
    if part:
        try:
            entries = kind.merged(_read_part(session, kind, part, site), entries)
        except RejectedError:
            kind.record().check(entries, site, whole=False)
            raise
    if not (kind.record().check(entries, site) and entries.complete):
        raise RejectedError
    type_name = type_name or ("amplifier" if _has_gain(entries) else "passive")
    values = {key: value for key, value in entries.values.items() if key not in ("name", "type", "from")}
    places = {key: place for key, place in entries.places.items() if key in values or key == "from"}
    feeds = entries.values.get("from", ())
    stage = stage_types()[type_name](name, type_name, Frozen(values), Frozen(places), own.node.place, feeds)
    session.log.add(stage.problems())
    return stage


def _has_gain(entries: Entries) -> bool:
    if "touchstone" in entries.values:
        return amplifies(entries.values["touchstone"])
    gain = entries.values.get("gain")
    return gain is not None and bool(np.max(gain.table.values if gain.table else gain.typ) > 0)


class StageReader:
    """Reads the stages of one file. `top` holds that file's top-level keys.

    `room` is how many stages the files that splice this one in can still take.
    """

    def __init__(self, session: Session, top: Entries, folder: Path, room: int = caps.STAGES) -> None:
        self._session, self._top, self._folder, self._room = session, top, folder, room
        self._site = Site(session.log)
        self._libraries: dict[Path, Mapping[str, Part]] = {}
        self._libraries_read = "libraries" in top.values or "libraries" not in top.places
        self._stages: list[Stage] = []
        self._aliases: dict[str, str] = {}
        self._unread: set[str] = set()
        self._names: dict[str, Place] = {}
        self._depth = 0

    def read(self) -> StageList:
        node: Node | None = self._top.values.get("stages")
        if node is None:
            raise RejectedError
        if not node.items:
            raise self._site.reject(
                node.place, "'stages' must list at least one, as in '- {name: LNA, gain: 18, nf: 1}'"
            )
        if len(node.items) > self._room:
            raise self._session.log.fatal(node.items[self._room].place, _TOO_MANY)
        self._room -= len(node.items)
        self._read_libraries()
        for number, item in enumerate(node.items, 1):
            name = None
            with self._session.log.collecting():
                name = self._name(item, number)
                self._entry(name, item)
                continue
            self._unread.add(name or "")
        stages = [
            replace(stage, feeds=tuple(self._aliases.get(feed, feed) for feed in stage.feeds))
            if not self._aliases.keys().isdisjoint(stage.feeds)
            else stage
            for stage in self._stages
        ]
        found = StageList(stages, self._aliases, self._unread, self._depth)
        for stage in stages:
            for feed in (feed for feed in stage.feeds if feed not in self._names and not found.may_have_lost(feed)):
                remedy = hint(feed, self._names)
                self._session.log.add([stage.problem("from", f"there is no stage {quoted(feed)}; {remedy}")])
                self._unread.add(stage.name)
        return found

    def _read_libraries(self) -> None:
        session = self._session
        for name in self._top.values.get("libraries", ()):
            path, place = files.beside(self._folder, name), self._top.places["libraries"]
            try:
                self._libraries[path] = session.once("library", path, partial(_read_listed, session, path, place))
            except RejectedError:
                self._libraries_read = False

    def _name(self, item: Node, number: int) -> str:
        if item.pairs is None:
            raise self._site.reject(item.place, "a stage must be a mapping, such as {name: LNA, gain: 18, nf: 0.9}")
        node = written(item, Stage.record(), "name")
        if node is None:
            self._site.error(item.place, f"stage {number} has no 'name'; add one")
            return f"stage {number}"
        name = keys.NAME.kind.read(node, self._site.inside("name"))
        if name in layout.CHAIN.keys:
            self._site.error(node.place, f"a stage cannot be named {quoted(name)}, which is a top-level key; rename it")
        self._claim(name, node.place)
        return str(name)

    def _claim(self, name: str, place: Place) -> None:
        if name in self._names:
            first = f" (first on line {self._names[name].line})" if place.line else ""
            self._site.error(place, f"the name {quoted(name)} is used twice{first}; give each stage its own")
            self._unread.add(name)
        self._names.setdefault(name, place)

    def _entry(self, name: str, item: Node) -> None:
        def read() -> Stage:
            return _read_stage(self._session, name, Part(item, self._folder), self._part(name, item))

        def source() -> object:
            return item.snapshot(), list(self._libraries)

        if any(fold(key.text) == "chain" for key, _ in item.pairs or ()):
            self._splice(name, item)
        else:
            self._append(self._session.recall("stage", (item.file, name), source, read))

    def _append(self, stage: Stage) -> None:
        if not stage.feeds and self._stages:
            stage = replace(stage, feeds=(self._stages[-1].name,))
        self._stages.append(stage)

    def _part(self, name: str, item: Node) -> Part | None:
        node = written(item, Stage.record(), "part")
        if node is None or node.is_empty or (self._libraries_read and not self._libraries):
            return None
        site = Site(self._session.log, stage=name)
        homes = [path for path, parts in self._libraries.items() if node.text in parts]
        if len(homes) > 1:
            raise site.reject(node.place, f"the part {quoted(node.text)} is in {listed(homes)}; keep it in one")
        if homes:
            return self._libraries[homes[0]][node.text]
        if not self._libraries_read:
            raise RejectedError
        known = (part for parts in self._libraries.values() for part in parts)
        remedy = hint(node.text, known) if any(self._libraries.values()) else "add it to one"
        raise site.reject(node.place, f"no library has the part {quoted(node.text)}; {remedy}")

    def _splice(self, name: str, item: Node) -> None:
        session, site = self._session, Site(self._session.log, stage=name)
        entries = layout.SPLICE.read(item, site)
        if "chain" not in entries.values:
            raise RejectedError
        path, place = files.beside(self._folder, entries.values["chain"]), entries.places["chain"]
        # The entry itself was counted as one stage.
        room = self._room + 1
        inner, left_behind = session.once("splice", path, partial(_read_spliced, session, path, place, room))
        session.check_depth(inner.depth + 1, place)
        self._depth = max(self._depth, inner.depth + 1)
        if len(inner.stages) > room:
            raise session.log.fatal(place, _TOO_MANY)
        self._room = room - len(inner.stages)
        if left_behind:
            message = f"only the stages of {path} are taken, not its {listed(map(quoted, left_behind))}"
            site.warn(place, "splice-leaves-settings", f"{message}; repeat here what should apply")
        if inner.unread:
            raise RejectedError
        if len(f"{name}/") + max(len(stage.name) for stage in inner.stages) > caps.SPLICED_NAME:
            message = f"the spliced stages' names pass the limit of {caps.SPLICED_NAME:,} characters; shorten them"
            raise session.log.fatal(place, message)
        for position, stage in enumerate(inner.stages):
            feeds = tuple(f"{name}/{feed}" for feed in stage.feeds)
            self._claim(f"{name}/{stage.name}", place)
            if position == 0 and not feeds:
                feeds = entries.values.get("from", ())
                stage = replace(stage, places=Frozen({**stage.places, "from": place})) if feeds else stage
            self._append(replace(stage, name=f"{name}/{stage.name}", feeds=feeds))
        self._aliases |= {f"{name}/{alias}": f"{name}/{last}" for alias, last in inner.aliases.items()}
        self._aliases[name] = self._stages[-1].name


def _read_listed(session: Session, path: Path, named_at: Place) -> dict[str, Part]:
    return read_library(session, session.document(path, named_at), path.parent)


def _read_spliced(session: Session, path: Path, named_at: Place, room: int) -> tuple[StageList, list[str]]:
    with session.inside(path, named_at):
        root = session.document(path, named_at)
        check_format(root, layout.CHAIN)
        taken = [(key, value) for key, value in root.pairs or () if not _is_left_behind(key)]
        top = layout.CHAIN.read(mapping(taken, root.place) if root.pairs else root, Site(session.log))
        left_behind = [key for key in ("ambient", "modes") if written(root, layout.CHAIN, key)]
        return StageReader(session, top, path.parent, room).read(), left_behind


def _is_left_behind(key: Node) -> bool:
    found = layout.CHAIN.find(key.text)
    return found is not None and found[0].name not in ("stages", "libraries")
