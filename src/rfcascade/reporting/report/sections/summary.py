"""The first page, the compliance table and the warnings."""

from __future__ import annotations

import math
from collections.abc import Iterator

from rfcascade.engine.metrics import METRICS, cut
from rfcascade.errors import Place, listed
from rfcascade.reporting.document import Block, Column, Facts, Paragraph, Table, words
from rfcascade.reporting.report.subject import Subject, is_driven
from rfcascade.reporting.views import budget, check
from rfcascade.reporting.wording import fact

#: The first are always shown. The others fill the places left, as far as the chain determines them.
_ALWAYS = ("gain_db", "nf_db")
_WHERE_KNOWN = ("iip3_dbm", "ip1db_dbm", "sfdr_db", "margin_db", "g_over_t_db", "output_power_dbm", "noise_floor_dbm")
_DRIVEN = ("output_power_dbm", "oip3_dbm", "op1db_dbm", "im3_dbc")
_PLACES = 6


def verdict(subject: Subject) -> Paragraph:
    if subject.checked is None or not subject.checked.requirements:
        where = "The chain states no requirements" if subject.checked is None else "No requirement holds in this mode"
        return Paragraph(f"NOT JUDGED. {where}, so nothing passes or fails.", "strong")
    word = "PASS" if subject.checked.passed else "FAIL"
    return Paragraph(f"{word}. {check.verdict(subject.checked)}", "good" if subject.checked.passed else "bad")


def _keys(subject: Subject) -> list[str]:
    wanted = dict.fromkeys((*(_DRIVEN if is_driven(subject.first) else ()), *_WHERE_KNOWN))
    known = (key for key in wanted if any(math.isfinite(each.system[key]) for each in subject.budgets))
    return [*_ALWAYS, *known][:_PLACES]


def headline(subject: Subject) -> Facts:
    return Facts([fact(key, subject.first.system[key]) for key in _keys(subject)])


def summary(subject: Subject) -> Iterator[Block]:
    first, several = subject.first, len(subject.budgets) > 1
    yield Paragraph(f"Typical figures{f' in mode {first.mode}' * several}. {budget.conditions(first)}", "quiet")
    if several:
        keys = _keys(subject)
        columns = [words("Mode"), *(Column(METRICS[key].label, METRICS[key].unit.symbol) for key in keys)]
        yield Table(columns, [[each.mode, *(each.system[key] for key in keys)] for each in subject.budgets])
    if sentences := [*budget.verdict(first), *_unknown(subject)]:
        yield Paragraph(" ".join(sentences))
    if count := len(subject.warnings):
        yield Paragraph(f"Read the {f'{count} warnings' if count > 1 else 'warning'} before relying on these.", "bad")


def _unknown(subject: Subject) -> Iterator[str]:
    system = cut(subject.first._single())
    causes: dict[str, list[str]] = {}
    for key in ("nf_db", "iip3_dbm", "ip1db_dbm", "noise_floor_dbm", "output_power_dbm"):
        if not math.isfinite(system[key]) and (lacking := system.lacking(key)):
            causes.setdefault(lacking[0], []).append(METRICS[key].label)
    if causes:
        parts = (f"{listed(labels)} (needs {cause})" for cause, labels in causes.items())
        yield f"Not determined: {'; '.join(parts)}."


def compliance(subject: Subject) -> list[Block]:
    return [] if subject.checked is None else check.compliance(subject.checked._checked[0])


def warnings(subject: Subject) -> list[Block]:
    rows = [[each.message, str(Place(each.file, each.line)), each.code] for each in subject.warnings]
    return [Table([words("Warning"), words("Where"), words("Code")], rows)] if rows else []
