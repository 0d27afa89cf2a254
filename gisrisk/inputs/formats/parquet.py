"""Parquet: GeoParquet, Parquet's own geometry types, GeoArrow columns and plain tables."""

import json
from dataclasses import replace
from typing import Any

import geopandas as gpd
import pandas as pd
import shapely
from pyproj.exceptions import CRSError

from gisrisk.errors import InputError
from gisrisk.inputs.formats.nested import records_as_json
from gisrisk.inputs.formats.raw import MOST_FEATURES, RawLayer, Request, from_frame

_LONG_EDGE = 0.05  # degrees; a shorter arc of a great circle is within a metre or so of the straight line


def read_parquet(request: Request) -> RawLayer:
    from pyarrow import ArrowException, parquet

    try:
        with parquet.ParquetFile(request.path) as file:
            if (count := file.metadata.num_rows) > MOST_FEATURES:
                raise InputError(f"It has {count:,} rows; the limit is {MOST_FEATURES:,}. Clip it to the study area.")
            raw = _read(file, request)
    except InputError:
        raise
    except (ArrowException, ValueError, OSError, KeyError, TypeError, CRSError, shapely.errors.ShapelyError) as error:
        raise InputError(f"The file cannot be read as Parquet: {error}. Export it again.") from error
    return replace(raw, table=records_as_json(raw.table))


def _read(file: Any, request: Request) -> RawLayer:
    metadata = file.metadata.metadata or {}
    if b"geo" in metadata:
        return from_frame(gpd.read_parquet(request.path))
    native = {
        column.path: json.loads(column.logical_type.to_json())
        for column in map(file.schema.column, range(file.metadata.num_columns))
        if str(column.logical_type).startswith(("Geometry", "Geography")) and column.path == column.name
    }
    if native:
        return _with_native_geometry(file.read().to_pandas(), native, metadata, request)
    if any((field.metadata or {}).get(b"ARROW:extension:name", b"")[:9] == b"geoarrow." for field in file.schema_arrow):
        return from_frame(gpd.GeoDataFrame.from_arrow(file.read()))
    return from_frame(pd.read_parquet(request.path))


def _with_native_geometry(
    frame: pd.DataFrame, types: dict[str, Any], metadata: dict[bytes, bytes], request: Request
) -> RawLayer:
    name = "geometry" if "geometry" in types else next(iter(types))
    if len(types) > 1:
        request.log.warn(
            "several_geometry_columns", "It has several columns of geometry. Only {column!r} was read.", column=name
        )
    raw = from_frame(frame.drop(columns=list(types)))
    cells = frame[name].astype(object)
    shapes = shapely.from_wkb(cells.where(cells.notna(), None).to_numpy(), on_invalid="fix")
    if types[name]["Type"] == "Geography" and any(
        shapely.get_num_coordinates(shapely.segmentize(shapes, _LONG_EDGE)) > shapely.get_num_coordinates(shapes)
    ):
        request.log.warn(
            "spherical_edges",
            "Its long edges are arcs on the globe, and were read as straight in degrees. Add vertices.",
        )
    geometry = pd.Series(shapes, index=raw.table.index, dtype=object)
    return replace(raw, geometry=geometry, crs=_crs(types[name].get("crs"), metadata))


def _crs(stated: Any, metadata: dict[bytes, bytes]) -> Any:
    """A system as Parquet states it. With no word it is WGS 84, longitude first."""
    if not isinstance(stated, str):
        return json.dumps(stated) if stated else "EPSG:4326"
    kind, _, key = stated.partition(":")
    if kind == "projjson":
        return metadata.get(key.encode(), b"").decode() or None
    if kind == "srid":
        return None if key == "0" else f"EPSG:{key}"
    return stated or "EPSG:4326"
