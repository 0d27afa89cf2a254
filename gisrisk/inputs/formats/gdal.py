"""Formats that GDAL reads as they are: GeoPackage, FlatGeobuf, MapInfo and the like."""

import re
import sqlite3
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyogrio
import pyogrio.errors
import pyogrio.raw
import shapely

from gisrisk.errors import InputError, listing
from gisrisk.inputs import files, packed
from gisrisk.inputs.fields import ANY_SHAPE, Shape
from gisrisk.inputs.formats.raw import MOST_FEATURES, RawLayer, Request, choose_layers, from_frame, joined
from gisrisk.inputs.log import Log

# GDAL's default of 4° a segment puts a bend of 1 km radius 0.6 m off its place.
_OPTIONS = {"OGR_ARC_STEPSIZE": "0.5", "LIBKML_LAUNDER_FIELD_NAMES": "NO", "LIBKML_READ_GROUND_OVERLAY": "NO"}
# For addresses that a genuine file holds. curl gives up on a proxy of an unknown kind before it connects.
_OFFLINE = {
    "CPL_VSIL_CURL_ALLOWED_FILENAME": "none",
    "GDAL_HTTP_PROXY": "offline://",
    "GDAL_HTTPS_PROXY": "offline://",
    "GML_DOWNLOAD_SCHEMA": "NO",
    "GML_DOWNLOAD_WFS_SCHEMA": "NO",
    "GML_SKIP_RESOLVE_ELEMS": "ALL",
    "LIBKML_EXTERNAL_STYLE": "NO",
}
# GDAL picks its driver by such words anywhere in the text that a file starts with, whatever the file's name.
_POINTER = re.compile(rb"(?i)<(OGRVRTDataSource|OGRWFSDataSource|(wfs:)?WFS_Capabilities)|gdal_streamed_alg")
_POINTER_WITHIN = 1 << 20  # bytes
_SHAPE_WORDS: dict[str, Shape] = {"Point": "point", "Line": "line", "Curve": "line", "Polygon": "area"}


@contextmanager
def configured(**options: str) -> Iterator[None]:
    before = {name: pyogrio.get_gdal_config_option(name) for name in options}
    pyogrio.set_gdal_config_options(options)
    try:
        yield
    finally:
        # A value that came from the environment must go on coming from there.
        pyogrio.set_gdal_config_options(dict.fromkeys(options))
        pyogrio.set_gdal_config_options(
            {name: value for name, value in before.items() if pyogrio.get_gdal_config_option(name) != value}
        )


def _refuse_pointers(source: Path | bytes) -> None:
    if isinstance(source, Path):
        source = b"" if source.is_dir() else files.read_bytes(source, _POINTER_WITHIN)
    if _POINTER.search(source[:_POINTER_WITHIN].partition(b"\0")[0]):
        raise InputError(
            "Whatever its name, this file points to other data, as a VRT does, and that is not followed. "
            "Save the features themselves, as a GeoPackage for one."
        )


@contextmanager
def gdal_session(log: Log) -> Iterator[None]:
    """GDAL's warnings become notices and its errors become `InputError`."""
    try:
        with configured(**_OPTIONS, **_OFFLINE), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("ignore")
            warnings.simplefilter("always", RuntimeWarning)
            yield
    except UnicodeDecodeError as error:
        raise InputError(
            'The text is not in the encoding that the file declares. Set it, like encoding = "cp1251".'
        ) from error
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, shapely.errors.ShapelyError) as error:
        reason = str(error).split("; It might help")[0].rstrip(".")
        raise InputError(f"The file cannot be read: {reason}. It may be damaged: export it again.") from error
    messages = list(dict.fromkeys(str(warning.message) for warning in caught))
    for message in messages:
        if "parsed incompletely" in message:  # GDAL reads "5,5" in a column of numbers as 5
            raise InputError(f"{message.rstrip('.')}. Write that value as a plain number, with a decimal point.")
    for message in messages[:5]:
        log.warn("gdal_warning", "While reading: {message}", message=message)


def list_layers(path: Path) -> dict[str, tuple[Shape, ...]]:
    """The layers of a file, with the shapes that each says it holds."""
    return {name: _shapes(kind) for name, kind in _layers(path) if name != "layer_styles"}


def layer_names(source: bytes) -> list[str]:
    return [name for name, _ in _layers(source)]


def _layers(source: Path | bytes) -> Any:
    _refuse_pointers(source)
    with gdal_session(Log()):  # whatever GDAL has to say, it says again when a layer is read
        return pyogrio.list_layers(source)


def read_csv_text(text: str, log: Log) -> RawLayer:
    with tempfile.TemporaryDirectory() as scratch:
        (file := Path(scratch) / "table.csv").write_text(text, encoding="utf-8")
        return read_one(file, log)


def _shapes(kind: str | None) -> tuple[Shape, ...]:
    if kind is None:
        return ()
    return tuple(shape for word, shape in _SHAPE_WORDS.items() if word in kind)[-1:] or ANY_SHAPE


def read_one(source: Path | bytes, log: Log, **options: Any) -> RawLayer:
    _refuse_pointers(source)
    with gdal_session(log):
        frame = pyogrio.read_dataframe(source, on_invalid="fix", **options)
    return from_frame(frame)


def read_dataset(request: Request, encoding: str | None = None) -> RawLayer:
    path, log = request.path, request.log
    options: dict[str, Any] = {"encoding": encoding} if encoding else {}
    names = choose_layers(list_layers(path), request)
    for name in names:
        with gdal_session(Log()):
            count = pyogrio.read_info(path, layer=name, **options)["features"]
        if count > MOST_FEATURES:
            raise InputError(f"It has {count:,} features; the limit is {MOST_FEATURES:,}. Clip it to the study area.")
    read = _read_keyed_layer if path.suffix.lower() in (".gpkg", ".gdb") else read_one
    if request.role.packed and len(names) == 1 and not request.spec.where and count > packed.AT_ONCE:
        with gdal_session(log):
            info = pyogrio.read_info(path, layer=names[0], **options)
        # Shapes and columns are read apart, so they need a common order: the file's own, or that of its key.
        if info["geometry_type"] and (len(info["fields"]) if read is read_one else info["fid_column"]):
            raw = read(path, log, layer=names[0], read_geometry=False, **options)
            with gdal_session(log):
                meta, keys, shapes, _ = pyogrio.raw.read(path, layer=names[0], columns=[], return_fids=True, **options)
            shapes = shapes if read is read_one else shapes[np.argsort(keys)]
            return replace(raw, geometry=pd.Series(shapes, raw.table.index, dtype=object), crs=meta["crs"], wkb=True)
    return joined([read(path, log, layer=name, **options) for name in names])


def _read_keyed_layer(path: Path, log: Log, *, layer: str, **options: Any) -> RawLayer:
    with gdal_session(log):
        key = pyogrio.read_info(path, layer=layer)["fid_column"]
        frame = pyogrio.read_dataframe(path, layer=layer, on_invalid="fix", fid_as_index=True, **options).sort_index()
    numbers = pd.Index(frame.index.to_numpy())
    raw = from_frame(frame.set_axis(numbers))
    # GDAL hides the primary key. It is the user's data unless it only counts the rows.
    if key and key not in raw.table and (key != "fid" or not np.array_equal(numbers, raw.table.index)):
        raw.table.insert(0, key, numbers)
    if path.is_dir():
        warn_of_codes(_columns_with_domains(path, layer), log)
    elif _has_curves(path, layer):
        log.note("curves_straightened", "Curves were replaced by short straight segments.")
    geometry = None if raw.geometry is None else raw.geometry.set_axis(numbers)
    return replace(raw, table=raw.table.set_axis(numbers), geometry=geometry)


def warn_of_codes(names: list[str], log: Log) -> None:
    if names:
        log.warn(
            "domain_codes_read",
            "ArcGIS may show descriptions in {columns}, where the file holds codes. The codes were read. If a result "
            "rests on them, export the layer with its domain descriptions.",
            columns=listing(map(repr, names)),
        )


def _columns_with_domains(path: Path, layer: str) -> list[str]:
    definition = "".join(read_one(path, Log(), sql=f"GetLayerDefinition {layer}").table.iloc[:, 0].dropna())
    return re.findall(r"(?s)<GPFieldInfoEx[^>]*>\s*<Name>([^<]+)(?:(?!</GPFieldInfoEx>).)*<DomainName>[^<]", definition)


def _has_curves(path: Path, layer: str) -> bool:
    query = "SELECT extension_name FROM gpkg_extensions WHERE table_name = ?"
    try:
        with files.read_only_database(path) as database:
            return any(re.match("gpkg_geom_", name) for (name,) in database.execute(query, [layer]))
    except sqlite3.Error:  # the table is optional
        return False
