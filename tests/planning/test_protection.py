"""Law 3041-VI, article 11, and the rule files."""

import numpy as np
import pytest
import shapely
from shapely import LineString, Point, box

from gisrisk.analyses.planning.rules import BUILT_IN, read_rules
from gisrisk.inputs.log import Log
from gisrisk.inputs.uses import USE_CLASSES, USES
from gisrisk.outputs.text import words
from tests.planning.plans import breaches, plan, problem, protection
from tests.sites import LOCAL, house, layer, noticed, pipes

FENCE = box(500, -50, 600, 50)


def side_by_side(sizes):
    lines = [LineString([(0, 3000 * at), (100, 3000 * at)]) for at in range(len(sizes))]
    diameters, pressures = zip(*sizes, strict=True)
    fences = [box(100, 3000 * at - 20, 140, 3000 * at + 20) for at in range(len(sizes))]
    return pipes(lines, diameter_mm=diameters, pressure_mpa=pressures), fences


def test_a_house_at_249_m_from_dn1000_is_refused_and_one_at_251_m_is_not():
    homes = layer([house(0, 249), house(50, 251), house(0, -259), Point(749, 0), Point(751, 0)])
    results = plan(buildings=homes)
    assert breaches(results) == dict.fromkeys(["f1", "f3", "f4"], ("refused", "pipeline_zone"))
    assert list(results.planning_breaches["distance_m"]) == pytest.approx([249] * 3, abs=0.02)
    assert results.summary["landuse"]["breaches"] == {"refused": 3, "conditional": 0}


def test_a_verdict_rests_on_the_distance_and_not_on_the_drawn_zone():
    results = plan(buildings=layer([Point(0, 250.02), Point(0, 249.98)]))
    assert results.planning.to_crs(LOCAL).contains(Point(0, 250.02)).any()
    assert list(breaches(results)) == ["f2"]


@pytest.mark.parametrize(
    ("kind", "radii"),
    [
        ("compressor", [500, 500, 700, 700, 700, 700, 500, 500]),
        ("distribution", [150, 175, 200, 250, 300, 350, 100, 125]),
    ],
)
def test_zones_match_the_table_of_the_law(kind, radii):
    route, fences = side_by_side([*((dn, 5.5) for dn in (300, 600, 800, 1000, 1200, 1400)), (300, 2), (400, 2)])
    zones = plan(route, stations=layer(fences, kind=kind), cell_size="50 m").zones.query("hazard == 'protection'")
    assert list(zones.query("level == 'pipeline'")["radius_m"]) == [100, 150, 200, 250, 300, 350, 75, 125]
    assert list(zones.query("level == 'station'")["radius_m"]) == radii


def test_bounds_are_inclusive_and_outside_diameters_keep_their_dn():
    sizes = {(1020, 5.5): 250, (996, 5.5): 250, (1021, 5.5): 300, (325, 5.5): 100, (350, 5.5): 150, (1420, 5.5): 350}
    sizes |= {(1000, 2.5): 125, (1000, 2.51): 250, (1000, 1.2): 125}
    results = plan(side_by_side(list(sizes))[0], cell_size="50 m")
    assert list(protection(results).values()) == list(sizes.values())
    assert noticed(results, "taken as that of a DN1000") == ["f1"]


def test_a_pipe_above_the_table_gets_its_widest_zone_and_a_warning():
    results = plan(pipes(diameter_mm=1600))
    assert protection(results) == {"f1": 350}
    assert noticed(results, "larger than DN1400") == ["f1"]


def test_a_pipe_below_class_two_has_no_zone_but_is_not_passed_in_silence():
    results = plan(pipes(diameter_mm=200, pressure_mpa=1.19), buildings=layer([house(0, 74), house(0, 76)]))
    assert protection(results) == {}
    assert breaches(results) == {"f1": ("conditional", "low_pressure")}
    assert noticed(results, "below class II") == ["f1"]


def test_a_station_zone_starts_at_the_fence_and_spares_its_own_buildings():
    homes = layer([house(1299, 0), house(1301, 20), house(520, 0), house(595, 20)])
    results = plan(pipes(diameter_mm=800), stations=layer(FENCE, kind="compressor"), buildings=homes)
    assert list(breaches(results)) == ["f1", "f4"]
    assert noticed(results, "station's own") == ["f3"]


def test_a_station_far_from_every_pipe_gets_the_widest_zone_even_across_tiles():
    fence = box(1500, 0, 1600, 100)  # 27° E, the edge of a tile, is at x = 2166
    homes = layer([house(2299, 0), house(2301, 20)])
    results = plan(pipes(diameter_mm=100), stations=layer(fence, id=["s"], kind="compressor"), buildings=homes)
    assert breaches(results) == {"f1": ("refused", "station_zone")}
    assert noticed(results, "its size is not known") == ["s"]


def test_equipment_with_no_fence_still_has_a_zone():
    items = layer([Point(0, 2000), Point(0, -2000)], id=["unit", "valve"], kind=["compressor", "valve"])
    results = plan(equipment=items.assign(diameter_mm=500, pressure_mpa=5.5))
    assert protection(results) == {"f1": 250, "unit": 700, "valve": 150}
    assert noticed(results, "inside no station fence") == ["unit", "valve"]


def test_parcels_are_split_at_the_edge_of_the_zone():
    plots = layer([box(0, 200, 100, 300), box(0, 0, 50, 50), box(0, 400, 20, 420)], owner=["a", "b", "c"])
    parcels = plan(parcels=plots).parcels
    assert list(parcels["area_m2"]) == pytest.approx([10_000, 2500, 400], rel=1e-4)
    assert list(parcels["restricted_m2"]) == pytest.approx([5000, 2500, 0], rel=5e-3)
    assert list(parcels["free_m2"]) == pytest.approx([5000, 0, 400], rel=5e-3)
    assert list(parcels["owner"]) == ["a", "b", "c"]


def test_many_parcels_add_up_to_the_area_of_the_zone():
    wave = LineString([(x, 150 * np.sin(x / 200)) for x in range(-1500, 1501, 10)])
    plots = [box(x, y, x + 200, y + 200) for x in range(-2000, 2000, 200) for y in range(-600, 600, 200)]
    results = plan(pipes(wave), parcels=layer(plots))
    assert results.parcels["restricted_m2"].sum() == pytest.approx(wave.buffer(250, 64).area, rel=2e-3)


def test_the_planning_layer_of_the_demo_does_not_overlap_and_agrees_with_the_breaches(demo):
    areas = demo.planning.geometry.to_numpy()
    assert shapely.is_valid(areas).all()
    assert shapely.area(areas).sum() == pytest.approx(shapely.union_all(areas).area, rel=1e-9)
    refused = demo.planning.query("housing == 'refused'").union_all()
    assert demo.planning_breaches.query("verdict == 'refused'").intersects(refused).all()


def test_a_changed_copy_of_the_rules_is_used_and_recorded(tmp_path):
    (file := tmp_path / "mine.toml").write_text(
        BUILT_IN["ua"].read_text("utf-8").replace('pipeline = "250 m"', 'pipeline = "3 km"'), "utf-8"
    )
    results = plan(rules=file, buildings=layer([house(3499, 0), house(3501, 0)]))
    assert list(breaches(results)) == ["f1"]
    assert results.summary["landuse"]["rules"] == "mine.toml"
    assert "landuse" in [origin["role"] for origin in results.summary["inputs"]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('refused = ["housing"', 'refused = ["housng"', "Did you mean 'housing'?"),
        ("conditional = [", "conditonal = [", "Did you mean 'conditional'?"),
        ('pipeline = "250 m"', "pipeline = 250", "has no unit"),
        ('inside = "station_zone"', 'inside = "pipeline_zone"', "would restrict nothing"),
        ("risk_above = 1e-5\n", "", "exactly one of"),
        ("dn = 600", "dn = 900", "from the smallest"),
    ],
)
def test_a_faulty_rule_file_is_refused_with_its_name(tmp_path, old, new, message):
    (file := tmp_path / "mine.toml").write_text(BUILT_IN["ua"].read_text("utf-8").replace(old, new, 1), "utf-8")
    text = problem(rules=file)
    assert message in text
    assert "mine.toml" in text


def test_an_unknown_rule_set_lists_the_known_ones():
    assert "ua, us, nl, uk" in problem(rules="de")


@pytest.mark.parametrize("name", BUILT_IN)
def test_every_rule_speaks_both_languages(name, tmp_path):
    rules = read_rules(type(tmp_path)(name), tmp_path, Log()).content
    assert all(text.uk for text in (rules.title, *(rule.text for rule in rules.rules.values())))


def test_rules_and_words_know_every_class_of_use():
    english, ukrainian = (words(language, ["gisrisk.analyses.exposure.view"])["use"] for language in ("en", "uk"))
    assert set(USE_CLASSES) == set(USES.values()) == set(english) == set(ukrainian)
