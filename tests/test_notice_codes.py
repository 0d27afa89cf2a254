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
    def fields(text):
        return {(name, spec) for _, name, spec, _ in Formatter().parse(text) if name}

    ukrainian = templates("uk")
    assert ukrainian.keys() == {code for _, code, *_ in calls}
    for _, code, text, keywords in calls:
        english, own = fields(text) if keywords else set(), fields(ukrainian[code])
        counted = {name for name, spec in own if "|" in spec and not spec.startswith("~")}
        assert {name for name, _ in own} <= keywords, code
        assert {(name, spec) for name, spec in own if not re.search("[|@]", spec)} <= english, code
        assert {(name, spec) for name, spec in english if spec and name not in counted} <= own, code  # every figure


def test_every_ukrainian_template_can_be_filled_in(calls):
    """One that cannot would silently stay English."""
    wording = Wording("uk")
    for _, code, text, keywords in calls:
        numbers = {name for _, name, spec, _ in Formatter().parse(text) if spec} if keywords else set()
        numbers |= set(re.findall(r"\{(\w+):[^{}]*\|", templates("uk")[code]))
        given = json.dumps({name: 21 if name in numbers else "x" for name in keywords})
        assert wording.notice(code, given, "in English") != "in English", code


def test_ukrainian_templates_hold_no_english_but_what_is_typed_and_proper_names():
    typed = r'«[^»]*»|"[^"]*"|\[\w+\]|--[\w-]+|\w+ = (\{\{.*?\}\}|true)?|\{[^{}]*\}'
    names = {"ArcGIS", "Civil", "GDAL", "GEODATA", "MapInfo", "OpenStreetMap", "QGIS", "WGS", "DN", "gisrisk"}
    found = {word for text in templates("uk").values() for word in re.findall("[A-Za-z]{2,}", re.sub(typed, "", text))}
    assert found <= names


@pytest.mark.parametrize(
    ("code", "given", "expected"),
    [
        ("generic_leak_rate", {"count": 1}, "Для 1 джерела без"),
        ("generic_leak_rate", {"count": 1011}, "Для 1 011 джерел без"),
        ("defect_bursts", {"years": 1.5}, "через 1,5 року"),
        ("defect_bursts", {"years": 22.0}, "через 22 роки"),
        ("wind_classes", {"speed": "12.5 m/s"}, "12,5 м/с"),
        (
            "cut_name_unit",
            {"column": "PRESSURE_K", "unit": "kPa"},
            "«PRESSURE_K» могло бути обрізано. Одиницею прийнято кПа",
        ),
        ("layers_apart", {"layer": "pipelines", "km": 3.0}, "з шаром «газопроводи»"),
        ("geometry_repaired", {"reason": "self-intersection"}, "(самоперетин)"),
        ("uses_unknown", {"count": 2, "uses": "(empty), yes and 1,200 more"}, "(не вказано, yes і ще 1 200)"),
    ],
)
def test_the_arguments_of_a_notice_are_put_into_ukrainian(code, given, expected):
    assert expected in Wording("uk").notice(code, json.dumps(given), "").replace("\u00a0", " ")


def test_a_notice_is_worded_with_ukrainian_numbers_and_an_older_one_stays_english():
    wording = Wording("uk")
    given = json.dumps({"guessed": 1234.0, "people": 5e4, "share": 0.025, "buildings": 7, "uses": "{a}, b and 8 more"})
    assert "1 234 з 50 000 (2 %)" in (said := wording.notice("people_guessed", given, "")).replace("\u00a0", " ")
    assert "({a}, b і ще 8)" in said
    assert [wording.notice(code, "{}", "as stored") for code in ("", "people_guessed")] == ["as stored"] * 2
