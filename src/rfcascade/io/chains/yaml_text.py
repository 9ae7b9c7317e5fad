"""Text as YAML that loads back as it was typed, in a block or between braces."""

from __future__ import annotations

import re

#: Only ASCII, so that any other character stands in quotes, where a backslash escape may take its place.
_PLAIN = re.compile(r"[a-zA-Z][\w ()/.+-]*(?<! )", re.ASCII)
#: Words that other YAML readers would not take for text.
_TYPED = frozenset(("y", "n", "yes", "no", "on", "off", "true", "false", "null"))


def scalar(text: str) -> str:
    """Text as one YAML scalar on one line, in quotes only where it needs them."""
    if _PLAIN.fullmatch(text) and text.lower() not in _TYPED:
        return text
    return '"{}"'.format(_escaped(text.replace("\\", "\\\\").replace('"', '\\"')))


def comment(text: str) -> str:
    """Text as a comment that nothing in it can end."""
    return f"# {_escaped(' '.join(text.split()))}".rstrip()


def number(value: float) -> str:
    """A finite number without the noise of binary arithmetic."""
    return f"{value:z.12g}"


def _escaped(text: str) -> str:
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)
