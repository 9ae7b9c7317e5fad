"""Which of a file's tables is the line-up."""

from __future__ import annotations

import shlex
from collections.abc import Sequence
from typing import NamedTuple

from rfcascade import caps
from rfcascade.errors import Place, hint, listed, quoted
from rfcascade.io.lineups import blocks, lines, native, titles
from rfcascade.io.lineups.grid import Grid
from rfcascade.io.lineups.model import Block, Choices, Findings
from rfcascade.io.tables import Sheet

TOO_MANY = f"the table has more than the limit of {caps.STAGES:,} stages; import a part of it"
#: The most stages, with room for titles, settings and totals.
_MOST_ROWS = caps.STAGES + 500
_MOST_CELLS = 1_000_000
_MOST_BLOCKS = 200


class Candidate(NamedTuple):
    block: Block
    stages: int
    #: 0 with gains alone, 1 with intercepts too, and 2 with noise.
    rank: int
    #: How many of its figures have titles that leave no doubt.
    certain: int


def candidates(sheet: Sheet, choices: Choices) -> list[Candidate]:
    """The line-ups on a sheet, in their order there. Stages run the way that makes the best one."""
    ways = []
    for transposed in (False, True):
        found = zip(range(_MOST_BLOCKS), blocks.find(Grid(sheet, transposed=transposed), choices.columns), strict=False)
        ways.append([each for _, block in found if (each := _judged(block)).stages])
    if native.is_our_sheet(sheet):
        return [each for each in ways[0] if each.block.columns[0].text == "Stage"]
    best = max(ways, key=lambda way: max((each.certain * each.stages + each.rank / 4 for each in way), default=-1))
    return [each for each in best if each.stages > 1] or best


def _judged(block: Block) -> Candidate:
    stages = lines.sort(block, Findings(), literal=native.is_ours(block)).stages
    figures = [each for each in lines.own_figures(block) if any(each.position in line.cells for line in stages)]
    keys = {each.title.key for each in figures}
    rank = 2 if keys & set(titles.NOISES) else 1 if keys & set(titles.POINTS) else 0
    return Candidate(block, len(stages), rank, len({each.title.key for each in figures if each.title.certain}))


def choose(sheets: Sequence[Sheet], choices: Choices, findings: Findings, *, prose: bool) -> Block:
    """In `prose`, a Markdown text, most tables are about something else."""
    file = Place(sheets[0].file)
    asked = _asked(sheets, choices.sheet)
    small = _within_limits(asked)
    found = [each for sheet in small if (each := candidates(sheet, choices))]
    if not found:
        where = f"the sheet {quoted(asked[0].name)}" if choices.sheet else "the file"
        remedy = "give each stage one number under 'Gain' or 'Loss', or name that column with --column gain=TITLE"
        raise file.error(TOO_MANY if len(small) < len(asked) else f"{where} holds no line-up that is known; {remedy}")

    def standing(on_sheet: Sequence[Candidate]) -> tuple[bool, bool, int]:
        rank = max(each.rank for each in on_sheet)
        return not on_sheet[0].block.grid.sheet.hidden, on_sheet[0].stages > 1, rank if prose else min(rank, 1)

    top = max(map(standing, found))
    best = [each for each in found if standing(each) == top]
    if len(best) > 1:
        options = (f"--sheet {_argument(each[0].block.grid.sheet.name)}" for each in best)
        raise file.error(f"{len(best)} {'tables' if prose else 'sheets'} hold a line-up; add {listed(options, 'or')}")
    if others := [quoted(each[0].block.grid.sheet.name) for each in found if each is not best[0]]:
        message = f"{quoted(best[0][0].block.grid.sheet.name)} is read, but there are gains in {listed(others)} too"
        findings.warn(file, "other-tables", f"{message}; choose with --sheet")
    return _on_sheet(best[0], choices.block, findings)


def _argument(name: str) -> str:
    """A name as one word of a command. Double quotes suit every shell, unless it could expand what is in them."""
    name = " ".join(name.split())
    return f'"{name}"' if set(name).isdisjoint('"$`\\!') else shlex.quote(name)


def _asked(sheets: Sequence[Sheet], name: str | None) -> Sequence[Sheet]:
    if name is None:
        return [sheet for sheet in sheets if native.is_our_sheet(sheet)][:1] or sheets
    exact = [sheet for sheet in sheets if sheet.name == name]
    if found := exact or [sheet for sheet in sheets if sheet.name.casefold().split() == name.casefold().split()]:
        return found[:1]
    remedy = hint(name, (sheet.name for sheet in sheets)) if sheets[0].name else "this file has none, so drop --sheet"
    raise Place(sheets[0].file).error(f"there is no sheet {quoted(name)}; {remedy}")


def _within_limits(sheets: Sequence[Sheet]) -> list[Sheet]:
    """The sheets that are small enough to search; a workbook may hold measurements beside its line-up."""
    small, room = [], _MOST_CELLS
    for sheet in (sheet for sheet in sheets if len(sheet.rows) <= _MOST_ROWS):
        size = 0
        for row in sheet.rows:
            if (size := size + len(row.cells)) > room:
                break
        else:
            small.append(sheet)
            room -= size
    return small


def _on_sheet(found: Sequence[Candidate], number: int | None, findings: Findings) -> Block:
    starts = [each.block.place(lines.own_figures(each.block)[0]) for each in found]
    if number is not None:
        if not 1 <= number <= len(found):
            raise Place(starts[0].file).error(f"there is no --block {number}; this sheet has {len(found)}")
        return found[number - 1].block
    best = next((index for index, each in enumerate(found) if each.rank), 0)
    for index, (other, start) in enumerate(zip(found, starts, strict=True)):
        if index != best:
            message = f"another table of {other.stages} stages stands here, and is left out"
            findings.warn(start, "other-tables", f"{message}; add --block {index + 1} to read it instead")
    return found[best].block
