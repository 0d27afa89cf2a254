"""The buildings that the map colours for one rupture, against geometry done here."""

import numpy as np
import pytest
import shapely

from gisrisk.outputs.theme import LEVELS
from tests.outputs.test_map import cells, fills, find, opened, told
from tests.sites import LOCAL, house, layer, pipes, radius, run

HARMS = {
    "#67000d": ["35_kw", "flame", "lel", "total", "severe"],
    "#d94801": ["10_kw", "radiation"],
    "#6a51a3": ["medium", "moderate", "minor", "jet_lel"],
    "#e0b400": ["4_kw"],
}
METHOD = {
    look.colour: [level] for (hazard, level), look in LEVELS.items() if hazard in ("destruction", "lel", "jet_fire")
}


def scattered():
    """Turned at random. Many are so long that a zone crosses them between their corners."""
    rng = np.random.default_rng(19)
    boxes = [shapely.box(x, y, x + rng.choice([10, 300]), y + 6) for x, y in rng.uniform(-700, 700, (300, 2))]
    shapes = [shapely.affinity.rotate(box, rng.uniform(0, 180)) for box in boxes]
    return [*shapes, house(-90, -90, 180), house(-400, -400, 800) - house(-390, -390, 780), shapely.Point(150, 120)]


@pytest.fixture(scope="module")
def results():
    route = pipes(shapely.LineString([(-240, -180), (240, 180)]))
    hazards = ["destruction", "lel", "jet_fire", "thermal", "jet_cloud"]
    return run(route, buildings=layer(scattered()), hazards=hazards, spacing="200 m", rupture_zones="all")


def worst_class(results, rupture, classes, margin):
    """For each building, the position of the first class whose zones come within a margin [m] of it."""
    zones = results.rupture_zones.query(f"rupture_id == {rupture}").to_crs(LOCAL).set_index("level").geometry
    outlines = results.buildings.to_crs(LOCAL).geometry
    inside = [outlines.intersects(shapely.union_all(zones[levels].buffer(margin))) for levels in classes.values()]
    return np.argmax([*inside, np.ones(len(outlines), bool)], axis=0)


@pytest.mark.parametrize(("view", "classes"), [("harm", HARMS), ("method", METHOD)])
def test_a_building_takes_the_worst_zone_that_touches_any_part_of_it(open_page, results, tmp_path, view, classes):
    page = opened(open_page, results, tmp_path)
    page.click(f"[data-view={view}]")
    before, colours = fills(page), [*classes, "#ffffff"]
    for rupture in results.ruptures["rupture_id"]:
        find(page, f"Rupture {rupture}")
        shown = fills(page)
        found = np.array([colours.index(shown[name]) for name in results.buildings["id"]])
        # The stored outlines lie up to 0.4 m outside the true ones.
        assert (found <= worst_class(results, rupture, classes, -0.4)).all()
        assert (found >= worst_class(results, rupture, classes, 0.6)).all()
        assert len(set(found)) >= 4
        counts = page.locator("#rupture-legend tbody td:last-child").all_inner_texts()
        assert [int(count) for count in counts if int(count)] == [n for n in np.bincount(found)[: len(classes)] if n]
    page.click("#back")
    assert fills(page) == before


def test_a_building_a_hair_inside_a_zone_counts_and_one_a_metre_outside_does_not(open_page, tmp_path):
    settings = {"hazards": ["thermal"], "spacing": "1000 m"}
    reach = radius(run(**settings), "35_kw")
    turns = np.radians(np.arange(0, 360, 15))
    ring = [shapely.Point(r * np.cos(turn), r * np.sin(turn)) for r in (reach - 0.01, reach + 1) for turn in turns]
    results = run(buildings=layer(ring), **settings)
    page = opened(open_page, results, tmp_path)
    find(page, f"Rupture {results.ruptures['rupture_id'][0]}")
    shown = fills(page)
    assert [shown[f"f{number + 1}"] for number in range(48)] == ["#67000d"] * 24 + ["#d94801"] * 24
    assert cells(page, "[data-class=killed]")[1:] == [f"{np.ceil(reach):.0f} m", "24"]
    assert "for this rupture alone" in told(page)
