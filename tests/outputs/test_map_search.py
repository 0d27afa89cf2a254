"""Finding things on the map by name, id and coordinates."""

from dataclasses import replace

import pytest

from gisrisk.analyses.exposure.view import VIEW
from tests.outputs.test_map import MAP, find, opened, told
from tests.sites import house, layer, run

NAMES = ["Ліцей №2", "Café Müller", "Mill", "Mill house", "Дитсадок «Сім’я»", *[None] * 75]


@pytest.fixture(scope="module")
def results():
    houses = [house(20 * (at % 40) - 400, 100 + 30 * (at // 40)) for at in range(len(NAMES))]
    return run(buildings=layer(houses, name=NAMES, use=["school", *["house"] * 79]), spacing="500 m")


@pytest.fixture
def page(open_page, results, tmp_path):
    return opened(open_page, results, tmp_path)


def listed(page, text):
    page.fill("#search", text)
    return page.locator("#found .entry > span:first-child").all_inner_texts()


def centre(page):
    return page.evaluate(f"Object.values({MAP}.getCenter())")


def test_names_are_found_whatever_their_case_accents_and_order(page):
    assert listed(page, "ЛІЦЕЙ") == listed(page, "school") == ["Ліцей №2"]
    assert listed(page, "muller cafe") == ["Café Müller"]
    assert listed(page, "сім'я") == ["Дитсадок «Сім’я»"]
    assert listed(page, "mill") == ["Mill", "Mill house"]


def test_enter_goes_to_what_is_surely_meant(page, results):
    for text, name, title in [("mill", "f3", "Mill"), ("f7", "f7", "Building f7")]:
        find(page, text)
        place = results.buildings.set_index("id").geometry[name].centroid
        assert told(page, "#page h2") == title
        assert centre(page) == pytest.approx([place.y, place.x], abs=2e-5)
    find(page, "mil")
    assert told(page, "#page h2") == "2 matches"
    page.locator("#found .entry").last.click()
    assert told(page, "#page h2") == "Mill house"


def test_a_long_list_says_that_it_is_cut(page):
    assert len(listed(page, "building f")) == 50
    assert all(text in told(page) for text in ("75 matches", "The first 50"))


def test_coordinates_are_read_as_people_write_them(page):
    forms = ["49.651, 26.972", "49.651 26.972", "49,651 26,972", "49,651; 26,972", "49,651, 26,972", "49,651,26,972"]
    forms += ["(49.651,26.972)", "49.651°N 26.972°E", "49,651° пн. ш., 26,972° сх. д."]
    for text in forms:
        find(page, text)
        assert "Read as latitude 49.651, longitude 26.972." in told(page), text
        assert centre(page) == pytest.approx([49.651, 26.972], abs=2e-5)
    assert "could kill" in told(page, ".lead")


def test_an_ambiguous_pair_says_how_it_was_read_and_offers_the_other_way(page):
    assert listed(page, "26.972, 49.651") == ["latitude 49.651, longitude 26.972", "latitude 26.972, longitude 49.651"]
    page.press("#search", "Enter")
    assert "Read with the longitude first: latitude 49.651" in told(page)
    assert listed(page, "26.972N, 49.651E") == ["latitude 26.972, longitude 49.651"]
    assert listed(page, "−33.9 151.2") == listed(page, "33.9S 151.2E") == ["latitude -33.9, longitude 151.2"]
    assert listed(page, "95.1, 190.2") == []


def test_a_place_far_from_the_study_is_not_passed_as_assessed(page):
    find(page, "50.45, 30.52")
    assert "km from this study, which says nothing" in told(page)


def test_a_map_that_holds_part_of_a_layer_says_so(open_page, page, results, tmp_path, monkeypatch):
    find(page, "nothing of the kind")
    assert "among the rest" not in told(page)
    monkeypatch.setitem(VIEW.map_layers, "buildings", replace(VIEW.map_layers["buildings"], most=10))
    page = opened(open_page, results, tmp_path)
    assert "the map shows 10 of 80" in told(page, "#cautions")
    find(page, "f80")
    assert all(text in told(page) for text in ("Not found on this map", "holds 10 of 80", "among the rest"))
    find(page, f"Rupture {results.ruptures['rupture_id'][0]}")
    assert "Only the buildings that the map holds are counted" in told(page)
