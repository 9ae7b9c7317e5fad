"""Files as they were at a git revision.

Only git's object store is read: neither the working tree nor the index is touched, and no filter or hook is run.
"""

from __future__ import annotations

import hashlib
import os
import re
import subprocess
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from rfcascade import caps
from rfcascade.chain.model import Chain, InputFile
from rfcascade.errors import NOWHERE, InputError, Place, quoted
from rfcascade.io import files
from rfcascade.io.chains.loader import load_with

_FOLDER, _LINK, _SUBMODULE = "040000", "120000", "160000"
_MOST_LINKS, _LONGEST_LINK = 40, 4096
_LFS_POINTER = re.compile(rb"version \S+git-lfs\S+\s+oid sha256:([0-9a-f]{64})\s")
#: Inside a hook these name the hook's own repository, whichever folder git is asked about.
_REDIRECTS = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_PREFIX")


class _Entry(NamedTuple):
    mode: str
    id: str
    size: int
    #: The work tree of the repository that holds the object, which differs inside a submodule.
    home: Path


class _AbsentError(Exception):
    """Why a revision has no file at a path."""


class Standing(NamedTuple):
    """How a chain's files stand to the commit that is checked out."""

    commit: str
    #: The paths that differ from it, or that it does not hold.
    uncommitted: tuple[str, ...]


def _git(folder: Path, *arguments: str) -> subprocess.CompletedProcess[bytes]:
    environment = {name: value for name, value in os.environ.items() if name not in _REDIRECTS} | {"LC_ALL": "C"}
    command = ["git", "-C", str(folder), *arguments]
    try:
        return subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL, env=environment, check=False)
    except OSError:
        raise InputError("git cannot be run here; install it, or compare two files instead") from None


def _complaint(done: subprocess.CompletedProcess[bytes]) -> str:
    return os.fsdecode(done.stderr).partition("\n")[0].removeprefix("fatal: ")


class Revision:
    """One commit of the repository that holds the file `path`."""

    def __init__(self, path: Path, name: str) -> None:
        place, self.name = Place(str(path)), name
        done = _git(Path(os.path.realpath(path)).parent, "rev-parse", "--show-toplevel")
        if done.returncode:
            cause = _complaint(done)
            cause = "this file is not in a git repository" if "not a git" in cause else f"git says: {cause}"
            raise place.error(f"{cause}; commit it to one, or compare two files instead")
        self._top = Path(os.path.realpath(os.fsdecode(done.stdout.removesuffix(b"\n"))))
        # In two steps, since a suffix would become part of a search such as ":/first review".
        found = self._object(name)
        commit = found and self._object(f"{found}^{{commit}}")
        if not commit:
            remedy = "name a commit, a branch or a tag, such as HEAD~1 or main (a shallow clone may lack it)"
            raise place.error(f"its git repository has no revision {quoted(name)}; {remedy}")
        self.commit = commit
        self._folders: dict[str, dict[str, _Entry]] = {}

    def _object(self, name: str) -> str | None:
        if name.startswith(("-", "^")) or not name.isprintable():
            return None
        done = _git(self._top, "rev-parse", "--verify", "--quiet", "--end-of-options", name)
        return None if done.returncode else done.stdout.decode().strip()

    def read(self, path: Path, limit: int, named_at: Place = NOWHERE) -> bytes:
        """A `files.Reader` of this revision."""
        try:
            data = self._stored(path, limit)
            if pointer := _LFS_POINTER.match(data):
                data = files.read_bytes(path, limit, named_at)
                if hashlib.sha256(data).hexdigest() != pointer[1].decode():
                    raise _AbsentError(
                        "git holds only an LFS pointer to it; check that revision out, and compare files"
                    )
        except _AbsentError as error:
            raise files.refusal(path, named_at, str(error)) from None
        return data

    def holds(self, file: InputFile) -> bool:
        """Whether the revision has this file with the content that was read, whatever git does to line endings."""
        try:
            data = self._stored(Path(file.path), caps.DATA_BYTES)
        except _AbsentError:
            return False
        if pointer := _LFS_POINTER.match(data):
            return pointer[1].decode() == file.sha256
        return any(hashlib.sha256(form).hexdigest() == file.sha256 for form in (data, data.replace(b"\n", b"\r\n")))

    def _stored(self, path: Path, limit: int) -> bytes:
        entry = self._find(path)
        if entry.mode in (_FOLDER, _SUBMODULE):
            raise _AbsentError("this is a directory; name a file")
        if entry.size > limit:
            raise _AbsentError(files.too_large(limit))
        return self._output(entry, "cat-file", "blob")

    def _find(self, path: Path) -> _Entry:
        """Follow a path as the system would have: inside the repository, its symbolic links are the revision's."""
        here, waiting, links = Path(), list(reversed((Path.cwd() / path).parts)), 0
        while waiting:
            part = waiting.pop()
            here = here.parent if part == ".." else here / part
            if (target := self._link(here)) is not None:
                if (links := links + 1) > _MOST_LINKS:
                    raise _AbsentError("its symbolic links form a loop; mend them")
                here = here.parent
                waiting.extend(reversed(Path(target).parts))
        if not here.is_relative_to(self._top):
            raise _AbsentError("this file lies outside the git repository; move it in, or compare two files instead")
        if (entry := self._entry(here)) is None:
            raise _AbsentError("that revision has no such file; name a revision that has it, or commit the file first")
        return entry

    def _link(self, path: Path) -> str | None:
        entry = self._entry(path) if path.is_relative_to(self._top) else None
        if entry is None:
            # A link that git does not track is the user's own way to a folder. A file has to be in the revision.
            tracked_file = path.is_relative_to(self._top) and not os.path.isdir(path)  # noqa: PTH112
            return str(path.readlink()) if os.path.islink(path) and not tracked_file else None  # noqa: PTH114
        is_link = entry.mode == _LINK and entry.size <= _LONGEST_LINK
        return os.fsdecode(self._output(entry, "cat-file", "blob")) if is_link else None

    def _entry(self, path: Path) -> _Entry | None:
        entry, here = _Entry(_FOLDER, self.commit, 0, self._top), self._top
        for part in path.relative_to(self._top).parts:
            if entry.mode not in (_FOLDER, _SUBMODULE):
                return None
            found = self._listing(entry._replace(home=here) if entry.mode == _SUBMODULE else entry).get(part)
            if found is None:
                return None
            entry, here = found, here / part
        return entry

    def _listing(self, folder: _Entry) -> dict[str, _Entry]:
        if folder.id not in self._folders:
            entries = {}
            for line in self._output(folder, "ls-tree", "-z", "--long", "--full-tree").split(b"\0")[:-1]:
                facts, _, name = os.fsdecode(line).partition("\t")
                mode, _, object_id, size = facts.split()
                entries[name] = _Entry(mode, object_id, int(size) if size.isdigit() else 0, folder.home)
            self._folders[folder.id] = entries
        return self._folders[folder.id]

    def _output(self, entry: _Entry, *command: str) -> bytes:
        done = _git(entry.home, *command, entry.id)
        if done.returncode:
            raise _AbsentError(f"git cannot read it ({_complaint(done)}); fetch that revision, with its submodules")
        return done.stdout


def own_file(chain: Chain) -> Path | None:
    """The file that a chain was loaded from; None if it came from text or data."""
    return Path(chain.files[0].path) if chain.files and chain.files[0].path == chain.place.file else None


def load_at(path: Path, revision: Revision) -> Chain:
    """The chain at a revision, with every file that it names read from there too."""
    try:
        return load_with(path, revision.read)
    except InputError as error:
        raise at_revision(error, revision.name) from None


def at_revision(error: InputError, name: str) -> InputError:
    """The error, with a word that its lines are those of a revision and not of the files on the disk."""
    return InputError(each._replace(message=f"at revision {quoted(name)}: {each.message}") for each in error.problems)


def standing(path: Path, read: Iterable[InputFile]) -> Standing | None:
    """How the files that were read stand to the repository that holds `path`; None outside one, or without git."""
    try:
        head = Revision(path, "HEAD")
    except InputError:
        return None
    return Standing(head.commit, tuple(file.path for file in read if not head.holds(file)))
