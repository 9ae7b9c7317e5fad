"""A chain's files as they were at one moment, so that changed text can be loaded without touching the disk."""

from __future__ import annotations

import codecs
import re
from collections import Counter
from collections.abc import Mapping
from difflib import SequenceMatcher
from functools import cached_property
from pathlib import Path

from rfcascade.chain.model import Chain
from rfcascade.errors import InputError, Place, quoted
from rfcascade.io import files
from rfcascade.io.chains import loader
from rfcascade.io.chains.session import Memory

_ENDING = re.compile(r"\r\n|\r|\n")
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")


class Sources:
    """`contents` holds the bytes of the chain file at `path` and of the files that it names. No other is ever read."""

    def __init__(self, path: Path, contents: Mapping[Path, bytes], memory: Memory) -> None:
        self.path, self.contents, self._memory = path, contents, memory

    def text_of(self, path: Path) -> str:
        return files.decode(self.contents[path], str(path))

    @cached_property
    def text(self) -> str:
        return self.text_of(self.path)

    def load(self, text: str) -> Chain:
        """The chain that the file would hold with `text` in it."""
        contents = {**self.contents, self.path: self.encoded(text)}

        def read(path: Path, limit: int, named_at: Place) -> bytes:
            if path not in contents:
                raise files.refusal(path, named_at, "the chain on disk does not name this file; name it there first")
            return contents[path]

        return loader.load_with(self.path, read, self._memory)

    def encoded(self, text: str) -> bytes:
        """`text` as the file's bytes: in its encoding, behind its byte-order mark, and with its line endings."""
        old = self.contents[self.path]
        codec = files.encoding_of(old)
        mark = codecs.BOM_UTF8 if codec == "cp1252" and old.startswith(codecs.BOM_UTF8) else b""
        errors = "surrogateescape" if codec == "cp1252" else "strict"
        raw = old.removeprefix(mark).decode(codec, errors)
        body = raw.lstrip("\ufeff").rstrip("\x1a")
        head, tail = raw[: len(raw) - len(raw.lstrip("\ufeff"))], raw[len(raw.rstrip("\x1a")) :]
        try:
            return mark + f"{head}{self._with_endings(text, body)}{tail}".encode(codec, errors)
        except UnicodeEncodeError as error:
            character = quoted(error.object[error.start])
            remedy = "choose another name, or save the file as UTF-8 first"
            raise InputError(f"the file's encoding, {codec}, cannot hold {character}; {remedy}") from None

    def _with_endings(self, text: str, old: str) -> str:
        ending = max(endings := Counter(_ENDING.findall(old)), key=endings.__getitem__, default="\n")
        if self.text.replace("\n", ending) == old:
            return text.replace("\n", ending)
        # The endings are mixed, or a byte has no meaning in this encoding: the lines that stay are kept as they are.
        kept, new = _LINE.findall(old), _LINE.findall(text)
        lines = []
        for tag, a, b, c, d in SequenceMatcher(None, _LINE.findall(self.text), new, autojunk=False).get_opcodes():
            own = _ENDING.search(kept[a]) if tag == "replace" else None
            lines += (
                kept[a:b] if tag == "equal" else [each.replace("\n", own[0] if own else ending) for each in new[c:d]]
            )
        return "".join(lines)
