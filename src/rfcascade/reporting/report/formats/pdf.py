"""The report as a PDF. typst gets the content as data, so that no text of the user's is ever read as markup."""

from __future__ import annotations

import json
from importlib.resources import files
from pathlib import Path
from typing import Any

import matplotlib
import typst
from matplotlib.text import Text

from rfcascade.reporting.document import Facts, Heading, Paragraph, Table, printable
from rfcascade.reporting.figures import canvas
from rfcascade.reporting.figures.lettering import shorten
from rfcascade.reporting.report.formats import fitting
from rfcascade.reporting.report.formats.drawing import draw_all
from rfcascade.reporting.report.model import Item, Picture, Rendered, Report

#: A4 less the template's margins, and the type size of its tables.
_WIDTH_PT, _TABLE_PT = 493.0, 7.8
#: The widest word that a line of prose, a title and the word above some columns keep in one piece.
_PROSE_EM, _TITLE_EM, _GROUP_EM = 24.0, 20.0, 7.0
_RUNNING_TITLE = 70


def render(report: Report, stem: str) -> Rendered:
    drawings, _ = draw_all(report)
    content = json.dumps(_content(report), ensure_ascii=False)
    # The figures show only text that the tables have too, so this one look covers them.
    sample = Text(text="".join(sorted(set(content) - {"\u200b"})), fontfamily=canvas.FONT)
    notices = canvas.use_fallback_fonts(sample)
    fonts = list(sample.get_fontfamily())
    template: Any = (files(__package__) / "templates" / "report.typ").read_bytes()
    data = typst.compile(
        template,
        # matplotlib brings the house font, so the system's are searched only for glyphs that it lacks.
        font_paths=[str(Path(matplotlib.get_data_path(), "fonts", "ttf"))],
        ignore_system_fonts=fonts == [canvas.FONT],
        sys_inputs={"report": content, "drawings": json.dumps(drawings), "fonts": json.dumps(fonts)},
    )
    assert isinstance(data, bytes)
    return Rendered(data, {}, notices)


def _content(report: Report) -> dict[str, Any]:
    return {
        "name": printable(report.title),
        "title": fitting.breakable(report.title, _TITLE_EM),
        "running": shorten(report.title, _RUNNING_TITLE),
        "description": fitting.breakable(report.description, _PROSE_EM),
        "verdict": _item(report.verdict),
        "headline": _item(report.headline),
        "summary": [*map(_item, report.summary)],
        "record": _item(report.record),
        "stamp": report.stamp,
        "date": report.date and report.date.timetuple()[:6],
        "sections": [
            {"title": fitting.breakable(title, _TITLE_EM), "items": [*map(_item, items)]}
            for title, items in report.sections
        ],
    }


def _item(item: Item) -> dict[str, Any]:
    match item:
        case Heading():
            return {"kind": "heading", "text": fitting.breakable(item.text, _PROSE_EM)}
        case Paragraph():
            return {"kind": "paragraph", "text": fitting.breakable(item.text, _PROSE_EM), "tone": item.tone}
        case Facts():
            return {"kind": "facts", "pairs": [[fitting.breakable(t, _PROSE_EM) for t in pair] for pair in item.pairs]}
        case Picture():
            return {"kind": "picture", "name": item.name, "caption": item.caption}
        case Table():
            return _table(item)


def _table(table: Table) -> dict[str, Any]:
    size_pt, widths_pt, indents = fitted = fitting.fit(table, _WIDTH_PT, _TABLE_PT)
    rows = [{"cells": [*map(fitting.breakable, cells)], "tone": tone} for cells, tone in table.toned_rows()]
    return {
        "kind": "table",
        "size": size_pt,
        "groups": [(fitting.breakable(word, _GROUP_EM), span) for word, span in fitting.groups(table)],
        "columns": [
            {
                "title": fitting.breakable(title),
                "unit": unit,
                "number": digits is not None,
                "width": width,
                "indent": indent,
            }
            for (title, unit, digits, *_), width, indent in zip(table.columns, widths_pt, indents, strict=True)
        ],
        "rows": rows,
        "runs": [(run.rows, run.may_part) for run in fitting.runs(table, fitted)],
    }
