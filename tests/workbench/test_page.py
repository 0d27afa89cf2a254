"""The page, worked in Chromium."""

import json
import re
import tomllib
from importlib.resources import files

import geopandas as gpd
import pytest
import shapely
from playwright.sync_api import expect

import gisrisk
from tests.outputs.test_languages import english_in
from tests.sites import LOCAL
from tests.workbench.conftest import MARKUP, STUDY
from tests.workbench.served import PATIENCE, serving

expect.set_options(timeout=PATIENCE)


def at(x, y):
    return gpd.GeoSeries([shapely.Point(x, y)], crs=LOCAL).to_crs(4326)[0].coords[0]


@pytest.fixture
def user(visit, server):
    visitor = visit(server)
    visitor.settled()
    visitor.look_at(*at(0, 250), 15.5)
    return visitor


def try_pressure(user, pressure):
    user.type("pressure", pressure)
    user.page.click("#try-pipe .main")


def test_a_school_in_liechtenstein_goes_from_a_dropped_file_to_its_advice(visit, reference_data, tmp_path, cli):
    with serving(tmp_path) as server:
        user = visit(server)
        page = user.page
        user.drop(reference_data / "osm_liechtenstein/liechtenstein.gpkg")
        expect(user.problem("pipelines.where")).to_contain_text("water")
        page.get_by_role("button", name="Leave those lines out").click()
        for key, value in {"diameter": "DN500", "pressure": "6.4", "wall": "9 mm", "grade": "X60"}.items():
            user.type(f"pipelines.defaults.{key}", value)
        user.field("rules").select_option("risk")
        page.click("#compute")
        expect(user.problem("pipelines.defaults.pressure")).to_contain_text("has no unit")
        user.type("pipelines.defaults.pressure", "6.4 MPa")
        page.click("#compute")
        user.settled()

        user.field("use").select_option("school")
        user.type("people", "300")
        user.look_at(9.517, 47.234)
        user.draw([(9.5165, 47.2338), (9.5176, 47.2338), (9.5176, 47.2343), (9.5165, 47.2343)])
        user.reads("Refused")
        page.click('.remedy[data-kind="wall"][data-verdict="allowed"] button')
        user.reads("Allowed")
        expect(page.locator("#verdict")).to_contain_text("only once the study's measures are made")
        advice = user.download("#advice").path().read_text("utf-8")
        assert all(said in advice for said in ("Planning advice", "Allowed", "300 people"))

        user.tab("files")
        page.click("#save-as")
        page.wait_for_selector("#saved pre")
    folder = tmp_path / "gisrisk-study"
    school = [folder / "study-what-if-plot.geojson", "--use", "school", "--people", 300, "--json"]
    verdicts = [
        json.loads(cli("site", folder / each, *school).out)["verdict"] for each in ("study.toml", "study-what-if.toml")
    ]
    assert verdicts == ["refused", "allowed"]


def test_the_verdict_follows_a_dragged_plot_before_it_is_dropped_and_undo_takes_it_back(user):
    mouse = user.page.mouse
    user.click(*at(5, 45))  # on a house
    user.reads("Refused")
    mouse.move(*user.pixel(*at(5, 45)))
    mouse.down()
    mouse.move(*user.pixel(*at(200, 600)), steps=5)
    user.reads("Allowed")
    mouse.up()
    user.page.wait_for_selector("#firmness")
    user.reads("Allowed")
    user.page.click("#undo")
    user.reads("Refused")
    user.page.click('.remedy[data-kind="move"][data-verdict="allowed"] button')
    user.reads("Allowed")


def test_no_verdict_stands_beside_people_that_it_was_not_given_for(user):
    user.click(*at(200, 600))
    user.reads("Allowed")
    user.type("people", "1,200")
    user.click(*at(200, 550))
    expect(user.problem("people")).to_contain_text("whole number")
    expect(user.page.locator("#verdict")).to_contain_text("Press Enter")
    expect(user.page.locator("#verdict b")).to_have_count(0)
    expect(user.page.locator("#advice")).to_be_disabled()
    user.type("people", "1 200")
    expect(user.page.locator("#verdict")).to_contain_text("1,200 people")


def test_a_clicked_pipe_is_changed_and_seen_side_by_side_and_a_bad_value_changes_nothing(user, server):
    page = user.page
    user.tab("what_if")
    user.click(*at(-300, 0))
    expect(user.field("source")).to_have_value("f1")
    try_pressure(user, "2 MPa")
    study = gisrisk.Study.from_file(server.folder / "study.toml")
    before, after = (len(gisrisk.run(each).buildings) for each in (study, study.with_sources(pressure="2 MPa")))
    expect(page.locator('[data-way="left"] summary')).to_have_text(f"Leave the zones: {before - after}")
    left, right = (page.locator(f"#{name} iframe").bounding_box() for name in ("before", "after"))
    assert left["x"] + left["width"] <= right["x"]
    user.look_at(*at(100, 100), 16)
    assert user.on_map("return map.getZoom()", slot="before") == 16

    try_pressure(user, "4")
    expect(user.problem("pressure")).to_contain_text("has no unit")
    expect(page.locator("#changes .item")).to_have_count(1)
    page.reload()
    expect(page.locator("#changes .item")).to_have_count(1)
    assert MARKUP in page.inner_text("#top h1")
    assert page.locator("img").count() == 0
    page.click("#undo")
    expect(page.locator("#changes .item")).to_have_count(0)
    expect(page.locator("#before iframe")).to_be_hidden()


def test_a_picked_stretch_and_a_wind_are_written_into_the_study_only_when_asked(user, server):
    page, file = user.page, server.folder / "study.toml"
    user.tab("what_if")
    user.field("source").select_option("f1")
    page.click("#try-measure summary")
    page.click("#pick-stretch")
    for x in (-250, 110):
        user.click(*at(x, 0))
    expect(user.field("end")).to_have_value("620 m")
    page.click("#try-measure .main")
    expect(page.locator("#changes .item")).to_have_count(1)
    page.click("#try-wind summary")
    user.type("speed", "9 m/s")
    user.type("direction", "S")
    page.click("#try-wind .main")
    expect(page.locator("#changes .warning")).to_contain_text("reads too low")

    user.tab("whole")
    assert user.on_map("return scripts.shapes.rowsOf('measures').length", slot="whole") == 1
    user.tab("files")
    assert user.download("#get-workbook").suggested_filename == "tables.xlsx"
    page.click("#save-own")
    page.wait_for_selector("#consent")
    assert file.read_text("utf-8") == STUDY
    page.click("#consent")
    expect(page.locator("#changes .item")).to_have_count(0)
    saved = tomllib.loads(file.read_text("utf-8"))
    assert saved["measures"] == [{"kind": "slab", "source": "f1", "start": "240 m", "end": "620 m"}]
    assert saved["weather"] == {"cases": [{"speed": "9 m/s", "direction": "S"}]}


def test_cancelled_work_and_a_spoilt_study_leave_the_earlier_state(user, server):
    page, file = user.page, server.folder / "study.toml"
    shown = page.get_attribute("#after iframe", "src")
    user.tab("what_if")
    file.write_text(STUDY.replace('"20 m"', '"1 m"'), "utf-8")
    try_pressure(user, "3 MPa")
    page.click("#status .progress button")
    user.settled()
    file.write_text(STUDY + "[nonsense", "utf-8")
    try_pressure(user, "3 MPa")
    expect(page.locator("#try-pipe .problem")).to_contain_text("not valid TOML")
    assert (page.locator("#changes .item").count(), page.get_attribute("#after iframe", "src")) == (0, shown)


def test_the_maps_follow_a_study_that_was_edited_on_disk(user, server):
    (server.folder / "study.toml").write_text(STUDY.replace(MARKUP, "Edited"), "utf-8")
    user.click(*at(0, 20))
    user.reads("Refused")
    assert user.page.inner_text("#top h1") == "Edited"
    expect(user.page.locator("#status .problem")).to_contain_text("changed on disk")


def test_maps_that_cannot_be_made_again_withhold_the_verdict_and_are_not_asked_for_in_a_loop(user, server):
    (server.folder / "study.toml").write_text(STUDY + '[parcels]\npath = "none.gpkg"\n', "utf-8")
    user.click(*at(0, 20))
    expect(user.page.locator("#verdict button")).to_have_text("Try again")
    expect(user.page.locator("#verdict b")).to_have_count(0)
    expect(user.page.locator("#status .problem")).to_have_count(2)
    expect(user.page.locator("#status")).to_contain_text("none.gpkg")


def test_a_route_is_drawn_and_judged_in_ukrainian(visit, tmp_path):
    with serving(tmp_path) as server:
        user = visit(server, locale="uk")
        page = user.page
        page.click("#sketching > summary")
        user.type("place", "49,65 26,97")
        page.click("#draw-route")
        for x in (700, 1000, 1000):
            page.mouse.click(x, 400)
        page.wait_for_selector("#questions")
        page.click("#draw-route")
        for x in (700, 900, 900):
            page.mouse.click(x, 600)
        expect(page.locator("#questions h3").first).to_contain_text("2 об’єкти")
        page.click("#erase-line")
        expect(page.locator("#questions h3").first).to_contain_text("1 об’єкт")
        user.type("pipelines.defaults.diameter", "300 мм")
        user.type("pipelines.defaults.pressure", "5,5 МПа")
        texts = [page.inner_text("#panel").replace(str(tmp_path / "gisrisk-study"), "")]
        page.click("#compute")
        user.settled()
        user.click(26.97, 49.6503)
        user.reads("Заборонено")
        page.wait_for_selector("#firmness")
        texts.append(page.text_content("#panel section"))
        user.tab("what_if")
        try_pressure(user, "3 МПа")
        page.wait_for_selector("#comparison h2")
        texts += [page.inner_text("#panel")]
    assert english_in(re.sub(r"drawn-1\S*|«pressure =|\B\.[a-z]+", "", " ".join(texts))) == set()
    route = gpd.read_file(tmp_path / "gisrisk-study/drawn-1.geojson").to_crs(LOCAL)
    assert route.length[0] == pytest.approx(300 * 3.1, rel=0.01)  # a pixel at zoom 15 and 49.65° is 3.1 m


def test_the_demo_is_offered(visit, tmp_path):
    with serving(tmp_path) as server:
        user = visit(server)
        user.page.click("#demo")
        user.settled()
        assert all(said in user.page.inner_text("#remarks") for said in ("invented", "Domino effects"))
    assert (tmp_path / "krasyliv-demo/study.toml").exists()


def test_both_languages_have_every_word_that_the_scripts_ask_for():
    package = files("gisrisk.workbench")
    english, ukrainian = (tomllib.loads((package / f"{each}.toml").read_text("utf-8")) for each in ("en", "uk"))

    def blanks(words):
        return {
            (table, key): sorted(re.findall(r"\{\w+\}", words[table][key])) for table in words for key in words[table]
        }

    assert blanks(ukrainian) == blanks(english)
    code = "".join(each.read_text("utf-8") for each in (package / "assets").iterdir())
    assert set(re.findall(r'\btell\("(\w+)"', code)) <= set(english["workbench"])
