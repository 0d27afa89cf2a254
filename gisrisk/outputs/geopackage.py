"""``results.gpkg``: the layers, the record of the run, and QGIS styles."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
import pyogrio
import pyogrio.errors
import shapely

from gisrisk.engine.run import Outcome
from gisrisk.inputs.files import plainly_named
from gisrisk.inputs.formats.gdal import configured
from gisrisk.outputs.qgis import LINE_LAYERS, style_table

_STYLES, _RECORD = "layer_styles", "metadata"
_VERSION = {"VERSION": "1.3"}  # older QGIS warns about 1.4
_UNSYNCED = {"OGR_SQLITE_SYNCHRONOUS": "OFF"}  # the file is flushed once, before it is swapped in
_TYPE_WHEN_EMPTY = dict.fromkeys(LINE_LAYERS, "LineString")


def write_geopackage(outcome: Outcome, path: Path) -> None:
    record = pd.DataFrame(
        [(key, json.dumps(value, ensure_ascii=False)) for key, value in outcome.summary.items()],
        columns=["key", "value"],
    )
    tables = outcome.layers | {_RECORD: record, _STYLES: style_table(outcome)}
    try:
        with plainly_named(path, writing=True) as file, configured(**_UNSYNCED):
            for name, table in tables.items():
                options = _geometry_options(name, table) | {"dataset_options": _VERSION}
                pyogrio.write_dataframe(_storable(table), file, layer=name, driver="GPKG", **options)
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
        raise OSError(str(error)) from error
    # GDAL does not report every failed write, so the file itself has to show that it is whole.
    if (stored := row_counts(path)) != {name: len(table) for name, table in tables.items()}:
        raise OSError(f"the GeoPackage came out incomplete ({len(stored)} of {len(tables)} layers)")


def row_counts(path: Path) -> dict[str, int]:
    """The rows in each layer of a GeoPackage; nothing if it cannot be read."""
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro&immutable=1", uri=True)) as database:
            names = [name for (name,) in database.execute("SELECT table_name FROM gpkg_contents")]
            quoted = {name: name.replace('"', '""') for name in names}
            return {name: database.execute(f'SELECT count(*) FROM "{quoted[name]}"').fetchone()[0] for name in names}
    except sqlite3.Error:
        return {}


def foreign_layers(path: Path, ours: list[str]) -> list[str]:
    """Layers that somebody added to a GeoPackage of results."""
    return [name for name in row_counts(path) if name not in (*ours, _STYLES, _RECORD)]


def read_geopackage(path: Path) -> Outcome:
    with plainly_named(path) as file:
        record = pyogrio.read_dataframe(file, layer=_RECORD)
        summary = {key: json.loads(value) for key, value in zip(record["key"], record["value"], strict=True)}
        return Outcome({name: pyogrio.read_dataframe(file, layer=name) for name in summary["layers"]}, summary)


def _geometry_options(name: str, table: pd.DataFrame) -> dict[str, Any]:
    if not isinstance(table, gpd.GeoDataFrame):
        return {}
    if table.empty:
        return {"geometry_type": _TYPE_WHEN_EMPTY.get(name, "Polygon")}
    return {"promote_to_multi": len(set(shapely.get_type_id(table.geometry.to_numpy()))) > 1}


def _storable(table: pd.DataFrame) -> pd.DataFrame:
    """Lists, dicts and mixed values have no column type in a GeoPackage, so they go in as text."""

    def text(value: object) -> str:
        value = value.tolist() if hasattr(value, "tolist") else value
        return json.dumps(value, ensure_ascii=False, default=str) if isinstance(value, list | dict) else str(value)

    changes = {}
    for name, column in table.items():
        if str(column.dtype).lower() in ("float16", "uint64"):
            changes[name] = (
                column.astype(float) if column.dtype.kind == "f" else column.astype(object).map(str, na_action="ignore")
            )
        if name == "geometry" or column.dtype.kind in "biufM":
            continue
        kind = pd.api.types.infer_dtype(column)
        if kind in ("boolean", "integer", "floating", "mixed-integer-float", "decimal"):
            changes[name] = column.astype("Float64") if kind == "decimal" else column.convert_dtypes()
        elif kind not in ("string", "empty"):
            changes[name] = column.astype(object).map(text, na_action="ignore").astype(object)
    stored = table.copy(deep=False)
    for name, column in changes.items():
        stored[name] = column
    return stored
