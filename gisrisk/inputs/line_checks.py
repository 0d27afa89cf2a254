"""Things about a drawn route that are allowed, but that its owner should know."""

import numpy as np
import pandas as pd
import shapely

from gisrisk.errors import listing
from gisrisk.inputs.coordinates import WGS84, Placement
from gisrisk.inputs.geometry import Geometries
from gisrisk.inputs.log import Log
from gisrisk.inputs.longitudes import middle_of, short_way, turned, wrapped

_BOW = 5.0  # m between the middle of a drawn segment and that of the shortest path
_SPIKE = 1_000.0  # m


def check(placement: Placement, geometry: Geometries, ids: pd.Series, log: Log) -> None:
    """``geometry`` is still in its own coordinate system."""
    is_line = shapely.get_dimensions(geometry) == 1
    lines, names = geometry[is_line], ids[is_line].to_numpy()
    if not len(lines):
        return
    _long_segments(placement, lines, names, log)
    if (jumps := placement.jumps(lines)).any():
        log.note(
            "crosses_antimeridian",
            "It was taken to cross the 180th meridian the short way, and as straight in degrees.",
            names[jumps],
        )
        lines = short_way(placement.to_wgs84(lines))
        lines = wrapped(lines, middle_of(lines))

    first, second = shapely.STRtree(lines).query(lines, predicate="intersects")
    first, second = first[first < second], second[first < second]
    doubled = shapely.relate_pattern(lines[first], lines[second], "1********")
    for other, under in pd.Series(names[first[doubled]]).groupby(names[second[doubled]], sort=False):
        shown = listing(map(repr, under), most=3)
        log.warn(
            "doubled_line",
            "It is doubled: it runs on top of {others}. Both were kept, so that stretch counts twice.",
            [str(other)],
            others=shown,
        )

    for line, name in zip(lines, names, strict=True):
        parts = shapely.get_parts(line)
        if len(parts) > 1 and shapely.union_all(shapely.buffer(parts, line.length * 1e-7)).geom_type != "Polygon":
            log.note("parts_apart", "Its parts do not touch. The gaps have no zones and no chainage.", [name])


def _long_segments(placement: Placement, lines: Geometries, names: Geometries, log: Log) -> None:
    parts, owner = shapely.get_parts(lines, return_index=True)
    xy, part = shapely.get_coordinates(parts, return_index=True)
    inside = part[1:] == part[:-1]
    start, end = xy[:-1][inside], xy[1:][inside]
    a, b, drawn = (placement.transform(*points.T) for points in (start, end, (start + end) / 2))
    jumps = placement.jumps(np.asarray(shapely.linestrings(np.stack([start, end], axis=1))))
    drawn = np.where(jumps, (a[0] + turned(b[0], a[0])) / 2, drawn[0]), np.where(jumps, (a[1] + b[1]) / 2, drawn[1])
    geod = WGS84.get_geod()
    assert geod is not None
    azimuth, _, length = geod.inv(*a, *b)
    turn, _, reach = geod.inv(*a, *drawn)
    bowed = (np.abs(reach * np.sin(np.radians(turn - azimuth))) > _BOW) & (length > 0)
    segment_owner, segment_part = owner[part[1:][inside]], part[1:][inside]
    _, _, shortcut = geod.inv(a[0][:-1], a[1][:-1], b[0][1:], b[1][1:])
    leg = np.minimum(length[:-1], length[1:])
    spiked = (segment_part[:-1] == segment_part[1:]) & (leg > _SPIKE) & (shortcut < leg / 5)
    log.warn(
        "spike",
        "It runs out over {km:g} km to one vertex and straight back. Check that vertex for a typing error.",
        names[np.unique(segment_owner[1:][spiked])],
        km=_SPIKE / 1e3,
    )
    log.note(
        "long_segment",
        "It has a segment so long that the shortest path lies over {metres:g} m from the drawn one. It was taken as "
        "drawn: straight in {crs}.",
        names[np.unique(segment_owner[bowed])],
        metres=_BOW,
        crs=placement.crs.name,
    )
