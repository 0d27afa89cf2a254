"""The commands speak the study's language, and the demo comes in Ukrainian."""

import html
import io
import json
import re
import sys
import tomllib
from pathlib import Path

import pytest
from rich.console import Console

import gisrisk
from gisrisk.cli.streams import keep_every_character
from gisrisk.errors import OutputError
from gisrisk.outputs.demo import copy_demo
from gisrisk.outputs.demo_translation import Translation
from gisrisk.outputs.terminal import print_summary, terminal_display
from gisrisk.outputs.text import words
from tests.pinned.figures import figures_of
from tests.sites import house, layer, pipes

PACKAGE = Path(gisrisk.__file__).parent
FILES = r"\S+\.(toml|geojson|csv|tif|json|gpkg|html|xlsx|docx)\b"
KEYS = r"«[a-z_, ]+»|\[[a-z_]+\]|--[a-z]+|\b[a-z_]+ = \w+"
ABBREVIATIONS = r"WGS 84( / UTM zone \d+N)?|PIR|F-N|F·N|\de[-−+]\d"
SMALL = """
format = 1
name = "Проба"
language = "{language}"
spacing = "100 m"
outputs = ["geopackage"]
pipelines = {{ path = "route.gpkg" }}
{more}
"""


def english_in(text, *own):
    return re.findall("[A-Za-z]+", re.sub("|".join([FILES, KEYS, ABBREVIATIONS, *own]), "", text))


def small_study(name, language="uk", more=""):
    pipes().assign(id="траса").to_file("route.gpkg")
    layer(house(0, 50), people=3).assign(id="хата").to_file("houses.gpkg")
    Path(name).write_text(SMALL.format(language=language, more=more), "utf-8")
    return name


@pytest.fixture(scope="module")
def uk_demo(uk_demo_folder):
    return gisrisk.Results.load(uk_demo_folder / "results")


def test_the_demo_is_copied_run_and_told_in_ukrainian(cli, uk_demo, monkeypatch):
    monkeypatch.setattr("gisrisk.api.run", lambda study, **_: uk_demo)  # it is that of this very study
    monkeypatch.setattr(gisrisk.Results, "save", lambda _, folder: [folder / "map.html"])
    done = cli("demo", "--language", "uk", "--out", "тут")
    assert (done.code, english_in(done.out + done.err)) == (0, [])
    assert all(said in done.out for said in ("вигадано", "Найнебезпечніші розриви", "Ефект доміно", "ГПА"))
    assert not re.search(r"\d\.\d", done.out)
    assert gisrisk.Study.from_file("тут/study.toml")._settings.language == "uk"


@pytest.mark.parametrize(("command", "said"), [("check", "Помилок немає"), ("repair", "новий західний кран")])
def test_a_command_on_the_ukrainian_demo_prints_no_english(cli, uk_demo_folder, command, said):
    done = cli(command, uk_demo_folder / "study.toml")
    assert (done.code, english_in(done.out)) == (0, [])
    assert said in done.out


def test_the_notebook_shows_no_english_but_the_names_of_layers(uk_demo):
    shown = html.unescape(re.sub("<[^>]*>", "", uk_demo._repr_html_()))
    assert set(english_in(shown, r"\w+ \([\d\s]+\)")) == set()
    assert "Радіуси зон" in shown


def test_every_notice_of_the_demo_is_worded_without_english(uk_demo):
    wording = terminal_display(uk_demo._outcome).wording
    messages = [group.message for group in wording.notices(uk_demo._outcome.summary.notices)]
    assert len(messages) > 20
    assert english_in(" ".join(messages)) == []


def test_the_demo_is_compared_in_ukrainian(cli, uk_demo_folder):
    assert cli("run", small_study("small.toml"), "--out", "small").code == 0
    done = cli("compare", "small", uk_demo_folder / "results")
    settings = r"(?m:^  [\w.]+: .* -> .*$)"  # keys and values, as they are typed
    assert (done.code, english_in(done.out, settings, r"\(ua\)")) == (0, [])
    assert "Лише другі результати містять будівлі" in done.out
    same = cli("compare", uk_demo_folder / "results", uk_demo_folder / "results").out
    assert english_in(same, r"\(ua\)") == []
    assert "Найбільший індивідуальний ризик за рік" in same


def test_a_comparison_speaks_the_later_language_and_its_json_stays_english(cli):
    for language, more in (("en", ""), ("uk", 'buildings = { path = "houses.gpkg" }')):
        assert cli("run", small_study(f"{language}.toml", language, more), "--out", language).code == 0
    assert "warning: Only the first results hold buildings" in cli("compare", "uk", "en").out
    assert "Попередження: Лише другі результати" in cli("compare", "en", "uk").out
    found = json.loads(cli("compare", "en", "uk", "--json").out)
    assert "Only the second results hold buildings, so that is not compared." in found["warnings"]


def test_a_run_under_foreign_rules_prints_no_english(cli):
    for rules in ("us", "nl"):
        more = f'buildings = {{ path = "houses.gpkg" }}\nlanduse = {{ rules = "{rules}" }}'
        done = cli("run", small_study("study.toml", more=more))
        assert (done.code, english_in(done.out)) == (0, [])
        assert "Планування забудови" in done.out


def test_progress_bars_are_named_in_the_studys_language(cli, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    bars = re.sub(r"\x1b\[[\d;?]*[A-Za-z]", "", cli("run", small_study("study.toml")).err)
    assert "Точки розриву" in bars
    assert english_in(bars) == []


def test_every_task_that_the_code_reports_has_words():
    call = r'(?:\.task\(|context\.map\(|progress[(,] ?)"([A-Z][a-z ]+)"'
    reported = {name for file in PACKAGE.rglob("*.py") for name in re.findall(call, file.read_text("utf-8"))}
    assert len(reported) > 10
    assert reported <= set(words("uk")["task"])


@pytest.mark.parametrize(("code_page", "escapes"), [("cp1251", False), ("cp866", False), ("ascii", True)])
def test_ukrainian_survives_a_code_page(uk_demo, monkeypatch, code_page, escapes):
    stream = io.TextIOWrapper(io.BytesIO(), code_page, write_through=True)
    monkeypatch.setenv("PYTHONIOENCODING", code_page)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", stream)
        patch.setattr(sys, "stderr", stream)
        keep_every_character()
    print_summary(Console(file=stream), uk_demo._outcome, [])
    text = stream.buffer.getvalue().decode(code_page)
    assert ("\\u04" in text, "кВт/м^2" in text) == (escapes, not escapes)
    assert not re.search(r"\?|\\x|\\u2", text)


def test_the_ukrainian_demo_has_the_figures_of_the_english(uk_demo, demo_folder):
    """The same seed draws the same chains, so even what is sampled agrees."""
    english, ukrainian = figures_of(gisrisk.Results.load(demo_folder)), figures_of(uk_demo)
    for column, translated in {"use": "призначення", "storeys": "поверхи", "people": "мешканці"}.items():
        ukrainian[f"buildings.{column}"] = ukrainian.pop(f"buildings.{translated}")
    assert ukrainian.keys() == english.keys()
    assert [key for key in english if ukrainian[key] != pytest.approx(english[key], rel=1e-9)] == []


def test_no_name_in_the_ukrainian_demos_files_is_english(tmp_path):
    study = tomllib.loads(copy_demo(tmp_path, language="uk").read_text("utf-8"))
    tree = tomllib.loads((tmp_path / "loss_of_containment.toml").read_text("utf-8"))
    names = [each[key] for each in (study, tree) for key in ("name", "description")]
    names += [node["label"] for node in (tree["events"] | tree["gates"]).values()]
    names += [each.get("name", "") for each in study["ignition"]]
    names += [study.get("currency", ""), *map(str, study.get("document", {}).values())]
    for file in tmp_path.glob("*.geojson"):
        rows = [feature["properties"] for feature in json.loads(file.read_bytes())["features"]]
        names += [row.get(key, "") for row in rows for key in ("id", "name", "призначення")]
    names += [line.rsplit(",", 2)[0] for line in (tmp_path / "repairs.csv").read_text("utf-8").splitlines()[1:]]
    assert len(names) > 800
    assert english_in(" ".join(names), "gisrisk") == []
    assert not list(tmp_path.rglob("uk.toml"))


def test_a_line_that_the_translation_does_not_know_is_copied_as_it_is():
    translation = Translation("uk", {}, {}, {"Station": "Станція «1»"}, {"why": "чому"})
    english = 'format = 1\nname = "Station"  # why\nnew = ["a # why", "b"]  # "Station"\n'
    assert translation.applied("study.toml", english.encode()).decode() == (
        'format = 1\nlanguage = "uk"\nname = "Станція «1»"  # чому\nnew = ["a # why", "b"]  # "Station"\n'
    )


@pytest.mark.parametrize(("held", "asked"), [("en", "uk"), ("uk", "en")])
def test_a_copy_in_the_other_language_is_refused_and_left_alone(tmp_path, held, asked):
    copy_demo(tmp_path, language=held).unlink()
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    with pytest.raises(OutputError, match=f"--language {held}"):
        copy_demo(tmp_path, language=asked)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_edits_to_a_ukrainian_copy_are_kept_and_told_of(tmp_path):
    copy_demo(tmp_path, language="uk").write_text("mine")
    (tmp_path / "repairs.csv").unlink()
    assert copy_demo(tmp_path, (told := []).append, language="uk").read_text() == "mine"
    assert "кран" in (tmp_path / "repairs.csv").read_text("utf-8")
    assert (len(told), english_in(" ".join(told).replace(str(tmp_path), ""))) == (2, [])
