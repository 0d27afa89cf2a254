"""The planning layer, and how much of each parcel it takes."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from gisrisk.analyses.planning.rules import VERDICTS
from gisrisk.analyses.planning.verdicts import Plan
from gisrisk.inputs.uses import USE_CLASSES
from gisrisk.physics.arrays import FloatArray
from gisrisk.spatial.frames import WGS84, Geometries, Indices, hectares

_FEW_VERTICES, _FEW_PARCELS = 400, 4


class _Face(NamedTuple):
    rules: tuple[str, ...]
    severity: Indices  # for each use
    area: shapely.Geometry


def planning_layer(plan: Plan, areas: Mapping[str, shapely.Geometry]) -> gpd.GeoDataFrame:
    """Polygons that do not overlap. Each has the strictest verdicts of all the rules whose ``areas`` hold it."""
    faces: list[_Face] = []
    strictest_first = plan.severities.sum(axis=1).sort_values(ascending=False, kind="stable").index
    for key in strictest_first.intersection(list(areas), sort=False):
        severity, left, earlier, faces = plan.severities.loc[key].to_numpy(), areas[key], faces, []
        for face in earlier:
            left = _polygons(shapely.difference(left, face.area))
            if (severity > face.severity).any():
                both = _polygons(shapely.intersection(face.area, areas[key]))
                faces.append(_Face((*face.rules, key), np.maximum(severity, face.severity), both))
                face = face._replace(area=_polygons(shapely.difference(face.area, areas[key])))
            faces.append(face)
        faces = [face for face in (*faces, _Face((key,), severity, left)) if not shapely.is_empty(face.area)]
    rows = [(face.rules[0], " ".join(face.rules), *np.take(VERDICTS, face.severity).tolist()) for face in faces]
    parts, owner = shapely.get_parts(np.array([face.area for face in faces], dtype=object), return_index=True)
    table = pd.DataFrame(rows, columns=["rule", "rules", *USE_CLASSES], dtype=object).iloc[owner]
    return gpd.GeoDataFrame(table.reset_index(drop=True), geometry=gpd.GeoSeries(parts, crs=WGS84))


def parcel_areas(parcels: Geometries, planning: gpd.GeoDataFrame, use: str) -> pd.DataFrame:
    """In m² on the ground. What is refused or conditional for ``use`` is restricted."""
    tree, whole = shapely.STRtree(parcels), hectares(parcels) * 1e4
    refused, conditional = (
        whole * _share_under(tree, np.asarray(planning.geometry[planning[use] == verdict]))
        for verdict in ("refused", "conditional")
    )
    restricted = np.minimum(refused + conditional, whole)
    areas = {"area": whole, "restricted": restricted, "refused": refused, "conditional": conditional}
    return pd.DataFrame(areas).assign(free=whole - restricted).add_suffix("_m2").round(2)


def _share_under(parcels: shapely.STRtree, areas: Geometries) -> FloatArray:
    covered = np.zeros(len(parcels.geometries))
    for area in areas:
        for part, near in _small_parts(area, parcels):
            overlap = shapely.intersection(parcels.geometries[near], part)
            covered[near] += shapely.area(overlap)
    return np.asarray(np.minimum(covered / shapely.area(parcels.geometries), 1))


def _small_parts(area: BaseGeometry, parcels: shapely.STRtree) -> Iterator[tuple[BaseGeometry, Indices]]:
    """Halves an area until it is cheap to intersect, and gives each part with the parcels that it meets."""
    if area.is_empty or not len(near := parcels.query(area, "intersects")):
        return
    west, south, east, north = area.bounds
    is_tiny = max(east - west, north - south) < 1e-5
    if shapely.get_num_coordinates(area) <= _FEW_VERTICES or len(near) <= _FEW_PARCELS or is_tiny:
        yield area, near
        return
    x, y = (west + east) / 2, (south + north) / 2
    wide = east - west > north - south
    first = shapely.box(west - 1, south - 1, x if wide else east + 1, north + 1 if wide else y)
    second = shapely.box(x if wide else west - 1, south - 1 if wide else y, east + 1, north + 1)
    for half in (first, second):
        yield from _small_parts(_polygons(shapely.intersection(area, half)), parcels)


def _polygons(shape: BaseGeometry) -> BaseGeometry:
    """Without the lines and points that an overlay leaves where two areas only touch."""
    if shape.geom_type in ("Polygon", "MultiPolygon"):
        return shape
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon(list(parts[shapely.get_dimensions(parts) == 2]))
