"""A chain as an xlsx workbook whose cascade recalculates without this program."""

from __future__ import annotations

import io
from collections.abc import Iterable, Sequence
from datetime import datetime

import xlsxwriter

from rfcascade.chain.model import Chain
from rfcascade.engine.evaluation import Evaluation
from rfcascade.reporting.document import Block, printable
from rfcascade.reporting.workbook import cascade_sheet, fixed_sheets
from rfcascade.reporting.workbook.cells import Book

#: The format needs a date. A constant one lets the same inputs give the same bytes.
_CREATED = datetime(2000, 1, 1)


def render(chain: Chain, *, at: str | None = None, sections: Iterable[tuple[str, Sequence[Block]]] = ()) -> bytes:
    """The live cascade of a resolved chain up to `at`, then a sheet of fixed values for each titled section."""
    evaluation = Evaluation(chain, at)
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": printable(chain.name)[:250], "created": _CREATED})
        book = Book(workbook)
        cascade_sheet.write(book, evaluation)
        for title, blocks in sections:
            fixed_sheets.write(book, title, blocks)
    return out.getvalue()
