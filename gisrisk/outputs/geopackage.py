"""``results.gpkg``: the layers, the record of the run, its background, and QGIS styles."""

import json
import sqlite3
import struct
from dataclasses import asdict
from itertools import chain
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import pyarrow as pa
import pyogrio
import pyogrio.errors
import shapely

from gisrisk.inputs.credits import OPENSTREETMAP, is_from_osm
from gisrisk.inputs.files import plainly_named, read_only_database
from gisrisk.inputs.formats.gdal import configured
from gisrisk.outputs.column_types import storable
from gisrisk.outputs.display import Display
from gisrisk.outputs.qgis import style_table
from gisrisk.results.background import Tile
from gisrisk.results.outcome import Outcome
from gisrisk.results.schema import ResultLayer
from gisrisk.results.spool import Layers, Spool
from gisrisk.spatial.frames import WGS84

_STYLES, _RECORD, _BACKGROUND = "layer_styles", "metadata", "background_tiles"
_VERSION = {"VERSION": "1.3"}  # older QGIS warns about 1.4
_UNSYNCED = {"OGR_SQLITE_SYNCHRONOUS": "OFF"}  # the file is flushed once, before it is swapped in
_TYPES = {0: "Point", 1: "LineString", 3: "Polygon", 4: "MultiPoint", 5: "MultiLineString", 6: "MultiPolygon"}


def write_geopackage(outcome: Outcome, path: Path) -> None:
    record = pd.DataFrame(
        [(key, json.dumps(value, ensure_ascii=False)) for key, value in outcome.record.items()],
        columns=["key", "value"],
    )
    display = Display(outcome)
    tables = outcome.layers.held | {_RECORD: record, _STYLES: style_table(display)}
    try:
        with plainly_named(path, writing=True) as file, configured(**_UNSYNCED):
            for name, table in tables.items():
                if isinstance(table, Spool):
                    _write_parts(table, file, name)
                    continue
                options = _geometry_options(display.schema.layers.get(name), table) | {"dataset_options": _VERSION}
                pyogrio.write_dataframe(storable(table), file, layer=name, driver="GPKG", **options)
            if tiles := [asdict(tile) for tile in outcome.background]:
                pyogrio.write_arrow(pa.Table.from_pylist(tiles), file, layer=_BACKGROUND, driver="GPKG")
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
        raise OSError(str(error)) from error
    # GDAL does not report every failed write, so the file itself has to show that it is whole.
    expected = {name: len(table) for name, table in tables.items()} | ({_BACKGROUND: len(tiles)} if tiles else {})
    if (stored := row_counts(path)) != expected:
        raise OSError(f"the GeoPackage came out incomplete ({len(stored)} of {len(expected)} layers)")


def row_counts(path: Path) -> dict[str, int]:
    """The rows in each layer of a GeoPackage; nothing if it cannot be read."""
    try:
        with read_only_database(path) as database:
            names = [name for (name,) in database.execute("SELECT table_name FROM gpkg_contents")]
            quoted = {name: name.replace('"', '""') for name in names}
            return {name: database.execute(f'SELECT count(*) FROM "{quoted[name]}"').fetchone()[0] for name in names}
    except sqlite3.Error:
        return {}


def foreign_layers(path: Path, ours: list[str]) -> list[str]:
    """Layers that somebody added to a GeoPackage of results."""
    return [name for name in row_counts(path) if name not in (*ours, _STYLES, _RECORD, _BACKGROUND)]


def read_geopackage(path: Path) -> Outcome:
    with plainly_named(path) as file:
        record = pyogrio.read_dataframe(file, layer=_RECORD)
        summary = {key: json.loads(value) for key, value in zip(record["key"], record["value"], strict=True)}
        layers = {name: pyogrio.read_dataframe(file, layer=name) for name in summary["layers"]}
        has_tiles = _BACKGROUND in pyogrio.list_layers(file)[:, 0]
        tiles = pyogrio.read_dataframe(file, layer=_BACKGROUND).to_dict("records") if has_tiles else []
    if "credits" not in summary and any(map(is_from_osm, layers.values())):  # 0.1.0 stored none
        summary["credits"] = [OPENSTREETMAP]
    return Outcome(Layers(layers), summary, background=tuple(Tile(**tile) for tile in tiles))


def _geometry_options(declared: ResultLayer | None, table: pd.DataFrame) -> dict[str, Any]:
    if not isinstance(table, gpd.GeoDataFrame):
        return {}
    if table.empty:
        return {"geometry_type": (declared and declared.geometry) or "Polygon"}
    return {"promote_to_multi": len(set(shapely.get_type_id(table.geometry.to_numpy()))) > 1}


def _write_parts(spool: Spool, file: Path, name: str) -> None:
    """As one stream: appending would have GDAL index each feature on its own, which is several times slower."""
    kinds = {_TYPES.get(kind, "Unknown") for kind in spool.shape_types}
    alike = len({kind.removeprefix("Multi") for kind in kinds}) == 1
    promoted = alike and len(kinds) > 1

    def converted(part: pd.DataFrame) -> pa.Table:
        if promoted:
            part["geometry"] = [_as_multi(shape) for shape in part["geometry"]]
        return pa.Table.from_pandas(storable(part, spool.kinds), preserve_index=False)

    tables = map(converted, spool.parts())
    first = next(tables)
    schema = pa.schema([each.with_type(pa.string()) if each.type == pa.null() else each for each in first.schema])
    batches = (batch for table in chain([first], tables) for batch in table.cast(schema).to_batches())
    options = {}
    if kinds:
        kind = max(kinds, key=len) if alike else "Unknown"
        options = {"geometry_name": "geometry", "geometry_type": kind, "crs": WGS84}
    stream = pa.RecordBatchReader.from_batches(schema, batches)
    pyogrio.write_arrow(stream, file, layer=name, driver="GPKG", dataset_options=_VERSION, **options)


def _as_multi(wkb: bytes) -> bytes:
    """A point, line or polygon, in little-endian WKB, as a collection of one."""
    return wkb if wkb[1] > 3 else struct.pack("<BII", 1, wkb[1] + 3, 1) + wkb
