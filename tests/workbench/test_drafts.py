"""Changes are made in the text of a study, and no line of it is lost."""

import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gisrisk.workbench.changes import MeasuresChange, SourceChange, WindChange
from gisrisk.workbench.drafts import draft_of

HEAD = '# Мій коментар\nformat = 1\ndescription = """\n[weather]\n# no comment\n"""\n'
PIPES = '[pipelines]  # surveyed\npath = "route.gpkg"\n'
SLAB = {"kind": "slab", "source": "a"}
OLD = {"kind": "factor", "source": "b", "value": 0.5}
WIND = WindChange(key="weather", speed="9 m/s", direction="W")


def changed(tmp_path, text, *changes, encoding="utf-8"):
    (file := tmp_path / "study.toml").write_bytes(text.encode(encoding))
    written = draft_of(file, changes).content.decode()
    assert file.read_bytes() == text.encode(encoding)
    assert [line.removeprefix("# ") for line in written.splitlines()[: len(text.splitlines())]] == [
        line.removeprefix("# ") for line in text.splitlines()
    ]
    assert tomllib.loads(written)["description"].split() == ["[weather]", "#", "no", "comment"]
    return written


@pytest.mark.parametrize(
    "text",
    [
        PIPES + '[[measures]]  # agreed\nkind = "factor"\nsource = "b"\nvalue = 0.5',
        '[[measures]]\nkind = "factor"\n# why\nsource = "b"\nvalue = 0.5\n' + PIPES,
        PIPES + '[[ Measures ]]\nkind = "factor"\nsource = "b"\nvalue = 0.5\n',
        PIPES + '[measures]\nkind = "factor"  # one\nsource = "b"\nvalue = 0.5\n',
        'measures = [\n  # agreed\n  { kind = "factor", source = "b", value = 0.5 },\n]\n' + PIPES,
        'measures.kind = "factor"\nmeasures.source = "b"\nmeasures.value = 0.5\n' + PIPES,
    ],
)
def test_a_measure_follows_those_that_are_there_in_any_form(tmp_path, text):
    written = changed(tmp_path, HEAD + text, MeasuresChange(key="measures", measures=[SLAB]))
    assert tomllib.loads(written)["measures"] == [OLD, SLAB]


@pytest.mark.parametrize(
    "text",
    [
        PIPES,
        'weather = "wind.csv"  # 2024\n' + PIPES,
        '[Weather]\npath = "wind.csv"\n# the mast\n[Weather.units]\nspeed = "kn"\n' + PIPES,
        '[[weather.cases]]\nspeed = "0 m/s"\nshare = 0.5\n' + PIPES + '[[weather.cases]]\nspeed = "0 m/s"\nshare = 0.5',
    ],
)
def test_a_wind_takes_the_place_of_the_weather(tmp_path, text):
    table = tomllib.loads(changed(tmp_path, HEAD + text, WIND))
    assert table.pop("weather") == {"cases": [{"speed": "9 m/s", "direction": "W"}]}
    assert list(table) == ["format", "description", "pipelines"]


def test_a_file_from_windows_keeps_its_line_ends_and_its_words(tmp_path):
    written = changed(tmp_path, (HEAD + PIPES).replace("\n", "\r\n"), WIND, encoding="cp1251")
    assert written.startswith("# Мій коментар\r\n")
    assert written.count("\n") == written.count("\r\n")


@given(st.text(st.characters(exclude_categories=["Cs"]), min_size=1).map("a{}z".format))
def test_any_id_stays_one_text(tmp_path_factory, name):
    change = SourceChange(key="overrides", sources=[name], values={"pressure": "4 MPa"})
    table = tomllib.loads(changed(tmp_path_factory.getbasetemp(), HEAD + PIPES, change))
    assert table["overrides"] == [{"sources": [name], "values": {"pressure": "4 MPa"}}]
