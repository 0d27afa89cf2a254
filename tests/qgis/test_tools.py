"""The plug-in in a real QGIS. What it finds is compared with what the library finds from the same shapes."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
import shapely
from PIL import Image, ImageColor

import gisrisk
from gisrisk.analyses.risk.view.styles import CONTOURS
from gisrisk.outputs.theme import COLOURS, LEVELS, ZONE_OPACITY
from tests import sites

BOW_TIE = "POLYGON ((0 -60, 20 -40, 20 -60, 0 -40, 0 -60))"
PLOT = shapely.box(-40, 40, 0, 70)


@pytest.fixture(scope="module")
def walk(qgis, tmp_path_factory):
    folder = tmp_path_factory.mktemp("Мої дані #1 & ще")
    lines = [
        "CompoundCurveZ ((-100 0 5, 100 0 9))",
        "CompoundCurveZ (CircularStringZ (100 0 9, 150 -50 9, 100 -100 9))",
    ]
    houses = [sites.house(-80, -50).wkt, BOW_TIE]
    seen = qgis.play(
        "from_layers_to_verdict", folder=folder, crs=sites.LOCAL, lines=lines, houses=houses, plot=PLOT.wkt
    )
    return seen | {"folder": folder}


@pytest.fixture(scope="module")
def same_study():
    angles = np.linspace(0, np.pi, 361)
    arc = shapely.LineString(np.c_[100 + 50 * np.sin(angles), -50 + 50 * np.cos(angles)])
    pipes = sites.pipes([shapely.LineString([(-100, 0), (100, 0)]), arc], diameter_mm=[300, 200], pressure_mpa=[4, 2.5])
    houses = sites.layer([sites.house(-80, -50), shapely.from_wkt(BOW_TIE)], people=4)
    return gisrisk.Study(pipelines=pipes, buildings=houses, landuse={"rules": "ua"})


def test_layers_as_qgis_has_them_give_the_zones_and_the_risk_of_the_same_shapes(walk, same_study, shared_session):
    found, expected = gisrisk.Results.load(walk["folder"] / "zones/results"), shared_session.run(same_study)
    zones = (each.zones.assign(left=each.zones.bounds["minx"]) for each in (found, expected))
    ours, theirs = (each.sort_values(["hazard", "level", "left"]) for each in zones)
    assert list(ours["radius_m"]) == pytest.approx(list(theirs["radius_m"]))
    assert shapely.hausdorff_distance(ours.geometry.array, theirs.geometry.array).max() < 1e-5  # degrees
    assert len(found.buildings) == 2
    assert sorted(found.buildings["risk_per_year"]) == pytest.approx(sorted(expected.buildings["risk_per_year"]), 0.01)
    assert list(found.buildings["people_night"]) == list(expected.buildings["people_night"])


def test_the_log_has_progress_and_every_warning_and_no_markup(walk):
    notices = json.loads((walk["folder"] / "zones/results/summary.json").read_text("utf-8"))["notices"]
    messages = {each["message"] for each in notices if each["severity"] == "warning"}
    log = walk["zones"]
    assert {"Zones", "Individual risk", "Writing results"} <= set(log["tasks"])
    assert log["outputs"]["WARNINGS"] == len(log["warnings"]) == len(messages) + 1
    assert all(any(message in line for line in log["warnings"]) for message in messages)
    assert any("＜i>a＜/i>" in line for line in log["warnings"])
    assert "<" not in "".join([*log["info"], *log["warnings"], *log["tasks"]])


def test_a_filter_is_a_warning_in_the_log_and_in_the_report(walk):
    said = "The layer houses has a filter, and only the features that pass it count: souls"
    assert walk["zones"]["warnings"][-1].startswith(said)
    assert said in Path(walk["zones"]["outputs"]["REPORT"]).read_text("utf-8")


def test_a_selected_plot_gets_the_verdict_of_the_library(walk, same_study, shared_session):
    expected = shared_session.site(same_study, sites.layer(PLOT), use="school")
    log, found = walk["site"], json.loads((walk["folder"] / "site/verdict.json").read_text("utf-8"))
    assert log["outputs"]["VERDICT"] == expected.verdict == "refused"
    assert found["people_day"] == pytest.approx(expected.people_day)
    assert set(expected.reasons) <= set(log["info"])
    assert f"1. {found['remedies'][0]['text']}" in log["info"]
    assert any("lethal zone" in line for line in log["warnings"])
    assert any("Only 1 of the 2 features of the layer plot" in line for line in log["warnings"])
    assert "<html" in Path(log["outputs"]["ADVICE"]).read_text("utf-8")


def test_results_load_in_groups_and_are_drawn_in_their_styles(walk):
    site, zones = walk["groups"]
    assert [each["name"] for each in site["layers"]] == ["Refused"]
    shown = [each["source"].partition("layername=")[2] for each in zones["layers"] if each["shown"]]
    assert shown == ["pipelines", "buildings", "zones"]
    assert [each["name"] for each in zones["layers"] if not each["name"][0].isupper()] == []
    picture = Image.open(walk["folder"] / "map.png").convert("RGB")

    def over_white(colour):
        return tuple(255 + (part - 255) * ZONE_OPACITY for part in ImageColor.getrgb(colour))

    def at(x, y):
        return picture.getpixel((500 + x, 500 - y))

    assert at(-50, 0) == ImageColor.getrgb(COLOURS["pipeline"])
    assert at(-20, 55) == ImageColor.getrgb("#b2182b")
    assert at(-70, 13) == pytest.approx(over_white(LEVELS["destruction", "minor"].colour), abs=2)
    assert at(-490, 490) == (255, 255, 255)
    risk = Image.open(walk["folder"] / "risk.png").convert("RGB")
    assert risk.getpixel((500, 480)) == pytest.approx(over_white(CONTOURS.colours[1]), abs=2)  # from 1e-7 a year


@pytest.fixture
def small_study(tmp_path):
    sites.pipes(diameter_mm=300).to_file(tmp_path / "pipes.gpkg")
    items = [shapely.Point(0, 30), shapely.LineString([(0, 50), (9, 50)]), sites.house(0, 70)]
    sites.layer(items, kind=["valve", "other", "tank"]).to_file(tmp_path / "items.gpkg")
    keys = (
        'format = 1\nanalyses = ["zones"]\noutputs = ["geopackage"]\npipelines = "pipes.gpkg"\nequipment = "items.gpkg"'
    )
    (tmp_path / "study.toml").write_text(keys)
    return tmp_path / "study.toml"


def test_a_second_run_leaves_loaded_results_alone_and_warns_of_unsaved_edits(qgis, small_study, tmp_path):
    seen = qgis.play("again_while_loaded", study=small_study, folder=tmp_path / "out")
    assert seen["is_kept"]
    assert seen["first"]["outputs"]["GEOPACKAGE"] == str(tmp_path / "out/results.gpkg")
    assert seen["second"]["outputs"]["GEOPACKAGE"] == str(tmp_path / "out/run-2/results.gpkg")
    expected = gisrisk.run(gisrisk.Study.from_file(small_study))
    assert list(gisrisk.Results.load(tmp_path / "out").zones["radius_m"]) == list(expected.zones["radius_m"])
    assert re.search("my pipes has unsaved edits.*run-2", " ".join(seen["second"]["warnings"]))
    assert [sum(each["name"] == "Equipment" for each in group["layers"]) for group in seen["groups"]] == [3, 3]


@pytest.fixture(scope="module")
def mishaps(qgis, tmp_path_factory):
    folder = tmp_path_factory.mktemp("mishaps")
    (folder / "cancelled").mkdir()
    (folder / "cancelled/study.toml").write_text("mine")
    step = json.dumps({"task": "Waiting", "done": 0, "total": 1})
    commands = {
        "slow": qgis.script("slow", f"trap '' INT; sleep 100 & echo $! >child; echo '{step}' >&2; wait"),
        "environment": qgis.script("environment", "env | grep =set$ >&2; exit 3"),
    }
    return qgis.play("mishaps", folder=folder, commands=commands) | {"folder": folder}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("no_crs", "The layer nowhere has no coordinate system"),
        ("twins", "two fields named dn"),
        ("lost_layer", "BUILDINGS"),
        ("no_diameter", "code 2.*error: .*diameter"),
        ("wrong_setting", "gone as the gisrisk command.*pip install \\."),
        ("not_found", "not found.*not on PyPI.*pip install \\."),
        ("remembered", "code 3"),
    ],
)
def test_a_failure_says_why_and_leaves_nothing(mishaps, name, text):
    assert re.search(text, " ".join(mishaps[name]["errors"]), re.DOTALL)
    assert not (mishaps["folder"] / name).exists()
    assert mishaps["groups"] == []


def test_the_command_gets_none_of_the_library_paths_of_qgis(mishaps):
    assert re.findall(r"(\w+)=set", " ".join(mishaps["environment"]["errors"])) == ["MINE"]


def test_cancelling_ends_what_the_command_started_and_keeps_earlier_files(qgis, mishaps):
    state = Path("/proc", (qgis.home / "child").read_text().strip(), "stat")
    assert not state.exists() or ") Z " in state.read_text()
    assert [each.name for each in (mishaps["folder"] / "cancelled").iterdir()] == ["study.toml"]
    assert (mishaps["folder"] / "cancelled/study.toml").read_text() == "mine"
    assert mishaps["cancelled"]["warnings"][-1].startswith("Cancelled")


@pytest.fixture(scope="module")
def on_copies(qgis, tmp_path_factory):
    return qgis.play("judged_on_copies", folder=tmp_path_factory.mktemp("copies"))


def test_a_verdict_warns_that_its_study_was_made_of_a_selection(on_copies):
    log = on_copies["first"]
    assert log["outputs"]["VERDICT"] == "allowed"
    assert log["outputs"]["WARNINGS"] == len(log["warnings"])
    assert "When the study was made: Only 1 of the 2 features of the layer pipes" in log["warnings"][-1]
    assert not re.search("has changed|later study", " ".join(log["warnings"]))


@pytest.mark.parametrize("name", ["changed", "run"])
def test_a_study_whose_layer_has_changed_or_that_was_made_again_is_a_warning(on_copies, name):
    assert re.search("later study.*run-2.*The layer pipes has changed", " ".join(on_copies[name]["warnings"]))


def test_a_school_for_nobody_is_a_warning(on_copies):
    assert ["with nobody in it" in " ".join(on_copies[name]["warnings"]) for name in ("first", "changed")] == [0, 1]


def test_a_judged_plot_cannot_be_moved_under_its_verdict(on_copies):
    assert on_copies["editable"] == [False, False]


@pytest.fixture(scope="module")
def no_results(qgis):
    summary = json.dumps({"name": "", "files": [], "notices": []})
    return qgis.script("no results", f"""mkdir -p "$4"; echo '{summary}' >"$4/summary.json\"""")


@pytest.fixture(scope="module")
def not_as_stored(qgis, no_results, tmp_path_factory):
    folder, line = tmp_path_factory.mktemp("stored"), '"LINESTRING (27 49, 27.01 49)"'
    rows = {
        **dict.fromkeys(("sound", "coded"), f"{line},b,1,1400"),
        "misspelt": '"LINESTRNG (27 49, 27.01 49)",b,1,1400',
        "inches": f'{line},b,1,56"',
        "comma": f"{line},b,7,5,1400",
    }
    sources = {}
    for name, row in rows.items():
        (file := folder / f"{name}.csv").write_text(f"wkt,id,pressure_mpa,DN\n{line},a,1,100\n{row}\n")
        sources[name] = f"{file.as_uri()}?type=csv&wktField=wkt&crs=EPSG:4326", "delimitedtext"
    shapes = [sites.STRAIGHT, shapely.GeometryCollection([sites.STRAIGHT, shapely.Point(0, 9)])]
    sites.pipes(shapes).to_crs(4326).to_file(folder / "mixed.geojson")
    sources["mixed"] = f"{folder}/mixed.geojson|geometrytype=LineString", "ogr"
    return qgis.play("not_as_stored", folder=folder, sources=sources, command=no_results)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("misspelt", "could not read every row.*line 3"),
        ("inches", "could not read every row.*line 3"),
        ("comma", "cells under no heading .field_5"),
        ("coded", "stores codes .pressure_mpa"),
        ("mixed", "Only 1 of the 2 features"),
    ],
)
def test_what_qgis_leaves_out_or_shows_otherwise_is_a_warning(not_as_stored, name, text):
    assert not_as_stored["sound"]["outputs"]["WARNINGS"] == 0
    assert not_as_stored[name]["outputs"]["WARNINGS"] == 1
    assert re.search(text, not_as_stored[name]["warnings"][-1])


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
def test_names_that_a_shapefile_cut_are_read_as_the_command_reads_them(qgis, tmp_path):
    lines = [shapely.LineString([(-50, y), (50, y)]) for y in (0, 30)]
    sites.pipes(lines, diameter_mm=200).to_crs(5563).to_file(tmp_path / "pipes.shp")
    sites.layer(PLOT, people_night=900).to_file(tmp_path / "plot.shp")
    seen = qgis.play("shapefiles", folder=tmp_path)
    expected = gisrisk.site(gisrisk.Study(pipelines=tmp_path / "pipes.shp"), tmp_path / "plot.shp", use="housing")
    found = json.loads((tmp_path / "site/verdict.json").read_text("utf-8"))
    assert found["people_night"] == expected.people_night == 900
    assert found["risk"] == pytest.approx(expected.risk)
    assert [each["shown"] for group in seen["groups"] for each in group["layers"]] == [True]
    assert seen["selected"]["errors"]
    assert "may have cut names short (diameter_m, pressure_m)" in seen["selected"]["warnings"][0]


def test_saving_the_edits_that_were_copied_is_no_change(qgis, no_results, tmp_path):
    sites.pipes().to_file(tmp_path / "pipes.gpkg")
    assert qgis.play("saved_after_copying", folder=tmp_path, command=no_results)["outputs"]["WARNINGS"] == 0


def test_a_ukrainian_qgis_has_ukrainian_labels(qgis):
    labels = qgis.play("labels")
    assert len(labels) > 30
    assert [text for text in labels if not re.match("[А-ЯІЇЄ]", text)] == []
