import numpy as np
import pytest
import shapely

from gisrisk.spatial.envelope import envelope


def assert_hugs(geometry, radius):
    area = envelope(geometry, radius)
    edge = shapely.points(shapely.get_coordinates(shapely.segmentize(area, radius / 3)))
    assert area.is_valid
    assert area.covers(geometry)
    assert area.boundary.distance(geometry) >= radius
    assert shapely.distance(edge, geometry).max() <= 1.001 * radius + 0.3


@pytest.mark.parametrize("seed", range(60))
def test_a_tangled_line_is_never_cut_short(seed):
    rng = np.random.default_rng(seed)
    path = np.cumsum(rng.normal(size=(rng.integers(2, 30), 2)) * 10 ** rng.uniform(0, 2.5), axis=0)
    if seed % 2:  # on a grid, where edges coincide
        path = np.round(path / 50) * 50
    if seed % 5 == 0:  # there and back
        path = np.vstack([path, path[::-1]])
    assert_hugs(shapely.LineString(path), 10 ** rng.uniform(0.7, 3))


def test_a_shallow_bend_is_followed():
    assert_hugs(shapely.LineString([(0, 0), (900, 0), (1800, 3), (2700, 0), (3600, 0)]), 400)


@pytest.mark.parametrize(
    "geometry", [shapely.Point(5, 5), shapely.box(0, 0, 500, 300).difference(shapely.box(50, 50, 400, 250))]
)
def test_points_and_areas(geometry):
    assert_hugs(geometry, 30)
