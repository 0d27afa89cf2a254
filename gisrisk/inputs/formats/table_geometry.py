"""Geometry from the columns of a table: WKT, or a pair of coordinates."""

import csv
import io
import re
import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import shapely

from gisrisk.errors import InputError, listing
from gisrisk.inputs import columns
from gisrisk.inputs.coordinates import is_northing_first, parse_crs
from gisrisk.inputs.fields import EASTING, NORTHING, WKT
from gisrisk.inputs.formats import gdal
from gisrisk.inputs.formats.raw import RawLayer
from gisrisk.inputs.log import Log
from gisrisk.inputs.numbers import DecimalMark, readings, tidy
from gisrisk.inputs.schema import LayerSpec

# With the Cyrillic letters that look the same.
BARE_AXES = {
    form.format(letter): axis
    for axis, letters in {"x": "xх", "y": "yу"}.items()
    for letter in letters
    for form in ("{}", "{} m", "{} м", "{} ft", "point {}", "coord {}", "{} coord", "{}coord", "координата {}")
}
_WKT = re.compile(
    r"(?i)\s*(?:SRID=(\d+);)?\s*((?:MULTI)?(?:POINT|LINESTRING|POLYGON|CURVE|SURFACE)|GEOMETRYCOLLECTION|"
    r"CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON)\s*(?:Z|M|ZM)?\s*(?:\(|EMPTY)"
)
_ANGLE = re.compile(
    r"([nsew]?)\s*(-?[\d.,]+)\s*[°o]?\s*(?:([\d.,]+)\s*['′]\s*(?:([\d.,]+)\s*(?:\"|'')?)?)?\s*([nsew]?)"
)
_SPACED_ANGLE = re.compile(r"(?<![\d.,])(\d{1,3}) (\d\d) (?=\d\d(?!\d))")
_HEMISPHERES = {"n": r"пн\.? ?ш\.?|с\. ?ш\.?", "e": r"сх\.? ?д\.?|в\. ?д\.?|е$"}


class UndeclaredAxesError(InputError):
    def __init__(self, system: str, x: str, y: str) -> None:
        super().__init__(
            f"{system} puts northing first, so {x!r} and {y!r} could be either way round. Declare them in a study "
            f'file: columns = {{ northing = "{x}", easting = "{y}" }} if a surveyor wrote them, or '
            f'columns = {{ easting = "{x}", northing = "{y}" }} if a GIS did.'
        )
        self.as_surveyed = {"northing": x, "easting": y}


def is_wkt(cell: object) -> bool:
    return isinstance(cell, str) and _WKT.match(cell) is not None


def with_geometry(raw: RawLayer, spec: LayerSpec, log: Log) -> RawLayer:
    """The table with its geometry columns turned into geometry."""
    table = raw.table
    if not {"easting", "northing"} & set(spec.columns):
        if "wkt" in spec.columns:
            found = [columns.exact(spec.columns["wkt"], table.columns, "column")]
        else:
            found = [name for name in table.columns if table[name].dropna().head(20).map(is_wkt).any()]
        named = columns.find(WKT, found, {})
        if len(found) > 1 and named is None:
            raise InputError(
                f'Several columns hold WKT: {listing(found)}. Choose one: columns = {{ wkt = "{found[0]}" }}.'
            )
        if found:
            return _from_wkt(raw, named.name if named else found[0], log)
    east, north = _axes(table, spec)
    if not {"easting", "northing"} & set(spec.columns) and _has_twin(east, table) and _has_twin(north, table):
        raise InputError(
            f"It has a second pair of coordinates beside {east.strip()!r} and {north.strip()!r}. If a row holds both "
            "ends of a stretch, give each vertex a row of its own. Otherwise name the pair to read, like "
            f'columns = {{ easting = "{east}", northing = "{north}" }}.'
        )
    x, y = (_coordinates(table[name], raw.decimal, spec) for name in (east, north))
    points = np.where(np.isnan(x) | np.isnan(y), np.full(len(x), None), shapely.points(x, y))
    geometry = pd.Series(points, index=table.index, dtype=object)
    return replace(raw, table=table.drop(columns=[east, north]), geometry=geometry, vertices=True)


def _has_twin(axis: str, table: pd.DataFrame) -> bool:
    twin = re.escape(columns.plain_name(axis)) + r"([ .]?(\d|end|to|кін\w*\.?))?"
    return any(re.fullmatch(twin, columns.plain_name(name)) for name in table.columns if name != axis)


def _from_wkt(raw: RawLayer, name: str, log: Log) -> RawLayer:
    cells = [cell if is_wkt(cell) else "" for cell in raw.table[name].tolist()]
    systems = {match[1] for cell in cells if (match := _WKT.match(cell)) and match[1]}
    if len(systems) > 1:
        raise InputError(
            f"The geometries are in different systems: SRID {listing(sorted(systems))}. Export them in one."
        )
    texts = np.array([re.sub(r"(?i)^\s*SRID=\d+;", "", cell).rstrip("; ") or None for cell in cells], dtype=object)
    curved = np.array([bool(re.search("(?i)CURVE|CIRCULAR|SURFACE", cell)) for cell in cells], dtype=bool)
    geometry = np.full(len(texts), None)
    with warnings.catch_warnings(action="ignore"):  # what cannot be read stays None, and is reported by id
        geometry[~curved] = shapely.from_wkt(texts[~curved], on_invalid="ignore")
        broken = shapely.is_missing(geometry) & ~curved
        geometry[broken] = shapely.from_wkt(texts[broken], on_invalid="fix")
    if curved.any():
        geometry[curved] = _straightened(texts[curved], log)
    mended = broken & ~shapely.is_missing(geometry)
    return replace(
        raw,
        table=raw.table.drop(columns=name),
        geometry=pd.Series(geometry, index=raw.table.index, dtype=object),
        crs=f"EPSG:{systems.pop()}" if systems else None,
        curved=raw.table.index[curved].tolist(),
        unclosed=raw.table.index[mended].tolist(),
    )


def _straightened(texts: Any, log: Log) -> Any:
    """Shapely has no curves; GDAL turns them into segments."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows([("WKT", "row"), *((text, 0) for text in texts)])
    geometry = gdal.read_csv_text(buffer.getvalue(), log).geometry
    assert geometry is not None
    return geometry.to_numpy()


def _axes(table: pd.DataFrame, spec: LayerSpec) -> tuple[str, str]:
    east, north = (columns.find(field, table.columns, spec.columns) for field in (EASTING, NORTHING))
    if east and north and east.name != north.name:
        return east.name, north.name
    bare = {BARE_AXES.get(columns.plain_name(name)): name for name in table.columns}
    if "x" not in bare or "y" not in bare or {"easting", "northing"} & set(spec.columns):
        raise InputError(
            f"No geometry was found among its columns: {listing(table.columns, most=15)}. It needs WKT or two "
            'coordinates. Name them, like columns = { easting = "E", northing = "N" } or columns = { wkt = "WKT" }.'
        )
    x, y = bare["x"], bare["y"]
    if (declared := spec.crs or spec.assume_crs) and is_northing_first(crs := parse_crs(declared)):
        raise UndeclaredAxesError(crs.name, x, y)
    return x, y


def _coordinates(column: pd.Series, decimal: DecimalMark | None, spec: LayerSpec) -> Any:
    declared = spec.crs or spec.assume_crs
    in_degrees = declared is None or parse_crs(declared).is_geographic
    values = np.full(len(column), np.nan)
    for position, (cell, missing) in enumerate(zip(column.tolist(), column.isna(), strict=True)):
        try:
            values[position] = np.nan if missing else _coordinate(cell, decimal, in_degrees=in_degrees)
        except InputError as error:
            raise InputError(f"Column {column.name!r}, data row {column.index[position]}: {error}") from error
    return values


def _plain_angle(text: str) -> str:
    for letter, words in _HEMISPHERES.items():
        text = re.sub(words, letter, text)
    return _SPACED_ANGLE.sub(r"\1°\2'", text)


def _coordinate(cell: object, decimal: DecimalMark | None, *, in_degrees: bool) -> float:
    if isinstance(cell, int | float):
        return cell
    text = tidy(str(cell))
    if in_degrees and (angle := _ANGLE.fullmatch(_plain_angle(text))):
        degrees, minutes, seconds = (readings(part or "0")[0] for part in angle.group(2, 3, 4))
        if max(minutes, seconds) < 60:
            negative = text.startswith("-") or (angle[1] or angle[5]) in ("s", "w")
            return (abs(degrees) + minutes / 60 + seconds / 3600) * (-1 if negative else 1)
    options = readings(text, decimal)
    if len(options) > 1 and decimal is None:
        raise InputError(f'{cell!r} can mean {options[0]:g} or {options[1]:g}. Set decimal = "," or decimal = ".".')
    return options[-1]
