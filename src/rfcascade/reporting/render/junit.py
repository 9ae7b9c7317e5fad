"""JUnit XML, as CI servers read it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from rfcascade.errors import Place
from rfcascade.reporting.document import printable


class Case(NamedTuple):
    name: str
    place: Place
    passed: bool
    detail: str


class Suite(NamedTuple):
    name: str
    cases: Sequence[Case]
    warnings: Sequence[str]


def render(suites: Sequence[Suite]) -> str:
    root = Element("testsuites", _counts("rfcascade check", [case for suite in suites for case in suite.cases]))
    for suite in suites:
        parent = SubElement(root, "testsuite", _counts(suite.name, suite.cases))
        for case in suite.cases:
            given = {"classname": suite.name, "name": case.name, "file": case.place.file, "line": case.place.line}
            test = SubElement(parent, "testcase", {key: printable(str(text)) for key, text in given.items() if text})
            detail = printable(case.detail)
            if case.passed:
                SubElement(test, "system-out").text = detail
            else:
                SubElement(test, "failure", message=detail, type="requirement").text = detail
        if suite.warnings:
            SubElement(parent, "system-err").text = "\n".join(map(printable, suite.warnings))
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, encoding="unicode")}\n'


def _counts(name: str, cases: Sequence[Case]) -> dict[str, str]:
    failures = sum(not case.passed for case in cases)
    return {"name": printable(name), "tests": str(len(cases)), "failures": str(failures), "errors": "0"}
