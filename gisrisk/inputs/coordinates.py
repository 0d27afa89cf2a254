"""From a layer's own coordinate system to WGS 84, refusing coordinates that cannot be what they claim."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyproj
import shapely
from pyproj.database import query_crs_info
from pyproj.enums import PJType
from pyproj.exceptions import CRSError, ProjError

from gisrisk.errors import InputError
from gisrisk.inputs.geometry import Geometries, Mask
from gisrisk.inputs.log import Log
from gisrisk.inputs.longitudes import turned
from gisrisk.inputs.proj_setup import offline, wgs84
from gisrisk.inputs.schema import LayerSpec

WGS84 = wgs84()
# A line is straight in its own system and bends in any other, so it gets a vertex this often [m].
_VERTEX_EVERY = 400.0
_DEGREE = 111_320.0  # m, at most
_KRASSOWSKY = 6_378_245  # m, the semi-major axis of UCS-2000 and Pulkovo 1942
_NEAR_AREA, _FAR_FROM_AREA = 3.0, 10.0  # degrees outside the area that a system is meant for
_PAST_180 = 30.0  # degrees on either side of it, within which a layer may count its longitudes on
_CURE = 'Name the right system, like crs = "EPSG:9860" in the study (or --crs, for a file with none).'


class MissingCrsError(InputError):
    pass


def parse_crs(text: Any) -> pyproj.CRS:
    try:
        return pyproj.CRS.from_user_input(text.strip() if isinstance(text, str) else text)
    except CRSError as error:
        raise InputError(f'{text!r} is not a coordinate system. Write it like "EPSG:9860".') from error


def is_on_earth(crs: Any) -> bool:
    """False for no system, and for the placeholders that CAD programs and GeoPackages write."""
    if crs is None:
        return False
    known = parse_crs(crs)
    return (known.is_geographic or known.is_projected) and not known.name.lower().startswith("undefined")


def is_northing_first(crs: pyproj.CRS) -> bool:
    """A Gauss-Krüger grid counts as one even where its definition is a PROJ string, which has no axis order."""
    on_krassowsky = crs.ellipsoid is not None and crs.ellipsoid.semi_major_metre == _KRASSOWSKY
    return crs.is_projected and (on_krassowsky or crs.axis_info[0].direction in ("north", "south"))


def _on_grs80(crs: pyproj.CRS) -> bool:
    """Systems on the GRS 80 ellipsoid are all within a metre or two of WGS 84."""
    return crs.ellipsoid is not None and abs(crs.ellipsoid.semi_major_metre - 6_378_137) < 0.5


def _grid(crs: pyproj.CRS) -> dict[str, float]:
    """The parameters of a projection, by name."""
    conversion = (crs.source_crs if crs.is_bound and crs.source_crs else crs).coordinate_operation
    return {each.name: round(float(each.value), 6) for each in conversion.params} if conversion else {}


def _ucs2000_twins(crs: pyproj.CRS) -> list[str]:
    """The UCS-2000 systems whose grid this one puts on WGS 84, as QGIS and GDAL do when they write MapInfo."""
    grid = _grid(crs)
    if not (_on_grs80(crs) and grid.get("False easting") and grid.get("Scale factor at natural origin") == 1):
        return []
    if crs.to_epsg():
        return []
    codes = [f"EPSG:{each.code}" for each in query_crs_info("EPSG", PJType.PROJECTED_CRS) if "UCS-2000" in each.name]
    return [code for code in codes if _grid(pyproj.CRS(code)) == grid]


def choose_crs(own: Any, spec: LayerSpec, geometry: Geometries, log: Log) -> pyproj.CRS:
    """The system of a layer: the study's word if it gives one, and otherwise the file's."""
    if spec.crs is None and is_on_earth(own):
        if twins := _ucs2000_twins(parse_crs(own)):
            if spec.assume_crs and (assumed := parse_crs(spec.assume_crs)).to_string() in twins:
                return assumed
            raise InputError(
                f"It has the grid of UCS-2000 ({' or '.join(twins)}) but says it is on WGS 84, which is 121 m away. "
                f'Exports to MapInfo lose the datum in this way. Name the system, like crs = "{twins[0]}" or --crs.'
            )
        if spec.assume_crs and not parse_crs(spec.assume_crs).equals(own, ignore_axis_order=True):
            log.note(
                "assumed_crs_unused",
                "The file says it is in {own}, so {assumed} was not applied to it.",
                own=parse_crs(own).name,
                assumed=spec.assume_crs,
            )
        return parse_crs(own)
    if (declared := spec.crs or spec.assume_crs) is None:
        raise MissingCrsError(f"It has no coordinate system (CRS). {likely_systems(geometry)} {_CURE}")
    crs = parse_crs(declared)
    if not is_on_earth(crs):
        raise InputError(f"{declared!r} is not a geographic or projected coordinate system. {_CURE}")
    if is_on_earth(own) and not crs.equals(own, ignore_axis_order=True):
        log.warn(
            "crs_overruled",
            "The file says it is in {own}. It was read as {used}, as the study says.",
            own=parse_crs(own).name,
            used=crs.name,
        )
    return crs


def likely_systems(geometry: Geometries) -> str:
    west, south, east, north = shapely.total_bounds(geometry)
    x, y = (west + east) / 2, (south + north) / 2
    if max(abs(west), abs(east)) <= 180 and max(abs(south), abs(north)) <= 90:
        guess = "degrees: EPSG:4326 (WGS 84) or EPSG:5561 (UCS-2000)"
    elif 4.9e6 < y < 5.9e6 and 4 <= (zone := int(x // 1e6)) <= 7:
        guess = f"Gauss-Krüger zone {zone}: EPSG:{5558 + zone} (UCS-2000) or EPSG:{28400 + zone} (Pulkovo 1942)"
    elif 1e5 < x < 9e5 and 1e6 < y < 9.4e6:
        guess = "a UTM zone (EPSG:32634 to 32637 in Ukraine) or an oblast's system (EPSG:9860 for Khmelnytskyi)"
    elif 1e5 < y < 9e5 and 1e6 < x < 9.4e6:
        guess = "northing before easting, in a UTM zone (EPSG:32635) or an oblast's system (EPSG:9860)"
    elif max(abs(x), abs(y)) > 1e5:
        guess = "a national grid or Web Mercator (EPSG:3857)"
    else:
        guess = "a drawing's own grid, which must be georeferenced in a GIS first"
    return f"Coordinates near ({x:.7g}, {y:.7g}) look like {guess}."


@dataclass(frozen=True)
class Placement:
    """Puts the geometry of one layer on the globe."""

    crs: pyproj.CRS
    ballpark: bool = False  # its datum is taken for WGS 84

    @classmethod
    def of(cls, crs: pyproj.CRS) -> "Placement":
        shift = crs.coordinate_operation.towgs84 if crs.is_bound and crs.coordinate_operation else []
        is_stated = not shift or any(shift)  # a shift of zero is what a program writes when it knows none
        for placement in [cls(crs)] * is_stated + [cls(crs, ballpark=True)] * _on_grs80(crs):
            with suppress(ProjError):
                placement.transform(0.0, 0.0)
                return placement
        raise InputError(
            f"Its coordinate system ({crs.name}) names no known datum, so it could land a hundred metres or "
            'more from its place. Give its EPSG code, like crs = "EPSG:5563" for UCS-2000 zone 5.'
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Placement, (self.crs, self.ballpark)  # a transformer would be unpickled online

    @cached_property
    def _transformer(self) -> pyproj.Transformer:
        """Only to be touched `offline`, since each thread makes its own on first use."""
        return pyproj.Transformer.from_crs(self.crs, WGS84, always_xy=True, allow_ballpark=self.ballpark)

    @cached_property
    def is_wgs84(self) -> bool:
        with offline():
            return self._transformer.name == "noop"

    def transform(self, x: Any, y: Any, *, back: bool = False) -> tuple[Any, Any]:
        """To longitude and latitude in WGS 84, or ``back``."""
        with offline():
            return self._transformer.transform(x, y, direction="INVERSE" if back else "FORWARD")

    def to_wgs84(self, geometry: Any, *, swapped: bool = False) -> Any:
        def move(x: Any, y: Any) -> Any:
            return self.transform(*((y, x) if swapped else (x, y)))

        return shapely.transform(geometry, move, interleaved=False)  # type: ignore[arg-type]

    def jumps(self, geometry: Geometries) -> Mask:
        """Which shapes have neighbouring vertices at opposite edges of the system's map of the world."""
        xy, owner = shapely.get_coordinates(geometry, return_index=True)
        lon, drawn = self.transform(*xy.T)[0], self.transform(*((xy[:-1] + xy[1:]) / 2).T)[0]
        with np.errstate(invalid="ignore"):
            the_long_way = np.abs(turned(drawn - lon[:-1])) + np.abs(turned(lon[1:] - drawn)) > 180
        return np.isin(np.arange(len(geometry)), owner[1:][the_long_way & (owner[1:] == owner[:-1])])

    def central_meridian(self) -> float:
        """Of a projected system [degrees]. Its map of the world has its edge opposite."""
        return next((value for name, value in _grid(self.crs).items() if name.startswith("Longitude of")), 0.0)

    def with_vertices(self, geometry: Geometries) -> Geometries:
        unit = self.crs.axis_info[0].unit_conversion_factor
        metres = np.degrees(unit) * _DEGREE if self.crs.is_geographic else unit
        return np.asarray(shapely.segmentize(geometry, _VERTEX_EVERY / metres))

    def check(self, geometry: Geometries, log: Log) -> None:
        """Refuse coordinates that do not fit the system, and warn about doubtful ones."""
        west, south, east, north = shapely.total_bounds(geometry)
        like_degrees = max(abs(west), abs(east)) <= 180 and max(abs(south), abs(north)) <= 90
        near_180 = max(abs(abs(west) - 180), abs(abs(east) - 180)) <= _PAST_180 and max(abs(south), abs(north)) <= 90
        if self.crs.is_geographic and not like_degrees and near_180:
            log.note(
                "longitudes_past_180", "It has longitudes past 180°. They were taken to go on across that meridian."
            )
        elif self.crs.is_geographic and not like_degrees:
            swap = max(abs(west), abs(east)) <= 90 and max(abs(south), abs(north)) <= 180
            reason = "Longitude and latitude look swapped." if swap else likely_systems(geometry)
            raise InputError(f"Its coordinates are not degrees, though it is in {self.crs.name}. {reason} {_CURE}")
        if self.crs.is_projected and like_degrees and not self._is_site_grid():
            raise InputError(
                f"Its coordinates look like degrees, though it is in {self.crs.name}. "
                'If they are, set crs = "EPSG:4326".'
            )
        corners = shapely.MultiPoint([(west, south), (east, north), (west, north), (east, south)])
        placed, mirrored = self.to_wgs84(corners), self.to_wgs84(corners, swapped=True)
        stray, swapped = self._degrees_astray(placed), self._degrees_astray(mirrored)
        if stray > _NEAR_AREA and swapped == 0:
            raise InputError(
                f"Its axes look swapped: the coordinates fit {self.crs.name} only with easting and northing "
                "exchanged. Export it with easting first, or in a table map columns easting and northing."
            )
        if stray > _FAR_FROM_AREA:
            raise InputError(f"It lies far outside the area of {self.crs.name}. {likely_systems(geometry)} {_CURE}")
        if stray > _NEAR_AREA:
            log.warn(
                "outside_crs_area",
                "It lies {degrees:.0f}° outside the area of {crs}. Check the system.",
                degrees=stray,
                crs=self.crs.name,
            )

    def _is_site_grid(self) -> bool:
        """A system made for one site has its origin there, so small coordinates are right."""
        shifts = [value for name, value in _grid(self.crs).items() if "easting" in name.lower()]
        return self.crs.area_of_use is None and not any(shifts) and self.crs.to_epsg() is None

    def _degrees_astray(self, corners: shapely.MultiPoint) -> float:
        if not np.isfinite(shapely.get_coordinates(corners)).all():
            return np.inf
        area = self.crs.area_of_use
        if area is None and (code := self.crs.to_epsg()):
            area = pyproj.CRS.from_epsg(code).area_of_use
        if area is None:
            return 0.0
        west, east = (area.west, area.east) if area.west < area.east else (-180, 180)
        laps = np.array([-360, 0, 360])
        return float(
            shapely.distance(shapely.box(west + laps, area.south, east + laps, area.north), corners.envelope).min()
        )
