"""KML, GPX and DXF, which keep routes, outlines, markers and labels side by side."""

import re
import zipfile
from dataclasses import replace

import pandas as pd
import shapely

from gisrisk.errors import InputError
from gisrisk.inputs import files
from gisrisk.inputs.columns import exact
from gisrisk.inputs.fields import Shape
from gisrisk.inputs.formats import gdal
from gisrisk.inputs.formats.raw import RawLayer, Request, choose_layers, joined, shapes_in
from gisrisk.inputs.text import decode

_KML_STYLING = ["altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"]
_GPX_LAYERS = ["tracks", "routes", "waypoints"]


def read_kml(request: Request) -> RawLayer:
    """All folders, or those that the study names. Column ``folder`` says where a feature came from."""
    layers: dict[str, list[RawLayer]] = {}
    for document in _kml_documents(request):
        source = _xml(document, "kml", request)
        if b"<NetworkLink" in source and request.path.suffix.lower() == ".kml":
            request.log.warn("It links to other files, which were not read. Save their features into this one.")
        for position, name in enumerate(gdal.layer_names(source)):
            raw = gdal.read_one(source, request.log, layer=position)
            table = raw.table.drop(columns=_KML_STYLING, errors="ignore").dropna(axis=1, how="all")
            layers.setdefault(name, []).append(replace(raw, table=table.assign(folder=table.get("folder", name))))
    names = [exact(name, layers, "folder") for name in request.spec.layer] or list(layers)
    return _drawing([raw for name in dict.fromkeys(names) for raw in layers[name]])


def read_gpx(request: Request) -> RawLayer:
    """Tracks and routes for a layer of lines, and waypoints for any other."""
    source = _xml(files.read_bytes(request.path), "gpx", request)
    layers = {name: gdal.read_one(source, request.log, layer=name) for name in _GPX_LAYERS}
    names = [exact(name, layers, "layer") for name in request.spec.layer]
    if not names:
        names = _GPX_LAYERS[:2] if request.role.shapes == ("line",) else _GPX_LAYERS
        if unread := sum(len(raw.table) for name, raw in layers.items() if name not in names):
            request.log.note(f"{unread:,} waypoints were not read: they are not lines.")
    raw = _drawing([layers[name] for name in names])
    # GDAL writes other columns into a GPX under this prefix.
    return replace(
        raw, table=raw.table.dropna(axis=1, how="all").rename(columns=lambda name: name.removeprefix("ogr_"))
    )


def read_dxf(request: Request) -> RawLayer:
    """The entities of one or more CAD layers. Text and the paper space are not features."""
    options = {"ENCODING": request.spec.encoding.upper()} if request.spec.encoding else {}
    raw = gdal.read_one(request.path, request.log, **options)
    assert raw.geometry is not None
    is_label = raw.table["Text"].notna() & (shapely.get_dimensions(raw.geometry) == 0)
    is_label |= raw.table["SubClasses"].fillna("").str.contains("Dimension|Leader")
    annotation = is_label | (raw.table["PaperSpace"] == 1)
    if annotation.any():
        request.log.note(f"{annotation.sum():,} texts, dimensions and paper-space entities were not read.")
    layer, geometry = raw.table["Layer"][~annotation], raw.geometry[~annotation]
    names = choose_layers({name: _cad_shapes(group) for name, group in geometry.groupby(layer)}, request)
    raw = raw.rows(~annotation & raw.table["Layer"].isin(names))
    return replace(raw, table=raw.table[["Layer", "EntityHandle"]], drawing=True)


def _cad_shapes(geometry: pd.Series) -> set[Shape]:
    closed: set[Shape] = {"area"} if shapely.is_closed(geometry.to_numpy()).any() else set()
    return shapes_in(geometry) | closed


def _drawing(layers: list[RawLayer]) -> RawLayer:
    if not (filled := [raw for raw in layers if len(raw.table)]):
        raise InputError("It has no features of the kind needed. Check that this is the right file.")
    return replace(joined(filled), drawing=True)


def _kml_documents(request: Request) -> list[bytes]:
    if request.path.suffix.lower() == ".kml":
        return [files.read_bytes(request.path)]
    try:
        with zipfile.ZipFile(request.path) as archive:
            return [archive.read(name) for name in archive.namelist() if re.search(r"(?i)(^|/)[^./][^/]*\.kml$", name)]
    except (zipfile.BadZipFile, RuntimeError, EOFError) as error:
        raise InputError(f"The KMZ cannot be unpacked: {error}. Export it again.") from error


def _xml(data: bytes, root: str, request: Request) -> bytes:
    """The document in UTF-8, which is all that GDAL's KML reader takes."""
    declared = re.match(rb"<\?xml[^>]*encoding=.(windows-\d+|cp\d+|koi8-.|iso-8859-\d+)", data, re.IGNORECASE)
    text = decode(data, request.spec.encoding or (declared[1].decode() if declared else None), request.log)
    text = re.sub(r"^\s*<\?xml[^>]*>", "", text)
    if not re.match(rf"(?s)\s*(<!--.*?-->\s*|<\?.*?\?>\s*)*<(\w+:)?{root}[\s>]", text):
        raise InputError(f"This is not a {root.upper()} file, whatever its name. Export it again.")
    return f'<?xml version="1.0" encoding="UTF-8"?>{text}'.encode()
