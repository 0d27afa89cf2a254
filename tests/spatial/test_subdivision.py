import numpy as np
import pytest
import shapely

from gisrisk.spatial.subdivision import subdivided

SHAPES = {
    "rectangle": shapely.affinity.rotate(shapely.box(0, 0, 90, 30), 25),
    "courtyard": shapely.box(0, 0, 80, 80).difference(shapely.box(10, 10, 60, 50)),
    "estate": shapely.Point(0, 0).buffer(400),
    "two": shapely.MultiPolygon([shapely.box(0, 0, 5, 5), shapely.box(100, 0, 160, 20)]),
    "line": shapely.LineString([(0, 0), (95, 0), (95, 3)]),
    "points": shapely.MultiPoint([(0, 0), (50, 50)]),
}


@pytest.mark.parametrize("name", SHAPES)
def test_parts_are_small_and_keep_the_whole_and_its_middle(name):
    parts = subdivided(np.array([shapely.Point(0, 0), SHAPES[name]]), 10)
    own = parts.where(parts.owner == 1)
    assert own.share.sum() == pytest.approx(1)
    assert own.share @ own.centres == pytest.approx(SHAPES[name].centroid.coords[0])
    assert shapely.minimum_bounding_radius(own.shapes).max() <= 10 / 2**0.5 * 1.002


def test_a_stray_point_takes_no_share_of_an_area():
    parts = subdivided(np.array([shapely.GeometryCollection([shapely.box(0, 0, 9, 9), shapely.Point(900, 0)])]), 20)
    assert parts.share @ parts.centres == pytest.approx([4.5, 4.5])


def test_only_what_is_near_is_cut_finely():
    parts = subdivided(np.array([shapely.box(0, 0, 9000, 9000)]), 2, (np.array([shapely.Point(0, 0)]), 50))
    assert parts.share.sum() == pytest.approx(1)
    assert len(parts.shapes) < 10_000
    assert shapely.area(parts.shapes[shapely.dwithin(parts.shapes, shapely.Point(0, 0), 49)]).max() <= 4.01
