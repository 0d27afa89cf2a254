"""What needs no QGIS: the archive, and the lines of progress that the plug-in reads."""

import ast
import json
import sys
import zipfile
from string import Formatter

import pytest

from gisrisk.analyses.planning.rules import BUILT_IN
from gisrisk.inputs.uses import USE_CLASSES
from tests import sites


@pytest.fixture
def packed(cli, tmp_path):
    assert cli("qgis", "--out", "нова тека/gisrisk.zip").code == 0
    with zipfile.ZipFile(tmp_path / "нова тека/gisrisk.zip") as archive:
        return {name.removeprefix("gisrisk_processing/"): archive.read(name).decode() for name in archive.namelist()}


def test_the_code_is_python_3_7_and_imports_only_what_qgis_has(packed):
    trees = [ast.parse(text, feature_version=(3, 7)) for name, text in packed.items() if name.endswith(".py")]
    nodes = [node for tree in trees for node in ast.walk(tree)]
    names = [each.name for node in nodes if isinstance(node, ast.Import) for each in node.names]
    names += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and not node.level]
    assert {name.partition(".")[0] for name in names} - sys.stdlib_module_names == {"qgis", "processing"}


def test_every_use_and_rule_set_can_be_chosen(packed):
    def constant(file, name):
        line = next(line for line in packed[file].splitlines() if line.startswith(f"{name} = "))
        return set(ast.literal_eval(line.partition(" = ")[2]))

    assert constant("tool.py", "RULES") == {"", *BUILT_IN}
    assert constant("proposal_tool.py", "_USES") == set(USE_CLASSES)


def test_both_languages_have_the_same_sentences_with_the_same_fields(packed):
    english, ukrainian = (
        {key: {part[1] for part in Formatter().parse(text)} - {None} for key, text in words["qgis"].items()}
        for words in json.loads(packed["facts.json"])["words"].values()
    )
    assert english == ukrainian


def test_it_replaces_an_earlier_plugin_and_no_other_file(cli, tmp_path):
    assert [cli("qgis").code, cli("qgis").code] == [0, 0]
    with zipfile.ZipFile(tmp_path / "gisrisk.zip", "w") as archive:
        archive.writestr("survey.txt", "mine")
    assert "is kept" in cli("qgis").err
    assert zipfile.Path(tmp_path / "gisrisk.zip", "survey.txt").read_text() == "mine"
    assert "End its name in .zip" in cli("qgis", "--out", "plugins").err


def test_progress_is_a_line_of_json_for_each_step_only_when_asked(cli, tmp_path, monkeypatch):
    sites.pipes().to_file(tmp_path / "pipes.gpkg")
    keys = 'format = 1\nlanguage = "uk"\nanalyses = ["zones"]\noutputs = ["geopackage"]\npipelines = "pipes.gpkg"'
    (tmp_path / "study.toml").write_text(keys)
    assert cli("run", "study.toml").err.strip() == ""
    monkeypatch.setenv("GISRISK_PROGRESS", "json")
    steps = [json.loads(line) for line in cli("run", "study.toml").err.splitlines()]
    assert steps[-1] == {"task": "Запис результатів", "done": 0, "total": 1}
