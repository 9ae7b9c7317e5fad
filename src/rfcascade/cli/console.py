"""Standard output and standard error, on any console."""

from __future__ import annotations

import codecs
import contextlib
import io
import os
import sys

import click

from rfcascade.errors import InputError
from rfcascade.reporting.document import printable

_IN_ASCII = {"°": "", "±": "+/-", "−": "-", "–": "-", "—": "-", "×": "x", "…": "...", "≥": ">=", "≤": "<=", "→": "->"}
_IN_ASCII |= {"µ": "u", "Γ": "Gamma", "σ": "sigma", "∞": "inf", "≈": "~", "·": "*"}


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    chars = error.object[error.start : error.end]
    return "".join(_IN_ASCII.get(char, ascii(char)[1:-1]) for char in chars), error.end


def tolerate_any_encoding() -> None:
    """Spell out what the console's encoding lacks instead of failing on it."""
    codecs.register_error("rfcascade", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="rfcascade")


def is_terminal() -> bool:
    return sys.stdout is not None and sys.stdout.isatty()


def wants_colour() -> bool:
    return is_terminal() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def width() -> int:
    """The terminal's width. A pipe gets 80 columns unless COLUMNS says otherwise, so that its text is repeatable."""
    columns = os.environ.get("COLUMNS", "")
    if columns.isdecimal():
        return max(int(columns), 40)
    with contextlib.suppress(OSError, ValueError):
        if is_terminal():
            return max(os.get_terminal_size(sys.stdout.fileno()).columns or 80, 40)
    return 80


def show(text: str) -> None:
    """Write a result to standard output."""
    try:
        if wants_colour():
            click.echo(text, nl=False)  # which makes colours work on Windows
        elif sys.stdout is not None:
            sys.stdout.write(text)
            sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise InputError(f"standard output cannot be written: {error.strerror}") from None


def show_yaml(text: str) -> None:
    """Write what `yaml_text` made. Unless the console is UTF-8 it goes as ASCII, whose escapes load back the same."""
    is_utf8 = codecs.lookup(getattr(sys.stdout, "encoding", None) or "ascii").name == "utf-8"
    show(text if is_utf8 else text.encode("ascii", "backslashreplace").decode("ascii"))


def note(line: str) -> None:
    """Write one line of warning, error or progress to standard error."""
    if sys.stderr is not None:
        with contextlib.suppress(OSError):
            print(printable(line), file=sys.stderr, flush=True)
