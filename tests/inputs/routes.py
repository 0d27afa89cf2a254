"""One small route with its values, and the check that a file gave exactly that."""

import geopandas as gpd
import numpy as np
import pytest
import shapely

from tests.sites import run

VERTICES = [[(26.97, 49.65), (26.975, 49.652)], [(26.975, 49.652), (26.978, 49.651), (26.98, 49.655)]]
NAMES = ["Хмельницька", "Відвід «Їжак»"]
WKT = [shapely.LineString(line).wkt for line in VERTICES]
SIZE = {"diameter": "DN500", "pressure": "5.5 MPa"}


def route():
    values = {"id": ["a", "b"], "name": NAMES, "diameter_mm": [1000, 500], "pressure_mpa": [5.5, 7.4]}
    return gpd.GeoDataFrame(values, geometry=[shapely.LineString(line) for line in VERTICES], crs=4326)


def read(path, **keys):
    return run({"path": path, **keys}, spacing="1 km")


def assert_placed(pipelines):
    apart = shapely.hausdorff_distance(pipelines.geometry.to_numpy(), route().geometry.to_numpy())
    assert np.max(apart) < 2e-7  # degrees: 2 cm


def assert_is_route(results):
    pipelines = results.pipelines.sort_values("id")
    assert list(pipelines["id"]) == ["a", "b"]
    assert list(pipelines["name"]) == NAMES
    assert list(pipelines["diameter_mm"]) == pytest.approx([1000, 500])
    assert list(pipelines["pressure_mpa"]) == pytest.approx([5.5, 7.4])
    assert_placed(pipelines)
