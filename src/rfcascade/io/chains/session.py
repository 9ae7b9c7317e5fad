"""The files that one chain is read from. Each is read once, and none may include itself."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

from rfcascade import caps
from rfcascade.chain.model import InputFile
from rfcascade.errors import Place, quoted
from rfcascade.fields.node import Node
from rfcascade.fields.record import Record
from rfcascade.fields.site import FatalError, Log, RejectedError
from rfcascade.io import files
from rfcascade.io.chains import yaml_nodes
from rfcascade.io.chains.layout import FORMAT

if TYPE_CHECKING:
    from rfcascade.physics.network import Network

T = TypeVar("T")


@dataclass(frozen=True)
class Memory:
    """What a chain that is loaded again and again, with small changes to its own text, need not read twice."""

    #: The reader must give the same bytes for these each time.
    networks: dict[Path, tuple[Network, InputFile]] = field(default_factory=dict)
    #: By kind and name: what each was last made from, and what came of it.
    made: dict[tuple[str, Hashable], tuple[object, Any]] = field(default_factory=dict)


class Session:
    def __init__(self, reader: files.Reader = files.read_bytes, memory: Memory | None = None) -> None:
        self.log = Log()
        self._memory = memory
        self._networks = memory.networks if memory else {}
        self._reader = reader
        self._read: dict[str, InputFile] = {}
        self._done: dict[tuple[str, Hashable], Any] = {}
        #: How often another file, or a part in one, was asked for.
        self._borrowings = 0
        #: The limit holds for all the files together, since they are in memory together.
        self._nodes = 0
        self._open: list[str] = []

    @property
    def files(self) -> tuple[InputFile, ...]:
        return tuple(self._read.values())

    def once(self, kind: str, source: Hashable, make: Callable[[], T]) -> T:
        """What `make` gives for this file or node. Its mistakes are logged the first time only."""
        self._borrowings += 1
        if (kind, source) not in self._done:
            made = None
            with self.log.collecting():
                made = make()
            self._done[kind, source] = made
        result: T | None = self._done[kind, source]
        if result is None:
            raise RejectedError
        return result

    def recall(self, kind: str, name: Hashable, source: Callable[[], object], make: Callable[[], T]) -> T:
        """What `make` gives, or gave an earlier session from an equal `source()`, which must cover all that it reads.

        Whatever logs a mistake or a warning, or draws on another file, is made afresh each time.
        """
        if self._memory is None:
            return make()
        now, kept = source(), self._memory.made.get((kind, name))
        if kept and kept[0] == now:
            return cast(T, kept[1])
        before = self._effects()
        made = make()
        if before == self._effects():
            self._memory.made[kind, name] = now, made
        return made

    def _effects(self) -> tuple[int, ...]:
        return len(self.log.problems), len(self.log.warnings), self._borrowings

    @contextmanager
    def inside(self, path: Path, named_at: Place) -> Iterator[None]:
        """Mark a chain file as being read, while the files that it names are."""
        real = os.path.realpath(path)
        if real in self._open:
            raise self.log.fatal(named_at, f"{path} includes itself, directly or through others; remove this loop")
        self.check_depth(1, named_at)
        self._open.append(real)
        try:
            yield
        finally:
            self._open.pop()

    def check_depth(self, more: int, named_at: Place) -> None:
        if len(self._open) + more > caps.SPLICING + 1:
            raise self.log.fatal(named_at, f"chains are spliced deeper than the limit of {caps.SPLICING} levels")

    def document(self, path: Path, named_at: Place) -> Node:
        return self.parse(self._bytes(path, caps.CHAIN_BYTES, named_at), str(path))

    def parse(self, data: bytes, name: str) -> Node:
        def parse() -> tuple[Node, int]:
            return yaml_nodes.parse(files.decode(data, name), name, self.log, self._nodes)

        root, self._nodes = self.recall("document", name, lambda: (data, self._nodes), parse)
        return root

    def network(self, path: Path, named_at: Place) -> Network:
        from rfcascade.io.touchstone import parse_touchstone

        def read() -> Network:
            if path not in self._networks:
                parsed = parse_touchstone(self._bytes(path, caps.DATA_BYTES, named_at), str(path))
                self._networks[path] = parsed, self._read[str(path)]
            network, self._read[str(path)] = self._networks[path]
            return network

        return self.once("s2p", path, read)

    def _bytes(self, path: Path, limit: int, named_at: Place) -> bytes:
        data = self._reader(path, limit, named_at)
        self._read[str(path)] = InputFile(str(path), hashlib.sha256(data).hexdigest())
        return data


def written(node: Node, record: Record, name: str) -> Node | None:
    """The node under one key of a mapping, in whatever spelling."""
    found = (value for key, value in node.pairs or () if (match := record.find(key.text)) and match[0].name == name)
    return next(found, None)


def check_format(root: Node, record: Record) -> None:
    """Refuse a newer format before anything else, since its other keys may mean what this release cannot know."""
    node = written(root, record, "format")
    if node is None or node.is_empty:
        return
    try:
        version = float(node.text)
    except ValueError:
        version = 0
    if version > FORMAT:
        message = f"format {quoted(node.text)} was written by a newer release; upgrade rfcascade to read it"
        raise FatalError([node.place.problem(message)])
    if version != FORMAT:
        raise FatalError([node.place.problem(f"there is no format {quoted(node.text)}; write 'format: {FORMAT}'")])
