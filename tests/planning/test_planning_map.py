"""Planning on the map, in Chromium."""

import geopandas as gpd
from shapely import Point

from gisrisk.analyses.planning.rules import BUILT_IN
from tests.outputs.test_map import HOSTILE, click_at
from tests.planning.plans import plan
from tests.sites import LOCAL, house, layer, run


def card_at(page, x, y):
    click_at(page, gpd.GeoSeries([Point(x, y)], crs=LOCAL).to_crs(4326)[0])
    return page.inner_text("#card")


def opened(open_page, results, folder):
    results.save(folder)
    return open_page(folder / "map.html")


def test_a_click_anywhere_tells_zones_risk_and_planning(open_page, tmp_path):
    results = plan(rate=3e-6, buildings=layer(house(100, 100, 40)), analyses=None)
    page = opened(open_page, results, tmp_path)
    inside, outside, far = (card_at(page, 0, y) for y in (246, 254, 900))
    assert "Protection zone\tOf a pipeline" in inside
    assert "Housing\tRefused" in inside
    assert "Protection zone" not in outside
    assert "Housing\tRefused" not in outside
    assert all(
        text in far
        for text in ("It lies in no zone", "Housing\tAllowed", "Below 1e−8", "No rule", "not a legal ruling")
    )
    assert 1e-6 < results.summary["risk"]["highest_per_year"] < 1e-5
    assert "From 1e−6 to 1e−5" in card_at(page, 0, 20)
    assert "Housing\tRefused" in card_at(page, 120, 120)
    assert page.inner_text(".leaflet-popup h3") == "Building f1"


def test_what_was_not_computed_is_not_shown_as_allowed(open_page, tmp_path):
    card = card_at(opened(open_page, run(), tmp_path), 0, 60)
    assert "Allowed" not in card
    assert card.count("Not computed") == 2


def test_the_planning_layer_is_coloured_for_the_chosen_use(open_page, tmp_path):
    page = opened(open_page, plan(rules="uk", rate=1e-3), tmp_path)
    page.check("[data-layer=planning]")
    refused = page.locator("path.planning-area[fill='#b2182b']")
    assert refused.count() == 1
    page.select_option("#planned-use", "workplace")
    assert refused.count() == 0


def test_the_text_of_a_rule_file_stays_text(open_page, tmp_path):
    text = BUILT_IN["us"].read_text("utf-8").replace('text.en = "', f"text.en = '{HOSTILE}' # ")
    (file := tmp_path / "mine.toml").write_text(text, "utf-8")
    page = opened(open_page, plan(rules=file, buildings=layer(house(300, 50), use="school")), tmp_path / "results")
    for name in ("class_locations", "high_consequence_areas", "planning_breaches"):
        page.check(f"[data-layer={name}]")
    assert HOSTILE in card_at(page, 0, 100)
    assert page.locator("img").count() == 0
