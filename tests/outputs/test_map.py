"""The map's views and what its panel tells, in Chromium with the network cut off."""

import io
import re
import zipfile
from pathlib import Path

import folium
import geopandas as gpd
import pytest
import shapely
from PIL import Image

import gisrisk
from gisrisk.analyses.exposure.view.styles import LETHALITY
from gisrisk.analyses.zones.view import shapes
from gisrisk.outputs.theme import LEVELS
from tests.sites import LOCAL, house, layer, pipes, radius, run, run_all

HOSTILE = "</script><img src=x onerror=alert(1)>${1+1} {{ 7*7 }} {0} [a|b] `\\"
MAP = "window[document.querySelector('.folium-map').id]"


def opened(open_page, results, folder):
    results.map().save(file := folder / "map.html")
    return open_page(file)


def in_degrees(x, y):
    return gpd.GeoSeries([shapely.Point(x, y)], crs=LOCAL).to_crs(4326)[0]


def click_at(page, point, zoom=17):
    place = [point.y, point.x]
    page.evaluate(f"place => void {MAP}.setView(place, {zoom}, {{animate: false}})", place)
    pixel = page.evaluate(f"place => {MAP}.latLngToContainerPoint(place)", place)
    page.locator(".folium-map").click(position=pixel)


def told(page, part="#page"):
    """With plain spaces."""
    return page.inner_text(part).replace("\u00a0", " ")


def find(page, text):
    page.fill("#search", text)
    page.press("#search", "Enter")


def views_of(page):
    return page.locator("#views button").evaluate_all("all => all.map(tab => tab.dataset.view)")


def unfold(page):
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")


def cells(page, row):
    return [cell.replace("\u00a0", " ") for cell in page.locator(f"{row} > *").all_inner_texts()]


def fills(page):
    """The colour of each building in a zone, by id."""
    paths = f"Object.values({MAP}._layers).filter(each => each.row?.layer === 'buildings')"
    return dict(page.evaluate(f"{paths}.map(each => [each.row.values.get('id'), each.options.fillColor])"))


def share_in(text):
    return float(re.search(r"([\d.]+) %", text)[1]) / 100


def one_in(text):
    number, million = re.search(r"1 in ([\d,.]*\d)( million)?", text).groups()
    return float(number.replace(",", "")) * (1e6 if million else 1)


@pytest.fixture
def page(open_page, demo_folder):
    return open_page(demo_folder / "map.html")


@pytest.fixture
def school(demo):
    return demo.buildings.set_index("name").loc["School"]


def test_results_give_a_folium_map(demo):
    assert isinstance(demo.map(), folium.Map)


def test_every_layer_has_a_switch_in_some_view_and_none_uses_the_network(page):
    assert "invented" in told(page, "#cautions")
    assert views_of(page) == ["harm", "method", "risk", "planning", "domino", "supply"]
    unfold(page)
    switched = set()
    for view in views_of(page):
        page.click(f"[data-view={view}]")
        assert page.locator("#legends > section:visible").count() == 1
        flip = "all => all.map(box => (box.click(), box.click(), box.dataset.layer))"
        switched |= set(page.locator("input[type=checkbox]:visible").evaluate_all(flip))
    assert switched >= {
        *("destruction", "lel", "jet_fire", "thermal", "pir", "primary_wave", "fragments", "jet_cloud", "protection"),
        *("pipelines", "equipment", "stations", "context", "buildings", "buildings_nearby", "ruptures"),
        *("ignition_grid", "planning_breaches", "parcels", "domino_links", "network", "consumers", "repairs"),
    }
    assert page.requests == []


def test_a_view_draws_only_its_own_areas(page):
    areas = {"harm": ".harm", "method": ".destruction", "risk": ".risk-contour", "planning": ".planning-area"}
    for view in views_of(page):
        page.click(f"[data-view={view}]")
        assert [name for name, path in areas.items() if page.locator(f"path{path}").count()] == [view] * (view in areas)


def test_only_views_that_have_data_appear(open_page, tmp_path):
    assert views_of(opened(open_page, run(), tmp_path)) == ["method"]
    assert views_of(opened(open_page, run(hazards=["thermal"]), tmp_path)) == ["harm"]


def test_the_methods_legend_agrees_with_the_layers_and_switches_them(page, demo, school):
    page.click("[data-view=method]")
    count = (demo.buildings["destruction"] == "minor").sum()
    assert cells(page, "[data-level='destruction.minor']") == ["Minor", "2 kPa", "60–406 m", str(count)]
    assert page.text_content(".headline").startswith(f"{len(demo.buildings)} of ")
    assert page.locator("path.zone.destruction").count() == 5
    assert fills(page)[school["id"]] == LEVELS["destruction", school["destruction"]].colour
    page.uncheck("[data-layer=destruction]")
    assert [page.locator(f"path.zone.{name}").count() for name in ("destruction", "jet_fire")] == [0, 2]
    assert fills(page)[school["id"]] == "#ffffff"


def test_the_other_hazards_and_the_ignition_grid_are_switches(page):
    unfold(page)
    assert all(text in told(page, "#panel") for text in ("Two zones read 10 kW/m²", "cautious envelope"))
    assert page.locator("path.zone.primary_wave").count() == 0
    page.check("[data-layer=primary_wave]")
    assert page.locator("path.zone.primary_wave").count() == 4
    page.check("[data-layer=ignition_grid]")
    assert page.locator(".leaflet-ignition-pane canvas").is_visible()
    page.select_option("#colouring", "p_delayed_cautious")
    assert "≥ 90 %" in told(page, ".key:has(#colouring)")


def test_the_first_view_shows_the_lethal_heat_and_the_school_in_danger(page, demo, school):
    assert all(page.locator(f"path.harm.{name}").count() for name in ("killed", "burnt", "pained"))
    buildings = demo.buildings
    lethal = buildings.eval("thermal == '35_kw' or jet_fire == 'flame' or lel == 'lel'")
    assert cells(page, "[data-harm=killed]") == ["Almost anyone could die", "361 m", str(lethal.sum())]
    assert school["lethality"] > 0.3
    assert fills(page)[school["id"]] == LETHALITY.colours[-1]
    assert told(page, ".vulnerable").startswith("School\n")
    assert share_in(told(page, ".vulnerable")) == pytest.approx(school["lethality"], abs=1e-3)


def test_a_building_is_told_in_plain_words_first_and_there_is_a_way_back(page, school):
    click_at(page, school.geometry.representative_point())
    story = told(page)
    order = ["School", "could kill", "by day", "Yearly chance of death", "Housing\tRefused", "Overpressure"]
    assert sorted(order, key=story.index) == order
    assert share_in(told(page, ".lethality")) == pytest.approx(school["lethality"], abs=1e-3)
    assert f"{school['people_day']:.0f} by day" in story
    assert ("an estimate" in story) == (school[["computed_people_day", "computed_people_night"]].count() > 0)
    assert 0.9 < one_in(told(page, "p.risk")) * school["risk_per_year"] <= 1.001
    assert 0.9 < one_in(told(page, "#page .warning:has-text('Domino')")) * school["risk_domino_per_year"] <= 1.001
    assert page.locator(".leaflet-popup, .leaflet-tooltip").count() == 0
    assert page.is_hidden("#legends")
    page.click("#back")
    assert page.is_visible("#legends")
    assert page.locator("path.selected").count() == 0


def test_a_new_view_shows_its_legend_and_keeps_the_mark(page, school):
    click_at(page, school.geometry.representative_point())
    page.click("[data-view=risk]")
    assert page.is_visible("[data-legend=risk]")
    assert page.locator("path.selected").count() == 2


def colour_beside_the_mark(page):
    mark = page.locator("path.selected").bounding_box()
    beside = {"x": mark["x"] + 40, "y": mark["y"] + mark["height"] / 2, "width": 1, "height": 1}
    page.wait_for_function("[...document.querySelectorAll('.leaflet-tile')].every(tile => tile.style.opacity === '1')")
    return Image.open(io.BytesIO(page.screenshot(clip=beside))).getpixel((0, 0))


@pytest.mark.parametrize("most_vertices", [10**6, 0], ids=["outlines", "painted"])
def test_a_place_is_told_and_coloured_by_the_worst_zone_that_holds_it(open_page, tmp_path, monkeypatch, most_vertices):
    monkeypatch.setattr(shapes, "MOST_VERTICES", most_vertices)
    results = run(hazards=["thermal", "destruction"])
    page, found, colours = opened(open_page, results, tmp_path), [], []
    for level in ("35_kw", "10_kw", "4_kw"):
        for step in (-4, 4):
            click_at(page, in_degrees(0, radius(results, level) + step))
            found.append(page.get_attribute(".lead", "data-harm"))
            colours.append(colour_beside_the_mark(page))
    assert found == ["killed", "burnt", "burnt", "pained", "pained", ""]
    assert [colours.index(colour) for colour in colours] == [0, 1, 1, 3, 3, 5]
    assert "no guarantee" in told(page)


def test_without_the_fires_heat_no_place_is_cleared(open_page, tmp_path):
    results = run(hazards=["lel"], buildings=layer(house(0, 60)))
    page = opened(open_page, results, tmp_path)
    assert "does not draw the heat" in told(page, "#cautions")
    click_at(page, in_degrees(0, radius(results, "lel") + 20))
    assert "cannot say whether a person here would be killed" in told(page, ".lead")
    assert not re.search(r"\bsafe", page.text_content("#panel"))


def test_a_building_that_no_drawn_zone_holds_is_still_told_as_deadly(open_page, tmp_path):
    results = run(hazards=["lel"], buildings=layer(house(0, 250)), analyses=["exposure", "risk"], cell_size="20 m")
    assert results.buildings["lel"].isna().all()
    page = opened(open_page, results, tmp_path)
    find(page, "Building f1")
    assert "could kill" in told(page, ".lead")


def test_the_first_of_the_worst_ruptures_is_the_deadliest(page, demo):
    page.locator(".entry:has(.worst):visible").first.click()
    deadliest = demo.ruptures.loc[demo.ruptures["fatalities"].idxmax()]
    assert told(page, "#page h2") == f"Rupture {deadliest['rupture_id']}"
    assert f"about {deadliest['fatalities']:.0f} people" in told(page, ".lead")


def test_a_ruptures_id_is_not_taken_for_its_number_among_the_worst(page, demo):
    find(page, "Rupture 1")
    assert "This is not No. 1 of the worst ruptures" in told(page)
    page.locator("#page .entry:has(.worst)").click()
    assert told(page, "#page h2") == f"Rupture {demo.summary['worst_ruptures'][0]['rupture_id']}"
    assert "No. 1 of the worst ruptures." in told(page)
    assert "This is not" not in told(page)


def test_the_view_of_risk_has_the_contours_and_the_hot_spots(page, demo):
    page.click("[data-view=risk]")
    assert page.locator("path.risk-contour").count() == len(demo.risk_contours)
    count = (demo.buildings["risk_per_year"] >= 1e-6).sum()
    assert cells(page, "[data-risk='0.00000100']") == ["at least 1 in 1 million", "≥ 10⁻⁶", str(count)]
    assert page.locator(".map-label .deadly").count() == page.locator(".entry .deadly").count()
    assert page.locator(".entry .deadly").count() == len(demo.risk_hot_spots)
    outweighed = demo.buildings.eval("risk_domino_per_year > risk_per_year and risk_domino_per_year > 1e-8").sum()
    assert f"For {outweighed} buildings" in told(page, "[data-legend=risk] .warning")


def test_arrows_show_for_the_selected_item_only(page, demo):
    page.click("[data-view=domino]")
    assert page.locator("path.domino-arrow").count() == 0
    ranked = page.locator("#spreaders .entry > span:not([class])").all_inner_texts()
    assert ranked == [item["id"] for item in demo.summary["domino"]["by_harm"]]
    click_at(page, demo.ruptures.query("source_id == 'tie-in'").geometry.iloc[1], zoom=19)
    chains = demo.domino_chains.query("source_id == 'tie-in' and probability >= 0.01")
    assert told(page, "#page h2") == "tie-in"
    assert page.locator("path.domino-arrow").count() == len(chains) > 5
    page.click(".chains.target_id .more")
    assert all(target in told(page, ".chains.target_id") for target in chains["target_id"])
    page.check("[data-layer=domino_zones]")
    assert page.locator("path.domino-zone").count() > 5
    page.keyboard.press("Escape")
    assert page.locator("path.domino-arrow, path.domino-zone").count() == 0


def test_a_base_map_is_fetched_only_when_chosen(page):
    assert page.requests == []
    page.evaluate(
        "void (L.TileLayer.prototype.getTileUrl = function () { window.asked = this._url; return 'data:,'; })"
    )
    unfold(page)
    page.check("input[value=imagery]")
    assert page.evaluate("window.asked").startswith("https://")


def test_a_click_on_a_rupture_draws_its_zones_true_to_size(open_page, tmp_path):
    results = run(pipes(shapely.LineString([(0, 0), (0, 900)])), spacing="100 m")
    page, rupture = opened(open_page, results, tmp_path), results.ruptures.iloc[3]
    click_at(page, rupture.geometry)
    assert told(page, "#page h2") == f"Rupture {rupture.rupture_id}"
    assert "were not computed" in told(page, ".lead")
    assert page.locator("path.rupture-zone").count() == 8
    metres_a_pixel = 40_075_017 * 0.6474 / 2**25  # at 49.65° N and zoom 17
    flame = page.locator("path.rupture-zone.flame").evaluate("path => [path.getBBox().width, path.getBBox().height]")
    length = radius(results, "flame") / metres_a_pixel
    assert flame == pytest.approx([2 * length * 0.2588, 2 * length], rel=0.015)
    page.click("#back")
    assert page.locator("path.rupture-zone").count() == 0


def test_users_text_stays_text(open_page, tmp_path):
    buildings = layer(house(0, 100, 40), name=HOSTILE, use="school", **{"<b>owner</b>": HOSTILE})
    results = run(pipes(id=[HOSTILE]), buildings=buildings, name=HOSTILE, description=HOSTILE)
    page = opened(open_page, results, tmp_path)
    assert page.title() == page.inner_text("h1") == HOSTILE
    assert HOSTILE.startswith(page.locator(".name.strong").inner_text().removesuffix("…"))
    click_at(page, results.buildings.geometry[0].centroid)
    assert told(page, "#page h2") == HOSTILE
    assert f"<b>owner</b>\t{HOSTILE}" in told(page, ".own_columns")
    assert "Moderate" in told(page, ".engineering")
    page.fill("#search", "<img src=x")
    assert page.locator("#found .entry > span:first-child").all_inner_texts()[:2] == [HOSTILE] * 2
    page.click("#back")
    page.locator(".entry:has(.worst):visible").first.click()
    assert f"More about {HOSTILE}" in told(page)
    assert page.locator("img").count() == 0
    assert page.requests == []


def test_a_rupture_can_be_seen_in_each_wind(open_page, tmp_path):
    cases = [{"speed": "9 m/s", "direction": "W", "share": 0.4}, {"speed": "0 m/s", "share": 0.6}]
    results = run(weather={"cases": cases}, hazards=["lel", "jet_cloud"], spacing="500 m")
    results.save(tmp_path)
    page, point = open_page(tmp_path / "map.html"), results.ruptures.geometry[0]
    unfold(page)
    assert page.locator("#rose polygon").count() == 1
    assert "Calm: 60 %" in told(page, "#rose")
    page.click("[data-view=harm]")
    click_at(page, point)
    page.select_option("#wind", label="9 m/s from 270° (40\u00a0%)")
    assert re.search(r"Burns\s+51[34] m\s+39[56] m", told(page, "table:has-text('Downwind')"))
    drawn = f"Object.values({MAP}._layers).filter(each => each.options.className?.endsWith(name))"
    heat, cloud = (
        shapely.box(*map(float, page.evaluate(f"name => {drawn}[0].getBounds().toBBoxString()", name).split(",")))
        for name in ("wind-zone 10_kw", "rupture-zone jet_lel")
    )
    metres = gpd.GeoSeries([heat, cloud], crs=4326).to_crs(LOCAL).translate(250, 0).bounds
    assert metres.loc[0, ["minx", "maxx"]].tolist() == pytest.approx([-395, 513], abs=2)
    assert metres.loc[1].tolist() == pytest.approx([-530, -26.5, 530, 26.5], abs=1.5)
    assert open_page(tmp_path / "report.html").locator("#weather img").count() == 1


def test_results_of_the_first_release_give_a_working_map(open_page, tmp_path):
    with zipfile.ZipFile(Path(__file__).parents[1] / "promises" / "format_1.zip") as archive:
        archive.extractall(tmp_path)
    stored = gisrisk.Results.load(tmp_path / "results")
    page = opened(open_page, stored, tmp_path)
    assert views_of(page) == ["harm", "method", "risk", "planning", "domino", "supply"]
    building = stored.buildings.query("thermal == '35_kw'").iloc[0]
    assert fills(page)[building["id"]] != "#ffffff"
    for view in views_of(page):
        page.click(f"[data-view={view}]")
        for sought in ("west", "Rupture 1", f"Building {building['id']}"):
            find(page, sought)
            assert page.is_visible(".lead")
            assert not re.search("undefined|NaN|null", page.text_content("#panel"))
    assert page.get_attribute(".lead", "data-harm") == "killed"


def test_a_users_own_numbers_are_told_with_the_languages_decimal_mark(open_page, tmp_path):
    page = opened(open_page, run(buildings=layer(house(0, 50), name="Хата", плата=12.5), language="uk"), tmp_path)
    find(page, "Хата")
    assert cells(page, ".own_columns tr") == ["плата", "12,5"]


def test_a_part_that_fails_does_not_leave_the_story_of_the_place_before(browser, tmp_path):
    html = run(buildings=layer(house(0, 50), name="Home")).map().get_root().render()
    broken = html.replace("const { columns, looks } = tables[layer];", "const { columns, looks } = undefined;")
    assert broken != html
    with browser.new_context(offline=True) as context:
        (page := context.new_page()).set_content(broken)
        click_at(page, in_degrees(0, 3000))
        find(page, "Home")
        assert told(page, "#page h2") == "Home"
        assert "could not be shown" in told(page)


def test_one_point_does_not_speak_for_a_long_building_or_a_wide_parcel(open_page, tmp_path):
    school = layer(shapely.box(200, 240, 230, 1900), name="Lyceum", use="school")
    farm = layer(shapely.box(-3000, -3000, 3000, 9000), name="Farm")
    line = pipes(shapely.LineString([(-300, 0), (300, 0)]))
    page = opened(open_page, run_all(line, buildings=school, parcels=farm, cell_size="50 m"), tmp_path)
    find(page, "Lyceum")
    assert ("refused" in told(page), "Allowed" in told(page)) == (True, False)
    find(page, "Farm")
    assert "almost anyone could die" in told(page)


def test_a_place_is_told_what_escalation_adds_at_the_nearest_building(open_page, demo, demo_folder):
    school, page = demo.buildings[demo.buildings["name"] == "School"].iloc[0], open_page(demo_folder / "map.html")
    find(page, f"N{school.geometry.centroid.y:.6f} E{school.geometry.centroid.x:.6f}")
    said = told(page).partition("At the nearest building")[2]
    assert one_in(said) == pytest.approx(1 / school["risk_domino_per_year"], rel=0.1)
