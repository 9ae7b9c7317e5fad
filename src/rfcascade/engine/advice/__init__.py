"""Warnings about what is legal but probably wrong. A sound chain gives none; with many cases, the worst one speaks."""

from __future__ import annotations

from collections.abc import Iterable

from rfcascade.engine.advice import images, levels, networks
from rfcascade.engine.evaluation import Evaluation
from rfcascade.errors import Notice


def advice(evaluation: Evaluation) -> list[Notice]:
    found = [notice for topic in (levels, images, networks) for notice in topic.advice(evaluation)]
    return [*evaluation.chain.warnings, *evaluation.source.advice(), *found]


def distinct(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """The first of the warnings that say the same thing of one place, as several modes or chunks of cases give them."""
    first: dict[object, Notice] = {}
    for notice in notices:
        first.setdefault(notice._replace(message=notice.message.partition(" ")[0]), notice)
    return tuple(first.values())
