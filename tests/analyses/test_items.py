"""An item of equipment is the same as a point, a line or an area."""

import numpy as np
import pytest
import shapely
from shapely import LineString, Point, box

from tests.sites import layer, noticed, pipes, run

pytestmark = pytest.mark.usefixtures("warm")

RISK = {"analyses": ["exposure", "risk"], "cell_size": "200 m"}


def item(shape, kind="compressor", **columns):
    return pipes(shape, kind=kind, diameter_mm=300, **columns)


@pytest.mark.parametrize("buried", [False, True])
@pytest.mark.parametrize("rate", [{}, {"rupture_rate": "1e-4 /km/yr"}])
def test_a_small_item_has_one_risk_in_any_shape(buried, rate):
    shapes = [Point(0, 0), LineString([(-2, 0), (2, 0)]), box(-2, -1, 2, 1)]
    shapes.append(shapely.GeometryCollection([Point(0, 0), *shapes[1:]]))
    homes = layer([Point(0, 90), Point(90, 0)])
    point, *others = (run(equipment=item(shape, buried=buried, **rate), buildings=homes, **RISK) for shape in shapes)
    for other in others:
        assert other.equipment["rupture_per_year"][0] == pytest.approx(1e-4)
        assert other.buildings["risk_per_year"].to_numpy() == pytest.approx(point.buildings["risk_per_year"], rel=0.01)


def test_releases_are_spread_over_a_large_area():
    points = shapely.MultiPoint([(x, y) for x in range(-98, 100, 4) for y in (-10, 0, 10)])
    home = layer(Point(160, 0), people=10)
    shapes = box(-100, -15, 100, 15), points
    area, spread = (run(equipment=item(shape), buildings=home, **RISK | {"spacing": "4 m"}) for shape in shapes)
    assert area.buildings["risk_per_year"][0] == pytest.approx(spread.buildings["risk_per_year"][0], rel=0.01)
    assert area.equipment["deaths_per_year"][0] == pytest.approx(spread.equipment["deaths_per_year"][0], rel=0.05)


@pytest.mark.parametrize(("kind", "length", "rate"), [("pipe", 50, 5e-6), (None, 50, 1e-4), (None, 3000, 3e-4)])
def test_a_line_of_no_known_kind_takes_the_higher_rate(kind, length, rate):
    results = run(equipment=item(LineString([(0, 0), (length, 0)]), kind))
    assert results.equipment["rupture_per_year"][0] == pytest.approx(rate, rel=1e-4)


def test_a_hall_has_the_risk_at_the_middle_of_the_item_in_it():
    places = layer([box(-31, -27, 33, 29), Point(0, 0)])
    hall, middle = run(equipment=item(box(-5, -5, 5, 5)), buildings=places, **RISK).buildings["risk_per_year"]
    assert hall >= 0.99 * middle


def test_a_pipe_with_no_length_is_a_warning():
    results = run(equipment=item(Point(0, 0), "pipe"))
    assert noticed(results, "not drawn as a line") == ["f1"]
    assert np.isclose(results.equipment["rupture_per_year"][0], 1e-4)
