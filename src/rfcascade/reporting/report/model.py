"""A report, before it has a format. Every string in it is plain text."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, NamedTuple

from rfcascade.errors import Notice
from rfcascade.reporting.document import Block, Facts, Paragraph

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from rfcascade.analyses.budget import Result


class Picture(NamedTuple):
    """A figure, which is drawn only for a format that shows it, so that a workbook does not load matplotlib."""

    #: Unique in the report, and safe in a file's name.
    name: str
    caption: str
    draw: Callable[[], Figure]


Item = Block | Picture


class Section(NamedTuple):
    title: str
    items: Sequence[Item]


class Report(NamedTuple):
    title: str
    description: str
    #: None where there is no requirement to meet.
    passed: bool | None
    verdict: Paragraph
    headline: Facts
    #: What else belongs on the first page.
    summary: Sequence[Block]
    #: What exactly was reviewed: the files, their revision and hash, and the tool.
    record: Facts
    #: The same in a few words, for the foot of each page.
    stamp: str
    date: datetime | None
    sections: Sequence[Section]
    warnings: tuple[Notice, ...]
    #: The budget that a workbook's live cascade starts from.
    budget: Result

    def pictures(self) -> Iterator[Picture]:
        return (item for section in self.sections for item in section.items if isinstance(item, Picture))


class Rendered(NamedTuple):
    data: bytes
    #: The files that belong beside it, by name.
    beside: Mapping[str, bytes]
    #: What arose in rendering it, such as glyphs that no font has.
    warnings: tuple[Notice, ...]
