"""The one way in for a file's bytes and text, and the one way out."""

from __future__ import annotations

import codecs
import contextlib
import os
import stat
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from rfcascade.errors import NOWHERE, InputError, Place

PathLike = str | os.PathLike[str]
#: What a file is to hold: whole, or as pieces of text.
Content = bytes | str | Iterable[str]
#: Gives a file's bytes, from its path, its size limit and the place that names it. `diff` reads from git with one.
Reader = Callable[[Path, int, Place], bytes]


def beside(folder: Path, named: str) -> Path:
    """The path that a file in `folder` means by `named`, with either kind of slash."""
    path = folder / named.replace("\\", "/")
    # Collapsing `..` keeps messages short, but would change the meaning behind a symbolic link.
    short = Path(os.path.normpath(path))
    with contextlib.suppress(OSError, ValueError):
        if os.path.realpath(short) == os.path.realpath(path):
            return short
    return path


def refusal(path: PathLike, named_at: Place, reason: str) -> InputError:
    """An error about a whole file, placed where that file is named."""
    return named_at.error(f"{path}: {reason}") if named_at.file else Place(str(path)).error(reason)


def too_large(limit: int) -> str:
    return f"the file is larger than the limit of {limit // 10**6} MB"


def read_bytes(path: Path, limit: int, named_at: Place = NOWHERE) -> bytes:
    """A regular file's bytes. Devices and pipes are refused unopened, since reading one may never end."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise refusal(path, named_at, "this is a directory; name a file")
        if not stat.S_ISREG(status.st_mode):
            raise refusal(path, named_at, "this is a device or a pipe; name a regular file")
        if status.st_size > limit:
            raise refusal(path, named_at, too_large(limit))
        with path.open("rb") as file:
            data = file.read(status.st_size + 1)
    except FileNotFoundError:
        raise refusal(path, named_at, "no such file; check the name and its folder") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise refusal(path, named_at, f"cannot be read: {_cause(error)}") from None
    if len(data) > status.st_size:
        raise refusal(path, named_at, "the file grew while it was read; try again")
    return data


def read_stdin(limit: int) -> bytes:
    data = sys.stdin.buffer.read(limit + 1) if sys.stdin else b""
    if len(data) > limit:
        raise refusal("<stdin>", NOWHERE, too_large(limit))
    return data


def encoding_of(data: bytes) -> str:
    """The codec of a text file: UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32-le" if data[0] else "utf-32-be"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16-le" if data[0] == 0xFF else "utf-16-be"
    head = data[:400]
    if head.count(0) * 4 > len(head):
        return "utf-16-le" if head[1::2].count(0) >= head[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def decode(data: bytes, name: str) -> str:
    """A text file's content, with no byte-order mark and with every line ending as a line feed."""
    codec = encoding_of(data)
    if codec == "cp1252":
        data = data.removeprefix(codecs.BOM_UTF8)
    try:
        text = data.decode(codec, "replace" if codec == "cp1252" else "strict")
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise Place(name).error("this is not a text file; save it as UTF-8, UTF-16 or Windows-1252 text")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def refuse_inputs(path: PathLike, inputs: Iterable[PathLike]) -> None:
    """Stop before `path` is written if it is one of the files that were read, under any name."""
    for source in inputs:
        with contextlib.suppress(OSError):
            if Path(path).samefile(source):
                raise Place(str(path)).error("this is one of the command's inputs; choose another name for the output")


def write(path: PathLike, data: bytes | str, *, inputs: Iterable[PathLike] = (), replace: bool = True) -> None:
    """Write a file whole or not at all, and never over one of `inputs`."""
    write_all({path: data}, inputs=inputs, replace=replace)


def write_all(
    files: Mapping[PathLike, Content],
    *,
    inputs: Iterable[PathLike] = (),
    replace: bool = True,
    make_folders: bool = False,
) -> None:
    """Write several files. None is put in place until all of them are on the disk."""
    inputs = list(inputs)
    staged: list[tuple[Path, Path]] = []
    path: PathLike = ""
    try:
        for path, data in files.items():
            refuse_inputs(path, inputs)
            target = Path(os.path.realpath(path))
            if not replace and os.path.lexists(path):
                raise Place(str(path)).error("this file exists already; choose another name, or delete it first")
            if target.exists() and not target.is_file():
                raise Place(str(path)).error("this is a directory, a device or a pipe; name a regular file")
            if make_folders:
                target.parent.mkdir(parents=True, exist_ok=True)
            if not target.parent.is_dir():
                raise Place(str(path)).error("its folder does not exist; create it first")
            draft = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.part")
            staged.append((draft, target))
            with draft.open("xb") as file:
                for piece in [data] if isinstance(data, bytes | str) else data:
                    file.write(piece.encode("utf-8", "backslashreplace") if isinstance(piece, str) else piece)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
        for draft, target in staged:
            draft.replace(target)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise Place(str(path)).error(f"cannot be written: {_cause(error)}") from None
    finally:
        for draft, _ in staged:
            with contextlib.suppress(OSError):
                draft.unlink()


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
