"""49 CFR 192.5 and 192.903."""

import numpy as np
import pytest
import shapely
from shapely import LineString, Point

from tests.planning.plans import breaches, plan
from tests.sites import LOCAL, house, layer, noticed, pipes, radius, run

pytestmark = pytest.mark.usefixtures("warm")

MILE, YARD = 1609.344, 0.9144
LINE = LineString([(0, 0), (8000, 0)])  # across the edge of a tile
PIR = 0.69 * 30 * 1000**0.5 * 0.3048  # of 30 in at 1000 psig


def us(buildings, lines=LINE, **columns):
    route = layer(lines, diameter="30 in", pressure="1000 psig")
    return plan(route, "us", buildings=layer(buildings, **{"use": "house", "people": 4} | columns))


def row_of(count, start=1500, length=1500, y=150):
    return [Point(x, y) for x in np.linspace(start, start + length, count)]


def spans(table, *more):
    return table[["from_m", "to_m", *more]].to_numpy(float)


@pytest.mark.parametrize(("count", "grade"), [(10, 1), (11, 2), (45, 2), (46, 3)])
def test_dwellings_in_a_sliding_mile_set_the_class(count, grade):
    classes = us(row_of(count)).class_locations
    assert (classes["class_location"].max(), classes["dwellings"].max()) == (grade, count)


@pytest.mark.parametrize(("length", "grade"), [(MILE - 1, 2), (MILE + 1, 1)])
def test_a_mile_is_a_mile(length, grade):
    assert us(row_of(11, length=length)).class_locations["class_location"].max() == grade


@pytest.mark.parametrize(("yards", "grade"), [(219, 2), (221, 1)])
def test_the_corridor_is_220_yards(yards, grade):
    homes = [house(x, yards * YARD) for x in range(3000, 3550, 50)]
    assert us(homes).class_locations["class_location"].max() == grade


def test_the_class_holds_for_every_mile_with_all_the_dwellings():
    classes = us(row_of(11, 3000, 1000)).class_locations
    expected = [[0, 4000 - MILE, 1, 10], [4000 - MILE, 3000 + MILE, 2, 11], [3000 + MILE, 8000, 1, 10]]
    assert spans(classes, "class_location", "dwellings") == pytest.approx(np.array(expected), abs=0.1)
    assert list(classes.to_crs(LOCAL).length) == pytest.approx(classes["to_m"] - classes["from_m"], abs=0.2)


@pytest.mark.parametrize(("count", "length", "grade"), [(10, 1500, 1), (11, 1500, 2), (11, MILE + 1, 1)])
def test_a_mile_runs_on_through_joints_and_junctions_and_counts_each_dwelling_once(count, length, grade):
    ends = [[(0, 0), (1620, 0)], [(2300, 0), (1620, 0)], [(2300, 0), (2300, -900)], [(2300, 0), (8000, 0)]]
    results = us(row_of(count, length=length), [*map(LineString, ends)])
    assert results.class_locations["class_location"].max() == grade


WEST, EAST, SOUTH = [(-3000, 0), (0, 0)], [(0, 0), (3000, 0)], [(0, 0), (0, -3000)]
AROUND_THE_CORNER = [*row_of(25, -750, 500, 100), *(Point(100, -y) for y in np.linspace(250, 750, 25))]


@pytest.mark.parametrize(
    "lines",
    [
        [LineString([*WEST, SOUTH[1]])],
        [LineString([WEST[0], (-2, 0)]), LineString([(0, -15), SOUTH[1]])],
        [LineString([WEST[0], EAST[1]]), LineString(SOUTH)],
        [LineString([WEST[0], EAST[1]]), LineString([SOUTH[1], (0, -4)])],
        [LineString([WEST[0], EAST[1]]), LineString([SOUTH[1], (0, 4)])],
        [shapely.MultiLineString([WEST, EAST, SOUTH])],
        [LineString([(0, 0), (0, -3000), (-3000, -3000), (-3000, 0), (0, 0)])],
        [LineString([(0, -3), (0, -3000), (-3000, -3000), (-3000, 0), (0, 0)])],
    ],
    ids=["bend", "gap", "branch", "undershoot", "overshoot", "multipart", "ring", "ring with a gap"],
)
def test_a_mile_turns_every_kind_of_corner(lines):
    classes = us(AROUND_THE_CORNER, lines).class_locations
    assert (classes["class_location"].max(), classes["dwellings"].max()) == (3, 50)


def test_a_gap_past_the_tolerance_stops_the_mile_with_a_warning():
    results = us(row_of(50, -700, 1400), [LineString([WEST[0], (-15, 0)]), LineString([(15, 0), EAST[1]])])
    assert results.class_locations["class_location"].max() == 2
    assert noticed(results, "stops over 20 m short") == ["f1", "f2"]


def test_a_ring_shorter_than_a_mile_counts_each_dwelling_once():
    assert us(row_of(10, 0, 200, 50), shapely.box(0, 0, 200, 100).exterior).class_locations["dwellings"].max() == 10


def test_a_high_consequence_area_runs_on_into_a_branch():
    areas = us([Point(-100, 190)], [*map(LineString, [WEST, EAST, SOUTH])], use="school").high_consequence_areas
    assert areas.set_index("source_id")["to_m"]["f3"] == pytest.approx(PIR - 100 + (PIR**2 - 190**2) ** 0.5, abs=0.3)


@pytest.mark.parametrize("use", ["day care", "Assisted Living", "playground", "primary school", "Дитячий садок №2"])
def test_identified_sites_as_people_write_them(use):
    assert list(us([Point(3000, 120)], use=use).high_consequence_areas["reason"]) == ["identified_site"]


def test_an_unknown_use_is_a_warning_only_where_a_rule_turns_on_it():
    results = us([Point(3000, 120), Point(3000, 400), Point(4000, 120)], use=["obj. 7", "obj. 7", "house"])
    assert noticed(results, "rules turn on the use") == ["f1"]


@pytest.mark.parametrize("route", [{"data": layer(LINE, diameter="30x0.375 in")}, {"data": layer(LINE)}])
def test_the_impact_radius_takes_the_nominal_diameter(route):
    results = run(route | {"defaults": {"diameter": "30x0.375 in", "pressure": "1000 psig"}}, hazards="pir")
    assert radius(results, "pir") == pytest.approx(PIR)
    assert radius(run(results.pipelines, hazards="pir"), "pir") == pytest.approx(PIR)


def test_a_route_that_turns_back_passes_the_same_dwellings_twice():
    classes = us(row_of(11, 500, 200), LineString([(0, 0), (5000, 0), (5000, 320), (0, 320)])).class_locations
    assert list(classes["class_location"]) == [2, 1, 2]


def test_each_flat_is_a_dwelling_and_a_shed_is_none():
    assert us([Point(3000, 150)], dwellings=46).class_locations["class_location"].max() == 3
    assert us([Point(3000, 150)], people=50).class_locations["dwellings"].max() == 20
    assert us(row_of(50), use="shed", people=0).class_locations["dwellings"].max() == 0


@pytest.mark.parametrize(("people", "yards", "grade"), [(20, 99, 3), (19, 99, 1), (20, 101, 1)])
def test_twenty_people_within_100_yards_make_class_three(people, yards, grade):
    classes = us([Point(3000, yards * YARD)], use="office", people=people).class_locations
    assert classes["class_location"].max() == grade


@pytest.mark.parametrize(("storeys", "grade"), [(3, 2), (4, 4)])
def test_four_storeys_make_class_four(storeys, grade):
    assert us(row_of(12), storeys=storeys).class_locations["class_location"].max() == grade


@pytest.mark.parametrize(("count", "stretches"), [(19, 0), (20, 1)])
def test_twenty_buildings_in_a_circle_make_a_high_consequence_area(count, stretches):
    assert len(us(row_of(count, 3000, 100)).high_consequence_areas) == stretches


def test_the_area_runs_one_radius_beyond_the_first_and_last_circle():
    areas = us([Point(3000, 120)], use="school").high_consequence_areas
    half = (PIR**2 - 120**2) ** 0.5 + PIR
    assert spans(areas) == pytest.approx(np.array([[3000 - half, 3000 + half]]), abs=0.3)
    assert list(areas["reason"]) == ["identified_site"]
    assert us([Point(3000, PIR + 1)], use="school").high_consequence_areas.empty


def test_high_consequence_areas_match_a_circle_at_every_metre():
    rng, line = np.random.default_rng(2), LineString([(x, 200 * np.sin(x / 400)) for x in range(0, 6000, 70)])
    homes = [house(*place) for place in rng.uniform((0, -500), (6000, 500), (650, 2))]
    chainage = np.arange(0.5, line.length)
    counts = shapely.dwithin(line.interpolate(chainage)[:, None], homes, PIR).sum(axis=1)
    expected = np.abs(chainage[:, None] - chainage[counts >= 20]).min(axis=1) <= PIR
    low, high = spans(us(homes, line).high_consequence_areas).T
    found = ((chainage[:, None] >= low) & (chainage[:, None] <= high)).any(axis=1)
    assert 0.1 < expected.mean() < 0.9
    assert found[expected].all()
    assert (found & ~expected).sum() <= 2 * len(low)


def test_building_near_the_line_is_conditional_and_never_refused():
    assert breaches(us([Point(0, PIR - 1), Point(0, 220 * YARD - 1), Point(0, 220 * YARD + 1)])) == {
        "f1": ("conditional", "impact_radius"),
        "f2": ("conditional", "class_corridor"),
    }


def test_with_no_buildings_there_are_no_classes_rather_than_class_one():
    results = plan(pipes(), "us")
    assert "class_locations" not in results.layers
    assert noticed(results, "were not found") == [None]


def test_with_no_building_in_reach_the_line_is_class_one(tmp_path):
    results = us([Point(0, 9000), Point(0, -9000)])
    assert list(results.class_locations["class_location"]) == [1]
    results.save(tmp_path)
