"""What exactly was reviewed. Files are named from the chain's own folder, so a report is the same on any machine."""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path, PurePath

from rfcascade import __version__
from rfcascade.errors import InputError, listed, quoted
from rfcascade.io import git
from rfcascade.reporting.document import Block, Facts, Heading, Paragraph, Table, words
from rfcascade.reporting.report.model import Item, Picture
from rfcascade.reporting.report.subject import Subject

_HASH_DIGITS = 16


class Record:
    """`values` is the listing of the chain's values, which stands in for a chain that has no file."""

    def __init__(self, subject: Subject, values: str) -> None:
        self._subject, self._own = subject, git.own_file(subject.chain)
        folder = self._own.parent if self._own else Path()
        self._names = {path: _relative(path, folder) for path in subject.files}
        changed = sorted((path for path, name in self._names.items() if path != name), key=len, reverse=True)
        self._paths = re.compile(rf"(?<![\w/.])(?:{'|'.join(map(re.escape, changed))})") if changed else None
        self._standing = git.standing(self._own, subject.first._chain.files) if self._own else None
        hashed = [*subject.files.values(), *([] if self._own and not subject.overrides else [values])]
        self._hash = hashlib.sha256("\n".join(hashed).encode("utf-8", "replace")).hexdigest()[:_HASH_DIGITS]
        self.date = _date()

    @property
    def stamp(self) -> str:
        standing = self._standing
        revision = f"revision {standing.commit[:7]}{' with changes' * bool(standing.uncommitted)}, " if standing else ""
        return f"{revision}inputs {self._hash[:8]}, rfcascade {__version__}"

    def facts(self) -> Facts:
        return Facts([(label, self.text(value)) for label, value in self._facts()])

    def _facts(self) -> Iterator[tuple[str, str]]:
        subject, standing = self._subject, self._standing
        yield "Chain", self._own.name if self._own else "not read from a file"
        if subject.mode is not None:
            yield "Mode", f"{subject.mode} only"
        if subject.at is not None or subject.first.other_outputs:
            yield "Output", f"after {subject.first.at}"
        if subject.overrides:
            yield "Overrides", "; ".join(f"{path} = {value}" for path, value in subject.overrides.items())
        yield "Git revision", standing.commit[:12] if standing else "none"
        if standing:
            names = listed(dict.fromkeys(self._names[path] for path in standing.uncommitted))
            yield "Working tree", f"uncommitted changes in {names}" if names else "clean"
        yield "Hash of the inputs", f"{self._hash} (SHA-256)"
        yield "Tool", f"rfcascade {__version__}"
        if self.date:
            yield "Date", f"{self.date:%Y-%m-%d %H:%M} UTC"

    def file_blocks(self) -> list[Block]:
        rows = [[self._names[path], sha256[:_HASH_DIGITS]] for path, sha256 in self._subject.files.items()]
        return [Heading("Files"), Table([words("File"), words("SHA-256 begins with")], rows)] if rows else []

    def text(self, text: str) -> str:
        """Text with each input's path replaced by its name."""
        return self._paths.sub(lambda match: self._names[match[0]], text) if self._paths else text

    def portable(self, item: Item) -> Item:
        """An item with each input's path replaced by its name."""
        match item:
            case Paragraph():
                return item._replace(text=self.text(item.text))
            case Table():
                rows = [[self.text(cell) if isinstance(cell, str) else cell for cell in row] for row in item.rows]
                return item._replace(rows=rows)
            case Heading() | Facts() | Picture():
                return item


def _relative(path: str, folder: Path) -> str:
    try:
        return PurePath(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # On another drive.
        return PurePath(path).name


def _date() -> datetime | None:
    """The moment that SOURCE_DATE_EPOCH names. The clock is never read, since the same inputs give the same report."""
    if not (epoch := os.environ.get("SOURCE_DATE_EPOCH", "").strip()):
        return None
    try:
        return datetime.fromtimestamp(int(epoch), UTC)
    except (ValueError, OverflowError, OSError):
        remedy = "set it to whole seconds since 1970, or unset it"
        raise InputError(f"SOURCE_DATE_EPOCH is {quoted(epoch)}, which is not a time; {remedy}") from None
