"""Catches a layer that lies somewhere else than the sources: a wrong system, swapped axes or the wrong file."""

import numpy as np
import shapely

from gisrisk.inputs.coordinates import WGS84
from gisrisk.inputs.layers import Layer
from gisrisk.inputs.packed import bounds_of, extent_of

_BESIDE = 1_000.0  # m
_ELSEWHERE = 100_000.0
_ASTRAY = 10.0  # degrees


def check_overlap(layer: Layer, sources: Layer) -> None:
    if not (layer.is_placed and sources.is_placed):
        return
    here, there = extent_of(layer.shapes), extent_of(sources.shapes)
    gap = _gap(here, there)
    if gap <= _BESIDE:
        _flag_strays(layer, there)
        return
    apart = f"It does not overlap the {sources.log.layer}: they are {gap / 1e3:,.1f} km apart."
    if min(_gap(layer.mirrored, there), _gap(here, sources.mirrored)) < min(_BESIDE, gap / 10):
        layer.log.problem(
            f"{apart} With the axes of one of them swapped they meet. "
            "Export that layer with easting (or longitude) first."
        )
    elif gap > _ELSEWHERE:
        layer.log.problem(f"{apart} Check the file, and the coordinate system (crs) of both.")
    else:
        layer.log.warn(
            "layers_apart",
            "It does not overlap the {layer}: they are {km:,.1f} km apart. Check the coordinate system of both.",
            layer=sources.log.layer,
            km=gap / 1e3,
        )


def _flag_strays(layer: Layer, sources: shapely.Geometry) -> None:
    """One mistyped row leaves the layer overlapping, and its feature out of every zone."""
    corners = bounds_of(layer.shapes)[:, :2]
    stray = np.abs(corners - np.median(corners, axis=0)).max(axis=1) > _ASTRAY
    stray[stray] = shapely.distance(layer.shapes[np.flatnonzero(stray)], sources) > _ASTRAY
    layer.log.warn(
        "stray_feature",
        "It lies far from the rest. Check its coordinates: they may be swapped or zero.",
        layer.ids[stray],
    )


def _gap(one: shapely.Geometry | None, other: shapely.Geometry | None) -> float:
    corners = shapely.get_coordinates([one, other])
    if one is None or other is None or not np.isfinite(corners).all() or (np.abs(corners[:, 1]) > 90).any():
        return np.inf
    geod = WGS84.get_geod()
    assert geod is not None
    return float(geod.geometry_length(shapely.shortest_line(shapely.envelope(one), shapely.envelope(other))))
