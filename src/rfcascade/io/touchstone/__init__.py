"""Touchstone files of two-ports, versions 1 and 2.

`scan` sorts the text into a `header` and lines of numbers, `rows` joins those into rows, and `values` reads them.
"""

from __future__ import annotations

import re

from rfcascade.errors import Place
from rfcascade.io.files import decode
from rfcascade.io.touchstone.header import not_a_two_port
from rfcascade.io.touchstone.rows import split_rows
from rfcascade.io.touchstone.scan import scan
from rfcascade.io.touchstone.values import build_network
from rfcascade.physics.network import Network

__all__ = ["parse_touchstone"]


def parse_touchstone(data: bytes, name: str) -> Network:
    """The two-port that a file's bytes describe, in 50 ohms. `name` is the file's name, as messages show it."""
    extension = re.search(r"\.[syzhg]([0-9]{1,4})p$", name, re.IGNORECASE)
    if extension and int(extension[1]) != 2:
        raise Place(name).error(not_a_two_port(f"its extension marks a {int(extension[1])}-port"))
    header, lines = scan(decode(data, name), name)
    return build_network(header, *split_rows(header, lines))
