"""Signs that a table's lines, as they stand, are not one chain from its input to its output."""

from __future__ import annotations

import math
import re
from itertools import pairwise

from rfcascade.errors import listed, quoted
from rfcascade.io.lineups import cells
from rfcascade.io.lineups.grid import is_word
from rfcascade.io.lineups.lines import Lines
from rfcascade.io.lineups.model import Block, Findings

_COUNTS = re.compile(r"stage|(?:stage )?(?:#|n[or]?\.?|number|order|pos(?:ition)?\.?|index|idx|seq(?:uence)?)", re.I)
_DIVIDES = re.compile(r"chain|path|branch|channel|mode|config(?:uration)?|variant|option", re.I)


def check(block: Block, used: Lines, findings: Findings) -> None:
    stages = used.stages
    if len(stages) > 1 and _is_sweep(block, used):
        message = "this seems to be one part at several frequencies, but each is read as a stage; import a line-up"
        findings.warn(block.place(block.columns[0]), "row-doubtful", message)
    for column in (each for each in block.columns if not each.chosen):
        texts = [line.text(column.position) for line in stages]
        if _COUNTS.fullmatch(column.text):
            numbers = [number for text in texts if not math.isnan(number := cells.number(block.grid.sheet, text))]
            if any(later <= earlier for earlier, later in pairwise(numbers)):
                message = f"{block.label(column)} does not count up, but all stages are cascaded as they stand"
                findings.warn(block.place(column), "row-doubtful", f"{message}; sort them, or add --skip")
        elif _DIVIDES.fullmatch(column.text) and 1 < len(groups := dict.fromkeys(filter(None, texts))) < len(texts):
            message = f"{block.label(column)} names {listed(map(quoted, groups))}, but all stages are read as one chain"
            findings.warn(block.place(column), "row-doubtful", f"{message}; give each its own table, or add --skip")


def _is_sweep(block: Block, used: Lines) -> bool:
    """Whether nothing but a frequency names the stages."""
    names = [used.name(line) for line in used.stages]
    by_title = any(each.title.key == "frequency" for each in used.names[:1] or block.columns[:1])
    return not any(map(is_word, names)) and (by_title or all(name.lower().endswith("hz") for name in names))
