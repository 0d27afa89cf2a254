"""The map in Chromium, with the network cut off."""

import re

import folium
import geopandas as gpd
import pytest
import shapely

from gisrisk.analyses.exposure.view.styles import LETHALITY
from gisrisk.outputs.theme import LEVELS
from tests.sites import LOCAL, house, layer, pipes, radius, run

HOSTILE = "</script><img src=x onerror=alert(1)>${1+1} {{ 7*7 }} `\\"
MAP = "window[document.querySelector('.folium-map').id]"


def click_at(page, point):
    place = [point.y, point.x]
    page.evaluate(f"place => void {MAP}.setView(place, 17, {{animate: false}})", place)
    pixel = page.evaluate(f"place => {MAP}.latLngToContainerPoint(place)", place)
    page.locator(".folium-map").click(position=pixel)


def test_results_give_a_folium_map(demo):
    assert isinstance(demo.map(), folium.Map)


def test_the_map_opens_offline_and_its_switches_work(open_page, demo_folder):
    page = open_page(demo_folder / "map.html")
    assert "invented" in page.inner_text("#panel header")
    assert page.locator(".leaflet-control-scale").is_visible()
    assert page.locator("path.zone.destruction").count() == 5
    page.uncheck("[data-layer=destruction]")
    assert page.locator("path.zone.destruction").count() == 0
    assert page.locator("path.zone.jet_fire").count() == 2
    for switch in page.locator("input[type=checkbox]").all():
        switch.click()
        switch.click()
    assert page.requests == []


def test_the_legend_agrees_with_the_layers(open_page, demo, demo_folder):
    page = open_page(demo_folder / "map.html")
    cells = page.locator("[data-level='destruction.minor'] td").all_inner_texts()
    assert cells == ["Minor", "2 kPa", "60–406 m", str((demo.buildings["destruction"] == "minor").sum())]
    assert page.inner_text(".headline").startswith(f"{len(demo.buildings)} of ")


def test_the_other_hazards_and_the_ignition_grid_are_switches(open_page, demo_folder):
    page = open_page(demo_folder / "map.html")
    assert page.locator("path.zone.primary_wave").count() == 0
    page.check("[data-layer=primary_wave]")
    assert page.locator("path.zone.primary_wave").count() == 4
    page.check("[data-layer=ignition_grid]")
    assert page.locator(".leaflet-ignition-pane canvas").is_visible()
    page.select_option("#colouring", "p_delayed_cautious")
    assert "≥ 90 %" in page.inner_text(".choice:has(#colouring)")


def fill_of(page, name):
    return page.evaluate(
        f"name => Object.values({MAP}._layers).find(each => each.values?.get('name') === name).options.fillColor", name
    )


def test_the_first_view_shows_the_lethal_heat_and_the_school_in_danger(open_page, demo, demo_folder):
    page = open_page(demo_folder / "map.html")
    assert all(page.locator(f"path.zone.{name}").count() for name in ("destruction", "lel", "jet_fire", "thermal"))
    assert demo.buildings.set_index("name")["lethality"]["School"] > 0.3
    assert fill_of(page, "School") == LETHALITY.colours[-1]
    assert all(text in page.inner_text("#panel") for text in ("Two zones read 10 kW/m²", "cautious envelope"))
    page.select_option("#building-colouring", "worst_zone")
    assert fill_of(page, "School") == LEVELS["thermal", demo.buildings.set_index("name")["thermal"]["School"]].colour


def test_the_first_of_the_worst_ruptures_is_the_deadliest(open_page, demo, demo_folder):
    page = open_page(demo_folder / "map.html")
    page.locator(".entry:visible").first.click()
    assert page.inner_text("#card h3") == f"Rupture {demo.ruptures['rupture_id'][demo.ruptures['fatalities'].idxmax()]}"


def test_risk_contours_and_hot_spots_are_switches(open_page, demo, demo_folder):
    page = open_page(demo_folder / "map.html")
    page.check("[data-layer=risk_contours]")
    assert page.locator("path.risk-contour").count() == len(demo.risk_contours)
    assert f"{(demo.buildings['risk_per_year'] >= 1e-6).sum()} buildings" in page.inner_text("table.legend:visible")
    page.check("[data-layer=risk_hot_spots]")
    assert page.locator(".hot-spot.deadly").count() == len(demo.risk_hot_spots)


def test_a_click_on_a_source_shows_its_chains(open_page, demo, demo_folder):
    page = open_page(demo_folder / "map.html")
    page.check("[data-layer=domino_links]")
    click_at(page, demo.ruptures.query("source_id == 'tie-in'").geometry.iloc[1])
    assert page.inner_text("#card h3") == "Drawn in by a rupture of tie-in"
    assert "compressor hall" in page.inner_text("#card")
    assert min(page.locator(f"path.domino-{part}").count() for part in ("arrow", "zone")) > 5


def test_a_base_map_is_fetched_only_when_chosen(open_page, demo_folder):
    page = open_page(demo_folder / "map.html")
    assert page.requests == []
    page.evaluate(
        "void (L.TileLayer.prototype.getTileUrl = function () { window.asked = this._url; return 'data:,'; })"
    )
    page.check("input[value=imagery]")
    assert page.evaluate("window.asked").startswith("https://")


def test_a_click_on_a_rupture_draws_its_zones_true_to_size(open_page, tmp_path):
    results = run(pipes(shapely.LineString([(0, 0), (0, 900)])), spacing="100 m")
    results.save(tmp_path)
    page = open_page(tmp_path / "map.html")
    rupture = results.ruptures.iloc[3]
    click_at(page, rupture.geometry)
    assert page.inner_text("#card h3") == f"Rupture {rupture.rupture_id}"
    assert page.locator("path.rupture-zone").count() == 8
    metres_a_pixel = 40_075_017 * 0.6474 / 2**25  # at 49.65° N and zoom 17
    flame = page.locator("path.rupture-zone.flame").evaluate("path => [path.getBBox().width, path.getBBox().height]")
    length = radius(results, "flame") / metres_a_pixel
    assert flame == pytest.approx([2 * length * 0.2588, 2 * length], rel=0.015)
    page.click("#card .close")
    assert page.locator("path.rupture-zone").count() == 0


def test_users_text_stays_text(open_page, tmp_path):
    buildings = layer(house(0, 100, 40), name=HOSTILE, **{"<b>owner</b>": HOSTILE})
    results = run(pipes(id=[HOSTILE]), buildings=buildings, name=HOSTILE, description=HOSTILE)
    results.save(tmp_path)
    page = open_page(tmp_path / "map.html")
    assert page.title() == page.inner_text("h1") == HOSTILE
    click_at(page, results.buildings.geometry[0].centroid)
    assert page.inner_text(".leaflet-popup h3") == HOSTILE
    assert "<b>owner</b>" in page.inner_text(".leaflet-popup")
    assert "Moderate" in page.inner_text(".leaflet-popup")
    page.click(".entry")
    assert HOSTILE in page.inner_text("#card")
    assert page.locator("img").count() == 0
    assert page.requests == []


def test_a_rupture_can_be_seen_in_each_wind(open_page, tmp_path):
    cases = [{"speed": "9 m/s", "direction": "W", "share": 0.4}, {"speed": "0 m/s", "share": 0.6}]
    results = run(weather={"cases": cases}, hazards=["lel", "jet_cloud"], spacing="500 m")
    results.save(tmp_path)
    page, point = open_page(tmp_path / "map.html"), results.ruptures.geometry[0]
    assert page.locator("#rose polygon").count() == 1
    assert "Calm: 60 %" in page.inner_text("#rose")
    click_at(page, point)
    page.select_option("#wind", label="9 m/s from 270° (40 %)")
    assert re.search(r"Burns\s+51[34] m\s+39[56] m", page.inner_text("table:has-text('Downwind')"))
    shapes = f"Object.values({MAP}._layers).filter(each => each.options.className?.endsWith(name))"
    heat, cloud = (
        shapely.box(*map(float, page.evaluate(f"name => {shapes}[0].getBounds().toBBoxString()", name).split(",")))
        for name in ("wind-zone 10_kw", "rupture-zone jet_lel")
    )
    metres = gpd.GeoSeries([heat, cloud], crs=4326).to_crs(LOCAL).translate(250, 0).bounds
    assert metres.loc[0, ["minx", "maxx"]].tolist() == pytest.approx([-395, 513], abs=2)
    assert metres.loc[1].tolist() == pytest.approx([-530, -26.5, 530, 26.5], abs=1.5)
    assert open_page(tmp_path / "report.html").locator("#weather img").count() == 1
