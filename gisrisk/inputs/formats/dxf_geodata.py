"""A drawing's GEODATA object, which ties its own grid to a coordinate system."""

import math
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import pyproj
import shapely
from pyproj.exceptions import CRSError

from gisrisk.errors import InputError
from gisrisk.inputs.coordinates import is_on_earth, parse_crs
from gisrisk.inputs.formats.raw import RawLayer, Request

_OBJECT = re.compile(rb"\n *0\r?\nGEODATA\r?\n((?: *[1-9]\d*\r?\n[^\n]*\n)+)")
_ALIAS = re.compile(r'<Alias(?=[^>]*type="CoordinateSystem")[^>]*\bid="(\d+)"')
_LOCAL_GRID, _PROJECTED_GRID = 1, 2
_USER_SCALE, _GRID_SCALES = 2, (3, 4)
_NEARBY = 100_000.0  # m; a drawing that is moved less than this was plausible where it lay


@dataclass(frozen=True)
class _Geodata:
    tags: dict[int, str]  # by DXF group code
    crs: pyproj.CRS | None

    @classmethod
    def of(cls, body: bytes) -> "_Geodata":
        lines = body.decode("latin-1").replace("\r", "").split("\n")
        pairs = [(int(code), value) for code, value in zip(lines[::2], lines[1::2], strict=False) if code]
        alias = _ALIAS.search("".join(value for code, value in pairs if code in (301, 303)))
        try:
            crs = pyproj.CRS.from_epsg(alias[1]) if alias else None
        except CRSError:
            crs = None
        return cls(dict(reversed(pairs)), crs)

    def number(self, code: int, default: float = 0.0) -> float:
        try:
            value = float(self.tags.get(code, default))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise InputError(f"Its GEODATA holds {self.tags[code]!r} for a number. Set the drawing's location again.")
        return value

    def point(self, code: int) -> complex:
        return complex(self.number(code), self.number(code + 10))


def georeferenced(raw: RawLayer, data: bytes, request: Request) -> RawLayer:
    """The drawing in the system that its GEODATA names, if it has any."""
    log, spec = request.log, request.spec
    found = [_Geodata.of(body) for body in _OBJECT.findall(data)]
    if not found and b"\0\0GEODATA\0" not in data:
        return raw
    if len(found) != 1 or found[0].number(90, 2) < 2 or found[0].number(70) not in (_LOCAL_GRID, _PROJECTED_GRID):
        log.warn(
            "geodata_kind_unsupported",
            "Its geographic location (GEODATA) is of a kind that is not applied. Its coordinates were taken as drawn. "
            "Check its place on the map.",
        )
        return raw
    geodata = found[0]
    if geodata.crs and spec.crs and not parse_crs(spec.crs).equals(geodata.crs, ignore_axis_order=True):
        log.warn(
            "geodata_overruled",
            "Its GEODATA is in {crs}, and applies only if crs is left out. Its coordinates were taken as drawn. Check "
            "its place on the map.",
            crs=geodata.crs.name,
        )
        return raw
    if geodata.number(70) == _PROJECTED_GRID:
        return replace(raw, crs=geodata.crs)
    if not is_on_earth(stated := geodata.crs or spec.crs or spec.assume_crs):
        return raw
    crs = parse_crs(stated)
    if geodata.crs is None and not _is_within(geodata.point(11), crs):
        log.warn(
            "geodata_does_not_fit",
            "Its GEODATA names no known system and does not fit {crs}. Its coordinates were taken as drawn. Check its "
            "place on the map.",
            crs=crs.name,
        )
        return raw
    assert raw.geometry is not None
    shapes = shapely.transform(raw.geometry.to_numpy(), lambda points: _placed(points, geodata, crs))
    reference, design = geodata.point(11), geodata.point(10)
    tell = log.warn if 1 < abs(reference - design) < _NEARBY and crs.is_projected else log.note
    tell(
        "placed_by_geodata",
        "It was placed by its GEODATA: ({drawn_x:.10g}, {drawn_y:.10g}) in the drawing is ({x:.10g}, {y:.10g}) in "
        "{crs}, and its north is that system's.",
        drawn_x=design.real,
        drawn_y=design.imag,
        x=reference.real,
        y=reference.imag,
        crs=crs.name,
    )
    return replace(raw, geometry=pd.Series(shapes, index=raw.table.index, dtype=object), crs=crs)


def _degrees(point: complex, crs: pyproj.CRS) -> tuple[float, float]:
    return (point.real, point.imag) if crs.is_geographic else pyproj.Proj(crs)(point.real, point.imag, inverse=True)


def _is_within(point: complex, crs: pyproj.CRS) -> bool:
    place, area = shapely.Point(_degrees(point, crs)), crs.area_of_use
    return bool(place.is_valid and (area is None or shapely.box(*area.bounds).distance(place) < 1))


def _placed(points: Any, geodata: _Geodata, crs: pyproj.CRS) -> Any:
    """Points turned about the design point so that north is up, scaled, and moved to the reference point."""
    north, reference = geodata.point(12) or 1j, geodata.point(11)
    if (scale := geodata.number(40, 1) * _scale_factor(geodata, crs)) <= 0:
        raise InputError("Its GEODATA has a scale that is not positive. Set the drawing's location again.")
    metres = (points[:, 0] + 1j * points[:, 1] - geodata.point(10)) * (1j * abs(north) / north) * scale
    if crs.is_geographic:
        start = np.full(len(points), reference)
        bearing = np.degrees(np.arctan2(metres.real, metres.imag))
        return np.column_stack(pyproj.Geod(ellps="WGS84").fwd(start.real, start.imag, bearing, abs(metres))[:2])
    placed = reference + metres / crs.axis_info[0].unit_conversion_factor
    return np.column_stack([placed.real, placed.imag])


def _scale_factor(geodata: _Geodata, crs: pyproj.CRS) -> float:
    """Metres on the grid for a metre on the ground."""
    method, factor = geodata.number(95, 1), 1.0
    if method == _USER_SCALE:
        factor = geodata.number(141, 1)
    elif method in _GRID_SCALES and crs.is_projected:
        factor = pyproj.Proj(crs).get_factors(*_degrees(geodata.point(11), crs)).parallel_scale
    if geodata.number(294) and (radius := geodata.number(143)) > abs(height := geodata.number(142)):
        factor *= radius / (radius + height)
    return factor
