"""A chain file that the page shows: following it on disk, and writing it back."""

from __future__ import annotations

import hashlib
import os
import threading
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from rfcascade.analyses.budget import analyze
from rfcascade.chain.model import Chain
from rfcascade.errors import InputError, Place, Problem
from rfcascade.io import files
from rfcascade.io.chains import loader
from rfcascade.io.chains.editing.draft import Draft
from rfcascade.io.chains.editing.history import History
from rfcascade.io.chains.editing.sources import Sources
from rfcascade.io.chains.session import Memory


class StaleError(InputError):
    """The file on disk is not the one that the changes were shown against."""


class Version(NamedTuple):
    """What the disk held when it was last read."""

    #: Changes with any byte of any file that was read.
    revision: str
    #: Over the last chain that was sound.
    history: History
    #: What is wrong with the files now, if anything.
    problems: tuple[Problem, ...] = ()


class Document:
    """`piped` holds the bytes of a chain that came from standard input, and so has no file."""

    def __init__(self, path: Path, *, writable: bool, piped: bytes | None = None) -> None:
        self.path, self.writable, self._piped = path, writable, piped
        self._lock = threading.RLock()
        self._stamps: dict[Path, object] = {}
        contents: dict[Path, bytes] = {}
        history = self._read(contents)
        self._version = Version(_revision(contents), history)

    def current(self) -> Version:
        with self._lock:
            if any(_stamp(path) != stamp for path, stamp in self._stamps.items()):
                self._reload()
            return self._version

    def save(self, draft: Draft, revision: str) -> Version:
        """Write a draft that was shown against `revision`."""
        place = Place(str(self.path))
        if not self.writable:
            raise place.error("this chain is not saved in place; download it instead")
        with self._lock:
            # By content, since a quick change may leave both the size and the time as they were.
            self._reload()
            on_disk = self._version
            if on_disk.revision != revision or on_disk.problems or _revision(draft.sources.contents) != revision:
                raise StaleError([place.problem("the file changed on disk, so nothing was written")])
            # The mode is asked too, since root may write anything, even a file that was locked on purpose.
            if not (os.access(self.path, os.W_OK) and self.path.stat().st_mode & 0o222):
                raise place.error("the file is read-only; make it writable, or download the chain")
            if draft.text != draft.sources.text:
                _require_a_budget(draft.written)
                files.write(self.path, draft.sources.encoded(draft.text))
                self._reload()
            return self._version

    def _reload(self) -> None:
        contents: dict[Path, bytes] = {}
        try:
            history = self._read(contents)
        except InputError as error:
            self._version = Version(_revision(contents), self._version.history, tuple(error.problems))
        else:
            self._version = Version(_revision(contents), history)

    def _read(self, contents: dict[Path, bytes]) -> History:
        """Load the chain from disk, noting in `contents` each file that it names."""

        def read(path: Path, limit: int, named_at: Place) -> bytes:
            if path == self.path and self._piped is not None:
                return contents.setdefault(path, self._piped)
            # Stamped first: a change during the reading then shows at the next look.
            self._stamps.setdefault(path, _stamp(path))
            return contents.setdefault(path, files.read_bytes(path, limit, named_at))

        self._stamps = {}
        memory = Memory()
        chain = loader.load_with(self.path, read, memory)
        _require_a_budget(chain)
        sources = Sources(self.path, contents, memory)
        return History(Draft(sources, sources.text, chain))


def failures(chain: Chain) -> Iterator[tuple[str, InputError]]:
    """The modes with a mistake that shows only in the analysis, such as a frequency outside a table."""
    for mode in chain.mode_names:
        try:
            dict(analyze(chain, mode=mode).system)
        except InputError as error:
            yield mode, error


def _require_a_budget(chain: Chain) -> None:
    if len(failed := dict(failures(chain))) == len(chain.mode_names):
        raise failed[chain.mode]


def _stamp(path: Path) -> object:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _revision(contents: Mapping[Path, bytes]) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(data).digest() for data in contents.values())).hexdigest()[:20]
