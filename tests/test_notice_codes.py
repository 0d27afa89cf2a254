"""A notice can be translated only if its code and its template can be read from the source."""

import ast
import json
import re
from collections import defaultdict
from pathlib import Path
from string import Formatter

import pytest

import gisrisk
from gisrisk.outputs.text.notices import templates
from gisrisk.outputs.wording import Wording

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
    texts_of = defaultdict(set)
    for _, code, text, _ in calls:
        texts_of[code].add(text)
    assert [code for code, texts in texts_of.items() if len(texts) > 1] == []


def test_every_notice_has_a_ukrainian_template_that_takes_its_arguments(calls):
    def specs(text):
        return {(name, spec, conversion) for _, name, spec, conversion in Formatter().parse(text) if name}

    ukrainian = templates("uk")
    assert ukrainian.keys() == {code for _, code, *_ in calls}
    for _, code, text, keywords in calls:
        assert specs(ukrainian[code]) <= (specs(text) if keywords else set()), code
        assert {each for each in specs(text) if keywords and each[1]} <= specs(ukrainian[code]), code  # every figure


def test_a_notice_is_worded_with_ukrainian_numbers_and_an_older_one_stays_english():
    wording = Wording("uk")
    given = json.dumps({"guessed": 1234.0, "people": 5e4, "share": 0.025, "buildings": 7, "uses": "{a}, b and 8 more"})
    assert "1 234 з 50 000 (2 %)" in (said := wording.notice("people_guessed", given, "")).replace("\u00a0", " ")
    assert f"({wording.say('and_more', names='{a}, b', count=8)})" in said
    assert [wording.notice(code, "{}", "as stored") for code in ("", "people_guessed")] == ["as stored"] * 2
