"""Planning on the map, in Chromium."""

import pytest

from gisrisk.analyses.planning.rules import BUILT_IN
from tests.outputs.test_map import HOSTILE, click_at, in_degrees, opened, told
from tests.planning.plans import plan
from tests.sites import house, layer, run


def told_at(page, x, y):
    click_at(page, in_degrees(x, y))
    return told(page)


def test_a_click_anywhere_tells_zones_risk_and_planning(open_page, tmp_path):
    results = plan(rate=3e-6, buildings=layer(house(100, 100, 40)), analyses=None)
    page = opened(open_page, results, tmp_path)
    inside, outside, far = (told_at(page, 0, y) for y in (246, 254, 900))
    assert "Protection zone\tAround a pipeline" in inside
    assert "Housing\tRefused" in inside
    assert "Protection zone" not in outside
    assert "Housing\tRefused" not in outside
    assert all(
        text in far
        for text in ("cannot say", "Housing\tAllowed", "below 1 in 100 million", "No rule", "not a legal ruling")
    )
    assert 1e-6 < results.summary["risk"]["highest_per_year"] < 1e-5
    assert "between 1 in 1 million and 1 in 100,000" in told_at(page, 0, 20)
    assert "Housing\tRefused" in told_at(page, 120, 120)
    assert told(page, "#page h2") == "Building f1"
    assert "this building would be refused" in told(page)


def test_what_was_not_computed_is_not_shown_as_allowed(open_page, tmp_path):
    story = told_at(opened(open_page, run(), tmp_path), 0, 60)
    assert "Allowed" not in story
    assert story.count("not computed") == 2


def test_the_planning_layer_is_coloured_for_the_chosen_use(open_page, tmp_path):
    page = opened(open_page, plan(rules="uk", rate=1e-3), tmp_path)
    page.click("[data-view=planning]")
    refused = page.locator("path.planning-area[fill='#b2182b']")
    assert refused.count() == 1
    page.select_option("#planned-use", "workplace")
    assert refused.count() == 0


def test_a_parcel_is_told_whole_before_the_point_that_was_clicked(open_page, tmp_path):
    page = opened(open_page, plan(parcels=layer(house(0, 200, 200))), tmp_path)
    page.click("[data-view=planning]")
    assert "Housing\tAllowed" in told_at(page, 100, 350)
    refused, conditional, free = (
        int(line.split("\t")[1][:-3].replace(",", "")) for line in told(page, ".parcel").split("\n")
    )
    assert [refused, conditional, free] == pytest.approx([200 * 50, 0, 200 * 150], abs=100)  # the zone reaches 250 m


def test_one_point_does_not_speak_for_a_parcel_that_reaches_the_lethal_zone(open_page, tmp_path):
    page = opened(open_page, plan(parcels=layer(house(0, 300, 1200)), hazards=["thermal"]), tmp_path)
    page.click("[data-view=planning]")
    far, near = (told_at(page, 100, y) for y in (1400, 320))
    assert "worse zone than the marked point: almost anyone could die" in far
    assert "worse zone" not in near


def test_the_text_of_a_rule_file_stays_text(open_page, tmp_path):
    text = BUILT_IN["us"].read_text("utf-8").replace('text.en = "', f"text.en = '{HOSTILE}' # ")
    (file := tmp_path / "mine.toml").write_text(text, "utf-8")
    page = opened(open_page, plan(rules=file, buildings=layer(house(300, 50), use="school")), tmp_path)
    page.click("[data-view=planning]")
    for name in ("class_locations", "high_consequence_areas", "planning_breaches"):
        page.check(f"[data-layer={name}]")
    assert HOSTILE in told_at(page, 0, 100)
    assert page.locator("img").count() == 0
