"""A notice can be translated only if its code and its template can be read from the source."""

import ast
import re
from collections import defaultdict
from pathlib import Path
from string import Formatter

import pytest

import gisrisk

PACKAGE = Path(gisrisk.__file__).parent


def is_telling(node):
    """``log.note``, ``log.warn``, or a choice between them."""
    if isinstance(node, ast.IfExp):
        return is_telling(node.body) or is_telling(node.orelse)
    return isinstance(node, ast.Attribute) and node.attr in ("note", "warn") and ast.unparse(node.value) != "warnings"


def literal(call, position):
    node = call.args[position] if position < len(call.args) else None
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


@pytest.fixture(scope="module")
def calls():
    """The place, code, template and keywords of each."""
    found = []
    for file in sorted(PACKAGE.rglob("*.py")):
        nodes = list(ast.walk(ast.parse(file.read_text(encoding="utf-8"))))
        aliases = {ast.unparse(n.targets[0]) for n in nodes if isinstance(n, ast.Assign) and is_telling(n.value)}
        found += [
            (f"{file.relative_to(PACKAGE)}:{n.lineno}", literal(n, 0), literal(n, 1), {key.arg for key in n.keywords})
            for n in nodes
            if isinstance(n, ast.Call) and (is_telling(n.func) or ast.unparse(n.func) in aliases)
        ]
    assert len(found) > 100
    return found


def test_every_notice_has_a_literal_code(calls):
    assert [at for at, code, *_ in calls if code == "todo" or not re.fullmatch(r"[a-z][a-z0-9_]+", code or "")] == []


def test_every_template_is_literal_and_its_fields_are_its_arguments(calls):
    def fits(text, keywords):
        if not keywords:  # it is not formatted, so it may show a table like { line = "" }
            return not re.search(r"\{\w|\{\{", text)
        return {name for _, name, *_ in Formatter().parse(text) if name is not None} == keywords

    assert [at for at, _, text, keywords in calls if text is None or not fits(text, keywords)] == []


def test_no_code_has_two_templates(calls):
    templates = defaultdict(set)
    for _, code, text, _ in calls:
        templates[code].add(text)
    assert [code for code, texts in templates.items() if len(texts) > 1] == []
